#include "core/event/refresh_prediction.h"

#include <stdlib.h>

enum {
    /* A prediction lies this far before the truth, so that a refresh may be early or late. */
    MARGIN = REFRESH_TOLERANCE / 2,
    INTERVAL_UNIT = 250,
    SHORTEST_PERIOD = 100,
    LONGEST_PERIOD = (1 << REFRESH_PERIOD_BITS) - 1,
    WHOLE_SECOND_WITHIN = 100,
};

/* The writer keeps only 32 bits of an anchor. */
#define OLDEST_ANCHOR SECONDS(20 * 86400)

msdp_time prediction_as_of(struct prediction prediction, msdp_time verified)
{
    msdp_time elapsed = verified - REFRESH_TOLERANCE - prediction.refreshed;
    if (prediction.period <= 0 || elapsed < prediction.period)
        return prediction.refreshed;
    return prediction.refreshed + elapsed - elapsed % prediction.period;
}

static bool holds(struct prediction prediction, msdp_time refreshed, msdp_time verified, bool last)
{
    msdp_time predicted = prediction_as_of(prediction, verified);
    if (predicted > refreshed || verified - prediction.refreshed > OLDEST_ANCHOR)
        return false;
    if (refreshed - predicted <= REFRESH_TOLERANCE)
        return true;
    msdp_time next = predicted + prediction.period;
    return !last && verified - refreshed < REFRESH_TOLERANCE && next <= refreshed &&
           refreshed - next <= REFRESH_TOLERANCE;
}

/* Routers' timers are whole seconds, so that is a better guess than one interval. */
static msdp_time period_like(msdp_time interval)
{
    msdp_time whole = (interval + SECONDS(1) / 2) / SECONDS(1) * SECONDS(1);
    msdp_time period = llabs(interval - whole) <= WHOLE_SECOND_WITHIN && whole ? whole : interval;
    return period > LONGEST_PERIOD ? 0 : time_max(period, SHORTEST_PERIOD);
}

/* One odd interval is a new phase, as after a session's reset. Two mean that there is no period. */
static msdp_time next_period(const struct refresh_pattern *pattern, msdp_time refreshed)
{
    msdp_time interval = refreshed - pattern->seen;
    if (pattern->period > 0 && llabs(interval - pattern->period) <= MARGIN) {
        msdp_time elapsed = refreshed - MARGIN - pattern->anchor;
        msdp_time steps = (elapsed + pattern->period / 2) / pattern->period;
        if (!pattern->predicting || steps < 1)
            return pattern->period;
        return time_min(time_max((elapsed + steps / 2) / steps, SHORTEST_PERIOD), LONGEST_PERIOD);
    }
    bool repeated = llabs(interval - (msdp_time)pattern->interval * INTERVAL_UNIT) <= MARGIN;
    if (repeated || (pattern->period == 0 && pattern->interval == 0))
        return period_like(interval);
    return pattern->irregular ? 0 : pattern->period;
}

static void note_interval(struct refresh_pattern *pattern, msdp_time refreshed)
{
    msdp_time interval = refreshed - pattern->seen;
    pattern->irregular = llabs(interval - pattern->period) > MARGIN;
    pattern->interval =
        (unsigned)time_min(time_max(interval / INTERVAL_UNIT, 1), (1 << REFRESH_INTERVAL_BITS) - 1);
    pattern->seen = refreshed;
}

bool refresh_check(struct refresh_pattern *pattern, msdp_time refreshed, msdp_time verified,
                   bool last)
{
    bool is_new = refreshed - pattern->seen > 0;
    bool changed = !holds(refresh_prediction(pattern), refreshed, verified, last);
    if (changed) {
        if (is_new)
            pattern->period = next_period(pattern, refreshed);
        pattern->predicting = !last && verified - refreshed < pattern->period;
        pattern->anchor = pattern->predicting ? refreshed - MARGIN : refreshed;
    }
    if (is_new)
        note_interval(pattern, refreshed);
    return changed;
}
