/*
 * Applies a new configuration's filters and limits to what is already cached.
 *
 * A long filter over a large cache takes seconds, so that part is a sweep in bounded steps. The
 * limits are enforced after it, on what is left.
 */
#ifndef CORE_SA_SOFT_RECONFIG_H
#define CORE_SA_SOFT_RECONFIG_H

#include "core/cache/tree.h"
#include "core/event/telemetry.h"
#include "core/event/watch_counts.h"
#include "core/peer/session.h"
#include "core/peer/table.h"
#include "core/policy/matcher.h"
#include "core/sa/flood.h"
#include "core/sa/received.h"
#include "core/sa/sa_filter.h"
#include "core/sa/sa_limit.h"

struct soft_reconfig {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct sessions *sessions;
    struct sa_tree *cache;
    struct matcher *matcher;
    struct sa_filters *filters;
    struct sa_limits *limits;
    struct received *received;
    struct flood *flood;
    struct watch_counts *watch_counts;
    struct telemetry *telemetry;

    bool filters_due; /* some peers have `recheck` set */
    bool limits_due;
    bool members_due; /* some peers have joined a monitor group */
    struct sa_key cursor;
    size_t removed;
    bool recheck[MAX_PEER_ID + 1];  /* by peer id: its inbound filter has changed */
    uint32_t kept[MAX_PEER_ID + 1]; /* by peer id, while the sa-limits are enforced */
};

void soft_reconfig_init(struct soft_reconfig *soft_reconfig, struct peer_table *peers,
                        struct sessions *sessions, struct sa_tree *cache, struct matcher *matcher,
                        struct sa_filters *filters, struct sa_limits *limits,
                        struct received *received, struct flood *flood,
                        struct watch_counts *watch_counts, struct telemetry *telemetry);

/* For a peer that stays, once it has its new configuration. */
void soft_reconfig_peer(struct soft_reconfig *soft_reconfig, struct peer *peer,
                        const struct peer_config *before, msdp_time now);

void soft_reconfig_remove_peer(struct soft_reconfig *soft_reconfig, peer_id id);

/* Once the peers are in place. It takes the first step, which is all for a small cache. */
void soft_reconfig_start(struct soft_reconfig *soft_reconfig, const struct speaker_config *before,
                         msdp_time now);

static inline bool soft_reconfig_needs_tick(const struct soft_reconfig *soft_reconfig)
{
    return soft_reconfig->filters_due || soft_reconfig->limits_due;
}

void soft_reconfig_tick(struct soft_reconfig *soft_reconfig, msdp_time now);

#endif
