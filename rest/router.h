/*
 * Finds the route of a request, checks the request against its row and runs its handler.
 *
 * A handler runs only after the access and the names of the parameters have been checked, and
 * the VRF has been found. Its view is held until the answer has been sent, however long that takes.
 */
#ifndef REST_ROUTER_H
#define REST_ROUTER_H

#include "rest/route.h"

/* Answers the request, unless the server is stopping. */
void router_dispatch(struct request *request);

#endif
