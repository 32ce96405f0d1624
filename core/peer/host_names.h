/*
 * Peers that are configured by host name.
 *
 * A session needs an address. A name that has not resolved, or that resolves to the address of
 * another peer, has no struct peer but a struct unused_peer, so that it is reported as down and
 * remembers commands. Every peer of the running configuration has exactly one of the two.
 */
#ifndef CORE_PEER_HOST_NAMES_H
#define CORE_PEER_HOST_NAMES_H

#include "core/peer/table.h"

struct unused_peer {
    const struct peer_config *config;
    msdp_time since; /* it has had no session */
    bool shutdown;
    debug_flags debug;
    char lookup_error[DETAIL_SIZE]; /* empty until a look-up has failed */
};

typedef VEC(struct unused_peer) unused_peers;
typedef VEC(ipv4) address_list;

struct host_names {
    const struct speaker_config *config;
    struct peer_table *peers;

    address_list addresses; /* of config.peers, in their order */
    unused_peers unused;    /* by name */
};

void host_names_init(struct host_names *host_names, struct peer_table *peers);
void host_names_free(struct host_names *host_names);

/* Where the address of a peer of the running configuration is kept. It is 0 until it resolves. */
ipv4 *host_names_address(const struct host_names *host_names, const struct peer_config *config);
void host_names_lookup_failed(struct host_names *host_names, const char *name, const char *error);

/* In the running configuration, or NULL. */
const struct peer_config *host_names_find(const struct host_names *host_names, const char *name);

/* NULL if it is unused. */
struct peer *host_names_peer(const struct host_names *host_names, const struct peer_config *config);

struct unused_peer *host_names_find_unused(const struct host_names *host_names, const char *name);

/* What a peer of a new configuration takes over from the peer of the same host name, if any. */
struct unused_peer host_names_inherit(const struct host_names *host_names,
                                      const struct peer_config *config, msdp_time now);

void unused_sort(unused_peers *peers);

/* Why it has no address of its own. */
void host_names_explain(const struct host_names *host_names, const struct unused_peer *peer,
                        char cause[DETAIL_SIZE]);

#endif
