#include "core/sa/comparison.h"

enum {
    STEP_BUDGET = 16384,    /* copies read */
    PREFETCHED_COPIES = 32, /* of one entry */
    COPIES_IN_CACHE_LINE = 5,
};

void comparison_init(struct comparison *comparison, const struct sa_tree *cache,
                     struct received *received)
{
    comparison->cache = cache;
    comparison->received = received;
}

bool comparison_prepare(struct comparison *comparison, size_t ids)
{
    return ARRAY_EXTEND(comparison->by_id, &comparison->ids, ids);
}

void comparison_free(struct comparison *comparison)
{
    free(comparison->by_id);
}

/* False after the last pair. */
static bool advance_pair(struct sa_key *key)
{
    key->rp = UINT32_MAX;
    return sa_key_advance(key);
}

void comparison_start(struct comparison *comparison, const struct sa_filter *filter,
                      struct sa_key from, msdp_time now)
{
    struct sa_key first = {prefix_first(filter->group), prefix_first(filter->source), 0};
    comparison->done = from.rp != 0 && !advance_pair(&from);
    comparison->next = sa_key_less(&from, &first) ? first : from;
    comparison->step++;
    comparison->peer_count = comparison->work = 0;
    comparison->filter = filter;
    comparison->now = now;
    comparison->unread.rest = sa_iterator_from(comparison->cache, comparison->next);
    comparison->unread.head = sa_iterator_next(&comparison->unread.rest);
    comparison->received->rejected.cursors.count = 0;
}

void comparison_choose(struct comparison *comparison, const struct peer *peer)
{
    comparison->peer_count++;
    if (!peer)
        return;
    comparison->by_id[peer->id].step = comparison->step;
    rejected_add_cursor(&comparison->received->rejected, peer, comparison->next);
}

/* Returns 1 if this is a chosen peer's first copy of the pair. */
static inline size_t count_copy(struct compared_peer *peer, uint64_t step, uint64_t pair)
{
    size_t counts = (size_t)(peer->step == step) & (size_t)(peer->pair != pair);
    peer->pair = pair;
    return counts;
}

/* The rest of a leaf and its blocks of copies lie all over memory, so they are fetched at once. */
static void prefetch_leaf(const struct copies *copies, const struct sa_iterator *from)
{
    for (struct sa_iterator ahead = *from; ahead.left > 0;)
        __builtin_prefetch(sa_iterator_next(&ahead));
    for (struct sa_iterator ahead = *from; copies->bytes > 0 && ahead.left > 0;) {
        const struct sa_entry *entry = sa_iterator_next(&ahead);
        if (!(entry->flags & SA_HAS_COPIES))
            continue;
        struct copy_places others = copies_others(copies, entry);
        for (size_t i = 0; i < others.count && i < PREFETCHED_COPIES; i += COPIES_IN_CACHE_LINE)
            __builtin_prefetch(&others.items[i]);
    }
}

static void count_accepted(struct comparison *comparison)
{
    const struct copies *copies = &comparison->received->copies;
    struct compared_peer *by_id = comparison->by_id;
    const struct sa_entry *entry = comparison->unread.head;
    struct sa_iterator *rest = &comparison->unread.rest;
    uint64_t key = sa_key_high(&comparison->key);
    uint64_t step = comparison->step;
    uint64_t pair = comparison->pair;
    size_t announcers = 0;
    size_t work = 0;
    for (; entry && sa_key_high(&entry->key) == key; entry = sa_iterator_next(rest), work++) {
        announcers += count_copy(&by_id[entry->peer], step, pair);
        if (entry->flags & SA_HAS_COPIES) {
            struct copy_places others = copies_others(copies, entry);
            for (size_t i = 0; i < others.count; i++)
                announcers += count_copy(&by_id[others.items[i].peer], step, pair);
            work += others.count;
        }
        if (rest->left == 0 && sa_iterator_next_leaf(rest))
            prefetch_leaf(copies, rest);
    }
    comparison->unread.head = entry;
    comparison->announcers = announcers;
    comparison->work += work;
}

static void count_refused(struct comparison *comparison)
{
    struct rejected *rejected = &comparison->received->rejected;
    for (size_t i = 0; i < rejected->cursors.count; i++, comparison->work++) {
        struct refusal_cursor *cursor = &rejected->cursors.items[i];
        cursor->mark = cursor->at;
        for (; refusal_cursor_is_at_pair(cursor, &comparison->key);
             refusal_cursor_advance(cursor), comparison->work++)
            if (refusal_stands(rejected, cursor, NULL, comparison->now))
                comparison->announcers += count_copy(&comparison->by_id[cursor->peer->id],
                                                     comparison->step, comparison->pair);
    }
}

/* Moves to the next pair and counts its announcers. False at the end. */
static bool count_pair(struct comparison *comparison)
{
    const struct sa_key *key = rejected_lowest(&comparison->received->rejected);
    const struct sa_entry *head = comparison->unread.head;
    if (head && (!key || sa_key_less(&head->key, key)))
        key = &head->key;
    if (!key || key->group > prefix_last(comparison->filter->group)) {
        comparison->done = true;
        return false;
    }
    comparison->key = comparison->next = (struct sa_key){key->group, key->source, 0};
    comparison->done = !advance_pair(&comparison->next);
    comparison->pair++;
    comparison->entries = comparison->unread;
    count_accepted(comparison);
    count_refused(comparison);
    return true;
}

static void note(struct comparison *comparison, ipv4 rp, struct sa_copy copy)
{
    struct compared_peer *peer = &comparison->by_id[copy.peer];
    comparison->work++;
    if (!comparison_includes(comparison, copy.peer))
        return;
    bool again = peer->timed_pair == comparison->pair;
    peer->timed_pair = comparison->pair;
    peer->last_seen = again ? time_max(peer->last_seen, copy.last) : copy.last;
    comparison->first_seen = time_min(comparison->first_seen, copy.first);
    comparison->last_seen = time_max(comparison->last_seen, copy.last);
    if (!comparison->selected)
        comparison->selected =
            prefix_contains(comparison->filter->rp, rp) &&
            prefix_contains(comparison->filter->peer,
                            peer_address_by_id(comparison->received->peers, copy.peer));
}

static void read_accepted(struct comparison *comparison)
{
    const struct copies *copies = &comparison->received->copies;
    struct pair_entries entries = comparison->entries;
    for (const struct sa_entry *entry; (entry = pair_entries_next(&entries, &comparison->key));) {
        note(comparison, entry->key.rp, copies_own(copies, entry, comparison->now));
        struct copy_places others = copies_others(copies, entry);
        VEC_EACH (place, &others)
            note(comparison, entry->key.rp, copy_load(place, comparison->now));
    }
}

static void read_refused(struct comparison *comparison)
{
    const struct rejected *rejected = &comparison->received->rejected;
    for (size_t i = 0; i < rejected->cursors.count; i++) {
        struct refusal_cursor cursor = rejected->cursors.items[i];
        cursor.at = cursor.mark;
        for (refusal_cursor_settle(&cursor); refusal_cursor_is_at_pair(&cursor, &comparison->key);
             refusal_cursor_advance(&cursor)) {
            struct sa_copy copy;
            if (refusal_stands(rejected, &cursor, &copy, comparison->now))
                note(comparison, cursor.key.rp, copy);
        }
    }
}

/* Reads the times of the present pair. Returns whether the filter selects any of its copies. */
static bool read_pair(struct comparison *comparison)
{
    comparison->selected = false;
    comparison->first_seen = TIME_NEVER;
    comparison->last_seen = TIME_UNSET;
    read_accepted(comparison);
    read_refused(comparison);
    return comparison->selected;
}

bool comparison_next(struct comparison *comparison, bool all)
{
    const struct sa_filter *filter = comparison->filter;
    while (!comparison->done && comparison->work < STEP_BUDGET && count_pair(comparison)) {
        if (comparison->announcers > 0 &&
            (all || comparison->announcers < comparison->peer_count) &&
            prefix_contains(filter->source, comparison->key.source) &&
            sa_filter_matches_group(filter, comparison->key.group) && read_pair(comparison)) {
            comparison->work += comparison->peer_count;
            return true;
        }
    }
    return false;
}

/* A refusal that no longer stands is the record of its own end. */
struct lapse comparison_lapse(struct comparison *comparison, const struct peer *peer)
{
    const struct rejected *rejected = &comparison->received->rejected;
    const struct sa_key *key = &comparison->key;
    msdp_time hold = SECONDS(rejected->config->sa_hold_seconds.value);
    struct lapse lapse = lapses_find(&comparison->received->lapses, peer->id, key);
    for (struct refusal_cursor cursor = refusal_cursor_from(rejected, peer, *key);
         refusal_cursor_is_at_pair(&cursor, key); refusal_cursor_advance(&cursor)) {
        msdp_time last = refusal_load(rejected, &cursor, comparison->now).copy.last;
        if (last > lapse.last_seen)
            lapse = (struct lapse){last, time_min(last + hold, comparison->now),
                                   cursor.key.rp == peer->address};
        comparison->work++;
    }
    comparison->work += COMPARISON_LOOK_UP_WORK;
    return lapse.ended > comparison->first_seen ? lapse : (struct lapse){0};
}
