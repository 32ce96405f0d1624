/* Allocations that fail. The linker sends the speaker's inputs through here. */
#include "core/base/memory_file.h"
#include "core/cache/tree.h"
#include "core/event/event_log.h"
#include "core/report/received.h"
#include "tests/sim/pim.h"
#include "tests/sim/routes.h"
#include "tests/unit/heap.h"

#define US "10.0.0.9"
#define A "10.0.0.1"
#define B "10.0.0.2"
#define C "10.0.0.3"
#define G "233.252.0.1"
#define BASE                                                                                       \
    "ip msdp peer " A "\nip msdp peer " B "\nip msdp pim-rp " US "\n" BMP_LISTEN                   \
    "ip msdp group-limit 100 source 0.0.0.0/0\n"

enum {
    OLD = 300,
    NEW = 600,
};

WRAP(void, speaker_receive,
     (struct speaker * speaker, peer_id id, const uint8_t *bytes, size_t size, msdp_time now))
{
    EXPOSED(real_speaker_receive(speaker, id, bytes, size, now));
}

WRAP(void, speaker_feed_receive,
     (struct speaker * speaker, int feed, const uint8_t *bytes, size_t size, msdp_time now))
{
    EXPOSED(real_speaker_feed_receive(speaker, feed, bytes, size, now));
}

WRAP(size_t, speaker_output,
     (struct speaker * speaker, peer_id id, uint8_t *buffer, size_t capacity, bool *more,
      msdp_time now))
{
    size_t size;
    EXPOSED(size = real_speaker_output(speaker, id, buffer, capacity, more, now));
    return size;
}

WRAP(void, speaker_tick, (struct speaker * speaker, msdp_time now))
{
    EXPOSED(real_speaker_tick(speaker, now));
}

static struct node *us;
static struct node *a;
static struct node *b;

static void start(void)
{
    sim_teardown(NULL);
    sim_setup(NULL);
    us = sim_speaker(US, BASE);
    attach_lan(us);
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
}

static void assert_no_reset(void)
{
    assert_int_equal(summary_of(us).peer_totals[COUNT_RESETS], 0);
    assert_true(sim_connected(us, a) && sim_connected(us, b));
}

static void learn(void)
{
    start();
    sim_announce_many(a, TLV_SA, A, 0, NEW);
    sim_send(b, "\2\0\x08\0\xe1\0\0\0", 8);
    sim_run(SECONDS(10));
    assert_int_equal(sa_count(us) + summary_of(us).refused_entries[REFUSE_NO_MEMORY], NEW);
    assert_int_equal(peer_of(us, A).sa_count, sa_count(us));
    assert_int_equal(take_rhythm(b).distinct, sa_count(us));

    heap.end = 0;
    sim_announce_many(a, TLV_SA, A, 0, NEW);
    assert_int_equal(sa_count(us), NEW);
    assert_int_equal(take_rhythm(b).distinct, NEW);
    sim_run(MINUTES(4));
    assert_int_equal(sa_count(us), 0);
    assert_no_reset();
}

TEST(an_entry_is_cached_and_flooded_or_counted_as_refused)
{
    for_each_failure(learn);
}

static void start_with_entries(void)
{
    size_t end = heap.end;
    heap.end = 0;
    start();
    sim_announce_many(a, TLV_SA, A, 0, OLD);
    heap.made = 0;
    heap.end = end;
}

/* Says whether the peer's listing is whole or admits that it is not. */
static bool lists_all_or_says_so(const char *peer, size_t expected)
{
    static struct received_report rows[NEW + 1];
    struct received_listing listing = {.listing.filter.peer = {ip(peer), 32}};
    size_t count = report_received(&us->view, &listing, rows, COUNT_OF(rows));
    return count == expected || (count < expected && listing.incomplete && heap.failed);
}

static void announce_twice(const char *kind)
{
    size_t end = heap.end;
    heap.end = 0;
    start();
    sim_reload(us,
               BASE "ip msdp originator-id 10.0.0.10\nip msdp mesh-group a " A "\nip msdp %s b " B,
               kind);
    sim_announce_many(a, TLV_SA, A, 0, OLD);
    sim_run(SECONDS(10));
    heap.made = 0;
    heap.end = end;

    sim_announce_many(b, TLV_SA, A, 0, OLD);
    sim_announce_many(b, TLV_SA, "0.0.0.0", 0, OLD);
    assert_true(lists_all_or_says_so(A, OLD) && lists_all_or_says_so(B, NEW));
    sim_run(SECONDS(205));
    assert_int_equal(sa_count(us) + summary_of(us).refused_entries[REFUSE_NO_MEMORY], OLD);
    assert_int_equal(peer_of(us, B).sa_count, sa_count(us));
    sim_run(SECONDS(5));
    assert_int_equal(sa_count(us) + peer_of(us, A).sa_count + peer_of(us, B).sa_count, 0);
    assert_no_reset();
}

static void announce_as_ordinary_peer(void)
{
    announce_twice("mesh-group");
}

static void announce_as_member(void)
{
    announce_twice("monitor-group");
}

TEST(a_copy_that_finds_no_room_is_refused_or_its_listing_is_incomplete)
{
    for_each_failure(announce_as_ordinary_peer);
    for_each_failure(announce_as_member);
}

static void receive_in_pieces(void)
{
    start_with_entries();
    sim_send(b, "\4\0", 2);
    if (heap.failed)
        assert_int_equal(peer_of(us, B).last_reset.reason, RESET_NO_MEMORY);
    assert_int_equal(counter_of(us, A, COUNT_RESETS), 0);
    assert_int_equal(sa_count(us), OLD);
}

TEST(a_message_in_pieces_costs_its_own_session_at_most)
{
    for_each_failure(receive_in_pieces);
}

static void reload(void)
{
    static const char text[] = BASE "ip msdp peer " C "\n"
                                    "ip msdp mesh-group m " C "\n"
                                    "ip msdp originator-id 10.9.9.9\n"
                                    "ip msdp group-limit 50 source 192.0.2.0/24\n"
                                    "ip msdp local-source 192.0.2.1 " G "\n"
                                    "ip msdp sa-filter in " A " route-map m\n"
                                    "route-map m permit 10\n"
                                    " match ip address 100\n"
                                    " match ip address prefix-list p\n"
                                    "access-list 100 permit ip any any\n"
                                    "ip prefix-list p permit 0.0.0.0/0 le 32\n"
                                    "ip as-path access-list 1 permit ^1_\n"
                                    "key chain k\n key 1\n  key-string secret\n"
                                    "ip mroute 172.17.0.0/16 " B "\n";
    char messages[4096] = "";
    start_with_entries();
    FILE *out = fmemopen(messages, sizeof messages - 1, "w");
    heap.exposed = true;
    struct config *config = config_parse("f", text, strlen(text), out);
    bool applied = config && speaker_configure(us->speaker, &config->speaker, sim_now());
    bool told = applied && speaker_set_addresses(us->speaker, &us->host, sim_now());
    heap.exposed = false;
    fclose(out);
    if (!config)
        assert_contains(messages, "memory");
    config_free(applied ? us->config : config);
    us->config = applied ? config : us->config;

    assert_int_equal(told, applied);
    assert_int_equal(sa_count(us), OLD + applied);

    heap.end = 0;
    sim_run(MINUTES(2));
    assert_int_equal(summary_of(us).peer_count, 2 + applied);
    assert_int_equal(sa_count(us), OLD + applied);
    assert_int_equal(take_rhythm(a).distinct, applied);
    assert_no_reset();
}

TEST(a_reload_takes_effect_in_full_or_not_at_all)
{
    for_each_failure(reload);
}

static void hear_pim_and_bgp(void)
{
    start_with_entries();
    struct packet registered = register_packet("10.1.0.7", US, "10.1.0.20", G, true);
    struct router router = bmp_connect(us, "127.0.0.1", 65000);
    const struct message messages[] = {
        bmp_peer_up_message(&router, A, 1, false),
        bmp_path_message(&router, (struct path){A, "172.16.0.0/16", .as_path = "1 2"}),
    };
    for (size_t i = 0; i < COUNT_OF(messages); i++)
        if (speaker_feed_is_open(us->speaker, router.feed))
            bmp_send(&router, messages[i].bytes, messages[i].size);
    assert_int_equal(rpf_of(us, "172.16.0.1")->route.source != ROUTE_NONE,
                     speaker_feed_is_open(us->speaker, router.feed));
    const struct packet overheard[] = {hello_packet("10.1.0.2", 105, 0),
                                       igmp_packet(0x16, "225.0.0.0")};
    for (size_t i = 0; i < COUNT_OF(overheard); i++)
        EXPOSED(speaker_pim_overheard(
            us->speaker, LAN, cursor_over(overheard[i].bytes, overheard[i].size), sim_now()));
    EXPOSED(speaker_pim_delivered(us->speaker, cursor_over(registered.bytes, registered.size),
                                  sim_now()));
    sim_run(SECONDS(10));

    heap.end = 0;
    deliver(us, registered);
    sim_run(MINUTES(1));
    assert_int_equal(sa_count(us), OLD + 1);
    assert_no_reset();
}

TEST(routes_and_registers_that_find_no_room_harm_no_session)
{
    for_each_failure(hear_pim_and_bgp);
}

TEST(a_tree_that_has_reserved_needs_no_more_memory)
{
    uint64_t seed = 3618;
    struct sa_tree tree = {0};
    for (uint32_t round = 0, next = 0; round < 60; round++) {
        size_t count = (size_t)1 << random_next(&seed) % 15;
        assert_true(sa_tree_reserve(&tree, count));
        heap = (struct heap){.exposed = true, .end = SIZE_MAX};
        for (size_t i = 0; i < count; i++) {
            struct sa_key key = {round % 3 ? next++ << 8 : random_next(&seed) % (next << 8 | 1), 1,
                                 1};
            assert_non_null(sa_tree_insert(&tree, &key, NULL, &(bool){false}));
        }
        heap = (struct heap){0};
        sa_tree_release(&tree);
    }
    assert_true(tree.height >= 2);
    sa_tree_clear(&tree);
}

static void log_events(void)
{
    static struct event_batch batch;
    struct event_log log = {0};
    assert_true(event_log_prepare(&log));
    for (uint32_t n = 0; n < NEW; n++) {
        EXPOSED(event_log_add_sa(&log, EVENT_SA_ADDED, &(struct sa_key){.source = n}, 0, NULL, 1));
        if (n % 5 == 0)
            EXPOSED(event_log_add(&log, (struct event_record){EVENT_RELOAD, .time = n}, ""));
    }
    uint64_t read = 0;
    uint64_t lost = 0;
    for (struct event_log_position at = {0}; event_log_follow(&log, &at, log.end, &batch);) {
        for (size_t i = 0; i < batch.count; i++)
            assert_int_equal(batch.sa_events[i].key.source, at.sa_events - batch.count + i);
        if (batch.has_other)
            assert_int_equal(batch.other.record.time, 5 * (at.other_events - 1));
        read += batch.count + batch.has_other;
        lost += batch.lost;
    }
    assert_int_equal(read + lost, NEW + NEW / 5);
    assert_int_equal(lost > 0, heap.failed > 0);
    event_log_free(&log);
}

TEST(an_event_is_kept_or_counted_as_lost)
{
    for_each_failure(log_events);
}

static void print_text(void)
{
    char *text;
    size_t size;
    heap.exposed = true;
    FILE *out = memory_file_open(&text, &size);
    for (int i = 0; out && i < 10000; i++)
        fprintf(out, "%09d\n", i);
    bool whole = out && fclose(out) == 0;
    heap.exposed = false;
    assert_int_equal(whole, !heap.failed);
    assert_int_equal(size, whole ? 100000 : 0);
    assert_true(whole ? strlen(text) == size : !text);
    free(text);
}

TEST(text_in_memory_is_whole_or_absent)
{
    for_each_failure(print_text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(an_entry_is_cached_and_flooded_or_counted_as_refused),
        SIM_TEST(a_copy_that_finds_no_room_is_refused_or_its_listing_is_incomplete),
        SIM_TEST(a_message_in_pieces_costs_its_own_session_at_most),
        SIM_TEST(a_reload_takes_effect_in_full_or_not_at_all),
        SIM_TEST(routes_and_registers_that_find_no_room_harm_no_session),
        SIM_TEST(a_tree_that_has_reserved_needs_no_more_memory),
        SIM_TEST(an_event_is_kept_or_counted_as_lost),
        SIM_TEST(text_in_memory_is_whole_or_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
