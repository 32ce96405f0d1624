#include "agent/daemon/history/snapshot.h"

#include "agent/daemon/store/retention.h"
#include "agent/daemon/store/schema.h"

#include <stdio.h>
#include <sys/stat.h>
#include <time.h>

enum {
    STEPS_PER_CHECK = 20000, /* of SQLite's virtual machine, which is about a millisecond */
    BUSY_MILLISECONDS = 1000,
    /* The WAL starts over within two commits, and an idle writer makes one each second. */
    WAIT_MILLISECONDS = 2500,
    PAUSE_MILLISECONDS = 20,
    SAME_OFFSET_WITHIN = 100,
};

static int64_t milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec / 1000000;
}

static int64_t wal_size(const char *path)
{
    char name[STORE_PATH_SIZE + sizeof "-wal"];
    struct stat file;
    snprintf(name, sizeof name, "%s-wal", path);
    return stat(name, &file) == 0 ? file.st_size : 0;
}

/* Half of what the size limit leaves for it. */
static int64_t wal_share(const struct store_status *status)
{
    return ((int64_t)status->max_bytes - retention_budget(status->max_bytes).database_bytes) / 2;
}

static int check_progress(void *argument)
{
    struct snapshot *snapshot = argument;
    if (milliseconds_now() >= snapshot->deadline)
        snprintf(snapshot->failure, HISTORY_TEXT_SIZE,
                 "The query took more than %g s and was cut off. Ask about one group, or about a "
                 "shorter time.",
                 (double)snapshot->access->patience / 1000);
    else if (wal_size(snapshot->database.path) > snapshot->largest_wal)
        text_copy(snapshot->failure, HISTORY_TEXT_SIZE,
                  "The query was cut off to let a burst of events be stored. Try again.");
    return *snapshot->failure != '\0';
}

bool snapshot_next_row(struct snapshot *snapshot, sqlite3_stmt *query)
{
    if (database_next_row(&snapshot->database, query))
        return true;
    if (!database_ok(&snapshot->database) && !*snapshot->failure)
        snprintf(snapshot->failure, HISTORY_TEXT_SIZE, "The history store cannot be read: %s.",
                 snapshot->database.problem);
    return false;
}

void snapshot_fail_for_memory(struct snapshot *snapshot)
{
    database_fail(&snapshot->database, "out of memory");
    snapshot_next_row(snapshot, NULL);
}

static void describe(const struct store_status *status, struct store_extent *extent)
{
    bool is_same = llabs(status->date_offset - extent->date_offset) < SAME_OFFSET_WITHIN;
    *extent = (struct store_extent){
        .configured = *status->path != '\0',
        .date_offset = is_same ? status->date_offset : extent->date_offset,
        .keep_days = status->keep_days,
        .max_bytes = status->max_bytes,
        .bytes = status->bytes,
        .waiting_events = status->waiting,
        .lost_records = status->lost,
    };
    TEXT_COPY(extent->problem, status->problem);
}

void snapshot_describe(void *context, struct store_extent *extent)
{
    const struct store_access *access = context;
    struct store_status status;
    access->status(access->store, &status);
    describe(&status, extent);
}

static bool is_writing(const struct store_status *status)
{
    return *status->path && !*status->problem;
}

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = PAUSE_MILLISECONDS * 1000000L}, NULL);
}

static void await_writer(const struct store_access *access, int64_t deadline,
                         struct store_status *status)
{
    access->status(access->store, status);
    while (is_writing(status) && milliseconds_now() < deadline &&
           (status->bytes == 0 || wal_size(status->path) > wal_share(status))) {
        pause_briefly();
        access->status(access->store, status);
    }
}

/* Only the VRF's own events count, so another's storm makes no question wait. */
static bool is_far_behind(const struct view *view, const struct store_extent *extent,
                          int64_t needed_until)
{
    struct event_log_report log;
    report_event_log(view, &log);
    if (!extent->has_this_run)
        return !view->removed;
    return event_number(log.end) > event_number(extent->events) + EVENT_LOG_SA_EVENTS / 2 &&
           extent->ends < needed_until;
}

static void begin(struct snapshot *snapshot)
{
    struct database *database = &snapshot->database;
    int result = sqlite3_open_v2(database->path, &database->connection,
                                 SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL);
    if (result != SQLITE_OK) {
        database_fail(database, "%s", sqlite3_errstr(result));
        return;
    }
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
    sqlite3_progress_handler(database->connection, STEPS_PER_CHECK, check_progress, snapshot);
    database_execute(database, "PRAGMA temp_store = MEMORY; BEGIN");
}

static void read_extent(struct snapshot *snapshot, const char *vrf, uint64_t token,
                        struct store_extent *extent)
{
    snapshot->vrf = database_number(&snapshot->database, "SELECT id FROM vrfs WHERE name = ?",
                                    VALUES(TEXT(vrf_text(vrf))));
    sqlite3_stmt *query = database_query(
        &snapshot->database,
        "SELECT max((SELECT min(began) FROM runs WHERE vrf = ?1), coalesce((SELECT ended FROM gaps"
        "  WHERE id = 0), 0)), ended + " RUN_HEARTBEAT ", stopped, token, sa_events, other_events,"
        " samples FROM runs WHERE vrf = ?1 ORDER BY id DESC LIMIT 1",
        VALUES(NUMBER(snapshot->vrf)));
    while (snapshot_next_row(snapshot, query)) {
        extent->has_runs = true;
        extent->begins = sqlite3_column_int64(query, 0);
        extent->ends = sqlite3_column_int64(query, 1);
        extent->stopped = sqlite3_column_int(query, 2) != RUN_NOT_ENDED;
        extent->removed = sqlite3_column_int(query, 2) == RUN_VRF_REMOVED;
        extent->has_this_run = (uint64_t)sqlite3_column_int64(query, 3) == token;
        if (!extent->has_this_run)
            continue;
        extent->events = (struct event_log_position){(uint64_t)sqlite3_column_int64(query, 4),
                                                     (uint64_t)sqlite3_column_int64(query, 5)};
        extent->samples = (uint64_t)sqlite3_column_int64(query, 6);
    }
}

static struct snapshot *new_snapshot(const struct store_access *access,
                                     const struct store_status *status,
                                     char failure[HISTORY_TEXT_SIZE])
{
    struct snapshot *snapshot = malloc(sizeof *snapshot);
    if (!snapshot) {
        text_copy(failure, HISTORY_TEXT_SIZE, "msdpd is out of memory.");
        return NULL;
    }
    *snapshot = (struct snapshot){
        .database.directory = -1,
        .access = access,
        .generation = status->generation,
        .failure = failure,
        .deadline = milliseconds_now() + access->patience,
        .largest_wal = time_max(wal_share(status), wal_size(status->path)),
    };
    TEXT_COPY(snapshot->database.path, status->path);
    begin(snapshot);
    return snapshot;
}

struct snapshot *snapshot_open(void *context, const struct view *view, uint64_t token,
                               int64_t needed_until, struct store_extent *extent,
                               char failure[HISTORY_TEXT_SIZE])
{
    const struct store_access *access = context;
    int64_t deadline = milliseconds_now() + time_min(WAIT_MILLISECONDS, access->patience);
    for (;; pause_briefly()) {
        struct store_status status;
        await_writer(access, deadline, &status);
        describe(&status, extent);
        struct snapshot *snapshot = status.readable ? new_snapshot(access, &status, failure) : NULL;
        if (!snapshot)
            return NULL;
        read_extent(snapshot, view->vrf, token, extent);
        extent->of_this_process = extent->ends >= status.started + status.date_offset;
        if (*failure || !is_writing(&status) || milliseconds_now() >= deadline ||
            !is_far_behind(view, extent, needed_until))
            return snapshot;
        snapshot_close(snapshot);
    }
}

void snapshot_close(struct snapshot *snapshot)
{
    database_close(&snapshot->database, false);
    if (snapshot->database.damaged)
        snapshot->access->note_damage(snapshot->access->store, snapshot->generation);
    free(snapshot);
}

struct sa_key column_key(sqlite3_stmt *query, int first)
{
    return (struct sa_key){(ipv4)sqlite3_column_int64(query, first),
                           (ipv4)sqlite3_column_int64(query, first + 1),
                           (ipv4)sqlite3_column_int64(query, first + 2)};
}

struct group_range filter_groups(const struct sa_filter *filter)
{
    struct group_range range = {prefix_first(filter->group), prefix_last(filter->group)};
    const group_ranges *named = filter->groups;
    if (!named)
        return range;
    if (named->count == 0)
        return (struct group_range){1, 0};
    return (struct group_range){(ipv4)time_max(range.first, named->items->first),
                                (ipv4)time_min(range.last, named->items[named->count - 1].last)};
}
