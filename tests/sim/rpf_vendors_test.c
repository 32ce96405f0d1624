/*
 * Peer-RPF by each vendor's own rules, and for the members of monitor groups.
 *
 * An expectation has a word for each peer, such as "+6" or "-7": whether it is accepted, and the
 * number of the guide's rule. Names without a number are written as "+*", and no name as "+".
 */
#include "tests/sim/routes.h"

#include <ctype.h>

#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define US "10.0.0.9"
#define OTHER "10.0.0.50" /* a BGP neighbour that is no MSDP peer */
#define RP "172.16.0.1"
#define NET "172.16.0.0/16"
#define SOURCE "192.0.2.1"
#define GROUP "233.252.0.1"
#define OUR_AS 64500
#define PEERS "ip msdp peer " A "\nip msdp peer " B "\nip msdp peer " C "\n" BMP_LISTEN
#define PATH(...) bmp_path(&router, (struct path){.prefix = NET, __VA_ARGS__})

static struct node *us;
static struct node *probes[3];
static struct router router;

static void start(const char *rules, const char *more_config)
{
    us = sim_speaker(US, PEERS "ip msdp rpf %s\n%s", rules, more_config);
    probes[0] = sim_peer_of(us, A);
    probes[1] = sim_peer_of(us, B);
    probes[2] = sim_peer_of(us, C);
    router = bmp_connect(us, "127.0.0.1", OUR_AS);
}

static void neighbours(uint32_t as_of_a, uint32_t as_of_b, uint32_t as_of_c)
{
    const uint32_t ases[] = {as_of_a, as_of_b, as_of_c};
    for (size_t i = 0; i < COUNT_OF(ases); i++)
        if (ases[i])
            bmp_peer_up(&router, IPV4_TEXT(probes[i]->address), ases[i]);
}

static const char *guide_rule(const char *rp, size_t peer)
{
    return rpf_of(us, rp)->peers[peer].guide_rule;
}

static const char *rulings(const struct node *node, const char *rp)
{
    static char text[64];
    const struct rpf_report *report = rpf_of(node, rp);
    size_t used = 0;
    for (size_t i = 0; i < report->peer_count; i++) {
        const char *name = report->peers[i].guide_rule;
        const char *number = name ? strstr(name, " rule ") : NULL;
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%c%s", i ? " " : "",
                                 verdict_accepts(report->peers[i].verdict) ? '+' : '-',
                                 number ? number + strlen(" rule ")
                                 : name ? "*"
                                        : "");
    }
    return text;
}

/* The report says this, and a real SA from each connected peer fares accordingly. */
static void expect_for(const char *rp, const char *expected)
{
    static uint32_t serial;
    assert_string_equal(rulings(us, rp), expected);
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        if (!sim_connected(us, probes[i]))
            continue;
        size_t entries = sa_count(us);
        sim_announce_many(probes[i], TLV_SA, rp, serial++, 1);
        assert_int_equal(sa_count(us) - entries, verdict_accepts(rpf_of(us, rp)->peers[i].verdict));
    }
}

static void expect(const char *expected)
{
    expect_for(RP, expected);
}

TEST(cisco_checks_neither_mesh_members_nor_the_rp_nor_a_default_or_only_peer)
{
    start("cisco", "ip msdp mesh-group m " A "\nip msdp default-peer " C);
    expect("+* -3 +*");
    expect_for(B, "+* +* +*");
    assert_string_equal(guide_rule(B, 0), "Cisco exemption for a mesh group");
    assert_string_equal(guide_rule(B, 1), "Cisco exemption for the RP");
    assert_string_equal(guide_rule(B, 2), "Cisco exemption for a default peer");
    assert_string_equal(rpf_of(us, RP)->rules, "cisco");
    expect_for(US, "- - -");
    sim_reload(us, "ip msdp peer " A "\nip msdp rpf cisco");
    assert_string_equal(guide_rule(RP, 0), "Cisco exemption for the only peer");
}

TEST(cisco_rule_1_takes_the_ibgp_advertiser_and_not_the_next_hop)
{
    start("cisco", "");
    neighbours(OUR_AS, OUR_AS, OUR_AS);
    expect("-1 -1 -1");
    PATH(.from = A, .next_hop = B, .originator = C, .as_path = "64501");
    expect("+1 -1 -1");
    assert_string_equal(guide_rule(RP, 0), "Cisco rule 1");
    bmp_path(&router, (struct path){C, "172.0.0.0/8", "", .multicast = true});
    expect("-1 -1 +1");
}

TEST(cisco_rule_2_takes_every_ebgp_peer_in_the_first_as)
{
    start("cisco", "");
    neighbours(64501, 64501, 64502);
    expect("-2 -2 -2");
    PATH(.from = A, .as_path = "64501 64502");
    expect("+2 +2 -2");
    bmp_path(&router, (struct path){C, "172.0.0.0/8", "64502", .multicast = true});
    expect("-2 -2 +2");
}

TEST(cisco_rule_3_finds_a_peers_as_by_the_route_to_it_alone)
{
    start("cisco", "ip msdp peer " C " remote-as 64501");
    bmp_peer_up(&router, OTHER, 64501);
    PATH(.from = OTHER, .next_hop = B, .as_path = "64501 64502");
    expect("-3 -3 -3");
    bmp_path(&router, (struct path){OTHER, A, .as_path = "64501"});
    bmp_path(&router, (struct path){OTHER, B, .as_path = "64501 64502"});
    expect("+3 -3 -3");
    assert_int_equal(rpf_of(us, RP)->peers[2].as, 0);
    bmp_path(&router, (struct path){OTHER, "0.0.0.0/0", .as_path = "64501"});
    expect("+3 -3 +3");
}

TEST(cisco_uses_no_route_but_bgps)
{
    start("cisco", "ip mroute " NET " " C);
    kernel_route(us, RP, B);
    assert_string_equal(rules_for(us, RP), "no-route no-route no-route");
    assert_int_equal(rpf_of(us, RP)->route.source, ROUTE_NONE);
    neighbours(64501, 0, 0);
    PATH(.from = A, .as_path = "64501");
    expect("+2 -3 -3");
    assert_int_equal(rpf_of(us, RP)->route.source, ROUTE_BGP);
}

/* The guide's figure of default peers: we are a customer of the providers A and C. */
TEST(cisco_takes_one_provider_at_a_time_unless_each_has_a_list)
{
    start("cisco", "ip msdp default-peer " A "\nip msdp default-peer " C);
    expect("+* -3 -3");
    sim_hang_up(probes[0], us);
    expect("-3 -3 +*");
    assert_true(sim_connect(probes[0], us));
    sim_reload(us, PEERS "ip msdp rpf cisco\nip msdp default-peer " A " prefix-list a\n"
                         "ip msdp default-peer " C " prefix-list c\n"
                         "ip prefix-list a permit " NET "\nip prefix-list c permit 172.16.0.0/12");
    expect("+* -3 +*");
    expect_for("172.17.0.1", "-3 -3 +*");
}

TEST(huawei_rules_2_to_5_come_in_that_order_and_take_every_static_peer)
{
    start("huawei", "ip msdp default-peer " A "\nip msdp default-peer " B "\n"
                    "ip msdp mesh-group m " B "\nip msdp mesh-group m " C);
    expect("+3 +3 +5");
    assert_string_equal(guide_rule(RP, 2), "Huawei rule 5");
    expect_for(B, "+3 +2 +5");
    expect_for(US, "- - -");
    sim_reload(us, PEERS "ip msdp rpf huawei\nip msdp default-peer " A " prefix-list a\n"
                         "ip prefix-list a permit " NET);
    expect("+3 -* -*");
    expect_for("172.17.0.1", "-* -* -*");
    assert_string_equal(guide_rule(RP, 1), "Huawei rules 6 and 7");
    sim_reload(us, "ip msdp peer " A "\nip msdp rpf huawei\nip msdp mesh-group m " A);
    assert_string_equal(rulings(us, RP), "+4");
}

TEST(huawei_rule_6_takes_only_the_highest_peer_of_the_next_as)
{
    start("huawei", "ip msdp peer " B " remote-as 64501");
    neighbours(64501, 0, 64502);
    PATH(.from = A, .as_path = "64501 64502");
    expect("-6 +6 -6");
    sim_hang_up(probes[1], us);
    expect("+6 -6 -6");
}

TEST(huawei_rule_7_takes_the_advertiser_and_every_next_hop)
{
    start("huawei", "");
    kernel_route(us, "0.0.0.0/0", A " " C);
    expect("+7 -7 +7");
    neighbours(OUR_AS, OUR_AS, 0);
    PATH(.from = A, .next_hop = B, .as_path = "64501");
    expect("+7 +7 -6");
    PATH(.from = A, .next_hop = C, .as_path = "64501");
    expect("+7 -7 -6");
    PATH(.from = A, .next_hop = C, .as_path = "");
    expect("+7 -7 +7");
    neighbours(0, 0, 64501);
    expect("+7 -7 -6");
    sim_reload(us, PEERS "ip msdp rpf huawei\nip mroute " NET " " C);
    expect("-7 -7 +7");
}

TEST(huaweis_other_manual_takes_every_as_of_the_path_and_has_its_own_numbers)
{
    start("huawei as-path", "");
    kernel_route(us, "0.0.0.0/0", B);
    expect("-5 +5 -5");
    neighbours(64501, 64501, 64502);
    PATH(.from = A, .as_path = "64501 64502");
    expect("+6 +6 +6");
    assert_string_equal(rules_for(us, RP), "next-as next-as as-path");
    PATH(.from = A, .as_path = "64501 64503");
    expect("+6 +6 -6");
    sim_reload(us, PEERS "ip msdp rpf huawei as-path\nip msdp default-peer " B "\n"
                         "ip msdp mesh-group m " C);
    expect_for(A, "+1 +2 +4");
    sim_reload(us, "ip msdp peer " A "\nip msdp rpf huawei as-path");
    assert_string_equal(rulings(us, RP), "+3");
}

TEST(threecom_rules_1_to_4_come_in_that_order)
{
    start("3com", "ip msdp default-peer " A "\nip msdp default-peer " B "\n"
                  "ip msdp default-peer " C "\nip msdp mesh-group m " C);
    expect("+4 +4 +2");
    expect_for(A, "+3 +4 +2");
    expect_for(C, "+4 +4 +2");
    sim_reload(us, "ip msdp peer " A "\nip msdp rpf 3com\nip msdp mesh-group m " A);
    assert_string_equal(guide_rule(A, 0), "3Com rule 1");
}

TEST(threecom_rules_5_to_8_follow_the_route)
{
    start("3com", "");
    expect("-8 -8 -8");
    kernel_route(us, "0.0.0.0/0", C);
    expect("-8 -8 +6");
    neighbours(64501, 64501, OUR_AS);
    PATH(.from = A, .as_path = "64501");
    expect("+5 +7 -8");
    PATH(.from = A);
    PATH(.from = B, .as_path = "64501");
    expect("-8 +5 -8");
    PATH(.from = B);
    /* No rule speaks of iBGP's advertiser or next hop. */
    PATH(.from = C, .next_hop = A, .as_path = "64501");
    expect("-8 +7 -8");
    PATH(.from = C, .as_path = "");
    expect("-8 -8 -8");
}

static ipv4 learned_from(const struct node *node, const char *rp)
{
    struct sa_report row;
    assert_true(find_sa(node, SOURCE, GROUP, rp, &row));
    return row.peer;
}

/* RP n is 10.0.1.n, and peers with those whose digits are given. */
static struct node *figure_rp(int n, const char *rules, const char *peers, const char *more)
{
    char lines[256] = "";
    for (; isdigit((unsigned char)*peers); peers++)
        snprintf(lines + strlen(lines), sizeof lines - strlen(lines), "ip msdp peer 10.0.1.%c\n",
                 *peers);
    return sim_speaker(IPV4_TEXT(IPV4(10, 0, 1, 0) + (ipv4)n), "ip msdp rpf %s\n%s%s", rules, lines,
                       more);
}

#define MESH(x, y) "ip msdp mesh-group m 10.0.1." #x "\nip msdp mesh-group m 10.0.1." #y "\n"
#define RP1 "10.0.1.1"
#define ORIGINATES "ip msdp originator-id " RP1 "\nip msdp local-source " SOURCE " " GROUP "\n"

/* RP 1 is in one AS, the mesh of 2, 3 and 4 in the next, and 5 and 6 in a third. */
TEST(threecoms_figure_of_three_ases)
{
    struct node *rp1 = figure_rp(1, "3com", "2", ORIGINATES);
    struct node *rp2 = figure_rp(2, "3com", "134", MESH(3, 4));
    struct node *rp3 = figure_rp(3, "3com", "24", MESH(2, 4));
    struct node *rp4 = figure_rp(4, "3com", "2356", MESH(2, 3));
    struct node *rp5 = figure_rp(5, "3com", "46", "ip msdp default-peer 10.0.1.4");
    struct node *rp6 = figure_rp(6, "3com", "45", BMP_LISTEN);
    router = bmp_connect(rp6, "127.0.0.1", 64503);
    bmp_peer_up(&router, "10.0.1.4", 64502);
    bmp_path(&router, (struct path){"10.0.1.4", RP1, .as_path = "64502 64501"});
    sim_run(MINUTES(2));
    assert_string_equal(rulings(rp1, "10.0.1.6"), "+1");
    assert_string_equal(rulings(rp2, RP1), "+3 +2 +2");
    assert_string_equal(rulings(rp5, RP1), "+4 -8");
    assert_string_equal(rulings(rp6, RP1), "+5 -8");
    assert_int_equal(learned_from(rp2, RP1), rp1->address);
    assert_int_equal(learned_from(rp3, RP1), rp2->address);
    assert_int_equal(learned_from(rp4, RP1), rp2->address);
    assert_int_equal(learned_from(rp5, RP1), rp4->address);
    assert_int_equal(learned_from(rp6, RP1), rp4->address);
    assert_true(counter_of(rp6, "10.0.1.5", COUNT_RPF_FAILURES) > 0);
}

/* Huawei's figures: a chain of domains, which here ends in a mesh group of 3, 4 and 5. */
TEST(huaweis_figures_of_a_chain_and_a_mesh_group)
{
    figure_rp(1, "huawei", "2", ORIGINATES);
    struct node *rp2 = figure_rp(2, "huawei", "13", "");
    struct node *rp3 = figure_rp(3, "huawei", "245", MESH(4, 5));
    struct node *rp4 = figure_rp(4, "huawei", "35", MESH(3, 5));
    struct node *rp5 = figure_rp(5, "huawei", "34", MESH(3, 4));
    sim_run(MINUTES(2));
    assert_true(sa_count(rp2) == 1 && sa_count(rp3) == 0);
    kernel_route(rp3, RP1, "10.0.1.2");
    sim_run(MINUTES(1));
    assert_string_equal(rulings(rp2, RP1), "+2 -*");
    assert_string_equal(rulings(rp3, RP1), "+7 +5 +5");
    assert_int_equal(learned_from(rp4, RP1), rp3->address);
    assert_int_equal(learned_from(rp5, RP1), rp3->address);
    assert_int_equal(counter_of(rp5, "10.0.1.4", COUNT_IN_SAS), 0);
}

TEST(a_monitored_peer_passes_but_is_never_chosen_or_counted)
{
    static const char *const lines[] = {"", "ip msdp rpf rfc3618", "ip msdp rpf cisco",
                                        "ip msdp rpf huawei", "ip msdp rpf 3com"};
    start("cisco", "");
    neighbours(0, 64501, 64501);
    PATH(.from = C, .as_path = "64501");
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        sim_reload(us, PEERS "ip msdp monitor-group m " C "\n%s", lines[i]);
        assert_string_equal(rules_for(us, RP), "not-rpf-peer next-as monitor-group");
        assert_int_equal(rpf_of(us, RP)->rpf_peer, ip(B));
        assert_null(guide_rule(RP, 2));
        assert_string_equal(rules_for(us, C), "no-route no-route monitor-group");
        assert_int_equal(rpf_of(us, C)->rpf_peer, 0);
        assert_string_equal(rules_for(us, US), "own-rp own-rp own-rp");
    }
    sim_reload(us, PEERS "ip msdp monitor-group m " B "\nip msdp monitor-group m " C);
    assert_string_equal(rules_for(us, RP), "only-peer monitor-group monitor-group");
    assert_null(guide_rule(RP, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(cisco_checks_neither_mesh_members_nor_the_rp_nor_a_default_or_only_peer),
        SIM_TEST(cisco_rule_1_takes_the_ibgp_advertiser_and_not_the_next_hop),
        SIM_TEST(cisco_rule_2_takes_every_ebgp_peer_in_the_first_as),
        SIM_TEST(cisco_rule_3_finds_a_peers_as_by_the_route_to_it_alone),
        SIM_TEST(cisco_uses_no_route_but_bgps),
        SIM_TEST(cisco_takes_one_provider_at_a_time_unless_each_has_a_list),
        SIM_TEST(huawei_rules_2_to_5_come_in_that_order_and_take_every_static_peer),
        SIM_TEST(huawei_rule_6_takes_only_the_highest_peer_of_the_next_as),
        SIM_TEST(huawei_rule_7_takes_the_advertiser_and_every_next_hop),
        SIM_TEST(huaweis_other_manual_takes_every_as_of_the_path_and_has_its_own_numbers),
        SIM_TEST(threecom_rules_1_to_4_come_in_that_order),
        SIM_TEST(threecom_rules_5_to_8_follow_the_route),
        SIM_TEST(threecoms_figure_of_three_ases),
        SIM_TEST(huaweis_figures_of_a_chain_and_a_mesh_group),
        SIM_TEST(a_monitored_peer_passes_but_is_never_chosen_or_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
