/*
 * Small operations on sockets. Every socket is non-blocking. On failure a function returns -1 or
 * false, with errno set.
 */
#ifndef AGENT_DAEMON_NET_H
#define AGENT_DAEMON_NET_H

#include "core/speaker/speaker.h"

/* A device is the index of a VRF's device, or 0 for the default VRF, or this. */
enum {
    NO_DEVICE = -1
};

/* The rest of a frame's tag is its priority, and a tag with the ID 0 names no VLAN. */
enum {
    VLAN_ID_MASK = 0xfff
};

/* A socket that sends and receives only in that VRF. Without a device it fails with ENODEV. */
int net_socket(int device, int family, int type);
/* The device that a socket is bound to. The kernel binds an accepted one to that of its VRF. */
int net_device_of(int fd);
/* The one that each new socket is bound to, as under `ip vrf exec`. NO_DEVICE on failure. */
int net_inherited_device(void);

/* A TCP socket bound to this endpoint, whose port may be 0. */
int net_bind(int device, struct endpoint local);
/* Starts to connect. The socket becomes writable when that has ended either way. */
bool net_connect(int fd, struct endpoint remote);

/* Makes a socket's directory that all can enter, whatever the umask. Sets errno like mkdir(). */
bool net_make_directory(const char *directory);
/* Removes a socket file that is left over, but no live one and no other file. */
void net_remove_left_over(const char *path);
/* Does that first. */
int net_listen_unix(const char *path);

/* Signs, and wants signed, all segments to and from this peer. An empty secret ends that. */
bool net_set_key(int fd, ipv4 peer, const struct secret *secret);

bool net_get_connection(int fd, struct connection *connection);

/* The kernel's source address toward `remote`, or 0 if it has no route. Sends nothing. */
ipv4 net_source_toward(int device, ipv4 remote);

/* Whether this host has the address now. Sends nothing. */
bool net_is_local(ipv4 address);

/* One datagram of a raw socket, from an address of this host to itself. */
bool net_send_to_self(int fd, ipv4 address, const void *bytes, size_t size);

/* Beyond the system's limit too, where we are allowed. */
void net_set_receive_buffer(int fd, int size);

/* Closes the socket, keeps errno and returns -1. */
int net_abandon(int fd);

#endif
