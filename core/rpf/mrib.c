#include "core/rpf/mrib.h"

bool mrib_prepare(struct mrib *mrib, size_t ids)
{
    return ARRAY_EXTEND(mrib->peers, &mrib->ids, ids);
}

void mrib_free(struct mrib *mrib)
{
    free(mrib->peers);
    rib_free(&mrib->rib);
    route_table_clear(&mrib->kernel.table);
}

void mrib_use_feed(struct mrib *mrib, const struct feed *feed, ipv4 router)
{
    mrib->feed = feed;
    mrib->feed_router = router;
    mrib_invalidate(mrib);
}

void mrib_tick(struct mrib *mrib)
{
    kernel_sweep(&mrib->kernel);
    rib_sweep(&mrib->rib);
}

bool mrib_kernel_change(struct mrib *mrib, const struct kernel_change *change)
{
    mrib_invalidate(mrib);
    return kernel_apply(&mrib->kernel, change);
}

void mrib_kernel_reading_begin(struct mrib *mrib)
{
    kernel_reading_begin(&mrib->kernel);
}

void mrib_kernel_reading_end(struct mrib *mrib)
{
    mrib_invalidate(mrib);
    kernel_reading_end(&mrib->kernel);
}

/* The routes are in order of falling length, with the next hops of one prefix together. */
static bool lookup_static(const struct speaker_config *config, ipv4 address, struct route *route)
{
    bool found = false;
    VEC_EACH (candidate, &config->static_routes) {
        if (found && candidate->prefix.length < route->prefix.length)
            break;
        if (!prefix_contains(candidate->prefix, address))
            continue;
        if (!found)
            route_start(route, ROUTE_STATIC, candidate->prefix);
        route_add_next_hop(route, candidate->next_hop);
        found = true;
    }
    return found;
}

bool mrib_lookup_bgp(const struct mrib *mrib, ipv4 address, struct route *route)
{
    if (!mrib->feed)
        return false;
    const struct feed *feed = mrib->feed;
    return rib_lookup(&mrib->rib, feed->number, &feed->export, true, address, route) ||
           rib_lookup(&mrib->rib, feed->number, &feed->export, false, address, route);
}

void mrib_lookup(const struct mrib *mrib, ipv4 address, struct route *route)
{
    route_start(route, ROUTE_NONE, (struct prefix){0});
    if (lookup_static(mrib->config, address, route))
        return;
    bool by_bgp = mrib_lookup_bgp(mrib, address, route);
    struct route kernel;
    if (route->source != ROUTE_MULTICAST_BGP && kernel_lookup(&mrib->kernel, address, &kernel) &&
        (!by_bgp || kernel.prefix.length > route->prefix.length))
        *route = kernel;
}

uint32_t mrib_own_as(const struct mrib *mrib)
{
    return mrib->feed ? mrib->feed->as : 0;
}

uint32_t mrib_origin_as(const struct mrib *mrib, ipv4 address)
{
    struct route route;
    /* A default route says who carries our traffic, not whose the address is. */
    if (!mrib_lookup_bgp(mrib, address, &route) || route.prefix.length == 0)
        return 0;
    return route.as_path->size > 0 ? as_path_origin(route.as_path) : mrib_own_as(mrib);
}

static void relate(const struct mrib *mrib, ipv4 address, struct peer_bgp *bgp)
{
    const struct feed *feed = mrib->feed;
    bool is_router = address == mrib->feed_router || address == feed->export.identifier;
    VEC_EACH (neighbour, &mrib->rib.neighbours) {
        if (!neighbour_is_of(neighbour, feed->number))
            continue;
        if (neighbour->address == address) {
            bgp->relation = neighbour_is_internal(neighbour) ? BGP_INTERNAL : BGP_EXTERNAL;
            bgp->as = neighbour->as;
            return;
        }
        is_router = is_router || neighbour->local_address == address;
    }
    if (is_router) {
        bgp->relation = BGP_ROUTER;
        bgp->as = feed->as;
    }
}

const struct peer_bgp *mrib_peer(struct mrib *mrib, const struct peer *peer)
{
    struct peer_bgp *bgp = &mrib->peers[peer->id];
    if (bgp->version == mrib->version)
        return bgp;
    *bgp = (struct peer_bgp){.version = mrib->version};
    if (mrib->feed)
        relate(mrib, peer->address, bgp);
    struct route route;
    if (mrib->config->rpf_rules == RPF_RULES_CISCO && bgp->relation == BGP_NONE &&
        mrib_lookup_bgp(mrib, peer->address, &route))
        bgp->path_origin = as_path_origin(route.as_path);
    if (!bgp->as)
        bgp->as = peer->config->remote_as.value;
    if (!bgp->as)
        bgp->as = mrib_origin_as(mrib, peer->address);
    return bgp;
}
