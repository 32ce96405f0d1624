/* What the writer keeps in memory of a lifetime that has not ended. */
#ifndef AGENT_DAEMON_STORE_OPEN_LIFETIME_H
#define AGENT_DAEMON_STORE_OPEN_LIFETIME_H

#include "agent/daemon/store/schema.h"
#include "core/cache/entry.h"
#include "core/speaker/saving.h"

enum {
    CREATED_UNIT = 10 /* the cache rounds that time down to so many milliseconds */
};

/* It takes the place of an entry in a tree. Times are the clock's low 32 bits, as there. */
struct __attribute__((packed, may_alias, aligned(4))) open_lifetime {
    struct sa_key key;
    ipv4 peer;
    uint32_t anchor;
    uint32_t seen;
    uint64_t id : SEQUENCE_BITS;
    uint64_t period : REFRESH_PERIOD_BITS;
    uint64_t predicting : 1;
    uint64_t irregular : 1;
    uint64_t peer_changes : 2;
    uint64_t began : 44;
    uint64_t interval : REFRESH_INTERVAL_BITS;
    uint64_t flags : 5;
    uint64_t has_refresh : 1;
    uint64_t absent : 1;
    uint64_t peer_missed : 1; /* no comparison has found its peer since the last review */
};

_Static_assert(sizeof(struct open_lifetime) <= sizeof(struct sa_entry), "it must fit in a tree");

#define LOW_BITS(value, count) ((uint64_t)(value) & ((UINT64_C(1) << (count)) - 1))

static inline struct open_lifetime *as_open(struct sa_entry *entry)
{
    return (struct open_lifetime *)entry;
}

/* The time nearest to `near` that has these low bits. */
static inline msdp_time time_near(uint32_t low, msdp_time near)
{
    return near + (int32_t)(low - (uint32_t)near);
}

static inline struct refresh_pattern open_pattern(const struct open_lifetime *open, msdp_time now)
{
    return (struct refresh_pattern){
        time_near(open->anchor, now), (msdp_time)open->period, open->predicting, open->irregular,
        time_near(open->seen, now),   open->interval};
}

static inline void open_set_pattern(struct open_lifetime *open,
                                    const struct refresh_pattern *pattern)
{
    open->anchor = (uint32_t)pattern->anchor;
    open->seen = (uint32_t)pattern->seen;
    open->period = LOW_BITS(pattern->period, REFRESH_PERIOD_BITS);
    open->predicting = pattern->predicting;
    open->irregular = pattern->irregular;
    open->interval = LOW_BITS(pattern->interval, REFRESH_INTERVAL_BITS);
}

/* The id of its row. */
static inline int64_t open_id(const struct open_lifetime *open, int64_t vrf)
{
    return schema_sequence_base(vrf) + (int64_t)open->id;
}

#endif
