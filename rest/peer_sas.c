#include "rest/peer_sas.h"

#include "core/report/explanations.h"
#include "rest/listing.h"
#include "rest/peers.h"

#include <assert.h>

static_assert(offsetof(struct refusal_report, peer) == sizeof(struct sa_key),
              "the peer is the last part of a refusal's key");

/* What was refused may well be 0.0.0.0, which here is a value and not an absence. */
static json_t *to_json_key(const struct sa_key *key)
{
    return JSON_OBJECT_OF({"group", json_string(IPV4_TEXT(key->group))},
                          {"source", json_string(IPV4_TEXT(key->source))},
                          {"rp", json_string(IPV4_TEXT(key->rp))});
}

static json_t *to_json_sequence(const struct decision_report *decision)
{
    return decision->has_sequence ? json_integer(decision->sequence) : json_null();
}

json_t *to_json_received(const struct received_report *copy)
{
    return JSON_WITH(to_json_key(&copy->key), {"peer", to_json_address(copy->peer)},
                     {"accepted", json_boolean(verdict_accepts(copy->reason))},
                     {"reason", json_string(verdict_name(copy->reason))},
                     {"list", to_json_text(copy->decision.list)},
                     {"sequence", to_json_sequence(&copy->decision)},
                     {"first_seen", to_json_time(copy->first_seen)},
                     {"last_seen", to_json_time(copy->last_seen)},
                     {"explanation", json_string(explain_verdict(copy->reason))});
}

static json_t *to_json_received_row(const struct listing *listing, const void *row)
{
    (void)listing;
    return to_json_received(row);
}

static void take_position(struct listing *listing, const struct received_listing *read)
{
    listing->position = read->listing;
    listing->next_peer = read->next_peer;
    listing->incomplete |= read->incomplete;
}

static size_t read_received(const struct view *view, struct listing *listing, void *rows,
                            size_t capacity)
{
    static const enum received_choice choices[] = {[FLAG_ABSENT] = RECEIVED_ALL,
                                                   [FLAG_TRUE] = RECEIVED_ACCEPTED,
                                                   [FLAG_FALSE] = RECEIVED_REFUSED};
    struct received_listing read = {listing->position, listing->next_peer,
                                    .choice = choices[listing->flag]};
    if (!listing->peer || !prefix_contains(read.listing.filter.peer, listing->peer))
        return 0;
    read.listing.filter.peer = (struct prefix){listing->peer, 32};
    size_t count = report_received(view, &read, rows, capacity);
    take_position(listing, &read);
    return count;
}

static const struct listing_kind received = {sizeof(struct received_report),
                                             offsetof(struct received_report, key),
                                             3,
                                             read_received,
                                             to_json_received_row,
                                             .may_be_incomplete = true,
                                             .file_name = "received"};

static bool query_received(struct request *request, struct listing *listing)
{
    struct peer_report peer;
    if (!find_peer(request, request->path_parameter, &peer))
        return false;
    *listing = (struct listing){.peer = peer.address};
    return query_flag(request, "accepted", &listing->flag);
}

static void get_received(struct request *request)
{
    struct listing listing;
    if (query_received(request, &listing))
        answer_listing(request, &received, &listing);
}

static void export_received(struct request *request)
{
    struct listing listing;
    if (query_received(request, &listing))
        answer_export(request, &received, &listing);
}

json_t *to_json_advertised(const struct advertised_report *entry)
{
    return JSON_WITH(to_json_key(&entry->key), {"peer", to_json_address(entry->from)},
                     {"to", to_json_address(entry->to)},
                     {"sent", json_boolean(entry->reason == WITHHELD_NOT)},
                     {"reason", to_json_text(withheld_name(entry->reason))},
                     {"list", to_json_text(entry->decision.list)},
                     {"sequence", to_json_sequence(&entry->decision)},
                     {"explanation", json_string(explain_withheld(entry->reason))});
}

static json_t *to_json_advertised_row(const struct listing *listing, const void *row)
{
    (void)listing;
    return to_json_advertised(row);
}

/* It reads whole pages even when few rows are wanted, because the flag may drop most of them. */
static size_t read_advertised(const struct view *view, struct listing *listing, void *rows,
                              size_t capacity)
{
    struct advertised_report *kept = rows;
    struct advertised_report page[256];
    size_t count = 0;
    for (size_t read = COUNT_OF(page); read == COUNT_OF(page);) {
        read = report_advertised(view, listing->peer, &listing->position, page, COUNT_OF(page));
        for (const struct advertised_report *row = page; row < page + read; row++) {
            if (listing->flag == (row->reason == WITHHELD_NOT ? FLAG_FALSE : FLAG_TRUE))
                continue;
            if (count == capacity) {
                listing->position.next = row->key;
                listing->position.done = false;
                return count;
            }
            kept[count++] = *row;
        }
    }
    return count;
}

static const struct listing_kind advertised = {sizeof(struct advertised_report),
                                               offsetof(struct advertised_report, key),
                                               3,
                                               read_advertised,
                                               to_json_advertised_row,
                                               .file_name = "advertised"};

static bool query_advertised(struct request *request, struct listing *listing)
{
    *listing = (struct listing){0};
    return find_peer_address(request, request->path_parameter, &listing->peer) &&
           query_flag(request, "sent", &listing->flag);
}

static void get_advertised(struct request *request)
{
    struct listing listing;
    if (query_advertised(request, &listing))
        answer_listing(request, &advertised, &listing);
}

static void export_advertised(struct request *request)
{
    struct listing listing;
    if (query_advertised(request, &listing))
        answer_export(request, &advertised, &listing);
}

static json_t *to_json_refusal(const struct listing *listing, const void *row)
{
    (void)listing;
    const struct refusal_report *refusal = row;
    return JSON_WITH(
        to_json_key(&refusal->key), {"peer", to_json_address(refusal->peer)},
        {"reason", json_string(verdict_name(refusal->reason))},
        {"count", json_integer(refusal->count)}, {"first_seen", to_json_time(refusal->first)},
        {"last_seen", to_json_time(refusal->last)}, {"list", to_json_text(refusal->decision.list)},
        {"sequence", to_json_sequence(&refusal->decision)});
}

static size_t read_refusals(const struct view *view, struct listing *listing, void *rows,
                            size_t capacity)
{
    struct received_listing read = {.listing = listing->position, .next_peer = listing->next_peer};
    size_t count = report_refusals(view, &read, rows, capacity);
    take_position(listing, &read);
    return count;
}

static void get_rejected(struct request *request)
{
    static const struct listing_kind refusals = {sizeof(struct refusal_report),
                                                 offsetof(struct refusal_report, key),
                                                 4,
                                                 read_refusals,
                                                 to_json_refusal,
                                                 .may_be_incomplete = true};
    answer_listing(request, &refusals, &(struct listing){0});
}

const struct rest_route peer_sa_routes[] = {
    {"GET", "/api/v1/peers/{address}/received", PARAMETERS(PAGING_PARAMETERS, "accepted"),
     ACCESS_TOKEN, LIMIT_PAGES, get_received, "A page of what this peer announces"},
    {"GET", "/api/v1/peers/{address}/received/export", PARAMETERS(EXPORT_PARAMETERS, "accepted"),
     ACCESS_TOKEN, LIMIT_PAGES, export_received,
     "All that this peer announces, as lines with the keys of Received"},
    {"GET", "/api/v1/peers/{address}/advertised", PARAMETERS(PAGING_PARAMETERS, "sent"),
     ACCESS_TOKEN, LIMIT_PAGES, get_advertised,
     "A page of the cache, with whether this peer is sent each entry"},
    {"GET", "/api/v1/peers/{address}/advertised/export", PARAMETERS(EXPORT_PARAMETERS, "sent"),
     ACCESS_TOKEN, LIMIT_PAGES, export_advertised,
     "Every matching entry, as a line with the keys of Advertised"},
    {"GET", "/api/v1/rejected", PARAMETERS(PAGING_PARAMETERS), ACCESS_TOKEN, LIMIT_PAGES,
     get_rejected, "A page of the refused entries"},
    {0},
};
