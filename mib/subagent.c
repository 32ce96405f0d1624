#include "mib/subagent.h"

#include "mib/alarm_traps.h"
#include "mib/master.h"
#include "mib/standalone.h"

#include <pthread.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#define TRAP_FLUSH_TIME SECONDS(1)

enum {
    JOIN_SECONDS = 2
};

struct settings {
    bool enabled;
    bool traps_enabled; /* those of the peers */
    bool alarm_traps_enabled;
    enum trap_oids trap_oids;
    char socket[DESCRIPTION_SIZE];
    bool awaits_vrfs; /* of this configuration, without which no session is opened */
    uint64_t vrf_updates;
    msdp_time stop_by; /* TIME_NEVER until it is told to stop */
};

struct subagent {
    const struct vrf_views *vrfs;
    const struct view *view; /* of the default VRF, which has the state of SNMP */
    log_function *log;
    pthread_t thread;
    int wake_fd;
    struct master master; /* the thread's own */
    uint64_t vrf_updates; /* that the thread has taken up */
    struct standalone *standalone;

    pthread_mutex_t lock; /* over what follows */
    struct settings settings;
    struct trap_queue queue;
    bool overflowing; /* the queue has dropped a trap since it was last empty */
    struct alarm_queue alarm_queue;
    bool alarms_overflowing;
    bool holds_alarm;                   /* the trap that the master holds, if any, is an alarm's */
    uint64_t traps_dropped;             /* here, and not by snmpd */
    struct agentx_report master_report; /* without the queues' share */
};

/* Called with the lock held, so that an older report cannot overtake a newer one. */
static void publish(struct subagent *subagent)
{
    struct agentx_report report = subagent->master_report;
    report.traps_queued += (uint32_t)(subagent->queue.count + subagent->alarm_queue.count);
    report.traps_dropped += subagent->traps_dropped;
    report_publish_agentx(subagent->view, &report);
}

/* Called with the lock held. A host that has never had an snmpd, and names none, misses no trap. */
static enum log_level level_of_loss(const struct subagent *subagent)
{
    bool expected = subagent->master_report.connections > 0 || *subagent->settings.socket;
    return expected ? LEVEL_WARNING : LEVEL_INFO;
}

/*
 * Called with the lock held. Counts the traps of the peers, of the alarms or of both, including
 * one that snmpd has not confirmed.
 */
static void log_waiting_traps(const struct subagent *subagent, bool peers, bool alarms,
                              const char *end)
{
    size_t count = (peers ? subagent->queue.count : 0) + (alarms ? subagent->alarm_queue.count : 0);
    if (subagent->holds_alarm ? alarms : peers)
        count += subagent->master_report.traps_queued;
    if (count > 0)
        subagent->log(level_of_loss(subagent), "snmp: %zu trap%s not delivered to snmpd before %s",
                      count, count == 1 ? " was" : "s were", end);
}

/* Called with the lock held. The peers' traps go first. At the exit, none waits out its gap. */
static void take_next_trap(struct subagent *subagent)
{
    struct master *master = &subagent->master;
    msdp_time now = subagent->settings.stop_by == TIME_NEVER ? master->now : TIME_NEVER;
    master->trap_is_alarm = !trap_queue_pop(&subagent->queue, &master->trap);
    master->has_trap =
        !master->trap_is_alarm || alarm_queue_pop(&subagent->alarm_queue, now, &master->alarm);
    subagent->holds_alarm = master->trap_is_alarm;
}

/* Fetches the settings and the next trap, and publishes the session's state. */
static struct settings synchronize(struct subagent *subagent)
{
    struct master *master = &subagent->master;
    pthread_mutex_lock(&subagent->lock);
    struct settings settings = subagent->settings;
    bool wanted = master->trap_is_alarm ? settings.alarm_traps_enabled : settings.traps_enabled;
    if (!wanted && !master->awaited && master->has_trap) {
        master->has_trap = false;
        subagent->traps_dropped++; /* subagent_configure() has logged it with the queue's */
    }
    if (!master->has_trap)
        take_next_trap(subagent);
    bool refused_in_part = master->state == AGENTX_CONNECTED && master->registrations.refused;
    subagent->master_report = (struct agentx_report){
        .state = refused_in_part ? AGENTX_REFUSED : master->state,
        .refused_in_part = refused_in_part,
        .connections = master->connections,
        .traps_sent = master->traps_sent,
        .traps_dropped = master->traps_refused,
        .traps_queued = master->has_trap,
    };
    publish(subagent);
    pthread_mutex_unlock(&subagent->lock);
    return settings;
}

static bool is_sending_to_snmpd(const struct master *master)
{
    return master->has_trap && master->session && master->state != AGENTX_STALLED;
}

static void wait_for_work(struct subagent *subagent, msdp_time timeout)
{
    int fds[1 + STANDALONE_MAX_FDS] = {subagent->wake_fd};
    size_t count = 1 + standalone_fds(subagent->standalone, fds + 1);
    if (master_wait(fds, count, timeout))
        eventfd_read(subagent->wake_fd, &(eventfd_t){0});
}

/* Returns false when it is time to stop. */
static bool take_turn(struct subagent *subagent)
{
    struct master *master = &subagent->master;
    struct settings settings = synchronize(subagent);
    if (subagent->vrf_updates != settings.vrf_updates && master_update_vrfs(master)) {
        subagent->vrf_updates = settings.vrf_updates;
        return true;
    }
    if (master_use(master, settings.enabled ? settings.socket : NULL))
        return true; /* to publish the new state before anything can block */
    bool exiting = settings.stop_by != TIME_NEVER;
    msdp_time now = view_now(subagent->view);
    dates_check_clock(&master->context.dates, now);
    msdp_time next = standalone_work(subagent->standalone, now, exiting);
    bool sending = is_sending_to_snmpd(master) || standalone_is_sending(subagent->standalone);
    if (exiting && (!sending || now >= settings.stop_by))
        return false;
    if (exiting ? is_sending_to_snmpd(master) : master->session || !settings.awaits_vrfs)
        master_work(master);
    wait_for_work(subagent, next - now);
    return true;
}

static void *run(void *argument)
{
    struct subagent *subagent = argument;
    if (!master_init(&subagent->master, subagent->vrfs, subagent->log)) {
        subagent->log(LEVEL_ERROR, "snmp: cannot set up Net-SNMP; SNMP stays off");
        return NULL;
    }
    while (take_turn(subagent))
        continue;
    standalone_finish(subagent->standalone);
    master_finish(&subagent->master);
    return NULL;
}

static void destroy(struct subagent *subagent)
{
    if (subagent->wake_fd >= 0)
        close(subagent->wake_fd);
    standalone_free(subagent->standalone);
    pthread_mutex_destroy(&subagent->lock);
    free(subagent);
}

struct subagent *subagent_start(const struct vrf_views *vrfs, log_function *log)
{
    struct subagent *subagent = calloc(1, sizeof *subagent);
    if (!subagent)
        return NULL;
    subagent->vrfs = vrfs;
    subagent->view = vrfs->default_view;
    subagent->log = log;
    subagent->settings.stop_by = TIME_NEVER;
    subagent->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    pthread_mutex_init(&subagent->lock, NULL);
    subagent->standalone = standalone_new(&subagent->master.context, log);
    if (subagent->wake_fd >= 0 && subagent->standalone &&
        pthread_create(&subagent->thread, NULL, run, subagent) == 0)
        return subagent;
    destroy(subagent);
    return NULL;
}

static void unlock_and_wake(struct subagent *subagent)
{
    publish(subagent);
    pthread_mutex_unlock(&subagent->lock);
    eventfd_write(subagent->wake_fd, 1);
}

bool subagent_prepare(struct subagent *subagent, const struct process_config *config,
                      const char *config_path, FILE *messages)
{
    return standalone_prepare(subagent->standalone, config, config_path, messages);
}

void subagent_abort(struct subagent *subagent)
{
    standalone_abort(subagent->standalone);
}

void subagent_configure(struct subagent *subagent, const struct process_config *config)
{
    struct settings *settings = &subagent->settings;
    standalone_commit(subagent->standalone);
    pthread_mutex_lock(&subagent->lock);
    bool traps_enabled = config->agentx_enabled.value && config->traps_enabled.value;
    if (settings->traps_enabled && !traps_enabled) {
        log_waiting_traps(subagent, true, false, "traps were turned off");
        subagent->traps_dropped += subagent->queue.count;
        subagent->queue.count = 0;
    }
    bool alarm_traps_enabled = config->agentx_enabled.value && config->alarm_traps_enabled.value;
    if (settings->alarm_traps_enabled && !alarm_traps_enabled) {
        log_waiting_traps(subagent, false, true, "alarm traps were turned off");
        subagent->traps_dropped += subagent->alarm_queue.count;
        alarm_queue_clear(&subagent->alarm_queue);
    }
    settings->awaits_vrfs = true;
    settings->enabled = config->agentx_enabled.value;
    settings->traps_enabled = traps_enabled;
    settings->alarm_traps_enabled = alarm_traps_enabled;
    settings->trap_oids = config->trap_oids.value;
    TEXT_COPY(settings->socket, config->agentx_socket.value);
    if (settings->enabled && subagent->master_report.state == AGENTX_DISABLED)
        subagent->master_report.state = AGENTX_CONNECTING;
    unlock_and_wake(subagent);
}

void subagent_update_vrfs(struct subagent *subagent)
{
    pthread_mutex_lock(&subagent->lock);
    subagent->settings.awaits_vrfs = false;
    subagent->settings.vrf_updates++;
    unlock_and_wake(subagent);
}

/* Called with the lock held, as are the next two. */
static void count_overflow(struct subagent *subagent, bool *overflowing, int size, const char *what)
{
    if (!*overflowing)
        subagent->log(level_of_loss(subagent),
                      "snmp: %d %s are waiting for snmpd; dropping the oldest", size, what);
    *overflowing = true;
    subagent->traps_dropped++;
}

static void queue_peer_trap(struct subagent *subagent, const char *vrf,
                            const struct speaker_event *event)
{
    struct trap trap = trap_from_event(vrf, event, subagent->settings.trap_oids);
    if (subagent->queue.count == 0)
        subagent->overflowing = false;
    if (!trap_queue_push(&subagent->queue, &trap))
        count_overflow(subagent, &subagent->overflowing, TRAP_QUEUE_SIZE, "traps");
}

static void queue_alarm_trap(struct subagent *subagent, const char *vrf,
                             const struct speaker_event *event)
{
    if (subagent->alarm_queue.count == 0)
        subagent->alarms_overflowing = false;
    enum alarm_queued result = alarm_queue_push(&subagent->alarm_queue, vrf, event);
    if (result == ALARM_QUEUED_OVER_OLDEST)
        count_overflow(subagent, &subagent->alarms_overflowing, ALARM_QUEUE_SIZE, "alarm traps");
    else if (result == ALARM_CHANGED_BACK)
        subagent->traps_dropped += 2;
}

void subagent_notify(struct subagent *subagent, const char *vrf, const struct speaker_event *event)
{
    standalone_notify(subagent->standalone, vrf, event);
    pthread_mutex_lock(&subagent->lock);
    if (event_is_of_peer(event) && subagent->settings.traps_enabled)
        queue_peer_trap(subagent, vrf, event);
    if (event_is_of_alarm(event) && subagent->settings.alarm_traps_enabled)
        queue_alarm_trap(subagent, vrf, event);
    unlock_and_wake(subagent);
}

bool subagent_stop(struct subagent *subagent)
{
    if (!subagent)
        return true;
    msdp_time now = view_now(subagent->view);
    pthread_mutex_lock(&subagent->lock);
    subagent->settings.stop_by = now + TRAP_FLUSH_TIME;
    unlock_and_wake(subagent);

    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += JOIN_SECONDS;
    bool ended = pthread_timedjoin_np(subagent->thread, NULL, &deadline) == 0;
    pthread_mutex_lock(&subagent->lock);
    log_waiting_traps(subagent, subagent->settings.traps_enabled,
                      subagent->settings.alarm_traps_enabled, "the exit");
    pthread_mutex_unlock(&subagent->lock);
    if (ended)
        destroy(subagent);
    else
        pthread_detach(subagent->thread);
    return ended;
}
