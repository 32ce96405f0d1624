#include "rest/samples.h"

#include "core/report/history_samples.h"
#include "rest/past.h"

/* Its time is a date. */
static json_t *to_json_sample(const struct sample *sample)
{
    static const char *const keys[RATES] = {
        [RATE_IN] = "in_entries_per_second",   [RATE_OUT] = "out_entries_per_second",
        [RATE_ADDED] = "added_per_second",     [RATE_EXPIRED] = "expired_per_second",
        [RATE_REFUSED] = "refused_per_second",
    };
    json_t *object = JSON_OBJECT_OF(
        {"time", to_json_date(sample->time)}, {"sa_count", to_json_count(sample->sa_count)},
        {"established_peer_count", to_json_count(sample->established_count)});
    for (enum rate rate = 0; rate < RATES; rate++) {
        uint64_t hundredths =
            sample->entries[rate] * 100 * SECONDS(1) / (uint64_t)time_max(sample->span, 1);
        object = json_with_field(object, keys[rate], json_real((double)hundredths / 100));
    }
    return object;
}

/* They are all of this run, so there is no gap between them. */
static void answer_latest(struct request *request, uint32_t limit)
{
    struct sample *rows = malloc(limit * sizeof *rows);
    size_t count = rows ? report_samples(request->view, rows, limit) : 0;
    json_t *samples = rows ? json_array() : NULL;
    int64_t offset = date_offset();
    for (size_t i = 0; samples && i < count; i++) {
        rows[i].time += offset;
        samples = json_with_item(samples, to_json_sample(&rows[i]));
    }
    answer_json(request, JSON_OBJECT_OF({"interval_seconds", json_integer(SAMPLE_SECONDS)},
                                        {"samples", samples}, {"gaps", json_array()}));
    free(rows);
}

static json_t *to_json_points(const sample_summaries *points)
{
    json_t *samples = json_array();
    VEC_EACH (point, points)
        samples = json_with_item(
            samples,
            JSON_WITH(to_json_sample(&point->last),
                      {"min_sa_count", to_json_count(point->min_sa_count)},
                      {"max_sa_count", to_json_count(point->max_sa_count)},
                      {"min_established_peer_count", to_json_count(point->min_established_count)}));
    return samples;
}

static void answer_between(struct request *request, struct date_range dates, uint32_t limit)
{
    struct history history;
    struct samples_report report;
    open_history(request, &history, DATE_EARLIEST);
    dates.until = time_min(dates.until, history.now);
    if (dates.since == DATE_EARLIEST)
        dates.since = time_min(history_begins(&history), dates.until);
    history_samples(&history, dates, limit, &report);
    if (close_history(request, &history))
        answer_json(
            request,
            JSON_OBJECT_OF({"interval_seconds", json_integer(report.step / SECONDS(1))},
                           {"since", to_json_date(time_max(time_min(dates.since, dates.until), 0))},
                           {"until", to_json_date(time_max(dates.until, 0))},
                           {"samples", to_json_points(&report.points)},
                           {"gaps", to_json_gaps(&history, &report.gaps)}));
    samples_report_free(&report);
}

static void get_samples(struct request *request)
{
    uint32_t limit = MAX_SAMPLES;
    struct date_range dates;
    if (!query_number(request, "limit", 1, MAX_SAMPLES, &limit) || !query_dates(request, &dates))
        return;
    if (dates.since == DATE_EARLIEST && dates.until == DATE_LATEST)
        answer_latest(request, limit);
    else
        answer_between(request, dates, limit);
}

const struct rest_route sample_routes[] = {
    {"GET", "/api/v1/samples", PARAMETERS("limit", "since", "until"), ACCESS_TOKEN, LIMIT_PAGES,
     get_samples, "Cache size and rates, oldest first"},
    {0},
};
