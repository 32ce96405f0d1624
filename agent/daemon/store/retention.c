#include "agent/daemon/store/retention.h"

#include "agent/daemon/store/records.h"
#include "agent/daemon/store/schema.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    PAGE_BYTES = 4096,
    LARGEST_RESERVE = 128 << 20,
    LARGEST_WAL = 4 << 20,
    RESERVE_BYTES_PER_ROW = 1024,
    OPEN_LIFETIME_BYTES = 200, /* once it has ended, with all of its indexes */
    MOST_ROWS_PER_COMMIT = 65536,
    LONGEST_SHORT_CLASS = 12, /* 4,096 s */
    FINE_DAYS = 2,
    MEDIUM_DAYS = 30,
    LONGEST_BELIEVED_DAYS = 30,
};

/* It lets a query use an index that begins with the VRF. */
#define IN_ANY_VRF " WHERE vrf IN (SELECT id FROM vrfs)"

#define DAYS(n) SECONDS(86400 * (int64_t)(n))

struct budget retention_budget(uint64_t max_bytes)
{
    int64_t reserve = time_min((int64_t)max_bytes / 3, LARGEST_RESERVE);
    int64_t database_bytes = (int64_t)max_bytes - reserve;
    return (struct budget){
        .database_bytes = database_bytes,
        .wal_bytes = time_min(reserve / 4, LARGEST_WAL),
        .checkpoint_bytes = max_bytes - (uint64_t)reserve / 2,
        .rows_per_commit = (size_t)time_min(reserve / RESERVE_BYTES_PER_ROW, MOST_ROWS_PER_COMMIT),
        .open_lifetimes = (size_t)(database_bytes / 2 / OPEN_LIFETIME_BYTES),
    };
}

void retention_limit_wal(struct database *database, const struct budget *budget)
{
    char sql[128];
    snprintf(sql, sizeof sql,
             "PRAGMA wal_autocheckpoint = %" PRId64 "; PRAGMA journal_size_limit = %" PRId64,
             budget->wal_bytes / PAGE_BYTES, budget->wal_bytes);
    database_execute(database, sql);
}

static void remove_empty_buckets(struct database *database)
{
    database_write(database,
                   "DELETE FROM buckets"
                   " WHERE NOT EXISTS (SELECT 1 FROM lifetimes WHERE bucket = buckets.id)",
                   NO_VALUES);
}

static int64_t remove_old_samples(struct database *database, int64_t step, int64_t before,
                                  size_t rows)
{
    return database_write(
        database,
        "DELETE FROM samples WHERE step = ?1 AND slot IN (SELECT slot FROM samples"
        " WHERE step = ?1 AND slot < ?2 / 1000 / ?1 LIMIT ?3)",
        VALUES(NUMBER(step), NUMBER(before), NUMBER(rows)));
}

static bool remove_history(struct database *database, int64_t before, size_t rows)
{
    const struct value limits[] = {NUMBER(before), NUMBER(rows)};
    if (database_write(database,
                       "DELETE FROM lifetimes WHERE id IN"
                       " (SELECT id FROM lifetimes" IN_ANY_VRF " AND ended < ? LIMIT ?)",
                       limits, 2)) {
        remove_empty_buckets(database);
        return true;
    }
    /* A run stays while a lifetime needs its token. */
    return database_write(database,
                          "DELETE FROM events WHERE id IN"
                          " (SELECT id FROM events" IN_ANY_VRF " AND time < ? LIMIT ?)",
                          limits, 2) ||
           remove_old_samples(database, COARSE_STEP, before, rows) ||
           database_write(database, "DELETE FROM gaps WHERE ended < ? AND id != 0", limits, 1) ||
           database_write(
               database,
               "DELETE FROM runs WHERE ended < ? AND id NOT IN"
               " (SELECT max(id) FROM runs GROUP BY vrf) AND NOT EXISTS (SELECT 1 FROM lifetimes"
               " WHERE id >= first_sequence AND id < next_sequence)",
               limits, 1);
}

/*
 * The date that lies so many days before `date`. A very long time without a sign of msdpd may come
 * from a wrong clock, so it does not count.
 */
static int64_t days_before(struct database *database, int64_t date, int64_t days)
{
    int64_t before = date - DAYS(days);
    sqlite3_stmt *query = database_query(
        database,
        "SELECT * FROM (" SELECT_SAMPLES("time") " UNION ALL SELECT began FROM runs WHERE vrf = ?1"
                                                 " UNION ALL SELECT ended FROM runs WHERE vrf = "
                                                 "?1) WHERE time <= ?5 ORDER BY time DESC",
        VALUES(NUMBER(DEFAULT_VRF), NUMBER(COARSE_STEP), NUMBER(INT64_MIN), NUMBER(INT64_MAX),
               NUMBER(date)));
    for (int64_t later = date; database_next_row(database, query);) {
        int64_t earlier = sqlite3_column_int64(query, 0);
        if (later > before && later - earlier > DAYS(LONGEST_BELIEVED_DAYS))
            before -= later - earlier;
        later = earlier;
    }
    return before;
}

static bool remove_finer_samples(struct database *database, uint32_t keep_days, int64_t date,
                                 size_t rows)
{
    int64_t fine = days_before(database, date, time_min(keep_days, FINE_DAYS));
    int64_t medium = days_before(database, date, time_min(keep_days, MEDIUM_DAYS));
    return remove_old_samples(database, FINE_STEP, fine, rows) ||
           remove_old_samples(database, MEDIUM_STEP, medium, rows);
}

bool retention_remove_old(struct run *run, const struct budget *budget, uint32_t keep_days,
                          int64_t date)
{
    struct database *database = run->database;
    int64_t before = days_before(database, date, keep_days);
    size_t rows = budget->rows_per_commit / 8;
    if (!remove_history(database, before, rows))
        return remove_finer_samples(database, keep_days, date, rows);
    /* If more days are kept later, that time must not seem to have been empty. */
    database_write(database,
                   "INSERT INTO gaps VALUES (0, ?1, 0, ?2, 'before-history', 'everything', NULL)"
                   " ON CONFLICT DO UPDATE SET ended = max(ended, ?2)",
                   VALUES(NUMBER(DEFAULT_VRF), NUMBER(before)));
    return true;
}

struct vrf_gap {
    int64_t vrf;
    struct gap gap;
};

typedef VEC(struct vrf_gap) vrf_gaps;

/* False if memory ran out. */
static bool count_evicted(vrf_gaps *gaps, const char *missing, sqlite3_stmt *row)
{
    int64_t vrf = sqlite3_column_int64(row, 0);
    struct gap gap = {"size-limit", missing, sqlite3_column_int64(row, 1),
                      sqlite3_column_int64(row, 2), 1};
    VEC_EACH (known, gaps)
        if (known->vrf == vrf) {
            known->gap.began = time_min(known->gap.began, gap.began);
            known->gap.ended = time_max(known->gap.ended, gap.ended);
            known->gap.count++;
            return true;
        }
    return VEC_ADD(gaps, (struct vrf_gap){vrf, gap});
}

/* `sql` deletes rows, and returns the VRF and the two dates of each. */
static bool evict(struct run *run, const char *missing, const char *sql, const struct value *values,
                  size_t count)
{
    vrf_gaps gaps = {0};
    database_begin(run->database);
    for (sqlite3_stmt *query = database_query(run->database, sql, values, count);
         database_next_row(run->database, query);)
        if (!count_evicted(&gaps, missing, query))
            database_fail(run->database, "out of memory");
    VEC_EACH (evicted, &gaps)
        run_add_gap_to(run, evicted->vrf, evicted->gap);
    bool any = gaps.count > 0;
    VEC_FREE(&gaps);
    return any;
}

/* The shortest go first, and among those the oldest. */
static bool evict_short_lifetimes(struct run *run, size_t rows)
{
    return evict(
        run, "lifetimes",
        "DELETE FROM lifetimes WHERE id IN (SELECT id FROM lifetimes WHERE bucket ="
        " (SELECT id FROM buckets WHERE id % ?1 <= ?2 ORDER BY id % ?1, first_began LIMIT 1)"
        " ORDER BY id LIMIT ?3) RETURNING vrf, began, ended",
        VALUES(NUMBER(BUCKET_CLASSES), NUMBER(LONGEST_SHORT_CLASS), NUMBER(rows)));
}

static bool evict_samples(struct run *run, int64_t step, size_t rows)
{
    return evict(run, "samples",
                 "DELETE FROM samples WHERE step = ?1 AND slot IN (SELECT slot FROM samples"
                 " WHERE step = ?1 ORDER BY slot LIMIT ?2)"
                 " RETURNING vrf, time - span, time",
                 VALUES(NUMBER(step), NUMBER(rows)));
}

/* The rows of a VRF in `vrfs`, oldest first. */
#define BY_AGE(table, date)                                                                        \
    " FROM " table " WHERE vrf = vrfs.id AND " date " NOT NULL ORDER BY " date
#define OLDEST_DATE(table, date)                                                                   \
    "(SELECT min((SELECT " date BY_AGE(table, date) " LIMIT 1)) FROM vrfs)"
/* The ?1 oldest of all are among the ?1 oldest of each VRF, so no more than those are read. */
#define DELETE_OLDEST(table, date)                                                                 \
    "DELETE FROM " table " WHERE id IN (SELECT old.id FROM vrfs CROSS JOIN " table " AS old"       \
    " WHERE old.id IN (SELECT id" BY_AGE(table, date) " LIMIT ?1) ORDER BY " date " LIMIT ?1)"

static bool evict_oldest(struct run *run, size_t rows)
{
    if (database_number(
            run->database,
            "SELECT ended < coalesce(" OLDEST_DATE(
                "events", "time") ", ended + 1)"
                                  " FROM (SELECT " OLDEST_DATE("lifetimes", "ended") " AS ended)",
            NO_VALUES))
        return evict(run, "lifetimes",
                     DELETE_OLDEST("lifetimes", "ended") " RETURNING vrf, began, ended",
                     VALUES(NUMBER(rows)));
    return evict(run, "events", DELETE_OLDEST("events", "time") " RETURNING vrf, time, time",
                 VALUES(NUMBER(rows)));
}

bool retention_make_room(struct run *run, const struct budget *budget)
{
    struct database *database = run->database;
    int64_t pages = database_number(database, "PRAGMA page_count", NO_VALUES);
    int64_t excess = pages - budget->database_bytes / PAGE_BYTES;
    if (excess <= 0)
        return false;
    int64_t free_pages = database_number(database, "PRAGMA freelist_count", NO_VALUES);
    if (free_pages > 0) {
        char sql[64];
        snprintf(sql, sizeof sql, "PRAGMA incremental_vacuum(%" PRId64 ")",
                 time_min(time_min(excess, free_pages), budget->wal_bytes / PAGE_BYTES));
        database_begin(database);
        database_execute(database, sql);
        if (database_number(database, "PRAGMA page_count", NO_VALUES) < pages)
            return true;
        if (free_pages >= excess)
            return false;
    }
    size_t rows = budget->rows_per_commit / 4;
    if (!evict_short_lifetimes(run, rows) && !evict_samples(run, FINE_STEP, rows / 8) &&
        !evict_samples(run, MEDIUM_STEP, rows / 8) && !evict_oldest(run, rows / 8) &&
        !evict_samples(run, COARSE_STEP, rows / 8))
        return false;
    remove_empty_buckets(database);
    return true;
}
