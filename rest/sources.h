/* The routes that list this domain's own sources, and its groups with receivers. */
#ifndef REST_SOURCES_H
#define REST_SOURCES_H

#include "core/report/cache.h"
#include "rest/route.h"

extern const struct rest_route source_routes[];

/* It leaves out the group's name. */
json_t *to_json_local_source(const struct source_report *source);

#endif
