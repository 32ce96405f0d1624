/*
 * UDP sockets for SNMP, in both families. None blocks.
 *
 * Net-SNMP's own transports are of no use here. They cannot take over a socket that was bound
 * earlier, and that for IPv6 does not answer from the address that was asked.
 */
#ifndef MIB_UDP_H
#define MIB_UDP_H

#include "core/base/ipv6.h"

#include <netinet/in.h>
#include <sys/socket.h>

/* The zero value is no address. */
union udp_address {
    struct sockaddr_in6 v6;
    struct sockaddr_in v4;
    struct sockaddr any;
};

/* Where a request came from, and where it went. */
struct udp_path {
    union udp_address remote;
    union udp_address local; /* without the port */
};

struct udp_address_text {
    char s[INET6_ADDRSTRLEN];
};

union udp_address udp_address_of_ipv4(ipv4 address, uint16_t port);
union udp_address udp_address_of_ipv6(struct ipv6 address, uint16_t port);
bool udp_address_equal(const union udp_address *a, const union udp_address *b);
/* Whether it is an IPv4 address, plain or mapped, and if so which. */
bool udp_address_is_ipv4(const union udp_address *address, ipv4 *value);
/* Without the port. */
struct udp_address_text udp_address_format(const union udp_address *address);

/*
 * The address may overlap those of the sockets `old`, which are about to be closed, and of no
 * others. With `ipv6_only` false, :: takes IPv4 too. These two return -1 with errno on failure.
 */
int udp_listen(const union udp_address *local, bool ipv6_only, const int *old, size_t old_count);
int udp_connect(const union udp_address *remote);

/* Returns the datagram's whole size, which may be more than was stored, or -1 if there is none. */
ssize_t udp_receive(int fd, void *bytes, size_t size, struct udp_path *path);
/* Sends from the address that the request was sent to. */
bool udp_reply(int fd, const void *bytes, size_t size, const struct udp_path *path);

#endif
