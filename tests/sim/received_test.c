/* What each peer sent and is sent, monitor groups and their comparison. */
#include "core/report/advertised.h"
#include "core/report/compare.h"
#include "core/report/policy.h"
#include "core/speaker/wiring.h"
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
#define MESHES MESH("a", A) MESH("b", B) MESH("c", C)
#define MEMBERS MEMBER(A) MEMBER(B) MEMBER(C)

static struct node *us;
static struct node *a;
static struct node *b;
static struct node *c;
static struct node *d;

static void start(const char *lines)
{
    us = sim_speaker(US, PEERS "%s", lines);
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

static struct received_listing listing_of(const char *peer)
{
    return (struct received_listing){.listing.filter.peer = {ip(peer), 32}};
}

/* Fails unless the peer has exactly one. */
static struct received_report copy_of(const char *peer)
{
    struct received_report rows[2];
    struct received_listing listing = listing_of(peer);
    assert_int_equal(report_received(&us->view, &listing, rows, COUNT_OF(rows)), 1);
    return rows[0];
}

static size_t count_copies(struct received_listing *listing)
{
    size_t count = 0;
    while (!listing->listing.done)
        count += report_received(&us->view, listing, (struct received_report[100]){0}, 100);
    return count;
}

static size_t copies_from(const char *peer)
{
    struct received_listing listing = listing_of(peer);
    return count_copies(&listing);
}

static void assert_copy(const char *peer, enum verdict reason, msdp_time first, msdp_time last)
{
    struct received_report copy = copy_of(peer);
    assert_string_equal(verdict_name(copy.reason), verdict_name(reason));
    assert_int_equal(copy.first_seen, first);
    assert_int_equal(copy.last_seen, last);
}

static void assert_line(struct decision_report decision, const char *list, uint32_t sequence)
{
    assert_string_equal(decision.list, list);
    assert_int_equal(decision.has_sequence, sequence != 0);
    assert_int_equal(decision.sequence, sequence);
}

static struct advertised_report advertised_to(const char *peer)
{
    struct advertised_report rows[2];
    assert_int_equal(report_advertised(&us->view, ip(peer), &(struct sa_listing){0}, rows, 2), 1);
    return rows[0];
}

#define assert_withheld(peer, name)                                                                \
    assert_string_equal(withheld_name(advertised_to(peer).reason), name)

static struct sa_report the_entry(void)
{
    struct sa_report row;
    assert_true(find_sa(us, S, G, RP, &row));
    return row;
}

/* Returns the time of the announcement, and lets ten seconds pass. */
static msdp_time announce(struct node *probe)
{
    msdp_time now = sim_now();
    sim_announce(probe, S, G, RP);
    sim_run(SECONDS(10));
    return now;
}

TEST(each_copy_has_its_own_times_and_ends_by_itself)
{
    start(MESHES);
    msdp_time a_first = announce(a);
    msdp_time b_only = announce(b);
    msdp_time d_only = announce(d);
    msdp_time a_last = announce(a);
    assert_copy(A, ACCEPT_MESH_GROUP, a_first, a_last);
    assert_copy(B, ACCEPT_MESH_GROUP, b_only, b_only);
    assert_copy(D, REFUSE_NO_ROUTE, d_only, d_only);

    sim_hang_up(a, us);
    assert_true(sim_connect(a, us));
    sim_run(b_only + SECONDS(210) - sim_now());
    assert_int_equal(copies_from(B), 0);
    assert_copy(A, ACCEPT_MESH_GROUP, a_first, a_last);
    msdp_time b_again = announce(b);
    sim_run(MINUTES(1));
    assert_int_equal(copies_from(A) + copies_from(D), 0);
    assert_copy(B, ACCEPT_MESH_GROUP, b_again, b_again);
    assert_int_equal(the_entry().created, a_first);
}

#define LIST(name, line) "ip access-list extended " name "\n " line "\n"
#define FILTER_IN(peer, name) "ip msdp sa-filter in " peer " list " name "\n"

TEST(a_reload_changes_the_line_but_not_the_times)
{
    start(MESHES LIST("old", "30 permit ip any any") FILTER_IN(B, "old"));
    msdp_time a_only = announce(a);
    msdp_time first = announce(b);
    msdp_time last = announce(b);
    assert_line(copy_of(A).decision, "", 0);
    assert_line(copy_of(B).decision, "old", 30);

    sim_reload(us, PEERS MESHES LIST("new", "7 deny ip any any") FILTER_IN(B, "new"));
    assert_copy(B, REFUSE_SA_FILTER, first, last);
    assert_line(copy_of(B).decision, "new", 7);
    assert_true(the_entry().peer == ip(A) && the_entry().refreshed == a_only);

    sim_reload(us,
               PEERS MESHES LIST("other", "5 permit ip host 1.1.1.1 any") FILTER_IN(B, "other"));
    assert_line(copy_of(B).decision, "new", 7);
    sim_announce(b, S, G, RP);
    assert_line(copy_of(B).decision, "other", 0);
    sim_reload(us, PEERS MESHES);
    sim_announce(b, S, G, RP);
    assert_copy(B, ACCEPT_MESH_GROUP, first, sim_now());
}

TEST(removing_the_rpf_peer_keeps_what_the_next_one_announces)
{
    us = sim_speaker(US, PEER(A) PEER(B) "ip msdp default-peer " A "\n");
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
    msdp_time created = announce(a);
    msdp_time refused = announce(b);
    sim_announce(a, "192.0.2.2", G, RP);
    assert_false(verdict_accepts(copy_of(B).reason));
    sim_reload(us, PEER(B));
    assert_int_equal(sa_count(us), 1);
    assert_true(the_entry().peer == ip(B) && the_entry().created == created);
    assert_copy(B, ACCEPT_ONLY_PEER, refused, refused);
    sim_run(SECONDS(200));
    assert_int_equal(sa_count(us) + peer_of(us, B).sa_count, 0);

    start_over();
    start(MESH("a", A));
    announce(a);
    announce(b);
    sim_reload(us, PEER(B) PEER(C));
    assert_int_equal(sa_count(us), 0);
}

TEST(refusals_are_kept_with_reason_count_and_times)
{
    start("");
    msdp_time first = announce(a);
    announce(b);
    msdp_time last = announce(a);
    sim_reload(us, PEERS "ip mroute " RP " 255.255.255.255 " A "\n");
    announce(a);
    announce(b);
    sim_run(MINUTES(10));
    struct refusal_report rows[3];
    assert_int_equal(report_refusals(&us->view, &(struct received_listing){0}, rows, 3), 2);
    assert_true(rows[0].peer == ip(A) && rows[0].reason == REFUSE_NO_ROUTE);
    assert_true(rows[0].count == 2 && rows[0].first == first && rows[0].last == last);
    assert_true(rows[1].reason == REFUSE_NOT_RPF_PEER && rows[1].count == 1);

    msdp_time standing = announce(b);
    sim_command(us, (struct command){.kind = COMMAND_CLEAR_COUNTERS});
    assert_int_equal(report_refusals(&us->view, &(struct received_listing){0}, rows, 3), 0);
    assert_copy(B, REFUSE_NOT_RPF_PEER, standing, standing);
}

TEST(a_storm_of_refusals_erases_nothing_of_another_peer)
{
    start("ip msdp received-limit 1000\n");
    sim_announce_many(b, TLV_SA, RP, 0, 1000);
    sim_announce_many(a, TLV_SA, RP, 0, 20000);
    struct received_listing of_a = listing_of(A);
    struct received_listing of_b = listing_of(B);
    assert_true(count_copies(&of_a) == 1000 && of_a.incomplete);
    assert_true(count_copies(&of_b) == 1000 && !of_b.incomplete);
    assert_int_equal(summary_of(us).refused_entries[REFUSE_NO_ROUTE], 21000);

    sim_reload(us, PEERS "ip msdp received-limit 10\n");
    assert_int_equal(copies_from(B), 10);
    sim_run(MINUTES(4));
    announce(a);
    of_a = listing_of(A);
    assert_true(count_copies(&of_a) == 1 && !of_a.incomplete);
    of_a = listing_of(A);
    assert_int_equal(report_refusals(&us->view, &of_a, (struct refusal_report[11]){0}, 11), 10);
    assert_true(of_a.incomplete);
}

/* Each source has an RP, a reason and times of its own, over more than a day. */
TEST(a_refused_copy_takes_at_most_24_bytes)
{
    enum {
        COPIES = 5000
    };
    start("");
    struct rejected *rejected = &us->speaker->received.rejected;
    peer_id id = peer_find(&us->speaker->peers, ip(A))->id;
    for (msdp_time hour = 0; hour <= 24; hour += 8) {
        uint64_t seed = 3;
        for (uint32_t n = 0; n < COPIES; n++) {
            uint64_t random = random_next(&seed);
            struct sa_key key = {nth_source(n).group, (ipv4)random, (ipv4)(random >> 32)};
            msdp_time now = sim_now() + MINUTES(60 * hour) + (msdp_time)n * 5000;
            enum verdict reason = n % 3 ? REFUSE_NOT_RPF_PEER : REFUSE_NO_ROUTE;
            rejected_note(rejected, &key, &(struct sa_copy){id, reason, now, now}, NULL, now);
        }
    }
    assert_int_equal(rejected->by_peer[id].table.count, COPIES);
    assert_in_range(packed_bytes(&rejected->by_peer[id].table), 12 * COPIES, 24 * COPIES);
}

TEST(advertised_says_why_not_and_counts_no_hits)
{
    start(MESH("m", A) MESH("m", B) LIST("out", "20 deny ip any any") "ip msdp sa-filter out " C
                                                                      " list out\n");
    announce(a);
    assert_withheld(A, "came-from-peer");
    assert_withheld(B, "mesh-group");
    assert_withheld(C, "sa-filter");
    assert_line(advertised_to(C).decision, "out", 20);
    assert_withheld(D, "");
    assert_true(b->heard.count + c->heard.count == 0 && d->heard.count == 1);

    advertised_reports all = {0};
    assert_true(report_advertised_entry(&us->view, &(struct sa_key){ip(G), ip(S), ip(RP)}, &all));
    assert_true(all.count == 4 && all.items[2].to == ip(C) &&
                all.items[2].reason == WITHHELD_SA_FILTER);
    VEC_FREE(&all);
    struct rule_report rule = {0};
    assert_true(report_next_rule(&us->view, &rule));
    assert_int_equal(rule.hits, 1);
    assert_int_equal(counter_of(us, C, COUNT_FILTERED_OUT_SA_ENTRIES), 1);

    sim_hang_up(d, us);
    assert_withheld(D, "session-down");
    sim_run(SECONDS(80));
    assert_true(sim_connect(d, us));
    assert_withheld(D, "not-refreshed");
    assert_int_equal(d->heard.count, 1);
}

#define ASK_FOR_G "\2\0\x08\0\xe9\xfc\0\1"

TEST(a_member_is_sent_nothing_and_keeps_nothing_advertised)
{
    start(MEMBER(A) MEMBER(B) MESH("c", C) "watch feed group " G "\n");
    announce(a);
    assert_withheld(B, "monitor-group");
    assert_withheld(D, "from-monitor-group");
    sim_hang_up(d, us);
    assert_true(sim_connect(d, us));
    sim_send(d, ASK_FOR_G, 8);
    assert_int_equal(d->heard.count, 0);

    sim_announce(c, S, G, RP);
    assert_int_equal(d->heard.count, 1);
    sim_send(b, ASK_FOR_G, 8);
    for (int i = 0; i < 30; i++) {
        announce(a);
        assert_int_equal(the_entry().peer, ip(i < 20 ? C : A));
    }
    sim_hang_up(d, us);
    assert_true(sim_connect(d, us));
    assert_int_equal(d->heard.count, 1);
    assert_null(strstr(take_alarm_news(us), "watch"));

    sim_command(us,
                (struct command){COMMAND_SOURCE, .key = {ip(G), ip("192.0.2.9"), 0}, .on = true});
    assert_int_equal(d->heard.count, 2);
    assert_int_equal(a->heard.count + b->heard.count, 0);
    sim_reload(us, PEERS MEMBER(A) MESH("c", C));
    assert_int_equal(b->heard.count, 1);
}

static size_t compare(struct difference_report *rows, size_t capacity)
{
    static struct compared_peers members;
    assert_true(report_monitor_members(&us->view, "rps", &members));
    return report_differences(&us->view, &members, &(struct compare_listing){0}, rows, capacity);
}

TEST(a_difference_shows_at_once_whatever_the_rp)
{
    start(MEMBERS "ip msdp sa-filter in " C "\n");
    struct difference_report rows[2];
    msdp_time first = sim_now();
    sim_announce(a, S, G, A);
    assert_true(compare(rows, 2) == 1 && rows[0].announced[0] == 1 && rows[0].since == first);
    sim_announce(b, S, G, B);
    announce(c);
    assert_int_equal(compare(rows, 2), 0);
    for (int i = 0; i < 30; i++) {
        sim_announce(a, S, G, A);
        announce(c);
    }
    assert_true(compare(rows, 2) == 1 && rows[0].announced[0] == 5);
    assert_int_equal(rows[0].since, first + SECONDS(210));
}

TEST(many_peers_share_an_entry)
{
    enum {
        MANY = 70
    };
    char lines[MANY * 100] = "";
    for (ipv4 i = 0; i < MANY; i++)
        snprintf(strchr(lines, 0), 100, PEER("%s") MEMBER("%s"), IPV4_TEXT(ip(A) + i),
                 IPV4_TEXT(ip(A) + i));
    us = sim_speaker(US, "%s", lines);
    for (ipv4 i = 0; i < MANY; i++) {
        struct node *probe = sim_peer_of(us, IPV4_TEXT(ip(A) + i));
        sim_announce_many(probe, TLV_SA, RP, 0, i == 40 ? 299 : 300);
        sim_run(SECONDS(1));
    }
    struct difference_report rows[2];
    assert_int_equal(compare(rows, 2), 1);
    assert_true(!difference_is_announced_by(rows, 40) && difference_is_announced_by(rows, 69));
    assert_int_equal(count_copies(&(struct received_listing){0}), MANY * 300 - 1);
    sim_run(SECONDS(210 - 3));
    assert_int_equal(count_copies(&(struct received_listing){0}), 2 * 300);
}

TEST(the_rate_limit_refuses_new_entries_and_no_refresh)
{
    start("ip msdp sa-rate-limit " A " 5\n");
    sim_announce_many(a, TLV_SA, A, 0, 80);
    assert_int_equal(sa_count(us), 50);
    sim_run(SECONDS(2));
    sim_announce_many(a, TLV_SA, A, 0, 80);
    assert_int_equal(sa_count(us), 60);
    assert_int_equal(counter_of(us, A, COUNT_RATE_LIMITED_SA_ENTRIES), 30 + 20);
    assert_int_equal(summary_of(us).refused_entries[REFUSE_SA_RATE_LIMIT], 30 + 20);
    assert_non_null(strstr(the_alarm(us, ALARM_LIMIT_REACHED).summary, "sa-rate-limit of 5"));
    sim_run(MINUTES(1));
    sim_announce_many(a, TLV_SA, A, 0, 110);
    assert_int_equal(sa_count(us), 110);
    sim_run(MINUTES(1));
    assert_news(us, "+limit-reached -limit-reached");
}

TEST(a_request_goes_to_every_established_request_peer)
{
    start("ip msdp sa-request " A "\nip msdp sa-request " B "\nip msdp sa-request " C "\n");
    sim_hang_up(b, us);
    struct command_result result =
        sim_command(us, (struct command){COMMAND_REQUEST, .key.group = ip(G)});
    assert_string_equal(result.text, "asked " A ", " C " for the sources of " G);
    assert_true(count_arrivals(a, TLV_SA_REQUEST) == 1 && count_arrivals(c, TLV_SA_REQUEST) == 1);
    assert_int_equal(count_arrivals(d, TLV_SA_REQUEST), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(each_copy_has_its_own_times_and_ends_by_itself),
        SIM_TEST(a_reload_changes_the_line_but_not_the_times),
        SIM_TEST(removing_the_rpf_peer_keeps_what_the_next_one_announces),
        SIM_TEST(refusals_are_kept_with_reason_count_and_times),
        SIM_TEST(a_storm_of_refusals_erases_nothing_of_another_peer),
        SIM_TEST(a_refused_copy_takes_at_most_24_bytes),
        SIM_TEST(advertised_says_why_not_and_counts_no_hits),
        SIM_TEST(a_member_is_sent_nothing_and_keeps_nothing_advertised),
        SIM_TEST(a_difference_shows_at_once_whatever_the_rp),
        SIM_TEST(many_peers_share_an_entry),
        SIM_TEST(the_rate_limit_refuses_new_entries_and_no_refresh),
        SIM_TEST(a_request_goes_to_every_established_request_peer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
