/* Reads one line of a configuration, by the row that its keywords choose. Private to core/config.
 */
#ifndef CORE_CONFIG_LINE_H
#define CORE_CONFIG_LINE_H

#include "core/config/parser.h"

/* `line` is decoded, is no comment, and has no prompt and no space at either end. */
void parse_line(struct parser *parser, const char *line, bool indented);

#endif
