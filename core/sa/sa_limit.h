/*
 * Counts the cache's entries for each peer, for each source with a group limit and in all, and
 * holds them to their limits. Every entry is added here when it enters the cache, and removed when
 * it leaves.
 *
 * An ordinary peer's sa-limit counts the entries that are its own. That of a member of a monitor
 * group counts all its copies, since members announce the same entries.
 */
#ifndef CORE_SA_SA_LIMIT_H
#define CORE_SA_SA_LIMIT_H

#include "core/base/tally.h"
#include "core/cache/tree.h"
#include "core/event/telemetry.h"
#include "core/peer/table.h"

struct last_refusal {
    msdp_time time; /* or TIME_UNSET */
    uint32_t limit; /* as it was then */
    ipv4 source;
};

/* Of one group-limit line. */
struct group_usage {
    struct prefix sources;
    struct last_refusal refusal;
    /* No source of the line has more entries than `fullest_count`. This one has had that many. */
    ipv4 fullest_source;
    bool fullest_is_local;
    uint32_t fullest_count;
};

struct peer_usage {
    uint32_t count;
    uint32_t other_copies; /* of entries that are another peer's */
    struct last_refusal refusal;
    /* The sa-rate-limit. What was spent drains at the configured rate. */
    uint64_t rate_spent; /* in thousandths of an entry */
    msdp_time rate_time;
    struct last_refusal rate_refusal;
    struct throttle log;
    /* Each limit raises at most one event a minute. */
    struct throttle group_limit_event;
    struct throttle sa_limit_event;
    struct throttle global_limit_event;
    struct throttle rate_limit_event;
};

struct sa_limits {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct sa_tree *cache;
    struct telemetry *telemetry;

    size_t learned;
    /* The entries of each source that has a group limit. Learned ones are counted in the first and
     * ours in the second, so that no peer can crowd out a local source. */
    struct tally sources[2];
    struct group_usage by_line[CONFIG_MAX_GROUP_LIMITS];
    msdp_time next_search; /* for the fullest sources */
    struct last_refusal global_refusal;
    struct throttle global_log;
    struct throttle source_log;
    struct peer_usage *by_peer; /* NO_PEER has the events of local sources */
    size_t ids;
};

void sa_limit_init(struct sa_limits *limits, struct peer_table *peers, struct sa_tree *cache,
                   struct telemetry *telemetry);

/*
 * Says whether a new entry fits, or else in *reason which limit prevents it. `peer` is NULL for
 * a local source. If it fits, the next sa_limit_add() cannot fail.
 */
bool sa_limit_allows(struct sa_limits *limits, const struct peer *peer, ipv4 source,
                     enum verdict *reason);

/* What counts toward the peer's sa-limit. */
static inline uint32_t sa_limit_count(const struct sa_limits *limits, const struct peer *peer)
{
    const struct peer_usage *usage = &limits->by_peer[peer->id];
    return usage->count + (peer_is_monitored(peer) ? usage->other_copies : 0);
}

/* For a peer with an sa-rate-limit: whether that allows a new entry now. */
bool sa_rate_allows(struct sa_limits *limits, const struct peer *peer, msdp_time now);
/* For the same, once the entry has been added. */
void sa_rate_spend(struct sa_limits *limits, const struct peer *peer);

bool sa_limit_same_group_limits(const struct speaker_config *a, const struct speaker_config *b);
/* Takes the memory for this configuration, and to count the cache again. False if it ran out. */
bool sa_limit_prepare(struct sa_limits *limits, const struct speaker_config *config,
                      size_t local_sources);

/* Keeps what is known of each group-limit line that the new configuration still has. */
void sa_limit_reconfigure(struct sa_limits *limits);

/* Warns when this brings a count to 90% of its limit. */
void sa_limit_add(struct sa_limits *limits, struct peer *peer, ipv4 source, msdp_time now);
/* Does nothing unless the reason is a limit. */
void sa_limit_note_refusal(struct sa_limits *limits, struct peer *peer, const struct sa_key *key,
                           enum verdict reason, msdp_time now);
/* The same without an event, for an entry that a lower limit removes. */
void sa_limit_note_eviction(struct sa_limits *limits, const struct peer *peer, ipv4 source,
                            enum verdict reason, msdp_time now);
void sa_limit_remove(struct sa_limits *limits, const struct sa_entry *entry);

/*
 * Finds each line's fullest source again if that has lost entries. This reads the count of every
 * source, so with many sources it is done at most once in some seconds.
 */
void sa_limit_find_fullest(struct sa_limits *limits, msdp_time now);

/* Whether the peer has room for an entry that is another peer's now. */
bool sa_limit_may_take(const struct sa_limits *limits, const struct peer *peer, bool has_copy);
/* A learned entry passes from one peer to another. */
void sa_limit_transfer(struct sa_limits *limits, peer_id from, struct peer *to, msdp_time now);

/* Zeroes the counts of entries, so that the cache can be counted again under new limits. */
void sa_limit_reset(struct sa_limits *limits);
void sa_limit_remove_peer(struct sa_limits *limits, peer_id id);
void sa_limit_free(struct sa_limits *limits);

#endif
