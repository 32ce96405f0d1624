/*
 * The SA entries that were refused, so that an operator can ask why a source is missing.
 *
 * Each peer has a table of its own with at most `received_limit` refusals, so a storm from one peer
 * erases nothing of another. In a full table, a newcomer displaces the oldest of a few refusals. A
 * refusal has no other end, but it stands for the peer's copy only during the SA hold time.
 */
#ifndef CORE_SA_REJECTED_H
#define CORE_SA_REJECTED_H

#include "core/cache/copies.h"
#include "core/cache/packed_table.h"
#include "core/peer/table.h"

struct refused_entry {
    /* The peer's announcements. A reload can refuse an entry after the last of them. */
    struct sa_copy copy;
    bool stands; /* it is within the hold time, and is not known to have been accepted since */
    /* The refusals for this reason. */
    uint32_t count; /* 0 if the counters have been cleared since */
    msdp_time first;
    msdp_time last;
    const char *list; /* empty if no list decided; good until the next refusal */
    bool has_sequence;
    uint32_t sequence;
};

struct list_name {
    char text[NAME_SIZE];
};

struct peer_refusals {
    struct packed_table table;
    struct packed_position next_displaced; /* it may be past the end of a leaf, or of the table */
    VEC(struct list_name) lists;           /* a refusal outlasts the configuration that made it */
    msdp_time latest;
    bool overflowed;          /* since the counters were cleared */
    msdp_time forgotten_last; /* the latest announcement of any copy that found no room */
};

/* Reads one peer's refusals in order. It is good only while they do not change. */
struct refusal_cursor {
    const struct peer *peer;
    const struct packed_table *table;
    struct packed_position at;
    struct packed_position mark; /* for the reader to come back to */
    bool done;
    struct sa_key key; /* of the refusal that it is at */
};

struct rejected {
    const struct speaker_config *config;
    struct peer_refusals *by_peer;
    size_t ids;
    /* Room for one reader to go through several tables side by side, while nothing changes. */
    VEC(struct refusal_cursor) cursors;
};

/* Makes room for so many peer ids. False if memory ran out. */
bool rejected_prepare(struct rejected *rejected, size_t ids);
void rejected_free(struct rejected *rejected);

/*
 * `copy` has the peer, the reason and the times of the announcements that are refused. `decision`
 * is NULL unless a filter refuses them.
 */
void rejected_note(struct rejected *rejected, const struct sa_key *key, const struct sa_copy *copy,
                   const struct filter_decision *decision, msdp_time now);
/* A copy of this peer's, last announced then, could not be kept. */
void rejected_note_forgotten(struct rejected *rejected, peer_id id, msdp_time last);
/* The entry's refusal, if there is one, no longer stands. */
void rejected_outdate(struct rejected *rejected, peer_id id, const struct sa_key *key);
/* An accepted copy ends. If it has been refused since, that refusal keeps its first time. */
void rejected_inherit(struct rejected *rejected, const struct sa_key *key,
                      const struct sa_copy *accepted);

/* The times tell which came later, except within one millisecond. */
static inline void rejected_note_acceptance(struct rejected *rejected, peer_id id,
                                            const struct sa_key *key, msdp_time now)
{
    if (rejected->by_peer[id].latest == now)
        rejected_outdate(rejected, id, key);
}

/* False if the peer has no refusal of this entry. */
bool rejected_find(const struct rejected *rejected, peer_id id, const struct sa_key *key,
                   struct refused_entry *refusal, msdp_time now);

/* Whether the peer may have announced, within the hold time, what is not known here. */
bool rejected_has_forgotten(const struct rejected *rejected, peer_id id, msdp_time now);

/* At the first refusal that is not below `from`. */
struct refusal_cursor refusal_cursor_from(const struct rejected *rejected, const struct peer *peer,
                                          struct sa_key from);
struct refused_entry refusal_load(const struct rejected *rejected,
                                  const struct refusal_cursor *cursor, msdp_time now);
/* The same, but only as much as tells whether it stands. It then fills *copy, if given. */
bool refusal_stands(const struct rejected *rejected, const struct refusal_cursor *cursor,
                    struct sa_copy *copy, msdp_time now);

/* Adds such a cursor to `cursors`, unless it is done. */
void rejected_add_cursor(struct rejected *rejected, const struct peer *peer, struct sa_key from);
/* The lowest key among the cursors, or NULL if all are at their end. */
const struct sa_key *rejected_lowest(const struct rejected *rejected);

static inline void refusal_cursor_settle(struct refusal_cursor *cursor)
{
    cursor->done = !packed_settle(cursor->table, &cursor->at);
    if (!cursor->done)
        cursor->key = packed_key(cursor->table, cursor->at);
}

static inline void refusal_cursor_advance(struct refusal_cursor *cursor)
{
    cursor->at.slot++;
    refusal_cursor_settle(cursor);
}

/* Whether it is at a refusal with this key's group and source. */
static inline bool refusal_cursor_is_at_pair(const struct refusal_cursor *cursor,
                                             const struct sa_key *key)
{
    return !cursor->done && sa_key_high(&cursor->key) == sa_key_high(key);
}

/* Applies a lower `received_limit`. */
void rejected_trim(struct rejected *rejected, peer_id id);
/* Zeroes the counts, and forgets the refusals that no longer stand. */
void rejected_clear_counts(struct rejected *rejected, peer_id id, msdp_time now);
void rejected_remove_peer(struct rejected *rejected, peer_id id);

#endif
