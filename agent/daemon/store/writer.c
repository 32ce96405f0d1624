#include "agent/daemon/store/writer.h"

#include "core/report/history_store.h"

enum {
    /* With nothing else to write, the store is still told this often that msdpd runs. */
    HEARTBEAT_MILLISECONDS = 900,
    RETENTION_SECONDS = 600,
    /* The turns that the other VRFs get during one's storm. */
    TURN_MILLISECONDS = 250,
    EVENTS_PER_TURN = 8192,
};

static bool is_ok(const struct store_writer *writer)
{
    return database_ok(&writer->database);
}

static bool has_run(const struct vrf_writer *vrf)
{
    return vrf->stage >= VRF_RESUMED;
}

static msdp_time now_of(const struct store_writer *writer)
{
    return view_now(writer->vrfs->view);
}

static void write_runs(struct store_writer *writer)
{
    int64_t heartbeat = INT64_MAX;
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        if (has_run(vrf))
            heartbeat = time_min(heartbeat, run_latest_heartbeat(&vrf->run));
    runs_write_heartbeat(&writer->database, heartbeat);
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        if (has_run(vrf)) {
            lifetimes_write_buckets(&vrf->lifetimes);
            run_write(&vrf->run, heartbeat);
        }
}

static void release_events(struct vrf_writer *vrf)
{
    if (vrf->view && event_number(vrf->committed) != event_number(vrf->run.row.position))
        vrf_writer_keep_events(vrf, &vrf->run.row.position);
    vrf->committed = vrf->run.row.position;
}

static void commit_once(struct store_writer *writer)
{
    write_runs(writer);
    writer->rows = 0;
    if (!database_commit(&writer->database))
        return;
    writer->after_damage = false;
    writer->last_commit = now_of(writer);
    writer->bytes = database_check_files(&writer->database);
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next) {
        writer->lost += vrf->run.lost;
        vrf->run.lost = 0;
        if (has_run(vrf) && is_ok(writer))
            release_events(vrf);
    }
    writer->committed.function(writer->committed.argument);
}

/* A reader that never ends its transaction keeps the WAL from starting over. */
static void check_wal(struct store_writer *writer)
{
    struct database *database = &writer->database;
    if (writer->bytes <= writer->budget.checkpoint_bytes)
        return;
    bool blocked = false;
    for (sqlite3_stmt *query =
             database_query(database, "PRAGMA wal_checkpoint(TRUNCATE)", NO_VALUES);
         database_next_row(database, query);)
        blocked = sqlite3_column_int(query, 0) != 0;
    writer->bytes = database_check_files(database);
    if (blocked)
        database_fail(database,
                      "a long read by another program would take the store over max-size");
}

static void commit(struct store_writer *writer)
{
    commit_once(writer);
    check_wal(writer);
    while (is_ok(writer) && retention_make_room(&writer->vrfs->run, &writer->budget)) {
        commit_once(writer);
        check_wal(writer);
    }
    database_commit(&writer->database);
}

static size_t claim_of(const struct store_writer *writer, const struct vrf_writer *vrf)
{
    size_t open = vrf->lifetimes.open.count;
    return open > writer->assured_room ? open : writer->assured_room;
}

/* Half of the room for open lifetimes is assured in equal parts. Any VRF may use the rest. */
static void count_room(struct store_writer *writer)
{
    size_t count = 1;
    for (const struct vrf_writer *vrf = writer->vrfs->next; vrf; vrf = vrf->next)
        count++;
    writer->assured_room = writer->budget.open_lifetimes / 2 / count;
    writer->claimed_room = 0;
    for (const struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        writer->claimed_room += claim_of(writer, vrf);
}

static void give_room(const struct store_writer *writer, struct vrf_writer *vrf)
{
    size_t taken = writer->claimed_room - claim_of(writer, vrf);
    size_t room = writer->budget.open_lifetimes;
    vrf->lifetimes.most_open =
        taken + writer->assured_room < room ? room - taken : writer->assured_room;
}

static void pass_one(struct store_writer *writer, struct vrf_writer *vrf, size_t most_events,
                     bool last)
{
    give_room(writer, vrf);
    writer->claimed_room -= claim_of(writer, vrf);
    vrf_writer_pass(vrf, most_events, last);
    writer->claimed_room += claim_of(writer, vrf);
}

static bool wants_turn(const struct vrf_writer *vrf, msdp_time now)
{
    return has_run(vrf) && !vrf_writer_is_removed(vrf) && !vrf->run.row.stopped &&
           run_date(&vrf->run, now) - vrf->run.row.ended >= TURN_MILLISECONDS;
}

static void give_others_a_turn(struct store_writer *writer)
{
    struct vrf_writer *busy = writer->busy;
    msdp_time now = now_of(writer);
    bool any = false;
    writer->busy = NULL;
    count_room(writer);
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        if (vrf != busy && wants_turn(vrf, now)) {
            pass_one(writer, vrf, EVENTS_PER_TURN, false);
            any = true;
        }
    if (any)
        commit(writer);
    give_room(writer, busy);
    writer->claimed_room -= claim_of(writer, busy);
    writer->busy = busy;
}

static void note_row(void *argument)
{
    struct store_writer *writer = argument;
    if (++writer->rows < writer->budget.rows_per_commit)
        return;
    commit(writer);
    if (writer->busy)
        give_others_a_turn(writer);
}

/* The first one of that name. Any later one came back after a removal, and waits for it to end. */
static const struct vrf_writer *find(const struct store_writer *writer, const char *name)
{
    const struct vrf_writer *vrf = writer->vrfs;
    while (vrf && strcmp(vrf->name, name) != 0)
        vrf = vrf->next;
    return vrf;
}

/* All VRFs go by the dates of the default one. */
static void load(struct store_writer *writer, struct vrf_writer *vrf, size_t sharing_replay)
{
    vrf->run.database = &writer->database;
    vrf->run.date_offset = writer->vrfs->run.date_offset;
    vrf->lifetimes.wrote = (struct callback){note_row, writer};
    vrf_writer_load(vrf, sharing_replay, writer->progress);
    writer->progress.function(writer->progress.argument);
}

bool writer_open(struct store_writer *writer, const char *directory)
{
    writer->begun = false;
    writer->rows = 0;
    writer->max_bytes = 0;
    if (!database_open(&writer->database, directory))
        return false;
    writer->progress.function(writer->progress.argument);
    size_t others = 0;
    for (const struct vrf_writer *vrf = writer->vrfs->next; vrf; vrf = vrf->next)
        others++;
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        if (find(writer, vrf->name) == vrf)
            load(writer, vrf, writer->has_opened ? 0 : *vrf->name ? others : 1);
    writer->has_opened = true;
    writer->last_alarm =
        (uint32_t)database_number(&writer->database, "SELECT max(last_alarm) FROM runs", NO_VALUES);
    return is_ok(writer);
}

void writer_set_limits(struct store_writer *writer, uint32_t keep_days, uint64_t max_bytes)
{
    if (keep_days == writer->keep_days && max_bytes == writer->max_bytes)
        return;
    writer->keep_days = keep_days;
    writer->max_bytes = max_bytes;
    writer->budget = retention_budget(max_bytes);
    writer->retention_due = TIME_UNSET;
    retention_limit_wal(&writer->database, &writer->budget);
    /* Each attempt after a failure would otherwise add a transaction to the WAL. */
    writer->bytes = database_check_files(&writer->database);
    check_wal(writer);
}

/* They get a run of no length, in which what they had left open is ended. */
static void add_unconfigured(struct store_writer *writer)
{
    struct run_identity identity;
    run_identify(&identity, now_of(writer));
    sqlite3_stmt *query =
        database_query(&writer->database,
                       "SELECT name FROM vrfs WHERE id != ? AND (SELECT stopped FROM runs"
                       " WHERE vrf = vrfs.id ORDER BY id DESC LIMIT 1) != ?",
                       VALUES(NUMBER(DEFAULT_VRF), NUMBER(RUN_VRF_REMOVED)));
    while (database_next_row(&writer->database, query)) {
        const char *name = column_text(query, 0);
        if (find(writer, name))
            continue;
        struct vrf_writer *vrf = vrf_writer_new(name, NULL, &identity);
        if (!vrf)
            database_fail(&writer->database, "out of memory");
        vrf_writers_append(&writer->vrfs, vrf);
    }
}

static void resume_all(struct store_writer *writer)
{
    if (!writer->begun) {
        runs_leave_heartbeat(&writer->database);
        add_unconfigured(writer);
    }
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next) {
        vrf->lifetimes.rows_per_commit = writer->budget.rows_per_commit;
        if (vrf->stage == VRF_UNLOADED && find(writer, vrf->name) == vrf)
            load(writer, vrf, 0);
        if (vrf->stage == VRF_LOADED)
            vrf_writer_resume(vrf, writer->after_fault, writer->after_damage);
    }
}

static void follow_clock(struct store_writer *writer)
{
    int64_t date_offset = date_offset_now(writer->vrfs->run.date_offset);
    for (struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        if (has_run(vrf))
            run_follow_clock(&vrf->run, date_offset);
}

/* One step a pass, so that a large removal does not hold up new events. */
static void remove_old(struct store_writer *writer, struct run *run, msdp_time now)
{
    if (now >= writer->retention_due &&
        !retention_remove_old(run, &writer->budget, writer->keep_days, run_date(run, now)))
        writer->retention_due = now + SECONDS(RETENTION_SECONDS);
}

bool writer_pass(struct store_writer *writer, bool last)
{
    msdp_time now = now_of(writer);
    struct run *default_run = &writer->vrfs->run;
    resume_all(writer);
    follow_clock(writer);
    count_room(writer);
    for (struct vrf_writer *vrf = writer->vrfs; vrf && is_ok(writer); vrf = vrf->next) {
        if (!has_run(vrf))
            continue;
        writer->busy = vrf;
        if (!vrf_writer_is_removed(vrf)) {
            pass_one(writer, vrf, SIZE_MAX, last);
        } else {
            give_room(writer, vrf);
            vrf_writer_end(vrf);
            count_room(writer);
        }
    }
    writer->busy = NULL;
    remove_old(writer, default_run, now);
    if (last || database_has_changes(&writer->database) ||
        now - writer->last_commit >= HEARTBEAT_MILLISECONDS)
        commit(writer);
    writer->begun = true;
    writer->after_fault = !is_ok(writer);
    return is_ok(writer);
}

void writer_close(struct store_writer *writer)
{
    for (struct vrf_writer **link = &writer->vrfs; *link;) {
        struct vrf_writer *vrf = *link;
        if (vrf->view) {
            vrf_writer_unload(vrf);
            link = &vrf->next;
        } else {
            *link = vrf->next;
            vrf_writer_free(vrf);
        }
    }
    database_close(&writer->database, is_ok(writer));
}
