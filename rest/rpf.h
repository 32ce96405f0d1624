/* The routes that give the peer-RPF decision for an RP, and the results of traceroutes. */
#ifndef REST_RPF_H
#define REST_RPF_H

#include "rest/route.h"

extern const struct rest_route rpf_routes[];

#endif
