#include "core/sa/comparison.h"

enum {
    STEP_BUDGET = 16384, /* copies read */
    LOOK_UP_WORK = 8,
};

void comparison_init(struct comparison *comparison, const struct sa_tree *cache,
                     struct received *received)
{
    comparison->cache = cache;
    comparison->received = received;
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
    comparison->iterator = sa_iterator_from(comparison->cache, comparison->next);
    comparison->head = sa_iterator_next(&comparison->iterator);
    comparison->received->rejected.cursor_count = 0;
}

void comparison_choose(struct comparison *comparison, const struct peer *peer)
{
    comparison->peer_count++;
    if (!peer)
        return;
    comparison->by_id[peer->id].step = comparison->step;
    rejected_add_cursor(&comparison->received->rejected, peer, comparison->next);
}

static inline void note(struct comparison *comparison, ipv4 rp, struct sa_copy copy)
{
    struct compared_peer *peer = &comparison->by_id[copy.peer];
    comparison->work++;
    if (peer->step != comparison->step)
        return;
    bool again = peer->pair == comparison->pair;
    peer->pair = comparison->pair;
    peer->last_seen = again ? time_max(peer->last_seen, copy.last) : copy.last;
    comparison->announcers += !again;
    comparison->first_seen = time_min(comparison->first_seen, copy.first);
    if (verdict_accepts(copy.verdict) && copy.last > comparison->last_accepted) {
        comparison->last_accepted = copy.last;
    }
    if (!comparison->selected)
        comparison->selected =
            prefix_contains(comparison->filter->rp, rp) &&
            prefix_contains(comparison->filter->peer,
                            peer_address_by_id(comparison->received->peers, copy.peer));
}

static void read_accepted(struct comparison *comparison)
{
    const struct copies *copies = &comparison->received->copies;
    const struct sa_entry *entry = comparison->head;
    uint64_t pair = sa_key_high(&comparison->key);
    msdp_time now = comparison->now;
    for (; entry && sa_key_high(&entry->key) == pair;
         entry = sa_iterator_next(&comparison->iterator)) {
        note(comparison, entry->key.rp, copies_own(copies, entry, now));
        if (!(entry->flags & SA_HAS_COPIES))
            continue;
        struct copy_places others = copies_others(copies, entry);
        VEC_EACH (place, &others)
            note(comparison, entry->key.rp, copy_load(place, now));
    }
    comparison->head = entry;
}

static void read_refused(struct comparison *comparison)
{
    struct rejected *rejected = &comparison->received->rejected;
    uint64_t pair = sa_key_high(&comparison->key);
    for (size_t i = 0; i < rejected->cursor_count; i++, comparison->work++) {
        struct refusal_cursor *cursor = &rejected->cursors[i];
        for (; cursor->head && sa_key_high(&cursor->head->key) == pair;
             refusal_cursor_advance(cursor)) {
            struct refused_entry refusal =
                refusal_load(rejected, cursor->peer->id, cursor->head, comparison->now);
            if (refusal.stands)
                note(comparison, cursor->head->key.rp, refusal.copy);
        }
    }
}

/* False at the end. */
static bool read_pair(struct comparison *comparison)
{
    const struct sa_key *key = rejected_lowest(&comparison->received->rejected);
    if (comparison->head && (!key || sa_key_less(&comparison->head->key, key)))
        key = &comparison->head->key;
    if (!key || key->group > prefix_last(comparison->filter->group)) {
        comparison->done = true;
        return false;
    }
    comparison->key = comparison->next = (struct sa_key){key->group, key->source, 0};
    comparison->done = !advance_pair(&comparison->next);
    comparison->pair++;
    comparison->announcers = 0;
    comparison->selected = false;
    comparison->first_seen = TIME_NEVER;
    comparison->last_accepted = TIME_UNSET;
    read_accepted(comparison);
    read_refused(comparison);
    return true;
}

bool comparison_next(struct comparison *comparison, bool all)
{
    const struct sa_filter *filter = comparison->filter;
    while (!comparison->done && comparison->work < STEP_BUDGET && read_pair(comparison)) {
        if (comparison->selected && (all || comparison->announcers < comparison->peer_count) &&
            prefix_contains(filter->source, comparison->key.source) &&
            sa_filter_matches_group(filter, comparison->key.group)) {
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
    struct sa_iterator iterator = sa_iterator_from(&rejected->by_peer[peer->id].tree, *key);
    for (const struct sa_entry *entry; (entry = sa_iterator_next_of_pair(&iterator, key));) {
        msdp_time last =
            refusal_load(rejected, peer->id, (const struct stored_refusal *)entry, comparison->now)
                .copy.last;
        if (last > lapse.last_seen)
            lapse = (struct lapse){last, time_min(last + hold, comparison->now)};
    }
    comparison->work += LOOK_UP_WORK;
    return lapse.ended > comparison->first_seen ? lapse : (struct lapse){TIME_UNSET, TIME_UNSET};
}
