/*
 * Follows the kernel's links, addresses and routes for all instances.
 *
 * Each message is read once, and a route goes only to the speakers that follow its table. Dumps and
 * announcements share one socket, so they come in order. Once started, it recovers from any failure
 * by itself.
 */
#ifndef AGENT_DAEMON_ROUTES_KERNEL_H
#define AGENT_DAEMON_ROUTES_KERNEL_H

#include "agent/daemon/context.h"

/* An instance as the watch knows it. The instance sets the first five members. */
struct kernel_follower {
    struct context *context;
    /* All have this call before any has the next, so a renamed device is left before it is taken.
     */
    struct callback follow_device;
    struct callback interfaces_changed;
    struct callback routes_changed;
    struct callback routes_read; /* or given up on for now */
    uint32_t table;
    bool in_reading; /* it has had that table since the present reading began */
};

struct kernel_watch *kernel_watch_new(struct event_base *base);
void kernel_watch_free(struct kernel_watch *watch);

/* Reads all routes before it returns, so that the first SA meets them. False on failure. */
bool kernel_watch_start(struct kernel_watch *watch);

/* They stay at this address. Nothing is in them before the first reading. */
const struct interfaces *kernel_watch_interfaces(const struct kernel_watch *watch);
/* For a reload: reads them, and calls each `follow_device`. False, with errno set, on failure. */
bool kernel_watch_follow_devices(struct kernel_watch *watch);
/* Reads them if the host has VRFs and a change has been announced. It tells no follower. */
void kernel_watch_catch_up(struct kernel_watch *watch);

/* False if memory ran out. */
bool kernel_watch_add(struct kernel_watch *watch, struct kernel_follower *follower);
/* Does no harm if it was never added. */
void kernel_watch_remove(struct kernel_watch *watch, const struct kernel_follower *follower);
/* Takes all routes from its speaker at once, and soon gives it those of this table, unless 0. */
void kernel_watch_set_table(struct kernel_watch *watch, struct kernel_follower *follower,
                            uint32_t table);

#endif
