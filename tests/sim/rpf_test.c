/*
 * Peer-RPF, rule by rule. The comments name the vendors' rules that each test covers:
 * Huawei's two lists (H, from "RPF Check Rules", and HS, from "Understanding SA Messages", with
 * its table), 3Com's (T) and Cisco's (C).
 */
#include "tests/sim/routes.h"

#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define US "10.0.0.9"
#define RP "172.16.0.1"
#define NET "172.16.0.0/16"
#define OUR_AS 64500
#define PEERS "ip msdp peer " A "\nip msdp peer " B "\nip msdp peer " C "\n" BMP_LISTEN
#define NO "not-rpf-peer"
#define NONE "no-route"

static struct node *us;
static struct node *probes[3];
static struct router router;

static void start(const char *more_config)
{
    us = sim_speaker(US, PEERS "%s", more_config);
    probes[0] = sim_peer_of(us, A);
    probes[1] = sim_peer_of(us, B);
    probes[2] = sim_peer_of(us, C);
    router = bmp_connect(us, "127.0.0.1", OUR_AS);
}

/* The explanation says this, and a real SA from each connected peer fares accordingly. */
static void expect_for(const char *rp, const char *rules)
{
    static uint32_t serial;
    assert_string_equal(rules_for(us, rp), rules);
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        if (!sim_connected(us, probes[i]))
            continue;
        bool accept = verdict_accepts(rpf_of(us, rp)->peers[i].verdict);
        size_t entries = sa_count(us);
        uint64_t failures = counter_of(us, IPV4_TEXT(probes[i]->address), COUNT_RPF_FAILURES);
        sim_announce_many(probes[i], TLV_SA, rp, serial += 2, 2);
        assert_int_equal(sa_count(us) - entries, accept ? 2 : 0);
        assert_int_equal(counter_of(us, IPV4_TEXT(probes[i]->address), COUNT_RPF_FAILURES),
                         failures + !accept);
    }
}

static void expect(const char *rules)
{
    expect_for(RP, rules);
}

#define PATH(...) bmp_path(&router, (struct path){.prefix = NET, __VA_ARGS__})

/* T8; the last row of Huawei's table; C1 to C3 without a route. */
TEST(without_a_route_all_are_refused)
{
    start("");
    bmp_peer_up(&router, A, OUR_AS);
    bmp_peer_up(&router, B, 64501);
    expect(NONE " " NONE " " NONE);
}

/* H1, HS2, T3, and the note on local addresses in H. */
TEST(the_rp_itself_is_accepted_and_our_own_address_never)
{
    start("ip msdp mesh-group m " C "\nip msdp default-peer " A);
    expect_for(B, "default-peer peer-is-rp mesh-group");
    expect_for(US, "own-rp own-rp own-rp");
}

/* H3, HS4, T1 */
TEST(the_only_peer_needs_no_route_unless_rfc3618_is_set)
{
    us = sim_speaker(US, "ip msdp peer " A);
    sim_peer_of(us, A);
    kernel_route(us, NET, "10.0.0.77");
    assert_string_equal(rules_for(us, RP), "only-peer");
    sim_reload(us, "ip msdp peer " A "\nip msdp rpf rfc3618");
    assert_string_equal(rules_for(us, RP), NO);
}

/* H4, HS5, T2. With 3Com's priorities, a peer is judged by its first rule alone. */
TEST(a_mesh_member_is_accepted_as_well_as_the_next_hop)
{
    start("ip msdp mesh-group m " A "\nip msdp mesh-group m " B);
    kernel_route(us, NET, B " " C);
    expect("mesh-group mesh-group next-hop");
}

/* H2, HS3, T4, and Cisco's default peers. */
TEST(the_first_established_default_peer_is_accepted)
{
    start("ip msdp default-peer " C "\nip msdp default-peer " A);
    expect(NONE " " NONE " default-peer");
    sim_hang_up(probes[2], us);
    expect("default-peer " NONE " " NONE);
    assert_true(sim_connect(probes[2], us));
    kernel_route(us, NET, B);
    expect(NO " next-hop default-peer");
}

TEST(default_peers_with_prefix_lists_are_active_together)
{
    start("ip msdp default-peer " A " prefix-list a ge 32\nip msdp default-peer " B
          " prefix-list b\n"
          "ip msdp default-peer " C "\n"
          "ip prefix-list a seq 20 permit 172.16.0.0/12 le 32\n"
          "ip prefix-list a seq 10 deny 172.17.0.0/16 ge 32\n"
          "ip prefix-list b deny 172.16.0.0/16 le 24\n"
          "ip prefix-list b permit 172.16.0.0/15");
    expect("default-peer default-peer default-peer");
    expect_for("172.17.0.1", NONE " default-peer default-peer");
    expect_for("172.18.0.1", "default-peer " NONE " default-peer");
    expect_for("192.0.2.1", NONE " " NONE " default-peer");
}

/* H5, HS1, HS7, T6; the table's row for IGP routes. */
TEST(every_equal_cost_next_hop_of_the_longest_match_is_accepted)
{
    start("");
    kernel_route(us, "0.0.0.0/0", B);
    expect(NO " next-hop " NO);
    kernel_route(us, NET, A " " C " 10.0.0.77");
    expect("next-hop " NO " next-hop");
    kernel_route(us, "172.16.0.0/24", "");
    expect(NO " " NO " " NO);
    kernel_route(us, RP, "reject");
    expect(NONE " " NONE " " NONE);
}

/* The table's row for static multicast routes; Cisco's order of MRIB before URIB. */
TEST(static_routes_come_first_then_multicast_bgp_then_the_longer_unicast_match)
{
    start("");
    bmp_peer_up(&router, A, 64501);
    bmp_peer_up(&router, B, 64502);
    kernel_route(us, NET, C);
    PATH(.from = A, .as_path = "64501");
    expect("next-as " NO " " NO); /* BGP wins a tie */
    kernel_route(us, "172.16.0.0/17", C);
    expect(NO " " NO " next-hop");
    bmp_path(&router, (struct path){B, "172.0.0.0/8", "64502 1", .multicast = true});
    expect(NO " next-as " NO);
    sim_reload(us, PEERS "ip mroute 0.0.0.0 0.0.0.0 " B "\nip mroute 128.0.0.0/1 " A "\n"
                         "ip mroute 128.0.0.0 128.0.0.0 " C);
    expect("next-hop " NO " next-hop");
    assert_int_equal(rpf_of(us, RP)->route.source, ROUTE_STATIC);
}

TEST(a_blackhole_hides_only_a_shorter_bgp_route)
{
    start("");
    bmp_peer_up(&router, A, 64501);
    PATH(.from = A, .as_path = "64501");
    kernel_route(us, "172.0.0.0/8", "reject");
    expect("next-as " NO " " NO);
    kernel_route(us, "172.16.0.0/24", "reject");
    expect(NONE " " NONE " " NONE);
}

/* C1, H5; the table's row for iBGP peers. Cisco takes only the advertiser, Huawei both. */
TEST(an_ibgp_neighbour_must_be_the_advertiser_or_the_next_hop)
{
    start("");
    bmp_peer_up(&router, A, OUR_AS);
    bmp_peer_up(&router, B, OUR_AS);
    bmp_peer_up(&router, C, OUR_AS);
    PATH(.from = A, .next_hop = B, .as_path = "64501 64502");
    expect("bgp-advertiser bgp-advertiser " NO);
    assert_int_equal(rpf_of(us, RP)->origin_as, 64502);
}

/* The table's row for peers without BGP, when the route stays in our AS. */
TEST(within_our_as_a_peer_without_bgp_must_be_the_next_hop)
{
    start("");
    bmp_peer_up(&router, "10.0.0.50", OUR_AS);
    bmp_peer_up(&router, C, 64501);
    PATH(.from = "10.0.0.50", .next_hop = A, .as_path = "");
    expect("bgp-advertiser " NO " " NO);
    assert_int_equal(rpf_of(us, RP)->origin_as, OUR_AS);
    PATH(.from = "10.0.0.50", .next_hop = C, .as_path = "");
    expect(NO " " NO " " NO);
}

/* C2, T5, H6; the table's row for eBGP peers. Cisco would take both of the AS, H any on the path.
 */
TEST(the_ebgp_next_hop_wins_and_the_highest_of_its_as_takes_over)
{
    start("");
    bmp_peer_up(&router, A, 64501);
    bmp_peer_up(&router, B, 64501);
    bmp_peer_up(&router, C, 64502);
    PATH(.from = A, .as_path = "64501 64502");
    expect("next-as " NO " " NO);
    sim_announce(probes[0], "192.0.2.1", "225.1.1.1", RP);

    sim_hang_up(probes[0], us);
    expect(NO " next-as " NO);
    struct sa_report row;
    assert_true(find_sa(us, "192.0.2.1", "225.1.1.1", RP, &row));
    assert_int_equal(row.peer, ip(A));
    assert_int_equal(row.rpf_peer, ip(B));
    assert_int_equal(row.origin_as, 64502);
}

/* C3, HS6, T7; the table's row for peers without BGP, when the route crosses ASes. */
TEST(a_peers_as_is_its_neighbours_else_configured_else_that_of_its_route)
{
    start("ip msdp peer " B " remote-as 64501\nip msdp peer " A " remote-as 64999");
    bmp_peer_up(&router, A, 64501);
    bmp_peer_up(&router, "10.0.0.50", 64501);
    PATH(.from = "10.0.0.50", .as_path = "64501 64502");
    bmp_path(&router, (struct path){"10.0.0.50", "0.0.0.0/0", .as_path = "64501"});
    expect(NO " next-as " NO);
    bmp_path(&router, (struct path){"10.0.0.50", "10.0.0.2/31", .as_path = "64501 64502"});
    expect(NO " next-as " NO);
    bmp_path(&router, (struct path){"10.0.0.50", C, .as_path = "64501"});
    expect(NO " " NO " next-as");
    sim_hang_up(probes[2], us);
    sim_hang_up(probes[1], us);
    expect("next-as " NO " " NO);
}

TEST(a_next_hop_known_to_be_in_our_as_is_no_ebgp_next_hop)
{
    start("ip msdp peer " A " remote-as 64500");
    bmp_peer_up(&router, "10.0.0.50", OUR_AS);
    PATH(.from = "10.0.0.50", .next_hop = A, .as_path = "64501");
    expect(NO " " NO " " NO);
    PATH(.from = "10.0.0.50", .next_hop = B, .as_path = "64501");
    expect(NO " next-as " NO);
}

TEST(sets_and_confederations_name_the_next_as)
{
    start("ip msdp peer " A " remote-as 65001\nip msdp peer " B " remote-as 64501\n"
          "ip msdp peer " C " remote-as 64502");
    bmp_peer_up(&router, "10.0.0.50", OUR_AS);
    PATH(.from = "10.0.0.50", .as_path = "(65001 65002) 64501");
    expect("next-as " NO " " NO);
    PATH(.from = "10.0.0.50", .as_path = "{64501,64502}");
    expect(NO " " NO " next-as");
    assert_int_equal(rpf_of(us, RP)->origin_as, 0);
}

TEST(the_router_that_feeds_us_advertises_all_its_routes)
{
    start("bmp router " B);
    router = bmp_connect(us, B, OUR_AS);
    bmp_peer_up(&router, "10.0.0.50", 64501);
    expect(NONE " " NONE " " NONE);
    PATH(.from = "10.0.0.50", .as_path = "64501");
    expect(NO " bgp-advertiser " NO);

    /* It is also known by its BGP identifier, and by its end of a BGP session. */
    sim_reload(us, "ip msdp peer 10.255.0.1\nip msdp peer 10.255.0.2\nip msdp peer 10.255.0.3\n"
                   "bmp router " B "\n" BMP_LISTEN);
    assert_int_equal(peer_of(us, "10.255.0.1").relation, BGP_ROUTER);
    assert_int_equal(peer_of(us, "10.255.0.2").relation, BGP_ROUTER);
    assert_int_equal(peer_of(us, "10.255.0.3").relation, BGP_NONE);
}

TEST(rfc3618_elects_one_peer_in_the_order_of_its_rules)
{
    start("ip msdp rpf rfc3618\nip msdp default-peer " A "\nip msdp default-peer " C);
    expect("default-peer " NONE " " NONE); /* (v) */
    kernel_route(us, "0.0.0.0/0", B " " C);
    expect(NO " " NO " next-hop");       /* (iii), by the IGP */
    expect_for(B, NO " peer-is-rp " NO); /* (i) */

    bmp_peer_up(&router, A, OUR_AS);
    bmp_peer_up(&router, B, 64501);
    bmp_peer_up(&router, C, 64501);
    PATH(.from = A, .next_hop = B, .as_path = "64501");
    expect(NO " next-as " NO); /* (ii) */
    sim_hang_up(probes[1], us);
    expect("bgp-advertiser " NO " " NO); /* (iii), by BGP */
    sim_hang_up(probes[0], us);
    expect(NO " " NO " next-as"); /* (iv) */
}

TEST(routes_are_looked_up_once_an_rp_until_something_changes)
{
    start("");
    kernel_route(us, NET, A);
    uint64_t before = routes_of(us).lookups;
    for (uint32_t round = 0; round < 20; round++)
        for (uint32_t rp = 0; rp < 500; rp++)
            sim_announce_many(probes[round % 3], TLV_SA, IPV4_TEXT(ip(RP) + rp), round, 1);
    assert_int_equal(routes_of(us).lookups - before, 500);
    kernel_route(us, NET, B);
    sim_announce_many(probes[0], TLV_SA, RP, 0, 1000);
    assert_int_equal(routes_of(us).lookups - before, 501);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(without_a_route_all_are_refused),
        SIM_TEST(the_rp_itself_is_accepted_and_our_own_address_never),
        SIM_TEST(the_only_peer_needs_no_route_unless_rfc3618_is_set),
        SIM_TEST(a_mesh_member_is_accepted_as_well_as_the_next_hop),
        SIM_TEST(the_first_established_default_peer_is_accepted),
        SIM_TEST(default_peers_with_prefix_lists_are_active_together),
        SIM_TEST(every_equal_cost_next_hop_of_the_longest_match_is_accepted),
        SIM_TEST(static_routes_come_first_then_multicast_bgp_then_the_longer_unicast_match),
        SIM_TEST(a_blackhole_hides_only_a_shorter_bgp_route),
        SIM_TEST(an_ibgp_neighbour_must_be_the_advertiser_or_the_next_hop),
        SIM_TEST(within_our_as_a_peer_without_bgp_must_be_the_next_hop),
        SIM_TEST(the_ebgp_next_hop_wins_and_the_highest_of_its_as_takes_over),
        SIM_TEST(a_peers_as_is_its_neighbours_else_configured_else_that_of_its_route),
        SIM_TEST(a_next_hop_known_to_be_in_our_as_is_no_ebgp_next_hop),
        SIM_TEST(sets_and_confederations_name_the_next_as),
        SIM_TEST(the_router_that_feeds_us_advertises_all_its_routes),
        SIM_TEST(rfc3618_elects_one_peer_in_the_order_of_its_rules),
        SIM_TEST(routes_are_looked_up_once_an_rp_until_something_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
