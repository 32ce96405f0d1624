#include "rest/rpf.h"

#include "core/report/rpf.h"

static json_t *to_json_route(const struct rpf_report *report)
{
    const struct route *route = &report->route;
    if (route->source == ROUTE_NONE)
        return json_null();
    json_t *next_hops = json_array();
    for (size_t i = 0; i < route->next_hop_count; i++)
        next_hops = json_with_item(next_hops, to_json_address(route->next_hops[i]));
    return JSON_OBJECT_OF({"source", json_string(route_source_name(route->source))},
                          {"prefix", json_string(PREFIX_TEXT(route->prefix))},
                          {"next_hops", next_hops},
                          {"advertiser", to_json_address(route->advertiser)},
                          {"as_path", report->is_bgp ? json_string(report->as_path) : json_null()});
}

static json_t *to_json_verdict(const struct rpf_peer_report *peer)
{
    return JSON_OBJECT_OF({"address", to_json_address(peer->address)},
                          {"accept", json_boolean(verdict_accepts(peer->verdict))},
                          {"rule", json_string(verdict_name(peer->verdict))},
                          {"guide_rule", to_json_text(peer->guide_rule ? peer->guide_rule : "")},
                          {"state", json_string(peer_state_name(peer->state))},
                          {"as", to_json_nonzero(peer->as)},
                          {"bgp", to_json_text(bgp_relation_name(peer->relation))});
}

static json_t *to_json_rpf(ipv4 rp, const struct rpf_report *report)
{
    json_t *peers = json_array();
    for (size_t i = 0; i < report->peer_count; i++)
        peers = json_with_item(peers, to_json_verdict(&report->peers[i]));
    return JSON_OBJECT_OF({"rp", to_json_address(rp)}, {"rules", json_string(report->rules)},
                          {"origin_as", to_json_nonzero(report->origin_as)},
                          {"route", to_json_route(report)},
                          {"rpf_peer", to_json_address(report->rpf_peer)}, {"peers", peers});
}

static void get_rpf(struct request *request)
{
    ipv4 rp;
    if (!ipv4_parse(request->path_parameter, &rp)) {
        answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%.63s' is not an IPv4 address",
                       request->path_parameter);
        return;
    }
    if (!ipv4_is_unicast(rp)) {
        answer_problem(request, MHD_HTTP_BAD_REQUEST, "%s cannot be an RP", IPV4_TEXT(rp));
        return;
    }
    struct rpf_report *report = malloc(sizeof *report);
    if (report)
        report_rpf(request->view, rp, report);
    answer_json(request, report ? to_json_rpf(rp, report) : NULL);
    free(report);
}

static json_t *to_json_hop(const struct trace_hop *hop)
{
    return JSON_OBJECT_OF({"address", to_json_address(hop->address)},
                          {"result", json_string(trace_code_name(hop->code))},
                          {"is_rp", json_boolean(hop->flags & TRACE_IS_RP)},
                          {"caching", json_boolean(!(hop->flags & TRACE_NOT_CACHING))},
                          {"cached", json_boolean(hop->flags & TRACE_CACHED)},
                          {"cached_with_other_rp", json_boolean(hop->flags & TRACE_OTHER_RP)},
                          {"peer_uptime_minutes", json_integer(hop->peer_minutes)},
                          {"cache_uptime_minutes", json_integer(hop->cache_minutes)});
}

static void get_traceroute(struct request *request)
{
    uint32_t id = 0;
    struct traceroute_report report;
    if (!query_number(request, "id", 1, UINT32_MAX, &id))
        return;
    if (!report_traceroute(request->view, id, &report)) {
        answer_problem(request, id ? MHD_HTTP_NOT_FOUND : MHD_HTTP_BAD_REQUEST,
                       "'id' must be that of one of the last %d traceroutes", KEPT_TRACES);
        return;
    }
    const struct own_trace *trace = &report.trace;
    struct group_namer namer;
    GROUP_NAMER_INIT(&namer, request->view, trace, 1, key.group);
    json_t *hops = json_array();
    for (size_t i = 0; i < trace->hop_count; i++)
        hops = json_with_item(hops, to_json_hop(&trace->hops[i]));
    answer_json(request,
                JSON_OBJECT_OF({"id", json_integer(id)}, {"state", json_string(report.state)},
                               {"source", to_json_address(trace->key.source)},
                               {"group", to_json_address(trace->key.group)},
                               {"rp", to_json_address(trace->key.rp)},
                               {"sent_to", to_json_address(trace->sent_to)}, {"hops", hops},
                               {"group_name", to_json_text(group_namer_name(&namer, 0))}));
}

const struct rest_route rpf_routes[] = {
    {"GET", "/api/v1/rpf/{rp}", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_rpf,
     "From whom this RP's SAs are accepted, and why"},
    {"GET", "/api/v1/traceroutes", PARAMETERS("id"), ACCESS_TOKEN, LIMIT_PAGES, get_traceroute,
     "One of the last 16 traceroutes"},
    {0},
};
