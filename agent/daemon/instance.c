#include "agent/daemon/instance.h"

#include "agent/daemon/context.h"
#include "agent/daemon/peers/addresses.h"
#include "agent/daemon/peers/connections.h"
#include "agent/daemon/peers/key_clock.h"
#include "agent/daemon/peers/listeners.h"
#include "agent/daemon/peers/resolver.h"
#include "agent/daemon/pim/pim_socket.h"
#include "agent/daemon/routes/bmp_listener.h"
#include "agent/daemon/routes/kernel.h"

struct instance {
    struct context context; /* first, so that the view's host is also the instance */
    struct view view;
    const struct instance_host *host;
    atomic_uint holds;

    struct timer tick;
    msdp_time tick_due;
    struct timer sample;

    struct connections *connections;
    struct listeners *listeners;
    struct addresses *addresses;
    struct key_clock *key_clock;
    struct resolver *resolver;
    struct kernel_watch *kernel_watch;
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

/* Each is given those that it uses, which therefore come before it. */
static bool make_modules(struct instance *instance)
{
    struct context *context = &instance->context;
    instance->connections = connections_new(context);
    instance->listeners = listeners_new(context, instance->connections);
    instance->key_clock = key_clock_new(context, instance->listeners);
    instance->addresses = addresses_new(context, instance->listeners);
    instance->resolver = resolver_new(context, instance->addresses);
    instance->kernel_watch = kernel_watch_new(context, instance->addresses);
    instance->bmp_listener = bmp_listener_new(context);
    instance->pim_socket = pim_socket_new(context);
    return instance->connections && instance->listeners && instance->key_clock &&
           instance->addresses && instance->resolver && instance->kernel_watch &&
           instance->bmp_listener && instance->pim_socket;
}

struct instance *instance_new(const struct instance_host *host, const char *vrf,
                              uint32_t *last_alarm_id)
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
                    .flush = {flush, instance}},
        .view = {speaker, &instance->context, .lock = lock_for_view, .unlock = unlock_for_view},
        .host = host,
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
    kernel_watch_free(instance->kernel_watch);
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
    if (!instance->view.removed)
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
        if (!addresses_plan_local(instance->addresses, i, &peer, messages) ||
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

bool instance_start(struct instance *instance)
{
    timer_start(&instance->sample, SECONDS(1));
    bool started = kernel_watch_start(instance->kernel_watch);
    context_flush(&instance->context);
    return started;
}

void instance_restore(struct instance *instance, struct store *store)
{
    if (store_start(store))
        addresses_refresh(instance->addresses);
    context_flush(&instance->context);
}

void instance_stop(struct instance *instance)
{
    speaker_stop(instance->context.speaker, context_lock(&instance->context));
    context_unlock(&instance->context);
    context_flush(&instance->context);
}

void instance_remove(struct instance *instance)
{
    instance_stop(instance);
    free_modules(instance);
    instance->view.removed = true;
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
