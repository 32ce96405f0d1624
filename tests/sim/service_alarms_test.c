/* reload-failed, snmp-down, snmp-host-down, bmp-down and pim-impaired. */
#include "core/report/summary.h"
#include "core/speaker/pim.h"
#include "tests/sim/alarm_checks.h"
#include "tests/sim/routes.h"

#define US "10.0.0.9"
#define ROUTERS BMP_LISTEN "bmp router 10.0.0.1\nbmp router 10.0.0.2\n"

static struct node *us;

static void agentx_is(enum agentx_state state, uint64_t connections, msdp_time duration)
{
    report_publish_agentx(&us->view, &(struct agentx_report){state, .connections = connections});
    sim_run(duration);
}

TEST(failed_reloads_have_one_alarm_until_one_works)
{
    us = sim_speaker(US, "%s", "");
    for (int i = 0; i < 3; i++)
        speaker_note_reload(us->speaker, "/etc/caf\xe9\n.conf", false, sim_now());
    sim_run(MINUTES(100));
    assert_news(us, "+reload-failed");
    assert_contains(the_alarm(us, ALARM_RELOAD_FAILED).summary, "/etc/caf??.conf");
    speaker_note_reload(us->speaker, "f", true, sim_now());
    assert_news(us, "-reload-failed");
}

TEST(snmpd_is_missed_only_once_it_was_reached)
{
    us = sim_speaker(US, "%s", "");
    agentx_is(AGENTX_CONNECTING, 0, MINUTES(100));
    agentx_is(AGENTX_CONNECTED, 1, SECONDS(1));
    assert_news(us, "");
    agentx_is(AGENTX_STALLED, 1, SECONDS(1));
    assert_contains(the_alarm(us, ALARM_SNMP_DOWN).summary, "does not answer");
    agentx_is(AGENTX_CONNECTING, 1, MINUTES(1));
    agentx_is(AGENTX_CONNECTED, 2, SECONDS(1));
    assert_news(us, "+snmp-down -snmp-down");
    agentx_is(AGENTX_DISABLED, 2, MINUTES(1));
    assert_news(us, "");
}

TEST(an_snmpd_that_the_file_names_gets_a_few_seconds)
{
    us = sim_speaker(US, "%s", "");
    speaker_expect_snmpd(us->speaker, true);
    agentx_is(AGENTX_CONNECTING, 0, SECONDS(4));
    assert_news(us, "");
    sim_run(SECONDS(1));
    assert_news(us, "+snmp-down");
}

static void hosts_are(bool first_fails, bool second_fails, uint32_t count, msdp_time duration)
{
    struct snmp_status status = {
        .host_count = count,
        .hosts = {{"nms.test", 162, true, "it is silent", .failing = first_fails},
                  {"nms.test", 1162, false, "there is no route", .failing = second_fails}},
    };
    report_publish_snmp(&us->view, &status);
    sim_run(duration);
}

TEST(an_snmp_host_has_one_alarm_once_it_has_failed_for_two_minutes)
{
    us = sim_speaker(US, "%s", "");
    hosts_are(true, false, 2, SECONDS(115));
    hosts_are(false, false, 2, MINUTES(10));
    hosts_are(true, true, 2, SECONDS(115));
    assert_news(us, "");
    sim_run(SECONDS(10));
    assert_news(us, "+snmp-host-down");
    assert_string_equal(the_alarm(us, ALARM_SNMP_HOST_DOWN).summary,
                        "SNMP informs do not reach nms.test port 162: it is silent.");
    hosts_are(false, true, 2, SECONDS(1));
    assert_contains(the_alarm(us, ALARM_SNMP_HOST_DOWN).summary,
                    "traps do not reach nms.test port 1162");
    assert_news(us, "");
    hosts_are(false, true, 1, SECONDS(1));
    assert_news(us, "-snmp-host-down");
}

TEST(bmp_is_down_90_seconds_after_it_is_configured_and_at_once_when_it_is_lost)
{
    us = sim_speaker(US, BMP_LISTEN);
    sim_run(SECONDS(60));
    sim_reload(us, BMP_LISTEN);
    sim_run(SECONDS(29));
    assert_news(us, "");
    sim_run(SECONDS(1));
    assert_news(us, "+bmp-down");
    struct router router = bmp_connect(us, "127.0.0.1", 65000);
    sim_run(SECONDS(1));
    assert_news(us, "-bmp-down");
    sim_reload(us, BMP_LISTEN);
    speaker_feed_closed(us->speaker, router.feed, "reset", sim_now());
    sim_run(SECONDS(1));
    assert_contains(the_alarm(us, ALARM_BMP_DOWN).advice, "port 5000");
    sim_reload(us, "%s", "");
    assert_news(us, "+bmp-down -bmp-down");
}

TEST(each_router_that_the_file_names_must_send_bmp)
{
    us = sim_speaker(US, ROUTERS);
    bmp_connect(us, "10.0.0.1", 65000);
    sim_run(MINUTES(10));
    assert_contains(the_alarm(us, ALARM_BMP_DOWN).summary, "router 10.0.0.2 ");
    sim_reload(us, ROUTERS);
    assert_news(us, "+bmp-down");
    sim_reload(us, BMP_LISTEN "bmp router 10.0.0.1");
    assert_news(us, "-bmp-down");
}

TEST(pim_has_one_alarm_that_follows_its_problem)
{
    us = sim_speaker(US, "ip msdp pim-rp " US);
    speaker_pim_problem(us->speaker, "this is missing", sim_now());
    speaker_pim_problem(us->speaker, "that is missing", sim_now());
    assert_string_equal(the_alarm(us, ALARM_PIM_IMPAIRED).summary,
                        "PIM integration is impaired: that is missing.");
    speaker_pim_problem(us->speaker, "", sim_now());
    assert_news(us, "+pim-impaired -pim-impaired");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(failed_reloads_have_one_alarm_until_one_works),
        SIM_TEST(snmpd_is_missed_only_once_it_was_reached),
        SIM_TEST(an_snmpd_that_the_file_names_gets_a_few_seconds),
        SIM_TEST(an_snmp_host_has_one_alarm_once_it_has_failed_for_two_minutes),
        SIM_TEST(bmp_is_down_90_seconds_after_it_is_configured_and_at_once_when_it_is_lost),
        SIM_TEST(each_router_that_the_file_names_must_send_bmp),
        SIM_TEST(pim_has_one_alarm_that_follows_its_problem),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
