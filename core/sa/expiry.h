/*
 * Ends each peer's copy of an entry when its hold time ends (RFC 3618 §5.3), or on request. The
 * entry leaves the cache with its last copy.
 *
 * Entries have no timers. A sweep removes the stale ones in bounded steps and notes when the next
 * will be stale, and no sweep runs before then.
 */
#ifndef CORE_SA_EXPIRY_H
#define CORE_SA_EXPIRY_H

#include "core/cache/tree.h"
#include "core/event/telemetry.h"
#include "core/event/watch_counts.h"
#include "core/peer/table.h"
#include "core/sa/flood.h"
#include "core/sa/received.h"

struct expiry {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct sa_tree *cache;
    struct sa_limits *limits;
    struct received *received;
    struct flood *flood;
    struct watch_counts *watch_counts;
    struct telemetry *telemetry;

    msdp_time due; /* of the next sweep, or in the past while one is under way */
    bool sweeping;
    struct sa_key cursor;
    msdp_time earliest; /* among the entries that this sweep has kept or cannot see */
};

void expiry_init(struct expiry *expiry, struct peer_table *peers, struct sa_tree *cache,
                 struct sa_limits *limits, struct received *received, struct flood *flood,
                 struct watch_counts *watch_counts, struct telemetry *telemetry);

/* Ends, in one go, every copy that `keep` turns down. */
void expiry_purge(struct expiry *expiry, copy_keep_function *keep, void *context,
                  const char *reason, msdp_time now);

static inline msdp_time expiry_time(const struct expiry *expiry, const struct sa_entry *entry,
                                    msdp_time now)
{
    return sa_entry_refreshed(entry, now) + SECONDS(expiry->config->sa_hold_seconds.value);
}

/* Makes sure that a sweep starts no later than `at`. */
static inline void expiry_schedule(struct expiry *expiry, msdp_time at)
{
    expiry->due = time_min(expiry->due, at);
    expiry->earliest = time_min(expiry->earliest, at);
}

void expiry_tick(struct expiry *expiry, msdp_time now);

#endif
