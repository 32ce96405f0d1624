#include "core/report/timeline.h"

#include "core/event/watch_hours.h"
#include "core/report/alarms.h"
#include "core/report/history_events.h"
#include "core/report/history_lifetimes.h"

#include <string.h>

#define MINUTE SECONDS(60)
#define QUARTER_HOUR (15 * MINUTE) /* the local time jumps only on one of these */

enum {
    EVENTS_PER_READ = 1024
};

/* What may hold for a time, several times over. */
enum condition {
    PAIR_CACHED,
    NOTHING_KNOWN,
    SOME_UNKNOWN, /* more pairs may have been there */
    ALARM_ACTIVE,
    OFF_HOURS,
    CONDITIONS,
};

struct edge {
    int64_t date;
    enum condition condition;
    int change;
};

struct sweep {
    struct history *history;
    const struct timeline_question *question;
    struct timeline_report *report;
    VEC(struct edge) edges;
};

const char *presence_name(enum presence presence)
{
    static const char *const names[PRESENCES] = {"present", "absent", "unknown", "off-hours"};
    return names[presence];
}

static void note(struct sweep *sweep, enum condition condition, int64_t since, int64_t until)
{
    since = time_max(since, sweep->question->dates.since);
    until = time_min(until, sweep->question->dates.until);
    if (since < until && (!VEC_ADD(&sweep->edges, (struct edge){since, condition, 1}) ||
                          !VEC_ADD(&sweep->edges, (struct edge){until, condition, -1})))
        history_fail_for_memory(sweep->history);
}

static int compare_pairs(const void *a, const void *b)
{
    const struct lifetime_report *first = a;
    const struct lifetime_report *second = b;
    int order = COMPARE(sa_key_high(&first->key), sa_key_high(&second->key));
    return order ? order : COMPARE(first->began, second->began);
}

int timeline_compare_lifetimes(const void *a, const void *b)
{
    const struct lifetime_report *first = a;
    const struct lifetime_report *second = b;
    if (first->began != second->began)
        return COMPARE(second->began, first->began);
    return sa_key_compare(&first->key, &second->key);
}

/* A pair that two RPs announce counts once. */
static void note_pairs(struct sweep *sweep)
{
    lifetime_reports *lifetimes = &sweep->report->lifetimes;
    int64_t counted_until = DATE_EARLIEST;
    VEC_SORT(lifetimes, compare_pairs);
    VEC_EACH (row, lifetimes) {
        if (row > lifetimes->items && sa_key_high(&row->key) != sa_key_high(&row[-1].key))
            counted_until = DATE_EARLIEST;
        note(sweep, PAIR_CACHED, time_max(row->began, counted_until), row->ended);
        counted_until = time_max(counted_until, row->ended);
    }
    VEC_SORT(lifetimes, timeline_compare_lifetimes);
}

/* After a start, a watch gives its feed the overdue time to appear. */
static void note_gaps(struct sweep *sweep, const history_gaps *gaps)
{
    const struct watch_config *watch = sweep->question->watch;
    VEC_EACH (gap, gaps) {
        note(sweep, gap->missing == MISSING_LIFETIMES ? SOME_UNKNOWN : NOTHING_KNOWN,
             gap->dates.since, gap->dates.until);
        if (watch && gap->missing == MISSING_EVERYTHING)
            note(sweep, SOME_UNKNOWN, gap->dates.until,
                 gap->dates.until + SECONDS(watch->overdue_seconds));
    }
}

static void note_hours(struct sweep *sweep)
{
    const struct timeline_question *question = sweep->question;
    int64_t since = time_max(question->dates.since, history_begins(sweep->history));
    int64_t off_since = since - since % QUARTER_HOUR;
    struct local_time local = {0};
    for (int64_t date = off_since; date < question->dates.until; date += MINUTE) {
        if (date % QUARTER_HOUR == 0)
            local = (struct local_time){question->second_of_week(date), date};
        if (watch_hours_elapsed(&question->watch->hours, &local, date) >= 0) {
            note(sweep, OFF_HOURS, off_since, date);
            off_since = date + MINUTE;
        }
    }
    note(sweep, OFF_HOURS, off_since, DATE_LATEST);
}

static void note_active_alarm(struct sweep *sweep)
{
    struct alarm_report alarm = {0};
    while (report_alarms(sweep->history->view, alarm.id, &alarm, 1))
        if (alarm.type == ALARM_WATCH_MISSING &&
            strcmp(alarm.watch, sweep->question->watch->name) == 0)
            note(sweep, ALARM_ACTIVE, history_date(sweep->history, alarm.since), DATE_LATEST);
}

/* An alarm without an event for its end went with a restart, or that event is lost. */
static int64_t next_gap_after(const history_gaps *gaps, int64_t date)
{
    VEC_EACH (gap, gaps)
        if (gap->dates.since >= date)
            return gap->dates.since;
    return date;
}

/* The watch's alarm events, newest first. */
struct alarm_walk {
    history_gaps gaps;
    uint32_t cleared_id; /* of the event after this one, or 0 */
    int64_t cleared;
};

/* False once older events cannot matter. */
static bool note_alarm_event(struct sweep *sweep, struct alarm_walk *walk,
                             const struct history_event *event)
{
    if (strcmp(event->reason, alarm_type_info[ALARM_WATCH_MISSING].name) != 0)
        return true;
    bool raised = event->report.record.type == EVENT_ALARM_RAISED;
    if (raised)
        note(sweep, ALARM_ACTIVE, event->date,
             event->report.alarm.id == walk->cleared_id ? walk->cleared
                                                        : next_gap_after(&walk->gaps, event->date));
    walk->cleared_id = raised ? 0 : event->report.alarm.id;
    walk->cleared = event->date;
    return event->date > sweep->question->dates.since;
}

/* The cache keeps a silent source for minutes after the watch has missed it. */
static void note_past_alarms(struct sweep *sweep)
{
    struct history *history = sweep->history;
    struct event_search search = {
        .types = 1U << EVENT_ALARM_RAISED | 1U << EVENT_ALARM_CLEARED,
        .watch = sweep->question->watch->name,
        .dates = {DATE_EARLIEST, DATE_LATEST},
        .from = history_newest_event(history),
    };
    struct alarm_walk walk = {0};
    history_event_gaps(history, &search, &walk.gaps);
    struct history_event *rows = malloc((EVENTS_PER_READ + 1) * sizeof *rows);
    if (!rows)
        history_fail_for_memory(history);
    for (bool more = rows != NULL; more;) {
        size_t count = history_events(history, &search, rows, EVENTS_PER_READ + 1);
        for (size_t i = 0; more && i < count && i < EVENTS_PER_READ; i++)
            more = note_alarm_event(sweep, &walk, &rows[i]);
        more = more && count > EVENTS_PER_READ;
        if (more)
            search.from = rows[EVENTS_PER_READ].cursor;
    }
    free(rows);
    VEC_FREE(&walk.gaps);
}

static enum presence judge(const int64_t holds[CONDITIONS], const struct watch_config *watch)
{
    if (holds[NOTHING_KNOWN])
        return PRESENCE_UNKNOWN;
    if (holds[OFF_HOURS])
        return PRESENCE_OFF_HOURS;
    if (holds[ALARM_ACTIVE])
        return PRESENCE_ABSENT;
    if (holds[PAIR_CACHED] >= (watch ? watch->min : 1))
        return PRESENCE_PRESENT;
    return holds[SOME_UNKNOWN] ? PRESENCE_UNKNOWN : PRESENCE_ABSENT;
}

static void add_span(struct sweep *sweep, struct timeline_span span)
{
    struct timeline_report *report = sweep->report;
    size_t count = report->spans.count;
    report->milliseconds[span.presence] += span.dates.until - span.dates.since;
    if (count > 0 && report->spans.items[count - 1].presence == span.presence)
        report->spans.items[count - 1].dates.until = span.dates.until;
    else if (!VEC_ADD(&report->spans, span))
        history_fail_for_memory(sweep->history);
}

static int compare_edges(const void *a, const void *b)
{
    return COMPARE(((const struct edge *)a)->date, ((const struct edge *)b)->date);
}

static void draw_spans(struct sweep *sweep)
{
    int64_t holds[CONDITIONS] = {0};
    const struct edge *edges = sweep->edges.items;
    size_t next = 0;
    VEC_SORT(&sweep->edges, compare_edges);
    for (int64_t date = sweep->question->dates.since; date < sweep->question->dates.until;) {
        for (; next < sweep->edges.count && edges[next].date == date; next++)
            holds[edges[next].condition] += edges[next].change;
        int64_t until = next < sweep->edges.count ? edges[next].date : sweep->question->dates.until;
        add_span(sweep,
                 (struct timeline_span){{date, until}, judge(holds, sweep->question->watch)});
        date = until;
    }
}

static void note_watch(struct sweep *sweep)
{
    const struct watch_config *watch = sweep->question->watch;
    struct date_range dates = sweep->question->dates;
    history_gaps gaps_before = {0};
    history_find_gaps(
        sweep->history, HISTORY_OF_LIFETIMES,
        (struct date_range){dates.since - SECONDS(watch->overdue_seconds), dates.since},
        &gaps_before);
    note_gaps(sweep, &gaps_before);
    VEC_FREE(&gaps_before);
    note_active_alarm(sweep);
    note_past_alarms(sweep);
    if (watch->hours.days)
        note_hours(sweep);
}

void history_timeline(struct history *history, const struct timeline_question *question,
                      struct timeline_report *report)
{
    const struct watch_config *watch = question->watch;
    struct sa_filter filter = question->filter;
    if (watch)
        filter =
            (struct sa_filter){.group = watch->group, .source = watch->source, .rp = watch->rp};
    *report = (struct timeline_report){0};
    if (!history_lifetimes(history, &filter, question->dates, TIMELINE_LIFETIMES,
                           &report->lifetimes))
        history_fail(history, "More than 200000 lifetimes match, which is the limit of a timeline. "
                              "Ask about fewer sources or a shorter time.");
    if (!history_ok(history))
        return;
    struct sweep sweep = {history, question, report, {0}};
    if (watch)
        note_watch(&sweep);
    history_find_gaps(history, HISTORY_OF_LIFETIMES | (watch ? HISTORY_OF_OTHER_EVENTS : 0U),
                      question->dates, &report->gaps);
    note_gaps(&sweep, &report->gaps);
    note_pairs(&sweep);
    draw_spans(&sweep);
    VEC_FREE(&sweep.edges);
}

void timeline_report_free(struct timeline_report *report)
{
    VEC_FREE(&report->spans);
    VEC_FREE(&report->lifetimes);
    VEC_FREE(&report->gaps);
}
