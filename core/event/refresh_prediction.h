/*
 * Predicts when an entry was last refreshed, so that steady refreshes need not be written.
 *
 * The store has the time of one refresh and a period. As of a time at which the whole cache was
 * verified, that predicts the last refresh. A prediction is rewritten when it is later than the
 * truth, or earlier by more than REFRESH_TOLERANCE. A refresh within the last REFRESH_TOLERANCE
 * may be left to the prediction's next step.
 */
#ifndef CORE_EVENT_REFRESH_PREDICTION_H
#define CORE_EVENT_REFRESH_PREDICTION_H

#include "core/base/clock.h"

#include <stdbool.h>

enum {
    REFRESH_TOLERANCE = 1000, /* the store's format has this value */
    REFRESH_PERIOD_BITS = 20,
    REFRESH_INTERVAL_BITS = 12,
};

struct prediction {
    msdp_time refreshed;
    msdp_time period; /* or 0 if no more refreshes are predicted */
};

/* What is known of one entry's refreshes. */
struct refresh_pattern {
    msdp_time anchor;  /* the stored prediction's refresh */
    msdp_time period;  /* the usual one, or 0 */
    bool predicting;   /* the stored prediction has that period */
    bool irregular;    /* the last interval was not the usual one */
    msdp_time seen;    /* the last refresh that was seen */
    unsigned interval; /* before that one, in quarters of a second, or 0 */
};

msdp_time prediction_as_of(struct prediction prediction, msdp_time verified);

static inline struct prediction refresh_prediction(const struct refresh_pattern *pattern)
{
    return (struct prediction){pattern->anchor, pattern->predicting ? pattern->period : 0};
}

/*
 * Notes the entry's true last refresh, which was read no earlier than `verified`. Returns whether
 * the prediction has changed, and must be stored. The `last` check of a run leaves nothing to a
 * next step.
 */
bool refresh_check(struct refresh_pattern *pattern, msdp_time refreshed, msdp_time verified,
                   bool last);

#endif
