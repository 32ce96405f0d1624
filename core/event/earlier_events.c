#include "core/event/earlier_events.h"

#include <string.h>

enum {
    MOST_REASONS = 256
};

void earlier_events_free(struct earlier_events *earlier)
{
    VEC_EACH (reason, &earlier->reasons)
        free(*reason);
    VEC_FREE(&earlier->reasons);
    VEC_FREE(&earlier->details);
    VEC_FREE(&earlier->events);
}

const char *earlier_events_reason(struct earlier_events *earlier, const char *reason)
{
    VEC_EACH (known, &earlier->reasons)
        if (strcmp(*known, reason) == 0)
            return *known;
    char *copy = *reason && earlier->reasons.count < MOST_REASONS ? strdup(reason) : NULL;
    if (copy && VEC_ADD(&earlier->reasons, copy))
        return copy;
    free(copy);
    return NULL;
}

bool earlier_events_find(const struct earlier_events *earlier, uint64_t token,
                         struct event_log_position at, size_t *index, bool *lost)
{
    VEC_EACH (event, &earlier->events) {
        bool is_later =
            event->after.sa_events > at.sa_events || event->after.other_events > at.other_events;
        if (event->token != token || !(is_later || event->ends_run))
            continue;
        *index = (size_t)(event - earlier->events.items);
        *lost = event->ends_run && (at.sa_events > event->after.sa_events ||
                                    at.other_events > event->after.other_events);
        return true;
    }
    return false;
}
