/* The route that gives the size of the cache and the rates, lately or between two dates. */
#ifndef REST_SAMPLES_H
#define REST_SAMPLES_H

#include "rest/route.h"

extern const struct rest_route sample_routes[];

#endif
