/*
 * How a front end on another thread reaches the speaker.
 *
 * Each report function locks, copies a bounded amount into plain structs and unlocks, so the
 * protocol never waits for a reader. A long listing goes on from a key, not from a pointer, and so
 * stays in order and whole while the tables change.
 */
#ifndef CORE_REPORT_VIEW_H
#define CORE_REPORT_VIEW_H

#include "core/base/vrf.h"
#include "core/speaker/speaker.h"

#include <stdatomic.h>

struct view {
    struct speaker *speaker;
    void *host;
    /* Takes the host's lock on the speaker and returns the time. */
    msdp_time (*lock)(void *host);
    void (*unlock)(void *host);
    char vrf[VRF_NAME_SIZE];
    atomic_bool removed; /* by a reload; see vrfs.h */
};

static inline msdp_time view_now(const struct view *view)
{
    msdp_time now = view->lock(view->host);
    view->unlock(view->host);
    return now;
}

#endif
