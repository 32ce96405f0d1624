#include "agent/daemon/store/writer_thread.h"

#include "agent/daemon/log.h"
#include "agent/daemon/store/schema.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    PASS_MILLISECONDS = 500,
    /* Each pass reads the whole cache, so a very large one gets fewer. */
    ENTRIES_PER_MILLISECOND = 4000,
    RETRY_MILLISECONDS = 1000,
    RETRY_PER_ATTEMPT = 3, /* times the processor time that it took */
    LONGEST_RETRY_SECONDS = 30,
    BURST_EVENTS = 5000, /* in BURST_MILLISECONDS */
    BURST_MILLISECONDS = 25,
    LONGEST_BURST_MILLISECONDS = 400,
    AWAIT_MILLISECONDS = 50,
    WORKING_MILLISECONDS = 20,
    MOST_REMOVED_VRFS = 64, /* that wait in memory for the disk */
};

/* What other threads ask for. */
struct requests {
    struct store_settings settings;
    uint64_t changes; /* of any of this */
    bool started;
    bool stopping;
    bool damage; /* a reader has found some */
};

struct writer_thread {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;

    const struct vrf_views *_Atomic views;

    /* Under the lock. */
    struct requests requests;
    struct vrf_writer *added; /* and not yet taken by the thread */
    struct writer_state state;
    bool attempted; /* to read the store */
    bool recollected;
    bool finished;

    /* The thread's own. */
    struct store_settings settings;
    bool is_open;
    struct store_writer writer;
};

/* With the lock held. */
static void wait_until(struct writer_thread *thread, msdp_time deadline)
{
    if (deadline == TIME_NEVER)
        pthread_cond_wait(&thread->changed, &thread->lock);
    else
        pthread_cond_timedwait(&thread->changed, &thread->lock,
                               &(struct timespec){deadline / 1000, deadline % 1000 * 1000000});
}

static void unlock_and_signal(struct writer_thread *thread)
{
    pthread_cond_broadcast(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
}

static void note_progress(void *argument)
{
    struct writer_thread *thread = argument;
    pthread_mutex_lock(&thread->lock);
    thread->state.progress = loop_now();
    pthread_mutex_unlock(&thread->lock);
}

static void note_commit(void *argument)
{
    struct writer_thread *thread = argument;
    const struct store_writer *writer = &thread->writer;
    int64_t date_offset = writer->vrfs->run.date_offset;
    int64_t until = INT64_MAX;
    for (const struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        if (vrf->stage >= VRF_RESUMED && !vrf_writer_is_removed(vrf))
            until = time_min(until, vrf->run.row.ended);
    struct store_status *status = &thread->state.status;
    pthread_mutex_lock(&thread->lock);
    thread->state.progress = loop_now();
    if (database_ok(&writer->database)) {
        thread->state.stored_until = until - date_offset;
        status->date_offset = date_offset;
        status->bytes = writer->bytes;
        status->lost = writer->lost;
    }
    pthread_mutex_unlock(&thread->lock);
}

/* Takes it out of its list. Without `views`, its view is not released. */
static void drop(const struct vrf_views *views, struct vrf_writer **link)
{
    struct vrf_writer *vrf = *link;
    *link = vrf->next;
    if (views)
        vrf_release(views, vrf->view);
    vrf_writer_free(vrf);
}

/* The store later takes those that are dropped for VRFs that were killed. */
static void drop_removed(const struct vrf_views *views, struct vrf_writer **link, size_t most_kept)
{
    for (size_t removed = 0; *link;)
        if (vrf_writer_is_removed(*link) && ++removed > most_kept)
            drop(views, link);
        else
            link = &(*link)->next;
}

/* The file that readers had may be gone. */
static void note_file(struct writer_thread *thread, bool readable)
{
    pthread_mutex_lock(&thread->lock);
    struct store_status *status = &thread->state.status;
    status->generation += readable || status->readable;
    status->readable = readable;
    thread->requests.damage = false;
    *status->path = '\0';
    if (*thread->settings.directory)
        snprintf(status->path, sizeof status->path, "%s/" STORE_FILE_NAME,
                 thread->settings.directory);
    pthread_mutex_unlock(&thread->lock);
}

static void note_problem(struct writer_thread *thread, const char *problem)
{
    struct store_status *status = &thread->state.status;
    pthread_mutex_lock(&thread->lock);
    bool is_new = strcmp(status->problem, problem) != 0;
    TEXT_COPY(status->problem, problem);
    pthread_mutex_unlock(&thread->lock);
    if (is_new && *problem)
        log_line(LEVEL_ERROR, "history: cannot write to %s: %s", thread->settings.directory,
                 problem);
}

static void close_store(struct writer_thread *thread)
{
    if (thread->is_open)
        writer_close(&thread->writer);
    thread->is_open = false;
}

/* Returns whether a damaged store was set aside, so that a new one can be opened at once. */
static bool handle_failure(struct writer_thread *thread)
{
    struct store_writer *writer = &thread->writer;
    struct database *database = &writer->database;
    char name[NAME_SIZE];
    if (database->damaged)
        note_file(thread, false);
    bool set_aside = database->damaged && database_set_aside(database, name);
    if (set_aside)
        log_line(LEVEL_ERROR, "history: %s; it is kept as %s/%s, and a new store is begun",
                 database->problem, thread->settings.directory, name);
    else
        note_problem(thread, database->problem);
    writer->after_fault = true;
    writer->after_damage = writer->after_damage || set_aside;
    close_store(thread);
    return set_aside;
}

static void open_store(struct writer_thread *thread)
{
    for (int attempt = 0; attempt < 2; attempt++) {
        thread->is_open = true;
        bool opened = writer_open(&thread->writer, thread->settings.directory);
        note_file(thread, opened);
        const char *wal = thread->writer.database.damaged_wal;
        if (*wal)
            log_line(LEVEL_ERROR,
                     "history: the store's newest part is damaged; it is kept as %s/%s",
                     thread->settings.directory, wal);
        if (opened)
            return;
        if (!handle_failure(thread))
            return;
    }
    note_problem(thread, "even a new store is damaged");
}

/* Lends what it has read to the loop. False if the process stops without having started. */
static bool await_start(struct writer_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    thread->attempted = true;
    thread->recollected = thread->is_open;
    pthread_cond_broadcast(&thread->changed);
    while (!thread->requests.started && !thread->requests.stopping)
        wait_until(thread, TIME_NEVER);
    bool started = thread->requests.started;
    thread->state.progress = loop_now();
    pthread_mutex_unlock(&thread->lock);
    return started;
}

static uint64_t unread_sa_events(const struct store_writer *writer)
{
    uint64_t count = 0;
    for (const struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next) {
        struct event_log_report log;
        report_event_log(vrf->view, &log);
        count += log.end.sa_events - vrf->read.sa_events;
    }
    return count;
}

/* A burst of entries gets the processors first, while its events wait in the backlog. */
static void await_end_of_burst(const struct store_writer *writer)
{
    msdp_time latest = loop_now() + LONGEST_BURST_MILLISECONDS;
    for (uint64_t before = 0, now;
         (now = unread_sa_events(writer)) - before >= BURST_EVENTS && loop_now() < latest;
         before = now)
        nanosleep(&(struct timespec){.tv_nsec = BURST_MILLISECONDS * 1000000L}, NULL);
}

/* Returns whether there was any. */
static bool drop_ended(struct writer_thread *thread)
{
    bool any = false;
    for (struct vrf_writer **link = &thread->writer.vrfs; *link;)
        if ((*link)->stage == VRF_ENDED) {
            drop(thread->views, link);
            any = true;
        } else {
            link = &(*link)->next;
        }
    return any;
}

/* A VRF that has come back is written only once its removal has been stored. */
static void run_pass(struct writer_thread *thread, bool last)
{
    do {
        if (!writer_pass(&thread->writer, last)) {
            handle_failure(thread);
            return;
        }
    } while (drop_ended(thread));
    note_problem(thread, "");
}

static void keep_all_events(const struct writer_thread *thread, struct vrf_writer *vrfs)
{
    for (struct vrf_writer *vrf = vrfs; vrf; vrf = vrf->next) {
        vrf->committed = (struct event_log_position){0};
        vrf_writer_keep_events(vrf, *thread->settings.directory ? &vrf->committed : NULL);
    }
}

static void take_added(struct writer_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    struct vrf_writer *added = thread->added;
    thread->added = NULL;
    pthread_mutex_unlock(&thread->lock);
    keep_all_events(thread, added);
    vrf_writers_append(&thread->writer.vrfs, added);
}

static void change_directory(struct writer_thread *thread, const struct requests *requests)
{
    if (thread->is_open)
        run_pass(thread, true);
    close_store(thread);
    thread->settings = requests->settings;
    thread->writer.after_damage = false;
    note_file(thread, false);
    note_problem(thread, "");
    keep_all_events(thread, thread->writer.vrfs);
}

static msdp_time time_between_passes(const struct store_writer *writer)
{
    size_t entries = 0;
    for (const struct vrf_writer *vrf = writer->vrfs; vrf; vrf = vrf->next)
        entries += vrf->lifetimes.open.count;
    return time_max(PASS_MILLISECONDS, (msdp_time)entries / ENTRIES_PER_MILLISECOND);
}

static msdp_time processor_time(const struct writer_thread *thread)
{
    clockid_t clock;
    struct timespec used = {0};
    if (pthread_getcpuclockid(thread->thread, &clock) == 0)
        clock_gettime(clock, &used);
    return SECONDS(used.tv_sec) + used.tv_nsec / 1000000;
}

/* Returns when the next is due. */
static msdp_time take_turn(struct writer_thread *thread, const struct requests *requests)
{
    struct store_writer *writer = &thread->writer;
    msdp_time began = loop_now();
    msdp_time used = processor_time(thread);
    if (strcmp(requests->settings.directory, thread->settings.directory) != 0)
        change_directory(thread, requests);
    thread->settings = requests->settings;
    take_added(thread);
    if (!thread->is_open)
        drop_removed(thread->views, &writer->vrfs,
                     *thread->settings.directory ? MOST_REMOVED_VRFS : 0);
    if (!*thread->settings.directory)
        return TIME_NEVER;
    if (requests->damage && thread->is_open) {
        database_fail_as_damaged(&writer->database, "a query has found it so");
        handle_failure(thread);
    }
    if (!thread->is_open)
        open_store(thread);
    if (!await_start(thread))
        return TIME_NEVER;
    if (thread->is_open) {
        writer_set_limits(writer, thread->settings.keep_days, thread->settings.max_bytes);
        await_end_of_burst(writer);
        run_pass(thread, requests->stopping);
    }
    if (thread->is_open)
        return began + time_between_passes(writer);
    msdp_time rest = RETRY_MILLISECONDS + RETRY_PER_ATTEMPT * (processor_time(thread) - used);
    return loop_now() + time_min(rest, SECONDS(LONGEST_RETRY_SECONDS));
}

static void *run_thread(void *argument)
{
    struct writer_thread *thread = argument;
    /* A limit on the size of files is then a failed write, and does not end the process. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);

    struct requests requests = {0};
    for (msdp_time due = TIME_NEVER; !requests.stopping; due = take_turn(thread, &requests)) {
        pthread_mutex_lock(&thread->lock);
        thread->state.idle = true;
        while (thread->requests.changes == requests.changes && loop_now() < due)
            wait_until(thread, due);
        requests = thread->requests;
        thread->state.idle = false;
        thread->state.progress = loop_now();
        pthread_mutex_unlock(&thread->lock);
    }
    close_store(thread);
    pthread_mutex_lock(&thread->lock);
    thread->finished = true;
    unlock_and_signal(thread);
    return NULL;
}

struct writer_thread *writer_thread_new(msdp_time started)
{
    struct writer_thread *thread = calloc(1, sizeof *thread);
    if (!thread)
        return NULL;
    /* Counting its memory takes SQLite a global lock for each allocation. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    thread->writer.progress = (struct callback){note_progress, thread};
    thread->writer.committed = (struct callback){note_commit, thread};
    thread->state.stored_until = thread->state.status.started = started;
    thread->state.status.date_offset = date_offset_now(0);
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&thread->changed, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&thread->lock, NULL);
    errno = pthread_create(&thread->thread, NULL, run_thread, thread);
    if (errno == 0)
        return thread;
    free(thread);
    return NULL;
}

void writer_thread_add(struct writer_thread *thread, struct vrf_writer *vrfs,
                       const struct vrf_views *views)
{
    pthread_mutex_lock(&thread->lock);
    thread->views = views;
    vrf_writers_append(&thread->added, vrfs);
    drop_removed(views, &thread->added, MOST_REMOVED_VRFS);
    thread->requests.changes += thread->requests.started;
    unlock_and_signal(thread);
}

void writer_thread_configure(struct writer_thread *thread, const struct store_settings *settings)
{
    pthread_mutex_lock(&thread->lock);
    thread->requests.settings = *settings;
    thread->requests.changes++;
    thread->state.status.keep_days = settings->keep_days;
    thread->state.status.max_bytes = settings->max_bytes;
    unlock_and_signal(thread);
}

/* With the lock held. A thread that computes is making progress too, as on a busy host. */
static bool await(struct writer_thread *thread, const bool *condition, struct patience patience)
{
    msdp_time active = loop_now();
    msdp_time latest = active + patience.in_all;
    msdp_time used = processor_time(thread);
    while (!*condition) {
        msdp_time now = loop_now();
        if (processor_time(thread) - used >= WORKING_MILLISECONDS) {
            used = processor_time(thread);
            active = now;
        }
        active = time_max(active, thread->state.progress);
        if (now >= time_min(latest, active + patience.stalled))
            return false;
        wait_until(thread, now + AWAIT_MILLISECONDS);
    }
    return true;
}

bool writer_thread_recollect(struct writer_thread *thread, struct patience patience,
                             uint32_t *last_alarm)
{
    pthread_mutex_lock(&thread->lock);
    bool recollected = await(thread, &thread->attempted, patience) && thread->recollected;
    pthread_mutex_unlock(&thread->lock);
    if (recollected)
        *last_alarm = thread->writer.last_alarm;
    return recollected;
}

void writer_thread_start(struct writer_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    thread->requests.started = true;
    thread->state.progress = loop_now(); /* A long restore is not the disk's fault. */
    unlock_and_signal(thread);
}

void writer_thread_state(struct writer_thread *thread, struct writer_state *state)
{
    pthread_mutex_lock(&thread->lock);
    *state = thread->state;
    pthread_mutex_unlock(&thread->lock);
}

void writer_thread_note_damage(struct writer_thread *thread, uint64_t generation)
{
    pthread_mutex_lock(&thread->lock);
    if (generation == thread->state.status.generation)
        thread->requests.damage = true;
    pthread_mutex_unlock(&thread->lock);
}

bool writer_thread_stop(struct writer_thread *thread, struct patience patience)
{
    pthread_mutex_lock(&thread->lock);
    thread->requests.stopping = true;
    thread->requests.changes++;
    pthread_cond_broadcast(&thread->changed);
    bool finished = await(thread, &thread->finished, patience);
    pthread_mutex_unlock(&thread->lock);
    if (finished)
        pthread_join(thread->thread, NULL);
    return finished;
}

void writer_thread_free(struct writer_thread *thread)
{
    vrf_writers_append(&thread->added, thread->writer.vrfs);
    while (thread->added)
        drop(NULL, &thread->added);
    pthread_cond_destroy(&thread->changed);
    pthread_mutex_destroy(&thread->lock);
    free(thread);
}
