#include "core/sa/received.h"

enum {
    LAPSES_OF_ANY_PEER = 16384
};

void received_init(struct received *received, struct peer_table *peers, const struct sa_tree *cache,
                   struct sa_limits *limits, struct watch_counts *watch_counts)
{
    received->peers = peers;
    received->limits = limits;
    received->watch_counts = watch_counts;
    lapses_init(&received->lapses, cache, &received->copies);
}

bool received_prepare(struct received *received, size_t ids)
{
    return rejected_prepare(&received->rejected, ids) && lapses_prepare(&received->lapses, ids);
}

void received_free(struct received *received)
{
    copies_free(&received->copies);
    rejected_free(&received->rejected);
    lapses_free(&received->lapses);
}

void received_remove_peer(struct received *received, peer_id id)
{
    rejected_remove_peer(&received->rejected, id);
    lapses_remove_peer(&received->lapses, id);
}

static uint32_t *other_copies_of(struct received *received, peer_id id)
{
    return &received->limits->by_peer[id].other_copies;
}

static void vacate(struct received *received, struct stored_copy *place)
{
    --*other_copies_of(received, (peer_id)place->peer);
    place->peer = NO_PEER;
}

static bool add_other(struct received *received, struct sa_entry *entry, const struct sa_copy *copy)
{
    bool added = copies_add(&received->copies, entry, copy);
    *other_copies_of(received, copy->peer) += added;
    return added;
}

enum verdict received_take_over(struct received *received, struct sa_entry *entry,
                                struct peer *peer, enum verdict verdict, msdp_time now)
{
    struct stored_copy *place = copies_find(&received->copies, entry, peer->id);
    if (!sa_limit_may_take(received->limits, peer, place != NULL))
        return REFUSE_SA_LIMIT;
    msdp_time first = place ? copy_load(place, now).first : now;
    struct sa_copy former = copies_own(&received->copies, entry, now);
    if (place)
        vacate(received, place);
    /* An SA that others wait for is not refused for the sake of the record. */
    if (!add_other(received, entry, &former)) {
        if (verdict == ACCEPT_MONITOR_GROUP)
            return REFUSE_NO_MEMORY;
        rejected_note_forgotten(&received->rejected, former.peer, former.last);
    }
    if (!copies_set_own_first(&received->copies, entry, first))
        rejected_note_forgotten(&received->rejected, peer->id, now);
    sa_limit_transfer(received->limits, entry->peer, peer, now);
    sa_entry_set_peer(entry, peer->id, verdict);
    return verdict;
}

/* To the watches, this copy is like an entry that was refreshed and has left the cache. */
static void tell_watches(struct received *received, const struct sa_entry *entry, msdp_time now)
{
    struct sa_entry refreshed = *entry;
    sa_entry_refresh(&refreshed, now);
    watch_counts_refresh(received->watch_counts, entry, now);
    watch_counts_remove(received->watch_counts, &refreshed, now);
}

enum verdict received_add_member(struct received *received, struct sa_entry *entry,
                                 struct peer *peer, msdp_time now)
{
    struct stored_copy *place = copies_find(&received->copies, entry, peer->id);
    struct sa_copy copy = {peer->id, ACCEPT_MONITOR_GROUP,
                           place ? copy_load(place, now).first : now, now};
    if (place)
        copy_store(place, &copy);
    else if (!sa_limit_may_take(received->limits, peer, false))
        return REFUSE_SA_LIMIT;
    else if (!add_other(received, entry, &copy))
        return REFUSE_NO_MEMORY;
    tell_watches(received, entry, now);
    return ACCEPT_MONITOR_GROUP;
}

static int rank(const struct sa_copy *copy)
{
    return copy->verdict == ACCEPT_MONITOR_GROUP ? 0 : copy->verdict == ACCEPT_SA_RESPONSE ? 1 : 2;
}

static bool is_better(const struct sa_copy *a, const struct sa_copy *b)
{
    return rank(a) != rank(b) ? rank(a) > rank(b) : a->last > b->last;
}

/* The best of the other copies whose peer has room for the entry, or NULL. */
static struct stored_copy *best_other(struct received *received, const struct sa_entry *entry,
                                      struct sa_copy *best, msdp_time now)
{
    struct stored_copy *found = NULL;
    struct copy_places others = copies_others(&received->copies, entry);
    VEC_EACH (place, &others) {
        struct sa_copy copy = copy_load(place, now);
        if (copy.peer != NO_PEER && (!found || is_better(&copy, best)) &&
            sa_limit_may_take(received->limits, received->peers->by_id[copy.peer], true)) {
            found = place;
            *best = copy;
        }
    }
    return found;
}

void received_install(struct received *received, struct sa_entry *entry, const struct sa_copy *copy,
                      msdp_time now)
{
    struct sa_history history = sa_entry_history(entry, now);
    entry->refreshed = (uint32_t)copy->last;
    sa_entry_set_history(entry, &history, now);
    sa_entry_set_peer(entry, copy->peer, copy->verdict);
    if (!copies_set_own_first(&received->copies, entry, copy->first))
        rejected_note_forgotten(&received->rejected, copy->peer, copy->last);
    entry->flags &= (uint8_t)~SA_UNCONFIRMED;
    if (copy->verdict == ACCEPT_SA_RESPONSE)
        entry->flags = (uint8_t)((entry->flags & ~SA_DAMPING_FLAGS) | SA_UNCONFIRMED);
    else if (copy->verdict == ACCEPT_MONITOR_GROUP)
        entry->flags &= SA_HAS_COPIES;
}

/* The watches go on counting the later of the two times. */
static void hand_over(struct received *received, struct sa_entry *entry, struct stored_copy *place,
                      msdp_time now)
{
    struct sa_copy copy = copy_load(place, now);
    if (copy.last < sa_entry_refreshed(entry, now))
        watch_counts_remove(received->watch_counts, entry, now);
    vacate(received, place);
    sa_limit_transfer(received->limits, entry->peer, received->peers->by_id[copy.peer], now);
    received_install(received, entry, &copy, now);
}

/* The alarm depends on a member's lapses, so it has room for a whole cache of them more. */
static void note_end(struct received *received, const struct sa_key *key,
                     const struct sa_copy *copy, msdp_time now)
{
    const struct speaker_config *config = received->rejected.config;
    bool is_member = copy->verdict == ACCEPT_MONITOR_GROUP;
    size_t limit = (size_t)LAPSES_OF_ANY_PEER + (is_member ? config->global_sa_limit.value : 0);
    bool originated = peer_address_by_id(received->peers, copy->peer) == key->rp;
    rejected_inherit(&received->rejected, key, copy);
    if (!lapses_note(&received->lapses, key, copy, originated, limit, now) && is_member)
        rejected_note_forgotten(&received->rejected, copy->peer, now);
}

/* Returns whether any ended. */
static bool sift_others(struct received *received, const struct sa_entry *entry,
                        copy_keep_function *keep, void *context, msdp_time now)
{
    bool any = false;
    struct copy_places others = copies_others(&received->copies, entry);
    VEC_EACH (place, &others) {
        struct sa_copy copy = copy_load(place, now);
        if (copy.peer == NO_PEER || keep(entry, &copy, context))
            continue;
        note_end(received, &entry->key, &copy, now);
        vacate(received, place);
        any = true;
    }
    return any;
}

struct at_limit {
    struct rejected *rejected;
    msdp_time now;
};

static bool refuse_for_limit(const struct sa_entry *entry, const struct sa_copy *copy,
                             void *context)
{
    const struct at_limit *at = context;
    struct sa_copy refused = {copy->peer, REFUSE_SA_LIMIT, copy->first, copy->last};
    rejected_note(at->rejected, &entry->key, &refused, NULL, at->now);
    return false;
}

bool received_sift(struct received *received, struct sa_entry *entry, copy_keep_function *keep,
                   void *context, msdp_time now)
{
    bool any_ended = sift_others(received, entry, keep, context, now);
    struct sa_copy own = copies_own(&received->copies, entry, now);
    if (keep(entry, &own, context)) {
        if (any_ended)
            copies_tidy(&received->copies, entry);
        return true;
    }
    note_end(received, &entry->key, &own, now);
    struct sa_copy best;
    struct stored_copy *place = best_other(received, entry, &best, now);
    if (place) {
        hand_over(received, entry, place, now);
        copies_tidy(&received->copies, entry);
        return true;
    }
    sift_others(received, entry, refuse_for_limit, &(struct at_limit){&received->rejected, now},
                now);
    copies_release(&received->copies, entry);
    return false;
}

static bool keep_none(const struct sa_entry *entry, const struct sa_copy *copy, void *context)
{
    (void)entry, (void)copy, (void)context;
    return false;
}

void received_end_copies(struct received *received, struct sa_entry *entry, msdp_time now)
{
    received_sift(received, entry, keep_none, NULL, now);
}

void received_mark_members(struct received *received, struct sa_entry *entry, msdp_time now)
{
    struct peer *const *by_id = received->peers->by_id;
    struct copy_places others = copies_others(&received->copies, entry);
    VEC_EACH (place, &others)
        if (place->peer != NO_PEER && peer_is_monitored(by_id[place->peer]))
            place->verdict = ACCEPT_MONITOR_GROUP;
    if (!peer_is_monitored(by_id[entry->peer]) || sa_entry_is_monitored(entry))
        return;
    struct sa_copy own = copies_own(&received->copies, entry, now);
    own.verdict = ACCEPT_MONITOR_GROUP;
    struct sa_copy best;
    struct stored_copy *place = best_other(received, entry, &best, now);
    if (place && is_better(&best, &own)) {
        hand_over(received, entry, place, now);
        add_other(received, entry, &own); /* into the place that has just been vacated */
    } else {
        sa_entry_set_peer(entry, own.peer, own.verdict);
        entry->flags &= SA_HAS_COPIES;
    }
}
