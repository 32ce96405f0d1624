/*
 * The MIB regions (RFC 2741 §7.1.4) that are registered with snmpd.
 *
 * A module's root alone would serve every object. The others are for views: on a GETNEXT snmpd
 * fetches each hidden value, only to discard it, unless it can skip a whole range. It cuts the OID
 * tree into ranges at the edges of regions, and skips a range only if the OID that both of its
 * ends share is outside the view. So whatever is large needs regions beneath it.
 */
#ifndef MIB_REGIONS_H
#define MIB_REGIONS_H

#include "mib/tables.h"

/*
 * Those of MSDP-MIB come before those of ALARM-MIB. Each module starts with its root, so that a
 * second msdpd is refused before it serves anything. A context with a name has fewer regions than
 * the empty one, since each takes about 4 KiB in snmpd.
 */
struct mib_name mib_region(const char *context, size_t number);
size_t mib_region_count(const char *context);
size_t msdp_region_count(const char *context);

#endif
