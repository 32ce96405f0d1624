/*
 * The objects by which an NMS discovers an agent: the system and snmp groups (RFC 3418), snmpEngine
 * (RFC 3411), and the counters of SNMPv3 (RFC 3412 and RFC 3414). They have values only while msdpd
 * answers on a port of its own, since snmpd serves them otherwise.
 */
#ifndef MIB_SYSTEM_TABLES_H
#define MIB_SYSTEM_TABLES_H

#include "mib/rows.h"

extern const struct mib_module system_mib;
extern const struct mib_module snmp_group_mib;
extern const struct mib_module snmp_v3_mib;

#endif
