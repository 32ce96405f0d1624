#include "rest/metrics.h"

#include "core/report/alarms.h"
#include "core/report/peers.h"
#include "core/report/pim.h"
#include "core/report/rpf.h"
#include "core/report/summary.h"
#include "core/report/watches.h"
#include "rest/exposition.h"

enum {
    WATCHES_PER_READ = 256
};

typedef VEC(struct watch_report) watch_reports;

static struct family counter_family(struct exposition *out, const char *prefix,
                                    const struct counter_info *counter)
{
    char whole[80];
    snprintf(whole, sizeof whole, "%s%s_total", prefix, counter->name);
    return family_of(out, whole, counter->help);
}

static void single(struct exposition *out, const char *name, const char *help, uint64_t value)
{
    struct family only = family_of(out, name, help);
    SAMPLE(&only, value, NULL);
}

static void write_counters(struct exposition *out, const char *prefix,
                           const struct counter_info *table, const uint64_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct family counter = counter_family(out, prefix, &table[i]);
        SAMPLE(&counter, values[i], NULL);
    }
}

static uint64_t seconds_between(msdp_time from, msdp_time to)
{
    return (uint64_t)((to - from) / SECONDS(1));
}

static void write_speaker(struct exposition *out, const struct summary_report *summary)
{
    single(out, "enabled", "0 while 'ip msdp shutdown' is set, and otherwise 1.", summary->enabled);
    single(out, "peers", "Configured peers, including host names that have no address.",
           summary->peer_count);
    single(out, "peers_established", "Peers with a session.", summary->established_count);
    single(out, "sa_cache_entries", "Cache entries, learned and local.", summary->sa_count);
    single(out, "sa_cache_learned_entries", "Cache entries that count toward the limit.",
           summary->sa_count - summary->local_source_count);
    single(out, "sa_cache_limit",
           "The most learned entries that the cache may hold (global-sa-limit).",
           summary->global_sa_limit);
    single(out, "sa_cache_bytes", "Bytes of memory that the SA cache uses.", summary->cache_bytes);
    write_counters(out, "", speaker_counter_info, summary->counters, SPEAKER_COUNTERS);
    struct family refused =
        family_of(out, "refused_entries_total", "SA entries refused, by reason.");
    for (enum verdict i = FIRST_REFUSAL; i < VERDICTS; i++)
        SAMPLE(&refused, summary->refused_entries[i], "reason", verdict_name(i));
}

static void write_process(struct exposition *out, const struct summary_report *summary)
{
    struct family build = family_of(out, "build_info", "Always 1; the label gives the version.");
    SAMPLE(&build, 1, "version", PACKAGE_VERSION);
    single(out, "uptime_seconds", "Seconds since msdpd started.",
           seconds_between(summary->started, summary->now));
    struct family md5 = family_of(out, "tcp_md5_dropped_total",
                                  "Segments that the host dropped for their signature.");
    SAMPLE(&md5, summary->md5_counters.not_found, "reason", "not_found");
    SAMPLE(&md5, summary->md5_counters.unexpected, "reason", "unexpected");
    SAMPLE(&md5, summary->md5_counters.failure, "reason", "failure");
}

static void write_agentx(struct exposition *out, const struct agentx_report *agentx)
{
    struct family state = family_of(out, "agentx_state", "1 for the state of the link to snmpd.");
    for (enum agentx_state i = AGENTX_DISABLED; i <= AGENTX_REFUSED; i++)
        SAMPLE(&state, agentx->state == i, "state", agentx_state_name(i));
    single(out, "traps_sent_total", "Traps that snmpd has taken.", agentx->traps_sent);
    single(out, "traps_dropped_total", "Traps that were dropped before snmpd took them.",
           agentx->traps_dropped);
    single(out, "traps_queued", "Traps that wait for snmpd.", agentx->traps_queued);
}

static void sample_host(const struct family *family, const struct snmp_host_status *host,
                        uint64_t value)
{
    char port[sizeof "65535"];
    snprintf(port, sizeof port, "%u", host->port);
    SAMPLE(family, value, "host", host->name, "port", port, "type",
           host->informs ? "informs" : "traps");
}

static void write_snmp(struct exposition *out, const struct view *view)
{
    struct snmp_status snmp;
    report_snmp(view, &snmp);
    single(out, "snmp_listening", "1 while msdpd answers SNMP on a port of its own.",
           snmp.listening);
    single(out, "snmp_requests_total", "SNMP requests that were answered on msdpd's own port.",
           snmp.requests);
    single(out, "snmp_refused_total",
           "SNMP requests that were refused for their community, source, user, secret or security "
           "level.",
           snmp.refused);
    single(out, "snmp_malformed_total", "Packets on msdpd's SNMP port that were not requests.",
           snmp.malformed);
    struct family each =
        family_of(out, "snmp_host_up", "0 while notifications are known not to reach the host.");
    for (size_t i = 0; i < snmp.host_count; i++)
        sample_host(&each, &snmp.hosts[i], !*snmp.hosts[i].problem);
    each = family_of(out, "snmp_host_sent_total",
                     "Traps that were sent, or informs that were acknowledged.");
    for (size_t i = 0; i < snmp.host_count; i++)
        sample_host(&each, &snmp.hosts[i], snmp.hosts[i].sent);
    each =
        family_of(out, "snmp_host_dropped_total", "Notifications for the host that were dropped.");
    for (size_t i = 0; i < snmp.host_count; i++)
        sample_host(&each, &snmp.hosts[i], snmp.hosts[i].dropped);
    each = family_of(out, "snmp_host_queued", "Notifications that wait for the host.");
    for (size_t i = 0; i < snmp.host_count; i++)
        sample_host(&each, &snmp.hosts[i], snmp.hosts[i].queued);
}

static void write_routes(struct exposition *out, const struct view *view)
{
    struct routes_report routes;
    report_routes(view, &routes);
    size_t paths = 0;
    for (size_t i = 0; i < routes.feed_count; i++)
        paths += routes.feeds[i].path_count;
    single(out, "kernel_routes", "Routes and nexthop objects copied from the kernel.",
           routes.kernel_route_count);
    single(out, "bmp_feeds", "Routers connected by BMP.", routes.feed_count);
    single(out, "bmp_paths", "BGP paths held from all routers that are connected by BMP.", paths);
    single(out, "bmp_malformed_messages_total", "BMP messages that were malformed.",
           routes.feed_totals.malformed);
    single(out, "bmp_treated_as_withdrawn_total",
           "BGP routes dropped because their UPDATE was malformed.",
           routes.feed_totals.treated_as_withdrawn);
}

static void write_pim(struct exposition *out, const struct view *view)
{
    struct pim_report pim;
    report_pim(view, &pim);
    struct family sources =
        family_of(out, "local_sources", "Local sources, by how they were learned.");
    for (enum learned_by kind = 0; kind < LEARNED_BY_KINDS; kind++)
        SAMPLE(&sources, pim.source_counts[kind], "learned_by", learned_by_name(kind));
    single(out, "pim_impaired", "1 while the host lacks something that pim-rp or the border needs.",
           *pim.problem != 0);
    single(out, "pim_receiver_groups", "Groups with receivers behind this RP.",
           pim.receiver_group_count);
    write_counters(out, "pim_", pim_counter_info, pim.counters, PIM_COUNTERS);
}

static void write_peer_states(struct exposition *out, const peer_reports *peers)
{
    struct family each = family_of(out, "peer_info", "Always 1; the labels describe the peer.");
    VEC_EACH (peer, peers)
        SAMPLE(&each, 1, "peer", PEER_LABEL(peer), "description", peer->description);
    each = family_of(
        out, "peer_state",
        "The session's state: 1 inactive, 2 listen, 3 connecting, 4 established, 5 disabled.");
    VEC_EACH (peer, peers)
        SAMPLE(&each, peer->state, "peer", PEER_LABEL(peer));
    each =
        family_of(out, "peer_up", "1 while the peer has an established session, and otherwise 0.");
    VEC_EACH (peer, peers)
        SAMPLE(&each, peer->state == PEER_ESTABLISHED, "peer", PEER_LABEL(peer));
    each = family_of(out, "peer_last_change_seconds",
                     "Seconds since a session came or went, or the peer was added.");
    VEC_EACH (peer, peers)
        SAMPLE(&each, seconds_between(time_max(peer->last_change, peer->added), peer->now), "peer",
               PEER_LABEL(peer));
    each = family_of(out, "peer_sa_cache_entries", "Cache entries last accepted from the peer.");
    VEC_EACH (peer, peers)
        SAMPLE(&each, peer->sa_count, "peer", PEER_LABEL(peer));
    each =
        family_of(out, "peer_output_queue_entries", "SA entries waiting to be sent to the peer.");
    VEC_EACH (peer, peers)
        SAMPLE(&each, peer->output_entries, "peer", PEER_LABEL(peer));
    each = family_of(out, "peer_sa_limit", "The peer's sa-limit, if it has one.");
    VEC_EACH (peer, peers)
        if (peer->sa_limit.line)
            SAMPLE(&each, peer->sa_limit.value, "peer", PEER_LABEL(peer));
}

static bool write_peers(struct exposition *out, const struct view *view)
{
    peer_reports peers = {0};
    bool complete = report_peers(view, &peers);
    write_peer_states(out, &peers);
    for (enum peer_counter i = 0; i < PEER_COUNTERS; i++) {
        struct family each = counter_family(out, "peer_", &peer_counter_info[i]);
        VEC_EACH (peer, &peers)
            SAMPLE(&each, peer->counters[i], "peer", PEER_LABEL(peer));
    }
    VEC_FREE(&peers);
    return complete;
}

static bool is_of_process(enum alarm_type type)
{
    return type == ALARM_RELOAD_FAILED || type == ALARM_SNMP_DOWN || type == ALARM_SNMP_HOST_DOWN ||
           type == ALARM_STORAGE_FAILED;
}

static void write_alarms(struct exposition *out, const struct view *view)
{
    struct alarm_totals totals;
    report_alarm_totals(view, &totals);
    struct family active = family_of(out, "alarms", "Active alarms, by type and severity.");
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        for (enum severity severity = 0; severity < SEVERITIES; severity++)
            if (!*view->vrf || !is_of_process(type))
                SAMPLE(&active, totals.active[type][severity], "type", alarm_type_info[type].name,
                       "severity", severity_name(severity));
    single(out, "alarms_raised_total", "Alarms that were raised.", totals.raised);
    single(out, "alarms_dropped_total", "Alarms that were not raised for lack of room.",
           totals.not_raised);
}

/* The samples of a family must stand together, so all watches are read first. */
static bool read_watches(const struct view *view, watch_reports *watches)
{
    for (size_t count = WATCHES_PER_READ; count == WATCHES_PER_READ; watches->count += count) {
        if (!VEC_RESERVE(watches, watches->count + WATCHES_PER_READ))
            return false;
        struct watch_report *end = watches->items + watches->count;
        count =
            report_watches(view, watches->count ? end[-1].config.name : "", end, WATCHES_PER_READ);
    }
    return true;
}

static bool is_ok(enum watch_state state)
{
    return state == WATCH_PRESENT || state == WATCH_OFF_HOURS || state == WATCH_WAITING;
}

static bool write_watches(struct exposition *out, const struct view *view)
{
    watch_reports watches = {0};
    bool complete = read_watches(view, &watches);
    struct family each = family_of(out, "watch_info", "Always 1; the labels describe the watch.");
    VEC_EACH (watch, &watches)
        SAMPLE(&each, 1, "watch", watch->config.name, "group", PREFIX_TEXT(watch->config.group),
               "group_name", watch->group_name);
    each = family_of(out, "watch_ok",
                     "0 while the watch is missing, excess or unexpected, and otherwise 1.");
    VEC_EACH (watch, &watches)
        SAMPLE(&each, is_ok(watch->state), "watch", watch->config.name);
    each = family_of(
        out, "watch_state",
        "The watch's state: 1 present, 2 missing, 3 excess, 4 unexpected, 5 off-hours, 6 waiting.");
    VEC_EACH (watch, &watches)
        SAMPLE(&each, watch->state + 1, "watch", watch->config.name);
    each = family_of(out, "watch_sources", "Matching (source, group) pairs that are not overdue.");
    VEC_EACH (watch, &watches)
        SAMPLE(&each, watch->sources, "watch", watch->config.name);
    VEC_FREE(&watches);
    return complete;
}

static void write_device(struct exposition *out, const struct view *view)
{
    struct vrf_report vrf;
    report_vrf(view, &vrf);
    struct family up =
        family_of(out, "vrf_up", "1 while the VRF's device can be used, and otherwise 0.");
    if (*view->vrf)
        SAMPLE(&up, !*vrf.problem, NULL);
}

/* What is known of the whole process comes with the default VRF. */
static void write_vrf(struct exposition *out, const struct view *view)
{
    struct summary_report summary;
    report_summary(view, &summary);
    out->vrf = view->vrf;
    if (!*view->vrf) {
        write_process(out, &summary);
        write_agentx(out, &summary.agentx);
        write_snmp(out, view);
    }
    write_device(out, view);
    write_speaker(out, &summary);
    write_routes(out, view);
    write_pim(out, view);
    write_alarms(out, view);
    if (!write_peers(out, view) || !write_watches(out, view))
        out->failed = true;
}

static void get_metrics(struct request *request)
{
    const struct vrf_views *vrfs = request->host->vrfs;
    struct exposition out = {0};
    if (request->names_vrf)
        write_vrf(&out, request->view);
    else
        for (const struct view *view = NULL; (view = vrf_hold_next(vrfs, view));)
            write_vrf(&out, view);
    size_t size;
    char *text = exposition_finish(&out, &size);
    if (text)
        answer_bytes(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", text, size);
    else
        answer_json(request, NULL);
}

const struct rest_route metrics_routes[] = {
    {"GET", "/metrics", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_metrics, "Metrics for Prometheus"},
    {0},
};
