/*
 * The SNMP contexts, which are the VRFs by their names. Everything here runs on the SNMP thread.
 *
 * The empty context is the default VRF with the alarms of all VRFs. "default" is that VRF alone.
 *
 * Net-SNMP's registry is not told of them. It never frees a context, and a subagent's registry
 * sends each registration to snmpd and waits for the answer. So the name of a request's context is
 * set aside before the library looks for a handler, and the handler chooses the VRF.
 */
#ifndef MIB_CONTEXTS_H
#define MIB_CONTEXTS_H

#include "core/report/alarms.h"
#include "mib/netsnmp.h"

typedef VEC(const struct view *) view_list;

/* The zero value has no VRF. */
struct contexts {
    view_list views;             /* held, and sorted by name */
    struct alarm_totals removed; /* of the VRFs that have gone, so that no counter runs backwards */
};

/* Takes up the VRFs that there are now. False, with nothing changed, if memory ran out. */
bool contexts_update(struct contexts *contexts, const struct vrf_views *vrfs);
void contexts_free(struct contexts *contexts, const struct vrf_views *vrfs);

/* The name may be any bytes. NULL if it is no VRF's. */
const struct view *contexts_find(const struct contexts *contexts, const void *name, size_t length);

/* Makes the library take the request for one in the empty context. False if memory ran out. */
bool pdu_set_context_aside(netsnmp_pdu *pdu, const void *name, size_t length);
/* The name that was set aside in this request or in the one that it was copied from, or "". */
const char *pdu_context(const netsnmp_pdu *pdu);
/* Sets the name that SNMPv3 and AgentX send. False if memory ran out. */
bool pdu_set_context(netsnmp_pdu *pdu, const char *name);

#endif
