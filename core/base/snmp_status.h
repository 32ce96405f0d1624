/* The state of msdpd's own SNMP agent, and of the hosts to which it sends notifications. */
#ifndef CORE_BASE_SNMP_STATUS_H
#define CORE_BASE_SNMP_STATUS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SNMP_STATUS_HOSTS = 32,
    SNMP_STATUS_NAME_SIZE = 254,
    SNMP_STATUS_PROBLEM_SIZE = 96,
    ENGINE_ID_TEXT_SIZE = 2 * 32 + 1,
};

struct snmp_host_status {
    char name[SNMP_STATUS_NAME_SIZE];
    uint16_t port;
    bool informs;
    char problem[SNMP_STATUS_PROBLEM_SIZE]; /* empty if none is known */
    bool failing;  /* msdpd keeps trying, so it knows that the problem lasts */
    uint64_t sent; /* an inform counts once it is acknowledged */
    uint64_t dropped;
    uint32_t queued;
};

struct snmp_status {
    bool listening;
    char engine_id[ENGINE_ID_TEXT_SIZE]; /* in hex; empty while nothing needs one */
    uint32_t engine_boots;
    bool engine_saved; /* the id will be the same after a restart */
    uint64_t requests; /* that were answered */
    uint64_t refused;  /* for their community, source, user, secret or security level */
    uint64_t malformed;
    uint32_t host_count;
    struct snmp_host_status hosts[SNMP_STATUS_HOSTS];
};

#endif
