/*
 * The sockets on which the HTTP API is served, one TCP address and the control socket, and their
 * share of a reload: make a plan, prepare it, and then commit or abort.
 */
#ifndef AGENT_DAEMON_API_H
#define AGENT_DAEMON_API_H

#include "agent/daemon/api_plan.h"
#include "agent/daemon/command_queue.h"
#include "agent/daemon/store/store.h"

struct api *api_new(const struct vrf_views *vrfs, struct command_queue *commands,
                    struct store *store);
/* For the exit. It waits for the HTTP threads, and so for any command that one has posted. */
void api_free(struct api *api);

/*
 * Opens and allocates all that the plan needs, but serves none of it and closes nothing. On failure
 * it says why on `messages`, undoes its work and returns false. A default address or path that is
 * taken or forbidden is only a warning, so that msdpd runs unprivileged or as a second daemon,
 * unless a socket that works now would be lost. After success, api_commit() or api_abort() must
 * follow.
 */
bool api_prepare(struct api *api, struct api_plan *plan, FILE *messages);

/*
 * Serves the prepared plan. It cannot fail, allocates nothing and waits for nothing. Connections
 * stay unless their token, certificate or address has gone, and a command still gets its answer.
 */
void api_commit(struct api *api);

/* Drops the prepared plan, if there is one. An unused server's threads end a moment later. */
void api_abort(struct api *api);

#endif
