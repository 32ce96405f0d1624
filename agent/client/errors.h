/*
 * Ends the process with a message. A process runs one command, also under the shell, so no failure
 * is returned to a caller.
 *
 * No message shows a URL's password or the token. A URL may be malformed, or typed in the wrong
 * place, so no URL parser is trusted to find them. In any word of the command line, everything
 * between the scheme and the last '@' counts as a secret.
 */
#ifndef AGENT_CLIENT_ERRORS_H
#define AGENT_CLIENT_ERRORS_H

#include "core/base/text.h"

#define TOKEN_VARIABLE "MSDPD_TOKEN"

/* Statuses for quit(), besides EXIT_FAILURE. */
enum {
    EXIT_USAGE = 2,
    DAEMON_IS_DOWN = -1, /* EXIT_FAILURE, but for a Nagios plugin CRITICAL */
};

_Noreturn void quit(int status, const char *format, ...) PRINTF_LIKE(2, 3);

/* Prints a message as quit() does, and goes on. */
void complain(const char *format, ...) PRINTF_LIKE(1, 2);

/* From now on, this function prints the messages, which have no secret and no final newline. */
void errors_print_with(void (*print)(const char *message));

/* From now on, quit() reports a failure as Nagios expects. */
void act_as_plugin(void);
bool is_acting_as_plugin(void);

/* The words must last as long as the program. */
void secrets_note(char **command_line);

/* For a server's text, which may repeat a secret in another form than it was typed. */
bool secrets_appear_in(const char *text);

/* True if libcurl would take part of the URL's password for its host, port or path. */
bool url_is_ambiguous(const char *url);

#endif
