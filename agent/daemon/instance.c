#include "agent/daemon/instance.h"

#include "agent/daemon/context.h"
#include "agent/daemon/peers/addresses.h"
#include "agent/daemon/peers/connections.h"
#include "agent/daemon/peers/key_clock.h"
#include "agent/daemon/peers/listeners.h"
#include "agent/daemon/peers/resolver.h"
#include "agent/daemon/pim/pim_socket.h"
#include "agent/daemon/routes/bmp_listener.h"
#include "agent/daemon/shared.h"

struct instance {
    struct context context; /* first, so that the view's host is also the instance */
    struct view view;
    const struct instance_host *host;
    struct shared *shared;
    atomic_uint holds;
    bool is_closed;

    struct timer tick;
    msdp_time tick_due;
    struct timer sample;
    struct kernel_follower follower;

    struct connections *connections;
    struct listeners *listeners;
    struct addresses *addresses;
    struct key_clock *key_clock;
    struct resolver *resolver;
    struct bmp_listener *bmp_listener;
    struct pim_socket *pim_socket;

    /* From instance_prepare() to the commit or the abort. */
    struct speaker_plan *plan;
    const struct speaker_config *planned_config;
};

static void log_event(const char *vrf, const struct speaker_event *event)
{
    char line[sizeof event->text + 128];
    size_t at = *vrf ? (size_t)snprintf(line, sizeof line, "vrf %s: ", vrf) : 0;
    const char *type = alarm_type_info[event->alarm_type].name;
    if (event->kind == SPEAKER_ALARM_RAISED && !event->left_out)
        snprintf(line + at, sizeof line - at, "alarm %u raised (%s, %s): %s", event->alarm_id, type,
                 severity_name(event->severity), event->text);
    else if (event->kind == SPEAKER_ALARM_CLEARED && !event->left_out)
        snprintf(line + at, sizeof line - at, "alarm %u cleared (%s): %s", event->alarm_id, type,
                 event->text);
    else
        text_copy(line + at, sizeof line - at, event->text);
    log_text(event->level, line);
}

static void handle_event(struct instance *instance, const struct speaker_event *event)
{
    /* What a removed VRF lacks with its empty configuration would read like a fault. */
    if (event->kind != SPEAKER_MESSAGE || !instance->view.removed)
        log_event(instance->view.vrf, event);
    if (event->kind != SPEAKER_MESSAGE)
        instance->host->on_transition(instance->view.vrf, event, instance->host->argument);
    /* A session holds on to its local address; without one the kernel may now choose another. */
    if (event->kind == SPEAKER_PEER_DOWN)
        addresses_refresh_soon(instance->addresses);
}

/* No reader looks at the speaker's actions and events, so taking them needs no lock. */
static void flush(void *argument)
{
    struct instance *instance = argument;
    struct speaker *speaker = instance->context.speaker;
    struct action action;
    struct speaker_event event;
    while (speaker_next_action(speaker, &action))
        connections_act(instance->connections, &action);
    while (speaker_next_event(speaker, &event))
        handle_event(instance, &event);
    pim_socket_send(instance->pim_socket);

    msdp_time due = speaker_deadline(speaker);
    if (due < instance->tick_due) {
        instance->tick_due = due;
        timer_start(&instance->tick, due - loop_now());
    }
}

static void tick(void *argument)
{
    struct instance *instance = argument;
    instance->tick_due = TIME_NEVER;
    speaker_tick(instance->context.speaker, context_lock(&instance->context));
    context_unlock(&instance->context);
}

static void take_sample(void *argument)
{
    struct instance *instance = argument;
    speaker_take_sample(instance->context.speaker, context_lock(&instance->context));
    context_unlock(&instance->context);
    timer_start(&instance->sample, SECONDS(SAMPLE_SECONDS));
}

static msdp_time lock_for_view(void *context)
{
    return context_lock(context);
}

static void unlock_for_view(void *context)
{
    context_unlock(context);
}

/* A socket stays bound to the device that it was opened on, so all of them must go with it. */
static void leave_device(struct instance *instance, const char *problem)
{
    struct context *context = &instance->context;
    const char *reason = *problem ? problem : "the VRF device has been replaced";
    speaker_set_vrf_problem(context->speaker, reason, context_lock(context));
    context_unlock(context);
    context_flush(context);
    listeners_update(instance->listeners);
    bmp_listener_close(instance->bmp_listener, reason);
}

/* The peers get their new addresses only at the next refresh or commit. */
static void follow_device(void *argument)
{
    struct instance *instance = argument;
    struct context *context = &instance->context;
    struct vrf_device before = context->device;
    struct vrf_device now = interfaces_vrf_device(context->interfaces, context->vrf);
    if (now.index != before.index || now.table != before.table) {
        if (*context->vrf && before.table && context->config)
            leave_device(instance, now.problem);
        kernel_watch_set_table(instance->shared->kernel_watch, &instance->follower, now.table);
        connections_hold_input(instance->connections, now.table != 0);
    }
    context->device = now;
}

static void on_interfaces_changed(void *argument)
{
    struct instance *instance = argument;
    addresses_refresh(instance->addresses);
    bmp_listener_update(instance->bmp_listener);
    context_flush(&instance->context);
}

static void on_routes_changed(void *instance)
{
    addresses_refresh_soon(((struct instance *)instance)->addresses);
}

static void on_routes_read(void *argument)
{
    struct instance *instance = argument;
    connections_hold_input(instance->connections, false);
    context_flush(&instance->context);
}

/* Each is given those that it uses, which therefore come before it. */
static bool make_modules(struct instance *instance)
{
    struct context *context = &instance->context;
    struct shared *shared = instance->shared;
    instance->connections = connections_new(context);
    instance->listeners = listeners_new(context, instance->connections);
    instance->key_clock = key_clock_new(context, instance->listeners, &shared->clock_reading);
    instance->addresses = addresses_new(context, instance->listeners);
    instance->resolver = resolver_new(context, instance->addresses, shared->resolver_queue);
    instance->bmp_listener = bmp_listener_new(context);
    instance->pim_socket = pim_socket_new(context, shared->kernel_watch);
    return instance->connections && instance->listeners && instance->key_clock &&
           instance->addresses && instance->resolver && instance->bmp_listener &&
           instance->pim_socket && kernel_watch_add(shared->kernel_watch, &instance->follower);
}

struct instance *instance_new(const struct instance_host *host, struct shared *shared,
                              const char *vrf, uint32_t *last_alarm_id)
{
    struct instance *instance = malloc(sizeof *instance);
    if (!instance)
        return NULL;
    struct speaker *speaker = speaker_new(loop_now());
    *instance = (struct instance){
        .context = {.base = host->base,
                    .config_path = host->config_path,
                    .vrf = instance->view.vrf,
                    .speaker = speaker,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .next_in_line = PTHREAD_MUTEX_INITIALIZER,
                    .flush = {flush, instance},
                    .device.index = NO_DEVICE,
                    .interfaces = kernel_watch_interfaces(shared->kernel_watch),
                    .listeners = &shared->listeners,
                    .buffer = shared->buffer},
        .follower = {&instance->context, .follow_device = {follow_device, instance},
                     .interfaces_changed = {on_interfaces_changed, instance},
                     .routes_changed = {on_routes_changed, instance},
                     .routes_read = {on_routes_read, instance}},
        .view = {speaker, &instance->context, .lock = lock_for_view, .unlock = unlock_for_view},
        .host = host,
        .shared = shared,
        .tick_due = TIME_NEVER,
    };
    TEXT_COPY(instance->view.vrf, vrf);
    context_timer_init(&instance->context, &instance->tick, tick, instance);
    context_timer_init(&instance->context, &instance->sample, take_sample, instance);
    if (!speaker || !make_modules(instance)) {
        instance_free(instance);
        return NULL;
    }
    speaker_set_debug(speaker, host->debug);
    speaker_share_alarm_ids(speaker, last_alarm_id);
    return instance;
}

static void free_modules(struct instance *instance)
{
    pim_socket_free(instance->pim_socket);
    bmp_listener_free(instance->bmp_listener);
    kernel_watch_remove(instance->shared->kernel_watch, &instance->follower);
    resolver_free(instance->resolver);
    addresses_free(instance->addresses);
    key_clock_free(instance->key_clock);
    listeners_free(instance->listeners);
    connections_free(instance->connections);
    timer_stop(&instance->sample);
    timer_stop(&instance->tick);
}

void instance_free(struct instance *instance)
{
    if (!instance)
        return;
    if (!instance->is_closed)
        free_modules(instance);
    speaker_free(instance->context.speaker);
    pthread_mutex_destroy(&instance->context.lock);
    free(instance);
}

const struct view *instance_view(const struct instance *instance)
{
    return &instance->view;
}

struct context *instance_context(struct instance *instance)
{
    return &instance->context;
}

const struct view *instance_hold(struct instance *instance)
{
    instance->holds++;
    return &instance->view;
}

void instance_release(const struct view *view)
{
    ((struct instance *)view->host)->holds--;
}

bool instance_is_held(const struct instance *instance)
{
    return instance->holds > 0;
}

bool instance_prepare(struct instance *instance, const struct speaker_config *config,
                      FILE *messages)
{
    struct context *context = &instance->context;
    size_t interfaces;
    if (!context->config)
        follow_device(instance);
    if (!addresses_prepare(instance->addresses, &interfaces, messages))
        return false;
    key_clock_tick(instance->key_clock);
    instance->planned_config = config;
    instance->plan = speaker_prepare(context->speaker, config, interfaces, context_lock(context));
    context_unlock(context);
    if (!instance->plan) {
        fputs("out of memory\n", messages);
        return false;
    }
    struct transport peer;
    for (size_t i = 0; speaker_plan_transport(instance->plan, i, &peer); i++)
        if (!addresses_plan_local(instance->addresses, &peer, messages) ||
            !listeners_prepare(instance->listeners, config, &peer, messages))
            return false;
    return bmp_listener_prepare(instance->bmp_listener, config, messages);
}

void instance_commit(struct instance *instance)
{
    struct context *context = &instance->context;
    msdp_time now = context_lock(context);
    speaker_commit(instance->plan, now);
    addresses_commit(instance->addresses, now);
    context_unlock(context);
    instance->plan = NULL;
    context->config = instance->planned_config;
    listeners_update(instance->listeners);
    bmp_listener_commit(instance->bmp_listener);
    resolver_restart(instance->resolver);
    pim_socket_update(instance->pim_socket);
    if (!timer_is_running(&instance->sample))
        timer_start(&instance->sample, SECONDS(1));
    context_flush(context);
}

void instance_abort(struct instance *instance)
{
    if (!instance->plan)
        return;
    speaker_abort(instance->plan);
    instance->plan = NULL;
    bmp_listener_abort(instance->bmp_listener);
    listeners_update(instance->listeners);
    context_flush(&instance->context);
}

void instance_note_reload(struct instance *instance, bool applied)
{
    struct context *context = &instance->context;
    speaker_note_reload(context->speaker, context->config_path, applied, context_lock(context));
    context_unlock(context);
    context_flush(context);
}

void instance_expect_snmpd(struct instance *instance, bool expected)
{
    context_lock(&instance->context);
    speaker_expect_snmpd(instance->context.speaker, expected);
    context_unlock(&instance->context);
}

void instance_restore(struct instance *instance, struct store *store)
{
    if (store_restore(store, &instance->context))
        addresses_refresh(instance->addresses);
    context_flush(&instance->context);
}

void instance_stop(struct instance *instance)
{
    speaker_stop(instance->context.speaker, context_lock(&instance->context));
    context_unlock(&instance->context);
    context_flush(&instance->context);
}

void instance_mark_removed(struct instance *instance)
{
    instance->view.removed = true;
}

void instance_remove(struct instance *instance)
{
    instance_stop(instance);
    free_modules(instance);
    instance->is_closed = true;
}

void instance_execute(struct instance *instance, const struct command *command,
                      struct command_result *result)
{
    struct context *context = &instance->context;
    speaker_execute(context->speaker, command, result, context_lock(context));
    context_unlock(context);
    if (command->kind == COMMAND_SHUTDOWN)
        listeners_update(instance->listeners);
    context_flush(context);
}
