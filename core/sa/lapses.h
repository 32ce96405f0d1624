/*
 * When a peer stopped announcing a (source, group) pair that others still announce.
 *
 * A comparison needs that to say since when the peers differ, and to tell a source that has stopped
 * from one that a peer never had. Every accepted copy that ends is noted, and a sweep forgets the
 * pairs that have left the cache or that the peer announces again.
 */
#ifndef CORE_SA_LAPSES_H
#define CORE_SA_LAPSES_H

#include "core/cache/copies.h"
#include "core/cache/tree.h"

/* Both times are TIME_UNSET if none is known. */
struct lapse {
    msdp_time last_seen;
    msdp_time ended;
    bool originated; /* the peer was the RP of a copy that ended */
};

struct lapses {
    const struct sa_tree *cache;
    const struct copies *copies;

    struct sa_tree *by_peer; /* the RP of each key is 0; without slabs, the trees can move */
    size_t ids;
    size_t count;
    msdp_time due; /* of the sweep's next step, unless `count` is 0 */
    peer_id swept_peer;
    struct sa_key cursor;
};

void lapses_init(struct lapses *lapses, const struct sa_tree *cache, const struct copies *copies);
/* Makes room for so many peer ids. False if memory ran out. */
bool lapses_prepare(struct lapses *lapses, size_t ids);
void lapses_free(struct lapses *lapses);

/* False if the peer has `limit` of them already, or memory ran out. */
bool lapses_note(struct lapses *lapses, const struct sa_key *key, const struct sa_copy *copy,
                 bool originated, size_t limit, msdp_time now);
/* The key's RP does not matter. */
struct lapse lapses_find(const struct lapses *lapses, peer_id id, const struct sa_key *key);
void lapses_remove_peer(struct lapses *lapses, peer_id id);

static inline msdp_time lapses_deadline(const struct lapses *lapses)
{
    return lapses->count > 0 ? lapses->due : TIME_NEVER;
}

void lapses_tick(struct lapses *lapses, msdp_time now);

#endif
