/*
 * The alarm peers-disagree, for each member of a monitor group that lacks what others announce.
 *
 * A round compares the established members of each group, in bounded steps, and then raises and
 * clears the alarms. A member lacks a pair for long enough only when another's accepted refresh
 * arrives the alarm's `for` time after the lack began, so the clock alone never raises it.
 *
 * A member that stops announcing a pair may only be the first to forget a stopped source. That is
 * ruled out while the originator goes on. Otherwise the others must outlast a router's cache.
 *
 * An alarm of the last run stays until the members have been heard again.
 */
#ifndef CORE_SA_MONITOR_ALARMS_H
#define CORE_SA_MONITOR_ALARMS_H

#include "core/peer/peer_alarms.h"
#include "core/sa/liveness.h"

/* What a round has found of one member, in the first of its groups in which it lacks anything. */
struct shortfall {
    uint32_t pairs;
    uint32_t monitor_group;
    struct source_group example;
    msdp_time grace; /* for which the rounds must find it: the least of any of the pairs */
    bool is_suspect; /* it has not announced a pair that others refresh, for however short a time */
    msdp_time found; /* by the first of an unbroken run of rounds, or TIME_UNSET */
};

struct compared_member {
    const struct peer *peer;
    struct lapse lapse; /* of the present pair */
};

struct monitor_alarms {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct host_names *host_names;
    struct comparison *comparison;
    struct alarms *alarms;

    msdp_time started; /* the first round */
    msdp_time round_started;
    msdp_time due;
    uint32_t monitor_group; /* that the round has come to */
    struct sa_key next;
    size_t work;
    VEC(struct compared_member) members; /* of one step */
    struct shortfall *by_peer;
    size_t ids;
};

void monitor_alarms_init(struct monitor_alarms *monitor, struct peer_table *peers,
                         struct host_names *host_names, struct comparison *comparison,
                         struct alarms *alarms);
/* Makes room for so many peer ids. False if memory ran out. */
bool monitor_alarms_prepare(struct monitor_alarms *monitor, size_t ids);
void monitor_alarms_free(struct monitor_alarms *monitor);

/* Clears the alarms of those that are no longer members, and starts a new round. */
void monitor_alarms_reconfigure(struct monitor_alarms *monitor, msdp_time now);
void monitor_alarms_remove_peer(struct monitor_alarms *monitor, peer_id id);

void monitor_alarms_tick(struct monitor_alarms *monitor, msdp_time now);

#endif
