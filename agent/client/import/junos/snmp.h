/* Reads the `snmp` hierarchy of Junos, where a community or a trap group has several statements. */
#ifndef AGENT_CLIENT_IMPORT_JUNOS_SNMP_H
#define AGENT_CLIENT_IMPORT_JUNOS_SNMP_H

#include "agent/client/import/snmp.h"

void read_junos_snmp(struct snmp_settings *snmp);

#endif
