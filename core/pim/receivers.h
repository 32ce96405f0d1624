/*
 * The groups that have receivers behind the local RP, and the Registers that make the RP join their
 * cached sources.
 *
 * A group is kept for as long as it has a membership. Its sources are registered as they are
 * learned and again in periodic passes, all under one rate limit.
 */
#ifndef CORE_PIM_RECEIVERS_H
#define CORE_PIM_RECEIVERS_H

#include "core/cache/tree.h"
#include "core/event/telemetry.h"
#include "core/policy/matcher.h"
#include "core/route/mroute.h"
#include "core/sa/learn.h"
#include "core/sa/request.h"
#include "core/wire/pim.h"

/* One piece of evidence that a group has receivers. */
struct membership {
    enum receiver_signal signal;
    uint32_t interface;
    msdp_time expires;
};

struct receiver_group {
    ipv4 group;
    msdp_time since;
    VEC(struct membership) memberships;
    VEC(ipv4) asked; /* the peers that have had its SA-Request */
    bool requested;  /* no established peer is still to be asked */

    /* Its cached sources are registered in passes. */
    msdp_time due;
    unsigned passes;
    ipv4 next_source; /* of the pass under way */
    bool again;       /* something new may lie behind that */
    uint64_t registers;
    msdp_time last_register;
};

struct register_message {
    size_t start;
    size_t size;
};

struct receivers {
    const struct speaker_config *config;
    struct sa_tree *cache;
    struct matcher *matcher;
    struct requests *requests;
    struct telemetry *telemetry;

    VEC(struct receiver_group) groups; /* ascending */
    msdp_time memberships_due;

    struct throttle rate;
    msdp_time passes_due;
    msdp_time startup_ends; /* until then, a PIM daemon that has just started may miss a pass */
    size_t turn;            /* the place in `groups` where the next tick starts */
    VEC(uint8_t) queued_bytes;
    VEC(struct register_message) queued;
    size_t taken;
};

void receivers_init(struct receivers *receivers, struct sa_tree *cache, struct matcher *matcher,
                    struct requests *requests, struct telemetry *telemetry);
void receivers_free(struct receivers *receivers);

/* Source-specific and link-local groups have no RP, and so no SAs. */
static inline bool group_has_rp(ipv4 group)
{
    return ipv4_is_multicast(group) && group >> 8 != 0xe00000 && group >> 24 != 232;
}

/* Whether the local RP is the RP of this group. It counts a hit in the group list. */
bool receivers_rp_serves(struct receivers *receivers, ipv4 group);

size_t receivers_index_from(const struct receivers *receivers, ipv4 group);
struct receiver_group *receivers_find(const struct receivers *receivers, ipv4 group);
/* A bit for each enum receiver_signal. */
unsigned receiver_group_signals(const struct receiver_group *record);

/* Adds a membership, or extends the one that is there. */
void receivers_add(struct receivers *receivers, ipv4 group, struct membership membership,
                   msdp_time now);
/* Makes a membership that is there end no later than membership.expires. */
void receivers_shorten(struct receivers *receivers, ipv4 group, struct membership membership);
/* Replaces the memberships that come from the (*,G) entries of the kernel's table. */
void receivers_set_kernel_groups(struct receivers *receivers, const struct mroute *routes,
                                 size_t count, msdp_time now);
/* Drops the groups that the RP no longer serves. */
void receivers_reconfigure(struct receivers *receivers, msdp_time now);

/* If this peer takes our SA-Requests, sends those that could not be sent before. */
void receivers_peer_established(struct receivers *receivers, struct peer *peer, msdp_time now);
/* Registers the entries just learned from this message, if their groups have receivers. */
void receivers_register_new(struct receivers *receivers, const struct sa_message *sa,
                            const struct new_entries *new_entries, const struct data_packet *packet,
                            msdp_time now);
/* The PIM daemon has started, so all sources are registered again. */
void receivers_daemon_started(struct receivers *receivers, msdp_time now);
bool receivers_next_register(struct receivers *receivers, struct cursor *message);

msdp_time receivers_deadline(const struct receivers *receivers);
void receivers_tick(struct receivers *receivers, msdp_time now);

#endif
