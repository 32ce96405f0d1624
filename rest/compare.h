/* The routes that list the monitor groups, and the sources on which a set of peers differ. */
#ifndef REST_COMPARE_H
#define REST_COMPARE_H

#include "core/report/compare.h"
#include "rest/route.h"

extern const struct rest_route compare_routes[];

/* It leaves out the group's name. */
json_t *to_json_difference(const struct compared_peers *peers, const struct difference_report *row);

#endif
