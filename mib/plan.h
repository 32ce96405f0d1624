/*
 * All that SNMP without snmpd takes from one configuration, with its sockets bound.
 *
 * The loop makes a plan while it prepares a reload, and hands it to the SNMP thread. It does not
 * change after that, and points into no configuration.
 */
#ifndef MIB_PLAN_H
#define MIB_PLAN_H

#include "core/report/view.h"
#include "mib/udp.h"

#include <stdio.h>

struct snmp_listener {
    union udp_address address;
    bool ipv6_only;
    int fd;
};

struct snmp_community {
    struct secret name;
    bool has_acl;
    VEC(struct rule) rules;
};

/* Which notifications are sent, and how. */
struct trap_settings {
    bool of_peers;
    bool of_alarms;
    enum trap_oids oids;
};

struct snmp_plan {
    struct snmp_listener listeners[CONFIG_MAX_SNMP_LISTENS];
    size_t listener_count;
    struct snmp_community communities[CONFIG_MAX_SNMP_NAMES];
    size_t community_count;
    struct snmp_user_config users[CONFIG_MAX_SNMP_NAMES];
    size_t user_count;
    struct snmp_host_config hosts[CONFIG_MAX_SNMP_HOSTS]; /* their users are those above */
    size_t host_count;
    struct trap_settings traps;
    char location[DESCRIPTION_SIZE];
    char contact[DESCRIPTION_SIZE];
    char *state_directory; /* empty if there is none */
};

/*
 * Shares the sockets that it has in common with `running`, which may be NULL. Returns NULL, with a
 * message, if a socket cannot be bound or memory ran out.
 */
struct snmp_plan *snmp_plan_new(const struct process_config *config,
                                const struct snmp_plan *running, const char *config_path,
                                FILE *messages);
void snmp_plan_free(struct snmp_plan *plan);

/* These two return NULL if there is none of that name. */
const struct snmp_community *snmp_plan_community(const struct snmp_plan *plan, const uint8_t *name,
                                                 size_t length);
const struct snmp_user_config *snmp_plan_user(const struct snmp_plan *plan, const char *name);

/* An access list knows only IPv4 addresses, so it denies every request over IPv6. */
bool snmp_community_permits(const struct snmp_community *community, const struct udp_path *path);

#endif
