/* The route that says whether a group, a source or an RP is known, and if not, why. */
#ifndef REST_WHY_H
#define REST_WHY_H

#include "rest/route.h"

extern const struct rest_route why_routes[];

#endif
