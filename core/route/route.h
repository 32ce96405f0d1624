/*
 * The route to an address, as peer-RPF needs it.
 *
 * It has the same form whether it comes from a static route, the kernel or BGP.
 */
#ifndef CORE_ROUTE_ROUTE_H
#define CORE_ROUTE_ROUTE_H

#include "core/base/addr.h"
#include "core/route/as_path.h"

enum {
    ROUTE_MAX_NEXT_HOPS = 256
};

enum route_source {
    ROUTE_NONE,
    ROUTE_STATIC,
    ROUTE_MULTICAST_BGP,
    ROUTE_BGP,
    ROUTE_KERNEL,
};

struct route {
    enum route_source source;
    struct prefix prefix;
    size_t next_hop_count; /* 0 for a connected network */
    ipv4 next_hops[ROUTE_MAX_NEXT_HOPS];
    ipv4 advertiser;               /* the BGP neighbour that it came from, or 0 */
    bool is_internal;              /* that neighbour is known, and is an iBGP one */
    const struct as_path *as_path; /* only for BGP; good until the table changes */
};

static inline void route_start(struct route *route, enum route_source source, struct prefix prefix)
{
    route->source = source;
    route->prefix = prefix;
    route->next_hop_count = 0;
    route->advertiser = 0;
    route->is_internal = false;
    route->as_path = NULL;
}

static inline void route_add_next_hop(struct route *route, ipv4 next_hop)
{
    if (next_hop && route->next_hop_count < ROUTE_MAX_NEXT_HOPS)
        route->next_hops[route->next_hop_count++] = next_hop;
}

#endif
