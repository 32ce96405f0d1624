#include "core/pim/first_packets.h"

#include "core/wire/ip.h"

#include <string.h>

/* The kernel's table is read within a second, unless it is very large. */
#define HOLD_TIME SECONDS(3)

enum {
    IP_PROTOCOL_UDP = 17,
    UDP_HEADER_SIZE = 8,
    UDP_CHECKSUM_OFFSET = 6,
};

void first_packets_init(struct first_packets *packets, struct local_addresses *addresses)
{
    packets->addresses = addresses;
}

void first_packets_free(struct first_packets *packets)
{
    VEC_EACH (held, &packets->held)
        free(held->bytes);
    VEC_FREE(&packets->held);
}

static void drop_expired(struct first_packets *packets, msdp_time now)
{
    size_t kept = 0;
    VEC_EACH (held, &packets->held) {
        if (now < held->expires)
            packets->held.items[kept++] = *held;
        else
            free(held->bytes);
    }
    packets->held.count = kept;
}

/* The interface 0 stands for any. */
static const struct held_packet *find_held(const struct first_packets *packets, uint32_t interface,
                                           struct source_group key)
{
    VEC_EACH (held, &packets->held)
        if (source_group_compare(&held->key, &key) == 0 &&
            (!interface || held->interface == interface))
            return held;
    return NULL;
}

/* A router would not forward it with a TTL of 1, and a receiver could do nothing with a fragment.
 */
static bool can_be_sent(const struct link_packet *packet, const struct ip_packet *ip)
{
    struct source_group key = {ip->destination, ip->source};
    if (packet->checksum_pending &&
        (ip->protocol != IP_PROTOCOL_UDP || ip->payload.left < UDP_HEADER_SIZE))
        return false;
    return ip->ttl > 1 && !ip->is_fragment && !packet->is_merged &&
           data_packet_decode(ip->whole, key, &(struct data_packet){0});
}

static void finish_udp_checksum(uint8_t *udp, size_t size)
{
    uint16_t checksum = ip_checksum(cursor_over(udp, size));
    if (checksum == 0)
        checksum = UINT16_MAX; /* RFC 768: 0 would mean that there is none */
    udp[UDP_CHECKSUM_OFFSET] = (uint8_t)(checksum >> 8);
    udp[UDP_CHECKSUM_OFFSET + 1] = (uint8_t)checksum;
}

/* NULL if memory ran out. */
static uint8_t *copy_for_sending(const struct link_packet *packet, const struct ip_packet *ip)
{
    uint8_t *copy = malloc(ip->whole.left);
    if (!copy)
        return NULL;
    memcpy(copy, ip->whole.at, ip->whole.left);
    if (packet->checksum_pending)
        finish_udp_checksum(copy + ip->whole.left - ip->payload.left, ip->payload.left);
    return copy;
}

/* We see a packet before the kernel has checked it. */
static bool has_valid_header(const struct ip_packet *ip)
{
    return ip_checksum(cursor_over(ip->whole.at, ip->whole.left - ip->payload.left)) == 0;
}

void first_packets_hold(struct first_packets *packets, const struct link_packet *packet,
                        msdp_time now)
{
    struct ip_packet ip;
    if (!ip_decode(packet->bytes, &ip) || !has_valid_header(&ip) ||
        !local_addresses_on_link(packets->addresses, packet->interface, ip.source))
        return;
    struct held_packet held = {
        {ip.destination, ip.source}, packet->interface, now + HOLD_TIME, NULL, ip.whole.left};
    drop_expired(packets, now);
    if (packets->held.count == FIRST_PACKETS_HELD || find_held(packets, held.interface, held.key))
        return;
    if (can_be_sent(packet, &ip))
        held.bytes = copy_for_sending(packet, &ip);
    if (!VEC_ADD(&packets->held, held))
        free(held.bytes);
}

bool first_packets_has(const struct first_packets *packets, const struct mroute *route)
{
    return find_held(packets, route->input, route->key) != NULL;
}

bool first_packets_find(const struct first_packets *packets, const struct mroute *route,
                        struct data_packet *packet)
{
    const struct held_packet *held = find_held(packets, route->input, route->key);
    return held && held->bytes &&
           data_packet_decode(cursor_over(held->bytes, held->size), route->key, packet);
}

void first_packets_restart(struct first_packets *packets, msdp_time now)
{
    struct flow_filter filter;
    first_packets_filter(packets, &filter);
    packets->filters_links = flow_filter_has_links(&filter);
    drop_expired(packets, now);
    memset(packets->seen, 0, sizeof packets->seen);
}

void first_packets_mark_seen(struct first_packets *packets, uint32_t interface,
                             struct source_group key)
{
    uint32_t hash = flow_filter_hash(interface, key);
    for (uint32_t probe = 0; probe < FLOW_FILTER_PROBES; probe++)
        packets->seen[hash >> (32 - FLOW_FILTER_WORD_BITS)] |=
            1U << (hash >> flow_filter_shift(probe) & 31);
}

static void add_link(struct flow_filter *filter, const struct interface_address *link, ipv4 address)
{
    ipv4 mask = prefix_mask(link->length);
    if (filter->link_count < FLOW_FILTER_LINKS)
        filter->links[filter->link_count] =
            (struct flow_filter_link){link->index, address & mask, mask};
    filter->link_count++;
}

void first_packets_filter(const struct first_packets *packets, struct flow_filter *filter)
{
    *filter = (struct flow_filter){0};
    memcpy(filter->seen, packets->seen, sizeof filter->seen);
    VEC_EACH (link, &packets->addresses->interfaces) {
        add_link(filter, link, link->address);
        if (link->far_end && link->far_end != link->address)
            add_link(filter, link, link->far_end);
    }
}
