#include "agent/daemon/pim/mroutes.h"

#include "agent/daemon/net.h"
#include "agent/daemon/routes/netlink.h"
#include "core/speaker/pim.h"

#include <errno.h>
#include <linux/netconf.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

enum {
    READS_PER_TURN = 8,
    /* Long enough for the daemon to place a new entry, and its first packet to be counted. */
    DEBOUNCE_MS = 20,
    ENTRIES_PER_MS_OF_PAUSE = 20, /* a large table is read less often */
};

struct mroute_watch {
    struct context *context;
    struct event *dump;
    struct event *changes;
    struct event *settings; /* apart from `changes`, which a daemon's exit can overrun */
    struct timer timer;
    bool change_announced; /* a change has been announced since the last reading began */
    bool reading;
    bool complete;
    uint32_t register_interface;
    VEC(struct mroute) routes;
    _Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
};

static uint64_t u64_at(const struct nlattr *attribute, size_t offset)
{
    uint64_t value = 0;
    if (attribute && mnl_attr_get_payload_len(attribute) >= offset + sizeof value)
        memcpy(&value, (const char *)mnl_attr_get_payload(attribute) + offset, sizeof value);
    return value;
}

static void add_route(struct mroute_watch *watch, const struct nlmsghdr *message)
{
    const struct rtmsg *header = mnl_nlmsg_get_payload(message);
    size_t size = sizeof *header;
    if (mnl_nlmsg_get_payload_len(message) < size || header->rtm_family != RTNL_FAMILY_IPMR ||
        header->rtm_table != RT_TABLE_DEFAULT)
        return;
    const struct nlattr *stats = netlink_find(message, size, RTA_MFC_STATS);
    struct mroute route = {
        .key = {ntohl(netlink_number(netlink_find(message, size, RTA_DST))),
                ntohl(netlink_number(netlink_find(message, size, RTA_SRC)))},
        .input = netlink_number(netlink_find(message, size, RTA_IIF)),
        .packets = u64_at(stats, offsetof(struct rta_mfc_stats, mfcs_packets)) -
                   u64_at(stats, offsetof(struct rta_mfc_stats, mfcs_wrong_if)),
        .idle = SECONDS(u64_at(netlink_find(message, size, RTA_EXPIRES), 0)) / sysconf(_SC_CLK_TCK),
    };
    /* One that is placed but has lost its interface would pass for one that waits. */
    if (!route.input && !(header->rtm_flags & RTNH_F_UNRESOLVED))
        return;
    const struct interfaces *interfaces = watch->context->interfaces;
    const struct link *input = interfaces_link(interfaces, (int)route.input);
    if (input && !interfaces_is_default_vrf(interfaces, input->vrf))
        return;
    route.from_register = route.input && route.input == watch->register_interface;
    const struct nlattr *outputs = netlink_find(message, size, RTA_MULTIPATH);
    for (const struct rtnexthop *hop = NULL; outputs && (hop = netlink_next_hop(outputs, hop));)
        route.has_outputs |= (uint32_t)hop->rtnh_ifindex != route.input &&
                             (uint32_t)hop->rtnh_ifindex != watch->register_interface;
    watch->complete = VEC_ADD(&watch->routes, route) && watch->complete;
}

static void schedule(struct mroute_watch *watch)
{
    timer_start(&watch->timer, (watch->change_announced ? DEBOUNCE_MS : SECONDS(1)) +
                                   (msdp_time)watch->routes.count / ENTRIES_PER_MS_OF_PAUSE);
}

static void end_reading(struct mroute_watch *watch, bool complete)
{
    struct context *context = watch->context;
    watch->reading = false;
    schedule(watch);
    if (!complete)
        return;
    speaker_pim_mroutes(context->speaker, watch->routes.items, watch->routes.count,
                        context_lock(context));
    context_unlock(context);
    context_flush(context);
}

static void on_dump(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct mroute_watch *watch = argument;
    int size = (int)recv(fd, watch->buffer, sizeof watch->buffer, 0);
    if (size < 0 && errno != EAGAIN && errno != EINTR)
        end_reading(watch, false);
    for (const struct nlmsghdr *message = (const void *)watch->buffer; mnl_nlmsg_ok(message, size);
         message = mnl_nlmsg_next(message, &size)) {
        if (message->nlmsg_type == RTM_NEWROUTE)
            add_route(watch, message);
        else
            end_reading(watch, message->nlmsg_type == NLMSG_DONE && watch->complete);
    }
}

static void on_timer(void *argument)
{
    struct mroute_watch *watch = argument;
    struct {
        struct nlmsghdr header;
        struct rtmsg body;
    } request = {{sizeof request, RTM_GETROUTE, NLM_F_REQUEST | NLM_F_DUMP, 0, 0},
                 {.rtm_family = RTNL_FAMILY_IPMR}};
    watch->routes.count = 0;
    watch->register_interface = if_nametoindex("pimreg");
    watch->change_announced = false;
    watch->reading = watch->complete = true;
    if (send(event_get_fd(watch->dump), &request, sizeof request, 0) < 0)
        end_reading(watch, false);
}

/* What changed does not matter, as all is read again; so neither does an overrun. */
static void on_changes(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct mroute_watch *watch = argument;
    for (int i = 0; i < READS_PER_TURN && recv(fd, watch->buffer, 1, 0) >= 0; i++)
        ;
    bool was_announced = watch->change_announced;
    watch->change_announced = true;
    if (!watch->reading && !was_announced)
        schedule(watch);
}

/* The kernel raises net.ipv4.conf.all.mc_forwarding when a daemon takes over the table. */
static bool is_daemon_start(const struct nlmsghdr *message)
{
    size_t size = sizeof(struct netconfmsg);
    return message->nlmsg_type == RTM_NEWNETCONF &&
           netlink_number(netlink_find(message, size, NETCONFA_IFINDEX)) ==
               (uint32_t)NETCONFA_IFINDEX_ALL &&
           netlink_number(netlink_find(message, size, NETCONFA_MC_FORWARDING)) > 0;
}

static void on_settings(evutil_socket_t fd, short what, void *argument)
{
    (void)what;
    struct mroute_watch *watch = argument;
    struct context *context = watch->context;
    const struct nlmsghdr *message = (const void *)watch->buffer;
    int size = (int)recv(fd, watch->buffer, sizeof watch->buffer, 0);
    /* An overrun may have hidden a start. */
    if (size < 0 ? errno != ENOBUFS : !mnl_nlmsg_ok(message, size) || !is_daemon_start(message))
        return;
    speaker_pim_daemon_started(context->speaker, context_lock(context));
    context_unlock(context);
    context_flush(context);
}

static int open_netlink(uint32_t groups)
{
    struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = groups};
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
    return fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof address) == 0 ? fd
                                                                                 : net_abandon(fd);
}

struct mroute_watch *mroute_watch_new(struct context *context)
{
    struct mroute_watch *watch = calloc(1, sizeof *watch);
    if (!watch)
        return NULL;
    watch->context = context;
    watch->dump = watch_new(context->base, open_netlink(0), on_dump, watch);
    watch->changes = watch_new(context->base, open_netlink(RTMGRP_IPV4_MROUTE), on_changes, watch);
    watch->settings = watch_new(context->base, open_netlink(NETCONF_GROUP), on_settings, watch);
    timer_init(&watch->timer, context->base, on_timer, watch);
    timer_start(&watch->timer, 0);
    if (watch->dump && watch->changes && watch->settings)
        return watch;
    mroute_watch_free(watch);
    return NULL;
}

void mroute_watch_free(struct mroute_watch *watch)
{
    if (!watch)
        return;
    watch_close(watch->dump);
    watch_close(watch->changes);
    watch_close(watch->settings);
    timer_stop(&watch->timer);
    VEC_FREE(&watch->routes);
    free(watch);
}
