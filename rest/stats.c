#include "rest/stats.h"

#include "core/report/alarms.h"
#include "core/report/pim.h"
#include "core/report/rpf.h"
#include "core/report/summary.h"
#include "rest/vrfs.h"

static json_t *to_json_refusals(const struct summary_report *summary)
{
    json_t *object = json_object();
    for (enum verdict i = FIRST_REFUSAL; i < VERDICTS; i++)
        object =
            json_with_field(object, verdict_name(i), to_json_count(summary->refused_entries[i]));
    return object;
}

static json_t *to_json_agentx(const struct agentx_report *agentx)
{
    return JSON_OBJECT_OF({"state", json_string(agentx_state_name(agentx->state))},
                          {"connections", to_json_count(agentx->connections)},
                          {"traps_sent", to_json_count(agentx->traps_sent)},
                          {"traps_queued", to_json_count(agentx->traps_queued)},
                          {"traps_dropped", to_json_count(agentx->traps_dropped)});
}

static json_t *to_json_snmp_host(const struct snmp_host_status *host)
{
    return JSON_OBJECT_OF(
        {"host", to_json_text(host->name)}, {"port", json_integer(host->port)},
        {"type", json_string(host->informs ? "informs" : "traps")},
        {"problem", to_json_text(host->problem)}, {"sent", to_json_count(host->sent)},
        {"queued", json_integer(host->queued)}, {"dropped", to_json_count(host->dropped)});
}

static json_t *to_json_snmp(const struct view *view)
{
    struct snmp_status snmp;
    report_snmp(view, &snmp);
    json_t *hosts = json_array();
    for (size_t i = 0; i < snmp.host_count; i++)
        hosts = json_with_item(hosts, to_json_snmp_host(&snmp.hosts[i]));
    return JSON_OBJECT_OF(
        {"listening", json_boolean(snmp.listening)}, {"engine_id", to_json_text(snmp.engine_id)},
        {"engine_boots", json_integer(snmp.engine_boots)},
        {"engine_saved", json_boolean(snmp.engine_saved)},
        {"requests", to_json_count(snmp.requests)}, {"refused", to_json_count(snmp.refused)},
        {"malformed", to_json_count(snmp.malformed)}, {"hosts", hosts});
}

static json_t *to_json_md5(const struct md5_counters *counters)
{
    return JSON_OBJECT_OF({"not_found", to_json_count(counters->not_found)},
                          {"unexpected", to_json_count(counters->unexpected)},
                          {"failure", to_json_count(counters->failure)});
}

static json_t *to_json_feed(const struct feed_report *feed)
{
    return JSON_OBJECT_OF(
        {"router", to_json_address(feed->router)}, {"name", to_json_text(feed->name)},
        {"as", to_json_nonzero(feed->as)}, {"in_use", json_boolean(feed->deciding)},
        {"since", to_json_time(feed->since)}, {"messages", to_json_count(feed->messages)},
        {"neighbor_count", to_json_count(feed->neighbour_count)},
        {"path_count", to_json_count(feed->path_count)},
        {"unicast_view", to_json_text(feed->views[FAMILY_UNICAST])},
        {"multicast_view", to_json_text(feed->views[FAMILY_MULTICAST])},
        {"table_state", json_string(feed->table_state)},
        {"ignored_messages", to_json_count(feed->counts.ignored)},
        {"malformed_messages", to_json_count(feed->counts.malformed)},
        {"treated_as_withdrawn", to_json_count(feed->counts.treated_as_withdrawn)},
        {"last_problem", to_json_text(feed->last_problem)});
}

static json_t *to_json_bmp(const struct routes_report *routes)
{
    json_t *feeds = json_array();
    for (size_t i = 0; i < routes->feed_count; i++)
        feeds = json_with_item(feeds, to_json_feed(&routes->feeds[i]));
    return JSON_OBJECT_OF({"state", json_string(routes->bmp_state)}, {"feeds", feeds},
                          {"table_bytes", to_json_count(routes->bgp_bytes)},
                          {"refused_connections", to_json_count(routes->refused_feeds)},
                          {"last_error", to_json_text(routes->last_feed_error)});
}

static json_t *to_json_routes(const struct routes_report *routes)
{
    return JSON_OBJECT_OF({"static_count", to_json_count(routes->static_route_count)},
                          {"kernel_count", to_json_count(routes->kernel_route_count)},
                          {"kernel_table_bytes", to_json_count(routes->kernel_bytes)},
                          {"lookups", to_json_count(routes->lookups)});
}

static json_t *to_json_pim(const struct view *view)
{
    struct pim_report pim;
    report_pim(view, &pim);
    json_t *sources = json_object();
    for (enum learned_by kind = 0; kind < LEARNED_BY_KINDS; kind++)
        sources =
            json_with_field(sources, learned_by_name(kind), to_json_count(pim.source_counts[kind]));
    json_t *object =
        JSON_OBJECT_OF({"state", json_string(pim.state)}, {"problem", to_json_text(pim.problem)},
                       {"rp", to_json_address(pim.rp)}, {"border", json_boolean(pim.border)},
                       {"receiver_group_count", to_json_count(pim.receiver_group_count)},
                       {"local_sources", sources});
    return json_with_counters(object, pim_counter_info, pim.counters, PIM_COUNTERS);
}

static json_t *to_json_alarm_counts(const struct view *view)
{
    struct alarm_totals totals;
    report_alarm_totals(view, &totals);
    json_t *object = json_object();
    for (enum severity severity = 0; severity < SEVERITIES; severity++) {
        uint64_t count = 0;
        for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
            count += totals.active[type][severity];
        object = json_with_field(object, severity_name(severity), to_json_count(count));
    }
    return object;
}

/* It does not touch the disk, so that it can tell of one that hangs. */
static json_t *to_json_store(const struct history_store *store)
{
    struct store_extent extent = {0};
    if (store)
        store->describe(store->context, &extent);
    const char *state = !extent.configured ? "off" : *extent.problem ? "failed" : "ok";
    return JSON_OBJECT_OF({"state", json_string(state)}, {"problem", to_json_text(extent.problem)},
                          {"keep_days", json_integer(extent.keep_days)},
                          {"max_bytes", to_json_count(extent.max_bytes)},
                          {"bytes", to_json_count(extent.configured ? extent.bytes : 0)},
                          {"waiting_events", to_json_count(extent.waiting_events)},
                          {"lost_records", to_json_count(extent.lost_records)});
}

/* The default VRF's speaker keeps what is known of the whole process. */
static json_t *to_json_summary(const struct view *view, const struct summary_report *summary,
                               const struct view *default_view)
{
    struct summary_report process;
    report_summary(default_view, &process);
    struct routes_report routes;
    report_routes(view, &routes);
    json_t *object = JSON_OBJECT_OF(
        {"version", json_string(PACKAGE_VERSION)}, {"started", to_json_time(process.started)},
        {"uptime_seconds", to_json_seconds(process.started, process.now)},
        {"enabled", json_boolean(summary->enabled)},
        {"originator_id", to_json_address(summary->originator)},
        {"peer_count", to_json_count(summary->peer_count)},
        {"established_peer_count", to_json_count(summary->established_count)},
        {"sa_count", to_json_count(summary->sa_count)},
        {"local_source_count", to_json_count(summary->local_source_count)},
        {"global_sa_limit", json_integer(summary->global_sa_limit)},
        {"sa_hold_seconds", json_integer(summary->sa_hold_seconds)},
        {"cache_bytes", to_json_count(summary->cache_bytes)},
        {"refused_entries", to_json_refusals(summary)},
        {"counters", to_json_peer_counters(summary->peer_totals)},
        {"tcp_md5", to_json_md5(&process.md5_counters)},
        {"agentx", to_json_agentx(&process.agentx)}, {"routes", to_json_routes(&routes)},
        {"bmp", to_json_bmp(&routes)}, {"pim", to_json_pim(view)},
        {"alarms", to_json_alarm_counts(view)}, {"snmp", to_json_snmp(default_view)});
    return json_with_counters(object, speaker_counter_info, summary->counters, SPEAKER_COUNTERS);
}

static void get_stats(struct request *request)
{
    struct summary_report summary;
    report_summary(request->view, &summary);
    struct vrf_report vrf;
    report_vrf(request->view, &vrf);
    json_t *stats = to_json_summary(request->view, &summary, request->host->vrfs->default_view);
    answer_json(request,
                JSON_WITH(stats, {"history", to_json_store(request->host->store)},
                          {"vrf", to_json_text(vrf.name)}, {"vrf_state", to_json_vrf_state(&vrf)},
                          {"vrf_problem", to_json_text(vrf.problem)},
                          {"vrf_added", to_json_time(summary.started)}));
}

/* The one loop of all VRFs runs the command, so an answer proves that it is not stuck. */
static void get_health(struct request *request)
{
    struct command_result result;
    request->host->execute(request->host->context, &(struct command){.kind = COMMAND_PING},
                           &result);
    if (result.status == RESULT_DONE)
        answer_json(request, JSON_OBJECT_OF({"status", json_string("ok")}));
    else
        answer_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", result.text);
}

const struct rest_route stats_routes[] = {
    {"GET", "/healthz", NO_PARAMETERS, ACCESS_PUBLIC, LIMIT_COMMANDS, get_health,
     "Whether the protocol loop answers"},
    {"GET", "/api/v1/stats", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_stats,
     "Totals, and the connections to other programs"},
    {0},
};
