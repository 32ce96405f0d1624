/* The route that lists past events, from memory and then from the store. */
#ifndef REST_HISTORY_H
#define REST_HISTORY_H

#include "rest/route.h"

extern const struct rest_route history_routes[];

#endif
