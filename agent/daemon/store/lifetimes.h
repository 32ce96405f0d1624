/*
 * Writes a VRF's `lifetimes`, `buckets` and `refreshes`, and keeps the rows that have not ended in
 * a tree, by the cache's key, so that it reads nothing back.
 *
 * Events begin and end lifetimes, and so does cache_scan.h. After a failure the tree is ahead of
 * the store, and must be freed and loaded again.
 */
#ifndef AGENT_DAEMON_STORE_LIFETIMES_H
#define AGENT_DAEMON_STORE_LIFETIMES_H

#include "agent/daemon/loop.h"
#include "agent/daemon/store/open_lifetime.h"
#include "agent/daemon/store/run.h"
#include "core/cache/tree.h"
#include "core/speaker/saving.h"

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

void lifetimes_free(struct lifetimes *lifetimes);

/* Makes the first SA_TREE_MAX_HINTS of these events faster to apply. */
void lifetimes_prefetch(const struct lifetimes *lifetimes, const struct event_record *events,
                        size_t count);
/* `after` is the position just after the event. */
void lifetimes_apply(struct lifetimes *lifetimes, const struct event_record *event,
                     struct event_log_position after);
/* Ends all that are absent. */
void lifetimes_end_absent(struct lifetimes *lifetimes, int64_t date, const char *reason);

/* Its place in the tree, or NULL if there is no room. A row that was there has been ended. */
struct open_lifetime *lifetimes_make_place(struct lifetimes *lifetimes, const struct sa_key *key,
                                           msdp_time now);
/* Notes that entries of this time have found no room. `count` is 0 if they were counted before. */
void lifetimes_leave_out(struct lifetimes *lifetimes, msdp_time from, msdp_time to, int64_t count);
/* Starts a row for an entry. `event` is zero, and `first_seen` 0, where they do not apply. */
void lifetimes_begin(struct lifetimes *lifetimes, struct open_lifetime *open,
                     const struct saved_entry *entry, struct event_log_position event,
                     int64_t first_seen);
/* Ends its row at once. The caller must use its place in the tree again. */
void lifetimes_end(struct lifetimes *lifetimes, struct open_lifetime *open, int64_t date,
                   const char *reason);
void lifetimes_write_refresh(struct lifetimes *lifetimes, struct open_lifetime *open,
                             struct prediction prediction);
/* Makes the bucket with this id cover these dates. */
void lifetimes_widen_bucket(struct lifetimes *lifetimes, int64_t id, int64_t began, int64_t ended);

static inline void lifetimes_set_absent(struct lifetimes *lifetimes, struct open_lifetime *open,
                                        bool absent)
{
    lifetimes->absent += (size_t)absent - open->absent;
    open->absent = absent;
}

static inline void lifetimes_note_row(const struct lifetimes *lifetimes)
{
    lifetimes->wrote.function(lifetimes->wrote.argument);
}

/* Endings wait, so that many can be written in an order that touches few pages. */
static inline bool lifetimes_have_endings(const struct lifetimes *lifetimes)
{
    return lifetimes->endings.count > 0;
}

void lifetimes_write_endings(struct lifetimes *lifetimes);
/* Must come before each commit. */
void lifetimes_write_buckets(struct lifetimes *lifetimes);

#endif
