/*
 * The alarms about what the speaker depends on: reload-failed, snmp-down, snmp-host-down, bmp-down
 * and pim-impaired. A service that a configuration has just named gets some time to connect.
 */
#ifndef CORE_SPEAKER_SERVICE_ALARMS_H
#define CORE_SPEAKER_SERVICE_ALARMS_H

#include "core/base/snmp_status.h"
#include "core/event/alarms.h"
#include "core/rpf/feeds.h"

enum {
    SNMP_GRACE_SECONDS = 5,
    BMP_GRACE_SECONDS = 90,
};

struct service_alarms {
    struct alarms *alarms;
    const struct feeds *feeds;
    const struct agentx_report *agentx;

    bool expects_snmpd; /* the file names its socket */
    bool reached_snmpd;
    msdp_time configured; /* when the last configuration took effect */
};

void service_alarms_init(struct service_alarms *service_alarms, struct alarms *alarms,
                         const struct feeds *feeds, const struct agentx_report *agentx);

/* `failed_path` is the file that could not be loaded, or NULL if the reload worked. */
void service_alarms_note_reload(struct service_alarms *service_alarms, const char *failed_path,
                                msdp_time now);
/* What the host lacks for PIM integration, or "". */
void service_alarms_note_pim(struct service_alarms *service_alarms, const char *problem,
                             msdp_time now);

void service_alarms_reconfigure(struct service_alarms *service_alarms, msdp_time now);
void service_alarms_review(struct service_alarms *service_alarms, msdp_time now);
void service_alarms_review_hosts(struct service_alarms *service_alarms,
                                 const struct snmp_status *snmp, msdp_time now);

#endif
