#include "tests/sim/pim.h"

static void add(struct packet *packet, uint32_t word)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        packet->bytes[packet->size++] = (uint8_t)(word >> shift);
}

static void put_sum(uint8_t *bytes, size_t size, size_t offset)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += (uint32_t)bytes[i] << (i % 2 ? 0 : 8);
    sum = 0xffff - sum % 0xffff;
    bytes[offset] = (uint8_t)(sum >> 8);
    bytes[offset + 1] = (uint8_t)sum;
}

static void add_ip_header(struct packet *packet, uint8_t protocol, const char *from, const char *to,
                          size_t payload_words)
{
    uint8_t *header = packet->bytes + packet->size;
    add(packet, 0x45000000 | (uint32_t)(20 + 4 * payload_words));
    add(packet, 0);
    add(packet, (ip(to) >> 28 == 14 && protocol != 17 ? 1U : 64U) << 24 | (uint32_t)protocol << 16);
    add(packet, ip(from));
    add(packet, ip(to));
    put_sum(header, 20, 10);
}

static struct packet summed(uint8_t protocol, const char *from, const char *to,
                            const uint32_t *words, size_t count)
{
    struct packet packet = {0};
    add_ip_header(&packet, protocol, from, to, count);
    for (size_t i = 0; i < count; i++)
        add(&packet, words[i]);
    put_sum(packet.bytes + 20, 4 * count, 2);
    return packet;
}

struct packet register_packet(const char *router, const char *rp, const char *source,
                              const char *group, bool data)
{
    size_t udp_words = data ? 3 : 0;
    struct packet packet = {0};
    add_ip_header(&packet, 103, router, rp, 2 + 5 + udp_words);
    add(&packet, 0x21000000);
    add(&packet, data ? 0 : 0x40000000);
    put_sum(packet.bytes + 20, 8, 2);
    add_ip_header(&packet, 17, source, group, udp_words);
    for (size_t i = 0; i < udp_words; i++)
        add(&packet, 0x000c0000);
    return packet;
}

struct packet udp_packet(const char *source, const char *group)
{
    struct packet packet = {0};
    add_ip_header(&packet, 17, source, group, 3);
    add(&packet, 0x13881389);
    add(&packet, 0x000c0000);
    add(&packet, 0x64617461);
    return packet;
}

void set_header_byte(struct packet *packet, size_t offset, uint8_t value)
{
    packet->bytes[offset] = value;
    packet->bytes[10] = packet->bytes[11] = 0;
    put_sum(packet->bytes, 20, 10);
}

struct packet hello_packet(const char *router, uint16_t hold_seconds, uint32_t priority)
{
    /* The unknown option 99 fills the hold time's last word. */
    const uint32_t words[] = {0x20000000, 0x00010002, (uint32_t)hold_seconds << 16 | 99,
                              0x00020000, 0x00130004, priority};
    return summed(103, router, "224.0.0.13", words, COUNT_OF(words));
}

struct packet join_packet(const char *upstream, const char *group, uint8_t flags,
                          uint16_t hold_seconds)
{
    const uint32_t words[] = {0x23000000,
                              0x01000000 | ip(upstream) >> 16,
                              ip(upstream) << 16 | 1,
                              (uint32_t)(hold_seconds ? hold_seconds : 210) << 16 | 0x0100,
                              0x00200000 | ip(group) >> 16,
                              ip(group) << 16 | (hold_seconds > 0),
                              (uint32_t)(hold_seconds == 0) << 16 | 0x0100,
                              (uint32_t)flags << 24 | 0x00200a00,
                              0x00090000};
    return summed(103, "10.1.0.7", "224.0.0.13", words, COUNT_OF(words));
}

struct packet igmp_packet(uint8_t type, const char *group)
{
    const uint32_t old[] = {(uint32_t)type << 24, ip(group)};
    const uint32_t v3[] = {0x22000000, 1, (uint32_t)type << 24, ip(group)};
    return type < 0x10 ? summed(2, "10.1.0.7", "224.0.0.22", v3, COUNT_OF(v3))
                       : summed(2, "10.1.0.7", group, old, COUNT_OF(old));
}

void attach_lan(struct node *node)
{
    struct interface_address lan = {ip(LAN_ADDRESS), "lan", 24, LAN, 0};
    struct interface_address tunnel = {ip("10.4.0.1"), "tun", 32, TUNNEL, ip("10.4.0.2")};
    assert_true(VEC_ADD(&node->host.interfaces, lan) && VEC_ADD(&node->host.interfaces, tunnel));
    assert_true(speaker_set_addresses(node->speaker, &node->host, sim_now()));
}

/* On the heap and of its exact size, so that ASan sees a read past its end. */
static uint8_t *copy_of(const struct packet *packet)
{
    uint8_t *copy = malloc(packet->size + !packet->size);
    assert_true(copy);
    return memcpy(copy, packet->bytes, packet->size);
}

void deliver(struct node *node, struct packet packet)
{
    uint8_t *copy = copy_of(&packet);
    speaker_pim_delivered(node->speaker, cursor_over(copy, packet.size), sim_now());
    free(copy);
    sim_settle();
}

void overhear(struct node *node, struct packet packet)
{
    uint8_t *copy = copy_of(&packet);
    speaker_pim_overheard(node->speaker, LAN, cursor_over(copy, packet.size), sim_now());
    free(copy);
    sim_run(0);
}

void show_table(struct node *node, const struct mroute *routes, size_t count)
{
    speaker_pim_mroutes(node->speaker, routes, count, sim_now());
    sim_settle();
    sim_run(0);
}

struct pim_report pim_of(const struct node *node)
{
    struct pim_report report;
    report_pim(&node->view, &report);
    return report;
}
