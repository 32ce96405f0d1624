#include "core/report/events.h"

#include "core/speaker/wiring.h"

enum {
    STEPS_PER_HOLD = 1024,
};

enum step {
    STEP_END,
    STEP_PASSED,
    STEP_FOUND,
};

typedef enum step step_function(const struct telemetry *telemetry, struct event_reading *reading,
                                struct event_report *row);

static enum step offer(const struct event_reading *reading, const struct event_record *record,
                       const struct other_event *other, struct event_report *row)
{
    if (!(reading->types >> record->type & 1) ||
        !sa_filter_matches(&reading->filter, &record->key, record->peer))
        return STEP_PASSED;
    *row = (struct event_report){.after = reading->at, .token = reading->token, .record = *record};
    if (other) {
        row->alarm = other->alarm;
        TEXT_COPY(row->detail, other->detail);
    }
    return STEP_FOUND;
}

/* Moves one half of the position over what is gone, which is a loss if it may have matched. */
static enum step skip(struct event_reading *reading, uint64_t *half, uint64_t to, unsigned types,
                      struct event_report *row)
{
    uint64_t count = to - *half;
    *half = to;
    *row = (struct event_report){.after = reading->at, .token = reading->token, .lost = count};
    return reading->types & types ? STEP_FOUND : STEP_PASSED;
}

static enum step step_earlier(const struct earlier_events *earlier, struct event_reading *reading,
                              struct event_report *row)
{
    const struct earlier_event *event = &earlier->events.items[reading->earlier];
    struct event_log_position *at = &reading->at;
    struct event_log_position before = event->after;
    unsigned sa_types = event_types_in_ring(EVENT_RING_SA);
    if (!event->ends_run)
        --*(event->details ? &before.other_events : &before.sa_events);
    if (at->sa_events < before.sa_events)
        return skip(reading, &at->sa_events, before.sa_events, sa_types, row);
    if (at->other_events < before.other_events)
        return skip(reading, &at->other_events, before.other_events, ~sa_types, row);
    reading->earlier++;
    if (event->ends_run) {
        reading->token = reading->earlier < earlier->events.count ? event[1].token : 0;
        *at = (struct event_log_position){0};
        return STEP_PASSED;
    }
    *at = event->after;
    enum step step = offer(reading, &event->record, NULL, row);
    if (step == STEP_FOUND && event->details) {
        row->alarm = earlier->details.items[event->details - 1].alarm;
        TEXT_COPY(row->detail, earlier->details.items[event->details - 1].detail);
    }
    return step;
}

static enum step step_newer(const struct telemetry *telemetry, struct event_reading *reading,
                            struct event_report *row)
{
    if (reading->token)
        return step_earlier(&telemetry->earlier_events, reading, row);
    const struct event_log *event_log = &telemetry->events;
    struct event_log_position *at = &reading->at;
    unsigned sa_types = event_types_in_ring(EVENT_RING_SA);
    struct event_log_position first = event_log_oldest(event_log);
    if (at->other_events < first.other_events)
        return skip(reading, &at->other_events, first.other_events, ~sa_types, row);
    const struct other_event *other = at->other_events < event_log->end.other_events
                                          ? event_log_other_at(event_log, at->other_events)
                                          : NULL;
    uint64_t last = other ? other->sa_events_before : event_log->end.sa_events;
    if (at->sa_events >= last) {
        at->other_events += other != NULL;
        return other ? offer(reading, &other->record, other, row) : STEP_END;
    }
    uint64_t from = reading->types & sa_types && first.sa_events < last ? first.sa_events : last;
    if (at->sa_events < from)
        return skip(reading, &at->sa_events, from, sa_types, row);
    return offer(reading, event_log_sa_at(event_log, at->sa_events++), NULL, row);
}

static enum step step_older(const struct telemetry *telemetry, struct event_reading *reading,
                            struct event_report *row)
{
    const struct event_log *event_log = &telemetry->events;
    struct event_log_position *at = &reading->at;
    unsigned sa_types = event_types_in_ring(EVENT_RING_SA);
    struct event_log_position first = event_log_oldest(event_log);
    const struct other_event *other = at->other_events > first.other_events
                                          ? event_log_other_at(event_log, at->other_events - 1)
                                          : NULL;
    enum step step = STEP_END;
    if (reading->types & sa_types && at->sa_events > first.sa_events &&
        (!other || at->sa_events > other->sa_events_before)) {
        step = offer(reading, event_log_sa_at(event_log, at->sa_events - 1), NULL, row);
        at->sa_events--;
    } else if (other) {
        at->sa_events = other->sa_events_before;
        step = offer(reading, &other->record, other, row);
        at->other_events--;
    }
    return step;
}

static size_t walk(const struct view *view, step_function *take_step, struct event_reading *reading,
                   struct event_report *rows, size_t capacity)
{
    size_t count = 0;
    for (enum step step = STEP_PASSED; step != STEP_END && count < capacity;) {
        view->lock(view->host);
        for (int i = 0; i < STEPS_PER_HOLD && step != STEP_END && count < capacity; i++) {
            step = take_step(&view->speaker->telemetry, reading, &rows[count]);
            count += step == STEP_FOUND;
        }
        view->unlock(view->host);
    }
    return count;
}

/* The list never changes once the API answers, so the search needs no lock. */
bool report_resume_earlier(const struct view *view, uint64_t token, struct event_log_position at,
                           struct event_reading *reading)
{
    bool lost = false;
    bool found = token && earlier_events_find(&view->speaker->telemetry.earlier_events, token, at,
                                              &reading->earlier, &lost);
    reading->token = found ? token : 0;
    reading->at = found ? at : (struct event_log_position){0};
    return found && !lost;
}

size_t report_newer_events(const struct view *view, struct event_reading *reading,
                           struct event_report *rows, size_t capacity)
{
    return walk(view, step_newer, reading, rows, capacity);
}

size_t report_older_events(const struct view *view, struct event_reading *reading,
                           struct event_report *rows, size_t capacity)
{
    return walk(view, step_older, reading, rows, capacity);
}

void report_event_log(const struct view *view, struct event_log_report *report)
{
    const struct event_log *event_log = &view->speaker->telemetry.events;
    view->lock(view->host);
    *report = (struct event_log_report){
        event_log->token ? (msdp_time)event_log->token : view->speaker->started, event_log->end};
    view->unlock(view->host);
}

size_t report_samples(const struct view *view, struct sample *rows, size_t capacity)
{
    const struct samples *samples = &view->speaker->samples;
    view->lock(view->host);
    size_t count = samples->taken < MAX_SAMPLES ? (size_t)samples->taken : MAX_SAMPLES;
    count = count < capacity ? count : capacity;
    for (size_t i = 0; i < count; i++)
        rows[i] = samples->ring[(samples->taken - count + i) % MAX_SAMPLES];
    view->unlock(view->host);
    return count;
}
