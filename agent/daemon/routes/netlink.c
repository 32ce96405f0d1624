#include "agent/daemon/routes/netlink.h"

#include "agent/daemon/net.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>

/* The attribute of this type among those from `start` to `end`, or NULL. */
static const struct nlattr *find(const void *start, const void *end, uint16_t type)
{
    for (const struct nlattr *attribute = start;
         mnl_attr_ok(attribute, (int)((const char *)end - (const char *)attribute));
         attribute = mnl_attr_next(attribute))
        if (mnl_attr_get_type(attribute) == type)
            return attribute;
    return NULL;
}

const struct nlattr *netlink_find(const struct nlmsghdr *message, size_t header_size, uint16_t type)
{
    return find(mnl_nlmsg_get_payload_offset(message, header_size),
                mnl_nlmsg_get_payload_tail(message), type);
}

const struct nlattr *netlink_find_nested(const struct nlattr *nest, uint16_t type)
{
    if (!nest)
        return NULL;
    const char *start = mnl_attr_get_payload(nest);
    return find(start, start + mnl_attr_get_payload_len(nest), type);
}

uint32_t netlink_number(const struct nlattr *attribute)
{
    return attribute && mnl_attr_get_payload_len(attribute) == 4 ? mnl_attr_get_u32(attribute) : 0;
}

static void add_item(struct kernel_target *target, uint32_t item)
{
    if (item && target->count < ROUTE_MAX_NEXT_HOPS)
        target->items[target->count++] = item;
}

static void add_hop(struct kernel_target *target, unsigned flags, const struct nlattr *gateway)
{
    if (flags & RTNH_F_DEAD)
        return;
    target->kind = TARGET_GATEWAYS;
    add_item(target, ntohl(netlink_number(gateway)));
}

const struct rtnexthop *netlink_next_hop(const struct nlattr *multipath,
                                         const struct rtnexthop *previous)
{
    const char *start = mnl_attr_get_payload(multipath);
    const char *at = previous ? (const char *)previous + ((previous->rtnh_len + 3) & ~3) : start;
    ptrdiff_t left = start + mnl_attr_get_payload_len(multipath) - at;
    const struct rtnexthop *hop = (const void *)at;
    return left >= (ptrdiff_t)sizeof *hop && hop->rtnh_len >= sizeof *hop && hop->rtnh_len <= left
               ? hop
               : NULL;
}

static void add_multipath(struct kernel_target *target, const struct nlattr *multipath)
{
    for (const struct rtnexthop *hop = NULL; (hop = netlink_next_hop(multipath, hop));)
        add_hop(target, hop->rtnh_flags,
                find(hop + 1, (const char *)hop + hop->rtnh_len, RTA_GATEWAY));
}

/* The header has room only for tables below 256. */
uint32_t netlink_table(const struct nlmsghdr *message)
{
    const struct rtmsg *route = mnl_nlmsg_get_payload(message);
    if ((message->nlmsg_type != RTM_NEWROUTE && message->nlmsg_type != RTM_DELROUTE) ||
        mnl_nlmsg_get_payload_len(message) < sizeof *route)
        return 0;
    return route->rtm_table == RT_TABLE_COMPAT
               ? netlink_number(netlink_find(message, sizeof *route, RTA_TABLE))
               : route->rtm_table;
}

/* A VRF's table also has the routes that the default VRF keeps in the table "local". */
static bool is_vrfs_local_route(const struct rtmsg *route)
{
    return route->rtm_table != RT_TABLE_MAIN &&
           (route->rtm_type == RTN_LOCAL || route->rtm_type == RTN_BROADCAST);
}

static bool decode_route(const struct nlmsghdr *message, struct kernel_change *change)
{
    const struct rtmsg *route = mnl_nlmsg_get_payload(message);
    size_t size = sizeof *route;
    if (mnl_nlmsg_get_payload_len(message) < size || route->rtm_family != AF_INET ||
        is_vrfs_local_route(route) || route->rtm_tos != 0 || route->rtm_dst_len > 32 ||
        route->rtm_flags & RTM_F_CLONED)
        return false;
    change->prefix = prefix_around(ntohl(netlink_number(netlink_find(message, size, RTA_DST))),
                                   route->rtm_dst_len);
    change->metric = netlink_number(netlink_find(message, size, RTA_PRIORITY));

    struct kernel_target *target = &change->target;
    uint32_t object = netlink_number(netlink_find(message, size, RTA_NH_ID));
    const struct nlattr *multipath = netlink_find(message, size, RTA_MULTIPATH);
    /* A route only borrows the type "blackhole" from its nexthop object, which may be replaced. */
    if (route->rtm_type >= RTN_BLACKHOLE && route->rtm_type <= RTN_THROW &&
        !(object && route->rtm_type == RTN_BLACKHOLE)) {
        target->kind = TARGET_REJECT;
    } else if (object) {
        target->kind = TARGET_OBJECTS;
        add_item(target, object);
    } else if (multipath) {
        add_multipath(target, multipath);
    } else {
        add_hop(target, route->rtm_flags, netlink_find(message, size, RTA_GATEWAY));
    }
    return true;
}

static bool decode_nexthop(const struct nlmsghdr *message, struct kernel_change *change)
{
    const struct nhmsg *nexthop = mnl_nlmsg_get_payload(message);
    size_t size = sizeof *nexthop;
    if (mnl_nlmsg_get_payload_len(message) < size)
        return false;
    change->object = netlink_number(netlink_find(message, size, NHA_ID));
    /* An id has one meaning at a time, so whatever is announced replaces it. */
    if (change->verb != KERNEL_DELETED)
        change->verb = KERNEL_REPLACED;

    struct kernel_target *target = &change->target;
    const struct nlattr *group = netlink_find(message, size, NHA_GROUP);
    if (netlink_find(message, size, NHA_BLACKHOLE)) {
        target->kind = TARGET_REJECT;
    } else if (group) {
        const struct nexthop_grp *members = mnl_attr_get_payload(group);
        target->kind = TARGET_OBJECTS;
        for (size_t i = 0; i < mnl_attr_get_payload_len(group) / sizeof *members; i++)
            add_item(target, members[i].id);
    } else {
        add_hop(target, nexthop->nh_flags, netlink_find(message, size, NHA_GATEWAY));
    }
    return change->object != 0;
}

bool netlink_decode_change(const struct nlmsghdr *message, struct kernel_change *change)
{
    uint16_t type = message->nlmsg_type;
    change->object = 0;
    change->target.kind = TARGET_DEAD;
    change->target.count = 0;
    if (type == RTM_DELROUTE || type == RTM_DELNEXTHOP)
        change->verb = KERNEL_DELETED;
    else if (message->nlmsg_flags & NLM_F_MULTI)
        change->verb = KERNEL_LISTED;
    else
        change->verb = message->nlmsg_flags & NLM_F_REPLACE ? KERNEL_REPLACED : KERNEL_ADDED;

    if (type == RTM_NEWROUTE || type == RTM_DELROUTE)
        return decode_route(message, change);
    return (type == RTM_NEWNEXTHOP || type == RTM_DELNEXTHOP) && decode_nexthop(message, change);
}

static enum netlink_result read_answer(int fd, netlink_reader *read, void *argument)
{
    _Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
    enum netlink_result result = NETLINK_COMPLETE;
    for (int size; (size = (int)recv(fd, buffer, sizeof buffer, 0)) > 0;) {
        for (const struct nlmsghdr *message = (const void *)buffer; mnl_nlmsg_ok(message, size);
             message = mnl_nlmsg_next(message, &size)) {
            if (message->nlmsg_flags & NLM_F_DUMP_INTR)
                result = NETLINK_INTERRUPTED;
            if (message->nlmsg_type == NLMSG_DONE || message->nlmsg_type == NLMSG_ERROR) {
                int status = *(const int *)mnl_nlmsg_get_payload(message);
                errno = -status;
                return status < 0 ? NETLINK_FAILED : result;
            }
            if (!read(message, argument)) {
                errno = ENOMEM;
                return NETLINK_FAILED;
            }
        }
    }
    return NETLINK_FAILED;
}

/* The kernel makes each part of the answer within our own calls, so none has to be waited for. */
enum netlink_result netlink_ask(const struct nlmsghdr *request, netlink_reader *read,
                                void *argument)
{
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
    bool sent = fd >= 0 && send(fd, request, request->nlmsg_len, 0) >= 0;
    enum netlink_result result = sent ? read_answer(fd, read, argument) : NETLINK_FAILED;
    net_abandon(fd);
    return result;
}

static bool note_path(const struct nlmsghdr *message, void *path)
{
    const struct nlattr *interface = netlink_find(message, sizeof(struct rtmsg), RTA_OIF);
    *(struct netlink_path *)path =
        (struct netlink_path){netlink_table(message), (int)netlink_number(interface)};
    return true;
}

struct netlink_path netlink_path_toward(int device, ipv4 local, ipv4 remote)
{
    _Alignas(struct nlmsghdr) char buffer[128];
    struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
    request->nlmsg_type = RTM_GETROUTE;
    request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
    struct rtmsg *route = mnl_nlmsg_put_extra_header(request, sizeof *route);
    *route = (struct rtmsg){AF_INET, 32, 32, .rtm_flags = RTM_F_LOOKUP_TABLE};
    mnl_attr_put_u32(request, RTA_OIF, (uint32_t)device);
    mnl_attr_put_u32(request, RTA_SRC, htonl(local));
    mnl_attr_put_u32(request, RTA_DST, htonl(remote));
    struct netlink_path path = {0};
    netlink_ask(request, note_path, &path);
    return path;
}
