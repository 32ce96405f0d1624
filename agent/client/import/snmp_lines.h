/*
 * Reads the SNMP lines of the dialects that have one line for each setting.
 *
 * Communities and locations may have words that start like a comment, so these readers take each
 * line as it was written, and allow for abbreviations themselves.
 */
#ifndef AGENT_CLIENT_IMPORT_SNMP_LINES_H
#define AGENT_CLIENT_IMPORT_SNMP_LINES_H

#include "agent/client/import/snmp.h"

/* `snmp-server`, as IOS, IOS XR, NX-OS and EOS have it. */
void read_cisco_snmp(struct snmp_settings *snmp);
/* `snmp-agent`, as VRP and Comware have it. */
void read_vrp_snmp(struct snmp_settings *snmp);

#endif
