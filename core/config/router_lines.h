/*
 * What comes along when text is pasted from a router: prompts, and `interface` blocks, which give
 * the router's interface names their addresses. Private to core/config.
 */
#ifndef CORE_CONFIG_ROUTER_LINES_H
#define CORE_CONFIG_ROUTER_LINES_H

#include "core/config/setting.h"

/*
 * Where the command starts, after any spaces and a prompt such as `R1(config)#`. A line is also
 * `indented` if its prompt is that of a sub-mode.
 */
const char *skip_prompt(const char *line, bool *indented);

/* If a line that fits no row asks for what only a router has, says what to do instead. */
bool refuse_router_line(struct parser *parser, const char *line);

bool parse_interface(struct parser *parser);
bool parse_interface_address(struct parser *parser);
void print_interfaces(struct printer *printer);
/* Drops those without an address. */
void finish_interfaces(struct parser *parser);
/* Looks up the names that parser->speaker uses, and warns of those that can stand for nothing. */
void resolve_interface_names(struct parser *parser);

#endif
