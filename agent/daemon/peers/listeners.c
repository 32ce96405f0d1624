#include "agent/daemon/peers/listeners.h"

#include "agent/daemon/acceptor.h"
#include "agent/daemon/net.h"
#include "agent/daemon/peers/md5.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define RETRY_INTERVAL SECONDS(2)

struct listener {
    struct context *context;
    struct connections *connections;
    struct endpoint endpoint;
    int fd;
    struct acceptor *acceptor; /* owns the socket */
    struct listener_keys keys;
    bool used; /* in this update */
};

struct listeners {
    struct context *context;
    struct connections *connections;
    struct timer timer;
    VEC(struct listener *) all;
};

static void on_accepted(int fd, bool is_foreign, void *argument)
{
    struct listener *listener = argument;
    struct context *context = listener->context;
    struct connection connection = {0};
    struct transport peer;
    bool connected = net_get_connection(fd, &connection);
    ipv4 remote = connection.remote.address;
    bool configured = connected && speaker_transport_find(context->speaker, remote, &peer);
    const char *objection =
        md5_check_accepted(&listener->keys, fd, remote, configured ? peer.secret : NULL);
    if (connected && !is_foreign) {
        connections_adopt(listener->connections, fd, &connection, objection);
        return;
    }
    close(fd);
    if (connected) {
        speaker_refuse(context->speaker, &connection, "it came from another VRF",
                       context_lock(context));
        context_unlock(context);
    }
}

static void listener_free(struct listener *listener)
{
    acceptor_free(listener->acceptor);
    VEC_FREE(&listener->keys.all);
    free(listener);
}

static void tune(int fd)
{
    connections_tune_socket(fd);
    md5_save_syns(fd);
}

/* NULL, with errno set, if it cannot be opened. */
static struct listener *find_or_open(struct listeners *listeners, struct endpoint endpoint)
{
    VEC_EACH (listener, &listeners->all)
        if (endpoint_equal((*listener)->endpoint, endpoint))
            return *listener;
    const struct context *context = listeners->context;
    const struct listener_scope scope = {context->device.index, context->listeners, tune};
    int fd = tcp_listener_prepare_in(&scope, tcp_address_of_ipv4(endpoint), NULL, 0);
    if (fd < 0)
        return NULL;
    bool has_room = VEC_RESERVE(&listeners->all, listeners->all.count + 1);
    struct listener *listener = has_room ? calloc(1, sizeof *listener) : NULL;
    if (!listener) {
        net_abandon(fd);
        return NULL;
    }
    *listener = (struct listener){.context = listeners->context,
                                  .connections = listeners->connections,
                                  .endpoint = endpoint,
                                  .fd = fd};
    listener->acceptor = acceptor_new(listener->context, fd, on_accepted, listener);
    if (!listener->acceptor) {
        free(listener);
        errno = ENOMEM;
        return NULL;
    }
    return listeners->all.items[listeners->all.count++] = listener;
}

static struct listener *listen_for(struct listeners *listeners, const struct speaker_config *config,
                                   const struct transport *peer, char problem[DETAIL_SIZE])
{
    struct endpoint endpoint = {peer->local, (uint16_t)config->port.value};
    struct listener *listener = find_or_open(listeners, endpoint);
    int error = errno;
    if (!listener)
        snprintf(problem, DETAIL_SIZE, "cannot listen on %s: %s%s", ENDPOINT_TEXT(endpoint),
                 strerror(error), error == EACCES ? " (this port needs CAP_NET_BIND_SERVICE)" : "");
    errno = error;
    return listener;
}

static void set_key(struct listener *listener, const struct transport *peer,
                    char problem[DETAIL_SIZE])
{
    int error = peer->secret->length == 0
                    ? 0
                    : md5_set_key(&listener->keys, listener->fd, peer->address, peer->secret);
    if (error)
        snprintf(problem, DETAIL_SIZE, "cannot set its TCP MD5 key: %s%s", strerror(error),
                 error == ENOMEM ? " (raise net.core.optmem_max)" : "");
}

static bool is_enabled(const struct transport *peer)
{
    return peer->local && peer->state != PEER_DISABLED;
}

static bool connects_to_us(const struct transport *peer)
{
    return is_enabled(peer) && peer->local > peer->address;
}

static bool is_unchanged(const struct context *context, const struct speaker_config *config,
                         const struct transport *peer)
{
    struct transport running;
    return speaker_transport_find(context->speaker, peer->address, &running) &&
           is_enabled(&running) && running.local == peer->local &&
           secret_equal(running.secret, peer->secret) &&
           context->config->port.value == config->port.value;
}

bool listeners_prepare(struct listeners *listeners, const struct speaker_config *config,
                       const struct transport *peer, FILE *messages)
{
    const struct context *context = listeners->context;
    if (!connects_to_us(peer) || is_unchanged(context, config, peer))
        return true;
    char problem[DETAIL_SIZE] = "";
    struct listener *listener = listen_for(listeners, config, peer, problem);
    if (!listener && context_must_wait(context, errno))
        return true;
    if (listener && !md5_has_key(&listener->keys, peer->address))
        set_key(listener, peer, problem);
    if (!listener && config->port.line)
        fprintf(messages, "%s:%u: %s\n", context->config_path, config->port.line, problem);
    else if (*problem)
        fprintf(messages, "%s:%u: peer %s: %s\n", context->config_path, peer->config->line,
                peer->config->name, problem);
    return !*problem;
}

/* A peer that is shut down keeps its key, so that it need not compete for memory again. */
static bool is_key_needed(ipv4 address, const void *argument)
{
    const struct listener *listener = argument;
    struct transport peer;
    return speaker_transport_find(listener->context->speaker, address, &peer) &&
           peer.secret->length > 0 && peer.local == listener->endpoint.address;
}

/* Returns false if the peer cannot connect to us and needs to. */
static bool serve(struct listeners *listeners, const struct transport *peer)
{
    struct context *context = listeners->context;
    char problem[DETAIL_SIZE] = "";
    struct listener *listener = listen_for(listeners, context->config, peer, problem);
    if (listener) {
        listener->used = true;
        set_key(listener, peer, problem);
    }
    if (peer->state == PEER_LISTEN) {
        speaker_set_listen_problem(context->speaker, peer->id, problem, context_lock(context));
        context_unlock(context);
    }
    return !*problem || !connects_to_us(peer);
}

static void close_unused(struct listeners *listeners)
{
    size_t kept = 0;
    VEC_EACH (item, &listeners->all) {
        struct listener *listener = *item;
        if (listener->used)
            listeners->all.items[kept++] = listener;
        else
            listener_free(listener);
    }
    listeners->all.count = kept;
}

void listeners_update(struct listeners *listeners)
{
    VEC_EACH (listener, &listeners->all) {
        (*listener)->used = false;
        md5_keep_keys(&(*listener)->keys, (*listener)->fd, is_key_needed, *listener);
    }
    /* We also listen for peers that we connect to, so that one with the roles swapped is logged. */
    bool complete = true;
    struct transport peer;
    for (size_t i = 0; speaker_transport_at(listeners->context->speaker, i, &peer); i++)
        if (is_enabled(&peer))
            complete = serve(listeners, &peer) && complete;
    close_unused(listeners);
    if (!complete)
        timer_start(&listeners->timer, RETRY_INTERVAL);
}

static void on_retry(void *listeners)
{
    listeners_update(listeners);
}

struct listeners *listeners_new(struct context *context, struct connections *connections)
{
    struct listeners *listeners = calloc(1, sizeof *listeners);
    if (!listeners)
        return NULL;
    listeners->context = context;
    listeners->connections = connections;
    context_timer_init(context, &listeners->timer, on_retry, listeners);
    return listeners;
}

void listeners_free(struct listeners *listeners)
{
    if (!listeners)
        return;
    VEC_EACH (listener, &listeners->all)
        listener_free(*listener);
    VEC_FREE(&listeners->all);
    timer_stop(&listeners->timer);
    free(listeners);
}
