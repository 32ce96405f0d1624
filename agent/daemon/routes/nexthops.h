/*
 * A copy of the kernel's nexthop objects, with the routing tables that use each.
 *
 * An object belongs to no table, and a route in any VRF may name it. A VRF's speaker is given just
 * those that its routes name, so that its memory does not grow with the other VRFs.
 */
#ifndef AGENT_DAEMON_ROUTES_NEXTHOPS_H
#define AGENT_DAEMON_ROUTES_NEXTHOPS_H

#include "core/base/vec.h"
#include "core/route/kernel.h"

struct nexthop {
    uint32_t id;
    bool is_known; /* false if a route has named it before the kernel has listed it */
    enum kernel_target_kind kind;
    VEC(uint32_t) items;
    VEC(uint32_t) tables;
};

struct nexthops {
    VEC(struct nexthop) all; /* by id */
    /* Passes a change of an object on to those who follow this table. */
    void (*deliver)(void *argument, uint32_t table, const struct kernel_change *change);
    void *argument;
};

/* Forgets all, before the kernel lists it again or for good. */
void nexthops_clear(struct nexthops *nexthops);

/* These two return false if memory ran out. This one takes a change of an object. */
bool nexthops_change(struct nexthops *nexthops, const struct kernel_change *change);
/* A route of this table has this target. Delivers the objects that the table does not have yet. */
bool nexthops_use(struct nexthops *nexthops, uint32_t table, const struct kernel_target *target);

#endif
