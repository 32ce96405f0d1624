#include "agent/daemon/history/stored_events.h"

#include "agent/daemon/store/records.h"
#include "agent/daemon/store/schema.h"

enum {
    /* So many lifetimes are tried by date for each row of the page, before the buckets are. */
    TRIED_PER_ROW = 2,
    /* Fewer events than this before the cursor are passed over one by one. */
    MOST_PASSED_OVER = 4 * EVENT_LOG_SA_EVENTS,
};

enum origin {
    BEGINNINGS,
    ENDINGS,
    OTHERS,
    ORIGINS,
};

/* A place in the order of history. */
struct moment {
    int64_t date;
    int64_t sequence;
};

struct candidate {
    struct moment moment;
    enum origin origin;
    int64_t row;
};

/* The sequence numbers of a run, from `first` to just below `next`. */
struct run_range {
    int64_t first;
    int64_t next;
    uint64_t token;
};

struct finder {
    struct snapshot *snapshot;
    const struct event_search *search;
    size_t capacity;
    struct run_range cursor_run;
    struct moment newest[ORIGINS]; /* that is still to be looked at */
    bool finished[ORIGINS];
    struct moment oldest; /* that can still get onto the page */
    VEC(struct candidate) candidates;
};

/*
 * The queries for candidates have the same columns, and the same values as query_candidates(). A
 * row that is no event has no type.
 */
enum column {
    DATE,
    SEQUENCE,
    ROW,
    EVENT_NUMBER,
    TYPE,
    KEY,
};

#define BEGINNING_TYPE "iif(first_seen IS NULL, 'sa-added', NULL)"
#define ENDING_TYPE                                                                                \
    "CASE reason WHEN 'expired' THEN 'sa-expired' WHEN 'peer-changed' THEN NULL"                   \
    " ELSE 'sa-removed' END"
#define OF_BEGINNINGS                                                                              \
    "SELECT began, id, id, began_sa + began_other, " BEGINNING_TYPE ", grp, source, rp"            \
    " FROM lifetimes"
#define OF_ENDINGS                                                                                 \
    "SELECT ended, ended_sequence, id, ended_sa + ended_other, " ENDING_TYPE ", grp, source, rp"   \
    " FROM lifetimes"
#define OF_PEERS " WHERE vrf = ?1 AND peer BETWEEN ?11 AND ?12"
#define OF_KEYS                                                                                    \
    " AND grp BETWEEN ?5 AND ?6 AND +source BETWEEN ?7 AND ?8 AND +rp BETWEEN ?9 AND ?10"
#define IN_BUCKET " INDEXED BY lifetimes_by_key" OF_PEERS OF_KEYS " AND bucket = ?13"

static const char *const by_date[ORIGINS] = {
    OF_BEGINNINGS " INDEXED BY lifetimes_by_began" OF_PEERS
                  " AND began BETWEEN ?2 AND ?3 ORDER BY began DESC, id DESC",
    OF_ENDINGS " INDEXED BY lifetimes_by_ended" OF_PEERS
               " AND ended >= ?2 AND (ended, ended_sequence) <= (?3, ?4)"
               " ORDER BY ended DESC, ended_sequence DESC",
    "SELECT time, id, id, sa + other, type, grp, source, rp FROM events INDEXED BY "
    "events_by_time" OF_PEERS OF_KEYS " AND time BETWEEN ?2 AND ?3 AND (?14 IS NULL OR watch = ?14)"
    " ORDER BY time DESC, id DESC",
};

static const char *const in_bucket[] = {
    OF_BEGINNINGS IN_BUCKET " AND +began BETWEEN ?2 AND ?3",
    OF_ENDINGS IN_BUCKET " AND +ended BETWEEN ?2 AND ?3",
};

/*
 * The buckets that have any of the keys, newest first. The LIMIT keeps the inner query apart, so
 * that a bucket is looked into only when its turn comes.
 */
static const char buckets_with_keys[] =
    "SELECT id, first_began, last_began, first_ended, last_ended, latest FROM"
    " (SELECT *, coalesce(last_ended, last_began) AS latest FROM buckets"
    "  WHERE id BETWEEN ?15 AND ?16 AND first_began <= ?3 AND latest >= ?2"
    "  ORDER BY latest DESC LIMIT -1) AS b"
    " WHERE EXISTS (SELECT 1 FROM lifetimes INDEXED BY lifetimes_by_key"
    "  WHERE bucket = b.id AND vrf = ?1" OF_KEYS ")";

static const char *const details[ORIGINS] = {
    "SELECT " BEGINNING_TYPE ", began_sa, began_other, peer, grp, source, rp, NULL, NULL, 0, NULL,"
    " NULL FROM lifetimes WHERE id = ?",
    "SELECT " ENDING_TYPE ", ended_sa, ended_other, peer, grp, source, rp,"
    " nullif(reason, 'expired'), NULL, 0, NULL, NULL FROM lifetimes WHERE id = ?",
    "SELECT type, sa, other, peer, grp, source, rp, reason, detail, alarm_id, severity, watch"
    " FROM events WHERE id = ?",
};

static bool is_before(struct moment a, struct moment b)
{
    return a.date != b.date ? a.date < b.date : a.sequence < b.sequence;
}

static int compare_candidates(const void *a, const void *b)
{
    struct moment first = ((const struct candidate *)a)->moment;
    struct moment second = ((const struct candidate *)b)->moment;
    return is_before(first, second) - is_before(second, first);
}

static sqlite3_stmt *query_candidates(const struct finder *finder, const char *sql,
                                      enum origin origin, int64_t bucket)
{
    const struct sa_filter *filter = &finder->search->filter;
    struct group_range groups = filter_groups(filter);
    struct moment newest = finder->newest[origin];
    return database_query(&finder->snapshot->database, sql,
                          VALUES(NUMBER(finder->snapshot->vrf), NUMBER(finder->oldest.date),
                                 NUMBER(newest.date), NUMBER(newest.sequence), NUMBER(groups.first),
                                 NUMBER(groups.last), ENDS_OF(filter->source), ENDS_OF(filter->rp),
                                 ENDS_OF(filter->peer), NUMBER(bucket), TEXT(finder->search->watch),
                                 BUCKETS_OF(finder->snapshot->vrf)));
}

static void keep_newest(struct finder *finder)
{
    VEC_SORT(&finder->candidates, compare_candidates);
    if (finder->candidates.count == 0 || finder->candidates.count < finder->capacity)
        return;
    finder->candidates.count = finder->capacity;
    finder->oldest = finder->candidates.items[finder->capacity - 1].moment;
}

/* An inferred event has no number, and memory never gives it. */
static bool is_after_cursor(const struct finder *finder, sqlite3_stmt *query, int64_t sequence)
{
    return sequence >= finder->cursor_run.next ||
           (sequence >= finder->cursor_run.first &&
            (uint64_t)sqlite3_column_int64(query, EVENT_NUMBER) >
                event_number(finder->search->from.at));
}

static struct moment column_moment(sqlite3_stmt *query)
{
    return (struct moment){sqlite3_column_int64(query, DATE),
                           sqlite3_column_int64(query, SEQUENCE)};
}

static void consider(struct finder *finder, enum origin origin, sqlite3_stmt *query)
{
    struct moment moment = column_moment(query);
    if (is_before(moment, finder->oldest) || is_before(finder->newest[origin], moment) ||
        is_after_cursor(finder, query, moment.sequence))
        return;
    struct sa_key key = column_key(query, KEY);
    struct sa_filter filter = finder->search->filter;
    filter.peer = (struct prefix){0};
    enum event_type type = column_event_type(query, TYPE);
    if (type == EVENT_TYPES || !(finder->search->types >> type & 1) ||
        !sa_filter_matches(&filter, &key, 0))
        return;
    struct candidate candidate = {moment, origin, sqlite3_column_int64(query, ROW)};
    if (!VEC_ADD(&finder->candidates, candidate))
        snapshot_fail_for_memory(finder->snapshot);
    if (finder->candidates.count > finder->capacity + finder->capacity / 2)
        keep_newest(finder);
}

static void search_by_date(struct finder *finder, enum origin origin, size_t most_tried)
{
    if (finder->finished[origin])
        return;
    sqlite3_stmt *query = query_candidates(finder, by_date[origin], origin, 0);
    finder->finished[origin] = true;
    for (size_t tried = 0; snapshot_next_row(finder->snapshot, query); tried++) {
        struct moment moment = column_moment(query);
        if (is_before(moment, finder->oldest))
            break;
        if (tried >= most_tried && is_before(moment, finder->newest[origin])) {
            finder->newest[origin] = moment;
            finder->finished[origin] = false;
            break;
        }
        consider(finder, origin, query);
    }
    database_end_query(query);
    keep_newest(finder);
}

static void search_bucket(struct finder *finder, enum origin origin, sqlite3_stmt *bucket)
{
    int first = origin == BEGINNINGS ? 1 : 3;
    if (finder->finished[origin] || sqlite3_column_type(bucket, first) == SQLITE_NULL ||
        sqlite3_column_int64(bucket, first) > finder->newest[origin].date ||
        sqlite3_column_int64(bucket, first + 1) < finder->oldest.date)
        return;
    sqlite3_stmt *query =
        query_candidates(finder, in_bucket[origin], origin, sqlite3_column_int64(bucket, 0));
    while (snapshot_next_row(finder->snapshot, query))
        consider(finder, origin, query);
}

/* It comes while the other events are still to be searched, so their `newest` is that of all. */
static void search_buckets(struct finder *finder)
{
    if (finder->finished[BEGINNINGS] && finder->finished[ENDINGS])
        return;
    sqlite3_stmt *query = query_candidates(finder, buckets_with_keys, OTHERS, 0);
    while (snapshot_next_row(finder->snapshot, query) &&
           sqlite3_column_int64(query, 5) >= finder->oldest.date) {
        search_bucket(finder, BEGINNINGS, query);
        search_bucket(finder, ENDINGS, query);
    }
    database_end_query(query);
    keep_newest(finder);
}

/*
 * Finds the cursor's run, and returns a date after which all is newer than the cursor. That trusts
 * the wall clock not to have been set back, so it is done only where it saves much.
 */
static int64_t place_cursor(struct finder *finder)
{
    const struct event_cursor *from = &finder->search->from;
    int64_t latest = from->in_store ? DATE_LATEST : DATE_EARLIEST - 1;
    finder->cursor_run = (struct run_range){INT64_MAX, INT64_MAX, 0};
    sqlite3_stmt *query = database_query(
        &finder->snapshot->database,
        "SELECT first_sequence, next_sequence, "
        " iif((SELECT max(next_sequence) FROM runs WHERE vrf = ?1)"
        "  - first_sequence - ?3 < ?4, ?5, coalesce((SELECT began FROM lifetimes"
        "  WHERE id >= first_sequence + ?3 AND id < next_sequence AND began_sa + began_other > ?3"
        "  ORDER BY id LIMIT 1), runs.ended)) FROM runs WHERE vrf = ?1 AND token = ?2",
        VALUES(NUMBER(finder->snapshot->vrf), NUMBER(from->token), NUMBER(event_number(from->at)),
               NUMBER(MOST_PASSED_OVER), NUMBER(DATE_LATEST)));
    while (snapshot_next_row(finder->snapshot, query)) {
        finder->cursor_run = (struct run_range){sqlite3_column_int64(query, 0),
                                                sqlite3_column_int64(query, 1), from->token};
        latest = sqlite3_column_int64(query, 2);
    }
    return latest;
}

static void begin_search(struct finder *finder)
{
    const struct event_search *search = finder->search;
    struct moment newest = {time_min(search->dates.until, place_cursor(finder)), INT64_MAX};
    struct moment cursor = {search->from.date, search->from.sequence};
    if (search->from.in_store && is_before(cursor, newest))
        newest = cursor;
    const unsigned types[ORIGINS] = {1U << EVENT_SA_ADDED,
                                     1U << EVENT_SA_EXPIRED | 1U << EVENT_SA_REMOVED,
                                     event_types_in_ring(EVENT_RING_OTHER)};
    for (enum origin origin = 0; origin < ORIGINS; origin++) {
        finder->newest[origin] = newest;
        finder->finished[origin] = !(search->types & types[origin]);
    }
    finder->oldest = (struct moment){search->dates.since, INT64_MIN};
}

/* `run` is that of the row before, which is mostly right again. */
static uint64_t token_of(struct snapshot *snapshot, int64_t sequence, struct run_range *run)
{
    if (sequence >= run->first && sequence < run->next)
        return run->token;
    *run = (struct run_range){0};
    sqlite3_stmt *query = database_query(
        &snapshot->database,
        "SELECT first_sequence, next_sequence, token FROM runs"
        " WHERE vrf = ?2 AND first_sequence <= ?1 AND next_sequence > ?1 ORDER BY id DESC LIMIT 1",
        VALUES(NUMBER(sequence), NUMBER(snapshot->vrf)));
    while (snapshot_next_row(snapshot, query))
        *run = (struct run_range){sqlite3_column_int64(query, 0), sqlite3_column_int64(query, 1),
                                  (uint64_t)sqlite3_column_int64(query, 2)};
    return run->token;
}

static void read_details(struct snapshot *snapshot, const struct candidate *candidate,
                         struct history_event *row)
{
    struct event_report *event = &row->report;
    sqlite3_stmt *query = database_query(&snapshot->database, details[candidate->origin],
                                         VALUES(NUMBER(candidate->row)));
    while (snapshot_next_row(snapshot, query)) {
        row->inferred = !event->token || sqlite3_column_type(query, 1) == SQLITE_NULL;
        event->after = (struct event_log_position){(uint64_t)sqlite3_column_int64(query, 1),
                                                   (uint64_t)sqlite3_column_int64(query, 2)};
        event->record = (struct event_record){.type = column_event_type(query, 0),
                                              .key = column_key(query, 4),
                                              .peer = (ipv4)sqlite3_column_int64(query, 3)};
        TEXT_COPY(row->reason, column_text(query, 7));
        TEXT_COPY(event->detail, column_text(query, 8));
        event->alarm.id = (uint32_t)sqlite3_column_int64(query, 9);
        event->alarm.severity = column_severity(query, 10);
        TEXT_COPY(event->alarm.watch, column_text(query, 11));
    }
}

size_t stored_events_find(struct snapshot *snapshot, const struct event_search *search,
                          struct history_event *rows, size_t capacity)
{
    const struct sa_filter *filter = &search->filter;
    bool has_keys =
        filter->group.length || filter->source.length || filter->rp.length || filter->groups;
    struct finder finder = {.snapshot = snapshot, .search = search, .capacity = capacity};
    begin_search(&finder);
    search_by_date(&finder, BEGINNINGS, has_keys ? TRIED_PER_ROW * capacity : SIZE_MAX);
    search_by_date(&finder, ENDINGS, has_keys ? TRIED_PER_ROW * capacity : SIZE_MAX);
    search_buckets(&finder);
    search_by_date(&finder, OTHERS, SIZE_MAX);

    size_t count = 0;
    struct run_range run = finder.cursor_run;
    VEC_EACH (candidate, &finder.candidates) {
        struct moment moment = candidate->moment;
        rows[count] = (struct history_event){
            .report.token = token_of(snapshot, moment.sequence, &run),
            .date = moment.date,
            .cursor = {search->from.token, search->from.at, true, moment.date, moment.sequence},
        };
        read_details(snapshot, candidate, &rows[count++]);
    }
    VEC_FREE(&finder.candidates);
    return count;
}
