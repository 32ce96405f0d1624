/* The verdicts of core/report/why.h. */
#include "core/report/explanations.h"
#include "core/report/why.h"
#include "tests/sim/checks.h"

#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define US "10.0.0.9"
#define FAR_RP "172.16.0.1"
#define S "192.0.2.1"
#define G "233.252.0.1"
#define OTHER_G "239.1.1.1"
#define PEERS "ip msdp peer " A "\nip msdp peer " B "\nip msdp peer " C "\n"
#define LIST                                                                                       \
    "ip access-list extended scope\n 10 deny ip any 239.0.0.0 0.255.255.255\n 20 permit ip any "   \
    "any\n"
#define MEMBERS "ip msdp monitor-group rps " A "\nip msdp monitor-group rps " B "\n"

static struct node *us;
static struct node *a;
static struct node *b;
static struct node *c;
static struct why_report *why;

static void start(const char *lines)
{
    us = sim_speaker(US, PEERS "%s", lines);
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
    c = sim_peer_of(us, C);
}

static struct prefix prefix_of(const char *text)
{
    struct prefix prefix = {0};
    assert_true(!text || prefix_parse(text, &prefix));
    return prefix;
}

static void ask_with(struct why_question question, const char *verdict, enum why_tone tone)
{
    why_report_free(why);
    why = report_why(&us->view, &question);
    assert_non_null(why);
    assert_string_equal(why_verdict_name(why->verdict), verdict);
    assert_int_equal(why->tone, tone);
    for (size_t i = 0; i < why->sentence_count; i++)
        assert_string_equal(strrchr(why->sentences[i], '.'), ".");
}

static void ask(const char *group, const char *source, const char *verdict, enum why_tone tone)
{
    ask_with((struct why_question){.filter = {prefix_of(group), .source = prefix_of(source)}},
             verdict, tone);
}

static void assert_says(const char *text)
{
    for (size_t i = 0; i < why->sentence_count; i++)
        if (strstr(why->sentences[i], text))
            return;
    for (size_t i = 0; i < why->sentence_count; i++)
        print_error("%s\n", why->sentences[i]);
    fail_msg("no sentence has '%s'", text);
}

static bool has_alarm(enum alarm_type type)
{
    VEC_EACH (alarm, &why->evidence.alarms)
        if (alarm->type == type)
            return true;
    return false;
}

/* The probe announces it now and after each of so many minutes. */
static void keep_announcing(struct node *probe, const char *rp, unsigned minutes)
{
    for (unsigned i = 0; i <= minutes; i++) {
        sim_run(MINUTES(i > 0));
        sim_announce(probe, S, G, rp);
    }
}

TEST(a_copy_from_the_wrong_peer_does_not_spoil_a_known_entry)
{
    start("ip msdp description " A " upstream\ngroup-name " G " Prices");
    msdp_time first = sim_now();
    keep_announcing(a, A, 5);
    sim_announce(b, S, G, A);
    ask(G, NULL, "known", TONE_GOOD);
    assert_string_equal(why->title, "Known: 1 entry");
    assert_says("Source " S " of group " G " (Prices) has been known for 5 minutes, from RP " A
                " by way of peer " A " (upstream).");
    assert_true(llabs(why->since - first) < SECONDS(1));
    const struct why_evidence *evidence = &why->evidence;
    assert_int_equal(evidence->copies.count, 2);
    assert_int_equal(evidence->copies.items[0].reason, ACCEPT_PEER_IS_RP);
    assert_false(verdict_accepts(evidence->copies.items[1].reason));
    assert_int_equal(evidence->advertised.count, 3);
    assert_false(evidence->incomplete || evidence->truncated);
}

TEST(a_refusal_names_its_line_and_outweighs_a_copy_from_the_wrong_peer)
{
    start(LIST "ip msdp sa-filter in " A " list scope");
    sim_announce(a, S, OTHER_G, A);
    sim_run(SECONDS(10));
    sim_announce(b, S, OTHER_G, A);
    ask(OTHER_G, S, "refused", TONE_BAD);
    assert_says("came from peer " A " and was refused, last 10 seconds ago.");
    assert_says("sequence 10 of list scope");

    sim_announce(a, S, G, A);
    ask(NULL, S, "partly-known", TONE_WARN);
    assert_says(OTHER_G " with RP " A);

    sim_run(MINUTES(20));
    ask(OTHER_G, NULL, "refused", TONE_BAD);
    assert_says("The peer has not sent it since.");
    assert_int_equal(why->evidence.copies.count, 1);
}

TEST(a_limit_comes_with_its_alarm)
{
    start("ip msdp sa-limit " A " 1");
    sim_announce(a, S, G, A);
    sim_announce(a, S, OTHER_G, A);
    sim_run(SECONDS(5));
    ask(OTHER_G, NULL, "refused", TONE_BAD);
    assert_says("Raise ip msdp sa-limit");
    assert_true(has_alarm(ALARM_LIMIT_REACHED));
    ask(G, NULL, "known", TONE_GOOD);
}

TEST(an_entry_falls_silent_and_then_is_gone)
{
    start("ip msdp sa-hold-time 300");
    sim_announce(a, S, G, A);
    sim_run(SECONDS(WHY_SILENT_SECONDS - 5));
    ask(G, S, "known", TONE_GOOD);
    sim_run(SECONDS(10));
    ask(G, S, "silent", TONE_WARN);
    assert_says("has been silent about it for 2 minutes");
    sim_run(MINUTES(4));
    ask(G, S, "no-longer-known", TONE_WARN);
    assert_says("No peer refreshed it");
    assert_says("by way of peer " A);
    assert_int_equal(why->since, why->evidence.departure.time);
}

TEST(an_entry_is_silent_once_no_peer_that_announces_it_has_a_session)
{
    start("ip msdp mesh-group m " A "\nip msdp mesh-group m " B);
    sim_announce(b, S, G, FAR_RP);
    sim_announce(a, S, G, FAR_RP);
    sim_block(us, a, true);
    ask(G, S, "known-with-alarm", TONE_WARN);
    assert_true(has_alarm(ALARM_PEER_DOWN));
    sim_block(us, b, true);
    ask(G, S, "silent", TONE_WARN);
    assert_says("has no session");

    sim_run(SECONDS(100));
    ask("233.252.9.0/24", NULL, "not-known", TONE_IDLE);
    assert_says("a peer that is down: " A ", " B ".");
    assert_true(has_alarm(ALARM_PEER_DOWN));
    ask("232.1.1.1", NULL, "not-known", TONE_IDLE);
    assert_says("source-specific");
}

TEST(an_entry_that_a_peer_is_not_sent_is_not_well)
{
    start(LIST "ip msdp sa-filter out " C " list scope");
    sim_announce(a, S, G, A);
    sim_announce(a, S, OTHER_G, A);
    ask(G, NULL, "known", TONE_GOOD);
    ask(OTHER_G, NULL, "not-sent", TONE_WARN);
    assert_says("is not sent to peer " C);
    assert_says("sequence 10 of list scope");
    sim_block(us, b, true);
    ask(G, NULL, "not-sent", TONE_WARN);
    assert_says("is not sent to peer " B);

    sim_command(us, (struct command){.kind = COMMAND_CLEAR_CACHE});
    ask(G, NULL, "no-longer-known", TONE_WARN);
    assert_says("An operator cleared it");
}

TEST(members_of_a_monitor_group_disagree_or_are_the_only_ones_to_know)
{
    start(MEMBERS);
    keep_announcing(a, FAR_RP, 5);
    ask(G, S, "peers-disagree", TONE_WARN);
    assert_says("In monitor group rps, source " S);
    assert_says("minutes from " B ".");
    assert_true(has_alarm(ALARM_PEERS_DISAGREE));
    ask(OTHER_G, NULL, "not-known", TONE_IDLE);
    assert_false(has_alarm(ALARM_PEERS_DISAGREE));

    sim_announce(b, S, G, FAR_RP);
    ask(G, S, "monitor-only", TONE_WARN);
    sim_announce(c, S, G, FAR_RP);
    ask(G, S, "known", TONE_GOOD);
}

TEST(a_members_copy_does_not_hide_that_another_peers_is_refused)
{
    start(MEMBERS LIST "ip msdp sa-filter in " C " list scope");
    sim_announce(a, S, OTHER_G, FAR_RP);
    sim_announce(b, S, OTHER_G, FAR_RP);
    sim_announce(c, S, OTHER_G, FAR_RP);
    ask(OTHER_G, S, "partly-known", TONE_WARN);
    assert_says("came from peer " C " and was refused");
}

TEST(only_a_watch_on_the_group_bears_on_it)
{
    start("watch two group " G " min 2");
    keep_announcing(a, A, 5);
    sim_announce(a, S, OTHER_G, A);
    ask(G, NULL, "known-with-alarm", TONE_WARN);
    assert_true(has_alarm(ALARM_WATCH_MISSING));
    ask(OTHER_G, NULL, "known", TONE_GOOD);
}

TEST(a_local_source_is_announced_or_is_not)
{
    start(LIST "ip msdp redistribute list scope\nip msdp local-source " S " " G
               "\nip msdp local-source " S " " OTHER_G);
    ask(G, NULL, "known", TONE_GOOD);
    assert_says("as a local source with RP " US);
    ask(OTHER_G, NULL, "not-announced", TONE_BAD);
    assert_says("redistribute filter");
    ask(NULL, S, "partly-known", TONE_WARN);
}

TEST(a_lone_address_may_be_an_rp)
{
    start("");
    struct why_question question = {.filter.source = prefix_of(FAR_RP), .source_may_be_rp = true};
    sim_announce(a, S, G, FAR_RP);
    ask_with(question, "refused", TONE_BAD);
    assert_says("no route to the RP");
    assert_true(why->evidence.filter.rp.length == 32 && !why->also_rp);
    sim_announce(a, FAR_RP, G, A);
    ask_with(question, "known", TONE_GOOD);
    assert_true(why->evidence.filter.source.length == 32 && why->also_rp);
}

TEST(a_large_question_is_cut_short_and_is_never_good)
{
    start("");
    sim_announce_many(a, TLV_SA, A, 0, WHY_EXAMINED_ENTRIES);
    ask("225.0.0.0/8", NULL, "known", TONE_GOOD);
    assert_true(why->evidence.truncated && !why->evidence.incomplete);
    assert_int_equal(why->evidence.copies.count, WHY_KEPT_BY_PEER);
    sim_announce_many(a, TLV_SA, A, WHY_EXAMINED_ENTRIES, 1);
    ask("225.0.0.0/8", NULL, "known", TONE_IDLE);
    assert_string_equal(why->title, "Known: over 1000 entries");
    assert_says("Only the first 1000 entries were examined");
}

TEST(a_name_that_no_group_has_is_not_blamed_on_the_source)
{
    start("");
    ask_with((struct why_question){.filter.groups = &(group_ranges){0}}, "not-known", TONE_IDLE);
    assert_says("No group-name line has that text");
    assert_int_equal(why->sentence_count, 1);
}

TEST(every_reason_has_words)
{
    for (enum verdict verdict = 0; verdict < VERDICTS; verdict++) {
        assert_non_null(explain_verdict(verdict));
        assert_int_equal(*advise_on_verdict(verdict) == '\0', verdict_accepts(verdict));
    }
    for (enum withheld reason = 0; reason < WITHHELD_REASONS; reason++)
        assert_non_null(explain_withheld(reason));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(a_copy_from_the_wrong_peer_does_not_spoil_a_known_entry),
        SIM_TEST(a_refusal_names_its_line_and_outweighs_a_copy_from_the_wrong_peer),
        SIM_TEST(a_limit_comes_with_its_alarm),
        SIM_TEST(an_entry_falls_silent_and_then_is_gone),
        SIM_TEST(an_entry_is_silent_once_no_peer_that_announces_it_has_a_session),
        SIM_TEST(an_entry_that_a_peer_is_not_sent_is_not_well),
        SIM_TEST(members_of_a_monitor_group_disagree_or_are_the_only_ones_to_know),
        SIM_TEST(a_members_copy_does_not_hide_that_another_peers_is_refused),
        SIM_TEST(only_a_watch_on_the_group_bears_on_it),
        SIM_TEST(a_local_source_is_announced_or_is_not),
        SIM_TEST(a_lone_address_may_be_an_rp),
        SIM_TEST(a_large_question_is_cut_short_and_is_never_good),
        SIM_TEST(a_name_that_no_group_has_is_not_blamed_on_the_source),
        SIM_TEST(every_reason_has_words),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    why_report_free(why);
    return failed;
}
