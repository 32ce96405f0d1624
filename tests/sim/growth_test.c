/* A speaker takes memory as it needs it, and keeps all that it has while it grows. */
#include "core/base/ring.h"
#include "core/report/policy.h"
#include "core/route/table.h"
#include "core/sa/flood.h"
#include "core/speaker/wiring.h"
#include "tests/sim/routes.h"

#include <malloc.h>

#define US "10.0.0.9"
#define A "10.0.0.1"
#define B "10.0.0.2"
#define RP "172.16.0.1"
#define PEERS                                                                                      \
    "ip msdp peer " A "\nip msdp peer " B "\nip msdp peer 10.0.0.3\nip msdp peer 10.0.0.4\n"       \
    "ip msdp peer 10.0.0.5\n"
#define KIB(n) ((size_t)(n) << 10)

static struct node *us;
static struct node *peers[5];

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
size_t allocated_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes");
#else
static size_t allocated_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}
#endif

static void start(const char *more_lines)
{
    us = sim_speaker(US, PEERS "%s", more_lines);
    for (size_t i = 0; i < COUNT_OF(peers); i++)
        peers[i] = sim_peer_of(us, IPV4_TEXT(ip(A) + (ipv4)i));
    kernel_route(us, "0.0.0.0/0", B);
    kernel_route(us, "10.0.0.0/24", "");
    kernel_route(us, "172.16.0.0/16", A);
}

/* Frees the speaker, to see how much that gives back. */
static void assert_speaker_takes_at_most(size_t bytes)
{
    size_t before = allocated_bytes();
    speaker_free(us->speaker);
    us->speaker = NULL;
    size_t freed = before - allocated_bytes();
    print_message("The speaker had %zu KiB.\n", freed >> 10);
    assert_in_range(freed, KIB(100), bytes);
}

/* The RP's entries come from its RPF peer, and also from one that is refused. */
static void refresh_for(uint32_t entries, int minutes)
{
    for (int minute = 0; minute < minutes; minute++) {
        sim_announce_many(peers[0], TLV_SA, RP, 0, entries);
        sim_announce_many(peers[1], TLV_SA, RP, 0, entries);
        for (int second = 0; second < 60; second += SAMPLE_SECONDS) {
            sim_run(SECONDS(SAMPLE_SECONDS));
            speaker_take_sample(us->speaker, sim_now());
        }
        for (size_t i = 1; i < COUNT_OF(peers); i++) {
            assert_int_equal(peers[i]->heard.count, entries);
            peers[i]->heard.count = peers[i]->arrivals.count = 0;
        }
    }
    assert_int_equal(sa_count(us), entries);
    assert_int_equal(summary_of(us).peer_totals[COUNT_CATCH_UPS], 0);
}

TEST(an_idle_speaker_is_still_small_after_a_day)
{
    start("");
    for (int hour = 0; hour < 24; hour++) {
        refresh_for(10, 60);
        sim_reload(us, PEERS);
    }
    assert_speaker_takes_at_most(KIB(512));
}

TEST(refreshes_do_not_grow_the_flood_log)
{
    start("");
    refresh_for(1000, FLOOD_LOG_SIZE / 1000);
    assert_speaker_takes_at_most(KIB(700));
}

TEST(a_few_entries_over_a_limit_cost_little)
{
    start("ip msdp sa-limit " A " 10\n");
    sim_announce_many(peers[0], TLV_SA, RP, 0, 100);
    assert_int_equal(sa_count(us), 10);
    assert_speaker_takes_at_most(KIB(600));
}

TEST(refused_entries_are_remembered_across_growth_and_then_freed)
{
    enum {
        ENTRIES = 20000
    };
    start("");
    struct cache_alarms *cache_alarms = &us->speaker->cache_alarms;
    const struct peer *peer = peer_find(&us->speaker->peers, ip(A));
    size_t mistaken = 0;
    for (ipv4 n = 0; n < ENTRIES; n++)
        mistaken += !cache_alarms_is_new(cache_alarms, peer, &(struct sa_key){n, n, n}, true);
    assert_in_range(mistaken, 0, ENTRIES / 1000);
    for (ipv4 n = 0; n < ENTRIES; n++)
        assert_false(cache_alarms_is_new(cache_alarms, peer, &(struct sa_key){n, n, n}, false));
    sim_run(SECONDS(600));
    assert_speaker_takes_at_most(KIB(512));
}

TEST(the_list_of_alarms_has_room_for_all_that_can_hold_for_each_peer)
{
    static const enum alarm_type types[] = {ALARM_PEER_DOWN,     ALARM_PEER_FLAPPING,
                                            ALARM_SA_STORM,      ALARM_LIMIT_NEAR,
                                            ALARM_LIMIT_REACHED, ALARM_PEERS_DISAGREE};
    char lines[200 * 32];
    char *at = lines;
    for (int n = 1; n < 200; n++)
        at += sprintf(at, "ip msdp peer 10.0.1.%d\n", n);
    us = sim_speaker(US, "%s", lines);
    VEC_EACH (peer, &us->speaker->config->peers)
        for (size_t i = 0; i < COUNT_OF(types); i++)
            alarms_raise(&us->speaker->alarms,
                         &(struct alarm_condition){types[i], peer->name, "", .advice = ""},
                         sim_now());
    assert_int_equal(us->speaker->alarms.not_raised, 0);
}

TEST(lists_that_a_speaker_does_not_use_cost_it_little)
{
    static char lines[20000 * 48];
    char *at = lines;
    for (ipv4 n = 0; n < 20000; n++)
        at += sprintf(at, "access-list %u permit host %s\n", 1 + n % 50, IPV4_TEXT(ip(RP) + n));
    start(lines);
    refresh_for(10, 1);
    assert_speaker_takes_at_most(KIB(512));
}

static uint64_t hits_of_first_rule(void)
{
    struct rule_report rule = {0};
    assert_true(report_next_rule(&us->view, &rule));
    return rule.hits;
}

TEST(a_list_keeps_its_hits_while_it_is_out_of_use)
{
    static const char list[] = "access-list 100 permit ip any any\n";
    start(list);
    assert_int_equal(hits_of_first_rule(), 0);
    sim_reload(us, PEERS "%sip msdp sa-filter in " A " list 100", list);
    refresh_for(10, 1);
    sim_reload(us, PEERS "%s", list);
    sim_reload(us, PEERS "%s", list);
    assert_int_equal(hits_of_first_rule(), 10);
}

TEST(the_flood_log_grows_to_its_limit_before_it_overtakes_a_peer)
{
    start("");
    refresh_for(100, 3);
    peers[2]->deaf = true;
    sim_announce_many(peers[0], TLV_SA, RP, 100, FLOOD_LOG_SIZE);
    peers[2]->deaf = false;
    sim_settle();
    assert_int_equal(peers[2]->heard.count, FLOOD_LOG_SIZE);
    for (uint32_t n = 0; n < FLOOD_LOG_SIZE; n++)
        assert_int_equal(peers[2]->heard.items[n].key.source, nth_source(100 + n).source);
    assert_int_equal(summary_of(us).peer_totals[COUNT_CATCH_UPS], 0);
}

TEST(a_ring_keeps_its_items_wherever_it_is_when_it_grows)
{
    uint64_t seed = 19;
    struct ring ring = {0};
    uint64_t *items = NULL;
    for (uint64_t end = 0; ring.size < 4096;) {
        uint64_t oldest = ring_oldest(&ring, end);
        assert_non_null(RING_GROW(&ring, items, end));
        assert_int_equal(ring_oldest(&ring, end), oldest);
        for (uint64_t position = oldest; position < end; position++)
            assert_int_equal(items[ring_slot(&ring, position)], position);
        for (size_t left = random_next(&seed) % (2 * ring.size); left > 0; left--, end++)
            items[ring_slot(&ring, end)] = end;
    }
    assert_true(ring.kept_from > 0);
    free(items);
}

static void add_routes(struct route_table *table, ipv4 first, ipv4 end)
{
    for (ipv4 address = first; address < end; address++) {
        const void *value = pool_hold(&table->pool, &address, sizeof address);
        assert_true(route_table_add(table, &(struct route_record){address, 32, .value = value}));
        pool_release(&table->pool, value);
    }
}

static bool is_not_below(const struct route_record *record, void *address)
{
    return record->address >= *(ipv4 *)address;
}

TEST(a_sweep_keeps_its_place_while_the_route_table_grows)
{
    struct route_table table = {0};
    ipv4 old = 16000;
    size_t next = 0;
    add_routes(&table, 0, old);
    unsigned bits = table.bits;
    assert_false(route_table_sweep(&table, &next, is_not_below, &old));
    add_routes(&table, old, 2 * old);
    assert_true(table.bits > bits);
    while (!route_table_sweep(&table, &next, is_not_below, &old))
        ;
    assert_int_equal(table.count, old);
    for (ipv4 address = old; address < 2 * old; address++) {
        const void *value = pool_hold(&table.pool, &address, sizeof address);
        assert_ptr_equal(route_table_next(&table, (struct prefix){address, 32}, NULL)->value,
                         value);
        pool_release(&table.pool, value);
    }
    route_table_clear(&table);
    assert_true(!table.buckets && !table.pool.buckets);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(an_idle_speaker_is_still_small_after_a_day),
        SIM_TEST(refreshes_do_not_grow_the_flood_log),
        SIM_TEST(a_few_entries_over_a_limit_cost_little),
        SIM_TEST(refused_entries_are_remembered_across_growth_and_then_freed),
        SIM_TEST(the_list_of_alarms_has_room_for_all_that_can_hold_for_each_peer),
        SIM_TEST(lists_that_a_speaker_does_not_use_cost_it_little),
        SIM_TEST(a_list_keeps_its_hits_while_it_is_out_of_use),
        SIM_TEST(the_flood_log_grows_to_its_limit_before_it_overtakes_a_peer),
        cmocka_unit_test(a_ring_keeps_its_items_wherever_it_is_when_it_grows),
        cmocka_unit_test(a_sweep_keeps_its_place_while_the_route_table_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
