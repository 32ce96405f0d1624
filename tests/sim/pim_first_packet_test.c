/* The first packet of a directly connected source, in that source's SA. */
#include "core/speaker/pim.h"
#include "tests/sim/pim.h"

#define A "10.0.0.1"
#define RP "10.0.0.9"
#define NEAR "10.1.0.20"
#define G "233.252.0.1"

enum {
    TTL = 8, /* offsets in a packet */
    PROTOCOL = 9,
    UDP_CHECKSUM = 26,
};

static struct node *us;
static struct node *a;

static void start(const char *lines)
{
    us = sim_speaker(RP, "ip msdp peer " A "\nip msdp pim-rp " RP "\n%s", lines);
    attach_lan(us);
    a = sim_peer_of(us, A);
}

static void show(struct link_packet link, const struct packet *packet)
{
    link.bytes = cursor_over(packet->bytes, packet->size);
    speaker_link_packet(us->speaker, &link, sim_now());
    sim_run(0);
}

static void show_on_lan(struct packet packet)
{
    show((struct link_packet){.interface = LAN}, &packet);
}

/* The kernel's table shows the flow, and this is the size of the data in the SA that follows. */
static size_t announce(const char *group)
{
    static uint64_t packets;
    size_t before = count_arrivals(a, TLV_SA);
    show_table(us, &(struct mroute){{ip(group), ip(NEAR)}, LAN, .packets = ++packets}, 1);
    assert_int_equal(count_arrivals(a, TLV_SA), before + 1);
    return a->last_message.count - 20;
}

TEST(the_first_packet_goes_out_unchanged_once_the_kernel_shows_its_source)
{
    start("");
    struct packet first = udp_packet(NEAR, G);
    first.size += 14; /* Ethernet's padding */
    struct packet second = first;
    second.bytes[31]++;
    show_on_lan(first);
    show_on_lan(second);
    assert_int_equal(sa_count(us), 0);
    assert_int_equal(announce(G), 32);
    assert_memory_equal(a->last_message.items + 20, first.bytes, 32);

    show_on_lan(second);
    sim_run(SECONDS(61));
    assert_true(count_arrivals(a, TLV_SA) > 1);
    for (size_t i = 0, with_data = 0; i < a->arrivals.count; i++)
        assert_true((with_data += a->arrivals.items[i].data_size > 0) <= 1);
}

TEST(a_bursty_source_has_a_first_packet_again_after_its_timeout)
{
    start("ip msdp source-timeout 3");
    for (int burst = 0; burst < 2; burst++) {
        show_on_lan(udp_packet(NEAR, G));
        assert_int_equal(announce(G), 32);
        sim_run(SECONDS(100));
        assert_int_equal(sa_count(us), 0);
    }
}

TEST(one_packet_is_enough_even_if_the_kernel_has_not_counted_it)
{
    start("");
    show_on_lan(udp_packet(NEAR, G));
    show_table(us, &(struct mroute){{ip(G), ip(NEAR)}, UPLINK, .packets = 0}, 1);
    assert_int_equal(sa_count(us), 0);
    show_table(us, &(struct mroute){{ip(G), ip(NEAR)}, LAN, .packets = 0}, 1);
    assert_int_equal(a->last_message.count, 20 + 32);
}

TEST(the_ttl_must_reach_the_threshold)
{
    start("ip msdp ttl-threshold " A " 64");
    show_on_lan(udp_packet(NEAR, G));
    assert_int_equal(announce(G), 32);
    struct packet packet = udp_packet(NEAR, "233.252.0.2");
    set_header_byte(&packet, TTL, 63);
    show_on_lan(packet);
    assert_int_equal(announce("233.252.0.2"), 0);
}

TEST(a_packet_that_no_router_would_pass_on_whole_stays_behind)
{
    /* A TTL of 1, a first fragment, a later one, IGMP, and a length beyond the packet's end. */
    static const uint8_t changes[][2] = {{TTL, 1}, {6, 0x20}, {7, 1}, {PROTOCOL, 2}, {3, 33}};
    start("");
    for (uint32_t i = 0; i < COUNT_OF(changes); i++) {
        struct packet packet = udp_packet(NEAR, IPV4_TEXT(ip(G) + i));
        set_header_byte(&packet, changes[i][0], changes[i][1]);
        show_on_lan(packet);
        assert_int_equal(announce(IPV4_TEXT(ip(G) + i)), 0);
    }
    struct packet damaged = udp_packet(NEAR, "233.252.1.1");
    damaged.bytes[TTL]++;
    show_on_lan(damaged);
    assert_int_equal(announce("233.252.1.1"), 0);
    struct packet merged = udp_packet(NEAR, "233.252.1.2");
    show((struct link_packet){LAN, .is_merged = true}, &merged);
    assert_int_equal(announce("233.252.1.2"), 0);
}

TEST(the_size_limit_is_that_of_an_sa)
{
    static uint8_t bytes[SA_MAX_PACKET_SIZE + 1];
    start("");
    for (uint32_t size = SA_MAX_PACKET_SIZE; size <= sizeof bytes; size++) {
        struct packet header = udp_packet(NEAR, IPV4_TEXT(ip(G) + size));
        set_header_byte(&header, 2, (uint8_t)(size >> 8));
        set_header_byte(&header, 3, (uint8_t)size);
        memcpy(bytes, header.bytes, header.size);
        speaker_link_packet(
            us->speaker, &(struct link_packet){LAN, .bytes = cursor_over(bytes, size)}, sim_now());
        assert_int_equal(announce(IPV4_TEXT(ip(G) + size)), size == sizeof bytes ? 0 : size);
    }
}

TEST(a_checksum_that_is_left_to_offload_is_finished)
{
    start("");
    struct packet packet = udp_packet(NEAR, G);
    /* 0a01 + 0014 + e9fc + 0001 + 0011 + 000c */
    memcpy(packet.bytes + UDP_CHECKSUM, (uint8_t[]){0xf4, 0x2f}, 2);
    show((struct link_packet){LAN, .checksum_pending = true}, &packet);
    assert_int_equal(announce(G), 32);
    /* The complement of f42f + 1388 + 1389 + 000c + 6461 + 7461 */
    assert_memory_equal(a->last_message.items + 20 + UDP_CHECKSUM, "\x0b\xf0", 2);

    packet = udp_packet(NEAR, "233.252.0.2");
    set_header_byte(&packet, PROTOCOL, 132);
    show((struct link_packet){LAN, .checksum_pending = true}, &packet);
    assert_int_equal(announce("233.252.0.2"), 0);
}

TEST(a_packet_from_another_link_cannot_stand_in_for_the_source)
{
    start("");
    struct packet real = udp_packet(NEAR, G);
    struct packet forged = real;
    forged.bytes[31]++;
    show((struct link_packet){.interface = TUNNEL}, &forged);
    show_on_lan(real);
    show_table(us, &(struct mroute){{ip(G), ip(NEAR)}, .input = 0}, 1); /* not resolved yet */
    assert_int_equal(a->last_message.count, 20 + 32);
    assert_memory_equal(a->last_message.items + 20, real.bytes, 32);
}

TEST(nothing_goes_out_for_a_source_that_is_not_announced)
{
    start(
        "ip msdp redistribute list 1\naccess-list 1 deny host 10.1.0.21\naccess-list 1 permit any");
    show_on_lan(udp_packet("10.1.0.21", G));
    show_table(us, &(struct mroute){{ip(G), ip("10.1.0.21")}, LAN, .packets = 1}, 1);
    overhear(us, hello_packet("10.1.0.99", 105, 100));
    show_on_lan(udp_packet(NEAR, G));
    show_table(us, &(struct mroute){{ip(G), ip(NEAR)}, LAN, .packets = 1}, 1);
    assert_int_equal(count_arrivals(a, TLV_SA), 0);
}

TEST(packets_are_held_briefly_and_in_bounded_number)
{
    start("");
    for (uint32_t i = 0; i <= FIRST_PACKETS_HELD; i++)
        show_on_lan(udp_packet(NEAR, IPV4_TEXT(ip(G) + i)));
    assert_int_equal(announce(IPV4_TEXT(ip(G) + FIRST_PACKETS_HELD - 1)), 32);
    assert_int_equal(announce(IPV4_TEXT(ip(G) + FIRST_PACKETS_HELD)), 0);
    sim_run(SECONDS(3));
    assert_int_equal(announce(G), 0);
    show_on_lan(udp_packet(NEAR, "234.0.0.1"));
    assert_int_equal(announce("234.0.0.1"), 32);
}

/* How many of the flows from NEAR to so many groups the filter keeps back. */
static uint32_t count_kept_back(ipv4 first_group, uint32_t count)
{
    struct flow_filter filter;
    speaker_flow_filter(us->speaker, &filter);
    uint32_t kept_back = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t hash = flow_filter_hash(LAN, (struct source_group){first_group + i, ip(NEAR)});
        uint32_t bits = 0;
        for (uint32_t probe = 0; probe < FLOW_FILTER_PROBES; probe++)
            bits |= 1U << (hash >> flow_filter_shift(probe) & 31);
        kept_back += (filter.seen[hash >> (32 - FLOW_FILTER_WORD_BITS)] & bits) == bits;
    }
    return kept_back;
}

TEST(the_filter_keeps_back_flows_while_they_send_and_few_others)
{
    static struct mroute routes[500];
    start("");
    for (uint32_t i = 0; i < COUNT_OF(routes); i++)
        routes[i] = (struct mroute){{ip(G) + i, ip(NEAR)}, LAN, .packets = 1};
    show_table(us, routes, COUNT_OF(routes));
    assert_int_equal(count_kept_back(ip(G), COUNT_OF(routes)), COUNT_OF(routes));
    assert_in_range(count_kept_back(ip("234.0.0.0"), 10000), 50, 150);
    show_table(us, routes, COUNT_OF(routes));
    assert_int_equal(count_kept_back(ip(G), COUNT_OF(routes)), 0);
    show_on_lan(udp_packet(NEAR, G));
    assert_int_equal(count_kept_back(ip(G), COUNT_OF(routes)), 1);
}

TEST(an_unresolved_entry_keeps_back_no_other_flow)
{
    start("");
    for (uint32_t i = 0; i < 8; i++) {
        show_table(us, &(struct mroute){{ip(G) + i, ip(NEAR)}, .input = 0}, 1);
        assert_int_equal(count_kept_back(ip(G) - 1, 16), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(the_first_packet_goes_out_unchanged_once_the_kernel_shows_its_source),
        SIM_TEST(a_bursty_source_has_a_first_packet_again_after_its_timeout),
        SIM_TEST(one_packet_is_enough_even_if_the_kernel_has_not_counted_it),
        SIM_TEST(the_ttl_must_reach_the_threshold),
        SIM_TEST(a_packet_that_no_router_would_pass_on_whole_stays_behind),
        SIM_TEST(the_size_limit_is_that_of_an_sa),
        SIM_TEST(a_checksum_that_is_left_to_offload_is_finished),
        SIM_TEST(a_packet_from_another_link_cannot_stand_in_for_the_source),
        SIM_TEST(nothing_goes_out_for_a_source_that_is_not_announced),
        SIM_TEST(packets_are_held_briefly_and_in_bounded_number),
        SIM_TEST(the_filter_keeps_back_flows_while_they_send_and_few_others),
        SIM_TEST(an_unresolved_entry_keeps_back_no_other_flow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
