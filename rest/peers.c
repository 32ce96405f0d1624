#include "rest/peers.h"

#include <ctype.h>
#include <string.h>

static json_t *to_json_names(const char (*names)[NAME_SIZE], size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        array = json_with_item(array, json_string(names[i]));
    return array;
}

static json_t *to_json_limit(struct number_setting limit)
{
    return limit.line ? json_integer(limit.value) : json_null();
}

static json_t *to_json_filter(const struct filter_report *filter)
{
    if (!filter->configured)
        return json_null();
    return JSON_OBJECT_OF({"list", to_json_text(filter->lists[FILTER_LIST])},
                          {"route_map", to_json_text(filter->lists[FILTER_ROUTE_MAP])},
                          {"rp_list", to_json_text(filter->lists[FILTER_RP_LIST])},
                          {"rp_route_map", to_json_text(filter->lists[FILTER_RP_ROUTE_MAP])});
}

static json_t *to_json_settings(const struct peer_report *peer)
{
    const struct local_setting *source = &peer->connect_source;
    return JSON_OBJECT_OF(
        {"connect_source",
         source->address ? to_json_address(source->address) : to_json_text(source->interface)},
        {"remote_as", to_json_nonzero(peer->remote_as)},
        {"mesh_groups", to_json_names(peer->mesh_groups, peer->mesh_group_count)},
        {"monitor_groups", to_json_names(peer->monitor_groups, peer->monitor_group_count)},
        {"shutdown", json_boolean(peer->shutdown)},
        {"keepalive_seconds", json_integer(peer->keepalive_seconds)},
        {"hold_seconds", json_integer(peer->hold_seconds)},
        {"retry_seconds", json_integer(peer->retry_seconds)},
        {"ttl_threshold", json_integer(peer->ttl_threshold)},
        {"sa_request", json_boolean(peer->sa_request)}, {"sa_limit", to_json_limit(peer->sa_limit)},
        {"sa_rate_limit", to_json_limit(peer->sa_rate_limit)},
        {"sa_filter_in", to_json_filter(&peer->filter_in)},
        {"sa_filter_out", to_json_filter(&peer->filter_out)},
        {"sa_request_filter", to_json_filter(&peer->request_filter)},
        {"md5", json_boolean(peer->md5)}, {"key_chain", to_json_text(peer->key_chain)},
        {"debug", json_boolean(peer->debug)});
}

static json_t *to_json_timers(const struct peer_report *peer)
{
    return JSON_OBJECT_OF({"hold_in_seconds", to_json_seconds(peer->now, peer->hold_at)},
                          {"keepalive_in_seconds", to_json_seconds(peer->now, peer->keepalive_at)},
                          {"retry_in_seconds", to_json_seconds(peer->now, peer->retry_at)});
}

static json_t *to_json_reset(const struct last_reset *reset)
{
    if (reset->reason == RESET_NONE)
        return json_null();
    return JSON_OBJECT_OF({"time", to_json_time(reset->time)},
                          {"reason", json_string(reset_reason_name(reset->reason))},
                          {"detail", to_json_text(reset->detail)});
}

static json_t *to_json_notification(const struct peer_report *peer)
{
    const uint8_t *error = peer->last_notification;
    if (!error[0] && !error[1])
        return json_null();
    return JSON_OBJECT_OF({"code", json_integer(error[0] & ~NOTIFICATION_OPEN_BIT)},
                          {"subcode", json_integer(error[1])},
                          {"open", json_boolean(error[0] & NOTIFICATION_OPEN_BIT)});
}

static json_t *to_json_peer(const struct peer_report *peer)
{
    static const char *const roles[] = {
        [ROLE_UNKNOWN] = "", [ROLE_ACTIVE] = "active", [ROLE_PASSIVE] = "passive"};
    msdp_time up_since = peer->state == PEER_ESTABLISHED ? peer->last_change : TIME_UNSET;
    msdp_time down_since = up_since ? TIME_UNSET : time_max(peer->last_change, peer->added);
    return JSON_OBJECT_OF(
        {"address", json_string(PEER_LABEL(peer))}, {"host_name", to_json_text(peer->host_name)},
        {"description", to_json_text(peer->description)},
        {"state", json_string(peer_state_name(peer->state))},
        {"sa_count", json_integer(peer->sa_count)}, {"as", to_json_nonzero(peer->as)},
        {"bgp", to_json_text(bgp_relation_name(peer->relation))},
        {"uptime_seconds", to_json_seconds(up_since, peer->now)},
        {"downtime_seconds", to_json_seconds(down_since, peer->now)},
        {"role", to_json_text(roles[peer->role])}, {"local_address", to_json_address(peer->local)},
        {"local_port", to_json_nonzero(peer->local_port)},
        {"remote_port", to_json_nonzero(peer->remote_port)},
        {"last_change", to_json_time(peer->last_change)},
        {"last_message", to_json_time(peer->last_message)},
        {"last_reset", to_json_reset(&peer->last_reset)},
        {"last_notification", to_json_notification(peer)},
        {"connect_error", to_json_text(peer->connect_error)},
        {"md5_hint", to_json_text(peer->md5_hint ? peer->md5_hint : "")},
        {"key_id", *peer->key_chain && peer->address ? json_integer(peer->key_id) : json_null()},
        {"input_queue_bytes", to_json_count(peer->input_bytes)},
        {"output_queue_entries", to_json_count(peer->output_entries)},
        {"settings", to_json_settings(peer)}, {"timers", to_json_timers(peer)},
        {"counters_since", to_json_time(peer->counters_since)},
        {"counters", to_json_peer_counters(peer->counters)});
}

static void get_peers(struct request *request)
{
    peer_reports reports = {0};
    json_t *peers = report_peers(request->view, &reports) ? json_array() : NULL;
    for (size_t i = 0; peers && i < reports.count; i++)
        peers = json_with_item(peers, to_json_peer(&reports.items[i]));
    VEC_FREE(&reports);
    answer_json(request, JSON_OBJECT_OF({"peers", peers}));
}

/* Digits and dots alone are a mistyped address. */
static bool parse_host_name(const char *text, char name[HOST_NAME_SIZE])
{
    size_t length = strlen(text);
    if (length >= HOST_NAME_SIZE || strspn(text, "0123456789.") == length)
        return false;
    for (size_t i = 0; i <= length; i++) {
        if (!isalnum((unsigned char)text[i]) && !strchr("-._", text[i]))
            return false;
        name[i] = (char)tolower((unsigned char)text[i]);
    }
    return true;
}

bool query_peer(struct request *request, struct command *command)
{
    const char *text = query_text(request, "peer");
    if (text && ipv4_parse(text, &command->peer))
        return ipv4_is_unicast(command->peer) ||
               answer_problem(request, MHD_HTTP_BAD_REQUEST, "%s cannot be the peer", text);
    return (text && parse_host_name(text, command->host_name)) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST,
                          "'peer' must be an IPv4 address or a host name");
}

bool query_peer_filter(struct request *request, struct prefix *prefix)
{
    const char *text = query_text(request, "peer");
    struct peer_key key = {0};
    struct peer_report peer;
    if (!text || !parse_host_name(text, key.host_name) || !report_peer(request->view, &key, &peer))
        return query_prefix(request, "peer", prefix);
    /* 0.0.0.0 would select the local sources, but no peer has the broadcast address. */
    *prefix = (struct prefix){peer.address ? peer.address : IPV4(255, 255, 255, 255), 32};
    return true;
}

bool find_peer(struct request *request, const char *text, struct peer_report *peer)
{
    struct peer_key key = {0};
    bool is_address = ipv4_parse(text, &key.address);
    if ((is_address || parse_host_name(text, key.host_name)) &&
        report_peer(request->view, &key, peer))
        return true;
    if (is_address)
        answer_problem(request, MHD_HTTP_NOT_FOUND, "%s is not a peer", text);
    else
        answer_problem(request, MHD_HTTP_BAD_REQUEST,
                       "'%.64s' is not an IPv4 address or the host name of a peer", text);
    return false;
}

bool find_peer_address(struct request *request, const char *text, ipv4 *address)
{
    struct peer_report peer;
    if (!find_peer(request, text, &peer))
        return false;
    *address = peer.address;
    return peer.address || answer_problem(request, MHD_HTTP_CONFLICT,
                                          "%.128s has no address, so it has no session", text);
}

static void get_peer(struct request *request)
{
    struct peer_report peer;
    if (find_peer(request, request->path_parameter, &peer))
        answer_json(request, to_json_peer(&peer));
}

const struct rest_route peer_routes[] = {
    {"GET", "/api/v1/peers", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_peers,
     "All peers, by address"},
    {"GET", "/api/v1/peers/{address}", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_peer, "One peer"},
    {0},
};
