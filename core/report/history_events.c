#include "core/report/history_events.h"

#include <string.h>

enum {
    EVENTS_PER_READ = 64
};

struct event_cursor history_newest_event(const struct history *history)
{
    return (struct event_cursor){.token = history->memory.token, .at = history->memory.end};
}

static void copy_event(const struct history *history, const struct event_report *event,
                       struct history_event *row)
{
    *row = (struct history_event){
        .report = *event,
        .date = history_date(history, event->record.time),
        .cursor = {.token = history->memory.token, .at = event->after},
    };
    TEXT_COPY(row->reason, event->record.reason ? event->record.reason : "");
    row->report.token = history->memory.token;
    row->report.record.reason = NULL;
    row->report.record.time = TIME_UNSET;
}

static size_t read_memory(const struct history *history, const struct event_search *search,
                          struct history_event *rows, size_t capacity)
{
    struct event_reading reading = {
        .filter = search->filter, .types = search->types, .at = search->from.at};
    struct event_report events[EVENTS_PER_READ];
    size_t count = 0;
    for (size_t read = EVENTS_PER_READ; read == EVENTS_PER_READ;) {
        read = report_older_events(history->view, &reading, events, EVENTS_PER_READ);
        for (const struct event_report *event = events; event < events + read; event++) {
            int64_t date = history_date(history, event->record.time);
            if (count == capacity || date < search->dates.since)
                return count;
            if (date <= search->dates.until &&
                (!search->watch || strcmp(event->alarm.watch, search->watch) == 0))
                copy_event(history, event, &rows[count++]);
        }
    }
    return count;
}

static struct event_log_position earlier(struct event_log_position a, struct event_log_position b)
{
    return event_number(a) < event_number(b) ? a : b;
}

/* The store gives this run's events up to here. */
static struct event_log_position meeting_point(const struct history *history, unsigned types)
{
    struct event_log_position sa = history->memory.sa_events.position;
    struct event_log_position whole_after = history->memory.other_events.position;
    if (types & event_types_in_ring(EVENT_RING_SA) && event_number(sa) > event_number(whole_after))
        whole_after = sa;
    return earlier(whole_after, history->stored.events);
}

size_t history_events(struct history *history, const struct event_search *search,
                      struct history_event *rows, size_t capacity)
{
    struct event_search rest = *search;
    const struct event_cursor *from = &search->from;
    size_t count = 0;
    if (!from->in_store && from->token == history->memory.token) {
        if (from->at.sa_events > history->memory.end.sa_events ||
            from->at.other_events > history->memory.end.other_events)
            return 0;
        count = read_memory(history, search, rows, capacity);
        history_review_memory(history);
        struct event_log_position meeting = meeting_point(history, search->types);
        while (count > 0 && event_number(rows[count - 1].report.after) <= event_number(meeting))
            count--;
        rest.from = (struct event_cursor){from->token, earlier(from->at, meeting), true,
                                          DATE_LATEST, INT64_MAX};
    }
    if (count < capacity && history->snapshot)
        count += history->store->events(history->snapshot, &rest, rows + count, capacity - count);
    return count;
}

void history_event_gaps(struct history *history, const struct event_search *search,
                        history_gaps *gaps)
{
    unsigned subjects =
        (search->types & event_types_in_ring(EVENT_RING_SA) ? HISTORY_OF_SA_EVENTS : 0U) |
        (search->types & event_types_in_ring(EVENT_RING_OTHER) ? HISTORY_OF_OTHER_EVENTS : 0U);
    history_find_gaps(history, subjects, search->dates, gaps);
}
