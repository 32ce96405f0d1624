#include "core/report/received.h"

#include "core/speaker/wiring.h"

enum {
    MAX_ROWS = 256, /* these two bound one hold of the lock */
    MAX_WORK = 16384,
};

/* One hold's way through the cache and the selected peers' refusals, by key and then by peer. */
struct walk {
    struct speaker *speaker;
    struct received_listing *listing;
    msdp_time now;
    size_t work;
    struct sa_iterator iterator;
    const struct sa_entry *entry; /* the first that is not below the listing's key, or NULL */

    /* What the present peer has of the listing's key. */
    const struct peer *peer;
    bool is_accepted;
    struct sa_copy accepted;
    const struct refusal_cursor *refusal;
};

/* Fills the row from the present peer, and says whether it did. */
typedef bool row_function(const struct walk *walk, void *row);

void decision_report_set(struct decision_report *report, const struct filter_decision *decision)
{
    *report = (struct decision_report){.has_sequence = decision->rule != NULL,
                                       .sequence = decision->rule ? decision->rule->sequence : 0};
    TEXT_COPY(report->list, decision->list ? decision->list->name : "");
}

static void start(struct walk *walk, bool with_accepted)
{
    struct speaker *speaker = walk->speaker;
    struct rejected *rejected = &speaker->received.rejected;
    struct received_listing *listing = walk->listing;
    struct prefix selected = listing->listing.filter.peer;
    walk->iterator = sa_iterator_from(&speaker->cache, listing->listing.next);
    walk->entry = with_accepted ? sa_iterator_next(&walk->iterator) : NULL;
    rejected->cursors.count = 0;
    for (size_t i = peer_index_from(&speaker->peers, prefix_first(selected));
         i < speaker->peers.sorted.count; i++) {
        const struct peer *peer = speaker->peers.sorted.items[i];
        if (!prefix_contains(selected, peer->address))
            break;
        rejected_add_cursor(rejected, peer, listing->listing.next);
        listing->incomplete |= with_accepted ? rejected_has_forgotten(rejected, peer->id, walk->now)
                                             : rejected->by_peer[peer->id].overflowed;
    }
}

/* Moves the listing to the lowest key that there is. False at the end. */
static bool find_key(struct walk *walk)
{
    struct sa_listing *listing = &walk->listing->listing;
    const struct sa_key *key = rejected_lowest(&walk->speaker->received.rejected);
    if (walk->entry && (!key || sa_key_less(&walk->entry->key, key)))
        key = &walk->entry->key;
    listing->done = !key || key->group > prefix_last(listing->filter.group);
    if (listing->done)
        return false;
    if (!sa_key_equal(key, &listing->next))
        walk->listing->next_peer = 0;
    listing->next = *key;
    return true;
}

static bool is_at_key(const struct walk *walk, const struct sa_key *key)
{
    return sa_key_equal(key, &walk->listing->listing.next);
}

static void leave_key(struct walk *walk)
{
    struct rejected *rejected = &walk->speaker->received.rejected;
    for (size_t i = 0; i < rejected->cursors.count; i++)
        if (!rejected->cursors.items[i].done && is_at_key(walk, &rejected->cursors.items[i].key))
            refusal_cursor_advance(&rejected->cursors.items[i]);
    if (walk->entry && is_at_key(walk, &walk->entry->key))
        walk->entry = sa_iterator_next(&walk->iterator);
    walk->listing->next_peer = 0;
    walk->listing->listing.done = !sa_key_advance(&walk->listing->listing.next);
}

/* Makes this the present peer if it is the lowest so far. Returns whether it is the present one. */
static bool consider(struct walk *walk, const struct peer *peer)
{
    if (!peer || peer->address < walk->listing->next_peer ||
        !prefix_contains(walk->listing->listing.filter.peer, peer->address))
        return false;
    if (!walk->peer || peer->address < walk->peer->address) {
        walk->peer = peer;
        walk->is_accepted = false;
        walk->refusal = NULL;
    }
    return peer == walk->peer;
}

static void consider_accepted(struct walk *walk, struct sa_copy copy)
{
    walk->work++;
    if (!consider(walk, walk->speaker->peers.by_id[copy.peer]))
        return;
    walk->is_accepted = true;
    walk->accepted = copy;
}

/* False if no further peer has anything of the listing's key. */
static bool find_peer(struct walk *walk)
{
    const struct received *received = &walk->speaker->received;
    const struct sa_listing *listing = &walk->listing->listing;
    walk->peer = NULL;
    if (!sa_filter_matches(&listing->filter, &listing->next, prefix_first(listing->filter.peer)))
        return false;
    if (walk->entry && is_at_key(walk, &walk->entry->key)) {
        consider_accepted(walk, copies_own(&received->copies, walk->entry, walk->now));
        struct copy_places others = copies_others(&received->copies, walk->entry);
        VEC_EACH (place, &others)
            consider_accepted(walk, copy_load(place, walk->now));
    }
    for (size_t i = 0; i < received->rejected.cursors.count; i++) {
        const struct refusal_cursor *cursor = &received->rejected.cursors.items[i];
        if (!cursor->done && is_at_key(walk, &cursor->key) && consider(walk, cursor->peer))
            walk->refusal = cursor;
    }
    return walk->peer != NULL;
}

static size_t scan(struct walk *walk, row_function *fill, char *rows, size_t row_size,
                   size_t capacity)
{
    size_t count = 0;
    while (count < capacity && walk->work < MAX_WORK && !walk->listing->listing.done &&
           find_key(walk)) {
        walk->work += 1 + walk->speaker->received.rejected.cursors.count;
        if (!find_peer(walk)) {
            leave_key(walk);
            continue;
        }
        count += fill(walk, rows + count * row_size);
        walk->listing->next_peer = walk->peer->address + 1;
    }
    return count;
}

static struct refused_entry load_refusal(const struct walk *walk, struct decision_report *decision)
{
    struct refused_entry refusal =
        refusal_load(&walk->speaker->received.rejected, walk->refusal, walk->now);
    *decision = (struct decision_report){.has_sequence = refusal.has_sequence,
                                         .sequence = refusal.sequence};
    TEXT_COPY(decision->list, refusal.list);
    return refusal;
}

/* A reload applies its filters to the accepted copies, so the line is the one that permits now. */
static void explain_acceptance(const struct walk *walk, struct received_report *report)
{
    struct filter_decision decision;
    if (!sa_filter_explain(&walk->speaker->filters, &walk->peer->config->filter_in, &report->key,
                           &decision))
        decision = (struct filter_decision){0};
    decision_report_set(&report->decision, &decision);
}

static bool fill_received(const struct walk *walk, void *row)
{
    struct received_report *report = row;
    struct refused_entry refusal = {0};
    if (walk->refusal)
        refusal = load_refusal(walk, &report->decision);
    const struct sa_copy *accepted = &walk->accepted;
    bool refused = refusal.stands && (!walk->is_accepted || refusal.copy.last >= accepted->last);
    if ((!refused && !walk->is_accepted) ||
        walk->listing->choice == (refused ? RECEIVED_ACCEPTED : RECEIVED_REFUSED))
        return false;
    const struct sa_copy *copy = refused ? &refusal.copy : accepted;
    report->key = walk->listing->listing.next;
    report->peer = walk->peer->address;
    report->reason = copy->verdict;
    report->now = walk->now;
    report->first_seen = copy->first;
    report->last_seen = copy->last;
    /* The peer's announcements go on without a break when only the verdict changes. */
    msdp_time hold = SECONDS(walk->speaker->config->sa_hold_seconds.value);
    if (walk->refusal && walk->is_accepted && accepted->first - refusal.copy.last < hold)
        report->first_seen = time_min(accepted->first, refusal.copy.first);
    if (!refused)
        explain_acceptance(walk, report);
    return true;
}

static bool fill_refusal(const struct walk *walk, void *row)
{
    struct refusal_report *report = row;
    struct refused_entry refusal = load_refusal(walk, &report->decision);
    report->key = walk->listing->listing.next;
    report->peer = walk->peer->address;
    report->reason = refusal.copy.verdict;
    report->count = refusal.count;
    report->now = walk->now;
    report->first = refusal.first;
    report->last = refusal.last;
    return refusal.count > 0;
}

static size_t list_rows(const struct view *view, struct received_listing *listing,
                        row_function *fill, void *rows, size_t row_size, size_t capacity)
{
    const struct sa_filter *filter = &listing->listing.filter;
    struct sa_key first = {prefix_first(filter->group), prefix_first(filter->source), 0};
    if (sa_key_less(&listing->listing.next, &first)) {
        listing->listing.next = first;
        listing->next_peer = 0;
    }
    size_t count = 0;
    while (count < capacity && !listing->listing.done) {
        struct walk walk = {view->speaker, listing, view->lock(view->host), .work = 0};
        start(&walk, fill == fill_received);
        count += scan(&walk, fill, (char *)rows + count * row_size, row_size,
                      capacity - count < MAX_ROWS ? capacity - count : MAX_ROWS);
        view->unlock(view->host);
    }
    return count;
}

size_t report_received(const struct view *view, struct received_listing *listing,
                       struct received_report *rows, size_t capacity)
{
    return list_rows(view, listing, fill_received, rows, sizeof *rows, capacity);
}

size_t report_refusals(const struct view *view, struct received_listing *listing,
                       struct refusal_report *rows, size_t capacity)
{
    return list_rows(view, listing, fill_refusal, rows, sizeof *rows, capacity);
}
