/* The event log, read in either direction, and the samples. */
#ifndef CORE_REPORT_EVENTS_H
#define CORE_REPORT_EVENTS_H

#include "core/event/event_log.h"
#include "core/event/samples.h"
#include "core/report/cache.h"

struct event_report {
    struct event_log_position after; /* where a reader goes on from */
    uint64_t token;                  /* of the earlier run that `after` belongs to, or 0 */
    uint64_t lost;                   /* if not 0, this stands for so many that were overwritten */
    struct event_record record;
    struct event_alarm alarm; /* of the two alarm types of event */
    char detail[ALARM_TEXT_SIZE];
};

struct event_reading {
    struct sa_filter filter;
    unsigned types; /* a bit for each enum event_type */
    struct event_log_position at;
    uint64_t token; /* of the earlier run that `at` belongs to, or 0 */
    size_t earlier; /* then the place in the list of earlier events */
};

struct event_log_report {
    /* This is no time, but the token of this run, outside which positions mean nothing. */
    msdp_time started;
    struct event_log_position end;
};

void report_event_log(const struct view *view, struct event_log_report *report);

/*
 * Sets a reading of newer events to go on from an id of an earlier run. False if events may be lost
 * that it will not tell of. It then starts at the next that is known.
 */
bool report_resume_earlier(const struct view *view, uint64_t token, struct event_log_position at,
                           struct event_reading *reading);

/* These move the reading on, and return fewer than `capacity` only at that end of the log. */
size_t report_newer_events(const struct view *view, struct event_reading *reading,
                           struct event_report *rows, size_t capacity);
size_t report_older_events(const struct view *view, struct event_reading *reading,
                           struct event_report *rows, size_t capacity);

/* The newest, with the oldest of them first. */
size_t report_samples(const struct view *view, struct sample *rows, size_t capacity);

#endif
