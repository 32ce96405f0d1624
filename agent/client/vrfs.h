/*
 * The daemon's VRFs. client.c adds the chosen one to each request about a speaker.
 *
 * A command checks that VRF before it asks anything else. So neither a mistyped name nor a daemon
 * that knows no VRFs can lead to an answer about the default one.
 */
#ifndef AGENT_CLIENT_VRFS_H
#define AGENT_CLIENT_VRFS_H

#include "agent/client/client.h"
#include "agent/client/values.h"

/* Ends msdpctl if the daemon lacks the chosen VRF. Returns why that is down, or an empty cell. */
struct cell vrf_check(struct client *client);

/* Whether the daemon has a VRF besides the default one. */
bool has_other_vrfs(struct client *client);

/*
 * A sentence on the VRFs that are down although they have no alarm, or an empty cell. It covers the
 * chosen VRF, or else all. The daemon must know VRFs.
 */
struct cell vrfs_down_without_alarm(struct client *client);

/* The names of the VRFs besides the default one, in an array that the caller owns. */
json_t *other_vrf_names(struct client *client);

/* How a hint at the next command starts: "msdpctl", and --vrf if one is chosen. */
struct cell program_with_vrf(const struct client *client);

int show_vrfs(struct client *client, char **arguments);

/* Prints the names if there is no argument yet. */
void vrf_complete(struct client *client, char **arguments);

#endif
