#include "core/report/history_lifetimes.h"

#include <string.h>

enum {
    EVENTS_PER_READ = 64
};

/* An SA event that the store has not dealt with. */
struct change {
    struct event_record event;
    uint64_t number;
};

struct gathering {
    struct lifetime_search search; /* comes first, so that its callback finds the rest */
    struct history *history;
    VEC(struct change) changes; /* by key, and then in their order */
    lifetime_reports *rows;
    size_t most;
    bool keeps_lowest; /* so that more than `most` are no failure */
};

static int compare_changes(const void *a, const void *b)
{
    const struct change *first = a;
    const struct change *second = b;
    int order = sa_key_compare(&first->event.key, &second->event.key);
    return order ? order : COMPARE(first->number, second->number);
}

static int compare_lifetimes(const void *a, const void *b)
{
    return sa_key_compare(&((const struct lifetime_report *)a)->key,
                          &((const struct lifetime_report *)b)->key);
}

static bool is_within_keys(const struct lifetime_search *search, const struct sa_key *key)
{
    return !sa_key_less(key, &search->first) && !sa_key_less(&search->last, key);
}

/* If some are lost, it keeps none, and the gaps say so. */
static void read_changes(struct gathering *gathering)
{
    struct history *history = gathering->history;
    struct event_reading reading = {.filter = gathering->search.filter,
                                    .types = event_types_in_ring(EVENT_RING_SA),
                                    .at = history->stored.events};
    reading.filter.peer = (struct prefix){0}; /* an entry may end with another peer */
    struct event_report rows[EVENTS_PER_READ];
    for (size_t count = EVENTS_PER_READ; count == EVENTS_PER_READ;) {
        count = report_newer_events(history->view, &reading, rows, EVENTS_PER_READ);
        for (const struct event_report *row = rows; row < rows + count; row++) {
            if (row->lost) {
                gathering->changes.count = 0;
                return;
            }
            if (is_within_keys(&gathering->search, &row->record.key) &&
                !VEC_ADD(&gathering->changes, (struct change){row->record, row->after.sa_events}))
                history_fail_for_memory(history);
        }
        if (reading.at.sa_events >= history->memory.end.sa_events)
            break;
    }
    VEC_SORT(&gathering->changes, compare_changes);
}

/* Ends it with the change at this place, if that is about its entry. */
static void end_with(const struct gathering *gathering, size_t place,
                     struct lifetime_report *lifetime)
{
    if (place == gathering->changes.count)
        return;
    const struct event_record *event = &gathering->changes.items[place].event;
    if (!sa_key_equal(&event->key, &lifetime->key))
        return;
    lifetime->ended = time_max(history_date(gathering->history, event->time), lifetime->began);
    TEXT_COPY(lifetime->end_reason, event->type == EVENT_SA_EXPIRED ? "expired"
                                    : event->reason                 ? event->reason
                                                                    : "unknown");
}

static void keep_lowest(struct gathering *gathering)
{
    lifetime_reports *rows = gathering->rows;
    VEC_SORT_UNIQUE(rows, compare_lifetimes);
    if (rows->count == 0 || rows->count < gathering->most)
        return;
    rows->count = gathering->most;
    gathering->search.last = rows->items[rows->count - 1].key;
}

static bool offer(struct gathering *gathering, const struct lifetime_report *lifetime)
{
    const struct lifetime_search *search = &gathering->search;
    if (lifetime->began > search->dates.until || lifetime->ended <= search->dates.since ||
        !prefix_contains(search->filter.peer, lifetime->peer))
        return true;
    if (!VEC_ADD(gathering->rows, *lifetime)) {
        history_fail_for_memory(gathering->history);
        return false;
    }
    if (gathering->keeps_lowest && gathering->rows->count > gathering->most + gathering->most / 2)
        keep_lowest(gathering);
    return gathering->keeps_lowest || gathering->rows->count <= gathering->most;
}

static bool offer_stored(struct lifetime_search *search, const struct lifetime_report *stored)
{
    struct gathering *gathering = (struct gathering *)search;
    struct lifetime_report lifetime = *stored;
    struct change first = {.event.key = stored->key};
    if (stored->ended == DATE_LATEST)
        end_with(gathering, VEC_LOWER_BOUND(&gathering->changes, &first, compare_changes),
                 &lifetime);
    return offer(gathering, &lifetime);
}

static void offer_unstored(struct gathering *gathering)
{
    for (size_t i = 0; i < gathering->changes.count; i++) {
        const struct event_record *event = &gathering->changes.items[i].event;
        if (event->type != EVENT_SA_ADDED)
            continue;
        int64_t date = history_date(gathering->history, event->time);
        struct lifetime_report lifetime = {event->key, event->peer, date, date, DATE_LATEST, ""};
        end_with(gathering, i + 1, &lifetime);
        if (!offer(gathering, &lifetime))
            return;
    }
}

static void narrow_keys(struct lifetime_search *search)
{
    const struct sa_filter *filter = &search->filter;
    struct sa_key first = {prefix_first(filter->group), prefix_first(filter->source), 0};
    struct sa_key last = {prefix_last(filter->group), prefix_last(filter->source), UINT32_MAX};
    search->first = sa_key_less(&search->first, &first) ? first : search->first;
    search->last = last;
}

static void gather(struct gathering *gathering)
{
    struct history *history = gathering->history;
    gathering->search.found = offer_stored;
    narrow_keys(&gathering->search);
    if (history->stored.has_this_run || !history->stored.has_runs)
        read_changes(gathering);
    offer_unstored(gathering);
    if (history->snapshot)
        history->store->lifetimes(history->snapshot, &gathering->search);
    VEC_FREE(&gathering->changes);
}

bool history_lifetimes(struct history *history, const struct sa_filter *filter,
                       struct date_range dates, size_t most, lifetime_reports *rows)
{
    gather(&(struct gathering){
        .search = {.filter = *filter, .dates = dates}, history, .rows = rows, .most = most});
    return rows->count <= most;
}

size_t history_cache_at(struct history *history, int64_t date, struct sa_listing *listing,
                        struct lifetime_report *rows, size_t capacity)
{
    if (listing->done)
        return 0;
    lifetime_reports found = {0};
    struct gathering gathering = {
        .search = {.filter = listing->filter, .dates = {date, date}, .first = listing->next},
        .history = history,
        .rows = &found,
        .most = capacity,
        .keeps_lowest = true,
    };
    gather(&gathering);
    keep_lowest(&gathering);
    size_t count = found.count;
    if (count > 0) {
        memcpy(rows, found.items, count * sizeof *rows);
        listing->next = rows[count - 1].key;
    }
    listing->done = count < capacity || !sa_key_advance(&listing->next);
    VEC_FREE(&found);
    return count;
}
