/*
 * The alarms about sudden changes of the SA cache: sa-storm and cache-drop. Neither reads the
 * cache.
 *
 * A peer offers a refused entry again every minute, and it must count as new only once. So the
 * entries that a limit refuses are remembered in a Bloom filter, for between one and two SA hold
 * times after they were last offered. It grows with them from 4 KiB to 2 MiB, and is freed once it
 * is empty. With a million of them in it, a few percent of new entries are taken for old ones.
 */
#ifndef CORE_SA_CACHE_ALARMS_H
#define CORE_SA_CACHE_ALARMS_H

#include "core/peer/peer_alarms.h"
#include "core/sa/sa_limit.h"

enum {
    /* A peer sends all that it has within a minute, so that much is no storm. */
    STORM_GRACE_SECONDS = 70,
};

struct refused_cell {
    uint64_t newer;
    uint64_t older;
};

struct cache_alarms {
    struct alarms *alarms;
    struct host_names *host_names;
    struct sa_limits *limits;

    msdp_time refilled; /* the last clear or reload */

    struct window learned;
    uint64_t dropped_from; /* while cache-drop holds */

    struct refused_cell *refused; /* NULL while the filter is empty */
    size_t cells;                 /* a power of two, or 0 */
    size_t newer;                 /* so many entries are in that half of the cells */
    msdp_time aged;
};

void cache_alarms_init(struct cache_alarms *cache_alarms, struct alarms *alarms,
                       struct host_names *host_names, struct sa_limits *limits);
void cache_alarms_free(struct cache_alarms *cache_alarms);

/* Whether a limit has lately refused this entry from this peer. It is noted if `refused_now`. */
bool cache_alarms_was_refused(struct cache_alarms *cache_alarms, const struct peer *peer,
                              const struct sa_key *key, bool refused_now);

/* Whether an entry that the cache did not have counts toward a storm. */
static inline bool cache_alarms_is_new(struct cache_alarms *cache_alarms, const struct peer *peer,
                                       const struct sa_key *key, bool refused)
{
    return !(refused || cache_alarms->refused) ||
           !cache_alarms_was_refused(cache_alarms, peer, key, refused);
}

/* One message has brought so many of those. */
void cache_alarms_count_new(struct cache_alarms *cache_alarms, struct peer *peer, unsigned count,
                            msdp_time now);

/* After a clear or a reload, entries may return in bulk. */
void cache_alarms_expect_refill(struct cache_alarms *cache_alarms, msdp_time now);

/* Clears the alarms of peers that the configuration no longer has. */
void cache_alarms_reconfigure(struct cache_alarms *cache_alarms, msdp_time now);
void cache_alarms_review(struct cache_alarms *cache_alarms, msdp_time now);

#endif
