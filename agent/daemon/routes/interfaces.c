#include "agent/daemon/routes/interfaces.h"

#include "agent/daemon/routes/netlink.h"

#include <arpa/inet.h>
#include <errno.h>
#include <net/if.h>

enum {
    MOST_READINGS = 3,
    DEEPEST_NESTING = 8, /* as of a port in a bond, in a bridge, in a VRF */
};

static void copy_name(char *name, size_t size, const struct nlattr *attribute)
{
    if (attribute && mnl_attr_validate(attribute, MNL_TYPE_NUL_STRING) == 0)
        text_copy(name, size, mnl_attr_get_str(attribute));
}

static uint32_t vrf_table_of(const struct nlattr *link_info)
{
    char kind[VRF_NAME_SIZE] = "";
    copy_name(kind, sizeof kind, netlink_find_nested(link_info, IFLA_INFO_KIND));
    if (strcmp(kind, "vrf") != 0)
        return 0;
    const struct nlattr *data = netlink_find_nested(link_info, IFLA_INFO_DATA);
    return netlink_number(netlink_find_nested(data, IFLA_VRF_TABLE));
}

static bool add_link(const struct nlmsghdr *message, void *argument)
{
    struct interfaces *interfaces = argument;
    const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
    size_t size = sizeof *header;
    if (mnl_nlmsg_get_payload_len(message) < size)
        return true;
    struct link link = {
        .index = header->ifi_index,
        .master = (int)netlink_number(netlink_find(message, size, IFLA_MASTER)),
        .table = vrf_table_of(netlink_find(message, size, IFLA_LINKINFO)),
        .is_up = header->ifi_flags & IFF_UP,
    };
    copy_name(link.name, sizeof link.name, netlink_find(message, size, IFLA_IFNAME));
    return VEC_ADD(&interfaces->links, link);
}

static int compare_links(const void *a, const void *b)
{
    return COMPARE(((const struct link *)a)->index, ((const struct link *)b)->index);
}

static struct link *find_link(const struct interfaces *interfaces, int index)
{
    return VEC_FIND(&interfaces->links, &(struct link){.index = index}, compare_links);
}

static bool add_address(const struct nlmsghdr *message, void *argument)
{
    struct interfaces *interfaces = argument;
    const struct ifaddrmsg *header = mnl_nlmsg_get_payload(message);
    size_t size = sizeof *header;
    struct link *link = mnl_nlmsg_get_payload_len(message) < size
                            ? NULL
                            : find_link(interfaces, (int)header->ifa_index);
    if (!link)
        return true;
    struct interface_address address = {
        .address = ntohl(netlink_number(netlink_find(message, size, IFA_LOCAL))),
        .length = header->ifa_prefixlen,
        .index = header->ifa_index,
        .far_end = ntohl(netlink_number(netlink_find(message, size, IFA_ADDRESS))),
    };
    TEXT_COPY(address.name, link->name);
    copy_name(address.name, sizeof address.name, netlink_find(message, size, IFA_LABEL));
    link->has_address = true;
    return VEC_ADD(&interfaces->addresses, (struct link_address){address, link->vrf});
}

static void place_links(struct interfaces *interfaces)
{
    VEC_SORT(&interfaces->links, compare_links);
    VEC_EACH (link, &interfaces->links) {
        const struct link *above = link;
        for (int depth = 0; above && !above->table && depth < DEEPEST_NESTING; depth++)
            above = find_link(interfaces, above->master);
        link->vrf = above && above->table ? above->index : 0;
        interfaces->has_vrfs |= link->vrf != 0;
    }
}

static enum netlink_result read_once(struct interfaces *interfaces)
{
    struct {
        struct nlmsghdr header;
        struct ifinfomsg body;
        struct nlattr mask;
        uint32_t mask_value;
    } links = {{sizeof links, RTM_GETLINK, NLM_F_REQUEST | NLM_F_DUMP, 0, 0},
               .mask = {sizeof links.mask + sizeof links.mask_value, IFLA_EXT_MASK},
               RTEXT_FILTER_SKIP_STATS};
    struct {
        struct nlmsghdr header;
        struct ifaddrmsg body;
    } addresses = {{sizeof addresses, RTM_GETADDR, NLM_F_REQUEST | NLM_F_DUMP, 0, 0},
                   {.ifa_family = AF_INET}};
    *interfaces = (struct interfaces){.inherited_device = net_inherited_device()};
    if (interfaces->inherited_device == NO_DEVICE)
        return NETLINK_FAILED;
    enum netlink_result first = netlink_ask(&links.header, add_link, interfaces);
    if (first == NETLINK_FAILED)
        return first;
    place_links(interfaces);
    enum netlink_result second = netlink_ask(&addresses.header, add_address, interfaces);
    return second == NETLINK_COMPLETE ? first : second;
}

/*
 * A list that changed while it was read may lack a link that was there all along, which would cost
 * sessions. The earlier copy is then the better one, and the change will bring another reading.
 */
bool interfaces_read(struct interfaces *interfaces)
{
    struct interfaces fresh = {0};
    enum netlink_result result = NETLINK_INTERRUPTED;
    for (int i = 0; i < MOST_READINGS && result == NETLINK_INTERRUPTED; i++) {
        interfaces_free(&fresh);
        result = read_once(&fresh);
    }
    int error = errno;
    if (result == NETLINK_COMPLETE || (result == NETLINK_INTERRUPTED && !interfaces->links.count)) {
        interfaces_free(interfaces);
        *interfaces = fresh;
    } else {
        interfaces_free(&fresh);
    }
    errno = error;
    return result != NETLINK_FAILED;
}

void interfaces_free(struct interfaces *interfaces)
{
    VEC_FREE(&interfaces->links);
    VEC_FREE(&interfaces->addresses);
}

const struct link *interfaces_link(const struct interfaces *interfaces, int index)
{
    return find_link(interfaces, index);
}

const struct link *interfaces_link_named(const struct interfaces *interfaces, const char *name)
{
    VEC_EACH (link, &interfaces->links)
        if (strcmp(link->name, name) == 0)
            return link;
    return NULL;
}

struct vrf_device interfaces_vrf_device(const struct interfaces *interfaces, const char *vrf)
{
    if (!*vrf) {
        const struct link *inherited = find_link(interfaces, interfaces->inherited_device);
        return (struct vrf_device){.index = interfaces->inherited_device,
                                   .table = inherited && inherited->table ? inherited->table
                                                                          : RT_TABLE_MAIN};
    }
    const struct link *link = interfaces_link_named(interfaces, vrf);
    if (link && link->table && link->is_up)
        return (struct vrf_device){.index = link->index, .table = link->table};
    struct vrf_device device = {.index = NO_DEVICE};
    if (link && !link->table)
        snprintf(device.problem, sizeof device.problem, "the device %s is not a VRF", vrf);
    else
        snprintf(device.problem, sizeof device.problem, "the VRF device %s %s", vrf,
                 link ? "is down" : "does not exist");
    return device;
}

/* Under `ip vrf exec`, a file may still name an interface outside that VRF, as the originator. */
bool interfaces_is_default_vrf(const struct interfaces *interfaces, int vrf)
{
    return vrf == 0 || vrf == interfaces->inherited_device;
}

bool interfaces_is_default_link(const struct interfaces *interfaces, int index)
{
    const struct link *link = find_link(interfaces, index);
    return link ? interfaces_is_default_vrf(interfaces, link->vrf) : !interfaces->has_vrfs;
}
