#include "core/report/history_samples.h"

#include "core/speaker/saving.h"

#include <string.h>

bool history_sample_in_memory(const struct view *view, uint64_t *number, struct sample *sample)
{
    view->lock(view->host);
    bool found = speaker_save_sample(view->speaker, number, sample);
    view->unlock(view->host);
    return found;
}

static void add_unstored(struct history *history, struct date_range dates, sample_summaries *rows)
{
    struct sample sample;
    for (uint64_t number = history->stored.samples;
         history_sample_in_memory(history->view, &number, &sample); number++) {
        sample.time = history_date(history, sample.time);
        struct sample_summary row = {sample, sample.sa_count, sample.sa_count,
                                     sample.established_count};
        if (sample.time >= dates.since && sample.time <= dates.until && !VEC_ADD(rows, row))
            history_fail_for_memory(history);
    }
}

static size_t fewer(size_t a, size_t b)
{
    return a < b ? a : b;
}

static void join(struct sample_summary *point, const struct sample_summary *next)
{
    struct sample last = next->last;
    last.span += point->last.span;
    for (enum rate rate = 0; rate < RATES; rate++)
        last.entries[rate] += point->last.entries[rate];
    *point = (struct sample_summary){
        last, fewer(point->min_sa_count, next->min_sa_count),
        point->max_sa_count > next->max_sa_count ? point->max_sa_count : next->max_sa_count,
        fewer(point->min_established_count, next->min_established_count)};
}

static int compare_times(const void *a, const void *b)
{
    return COMPARE(((const struct sample_summary *)a)->last.time,
                   ((const struct sample_summary *)b)->last.time);
}

/* A coarse row may reach beyond the dates, and is then shown at their end. */
static void join_into_steps(struct samples_report *report, int64_t origin, struct date_range dates)
{
    sample_summaries *points = &report->points;
    size_t count = 0;
    int64_t last_place = -1;
    VEC_SORT(points, compare_times);
    VEC_EACH (row, points) {
        row->last.time = time_min(time_max(row->last.time, dates.since), dates.until);
        int64_t place = (row->last.time - origin) / report->step;
        if (place == last_place)
            join(&points->items[count - 1], row);
        else
            points->items[count++] = *row;
        last_place = place;
    }
    points->count = count;
}

/* The size limit takes the finer series first, which costs a coarser one nothing. */
static void drop_gaps_of_finer_series(history_gaps *gaps, struct sample_series series)
{
    size_t kept = 0;
    VEC_EACH (gap, gaps) {
        if (strcmp(gap->reason, "size-limit") == 0)
            gap->dates.until = time_min(gap->dates.until, series.since);
        if (gap->dates.since < gap->dates.until)
            gaps->items[kept++] = *gap;
    }
    gaps->count = kept;
}

void history_samples(struct history *history, struct date_range dates, size_t most,
                     struct samples_report *report)
{
    struct date_range known = {time_max(dates.since, history_begins(history)), dates.until};
    struct sample_series series = {SECONDS(SAMPLE_SECONDS), DATE_LATEST};
    *report = (struct samples_report){.step = series.step};
    if (known.since <= known.until) {
        if (history->snapshot) {
            series = history->store->choose_series(history->snapshot, known.since,
                                                   (known.until - known.since) / (int64_t)most);
            history->store->samples(history->snapshot, series, known, &report->points);
        }
        add_unstored(history, known, &report->points);
        int64_t origin = known.since - known.since % series.step;
        report->step = ((known.until - origin) / series.step / (int64_t)most + 1) * series.step;
        join_into_steps(report, origin, known);
    }
    history_find_gaps(history, HISTORY_OF_SAMPLES, dates, &report->gaps);
    drop_gaps_of_finer_series(&report->gaps, series);
}

void samples_report_free(struct samples_report *report)
{
    VEC_FREE(&report->points);
    VEC_FREE(&report->gaps);
}
