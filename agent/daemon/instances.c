#include "agent/daemon/instances.h"

#include "agent/daemon/shared.h"

#include <errno.h>

enum {
    TIMERS_PER_INSTANCE = 10
};

struct instances {
    struct instance_host host;
    struct shared *shared;
    struct vrf_views views;
    struct config *empty; /* for removed instances, which outlive their own configuration */
    uint32_t last_alarm_id;
    bool started;

    pthread_mutex_t lock; /* for changing `running`, and for reading it on another thread */
    instance_list running;
    instance_list prepared;
    instance_list removed;
    struct timer sweep;
};

static const char *name_of(const struct instance *instance)
{
    return instance_view(instance)->vrf;
}

/* Of the first instance whose name is not below this one. */
static size_t position_of(const instance_list *list, const char *name)
{
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (strcmp(name_of(list->items[middle]), name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct instance *find(const instance_list *list, const char *name)
{
    size_t at = position_of(list, name);
    return at < list->count && strcmp(name_of(list->items[at]), name) == 0 ? list->items[at] : NULL;
}

static const struct view *hold(void *host, const char *name, bool after)
{
    struct instances *instances = host;
    const instance_list *running = &instances->running;
    pthread_mutex_lock(&instances->lock);
    size_t at = position_of(running, name) + (after && find(running, name));
    const struct view *view = at < running->count ? instance_hold(running->items[at]) : NULL;
    pthread_mutex_unlock(&instances->lock);
    return view;
}

static void release(void *host, const struct view *view)
{
    (void)host;
    instance_release(view);
}

static void sweep(void *argument)
{
    struct instances *instances = argument;
    size_t kept = 0;
    VEC_EACH (instance, &instances->removed)
        if (instance_is_held(*instance))
            instances->removed.items[kept++] = *instance;
        else
            instance_free(*instance);
    instances->removed.count = kept;
    if (kept > 0)
        timer_start(&instances->sweep, SECONDS(1));
}

static bool add_new(struct instances *instances, instance_list *list, const char *vrf)
{
    struct instance *instance =
        instance_new(&instances->host, instances->shared, vrf, &instances->last_alarm_id);
    if (instance && VEC_ADD(list, instance))
        return true;
    instance_free(instance);
    return false;
}

struct instances *instances_new(const struct instance_host *host)
{
    struct instances *instances = malloc(sizeof *instances);
    if (!instances)
        return NULL;
    *instances = (struct instances){
        .host = *host,
        .empty = config_parse(host->config_path, "", 0, stderr),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    timer_init(&instances->sweep, host->base, sweep, instances);
    instances->shared = shared_new(host->base);
    if (!instances->empty || !instances->shared || !add_new(instances, &instances->running, "")) {
        instances_free(instances);
        return NULL;
    }
    instances->views =
        (struct vrf_views){instance_view(instances_default(instances)), instances, hold, release};
    return instances;
}

static void free_list(instance_list *list)
{
    VEC_EACH (instance, list)
        instance_free(*instance);
    VEC_FREE(list);
}

void instances_free(struct instances *instances)
{
    if (!instances)
        return;
    timer_stop(&instances->sweep);
    free_list(&instances->removed);
    free_list(&instances->running);
    VEC_FREE(&instances->prepared);
    shared_free(instances->shared);
    config_free(instances->empty);
    free(instances);
}

const struct vrf_views *instances_views(const struct instances *instances)
{
    return &instances->views;
}

const instance_list *instances_running(const struct instances *instances)
{
    return &instances->running;
}

const instance_list *instances_prepared(const struct instances *instances)
{
    return &instances->prepared;
}

struct instance *instances_default(const struct instances *instances)
{
    return instances->running.items[0];
}

struct instance *instances_find(const struct instances *instances, const char *vrf)
{
    return find(&instances->running, vrf);
}

static bool prepare_one(struct instances *instances, const struct speaker_config *config,
                        FILE *messages)
{
    instance_list *prepared = &instances->prepared;
    struct instance *running = find(&instances->running, config->vrf);
    if (running ? VEC_ADD(prepared, running) : add_new(instances, prepared, config->vrf))
        return instance_prepare(prepared->items[prepared->count - 1], config, messages);
    fprintf(messages, "cannot add the VRF %s: %s\n", vrf_text(config->vrf),
            errno == ENOMEM ? "out of memory" : strerror(errno));
    return false;
}

bool instances_prepare(struct instances *instances, const struct config *config, FILE *messages)
{
    if (!shared_prepare(instances->shared, messages))
        return false;
    for (size_t i = 0; i < config_speaker_count(config); i++)
        if (!prepare_one(instances, config_speaker_at(config, i), messages))
            return false;
    size_t timers = TIMERS_PER_INSTANCE * instances->prepared.count;
    bool grows = instances->prepared.count > instances->running.count;
    if ((grows && !loop_reserve_timers(instances->host.base, timers)) ||
        !VEC_RESERVE(&instances->removed, instances->removed.count + instances->running.count)) {
        fputs("out of memory\n", messages);
        return false;
    }
    VEC_EACH (instance, &instances->running)
        if (!find(&instances->prepared, name_of(*instance)) &&
            !instance_prepare(*instance, &instances->empty->speaker, messages))
            return false;
    return true;
}

static void commit_prepared(struct instances *instances)
{
    VEC_EACH (instance, &instances->prepared) {
        if (instances->started && !find(&instances->running, name_of(*instance)))
            log_line(LEVEL_INFO, "added the VRF %s", name_of(*instance));
        instance_commit(*instance);
    }
}

void instances_commit(struct instances *instances)
{
    instance_list *removed = &instances->removed;
    size_t first_removed = removed->count;
    VEC_EACH (instance, &instances->running)
        if (!find(&instances->prepared, name_of(*instance))) {
            instance_mark_removed(*instance);
            instance_commit(*instance);
            removed->items[removed->count++] = *instance;
        }
    commit_prepared(instances);

    instance_list before = instances->running;
    pthread_mutex_lock(&instances->lock);
    instances->running = instances->prepared;
    pthread_mutex_unlock(&instances->lock);
    instances->prepared = before;
    instances->prepared.count = 0;

    for (size_t i = first_removed; i < removed->count; i++) {
        instance_remove(removed->items[i]);
        log_line(LEVEL_INFO, "removed the VRF %s", name_of(removed->items[i]));
        timer_start(&instances->sweep, 0);
    }
}

void instances_abort(struct instances *instances)
{
    VEC_EACH (instance, &instances->running)
        instance_abort(*instance);
    VEC_EACH (instance, &instances->prepared)
        if (!find(&instances->running, name_of(*instance))) {
            instance_abort(*instance);
            instance_free(*instance);
        }
    instances->prepared.count = 0;
}

bool instances_start(struct instances *instances)
{
    instances->started = true;
    return shared_start(instances->shared);
}
