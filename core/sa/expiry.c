#include "core/sa/expiry.h"

enum {
    SWEEP_BUDGET = 32768,
    ENTRIES_PER_MS_OF_REST = 100,
};

struct sweep {
    struct expiry *expiry;
    msdp_time now;
    copy_keep_function *keep;
    void *context;
    const char *reason;
};

void expiry_init(struct expiry *expiry, struct peer_table *peers, struct sa_tree *cache,
                 struct sa_limits *limits, struct received *received, struct flood *flood,
                 struct watch_counts *watch_counts, struct telemetry *telemetry)
{
    expiry->peers = peers;
    expiry->cache = cache;
    expiry->limits = limits;
    expiry->received = received;
    expiry->flood = flood;
    expiry->watch_counts = watch_counts;
    expiry->telemetry = telemetry;
    expiry->due = TIME_NEVER;
}

static inline bool is_fresh(const struct sweep *sweep, msdp_time refreshed)
{
    struct expiry *expiry = sweep->expiry;
    msdp_time expires = refreshed + SECONDS(expiry->config->sa_hold_seconds.value);
    if (expires > sweep->now)
        expiry->earliest = time_min(expiry->earliest, expires);
    return expires > sweep->now;
}

static bool keep_fresh_copy(const struct sa_entry *entry, const struct sa_copy *copy, void *sweep)
{
    (void)entry;
    return is_fresh(sweep, copy->last);
}

static bool keep_if_fresh(struct sa_entry *entry, void *context)
{
    const struct sweep *sweep = context;
    struct expiry *expiry = sweep->expiry;
    if (entry->peer == NO_PEER ||
        (!(entry->flags & SA_HAS_COPIES) &&
         is_fresh(sweep, sa_entry_refreshed(entry, sweep->now))) ||
        received_sift(expiry->received, entry, keep_fresh_copy, context, sweep->now))
        return true;
    sa_limit_remove(expiry->limits, entry);
    watch_counts_remove(expiry->watch_counts, entry, sweep->now);
    expiry->telemetry->counters[SPEAKER_SAS_EXPIRED]++;
    event_log_add_sa(&expiry->telemetry->events, EVENT_SA_EXPIRED, &entry->key,
                     peer_address_by_id(expiry->peers, entry->peer), NULL, sweep->now);
    return false;
}

void expiry_tick(struct expiry *expiry, msdp_time now)
{
    if (now < expiry->due)
        return;
    if (!expiry->sweeping) {
        expiry->due = now;
        expiry->sweeping = true;
        expiry->cursor = SA_KEY_FIRST;
        expiry->earliest = TIME_NEVER;
    }
    struct sweep sweep = {.expiry = expiry, .now = now};
    size_t copies_each = copies_per_entry(&expiry->received->copies, expiry->cache->count);
    if (!sa_tree_sweep(expiry->cache, &expiry->cursor, SWEEP_BUDGET / (1 + copies_each) + 1,
                       keep_if_fresh, &sweep))
        return;
    /* A large cache in churn would be swept without pause. Resting makes expiry up to 1 s late. */
    msdp_time rest = time_min((msdp_time)expiry->cache->count / ENTRIES_PER_MS_OF_REST, SECONDS(1));
    expiry->sweeping = false;
    expiry->due = time_max(expiry->earliest, now + rest);
}

static bool keep_unless_purged(struct sa_entry *entry, void *context)
{
    const struct sweep *sweep = context;
    if (entry->peer == NO_PEER ||
        received_sift(sweep->expiry->received, entry, sweep->keep, sweep->context, sweep->now))
        return true;
    sa_limit_remove(sweep->expiry->limits, entry);
    watch_counts_remove(sweep->expiry->watch_counts, entry, sweep->now);
    event_log_add_sa(&sweep->expiry->telemetry->events, EVENT_SA_REMOVED, &entry->key,
                     peer_address_by_id(sweep->expiry->peers, entry->peer), sweep->reason,
                     sweep->now);
    return false;
}

void expiry_purge(struct expiry *expiry, copy_keep_function *keep, void *context,
                  const char *reason, msdp_time now)
{
    struct sweep sweep = {expiry, now, keep, context, reason};
    struct sa_key cursor = SA_KEY_FIRST;
    sa_tree_sweep(expiry->cache, &cursor, SIZE_MAX, keep_unless_purged, &sweep);
    flood_forget_unread(expiry->flood);
}
