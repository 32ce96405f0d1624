/*
 * Finds local sources in the kernel's multicast table: directly connected ones, and those of a
 * dense-mode region behind a border. A source counts as sending while its packet count rises,
 * and when its first packet has just been seen on the entry's own interface.
 *
 * Traffic that another speaker's SA may have attracted makes a local source only on a link where we
 * know that we are the DR.
 */
#ifndef CORE_PIM_FLOWS_H
#define CORE_PIM_FLOWS_H

#include "core/cache/tree.h"
#include "core/peer/local_addresses.h"
#include "core/pim/first_packets.h"
#include "core/pim/neighbors.h"
#include "core/pim/receivers.h"
#include "core/sa/origin.h"

/* An (S,G) of the kernel's table at the last reading. */
struct flow {
    struct source_group key;
    uint64_t packets;
    bool foreign;   /* an SA or a Register may have caused it */
    bool inherited; /* it was there at the first reading */
};

typedef VEC(struct flow) flow_list;

struct flows {
    const struct speaker_config *config;
    struct local_addresses *addresses;
    struct sa_tree *cache;
    struct origin *origin;
    struct pim_neighbors *neighbors;
    struct receivers *receivers;

    flow_list list; /* ascending */
    bool has_read;
    struct first_packets first_packets;
};

void flows_init(struct flows *flows, struct local_addresses *addresses, struct sa_tree *cache,
                struct origin *origin, struct pim_neighbors *neighbors,
                struct receivers *receivers);
void flows_free(struct flows *flows);

/* Keeps the packet for its source's SA, if that is not a local source yet. */
void flows_note_packet(struct flows *flows, const struct link_packet *packet, msdp_time now);

/* Takes a reading of the whole table. If memory runs out, the reading is skipped. */
void flows_update(struct flows *flows, const struct mroute *routes, size_t count, msdp_time now);

#endif
