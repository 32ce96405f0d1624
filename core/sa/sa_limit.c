#include "core/sa/sa_limit.h"

#include <string.h>

enum {
    SOURCES_PER_MS_OF_REST = 10,
    RATE_BURST_SECONDS = 10,
};

void sa_limit_init(struct sa_limits *limits, struct peer_table *peers, struct sa_tree *cache,
                   struct telemetry *telemetry)
{
    limits->peers = peers;
    limits->cache = cache;
    limits->telemetry = telemetry;
}

static const struct group_limit *group_limit_of(const struct speaker_config *config, ipv4 source)
{
    VEC_EACH (limit, &config->group_limits)
        if (prefix_contains(limit->sources, source))
            return limit;
    return NULL;
}

static struct group_usage *usage_of(struct sa_limits *limits, const struct group_limit *limit)
{
    return &limits->by_line[limit - limits->config->group_limits.items];
}

static void note_source(struct sa_limits *limits, const struct group_limit *limit, ipv4 source,
                        bool is_local, uint32_t count)
{
    struct group_usage *usage = usage_of(limits, limit);
    if (count < usage->fullest_count)
        return;
    usage->fullest_source = source;
    usage->fullest_is_local = is_local;
    usage->fullest_count = count;
}

static void forget_fullest(struct sa_limits *limits)
{
    for (size_t i = 0; i < limits->config->group_limits.count; i++)
        limits->by_line[i].fullest_count = 0;
}

void sa_limit_find_fullest(struct sa_limits *limits, msdp_time now)
{
    bool stale = false;
    for (size_t i = 0; i < limits->config->group_limits.count; i++) {
        const struct group_usage *usage = &limits->by_line[i];
        stale = stale || tally_get(&limits->sources[usage->fullest_is_local],
                                   usage->fullest_source) < usage->fullest_count;
    }
    if (!stale || now < limits->next_search)
        return;
    limits->next_search = now + (msdp_time)(limits->sources[0].used / SOURCES_PER_MS_OF_REST);
    forget_fullest(limits);
    for (int is_local = 0; is_local < 2; is_local++) {
        ipv4 source;
        uint32_t count;
        for (size_t at = 0; tally_next(&limits->sources[is_local], &at, &source, &count);)
            note_source(limits, group_limit_of(limits->config, source), source, is_local, count);
    }
}

void sa_limit_reconfigure(struct sa_limits *limits)
{
    struct group_usage before[CONFIG_MAX_GROUP_LIMITS];
    memcpy(before, limits->by_line, sizeof before);
    memset(limits->by_line, 0, sizeof limits->by_line);
    VEC_EACH (limit, &limits->config->group_limits) {
        const struct group_usage *old = before;
        while (old < before + COUNT_OF(before) && prefix_compare(&old->sources, limit) != 0)
            old++;
        *usage_of(limits, limit) = old < before + COUNT_OF(before)
                                       ? *old
                                       : (struct group_usage){.sources = limit->sources};
    }
}

static bool is_full(const struct sa_limits *limits, const struct peer *peer)
{
    return peer->config->sa_limit.line &&
           sa_limit_count(limits, peer) >= peer->config->sa_limit.value;
}

bool sa_limit_same_group_limits(const struct speaker_config *a, const struct speaker_config *b)
{
    if (a->group_limits.count != b->group_limits.count)
        return false;
    for (size_t i = 0; i < a->group_limits.count; i++) {
        const struct group_limit *x = &a->group_limits.items[i];
        const struct group_limit *y = &b->group_limits.items[i];
        if (prefix_compare(x, y) != 0 || x->limit.value != y->limit.value)
            return false;
    }
    return true;
}

static bool reserve_learned(struct sa_limits *limits, const struct speaker_config *config)
{
    struct tally sources = {0};
    bool counted = true;
    struct sa_iterator entries = sa_iterator_from(limits->cache, SA_KEY_FIRST);
    for (const struct sa_entry *entry; counted && (entry = sa_iterator_next(&entries));)
        if (group_limit_of(config, entry->key.source) && (counted = tally_reserve(&sources)))
            tally_add(&sources, entry->key.source);
    size_t total = sources.used + 1;
    tally_clear(&sources);
    return counted && tally_reserve_total(&limits->sources[0], total);
}

bool sa_limit_prepare(struct sa_limits *limits, const struct speaker_config *config,
                      size_t local_sources)
{
    if (!ARRAY_EXTEND(limits->by_peer, &limits->ids, config->peers.count + 1))
        return false;
    if (config->group_limits.count == 0)
        return true;
    size_t local = local_sources + config->local_sources.count + 1;
    return tally_reserve_total(&limits->sources[1], local) &&
           (!limits->config || sa_limit_same_group_limits(config, limits->config) ||
            reserve_learned(limits, config));
}

bool sa_limit_allows(struct sa_limits *limits, const struct peer *peer, ipv4 source,
                     enum verdict *reason)
{
    const struct group_limit *limit = group_limit_of(limits->config, source);
    if (limit && tally_get(&limits->sources[!peer], source) >= limit->limit.value)
        *reason = REFUSE_GROUP_LIMIT;
    else if (peer && is_full(limits, peer))
        *reason = REFUSE_SA_LIMIT;
    else if (peer && limits->learned >= limits->config->global_sa_limit.value)
        *reason = REFUSE_GLOBAL_SA_LIMIT;
    else if (limit && !tally_reserve(&limits->sources[!peer]))
        *reason = REFUSE_NO_MEMORY;
    else
        return true;
    return false;
}

bool sa_rate_allows(struct sa_limits *limits, const struct peer *peer, msdp_time now)
{
    struct peer_usage *usage = &limits->by_peer[peer->id];
    uint64_t rate = peer->config->sa_rate_limit.value;
    uint64_t burst = rate * SECONDS(RATE_BURST_SECONDS);
    uint64_t drained =
        rate * (uint64_t)time_min(now - usage->rate_time, SECONDS(RATE_BURST_SECONDS));
    /* After the rate has been lowered, more than a burst may have been spent. */
    uint64_t spent = usage->rate_spent < burst ? usage->rate_spent : burst;
    usage->rate_spent = spent > drained ? spent - drained : 0;
    usage->rate_time = now;
    return usage->rate_spent + SECONDS(1) <= burst;
}

void sa_rate_spend(struct sa_limits *limits, const struct peer *peer)
{
    limits->by_peer[peer->id].rate_spent += SECONDS(1);
}

/* True for the one value at which a rising count reaches 90% of its limit. */
static bool nears_limit(uint64_t count, uint64_t limit)
{
    return count == (limit * 9 + 9) / 10;
}

static inline void add_to_peer(struct sa_limits *limits, struct peer *peer, msdp_time now)
{
    struct peer_usage *usage = &limits->by_peer[peer->id];
    uint32_t limit = peer->config->sa_limit.value;
    usage->count++;
    if (limit && nears_limit(sa_limit_count(limits, peer), limit) && may_log(&usage->log, now))
        PEER_LOG(limits->telemetry, LEVEL_WARNING, peer, now,
                 "has reached 90%% of its sa-limit: %u of %u", sa_limit_count(limits, peer), limit);
}

void sa_limit_add(struct sa_limits *limits, struct peer *peer, ipv4 source, msdp_time now)
{
    const struct group_limit *limit = group_limit_of(limits->config, source);
    uint32_t groups = limit ? tally_add(&limits->sources[!peer], source) : 0;
    if (limit)
        note_source(limits, limit, source, !peer, groups);
    if (limit && nears_limit(groups, limit->limit.value) && may_log(&limits->source_log, now))
        PEER_LOG(limits->telemetry, LEVEL_WARNING, peer, now,
                 "the source %s has reached 90%% of its group-limit: %u of %u", IPV4_TEXT(source),
                 groups, limit->limit.value);
    if (!peer)
        return;
    add_to_peer(limits, peer, now);
    uint32_t total = limits->config->global_sa_limit.value;
    if (nears_limit(++limits->learned, total) && may_log(&limits->global_log, now))
        telemetry_log(limits->telemetry, LEVEL_WARNING, now,
                      "the cache has reached 90%% of the global-sa-limit: %zu of %u",
                      limits->learned, total);
}

void sa_limit_note_eviction(struct sa_limits *limits, const struct peer *peer, ipv4 source,
                            enum verdict reason, msdp_time now)
{
    const struct speaker_config *config = limits->config;
    const struct group_limit *limit =
        reason == REFUSE_GROUP_LIMIT ? group_limit_of(config, source) : NULL;
    if (limit)
        usage_of(limits, limit)->refusal = (struct last_refusal){now, limit->limit.value, source};
    else if (peer && reason == REFUSE_SA_LIMIT)
        limits->by_peer[peer->id].refusal =
            (struct last_refusal){now, peer->config->sa_limit.value, source};
    else if (peer && reason == REFUSE_SA_RATE_LIMIT)
        limits->by_peer[peer->id].rate_refusal =
            (struct last_refusal){now, peer->config->sa_rate_limit.value, source};
    else if (reason == REFUSE_GLOBAL_SA_LIMIT)
        limits->global_refusal = (struct last_refusal){now, config->global_sa_limit.value, source};
}

void sa_limit_note_refusal(struct sa_limits *limits, struct peer *peer, const struct sa_key *key,
                           enum verdict reason, msdp_time now)
{
    struct peer_usage *usage = &limits->by_peer[peer ? peer->id : NO_PEER];
    struct throttle *throttle = reason == REFUSE_GROUP_LIMIT       ? &usage->group_limit_event
                                : reason == REFUSE_SA_LIMIT        ? &usage->sa_limit_event
                                : reason == REFUSE_GLOBAL_SA_LIMIT ? &usage->global_limit_event
                                : reason == REFUSE_SA_RATE_LIMIT   ? &usage->rate_limit_event
                                                                   : NULL;
    sa_limit_note_eviction(limits, peer, key->source, reason, now);
    if (throttle && throttle_pass(throttle, 1, SECONDS(60), now))
        event_log_add(&limits->telemetry->events,
                      (struct event_record){EVENT_LIMIT_REACHED, *key, peer ? peer->address : 0,
                                            verdict_name(reason), now},
                      "new entries are refused");
}

void sa_limit_remove(struct sa_limits *limits, const struct sa_entry *entry)
{
    if (group_limit_of(limits->config, entry->key.source))
        tally_subtract(&limits->sources[entry->peer == NO_PEER], entry->key.source);
    if (entry->peer != NO_PEER) {
        limits->by_peer[entry->peer].count--;
        limits->learned--;
    }
}

bool sa_limit_may_take(const struct sa_limits *limits, const struct peer *peer, bool has_copy)
{
    return (has_copy && peer_is_monitored(peer)) || !is_full(limits, peer);
}

void sa_limit_transfer(struct sa_limits *limits, peer_id from, struct peer *to, msdp_time now)
{
    limits->by_peer[from].count--;
    add_to_peer(limits, to, now);
}

static void free_sources(struct sa_limits *limits)
{
    tally_clear(&limits->sources[0]);
    tally_clear(&limits->sources[1]);
}

void sa_limit_free(struct sa_limits *limits)
{
    free_sources(limits);
    free(limits->by_peer);
}

void sa_limit_remove_peer(struct sa_limits *limits, peer_id id)
{
    limits->by_peer[id] = (struct peer_usage){0};
}

void sa_limit_reset(struct sa_limits *limits)
{
    if (limits->config->group_limits.count == 0)
        free_sources(limits);
    tally_zero(&limits->sources[0]);
    tally_zero(&limits->sources[1]);
    forget_fullest(limits);
    limits->learned = 0;
    VEC_EACH (peer, &limits->peers->sorted)
        limits->by_peer[(*peer)->id].count = 0;
}
