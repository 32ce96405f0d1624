#include "agent/daemon/acceptor.h"

#include <errno.h>
#include <event2/listener.h>
#include <string.h>
#include <unistd.h>

enum {
    ACCEPTS_PER_TURN = 64
};

struct acceptor {
    struct vrf_listener socket; /* first, so that the list of these is also one of acceptors */
    struct context *context;
    accept_function *accepted;
    void *argument;
    struct evconnlistener *listener;
    struct timer resume;
    unsigned count;
    bool failing;
};

static void pause_for(struct acceptor *acceptor, msdp_time delay)
{
    evconnlistener_disable(acceptor->listener);
    timer_start(&acceptor->resume, delay);
}

static void resume(void *argument)
{
    struct acceptor *acceptor = argument;
    if (evconnlistener_enable(acceptor->listener) != 0)
        pause_for(acceptor, SECONDS(1));
}

/* The connection stays in the backlog, so without a pause the loop would spin on it. */
static void on_error(struct evconnlistener *listener, void *argument)
{
    (void)listener;
    struct acceptor *acceptor = argument;
    if (errno != EMFILE && errno != ENFILE && errno != ENOMEM && errno != ENOBUFS)
        return;
    if (!acceptor->failing)
        CONTEXT_LOG(acceptor->context, LEVEL_ERROR, "cannot accept connections for now: %s",
                    strerror(errno));
    acceptor->failing = true;
    pause_for(acceptor, SECONDS(1));
}

static const struct acceptor *find_wildcard(const struct acceptor *acceptor, int device)
{
    struct tcp_address any =
        tcp_address_of_ipv4((struct endpoint){0, acceptor->socket.address.port});
    for (const struct vrf_listener *other = LIST_FIRST(acceptor->context->listeners); other;
         other = LIST_NEXT(other, entry))
        if (other->device == device && tcp_address_equal(other->address, any))
            return (const struct acceptor *)other;
    return NULL;
}

static void pass_on(const struct acceptor *acceptor, int fd)
{
    int device = net_device_of(fd);
    const struct acceptor *owner =
        device == acceptor->socket.device ? acceptor : find_wildcard(acceptor, device);
    const struct acceptor *taker = owner ? owner : acceptor;
    taker->accepted(fd, !owner, taker->argument);
    context_flush(taker->context);
}

static void on_accepted(struct evconnlistener *listener, evutil_socket_t fd,
                        struct sockaddr *address, int length, void *argument)
{
    (void)listener, (void)address, (void)length;
    struct acceptor *acceptor = argument;
    acceptor->failing = false;
    /* libevent accepts until the backlog is empty, which in a flood is never. */
    if (++acceptor->count % ACCEPTS_PER_TURN == 0)
        pause_for(acceptor, 0);
    pass_on(acceptor, fd);
}

struct acceptor *acceptor_new(struct context *context, int fd, accept_function *accepted,
                              void *argument)
{
    unsigned options = LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_DISABLED;
    struct acceptor *acceptor = malloc(sizeof *acceptor);
    struct evconnlistener *listener =
        acceptor ? evconnlistener_new(context->base, on_accepted, acceptor, options, 0, fd) : NULL;
    if (!listener) {
        free(acceptor);
        close(fd);
        errno = ENOMEM;
        return NULL;
    }
    struct vrf_listener socket = {
        .fd = fd, .device = net_device_of(fd), .address = tcp_address_of_socket(fd)};
    *acceptor = (struct acceptor){socket, context, accepted, argument, .listener = listener};
    LIST_INSERT_HEAD(context->listeners, &acceptor->socket, entry);
    timer_init(&acceptor->resume, context->base, resume, acceptor);
    evconnlistener_set_error_cb(listener, on_error);
    if (evconnlistener_enable(listener) == 0)
        return acceptor;
    acceptor_free(acceptor);
    errno = ENOMEM;
    return NULL;
}

void acceptor_free(struct acceptor *acceptor)
{
    if (!acceptor)
        return;
    LIST_REMOVE(&acceptor->socket, entry);
    timer_stop(&acceptor->resume);
    evconnlistener_free(acceptor->listener);
    free(acceptor);
}
