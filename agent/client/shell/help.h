/* What '?' and Tab do in each mode. The functions are those of struct input_keys, for a session. */
#ifndef AGENT_CLIENT_SHELL_HELP_H
#define AGENT_CLIENT_SHELL_HELP_H

#include <stdbool.h>
#include <stddef.h>

/* In a comment, a regular expression or the middle of a value, '?' is a plain character. */
bool help_is_wanted(void *session, const char *line);
void help_print(void *session, const char *line);
bool help_complete(void *session, const char *line, char *addition, size_t size);

#endif
