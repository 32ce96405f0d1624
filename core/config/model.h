/*
 * The structs of a configuration. Code outside core/config includes config.h.
 *
 * A configuration owns all that it points to, and does not change once it has been parsed. The
 * settings of the process, the named policy and the settings of a speaker are kept apart.
 */
#ifndef CORE_CONFIG_MODEL_H
#define CORE_CONFIG_MODEL_H

#include "core/base/addr.h"
#include "core/base/alarm_types.h"
#include "core/base/ipv6.h"
#include "core/base/vec.h"
#include "core/base/vrf.h"
#include "core/config/hours.h"
#include "core/config/snmp_model.h"
#include "core/policy/filter.h"
#include "core/policy/keys.h"
#include "core/wire/codec.h"

enum {
    CONFIG_MAX_BYTES = 128 << 20,
    CONFIG_MAX_LINE = 4096,
    CONFIG_MAX_PEERS = 4096, /* in all VRFs together, as with watches and static routes */
    CONFIG_MAX_MESH_GROUPS_PER_PEER = 16,
    CONFIG_MAX_INTERFACES = 4096,
    CONFIG_MAX_LISTS = 16384,
    CONFIG_MAX_RULES = 100000, /* in a list, and static routes */
    CONFIG_MAX_FEEDS = 16,
    CONFIG_MAX_GROUP_LIMITS = 256,
    CONFIG_MAX_CORS_ORIGINS = 16,
    CONFIG_MAX_SOCKET_PATH = 107, /* what fits a sockaddr_un */
    CONFIG_MAX_WATCHES = 20000,
    CONFIG_MAX_GROUP_NAMES = 100000,
    GROUP_NAME_SIZE = 128,
    DESCRIPTION_SIZE = 256,
};

/* Starts a line that keeps an imported file from loading until someone has completed it. */
#define CONFIG_FILL_IN "FILL-IN"

#define DEFAULT_CONTROL_SOCKET "/run/msdpd/msdpd.sock"
#define DEFAULT_OVERDUE_SECONDS 90
#define DEFAULT_REST_PORT 8639
#define DEFAULT_REST_LISTEN ((struct endpoint){IPV4(127, 0, 0, 1), DEFAULT_REST_PORT})

/* A setting remembers the line that set it, 0 for a default, so that errors can point there. */
struct number_setting {
    uint32_t value;
    unsigned line;
};

struct text_setting {
    char value[DESCRIPTION_SIZE];
    unsigned line;
};

/* A port of 0 means switched off. */
struct endpoint_setting {
    struct endpoint value;
    unsigned line;
};

/* An address, an interface, or neither. */
struct local_setting {
    ipv4 address;
    char interface[NAME_SIZE];
    ipv4 declared; /* config_interface_address() of the interface */
    unsigned line;
};

typedef VEC(uint32_t) group_indexes;

struct peer_config {
    char name[HOST_NAME_SIZE]; /* a dotted quad or a host name in lower case */
    bool is_host_name;
    ipv4 address;        /* 0 for a host name */
    unsigned line;       /* of `ip msdp peer` */
    unsigned first_line; /* where it is first named */
    struct local_setting connect_source;
    struct number_setting remote_as;
    struct text_setting description;
    struct number_setting keepalive_seconds;
    struct number_setting hold_seconds;
    struct number_setting ttl_threshold;
    bool shutdown;
    bool sa_request;
    unsigned monitor_line;        /* of its first monitor group, or 0 */
    group_indexes mesh_groups;    /* indexes into mesh_groups, ascending by name */
    group_indexes monitor_groups; /* the same for monitor_groups; a peer never has both kinds */

    struct filter filter_in;
    struct filter filter_out;
    struct filter request_filter;
    struct number_setting sa_limit;      /* no limit if its line is 0 */
    struct number_setting sa_rate_limit; /* new entries a second, from 1; likewise */
    unsigned key_line;                   /* of the password or the key chain; it cannot have both */
    struct secret password;
    const struct key_chain *key_chain;
};

/* A mesh group, or a monitor group. */
struct mesh_group_config {
    char name[NAME_SIZE];
};

typedef VEC(struct mesh_group_config) peer_groups;

/* An `interface` with an `ip address`. */
struct interface_config {
    char name[NAME_SIZE];
    ipv4 address;
    ipv4 mask;
    unsigned line;
};

enum rpf_rules {
    RPF_RULES_DEFAULT,
    RPF_RULES_RFC3618,
    RPF_RULES_CISCO,
    RPF_RULES_HUAWEI,
    RPF_RULES_3COM,
};

struct default_peer {
    const struct peer_config *peer;
    unsigned peer_line;      /* its first_line, by which it is known while the file is read */
    const struct list *list; /* or NULL */
};

struct static_route {
    struct prefix prefix;
    ipv4 next_hop;
};

struct group_limit {
    struct prefix sources;
    struct number_setting limit;
};

enum trap_oids {
    TRAP_OIDS_RFC4624,
    TRAP_OIDS_CISCO,
};

struct watch_config {
    char name[NAME_SIZE];
    struct prefix group;
    struct prefix source; /* these two are 0.0.0.0/0 for any */
    struct prefix rp;
    uint32_t min;
    uint32_t max; /* UINT32_MAX for none */
    bool only;
    uint32_t overdue_seconds;
    struct watch_hours hours;
    bool has_severity; /* else its alarms have that of their type */
    enum severity severity;
    unsigned line;
};

struct group_name {
    struct prefix groups;
    char text[GROUP_NAME_SIZE];
    unsigned line;
    const struct group_name *parent; /* of the longest other prefix that holds this one, or NULL */
};

/* What is defined once by name, for any speaker to use. */
struct policy_config {
    VEC(struct list *) lists; /* by kind and name */
    VEC(struct key_chain *) key_chains;
    VEC(struct group_name) group_names; /* in the order of group_name_compare() */
};

struct speaker_config {
    char vrf[VRF_NAME_SIZE];
    unsigned vrf_line; /* the first `ip msdp vrf` or `ip mroute vrf` line that names it */
    const struct policy_config *policy;
    VEC(struct peer_config) peers; /* addresses ascending, then host names */
    peer_groups mesh_groups;
    peer_groups monitor_groups;
    VEC(struct interface_config) interfaces; /* all VRFs share the default one's array */
    VEC(struct source_group) local_sources;  /* ascending, each once */
    bool shutdown;
    struct number_setting port;
    struct number_setting retry_seconds;
    struct number_setting sa_hold_seconds;
    struct number_setting global_sa_limit;
    struct number_setting received_limit; /* the most refused entries remembered for each peer */
    struct local_setting originator_id;

    struct filter redistribute;
    VEC(struct group_limit) group_limits; /* longest first */

    struct number_setting pim_rp;  /* an address, or 0 */
    const struct list *pim_groups; /* these two may be NULL */
    const struct list *pim_registrars;
    struct local_setting border_address;
    struct number_setting source_timeout_seconds;

    struct alarm_settings alarms[ALARM_TYPES];
    VEC(struct watch_config) watches; /* by name */

    enum rpf_rules rpf_rules;
    bool rpf_as_path; /* `huawei as-path`: a peer in any AS of the path is accepted */
    unsigned rpf_line;
    VEC(struct default_peer) default_peers; /* this and the next two keep the file's order */
    VEC(struct endpoint_setting) bmp_listens;
    VEC(ipv4) bmp_routers;
    VEC(struct static_route) static_routes; /* longest first */
};

struct snmp_config {
    VEC(struct snmp_listen_config) listens; /* with any, agentx_enabled is false */
    VEC(struct snmp_community_config) communities;
    VEC(struct snmp_user_config) users;
    VEC(struct snmp_host_config) hosts;
    struct text_setting location;
    struct text_setting contact;
};

/* How the process is managed. */
struct process_config {
    struct number_setting agentx_enabled;
    struct text_setting agentx_socket; /* empty for Net-SNMP's default */
    struct number_setting traps_enabled;
    struct number_setting alarm_traps_enabled;
    struct number_setting trap_oids;
    struct snmp_config snmp;

    struct text_setting state_directory; /* an absolute path, or empty if its line is 0 */
    struct number_setting history_keep_days;
    struct number_setting history_max_mib;
    struct number_setting warm_restart; /* 1 or 0 */

    struct endpoint_setting rest_listen; /* for IPv6, just the port and the line count */
    bool rest_listen_is_ipv6;
    struct ipv6 rest_listen_ipv6; /* never IPv4-mapped, multicast or link-local */
    bool rest_allow_unauthenticated;
    struct secret rest_token;
    unsigned rest_token_line;
    struct text_setting rest_certificate;
    struct text_setting rest_key;
    char rest_cors_origins[CONFIG_MAX_CORS_ORIGINS][DESCRIPTION_SIZE];
    size_t rest_cors_origin_count;
    struct text_setting control_socket; /* empty when switched off */
};

struct config {
    bool is_empty; /* the file had nothing but comments */
    bool has_secrets;
    struct process_config process;
    struct policy_config policy;
    struct speaker_config speaker;     /* of the default VRF */
    VEC(struct speaker_config *) vrfs; /* the others, in the order of strcmp() */
};

void config_free(struct config *config);

static inline size_t config_speaker_count(const struct config *config)
{
    return 1 + config->vrfs.count;
}

/* That of the default VRF comes first. */
static inline const struct speaker_config *config_speaker_at(const struct config *config,
                                                             size_t index)
{
    return index == 0 ? &config->speaker : config->vrfs.items[index - 1];
}

/* The name of the longest named prefix that holds all these groups, or "". */
const char *config_group_name(const struct policy_config *policy, struct prefix groups);

/* By address, and then the shortest first, so that a prefix comes before all that it holds. */
int group_name_compare(const void *a, const void *b);
/* The first among this name and its parents that holds all these groups, or NULL. */
const struct group_name *group_name_covering(const struct group_name *name, struct prefix groups);

static inline bool config_uses_pim(const struct speaker_config *config)
{
    return config->pim_rp.line || config->border_address.line;
}

/* The setting that names the originator address. If its line is 0, there is none. */
static inline const struct local_setting *config_originator(const struct speaker_config *config)
{
    return config->originator_id.line ? &config->originator_id : &config->border_address;
}

/* Whether only this host can reach the address of `rest listen`. */
bool config_rest_is_loopback(const struct config *config);
/* That address and its port, as the line has them. */
struct ipv6_text config_rest_listen_text(const struct config *config);

/* The same for `snmp listen`. */
struct ipv6_text config_listen_text(const struct snmp_listen_config *listen);

/* A prefix as a watch or a group name has it, which for a single address is without a length. */
struct addr_text config_prefix_text(struct prefix prefix);

/*
 * The address that an `interface` block gives this name, or 0. It holds only if the host has no
 * such interface.
 */
ipv4 config_interface_address(const struct speaker_config *config, const char *name);

/* As on IOS, the type may be cut down to two letters: Lo0 is Loopback0. */
bool config_same_interface(const char *a, const char *b);

/* Whether Linux allows an interface of this name. */
bool config_is_linux_interface(const char *name);

/* Why a user's word cannot be the name of a VRF, or NULL if it can. */
const char *config_vrf_name_problem(const char *name);

/* The order of speaker_config.local_sources. */
int source_group_compare(const void *a, const void *b);

#endif
