#include "core/sa/lapses.h"

#define SWEEP_PERIOD SECONDS(30)

enum {
    SWEEP_BUDGET = 2048,
    MAX_RPS_SEARCHED = 64,
};

void lapses_init(struct lapses *lapses, const struct sa_tree *cache, const struct copies *copies)
{
    lapses->cache = cache;
    lapses->copies = copies;
}

bool lapses_prepare(struct lapses *lapses, size_t ids)
{
    return ARRAY_EXTEND(lapses->by_peer, &lapses->ids, ids);
}

void lapses_free(struct lapses *lapses)
{
    free(lapses->by_peer);
}

/*
 * An entry's time of creation is the end, `in_sas` is the time from the last announcement, and
 * `flags` says whether the peer originated it.
 */
bool lapses_note(struct lapses *lapses, const struct sa_key *key, const struct sa_copy *copy,
                 bool originated, size_t limit, msdp_time now)
{
    struct sa_tree *tree = &lapses->by_peer[copy->peer];
    struct sa_key pair = {key->group, key->source, 0};
    bool added = false;
    tree->small_pages = true;
    struct sa_entry *entry =
        tree->count < limit ? sa_tree_insert(tree, &pair, NULL, &added) : sa_tree_find(tree, &pair);
    if (!entry)
        return false;
    if (added && lapses->count++ == 0)
        lapses->due = now + SWEEP_PERIOD;
    originated = originated || (!added && entry->flags);
    sa_entry_start(entry, now);
    entry->flags = originated;
    entry->in_sas = (uint32_t)(now - copy->last);
    return true;
}

struct lapse lapses_find(const struct lapses *lapses, peer_id id, const struct sa_key *key)
{
    const struct sa_entry *entry =
        sa_tree_find(&lapses->by_peer[id], &(struct sa_key){key->group, key->source, 0});
    if (!entry)
        return (struct lapse){0};
    return (struct lapse){sa_entry_created(entry) - entry->in_sas, sa_entry_created(entry),
                          entry->flags != 0};
}

void lapses_remove_peer(struct lapses *lapses, peer_id id)
{
    lapses->count -= lapses->by_peer[id].count;
    sa_tree_clear(&lapses->by_peer[id]);
}

static bool only_others_announce(struct sa_entry *lapse, void *context)
{
    const struct lapses *lapses = context;
    struct sa_iterator iterator = sa_iterator_from(lapses->cache, lapse->key);
    for (int seen = 0; seen < MAX_RPS_SEARCHED; seen++) {
        const struct sa_entry *entry = sa_iterator_next_of_pair(&iterator, &lapse->key);
        if (!entry)
            return seen > 0;
        if (copies_include(lapses->copies, entry, lapses->swept_peer))
            return false;
    }
    return true;
}

void lapses_tick(struct lapses *lapses, msdp_time now)
{
    if (now < lapses_deadline(lapses))
        return;
    while (lapses->swept_peer < lapses->ids && lapses->by_peer[lapses->swept_peer].count == 0)
        lapses->swept_peer++;
    if (lapses->swept_peer == lapses->ids) {
        lapses->swept_peer = 0;
        lapses->due = now + SWEEP_PERIOD;
        return;
    }
    struct sa_tree *tree = &lapses->by_peer[lapses->swept_peer];
    size_t before = tree->count;
    bool done = sa_tree_sweep(tree, &lapses->cursor, SWEEP_BUDGET, only_others_announce, lapses);
    lapses->count -= before - tree->count;
    if (tree->count == 0)
        sa_tree_clear(tree);
    if (done) {
        lapses->cursor = SA_KEY_FIRST;
        lapses->swept_peer++;
    }
}
