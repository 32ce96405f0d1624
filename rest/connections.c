#include "rest/connections.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <linux/tcp.h>
#include <stddef.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    MAX_CONNECTIONS_PER_CLIENT = 64,
    IDLE_SECONDS = 30,
    LINGER_SECONDS = 5,
};

static void free_slot(struct http_connections *all, struct http_connection *connection)
{
    if (!connection)
        return;
    if (connection->state == HTTP_LINGERING)
        close(connection->fd);
    connection->state = HTTP_UNUSED;
    all->count--;
}

static struct http_connection *find_accepted(struct http_connections *all, int fd)
{
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        struct http_connection *slot = &all->slots[i];
        if (slot->state == HTTP_ACCEPTED && slot->fd == fd)
            return slot;
    }
    return NULL;
}

bool connections_add(struct http_connections *all, int fd, struct tcp_address remote,
                     bool limit_per_client)
{
    connections_cancel(all, fd); /* a socket that had this number, and was dropped */
    struct http_connection *unused = NULL;
    unsigned from_client = 0;
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        struct http_connection *slot = &all->slots[i];
        if (slot->state == HTTP_UNUSED)
            unused = slot;
        else if (IN6_ARE_ADDR_EQUAL(&slot->remote.ip, &remote.ip))
            from_client++;
    }
    if (!unused || (limit_per_client && from_client >= MAX_CONNECTIONS_PER_CLIENT))
        return false;
    *unused = (struct http_connection){HTTP_ACCEPTED, fd, tcp_address_of_socket(fd), remote,
                                       .active = true};
    all->count++;
    return true;
}

struct http_connection *connections_open(struct http_connections *all, int fd)
{
    struct http_connection *connection = find_accepted(all, fd);
    if (!connection || connection->closing) {
        free_slot(all, connection);
        return NULL;
    }
    connection->state = HTTP_OPEN;
    return connection;
}

void connections_cancel(struct http_connections *all, int fd)
{
    free_slot(all, find_accepted(all, fd));
}

/* Drops what has come. False once the client has closed its side. */
static bool discard_input(int fd)
{
    char bytes[65536];
    ssize_t got = recv(fd, bytes, sizeof bytes, MSG_DONTWAIT);
    return got > 0 || (got < 0 && errno == EAGAIN);
}

void connections_end(struct http_connections *all, struct http_connection *connection)
{
    int copy = connection && !connection->closing && discard_input(connection->fd)
                   ? fcntl(connection->fd, F_DUPFD_CLOEXEC, 0)
                   : -1;
    if (copy < 0) {
        free_slot(all, connection);
        return;
    }
    shutdown(copy, SHUT_WR);
    connection->state = HTTP_LINGERING;
    connection->fd = copy;
    connection->active = true;
}

size_t connections_drain(struct http_connections *all, struct pollfd watched[MAX_CONNECTIONS])
{
    size_t count = 0;
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        struct http_connection *slot = &all->slots[i];
        if (slot->state != HTTP_LINGERING)
            continue;
        if (!slot->closing && discard_input(slot->fd))
            watched[count++] = (struct pollfd){slot->fd, POLLIN, 0};
        else
            free_slot(all, slot);
    }
    return count;
}

/*
 * The library ends a failed answer with a FIN, which would make it look whole. Connecting a TCP
 * socket to AF_UNSPEC resets it.
 */
static void reset_unfinished_answer(struct http_connection *connection)
{
    static const struct sockaddr nowhere = {.sa_family = AF_UNSPEC};
    if (connection->ends_by_close && connect(connection->fd, &nowhere, sizeof nowhere) == 0)
        connection->closing = true;
}

/* If a command is under way, it is closed by connection_end_request(), after the answer. */
static void connection_close(struct http_connection *connection)
{
    connection->closing = true;
    if (connection->state != HTTP_OPEN || connection->in_command)
        return;
    reset_unfinished_answer(connection);
    shutdown(connection->fd, SHUT_RDWR);
}

void connection_end_request(struct http_connection *connection, bool whole)
{
    if (!whole)
        reset_unfinished_answer(connection);
    connection->ends_by_close = false;
    connection->in_command = false;
    connection->active = true;
    if (connection->closing)
        connection_close(connection);
}

void connections_close_outside(struct http_connections *all, struct tcp_address listener)
{
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        struct http_connection *slot = &all->slots[i];
        if (slot->state != HTTP_UNUSED && !tcp_address_covers(listener, slot->local))
            connection_close(slot);
    }
}

/* A number that changes when the client sends or reads. A Unix socket tells only of reading. */
static uint64_t progress_of(int fd)
{
    struct tcp_info info = {0};
    int unread = 0;
    if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) == 0)
        return info.tcpi_bytes_received + info.tcpi_bytes_acked;
    ioctl(fd, SIOCOUTQ, &unread);
    return (uint64_t)unread;
}

/*
 * The library has a timeout of its own, but 0.9.75 rounds the time left down to whole seconds for
 * poll(), so each idle connection would spin through its last second.
 */
void connections_tick(struct http_connections *all, msdp_time now)
{
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        struct http_connection *slot = &all->slots[i];
        if (slot->state == HTTP_UNUSED)
            continue;
        uint64_t progress = slot->state == HTTP_OPEN ? progress_of(slot->fd) : 0;
        if (atomic_exchange(&slot->active, false) || slot->busy || progress != slot->progress)
            slot->idle_since = now;
        slot->progress = progress;
        msdp_time limit = SECONDS(slot->state == HTTP_LINGERING ? LINGER_SECONDS : IDLE_SECONDS);
        if (now - slot->idle_since < limit)
            continue;
        if (slot->state == HTTP_OPEN) {
            slot->in_command = false;
            connection_close(slot);
        } else {
            free_slot(all, slot);
        }
    }
}
