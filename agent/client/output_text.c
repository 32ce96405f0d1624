#include "agent/client/output_text.h"

#include "agent/client/table.h"
#include "agent/client/text_history.h"
#include "agent/client/text_listings.h"
#include "agent/client/text_why.h"
#include "core/base/text.h"
#include "core/base/vec.h"

#include <string.h>

static struct cell time_in_state(const json_t *peer, const char *path)
{
    return span_of(peer, json_is_integer(at_path(peer, path)) ? path : "downtime_seconds");
}

static struct cell name_of(const json_t *peer, const char *path)
{
    if (lacks_address(peer))
        return cell_of(peer, "connect_error");
    return cell_of(peer, json_is_string(at_path(peer, path)) ? path : "description");
}

static void print_summary(const json_t *answer)
{
    static const struct column columns[] = {
        {"Peer", -15, "address", NULL},         {"AS", 10, "as", NULL},
        {"State", -11, "state", NULL},          {"Up/down", 8, "uptime_seconds", time_in_state},
        {"Resets", 6, "counters.resets", NULL}, {"SAs", 8, "sa_count", NULL},
        {"Name", -1, "host_name", name_of},     {0},
    };
    table_print(columns, at_path(answer, "peers"));
}

static void print_session(const json_t *peer)
{
    printf("  State              %s for %s; %s resets\n", TEXT(peer, "state"),
           time_in_state(peer, "uptime_seconds").s, TEXT(peer, "counters.resets"));
    if (has_value(peer, "connect_error"))
        printf("  Problem            %s\n", TEXT(peer, "connect_error"));
    if (has_value(peer, "md5_hint"))
        printf("  Hint               %s\n", TEXT(peer, "md5_hint"));
    if (has_value(peer, "last_reset"))
        printf("  Last reset         %s, %s: %s\n", TEXT(peer, "last_reset.time"),
               TEXT(peer, "last_reset.reason"), TEXT(peer, "last_reset.detail"));
    printf("  Connection         %s, from %s (connect-source %s); ports %s local, %s remote\n",
           TEXT(peer, "role"), TEXT(peer, "local_address"), TEXT(peer, "settings.connect_source"),
           TEXT(peer, "local_port"), TEXT(peer, "remote_port"));
    printf("  Timers             keepalive %s s, hold %s s, retry %s s\n",
           TEXT(peer, "settings.keepalive_seconds"), TEXT(peer, "settings.hold_seconds"),
           TEXT(peer, "settings.retry_seconds"));
    printf("  TCP MD5            %s", TEXT(peer, "settings.md5"));
    if (has_value(peer, "settings.key_chain"))
        printf(", key %s of the chain %s", TEXT(peer, "key_id"), TEXT(peer, "settings.key_chain"));
    printf("\n  Queues             %s bytes in, %s entries out\n", TEXT(peer, "input_queue_bytes"),
           TEXT(peer, "output_queue_entries"));
}

static void print_filter(const char *label, const json_t *filter)
{
    bool any = false;
    printf("  %-18s", label);
    const char *key;
    json_t *list;
    json_object_foreach ((json_t *)filter, key, list) {
        if (json_is_string(list)) {
            putchar(' ');
            for (const char *c = key; *c; c++)
                putchar(*c == '_' ? '-' : *c);
            printf(" %s", json_string_value(list));
            any = true;
        }
    }
    puts(any ? "" : json_is_object(filter) ? " denies all" : " none");
}

static void print_policy(const json_t *peer)
{
    printf("  Mesh groups        %s\n", TEXT(peer, "settings.mesh_groups"));
    if (json_array_size(at_path(peer, "settings.monitor_groups")) > 0)
        printf("  Monitor groups     %s\n", TEXT(peer, "settings.monitor_groups"));
    print_filter("SA filter in", at_path(peer, "settings.sa_filter_in"));
    print_filter("SA filter out", at_path(peer, "settings.sa_filter_out"));
    print_filter("SA-Request filter", at_path(peer, "settings.sa_request_filter"));
    printf("  TTL threshold      %s\n", TEXT(peer, "settings.ttl_threshold"));
    printf("  SAs learned        %s (limit %s)\n", TEXT(peer, "sa_count"),
           has_value(peer, "settings.sa_limit") ? TEXT(peer, "settings.sa_limit") : "none");
    if (has_value(peer, "settings.sa_rate_limit"))
        printf("  SA rate limit      %s new entries a second\n",
               TEXT(peer, "settings.sa_rate_limit"));
}

/* A label, and the counters of the columns `received` and `sent`. */
static const char *const counter_rows[][3] = {
    {"Messages", "in_messages", "out_messages"},
    {"KeepAlives", "in_keepalives", "out_keepalives"},
    {"SAs", "in_sas", "out_sas"},
    {"SAs failing RPF", "rpf_failures", ""},
    {"SA entries", "in_sa_entries", "out_sa_entries"},
    {"  refused", "refused_sa_entries", ""},
    {"  filtered", "filtered_in_sa_entries", "filtered_out_sa_entries"},
    {"  rate-limited", "rate_limited_sa_entries", ""},
    {"SA-Requests", "in_sa_requests", "out_sa_requests"},
    {"SA-Responses", "in_sa_responses", "out_sa_responses"},
    {"Data packets", "in_data_packets", "out_data_packets"},
    {"Traceroutes", "in_traceroutes", "out_traceroutes"},
    {"Notifications", "in_notifications", ""},
    {"Ignored", "ignored_messages", ""},
};

static bool is_known_counter(const char *name)
{
    /* The table leaves these out on purpose. --json has them. */
    static const char *const omitted[] = {
        "resets",    "established_transitions", "connection_attempts",
        "catch_ups", "refused_sa_requests",     "bad_data_packets"};
    for (size_t i = 0; i < COUNT_OF(omitted); i++)
        if (strcmp(name, omitted[i]) == 0)
            return true;
    for (size_t i = 0; i < COUNT_OF(counter_rows); i++)
        if (strcmp(name, counter_rows[i][1]) == 0 || strcmp(name, counter_rows[i][2]) == 0)
            return true;
    return false;
}

static void print_counters(const json_t *peer)
{
    const json_t *counters = at_path(peer, "counters");
    printf("  Counters           since %s\n    %-16s %12s %12s\n", TEXT(peer, "counters_since"), "",
           "received", "sent");
    for (size_t i = 0; i < COUNT_OF(counter_rows); i++)
        printf("    %-16s %12s %12s\n", counter_rows[i][0], TEXT(counters, counter_rows[i][1]),
               TEXT(counters, counter_rows[i][2]));
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)counters, name, value)
        if (json_is_integer(value) && !is_known_counter(name))
            printf("    %s: %" JSON_INTEGER_FORMAT "\n", name, json_integer_value(value));
}

static void print_peer(const json_t *peer)
{
    printf("Peer %s", TEXT(peer, "address"));
    if (has_value(peer, "host_name") && !lacks_address(peer))
        printf(" (%s)", TEXT(peer, "host_name"));
    if (has_value(peer, "as"))
        printf(", AS %s (%s)", TEXT(peer, "as"),
               has_value(peer, "bgp")                  ? "from BGP"
               : has_value(peer, "settings.remote_as") ? "configured"
                                                       : "by its route");
    putchar('\n');
    if (has_value(peer, "description"))
        printf("  Description        %s\n", TEXT(peer, "description"));
    print_session(peer);
    print_policy(peer);
    print_counters(peer);
}

static void print_peers(const json_t *answer)
{
    const json_t *peers = at_path(answer, "peers");
    for (size_t i = 0; i < json_array_size(peers); i++) {
        if (i > 0)
            putchar('\n');
        print_peer(json_array_get(peers, i));
    }
}

static void print_count(const json_t *answer)
{
    static const struct column by_peer[] = {{"Peer", -15, "peer", peer_or_local},
                                            {"Entries", 9, "sa_count", NULL},
                                            {"Sources", 9, "source_count", NULL},
                                            {"Groups", 9, "group_count", NULL},
                                            {0}};
    static const struct column by_as[] = {{"Origin AS", -15, "as", NULL},
                                          {"Entries", 9, "sa_count", NULL},
                                          {"Sources", 9, "source_count", NULL},
                                          {"Groups", 9, "group_count", NULL},
                                          {0}};
    table_print(by_peer, at_path(answer, "peers"));
    putchar('\n');
    table_print(by_as, at_path(answer, "ases"));
    printf("\nTotal entries: %s\n", TEXT(answer, "sa_count"));
}

static void print_rpf(const json_t *answer)
{
    static const struct column columns[] = {
        {"Peer", -15, "address", NULL},
        {"State", -11, "state", NULL},
        {"AS", 10, "as", NULL},
        {"BGP", -10, "bgp", NULL},
        {"Accept", -6, "accept", NULL},
        {"Rule", -1, "rule", NULL},
        {0},
    };
    static const struct column vendor_columns[] = {
        {"Peer", -15, "address", NULL},
        {"State", -11, "state", NULL},
        {"AS", 10, "as", NULL},
        {"BGP", -10, "bgp", NULL},
        {"Accept", -6, "accept", NULL},
        {"Rule", -14, "rule", NULL},
        {"Guide's rule", -1, "guide_rule", NULL},
        {0},
    };
    struct cell rules = cell_of(answer, "rules");
    bool is_vendors = strcmp(rules.s, "cisco") == 0 || strcmp(rules.s, "huawei") == 0 ||
                      strcmp(rules.s, "3com") == 0;
    const json_t *route = at_path(answer, "route");
    printf("RP %s, origin AS %s, %s rules\n", TEXT(answer, "rp"), TEXT(answer, "origin_as"),
           TEXT(answer, "rules"));
    if (json_is_object(route))
        printf("Route %s (%s), next hops %s\n", TEXT(route, "prefix"), TEXT(route, "source"),
               TEXT(route, "next_hops"));
    else
        puts("No route");
    if (json_is_string(at_path(route, "as_path")))
        printf("AS path %s, advertised by %s\n", TEXT(route, "as_path"), TEXT(route, "advertiser"));
    putchar('\n');
    table_print(is_vendors ? vendor_columns : columns, at_path(answer, "peers"));
}

static void print_pim(const json_t *pim)
{
    static const char *const rows[][2] = {
        {"State", "state"},
        {"Problem", "problem"},
        {"RP address", "rp"},
        {"Dense-mode border", "border"},
        {"Registered sources", "local_sources.register"},
        {"Connected sources", "local_sources.connected"},
        {"Border sources", "local_sources.border"},
        {"Groups with receivers", "receiver_group_count"},
        {"Registers received", "in_registers"},
        {"  malformed", "bad_registers"},
        {"  refused", "refused_registers"},
        {"Null-Registers to the RP", "out_null_registers"},
        {"Data Registers to the RP", "out_data_registers"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        printf("%-26s%s\n", rows[i][0], TEXT(pim, rows[i][1]));
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)pim, name, value) {
        bool is_known = false;
        for (size_t i = 0; i < COUNT_OF(rows); i++)
            is_known = is_known || strcmp(name, rows[i][1]) == 0;
        if (json_is_integer(value) && !is_known)
            printf("%-25s %" JSON_INTEGER_FORMAT "\n", name, json_integer_value(value));
    }
}

static void print_config(const json_t *answer)
{
    const char *text = json_string_value(at_path(answer, "config"));
    fputs(text ? text : "", stdout);
}

static struct cell cache_state(const json_t *hop, const char *path)
{
    struct cell cell = {"no"};
    if (json_is_true(at_path(hop, "cached")))
        snprintf(cell.s, sizeof cell.s, "%.3s min", TEXT(hop, path));
    else if (json_is_true(at_path(hop, "cached_with_other_rp")))
        TEXT_COPY(cell.s, "other RP");
    else if (json_is_false(at_path(hop, "caching")))
        TEXT_COPY(cell.s, "no cache");
    return cell;
}

static void print_trace(const json_t *trace)
{
    static const struct column columns[] = {
        {"Router", -15, "address", NULL},
        {"RP", -3, "is_rp", NULL},
        {"Cached", -8, "cache_uptime_minutes", cache_state},
        {"Peer up (min)", 13, "peer_uptime_minutes", NULL},
        {"Result", -1, "result", NULL},
        {0},
    };
    table_print(columns, at_path(trace, "hops"));
    if (strcmp(TEXT(trace, "state"), "done") != 0)
        printf("No answer by way of %s. A router on the path may not know traceroute.\n",
               TEXT(trace, "sent_to"));
}

static void print_message(const json_t *answer)
{
    const char *message = json_string_value(at_path(answer, "message"));
    print_lines(message ? message : "done");
}

static void print_monitor_groups(const json_t *answer)
{
    size_t i;
    size_t j;
    json_t *group;
    json_t *member;
    const json_t *groups = at_path(answer, "monitor_groups");
    if (json_array_size(groups) == 0) {
        puts("No monitor group is configured.");
        return;
    }
    printf("%-20s  %-15s  %-11s  %s\n", "Monitor group", "Member", "State", "Description");
    json_array_foreach (groups, i, group)
        json_array_foreach (at_path(group, "members"), j, member)
            printf("%-20s  %-15s  %-11s  %s\n", TEXT(group, "name"), TEXT(member, "address"),
                   TEXT(member, "state"), TEXT(member, "description"));
}

static void print_debugged(const char *whom, const char *where, const json_t *kinds)
{
    bool detail = json_is_true(at_path(kinds, "detail"));
    bool routes = json_is_true(at_path(kinds, "routes"));
    printf("MSDP debugging is on for %s%s%s\n", whom, where,
           detail && routes ? ", with detail and routes"
           : detail         ? ", with detail"
           : routes         ? ", with routes"
                            : "");
}

/* False if nothing is debugged in this VRF. */
static bool print_vrf_debugging(const json_t *state)
{
    struct cell where = {""};
    if (has_value(state, "vrf"))
        cell_add(&where, " in VRF %s", TEXT(state, "vrf"));
    const json_t *peers = at_path(state, "peers");
    bool resets = json_is_true(at_path(state, "resets"));
    size_t i;
    json_t *peer;
    json_array_foreach (peers, i, peer)
        print_debugged(TEXT(peer, "address"), where.s, peer);
    if (has_value(state, "new_peers"))
        print_debugged("peers that are added", where.s, at_path(state, "new_peers"));
    if (resets)
        printf("MSDP debugging of resets is on%s\n", where.s);
    return resets || json_array_size(peers) > 0 || has_value(state, "new_peers");
}

static void print_debugging(const json_t *answer)
{
    bool is_on = print_vrf_debugging(answer);
    size_t i;
    json_t *vrf;
    json_array_foreach (at_path(answer, "vrfs"), i, vrf)
        is_on = print_vrf_debugging(vrf) || is_on;
    if (!is_on)
        puts("MSDP debugging is off");
}

static void print_baseline(const json_t *answer)
{
    const json_t *watches = at_path(answer, "watches");
    for (size_t i = 0; i < json_array_size(watches); i++)
        puts(TEXT(json_array_get(watches, i), "line"));
    if (json_integer_value(at_path(answer, "overdue_entries")) > 0)
        printf("! Entries left out because they are no longer refreshed: %s\n",
               TEXT(answer, "overdue_entries"));
    else if (json_array_size(watches) == 0)
        puts("! No entry of the cache matches, so there is nothing to watch.");
}

static void print_view(enum view view, const json_t *answer)
{
    static void (*const printers[VIEWS])(const json_t *) = {
        [VIEW_MESSAGE] = print_message,
        [VIEW_SUMMARY] = print_summary,
        [VIEW_PEER] = print_peer,
        [VIEW_PEERS] = print_peers,
        [VIEW_COUNT] = print_count,
        [VIEW_RPF] = print_rpf,
        [VIEW_PIM] = print_pim,
        [VIEW_CONFIG] = print_config,
        [VIEW_TRACEROUTE] = print_trace,
        [VIEW_BASELINE] = print_baseline,
        [VIEW_MONITOR_GROUPS] = print_monitor_groups,
        [VIEW_WHY] = text_print_why,
        [VIEW_DEBUGGING] = print_debugging,
        [VIEW_STORE] = text_print_store,
    };
    printers[view](answer);
}

const struct output_format text_output = {false, print_view, text_start_listing, text_print_row,
                                          text_end_listing};
