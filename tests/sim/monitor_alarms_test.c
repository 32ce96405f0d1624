/* The alarm peers-disagree: whom it names, how soon, and what must not raise it. */
#include "core/report/compare.h"
#include "core/speaker/restore.h"
#include "tests/sim/alarm_checks.h"

#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define D "10.0.0.4"
#define US "10.0.0.99"
#define RP "172.16.0.1"
#define S "192.0.2.1"
#define G "233.252.0.1"
#define PEER(address) "ip msdp peer " address "\n"
#define PEERS PEER(A) PEER(B) PEER(C) PEER(D)
#define MESH(name, address) "ip msdp mesh-group " name " " address "\n"
#define MEMBER(address) "ip msdp monitor-group rps " address "\n"
#define MEMBERS MEMBER(A) MEMBER(B) MEMBER(C)

static struct node *us;
static struct node *a;
static struct node *b;
static struct node *c;
static struct node *d;
static const char *rp; /* in the SAs of REFRESH_FOR() */

static void start(const char *lines)
{
    us = sim_speaker(US, PEERS "%s", lines);
    rp = RP;
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
    c = sim_peer_of(us, C);
    d = sim_peer_of(us, D);
}

static void start_over(void)
{
    sim_teardown(NULL);
    sim_setup(NULL);
}

static size_t count_differences(void)
{
    static struct compared_peers members;
    static struct difference_report rows[64];
    assert_true(report_monitor_members(&us->view, "rps", &members));
    return report_differences(&us->view, &members, &(struct compare_listing){0}, rows,
                              COUNT_OF(rows));
}

/* Lets time pass while these probes announce the source once a minute. */
static void refresh_for(int minutes, struct node *const *probes)
{
    for (int i = 0; i < minutes; i++) {
        sim_run(MINUTES(1) - SECONDS(2));
        for (struct node *const *probe = probes; *probe; probe++)
            sim_announce(*probe, S, G, rp);
        sim_run(SECONDS(2));
    }
}

#define REFRESH_FOR(minutes, ...) refresh_for(minutes, (struct node *const[]){__VA_ARGS__, NULL})

TEST(one_alarm_names_the_member_that_lacks_a_source)
{
    start(MEMBERS);
    REFRESH_FOR(3, a, b);
    assert_news(us, "");
    REFRESH_FOR(1, a, b);
    assert_non_null(strstr(the_alarm(us, ALARM_PEERS_DISAGREE).summary, C " lacks (" S ", " G ")"));
    REFRESH_FOR(5, a);
    REFRESH_FOR(5, a, b);
    assert_news(us, "+peers-disagree");
    REFRESH_FOR(1, a, b, c);
    assert_news(us, "-peers-disagree");

    REFRESH_FOR(7, a, c);
    assert_news(us, "");
    REFRESH_FOR(3, a, c);
    assert_non_null(strstr(the_alarm(us, ALARM_PEERS_DISAGREE).summary, B " lacks"));
    sim_hang_up(b, us);
    REFRESH_FOR(5, a, c);
    assert_news(us, "+peers-disagree +peer-down -peers-disagree");
    assert_true(sim_connect(b, us));
    REFRESH_FOR(2, a, c);
    assert_news(us, "-peer-down");
    REFRESH_FOR(3, a, c);
    sim_reload(us, PEERS MEMBER(A) MEMBER(C));
    assert_news(us, "+peers-disagree -peers-disagree");
}

TEST(sources_that_start_and_stop_among_different_hold_times_raise_nothing)
{
    enum {
        SOURCES = 40
    };
    static const int holds[] = {0, 210, 360};
    static const char *const own[] = {A, B, C};
    const char *const *const rps_named[] = {own, (const char *const[]){RP, RP, RP},
                                            (const char *const[]){A, A, A}};
    for (size_t kind = 0; kind < COUNT_OF(rps_named); kind++) {
        start_over();
        start(kind ? MEMBERS : MEMBERS "ip msdp sa-hold-time 90\n");
        struct node *const rps[] = {a, b, c};
        uint64_t seed = 7;
        int started[SOURCES] = {0};
        int stops[SOURCES] = {0};
        for (int second = 1000; second < 4600; second += 5) {
            for (uint32_t n = 0; n < SOURCES; n++) {
                if (second > stops[n] && random_next(&seed) % 100 == 0) {
                    started[n] = second;
                    stops[n] = second + (int)(random_next(&seed) % 600);
                }
                for (int i = 0; i < 3; i++)
                    if (second == started[n] ||
                        (second <= stops[n] + holds[i] && second % 60 == i * 20))
                        sim_announce_many(rps[i], TLV_SA, rps_named[kind][i], n, 1);
            }
            sim_run(SECONDS(5));
        }
        assert_in_range(count_differences(), 3, SOURCES);
        assert_news(us, "");
    }
}

TEST(real_rps_disagree_when_one_has_a_wrong_filter)
{
#define RP_LINES(x, y) PEER(x) PEER(y) PEER(US) MESH("m", x) MESH("m", y)
    us = sim_speaker(US, PEER(A) PEER(B) PEER(C) MEMBERS);
    sim_speaker(A, RP_LINES(B, C) "%s", local_source_lines(50));
    sim_speaker(B, RP_LINES(A, C));
    sim_speaker(C, RP_LINES(A, B) "ip msdp sa-filter in " A "\n");
    sim_run(MINUTES(20));
    assert_news(us, "+peers-disagree");
    assert_non_null(strstr(the_alarm(us, ALARM_PEERS_DISAGREE).summary, "Peer " C " lacks"));
    assert_non_null(strstr(the_alarm(us, ALARM_PEERS_DISAGREE).summary, "and 49 more"));
}

#define LACKS(peer) "Peer " peer " lacks (" S ", " G ")"
#define assert_summary(text)                                                                       \
    assert_non_null(strstr(the_alarm(us, ALARM_PEERS_DISAGREE).summary, text))

/* The source has run for a while, and C then stops announcing it. It is due a minute later. */
static void assert_c_is_named_three_minutes_after_its_missed_refresh(struct node *originator)
{
    REFRESH_FOR(10, originator, a, b, c);
    REFRESH_FOR(4, originator, a, b);
    assert_news(us, "");
    sim_run(SECONDS(5));
    assert_summary(LACKS(C));
    REFRESH_FOR(10, originator, a, b);
    assert_news(us, "+peers-disagree");
}

TEST(an_originator_that_goes_on_shows_that_the_source_is_active)
{
    start(MEMBERS);
    rp = A;
    assert_c_is_named_three_minutes_after_its_missed_refresh(a);

    static const char *const ordinary[] = {MEMBERS, MEMBERS "ip msdp sa-filter in " D "\n"};
    for (size_t i = 0; i < COUNT_OF(ordinary); i++) {
        start_over();
        start(ordinary[i]);
        rp = D;
        assert_c_is_named_three_minutes_after_its_missed_refresh(d);
    }
}

TEST(a_local_source_is_active_until_it_is_removed)
{
    start(MEMBERS "ip msdp originator-id " US "\n");
    rp = US;
    struct command source = {COMMAND_SOURCE, .key = {ip(G), ip(S), 0}, .on = true};
    sim_command(us, source);
    assert_c_is_named_three_minutes_after_its_missed_refresh(a);
    source.on = false;
    sim_command(us, source);
    REFRESH_FOR(20, a, b);
    assert_news(us, "-peers-disagree");
}

TEST(no_one_is_named_when_the_originator_has_stopped)
{
    for (int is_member = 0; is_member < 2; is_member++) {
        start_over();
        start(is_member ? MEMBERS MEMBER(D) : MEMBERS);
        rp = D;
        REFRESH_FOR(5, d, a, b, c);
        REFRESH_FOR(30, a, b);
        assert_news(us, "");

        /* It starts again, and C hears of that a refresh later. */
        sim_announce(d, S, G, D);
        sim_announce(a, S, G, D);
        REFRESH_FOR(5, d, a, b, c);
        assert_news(us, "");
    }
}

TEST(an_originator_that_was_never_heard_may_have_stopped_before_we_listened)
{
    start(MEMBERS);
    rp = C;
    REFRESH_FOR(8, a, b);
    assert_news(us, "");
    REFRESH_FOR(1, a, b);
    assert_summary(LACKS(C));
}

TEST(an_originator_without_a_session_tells_nothing)
{
    start(MEMBERS);
    rp = D;
    REFRESH_FOR(5, d, a, b, c);
    sim_hang_up(d, us);
    REFRESH_FOR(7, a, b);
    assert_news(us, "+peer-down");
    REFRESH_FOR(3, a, b);
    assert_summary(LACKS(C));
}

TEST(the_for_time_may_be_short_or_long)
{
    static const struct {
        const char *lines;
        int minutes; /* without an alarm, after C's last announcement */
    } cases[] = {
        {MEMBERS "alarm peers-disagree for 0\n", 3},
        {MEMBERS "alarm peers-disagree for 2\n", 3},
        {MEMBERS "alarm peers-disagree for 1200\n", 26},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start_over();
        start(cases[i].lines);
        REFRESH_FOR(3, a, b, c);
        REFRESH_FOR(cases[i].minutes, a, b);
        assert_news(us, "");
        REFRESH_FOR(1, a, b);
        assert_summary(LACKS(C));
    }

    start_over();
    start(MEMBERS "alarm peers-disagree for 5\n");
    for (int second = 0; second < 7; second++) {
        assert_int_equal(active_alarms(us), second > 5);
        sim_announce(a, S, G, RP);
        sim_announce(b, S, G, RP);
        sim_run(SECONDS(1));
    }
}

TEST(a_member_whose_listing_is_not_complete_is_judged_too)
{
    start(MEMBERS "ip msdp received-limit 5\nip msdp sa-filter in " C "\n");
    REFRESH_FOR(4, a, b);
    assert_summary(LACKS(C));
    sim_announce_many(c, TLV_SA, RP, 0, 10);
    REFRESH_FOR(2, a, b);
    assert_summary("Peer " C " may lack (" S ", " G ")");
    assert_non_null(
        strstr(the_alarm(us, ALARM_PEERS_DISAGREE).advice, "received-limit' to be sure."));
    assert_news(us, "+peers-disagree");
}

/* Restarts with the alarm of C, and with no sessions. Returns that alarm. */
static struct alarm_report restart_with_alarm(void)
{
    start_over();
    start(MEMBERS "alarm peer-down off\n");
    REFRESH_FOR(4, a, b);
    struct alarm_report alarm = the_alarm(us, ALARM_PEERS_DISAGREE);
    static struct saved_alarm saved;
    assert_true(speaker_save_alarm(us->speaker, 0, &saved));
    sim_restart(us);
    speaker_restore_alarms(us->speaker, &saved, 1, saved.alarm.id);
    speaker_finish_restoring(us->speaker, &saved, 1, sim_now());
    us->events.count = 0;
    return alarm;
}

TEST(a_restored_alarm_stays_until_the_members_have_been_heard)
{
    struct alarm_report before = restart_with_alarm();
    assert_true(sim_connect(c, us));
    sim_run(MINUTES(8));
    assert_true(sim_connect(a, us) && sim_connect(b, us));
    REFRESH_FOR(20, a, b);
    struct alarm_report after = the_alarm(us, ALARM_PEERS_DISAGREE);
    assert_true(after.id == before.id && after.since == before.since);
    assert_news(us, "");

    restart_with_alarm();
    assert_true(sim_connect(a, us) && sim_connect(b, us) && sim_connect(c, us));
    REFRESH_FOR(1, a, b, c);
    assert_news(us, "");
    sim_run(SECONDS(20));
    assert_news(us, "-peers-disagree");

    restart_with_alarm();
    sim_run(MINUTES(9));
    assert_news(us, "");
    sim_run(MINUTES(2));
    assert_news(us, "-peers-disagree");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(one_alarm_names_the_member_that_lacks_a_source),
        SIM_TEST(sources_that_start_and_stop_among_different_hold_times_raise_nothing),
        SIM_TEST(real_rps_disagree_when_one_has_a_wrong_filter),
        SIM_TEST(an_originator_that_goes_on_shows_that_the_source_is_active),
        SIM_TEST(a_local_source_is_active_until_it_is_removed),
        SIM_TEST(no_one_is_named_when_the_originator_has_stopped),
        SIM_TEST(an_originator_that_was_never_heard_may_have_stopped_before_we_listened),
        SIM_TEST(an_originator_without_a_session_tells_nothing),
        SIM_TEST(the_for_time_may_be_short_or_long),
        SIM_TEST(a_member_whose_listing_is_not_complete_is_judged_too),
        SIM_TEST(a_restored_alarm_stays_until_the_members_have_been_heard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
