/*
 * Matches the peers of a new configuration to the running ones.
 *
 * Making a plan takes all the memory that the new peers need and changes nothing, so that a reload
 * can still be abandoned.
 */
#ifndef CORE_PEER_PLAN_H
#define CORE_PEER_PLAN_H

#include "core/peer/host_names.h"

/* A peer of the new configuration, and the peer object that it keeps or gets. */
struct assignment {
    const struct peer_config *config;
    ipv4 address;
    struct peer *peer;
    bool shutdown;
    debug_flags debug;
};

struct peer_plan {
    const struct speaker_config *config;
    VEC(struct assignment) assignments; /* by rising address */
    address_list addresses;
    unused_peers unused;
};

/* False if memory ran out. Free the plan either way. */
bool peer_plan_prepare(struct peer_plan *plan, struct host_names *host_names,
                       const struct speaker_config *config, msdp_time now);
/* Also frees the new peers that have not been added to the table. */
void peer_plan_free(struct peer_plan *plan);

/* Puts the plan's addresses and unused peers in force. */
void peer_plan_commit_host_names(struct peer_plan *plan, struct host_names *host_names);

#endif
