/* The routes that read the SA cache: its pages, its export and its counts by a field. */
#ifndef REST_SA_CACHE_H
#define REST_SA_CACHE_H

#include "core/report/cache.h"
#include "rest/route.h"

extern const struct rest_route sa_cache_routes[];

/* It leaves out the group's name. */
json_t *to_json_sa(const struct sa_report *sa);

#endif
