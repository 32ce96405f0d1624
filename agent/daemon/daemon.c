#include "agent/daemon/daemon.h"

#include "agent/daemon/log.h"
#include "agent/daemon/reload.h"
#include "core/cache/slabs.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

struct daemon {
    struct event_base *base;
    struct instances *instances;
    struct services services;
    struct reloader *reloader;
};

static sigset_t handled_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    return signals;
}

void daemon_hold_signals(void)
{
    sigset_t signals = handled_signals();
    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
}

/* The usual soft limit of 1024 is less than the peers allowed. */
static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/*
 * Otherwise glibc gives back the memory of each API page at once, and the next one faults it in.
 * This comes after the start, since calloc() would clear, and so touch, each speaker that it took
 * from that memory.
 */
static void keep_spare_memory(void)
{
    mallopt(M_TOP_PAD, 2 << 20);
}

static void ask_for_huge_pages(void *slab, size_t size)
{
    madvise(slab, size, MADV_HUGEPAGE);
}

static void on_signal(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct daemon *daemon = argument;
    struct signalfd_siginfo info;
    if (read(fd, &info, sizeof info) != sizeof info)
        return;
    if (info.ssi_signo == SIGHUP)
        reload_request(daemon->reloader);
    else
        event_base_loopbreak(daemon->base);
}

static uint64_t execute(const struct command *command, struct command_result *result,
                        void *argument)
{
    struct daemon *daemon = argument;
    if (command->kind == COMMAND_RELOAD)
        return reload_request(daemon->reloader);
    struct instance *instance = instances_find(daemon->instances, command->vrf);
    if (instance)
        instance_execute(instance, command, result);
    else
        result_set(result, RESULT_NOT_FOUND, "there is no VRF %s", command->vrf);
    return 0;
}

static void send_trap(const char *vrf, const struct speaker_event *event, void *daemon)
{
    subagent_notify(((struct daemon *)daemon)->services.subagent, vrf, event);
}

static bool make_modules(struct daemon *daemon, const char *config_path, bool debug)
{
    daemon->base = loop_new();
    struct instance_host host = {daemon->base, config_path, debug, send_trap, daemon};
    daemon->instances = daemon->base ? instances_new(&host) : NULL;
    if (!daemon->instances)
        return false;
    const struct view *view = instances_views(daemon->instances)->default_view;
    struct services *services = &daemon->services;
    services->store = store_new(instance_context(instances_default(daemon->instances)), view);
    services->commands = command_queue_new(daemon->base, execute, daemon);
    services->api =
        api_new(instances_views(daemon->instances), services->commands, services->store);
    services->subagent = subagent_start(instances_views(daemon->instances), log_line);
    services->manager = service_manager_new(daemon->base);
    daemon->reloader = reloader_new(daemon->base, config_path, daemon->instances, services);
    return services->commands && services->api && services->subagent && services->manager &&
           services->store && daemon->reloader;
}

static bool serve(struct daemon *daemon, struct config **config)
{
    sigset_t signals = handled_signals();
    int fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    struct event *signalled = watch_new(daemon->base, fd, on_signal, daemon);
    bool running = signalled && reload_first(daemon->reloader, config);
    if (running) {
        keep_spare_memory();
        log_line(LEVEL_INFO, "%s is running", PACKAGE_STRING);
        service_manager_ready(daemon->services.manager, "running");
        running = event_base_dispatch(daemon->base) == 0;
        service_manager_stopping(daemon->services.manager);
        VEC_EACH (instance, instances_running(daemon->instances))
            instance_stop(*instance);
    }
    watch_close(signalled);
    return running;
}

/* False if one is stuck, and so may still use anything. */
static bool stop_threads(struct daemon *daemon)
{
    command_queue_close(daemon->services.commands);
    bool stopped = subagent_stop(daemon->services.subagent);
    stopped = store_stop(daemon->services.store) && stopped;
    stopped = reloader_stop(daemon->reloader) && stopped;
    stopped = service_manager_free(daemon->services.manager) && stopped;
    log_line(LEVEL_INFO, "stopped");
    api_free(daemon->services.api);
    return stopped;
}

static void free_modules(struct daemon *daemon)
{
    command_queue_free(daemon->services.commands);
    store_free(daemon->services.store);
    instances_free(daemon->instances);
    reloader_free(daemon->reloader);
    if (daemon->base)
        event_base_free(daemon->base);
}

int daemon_run(const char *config_path, struct config *config, bool debug)
{
    struct daemon daemon = {0};
    raise_descriptor_limit();
    slab_prepare = ask_for_huge_pages;
    if (!log_start(debug)) {
        fputs("msdpd: cannot start a thread\n", stderr);
        return EXIT_FAILURE;
    }
    bool made = make_modules(&daemon, config_path, debug);
    if (!made)
        log_line(LEVEL_ERROR, "cannot start: %s", strerror(errno));
    int status = made && serve(&daemon, &config) ? EXIT_SUCCESS : EXIT_FAILURE;
    if (!stop_threads(&daemon)) {
        log_stop();
        _exit(status);
    }
    free_modules(&daemon);
    config_free(config);
    log_stop();
    return status;
}
