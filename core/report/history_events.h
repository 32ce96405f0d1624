/*
 * Events from now back to the beginning of history.
 *
 * The event log gives the newest, for as far back as it is whole, and the store gives the rest. The
 * two meet at a position and not at a date, so no event comes twice even if the clock was set.
 */
#ifndef CORE_REPORT_HISTORY_EVENTS_H
#define CORE_REPORT_HISTORY_EVENTS_H

#include "core/report/history.h"

/* The cursor of a listing that starts with the newest event. */
struct event_cursor history_newest_event(const struct history *history);

/* Newest first. Returns fewer than `capacity` only at the end. */
size_t history_events(struct history *history, const struct event_search *search,
                      struct history_event *rows, size_t capacity);

void history_event_gaps(struct history *history, const struct event_search *search,
                        history_gaps *gaps);

#endif
