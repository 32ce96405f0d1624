#include "core/rpf/rpf.h"

#include "core/rpf/guide_rules.h"

enum {
    CACHE_PROBES = 4,
    FEWEST_CACHE_BITS = 4,
    MOST_CACHE_BITS = 15,
};

void rpf_init(struct rpf *rpf, struct peer_table *peers, struct local_addresses *addresses,
              struct mrib *mrib, struct matcher *matcher)
{
    rpf->peers = peers;
    rpf->addresses = addresses;
    rpf->mrib = mrib;
    rpf->matcher = matcher;
}

static size_t place_count(const struct decision_cache *cache)
{
    return cache->places ? (size_t)1 << cache->bits : 0;
}

/* The RP's decision, or else a place without a good one, or else one to displace. */
static struct rpf_decision *place_for(const struct decision_cache *cache, ipv4 rp, uint64_t version)
{
    size_t home = rp * 0x9e3779b1U >> (32 - cache->bits);
    struct rpf_decision *spare = &cache->places[home];
    for (size_t i = CACHE_PROBES; i-- > 0;) {
        struct rpf_decision *decision = &cache->places[home ^ i];
        if (decision->version != version)
            spare = decision;
        else if (decision->rp == rp)
            return decision;
    }
    return spare;
}

/* Each set of probed places becomes two, so every good decision finds room. */
static bool grow_cache(struct decision_cache *cache, uint64_t version)
{
    struct decision_cache grown = {.bits = cache->places ? cache->bits + 1 : FEWEST_CACHE_BITS};
    grown.places = calloc((size_t)1 << grown.bits, sizeof *grown.places);
    if (!grown.places)
        return false;
    for (size_t i = 0; i < place_count(cache); i++) {
        struct rpf_decision *decision = &cache->places[i];
        if (version && decision->version == version)
            *place_for(&grown, decision->rp, version) = *decision;
        else
            free(decision->winners.items);
    }
    free(cache->places);
    *cache = grown;
    return true;
}

bool rpf_prepare(struct rpf *rpf)
{
    return (rpf->decisions.places || grow_cache(&rpf->decisions, 0)) &&
           (rpf->uncounted.places || grow_cache(&rpf->uncounted, 0));
}

static void free_cache(struct decision_cache *cache)
{
    for (size_t i = 0; i < place_count(cache); i++)
        free(cache->places[i].winners.items);
    free(cache->places);
}

void rpf_free(struct rpf *rpf)
{
    free_cache(&rpf->decisions);
    free_cache(&rpf->uncounted);
}

static const struct rpf_decision *decision_for(struct rpf *rpf, ipv4 rp, bool counts)
{
    struct decision_cache *cache = counts ? &rpf->decisions : &rpf->uncounted;
    uint64_t version = rpf->mrib->version;
    struct rpf_decision *place = place_for(cache, rp, version);
    if (place->version == version && place->rp == rp)
        return place;
    while (version && place->version == version && cache->bits < MOST_CACHE_BITS &&
           grow_cache(cache, version))
        place = place_for(cache, rp, version);
    rpf->lookups += counts;
    election_run(rpf->mrib, rpf->peers, counts ? rpf->matcher : NULL, rp, place);
    return place;
}

bool rpf_is_own(const struct rpf *rpf, ipv4 rp)
{
    /* Speakers may share a host, and then a peer's address is one of ours too. */
    return rp == rpf->addresses->originator ||
           (local_addresses_contain(rpf->addresses, rp) && !peer_find(rpf->peers, rp));
}

static bool has_one_peer(struct rpf *rpf)
{
    if (rpf->peers_counted_at != rpf->mrib->version) {
        rpf->peers_counted_at = rpf->mrib->version;
        rpf->unmonitored_peers = 0;
        VEC_EACH (peer, &rpf->config->peers)
            rpf->unmonitored_peers += peer->monitor_groups.count == 0;
    }
    return rpf->unmonitored_peers == 1;
}

static enum verdict elected_as(struct rpf *rpf, const struct peer *peer, ipv4 rp, bool counts)
{
    const struct rpf_decision *decision = decision_for(rpf, rp, counts);
    VEC_EACH (winner, &decision->winners)
        if (winner->peer == peer->id)
            return winner->rule;
    return decision->has_route ? REFUSE_NOT_RPF_PEER : REFUSE_NO_ROUTE;
}

/* For the rules that need no route. */
static bool meets(struct rpf *rpf, const struct peer *peer, ipv4 rp, bool counts, enum verdict rule)
{
    if (rule == ACCEPT_MESH_GROUP)
        return peer->config->mesh_groups.count > 0;
    if (rule == ACCEPT_PEER_IS_RP)
        return peer->address == rp;
    if (rule == ACCEPT_ONLY_PEER)
        return has_one_peer(rpf);
    return rpf->config->default_peers.count > 0 && elected_as(rpf, peer, rp, counts) == rule;
}

static enum verdict verdict_for(struct rpf *rpf, const struct peer *peer, ipv4 rp, bool counts)
{
    /* The rules that come before the election, in their order. VERDICTS ends a row. */
    static const enum verdict first_rules[][5] = {
        [RPF_RULES_DEFAULT] = {ACCEPT_MESH_GROUP, ACCEPT_PEER_IS_RP, ACCEPT_ONLY_PEER, VERDICTS},
        [RPF_RULES_RFC3618] = {ACCEPT_MESH_GROUP, ACCEPT_PEER_IS_RP, VERDICTS},
        [RPF_RULES_CISCO] = {ACCEPT_ONLY_PEER, ACCEPT_MESH_GROUP, ACCEPT_PEER_IS_RP, VERDICTS},
        [RPF_RULES_HUAWEI] = {ACCEPT_PEER_IS_RP, ACCEPT_DEFAULT_PEER, ACCEPT_ONLY_PEER,
                              ACCEPT_MESH_GROUP, VERDICTS},
        [RPF_RULES_3COM] = {ACCEPT_ONLY_PEER, ACCEPT_MESH_GROUP, ACCEPT_PEER_IS_RP, VERDICTS},
    };
    if (rpf_is_own(rpf, rp))
        return REFUSE_OWN_RP;
    if (peer->state != PEER_ESTABLISHED)
        return elected_as(rpf, peer, rp, counts);
    if (peer_is_monitored(peer))
        return ACCEPT_MONITOR_GROUP;
    for (const enum verdict *rule = first_rules[rpf->config->rpf_rules]; *rule != VERDICTS; rule++)
        if (meets(rpf, peer, rp, counts, *rule))
            return *rule;
    return elected_as(rpf, peer, rp, counts);
}

enum verdict rpf_check(struct rpf *rpf, const struct peer *peer, ipv4 rp)
{
    return verdict_for(rpf, peer, rp, true);
}

enum verdict rpf_predict(struct rpf *rpf, const struct peer *peer, ipv4 rp)
{
    return verdict_for(rpf, peer, rp, false);
}

const char *rpf_guide_rule(struct rpf *rpf, const struct peer *peer, ipv4 rp)
{
    enum verdict verdict = rpf_predict(rpf, peer, rp);
    return guide_rule_name(rpf->config, decision_for(rpf, rp, false),
                           mrib_peer(rpf->mrib, peer)->relation, verdict);
}

static bool is_rpf_peer(struct rpf *rpf, const struct peer *peer, ipv4 rp)
{
    return can_be_rpf_peer(peer) && verdict_accepts(rpf_predict(rpf, peer, rp));
}

struct peer *rpf_peer(struct rpf *rpf, ipv4 rp, struct peer *preferred)
{
    if (rpf_is_own(rpf, rp))
        return NULL;
    if (is_rpf_peer(rpf, preferred, rp))
        return preferred;
    /* A mesh member is accepted for any RP, so it says the least about where this one lies. */
    struct peer *rp_peer = peer_find(rpf->peers, rp);
    if (can_be_rpf_peer(rp_peer))
        return rp_peer;
    const struct rpf_decision *decision = decision_for(rpf, rp, false);
    if (decision->winners.count > 0)
        return rpf->peers->by_id[decision->winners.items[0].peer];
    VEC_EACH (peer, &rpf->peers->sorted)
        if (is_rpf_peer(rpf, *peer, rp))
            return *peer;
    return NULL;
}

uint32_t rpf_origin_as(struct rpf *rpf, ipv4 rp)
{
    return rp == rpf->addresses->originator ? mrib_own_as(rpf->mrib)
                                            : decision_for(rpf, rp, false)->origin_as;
}
