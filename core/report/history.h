/*
 * One question about the past: how far the store and memory reach, and the gaps that neither fills.
 *
 * Memory supplies what the store has not dealt with yet, so an answer reaches up to now, and needs
 * no store for what memory holds. Ask for the gaps last, since memory forgets while it is read.
 */
#ifndef CORE_REPORT_HISTORY_H
#define CORE_REPORT_HISTORY_H

#include "core/report/history_store.h"

/* What a ring has forgotten: all up to this position, and nothing after this date. */
struct ring_horizon {
    struct event_log_position position;
    int64_t date;
};

struct memory_extent {
    uint64_t token;
    int64_t started;
    struct event_log_position end;
    struct ring_horizon sa_events;
    struct ring_horizon other_events;
    uint64_t first_sample; /* the number of the oldest that is left */
    int64_t samples_since;
    bool began_empty; /* no entry was restored, so the events tell of the whole cache */
};

/* It must not be moved while it is open. */
struct history {
    const struct view *view;
    const struct history_store *store;
    struct snapshot *snapshot; /* or NULL */
    struct store_extent stored;
    struct memory_extent memory;
    int64_t now;
    char failure[HISTORY_TEXT_SIZE]; /* a sentence; once it is set, no answer may be used */
};

/* `store` may be NULL. history_close() follows in any case. */
void history_open(struct history *history, const struct view *view,
                  const struct history_store *store, int64_t date_offset, int64_t needed_until);
/* Lets go of the snapshot. The other fields stay. */
void history_close(struct history *history);
/* Goes on after a failure with memory alone. The gaps then tell of the failure. */
void history_do_without_store(struct history *history);

void history_fail(struct history *history, const char *sentence);
void history_fail_for_memory(struct history *history);

static inline bool history_ok(const struct history *history)
{
    return *history->failure == '\0';
}

static inline int64_t history_date(const struct history *history, msdp_time time)
{
    return time + history->stored.date_offset;
}

/* Brings `memory` up to date. */
void history_review_memory(struct history *history);
/* Where all history begins. */
int64_t history_begins(const struct history *history);

enum history_subject {
    HISTORY_OF_SA_EVENTS = 1,
    HISTORY_OF_OTHER_EVENTS = 2,
    HISTORY_OF_LIFETIMES = 4,
    HISTORY_OF_SAMPLES = 8,
};

/* Those that meet the dates and bear on any of the subjects, oldest first. */
void history_find_gaps(struct history *history, unsigned subjects, struct date_range dates,
                       history_gaps *gaps);
/* Joins the oldest into one, so that no more than `most` are left. */
void history_join_gaps(history_gaps *gaps, size_t most);
/* Says in a sentence or two what is missing, and why. */
void history_explain_gap(const struct history *history, const struct history_gap *gap, char *text,
                         size_t size);

#endif
