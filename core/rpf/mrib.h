/*
 * The multicast routing information base of RFC 3618 §10.1.1: static routes, the kernel's table and
 * the routes of one BMP feed, looked up as one.
 *
 * Whatever is derived from routes is valid only for as long as `version` stays the same.
 */
#ifndef CORE_RPF_MRIB_H
#define CORE_RPF_MRIB_H

#include "core/peer/table.h"
#include "core/route/bmp.h"
#include "core/route/kernel.h"

/* What BGP makes of a peer. */
struct peer_bgp {
    uint64_t version; /* of the MRIB when this was worked out */
    enum bgp_relation relation;
    uint32_t as;          /* 0 if unknown */
    uint32_t path_origin; /* the last AS of the path to it, if Cisco's rule 3 needs that; else 0 */
};

/* The zero value is empty. */
struct mrib {
    const struct speaker_config *config;
    uint64_t version; /* rises with every change that could alter a peer-RPF decision */
    struct kernel_table kernel;
    struct rib rib;          /* of all feeds */
    const struct feed *feed; /* whose routes are in use, or NULL */
    ipv4 feed_router;
    struct peer_bgp *peers; /* by peer id */
    size_t ids;
};

/* Makes room for so many peer ids. False if memory ran out. */
bool mrib_prepare(struct mrib *mrib, size_t ids);
void mrib_free(struct mrib *mrib);

/* Makes all decisions stale, as when a session comes or goes. */
static inline void mrib_invalidate(struct mrib *mrib)
{
    mrib->version++;
}

/* The feed, which may be NULL, replaces the one in use, or its routes have changed. */
void mrib_use_feed(struct mrib *mrib, const struct feed *feed, ipv4 router);

/* As in core/route/kernel.h. */
bool mrib_kernel_change(struct mrib *mrib, const struct kernel_change *change);
void mrib_kernel_reading_begin(struct mrib *mrib);
void mrib_kernel_reading_end(struct mrib *mrib);

/* Static multicast routes, then multicast BGP, then the longer match of BGP and the kernel. */
void mrib_lookup(const struct mrib *mrib, ipv4 address, struct route *route);

/* The same among BGP's routes alone. */
bool mrib_lookup_bgp(const struct mrib *mrib, ipv4 address, struct route *route);

/* The AS that the address lies in by BGP's routes, or 0. */
uint32_t mrib_origin_as(const struct mrib *mrib, ipv4 address);

/* The AS of the router whose view we share, or 0. */
uint32_t mrib_own_as(const struct mrib *mrib);

const struct peer_bgp *mrib_peer(struct mrib *mrib, const struct peer *peer);

static inline bool mrib_needs_tick(const struct mrib *mrib)
{
    return mrib->kernel.sweeping || mrib->rib.sweeping;
}

void mrib_tick(struct mrib *mrib);

#endif
