/* Asks the kernel, and turns its route and nexthop messages into changes for the core. */
#ifndef AGENT_DAEMON_ROUTES_NETLINK_H
#define AGENT_DAEMON_ROUTES_NETLINK_H

#include "core/route/kernel.h"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

/* Changes of net.ipv4.conf, as a bit for bind(). The kernel's headers have no RTMGRP_ for it. */
#define NETCONF_GROUP (1U << (RTNLGRP_IPV4_NETCONF - 1))

enum {
    NETLINK_BUFFER_SIZE = 32768 /* the largest piece of a dump */
};

/* The attribute of this type after a header of this size, or NULL. */
const struct nlattr *netlink_find(const struct nlmsghdr *message, size_t header_size,
                                  uint16_t type);
/* The same within an attribute, which may be NULL. */
const struct nlattr *netlink_find_nested(const struct nlattr *nest, uint16_t type);
/* 0 if it is absent or of another size, as an IPv6 gateway is. */
uint32_t netlink_number(const struct nlattr *attribute);
/* The hop of an RTA_MULTIPATH after `previous`, or the first for NULL. NULL at the end. */
const struct rtnexthop *netlink_next_hop(const struct nlattr *multipath,
                                         const struct rtnexthop *previous);

/* The routing table that a message about a route names, or 0 for any other message. */
uint32_t netlink_table(const struct nlmsghdr *message);
/* False for any message that is not about a nexthop object or an IPv4 route that peer-RPF uses. */
bool netlink_decode_change(const struct nlmsghdr *message, struct kernel_change *change);

enum netlink_result {
    NETLINK_COMPLETE,
    NETLINK_INTERRUPTED, /* the list changed meanwhile, so parts of it may be missing */
    NETLINK_FAILED,      /* with errno set */
};

/* Returns false if memory ran out. */
typedef bool netlink_reader(const struct nlmsghdr *message, void *argument);
/* Sends a request on a socket of its own, and waits for the whole answer. */
enum netlink_result netlink_ask(const struct nlmsghdr *request, netlink_reader *read,
                                void *argument);

struct netlink_path {
    uint32_t table; /* that has the route, or 0 if that is unknown */
    int interface;  /* that the route goes out of */
};

/* What the kernel chooses for a socket on this device, between these two addresses. */
struct netlink_path netlink_path_toward(int device, ipv4 local, ipv4 remote);

#endif
