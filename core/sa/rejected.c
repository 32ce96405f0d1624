#include "core/sa/rejected.h"

enum {
    CANDIDATES = 8, /* for being displaced */
    MAX_LISTS = 255,
};

#define LOW_BITS(value, count) ((uint64_t)(value) & (((uint64_t)1 << (count)) - 1))

_Static_assert(sizeof(struct stored_refusal) == sizeof(struct sa_entry), "it must fit the tree");
_Static_assert(VERDICTS <= 64, "a reason must fit in a refusal");

static msdp_time hold_time(const struct rejected *rejected)
{
    return SECONDS(rejected->config->sa_hold_seconds.value);
}

static msdp_time last_seen(const struct stored_refusal *stored)
{
    return (msdp_time)stored->last - (msdp_time)stored->seen_before;
}

static struct stored_refusal *find(const struct rejected *rejected, peer_id id,
                                   const struct sa_key *key)
{
    return (struct stored_refusal *)sa_tree_find(&rejected->by_peer[id].tree, key);
}

const struct stored_refusal *rejected_find(const struct rejected *rejected, peer_id id,
                                           const struct sa_key *key)
{
    return find(rejected, id, key);
}

struct refused_entry refusal_load(const struct rejected *rejected, peer_id id,
                                  const struct stored_refusal *stored, msdp_time now)
{
    return (struct refused_entry){
        .copy = {id, (enum verdict)stored->reason, (msdp_time)stored->first_seen * 10,
                 last_seen(stored)},
        .stands = !stored->outdated && now - last_seen(stored) < hold_time(rejected),
        .count = stored->count,
        .first = (msdp_time)stored->first,
        .last = (msdp_time)stored->last,
        .list = stored->list ? rejected->by_peer[id].lists.items[stored->list - 1].text : "",
        .has_sequence = stored->has_sequence,
        .sequence = stored->sequence,
    };
}

void rejected_note_forgotten(struct rejected *rejected, peer_id id, msdp_time last)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    refusals->forgotten_last = time_max(refusals->forgotten_last, last);
}

bool rejected_has_forgotten(const struct rejected *rejected, peer_id id, msdp_time now)
{
    msdp_time last = rejected->by_peer[id].forgotten_last;
    return last != TIME_UNSET && now - last < hold_time(rejected);
}

static void note_overflow(struct rejected *rejected, peer_id id, msdp_time last)
{
    rejected->by_peer[id].overflowed = true;
    rejected_note_forgotten(rejected, id, last);
}

/* The candidates are taken from round and round the tree. `spared` may be NULL. */
static void displace(struct rejected *rejected, peer_id id, const struct sa_key *spared)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    struct refusal_cursor cursor = {
        .iterator = sa_iterator_from(&refusals->tree, refusals->next_displaced)};
    const struct stored_refusal *oldest = NULL;
    for (int seen = 0; seen < CANDIDATES || !oldest; seen++) {
        refusal_cursor_advance(&cursor);
        if (!cursor.head) {
            cursor.iterator = sa_iterator_from(&refusals->tree, SA_KEY_FIRST);
            continue;
        }
        refusals->next_displaced = cursor.head->key;
        bool is_spared =
            spared && refusals->tree.count > 1 && sa_key_equal(&cursor.head->key, spared);
        if (!is_spared && (!oldest || cursor.head->last < oldest->last))
            oldest = cursor.head;
    }
    struct sa_key key = oldest->key;
    note_overflow(rejected, id, oldest->outdated ? TIME_UNSET : last_seen(oldest));
    sa_tree_remove(&refusals->tree, &key);
}

void rejected_trim(struct rejected *rejected, peer_id id)
{
    while (rejected->by_peer[id].tree.count > rejected->config->received_limit.value)
        displace(rejected, id, NULL);
}

/* Returns 1 + the name's place among the peer's lists, or 0 if memory ran out. */
static size_t list_number(struct rejected *rejected, peer_id id, const char *name)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    for (size_t number = refusals->lists.count; number > 0; number--)
        if (strcmp(refusals->lists.items[number - 1].text, name) == 0)
            return number;
    if (refusals->lists.count == MAX_LISTS) {
        note_overflow(rejected, id, refusals->latest);
        sa_tree_clear(&refusals->tree);
        refusals->lists.count = 0;
    }
    struct list_name added;
    TEXT_COPY(added.text, name);
    return VEC_ADD(&refusals->lists, added) ? refusals->lists.count : 0;
}

static void count_refusal(const struct rejected *rejected, struct stored_refusal *stored,
                          const struct sa_copy *copy, msdp_time now)
{
    bool goes_on = stored->last > 0 && copy->first - last_seen(stored) < hold_time(rejected) &&
                   (msdp_time)stored->first_seen * 10 < copy->first;
    msdp_time seen = time_max(last_seen(stored), copy->last);
    if (!goes_on)
        stored->first_seen = LOW_BITS(copy->first / 10, 36);
    if (stored->count == 0 || stored->reason != copy->verdict) {
        stored->count = 0;
        stored->first = LOW_BITS(now, 40);
    }
    stored->count += stored->count < UINT32_MAX;
    stored->last = LOW_BITS(now, 40);
    stored->seen_before = LOW_BITS(now - seen, 27);
    stored->reason = LOW_BITS(copy->verdict, 6);
    stored->outdated = false;
}

void rejected_note(struct rejected *rejected, const struct sa_key *key, const struct sa_copy *copy,
                   const struct filter_decision *decision, msdp_time now)
{
    struct peer_refusals *refusals = &rejected->by_peer[copy->peer];
    bool has_list = decision && decision->list;
    size_t list = has_list ? list_number(rejected, copy->peer, decision->list->name) : 0;
    bool added;
    refusals->tree.small_pages = true;
    struct stored_refusal *stored =
        (struct stored_refusal *)sa_tree_insert(&refusals->tree, key, NULL, &added);
    if (!stored) {
        note_overflow(rejected, copy->peer, copy->last);
        return;
    }
    if (added)
        *stored = (struct stored_refusal){.key = *key};
    count_refusal(rejected, stored, copy, now);
    stored->list = LOW_BITS(list, 8);
    stored->has_sequence = list && decision->rule;
    stored->sequence = stored->has_sequence ? decision->rule->sequence : 0;
    refusals->latest = now;
    if (refusals->tree.count > rejected->config->received_limit.value)
        displace(rejected, copy->peer, key);
}

void rejected_outdate(struct rejected *rejected, peer_id id, const struct sa_key *key)
{
    struct stored_refusal *stored = find(rejected, id, key);
    if (stored)
        stored->outdated = true;
}

void rejected_inherit(struct rejected *rejected, const struct sa_key *key,
                      const struct sa_copy *accepted)
{
    struct stored_refusal *stored = find(rejected, accepted->peer, key);
    if (stored && last_seen(stored) < accepted->last)
        stored->outdated = true;
    else if (stored && accepted->first < (msdp_time)stored->first_seen * 10)
        stored->first_seen = LOW_BITS(accepted->first / 10, 36);
}

void rejected_add_cursor(struct rejected *rejected, const struct peer *peer, struct sa_key from)
{
    struct refusal_cursor *cursor = &rejected->cursors[rejected->cursor_count];
    *cursor = (struct refusal_cursor){
        .peer = peer, .iterator = sa_iterator_from(&rejected->by_peer[peer->id].tree, from)};
    refusal_cursor_advance(cursor);
    rejected->cursor_count += cursor->head != NULL;
}

const struct sa_key *rejected_lowest(const struct rejected *rejected)
{
    const struct sa_key *lowest = NULL;
    for (size_t i = 0; i < rejected->cursor_count; i++) {
        const struct stored_refusal *head = rejected->cursors[i].head;
        if (head && (!lowest || sa_key_less(&head->key, lowest)))
            lowest = &head->key;
    }
    return lowest;
}

static bool zero_count(struct sa_entry *entry, void *oldest_standing)
{
    struct stored_refusal *stored = (struct stored_refusal *)entry;
    stored->count = 0;
    return !stored->outdated && last_seen(stored) >= *(const msdp_time *)oldest_standing;
}

void rejected_clear_counts(struct rejected *rejected, peer_id id, msdp_time now)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    refusals->overflowed = false;
    sa_tree_sweep(&refusals->tree, &SA_KEY_FIRST, SIZE_MAX, zero_count,
                  &(msdp_time){now - hold_time(rejected) + 1});
}

void rejected_remove_peer(struct rejected *rejected, peer_id id)
{
    sa_tree_clear(&rejected->by_peer[id].tree);
    VEC_FREE(&rejected->by_peer[id].lists);
    rejected->by_peer[id] = (struct peer_refusals){0};
}
