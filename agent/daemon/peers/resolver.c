#include "agent/daemon/peers/resolver.h"

#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <unistd.h>

#define INTERVAL SECONDS(30)
#define INTERVAL_AFTER_FAILURE SECONDS(5)

enum {
    MOST_ROUNDS_AT_ONCE = 4
};

struct lookup {
    char name[HOST_NAME_SIZE];
    ipv4 address; /* the one in use, and then the answer */
    int error;
};

/* Belongs to its thread. */
struct round {
    int fd;
    VEC(struct lookup) lookups;
};

struct resolver_queue {
    TAILQ_HEAD(, resolver) waiting;
    unsigned running;
    struct timer timer; /* starts those whose turn has come */
};

struct resolver {
    struct resolver_queue *queue;
    TAILQ_ENTRY(resolver) entry;
    bool is_waiting;
    struct context *context;
    struct addresses *addresses;
    struct timer timer;    /* starts the next round */
    struct event *answers; /* while a round runs */
    bool failed;           /* a look-up of this round */
    bool failure_logged;   /* in an earlier round of this run of failures */
};

/* Of several addresses the one in use stays, so that round-robin answers cannot flap a session. */
static void look_up(struct lookup *lookup)
{
    struct addrinfo *list = NULL;
    struct addrinfo hints = {.ai_family = AF_INET, .ai_socktype = SOCK_STREAM};
    ipv4 in_use = lookup->address;
    lookup->address = 0;
    lookup->error = getaddrinfo(lookup->name, NULL, &hints, &list);
    if (lookup->error)
        return;
    for (const struct addrinfo *item = list; item; item = item->ai_next) {
        struct sockaddr_in found;
        memcpy(&found, item->ai_addr, sizeof found);
        ipv4 address = ntohl(found.sin_addr.s_addr);
        bool better = !lookup->address || address == in_use ||
                      (lookup->address != in_use && address < lookup->address);
        if (ipv4_is_unicast(address) && better)
            lookup->address = address;
    }
    freeaddrinfo(list);
    if (!lookup->address)
        lookup->error = EAI_NODATA;
}

static void round_free(struct round *round)
{
    if (round->fd >= 0)
        close(round->fd);
    VEC_FREE(&round->lookups);
    free(round);
}

static void *run_round(void *argument)
{
    struct round *round = argument;
    VEC_EACH (lookup, &round->lookups) {
        look_up(lookup);
        if (send(round->fd, lookup, sizeof *lookup, MSG_NOSIGNAL) < 0)
            break;
    }
    round_free(round);
    return NULL;
}

static void note_address(struct resolver *resolver, const struct lookup *lookup)
{
    struct context *context = resolver->context;
    bool moved = speaker_lookup_succeeded(context->speaker, lookup->name, lookup->address,
                                          context_lock(context));
    context_unlock(context);
    if (moved)
        addresses_refresh(resolver->addresses);
    context_flush(context);
}

static void note_failure(struct resolver *resolver, const struct lookup *lookup)
{
    struct context *context = resolver->context;
    const char *error = gai_strerror(lookup->error);
    resolver->failed = true;
    context_lock(context);
    speaker_lookup_failed(context->speaker, lookup->name, error);
    context_unlock(context);
    if (!resolver->failure_logged)
        CONTEXT_LOG(context, LEVEL_WARNING, "cannot resolve the peer %s, and will keep trying: %s",
                    lookup->name, error);
}

static void end_round(struct resolver *resolver)
{
    struct resolver_queue *queue = resolver->queue;
    if (resolver->is_waiting)
        TAILQ_REMOVE(&queue->waiting, resolver, entry);
    resolver->is_waiting = false;
    if (!resolver->answers)
        return;
    watch_close(resolver->answers);
    resolver->answers = NULL;
    queue->running--;
    timer_start(&queue->timer, 0);
}

static void on_answer(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct resolver *resolver = argument;
    struct lookup lookup;
    if (recv(fd, &lookup, sizeof lookup, 0) != sizeof lookup) {
        end_round(resolver);
        resolver->failure_logged = resolver->failed;
        timer_start(&resolver->timer, resolver->failed ? INTERVAL_AFTER_FAILURE : INTERVAL);
        return;
    }
    if (lookup.error)
        note_failure(resolver, &lookup);
    else
        note_address(resolver, &lookup);
}

static bool list_names(const struct context *context, struct round *round)
{
    VEC_EACH (peer, &context->config->peers) {
        struct lookup lookup = {.address = speaker_address_of(context->speaker, peer)};
        TEXT_COPY(lookup.name, peer->name);
        if (peer->is_host_name && !VEC_ADD(&round->lookups, lookup))
            return false;
    }
    return true;
}

static bool launch(struct resolver *resolver, struct round *round)
{
    int fds[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fds) != 0)
        return false;
    round->fd = fds[1];
    resolver->answers = watch_new(resolver->context->base, fds[0], on_answer, resolver);
    resolver->queue->running += resolver->answers != NULL;
    pthread_t thread;
    if (!resolver->answers || pthread_create(&thread, NULL, run_round, round) != 0)
        return false;
    pthread_detach(thread);
    return true;
}

static void start_round(struct resolver *resolver)
{
    end_round(resolver);
    resolver->failed = false;
    struct round *round = calloc(1, sizeof *round);
    if (round)
        round->fd = -1;
    if (round && list_names(resolver->context, round) && launch(resolver, round))
        return;
    end_round(resolver);
    if (round)
        round_free(round);
    timer_start(&resolver->timer, INTERVAL_AFTER_FAILURE);
}

static void start_rounds(void *argument)
{
    struct resolver_queue *queue = argument;
    while (queue->running < MOST_ROUNDS_AT_ONCE && !TAILQ_EMPTY(&queue->waiting))
        start_round(TAILQ_FIRST(&queue->waiting));
}

static bool has_host_names(const struct speaker_config *config)
{
    VEC_EACH (peer, &config->peers)
        if (peer->is_host_name)
            return true;
    return false;
}

/* One that waits keeps its place, or a series of reloads would never let the last have a turn. */
static void join_queue(struct resolver *resolver)
{
    bool has_names = has_host_names(resolver->context->config);
    if (has_names && resolver->is_waiting)
        return;
    end_round(resolver);
    timer_stop(&resolver->timer);
    if (!has_names)
        return;
    TAILQ_INSERT_TAIL(&resolver->queue->waiting, resolver, entry);
    resolver->is_waiting = true;
    timer_start(&resolver->queue->timer, 0);
}

void resolver_restart(struct resolver *resolver)
{
    resolver->failure_logged = false;
    join_queue(resolver);
}

static void on_next_round(void *resolver)
{
    join_queue(resolver);
}

struct resolver_queue *resolver_queue_new(struct event_base *base)
{
    struct resolver_queue *queue = calloc(1, sizeof *queue);
    if (!queue)
        return NULL;
    TAILQ_INIT(&queue->waiting);
    timer_init(&queue->timer, base, start_rounds, queue);
    return queue;
}

void resolver_queue_free(struct resolver_queue *queue)
{
    if (queue)
        timer_stop(&queue->timer);
    free(queue);
}

struct resolver *resolver_new(struct context *context, struct addresses *addresses,
                              struct resolver_queue *queue)
{
    struct resolver *resolver = calloc(1, sizeof *resolver);
    if (!resolver)
        return NULL;
    resolver->queue = queue;
    resolver->context = context;
    resolver->addresses = addresses;
    context_timer_init(context, &resolver->timer, on_next_round, resolver);
    return resolver;
}

void resolver_free(struct resolver *resolver)
{
    if (!resolver)
        return;
    end_round(resolver);
    timer_stop(&resolver->timer);
    free(resolver);
}
