#include "rest/history.h"

#include "core/report/history_events.h"
#include "rest/events.h"
#include "rest/paging.h"
#include "rest/past.h"

#include <inttypes.h>
#include <string.h>

enum {
    CURSOR_SIZE = EVENT_ID_SIZE + 2 * 17
};

struct event_page {
    struct event_search search;
    bool has_cursor;
    uint32_t limit;
    struct history_event *rows; /* one more than the limit, to tell where the next page starts */
    size_t count;
    history_gaps gaps;
};

/* It is an event's id, to which a cursor in the store adds a date and a sequence number. */
static const char *format_cursor(char text[CURSOR_SIZE], const char *vrf,
                                 const struct event_cursor *cursor)
{
    size_t length = strlen(format_event_id(text, vrf, cursor->token, cursor->at));
    if (cursor->in_store)
        snprintf(text + length, CURSOR_SIZE - length, "-%" PRIx64 "-%" PRIx64,
                 (uint64_t)cursor->date, (uint64_t)cursor->sequence);
    return text;
}

static bool query_event_cursor(struct request *request, struct event_page *page)
{
    const char *text = query_text(request, "after");
    struct event_cursor *cursor = &page->search.from;
    page->has_cursor = text != NULL;
    if (!text)
        return true;
    const char *rest = scan_event_id(text, request->view->vrf, &cursor->token, &cursor->at);
    cursor->in_store = rest && *rest;
    if (cursor->in_store) {
        char *end;
        cursor->date = (int64_t)strtoull(rest + 1, &end, 16);
        cursor->sequence = (int64_t)strtoull(end + (*end == '-'), &end, 16);
    }
    char again[CURSOR_SIZE];
    return strcmp(format_cursor(again, request->view->vrf, cursor), text) == 0 ||
           refuse_event_id(request, text);
}

static void read_page(struct history *history, struct event_page *page)
{
    if (!page->has_cursor)
        page->search.from = history_newest_event(history);
    page->count = history_events(history, &page->search, page->rows, page->limit + 1);
    history_event_gaps(history, &page->search, &page->gaps);
}

/* That history has a beginning is no news to a request that names no beginning. */
static void drop_gap_before_history(const struct history *history, history_gaps *gaps)
{
    size_t kept = 0;
    VEC_EACH (gap, gaps)
        if (gap->dates.since != DATE_EARLIEST || strcmp(gap->reason, "damaged") == 0 ||
            (history->stored.configured && !history->stored.has_runs))
            gaps->items[kept++] = *gap;
    gaps->count = kept;
}

/* No answer can have named an event that this run has not had yet. */
static bool is_ahead(const struct event_cursor *cursor, const struct memory_extent *memory)
{
    return cursor->token == memory->token && (cursor->at.sa_events > memory->end.sa_events ||
                                              cursor->at.other_events > memory->end.other_events);
}

/* The pages were begun in an earlier run, and the events that were to follow are not kept. */
static bool has_lost_its_place(const struct history *history, const struct event_page *page)
{
    return page->count == 0 && page->search.from.token != history->memory.token;
}

static json_t *to_json_row(const char *vrf, struct history_event *row, const char *group_name)
{
    char id[EVENT_ID_SIZE];
    format_event_id(id, vrf, row->report.token, row->report.after);
    row->report.record.reason = row->reason;
    return to_json_event(&row->report, row->inferred ? json_null() : json_string(id),
                         to_json_date(row->date), group_name);
}

static json_t *to_json_page(const struct history *history, struct event_page *page)
{
    const char *vrf = history->view->vrf;
    struct group_namer namer;
    GROUP_NAMER_INIT(&namer, history->view, page->rows, page->count, report.record.key.group);
    json_t *events = json_array();
    for (size_t i = 0; events && i < page->count && i < page->limit; i++)
        events =
            json_with_item(events, to_json_row(vrf, &page->rows[i], group_namer_name(&namer, i)));
    char cursor[CURSOR_SIZE];
    json_t *next = page->count > page->limit
                       ? json_string(format_cursor(cursor, vrf, &page->rows[page->limit].cursor))
                       : json_null();
    int64_t since =
        history->stored.has_runs ? history_begins(history) : history->memory.sa_events.date;
    return JSON_OBJECT_OF({"events", events}, {"next", next},
                          {"complete_since", to_json_date(since)},
                          {"gaps", to_json_gaps(history, &page->gaps)});
}

static void get_history(struct request *request)
{
    struct event_page page = {0};
    if (!query_event_types(request, &page.search.types) || !query_event_cursor(request, &page) ||
        !query_filter(request, &page.search.filter) || !query_limit(request, &page.limit) ||
        !query_dates(request, &page.search.dates))
        return;
    page.rows = malloc((page.limit + 1) * sizeof *page.rows);
    if (!page.rows) {
        answer_json(request, NULL);
        return;
    }
    struct history history;
    open_history(request, &history, DATE_EARLIEST);
    read_page(&history, &page);
    /* A request for the latest events is answered even if the store fails. */
    bool has_since = page.search.dates.since != DATE_EARLIEST;
    if (!history_ok(&history) && !has_since && page.search.dates.until == DATE_LATEST &&
        !page.search.from.in_store) {
        history_do_without_store(&history);
        read_page(&history, &page);
    }
    if (!has_since && page.search.dates.until >= history_begins(&history) &&
        !has_lost_its_place(&history, &page))
        drop_gap_before_history(&history, &page.gaps);
    if (close_history(request, &history) &&
        (!is_ahead(&page.search.from, &history.memory) || refuse_cursor(request)))
        answer_json(request, to_json_page(&history, &page));
    free(page.rows);
    VEC_FREE(&page.gaps);
}

const struct rest_route history_routes[] = {
    {"GET", "/api/v1/history", PARAMETERS(PAGING_PARAMETERS, "type", "since", "until"),
     ACCESS_TOKEN, LIMIT_QUERIES, get_history, "Past events, newest first"},
    {0},
};
