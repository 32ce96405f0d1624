/*
 * The lifetimes of SA entries, and from them the cache as it was at a date.
 *
 * The store's rows are brought up to now with the events that it has not dealt with yet. A change
 * of peer is no event, so it shows only once the store has it.
 */
#ifndef CORE_REPORT_HISTORY_LIFETIMES_H
#define CORE_REPORT_HISTORY_LIFETIMES_H

#include "core/report/history.h"

/* Adds those that meet the dates, in no order. False if there are more than `most`. */
bool history_lifetimes(struct history *history, const struct sa_filter *filter,
                       struct date_range dates, size_t most, lifetime_reports *rows);

/* As report_sas(), for the entries that were there at that date. The gaps say if that is known. */
size_t history_cache_at(struct history *history, int64_t date, struct sa_listing *listing,
                        struct lifetime_report *rows, size_t capacity);

#endif
