#include "mib/standalone.h"

#include "core/report/summary.h"
#include "mib/alarm_traps.h"
#include "mib/receiver.h"
#include "mib/responder.h"

#include <pthread.h>

_Static_assert((int)SNMP_STATUS_HOSTS >= (int)CONFIG_MAX_SNMP_HOSTS, "each host has a status");

/* What the loop has left for the SNMP thread. */
struct inbox {
    pthread_mutex_t lock;
    struct snmp_plan *plan; /* or NULL */
    struct trap_queue traps;
    struct alarm_queue alarms;
    uint64_t lost_traps;
    uint64_t lost_alarms;
};

struct standalone {
    /* These two are the loop's. The thread frees a plan only when it is given the next. */
    struct snmp_plan *prepared;
    const struct snmp_plan *committed;

    struct inbox inbox;

    /* The rest are the thread's. */
    struct mib_context *context;
    struct snmp_plan *plan;
    struct engine engine;
    struct responder responder;
    struct receiver *receivers[CONFIG_MAX_SNMP_HOSTS];
    size_t receiver_count;
    struct snmp_status status;
};

struct standalone *standalone_new(struct mib_context *context, log_function *log)
{
    struct standalone *standalone = calloc(1, sizeof *standalone);
    if (!standalone)
        return NULL;
    pthread_mutex_init(&standalone->inbox.lock, NULL);
    standalone->context = context;
    standalone->engine.log = log;
    standalone->responder.engine = &standalone->engine;
    standalone->responder.context = context;
    return standalone;
}

void standalone_free(struct standalone *standalone)
{
    if (!standalone)
        return;
    snmp_plan_free(standalone->prepared);
    snmp_plan_free(standalone->inbox.plan);
    snmp_plan_free(standalone->plan);
    pthread_mutex_destroy(&standalone->inbox.lock);
    free(standalone);
}

bool standalone_prepare(struct standalone *standalone, const struct process_config *config,
                        const char *config_path, FILE *messages)
{
    standalone->prepared = snmp_plan_new(config, standalone->committed, config_path, messages);
    return standalone->prepared != NULL;
}

void standalone_abort(struct standalone *standalone)
{
    snmp_plan_free(standalone->prepared);
    standalone->prepared = NULL;
}

/* Returns the plan that was there. */
static struct snmp_plan *exchange_plan(struct inbox *inbox, struct snmp_plan *plan)
{
    pthread_mutex_lock(&inbox->lock);
    struct snmp_plan *waiting = inbox->plan;
    inbox->plan = plan;
    pthread_mutex_unlock(&inbox->lock);
    return waiting;
}

void standalone_commit(struct standalone *standalone)
{
    standalone->committed = standalone->prepared;
    snmp_plan_free(exchange_plan(&standalone->inbox, standalone->prepared));
    standalone->prepared = NULL;
}

void standalone_notify(struct standalone *standalone, const char *vrf,
                       const struct speaker_event *event)
{
    const struct snmp_plan *plan = standalone->committed;
    struct inbox *inbox = &standalone->inbox;
    if (!plan || plan->host_count == 0)
        return;
    pthread_mutex_lock(&inbox->lock);
    if (event_is_of_peer(event) && plan->traps.of_peers) {
        struct trap trap = trap_from_event(vrf, event, plan->traps.oids);
        inbox->lost_traps += !trap_queue_push(&inbox->traps, &trap);
    } else if (event_is_of_alarm(event) && plan->traps.of_alarms) {
        enum alarm_queued result = alarm_queue_push(&inbox->alarms, vrf, event);
        inbox->lost_alarms += result == ALARM_CHANGED_BACK ? 2 : result == ALARM_QUEUED_OVER_OLDEST;
    }
    pthread_mutex_unlock(&inbox->lock);
}

/* Takes the host's receiver out of the list, if it has one there. */
static struct receiver *take_receiver(struct standalone *standalone,
                                      const struct snmp_host_config *host)
{
    for (size_t i = 0; i < standalone->receiver_count; i++) {
        struct receiver *receiver = standalone->receivers[i];
        if (receiver && receiver_is_for(receiver, host)) {
            standalone->receivers[i] = NULL;
            return receiver;
        }
    }
    return NULL;
}

static void free_receivers(struct standalone *standalone, const char *end)
{
    for (size_t i = 0; i < standalone->receiver_count; i++)
        if (standalone->receivers[i])
            receiver_free(standalone->receivers[i], end);
    standalone->receiver_count = 0;
}

/* A host that stays keeps its queue and its counters. */
static void configure_receivers(struct standalone *standalone, const struct snmp_plan *plan)
{
    struct receiver *receivers[CONFIG_MAX_SNMP_HOSTS];
    size_t count = 0;
    for (const struct snmp_host_config *host = plan->hosts; host < plan->hosts + plan->host_count;
         host++) {
        struct receiver *receiver = take_receiver(standalone, host);
        if (!receiver)
            receiver = receiver_new(standalone->context, &standalone->engine);
        if (!receiver) {
            standalone->engine.log(LEVEL_ERROR, "snmp: out of memory, so nothing is sent to %s",
                                   host->host);
            continue;
        }
        receiver_configure(receiver, host);
        receivers[count++] = receiver;
    }
    free_receivers(standalone, "the host was removed");
    memcpy(standalone->receivers, receivers, count * sizeof *receivers);
    standalone->receiver_count = count;
}

static void configure_responder(struct standalone *standalone, const struct snmp_plan *plan)
{
    struct mib_context *context = standalone->context;
    log_function *log = standalone->engine.log;
    bool listening = plan->listener_count > 0 && responder_start(&standalone->responder);
    if (plan->listener_count > 0 && !listening)
        log(LEVEL_ERROR, "snmp: out of memory or descriptors, so no request is answered");
    if (listening && !standalone->status.listening)
        log(LEVEL_INFO, "snmp: serving MSDP-MIB without snmpd");
    if (listening)
        context->master_started = context->started;
    context->location = listening ? plan->location : NULL;
    context->contact = listening ? plan->contact : NULL;
    standalone->status.listening = listening;
}

static void adopt(struct standalone *standalone, struct snmp_plan *plan)
{
    snmp_plan_free(standalone->plan);
    standalone->plan = plan;
    engine_configure(&standalone->engine, plan);
    configure_responder(standalone, plan);
    configure_receivers(standalone, plan);

    struct snmp_status *status = &standalone->status;
    engine_id_format(&standalone->engine.identity.id, status->engine_id);
    status->engine_boots = standalone->engine.identity.boots;
    status->engine_saved = standalone->engine.saved_in != NULL;
}

/* Events that came after a commit must wait until its plan has been taken up. */
static bool take_notification(struct inbox *inbox, msdp_time now, struct notification *notification)
{
    pthread_mutex_lock(&inbox->lock);
    notification->is_alarm = inbox->traps.count == 0;
    bool taken = !inbox->plan && (trap_queue_pop(&inbox->traps, &notification->trap) ||
                                  alarm_queue_pop(&inbox->alarms, now, &notification->alarm));
    pthread_mutex_unlock(&inbox->lock);
    return taken;
}

static void distribute(struct standalone *standalone, msdp_time now)
{
    struct inbox *inbox = &standalone->inbox;
    for (struct notification notification; take_notification(inbox, now, &notification);)
        for (size_t i = 0; i < standalone->receiver_count; i++)
            receiver_add(standalone->receivers[i], &notification);
    pthread_mutex_lock(&inbox->lock);
    for (size_t i = 0; i < standalone->receiver_count; i++)
        receiver_count_lost(standalone->receivers[i], inbox->lost_traps, inbox->lost_alarms);
    inbox->lost_traps = inbox->lost_alarms = 0;
    pthread_mutex_unlock(&inbox->lock);
}

static void publish(struct standalone *standalone)
{
    struct snmp_status *status = &standalone->status;
    status->requests = standalone->responder.requests;
    status->refused = standalone->responder.refused;
    status->malformed = standalone->responder.malformed;
    status->host_count = (uint32_t)standalone->receiver_count;
    for (size_t i = 0; i < standalone->receiver_count; i++)
        status->hosts[i] = receiver_status(standalone->receivers[i]);
    report_publish_snmp(standalone->context->view, status);
}

static size_t listener_count(const struct standalone *standalone)
{
    return standalone->status.listening ? standalone->plan->listener_count : 0;
}

msdp_time standalone_work(struct standalone *standalone, msdp_time now, bool exiting)
{
    struct snmp_plan *plan = exchange_plan(&standalone->inbox, NULL);
    if (plan)
        adopt(standalone, plan);
    else if (!standalone->status.listening && standalone->receiver_count == 0)
        return TIME_NEVER;
    distribute(standalone,
               exiting ? TIME_NEVER : now); /* at the exit, no alarm waits out its gap */
    msdp_time next = TIME_NEVER;
    for (size_t i = 0; i < standalone->receiver_count; i++)
        next = time_min(next, receiver_work(standalone->receivers[i], now, exiting));
    for (size_t i = 0; i < listener_count(standalone); i++)
        responder_serve(&standalone->responder, standalone->plan->listeners[i].fd, now);
    publish(standalone);
    return next;
}

size_t standalone_fds(const struct standalone *standalone, int fds[STANDALONE_MAX_FDS])
{
    size_t count = 0;
    for (size_t i = 0; i < listener_count(standalone); i++)
        fds[count++] = standalone->plan->listeners[i].fd;
    for (size_t i = 0; i < standalone->receiver_count; i++)
        if (receiver_fd(standalone->receivers[i]) >= 0)
            fds[count++] = receiver_fd(standalone->receivers[i]);
    return count;
}

bool standalone_is_sending(const struct standalone *standalone)
{
    for (size_t i = 0; i < standalone->receiver_count; i++) {
        struct snmp_host_status status = receiver_status(standalone->receivers[i]);
        if (status.queued && !status.failing)
            return true;
    }
    return false;
}

void standalone_finish(struct standalone *standalone)
{
    free_receivers(standalone, "the exit");
    engine_finish(&standalone->engine);
}
