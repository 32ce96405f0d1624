#include "rest/sources.h"

#include "core/report/pim.h"
#include "rest/listing.h"

json_t *to_json_local_source(const struct source_report *source)
{
    json_t *learned_by = json_array();
    for (enum learned_by kind = 0; kind < LEARNED_BY_KINDS; kind++)
        if (source->learned_by >> kind & 1)
            learned_by = json_with_item(learned_by, json_string(learned_by_name(kind)));
    return JSON_OBJECT_OF({"group", to_json_address(source->local.group)},
                          {"source", to_json_address(source->local.source)},
                          {"learned_by", learned_by},
                          {"announced", json_boolean(source->announced)},
                          {"first_seen", to_json_time(source->created)});
}

static json_t *to_json_source(const struct listing *listing, const void *row)
{
    (void)listing;
    return to_json_local_source(row);
}

static size_t read_sources(const struct view *view, struct listing *listing, void *rows,
                           size_t capacity)
{
    return report_sources(view, &listing->position, rows, capacity);
}

static void get_local_sources(struct request *request)
{
    static const struct listing_kind sources = {sizeof(struct source_report),
                                                offsetof(struct source_report, local), 2,
                                                .read = read_sources, .to_json = to_json_source};
    answer_listing(request, &sources, &(struct listing){0});
}

static json_t *to_json_receiver(const struct listing *listing, const void *row)
{
    (void)listing;
    const struct receiver_report *receiver = row;
    json_t *learned_by = json_array();
    for (enum receiver_signal kind = 0; kind < RECEIVER_SIGNALS; kind++)
        if (receiver->signals >> kind & 1)
            learned_by = json_with_item(learned_by, json_string(receiver_signal_name(kind)));
    return JSON_OBJECT_OF({"group", to_json_address(receiver->group)}, {"learned_by", learned_by},
                          {"first_seen", to_json_time(receiver->since)},
                          {"handovers", to_json_count(receiver->registers)},
                          {"last_handover", to_json_time(receiver->last_register)});
}

static size_t read_receivers(const struct view *view, struct listing *listing, void *rows,
                             size_t capacity)
{
    return report_receivers(view, &listing->position, rows, capacity);
}

static void get_receivers(struct request *request)
{
    static const struct listing_kind receivers = {
        sizeof(struct receiver_report), offsetof(struct receiver_report, group), 1,
        .read = read_receivers, .to_json = to_json_receiver};
    answer_listing(request, &receivers, &(struct listing){0});
}

const struct rest_route source_routes[] = {
    {"GET", "/api/v1/local-sources", PARAMETERS("group", "source", "name", "limit", "after"),
     ACCESS_TOKEN, LIMIT_PAGES, get_local_sources, "A page of our own sources"},
    {"GET", "/api/v1/receivers", PARAMETERS("group", "name", "limit", "after"), ACCESS_TOKEN,
     LIMIT_PAGES, get_receivers, "A page of the groups with receivers behind this RP"},
    {0},
};
