/* The routes that switch the kinds of debugging and show them, and the stream of the log. */
#ifndef REST_DEBUG_H
#define REST_DEBUG_H

#include "rest/route.h"

extern const struct rest_route debug_routes[];

#endif
