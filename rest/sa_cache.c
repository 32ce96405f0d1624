#include "rest/sa_cache.h"

#include "rest/listing.h"
#include "rest/past_cache.h"

#include <string.h>

json_t *to_json_sa(const struct sa_report *sa)
{
    return JSON_OBJECT_OF(
        {"group", to_json_address(sa->key.group)}, {"source", to_json_address(sa->key.source)},
        {"rp", to_json_address(sa->key.rp)}, {"peer", to_json_address(sa->peer)},
        {"rpf_peer", to_json_address(sa->rpf_peer)}, {"origin_as", to_json_nonzero(sa->origin_as)},
        {"local", json_boolean(!sa->peer)}, {"confirmed", json_boolean(sa->confirmed)},
        {"handed_to_rp", json_boolean(sa->registered)}, {"first_seen", to_json_time(sa->created)},
        {"last_seen", to_json_time(sa->refreshed)},
        {"uptime_seconds", to_json_seconds(sa->created, sa->now)},
        {"expires_in_seconds", to_json_seconds(sa->now, sa->peer ? sa->expires : TIME_NEVER)},
        {"in_sas", json_integer(sa->in_sas)},
        {"in_data_packets", json_integer(sa->in_data_packets)});
}

static json_t *to_json_row(const struct listing *listing, const void *row)
{
    (void)listing;
    return to_json_sa(row);
}

static size_t read_sas(const struct view *view, struct listing *listing, void *rows,
                       size_t capacity)
{
    return report_sas(view, &listing->position, rows, capacity);
}

static const struct listing_kind cache = {
    sizeof(struct sa_report), offsetof(struct sa_report, key), 3, read_sas, to_json_row,
    .file_name = "sa-cache"};

static void get_sa_cache(struct request *request)
{
    if (query_text(request, "at"))
        answer_past_cache(request);
    else
        answer_listing(request, &cache, &(struct listing){0});
}

static void get_export(struct request *request)
{
    if (query_text(request, "at"))
        export_past_cache(request);
    else
        answer_export(request, &cache, &(struct listing){0});
}

static const char *const count_fields[] = {"group", "source", "rp", "peer", "as"};

static json_t *to_json_tally(enum count_by by, const struct count_row *row)
{
    return JSON_OBJECT_OF({count_fields[by], by == COUNT_BY_AS ? to_json_nonzero(row->key)
                                                               : to_json_address(row->key)},
                          {"sa_count", json_integer(row->entries)},
                          {"source_count", json_integer(row->sources)},
                          {"group_count", json_integer(row->groups)});
}

static json_t *to_json_counts(const struct view *view, enum count_by by, const count_rows *rows,
                              size_t limit)
{
    struct group_namer namer;
    if (rows->count > 0)
        GROUP_NAMER_INIT(&namer, view, rows->items, rows->count, key);
    json_t *counts = json_array();
    for (size_t i = 0; i < rows->count && i < limit; i++) {
        json_t *tally = to_json_tally(by, &rows->items[i]);
        if (by == COUNT_BY_GROUP)
            tally = json_with_field(tally, "group_name", to_json_text(group_namer_name(&namer, i)));
        counts = json_with_item(counts, tally);
    }
    return JSON_OBJECT_OF({"by", json_string(count_fields[by])},
                          {"distinct", to_json_count(rows->count)}, {"counts", counts});
}

static void get_counts(struct request *request)
{
    struct page_query page;
    if (!query_page(request, 0, &page))
        return;
    const char *name = query_text(request, "by");
    for (enum count_by by = 0; name && by < COUNT_OF(count_fields); by++) {
        if (strcmp(name, count_fields[by]) != 0)
            continue;
        count_rows rows = {0};
        bool counted = report_counts(request->view, by, &page.filter, &rows);
        answer_json(request, counted ? to_json_counts(request->view, by, &rows, page.limit) : NULL);
        VEC_FREE(&rows);
        return;
    }
    answer_problem(request, MHD_HTTP_BAD_REQUEST, "'by' must be group, source, rp, peer or as");
}

const struct rest_route sa_cache_routes[] = {
    {"GET", "/api/v1/sa-cache", PARAMETERS(PAGING_PARAMETERS, "at"), ACCESS_TOKEN, LIMIT_PAGES,
     get_sa_cache, "A page of the cache, by group, source and RP"},
    {"GET", "/api/v1/sa-cache/export", PARAMETERS(EXPORT_PARAMETERS, "at"), ACCESS_TOKEN,
     LIMIT_PAGES, get_export, "Every matching entry, as a line with the keys of Sa"},
    {"GET", "/api/v1/counts", PARAMETERS("by", FILTER_PARAMETERS, "limit"), ACCESS_TOKEN,
     LIMIT_SCANS, get_counts, "The cache counted by a field, largest first"},
    {0},
};
