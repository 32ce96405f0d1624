#include "agent/daemon/api.h"

#include "agent/daemon/history/queries.h"
#include "agent/daemon/log.h"
#include "agent/daemon/net.h"
#include "agent/daemon/tcp_listener.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A listening socket and its server. Either both are there or, but while preparing, neither. */
struct service {
    int fd;
    struct rest_server *server;
    int error; /* why a default address or path is not served, for the warning */
};

/* A plan with what serves it. The prepared one shares with the running one all that is to stay. */
struct setup {
    struct api_plan *plan;
    struct service tcp;
    struct service control;
    bool made_directory; /* for the control socket */
};

#define NO_SETUP ((struct setup){.tcp.fd = -1, .control.fd = -1})

struct api {
    struct command_queue *commands;
    struct store_access store_access;
    struct history_store store;
    struct rest_host host;
    struct setup prepared;
    struct setup running;
    pthread_mutex_t plan_lock; /* for running.plan, which the HTTP threads read */
};

static void execute(void *context, const struct command *command, struct command_result *result)
{
    command_queue_execute(((struct api *)context)->commands, command, result);
}

static struct api_plan *hold_running_plan(struct api *api)
{
    pthread_mutex_lock(&api->plan_lock);
    struct api_plan *plan = api_plan_hold(api->running.plan);
    pthread_mutex_unlock(&api->plan_lock);
    return plan;
}

static char *copy_config_text(void *context)
{
    struct api_plan *plan = hold_running_plan(context);
    char *copy = plan ? strdup(plan->config_text) : NULL;
    api_plan_free(plan);
    return copy;
}

/* Symbolic links are left as they are, because each reload follows them anew. */
static char *absolute_path(const char *path)
{
    if (*path == '/')
        return strdup(path);
    char *directory = getcwd(NULL, 0);
    char *whole = NULL;
    bool joined = directory && asprintf(&whole, "%s/%s", directory[1] ? directory : "", path) >= 0;
    free(directory);
    return joined ? whole : NULL;
}

static char *copy_config_path(void *context)
{
    struct api_plan *plan = hold_running_plan(context);
    char *copy = plan ? absolute_path(plan->config_path) : NULL;
    api_plan_free(plan);
    return copy;
}

static bool refuse(const struct api_plan *plan, unsigned line, const char *place, FILE *messages)
{
    const char *cause = errno == ENOMEM ? "out of memory" : strerror(errno);
    if (line)
        fprintf(messages, "%s:%u: ", plan->config_path, line);
    else
        fprintf(messages, "%s: ", plan->config_path);
    fprintf(messages, "cannot serve the API at %s: %s\n", place, cause);
    return false;
}

/* Whether to go on without a default socket that has just failed to open. Keeps errno. */
static bool do_without(struct service *next, const struct service *now)
{
    if (now->server || errno == ENOMEM || errno == ENOBUFS || errno == EMFILE || errno == ENFILE)
        return false;
    next->error = errno;
    return true;
}

static bool prepare_tcp(struct api *api)
{
    const struct api_plan *plan = api->prepared.plan;
    const struct api_plan *old = api->running.plan;
    const struct service *now = &api->running.tcp;
    struct service *next = &api->prepared.tcp;
    if (!plan->address.port)
        return true;
    next->fd = now->server && tcp_address_equal(plan->address, old->address)
                   ? now->fd
                   : tcp_listener_prepare(plan->address, &now->fd, 1);
    if (next->fd < 0)
        return tcp_address_equal(plan->address, tcp_address_of_ipv4(DEFAULT_REST_LISTEN)) &&
               do_without(next, now);
    next->server = now->server && certificate_equal(plan->certificate, old->certificate)
                       ? now->server
                       : rest_new(&api->host, plan->certificate);
    return next->server != NULL;
}

/* Also under another name, such as /var/run for /run. */
static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return strcmp(a, b) == 0 || (lstat(a, &first) == 0 && lstat(b, &second) == 0 &&
                                 first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static int open_control_socket(struct setup *setup)
{
    const char *path = setup->plan->control_socket.value;
    char copy[DESCRIPTION_SIZE];
    TEXT_COPY(copy, path);
    setup->made_directory = net_make_directory(dirname(copy));
    return setup->made_directory || errno == EEXIST ? net_listen_unix(path) : -1;
}

static bool prepare_control(struct api *api)
{
    const char *path = api->prepared.plan->control_socket.value;
    const struct service *now = &api->running.control;
    struct service *next = &api->prepared.control;
    if (!*path)
        return true;
    next->fd = now->server && is_same_file(path, api->running.plan->control_socket.value)
                   ? now->fd
                   : open_control_socket(&api->prepared);
    if (next->fd < 0)
        return strcmp(path, DEFAULT_CONTROL_SOCKET) == 0 && do_without(next, now);
    next->server = now->server ? now->server : rest_new(&api->host, NULL);
    return next->server != NULL;
}

bool api_prepare(struct api *api, struct api_plan *plan, FILE *messages)
{
    const struct text_setting *path = &plan->control_socket;
    api->prepared.plan = api_plan_hold(plan);
    bool prepared =
        (prepare_tcp(api) || refuse(plan, plan->address_line, plan->address_text, messages)) &&
        (prepare_control(api) || refuse(plan, path->line, path->value, messages));
    if (!prepared)
        api_abort(api);
    return prepared;
}

static void release_service(const struct service *service, const struct service *kept)
{
    if (service->server != kept->server)
        rest_retire(service->server);
    if (service->fd >= 0 && service->fd != kept->fd) {
        shutdown(service->fd, SHUT_RDWR); /* a thread in poll() would keep it listening */
        close(service->fd);
    }
}

/* Releases all that `setup` does not share with `kept`. */
static void release(const struct setup *setup, const struct setup *kept)
{
    if (setup->control.fd >= 0 && setup->control.fd != kept->control.fd)
        unlink(setup->plan->control_socket.value);
    release_service(&setup->tcp, &kept->tcp);
    release_service(&setup->control, &kept->control);
    api_plan_free(setup->plan);
}

static void warn_if_missing(const struct service *service, const char *place)
{
    if (service->error)
        log_line(LEVEL_WARNING, "going on without the API at %s: %s", place,
                 strerror(service->error));
}

static void commit_tcp(const struct setup *next, const struct setup *old)
{
    const struct api_plan *plan = next->plan;
    bool moved = next->tcp.fd != old->tcp.fd;
    warn_if_missing(&next->tcp, plan->address_text);
    if (!next->tcp.server)
        return;
    if (moved && !tcp_listener_commit(next->tcp.fd, &old->tcp.fd, 1))
        log_line(LEVEL_ERROR, "cannot serve the API at %s: %s", plan->address_text,
                 strerror(errno));
    else if (moved || next->tcp.server != old->tcp.server)
        log_line(LEVEL_INFO, "serving the API at http%s://%s/", plan->certificate ? "s" : "",
                 plan->address_text);
    rest_serve(next->tcp.server, next->tcp.fd, &plan->settings);
}

void api_commit(struct api *api)
{
    static const struct rest_settings control_settings = {.access = REST_CONTROL};
    struct setup old = api->running;
    struct setup *next = &api->running;
    pthread_mutex_lock(&api->plan_lock);
    *next = api->prepared;
    pthread_mutex_unlock(&api->plan_lock);
    api->prepared = NO_SETUP;

    commit_tcp(next, &old);
    warn_if_missing(&next->control, next->plan->control_socket.value);
    if (next->control.server)
        rest_serve(next->control.server, next->control.fd, &control_settings);
    release(&old, next);
}

void api_abort(struct api *api)
{
    char path[DESCRIPTION_SIZE] = "";
    if (api->prepared.made_directory)
        TEXT_COPY(path, api->prepared.plan->control_socket.value);
    release(&api->prepared, &api->running);
    if (*path)
        rmdir(dirname(path));
    api->prepared = NO_SETUP;
}

static void read_store_status(void *store, struct store_status *status)
{
    store_status(store, status);
}

static void note_store_damage(void *store, uint64_t generation)
{
    store_note_damage(store, generation);
}

struct api *api_new(const struct vrf_views *vrfs, struct command_queue *commands,
                    struct store *store)
{
    struct api *api = malloc(sizeof *api);
    if (api)
        *api = (struct api){
            commands,
            {store, read_store_status, note_store_damage, SECONDS(QUERY_SECONDS)},
            store_queries(&api->store_access),
            {vrfs, api, execute, copy_config_text, copy_config_path, &api->store, log_read},
            NO_SETUP,
            NO_SETUP,
            PTHREAD_MUTEX_INITIALIZER};
    return api;
}

void api_free(struct api *api)
{
    if (!api)
        return;
    api_abort(api);
    struct api_plan *plan = api_plan_hold(api->running.plan); /* for the requests in hand */
    release(&api->running, &NO_SETUP);
    rest_wait_for_retired();
    api_plan_free(plan);
    free(api);
}
