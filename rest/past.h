/*
 * What the routes about the past share: dates in a query, the history behind them, and its gaps.
 *
 * Answers give whole seconds, so a date without a fraction stands for the whole of its second.
 */
#ifndef REST_PAST_H
#define REST_PAST_H

#include "core/report/history.h"
#include "rest/request.h"

/* As query_number(). */
bool query_date(struct request *request, const char *name, struct date_range *dates);
/* From 'since' and 'until'. One that is absent is DATE_EARLIEST or DATE_LATEST. */
bool query_dates(struct request *request, struct date_range *dates);

/* It first moves the request to LIMIT_QUERIES, so that a slow disk holds up no other route. */
void open_history(struct request *request, struct history *history, int64_t needed_until);
/* Closes it. Answers 503 and returns false if it has failed. */
bool close_history(struct request *request, struct history *history);

/* Joins the oldest if there are too many. */
json_t *to_json_gaps(const struct history *history, history_gaps *gaps);

#endif
