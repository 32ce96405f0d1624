/*
 * Keeps the first packet of a directly connected source until the kernel's table shows the source,
 * so that the packet can go out in its SA. A packet by itself never makes a local source.
 *
 * The host must not pass on every packet of a running flow. So this module also keeps the data of a
 * socket filter: our links, and a Bloom filter of the flows whose first packet has gone by. That
 * has a fixed size, and now and then takes a new flow for an old one, whose SA then has no packet.
 */
#ifndef CORE_PIM_FIRST_PACKETS_H
#define CORE_PIM_FIRST_PACKETS_H

#include "core/peer/local_addresses.h"
#include "core/route/mroute.h"

enum {
    FIRST_PACKETS_HELD = 256,
    FLOW_FILTER_LINKS = 48,
    FLOW_FILTER_WORD_BITS = 8,
    FLOW_FILTER_WORDS = 1 << FLOW_FILTER_WORD_BITS,
    FLOW_FILTER_PROBES = 3,
};

/* Multipliers of flow_filter_hash(), which the socket filter computes too. */
#define FLOW_HASH_FIRST 0x9e3779b1U
#define FLOW_HASH_SECOND 0x85ebca6bU

struct flow_filter_link {
    uint32_t interface;
    ipv4 network;
    ipv4 mask;
};

/* A packet is wanted if its source is on one of the links, and its flow lacks a bit in `seen`. */
struct flow_filter {
    uint32_t link_count;
    struct flow_filter_link links[FLOW_FILTER_LINKS];
    uint32_t seen[FLOW_FILTER_WORDS];
};

/* A multicast data packet that came or went on an interface. */
struct link_packet {
    uint32_t interface;
    struct cursor bytes;
    bool is_merged;        /* segmentation offload has made it of several datagrams */
    bool checksum_pending; /* offload has left only the pseudo-header's sum in it */
};

struct held_packet {
    struct source_group key;
    uint32_t interface;
    msdp_time expires;
    uint8_t *bytes; /* NULL if the flow's first packet cannot go into an SA */
    size_t size;
};

struct first_packets {
    struct local_addresses *addresses;

    VEC(struct held_packet) held;
    uint32_t seen[FLOW_FILTER_WORDS];
    bool filters_links; /* the filter keeps back other sources, so their flows need no marks */
};

void first_packets_init(struct first_packets *packets, struct local_addresses *addresses);
void first_packets_free(struct first_packets *packets);

/* Holds a copy if its source is on that link, unless one of its flow is held already. */
void first_packets_hold(struct first_packets *packets, const struct link_packet *packet,
                        msdp_time now);
/* Whether a packet of the flow has just come in on the route's interface, usable or not. */
bool first_packets_has(const struct first_packets *packets, const struct mroute *route);
/* The packet stays valid until the next call that has a time. */
bool first_packets_find(const struct first_packets *packets, const struct mroute *route,
                        struct data_packet *packet);

/* A reading of the kernel's table begins: old packets are dropped, and no flow counts as seen. */
void first_packets_restart(struct first_packets *packets, msdp_time now);
void first_packets_mark_seen(struct first_packets *packets, uint32_t interface,
                             struct source_group key);

void first_packets_filter(const struct first_packets *packets, struct flow_filter *filter);

/* With too many links, or before they are known, a source anywhere will do. */
static inline bool flow_filter_has_links(const struct flow_filter *filter)
{
    return filter->link_count > 0 && filter->link_count <= FLOW_FILTER_LINKS;
}

/* Its top bits choose the word of `seen`, and each five below them a bit in that word. */
static inline uint32_t flow_filter_hash(uint32_t interface, struct source_group key)
{
    uint32_t hash = ((key.source * FLOW_HASH_FIRST + interface) ^ key.group) * FLOW_HASH_SECOND;
    return (hash ^ hash >> 16) * FLOW_HASH_FIRST;
}

/* How far the hash is shifted for one of those bits. */
static inline uint32_t flow_filter_shift(uint32_t probe)
{
    return 32 - FLOW_FILTER_WORD_BITS - 5 * (probe + 1);
}

#endif
