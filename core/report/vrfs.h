/*
 * How a front end on another thread finds the speaker of each VRF.
 *
 * A reload may remove a VRF at any time. A view that is held stays safe to read until it is
 * released: it then shows a speaker without peers, and says that it has been removed. The default
 * VRF is never removed. Holding a view takes no lock, so it may last as long as a stream does.
 */
#ifndef CORE_REPORT_VRFS_H
#define CORE_REPORT_VRFS_H

#include "core/report/view.h"

struct vrf_views {
    const struct view *default_view; /* needs no holding, though holding it does no harm */
    void *host;
    /* The VRF with the lowest name from this one on, or with `after` above it. NULL if none. */
    const struct view *(*hold)(void *host, const char *name, bool after);
    void (*release)(void *host, const struct view *view);
};

/* NULL if there is no such VRF. The default one is "". */
const struct view *vrf_hold(const struct vrf_views *vrfs, const char *name);
/* Does nothing for NULL. */
void vrf_release(const struct vrf_views *vrfs, const struct view *view);

/*
 * Releases `view` and holds the next one by name, or with NULL the first, which is the default one.
 * A loop that ends early must release the view that it has.
 */
const struct view *vrf_hold_next(const struct vrf_views *vrfs, const struct view *view);

/* For a host that has just this speaker. */
struct vrf_views vrf_views_of_one(const struct view *view);

#endif
