/*
 * Tells the speaker the date once a second, by which key chains roll. With it go the local time,
 * for the hours of watches, and the kernel's counts of segments that it dropped for their TCP MD5
 * signature.
 */
#ifndef AGENT_DAEMON_PEERS_KEY_CLOCK_H
#define AGENT_DAEMON_PEERS_KEY_CLOCK_H

#include "agent/daemon/context.h"
#include "agent/daemon/peers/listeners.h"

/* What the first instance to tick in a second has read for all. The zero value is none. */
struct clock_reading {
    int64_t date;
    bool has_local_time;
    uint32_t second_of_week;
    bool has_counters;
    struct md5_counters counters;
};

struct key_clock *key_clock_new(struct context *context, struct listeners *listeners,
                                struct clock_reading *reading);
void key_clock_free(struct key_clock *clock);

/* Does the work of one tick now, and goes on at every full second of the wall clock. */
void key_clock_tick(struct key_clock *clock);

#endif
