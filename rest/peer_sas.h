/* The routes that list what each peer has sent, what of it was refused, and what it is sent. */
#ifndef REST_PEER_SAS_H
#define REST_PEER_SAS_H

#include "core/report/advertised.h"
#include "rest/route.h"

extern const struct rest_route peer_sa_routes[];

/* These leave out the group's name. */
json_t *to_json_received(const struct received_report *copy);
json_t *to_json_advertised(const struct advertised_report *entry);

#endif
