/*
 * Opens a TCP listener during a reload, in place of old ones that it may overlap, as 0.0.0.0:P
 * does 127.0.0.1:P. The old ones get all their connections until the commit, and the port is never
 * free in between.
 *
 * With net.ipv4.tcp_l3mdev_accept set, a listener of the default VRF also overlaps those of the
 * other VRFs. They can be opened all the same, and the kernel prefers the VRF's own.
 */
#ifndef AGENT_DAEMON_TCP_LISTENER_H
#define AGENT_DAEMON_TCP_LISTENER_H

#include "rest/address.h"

#include <sys/queue.h>

struct vrf_listener {
    LIST_ENTRY(vrf_listener) entry;
    int fd;
    int device;
    struct tcp_address address;
};

LIST_HEAD(vrf_listeners, vrf_listener);

/* The VRF in which an instance opens a listener. */
struct listener_scope {
    int device;
    const struct vrf_listeners *others; /* those of all instances */
    void (*tune)(int fd);               /* if not NULL, it is called before the socket listens */
};

/*
 * `old` are the sockets that the commit will close; any may be -1. Closing the new one undoes
 * everything. Returns -1 with errno, which is EADDRINUSE if another socket listens on any part of
 * the address.
 */
int tcp_listener_prepare(struct tcp_address address, const int *old, size_t old_count);

/* The address is ours already, so this is false only if the kernel itself has no memory left. */
bool tcp_listener_commit(int fd, const int *old, size_t old_count);

/* The same two for an instance. */
int tcp_listener_prepare_in(const struct listener_scope *scope, struct tcp_address address,
                            const int *old, size_t old_count);
bool tcp_listener_commit_in(const struct listener_scope *scope, int fd, const int *old,
                            size_t old_count);

#endif
