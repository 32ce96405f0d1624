#include "agent/daemon/routes/kernel.h"

#include "agent/daemon/net.h"
#include "agent/daemon/routes/netlink.h"
#include "agent/daemon/routes/nexthops.h"
#include "core/speaker/routing.h"

#include <errno.h>
#include <linux/netconf.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <poll.h>
#include <string.h>

enum {
    SOCKET_BUFFER_SIZE = 4 << 20,
    READS_PER_TURN = 64,
    /* The kernel announces that a link is down before it has removed the routes. */
    SECOND_READING_MS = 300,
    REOPEN_MS = 50,
    DEBOUNCE_MS = 100,
    START_TIMEOUT_MS = 5000,
};

enum stage {
    IDLE,
    DUMPING_NEXTHOPS,
    DUMPING_ROUTES,
};

struct kernel_watch {
    struct event_base *base;
    VEC(struct kernel_follower *) followers; /* by table */
    struct nexthops nexthops;

    struct interfaces interfaces;
    bool interfaces_are_stale;
    struct timer interfaces_timer; /* reads them, and tells the followers */

    struct timer timer; /* reads the routes, opening the socket first if need be */
    struct mnl_socket *socket;
    struct event *readable;
    enum stage stage;
    uint32_t sequence;
    bool dump_again; /* another reading must follow this one */
    _Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
};

static void call(struct callback callback)
{
    callback.function(callback.argument);
}

static int compare_table(const void *item, const void *table)
{
    return COMPARE((*(struct kernel_follower *const *)item)->table, *(const uint32_t *)table);
}

/* The first follower of this table, or with `after` the next. NULL at the end. */
static struct kernel_follower **follower_of(const struct kernel_watch *watch, uint32_t table,
                                            struct kernel_follower **after)
{
    size_t at = after ? (size_t)(after - watch->followers.items) + 1
                      : VEC_LOWER_BOUND(&watch->followers, &table, compare_table);
    bool found = at < watch->followers.count && watch->followers.items[at]->table == table;
    return found ? &watch->followers.items[at] : NULL;
}

static void deliver(struct kernel_watch *watch, uint32_t table, const struct kernel_change *change)
{
    for (struct kernel_follower **at = NULL; (at = follower_of(watch, table, at));) {
        struct context *context = (*at)->context;
        context_lock(context);
        watch->dump_again |= !speaker_kernel_change(context->speaker, change);
        context_unlock(context);
    }
}

static void tell_routes_changed(const struct kernel_watch *watch, uint32_t table)
{
    for (struct kernel_follower **at = NULL; (at = follower_of(watch, table, at));)
        call((*at)->routes_changed);
}

/* Without net.ipv4.nexthop_compat_mode, the routes that use the object are not announced anew. */
static void deliver_object(void *watch, uint32_t table, const struct kernel_change *change)
{
    deliver(watch, table, change);
    tell_routes_changed(watch, table);
}

static bool read_interfaces(struct kernel_watch *watch)
{
    if (!interfaces_read(&watch->interfaces))
        return false;
    watch->interfaces_are_stale = false;
    return true;
}

/* A follower that takes another table moves in the list, so the walk is over a copy. */
bool kernel_watch_follow_devices(struct kernel_watch *watch)
{
    if (!read_interfaces(watch))
        return false;
    struct kernel_follower *followers[MAX_VRFS + 1];
    size_t count = 0;
    VEC_EACH (follower, &watch->followers)
        if (count < COUNT_OF(followers))
            followers[count++] = *follower;
    for (size_t i = 0; i < count; i++)
        call(followers[i]->follow_device);
    return true;
}

void kernel_watch_catch_up(struct kernel_watch *watch)
{
    if (watch->interfaces_are_stale && watch->interfaces.has_vrfs)
        read_interfaces(watch);
}

static void read_interfaces_soon(struct kernel_watch *watch)
{
    watch->interfaces_are_stale = true;
    if (!timer_is_running(&watch->interfaces_timer))
        timer_start(&watch->interfaces_timer, DEBOUNCE_MS);
}

static void on_interfaces_timer(void *argument)
{
    struct kernel_watch *watch = argument;
    if (!kernel_watch_follow_devices(watch)) {
        log_line(LEVEL_ERROR, "cannot read the host's addresses: %s", strerror(errno));
        timer_start(&watch->interfaces_timer, SECONDS(5));
        return;
    }
    VEC_EACH (follower, &watch->followers)
        call((*follower)->interfaces_changed);
}

static void close_socket(struct kernel_watch *watch)
{
    watch_free(watch->readable);
    if (watch->socket)
        mnl_socket_close(watch->socket);
    watch->readable = NULL;
    watch->socket = NULL;
    watch->stage = IDLE;
}

/* After an overrun a new socket is the one sure way to be rid of half a dump. */
static void start_over(struct kernel_watch *watch, int error)
{
    log_line(error == ENOBUFS ? LEVEL_INFO : LEVEL_ERROR,
             "lost track of the kernel's routes (%s); reading them again", strerror(error));
    close_socket(watch);
    read_interfaces_soon(watch);
    VEC_EACH (follower, &watch->followers)
        call((*follower)->routes_read);
    timer_start(&watch->timer, error == ENOBUFS ? REOPEN_MS : SECONDS(5));
}

static void request_dump(struct kernel_watch *watch, enum stage stage)
{
    struct {
        struct nlmsghdr header;
        struct rtmsg body; /* all zero, which also does for the shorter nhmsg */
    } request = {
        .header = {.nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP, .nlmsg_seq = ++watch->sequence}};
    bool routes = stage == DUMPING_ROUTES;
    request.header.nlmsg_type = routes ? RTM_GETROUTE : RTM_GETNEXTHOP;
    request.header.nlmsg_len = routes ? sizeof request : NLMSG_LENGTH(sizeof(struct nhmsg));
    request.body.rtm_family = routes ? AF_INET : AF_UNSPEC;
    watch->stage = stage;
    if (mnl_socket_sendto(watch->socket, &request, request.header.nlmsg_len) < 0)
        start_over(watch, errno);
}

static void begin_reading(struct kernel_watch *watch)
{
    watch->dump_again = false;
    nexthops_clear(&watch->nexthops);
    VEC_EACH (follower, &watch->followers) {
        struct context *context = (*follower)->context;
        (*follower)->in_reading = true;
        context_lock(context);
        speaker_kernel_reading_begin(context->speaker);
        context_unlock(context);
    }
    request_dump(watch, DUMPING_NEXTHOPS);
}

static void end_reading(struct kernel_watch *watch)
{
    watch->stage = IDLE;
    VEC_EACH (follower, &watch->followers) {
        struct context *context = (*follower)->context;
        if (!(*follower)->in_reading)
            continue;
        context_lock(context);
        speaker_kernel_reading_end(context->speaker);
        context_unlock(context);
        call((*follower)->routes_read);
    }
}

/* A kernel without nexthop objects refuses to list them, which is as good as none. */
static void end_dump(struct kernel_watch *watch, const struct nlmsghdr *message)
{
    const int *status = mnl_nlmsg_get_payload(message);
    if (watch->stage == DUMPING_NEXTHOPS)
        request_dump(watch, DUMPING_ROUTES);
    else if (mnl_nlmsg_get_payload_len(message) >= sizeof *status && *status < 0)
        start_over(watch, -*status);
    else
        end_reading(watch);
}

static bool changes_routes_unannounced(const struct nlmsghdr *message)
{
    uint16_t type = message->nlmsg_type;
    if (type == RTM_NEWNETCONF)
        return netlink_find(message, sizeof(struct netconfmsg),
                            NETCONFA_IGNORE_ROUTES_WITH_LINKDOWN) != NULL;
    return type == RTM_NEWLINK || type == RTM_DELLINK || type == RTM_NEWADDR ||
           type == RTM_DELADDR || type == RTM_DELNEXTHOP;
}

/* The main table has most routes and objects, so its followers simply get all objects. */
static void apply_change(struct kernel_watch *watch, uint32_t table,
                         const struct kernel_change *change)
{
    if (change->object)
        watch->dump_again |= !nexthops_change(&watch->nexthops, change);
    else if (table != RT_TABLE_MAIN && change->verb != KERNEL_DELETED)
        watch->dump_again |= !nexthops_use(&watch->nexthops, table, &change->target);
    deliver(watch, change->object ? RT_TABLE_MAIN : table, change);
}

static void handle_message(struct kernel_watch *watch, const struct nlmsghdr *message)
{
    if (message->nlmsg_type == NLMSG_DONE || message->nlmsg_type == NLMSG_ERROR) {
        if (watch->stage != IDLE && message->nlmsg_seq == watch->sequence)
            end_dump(watch, message);
        return;
    }
    uint32_t table = netlink_table(message);
    bool is_followed = table && follower_of(watch, table, NULL);
    struct kernel_change change;
    if ((!table || is_followed) && netlink_decode_change(message, &change))
        apply_change(watch, table, &change);
    if (message->nlmsg_flags & NLM_F_MULTI) {
        watch->dump_again |= (message->nlmsg_flags & NLM_F_DUMP_INTR) != 0;
        return;
    }
    /* Through the host's rules, a table that nobody follows may choose a peer's local address. */
    tell_routes_changed(watch, is_followed ? table : RT_TABLE_MAIN);
    if (changes_routes_unannounced(message)) {
        read_interfaces_soon(watch);
        watch->dump_again = true;
        timer_start(&watch->timer, SECOND_READING_MS);
    }
}

static void read_messages(struct kernel_watch *watch)
{
    /* A dump comes in large pieces, of which one is enough for a turn. */
    for (int i = 0; watch->socket && i < READS_PER_TURN; i += watch->stage == IDLE ? 1 : 16) {
        int size = (int)mnl_socket_recvfrom(watch->socket, watch->buffer, sizeof watch->buffer);
        if (size < 0) {
            if (errno != EAGAIN && errno != EINTR)
                start_over(watch, errno);
            break;
        }
        for (const struct nlmsghdr *message = (const void *)watch->buffer;
             watch->socket && mnl_nlmsg_ok(message, size); message = mnl_nlmsg_next(message, &size))
            handle_message(watch, message);
    }
    if (watch->socket && watch->stage == IDLE && watch->dump_again)
        begin_reading(watch);
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
    (void)fd, (void)what;
    read_messages(argument);
}

static bool open_socket(struct kernel_watch *watch)
{
    watch->socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_NONBLOCK | SOCK_CLOEXEC);
    unsigned groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV4_ROUTE | NETCONF_GROUP;
    if (!watch->socket || mnl_socket_bind(watch->socket, groups, MNL_SOCKET_AUTOPID) != 0)
        return false;
    int fd = mnl_socket_get_fd(watch->socket);
    mnl_socket_setsockopt(watch->socket, NETLINK_ADD_MEMBERSHIP, &(int){RTNLGRP_NEXTHOP},
                          sizeof(int));
    net_set_receive_buffer(fd, SOCKET_BUFFER_SIZE);
    watch->readable = event_new(watch->base, fd, EV_READ | EV_PERSIST, on_readable, watch);
    return watch->readable && event_add(watch->readable, NULL) == 0;
}

static void read_table(struct kernel_watch *watch)
{
    watch->dump_again = true;
    if (!watch->socket) {
        if (!open_socket(watch)) {
            start_over(watch, errno);
            return;
        }
        read_interfaces_soon(watch);
    }
    if (watch->stage == IDLE)
        begin_reading(watch);
}

static void on_timer(void *watch)
{
    read_table(watch);
}

bool kernel_watch_start(struct kernel_watch *watch)
{
    if (!open_socket(watch)) {
        log_line(LEVEL_ERROR, "cannot follow the kernel's routes: %s", strerror(errno));
        return false;
    }
    timer_stop(&watch->timer);
    read_interfaces_soon(watch); /* they may have changed before the socket was open */
    begin_reading(watch);
    /* The sequence is at 2 while the first reading lists its routes. */
    while (watch->stage != IDLE && watch->sequence <= 2 &&
           poll(&(struct pollfd){mnl_socket_get_fd(watch->socket), POLLIN, 0}, 1,
                START_TIMEOUT_MS) > 0)
        read_messages(watch);
    return true;
}

const struct interfaces *kernel_watch_interfaces(const struct kernel_watch *watch)
{
    return &watch->interfaces;
}

/* There must be room. */
static void insert(struct kernel_watch *watch, struct kernel_follower *follower)
{
    struct kernel_follower **at = &watch->followers.items[watch->followers.count++];
    for (; at > watch->followers.items && at[-1]->table > follower->table; at--)
        *at = at[-1];
    *at = follower;
}

bool kernel_watch_add(struct kernel_watch *watch, struct kernel_follower *follower)
{
    if (!VEC_RESERVE(&watch->followers, watch->followers.count + 1))
        return false;
    insert(watch, follower);
    return true;
}

void kernel_watch_remove(struct kernel_watch *watch, const struct kernel_follower *follower)
{
    size_t kept = 0;
    VEC_EACH (other, &watch->followers)
        if (*other != follower)
            watch->followers.items[kept++] = *other;
    watch->followers.count = kept;
}

void kernel_watch_set_table(struct kernel_watch *watch, struct kernel_follower *follower,
                            uint32_t table)
{
    struct context *context = follower->context;
    context_lock(context);
    speaker_kernel_reading_begin(context->speaker);
    speaker_kernel_reading_end(context->speaker);
    context_unlock(context);
    kernel_watch_remove(watch, follower);
    follower->table = table;
    follower->in_reading = false;
    insert(watch, follower);
    if (table && !timer_is_running(&watch->timer))
        timer_start(&watch->timer, 0);
    watch->dump_again |= table != 0;
}

struct kernel_watch *kernel_watch_new(struct event_base *base)
{
    struct kernel_watch *watch = calloc(1, sizeof *watch);
    if (!watch)
        return NULL;
    watch->base = base;
    watch->nexthops = (struct nexthops){.deliver = deliver_object, .argument = watch};
    timer_init(&watch->timer, base, on_timer, watch);
    timer_init(&watch->interfaces_timer, base, on_interfaces_timer, watch);
    return watch;
}

void kernel_watch_free(struct kernel_watch *watch)
{
    if (!watch)
        return;
    close_socket(watch);
    timer_stop(&watch->timer);
    timer_stop(&watch->interfaces_timer);
    interfaces_free(&watch->interfaces);
    nexthops_clear(&watch->nexthops);
    VEC_FREE(&watch->followers);
    free(watch);
}
