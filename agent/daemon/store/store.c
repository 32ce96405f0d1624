#include "agent/daemon/store/store.h"

#include "agent/daemon/store/writer_thread.h"
#include "core/speaker/restore.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    REVIEW_MILLISECONDS = 500,
    /* The disk is slow if one step takes this long, or if the writer falls this far behind. */
    SLOW_STEP_SECONDS = 5,
    SLOW_LAG_SECONDS = 30,
    CAUGHT_UP_SECONDS = 3,
    ENTRIES_PER_HOLD = 4096,
};

static const struct patience patience = {SECONDS(STORE_WAIT_SECONDS), SECONDS(STORE_STALL_SECONDS)};

struct store {
    struct context *context;
    const struct view *view;
    struct run_identity identity;
    struct writer_thread *thread;
    struct timer review;

    struct store_settings settings;
    msdp_time directory_since;
    bool configured;
    bool started;
    bool warm_restart;
    struct recollection *recollection; /* until the start */
    bool slow;
    bool failing;
    uint64_t lost_before; /* the failure */
};

static uint64_t events_waiting(const struct store *store, const struct store_status *status)
{
    struct event_log_report log;
    report_event_log(store->view, &log);
    return log.end.sa_events + log.end.other_events - status->stored.sa_events -
           status->stored.other_events;
}

/* What a writer that reports no problem is still failing at, or NULL. */
static const char *find_delay(struct store *store, const struct writer_state *state, msdp_time now)
{
    msdp_time lag = now - time_max(state->stored_until, store->directory_since);
    bool stuck = !state->idle && now - state->progress >= SECONDS(SLOW_STEP_SECONDS);
    bool keeps_up = state->idle || lag < SECONDS(CAUGHT_UP_SECONDS);
    store->slow = stuck || (!keeps_up && (store->failing || lag >= SECONDS(SLOW_LAG_SECONDS)));
    return store->slow ? "the disk is too slow" : NULL;
}

static void review(void *argument)
{
    struct store *store = argument;
    struct writer_state state;
    writer_thread_state(store->thread, &state);
    bool was_slow = store->slow;
    const char *delay = find_delay(store, &state, loop_now());
    const char *problem = *state.status.problem ? state.status.problem : delay;
    if (!*store->settings.directory)
        problem = NULL;
    if (problem && problem == delay && !was_slow)
        log_line(LEVEL_ERROR, "history: cannot write to %s: %s", store->settings.directory, delay);
    if (!problem && store->failing && *store->settings.directory)
        log_line(LEVEL_INFO, "history: writing again; %" PRIu64 " records were lost",
                 state.status.lost - store->lost_before);
    if (!store->failing)
        store->lost_before = state.status.lost;
    store->failing = problem != NULL;

    char summary[2 * ALARM_TEXT_SIZE];
    msdp_time unstored = loop_now() - time_max(state.stored_until, store->directory_since);
    snprintf(summary, sizeof summary,
             "History cannot be written: %s. The last %" PRId64 " s, with %" PRIu64
             " events, are not stored in %.160s.",
             problem ? problem : "", unstored / SECONDS(1), events_waiting(store, &state.status),
             store->settings.directory);
    speaker_note_storage(store->context->speaker, problem ? summary : NULL,
                         context_lock(store->context));
    context_unlock(store->context);
    if (*store->settings.directory)
        timer_start(&store->review, REVIEW_MILLISECONDS);
}

struct store *store_new(struct context *context, const struct view *view)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store)
        return NULL;
    store->context = context;
    store->view = view;
    run_identify(&store->identity, loop_now());
    context_lock(context);
    speaker_set_token(context->speaker, store->identity.token);
    context_unlock(context);
    context_timer_init(context, &store->review, review, store);
    store->thread = writer_thread_new(view, &store->identity);
    if (store->thread)
        return store;
    free(store);
    return NULL;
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
    struct recollection *recollection = writer_thread_recollect(store->thread, patience);
    store->recollection = recollection;
    if (!recollection) {
        log_line(LEVEL_WARNING,
                 "history: starting without the store in %s, which could not be read",
                 store->settings.directory);
        return;
    }
    if (!store->warm_restart)
        recollection->alarms.count = 0;
    context_lock(store->context);
    speaker_restore_events(store->context->speaker, &recollection->events);
    speaker_restore_alarms(store->context->speaker, recollection->alarms.items,
                           recollection->alarms.count, recollection->last_alarm);
    context_unlock(store->context);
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
    writer_thread_configure(store->thread, &settings);
    if (!store->configured && *settings.directory)
        restore_alarms(store);
    store->configured = true;
    timer_start(&store->review, store->started ? REVIEW_MILLISECONDS : 0);
}

/* Their entries are known by address, and the resolver will correct one that has changed. */
static bool restore_names(const struct store *store)
{
    bool any = false;
    VEC_EACH (saved, &store->recollection->names) {
        any |= speaker_lookup_succeeded(store->context->speaker, saved->name, saved->address,
                                        context_lock(store->context));
        context_unlock(store->context);
    }
    return any;
}

static void restore_entries(const struct store *store, size_t results[RESTORE_RESULTS])
{
    const loaded_lifetimes *lifetimes = &store->recollection->lifetimes;
    for (size_t i = 0; i < lifetimes->count;) {
        msdp_time now = context_lock(store->context);
        do {
            struct loaded_lifetime *row = &lifetimes->items[i];
            struct sa_key keys[SA_TREE_MAX_HINTS];
            if (i % SA_TREE_MAX_HINTS == 0)
                speaker_prefetch_entries(store->context->speaker, keys,
                                         loaded_keys(lifetimes, i, keys));
            if (!row->entry.peer)
                continue;
            enum restoring result = speaker_restore_entry(store->context->speaker, &row->entry,
                                                          store->recollection->hold_seconds, now);
            row->continued = result != RESTORE_REPLACED;
            results[result]++;
        } while (++i < lifetimes->count && i % ENTRIES_PER_HOLD != 0);
        context_unlock(store->context);
    }
}

static bool has_fresh_entries(const struct store *store)
{
    msdp_time oldest = loop_now() - SECONDS(store->context->config->sa_hold_seconds.value);
    VEC_EACH (row, &store->recollection->lifetimes)
        if (row->entry.peer && row->entry.refreshed > time_max(oldest, TIME_UNSET))
            return true;
    return false;
}

static bool restore(const struct store *store)
{
    const struct recollection *recollection = store->recollection;
    bool resolved = has_fresh_entries(store) && restore_names(store);
    size_t results[RESTORE_RESULTS] = {0};
    restore_entries(store, results);
    speaker_finish_restoring(store->context->speaker, recollection->alarms.items,
                             recollection->alarms.count, context_lock(store->context));
    context_unlock(store->context);
    if (recollection->lifetimes.count > 0 || recollection->alarms.count > 0)
        log_line(LEVEL_INFO,
                 "history: restored %zu SA entries and %zu alarms in %" PRId64
                 " ms; %zu entries %s,"
                 " and the configuration refuses %zu",
                 results[RESTORED], recollection->alarms.count, loop_now() - store->directory_since,
                 results[RESTORE_EXPIRED],
                 recollection->of_this_boot ? "have expired" : "are from before the host's start",
                 results[RESTORE_REFUSED]);
    return resolved;
}

bool store_start(struct store *store)
{
    return store_restore(store, store->context);
}

bool store_restore(struct store *store, struct context *context)
{
    if (context != store->context)
        return false;
    bool resolved = store->recollection && store->warm_restart && restore(store);
    store->recollection = NULL;
    store->started = true;
    writer_thread_start(store->thread);
    return resolved;
}

void store_status(struct store *store, struct store_status *status)
{
    struct writer_state state;
    writer_thread_state(store->thread, &state);
    *status = state.status;
    if (!*status->path)
        return;
    status->waiting = events_waiting(store, status);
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
    writer_thread_free(store->thread);
    free(store);
}
