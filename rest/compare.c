#include "rest/compare.h"

#include "rest/listing.h"
#include "rest/peers.h"

#include <string.h>

static json_t *to_json_side(const struct compared_peers *peers, const struct difference_report *row,
                            bool announcing)
{
    json_t *addresses = json_array();
    for (size_t i = 0; i < peers->count; i++)
        if (difference_is_announced_by(row, i) == announcing)
            addresses = json_with_item(addresses, to_json_address(peers->addresses[i]));
    return addresses;
}

/* A pair that was refused may have 0.0.0.0, which here is a value and not an absence. */
json_t *to_json_difference(const struct compared_peers *peers, const struct difference_report *row)
{
    return JSON_OBJECT_OF({"group", json_string(IPV4_TEXT(row->pair.group))},
                          {"source", json_string(IPV4_TEXT(row->pair.source))},
                          {"announced_by", to_json_side(peers, row, true)},
                          {"missing_from", to_json_side(peers, row, false)},
                          {"since", to_json_time(row->since)});
}

static json_t *to_json_row(const struct listing *listing, const void *row)
{
    return to_json_difference(listing->compared, row);
}

static size_t read_differences(const struct view *view, struct listing *listing, void *rows,
                               size_t capacity)
{
    struct compare_listing read = {.listing = listing->position, .all = listing->flag == FLAG_TRUE};
    size_t count = report_differences(view, listing->compared, &read, rows, capacity);
    listing->position = read.listing;
    listing->incomplete |= read.incomplete;
    return count;
}

static const struct listing_kind differences = {sizeof(struct difference_report),
                                                offsetof(struct difference_report, pair),
                                                2,
                                                read_differences,
                                                to_json_row,
                                                .may_be_incomplete = true,
                                                .file_name = "compare"};

static bool query_peers(struct request *request, const char *text, struct compared_peers *peers)
{
    peers->count = 0;
    for (bool more = true; more; text++) {
        char word[HOST_NAME_SIZE + 1]; /* if it is cut short, it is no valid name */
        size_t length = strcspn(text, ",");
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        if (peers->count == CONFIG_MAX_PEERS)
            return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'peers' names over %d peers",
                                  CONFIG_MAX_PEERS);
        if (!find_peer_address(request, word, &peers->addresses[peers->count++]))
            return false;
        text += length;
        more = *text == ',';
    }
    peers->count =
        vec_sort_unique(peers->addresses, peers->count, sizeof *peers->addresses, ipv4_compare);
    return peers->count >= 2 || answer_problem(request, MHD_HTTP_BAD_REQUEST,
                                               "'peers' must name two or more peers, with commas");
}

static bool query_compared(struct request *request, struct compared_peers *peers)
{
    const char *name = query_text(request, "monitor_group");
    const char *text = query_text(request, "peers");
    if (!name == !text)
        return answer_problem(request, MHD_HTTP_BAD_REQUEST,
                              "give either 'monitor_group' or 'peers'");
    if (text)
        return query_peers(request, text, peers);
    return (strlen(name) < NAME_SIZE && report_monitor_members(request->view, name, peers)) ||
           answer_problem(request, MHD_HTTP_NOT_FOUND, "there is no monitor group '%.64s'", name);
}

static bool query_comparison(struct request *request, struct listing *listing)
{
    *listing = (struct listing){.compared = malloc(sizeof *listing->compared)};
    if (!listing->compared)
        answer_json(request, NULL);
    else if (query_compared(request, listing->compared) &&
             query_flag(request, "all", &listing->flag))
        return true;
    free(listing->compared);
    return false;
}

static json_t *to_json_member(const struct peer_report *peer)
{
    return JSON_OBJECT_OF({"address", json_string(PEER_LABEL(peer))},
                          {"description", to_json_text(peer->description)},
                          {"state", json_string(peer_state_name(peer->state))});
}

static bool is_member(const struct peer_report *peer, const char *name)
{
    for (size_t i = 0; i < peer->monitor_group_count; i++)
        if (strcmp(peer->monitor_groups[i], name) == 0)
            return true;
    return false;
}

/* They cannot be compared, but an answer without them would seem to speak for the whole group. */
static json_t *with_unresolved(json_t *members, const struct view *view, const char *name)
{
    peer_reports peers = {0};
    if (!report_peers(view, &peers))
        members = json_with_item(members, NULL);
    VEC_EACH (peer, &peers)
        if (!peer->address && is_member(peer, name))
            members = json_with_item(members, to_json_member(peer));
    VEC_FREE(&peers);
    return members;
}

static json_t *to_json_compared(const struct request *request, const struct compared_peers *peers)
{
    const struct view *view = request->view;
    const char *name = query_text(request, "monitor_group");
    json_t *members = json_array();
    struct peer_report peer;
    for (size_t i = 0; members && i < peers->count; i++)
        if (report_peer(view, &(struct peer_key){.address = peers->addresses[i]}, &peer))
            members = json_with_item(members, to_json_member(&peer));
    return name ? with_unresolved(members, view, name) : members;
}

static void get_compare(struct request *request)
{
    struct listing listing;
    if (!query_comparison(request, &listing))
        return;
    json_t *page = listing_page(request, &differences, &listing);
    if (page)
        answer_json(request,
                    json_with_field(page, "peers", to_json_compared(request, listing.compared)));
    free(listing.compared);
}

static void export_compare(struct request *request)
{
    struct listing listing;
    if (query_comparison(request, &listing))
        answer_export(request, &differences, &listing);
}

static json_t *to_json_monitor_group(const char *name, const peer_reports *peers)
{
    json_t *members = json_array();
    VEC_EACH (peer, peers)
        if (is_member(peer, name))
            members = json_with_item(members, to_json_member(peer));
    return JSON_OBJECT_OF({"name", to_json_text(name)}, {"members", members});
}

static void get_monitor_groups(struct request *request)
{
    peer_reports peers = {0};
    struct monitor_group_report group = {0};
    json_t *groups = report_peers(request->view, &peers) ? json_array() : NULL;
    while (groups && report_next_monitor_group(request->view, &group))
        groups = json_with_item(groups, to_json_monitor_group(group.name, &peers));
    VEC_FREE(&peers);
    answer_json(request, JSON_OBJECT_OF({"monitor_groups", groups}));
}

#define COMPARE_PARAMETERS "monitor_group", "peers", "all"

const struct rest_route compare_routes[] = {
    {"GET", "/api/v1/monitor-groups", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_monitor_groups,
     "The monitor groups and their members, by name"},
    {"GET", "/api/v1/compare", PARAMETERS(COMPARE_PARAMETERS, PAGING_PARAMETERS), ACCESS_TOKEN,
     LIMIT_PAGES, get_compare, "A page of the sources that only some of these peers announce"},
    {"GET", "/api/v1/compare/export", PARAMETERS(COMPARE_PARAMETERS, EXPORT_PARAMETERS),
     ACCESS_TOKEN, LIMIT_PAGES, export_compare,
     "Every difference, as a line with the keys of Difference"},
    {0},
};
