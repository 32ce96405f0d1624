/*
 * The BGP paths that routers have told us by BMP, and the choice among them.
 *
 * All feeds share one table, in which each path names its neighbour. A neighbour that goes is only
 * marked, which hides its paths at once; a sweep frees them and then its number.
 */
#ifndef CORE_ROUTE_RIB_H
#define CORE_ROUTE_RIB_H

#include "core/base/vec.h"
#include "core/route/route.h"
#include "core/route/table.h"
#include "core/route/update.h"

enum {
    RIB_MAX_NEIGHBOURS = 16384,
    RIB_MAX_PATHS = 32000000,
    NEIGHBOUR_KEY_SIZE = 17,
};

/* In rising order of how much it says about the router's choice. */
enum rib_view {
    VIEW_NONE,
    VIEW_PRE_POLICY,
    VIEW_POST_POLICY,
    VIEW_LOC_RIB,
    RIB_VIEWS,
};

static inline uint8_t view_bit(enum rib_view view)
{
    return (uint8_t)(1 << view);
}

/* What a router has shown of its tables as a whole. */
struct rib_export {
    uint8_t views[BGP_FAMILIES]; /* a bit for each that has had routes */
    bool filtered;               /* its Loc-RIB leaves some routes out: RFC 9069 §4.2 */
    ipv4 identifier;
};

enum neighbour_state {
    NEIGHBOUR_FREE,
    NEIGHBOUR_LIVE,
    NEIGHBOUR_GONE,
    NEIGHBOUR_SWEPT, /* gone since before the present sweep began */
};

/* A BGP neighbour of a router, or with the address 0 the router itself. */
struct neighbour {
    enum neighbour_state state;
    uint8_t feed;
    uint8_t key[NEIGHBOUR_KEY_SIZE]; /* BMP's peer type and address */
    bool is_router;
    bool established; /* it has had a Peer Up or a route */
    ipv4 address;     /* 0 if it is IPv6 */
    ipv4 identifier;
    uint32_t as;
    uint32_t local_as; /* the router's, as it gives it to this neighbour */
    ipv4 local_address;
    bool families[BGP_FAMILIES];       /* that the session carries */
    uint8_t views[BGP_FAMILIES];       /* a bit for each that has had routes */
    uint8_t ended_views[BGP_FAMILIES]; /* a bit for each that has had an End-of-RIB */
    uint8_t peer_up_views;             /* a bit for each that has had a Peer Up */
    struct path_id_use path_ids[RIB_VIEWS][BGP_FAMILIES];
    size_t path_count;
};

/* The zero value is empty. */
struct rib {
    struct route_table table;
    VEC(struct neighbour) neighbours;
    size_t last_found;
    bool sweeping;
    size_t next_hash;
};

struct rib_path {
    struct neighbour *neighbour;
    enum bgp_family family;
    enum rib_view view;
    struct prefix prefix;
    uint32_t id;
};

void rib_free(struct rib *rib);

/* Pointers to neighbours are good until another is added. */
struct neighbour *rib_find_neighbour(struct rib *rib, uint8_t feed,
                                     const uint8_t key[NEIGHBOUR_KEY_SIZE]);
/* NULL if there is no room. */
struct neighbour *rib_add_neighbour(struct rib *rib, const struct neighbour *neighbour);
void rib_drop_neighbour(struct rib *rib, struct neighbour *neighbour);

static inline bool neighbour_is_of(const struct neighbour *neighbour, uint8_t feed)
{
    return neighbour->state == NEIGHBOUR_LIVE && neighbour->feed == feed;
}

static inline bool neighbour_is_internal(const struct neighbour *neighbour)
{
    return neighbour->as == neighbour->local_as;
}

/* `attributes` are held in the table's pool, or NULL to withdraw. False if there is no room. */
bool rib_set(struct rib *rib, const struct rib_path *path, const struct bgp_attributes *attributes);

/* A bounded step, to be repeated while rib->sweeping. */
void rib_sweep(struct rib *rib);

/* The longest match among one feed's multicast paths, or its unicast and labelled ones. */
bool rib_lookup(const struct rib *rib, uint8_t feed, const struct rib_export *export,
                bool multicast, ipv4 address, struct route *route);

#endif
