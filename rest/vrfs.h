/* The route /api/v1/vrfs, which lists the VRFs with a few totals of each. */
#ifndef REST_VRFS_H
#define REST_VRFS_H

#include "core/report/summary.h"
#include "rest/route.h"

extern const struct rest_route vrf_routes[];

json_t *to_json_vrf_state(const struct vrf_report *vrf);

#endif
