#include "core/sa/cache_alarms.h"

#include <inttypes.h>
#include <stdio.h>

/* Many routers send in one batch a minute, and a storm must not clear between two of those. */
#define STORM_CLEARS_AFTER SECONDS(15)
#define DROP_CLEARS_AFTER SECONDS(3600)
#define SHORTEST_FILTER_AGE SECONDS(150)

enum {
    FEWEST_TO_DROP_FROM = 20,
    BITS_PER_REFUSED_ENTRY = 4,
    FEWEST_CELLS = 1 << 8,
    MOST_CELLS = 1 << 17,
    /* Growth copies each bit to several cells, so it comes seldom and while few are set. */
    GROWTH = 8,
    CELLS_PER_ENTRY = 4,
};

void cache_alarms_init(struct cache_alarms *cache_alarms, struct alarms *alarms,
                       struct host_names *host_names, struct sa_limits *limits)
{
    cache_alarms->alarms = alarms;
    cache_alarms->host_names = host_names;
    cache_alarms->limits = limits;
}

void cache_alarms_free(struct cache_alarms *cache_alarms)
{
    free(cache_alarms->refused);
    cache_alarms->refused = NULL;
    cache_alarms->cells = 0;
}

static uint64_t mix(uint64_t value)
{
    value = (value ^ value >> 32) * 0xd6e8feb86659fd93U;
    value = (value ^ value >> 32) * 0xd6e8feb86659fd93U;
    return value ^ value >> 32;
}

/* Without the memory, the filter stays as it is. */
static void grow_filter(struct cache_alarms *cache_alarms)
{
    size_t before = cache_alarms->cells;
    if (!ARRAY_EXTEND(cache_alarms->refused, &cache_alarms->cells,
                      before ? GROWTH * before : FEWEST_CELLS))
        return;
    for (size_t i = before; i < cache_alarms->cells; i++)
        cache_alarms->refused[i] = cache_alarms->refused[i - before];
}

bool cache_alarms_was_refused(struct cache_alarms *cache_alarms, const struct peer *peer,
                              const struct sa_key *key, bool refused_now)
{
    if (cache_alarms->cells < MOST_CELLS &&
        CELLS_PER_ENTRY * cache_alarms->newer >= cache_alarms->cells)
        grow_filter(cache_alarms);
    if (!cache_alarms->refused)
        return true; /* or it would count every minute */
    uint64_t hash = mix(mix(sa_key_high(key)) ^ ((uint64_t)key->rp << 32 | peer->address));
    uint64_t bits = 0;
    for (int i = 0; i < BITS_PER_REFUSED_ENTRY; i++, hash /= 64)
        bits |= (uint64_t)1 << hash % 64;
    struct refused_cell *cell = &cache_alarms->refused[hash & (cache_alarms->cells - 1)];
    bool known = (cell->newer & bits) == bits || (cell->older & bits) == bits;
    if (refused_now) {
        cache_alarms->newer += (cell->newer & bits) != bits;
        cell->newer |= bits;
    }
    return known;
}

static void age_filter(struct cache_alarms *cache_alarms, msdp_time now)
{
    msdp_time hold = SECONDS(cache_alarms->limits->config->sa_hold_seconds.value);
    if (now - cache_alarms->aged < time_max(hold, SHORTEST_FILTER_AGE))
        return;
    cache_alarms->aged = now;
    if (cache_alarms->newer == 0)
        cache_alarms_free(cache_alarms);
    for (size_t i = 0; i < cache_alarms->cells; i++)
        cache_alarms->refused[i] = (struct refused_cell){.older = cache_alarms->refused[i].newer};
    cache_alarms->newer = 0;
}

static uint64_t add_new_entries(struct cache_alarms *cache_alarms, struct peer *peer,
                                unsigned count, msdp_time now)
{
    const struct alarm_settings *settings = &cache_alarms->alarms->settings[ALARM_SA_STORM];
    uint64_t sum = window_add(&peer->new_entries, SECONDS(settings->for_seconds), count, now);
    if (2 * sum >= settings->threshold)
        peer->last_busy = now;
    return sum;
}

void cache_alarms_count_new(struct cache_alarms *cache_alarms, struct peer *peer, unsigned count,
                            msdp_time now)
{
    if (count == 0)
        return;
    struct alarms *alarms = cache_alarms->alarms;
    const struct alarm_settings *settings = &alarms->settings[ALARM_SA_STORM];
    /* A storm that is under way is still counted, or a reload would seem to end it. */
    bool storming = alarms_find(alarms, ALARM_SA_STORM, peer->config->name) != NULL;
    msdp_time flood_start = time_max(peer->last_change, cache_alarms->refilled);
    if (!storming && now - flood_start < SECONDS(STORM_GRACE_SECONDS))
        return;
    if (add_new_entries(cache_alarms, peer, count, now) >= settings->threshold && !storming)
        peer_alarm_raise(alarms, ALARM_SA_STORM, peer, "show sa-cache peer",
                         "to see its sources, and consider an sa-filter or an sa-limit for it", now,
                         "sent %u or more new SA entries within %u s.", settings->threshold,
                         settings->for_seconds);
}

void cache_alarms_expect_refill(struct cache_alarms *cache_alarms, msdp_time now)
{
    cache_alarms->refilled = now;
}

void cache_alarms_reconfigure(struct cache_alarms *cache_alarms, msdp_time now)
{
    alarms_clear_unless(cache_alarms->alarms, ALARM_SA_STORM, peer_alarm_applies,
                        cache_alarms->host_names, now);
}

static void review_storm(struct cache_alarms *cache_alarms, struct peer *peer, msdp_time now)
{
    struct alarms *alarms = cache_alarms->alarms;
    if (!alarms_find(alarms, ALARM_SA_STORM, peer->config->name))
        return;
    add_new_entries(cache_alarms, peer, 0, now);
    msdp_time span = SECONDS(alarms->settings[ALARM_SA_STORM].for_seconds);
    if (now - peer->last_busy > time_min(span, STORM_CLEARS_AFTER))
        alarms_clear(alarms, ALARM_SA_STORM, peer->config->name, now);
}

static bool has_lost(uint64_t from, uint64_t to, uint64_t half_percents)
{
    return to < from && 200 * (from - to) >= half_percents * from;
}

static void review_drop(struct cache_alarms *cache_alarms, msdp_time now)
{
    struct alarms *alarms = cache_alarms->alarms;
    const struct alarm_settings *settings = &alarms->settings[ALARM_CACHE_DROP];
    const struct alarm *drop = alarms_find(alarms, ALARM_CACHE_DROP, "");
    uint64_t learned = cache_alarms->limits->learned;
    if (drop) {
        if (has_lost(cache_alarms->dropped_from, learned, settings->threshold) &&
            now - drop->began < DROP_CLEARS_AFTER)
            return;
        alarms_clear(alarms, ALARM_CACHE_DROP, "", now);
        cache_alarms->learned = (struct window){0};
    }
    /* The level is noted only once a second, so the span must reach one note further back. */
    uint64_t peak =
        window_peak(&cache_alarms->learned, SECONDS(settings->for_seconds + 1), learned, now);
    if (peak < FEWEST_TO_DROP_FROM || !has_lost(peak, learned, 2 * (uint64_t)settings->threshold))
        return;
    cache_alarms->dropped_from = peak;
    char summary[ALARM_TEXT_SIZE];
    snprintf(summary, sizeof summary,
             "The SA cache fell from %" PRIu64 " to %" PRIu64 " learned entries within %u s.", peak,
             learned, settings->for_seconds);
    alarms_raise(alarms,
                 &(struct alarm_condition){
                     .type = ALARM_CACHE_DROP,
                     .subject = "",
                     .summary = summary,
                     .advice = "Run 'msdpctl show summary' to see which peer has lost its entries, "
                               "and 'msdpctl show rejected' to see whether they are refused."},
                 now);
}

void cache_alarms_review(struct cache_alarms *cache_alarms, msdp_time now)
{
    age_filter(cache_alarms, now);
    VEC_EACH (peer, &cache_alarms->limits->peers->sorted)
        review_storm(cache_alarms, *peer, now);
    if (cache_alarms->alarms->settings[ALARM_CACHE_DROP].enabled)
        review_drop(cache_alarms, now);
    else
        alarms_clear(cache_alarms->alarms, ALARM_CACHE_DROP, "", now);
}
