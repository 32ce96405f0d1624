#include "core/report/summary.h"

#include "core/speaker/wiring.h"

#include <string.h>

void report_summary(const struct view *view, struct summary_report *report)
{
    const struct speaker *speaker = view->speaker;
    msdp_time now = view->lock(view->host);
    *report = (struct summary_report){
        .now = now,
        .started = speaker->started,
        .enabled = !speaker->config->shutdown,
        .originator = speaker->addresses.originator,
        .sa_hold_seconds = speaker->config->sa_hold_seconds.value,
        .global_sa_limit = speaker->config->global_sa_limit.value,
        .peer_count = speaker->config->peers.count,
        .sa_count = speaker->cache.count,
        .local_source_count = speaker->cache.count - speaker->limits.learned,
        .cache_bytes = speaker->cache.bytes,
        .md5_counters = speaker->auth.md5_counters,
        .agentx = speaker->agentx,
    };
    memcpy(report->counters, speaker->telemetry.counters, sizeof report->counters);
    memcpy(report->refused_entries, speaker->telemetry.refused_entries,
           sizeof report->refused_entries);
    report->established_count = peer_table_totals(&speaker->peers, report->peer_totals);
    view->unlock(view->host);
}

void report_publish_agentx(const struct view *view, const struct agentx_report *agentx)
{
    view->lock(view->host);
    view->speaker->agentx = *agentx;
    view->unlock(view->host);
}

const char *agentx_state_name(enum agentx_state state)
{
    static const char *const names[] = {
        [AGENTX_DISABLED] = "disabled",   [AGENTX_CONNECTING] = "connecting",
        [AGENTX_CONNECTED] = "connected", [AGENTX_STALLED] = "stalled",
        [AGENTX_REFUSED] = "refused",
    };
    return names[state];
}

static void count_alarms(const struct alarms *alarms, struct vrf_report *report)
{
    for (enum severity severity = 0; severity < SEVERITIES; severity++)
        for (int type = 0; type < ALARM_TYPES; type++)
            if (alarms->active[type][severity] > 0) {
                report->alarms += alarms->active[type][severity];
                report->worst_severity = severity;
            }
}

void report_vrf(const struct view *view, struct vrf_report *report)
{
    const struct speaker *speaker = view->speaker;
    view->lock(view->host);
    *report = (struct vrf_report){
        .peers = speaker->config->peers.count,
        .sa_count = speaker->cache.count,
    };
    TEXT_COPY(report->name, vrf_text(view->vrf));
    TEXT_COPY(report->problem, speaker->sessions.vrf_problem);
    VEC_EACH (peer, &speaker->peers.sorted)
        report->established += (*peer)->state == PEER_ESTABLISHED;
    count_alarms(&speaker->alarms, report);
    view->unlock(view->host);
}

/* Leaves out the rows that are not in use. */
static void copy_status(struct snmp_status *to, const struct snmp_status *from)
{
    memcpy(to, from, offsetof(struct snmp_status, hosts) + from->host_count * sizeof *from->hosts);
}

void report_snmp(const struct view *view, struct snmp_status *status)
{
    view->lock(view->host);
    copy_status(status, &view->speaker->snmp);
    view->unlock(view->host);
}

void report_publish_snmp(const struct view *view, const struct snmp_status *status)
{
    view->lock(view->host);
    copy_status(&view->speaker->snmp, status);
    view->unlock(view->host);
}
