/*
 * The SA entries that were refused, so that an operator can ask why a source is missing.
 *
 * Each peer has a tree of its own with at most `received_limit` refusals, so a storm from one peer
 * erases nothing of another. In a full tree, a newcomer displaces the oldest of a few refusals. A
 * refusal has no other end, but it stands for the peer's copy only during the SA hold time.
 */
#ifndef CORE_SA_REJECTED_H
#define CORE_SA_REJECTED_H

#include "core/cache/copies.h"
#include "core/cache/tree.h"
#include "core/peer/table.h"

/* It lies in the place of an entry of the tree. Use refusal_load() to read its times. */
struct __attribute__((packed, may_alias, aligned(4))) stored_refusal {
    struct sa_key key;
    uint32_t count;
    uint32_t sequence;
    uint64_t first : 40;
    uint64_t last : 40;
    uint64_t first_seen : 36;  /* in hundredths of a second */
    uint64_t seen_before : 27; /* milliseconds from the last announcement to `last` */
    uint64_t reason : 6;
    uint64_t list : 8; /* 1 + a place in the peer's `lists`, or 0 */
    uint64_t has_sequence : 1;
    uint64_t outdated : 1;
};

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
    struct sa_tree tree;
    struct sa_key next_displaced;
    VEC(struct list_name) lists; /* a refusal outlasts the configuration that made it */
    msdp_time latest;
    bool overflowed;          /* since the counters were cleared */
    msdp_time forgotten_last; /* the latest announcement of any copy that found no room */
};

struct refusal_cursor {
    const struct peer *peer;
    const struct stored_refusal *head; /* NULL at the end */
    struct sa_iterator iterator;
};

struct rejected {
    const struct speaker_config *config;
    struct peer_refusals by_peer[MAX_PEER_ID + 1];
    /* Room for one reader to go through several trees side by side, while nothing changes. */
    struct refusal_cursor cursors[MAX_PEER_ID];
    size_t cursor_count;
};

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

const struct stored_refusal *rejected_find(const struct rejected *rejected, peer_id id,
                                           const struct sa_key *key);
struct refused_entry refusal_load(const struct rejected *rejected, peer_id id,
                                  const struct stored_refusal *stored, msdp_time now);

/* Whether the peer may have announced, within the hold time, what is not known here. */
bool rejected_has_forgotten(const struct rejected *rejected, peer_id id, msdp_time now);

/* Adds a cursor at the first refusal that is not below `from`, if the peer has one. */
void rejected_add_cursor(struct rejected *rejected, const struct peer *peer, struct sa_key from);
/* The lowest key among the cursors, or NULL if all are at their end. */
const struct sa_key *rejected_lowest(const struct rejected *rejected);

static inline void refusal_cursor_advance(struct refusal_cursor *cursor)
{
    cursor->head = (const struct stored_refusal *)sa_iterator_next(&cursor->iterator);
}

/* Applies a lower `received_limit`. */
void rejected_trim(struct rejected *rejected, peer_id id);
/* Zeroes the counts, and forgets the refusals that no longer stand. */
void rejected_clear_counts(struct rejected *rejected, peer_id id, msdp_time now);
void rejected_remove_peer(struct rejected *rejected, peer_id id);

#endif
