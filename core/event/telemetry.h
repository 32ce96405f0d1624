/*
 * Where every module records what happens: counters, the event log, and the log lines and session
 * changes that wait for the host.
 *
 * A module that has this can count any speaker or PIM counter and raise any event. At most 4,096
 * log lines wait for the host; a session change is not subject to that limit. Debug lines leave
 * room for the others, and a warning counts the lines that were dropped.
 */
#ifndef CORE_EVENT_TELEMETRY_H
#define CORE_EVENT_TELEMETRY_H

#include "core/base/counters.h"
#include "core/base/throttle.h"
#include "core/event/earlier_events.h"

#include <stdarg.h>

/* The zero value is empty. */
struct telemetry {
    uint64_t counters[SPEAKER_COUNTERS];
    uint64_t pim_counters[PIM_COUNTERS];
    uint64_t refused_entries[VERDICTS];

    /* Rate limits of log lines that several modules share. */
    struct throttle connection_log;
    struct throttle pim_log;
    struct throttle details_log;

    uint64_t dropped_lines; /* that no warning has counted yet */
    msdp_time dropped_report_due;

    VEC(struct speaker_event) queue;
    size_t taken;
    size_t alarm_room;

    struct earlier_events earlier_events;
    struct event_log events;
};

void telemetry_free(struct telemetry *telemetry);
void telemetry_clear_counters(struct telemetry *telemetry);

/* Makes room in the queue for a change that touches so many peers. False if memory ran out. */
bool telemetry_reserve(struct telemetry *telemetry, size_t peers);

/* Makes room for so many alarm events as well. False if memory ran out. */
bool telemetry_reserve_alarms(struct telemetry *telemetry, size_t events);

/* Queues an event that has its text. */
void telemetry_notify_alarm(struct telemetry *telemetry, const struct speaker_event *event);
/* Queues the event with this text. If it names a peer, the text starts with that address. */
void telemetry_notify(struct telemetry *telemetry, struct speaker_event *event, const char *format,
                      va_list arguments) PRINTF_LIKE(3, 0);
/* Queues a log line that is about no single peer. */
void telemetry_log(struct telemetry *telemetry, enum log_level level, msdp_time now,
                   const char *format, ...) PRINTF_LIKE(4, 5);
bool telemetry_next(struct telemetry *telemetry, struct speaker_event *event);

/*
 * For the debug lines that come by the entry or by the message, which are limited to 2,000 a
 * second. Returns how many of `count` may be logged, and counts the rest as dropped.
 */
size_t telemetry_admit_details(struct telemetry *telemetry, size_t count, msdp_time now);
/* To be called about once a second. */
void telemetry_report_dropped(struct telemetry *telemetry, msdp_time now);

/* The rate limit for log lines that another host can cause at will. */
static inline bool may_log(struct throttle *throttle, msdp_time now)
{
    return throttle_pass(throttle, 5, SECONDS(60), now);
}

#endif
