#include "agent/daemon/peers/connections.h"

#include "agent/daemon/net.h"
#include "agent/daemon/peers/pending.h"
#include "agent/daemon/routes/netlink.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    /* A turn of the loop can write more than it reads, so a peer that keeps up never lags. */
    READ_SIZE = 64 * 1024,
    WRITE_SIZE = CONTEXT_BUFFER_SIZE,
    /* What waits in the kernel delays every later SA and KeepAlive, so little may. */
    KERNEL_BACKLOG = 128 * 1024,
};

struct peer_socket {
    struct connections *connections;
    peer_id peer;
    int fd;
    bool connecting;
    bool more; /* the speaker has output */
    struct event *readable;
    struct event *writable;
    uint8_t *unsent; /* the rest of a write that the socket took in part */
    size_t unsent_start;
    size_t unsent_end;
};

struct connections {
    struct context *context;
    struct pending *pending;
    VEC(struct peer_socket *) by_peer;
    bool holds_input;
};

static struct peer_socket *socket_of(const struct connections *connections, peer_id peer)
{
    return peer < connections->by_peer.count ? connections->by_peer.items[peer] : NULL;
}

static bool make_room(struct connections *connections, peer_id peer)
{
    while (connections->by_peer.count <= peer)
        if (!VEC_ADD(&connections->by_peer, NULL))
            return false;
    return true;
}

static void close_socket(struct connections *connections, peer_id peer)
{
    struct peer_socket *peer_socket = socket_of(connections, peer);
    if (!peer_socket)
        return;
    watch_free(peer_socket->readable);
    watch_free(peer_socket->writable);
    close(peer_socket->fd);
    free(peer_socket->unsent);
    free(peer_socket);
    connections->by_peer.items[peer] = NULL;
}

/* `error` is an errno, or 0 for an orderly close. */
static void fail(struct connections *connections, peer_id peer, int error)
{
    struct context *context = connections->context;
    const char *text = error ? strerror(error) : NULL;
    close_socket(connections, peer);
    speaker_disconnected(context->speaker, peer, text, context_lock(context));
    context_unlock(context);
}

/* How much the socket took, or -1 for an error. */
static ssize_t send_some(int fd, const uint8_t *bytes, size_t size)
{
    ssize_t sent = size ? send(fd, bytes, size, MSG_NOSIGNAL) : 0;
    return sent < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : sent;
}

static bool send_unsent(struct peer_socket *peer_socket)
{
    ssize_t sent = send_some(peer_socket->fd, peer_socket->unsent + peer_socket->unsent_start,
                             peer_socket->unsent_end - peer_socket->unsent_start);
    if (sent < 0)
        return false;
    peer_socket->unsent_start += (size_t)sent;
    if (peer_socket->unsent_start == peer_socket->unsent_end) {
        free(peer_socket->unsent);
        peer_socket->unsent = NULL;
    }
    return true;
}

static bool send_fresh(struct peer_socket *peer_socket)
{
    struct context *context = peer_socket->connections->context;
    uint8_t *buffer = context->buffer;
    size_t size = speaker_output(context->speaker, peer_socket->peer, buffer, WRITE_SIZE,
                                 &peer_socket->more, context_lock(context));
    context_unlock(context);
    ssize_t sent = send_some(peer_socket->fd, buffer, size);
    if (sent < 0 || (size_t)sent == size)
        return sent >= 0;
    peer_socket->unsent_start = 0;
    peer_socket->unsent_end = size - (size_t)sent;
    peer_socket->unsent = malloc(peer_socket->unsent_end);
    if (peer_socket->unsent)
        memcpy(peer_socket->unsent, buffer + sent, peer_socket->unsent_end);
    return peer_socket->unsent != NULL;
}

static void flush(struct peer_socket *peer_socket)
{
    if ((peer_socket->unsent && !send_unsent(peer_socket)) ||
        (!peer_socket->unsent && peer_socket->more && !send_fresh(peer_socket)))
        fail(peer_socket->connections, peer_socket->peer, errno);
    else if (peer_socket->unsent || peer_socket->more)
        event_add(peer_socket->writable, NULL);
    else
        event_del(peer_socket->writable);
}

static void finish_connecting(struct peer_socket *peer_socket)
{
    struct context *context = peer_socket->connections->context;
    struct connection connection;
    int error = 0;
    getsockopt(peer_socket->fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    if (error || !net_get_connection(peer_socket->fd, &connection)) {
        fail(peer_socket->connections, peer_socket->peer, error ? error : errno);
        return;
    }
    peer_socket->connecting = false;
    event_del(peer_socket->writable);
    event_add(peer_socket->readable, NULL);
    speaker_connected(context->speaker, peer_socket->peer, &connection, context_lock(context));
    context_unlock(context);
}

static void on_writable(evutil_socket_t fd, short what, void *argument)
{
    (void)fd, (void)what;
    struct peer_socket *peer_socket = argument;
    struct context *context = peer_socket->connections->context;
    if (peer_socket->connecting)
        finish_connecting(peer_socket);
    else
        flush(peer_socket);
    context_flush(context);
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct peer_socket *peer_socket = argument;
    struct connections *connections = peer_socket->connections;
    struct context *context = connections->context;
    if (connections->holds_input) {
        event_del(peer_socket->readable);
        return;
    }
    ssize_t size = recv(fd, context->buffer, READ_SIZE, 0);
    if (size > 0) {
        speaker_receive(context->speaker, peer_socket->peer, context->buffer, (size_t)size,
                        context_lock(context));
        context_unlock(context);
    } else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        fail(connections, peer_socket->peer, size == 0 ? 0 : errno);
    }
    context_flush(context);
}

static void open_socket(struct connections *connections, peer_id peer, int fd, bool connecting)
{
    struct event_base *base = connections->context->base;
    close_socket(connections, peer);
    struct peer_socket *peer_socket =
        make_room(connections, peer) ? malloc(sizeof *peer_socket) : NULL;
    if (!peer_socket) {
        close(fd);
        fail(connections, peer, ENOMEM);
        return;
    }
    *peer_socket = (struct peer_socket){
        .connections = connections, .peer = peer, .fd = fd, .connecting = connecting};
    connections->by_peer.items[peer] = peer_socket;
    peer_socket->readable = event_new(base, fd, EV_READ | EV_PERSIST, on_readable, peer_socket);
    peer_socket->writable = event_new(base, fd, EV_WRITE | EV_PERSIST, on_writable, peer_socket);
    if (!peer_socket->readable || !peer_socket->writable ||
        event_add(connecting ? peer_socket->writable : peer_socket->readable, NULL) != 0)
        fail(connections, peer, ENOMEM);
}

void connections_tune_socket(int fd)
{
    setsockopt(fd, IPPROTO_IP, IP_TOS, &(int){IPTOS_CLASS_CS6}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){KERNEL_BACKLOG}, sizeof(int));
}

void connections_hold_input(struct connections *connections, bool hold)
{
    bool resumes = connections->holds_input && !hold;
    connections->holds_input = hold;
    for (size_t peer = 0; resumes && peer < connections->by_peer.count; peer++) {
        const struct peer_socket *peer_socket = connections->by_peer.items[peer];
        if (peer_socket && !peer_socket->connecting && event_add(peer_socket->readable, NULL) != 0)
            fail(connections, (peer_id)peer, ENOMEM);
    }
}

/*
 * Unless a VRF's table ends in an unreachable route, the kernel goes on to the host's other rules
 * and tables. Only a route in the VRF's own table may lead out of it.
 */
static bool would_leave_vrf(const struct context *context, const struct transport *peer)
{
    if (!*context->vrf)
        return false;
    const struct vrf_device *device = &context->device;
    struct netlink_path path = netlink_path_toward(device->index, peer->local, peer->address);
    const struct link *link = interfaces_link(context->interfaces, path.interface);
    return path.table && path.table != device->table && !(link && link->vrf == device->index);
}

static void connect_to(struct connections *connections, peer_id peer)
{
    struct context *context = connections->context;
    struct transport transport = speaker_transport_of(context->speaker, peer);
    struct endpoint remote = {transport.address, (uint16_t)context->config->port.value};
    if (would_leave_vrf(context, &transport)) {
        fail(connections, peer, ENETUNREACH);
        return;
    }
    int fd = net_bind(context->device.index, (struct endpoint){.address = transport.local});
    if (fd >= 0)
        connections_tune_socket(fd);
    if (fd >= 0 && net_set_key(fd, remote.address, transport.secret) && net_connect(fd, remote)) {
        open_socket(connections, peer, fd, true);
        return;
    }
    net_abandon(fd);
    fail(connections, peer, errno);
}

static void rekey(struct connections *connections, peer_id peer)
{
    const struct peer_socket *peer_socket = socket_of(connections, peer);
    if (!peer_socket)
        return;
    struct transport transport = speaker_transport_of(connections->context->speaker, peer);
    if (!net_set_key(peer_socket->fd, transport.address, transport.secret))
        fail(connections, peer, errno);
}

void connections_act(struct connections *connections, const struct action *action)
{
    if (action->flags & ACTION_CLOSE)
        close_socket(connections, action->peer);
    if (action->flags & ACTION_CONNECT)
        connect_to(connections, action->peer);
    if (action->flags & ACTION_REKEY)
        rekey(connections, action->peer);
    struct peer_socket *peer_socket = socket_of(connections, action->peer);
    if (action->flags & ACTION_WRITE && peer_socket) {
        peer_socket->more = true;
        if (!peer_socket->unsent)
            flush(peer_socket);
    }
    if (action->flags & ACTION_CLOSE)
        pending_session_ended(connections->pending, action->peer);
}

static void start_session(int fd, const struct connection *connection, void *argument)
{
    struct connections *connections = argument;
    struct context *context = connections->context;
    peer_id peer = speaker_accept(context->speaker, connection, context_lock(context));
    context_unlock(context);
    if (peer == NO_PEER)
        close(fd);
    else
        open_socket(connections, peer, fd, false);
}

void connections_adopt(struct connections *connections, int fd, const struct connection *connection,
                       const char *objection)
{
    struct context *context = connections->context;
    struct transport peer = {0};
    const char *reason = speaker_objection(context->speaker, connection);
    if (!reason)
        reason = objection;
    /* It may have been queued with a key that has since been removed. */
    if (!reason && speaker_transport_find(context->speaker, connection->remote.address, &peer) &&
        !net_set_key(fd, connection->remote.address, peer.secret))
        reason = "the kernel has not taken the peer's TCP MD5 key";
    if (reason) {
        speaker_refuse(context->speaker, connection, reason, context_lock(context));
        context_unlock(context);
        close(fd);
    } else if (peer.state == PEER_ESTABLISHED) {
        pending_add(connections->pending, fd, connection, &peer);
    } else {
        start_session(fd, connection, connections);
    }
}

struct connections *connections_new(struct context *context)
{
    struct connections *connections = calloc(1, sizeof *connections);
    if (!connections)
        return NULL;
    connections->context = context;
    connections->pending = pending_new(context, start_session, connections);
    if (connections->pending)
        return connections;
    free(connections);
    return NULL;
}

void connections_free(struct connections *connections)
{
    if (!connections)
        return;
    pending_free(connections->pending);
    for (size_t peer = 0; peer < connections->by_peer.count; peer++)
        close_socket(connections, (peer_id)peer);
    VEC_FREE(&connections->by_peer);
    free(connections);
}
