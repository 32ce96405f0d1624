#include "agent/daemon/peers/pending.h"

#include "core/wire/codec.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MOST_FOR_A_PEER = 4
};

struct candidate {
    struct pending *pending;
    peer_id peer;
    struct connection connection;
    struct secret secret;
    msdp_time expires;
    size_t awaited; /* the socket is not readable with fewer bytes, unless it has ended */
    struct event *readable;
};

struct pending {
    struct context *context;
    struct timer timer;
    promote_function *promote;
    void *argument;
    VEC(struct candidate *) candidates; /* oldest first */
};

/* Frees the candidate and returns its socket. */
static int take_out(struct candidate *candidate)
{
    struct pending *pending = candidate->pending;
    size_t kept = 0;
    VEC_EACH (other, &pending->candidates)
        if (*other != candidate)
            pending->candidates.items[kept++] = *other;
    pending->candidates.count = kept;
    int fd = event_get_fd(candidate->readable);
    event_free(candidate->readable);
    free(candidate);
    return fd;
}

static void refuse(struct candidate *candidate, const char *reason)
{
    struct context *context = candidate->pending->context;
    speaker_refuse(context->speaker, &candidate->connection, reason, context_lock(context));
    context_unlock(context);
    close(take_out(candidate));
}

static bool await_bytes(struct candidate *candidate, size_t count)
{
    candidate->awaited = count;
    return setsockopt(event_get_fd(candidate->readable), SOL_SOCKET, SO_RCVLOWAT,
                      &(int){(int)count}, sizeof(int)) == 0;
}

static void hand_over(struct candidate *candidate)
{
    struct pending *pending = candidate->pending;
    struct connection connection = candidate->connection;
    struct transport peer;
    if (speaker_transport_find(pending->context->speaker, connection.remote.address, &peer) &&
        !secret_equal(peer.secret, &candidate->secret)) {
        refuse(candidate, "it is older than the peer's TCP MD5 key");
        return;
    }
    await_bytes(candidate, 1);
    pending->promote(take_out(candidate), &connection, pending->argument);
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct candidate *candidate = argument;
    struct pending *pending = candidate->pending;
    ssize_t size = recv(fd, pending->context->buffer, UINT16_MAX, MSG_PEEK);
    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    size_t count = size < 0 ? 0 : (size_t)size;
    size_t needed = first_message_size(cursor_over(pending->context->buffer, count));
    if (needed == 0)
        refuse(candidate, "the peer has a session, and this did not start with an MSDP message");
    else if (needed <= count)
        hand_over(candidate);
    else if (count < candidate->awaited || !await_bytes(candidate, needed))
        refuse(candidate, "the peer has a session, and this closed before its first message");
    context_flush(pending->context);
}

static void expire(void *argument)
{
    struct pending *pending = argument;
    msdp_time now = context_lock(pending->context);
    context_unlock(pending->context);
    for (size_t i = pending->candidates.count; i-- > 0;)
        if (now >= pending->candidates.items[i]->expires)
            refuse(pending->candidates.items[i],
                   "the peer has a session, and this was silent for the hold time");
    if (pending->candidates.count > 0)
        timer_start(&pending->timer, SECONDS(1));
}

/* Refuses all but the newest `most` of a peer's, and returns the newest of those left, or NULL. */
static struct candidate *trim(struct pending *pending, peer_id peer, size_t most)
{
    struct candidate *newest = NULL;
    size_t seen = 0;
    for (size_t i = pending->candidates.count; i-- > 0;) {
        struct candidate *candidate = pending->candidates.items[i];
        if (candidate->peer != peer)
            continue;
        if (++seen > most)
            refuse(candidate, "the peer has opened a newer one");
        else if (!newest)
            newest = candidate;
    }
    return newest;
}

void pending_add(struct pending *pending, int fd, const struct connection *connection,
                 const struct transport *peer)
{
    struct context *context = pending->context;
    trim(pending, peer->id, MOST_FOR_A_PEER - 1);
    bool has_room = VEC_RESERVE(&pending->candidates, pending->candidates.count + 1);
    struct candidate *candidate = has_room ? malloc(sizeof *candidate) : NULL;
    if (!candidate) {
        close(fd);
        return;
    }
    msdp_time now = context_lock(context);
    context_unlock(context);
    *candidate = (struct candidate){
        .pending = pending,
        .peer = peer->id,
        .connection = *connection,
        .secret = *peer->secret,
        .expires = now + SECONDS(peer->config->hold_seconds.value),
        .awaited = 1,
        .readable = watch_new(context->base, fd, on_readable, candidate),
    };
    if (!candidate->readable) {
        free(candidate);
        return;
    }
    pending->candidates.items[pending->candidates.count++] = candidate;
    if (!timer_is_running(&pending->timer))
        timer_start(&pending->timer, SECONDS(1));

    /* The buffer of a new socket has room for it, and an error shows when the socket is read. */
    uint8_t keepalive[TLV_HEADER_SIZE];
    keepalive_encode(keepalive);
    send(fd, keepalive, sizeof keepalive, MSG_NOSIGNAL);
}

void pending_session_ended(struct pending *pending, peer_id peer)
{
    struct candidate *newest = trim(pending, peer, 1);
    if (newest)
        hand_over(newest);
}

struct pending *pending_new(struct context *context, promote_function *promote, void *argument)
{
    struct pending *pending = calloc(1, sizeof *pending);
    if (!pending)
        return NULL;
    pending->context = context;
    pending->promote = promote;
    pending->argument = argument;
    context_timer_init(context, &pending->timer, expire, pending);
    return pending;
}

void pending_free(struct pending *pending)
{
    if (!pending)
        return;
    VEC_EACH (candidate, &pending->candidates) {
        watch_close((*candidate)->readable);
        free(*candidate);
    }
    VEC_FREE(&pending->candidates);
    timer_stop(&pending->timer);
    free(pending);
}
