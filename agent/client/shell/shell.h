/*
 * The shell: reads lines and runs them in IOS's modes.
 *
 * Whatever talks to the daemon runs in a child process. So a command may quit(), crash or be
 * interrupted, and the shell goes on with its pending lines.
 */
#ifndef AGENT_CLIENT_SHELL_SHELL_H
#define AGENT_CLIENT_SHELL_SHELL_H

#include "agent/client/command.h"

/* The status is 1 if lines were still pending at the end, or without a terminal if any failed. */
int shell_run(struct client *client, const struct cli_command *rows, size_t count);

#endif
