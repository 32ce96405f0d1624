/* Net-SNMP's headers, which must come in this order. */
#ifndef MIB_NETSNMP_H
#define MIB_NETSNMP_H

#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

#include <net-snmp/agent/net-snmp-agent-includes.h>

#include <net-snmp/agent/agent_callbacks.h>
#include <net-snmp/library/large_fd_set.h>

#define SNMP_APPLICATION "msdpd"

enum {
    SNMP_MESSAGE_SIZE = 8192 /* the most that is taken or sent without snmpd */
};

/* msdpMIB, and msdp beneath it. */
#define MSDP_MIB_OID 1, 3, 6, 1, 3, 92
#define MSDP_OID MSDP_MIB_OID, 1, 1

#define ALARM_MIB_OID 1, 3, 6, 1, 2, 1, 118

#endif
