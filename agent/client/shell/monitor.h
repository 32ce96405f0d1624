/*
 * `terminal monitor`: shows the daemon's log above the prompt.
 *
 * A child follows the log and writes it to a pipe, which the shell reads while it waits for a key.
 * So the lines wait while a command runs, and never mix with its output. There is one terminal, so
 * this module's state is static.
 */
#ifndef AGENT_CLIENT_SHELL_MONITOR_H
#define AGENT_CLIENT_SHELL_MONITOR_H

#include "agent/client/client.h"

/* Returns an exit status once the daemon has answered, so that no later line is missed. */
int monitor_start(struct client *client);

/* Does nothing if the log is not shown. */
void monitor_stop(void);

#endif
