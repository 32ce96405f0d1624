/* Receivers, and the Registers that make the RP join their groups' sources. */
#include "tests/sim/pim.h"

#define A "10.0.0.1"
#define RP "10.0.0.9"
#define S "10.2.0.20"
#define G "233.252.0.1"
#define BASE "ip msdp peer " A "\nip msdp pim-rp " RP "\n"

enum {
    V2_REPORT = 0x16,
    V2_LEAVE = 0x17,
};

static struct node *us;
static struct node *a;

static void start(const char *lines)
{
    us = sim_speaker(RP, BASE "%s", lines);
    attach_lan(us);
    a = sim_peer_of(us, A);
}

static void kernel_wants(const char *group)
{
    show_table(us, &(struct mroute){{ip(group), 0}, UPLINK, .has_outputs = true}, 1);
}

struct taken {
    size_t null, border, data;
    struct packet first;
};

static struct taken take_registers(void)
{
    struct taken taken = {0};
    for (struct cursor message; speaker_next_register(us->speaker, &message);) {
        if (!taken.first.size)
            memcpy(taken.first.bytes, message.at, taken.first.size = message.left);
        taken.border += message.at[4] == 0xc0;
        taken.null += message.at[4] == 0x40;
        taken.data += message.at[4] == 0;
    }
    return taken;
}

static void announce_sources(uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        sim_announce(a, IPV4_TEXT(ip(S) + i), G, A);
}

TEST(the_rp_is_told_at_once_whichever_comes_first)
{
    static const uint8_t expected[] = {0x21, 0,  0x9e, 0xff, 0x40, 0,   0, 0,   0x45, 0,
                                       0,    20, 0,    0,    0,    0,   0, 103, 0xc6, 0x70,
                                       10,   2,  0,    20,   233,  252, 0, 1};
    start("");
    sim_announce(a, S, G, A);
    assert_int_equal(take_registers().null, 0);
    kernel_wants(G);
    struct taken taken = take_registers();
    assert_int_equal(taken.null, 1);
    assert_int_equal(taken.first.size, sizeof expected);
    assert_memory_equal(taken.first.bytes, expected, sizeof expected);
    sim_announce(a, "10.2.0.21", G, A);
    assert_int_equal(take_registers().null, 1);
}

TEST(it_is_kept_up_while_the_sa_lives_and_lapses_after)
{
    start("");
    kernel_wants(G);
    sim_run(SECONDS(5));
    sim_announce(a, S, G, A);
    take_registers();
    for (int i = 0; i < 10; i++) {
        sim_run(SECONDS(60));
        sim_announce(a, S, G, A);
        assert_int_equal(take_registers().null, 1);
    }
    sim_run(MINUTES(4));
    assert_int_equal(sa_count(us), 0);
    take_registers();
    sim_run(MINUTES(5));
    assert_int_equal(take_registers().null, 0);
}

TEST(it_stops_with_the_last_receiver)
{
    struct sa_report row;
    start("");
    kernel_wants(G);
    sim_announce(a, S, G, A);
    assert_true(find_sa(us, S, G, A, &row) && row.registered);
    take_registers();
    show_table(us, &(struct mroute){{ip(G), 0}, .input = UPLINK}, 1);
    sim_run(SECONDS(65));
    assert_int_equal(take_registers().null, 0);
    assert_true(find_sa(us, S, G, A, &row) && !row.registered);
}

TEST(groups_without_receivers_and_our_own_sources_cost_the_rp_nothing)
{
    start("ip msdp local-source " S " " G);
    kernel_wants(G);
    sim_announce_many(a, TLV_SA, A, 0, 30000);
    sim_run(SECONDS(65));
    assert_int_equal(sa_count(us), 30001);
    assert_int_equal(take_registers().first.size, 0);
}

TEST(a_large_group_is_paced_whole_and_holds_up_no_other)
{
    start("");
    announce_sources(3000);
    sim_announce(a, S, "233.252.0.2", A);
    overhear(us, igmp_packet(V2_REPORT, G));
    size_t total = take_registers().null;
    overhear(us, igmp_packet(V2_REPORT, "233.252.0.2"));
    for (int step = 0; step < 200; step++) {
        sim_run(50);
        size_t count = take_registers().null;
        assert_in_range(count, 0, 50);
        total += count;
        struct sa_report row;
        assert_true(find_sa(us, S, "233.252.0.2", A, &row) && (step == 0 || row.registered));
    }
    assert_int_equal(total, 2 * 3001);
}

TEST(a_burst_of_new_sources_reaches_the_rp_long_before_the_next_pass)
{
    start("");
    kernel_wants(G);
    sim_run(SECONDS(5));
    announce_sources(500);
    assert_int_equal(take_registers().null, 50);
    sim_run(SECONDS(1));
    for (uint32_t i = 0; i < 500; i++) {
        struct sa_report row;
        assert_true(find_sa(us, IPV4_TEXT(ip(S) + i), G, A, &row) && row.registered);
    }
}

TEST(a_daemon_that_has_started_is_told_at_once_and_often_for_a_minute)
{
    start("");
    announce_sources(3);
    overhear(us, igmp_packet(V2_REPORT, G));
    sim_run(SECONDS(5));
    take_registers();
    speaker_pim_daemon_started(us->speaker, sim_now());
    sim_run(0);
    assert_int_equal(take_registers().null, 3);
    for (int i = 0; i < 30; i++) {
        sim_run(SECONDS(2));
        assert_int_equal(take_registers().null, 3);
    }
    announce_sources(3);
    sim_run(SECONDS(2));
    take_registers();
    sim_run(SECONDS(55));
    assert_int_equal(take_registers().null, 0);
}

TEST(a_daemon_that_starts_over_and_over_is_told_of_every_source_at_the_usual_pace)
{
    start("");
    kernel_wants(G);
    sim_run(SECONDS(5));
    announce_sources(500);
    take_registers();
    for (int step = 0; step < 10; step++) {
        speaker_pim_daemon_started(us->speaker, sim_now());
        sim_run(50);
        assert_in_range(take_registers().null, 1, 50);
    }
    struct sa_report row;
    assert_true(find_sa(us, IPV4_TEXT(ip(S) + 499), G, A, &row) && row.registered);
}

TEST(the_rp_is_told_again_when_its_own_entry_for_the_group_returns)
{
    start("");
    sim_announce(a, S, G, A);
    overhear(us, igmp_packet(V2_REPORT, G));
    for (int i = 0; i < 2; i++) {
        show_table(us, NULL, 0);
        sim_run(SECONDS(5));
        take_registers();
        kernel_wants(G);
        assert_int_equal(take_registers().null, 1);
        kernel_wants(G);
        assert_int_equal(take_registers().null, 0);
    }
}

TEST(the_border_bit_is_only_for_an_rp_that_hides_its_receivers)
{
    start("");
    sim_announce(a, S, G, A);
    overhear(us, igmp_packet(V2_REPORT, G));
    assert_int_equal(take_registers().border, 0);
    sim_run(SECONDS(1));
    assert_int_equal(take_registers().border, 1);
    kernel_wants(G);
    sim_run(SECONDS(60));
    struct taken taken = take_registers();
    assert_int_equal(taken.null, 2);
    assert_int_equal(taken.border, 0);
}

TEST(the_packet_in_an_sa_goes_to_the_rp_first)
{
    struct node *far = sim_speaker(A, "ip msdp peer " RP "\nip msdp pim-rp " A);
    us = sim_speaker(RP, BASE);
    sim_run(SECONDS(31));
    kernel_wants(G);
    struct packet original = register_packet("10.2.0.1", A, S, G, true);
    deliver(far, original);
    struct taken taken = take_registers();
    assert_int_equal(taken.data, 1);
    assert_int_equal(taken.null, 1);
    assert_int_equal(taken.first.size, original.size - 20);
    assert_memory_equal(taken.first.bytes, original.bytes + 20, taken.first.size);
}

TEST(signs_of_a_receiver_and_how_long_they_hold)
{
    const struct {
        struct packet packet;
        unsigned seconds;
    } signs[] = {
        {igmp_packet(0x12, G), 260},
        {igmp_packet(V2_REPORT, G), 260},
        {igmp_packet(2, G), 260},
        {igmp_packet(4, G), 260},
        {join_packet(LAN_ADDRESS, G, 7, 100), 100},
        {igmp_packet(0x11, G), 0},                /* a query */
        {igmp_packet(5, G), 0},                   /* for named sources */
        {igmp_packet(4, "232.1.1.1"), 0},         /* source-specific */
        {igmp_packet(4, "224.0.0.251"), 0},       /* link-local */
        {join_packet(LAN_ADDRESS, G, 4, 100), 0}, /* (S,G) */
        {join_packet("10.1.0.6", G, 7, 100), 0},  /* to another router */
    };
    start("");
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        overhear(us, signs[i].packet);
        if (signs[i].seconds) {
            sim_run(SECONDS(signs[i].seconds) - 1);
            assert_int_equal(pim_of(us).receiver_group_count, 1);
            sim_run(1);
        }
        assert_int_equal(pim_of(us).receiver_group_count, 0);
    }
}

TEST(a_leave_ends_the_membership_unless_another_member_answers)
{
    const struct packet pairs[][2] = {
        {igmp_packet(V2_REPORT, G), igmp_packet(V2_LEAVE, G)},
        {igmp_packet(4, G), igmp_packet(3, G)},
        {join_packet(LAN_ADDRESS, G, 7, 210), join_packet(LAN_ADDRESS, G, 7, 0)},
    };
    start("");
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        overhear(us, pairs[i][0]);
        overhear(us, pairs[i][1]);
        sim_run(SECONDS(2));
        overhear(us, pairs[i][0]);
        sim_run(SECONDS(10));
        assert_int_equal(pim_of(us).receiver_group_count, 1);
        overhear(us, pairs[i][1]);
        sim_run(SECONDS(5));
        assert_int_equal(pim_of(us).receiver_group_count, 0);
    }
}

TEST(a_new_receiver_asks_the_peer_once_where_that_is_configured)
{
    start("");
    overhear(us, igmp_packet(V2_REPORT, "233.252.0.2"));
    sim_run(SECONDS(2));
    assert_int_equal(count_arrivals(a, TLV_SA_REQUEST), 0);
    sim_reload(us, BASE "ip msdp sa-request " A);
    overhear(us, igmp_packet(V2_REPORT, G));
    overhear(us, igmp_packet(V2_REPORT, G));
    kernel_wants(G);
    assert_int_equal(count_arrivals(a, TLV_SA_REQUEST), 1);
}

TEST(receivers_that_came_before_the_session_are_asked_for_when_it_does)
{
    us = sim_speaker(RP, BASE "ip msdp sa-request " A);
    kernel_wants(G);
    sim_run(SECONDS(5));
    a = sim_peer_of(us, A);
    assert_int_equal(count_arrivals(a, TLV_SA_REQUEST), 1);
    sim_run(MINUTES(3));
    assert_int_equal(count_arrivals(a, TLV_SA_REQUEST), 1);
}

TEST(a_report_that_may_have_crossed_a_router_is_ignored)
{
    struct packet far = igmp_packet(4, G);
    struct packet unicast = far;
    far.bytes[8] = 2;
    unicast.bytes[16] = 10;
    start("");
    overhear(us, far);
    overhear(us, unicast);
    assert_int_equal(pim_of(us).receiver_group_count, 0);
}

TEST(without_the_line_the_receivers_are_forgotten)
{
    start("");
    kernel_wants(G);
    sim_reload(us, "ip msdp peer " A);
    kernel_wants(G);
    sim_announce(a, S, G, A);
    assert_int_equal(pim_of(us).receiver_group_count, 0);
    assert_int_equal(take_registers().first.size, 0);
}

TEST(each_peer_that_takes_requests_is_asked_once)
{
    start("ip msdp sa-request " A "\nip msdp peer 10.0.0.2\nip msdp sa-request 10.0.0.2\n"
          "ip msdp peer 10.0.0.3\nip msdp sa-request 10.0.0.3\nip msdp peer 10.0.0.4");
    struct node *second = sim_peer_of(us, "10.0.0.2");
    struct node *unasked = sim_peer_of(us, "10.0.0.4");
    kernel_wants(G);
    assert_int_equal(count_arrivals(second, TLV_SA_REQUEST), 1);
    struct node *late = sim_peer_of(us, "10.0.0.3");
    sim_run(MINUTES(3));
    assert_int_equal(count_arrivals(a, TLV_SA_REQUEST), 1);
    assert_int_equal(count_arrivals(second, TLV_SA_REQUEST), 1);
    assert_int_equal(count_arrivals(late, TLV_SA_REQUEST), 1);
    assert_int_equal(count_arrivals(unasked, TLV_SA_REQUEST), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(the_rp_is_told_at_once_whichever_comes_first),
        SIM_TEST(it_is_kept_up_while_the_sa_lives_and_lapses_after),
        SIM_TEST(it_stops_with_the_last_receiver),
        SIM_TEST(groups_without_receivers_and_our_own_sources_cost_the_rp_nothing),
        SIM_TEST(a_large_group_is_paced_whole_and_holds_up_no_other),
        SIM_TEST(a_burst_of_new_sources_reaches_the_rp_long_before_the_next_pass),
        SIM_TEST(a_daemon_that_has_started_is_told_at_once_and_often_for_a_minute),
        SIM_TEST(a_daemon_that_starts_over_and_over_is_told_of_every_source_at_the_usual_pace),
        SIM_TEST(the_rp_is_told_again_when_its_own_entry_for_the_group_returns),
        SIM_TEST(the_border_bit_is_only_for_an_rp_that_hides_its_receivers),
        SIM_TEST(the_packet_in_an_sa_goes_to_the_rp_first),
        SIM_TEST(signs_of_a_receiver_and_how_long_they_hold),
        SIM_TEST(a_leave_ends_the_membership_unless_another_member_answers),
        SIM_TEST(a_new_receiver_asks_the_peer_once_where_that_is_configured),
        SIM_TEST(receivers_that_came_before_the_session_are_asked_for_when_it_does),
        SIM_TEST(a_report_that_may_have_crossed_a_router_is_ignored),
        SIM_TEST(without_the_line_the_receivers_are_forgotten),
        SIM_TEST(each_peer_that_takes_requests_is_asked_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
