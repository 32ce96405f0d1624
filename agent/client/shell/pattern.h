/*
 * Bounds the regular expressions of `| include`. The C library compiles a repetition by copying
 * what it repeats, so a few characters can take all memory and end the shell with its pending
 * lines.
 */
#ifndef AGENT_CLIENT_SHELL_PATTERN_H
#define AGENT_CLIENT_SHELL_PATTERN_H

#include <stdbool.h>

/* Whether regcomp() may be given this extended expression, which need not be valid. */
bool pattern_is_modest(const char *pattern);

#endif
