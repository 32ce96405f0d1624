/*
 * The routes that show peers, and the parameter 'peer' of other routes.
 *
 * A request names a peer by its address, or by the host name that it is configured with.
 */
#ifndef REST_PEERS_H
#define REST_PEERS_H

#include "core/report/peers.h"
#include "rest/route.h"

extern const struct rest_route peer_routes[];

/* For the parameter 'peer' of a command. Answers 400 and returns false if it is absent or bad. */
bool query_peer(struct request *request, struct command *command);

/* For the filter 'peer', as query_prefix(). A peer without an address matches nothing. */
bool query_peer_filter(struct request *request, struct prefix *prefix);

/* The peer with this address or host name. Answers 400 or 404 and returns false if there is none.
 */
bool find_peer(struct request *request, const char *text, struct peer_report *peer);
/* The same, but it also answers 409 for a host name that has no address. */
bool find_peer_address(struct request *request, const char *text, ipv4 *address);

#endif
