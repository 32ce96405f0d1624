/* Points at the word at fault in a typed line with IOS's '^', on the standard error. */
#ifndef AGENT_CLIENT_CONFIGURE_MARKER_H
#define AGENT_CLIENT_CONFIGURE_MARKER_H

#include "core/config/edit.h"

/* Says that this line stands just above the cursor, after a prompt. NULL says that none does. */
void marker_note_echo(const char *line, size_t prompt_width);

/*
 * `offset` is in bytes. Unless the line is the end of the echoed one, it is printed first, without
 * its secrets. `mode` is NULL if those are hidden already.
 */
void marker_print(const struct edit_mode *mode, const char *line, size_t offset);

/* Finds the last word of the line that the message quotes, starts with or has before "is". */
bool marker_find_word(const char *line, const char *message, size_t *offset);

#endif
