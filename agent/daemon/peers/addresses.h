/*
 * Picks the addresses of the instance's VRF, and works out each peer's local one. If that fails,
 * every peer keeps the one that it has.
 */
#ifndef AGENT_DAEMON_PEERS_ADDRESSES_H
#define AGENT_DAEMON_PEERS_ADDRESSES_H

#include "agent/daemon/context.h"
#include "agent/daemon/peers/listeners.h"

struct addresses *addresses_new(struct context *context, struct listeners *listeners);
void addresses_free(struct addresses *addresses);

/*
 * For a reload: picks the addresses, and then sets `local` in each peer of the speaker's plan, in
 * their order. Both say why on `messages` if they fail. There is nothing to undo.
 */
bool addresses_prepare(struct addresses *addresses, size_t *interfaces, FILE *messages);
bool addresses_plan_local(struct addresses *addresses, struct transport *peer, FILE *messages);
/* Says that errno keeps the addresses from being read, and returns false. */
bool addresses_report_failure(FILE *messages);
/* Tells the speaker, under its lock and once it has committed that plan. */
void addresses_commit(struct addresses *addresses, msdp_time now);

/* Tells the speaker and updates the listeners. */
void addresses_refresh(struct addresses *addresses);

/* The same in a moment, once for any number of calls. */
void addresses_refresh_soon(struct addresses *addresses);

#endif
