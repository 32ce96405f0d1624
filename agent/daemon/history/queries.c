#include "agent/daemon/history/queries.h"

#include "agent/daemon/history/stored_events.h"
#include "agent/daemon/store/records.h"
#include "agent/daemon/store/schema.h"

#include <string.h>

/* A kind that only a later msdpd knows is taken for the worst. */
static enum missing missing_named(const char *name)
{
    enum missing missing = MISSING_KINDS - 1;
    while (missing != MISSING_EVERYTHING && strcmp(missing_name(missing), name) != 0)
        missing--;
    return missing;
}

/* The gap with id 0 is that of all VRFs, and matters to those that are older than its end. */
static void read_gaps(struct snapshot *snapshot, struct date_range dates, history_gaps *gaps)
{
    sqlite3_stmt *query =
        database_query(&snapshot->database,
                       "SELECT began, ended, reason, missing, count FROM gaps"
                       " WHERE (vrf = ?1 OR id = 0"
                       "  AND ended >= (SELECT min(began) FROM runs WHERE vrf = ?1))"
                       " AND ended >= ?2 AND (began <= ?3 OR began = 0)",
                       VALUES(NUMBER(snapshot->vrf), NUMBER(dates.since), NUMBER(dates.until)));
    while (snapshot_next_row(snapshot, query)) {
        int64_t began = sqlite3_column_int64(query, 0);
        struct history_gap gap = {
            .dates = {began ? began : DATE_EARLIEST, sqlite3_column_int64(query, 1)},
            .missing = missing_named(column_text(query, 3)),
            .count = sqlite3_column_int64(query, 4),
        };
        TEXT_COPY(gap.reason, column_text(query, 2));
        if (!VEC_ADD(gaps, gap))
            snapshot_fail_for_memory(snapshot);
    }
}

static struct lifetime_report column_lifetime(sqlite3_stmt *query)
{
    bool ended = sqlite3_column_type(query, 6) != SQLITE_NULL;
    struct lifetime_report lifetime = {
        .key = column_key(query, 0),
        .peer = (ipv4)sqlite3_column_int64(query, 3),
        .first_seen = sqlite3_column_int64(query, 4),
        .began = sqlite3_column_int64(query, 5),
        .ended = ended ? sqlite3_column_int64(query, 6) : DATE_LATEST,
    };
    TEXT_COPY(lifetime.end_reason, column_text(query, 7));
    return lifetime;
}

/* The plus signs keep those terms from taking the place of the range of keys in the index. */
static sqlite3_stmt *query_bucket(struct snapshot *snapshot, int64_t bucket,
                                  const struct lifetime_search *search)
{
    const struct sa_filter *filter = &search->filter;
    struct group_range groups = filter_groups(filter);
    struct sa_key first = search->first;
    struct sa_key last = search->last;
    if (first.group < groups.first)
        first = (struct sa_key){groups.first, 0, 0};
    if (last.group > groups.last)
        last = (struct sa_key){groups.last, UINT32_MAX, UINT32_MAX};
    return database_query(
        &snapshot->database,
        "SELECT grp, source, rp, peer, coalesce(first_seen, began), began, ended, reason"
        " FROM lifetimes INDEXED BY lifetimes_by_key WHERE bucket = ? AND vrf = ?"
        " AND (grp, source, rp) >= (?, ?, ?) AND (grp, source, rp) <= (?, ?, ?)"
        " AND +began <= ? AND (ended IS NULL OR +ended > ?) AND +source BETWEEN ? AND ?"
        " AND +rp BETWEEN ? AND ? AND peer BETWEEN ? AND ? ORDER BY grp, source, rp",
        VALUES(NUMBER(bucket), NUMBER(snapshot->vrf), NUMBER(first.group), NUMBER(first.source),
               NUMBER(first.rp), NUMBER(last.group), NUMBER(last.source), NUMBER(last.rp),
               NUMBER(search->dates.until), NUMBER(search->dates.since), ENDS_OF(filter->source),
               ENDS_OF(filter->rp), ENDS_OF(filter->peer)));
}

/* False if the search has been ended. */
static bool search_bucket(struct snapshot *snapshot, int64_t bucket, struct lifetime_search *search)
{
    sqlite3_stmt *query = query_bucket(snapshot, bucket, search);
    bool goes_on = true;
    while (goes_on && snapshot_next_row(snapshot, query)) {
        struct lifetime_report lifetime = column_lifetime(query);
        if (sa_key_less(&search->last, &lifetime.key))
            break;
        if (sa_filter_matches_group(&search->filter, lifetime.key.group))
            goes_on = search->found(search, &lifetime);
    }
    database_end_query(query);
    return goes_on;
}

static void read_lifetimes(struct snapshot *snapshot, struct lifetime_search *search)
{
    sqlite3_stmt *query =
        database_query(&snapshot->database,
                       "SELECT id FROM buckets WHERE id BETWEEN ? AND ? AND first_began <= ?"
                       " AND (last_ended IS NULL OR last_ended > ?)",
                       VALUES(BUCKETS_OF(snapshot->vrf), NUMBER(search->dates.until),
                              NUMBER(search->dates.since)));
    while (snapshot_next_row(snapshot, query))
        if (!search_bucket(snapshot, sqlite3_column_int64(query, 0), search))
            break;
    database_end_query(query);
}

static struct sample_series series_of(struct snapshot *snapshot, int64_t seconds)
{
    struct sample_series series = {SECONDS(seconds), DATE_LATEST};
    sqlite3_stmt *query = database_query(
        &snapshot->database, SELECT_SAMPLES("time - span") " LIMIT 1",
        VALUES(NUMBER(snapshot->vrf), NUMBER(seconds), NUMBER(INT64_MIN), NUMBER(INT64_MAX)));
    while (snapshot_next_row(snapshot, query))
        series.since = sqlite3_column_int64(query, 0);
    return series;
}

/* Whether the coarsest series has samples after that date which this one no longer has. */
static bool falls_short(struct snapshot *snapshot, struct sample_series series, int64_t since)
{
    int64_t reach = series.since - SECONDS(FINE_STEP);
    return reach > since &&
           database_number(&snapshot->database,
                           SELECT_SAMPLES("1") " AND time >= ?5 AND time - span < ?6 LIMIT 1",
                           VALUES(NUMBER(snapshot->vrf), NUMBER(COARSE_STEP),
                                  NUMBER(since / SECONDS(COARSE_STEP)), NUMBER(INT64_MAX),
                                  NUMBER(since), NUMBER(reach)));
}

static struct sample_series choose_series(struct snapshot *snapshot, int64_t since, int64_t step)
{
    static const int64_t steps[] = {FINE_STEP, MEDIUM_STEP, COARSE_STEP};
    for (size_t i = 0;; i++) {
        struct sample_series series = series_of(snapshot, steps[i]);
        if (i == COUNT_OF(steps) - 1 ||
            (SECONDS(steps[i + 1]) > step && !falls_short(snapshot, series, since)))
            return series;
    }
}

static struct sample_summary column_sample(sqlite3_stmt *query)
{
    struct sample_summary row = {
        .last = {sqlite3_column_int64(query, 0),
                 sqlite3_column_int64(query, 1),
                 (size_t)sqlite3_column_int64(query, 2),
                 (size_t)sqlite3_column_int64(query, 3),
                 {0}},
        .min_sa_count = (size_t)sqlite3_column_int64(query, 4),
        .max_sa_count = (size_t)sqlite3_column_int64(query, 5),
        .min_established_count = (size_t)sqlite3_column_int64(query, 6),
    };
    for (int rate = 0; rate < RATES; rate++)
        row.last.entries[rate] = (uint64_t)sqlite3_column_int64(query, 7 + rate);
    return row;
}

/* A row of the finest series is one sample, which has a date of its own. */
static void read_samples(struct snapshot *snapshot, struct sample_series series,
                         struct date_range dates, sample_summaries *rows)
{
    bool is_fine = series.step == SECONDS(FINE_STEP);
    sqlite3_stmt *query = database_query(
        &snapshot->database,
        SELECT_SAMPLES("time, span, sa_count, established, min_sa_count, max_sa_count,"
                       " min_established, entries_in, entries_out, added, expired, "
                       "refused") " AND time BETWEEN ?5 AND ?6",
        VALUES(NUMBER(snapshot->vrf), NUMBER(series.step / 1000), NUMBER(dates.since / series.step),
               NUMBER(dates.until / series.step), NUMBER(dates.since),
               NUMBER(is_fine ? dates.until : DATE_LATEST)));
    while (snapshot_next_row(snapshot, query))
        if (!VEC_ADD(rows, column_sample(query)))
            snapshot_fail_for_memory(snapshot);
}

struct history_store store_queries(struct store_access *access)
{
    return (struct history_store){
        .context = access,
        .describe = snapshot_describe,
        .open = snapshot_open,
        .close = snapshot_close,
        .gaps = read_gaps,
        .lifetimes = read_lifetimes,
        .events = stored_events_find,
        .choose_series = choose_series,
        .samples = read_samples,
    };
}
