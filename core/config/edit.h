/*
 * Applies a typed line to the text of a configuration file, as IOS applies one to its running
 * configuration. It does no I/O.
 *
 * Only the lines that the typed one is about change. All other bytes stay as they are, in the
 * file's own encoding. A line is checked by itself: whatever depends on other lines is left to
 * config_parse() on the whole text, once all lines have been typed.
 */
#ifndef CORE_CONFIG_EDIT_H
#define CORE_CONFIG_EDIT_H

#include "core/config/edit_help.h"
#include "core/config/edit_secrets.h"

struct edit_result {
    char *bytes; /* the new text, which the caller frees; NULL if nothing has changed */
    size_t size;
    struct edit_mode mode;
    bool leaves; /* the line was `end`, or `exit` in global mode */
    /* The error, or else warnings, one on a line with no final '\n', or "". It has no secret. */
    char message[EDIT_MESSAGE_SIZE];
    size_t column; /* after an error, the offset in the line of the word at fault */
};

/*
 * `line` is UTF-8 without a line ending. False if it is refused. The mode then stays, unless the
 * line was to open another.
 */
bool edit_apply(const void *bytes, size_t size, const struct edit_mode *mode, const char *line,
                struct edit_result *result);

#endif
