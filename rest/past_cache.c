#include "rest/past_cache.h"

#include "core/report/history_lifetimes.h"
#include "rest/listing.h"
#include "rest/past.h"

#include <string.h>

enum {
    /* Each chunk takes a snapshot of its own, so that a slow client holds up no checkpoint. */
    ROWS_PER_CHUNK = 4096,
    /* A client's "now" may be ahead of ours by this much. */
    AHEAD_MILLISECONDS = 250,
};

/* It has the keys of an entry of today's cache, in their order, and two more. */
static json_t *to_json_row(const struct listing *listing, const void *row)
{
    const struct lifetime_report *sa = row;
    return JSON_OBJECT_OF(
        {"group", to_json_address(sa->key.group)}, {"source", to_json_address(sa->key.source)},
        {"rp", to_json_address(sa->key.rp)}, {"peer", to_json_address(sa->peer)},
        {"rpf_peer", json_null()}, {"origin_as", json_null()}, {"local", json_boolean(!sa->peer)},
        {"confirmed", json_null()}, {"handed_to_rp", json_null()},
        {"first_seen", to_json_date(sa->first_seen)}, {"last_seen", json_null()},
        {"uptime_seconds", json_integer(time_max(listing->date - sa->first_seen, 0) / SECONDS(1))},
        {"expires_in_seconds", json_null()}, {"in_sas", json_null()},
        {"in_data_packets", json_null()}, {"ended", to_json_date(sa->ended)},
        {"end_reason", to_json_text(sa->end_reason)});
}

static void find_gaps(struct history *history, int64_t date, history_gaps *gaps)
{
    history_find_gaps(history, HISTORY_OF_LIFETIMES, (struct date_range){date, date}, gaps);
}

static const struct history_gap *find_total_gap(const history_gaps *gaps)
{
    VEC_EACH (gap, gaps)
        if (gap->missing == MISSING_EVERYTHING)
            return gap;
    return NULL;
}

static size_t read_page(const struct view *view, struct listing *listing, void *rows,
                        size_t capacity)
{
    (void)view;
    return history_cache_at(listing->history, listing->date, &listing->position, rows, capacity);
}

/* An export that finds a gap which its header did not tell of is cut off. */
static size_t read_chunk(const struct view *view, struct listing *listing, void *rows,
                         size_t capacity)
{
    struct history history;
    history_gaps gaps = {0};
    history_open(&history, view, listing->store, date_offset(), listing->date);
    size_t count = history_cache_at(&history, listing->date, &listing->position, rows, capacity);
    find_gaps(&history, listing->date, &gaps);
    history_close(&history);
    bool as_told = listing->incomplete ? !find_total_gap(&gaps) : gaps.count == 0;
    VEC_FREE(&gaps);
    return history_ok(&history) && as_told ? count : SIZE_MAX;
}

/* If it returns true, the history is open. */
static bool open_at(struct request *request, struct history *history, int64_t *date)
{
    struct date_range at;
    if (!query_date(request, "at", &at))
        return false;
    if (at.since > view_now(request->view) + date_offset() + AHEAD_MILLISECONDS) {
        answer_problem(request, MHD_HTTP_BAD_REQUEST, "'at' must not be in the future");
        return false;
    }
    open_history(request, history, at.until);
    *date = time_min(at.until, history->now);
    return true;
}

/* Closes the history. Answers and returns false unless something is known of that date. */
static bool close_at(struct request *request, struct history *history, int64_t date,
                     history_gaps *gaps)
{
    find_gaps(history, date, gaps);
    if (!close_history(request, history))
        return false;
    const struct history_gap *gap = find_total_gap(gaps);
    if (!gap)
        return true;
    char detail[2 * HISTORY_TEXT_SIZE] = "Nothing is known of the cache at that time. ";
    size_t used = strlen(detail);
    history_explain_gap(history, gap, detail + used, sizeof detail - used);
    return answer_problem_with(request, MHD_HTTP_NOT_FOUND, detail, "gaps",
                               to_json_gaps(history, gaps));
}

void answer_past_cache(struct request *request)
{
    static const struct listing_kind kind = {sizeof(struct lifetime_report),
                                             offsetof(struct lifetime_report, key), 3, read_page,
                                             .to_json = to_json_row};
    struct history history;
    struct listing listing = {.history = &history};
    if (!open_at(request, &history, &listing.date))
        return;
    history_gaps gaps = {0};
    json_t *page = listing_page(request, &kind, &listing);
    if (!page)
        history_close(&history);
    else if (close_at(request, &history, listing.date, &gaps))
        answer_json(request, JSON_WITH(page, {"at", to_json_date(listing.date)},
                                       {"complete", json_boolean(gaps.count == 0)},
                                       {"gaps", to_json_gaps(&history, &gaps)}));
    else
        json_decref(page);
    VEC_FREE(&gaps);
}

void export_past_cache(struct request *request)
{
    static const struct listing_kind kind = {sizeof(struct lifetime_report),
                                             offsetof(struct lifetime_report, key),
                                             3,
                                             read_chunk,
                                             to_json_row,
                                             .rows_per_chunk = ROWS_PER_CHUNK,
                                             .file_name = "sa-cache"};
    struct history history;
    struct listing listing = {.store = request->host->store};
    history_gaps gaps = {0};
    if (open_at(request, &history, &listing.date) &&
        close_at(request, &history, listing.date, &gaps)) {
        char count[24];
        snprintf(count, sizeof count, "%zu", gaps.count);
        listing.incomplete = gaps.count > 0;
        answer_export(request, &kind, &listing);
        if (listing.incomplete && request->status == MHD_HTTP_OK)
            answer_header(request, "Msdp-History-Gaps", count);
    }
    VEC_FREE(&gaps);
}
