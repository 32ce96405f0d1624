/*
 * When a source, a group or a watch's feed was there between two dates, and from whom.
 *
 * The spans tile the dates. A time is absent only if the history is whole for it.
 */
#ifndef CORE_REPORT_TIMELINE_H
#define CORE_REPORT_TIMELINE_H

#include "core/report/history.h"

enum {
    TIMELINE_LIFETIMES = 200000
};

enum presence {
    PRESENCE_PRESENT,
    PRESENCE_ABSENT,
    PRESENCE_UNKNOWN,
    PRESENCE_OFF_HOURS,
    PRESENCES,
};

struct timeline_question {
    struct date_range dates;
    struct sa_filter filter;
    const struct watch_config *watch; /* in place of the filter, or NULL */
    /* The local time of a date, in seconds from Monday 00:00. Only a watch needs it. */
    uint32_t (*second_of_week)(int64_t date);
};

struct timeline_span {
    struct date_range dates;
    enum presence presence;
};

struct timeline_report {
    VEC(struct timeline_span) spans; /* oldest first */
    int64_t milliseconds[PRESENCES];
    lifetime_reports lifetimes; /* in the order of timeline_compare_lifetimes() */
    history_gaps gaps;
};

/* timeline_report_free() follows in any case. */
void history_timeline(struct history *history, const struct timeline_question *question,
                      struct timeline_report *report);
void timeline_report_free(struct timeline_report *report);

/* The newest first, and then by key. */
int timeline_compare_lifetimes(const void *a, const void *b);
const char *presence_name(enum presence presence);

#endif
