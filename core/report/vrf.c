#include "core/report/vrf.h"

#include "core/speaker/wiring.h"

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
