/*
 * The speaker as a whole: its totals, whether its VRF's device can be used, and the state of SNMP.
 *
 * The SNMP thread publishes that state here, for the other front ends to read.
 */
#ifndef CORE_REPORT_SUMMARY_H
#define CORE_REPORT_SUMMARY_H

#include "core/base/snmp_status.h"
#include "core/report/view.h"

struct summary_report {
    msdp_time now;
    msdp_time started;
    bool enabled;
    ipv4 originator;
    uint32_t sa_hold_seconds;
    uint32_t global_sa_limit;
    size_t peer_count; /* configured, with or without an address */
    size_t established_count;
    size_t sa_count; /* local sources included */
    size_t local_source_count;
    size_t cache_bytes;
    uint64_t counters[SPEAKER_COUNTERS];
    uint64_t refused_entries[VERDICTS];
    uint64_t peer_totals[PEER_COUNTERS]; /* over the present peers */
    struct md5_counters md5_counters;
    struct agentx_report agentx;
};

void report_summary(const struct view *view, struct summary_report *report);

void report_publish_agentx(const struct view *view, const struct agentx_report *agentx);

const char *agentx_state_name(enum agentx_state state);

/* A row of the list of VRFs. */
struct vrf_report {
    char name[VRF_NAME_SIZE];  /* as users see it */
    char problem[DETAIL_SIZE]; /* why it is down; empty while it is up */
    size_t peers;              /* configured, with or without an address */
    size_t established;
    size_t sa_count; /* local sources included */
    size_t alarms;
    enum severity worst_severity; /* only if there are alarms */
};

void report_vrf(const struct view *view, struct vrf_report *report);

/* These two are about SNMP without snmpd. */
void report_snmp(const struct view *view, struct snmp_status *status);
void report_publish_snmp(const struct view *view, const struct snmp_status *status);

#endif
