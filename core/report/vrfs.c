#include "core/report/vrfs.h"

const struct view *vrf_hold(const struct vrf_views *vrfs, const char *name)
{
    const struct view *view = vrfs->hold(vrfs->host, name, false);
    if (!view || strcmp(view->vrf, name) == 0)
        return view;
    vrf_release(vrfs, view);
    return NULL;
}

void vrf_release(const struct vrf_views *vrfs, const struct view *view)
{
    if (view)
        vrfs->release(vrfs->host, view);
}

const struct view *vrf_hold_next(const struct vrf_views *vrfs, const struct view *view)
{
    const struct view *next = vrfs->hold(vrfs->host, view ? view->vrf : "", view != NULL);
    vrf_release(vrfs, view);
    return next;
}

static const struct view *hold_only(void *view, const char *name, bool after)
{
    return *name || after ? NULL : view;
}

static void release_only(void *host, const struct view *view)
{
    (void)host;
    (void)view;
}

struct vrf_views vrf_views_of_one(const struct view *view)
{
    return (struct vrf_views){view, (void *)view, hold_only, release_only};
}
