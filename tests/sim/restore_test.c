/* The warm restart, and what the store relies on: the event log's backlog and the predictions. */
#include "core/report/alarms.h"
#include "core/report/events.h"
#include "core/speaker/restore.h"
#include "tests/sim/watch_checks.h"

#define US "10.0.0.9"
#define A "10.0.0.1"
#define B "10.0.0.2"
#define SOURCE "192.0.2.1"
#define GROUP "233.252.0.1"
#define PEERS "ip msdp peer " A "\nip msdp peer " B "\n"

enum {
    MOST_SAVED = 200
};

static size_t results[RESTORE_RESULTS];

/* Stops the node, and starts it after the downtime with this configuration or with its own. */
static void restart(struct node *node, msdp_time downtime, const char *config)
{
    static struct saved_entry entries[MOST_SAVED];
    static struct saved_alarm alarms[MOST_SAVED];
    size_t count =
        speaker_save_entries(node->speaker, SA_KEY_FIRST, entries, MOST_SAVED, sim_now());
    size_t raised = 0;
    while (speaker_save_alarm(node->speaker, raised ? alarms[raised - 1].alarm.id : 0,
                              &alarms[raised]))
        raised++;
    uint32_t last_id = speaker_last_alarm_id(node->speaker);
    uint32_t hold_seconds = speaker_hold_seconds(node->speaker);
    node->unreachable = true;
    sim_restart(node);
    sim_skip(downtime);
    speaker_free(node->speaker);
    if (config) {
        config_free(node->config);
        node->config = config_from(config);
    }

    msdp_time now = sim_now();
    struct speaker *speaker = node->speaker = node->view.speaker = speaker_new(now);
    struct speaker_plan *plan = speaker_prepare(speaker, &node->config->speaker, 0, now);
    speaker_restore_alarms(speaker, alarms, raised, last_id);
    speaker_commit(plan, now);
    assert_true(speaker_set_addresses(speaker, &node->host, now));
    memset(results, 0, sizeof results);
    for (size_t i = 0; i < count; i++)
        results[speaker_restore_entry(speaker, &entries[i], hold_seconds, now)]++;
    speaker_finish_restoring(speaker, alarms, raised, now);
    node->events.count = 0;
    node->unreachable = false;
    sim_settle();
}

static size_t count_logged(const struct node *node, enum event_type type, const char *reason)
{
    struct event_reading reading = {.types = 1U << type};
    size_t count = 0;
    for (struct event_report row; report_newer_events(&node->view, &reading, &row, 1);)
        count += !reason || strcmp(row.record.reason, reason) == 0;
    return count;
}

TEST(an_entry_keeps_its_times_goes_to_new_sessions_and_expires_when_it_would_have)
{
    struct node *us = sim_speaker(US, PEERS "ip msdp sa-hold-time 150");
    struct node *a = sim_peer_of(us, A);
    sim_announce(a, SOURCE, GROUP, A);
    sim_run(SECONDS(60));
    sim_announce(a, SOURCE, GROUP, A);
    struct sa_report before;
    struct sa_report after;
    assert_true(find_sa(us, SOURCE, GROUP, A, &before));

    for (int i = 0; i < 4; i++)
        restart(us, SECONDS(5), NULL);
    assert_true(find_sa(us, SOURCE, GROUP, A, &after));
    assert_int_equal(after.created, before.created);
    assert_int_equal(after.expires, before.expires);
    assert_int_equal(after.peer, ip(A));
    assert_int_equal(count_logged(us, EVENT_SA_ADDED, NULL), 0);
    assert_int_equal(sim_peer_of(us, B)->heard.count, 1);
    assert_true(sim_connect(a, us));
    assert_int_equal(a->heard.count, 0);

    sim_run(before.expires - sim_now() - 1);
    assert_int_equal(sa_count(us), 1);
    sim_run(1);
    assert_int_equal(sa_count(us), 0);
}

TEST(what_has_expired_or_is_refused_now_stays_away_and_an_event_says_why)
{
    static const struct {
        msdp_time downtime;
        const char *config;
        size_t restored;
        const char *reason;
    } cases[] = {
        {SECONDS(30), PEERS "ip msdp sa-hold-time 30", 0, NULL},
        {MINUTES(10), PEERS "ip msdp sa-hold-time 3600", 0, NULL},
        {1, "ip msdp peer " B, 0, "peer-removed"},
        {1, PEERS "ip msdp sa-filter in " A, 0, "sa-filter"},
        {1, PEERS "ip msdp sa-limit " A " 4", 4, "sa-limit"},
        {1, PEERS "ip msdp global-sa-limit 7", 7, "global-sa-limit"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sim_teardown(NULL);
        sim_setup(NULL);
        struct node *us = sim_speaker(US, PEERS);
        sim_announce_many(sim_peer_of(us, A), TLV_SA, A, 0, 10);
        restart(us, cases[i].downtime, cases[i].config);
        assert_int_equal(sa_count(us), cases[i].restored);
        assert_int_equal(results[RESTORED], cases[i].restored);
        assert_int_equal(count_logged(us, cases[i].reason ? EVENT_SA_REMOVED : EVENT_SA_EXPIRED,
                                      cases[i].reason),
                         10 - cases[i].restored);
    }
}

TEST(a_members_entry_goes_to_no_one_whenever_it_became_a_member)
{
    static const char *const configs[] = {PEERS, PEERS "ip msdp monitor-group m " A};
    for (int was = 0; was < 2; was++) {
        for (int is = 0; is < 2; is++) {
            sim_teardown(NULL);
            sim_setup(NULL);
            struct node *us = sim_speaker(US, "%s", configs[was]);
            sim_announce(sim_peer_of(us, A), SOURCE, GROUP, A);
            restart(us, SECONDS(1), configs[is]);
            assert_int_equal(sa_count(us), 1);
            assert_int_equal(sim_peer_of(us, B)->heard.count, !was && !is);
        }
    }
}

TEST(a_watch_counts_a_restored_entry_from_its_true_refresh)
{
    struct node *us = sim_speaker(US, PEERS "watch feed group " GROUP " overdue 40");
    sim_announce(sim_peer_of(us, A), SOURCE, GROUP, A);
    msdp_time refreshed = sim_now();
    restart(us, SECONDS(30), NULL);
    assert_int_equal(watch_named(us, "feed").sources, 1);
    assert_int_equal(watch_named(us, "feed").last_seen, refreshed);
    sim_run(SECONDS(12));
    assert_int_equal(watch_named(us, "feed").sources, 0);
}

static struct alarm_report only_alarm(const struct node *node, enum alarm_type type)
{
    struct alarm_report rows[16];
    struct alarm_report found = {0};
    size_t count = report_alarms(&node->view, 0, rows, COUNT_OF(rows));
    for (size_t i = 0; i < count; i++)
        if (rows[i].type == type)
            found = rows[i];
    return found;
}

/* Restarts the node, and checks that the alarm is the same for so long, with no event. */
static void expect_to_last(struct node *us, enum alarm_type type, msdp_time duration)
{
    struct alarm_report before = only_alarm(us, type);
    assert_int_not_equal(before.id, 0);
    restart(us, SECONDS(3), NULL);
    sim_run(duration);
    assert_int_equal(only_alarm(us, type).id, before.id);
    assert_int_equal(only_alarm(us, type).since, before.since);
    VEC_EACH (event, &us->events)
        assert_int_not_equal(event->alarm_id, before.id);
}

static void expect_to_clear(struct node *us, enum alarm_type type, msdp_time within)
{
    sim_run(within);
    assert_int_equal(only_alarm(us, type).id, 0);
    assert_int_equal(count_logged(us, EVENT_ALARM_CLEARED, alarm_type_info[type].name), 1);
}

TEST(a_peers_alarms_go_on_and_clear_when_they_would_have)
{
    struct node *us = sim_speaker(US, "ip msdp peer " A);
    struct node *a = sim_peer_of(us, A);
    for (int i = 0; i < 3; i++) {
        sim_hang_up(a, us);
        assert_true(sim_connect(a, us));
    }
    expect_to_last(us, ALARM_PEER_FLAPPING, SECONDS(200));
    expect_to_last(us, ALARM_PEER_DOWN, SECONDS(200));
    assert_true(sim_connect(a, us));
    expect_to_clear(us, ALARM_PEER_DOWN, 0);
    sim_run(SECONDS(190));
    assert_int_not_equal(only_alarm(us, ALARM_PEER_FLAPPING).id, 0);
    expect_to_clear(us, ALARM_PEER_FLAPPING, SECONDS(6));

    uint32_t last_id = speaker_last_alarm_id(us->speaker);
    restart(us, 1, NULL);
    sim_run(SECONDS(100));
    assert_int_equal(only_alarm(us, ALARM_PEER_DOWN).id, last_id + 1);
    restart(us, 1, "ip msdp peer " B);
    expect_to_clear(us, ALARM_PEER_DOWN, 0);
}

TEST(the_alarms_of_watches_go_on_and_clear_with_their_cause)
{
    struct node *us = sim_speaker(US, PEERS "watch quiet group " GROUP "\n"
                                            "watch busy group 225.0.0.0/8 min 0 max 2");
    struct node *a = sim_peer_of(us, A);
    sim_run(SECONDS(100));
    sim_announce_many(a, TLV_SA, A, 0, 3);
    sim_run(SECONDS(1));
    expect_to_last(us, ALARM_WATCH_EXCESS, SECONDS(10));
    expect_to_last(us, ALARM_WATCH_MISSING, SECONDS(10));
    assert_int_equal(watch_named(us, "quiet").state, WATCH_MISSING);
    assert_true(sim_connect(a, us));
    sim_announce(a, SOURCE, GROUP, A);
    expect_to_clear(us, ALARM_WATCH_MISSING, SECONDS(1));
    restart(us, MINUTES(10), NULL);
    expect_to_clear(us, ALARM_WATCH_EXCESS, 0);
}

TEST(the_alarms_of_the_cache_go_on_and_clear_with_their_cause)
{
    struct node *us = sim_speaker(US, PEERS "ip msdp sa-limit " A " 100\n"
                                            "alarm sa-storm threshold 50\nalarm cache-drop on");
    struct node *a = sim_peer_of(us, A);
    sim_run(SECONDS(80));
    sim_announce_many(a, TLV_SA, A, 0, 110);
    sim_run(SECONDS(1));
    expect_to_last(us, ALARM_SA_STORM, SECONDS(10));
    expect_to_last(us, ALARM_LIMIT_REACHED, SECONDS(10));
    expect_to_clear(us, ALARM_SA_STORM, SECONDS(60));
    restart(us, 1, PEERS "ip msdp sa-limit " A " 105\nalarm cache-drop on");
    expect_to_clear(us, ALARM_LIMIT_REACHED, 0);
    expect_to_last(us, ALARM_LIMIT_NEAR, SECONDS(5));
    sim_run(MINUTES(3));
    expect_to_last(us, ALARM_CACHE_DROP, MINUTES(5));
    expect_to_clear(us, ALARM_CACHE_DROP, MINUTES(60));
}

TEST(a_start_ends_reload_failed)
{
    struct node *us = sim_speaker(US, PEERS);
    speaker_note_reload(us->speaker, "msdpd.conf", false, sim_now());
    restart(us, 1, NULL);
    expect_to_clear(us, ALARM_RELOAD_FAILED, 0);
}

TEST(the_follower_gets_every_event_until_the_backlog_is_full_and_then_a_count)
{
    const uint32_t backlog = EVENT_BACKLOG_CHUNKS * EVENT_CHUNK_SIZE;
    const uint32_t total = backlog + EVENT_LOG_SA_EVENTS + 10000;
    static struct event_log log;
    static struct event_batch batch;
    struct event_log_position at = {0};
    event_log_keep_from(&log, &at);
    for (uint32_t n = 0; n < total; n++) {
        event_log_add_sa(&log, EVENT_SA_ADDED, &(struct sa_key){.source = n}, 0, NULL, 1);
        if (n == 70000)
            event_log_add(&log, (struct event_record){.type = EVENT_RELOAD}, "");
    }
    uint64_t next = 0;
    uint64_t lost = 0;
    while (event_log_follow(&log, &at, log.end, &batch)) {
        assert_true(!batch.has_other || next == 70001);
        assert_true(!batch.lost || next == backlog);
        assert_true(!batch.count ||
                    (batch.sa_events[0].key.source == next &&
                     batch.sa_events[batch.count - 1].key.source == at.sa_events - 1));
        next += batch.count + batch.lost;
        lost += batch.lost;
    }
    assert_int_equal(next, total);
    assert_int_equal(lost, 10000);
    assert_int_equal(at.other_events, 1);
    event_log_keep_from(&log, &at);
    for (size_t i = 0; i < EVENT_BACKLOG_CHUNKS; i++)
        assert_null(log.backlog.chunks[i]);
}

/* Checks twice a second for an hour, as if each check were the last before a kill. */
static unsigned count_writes(msdp_time period, uint32_t jitter, unsigned seed)
{
    msdp_time refreshed = SECONDS(1000);
    msdp_time due = refreshed + period;
    msdp_time next = due;
    msdp_time settled = refreshed;
    const msdp_time silent_from = refreshed + MINUTES(55);
    struct refresh_pattern pattern = {.anchor = refreshed, .seen = refreshed};
    unsigned writes = 0;
    for (msdp_time now = refreshed; now < silent_from + MINUTES(5);
         now += 500 + rand_r(&seed) % 9) {
        if (now - refreshed >= REFRESH_TOLERANCE || period < REFRESH_TOLERANCE)
            settled =
                period < REFRESH_TOLERANCE ? time_min(refreshed, now - SECONDS(1)) : refreshed;
        while (next <= now && next < silent_from) {
            refreshed = next;
            due += period;
            next = time_max(due + (uint32_t)rand_r(&seed) % (jitter + 1), refreshed + 1);
        }
        writes += refresh_check(&pattern, refreshed, now, false);
        assert_in_range(prediction_as_of(refresh_prediction(&pattern), now),
                        settled - REFRESH_TOLERANCE, refreshed);
    }
    return writes;
}

TEST(a_prediction_is_never_late_nor_far_early_and_steady_refreshes_keep_it)
{
    static const msdp_time periods[] = {200, 1000, 2013, 7500, 30000, 60000, 60080, 59700};
    for (unsigned i = 0; i < COUNT_OF(periods); i++) {
        assert_in_range(count_writes(periods[i], 0, i), 2, 8);
        assert_in_range(count_writes(periods[i], 150, i), 2, 12);
        assert_true(count_writes(periods[i], (uint32_t)periods[i], i) > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(an_entry_keeps_its_times_goes_to_new_sessions_and_expires_when_it_would_have),
        SIM_TEST(what_has_expired_or_is_refused_now_stays_away_and_an_event_says_why),
        SIM_TEST(a_members_entry_goes_to_no_one_whenever_it_became_a_member),
        SIM_TEST(a_watch_counts_a_restored_entry_from_its_true_refresh),
        SIM_TEST(a_peers_alarms_go_on_and_clear_when_they_would_have),
        SIM_TEST(the_alarms_of_watches_go_on_and_clear_with_their_cause),
        SIM_TEST(the_alarms_of_the_cache_go_on_and_clear_with_their_cause),
        SIM_TEST(a_start_ends_reload_failed),
        SIM_TEST(the_follower_gets_every_event_until_the_backlog_is_full_and_then_a_count),
        SIM_TEST(a_prediction_is_never_late_nor_far_early_and_steady_refreshes_keep_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
