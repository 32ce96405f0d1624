/*
 * Counts, for each watch, the (source, group) pairs that match it and are not overdue.
 *
 * A watch does not store its pairs. It stores how many were last refreshed in each second, and the
 * cache says which second a pair leaves when it is refreshed again. A pair's time is the latest
 * among its entries whose RP the watch allows, and a pair that we announce ourselves is never
 * overdue. An entry that leaves the cache while a watch still counts it moves to a second tree.
 *
 * So every change to the cache must be told to this module, and the counts can always be worked
 * out afresh from the two trees.
 */
#ifndef CORE_EVENT_WATCH_COUNTS_H
#define CORE_EVENT_WATCH_COUNTS_H

#include "core/cache/tree.h"
#include "core/config/model.h"
#include "core/event/second_counts.h"

enum {
    WATCH_MAX_REMOVED_ENTRIES = 1000000,
    WATCH_MAX_RPS_OF_A_PAIR = 64, /* with more, a pair may be counted wrongly */
};

struct watch_reading {
    uint32_t pairs;
    msdp_time last_seen; /* or TIME_UNSET */
    bool has_unexpected; /* for a watch with `only` */
    struct sa_key unexpected;
};

/* The counts of one configuration, in the order of its watches. The zero value is empty. */
struct watch_table {
    const struct watch_config *configs;
    size_t count;
    struct watch_count *counts;
    /* A hash table, by the group and source prefixes. A look-up tries each pair of lengths. */
    uint16_t *buckets; /* in the allocation of `counts` */
    unsigned hash_shift;
    VEC(uint64_t) masks;
    uint32_t longest_overdue;
};

struct watch_counts {
    const struct sa_tree *cache;
    struct watch_table table;
    struct sa_tree removed; /* of its entries, only the key and the refresh time are used */
    struct sa_key sweep_cursor;
    msdp_time sweep_due;
    uint64_t dropped; /* refreshes that were forgotten early, for lack of room */
};

void watch_counts_init(struct watch_counts *counts, const struct sa_tree *cache);
void watch_counts_free(struct watch_counts *counts);

/*
 * Fills an empty table, and counts the new and changed watches in one walk of the cache. False if
 * memory ran out. Commit swaps it with the present table. Either way, watch_table_free() follows.
 */
bool watch_counts_prepare(const struct watch_counts *counts, struct watch_table *table,
                          const struct speaker_config *config, msdp_time now);
void watch_counts_commit(struct watch_counts *counts, struct watch_table *table);
void watch_table_free(struct watch_table *table);

/* The position of the first watch whose name is not below this one. */
size_t watch_table_position(const struct watch_table *table, const char *name);
const struct watch_config *watch_table_find(const struct watch_table *table, const char *name);
/* Whether two watches count the same pairs. */
bool watch_counts_alike(const struct watch_config *a, const struct watch_config *b);

/* Starts to load what these keys' watches need, so that the waits for memory overlap. */
void watch_counts_prefetch(const struct watch_counts *counts, const struct sa_key *keys,
                           size_t count);
/* For an entry that has just been added, and has its peer and its time of refresh. */
void watch_counts_add(struct watch_counts *counts, const struct sa_entry *entry, msdp_time now);
/* For an entry that is about to be refreshed. */
void watch_counts_refresh(struct watch_counts *counts, const struct sa_entry *entry, msdp_time now);
/* For an entry that is about to be removed. A sweep of the cache may call it. */
void watch_counts_remove(struct watch_counts *counts, const struct sa_entry *entry, msdp_time now);

/* A refresh counts for the watch's `overdue`, and on until the next full second. */
struct watch_reading watch_counts_read(const struct watch_counts *counts, size_t index,
                                       msdp_time now);
/* Frees what that watch no longer counts. */
void watch_counts_prune(struct watch_counts *counts, size_t index, msdp_time now);

msdp_time watch_counts_deadline(const struct watch_counts *counts);
void watch_counts_tick(struct watch_counts *counts, msdp_time now);

#endif
