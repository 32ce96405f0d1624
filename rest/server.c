#include "rest/server.h"

#include "rest/access.h"
#include "rest/head.h"
#include "rest/router.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

enum {
    LARGE_ANSWER_BYTES = 512 * 1024,
    EXHAUSTED_PAUSE_MS = 100,
};

struct rest_server {
    const struct rest_host *host;
    struct certificate *certificate;
    struct request_limits limits;
    struct MHD_Daemon *daemon;
    struct MHD_Response *no_memory; /* made in advance, for when no other can be */
    int wake_fd; /* wakes the accepting thread after a change to the fields below */

    pthread_mutex_t lock; /* never held across a call that can block */
    int listener;
    struct rest_settings settings;
    struct http_connections connections;
    atomic_bool stopping; /* requests that wait are dropped, so that no one waits for them */
};

/* The servers that are retired and not yet gone. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    unsigned count;
} retired = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};

static bool has_body(const struct request *request)
{
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return request_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING) ||
           (length && strcmp(length, "0") != 0);
}

/* An answer stays in memory until it is read, so clients that do not read could use it all up. */
static bool acquire_limit_if_large(struct request *request)
{
    if (!request->response || request->size <= LARGE_ANSWER_BYTES)
        return false;
    if (request_limit_try_acquire(request->limits, LIMIT_LARGE_ANSWERS))
        return true;
    answer_discard(request);
    return answer_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                          "%u large answers are being sent, which is the limit",
                          request_limit_size(LIMIT_LARGE_ANSWERS));
}

static bool check_body(struct request *request)
{
    return request->settings->access != REST_CONTROL || !has_body(request) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "no route takes a body; use the query");
}

static void serve(struct request *request)
{
    if (head_check(request) && check_body(request) && access_admit(request))
        router_dispatch(request);
    request->exchange->answer_is_large = acquire_limit_if_large(request);
    access_finish(request);
}

static struct http_connection *find_connection(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

/* Copies the settings that the request is to be served by. False if it is not to be served. */
static bool begin_request(struct rest_server *server, struct http_connection *ours,
                          const char *method, struct rest_settings *settings)
{
    pthread_mutex_lock(&server->lock);
    *settings = server->settings;
    bool open = !ours->closing;
    ours->in_command = open && settings->access == REST_CONTROL && strcmp(method, "GET") != 0 &&
                       strcmp(method, "HEAD") != 0;
    pthread_mutex_unlock(&server->lock);
    return open;
}

/* The target is in the library's own buffer, which it goes on to parse in place. */
static void *on_request_line(void *argument, const char *target, struct MHD_Connection *connection)
{
    (void)argument;
    struct http_connection *ours = find_connection(connection);
    if (ours && target)
        ours->exchange.target_too_long = !head_begin(connection, (char *)target);
    return NULL;
}

/* NOLINTBEGIN(readability-non-const-parameter): the signature is the library's */
static enum MHD_Result on_request(void *argument, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *body, size_t *body_size, void **state)
{
    (void)body, (void)body_size, (void)state;
    struct rest_server *server = argument;
    struct http_connection *ours = find_connection(connection);
    struct rest_settings settings;
    if (!ours || !begin_request(server, ours, method, &settings))
        return MHD_NO;
    struct request request = {.host = server->host,
                              .view = server->host->vrfs->default_view,
                              .connection = connection,
                              .method = method,
                              .path = path,
                              .settings = &settings,
                              .active = &ours->active,
                              .exchange = &ours->exchange,
                              .limits = &server->limits,
                              .stopping = &server->stopping};
    /* An answer to the first call closes the connection, which is right only to skip a body. */
    if (!ours->exchange.handler_called && !has_body(&request)) {
        ours->exchange.handler_called = true;
        return MHD_YES;
    }
    ours->busy = true;
    serve(&request);
    ours->busy = false;
    if (!request.response && server->stopping)
        return MHD_NO;
    if (request.is_export && strcmp(version, MHD_HTTP_VERSION_1_0) == 0) {
        pthread_mutex_lock(&server->lock);
        ours->ends_by_close = true;
        pthread_mutex_unlock(&server->lock);
    }
    ours->exchange.answer_queued = true;
    if (!request.response)
        return MHD_queue_response(connection, MHD_HTTP_SERVICE_UNAVAILABLE, server->no_memory);
    enum MHD_Result result = MHD_queue_response(connection, request.status, request.response);
    MHD_destroy_response(request.response);
    return result;
}
/* NOLINTEND(readability-non-const-parameter) */

static void on_completed(void *argument, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode cause)
{
    (void)state;
    struct rest_server *server = argument;
    struct http_connection *ours = find_connection(connection);
    if (!ours)
        return;
    struct exchange exchange = ours->exchange;
    ours->exchange = (struct exchange){0};
    vrf_release(server->host->vrfs, exchange.held_view);
    if (exchange.answer_is_large)
        request_limit_release(&server->limits, LIMIT_LARGE_ANSWERS);
    /* The only other cause is a broken socket, which takes nothing more. */
    if (cause == MHD_REQUEST_TERMINATED_WITH_ERROR && exchange.answer_queued &&
        !exchange.stream_begun)
        head_send_refusal(connection);
    pthread_mutex_lock(&server->lock);
    connection_end_request(ours, cause == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    pthread_mutex_unlock(&server->lock);
}

/* The library would cut a path short at "%00". Left as it is, that matches no route or value. */
static size_t unescape(void *argument, struct MHD_Connection *connection, char *text)
{
    (void)argument, (void)connection;
    return strstr(text, "%00") ? strlen(text) : MHD_http_unescape(text);
}

static void on_connection(void *argument, struct MHD_Connection *connection, void **context,
                          enum MHD_ConnectionNotificationCode code)
{
    struct rest_server *server = argument;
    pthread_mutex_lock(&server->lock);
    if (code == MHD_CONNECTION_NOTIFY_CLOSED) {
        connections_end(&server->connections, *context);
        eventfd_write(server->wake_fd, 1);
    } else {
        int fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *context = connections_open(&server->connections, fd);
        if (!*context || (server->certificate &&
                          !certificate_present(server->certificate,
                                               MHD_get_connection_info(
                                                   connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)
                                                   ->tls_session)))
            shutdown(fd, SHUT_RDWR);
    }
    pthread_mutex_unlock(&server->lock);
}

/*
 * The library starts TLS only with PEM, which is slow to check, or with a callback. It is never
 * called, since on_connection() gives each session the certificate.
 */
static int refuse_handshake(void)
{
    return -1;
}

static struct MHD_Daemon *start_daemon(struct rest_server *server)
{
    bool tls = server->certificate;
    struct MHD_OptionItem options[] = {
        /* The library counts a connection a little longer than we do, so it needs some slack. */
        {MHD_OPTION_CONNECTION_LIMIT, 2 * (intptr_t)MAX_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, LIBRARY_BUFFER_BYTES, NULL},
        {tls ? MHD_OPTION_HTTPS_CERT_CALLBACK : MHD_OPTION_END, 0, (void *)refuse_handshake},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)"NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    return MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION |
                                MHD_USE_ITC | MHD_USE_NO_LISTEN_SOCKET | (tls ? MHD_USE_TLS : 0),
                            0, NULL, NULL, on_request, server, MHD_OPTION_ARRAY, options,
                            MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,
                            MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL,
                            MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
                            MHD_OPTION_NOTIFY_COMPLETED, on_completed, server, MHD_OPTION_END);
}

static struct MHD_Response *prepare_no_memory(void)
{
    struct request request = {0};
    answer_json(&request, NULL);
    return request.response;
}

static void server_free(struct rest_server *server)
{
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    if (server->no_memory)
        MHD_destroy_response(server->no_memory);
    if (server->wake_fd >= 0)
        close(server->wake_fd);
    certificate_release(server->certificate);
    request_limits_destroy(&server->limits);
    pthread_mutex_destroy(&server->lock);
    free(server);
}

static void accept_connection(struct rest_server *server)
{
    struct sockaddr_storage remote = {0};
    socklen_t length = sizeof remote;
    pthread_mutex_lock(&server->lock);
    int fd = accept4(server->listener, (struct sockaddr *)&remote, &length,
                     SOCK_NONBLOCK | SOCK_CLOEXEC);
    bool exhausted =
        fd < 0 && (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS);
    /* On loopback all clients look alike. */
    bool added =
        fd >= 0 && connections_add(&server->connections, fd, tcp_address_of_sockaddr(&remote),
                                   server->settings.access == REST_NETWORK);
    pthread_mutex_unlock(&server->lock);

    if (exhausted) {
        poll(NULL, 0, EXHAUSTED_PAUSE_MS); /* the connection stays in the backlog */
    } else if (fd >= 0 && !added) {
        close(fd);
    } else if (added &&
               !MHD_add_connection(server->daemon, fd, (struct sockaddr *)&remote, length)) {
        pthread_mutex_lock(&server->lock);
        connections_cancel(&server->connections, fd);
        pthread_mutex_unlock(&server->lock);
    }
}

static msdp_time monotonic_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec / 1000000;
}

static void count_retired(bool one_more)
{
    pthread_mutex_lock(&retired.lock);
    retired.count = one_more ? retired.count + 1 : retired.count - 1;
    pthread_cond_broadcast(&retired.changed);
    pthread_mutex_unlock(&retired.lock);
}

/* The accepting thread. It frees the server once that is retired and has no connection left. */
static void *run(void *argument)
{
    struct rest_server *server = argument;
    msdp_time tick_due = 0;
    for (;;) {
        msdp_time now = monotonic_now();
        pthread_mutex_lock(&server->lock);
        if (now >= tick_due) {
            connections_tick(&server->connections, now);
            tick_due = now + SECONDS(1);
        }
        struct pollfd watched[2 + MAX_CONNECTIONS] = {{server->listener, POLLIN, 0},
                                                      {server->wake_fd, POLLIN, 0}};
        size_t count = 2 + connections_drain(&server->connections, watched + 2);
        bool empty = server->connections.count == 0;
        bool done = empty && server->stopping;
        pthread_mutex_unlock(&server->lock);
        if (done)
            break;
        poll(watched, count, empty ? -1 : (int)(tick_due - now));
        if (watched[1].revents)
            eventfd_read(server->wake_fd, &(eventfd_t){0});
        if (watched[0].revents)
            accept_connection(server);
    }
    server_free(server);
    count_retired(false);
    return NULL;
}

struct rest_server *rest_new(const struct rest_host *host, struct certificate *certificate)
{
    json_object_seed(0); /* before two threads can race to do it */
    struct rest_server *server = calloc(1, sizeof *server);
    if (!server) {
        errno = ENOMEM;
        return NULL;
    }
    server->host = host;
    server->certificate = certificate_hold(certificate);
    server->listener = -1;
    pthread_mutex_init(&server->lock, NULL);
    request_limits_init(&server->limits);
    server->no_memory = prepare_no_memory();
    errno = 0;
    server->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    server->daemon = server->no_memory && server->wake_fd >= 0 ? start_daemon(server) : NULL;
    int error = errno ? errno : ENOMEM;
    pthread_t thread;
    if (server->daemon && (error = pthread_create(&thread, NULL, run, server)) == 0) {
        pthread_detach(thread);
        return server;
    }
    server_free(server);
    errno = error;
    return NULL;
}

void rest_serve(struct rest_server *server, int listener, const struct rest_settings *settings)
{
    pthread_mutex_lock(&server->lock);
    if (!secret_equal(&settings->token, &server->settings.token))
        connections_close_outside(&server->connections, (struct tcp_address){0});
    else if (listener != server->listener)
        connections_close_outside(&server->connections, tcp_address_of_socket(listener));
    server->listener = listener;
    server->settings = *settings;
    eventfd_write(server->wake_fd, 1);
    pthread_mutex_unlock(&server->lock);
}

void rest_retire(struct rest_server *server)
{
    if (!server)
        return;
    count_retired(true);
    pthread_mutex_lock(&server->lock);
    server->stopping = true;
    server->listener = -1;
    connections_close_outside(&server->connections, (struct tcp_address){0});
    eventfd_write(server->wake_fd, 1);
    pthread_mutex_unlock(&server->lock);
}

void rest_wait_for_retired(void)
{
    pthread_mutex_lock(&retired.lock);
    while (retired.count > 0)
        pthread_cond_wait(&retired.changed, &retired.lock);
    pthread_mutex_unlock(&retired.lock);
}
