#include "agent/daemon/routes/bmp_listener.h"

#include "agent/daemon/acceptor.h"
#include "agent/daemon/net.h"
#include "agent/daemon/tcp_listener.h"
#include "core/speaker/routing.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define RETRY_INTERVAL SECONDS(2)

enum {
    READ_SIZE = 32 * 1024,            /* up to 8,000 prefixes: a few milliseconds */
    MAX_PORTS = 2 * CONFIG_MAX_FEEDS, /* during a reload, the old and the new */
};

struct port {
    struct bmp_listener *bmp;
    struct endpoint endpoint;
    struct acceptor *acceptor; /* NULL for a vacant place */
    int fd;
    enum {
        STAYS,
        COMES,
        GOES
    } change; /* in the reload that is being prepared */
};

struct feed_socket {
    struct bmp_listener *bmp;
    struct event *readable; /* NULL for a vacant place */
};

struct bmp_listener {
    struct context *context;
    struct port ports[MAX_PORTS];
    struct feed_socket feeds[CONFIG_MAX_FEEDS]; /* by feed */
    struct timer retry;
    bool failure_logged;
};

static void close_feed(struct feed_socket *feed_socket)
{
    watch_close(feed_socket->readable);
    feed_socket->readable = NULL;
}

/* Closes the connections of the feeds that the speaker has ended. */
static void prune(struct bmp_listener *bmp)
{
    for (int feed = 0; feed < CONFIG_MAX_FEEDS; feed++)
        if (!speaker_feed_is_open(bmp->context->speaker, feed))
            close_feed(&bmp->feeds[feed]);
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct feed_socket *feed_socket = argument;
    struct bmp_listener *bmp = feed_socket->bmp;
    struct context *context = bmp->context;
    int feed = (int)(feed_socket - bmp->feeds);
    ssize_t size = recv(fd, context->buffer, READ_SIZE, 0);
    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    const char *reason = size < 0 ? strerror(errno) : "the router closed the connection";
    msdp_time now = context_lock(context);
    if (size > 0)
        speaker_feed_receive(context->speaker, feed, context->buffer, (size_t)size, now);
    else
        speaker_feed_closed(context->speaker, feed, reason, now);
    context_unlock(context);
    prune(bmp);
    context_flush(context);
}

/* BMP has no KeepAlive and we never write, so only TCP's probes can show that a router is gone. */
static void probe_when_idle(int fd)
{
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){30}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){10}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPCNT, &(int){3}, sizeof(int));
}

static void on_accepted(int fd, bool is_foreign, void *argument)
{
    const struct port *port = argument;
    struct context *context = port->bmp->context;
    struct connection connection;
    int feed = NO_FEED;
    if (!is_foreign && net_get_connection(fd, &connection)) {
        feed = speaker_feed_accept(context->speaker, port->endpoint, connection.remote.address,
                                   context_lock(context));
        context_unlock(context);
    }
    if (feed == NO_FEED) {
        close(fd);
        return;
    }
    struct feed_socket *feed_socket = &port->bmp->feeds[feed];
    close_feed(feed_socket);
    probe_when_idle(fd);
    feed_socket->bmp = port->bmp;
    feed_socket->readable = watch_new(context->base, fd, on_readable, feed_socket);
    if (feed_socket->readable)
        return;
    speaker_feed_closed(context->speaker, feed, "out of memory", context_lock(context));
    context_unlock(context);
}

static void close_port(struct port *port)
{
    acceptor_free(port->acceptor);
    port->acceptor = NULL;
}

static struct port *find_port(struct bmp_listener *bmp, struct endpoint endpoint)
{
    for (struct port *port = bmp->ports; port < bmp->ports + MAX_PORTS; port++)
        if (port->acceptor && endpoint_equal(port->endpoint, endpoint))
            return port;
    return NULL;
}

static size_t list_going(const struct bmp_listener *bmp, int fds[MAX_PORTS])
{
    size_t count = 0;
    for (const struct port *port = bmp->ports; port < bmp->ports + MAX_PORTS; port++)
        if (port->acceptor && port->change == GOES)
            fds[count++] = port->fd;
    return count;
}

static struct listener_scope scope_of(const struct bmp_listener *bmp)
{
    return (struct listener_scope){bmp->context->device.index, bmp->context->listeners, NULL};
}

static bool open_port(struct bmp_listener *bmp, struct endpoint endpoint)
{
    struct port *port = bmp->ports;
    while (port->acceptor)
        port++;
    int old[MAX_PORTS];
    const struct listener_scope scope = scope_of(bmp);
    int fd =
        tcp_listener_prepare_in(&scope, tcp_address_of_ipv4(endpoint), old, list_going(bmp, old));
    *port = (struct port){bmp, endpoint, NULL, fd, COMES};
    port->acceptor = fd < 0 ? NULL : acceptor_new(bmp->context, fd, on_accepted, port);
    return port->acceptor != NULL;
}

bool bmp_listener_prepare(struct bmp_listener *bmp, const struct speaker_config *config,
                          FILE *messages)
{
    for (size_t i = 0; i < MAX_PORTS; i++)
        bmp->ports[i].change = GOES;
    VEC_EACH (listen, &config->bmp_listens) {
        struct port *port = find_port(bmp, listen->value);
        if (port)
            port->change = STAYS;
    }
    VEC_EACH (listen, &config->bmp_listens) {
        if (!find_port(bmp, listen->value) && !open_port(bmp, listen->value) &&
            !context_must_wait(bmp->context, errno)) {
            fprintf(messages, "%s:%u: cannot listen for BMP on %s: %s\n", bmp->context->config_path,
                    listen->line, ENDPOINT_TEXT(listen->value), strerror(errno));
            return false;
        }
    }
    return true;
}

static void keep_ports(struct bmp_listener *bmp)
{
    for (size_t i = 0; i < MAX_PORTS; i++)
        bmp->ports[i].change = STAYS;
}

void bmp_listener_update(struct bmp_listener *bmp)
{
    const struct context *context = bmp->context;
    if (context->device.index == NO_DEVICE)
        return;
    bool complete = true;
    VEC_EACH (listen, &context->config->bmp_listens) {
        if (find_port(bmp, listen->value) || open_port(bmp, listen->value))
            continue;
        complete = false;
        if (!bmp->failure_logged)
            CONTEXT_LOG(context, LEVEL_ERROR,
                        "cannot listen for BMP on %s, and will keep trying: %s",
                        ENDPOINT_TEXT(listen->value), strerror(errno));
    }
    keep_ports(bmp);
    bmp->failure_logged = !complete;
    if (!complete)
        timer_start(&bmp->retry, RETRY_INTERVAL);
}

void bmp_listener_close(struct bmp_listener *bmp, const char *reason)
{
    struct context *context = bmp->context;
    for (size_t i = 0; i < MAX_PORTS; i++)
        close_port(&bmp->ports[i]);
    msdp_time now = context_lock(context);
    for (int feed = 0; feed < CONFIG_MAX_FEEDS; feed++)
        speaker_feed_closed(context->speaker, feed, reason, now);
    context_unlock(context);
    prune(bmp);
    bmp->failure_logged = false;
}

void bmp_listener_commit(struct bmp_listener *bmp)
{
    const struct listener_scope scope = scope_of(bmp);
    int old[MAX_PORTS];
    size_t count = list_going(bmp, old);
    for (struct port *port = bmp->ports; port < bmp->ports + MAX_PORTS; port++) {
        if (!port->acceptor || port->change != COMES)
            continue;
        port->change = STAYS;
        if (!tcp_listener_commit_in(&scope, port->fd, old, count))
            close_port(port);
    }
    for (struct port *port = bmp->ports; port < bmp->ports + MAX_PORTS; port++)
        if (port->change == GOES)
            close_port(port);
    prune(bmp);
    bmp->failure_logged = false;
    bmp_listener_update(bmp);
}

void bmp_listener_abort(struct bmp_listener *bmp)
{
    for (struct port *port = bmp->ports; port < bmp->ports + MAX_PORTS; port++)
        if (port->change == COMES)
            close_port(port);
    keep_ports(bmp);
}

static void on_retry(void *bmp)
{
    bmp_listener_update(bmp);
}

struct bmp_listener *bmp_listener_new(struct context *context)
{
    struct bmp_listener *bmp = calloc(1, sizeof *bmp);
    if (!bmp)
        return NULL;
    bmp->context = context;
    context_timer_init(context, &bmp->retry, on_retry, bmp);
    return bmp;
}

void bmp_listener_free(struct bmp_listener *bmp)
{
    if (!bmp)
        return;
    timer_stop(&bmp->retry);
    for (size_t i = 0; i < MAX_PORTS; i++)
        close_port(&bmp->ports[i]);
    for (size_t i = 0; i < CONFIG_MAX_FEEDS; i++)
        close_feed(&bmp->feeds[i]);
    free(bmp);
}
