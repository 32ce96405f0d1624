#include "core/rpf/election.h"

/* One RP's decision in the making. */
struct election {
    const struct speaker_config *config;
    struct mrib *mrib;
    const struct peer_table *peers;
    struct matcher *matcher;
    struct rpf_decision *decision;
    struct route route;
};

/* Which of the default peers without a prefix list are accepted. */
enum unlisted_peers {
    FIRST_UNLISTED,
    ALL_UNLISTED,
};

static struct peer *candidate(const struct election *election, ipv4 address)
{
    struct peer *peer = peer_find(election->peers, address);
    return can_be_rpf_peer(peer) ? peer : NULL;
}

/* The next one down from *position, which starts as the number of peers; or NULL. */
static struct peer *next_candidate(const struct election *election, size_t *position)
{
    while (*position > 0) {
        struct peer *peer = election->peers->sorted.items[--*position];
        if (can_be_rpf_peer(peer))
            return peer;
    }
    return NULL;
}

/* `peer` may be NULL. Under RFC 3618 the first winner is the only one. */
static void elect(struct election *election, const struct peer *peer, enum verdict rule)
{
    struct rpf_decision *decision = election->decision;
    if (!peer || (election->config->rpf_rules == RPF_RULES_RFC3618 && decision->winners.count > 0))
        return;
    if (!VEC_ADD(&decision->winners, (struct rpf_winner){peer->id, (uint8_t)rule}))
        decision->version = 0; /* to be made again */
}

static void elect_default_peers(struct election *election, enum unlisted_peers unlisted)
{
    bool takes_unlisted = true;
    VEC_EACH (entry, &election->config->default_peers) {
        const struct peer *peer = candidate(election, entry->peer->address);
        if (!peer)
            continue;
        if (entry->list
                ? list_permits_address(election->matcher, entry->list, election->decision->rp)
                : takes_unlisted)
            elect(election, peer, ACCEPT_DEFAULT_PEER);
        if (!entry->list && unlisted == FIRST_UNLISTED)
            takes_unlisted = false;
    }
}

static enum bgp_relation relation_of(const struct election *election, const struct peer *peer)
{
    return mrib_peer(election->mrib, peer)->relation;
}

static struct peer *bgp_next_hop(const struct election *election)
{
    const struct route *route = &election->route;
    return route->next_hop_count ? candidate(election, route->next_hops[0]) : NULL;
}

static bool is_outside(const struct election *election, const struct peer *peer)
{
    const struct peer_bgp *bgp = mrib_peer(election->mrib, peer);
    if (bgp->relation != BGP_NONE)
        return bgp->relation == BGP_EXTERNAL;
    return bgp->as == 0 || bgp->as != mrib_own_as(election->mrib);
}

static struct peer *external_next_hop(const struct election *election)
{
    struct peer *peer = election->decision->crosses_ases ? bgp_next_hop(election) : NULL;
    return peer && is_outside(election, peer) ? peer : NULL;
}

static struct peer *highest_in_next_as(const struct election *election)
{
    size_t position = election->decision->crosses_ases ? election->peers->sorted.count : 0;
    for (struct peer *peer; (peer = next_candidate(election, &position));)
        if (is_outside(election, peer) &&
            as_path_starts_with(election->route.as_path, mrib_peer(election->mrib, peer)->as))
            return peer;
    return NULL;
}

/* The router whose view we share stands between us and its neighbours. */
static void elect_router(struct election *election)
{
    size_t position = election->peers->sorted.count;
    for (struct peer *peer; (peer = next_candidate(election, &position));)
        if (relation_of(election, peer) == BGP_ROUTER)
            elect(election, peer, ACCEPT_BGP_ADVERTISER);
}

static void elect_advertiser_and_next_hop(struct election *election)
{
    struct peer *peers[] = {candidate(election, election->route.advertiser),
                            bgp_next_hop(election)};
    for (size_t i = 0; i < COUNT_OF(peers); i++)
        if (peers[i] && !huawei_judges_by_as(election->decision, relation_of(election, peers[i])))
            elect(election, peers[i], ACCEPT_BGP_ADVERTISER);
}

static void elect_next_hops(struct election *election)
{
    struct route *route = &election->route;
    vec_sort(route->next_hops, route->next_hop_count, sizeof(ipv4), ipv4_compare);
    for (size_t i = route->next_hop_count; i-- > 0;)
        elect(election, candidate(election, route->next_hops[i]), ACCEPT_NEXT_HOP);
}

static void elect_by_default(struct election *election)
{
    elect_default_peers(election, FIRST_UNLISTED);
    if (!election->route.as_path) {
        elect_next_hops(election);
        return;
    }
    elect_router(election);
    elect_advertiser_and_next_hop(election);
    struct peer *next_hop = external_next_hop(election);
    elect(election, next_hop ? next_hop : highest_in_next_as(election), ACCEPT_NEXT_AS);
}

/* RFC 3618 §10.1.3, rules (i) to (v). */
static void elect_by_rfc3618(struct election *election)
{
    elect(election, candidate(election, election->decision->rp), ACCEPT_PEER_IS_RP);
    if (election->route.as_path) {
        elect(election, external_next_hop(election), ACCEPT_NEXT_AS);
        elect_router(election);
        elect(election, candidate(election, election->route.advertiser), ACCEPT_BGP_ADVERTISER);
        elect(election, highest_in_next_as(election), ACCEPT_NEXT_AS);
    } else {
        elect_next_hops(election);
    }
    elect_default_peers(election, FIRST_UNLISTED);
}

/* Rule 1 is for iBGP neighbours. Rules 2 and 3 differ only in how they find the peer's AS. */
static void elect_by_cisco(struct election *election)
{
    elect_default_peers(election, FIRST_UNLISTED);
    if (!election->route.as_path)
        return;
    elect_router(election);
    struct peer *advertiser = candidate(election, election->route.advertiser);
    if (advertiser && relation_of(election, advertiser) == BGP_INTERNAL)
        elect(election, advertiser, ACCEPT_BGP_ADVERTISER);
    size_t position = election->peers->sorted.count;
    for (struct peer *peer; (peer = next_candidate(election, &position));) {
        enum bgp_relation relation = relation_of(election, peer);
        if ((relation == BGP_EXTERNAL || relation == BGP_NONE) &&
            as_path_starts_with(election->route.as_path, election_peer_as(election->mrib, peer)))
            elect(election, peer, ACCEPT_NEXT_AS);
    }
}

static void elect_all_on_path(struct election *election)
{
    const struct as_path *path = election->route.as_path;
    size_t position = election->peers->sorted.count;
    for (struct peer *peer; (peer = next_candidate(election, &position));) {
        const struct peer_bgp *bgp = mrib_peer(election->mrib, peer);
        if (huawei_judges_by_as(election->decision, bgp->relation) &&
            as_path_contains(path, bgp->as))
            elect(election, peer,
                  as_path_starts_with(path, bgp->as) ? ACCEPT_NEXT_AS : ACCEPT_AS_PATH);
    }
}

static void elect_by_huawei(struct election *election)
{
    elect_default_peers(election, ALL_UNLISTED);
    if (!election->route.as_path) {
        elect_next_hops(election);
        return;
    }
    elect_router(election);
    elect_advertiser_and_next_hop(election);
    if (election->config->rpf_as_path)
        elect_all_on_path(election);
    else
        elect(election, highest_in_next_as(election), ACCEPT_NEXT_AS);
}

/* Rules 4 to 7. The first winner's entry counts, so each peer has the first rule that it meets. */
static void elect_by_3com(struct election *election)
{
    elect_default_peers(election, ALL_UNLISTED);
    if (!election->route.as_path) {
        elect_next_hops(election);
        return;
    }
    elect_router(election);
    if (!election->route.is_internal)
        elect(election, external_next_hop(election), ACCEPT_NEXT_HOP);
    elect(election, highest_in_next_as(election), ACCEPT_NEXT_AS);
}

void election_route(const struct mrib *mrib, ipv4 rp, struct route *route)
{
    if (mrib->config->rpf_rules != RPF_RULES_CISCO)
        mrib_lookup(mrib, rp, route);
    else if (!mrib_lookup_bgp(mrib, rp, route))
        route_start(route, ROUTE_NONE, (struct prefix){0});
}

uint32_t election_peer_as(struct mrib *mrib, const struct peer *peer)
{
    const struct peer_bgp *bgp = mrib_peer(mrib, peer);
    return mrib->config->rpf_rules == RPF_RULES_CISCO && bgp->relation == BGP_NONE
               ? bgp->path_origin
               : bgp->as;
}

void election_run(struct mrib *mrib, const struct peer_table *peers, struct matcher *matcher,
                  ipv4 rp, struct rpf_decision *decision)
{
    static void (*const elect_by[])(struct election *) = {
        [RPF_RULES_DEFAULT] = elect_by_default, [RPF_RULES_RFC3618] = elect_by_rfc3618,
        [RPF_RULES_CISCO] = elect_by_cisco,     [RPF_RULES_HUAWEI] = elect_by_huawei,
        [RPF_RULES_3COM] = elect_by_3com,
    };
    struct election election; /* its route is too large to clear for each RP */
    election.config = mrib->config;
    election.mrib = mrib;
    election.peers = peers;
    election.matcher = matcher;
    election.decision = decision;
    election_route(mrib, rp, &election.route);

    const struct peer *rp_peer = peer_find(peers, rp);
    decision->version = mrib->version;
    decision->rp = rp;
    decision->origin_as = rp_peer ? mrib_peer(mrib, rp_peer)->as : mrib_origin_as(mrib, rp);
    decision->has_route = election.route.source != ROUTE_NONE;
    decision->is_bgp = election.route.as_path != NULL;
    decision->crosses_ases = decision->is_bgp && election.route.as_path->size > 0;
    decision->winners.count = 0;
    elect_by[mrib->config->rpf_rules](&election);
}
