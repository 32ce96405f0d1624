/*
 * The host's links and their IPv4 addresses, each with the VRF that it is in. One copy serves all
 * instances. A VRF is known by the index of its device, and the default VRF by 0.
 */
#ifndef AGENT_DAEMON_ROUTES_INTERFACES_H
#define AGENT_DAEMON_ROUTES_INTERFACES_H

#include "agent/daemon/net.h"
#include "core/base/vrf.h"

struct link {
    int index;
    int master;
    int vrf;        /* a VRF device is in its own VRF */
    uint32_t table; /* 0 unless it is a VRF device */
    bool is_up;
    bool has_address;
    char name[VRF_NAME_SIZE];
};

struct link_address {
    struct interface_address address;
    int vrf;
};

/* The zero value is empty. */
struct interfaces {
    VEC(struct link) links; /* by index */
    VEC(struct link_address) addresses;
    bool has_vrfs;
    int inherited_device; /* to which `ip vrf exec` binds all our sockets, or 0 */
};

/* Where an instance's sockets and routes are. While it has a problem, it has neither. */
struct vrf_device {
    int index;      /* NO_DEVICE with a problem */
    uint32_t table; /* 0 with a problem */
    char problem[DETAIL_SIZE];
};

/* Asks the kernel, and waits. False, with errno set and nothing changed, on failure. */
bool interfaces_read(struct interfaces *interfaces);
void interfaces_free(struct interfaces *interfaces);

/* These two return NULL if there is none. */
const struct link *interfaces_link(const struct interfaces *interfaces, int index);
const struct link *interfaces_link_named(const struct interfaces *interfaces, const char *name);

struct vrf_device interfaces_vrf_device(const struct interfaces *interfaces, const char *vrf);

/* Whether the default instance may use what is in this VRF. */
bool interfaces_is_default_vrf(const struct interfaces *interfaces, int vrf);
/* The same for what the kernel has routed from this link. */
bool interfaces_is_default_link(const struct interfaces *interfaces, int index);

#endif
