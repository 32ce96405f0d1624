/*
 * The last events of earlier runs, which the store gives back at a start, so that a client of the
 * event stream can go on from an id that it saw before the restart.
 *
 * Each run numbers its events from 1 under a token of its own. A hole in the numbers is a loss. The
 * list is filled once, oldest first, and each run's part ends with a mark of how far it got.
 */
#ifndef CORE_EVENT_EARLIER_EVENTS_H
#define CORE_EVENT_EARLIER_EVENTS_H

#include "core/event/event_log.h"

struct earlier_event {
    uint64_t token;
    struct event_log_position after;
    bool ends_run;              /* so it is no event */
    struct event_record record; /* its reason belongs to the list */
    size_t details;             /* 1 + a place in the list's `details`, or 0 */
};

struct earlier_details {
    struct event_alarm alarm;
    char detail[ALARM_TEXT_SIZE];
};

/* The zero value is empty. */
struct earlier_events {
    VEC(struct earlier_event) events;
    VEC(struct earlier_details) details;
    VEC(char *) reasons;
};

void earlier_events_free(struct earlier_events *earlier);

/* A copy that lives as long as the list. NULL for "", and if memory ran out. */
const char *earlier_events_reason(struct earlier_events *earlier, const char *reason);

/*
 * Finds where a reader goes on from an id. False if the list does not know its run. *lost says
 * that the id lies past all that was stored of that run.
 */
bool earlier_events_find(const struct earlier_events *earlier, uint64_t token,
                         struct event_log_position at, size_t *index, bool *lost);

#endif
