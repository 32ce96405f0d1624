/*
 * libevent's listener, with the two things that it leaves to its user: a pause while descriptors
 * have run out, and a limit on the connections that are accepted in one turn of the loop.
 *
 * With net.ipv4.tcp_l3mdev_accept set, the kernel gives the default VRF's listener the connections
 * of any VRF that has none on that very address. Those go to the VRF's listener on 0.0.0.0, if it
 * has one, and are otherwise marked as foreign.
 */
#ifndef AGENT_DAEMON_ACCEPTOR_H
#define AGENT_DAEMON_ACCEPTOR_H

#include "agent/daemon/context.h"

/* It owns the new, non-blocking socket, and must close a foreign one. context_flush() follows. */
typedef void accept_function(int fd, bool is_foreign, void *argument);

/* Takes the listening socket over, even when it fails and returns NULL with errno set. */
struct acceptor *acceptor_new(struct context *context, int fd, accept_function *accepted,
                              void *argument);
void acceptor_free(struct acceptor *acceptor);

#endif
