/*
 * A copy of the kernel's main routing table and its nexthop objects.
 *
 * The kernel does not announce every change: routes vanish silently with their link, address or
 * nexthop, and next hops die and revive with their carrier under ignore_routes_with_linkdown. So
 * the host reads the whole table again after such events, between a begin and an end, and what it
 * did not mention in between is then swept away. Meanwhile the old routes still serve.
 */
#ifndef CORE_ROUTE_KERNEL_H
#define CORE_ROUTE_KERNEL_H

#include "core/route/route.h"
#include "core/route/table.h"

enum kernel_target_kind {
    TARGET_GATEWAYS, /* none for a connected network */
    TARGET_OBJECTS,  /* the ids of nexthop objects */
    TARGET_REJECT,   /* blackhole, unreachable, prohibit or throw */
    TARGET_DEAD,     /* every next hop is down, so the kernel passes it over */
};

struct kernel_target {
    enum kernel_target_kind kind;
    uint32_t count;
    uint32_t items[ROUTE_MAX_NEXT_HOPS]; /* a stored target has only those in use */
};

enum kernel_verb {
    KERNEL_LISTED, /* in a netlink dump of the whole table */
    KERNEL_ADDED,
    KERNEL_REPLACED,
    KERNEL_DELETED,
};

struct kernel_change {
    enum kernel_verb verb;
    uint32_t object; /* the id of a nexthop object, or 0 for the route below */
    struct prefix prefix;
    uint32_t metric;
    struct kernel_target target;
};

/* The zero value is empty. */
struct kernel_table {
    struct route_table table;
    uint16_t reading;  /* the number of the latest dump */
    uint16_t complete; /* and of the latest that has ended */
    bool sweeping;
    size_t next_hash;
};

/* False if the copy may now differ from the kernel, and the table must be read again. */
bool kernel_apply(struct kernel_table *kernel, const struct kernel_change *change);
void kernel_reading_begin(struct kernel_table *kernel);
void kernel_reading_end(struct kernel_table *kernel);

/* A bounded step, to be repeated while kernel->sweeping. */
void kernel_sweep(struct kernel_table *kernel);

/* False if no prefix matches. One that rejects gives true, with the source ROUTE_NONE. */
bool kernel_lookup(const struct kernel_table *kernel, ipv4 address, struct route *route);

#endif
