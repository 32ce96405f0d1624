#include "rest/listing.h"

#include "rest/csv.h"
#include "rest/stream.h"

#include <ctype.h>
#include <string.h>

enum {
    ROWS_PER_CHUNK = 256,
    COMPARED_PER_PAGE = 100000, /* rows times peers, since each row names every compared peer */
    SA_KEY_PARTS = 3,
};

static size_t bounded(const struct listing *listing, size_t rows)
{
    size_t peers = listing->compared ? listing->compared->count : 0;
    return rows * peers > COMPARED_PER_PAGE ? COMPARED_PER_PAGE / peers : rows;
}

static size_t cursor_parts(const struct listing_kind *kind)
{
    return kind->key_parts > SA_KEY_PARTS ? kind->key_parts : SA_KEY_PARTS;
}

static void go_past(const struct listing_kind *kind, struct listing *listing, const ipv4 *last)
{
    listing->position.next = (struct sa_key){last[0], last[1], last[2]};
    listing->next_peer = kind->key_parts > SA_KEY_PARTS ? last[3] + 1 : 0;
    if (listing->next_peer == 0)
        listing->position.done = !sa_key_advance(&listing->position.next);
}

static json_t *to_json_page(const struct view *view, const struct listing_kind *kind,
                            const struct listing *listing, const char *rows, size_t count,
                            size_t limit)
{
    struct group_namer namer;
    group_namer_init(&namer, view, rows + kind->key_offset, kind->row_size, count);
    json_t *entries = json_array();
    for (size_t i = 0; entries && i < count && i < limit; i++)
        entries = json_with_item(
            entries, json_with_field(kind->to_json(listing, rows + i * kind->row_size),
                                     "group_name", to_json_text(group_namer_name(&namer, i))));
    json_t *next = json_null();
    if (count > limit) {
        ipv4 last[MAX_CURSOR_PARTS] = {0};
        memcpy(last, rows + (limit - 1) * kind->row_size + kind->key_offset,
               kind->key_parts * sizeof *last);
        next = to_json_cursor(last, cursor_parts(kind));
    }
    json_t *page = JSON_OBJECT_OF({"entries", entries}, {"next", next});
    return kind->may_be_incomplete
               ? json_with_field(page, "complete", json_boolean(!listing->incomplete))
               : page;
}

json_t *listing_page(struct request *request, const struct listing_kind *kind,
                     struct listing *listing)
{
    struct page_query query;
    if (!query_page(request, cursor_parts(kind), &query))
        return NULL;
    listing->position.filter = query.filter;
    if (query.has_after)
        go_past(kind, listing, query.after);
    size_t limit = bounded(listing, query.limit);
    /* One row more tells whether there is a next page. */
    void *rows = malloc((limit + 1) * kind->row_size);
    size_t count = rows ? kind->read(request->view, listing, rows, limit + 1) : SIZE_MAX;
    json_t *page =
        count == SIZE_MAX ? NULL : to_json_page(request->view, kind, listing, rows, count, limit);
    free(rows);
    if (!page)
        answer_json(request, NULL);
    return page;
}

void answer_listing(struct request *request, const struct listing_kind *kind,
                    struct listing *listing)
{
    json_t *page = listing_page(request, kind, listing);
    if (page)
        answer_json(request, page);
    free(listing->compared);
}

struct export_state {
    const struct listing_kind *kind;
    struct listing listing;
    group_ranges named_groups; /* taken over from the request */
    bool csv;
    bool with_names;
    bool begun;
};

static json_t *to_json_exported(const struct export_state *state, const void *row,
                                const char *group_name)
{
    json_t *object = state->kind->to_json(&state->listing, row);
    return state->with_names ? json_with_field(object, "group_name", to_json_text(group_name))
                             : object;
}

static bool write_rows(const struct view *view, const struct export_state *state, const char *rows,
                       size_t count, FILE *out)
{
    const struct listing_kind *kind = state->kind;
    struct group_namer namer;
    group_namer_init(&namer, view, rows + kind->key_offset, kind->row_size, count);
    bool written = true;
    for (size_t i = 0; written && i < count; i++) {
        json_t *row = to_json_exported(state, rows + i * kind->row_size,
                                       state->with_names ? group_namer_name(&namer, i) : "");
        written =
            state->csv ? csv_write_row(out, row) : json_write(out, row) && fputc('\n', out) >= 0;
    }
    return written;
}

static enum chunk_status write_export(const struct view *view, void *argument, FILE *out)
{
    struct export_state *state = argument;
    size_t wanted = state->kind->rows_per_chunk;
    size_t capacity = bounded(&state->listing, wanted ? wanted : ROWS_PER_CHUNK);
    char *rows = calloc(capacity, state->kind->row_size);
    bool written = rows && (state->begun || !state->csv ||
                            csv_write_header(out, to_json_exported(state, rows, "")));
    state->begun = true;
    /* The state is a copy, and the request's ranges are gone. */
    if (state->listing.position.filter.groups)
        state->listing.position.filter.groups = &state->named_groups;
    size_t count = written ? state->kind->read(view, &state->listing, rows, capacity) : SIZE_MAX;
    written = count != SIZE_MAX && write_rows(view, state, rows, count, out);
    free(rows);
    return !written ? CHUNK_FAILED : count < capacity ? CHUNK_LAST : CHUNK_MORE;
}

static void release_export(void *argument)
{
    struct export_state *state = argument;
    VEC_FREE(&state->named_groups);
    free(state->listing.compared);
}

static bool query_export(struct request *request, struct export_state *state)
{
    const char *format = query_text(request, "format");
    const char *include = query_text(request, "include");
    state->csv = format && strcmp(format, "csv") == 0;
    state->with_names = include || !state->csv;
    if (format && !state->csv && strcmp(format, "jsonl") != 0)
        return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'format' must be jsonl or csv");
    if (include && strcmp(include, "group_name") != 0)
        return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'include' must be group_name");
    if (!query_filter(request, &state->listing.position.filter))
        return false;
    state->named_groups = request->named_groups;
    request->named_groups = (group_ranges){0};
    return true;
}

/* The name has the VRF's in it, so that the exports of two VRFs are not mixed up. */
static void name_file(struct request *request, const char *name, const char *extension)
{
    char vrf[VRF_NAME_SIZE];
    TEXT_COPY(vrf, request->view->vrf);
    for (char *at = vrf; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '-')
            *at = '_';
    char disposition[64 + VRF_NAME_SIZE];
    snprintf(disposition, sizeof disposition, "attachment; filename=%s%s%s.%s", name,
             *vrf ? "-" : "", vrf, extension);
    answer_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
}

void answer_export(struct request *request, const struct listing_kind *kind,
                   struct listing *listing)
{
    static const struct stream_kind streams[] = {
        {"application/jsonl", LIMIT_EXPORTS, sizeof(struct export_state), write_export,
         .release = release_export},
        {"text/csv; charset=utf-8", LIMIT_EXPORTS, sizeof(struct export_state), write_export,
         .release = release_export},
    };
    struct export_state state = {.kind = kind, .listing = *listing};
    if (!query_export(request, &state)) {
        release_export(&state);
        return;
    }
    if (answer_stream(request, &streams[state.csv], &state))
        name_file(request, kind->file_name, state.csv ? "csv" : "jsonl");
}
