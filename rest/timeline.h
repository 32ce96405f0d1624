/* The route that tells when a source, a group or the feed of a watch was there. */
#ifndef REST_TIMELINE_H
#define REST_TIMELINE_H

#include "rest/route.h"

extern const struct rest_route timeline_routes[];

#endif
