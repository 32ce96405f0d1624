#include "rest/timeline.h"

#include "core/report/timeline.h"
#include "core/report/watches.h"
#include "rest/paging.h"
#include "rest/past.h"
#include "rest/peers.h"

#include <string.h>
#include <time.h>

#define DEFAULT_SPAN SECONDS(24 * 3600)

enum {
    MOST_SPANS = 10000,
    CURSOR_PARTS = 5, /* the two halves of a lifetime's beginning, and its key */
};

static uint32_t second_of_week(int64_t date)
{
    struct tm local = {0};
    localtime_r(&(time_t){date / SECONDS(1)}, &local);
    int day = (local.tm_wday + 6) % 7;
    return (uint32_t)(((day * 24 + local.tm_hour) * 60 + local.tm_min) * 60 + local.tm_sec);
}

static bool find_watch(struct request *request, const char *name, struct watch_report *watch)
{
    char after[NAME_SIZE];
    snprintf(after, sizeof after, "%.*s", (int)strlen(name) - 1, name);
    while (report_watches(request->view, after, watch, 1) &&
           strcmp(watch->config.name, name) <= 0) {
        if (strcmp(watch->config.name, name) == 0)
            return true;
        TEXT_COPY(after, watch->config.name);
    }
    return answer_problem(request, MHD_HTTP_NOT_FOUND, "there is no watch '%.64s'", name);
}

/* A change of peer is no event, so memory knows only the peer that an entry first came from. */
static bool check_peer(struct request *request, const char *text)
{
    const struct history_store *store = request->host->store;
    struct store_extent extent = {0};
    struct prefix peer;
    if (!prefix_parse(text, &peer) && !find_peer_address(request, text, &peer.address))
        return false;
    if (store)
        store->describe(store->context, &extent);
    return extent.configured ||
           answer_problem(request, MHD_HTTP_CONFLICT,
                          "a timeline by peer needs a state-directory, since only the store "
                          "notes when an entry changes its peer");
}

/* Refuses a filter under which all would seem absent, whatever the cache held. */
static bool check_filter(struct request *request, const struct sa_filter *filter)
{
    const char *peer = query_text(request, "peer");
    if (filter->groups && filter->groups->count == 0)
        return answer_problem(request, MHD_HTTP_NOT_FOUND, "no group has '%s' in its name",
                              query_text(request, "name"));
    return check_roles(request, filter) && (!peer || check_peer(request, peer));
}

static bool query_subject(struct request *request, struct timeline_question *question,
                          struct watch_report *watch)
{
    const char *name = query_text(request, "watch");
    bool has_filter = false;
    for (const char *const *parameter = (const char *const[]){FILTER_PARAMETERS, NULL}; *parameter;
         parameter++)
        has_filter = has_filter || query_text(request, *parameter);
    if (has_filter == (name != NULL))
        return answer_problem(request, MHD_HTTP_BAD_REQUEST,
                              "give any of 'group', 'source', 'rp', 'peer' and 'name', or else "
                              "'watch'");
    question->watch = name ? &watch->config : NULL;
    return !name || find_watch(request, name, watch);
}

static json_t *to_json_spans(const struct timeline_report *report)
{
    size_t count = report->spans.count;
    json_t *spans = json_array();
    for (size_t i = count > MOST_SPANS ? count - MOST_SPANS : 0; i < count; i++) {
        const struct timeline_span *span = &report->spans.items[i];
        spans = json_with_item(
            spans,
            JSON_OBJECT_OF(
                {"since", to_json_date(span->dates.since)},
                {"until", to_json_date(span->dates.until)},
                {"seconds", json_real((double)(span->dates.until - span->dates.since) / 1000)},
                {"state", json_string(presence_name(span->presence))}));
    }
    return spans;
}

static json_t *to_json_lifetime(const struct lifetime_report *row, const char *group_name)
{
    return JSON_OBJECT_OF(
        {"group", to_json_address(row->key.group)}, {"source", to_json_address(row->key.source)},
        {"rp", to_json_address(row->key.rp)}, {"peer", to_json_address(row->peer)},
        {"local", json_boolean(!row->peer)}, {"group_name", to_json_text(group_name)},
        {"began", to_json_date(row->began)}, {"ended", to_json_date(row->ended)},
        {"end_reason", to_json_text(row->end_reason)});
}

static size_t place_after(const lifetime_reports *rows, const struct lifetime_report *last)
{
    size_t place = VEC_LOWER_BOUND(rows, last, timeline_compare_lifetimes);
    while (place < rows->count && timeline_compare_lifetimes(&rows->items[place], last) == 0)
        place++;
    return place;
}

/* Lifetimes of one entry that began in the same millisecond stay on one page. */
static json_t *with_lifetimes(json_t *answer, const struct view *view, const lifetime_reports *rows,
                              const struct page_query *page)
{
    const ipv4 *after = page->after;
    struct lifetime_report last = {.began = (int64_t)((uint64_t)after[0] << 32 | after[1]),
                                   .key = {after[2], after[3], after[4]}};
    size_t first = page->has_after ? place_after(rows, &last) : 0;
    size_t end = rows->count;
    if (end - first > page->limit) {
        last = rows->items[first + page->limit - 1];
        end = place_after(rows, &last);
    }
    json_t *lifetimes = json_array();
    struct group_namer namer;
    if (first < end)
        GROUP_NAMER_INIT(&namer, view, rows->items + first, end - first, key.group);
    for (size_t i = first; i < end; i++)
        lifetimes = json_with_item(
            lifetimes, to_json_lifetime(&rows->items[i], group_namer_name(&namer, i - first)));
    const ipv4 cursor[CURSOR_PARTS] = {(ipv4)((uint64_t)last.began >> 32), (ipv4)last.began,
                                       last.key.group, last.key.source, last.key.rp};
    return JSON_WITH(
        answer, {"lifetimes", lifetimes}, {"lifetime_count", to_json_count(rows->count)},
        {"next", end < rows->count ? to_json_cursor(cursor, CURSOR_PARTS) : json_null()});
}

/* It is rounded down, so that only a feed that was never absent has 1. */
static json_t *to_json_availability(const int64_t milliseconds[PRESENCES])
{
    int64_t present = milliseconds[PRESENCE_PRESENT];
    int64_t judged = present + milliseconds[PRESENCE_ABSENT];
    int64_t millionths = judged ? present * 1000000 / judged : 0;
    return judged ? json_real((double)millionths / 1000000) : json_null();
}

static json_t *to_json_total(const struct timeline_report *report, enum presence presence)
{
    return json_integer((report->milliseconds[presence] + 500) / SECONDS(1));
}

static json_t *to_json_timeline(const struct timeline_question *question,
                                const struct timeline_report *report)
{
    const struct watch_config *watch = question->watch;
    return JSON_OBJECT_OF({"since", to_json_date(question->dates.since)},
                          {"until", to_json_date(question->dates.until)},
                          {"watch", to_json_text(watch ? watch->name : "")},
                          {"min", json_integer(watch ? watch->min : 1)},
                          {"availability", to_json_availability(report->milliseconds)},
                          {"present_seconds", to_json_total(report, PRESENCE_PRESENT)},
                          {"absent_seconds", to_json_total(report, PRESENCE_ABSENT)},
                          {"unknown_seconds", to_json_total(report, PRESENCE_UNKNOWN)},
                          {"off_hours_seconds", to_json_total(report, PRESENCE_OFF_HOURS)},
                          {"spans", to_json_spans(report)},
                          {"spans_truncated", json_boolean(report->spans.count > MOST_SPANS)});
}

static void answer_timeline(struct request *request, struct timeline_question *question,
                            const struct page_query *page)
{
    struct date_range *dates = &question->dates;
    struct history history;
    struct timeline_report report;
    open_history(request, &history, dates->until);
    dates->until = time_max(time_min(dates->until, history.now), 0);
    if (dates->since == DATE_EARLIEST)
        dates->since = dates->until - DEFAULT_SPAN;
    dates->since = time_max(time_min(dates->since, dates->until), 0);
    history_timeline(&history, question, &report);
    if (close_history(request, &history))
        answer_json(request, json_with_field(with_lifetimes(to_json_timeline(question, &report),
                                                            request->view, &report.lifetimes, page),
                                             "gaps", to_json_gaps(&history, &report.gaps)));
    timeline_report_free(&report);
}

static void get_timeline(struct request *request)
{
    struct timeline_question question = {.second_of_week = second_of_week};
    struct watch_report watch;
    struct page_query page;
    if (!query_page(request, CURSOR_PARTS, &page) || !query_dates(request, &question.dates) ||
        !query_subject(request, &question, &watch) || !check_filter(request, &page.filter))
        return;
    question.filter = page.filter;
    if (question.dates.since > view_now(request->view) + date_offset() + SECONDS(1))
        answer_problem(request, MHD_HTTP_BAD_REQUEST, "'since' must not be in the future");
    else
        answer_timeline(request, &question, &page);
}

const struct rest_route timeline_routes[] = {
    {"GET", "/api/v1/timeline", PARAMETERS(PAGING_PARAMETERS, "watch", "since", "until"),
     ACCESS_TOKEN, LIMIT_QUERIES, get_timeline,
     "When it was there, from whom, and its availability"},
    {0},
};
