/*
 * Chooses the RPF peers of one RP by its route and the default peers, under each set of rules that
 * `ip msdp rpf` can name. docs/rpf.md has the rules.
 *
 * Only an established peer outside all monitor groups is ever chosen.
 */
#ifndef CORE_RPF_ELECTION_H
#define CORE_RPF_ELECTION_H

#include "core/peer/table.h"
#include "core/policy/matcher.h"
#include "core/rpf/mrib.h"

struct rpf_winner {
    peer_id peer;
    uint8_t rule; /* an enum verdict */
};

struct rpf_decision {
    uint64_t version; /* of the MRIB; 0 if there is no decision here */
    ipv4 rp;
    uint32_t origin_as;
    bool has_route;
    bool is_bgp;
    bool crosses_ases;
    VEC(struct rpf_winner) winners; /* by the order of the rules */
};

/* Replaces the decision. `matcher` counts the hits in lists, and may be NULL. */
void election_run(struct mrib *mrib, const struct peer_table *peers, struct matcher *matcher,
                  ipv4 rp, struct rpf_decision *decision);

/* The route to the RP, and the AS of a peer, as the rules in force see them. */
void election_route(const struct mrib *mrib, ipv4 rp, struct route *route);
uint32_t election_peer_as(struct mrib *mrib, const struct peer *peer);

static inline bool can_be_rpf_peer(const struct peer *peer)
{
    return peer && peer->state == PEER_ESTABLISHED && !peer_is_monitored(peer);
}

/* Huawei's table: whether the AS path judges the peer, rather than the advertiser and next hops. */
static inline bool huawei_judges_by_as(const struct rpf_decision *decision,
                                       enum bgp_relation relation)
{
    return decision->is_bgp &&
           (relation == BGP_EXTERNAL || (relation == BGP_NONE && decision->crosses_ases));
}

#endif
