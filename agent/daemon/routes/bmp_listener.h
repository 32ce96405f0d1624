/*
 * The sockets on which routers send their BGP routes by BMP (RFC 7854). Nothing is ever written to
 * them. The speaker decides which feeds stay open.
 */
#ifndef AGENT_DAEMON_ROUTES_BMP_LISTENER_H
#define AGENT_DAEMON_ROUTES_BMP_LISTENER_H

#include "agent/daemon/context.h"

struct bmp_listener *bmp_listener_new(struct context *context);
void bmp_listener_free(struct bmp_listener *bmp);

/*
 * Opens the listeners that this configuration adds, and closes none. If that fails it says why on
 * `messages` and returns false. Before the loop turns again, one of the next two must follow.
 */
bool bmp_listener_prepare(struct bmp_listener *bmp, const struct speaker_config *config,
                          FILE *messages);
/* Once the speaker has the configuration: closes the listeners and feeds that it no longer has. */
void bmp_listener_commit(struct bmp_listener *bmp);
void bmp_listener_abort(struct bmp_listener *bmp);

/* The VRF's device has gone for this reason: closes all listeners and feeds. */
void bmp_listener_close(struct bmp_listener *bmp, const char *reason);
/* Opens the listeners that had to wait for the VRF's device or for their address. */
void bmp_listener_update(struct bmp_listener *bmp);

#endif
