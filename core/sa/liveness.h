/*
 * What the copies of a (source, group) pair tell of whether its source is still active.
 *
 * A router may go on advertising a stopped source from its cache, so most refreshes prove nothing.
 * The originator's do: the peer whose address is the entry's RP, or this speaker for a local
 * source. Where the originator has been heard, nobody's refresh counts as later than its own.
 */
#ifndef CORE_SA_LIVENESS_H
#define CORE_SA_LIVENESS_H

#include "core/sa/comparison.h"

#define MISSED_A_REFRESH SECONDS(75)

/* A time is TIME_UNSET if there was no such thing. */
struct liveness {
    msdp_time refreshed;          /* by a compared peer, with an accepted copy */
    msdp_time confirmed;          /* the same, by an originator that goes on announcing it */
    msdp_time confirmed_since;    /* when the first of those began */
    msdp_time originator_stopped; /* the latest time at which one may have */
};

/* Of the comparison's present pair. */
struct liveness liveness_of_pair(struct comparison *comparison);

#endif
