/*
 * Prints the daemon's log as it is written.
 *
 * The daemon never waits for a reader, and in the end closes a stream that is not read. So this
 * connects again whenever the stream ends, goes on from the last line, and says how many were lost.
 */
#ifndef AGENT_CLIENT_FOLLOW_LOG_H
#define AGENT_CLIENT_FOLLOW_LOG_H

#include "agent/client/client.h"

/* `on_start` is called once, when the daemon has first answered. It may be NULL. */
_Noreturn void follow_log(struct client *client, void (*on_start)(void));

/* The command outside the shell. */
int terminal_monitor(struct client *client, char **arguments);

#endif
