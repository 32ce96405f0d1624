/*
 * A route of the API, as one row of a table. Routing, the Allow header, the check of the token and
 * of the parameters, the choice of the VRF and the request limit all follow from the row.
 *
 * Each subject keeps its rows at the end of its own file, beside their handlers, and rest/router.c
 * lists the subjects. tests/system/test_openapi.py holds rest/openapi.json to the rows.
 */
#ifndef REST_ROUTE_H
#define REST_ROUTE_H

#include "rest/request.h"

/* A route about a speaker also takes 'vrf', by which the router chooses the request's view. */
#define PARAMETERS(...) PROCESS_PARAMETERS(__VA_ARGS__, "vrf")
#define ONLY_VRF PROCESS_PARAMETERS("vrf")

/* These are for a route about the whole process. */
#define PROCESS_PARAMETERS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define NO_PARAMETERS PROCESS_PARAMETERS(NULL)
#define IGNORED_PARAMETERS NULL

enum route_access {
    ACCESS_PUBLIC,  /* it tells nothing about the network, so it needs no token */
    ACCESS_TOKEN,   /* it needs the token, if one is set */
    ACCESS_CONTROL, /* it changes something or tells of this host: the control socket alone */
};

/* A table ends with a row of zeros. */
struct rest_route {
    const char *method;            /* GET also serves HEAD */
    const char *path;              /* one segment may be a {name}, which matches any text */
    const char *const *parameters; /* the names that the query may have */
    enum route_access access;
    enum request_limit limit;                /* held while the handler runs */
    void (*handle)(struct request *request); /* it must answer the request */
    const char *summary;
};

#endif
