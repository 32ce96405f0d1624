/*
 * The TCP connections to peers: moves bytes between their sockets and the speaker.
 *
 * A peer has at most one. Output is asked for only when the socket can take it, so all that is ever
 * buffered here is the rest of one write.
 */
#ifndef AGENT_DAEMON_PEERS_CONNECTIONS_H
#define AGENT_DAEMON_PEERS_CONNECTIONS_H

#include "agent/daemon/context.h"

struct connections *connections_new(struct context *context);
void connections_free(struct connections *connections);

void connections_act(struct connections *connections, const struct action *action);

/* Takes an accepted socket over. It is closed if there is an `objection` or the speaker has one. */
void connections_adopt(struct connections *connections, int fd, const struct connection *connection,
                       const char *objection);

/* Leaves what peers send in their sockets, so that no SA is judged before the routes are there. */
void connections_hold_input(struct connections *connections, bool hold);

/* Sets what every MSDP socket needs. A listener passes it on to those that it accepts. */
void connections_tune_socket(int fd);

#endif
