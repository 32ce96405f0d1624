#include "agent/daemon/store/vrf_writer.h"

#include "agent/daemon/store/cache_scan.h"
#include "agent/daemon/store/replay.h"
#include "core/report/history_samples.h"

enum {
    ENTRIES_PER_PAGE = 1024,
    PEER_REVIEW_SECONDS = 120,
};

static bool is_ok(const struct vrf_writer *writer)
{
    return database_ok(writer->run.database);
}

static void forget_recollection(struct recollection *recollection)
{
    VEC_FREE(&recollection->lifetimes);
    VEC_FREE(&recollection->alarms);
    VEC_FREE(&recollection->names);
    earlier_events_free(&recollection->events);
    *recollection = (struct recollection){0};
}

struct vrf_writer *vrf_writer_new(const char *name, const struct view *view,
                                  const struct run_identity *identity)
{
    struct vrf_writer *writer = malloc(sizeof *writer);
    if (!writer)
        return NULL;
    *writer = (struct vrf_writer){.view = view,
                                  .identity = *identity,
                                  .removed = view ? TIME_NEVER : identity->started,
                                  .run.identity = &writer->identity,
                                  .lifetimes.run = &writer->run};
    TEXT_COPY(writer->name, name);
    return writer;
}

void vrf_writer_unload(struct vrf_writer *writer)
{
    forget_recollection(&writer->recollection);
    lifetimes_free(&writer->lifetimes);
    records_free(&writer->records);
    writer->stage = VRF_UNLOADED;
}

void vrf_writer_free(struct vrf_writer *writer)
{
    if (writer)
        vrf_writer_unload(writer);
    free(writer);
}

void vrf_writers_append(struct vrf_writer **list, struct vrf_writer *more)
{
    while (*list)
        list = &(*list)->next;
    *list = more;
}

void vrf_writer_keep_events(const struct vrf_writer *writer, const struct event_log_position *from)
{
    writer->view->lock(writer->view->host);
    speaker_keep_events(writer->view->speaker, from);
    writer->view->unlock(writer->view->host);
}

void vrf_writer_load(struct vrf_writer *writer, size_t sharing_replay, struct callback progress)
{
    struct run *run = &writer->run;
    struct recollection *recollection = &writer->recollection;
    run_load(run, writer->name);
    if (run->vrf == DEFAULT_VRF)
        run->date_offset = run_date_offset(run);
    lifetimes_load(run, &recollection->lifetimes, progress);
    records_load(run, &recollection->alarms, &recollection->names);
    if (sharing_replay > 0)
        replay_load(run, sharing_replay, &recollection->events);
    recollection->hold_seconds = run->row.hold_seconds;
    recollection->of_this_boot = run_is_of_this_boot(run);
    writer->stage = VRF_LOADED;
}

void vrf_writer_resume(struct vrf_writer *writer, bool after_fault, bool after_damage)
{
    struct run *run = &writer->run;
    const loaded_lifetimes *loaded = &writer->recollection.lifetimes;
    run_begin(run, writer->name);
    if (after_damage)
        run_add_gap(run, (struct gap){"damaged", "everything", 0, run->row.ended, -1});
    if (loaded->count == 0)
        run->row.boot_date = run->date_offset - run->identity->boot_offset;
    lifetimes_resume(&writer->lifetimes, loaded, !run_has_verified(run));
    forget_recollection(&writer->recollection);
    writer->read = run->row.position;
    writer->after_loss = false;
    writer->after_fault = after_fault;
    writer->stage = VRF_RESUMED;
}

/* The store's position never passes an ending that is not written, so a replay finds it again. */
static void note_applied(struct vrf_writer *writer, struct event_log_position position,
                         msdp_time time)
{
    struct run *run = &writer->run;
    if (lifetimes_have_endings(&writer->lifetimes))
        return;
    run->row.position = position;
    run->row.ended = run_date(run, time);
}

static void apply_sa_events(struct vrf_writer *writer, const struct event_batch *batch,
                            struct event_log_position at)
{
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
            lifetimes_note_row(&writer->lifetimes);
    }
}

static void apply_batch(struct vrf_writer *writer, const struct event_batch *batch,
                        struct event_log_position before)
{
    struct run *run = &writer->run;
    if (batch->count > 0) {
        apply_sa_events(writer, batch, before);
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
    lifetimes_note_row(&writer->lifetimes);
}

/* Returns a time before which every event has been applied, or TIME_UNSET if it has left some. */
static msdp_time apply_events(struct vrf_writer *writer, size_t most)
{
    const struct view *view = writer->view;
    msdp_time now = view_now(view);
    struct event_log_report log;
    report_event_log(view, &log);
    struct event_batch batch;
    for (size_t applied = 0; event_number(writer->read) < event_number(log.end) && is_ok(writer);) {
        struct event_log_position before = writer->read;
        view->lock(view->host);
        bool more = speaker_follow_events(view->speaker, &writer->read, log.end, &batch);
        view->unlock(view->host);
        if (!more)
            break;
        apply_batch(writer, &batch, before);
        if (batch.count > 0 && (applied += batch.count) >= most) {
            lifetimes_write_endings(&writer->lifetimes);
            note_applied(writer, writer->read, batch.sa_events[batch.count - 1].time);
            return TIME_UNSET;
        }
    }
    lifetimes_write_endings(&writer->lifetimes);
    note_applied(writer, writer->read, now);
    return now;
}

static size_t read_page(const struct vrf_writer *writer, struct sa_key from,
                        struct saved_entry page[ENTRIES_PER_PAGE])
{
    const struct view *view = writer->view;
    msdp_time now = view->lock(view->host);
    size_t count = speaker_save_entries(view->speaker, from, page, ENTRIES_PER_PAGE, now);
    view->unlock(view->host);
    return count;
}

/* The last run's lifetimes go on if their entries were restored, and otherwise ended with it. */
static void settle_last_run(struct vrf_writer *writer)
{
    struct saved_entry page[ENTRIES_PER_PAGE];
    struct sa_key from = SA_KEY_FIRST;
    for (size_t count; writer->view && writer->lifetimes.absent > 0 &&
                       (count = read_page(writer, from, page)) > 0;) {
        lifetimes_adopt(&writer->lifetimes, page, count);
        from = page[count - 1].key;
        sa_key_advance(&from);
    }
    lifetimes_end_absent(&writer->lifetimes, writer->run.last_ended, "not-restored");
    writer->stage = VRF_WRITING;
}

static void compare_cache(struct vrf_writer *writer, msdp_time verified, bool last)
{
    bool reviews_peers = verified >= writer->peer_review_due;
    if (reviews_peers)
        writer->peer_review_due = verified + SECONDS(PEER_REVIEW_SECONDS);
    struct cache_scan scan = {verified, writer->after_loss, last, reviews_peers, SA_KEY_FIRST};
    writer->after_loss = false;
    struct saved_entry page[ENTRIES_PER_PAGE];
    for (size_t count = ENTRIES_PER_PAGE; count == ENTRIES_PER_PAGE && is_ok(writer);) {
        count = read_page(writer, scan.next, page);
        cache_scan_compare(&writer->lifetimes, &scan, page, count, count < ENTRIES_PER_PAGE);
    }
    /* Most that are absent have gone since the events were read, and their own events tell why. */
    if (writer->lifetimes.absent > 0)
        apply_events(writer, SIZE_MAX);
    lifetimes_end_absent(&writer->lifetimes, run_date(&writer->run, verified), "unknown");
}

static void write_samples(struct vrf_writer *writer)
{
    struct run *run = &writer->run;
    struct sample sample;
    for (uint64_t number = run->row.samples;
         is_ok(writer) && history_sample_in_memory(writer->view, &number, &sample); number++) {
        int64_t lost = (int64_t)(number - run->row.samples);
        int64_t date = run_date(run, sample.time - sample.span);
        if (lost > 0)
            run_add_gap(run, (struct gap){writer->after_fault ? "disk-fault" : "overrun", "samples",
                                          date - lost * SECONDS(SAMPLE_SECONDS), date, lost});
        records_add_sample(run, &sample);
        run->row.samples = number + 1;
        lifetimes_note_row(&writer->lifetimes);
    }
}

void vrf_writer_pass(struct vrf_writer *writer, size_t most_events, bool last)
{
    struct run *run = &writer->run;
    if (writer->stage == VRF_RESUMED)
        settle_last_run(writer);
    msdp_time verified = apply_events(writer, most_events);
    if (verified == TIME_UNSET)
        return;
    compare_cache(writer, verified, last);
    write_samples(writer);
    records_update(&writer->records, run, writer->view);
    run_set_verified(run, verified);
    writer->view->lock(writer->view->host);
    run->row.hold_seconds = speaker_hold_seconds(writer->view->speaker);
    writer->view->unlock(writer->view->host);
    run->row.stopped = last ? RUN_STOPPED : RUN_NOT_ENDED;
    writer->after_fault = false;
}

void vrf_writer_end(struct vrf_writer *writer)
{
    struct run *run = &writer->run;
    if (writer->view)
        vrf_writer_pass(writer, SIZE_MAX, false);
    else
        settle_last_run(writer);
    run->row.ended = run_date(run, writer->removed);
    struct cache_scan scan = {.next = SA_KEY_FIRST};
    cache_scan_compare(&writer->lifetimes, &scan, &(struct saved_entry){0}, 0, true);
    lifetimes_end_absent(&writer->lifetimes, run->row.ended, VRF_REMOVED);
    records_end(run, writer->removed);
    run->row.stopped = RUN_VRF_REMOVED;
    writer->stage = VRF_ENDED;
}
