/* When one speaker passes copies of an SA on, and to whom. */
#include "tests/sim/routes.h"

#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define D "10.0.0.4"
#define E "10.0.0.5"
#define US "10.0.0.9"
#define FAR_RP "172.16.0.1"
#define SOURCE "192.0.2.1"
#define GROUP "225.1.1.1"
#define PEER(address) "ip msdp peer " address "\n"
#define MESH(name, address) "ip msdp mesh-group " name " " address "\n"

static struct node *us;
static struct node *a;
static struct node *b;
static struct node *c;
static struct node *d;
static struct node *e;
static msdp_time began;

/* A is the RPF peer. */
static void start(const char *lines)
{
    us = sim_speaker(US, PEER(A) PEER(B) PEER(C) PEER(D) PEER(E) "%s", lines);
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
    c = sim_peer_of(us, C);
    d = sim_peer_of(us, D);
    e = sim_peer_of(us, E);
    kernel_route(us, FAR_RP, A);
    began = sim_now();
}

static void run_to(int second)
{
    sim_run(began + SECONDS(second) - sim_now());
}

static void announce_at(struct node *probe, int second)
{
    run_to(second);
    sim_announce(probe, SOURCE, GROUP, FAR_RP);
}

/* The seconds at which the node has heard an entry. */
static const char *times_of(const struct node *node)
{
    static char text[1024];
    size_t used = 0;
    text[0] = '\0';
    VEC_EACH (hearing, &node->heard) {
        used += (size_t)snprintf(text + used, sizeof text - used, used ? " %d" : "%d",
                                 (int)((hearing->time - began) / SECONDS(1)));
        assert_true(used < sizeof text);
    }
    return text;
}

TEST(the_third_copy_in_a_period_is_delayed_and_not_dropped)
{
    start("");
    announce_at(a, 0);
    announce_at(a, 8);
    announce_at(a, 50);
    announce_at(a, 110);
    run_to(600);
    assert_string_equal(times_of(b), "0 8 68 110");
    assert_int_equal(sa_count(us), 0);
}

TEST(the_next_refresh_replaces_a_delayed_copy)
{
    start("");
    announce_at(a, 0);
    announce_at(a, 20);
    announce_at(a, 40);
    announce_at(a, 60);
    run_to(600);
    assert_string_equal(times_of(b), "0 20 60");
}

TEST(a_delayed_copy_goes_with_its_entry)
{
    start("");
    announce_at(a, 0);
    announce_at(a, 8);
    announce_at(a, 50);
    sim_command(us, (struct command){.kind = COMMAND_CLEAR_CACHE});
    announce_at(a, 51);
    run_to(600);
    assert_string_equal(times_of(b), "0 8 51");
}

TEST(a_storm_of_one_sa_is_passed_on_twice_a_minute)
{
    start("");
    for (msdp_time ms = 0; ms < MINUTES(4); ms++) {
        sim_announce(a, SOURCE, GROUP, FAR_RP);
        sim_run(1);
    }
    assert_string_equal(times_of(b), "0 5 60 65 120 125 180 185");
}

TEST(a_steady_source_is_heard_within_65_seconds_amid_any_number_of_stray_copies)
{
    for (int copies = 1; copies <= 6; copies++) {
        start("");
        uint64_t seed = 75;
        for (int minute = 0; minute < 24 * 60; minute++) {
            bool due[60] = {true};
            for (int i = 0; i < copies; i++)
                due[random_next(&seed) % 60] = true;
            for (int second = 0; second < 60; second++)
                if (due[second])
                    announce_at(a, 60 * minute + second);
        }
        struct rhythm rhythm = take_rhythm(b);
        assert_true(rhythm.shortest_gap >= SECONDS(5) && rhythm.shortest_three >= SECONDS(60));
        assert_in_range(rhythm.longest_gap, SECONDS(55), SECONDS(65));
        sim_teardown(NULL);
    }
}

TEST(a_loop_that_takes_up_to_29_seconds_forgets_a_source_that_has_stopped)
{
    for (int trip = 1; trip < 30; trip++) {
        start("");
        announce_at(a, 0);
        for (size_t returned = 0; sim_now() < began + MINUTES(15); sim_run(SECONDS(1)))
            if (returned < b->heard.count &&
                sim_now() >= b->heard.items[returned].time + SECONDS(trip)) {
                returned++;
                sim_announce(a, SOURCE, GROUP, FAR_RP);
            }
        assert_int_equal(sa_count(us), 0);
        sim_teardown(NULL);
    }
}

TEST(a_new_rpf_peer_whose_first_refresh_is_the_third_copy_leaves_no_gap)
{
    start("");
    announce_at(a, 0);
    announce_at(a, 8);
    kernel_route(us, FAR_RP, B);
    announce_at(b, 50);
    announce_at(b, 110);
    assert_string_equal(times_of(c), "0 8 68 110");
    assert_string_equal(times_of(a), "50 110");
}

TEST(an_rpf_change_that_makes_the_refreshes_of_both_peers_fail_leaves_no_gap)
{
    start("");
    announce_at(a, 0);
    announce_at(b, 50);
    run_to(55);
    kernel_route(us, FAR_RP, B);
    announce_at(a, 60);
    announce_at(b, 110);
    assert_string_equal(times_of(c), "0 60 110");
    assert_int_equal(counter_of(us, A, COUNT_RPF_FAILURES), 1);
    assert_int_equal(counter_of(us, B, COUNT_RPF_FAILURES), 1);
}

TEST(the_loss_of_the_rpf_peer_just_after_the_refresh_of_the_next_leaves_no_gap)
{
    start("ip msdp default-peer " D "\nip msdp default-peer " B);
    kernel_route(us, FAR_RP, NULL);
    announce_at(d, 0);
    announce_at(b, 50);
    run_to(59);
    sim_hang_up(d, us);
    announce_at(b, 110);
    assert_string_equal(times_of(c), "0 60 110");
}

TEST(copies_that_fail_rpf_never_refresh_and_stand_in_once_at_most)
{
    for (int changed = 0; changed < 2; changed++) {
        start("");
        announce_at(a, 0);
        if (changed)
            kernel_route(us, FAR_RP, D);
        for (int second = 1; second <= 210; second++)
            announce_at(b, second);
        assert_string_equal(times_of(c), changed ? "0 60" : "0");
        assert_int_equal(sa_count(us), 0);
        sim_teardown(NULL);
    }
}

static void announce_in_turn(struct node *first, struct node *second)
{
    for (int minute = 0; minute < 3; minute++) {
        announce_at(first, 60 * minute);
        announce_at(second, 60 * minute + 1);
    }
    run_to(600);
}

TEST(a_mesh_members_copy_does_not_keep_an_outside_peers_from_the_group)
{
    start(MESH("m", B) MESH("m", C));
    announce_in_turn(b, a);
    assert_string_equal(times_of(a), "0 60 120");
    assert_string_equal(times_of(b), "1 61 121");
    assert_string_equal(times_of(c), "1 61 121");
    assert_string_equal(times_of(d), "0 60 120");
}

TEST(an_outside_peers_copy_does_not_keep_a_mesh_members_from_that_peer)
{
    start(MESH("m", B) MESH("m", C));
    announce_in_turn(a, b);
    assert_string_equal(times_of(a), "1 61 121");
    assert_string_equal(times_of(c), "0 60 120");
    assert_string_equal(times_of(d), "0 60 120");
}

TEST(two_mesh_groups_get_each_others_copies_but_a_member_of_both_gets_none)
{
    start(MESH("m", A) MESH("m", B) MESH("m", E) MESH("n", C) MESH("n", D) MESH("n", E));
    announce_in_turn(a, c);
    assert_string_equal(times_of(b), "1 61 121");
    assert_string_equal(times_of(d), "0 60 120");
    assert_string_equal(times_of(e), "");
}

TEST(a_members_new_session_gets_an_entry_that_also_comes_from_outside)
{
    start(MESH("m", B) MESH("m", C));
    announce_at(a, 0);
    announce_at(b, 1);
    run_to(30);
    assert_true(sim_connect(c, us));
    assert_string_equal(times_of(c), "0 30");

    announce_at(b, 61);
    announce_at(b, 121);
    assert_true(sim_connect(c, us));
    assert_string_equal(times_of(c), "0 30");
}

TEST(a_member_that_falls_behind_still_gets_the_copies_from_outside_once)
{
    start(MESH("m", B) MESH("m", C));
    c->deaf = d->deaf = true;
    sim_announce_many(b, TLV_SA, FAR_RP, 0, 50000);
    sim_announce_many(a, TLV_SA, FAR_RP, 0, 40000);
    c->deaf = d->deaf = false;
    sim_settle();
    assert_int_equal(counter_of(us, C, COUNT_CATCH_UPS), 1);
    assert_int_equal(c->heard.count, 40000);
    assert_int_equal(take_rhythm(c).distinct, 40000);
    assert_int_equal(d->heard.count, 50000);
    assert_int_equal(take_rhythm(d).distinct, 50000);
}

enum {
    PEERS = 5,
    MAX_COPIES = 300,
};

struct copy {
    msdp_time time;
    unsigned sender;
};

/* Each peer is in a group of its own, so that it passes peer-RPF, and in some of three others. */
static void start_with_random_groups(uint64_t *seed, unsigned groups[PEERS])
{
    char lines[1024];
    FILE *out = fmemopen(lines, sizeof lines, "w");
    for (unsigned i = 0; i < PEERS; i++) {
        unsigned some = random_next(seed) % 8;
        groups[i] = some & random_next(seed);
        groups[i] = groups[i] ? groups[i] : 8U << i;
        for (unsigned group = 0; group < 3 + PEERS; group++)
            if (groups[i] >> group & 1)
                fprintf(out, "ip msdp mesh-group g%u 10.0.0.%u\n", group, i + 1);
    }
    fclose(out);
    start(lines);
}

/* Four times over: a whole period of silence, and then two copies. */
static bool looks_like_a_slow_loop(const struct node *peer, size_t heard)
{
    const struct hearing *items = peer->heard.items;
    for (int i = 0; i < 4; i++, heard -= 2)
        if (heard < 3 || items[heard - 2].time - items[heard - 3].time < SECONDS(60) ||
            items[heard - 1].time - items[heard - 2].time >= SECONDS(55))
            return false;
    return true;
}

/* Each copy that is due the peer must be answered for, and each SA received have a copy behind it.
 */
static void check_peer(struct node *peer, const struct copy *copies, unsigned excluded_senders)
{
    size_t heard = 0;
    bool unanswered = false;
    for (const struct copy *copy = copies; copy < copies + MAX_COPIES; copy++) {
        if (excluded_senders >> copy->sender & 1)
            continue;
        for (; heard < peer->heard.count && peer->heard.items[heard].time < copy->time; heard++) {
            assert_true(unanswered);
            unanswered = false;
        }
        unanswered = true;
        msdp_time last = heard > 0 ? peer->heard.items[heard - 1].time : -MINUTES(1);
        msdp_time next = heard < peer->heard.count ? peer->heard.items[heard].time : TIME_NEVER;
        assert_true(copy->time - last < SECONDS(5) || next == copy->time ||
                    next <= last + SECONDS(61) || looks_like_a_slow_loop(peer, heard));
    }
    assert_true(peer->heard.count - heard <= unanswered);
    struct rhythm rhythm = take_rhythm(peer);
    assert_true(rhythm.shortest_gap >= SECONDS(5) && rhythm.shortest_three >= SECONDS(60));
}

TEST(each_peer_hears_the_copies_that_are_due_it_whatever_other_copies_come)
{
    for (uint64_t round = 1; round <= 200; round += SWEEP_STEP) {
        uint64_t seed = round;
        unsigned groups[PEERS];
        struct copy copies[MAX_COPIES];
        start_with_random_groups(&seed, groups);
        struct node *peers[PEERS] = {a, b, c, d, e};
        for (size_t i = 0; i < MAX_COPIES; i++) {
            msdp_time longest_wait = SECONDS(random_next(&seed) % 2 ? 6 : 70);
            sim_run(1 + random_next(&seed) % longest_wait);
            copies[i] = (struct copy){sim_now(), random_next(&seed) % PEERS};
            sim_announce(peers[copies[i].sender], SOURCE, GROUP, FAR_RP);
        }
        sim_run(MINUTES(5));
        for (unsigned i = 0; i < PEERS; i++) {
            unsigned excluded_senders = 0;
            for (unsigned sender = 0; sender < PEERS; sender++)
                excluded_senders |= groups[i] & groups[sender] ? 1U << sender : 0;
            check_peer(peers[i], copies, excluded_senders);
        }
        sim_teardown(NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(the_third_copy_in_a_period_is_delayed_and_not_dropped),
        SIM_TEST(the_next_refresh_replaces_a_delayed_copy),
        SIM_TEST(a_delayed_copy_goes_with_its_entry),
        SIM_TEST(a_storm_of_one_sa_is_passed_on_twice_a_minute),
        SIM_TEST(a_steady_source_is_heard_within_65_seconds_amid_any_number_of_stray_copies),
        SIM_TEST(a_loop_that_takes_up_to_29_seconds_forgets_a_source_that_has_stopped),
        SIM_TEST(a_new_rpf_peer_whose_first_refresh_is_the_third_copy_leaves_no_gap),
        SIM_TEST(an_rpf_change_that_makes_the_refreshes_of_both_peers_fail_leaves_no_gap),
        SIM_TEST(the_loss_of_the_rpf_peer_just_after_the_refresh_of_the_next_leaves_no_gap),
        SIM_TEST(copies_that_fail_rpf_never_refresh_and_stand_in_once_at_most),
        SIM_TEST(a_mesh_members_copy_does_not_keep_an_outside_peers_from_the_group),
        SIM_TEST(an_outside_peers_copy_does_not_keep_a_mesh_members_from_that_peer),
        SIM_TEST(two_mesh_groups_get_each_others_copies_but_a_member_of_both_gets_none),
        SIM_TEST(a_members_new_session_gets_an_entry_that_also_comes_from_outside),
        SIM_TEST(a_member_that_falls_behind_still_gets_the_copies_from_outside_once),
        SIM_TEST(each_peer_hears_the_copies_that_are_due_it_whatever_other_copies_come),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
