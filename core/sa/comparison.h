/*
 * Finds, in bounded steps, the (source, group) pairs that only some of a set of peers announce.
 *
 * Nothing is kept up to date for this. A step reads the cache and the peers' refusals side by side,
 * and takes a copy with any RP for an announcement. A speaker has one comparison, which is good
 * only while nothing changes, so each step chooses its peers afresh and goes on from a key.
 *
 * Most pairs do not differ. So a pair's announcers are counted first, and its times are read only
 * if it is wanted.
 */
#ifndef CORE_SA_COMPARISON_H
#define CORE_SA_COMPARISON_H

#include "core/cache/key_filter.h"
#include "core/sa/received.h"

enum {
    COMPARISON_LOOK_UP_WORK = 8 /* where reading one copy is 1 */
};

/* What one peer has of the present pair. */
struct compared_peer {
    uint64_t step;       /* the last in which it was chosen */
    uint64_t pair;       /* the number of the last that it announced */
    uint64_t timed_pair; /* that of the one which `last_seen` is about */
    msdp_time last_seen;
};

/* A place in the cache, from which to read the entries of one pair. */
struct pair_entries {
    const struct sa_entry *head; /* NULL at the end of the cache */
    struct sa_iterator rest;
};

/* NULL after the last entry with this key's group and source. */
static inline const struct sa_entry *pair_entries_next(struct pair_entries *entries,
                                                       const struct sa_key *key)
{
    const struct sa_entry *entry = entries->head;
    if (!entry || sa_key_high(&entry->key) != sa_key_high(key))
        return NULL;
    entries->head = sa_iterator_next(&entries->rest);
    return entry;
}

struct comparison {
    const struct sa_tree *cache;
    struct received *received;

    uint64_t step;
    size_t peer_count;
    const struct sa_filter *filter;
    size_t work; /* in this step */
    msdp_time now;
    struct pair_entries unread;
    struct sa_key next; /* where the next step goes on */
    bool done;

    /* The present pair. */
    uint64_t pair;
    struct sa_key key; /* its RP is 0 */
    struct pair_entries entries;
    size_t announcers;
    bool selected; /* by the filter */
    msdp_time first_seen;
    msdp_time last_seen;
    struct compared_peer *by_id;
    size_t ids;
};

void comparison_init(struct comparison *comparison, const struct sa_tree *cache,
                     struct received *received);
/* Makes room for so many peer ids. False if memory ran out. */
bool comparison_prepare(struct comparison *comparison, size_t ids);
void comparison_free(struct comparison *comparison);

/* Starts a step at the pair of `from`, or after it if its RP is not 0. `filter` must outlast it. */
void comparison_start(struct comparison *comparison, const struct sa_filter *filter,
                      struct sa_key from, msdp_time now);
/* NULL stands for a peer that announces nothing. */
void comparison_choose(struct comparison *comparison, const struct peer *peer);

/*
 * Moves to the next pair that differs, or with `all` to the next that any chosen peer announces.
 * False when the step's work is used up, or at the end.
 */
bool comparison_next(struct comparison *comparison, bool all);

/* Whether the peer is chosen for this step. */
static inline bool comparison_includes(const struct comparison *comparison, size_t id)
{
    return comparison->by_id[id].step == comparison->step;
}

static inline bool comparison_has(const struct comparison *comparison, const struct peer *peer)
{
    return comparison->by_id[peer->id].pair == comparison->pair;
}

/* For a peer that lacks the present pair: when it had it, unless that was before the others did. */
struct lapse comparison_lapse(struct comparison *comparison, const struct peer *peer);

#endif
