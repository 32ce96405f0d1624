#include "mib/udp.h"

#include <arpa/inet.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

union control {
    char bytes[CMSG_SPACE(sizeof(struct in6_pktinfo))];
    struct cmsghdr header;
};

union udp_address udp_address_of_ipv4(ipv4 address, uint16_t port)
{
    union udp_address made = {0};
    made.v4.sin_family = AF_INET;
    made.v4.sin_port = htons(port);
    made.v4.sin_addr.s_addr = htonl(address);
    return made;
}

union udp_address udp_address_of_ipv6(struct ipv6 address, uint16_t port)
{
    union udp_address made = {.v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)}};
    memcpy(&made.v6.sin6_addr, address.bytes, sizeof address.bytes);
    return made;
}

static bool is_ipv6(const union udp_address *address)
{
    return address->any.sa_family == AF_INET6;
}

static socklen_t size_of(const union udp_address *address)
{
    return is_ipv6(address) ? sizeof address->v6 : sizeof address->v4;
}

bool udp_address_equal(const union udp_address *a, const union udp_address *b)
{
    return memcmp(&a->any, &b->any, size_of(a)) == 0;
}

bool udp_address_is_ipv4(const union udp_address *address, ipv4 *value)
{
    const struct in6_addr *v6 = &address->v6.sin6_addr;
    if (is_ipv6(address) && !IN6_IS_ADDR_V4MAPPED(v6))
        return false;
    *value = ntohl(is_ipv6(address) ? v6->s6_addr32[3] : address->v4.sin_addr.s_addr);
    return true;
}

struct udp_address_text udp_address_format(const union udp_address *address)
{
    struct udp_address_text text;
    ipv4 value;
    if (udp_address_is_ipv4(address, &value))
        inet_ntop(AF_INET, &(struct in_addr){htonl(value)}, text.s, sizeof text.s);
    else
        inet_ntop(AF_INET6, &address->v6.sin6_addr, text.s, sizeof text.s);
    return text;
}

static int open_socket(const union udp_address *address)
{
    return socket(address->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static int abandon(int fd)
{
    int error = errno;
    if (fd >= 0)
        close(fd);
    errno = error;
    return -1;
}

static bool set_option(int fd, int level, int name, int value)
{
    return setsockopt(fd, level, name, &value, sizeof value) == 0;
}

/* Two UDP sockets may overlap if both have SO_REUSEADDR when the second is bound. */
static bool bind_over(int fd, const union udp_address *local, const int *old, size_t old_count)
{
    set_option(fd, SOL_SOCKET, SO_REUSEADDR, true);
    for (size_t i = 0; i < old_count; i++)
        set_option(old[i], SOL_SOCKET, SO_REUSEADDR, true);
    bool bound = bind(fd, &local->any, size_of(local)) == 0;
    int error = errno;
    for (size_t i = 0; i < old_count; i++)
        set_option(old[i], SOL_SOCKET, SO_REUSEADDR, false);
    set_option(fd, SOL_SOCKET, SO_REUSEADDR, false);
    errno = error;
    return bound;
}

int udp_listen(const union udp_address *local, bool ipv6_only, const int *old, size_t old_count)
{
    int fd = open_socket(local);
    bool ready =
        fd >= 0 && (is_ipv6(local) ? set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, ipv6_only) &&
                                         set_option(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, true)
                                   : set_option(fd, IPPROTO_IP, IP_PKTINFO, true));
    if (!ready)
        return abandon(fd);
    if (bind(fd, &local->any, size_of(local)) == 0)
        return fd;
    bool may_be_ours = errno == EADDRINUSE && old_count > 0;
    return may_be_ours && bind_over(fd, local, old, old_count) ? fd : abandon(fd);
}

int udp_connect(const union udp_address *remote)
{
    int fd = open_socket(remote);
    return fd >= 0 && connect(fd, &remote->any, size_of(remote)) == 0 ? fd : abandon(fd);
}

static void read_local_address(const struct cmsghdr *header, union udp_address *local)
{
    if (header->cmsg_level == IPPROTO_IP && header->cmsg_type == IP_PKTINFO) {
        struct in_pktinfo info;
        memcpy(&info, CMSG_DATA(header), sizeof info);
        local->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = info.ipi_spec_dst};
    } else if (header->cmsg_level == IPPROTO_IPV6 && header->cmsg_type == IPV6_PKTINFO) {
        struct in6_pktinfo info;
        memcpy(&info, CMSG_DATA(header), sizeof info);
        local->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_addr = info.ipi6_addr};
        if (IN6_IS_ADDR_LINKLOCAL(&info.ipi6_addr))
            local->v6.sin6_scope_id = info.ipi6_ifindex;
    }
}

ssize_t udp_receive(int fd, void *bytes, size_t size, struct udp_path *path)
{
    union control control;
    *path = (struct udp_path){0};
    struct msghdr message = {
        .msg_name = &path->remote,
        .msg_namelen = sizeof path->remote,
        .msg_iov = &(struct iovec){bytes, size},
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = sizeof control,
    };
    ssize_t received = recvmsg(fd, &message, MSG_TRUNC);
    if (received >= 0 && CMSG_FIRSTHDR(&message))
        read_local_address(&control.header, &path->local);
    return received;
}

static size_t write_control(union control *control, int level, int type, const void *data,
                            size_t size)
{
    control->header.cmsg_len = CMSG_LEN(size);
    control->header.cmsg_level = level;
    control->header.cmsg_type = type;
    memcpy(control->bytes + CMSG_LEN(0), data, size);
    return CMSG_SPACE(size);
}

static size_t write_local_address(union control *control, const union udp_address *local)
{
    if (is_ipv6(local)) {
        struct in6_pktinfo info = {local->v6.sin6_addr, local->v6.sin6_scope_id};
        return write_control(control, IPPROTO_IPV6, IPV6_PKTINFO, &info, sizeof info);
    }
    struct in_pktinfo info = {.ipi_spec_dst = local->v4.sin_addr};
    return write_control(control, IPPROTO_IP, IP_PKTINFO, &info, sizeof info);
}

bool udp_reply(int fd, const void *bytes, size_t size, const struct udp_path *path)
{
    union control control = {0};
    union udp_address remote = path->remote;
    struct msghdr message = {
        .msg_name = &remote,
        .msg_namelen = size_of(&remote),
        .msg_iov = &(struct iovec){(void *)bytes, size},
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = write_local_address(&control, &path->local),
    };
    return sendmsg(fd, &message, 0) >= 0;
}
