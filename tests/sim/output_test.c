/* Packing, slow peers, and answers to SA-Requests. */
#include "tests/sim/checks.h"

#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define US "10.0.0.9"

static struct node *us;
static struct node *a;
static struct node *b;

static void start(const char *more_config)
{
    us = sim_speaker(US,
                     "ip msdp peer " A "\nip msdp mesh-group any-rp " A "\n"
                     "ip msdp peer " B "\nip msdp peer " C "\n%s",
                     more_config);
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
}

static void assert_heard_once(struct node *node, size_t count)
{
    struct rhythm rhythm = take_rhythm(node);
    assert_int_equal(rhythm.distinct, count);
    assert_int_equal(rhythm.most, 1);
}

TEST(a_million_entries_are_learned_flooded_and_held_in_64_bytes_each)
{
    enum {
        ENTRIES = SAMPLED(1000000, 200000)
    };
    start("");
    sim_announce_many(a, TLV_SA, A, 0, ENTRIES);
    assert_int_equal(sa_count(us), ENTRIES);
    assert_in_range(summary_of(us).cache_bytes, 40 * ENTRIES, 56 * ENTRIES);
    assert_heard_once(b, ENTRIES);

    struct node *late = sim_peer_of(us, C);
    assert_in_range(count_arrivals(late, TLV_SA), ENTRIES / 255, ENTRIES / 245);
    assert_heard_once(late, ENTRIES);
}

TEST(entries_of_interleaved_rps_are_packed_by_rp)
{
    start("");
    for (uint32_t rp = 1; rp <= 10; rp++)
        sim_announce_many(a, TLV_SA, IPV4_TEXT(IPV4(172, 16, 0, rp)), 0, 255);
    struct node *late = sim_peer_of(us, C);
    assert_int_equal(count_arrivals(late, TLV_SA), 10);
    assert_heard_once(late, 2550);
}

TEST(a_peer_that_falls_behind_gets_just_what_it_missed)
{
    start("");
    sim_announce_many(a, TLV_SA, A, 0, 50000);
    assert_heard_once(b, 50000);
    b->deaf = true;
    sim_announce_many(a, TLV_SA, A, 50000, 200000);
    b->deaf = false;
    sim_settle();
    assert_heard_once(b, 200000);
    assert_int_equal(counter_of(us, B, COUNT_CATCH_UPS), 1);
}

TEST(a_peer_that_keeps_falling_behind_gets_everything_once)
{
    start("");
    b->deaf = true;
    uint64_t seed = 16;
    uint32_t total = 0;
    for (int round = 0; round < 12; round++) {
        uint32_t count = random_next(&seed) % 120000;
        sim_announce_many(a, TLV_SA, A, total, count);
        total += count;
        for (uint32_t reads = random_next(&seed) % 100; reads > 0; reads--)
            sim_read_once(b);
    }
    b->deaf = false;
    sim_settle();
    assert_true(counter_of(us, B, COUNT_CATCH_UPS) > 2);
    assert_heard_once(b, total);
}

TEST(more_gaps_than_a_reader_can_hold_still_lose_nothing)
{
    start("ip msdp sa-hold-time 3600");
    b->deaf = true;
    for (uint32_t round = 0; round < 40; round++) {
        sim_announce_many(a, TLV_SA, A, round % 2 * 70000, 70000);
        sim_announce_many(a, TLV_SA, A, 140000 + round * 100, 100);
        sim_run(SECONDS(30));
        sim_read_once(b);
    }
    b->deaf = false;
    sim_settle();
    assert_int_equal(counter_of(us, B, COUNT_CATCH_UPS), 40);
    assert_int_equal(take_rhythm(b).distinct, 140000 + 40 * 100);
}

TEST(a_new_entry_overtakes_the_cache_of_a_new_session_and_is_not_sent_twice)
{
    start("");
    sim_announce_many(a, TLV_SA, A, 0, 100000);
    struct node *late = sim_probe(C);
    late->deaf = true;
    assert_true(sim_connect(late, us));
    sim_read_once(late);
    size_t before = late->heard.count;

    sim_announce(a, "192.0.2.1", "239.255.255.255", A);
    sim_read_once(late);
    assert_int_equal(late->heard.items[before].key.group, ip("239.255.255.255"));
    late->deaf = false;
    sim_settle();
    assert_heard_once(late, 100001);
}

TEST(a_peer_that_stops_reading_is_reset_and_others_do_not_notice)
{
    start("");
    struct node *c = sim_peer_of(us, C);
    b->deaf = true;
    sim_announce_many(a, TLV_SA, A, 0, 1000);
    sim_run(SECONDS(150) - 1);
    assert_true(sim_connected(us, b));
    sim_run(1);
    assert_int_equal(peer_of(us, B).last_reset.reason, RESET_SEND_HOLD_TIMER);
    assert_true(sim_connected(us, c));
    assert_heard_once(c, 1000);
}

TEST(a_slow_reader_is_not_reset)
{
    start("");
    b->deaf = true;
    sim_announce_many(a, TLV_SA, A, 0, 20000);
    for (int i = 0; i < 10; i++) {
        sim_run(SECONDS(140));
        sim_read_once(b);
    }
    assert_true(sim_connected(us, b));
}

static void ask(struct node *probe, ipv4 group)
{
    uint8_t message[SA_REQUEST_SIZE];
    sa_request_encode(message, group);
    sim_send(probe, message, sizeof message);
}

TEST(a_request_is_answered_with_the_sources_of_its_group)
{
    start("ip msdp local-source 192.0.2.9 225.1.1.1");
    sim_announce(a, "192.0.2.1", "225.1.1.0", A);
    sim_announce(a, "192.0.2.1", "225.1.1.1", A);
    sim_announce(a, "192.0.2.1", "225.1.1.2", A);
    sim_announce(b, "192.0.2.2", "225.1.1.1", B);
    take_rhythm(b);

    ask(b, ip("225.1.1.1"));
    ask(b, ip("225.9.9.9"));
    ask(b, ip("10.1.1.1"));
    assert_int_equal(b->heard.count, 2);
    VEC_EACH (hearing, &b->heard)
        assert_true(hearing->type == TLV_SA_RESPONSE && hearing->key.group == ip("225.1.1.1"));
    assert_int_equal(counter_of(us, B, COUNT_IN_SA_REQUESTS), 3);
    assert_int_equal(counter_of(us, B, COUNT_REFUSED_SA_REQUESTS), 1);
    assert_int_equal(counter_of(us, B, COUNT_OUT_SA_RESPONSES), 2);
}

TEST(requests_cannot_make_us_send_without_bound)
{
    start("");
    for (uint32_t i = 0; i < 20000; i++)
        sim_announce(a, IPV4_TEXT(IPV4(100, 0, 0, 0) + i), "225.1.1.1", A);
    take_rhythm(b);
    for (int i = 0; i < 5000; i++)
        ask(b, ip("225.1.1.1"));
    assert_int_equal(b->heard.count, 2 * 20000);

    sim_run(SECONDS(60));
    ask(b, ip("225.1.1.1"));
    assert_int_equal(b->heard.count, 3 * 20000);
}

TEST(a_response_is_cached_only_if_asked_for_and_waits_for_a_real_sa)
{
    start("ip msdp sa-request " A);
    struct source_group requested = nth_source(0);
    sim_announce_many(a, TLV_SA_RESPONSE, A, 0, 2);
    assert_int_equal(sa_count(us), 0);

    struct command command = {.kind = COMMAND_REQUEST, .key.group = requested.group};
    assert_int_equal(sim_command(us, command).status, RESULT_DONE);
    assert_int_equal(count_arrivals(a, TLV_SA_REQUEST), 1);
    sim_announce_many(a, TLV_SA_RESPONSE, A, 0, 2);
    assert_int_equal(sa_count(us), 1);
    assert_int_equal(summary_of(us).refused_entries[REFUSE_UNSOLICITED_RESPONSE], 3);

    struct node *late = sim_peer_of(us, C);
    ask(b, requested.group);
    assert_int_equal(b->heard.count + late->heard.count, 0);
    sim_announce_many(a, TLV_SA, A, 0, 1);
    assert_int_equal(b->heard.count + late->heard.count, 2);
}

TEST(requests_go_to_the_first_established_peer)
{
    start("ip msdp sa-request " A "\nip msdp sa-request " B);
    struct command command = {.kind = COMMAND_REQUEST, .key.group = ip("225.1.1.1")};
    assert_int_equal(report_request_peer(&us->view), ip(A));
    sim_hang_up(a, us);
    assert_int_equal(report_request_peer(&us->view), ip(B));
    assert_int_equal(sim_command(us, command).status, RESULT_DONE);
    assert_int_equal(count_arrivals(b, TLV_SA_REQUEST), 1);
    sim_hang_up(b, us);
    assert_int_equal(sim_command(us, command).status, RESULT_CONFLICT);
}

TEST(a_listing_under_churn_is_in_order_and_misses_nothing_that_stayed)
{
    start("");
    struct sa_listing listing = {0};
    struct sa_key last = SA_KEY_FIRST;
    size_t stayers = 0;
    for (uint32_t round = 0; !listing.done; round++) {
        sim_announce_many(a, TLV_SA, A, 0, 5000);
        sim_announce_many(b, TLV_SA, B, round * 3000, 3000);
        sim_run(SECONDS(60));
        struct sa_report rows[700];
        size_t count = report_sas(&us->view, &listing, rows, COUNT_OF(rows));
        for (size_t i = 0; i < count; i++) {
            assert_true(sa_key_less(&last, &rows[i].key));
            last = rows[i].key;
            stayers += rows[i].key.rp == ip(A);
        }
    }
    assert_int_equal(stayers, 5000);
    assert_true(summary_of(us).counters[SPEAKER_SAS_EXPIRED] > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(a_million_entries_are_learned_flooded_and_held_in_64_bytes_each),
        SIM_TEST(entries_of_interleaved_rps_are_packed_by_rp),
        SIM_TEST(a_peer_that_falls_behind_gets_just_what_it_missed),
        SIM_TEST(a_peer_that_keeps_falling_behind_gets_everything_once),
        SIM_TEST(more_gaps_than_a_reader_can_hold_still_lose_nothing),
        SIM_TEST(a_new_entry_overtakes_the_cache_of_a_new_session_and_is_not_sent_twice),
        SIM_TEST(a_peer_that_stops_reading_is_reset_and_others_do_not_notice),
        SIM_TEST(a_slow_reader_is_not_reset),
        SIM_TEST(a_request_is_answered_with_the_sources_of_its_group),
        SIM_TEST(requests_cannot_make_us_send_without_bound),
        SIM_TEST(a_response_is_cached_only_if_asked_for_and_waits_for_a_real_sa),
        SIM_TEST(requests_go_to_the_first_established_peer),
        SIM_TEST(a_listing_under_churn_is_in_order_and_misses_nothing_that_stayed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
