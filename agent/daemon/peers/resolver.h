/*
 * Finds the addresses of peers that are configured by host name, and follows them.
 *
 * getaddrinfo() can block for long, so each round of look-ups runs on a thread that shares nothing
 * with the loop but a socket. A name that stops resolving keeps its last address. One that has none
 * yet is a peer that is down, and the speaker is told why. The instances take turns in one queue,
 * so there are only a few such threads however many VRFs have host names.
 *
 * libevent's resolver would need no thread, but it ignores nsswitch.conf and reads /etc/hosts only
 * once, so a name could mean one thing to the operator's tools and another to msdpd.
 */
#ifndef AGENT_DAEMON_PEERS_RESOLVER_H
#define AGENT_DAEMON_PEERS_RESOLVER_H

#include "agent/daemon/context.h"
#include "agent/daemon/peers/addresses.h"

struct resolver_queue *resolver_queue_new(struct event_base *base);
void resolver_queue_free(struct resolver_queue *queue);

struct resolver *resolver_new(struct context *context, struct addresses *addresses,
                              struct resolver_queue *queue);
void resolver_free(struct resolver *resolver);

/* Starts a round as soon as its turn comes, for the names of the running configuration. */
void resolver_restart(struct resolver *resolver);

#endif
