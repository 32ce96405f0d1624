/* Peers, the tables that follow from their settings, and what is being debugged. */
#ifndef CORE_REPORT_PEERS_H
#define CORE_REPORT_PEERS_H

#include "core/peer/debug_flags.h"
#include "core/report/view.h"

enum peer_role {
    ROLE_UNKNOWN, /* there is no local address yet */
    ROLE_ACTIVE,
    ROLE_PASSIVE,
};

struct filter_report {
    bool configured;
    bool denies_all;
    char lists[FILTER_PARTS][NAME_SIZE]; /* empty where it has none */
};

struct peer_report {
    msdp_time now;
    ipv4 address;                   /* 0 for a host name that has no address of its own */
    char host_name[HOST_NAME_SIZE]; /* empty if it is configured by address */
    char description[DESCRIPTION_SIZE];
    struct local_setting connect_source;
    uint32_t remote_as; /* 0 if not configured */
    bool shutdown;
    bool sa_request;
    size_t mesh_group_count;
    char mesh_groups[CONFIG_MAX_MESH_GROUPS_PER_PEER][NAME_SIZE];
    size_t monitor_group_count;
    char monitor_groups[CONFIG_MAX_MESH_GROUPS_PER_PEER][NAME_SIZE];
    uint32_t keepalive_seconds;
    uint32_t hold_seconds;
    uint32_t retry_seconds;
    uint32_t ttl_threshold;
    struct number_setting sa_limit;
    struct number_setting sa_rate_limit;
    struct filter_report filter_in;
    struct filter_report filter_out;
    struct filter_report request_filter;
    bool debug;
    bool md5;
    char key_chain[NAME_SIZE];
    uint32_t key_id;
    const char *md5_hint; /* a literal, or NULL */

    enum peer_state state;
    enum peer_role role;
    ipv4 local;
    uint16_t local_port; /* without a session, the listening side's port and 0 for the other */
    uint16_t remote_port;
    msdp_time hold_at; /* these three are TIME_NEVER while they do not run */
    msdp_time keepalive_at;
    msdp_time retry_at;
    msdp_time last_change; /* these two are TIME_UNSET until it happens */
    msdp_time last_message;
    struct last_reset last_reset;
    char connect_error[DETAIL_SIZE]; /* why there is no session, as far as we know */
    uint8_t last_notification[2];
    size_t input_bytes;      /* of a message that is not complete yet */
    uint64_t output_entries; /* flooded and not yet sent, the cache of a new session aside */

    enum bgp_relation relation;
    uint32_t as; /* 0 if unknown */

    uint32_t sa_count;
    msdp_time added;
    msdp_time counters_since;
    uint64_t counters[PEER_COUNTERS];
};

/* In the order of msdpMeshGroupTable: by the name's length, the name, then the peer. */
struct mesh_member_report {
    char name[NAME_SIZE];
    ipv4 peer;
};

typedef VEC(struct peer_report) peer_reports;

/* A peer as an operator names it: by its address, or if that is 0 by its host name. */
struct peer_key {
    ipv4 address;
    char host_name[HOST_NAME_SIZE]; /* in lower case */
};

/* Every configured peer once, by address, and then by name those without one. False if memory ran
 * out. */
bool report_peers(const struct view *view, peer_reports *peers);

/* False if there is no such peer. */
bool report_peer(const struct view *view, const struct peer_key *key, struct peer_report *report);

/* What stands for a peer in the API: its address, or its host name while it has none. */
#define PEER_LABEL(report) ((report)->address ? IPV4_TEXT((report)->address) : (report)->host_name)

/* Only of peers that have an address: the first whose address is not below `from`. False if there
 * is none. */
bool report_peer_from(const struct view *view, ipv4 from, struct peer_report *report);

/*
 * The first membership that is not below the one given by a name of `name_length` bytes, which may
 * be any, and a peer. False if there is none.
 */
bool report_mesh_member_from(const struct view *view, const uint8_t *name, size_t name_length,
                             ipv4 peer, struct mesh_member_report *report);

/* The peer that gets our SA-Requests, for all groups, or 0. */
ipv4 report_request_peer(const struct view *view);

struct debugged_peer {
    char label[HOST_NAME_SIZE]; /* its address, or its host name if it has none */
    debug_flags flags;
};

/* Large: not for the stack. */
struct debugging_report {
    bool resets;
    debug_flags new_peers; /* what a peer gets that a reload adds */
    size_t peer_count;     /* of those that have a flag */
    struct debugged_peer peers[CONFIG_MAX_PEERS];
};

void report_debugging(const struct view *view, struct debugging_report *report);

#endif
