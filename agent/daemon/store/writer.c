#include "agent/daemon/store/writer.h"

#include "agent/daemon/store/replay.h"

enum {
    /* With nothing else to write, the run's row is still written this often. */
    HEARTBEAT_MILLISECONDS = 900,
    RETENTION_SECONDS = 600,
    PEER_REVIEW_SECONDS = 120,
};

void recollection_free(struct recollection *recollection)
{
    VEC_FREE(&recollection->lifetimes);
    VEC_FREE(&recollection->alarms);
    VEC_FREE(&recollection->names);
    earlier_events_free(&recollection->events);
    *recollection = (struct recollection){0};
}

static bool is_ok(const struct store_writer *writer)
{
    return database_ok(&writer->run.database);
}

static void release_events(const struct store_writer *writer)
{
    writer->view->lock(writer->view->host);
    speaker_keep_events(writer->view->speaker, &writer->run.row.position);
    writer->view->unlock(writer->view->host);
}

static void commit_once(struct store_writer *writer)
{
    lifetimes_write_buckets(&writer->lifetimes);
    writer->rows = 0;
    if (!run_commit(&writer->run))
        return;
    writer->lost += writer->run.lost;
    writer->run.lost = 0;
    writer->after_damage = false;
    writer->last_commit = view_now(writer->view);
    writer->bytes = database_check_files(&writer->run.database);
    writer->committed.function(writer->committed.argument);
}

/* A reader that never ends its transaction keeps the WAL from starting over. */
static void check_wal(struct store_writer *writer)
{
    struct database *database = &writer->run.database;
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
    if (is_ok(writer))
        release_events(writer);
    check_wal(writer);
    while (is_ok(writer) && retention_make_room(&writer->run, &writer->budget)) {
        commit_once(writer);
        check_wal(writer);
    }
    database_commit(&writer->run.database);
}

static void note_row(void *argument)
{
    struct store_writer *writer = argument;
    if (++writer->rows >= writer->budget.rows_per_commit)
        commit(writer);
}

bool writer_open(struct store_writer *writer, const char *directory,
                 struct recollection *recollection)
{
    struct run *run = &writer->run;
    run->identity = writer->identity;
    run->lost = 0;
    writer->lifetimes.run = run;
    writer->lifetimes.wrote = (struct callback){note_row, writer};
    writer->begun = false;
    writer->rows = 0;
    writer->max_bytes = 0;
    if (!database_open(&run->database, directory))
        return false;
    writer->progress.function(writer->progress.argument);
    run_load(run);
    lifetimes_load(run, &recollection->lifetimes, writer->progress);
    records_load(run, &recollection->alarms, &recollection->names);
    if (!writer->has_opened)
        replay_load(run, &recollection->events);
    writer->has_opened = true;
    recollection->last_alarm = run->row.last_alarm;
    recollection->hold_seconds = run->row.hold_seconds;
    recollection->of_this_boot = run_is_of_this_boot(run);
    return is_ok(writer);
}

void writer_resume(struct store_writer *writer, const struct recollection *recollection)
{
    struct run *run = &writer->run;
    run_begin(run);
    if (writer->after_damage)
        run_add_gap(run, (struct gap){"damaged", "everything", 0, run->row.ended, -1});
    if (recollection->lifetimes.count == 0)
        run->row.boot_date = run->date_offset - run->identity->boot_offset;
    bool has_verified = run->row.verified >= run->identity->started + run->identity->boot_offset;
    lifetimes_resume(&writer->lifetimes, &recollection->lifetimes, !has_verified);
    writer->read = run->row.position;
    writer->after_loss = false;
}

void writer_set_limits(struct store_writer *writer, uint32_t keep_days, uint64_t max_bytes)
{
    if (keep_days == writer->keep_days && max_bytes == writer->max_bytes)
        return;
    writer->keep_days = keep_days;
    writer->max_bytes = max_bytes;
    writer->budget = retention_budget(max_bytes);
    writer->lifetimes.most_open = writer->budget.open_lifetimes;
    writer->lifetimes.rows_per_commit = writer->budget.rows_per_commit;
    writer->retention_due = TIME_UNSET;
    retention_limit_wal(&writer->run.database, &writer->budget);
    /* Each attempt after a failure would otherwise add a transaction to the WAL. */
    writer->bytes = database_check_files(&writer->run.database);
    check_wal(writer);
}

/* The store's position never passes an ending that is not written, so a replay finds it again. */
static void note_applied(struct store_writer *writer, struct event_log_position position,
                         msdp_time time)
{
    struct run *run = &writer->run;
    if (lifetimes_have_endings(&writer->lifetimes))
        return;
    run->row.position = position;
    run->row.ended = run_date(run, time);
}

static void apply_sa_events(struct store_writer *writer, struct event_log_position at)
{
    const struct event_batch *batch = &writer->batch;
    for (size_t i = 0; i < batch->count && is_ok(writer); i++) {
        const struct event_record *event = &batch->sa_events[i];
        if (i % SA_TREE_MAX_HINTS == 0)
            lifetimes_prefetch(&writer->lifetimes, event, batch->count - i);
        bool adds = event->type == EVENT_SA_ADDED;
        if (adds && lifetimes_have_endings(&writer->lifetimes))
            lifetimes_write_endings(&writer->lifetimes);
        at.sa_events++;
        lifetimes_apply(&writer->lifetimes, event, at);
        note_applied(writer, at, event->time);
        if (adds)
            note_row(writer);
    }
}

static void apply_batch(struct store_writer *writer, struct event_log_position before)
{
    struct run *run = &writer->run;
    const struct event_batch *batch = &writer->batch;
    if (batch->count > 0) {
        apply_sa_events(writer, before);
        return;
    }
    lifetimes_write_endings(&writer->lifetimes);
    if (batch->has_other) {
        records_add_event(run, &batch->other, writer->read);
        note_applied(writer, writer->read, batch->other.record.time);
    } else {
        writer->after_loss = true;
        run_add_gap(run, (struct gap){writer->after_fault ? "disk-fault" : "overrun", "events",
                                      run->row.ended, run_date(run, batch->lost_until),
                                      (int64_t)batch->lost});
        run->row.position = writer->read;
    }
    note_row(writer);
}

/* Returns a time before which every event has now been applied. */
static msdp_time apply_events(struct store_writer *writer)
{
    const struct view *view = writer->view;
    msdp_time now = view_now(view);
    struct event_log_report log;
    report_event_log(view, &log);
    for (bool more = true; more && is_ok(writer);) {
        struct event_log_position before = writer->read;
        view->lock(view->host);
        more = speaker_follow_events(view->speaker, &writer->read, log.end, &writer->batch);
        view->unlock(view->host);
        if (more)
            apply_batch(writer, before);
    }
    lifetimes_write_endings(&writer->lifetimes);
    note_applied(writer, writer->read, now);
    return now;
}

static size_t read_page(struct store_writer *writer, struct sa_key from)
{
    const struct view *view = writer->view;
    msdp_time now = view->lock(view->host);
    size_t count = speaker_save_entries(view->speaker, from, writer->page, ENTRIES_PER_PAGE, now);
    view->unlock(view->host);
    return count;
}

/* The last run's lifetimes go on if their entries were restored, and otherwise ended with it. */
static void settle_last_run(struct store_writer *writer)
{
    struct sa_key from = SA_KEY_FIRST;
    for (size_t count; writer->lifetimes.absent > 0 && (count = read_page(writer, from)) > 0;) {
        lifetimes_adopt(&writer->lifetimes, writer->page, count);
        from = writer->page[count - 1].key;
        sa_key_advance(&from);
    }
    lifetimes_end_absent(&writer->lifetimes, writer->run.last_ended, "not-restored");
}

static void compare_cache(struct store_writer *writer, msdp_time verified, bool last)
{
    bool reviews_peers = verified >= writer->peer_review_due;
    if (reviews_peers)
        writer->peer_review_due = verified + SECONDS(PEER_REVIEW_SECONDS);
    struct cache_scan scan = {verified, writer->after_loss, last, reviews_peers, SA_KEY_FIRST};
    writer->after_loss = false;
    for (size_t count = ENTRIES_PER_PAGE; count == ENTRIES_PER_PAGE && is_ok(writer);) {
        count = read_page(writer, scan.next);
        lifetimes_compare(&writer->lifetimes, &scan, writer->page, count, count < ENTRIES_PER_PAGE);
    }
    /* Most that are absent have gone since the events were read, and their own events tell why. */
    if (writer->lifetimes.absent > 0)
        apply_events(writer);
    lifetimes_end_absent(&writer->lifetimes, run_date(&writer->run, verified), "unknown");
}

static void write_samples(struct store_writer *writer)
{
    const struct view *view = writer->view;
    struct run *run = &writer->run;
    while (is_ok(writer)) {
        uint64_t number = run->row.samples;
        struct sample sample;
        view->lock(view->host);
        bool found = speaker_save_sample(view->speaker, &number, &sample);
        view->unlock(view->host);
        if (!found)
            return;
        int64_t lost = (int64_t)(number - run->row.samples);
        int64_t date = run_date(run, sample.time - sample.span);
        if (lost > 0)
            run_add_gap(run, (struct gap){writer->after_fault ? "disk-fault" : "overrun", "samples",
                                          date - lost * SECONDS(SAMPLE_SECONDS), date, lost});
        records_add_sample(run, &sample);
        run->row.samples = number + 1;
        note_row(writer);
    }
}

/* One step a pass, so that a large removal does not hold up new events. */
static void remove_old(struct store_writer *writer, msdp_time now)
{
    if (now >= writer->retention_due &&
        !retention_remove_old(&writer->run, &writer->budget, writer->keep_days,
                              run_date(&writer->run, now)))
        writer->retention_due = now + SECONDS(RETENTION_SECONDS);
}

bool writer_pass(struct store_writer *writer, bool last)
{
    struct run *run = &writer->run;
    run_follow_clock(run);
    if (!writer->begun)
        settle_last_run(writer);
    msdp_time verified = apply_events(writer);
    compare_cache(writer, verified, last);
    write_samples(writer);
    records_update(&writer->records, run, writer->view);
    remove_old(writer, verified);
    run_set_verified(run, verified);
    writer->view->lock(writer->view->host);
    run->row.hold_seconds = speaker_hold_seconds(writer->view->speaker);
    writer->view->unlock(writer->view->host);
    run->row.stopped = last;
    if (last || !writer->begun || database_has_changes(&run->database) ||
        verified - writer->last_commit >= HEARTBEAT_MILLISECONDS)
        commit(writer);
    writer->begun = true;
    writer->after_fault = !is_ok(writer);
    return is_ok(writer);
}

void writer_close(struct store_writer *writer)
{
    lifetimes_free(&writer->lifetimes);
    records_free(&writer->records);
    database_close(&writer->run.database, is_ok(writer));
}
