/*
 * The route /metrics, in Prometheus's text format.
 *
 * No label names an SA, so the size of the answer depends on the VRFs, peers and watches alone. The
 * names and help texts of the counters come from the tables in core/base/counters.h.
 */
#ifndef REST_METRICS_H
#define REST_METRICS_H

#include "rest/route.h"

extern const struct rest_route metrics_routes[];

#endif
