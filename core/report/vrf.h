/* A VRF at a glance: whether its device can be used, and the totals of its speaker. */
#ifndef CORE_REPORT_VRF_H
#define CORE_REPORT_VRF_H

#include "core/report/view.h"

struct vrf_report {
    char name[VRF_NAME_SIZE];  /* as users see it */
    char problem[DETAIL_SIZE]; /* why it is down; empty while it is up */
    size_t peers;              /* configured, with or without an address */
    size_t established;
    size_t sa_count; /* local sources included */
    size_t alarms;
    enum severity worst_severity; /* only if there are alarms */
};

void report_vrf(const struct view *view, struct vrf_report *report);

#endif
