/*
 * Writes `lifetimes`, `buckets` and `refreshes`, and keeps the rows that have not ended in a tree,
 * by the cache's key, so that it reads nothing back.
 *
 * Events begin and end lifetimes. A comparison with the cache finds what no event tells: refreshes,
 * a change of peer, and whatever lost events would have said. After a failure the tree is ahead of
 * the store, and must be freed and loaded again.
 */
#ifndef AGENT_DAEMON_STORE_LIFETIMES_H
#define AGENT_DAEMON_STORE_LIFETIMES_H

#include "agent/daemon/loop.h"
#include "agent/daemon/store/run.h"
#include "core/cache/tree.h"
#include "core/speaker/saving.h"

/* A row that had not ended when the store was opened. */
struct loaded_lifetime {
    struct saved_entry entry; /* `refreshed` is TIME_UNSET unless the run is of this boot */
    int64_t id;
    int64_t began;
    struct prediction prediction;
    bool has_refresh;
    bool continued; /* its entry was restored, or an event says why not */
};

typedef VEC(struct loaded_lifetime) loaded_lifetimes;

/* The end of a lifetime that is yet to be written. */
struct ending {
    int64_t id;
    int64_t batch; /* of neighboring rows, whose pages fit into one commit */
    int64_t began;
    int64_t ended;
    int64_t sequence;
    struct event_log_position event; /* zero if it has none */
    const char *reason;
    bool has_refresh;
};

/* The dates that a bucket must be widened to. */
struct bucket {
    int64_t id;
    int64_t first_began;
    int64_t last_began;
    int64_t first_ended;
    int64_t last_ended;
};

struct lifetimes {
    struct run *run;
    struct callback wrote; /* after each row; it may commit */
    size_t most_open;
    size_t rows_per_commit;

    struct sa_tree open; /* of struct open_lifetime */
    size_t absent;       /* so many of them are marked as not in the cache */
    VEC(struct ending) endings;
    VEC(struct bucket) buckets;
    struct gap left_out; /* for lack of room, since the last commit */
};

/* One comparison of the whole cache with the open lifetimes. */
struct cache_scan {
    msdp_time verified; /* all events before this time have been applied */
    bool after_loss;    /* of events */
    bool last;          /* of this run */
    bool reviews_peers; /* as one does every few minutes */
    struct sa_key next;
};

void lifetimes_free(struct lifetimes *lifetimes);

/* `progress` is called now and then. */
void lifetimes_load(struct run *run, loaded_lifetimes *loaded, struct callback progress);
/* The keys of the rows from `first` on, for sa_tree_prefetch(). Returns how many. */
size_t loaded_keys(const loaded_lifetimes *loaded, size_t first,
                   struct sa_key keys[SA_TREE_MAX_HINTS]);
/* Those that are not continued count as absent if `of_last_run`, until they are adopted. */
void lifetimes_resume(struct lifetimes *lifetimes, const loaded_lifetimes *loaded,
                      bool of_last_run);
/* Keeps the lifetimes of these entries, if they came from the last run. */
void lifetimes_adopt(struct lifetimes *lifetimes, const struct saved_entry *entries, size_t count);

/* Makes the first SA_TREE_MAX_HINTS of these events faster to apply. */
void lifetimes_prefetch(const struct lifetimes *lifetimes, const struct event_record *events,
                        size_t count);
/* `after` is the position just after the event. */
void lifetimes_apply(struct lifetimes *lifetimes, const struct event_record *event,
                     struct event_log_position after);
/* For each page of the cache in turn. The final one may be empty. */
void lifetimes_compare(struct lifetimes *lifetimes, struct cache_scan *scan,
                       const struct saved_entry *entries, size_t count, bool final);
/* Ends all that are absent. */
void lifetimes_end_absent(struct lifetimes *lifetimes, int64_t date, const char *reason);

/* Endings wait, so that many can be written in an order that touches few pages. */
static inline bool lifetimes_have_endings(const struct lifetimes *lifetimes)
{
    return lifetimes->endings.count > 0;
}

void lifetimes_write_endings(struct lifetimes *lifetimes);
/* Must come before each commit. */
void lifetimes_write_buckets(struct lifetimes *lifetimes);

#endif
