/*
 * What all instances have in common, so that no work or memory is spent once for each VRF. Only the
 * loop uses it.
 */
#ifndef AGENT_DAEMON_SHARED_H
#define AGENT_DAEMON_SHARED_H

#include "agent/daemon/peers/key_clock.h"
#include "agent/daemon/peers/resolver.h"
#include "agent/daemon/routes/kernel.h"

struct shared {
    struct kernel_watch *kernel_watch;
    struct resolver_queue *resolver_queue;
    struct clock_reading clock_reading;
    struct vrf_listeners listeners;
    uint8_t buffer[CONTEXT_BUFFER_SIZE];
};

/* NULL if memory ran out. It must outlive the instances. */
struct shared *shared_new(struct event_base *base);
void shared_free(struct shared *shared);

/* Comes before the instances prepare. If it fails, it says why on `messages`. */
bool shared_prepare(struct shared *shared, FILE *messages);
/* After the first commit: reads the kernel's routes. False, with a line in the log, on failure. */
bool shared_start(struct shared *shared);

#endif
