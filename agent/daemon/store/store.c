#include "agent/daemon/store/store.h"

#include "agent/daemon/store/warm_restart.h"
#include "agent/daemon/store/writer_thread.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    REVIEW_MILLISECONDS = 500,
    /* The disk is slow if one step takes this long, or if the writer falls this far behind. */
    SLOW_STEP_SECONDS = 5,
    SLOW_LAG_SECONDS = 30,
    CAUGHT_UP_SECONDS = 3,
};

static const struct patience patience = {SECONDS(STORE_WAIT_SECONDS), SECONDS(STORE_STALL_SECONDS)};

struct running_vrf {
    struct context *context;
    struct vrf_writer *writer;
};

struct store {
    struct context *context; /* of the default VRF */
    struct vrf_views default_only;
    const struct vrf_views *views;
    struct run_identity identity; /* of the last VRF that was added */
    VEC(struct running_vrf) vrfs;
    size_t given; /* so many of them belong to the thread, and the rest are only prepared */
    size_t restored;
    struct writer_thread *thread;
    struct timer review;

    struct store_settings settings;
    msdp_time directory_since;
    bool configured;
    bool started;
    bool warm_restart;
    bool recollected;
    bool slow;
    bool failing;
    uint64_t lost_before; /* the failure */
};

static uint64_t events_waiting(const struct store *store)
{
    uint64_t events = 0;
    for (const struct view *view = NULL; (view = vrf_hold_next(store->views, view));) {
        view->lock(view->host);
        events += speaker_unreleased_events(view->speaker);
        view->unlock(view->host);
    }
    return events;
}

/* What a writer that reports no problem is still failing at, or NULL. */
static const char *find_delay(const struct store *store, const struct writer_state *state,
                              msdp_time now)
{
    msdp_time lag = now - time_max(state->stored_until, store->directory_since);
    bool stuck = !state->idle && now - state->progress >= SECONDS(SLOW_STEP_SECONDS);
    bool keeps_up = state->idle || lag < SECONDS(CAUGHT_UP_SECONDS);
    bool slow = stuck || (!keeps_up && (store->failing || lag >= SECONDS(SLOW_LAG_SECONDS)));
    return slow ? "the disk is too slow" : NULL;
}

static void review(void *argument)
{
    struct store *store = argument;
    struct writer_state state;
    writer_thread_state(store->thread, &state);
    const char *delay = find_delay(store, &state, loop_now());
    const char *problem = *state.status.problem ? state.status.problem : delay;
    if (!*store->settings.directory)
        problem = NULL;
    bool was_slow = store->slow;
    store->slow = problem && problem == delay;
    if (store->slow && !was_slow)
        log_line(LEVEL_ERROR, "history: cannot write to %s: %s", store->settings.directory, delay);
    if (!problem && store->failing && *store->settings.directory)
        log_line(LEVEL_INFO, "history: writing again; %" PRIu64 " records were lost",
                 state.status.lost - store->lost_before);
    if (!store->failing)
        store->lost_before = state.status.lost;
    store->failing = problem != NULL;

    char summary[2 * ALARM_TEXT_SIZE];
    uint64_t waiting = problem ? events_waiting(store) : 0;
    msdp_time unstored = loop_now() - time_max(state.stored_until, store->directory_since);
    snprintf(summary, sizeof summary,
             "History cannot be written: %s. The last %" PRId64 " s, with %" PRIu64
             " events, are not stored in %.160s.",
             problem ? problem : "", unstored / SECONDS(1), waiting, store->settings.directory);
    speaker_note_storage(store->context->speaker, problem ? summary : NULL,
                         context_lock(store->context));
    context_unlock(store->context);
    if (*store->settings.directory)
        timer_start(&store->review, REVIEW_MILLISECONDS);
}

/* Each run of each VRF gets a token of its own. */
static bool add_vrf(struct store *store, struct context *context, const struct view *view)
{
    store->identity.token++;
    store->identity.started = loop_now();
    struct vrf_writer *writer = vrf_writer_new(view->vrf, view, &store->identity);
    if (!writer || !VEC_ADD(&store->vrfs, (struct running_vrf){context, writer})) {
        vrf_writer_free(writer);
        return false;
    }
    context_lock(context);
    speaker_set_token(context->speaker, store->identity.token);
    context_unlock(context);
    return true;
}

static void forget_vrfs(struct store *store, size_t kept)
{
    while (store->vrfs.count > kept)
        vrf_writer_free(store->vrfs.items[--store->vrfs.count].writer);
}

struct store *store_new(struct context *context, const struct view *view)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store)
        return NULL;
    store->context = context;
    store->default_only = vrf_views_of_one(view);
    store->views = &store->default_only;
    run_identify(&store->identity, loop_now());
    context_timer_init(context, &store->review, review, store);
    if (add_vrf(store, context, view))
        store->thread = writer_thread_new(store->identity.started);
    if (store->thread)
        return store;
    store_free(store);
    return NULL;
}

bool store_prepare(struct store *store, struct context *context, const struct view *view,
                   FILE *messages)
{
    if (context == store->context || context->config || add_vrf(store, context, view))
        return true;
    fputs("out of memory\n", messages);
    return false;
}

void store_abort(struct store *store)
{
    forget_vrfs(store, store->given ? store->given : 1);
}

static void give_new_vrfs(struct store *store)
{
    struct vrf_writer *list = NULL;
    while (store->given < store->vrfs.count)
        vrf_writers_append(&list, store->vrfs.items[store->given++].writer);
    writer_thread_add(store->thread, list, store->views);
}

/* systemd joins several directories with colons. */
static void choose_directory(struct store_settings *settings, const struct process_config *config)
{
    const char *given = getenv("STATE_DIRECTORY");
    if (config->state_directory.line || !given) {
        TEXT_COPY(settings->directory, config->state_directory.value);
    } else if (*given == '/') {
        TEXT_COPY(settings->directory, given);
        settings->directory[strcspn(settings->directory, ":")] = '\0';
    }
}

static void restore_alarms(struct store *store)
{
    uint32_t last_alarm = 0;
    store->recollected = writer_thread_recollect(store->thread, patience, &last_alarm);
    if (!store->recollected) {
        log_line(LEVEL_WARNING,
                 "history: starting without the store in %s, which could not be read",
                 store->settings.directory);
        return;
    }
    VEC_EACH (vrf, &store->vrfs) {
        if (!store->warm_restart)
            vrf->writer->recollection.alarms.count = 0;
        warm_restart_alarms(vrf->context, &vrf->writer->recollection, last_alarm);
    }
}

void store_configure(struct store *store, const struct process_config *config)
{
    struct store_settings settings = {
        .keep_days = config->history_keep_days.value,
        .max_bytes = (uint64_t)config->history_max_mib.value << 20,
    };
    choose_directory(&settings, config);
    if (strcmp(settings.directory, store->settings.directory) != 0)
        store->directory_since = loop_now();
    store->settings = settings;
    store->warm_restart = config->warm_restart.value;
    if (!store->configured)
        give_new_vrfs(store);
    writer_thread_configure(store->thread, &settings);
    if (!store->configured && *settings.directory)
        restore_alarms(store);
    store->configured = true;
    timer_start(&store->review, store->started ? REVIEW_MILLISECONDS : 0);
}

/* From then on the thread may free their writers, and release their views. */
static void mark_removed_vrfs(struct store *store)
{
    size_t kept = 0;
    VEC_EACH (vrf, &store->vrfs)
        if (vrf->writer->view->removed)
            vrf->writer->removed = loop_now();
        else
            store->vrfs.items[kept++] = *vrf;
    store->given -= store->vrfs.count - kept;
    store->vrfs.count = kept;
}

void store_commit(struct store *store, const struct vrf_views *views)
{
    if (!store->started)
        store->views = views;
    for (size_t i = store->started ? store->given : 0; i < store->vrfs.count; i++) {
        const struct vrf_writer *writer = store->vrfs.items[i].writer;
        vrf_hold(views, writer->name);
        if (*store->settings.directory)
            vrf_writer_keep_events(writer, &(struct event_log_position){0});
    }
    mark_removed_vrfs(store);
    give_new_vrfs(store);
}

bool store_restore(struct store *store, struct context *context)
{
    bool resolved = false;
    VEC_EACH (vrf, &store->vrfs)
        if (vrf->context == context) {
            resolved =
                store->recollected && store->warm_restart &&
                warm_restart_cache(context, &vrf->writer->recollection, store->directory_since);
            store->restored++;
        }
    if (store->restored == store->vrfs.count) {
        store->started = true;
        writer_thread_start(store->thread);
    }
    return resolved;
}

void store_status(struct store *store, struct store_status *status)
{
    struct writer_state state;
    writer_thread_state(store->thread, &state);
    *status = state.status;
    if (!*status->path)
        return;
    status->waiting = events_waiting(store);
    if (!*status->problem && !state.idle &&
        loop_now() - state.progress >= SECONDS(SLOW_STEP_SECONDS))
        TEXT_COPY(status->problem, "the disk is too slow");
}

void store_note_damage(struct store *store, uint64_t generation)
{
    writer_thread_note_damage(store->thread, generation);
}

bool store_stop(struct store *store)
{
    if (!store || writer_thread_stop(store->thread, patience))
        return true;
    log_line(LEVEL_WARNING, "history: stopping without waiting any longer for the disk");
    return false;
}

void store_free(struct store *store)
{
    if (!store)
        return;
    timer_stop(&store->review);
    forget_vrfs(store, store->given);
    VEC_FREE(&store->vrfs);
    if (store->thread)
        writer_thread_free(store->thread);
    free(store);
}
