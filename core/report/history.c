#include "core/report/history.h"

#include "core/speaker/wiring.h"

#include <stdio.h>
#include <string.h>

void history_fail(struct history *history, const char *sentence)
{
    if (history_ok(history))
        TEXT_COPY(history->failure, sentence);
}

void history_fail_for_memory(struct history *history)
{
    history_fail(history, "msdpd is out of memory.");
}

static void find_horizons(struct history *history, const struct event_log *log)
{
    struct memory_extent *memory = &history->memory;
    memory->sa_events = memory->other_events = (struct ring_horizon){.date = memory->started};
    struct event_log_position first = event_log_oldest(log);
    uint64_t other = first.other_events;
    if (other > 0) {
        const struct other_event *oldest = event_log_other_at(log, other);
        memory->other_events = (struct ring_horizon){{oldest->sa_events_before, other},
                                                     history_date(history, oldest->record.time)};
    }
    uint64_t sa = first.sa_events;
    if (sa == 0)
        return;
    while (other < log->end.other_events && event_log_other_at(log, other)->sa_events_before < sa)
        other++;
    memory->sa_events =
        (struct ring_horizon){{sa, other}, history_date(history, event_log_sa_at(log, sa)->time)};
}

void history_review_memory(struct history *history)
{
    const struct view *view = history->view;
    const struct speaker *speaker = view->speaker;
    const struct event_log *log = &speaker->telemetry.events;
    const struct samples *samples = &speaker->samples;
    view->lock(view->host);
    uint64_t first = samples->taken > MAX_SAMPLES ? samples->taken - MAX_SAMPLES : 0;
    const struct sample *oldest = &samples->ring[first % MAX_SAMPLES];
    history->memory = (struct memory_extent){
        .token = log->token ? log->token : (uint64_t)speaker->started,
        .started = history_date(history, speaker->started),
        .end = log->end,
        .first_sample = first,
        .samples_since =
            history_date(history, first ? oldest->time - oldest->span : speaker->started),
        .began_empty = log->totals[EVENT_SA_ADDED] == speaker->cache.count +
                                                          log->totals[EVENT_SA_EXPIRED] +
                                                          log->totals[EVENT_SA_REMOVED],
    };
    find_horizons(history, log);
    view->unlock(view->host);
}

void history_open(struct history *history, const struct view *view,
                  const struct history_store *store, int64_t date_offset, int64_t needed_until)
{
    *history = (struct history){view, store, .stored.date_offset = date_offset};
    history_review_memory(history);
    if (store)
        history->snapshot = store->open(store->context, view, history->memory.token, needed_until,
                                        &history->stored, history->failure);
    history->now = history_date(history, view_now(view));
    history_review_memory(history);
}

void history_close(struct history *history)
{
    if (history->snapshot)
        history->store->close(history->snapshot);
    history->snapshot = NULL;
}

void history_do_without_store(struct history *history)
{
    history_close(history);
    history->stored = (struct store_extent){.configured = history->stored.configured,
                                            .date_offset = history->stored.date_offset};
    TEXT_COPY(history->stored.problem, history->failure);
    *history->failure = '\0';
}

int64_t history_begins(const struct history *history)
{
    int64_t started = history->memory.started;
    return history->stored.has_runs ? time_min(history->stored.begins, started) : started;
}

static void add_gap(struct history *history, history_gaps *gaps, struct date_range dates,
                    const char *reason, enum missing missing)
{
    struct history_gap gap = {.dates = dates, .missing = missing};
    TEXT_COPY(gap.reason, reason);
    if (!VEC_ADD(gaps, gap))
        history_fail_for_memory(history);
}

/* A run of this process that has no end was not killed. Its VRF's removal waits for the disk. */
static const char *reason_since_last_run(const struct store_extent *stored)
{
    if (stored->of_this_process && !stored->stopped)
        return *stored->problem ? "disk-fault" : "overrun";
    return history_downtime_reason(stored->stopped, stored->removed);
}

static void add_gaps_before_this_run(struct history *history, history_gaps *gaps)
{
    const struct store_extent *stored = &history->stored;
    bool is_told = false;
    VEC_EACH (gap, gaps)
        is_told |= gap->dates.since == DATE_EARLIEST && gap->dates.until >= history_begins(history);
    if (!is_told)
        add_gap(history, gaps, (struct date_range){DATE_EARLIEST, history_begins(history)},
                stored->has_runs ? "before-history" : "not-stored", MISSING_EVERYTHING);
    if (stored->has_runs && !stored->has_this_run && stored->ends < history->memory.started)
        add_gap(history, gaps, (struct date_range){stored->ends, history->memory.started},
                reason_since_last_run(stored), MISSING_EVERYTHING);
}

/* What memory has forgotten before the store could deal with it. */
static void add_gaps_of_this_run(struct history *history, unsigned subjects, history_gaps *gaps)
{
    const struct store_extent *stored = &history->stored;
    const struct memory_extent *memory = &history->memory;
    int64_t since = stored->has_this_run ? stored->ends : memory->started;
    const char *reason = !stored->has_runs  ? "not-stored"
                         : *stored->problem ? "disk-fault"
                                            : "overrun";
    bool lacks_sa_events = stored->events.sa_events < memory->sa_events.position.sa_events;
    bool knows_cache = stored->has_this_run || (!stored->has_runs && memory->began_empty);
    if (subjects & HISTORY_OF_LIFETIMES && (lacks_sa_events || !knows_cache))
        add_gap(history, gaps, (struct date_range){since, history->now + 1}, reason,
                MISSING_EVERYTHING);
    if (subjects & HISTORY_OF_SA_EVENTS && lacks_sa_events)
        add_gap(history, gaps, (struct date_range){since, memory->sa_events.date}, reason,
                MISSING_LIFETIMES);
    if (subjects & HISTORY_OF_OTHER_EVENTS &&
        stored->events.other_events < memory->other_events.position.other_events)
        add_gap(history, gaps, (struct date_range){since, memory->other_events.date}, reason,
                MISSING_EVENTS);
    if (stored->samples < memory->first_sample)
        add_gap(history, gaps, (struct date_range){since, memory->samples_since}, reason,
                MISSING_SAMPLES);
}

/* At the two ends of a time without any history, msdpd was still or already running. */
static bool bears_on(const struct history_gap *gap, unsigned subjects, struct date_range dates)
{
    static const unsigned affected[MISSING_KINDS] = {
        [MISSING_EVERYTHING] = ~0U,
        [MISSING_EVENTS] = ~(unsigned)HISTORY_OF_SAMPLES,
        [MISSING_LIFETIMES] = HISTORY_OF_SA_EVENTS | HISTORY_OF_LIFETIMES,
        [MISSING_SAMPLES] = HISTORY_OF_SAMPLES,
    };
    int64_t margin = gap->missing == MISSING_EVERYTHING;
    return affected[gap->missing] & subjects && gap->dates.since + margin <= dates.until &&
           gap->dates.until - margin >= dates.since;
}

static int compare_gaps(const void *a, const void *b)
{
    struct date_range first = ((const struct history_gap *)a)->dates;
    struct date_range second = ((const struct history_gap *)b)->dates;
    return first.since != second.since ? COMPARE(first.since, second.since)
                                       : COMPARE(first.until, second.until);
}

void history_find_gaps(struct history *history, unsigned subjects, struct date_range dates,
                       history_gaps *gaps)
{
    gaps->count = 0;
    if (history->snapshot)
        history->store->gaps(history->snapshot, dates, gaps);
    history_review_memory(history);
    add_gaps_before_this_run(history, gaps);
    add_gaps_of_this_run(history, subjects, gaps);
    size_t kept = 0;
    VEC_EACH (gap, gaps)
        if (bears_on(gap, subjects, dates))
            gaps->items[kept++] = *gap;
    gaps->count = kept;
    VEC_SORT(gaps, compare_gaps);
}

void history_join_gaps(history_gaps *gaps, size_t most)
{
    if (gaps->count <= most)
        return;
    size_t joined = gaps->count - most + 1;
    struct history_gap all = {gaps->items->dates, "several", MISSING_EVERYTHING, 0};
    for (size_t i = 0; i < joined; i++)
        all.dates.until = time_max(all.dates.until, gaps->items[i].dates.until);
    gaps->items[0] = all;
    memmove(gaps->items + 1, gaps->items + joined, (most - 1) * sizeof all);
    gaps->count = most;
}

static const char *cause_of(const char *reason)
{
    static const char *const causes[][2] = {
        {"stopped", "msdpd was not running, as it had been stopped."},
        {"killed", "msdpd was not running, after a kill, a crash or a loss of power."},
        {"not-configured", "The VRF was not in the configuration."},
        {"before-history", "The history does not reach back so far."},
        {"damaged", "The store of that time was damaged, and has been set aside."},
        {"size-limit", "The history had reached its max-size."},
        {"disk-fault", "The history could not be written to the disk."},
        {"overrun", "Events came faster than they were stored, or history was turned off."},
        {"not-stored", "Memory does not reach so far, and there is no state-directory."},
        {"several", "This span has more gaps than can be listed."},
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (strcmp(reason, causes[i][0]) == 0)
            return causes[i][1];
    return "The history is incomplete.";
}

void history_explain_gap(const struct history *history, const struct history_gap *gap, char *text,
                         size_t size)
{
    static const char *const losses[MISSING_KINDS] = {
        [MISSING_EVERYTHING] = "",
        [MISSING_EVENTS] = " Some events and SA entries are missing.",
        [MISSING_LIFETIMES] = " Some SA entries are missing.",
        [MISSING_SAMPLES] = " Samples are missing.",
    };
    const char *problem = *history->stored.problem ? history->stored.problem : "it is still empty";
    if (history->stored.configured && strcmp(gap->reason, "not-stored") == 0)
        snprintf(text, size, "Memory does not reach so far, and the store is of no help: %s%s",
                 problem, problem[strlen(problem) - 1] == '.' ? "" : ".");
    else
        snprintf(text, size, "%s%s", cause_of(gap->reason), losses[gap->missing]);
}
