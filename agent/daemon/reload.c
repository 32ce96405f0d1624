#include "agent/daemon/reload.h"

#include "agent/daemon/config_file.h"
#include "agent/daemon/log.h"
#include "agent/daemon/privileges.h"
#include "core/base/memory_file.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>

enum {
    READ_LIMIT_SECONDS = 30
};

/* Belongs to the reading thread until that is joined. */
struct loading {
    const char *path;
    int done_fd;
    FILE *messages; /* writes `text` */
    char *text;
    size_t text_size;
    struct config *config;
    struct api_plan *api_plan; /* NULL if loading failed */
};

struct reloader {
    const char *path;
    struct instances *instances;
    const struct services *services;
    struct config **running;

    struct timer timer; /* starts a reload, or gives up on the one that is being read */
    struct event *loaded;
    uint64_t requested;
    uint64_t started;
    uint64_t finished;
    bool reading; /* the thread is yet to be joined, even if we have given up on it */
    pthread_t thread;
    struct loading loading;
};

static void abort_all(const struct reloader *reloader)
{
    api_abort(reloader->services->api);
    subagent_abort(reloader->services->subagent);
    store_abort(reloader->services->store);
    instances_abort(reloader->instances);
}

static bool prepare_store(const struct reloader *reloader, FILE *messages)
{
    VEC_EACH (instance, instances_prepared(reloader->instances))
        if (!store_prepare(reloader->services->store, instance_context(*instance),
                           instance_view(*instance), messages))
            return false;
    return true;
}

/* If it fails, it has aborted. */
static bool prepare(const struct reloader *reloader, const struct config *config,
                    struct api_plan *api_plan, FILE *messages)
{
    bool prepared = privileges_suffice(config, reloader->path, messages);
    prepared = prepared && instances_prepare(reloader->instances, config, messages);
    prepared = prepared && prepare_store(reloader, messages);
    prepared = prepared && subagent_prepare(reloader->services->subagent, &config->process,
                                            reloader->path, messages);
    prepared = prepared && api_prepare(reloader->services->api, api_plan, messages);
    if (!prepared)
        abort_all(reloader);
    return prepared;
}

/* All but the API. The subagent is first, so that the sessions that this ends obey the new file. */
static void commit(const struct reloader *reloader, const struct config *config)
{
    subagent_configure(reloader->services->subagent, &config->process);
    store_configure(reloader->services->store, &config->process);
    instance_expect_snmpd(instances_default(reloader->instances),
                          *config->process.agentx_socket.value != '\0');
    instances_commit(reloader->instances);
    subagent_update_vrfs(reloader->services->subagent);
    store_commit(reloader->services->store, instances_views(reloader->instances));
}

bool reload_first(struct reloader *reloader, struct config **running)
{
    reloader->running = running;
    struct api_plan *api_plan = api_plan_new(*running, reloader->path, stderr);
    bool started = api_plan && prepare(reloader, *running, api_plan, stderr);
    api_plan_free(api_plan);
    if (!started)
        return false;
    commit(reloader, *running);
    started = instances_start(reloader->instances);
    if (started)
        VEC_EACH (instance, instances_running(reloader->instances))
            instance_restore(*instance, reloader->services->store);
    /* The API comes last: once it answers, peers can connect and its answers are complete. */
    if (started)
        api_commit(reloader->services->api);
    return started;
}

/* If it succeeds, loading->config is the configuration that was running. */
static bool apply(struct reloader *reloader, struct loading *loading)
{
    struct config *config = loading->config;
    /* More likely a failed copy or a save in progress than a wish to drop every peer. */
    if (config->is_empty && !(*reloader->running)->is_empty) {
        fprintf(loading->messages, "%s: the file has no configuration lines\n", loading->path);
        return false;
    }
    if (!prepare(reloader, config, loading->api_plan, loading->messages))
        return false;
    commit(reloader, config);
    api_commit(reloader->services->api);
    loading->config = *reloader->running;
    *reloader->running = config;
    return true;
}

static void log_lines(enum log_level level, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        log_line(level, "%.*s", (int)length, text);
        text += length + (text[length] == '\n');
    }
}

static void finish(struct reloader *reloader, bool applied, const char *remarks)
{
    static const char failure[] = "reload failed; the running configuration stays";
    struct command_result result = {0};
    log_lines(applied ? LEVEL_WARNING : LEVEL_ERROR, remarks);
    if (applied) {
        result_set(&result, RESULT_DONE, "%sreloaded %s", remarks, reloader->path);
        log_line(LEVEL_INFO, "reloaded %s", reloader->path);
    } else {
        result_set(&result, RESULT_INVALID, "%s%s", remarks, failure);
        log_line(LEVEL_ERROR, "%s", failure);
    }
    VEC_EACH (instance, instances_running(reloader->instances))
        instance_note_reload(*instance, applied);
    service_manager_ready(reloader->services->manager, applied ? "running" : failure);
    reloader->finished = reloader->started;
    command_queue_reloaded(reloader->services->commands, reloader->finished, &result);
    if (reloader->requested > reloader->finished)
        timer_start(&reloader->timer, 0);
    else
        timer_stop(&reloader->timer);
}

/* Returns the messages, to be freed, or NULL if there was no memory for them. */
static char *loading_end(struct loading *loading)
{
    api_plan_free(loading->api_plan);
    config_free(loading->config);
    fclose(loading->messages);
    return loading->text;
}

static void *load(void *argument)
{
    struct loading *loading = argument;
    loading->config = config_file_load(loading->path, loading->messages);
    if (loading->config)
        loading->api_plan = api_plan_new(loading->config, loading->path, loading->messages);
    eventfd_write(loading->done_fd, 1);
    return NULL;
}

static void on_loaded(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct reloader *reloader = argument;
    eventfd_read(fd, &(eventfd_t){0});
    pthread_join(reloader->thread, NULL); /* which has only to return */
    reloader->reading = false;
    bool awaited = reloader->finished < reloader->started;
    bool applied = awaited && reloader->loading.api_plan && apply(reloader, &reloader->loading);
    char *remarks = loading_end(&reloader->loading);
    if (awaited)
        finish(reloader, applied, remarks ? remarks : applied ? "" : "out of memory\n");
    free(remarks);
}

/* Returns an errno, or 0. */
static int start_reading(struct reloader *reloader)
{
    struct loading *loading = &reloader->loading;
    *loading = (struct loading){.path = reloader->path, .done_fd = event_get_fd(reloader->loaded)};
    loading->messages = memory_file_open(&loading->text, &loading->text_size);
    if (!loading->messages)
        return ENOMEM;
    int error = pthread_create(&reloader->thread, NULL, load, loading);
    if (error)
        free(loading_end(loading));
    reloader->reading = !error;
    return error;
}

static void on_timer(void *argument)
{
    struct reloader *reloader = argument;
    char remark[1024];
    bool timed_out = reloader->started != reloader->finished;
    if (!timed_out) {
        reloader->started = reloader->requested;
        service_manager_reloading(reloader->services->manager);
    }
    if (reloader->reading) {
        snprintf(remark, sizeof remark, "%s: %s has taken more than %d s%s\n", reloader->path,
                 timed_out ? "reading it, or a file that it names," : "an earlier read",
                 READ_LIMIT_SECONDS, timed_out ? "" : ", and must end before the next can start");
        finish(reloader, false, remark);
        return;
    }
    int error = start_reading(reloader);
    if (error) {
        snprintf(remark, sizeof remark, "cannot start to read the file: %s\n", strerror(error));
        finish(reloader, false, remark);
    } else {
        timer_start(&reloader->timer, SECONDS(READ_LIMIT_SECONDS));
    }
}

uint64_t reload_request(struct reloader *reloader)
{
    if (reloader->requested == reloader->finished)
        timer_start(&reloader->timer, 0);
    return reloader->requested = reloader->started + 1;
}

struct reloader *reloader_new(struct event_base *base, const char *config_path,
                              struct instances *instances, const struct services *services)
{
    struct reloader *reloader = malloc(sizeof *reloader);
    if (!reloader)
        return NULL;
    *reloader = (struct reloader){config_path, .instances = instances, .services = services};
    timer_init(&reloader->timer, base, on_timer, reloader);
    reloader->loaded = watch_new(base, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), on_loaded, reloader);
    if (reloader->loaded)
        return reloader;
    free(reloader);
    return NULL;
}

bool reloader_stop(struct reloader *reloader)
{
    if (!reloader || !reloader->reading)
        return true;
    if (!thread_join_briefly(reloader->thread))
        return false;
    free(loading_end(&reloader->loading));
    return true;
}

void reloader_free(struct reloader *reloader)
{
    if (!reloader)
        return;
    timer_stop(&reloader->timer);
    watch_close(reloader->loaded);
    free(reloader);
}
