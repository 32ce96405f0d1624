/*
 * Finds a page of the store's events, which are the beginnings of lifetimes, their ends, and the
 * rows of `events`.
 *
 * Each of the three has an index by date. If few of the newest lifetimes pass a filter on their
 * keys, the search goes on bucket by bucket, where it can look those keys up.
 */
#ifndef AGENT_DAEMON_HISTORY_STORED_EVENTS_H
#define AGENT_DAEMON_HISTORY_STORED_EVENTS_H

#include "agent/daemon/history/snapshot.h"

/* As `events` in struct history_store. A cursor of an unknown run finds none, unless `in_store`. */
size_t stored_events_find(struct snapshot *snapshot, const struct event_search *search,
                          struct history_event *rows, size_t capacity);

#endif
