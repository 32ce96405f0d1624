#include "mib/receiver.h"

#include "core/base/throttle.h"
#include "mib/lookup.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <unistd.h>

#define FIRST_RETRY SECONDS(1)
#define ICMP_TIME SECONDS(1) /* a trap that is not refused within it is taken to have arrived */
#define LOOKUP_INTERVAL SECONDS(60)
#define LOOKUP_RETRY SECONDS(5)
#define LOOKUP_POLL ((msdp_time)50)
#define BURST_INTERVAL ((msdp_time)50)

enum {
    QUEUE_SIZE = TRAP_QUEUE_SIZE,
    MAX_RETRY_DOUBLINGS = 3,
    TRAPS_PER_BURST = 50, /* a receiver's socket holds only a few hundred */
    REPLIES_PER_TURN = 16,
    DISCOVERY_STEPS = 2, /* the engine's ID, and its time */
    SILENT_TRIES = 2,    /* after which a host counts as down */
};

struct receiver {
    struct exchange exchange;
    struct snmp_host_status status; /* `queued` is the length of the queue */

    struct notification *queue; /* a ring */
    size_t start;
    bool overflowing; /* it has dropped one since it was last empty */

    union udp_address address;
    struct lookup *lookup;
    msdp_time lookup_at;
    int fd;

    msdp_time send_at;
    unsigned tries; /* without success */
    unsigned steps; /* of discovery, in this try */
    bool awaiting;  /* an acknowledgement */
    bool explained; /* the host has said what is wrong with this try */
    struct throttle pace;
    msdp_time well_at; /* when a receiver of traps counts as working again, or TIME_NEVER */
};

static const char *kind_of(const struct receiver *receiver)
{
    return receiver->status.informs ? "informs" : "traps";
}

static void set_problem(struct receiver *receiver, const char *what, const char *detail)
{
    struct snmp_host_status *status = &receiver->status;
    bool is_new = !*status->problem;
    snprintf(status->problem, sizeof status->problem, "%s%s", what, detail);
    receiver->explained = true;
    receiver->well_at = TIME_NEVER;
    if (is_new)
        receiver->exchange.engine->log(LEVEL_WARNING, "snmp: %s do not reach %s port %u: %s",
                                       kind_of(receiver), status->name, status->port,
                                       status->problem);
}

static void clear_problem(struct receiver *receiver)
{
    struct snmp_host_status *status = &receiver->status;
    if (*status->problem)
        receiver->exchange.engine->log(LEVEL_INFO, "snmp: %s go to %s port %u again",
                                       kind_of(receiver), status->name, status->port);
    *status->problem = '\0';
    receiver->well_at = TIME_NEVER;
}

static void close_socket(struct receiver *receiver)
{
    if (receiver->fd >= 0)
        close(receiver->fd);
    receiver->fd = -1;
}

static struct notification *queued(const struct receiver *receiver, size_t position)
{
    return &receiver->queue[(receiver->start + position) % QUEUE_SIZE];
}

/* An empty queue starts over, so that only a long one touches much memory. */
static void remove_first(struct receiver *receiver)
{
    receiver->status.queued--;
    receiver->start = receiver->status.queued ? (receiver->start + 1) % QUEUE_SIZE : 0;
    receiver->overflowing = receiver->overflowing && receiver->status.queued;
    receiver->exchange.request_id = 0;
}

static bool wants(const struct receiver *receiver, bool is_alarm)
{
    const struct trap_settings *traps = &receiver->exchange.engine->plan->traps;
    return is_alarm ? traps->of_alarms && !receiver->exchange.host->msdp_only : traps->of_peers;
}

static const char *vrf_at(void *receiver, size_t position)
{
    const struct notification *notification = queued(receiver, position);
    return notification->is_alarm ? notification->alarm.vrf : notification->trap.vrf;
}

/* If the first stays, it may still be acknowledged. */
static void drop_one(struct receiver *receiver)
{
    size_t position = trap_to_drop(receiver, receiver->status.queued, vrf_at);
    long request_id = position > 0 ? receiver->exchange.request_id : 0;
    for (; position > 0; position--)
        *queued(receiver, position) = *queued(receiver, position - 1);
    remove_first(receiver);
    receiver->exchange.request_id = request_id;
    receiver->status.dropped++;
}

void receiver_add(struct receiver *receiver, const struct notification *notification)
{
    struct snmp_host_status *status = &receiver->status;
    if (!wants(receiver, notification->is_alarm))
        return;
    if (status->queued == QUEUE_SIZE) {
        if (!receiver->overflowing)
            receiver->exchange.engine->log(
                LEVEL_WARNING, "snmp: %d %s are waiting for %s port %u; dropping the oldest",
                QUEUE_SIZE, kind_of(receiver), status->name, status->port);
        receiver->overflowing = true;
        drop_one(receiver);
    }
    *queued(receiver, status->queued++) = *notification;
}

void receiver_count_lost(struct receiver *receiver, uint64_t of_peers, uint64_t of_alarms)
{
    receiver->status.dropped += of_peers + (receiver->exchange.host->msdp_only ? 0 : of_alarms);
}

static void log_undelivered(const struct receiver *receiver, uint32_t count, const char *end)
{
    const struct snmp_host_status *status = &receiver->status;
    if (count > 0)
        receiver->exchange.engine->log(
            LEVEL_WARNING, "snmp: %u %s%s not delivered to %s port %u before %s", count,
            status->informs ? "inform" : "trap", count == 1 ? " was" : "s were", status->name,
            status->port, end);
}

static void drop_unwanted(struct receiver *receiver)
{
    struct snmp_host_status *status = &receiver->status;
    if (status->queued && !wants(receiver, queued(receiver, 0)->is_alarm)) {
        receiver->exchange.request_id = 0;
        receiver->awaiting = false;
    }
    uint32_t kept = 0;
    for (size_t i = 0; i < status->queued; i++)
        if (wants(receiver, queued(receiver, i)->is_alarm))
            *queued(receiver, kept++) = *queued(receiver, i);
    log_undelivered(receiver, status->queued - kept, "they were turned off");
    status->dropped += status->queued - kept;
    status->queued = kept;
}

static bool has_address(const struct receiver *receiver)
{
    return receiver->address.any.sa_family != AF_UNSPEC;
}

static void on_resolved(struct receiver *receiver, const union udp_address *address)
{
    if (udp_address_equal(address, &receiver->address))
        return;
    if (!has_address(receiver))
        clear_problem(receiver);
    receiver->address = *address;
    close_socket(receiver);
}

/* If a name stops resolving, its last address stays in use. Returns when to come back. */
static msdp_time resolve(struct receiver *receiver, msdp_time now)
{
    const struct snmp_host_config *host = receiver->exchange.host;
    if (!host->is_host_name)
        return TIME_NEVER;
    if (!receiver->lookup && now < receiver->lookup_at)
        return receiver->lookup_at;
    if (!receiver->lookup)
        receiver->lookup = lookup_start(host->host, host->port);
    union udp_address address;
    int error = EAI_MEMORY;
    if (receiver->lookup && !lookup_result(receiver->lookup, &address, &error))
        return now + LOOKUP_POLL;
    lookup_free(receiver->lookup);
    receiver->lookup = NULL;
    if (!error)
        on_resolved(receiver, &address);
    else if (!has_address(receiver))
        set_problem(receiver, "the name does not resolve: ", gai_strerror(error));
    return receiver->lookup_at = now + (error ? LOOKUP_RETRY : LOOKUP_INTERVAL);
}

static bool open_socket(struct receiver *receiver)
{
    if (receiver->fd >= 0)
        return true;
    receiver->fd = udp_connect(&receiver->address);
    if (receiver->fd < 0)
        return false;
    union udp_address local = {0};
    receiver->exchange.agent_address = 0;
    if (getsockname(receiver->fd, &local.any, &(socklen_t){sizeof local}) == 0)
        udp_address_is_ipv4(&local, &receiver->exchange.agent_address);
    return true;
}

/* An ICMP error for an earlier datagram fails the next call on the socket, whichever that is. */
static void on_icmp_error(struct receiver *receiver, int error)
{
    set_problem(receiver, error == ECONNREFUSED ? "nothing listens on that port" : strerror(error),
                "");
}

/* Returns an errno. */
static int send_message(struct receiver *receiver, const struct encoded_message *message)
{
    if (!message->bytes)
        return ENOMEM;
    if (send(receiver->fd, message->bytes, message->size, 0) >= 0)
        return 0;
    if (errno == EAGAIN)
        return errno;
    on_icmp_error(receiver, errno);
    return send(receiver->fd, message->bytes, message->size, 0) >= 0 ? 0 : errno;
}

/* After a failure it takes a new socket, since the old one's source address may be gone. */
static bool send_first(struct receiver *receiver)
{
    int error = open_socket(receiver) ? 0 : errno;
    if (!error) {
        struct encoded_message message = exchange_encode(&receiver->exchange, queued(receiver, 0));
        error = send_message(receiver, &message);
        free(message.buffer);
    }
    if (!error) {
        snmp_increment_statistic(STAT_SNMPOUTPKTS);
        return true;
    }
    set_problem(receiver, "cannot send: ", strerror(error));
    close_socket(receiver);
    return false;
}

static void back_off(struct receiver *receiver, msdp_time now)
{
    unsigned doublings =
        receiver->tries < MAX_RETRY_DOUBLINGS ? receiver->tries : MAX_RETRY_DOUBLINGS;
    receiver->send_at = now + (FIRST_RETRY << doublings);
    receiver->tries++;
}

static void on_delivered(struct receiver *receiver)
{
    snmp_increment_statistic(STAT_SNMPOUTTRAPS);
    receiver->status.sent++;
    remove_first(receiver);
    receiver->tries = 0;
    receiver->awaiting = false;
    receiver->send_at = TIME_UNSET;
}

static void send_traps(struct receiver *receiver, msdp_time now, bool hurry)
{
    while (receiver->status.queued) {
        if (!hurry && !throttle_pass(&receiver->pace, TRAPS_PER_BURST, BURST_INTERVAL, now)) {
            receiver->send_at = receiver->pace.period_end;
            return;
        }
        if (!send_first(receiver)) {
            back_off(receiver, now);
            return;
        }
        on_delivered(receiver);
        if (*receiver->status.problem && receiver->well_at == TIME_NEVER)
            receiver->well_at = now + ICMP_TIME;
    }
}

/* A receiver that has restarted may have another engine ID, or a lower boot count. */
static void send_inform(struct receiver *receiver, msdp_time now)
{
    if (receiver->tries >= SILENT_TRIES) {
        if (!receiver->explained)
            set_problem(receiver, "the host does not acknowledge them", "");
        exchange_forget_engine(&receiver->exchange);
    }
    receiver->explained = false;
    receiver->steps = 0;
    receiver->awaiting = send_first(receiver);
    back_off(receiver, now);
}

static void on_reply(struct receiver *receiver, enum reply reply)
{
    switch (reply) {
    case REPLY_ACKNOWLEDGED:
        on_delivered(receiver);
        clear_problem(receiver);
        break;
    case REPLY_SEND_AGAIN:
        if (receiver->steps++ < DISCOVERY_STEPS)
            receiver->awaiting = send_first(receiver);
        break;
    case REPLY_UNKNOWN_USER:
        set_problem(receiver, "the host does not know the user", "");
        break;
    case REPLY_WRONG_SECURITY:
        set_problem(receiver, "the host refuses the user's secrets or security level", "");
        break;
    case REPLY_UNRELATED:
        break;
    }
}

static void read_replies(struct receiver *receiver)
{
    for (int i = 0; i < REPLIES_PER_TURN && receiver->fd >= 0; i++) {
        u_char bytes[SNMP_MESSAGE_SIZE];
        ssize_t size = recv(receiver->fd, bytes, sizeof bytes, 0);
        if (size < 0 && errno == EAGAIN)
            return;
        if (size < 0)
            on_icmp_error(receiver, errno);
        else if (size > 0 && receiver->awaiting)
            on_reply(receiver, exchange_decode(&receiver->exchange, bytes, (size_t)size));
    }
}

msdp_time receiver_work(struct receiver *receiver, msdp_time now, bool hurry)
{
    read_replies(receiver);
    if (now >= receiver->well_at)
        clear_problem(receiver);
    msdp_time next = resolve(receiver, now);
    if (!has_address(receiver) || !receiver->status.queued)
        return next;
    if (now >= receiver->send_at && receiver->status.informs)
        send_inform(receiver, now);
    else if (now >= receiver->send_at)
        send_traps(receiver, now, hurry);
    return receiver->status.queued ? time_min(next, receiver->send_at) : next;
}

static union udp_address address_of(const struct snmp_host_config *host)
{
    struct ipv6 v6;
    ipv4 v4;
    if (inet_pton(AF_INET6, host->host, v6.bytes) == 1)
        return udp_address_of_ipv6(v6, host->port);
    return ipv4_parse(host->host, &v4) ? udp_address_of_ipv4(v4, host->port)
                                       : (union udp_address){0};
}

void receiver_configure(struct receiver *receiver, const struct snmp_host_config *host)
{
    receiver->exchange.host = host;
    TEXT_COPY(receiver->status.name, host->host);
    receiver->status.port = host->port;
    receiver->status.informs = host->informs;
    if (!host->is_host_name)
        receiver->address = address_of(host);
    if (host->version != SNMP_HOST_V3)
        exchange_forget_engine(&receiver->exchange);
    drop_unwanted(receiver);
    if (*receiver->status.problem) /* the reload may have mended it */
        receiver->send_at = receiver->lookup_at = TIME_UNSET;
}

bool receiver_is_for(const struct receiver *receiver, const struct snmp_host_config *host)
{
    const struct snmp_host_status *status = &receiver->status;
    return strcmp(status->name, host->host) == 0 && status->port == host->port &&
           status->informs == host->informs;
}

int receiver_fd(const struct receiver *receiver)
{
    return receiver->fd;
}

/* A refused trap is not sent again, so it does not show that the host is still down. */
struct snmp_host_status receiver_status(const struct receiver *receiver)
{
    struct snmp_host_status status = receiver->status;
    status.failing = *status.problem && (status.queued || !has_address(receiver));
    return status;
}

struct receiver *receiver_new(const struct mib_context *context, const struct engine *engine)
{
    struct receiver *receiver = malloc(sizeof *receiver);
    struct notification *queue = malloc(QUEUE_SIZE * sizeof *queue);
    if (!receiver || !queue) {
        free(receiver);
        free(queue);
        return NULL;
    }
    *receiver = (struct receiver){.exchange = {.context = context, .engine = engine},
                                  .queue = queue,
                                  .fd = -1,
                                  .well_at = TIME_NEVER};
    return receiver;
}

void receiver_free(struct receiver *receiver, const char *end)
{
    log_undelivered(receiver, receiver->status.queued, end);
    exchange_forget_engine(&receiver->exchange);
    close_socket(receiver);
    lookup_free(receiver->lookup);
    free(receiver->queue);
    free(receiver);
}
