/* The reports on the past, over a store that the real writer fills from a simulated speaker. */
#include "agent/daemon/history/queries.h"
#include "agent/daemon/store/schema.h"
#include "agent/daemon/store/writer.h"
#include "core/report/history_events.h"
#include "core/report/history_lifetimes.h"
#include "core/report/history_samples.h"
#include "core/report/timeline.h"
#include "core/report/why.h"
#include "core/speaker/restore.h"
#include "tests/sim/sim.h"

#include <stdio.h>
#include <unistd.h>

#define US "10.0.0.9"
#define A "10.0.0.1"
#define B "10.0.0.2"
#define RED_PEER "10.0.1.1"
#define RP "10.7.7.7"
#define SOURCE "192.0.2.1"
#define GROUP "233.252.0.1"
#define CONFIG                                                                                     \
    "ip msdp peer " A "\nip msdp peer " B "\nip msdp mesh-group m " A "\nip msdp mesh-group m " B  \
    "\nip msdp global-sa-limit 1000000\nip msdp sa-hold-time 150\n"
#define HOURS(n) MINUTES(60 * (n))
#define ALL_DATES ((struct date_range){DATE_EARLIEST, DATE_LATEST})

enum {
    MOST_ENTRIES = 80,
    STORM = EVENT_LOG_SA_EVENTS + 5000,
};

static char directory[64];
static struct node *us, *a, *b;
static struct node *red, *red_peer; /* a second VRF, or NULL */
static uint64_t last_token;
static struct run_identity identity;
static struct store_writer writer;
static uint64_t max_bytes;
static unsigned damage_reports;
static struct store_access store_access;
static struct history_store store;
static struct history history;

/* The writer goes by the simulator's clock. */
msdp_time loop_now(void)
{
    return sim_now();
}

static int64_t date_offset(void)
{
    return writer.vrfs->run.date_offset;
}

static int64_t date_now(void)
{
    return sim_now() + date_offset();
}

static void ignore(void *argument)
{
    (void)argument;
}

static void tell_status(void *context, struct store_status *status)
{
    (void)context;
    *status = (struct store_status){.readable = true, .max_bytes = max_bytes, .bytes = 1};
    status->date_offset = date_offset();
    TEXT_COPY(status->path, writer.database.path);
}

static void note_damage(void *context, uint64_t generation)
{
    (void)context, (void)generation;
    damage_reports++;
}

static void store_all(void)
{
    assert_true(writer_pass(&writer, false));
}

static struct vrf_writer *add_vrf(struct node *node)
{
    struct run_identity own = {++last_token, sim_now(), "a boot", 0};
    TEXT_COPY(node->view.vrf, node == us ? "" : "red");
    struct vrf_writer *vrf = vrf_writer_new(node->view.vrf, &node->view, &own);
    speaker_set_token(node->speaker, own.token);
    vrf_writer_keep_events(vrf, &(struct event_log_position){0});
    vrf_writers_append(&writer.vrfs, vrf);
    return vrf;
}

static void free_vrfs(void)
{
    while (writer.vrfs) {
        struct vrf_writer *next = writer.vrfs->next;
        vrf_writer_free(writer.vrfs);
        writer.vrfs = next;
    }
}

static void begin_run(bool warm)
{
    free_vrfs();
    writer = (struct store_writer){.progress.function = ignore, .committed.function = ignore};
    identity = add_vrf(us)->identity;
    if (red)
        add_vrf(red);
    assert_true(writer_open(&writer, directory));
    for (struct vrf_writer *vrf = writer.vrfs; vrf && warm; vrf = vrf->next)
        VEC_EACH (row, &vrf->recollection.lifetimes) {
            row->continued = true;
            speaker_restore_entry(vrf->view->speaker, &row->entry, vrf->recollection.hold_seconds,
                                  sim_now());
        }
    writer_set_limits(&writer, 90, max_bytes);
    store_all();
}

static void start(const char *more)
{
    TEXT_COPY(directory, "/tmp/msdpd-history-XXXXXX");
    assert_non_null(mkdtemp(directory));
    max_bytes = 1 << 30;
    store_access = (struct store_access){NULL, tell_status, note_damage, MINUTES(24 * 60)};
    store = store_queries(&store_access);
    us = sim_speaker(US, CONFIG "%s", more);
    begin_run(false);
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
}

static void start_red(void)
{
    red = sim_speaker("10.0.1.9", "ip msdp peer " RED_PEER "\nip msdp mesh-group m " RED_PEER
                                  "\nip msdp sa-hold-time 150\n");
    add_vrf(red);
    red_peer = sim_peer_of(red, RED_PEER);
    store_all();
}

static void restart(msdp_time downtime, bool warm)
{
    assert_true(writer_pass(&writer, true));
    writer_close(&writer);
    sim_skip(downtime);
    sim_restart(us);
    if (red)
        sim_restart(red);
    begin_run(warm);
    assert_true(!red || sim_connected(red_peer, red) || sim_connect(red_peer, red));
    assert_true(sim_connected(a, us) || sim_connect(a, us));
    assert_true(sim_connected(b, us) || sim_connect(b, us));
}

static int finish(void **state)
{
    history_close(&history);
    writer_close(&writer);
    free_vrfs();
    red = NULL;
    for (const char *const *suffix = (const char *[]){"", "-wal", "-shm", NULL}; *suffix;
         suffix++) {
        char path[128];
        snprintf(path, sizeof path, "%s/" STORE_FILE_NAME "%s", directory, *suffix);
        unlink(path);
    }
    return rmdir(directory) | sim_teardown(state);
}

static struct history *history_of(const struct node *node)
{
    history_close(&history);
    history_open(&history, &node->view, &store, date_offset(), DATE_EARLIEST);
    return &history;
}

static struct history *reopened(void)
{
    return history_of(us);
}

static void assert_gap_in(const struct node *node, int64_t date, const char *reason)
{
    history_gaps gaps = {0};
    history_find_gaps(history_of(node), HISTORY_OF_LIFETIMES, (struct date_range){date, date},
                      &gaps);
    assert_string_equal(gaps.count ? gaps.items->reason : "", reason);
    VEC_FREE(&gaps);
}

static void assert_gap(int64_t date, const char *reason)
{
    assert_gap_in(us, date, reason);
}

static void clear(struct sa_filter filter)
{
    sim_command(us, (struct command){.kind = COMMAND_CLEAR_CACHE, .filter = filter});
}

/* The plain model: every event, and a copy of the whole cache at each step. */
struct past_event {
    uint64_t token;
    int64_t date;
    struct event_log_position after;
    struct event_record record;
};

struct past_cache {
    int64_t date;
    size_t count;
    struct sa_report entries[MOST_ENTRIES];
};

static VEC(struct past_event) past_events;

static void remember_events(void)
{
    struct event_reading reading = {.types = ~0U};
    if (past_events.count && past_events.items[past_events.count - 1].token == identity.token)
        reading.at = past_events.items[past_events.count - 1].after;
    for (struct event_report row; report_newer_events(&us->view, &reading, &row, 1);) {
        assert_int_equal(row.lost, 0);
        assert_true(VEC_ADD(&past_events,
                            (struct past_event){identity.token, row.record.time + date_offset(),
                                                row.after, row.record}));
    }
}

/* `between` is called between the pages. Returns how many events were inferred. */
static size_t check_events(struct event_search search, size_t page, void (*between)(void))
{
    remember_events();
    size_t left = past_events.count;
    size_t inferred = 0;
    struct history_event *rows = calloc(page + 1, sizeof *rows);
    assert_true(rows != NULL);
    search.from = history_newest_event(reopened());
    for (size_t count = page + 1; count > page || left > 0;) {
        count = count > page ? history_events(reopened(), &search, rows, page + 1) : 0;
        assert_string_equal(history.failure, "");
        size_t at = 0;
        for (size_t shown = count > page ? page : count; left > 0 || at < shown; left--) {
            for (; at < shown && rows[at].inferred; at++, inferred++)
                assert_string_equal(rows[at].reason, "not-restored");
            if (at == shown && (count > page || left == 0))
                break;
            assert_true(left > 0);
            const struct past_event *event = &past_events.items[left - 1];
            if (event->date < search.dates.since || event->date > search.dates.until ||
                !(search.types >> event->record.type & 1) ||
                !sa_filter_matches(&search.filter, &event->record.key, event->record.peer))
                continue;
            assert_true(at < shown);
            const struct history_event *row = &rows[at++];
            assert_int_equal(row->report.token, event->token);
            assert_memory_equal(&row->report.after, &event->after, sizeof event->after);
            assert_memory_equal(&row->report.record.key, &event->record.key, sizeof(struct sa_key));
            assert_int_equal(row->report.record.type, event->record.type);
            assert_int_equal(row->date, event->date);
            assert_string_equal(row->reason, event->record.reason ? event->record.reason : "");
        }
        search.from = rows[page].cursor;
        history_close(&history);
        if (between)
            between();
    }
    free(rows);
    return inferred;
}

static size_t check_cache(const struct past_cache *cache, struct sa_filter filter, size_t page)
{
    struct lifetime_report rows[2 * MOST_ENTRIES];
    struct sa_listing listing = {.filter = filter};
    size_t count = 0;
    while (!listing.done) {
        assert_true(count <= MOST_ENTRIES);
        count += history_cache_at(reopened(), cache->date, &listing, rows + count, page);
    }
    size_t at = 0;
    for (const struct sa_report *sa = cache->entries; sa < cache->entries + cache->count; sa++) {
        if (!sa_filter_matches(&filter, &sa->key, sa->peer))
            continue;
        assert_true(at < count);
        assert_memory_equal(&rows[at].key, &sa->key, sizeof sa->key);
        assert_int_equal(rows[at].peer, sa->peer);
        assert_in_range(rows[at++].first_seen - date_offset() - sa->created, 0, 9);
    }
    assert_int_equal(at, count);
    assert_gap(cache->date, "");
    history_close(&history);
    return count;
}

static struct sa_filter random_filter(uint64_t *seed)
{
    struct sa_filter filter = {0};
    if (random_next(seed) % 2)
        filter.group = (struct prefix){ip(GROUP) + random_next(seed) % 4,
                                       (uint8_t)(31 + random_next(seed) % 2)};
    if (random_next(seed) % 3 == 0)
        filter.source = (struct prefix){ip(SOURCE) + random_next(seed) % 8,
                                        (uint8_t)(30 + random_next(seed) % 3)};
    if (random_next(seed) % 4 == 0)
        filter.rp = (struct prefix){ip(RP), 32};
    if (random_next(seed) % 4 == 0)
        filter.peer = (struct prefix){ip(B), 32};
    return filter;
}

static void change_at_random(uint64_t *seed)
{
    for (uint32_t left = random_next(seed) % 12; left > 0; left--) {
        uint32_t n = random_next(seed) % 64;
        sim_announce(n % 3 ? a : b, IPV4_TEXT(ip(SOURCE) + n % 8), IPV4_TEXT(ip(GROUP) + n / 8 % 4),
                     IPV4_TEXT(ip(RP) + n / 32));
        if (random_next(seed) % 20 == 0)
            clear(random_filter(seed));
    }
    sim_run(1 + random_next(seed) % SECONDS(random_next(seed) % 4 ? 2 : 90));
}

TEST(the_past_agrees_with_a_plain_model_of_a_random_history)
{
    static struct past_cache caches[240];
    uint64_t seed = 16;
    size_t entries = 0;
    size_t not_restored = 0;
    start("");
    start_red();
    for (size_t step = 0; step < COUNT_OF(caches); step++) {
        if (step % 50 == 49) {
            bool warm = step % 100 == 49;
            not_restored += warm ? 0 : caches[step - 1].count;
            restart(SECONDS(30), warm);
            assert_gap(date_now() - 1, "stopped");
        }
        /* Another VRF has the same keys at other times. */
        uint32_t n = (uint32_t)step;
        sim_announce(red_peer, IPV4_TEXT(ip(SOURCE) + n % 8), IPV4_TEXT(ip(GROUP) + n % 3), RP);
        change_at_random(&seed);
        struct past_cache *cache = &caches[step];
        cache->date = date_now();
        cache->count = report_sas(&us->view, &(struct sa_listing){0}, cache->entries, MOST_ENTRIES);
        sim_skip(1);
        remember_events();
        if (random_next(&seed) % 4 == 0)
            store_all();
        /* The writer has yet to store the last few steps. */
        const struct past_cache *recent = cache - (step > 3 ? random_next(&seed) % 4 : 0);
        entries += check_cache(recent, random_filter(&seed), MOST_ENTRIES);
    }
    for (size_t step = 0; step < COUNT_OF(caches); step += SWEEP_STEP)
        entries += check_cache(&caches[step], random_filter(&seed), 3 + random_next(&seed) % 20);
    assert_true(entries > 1000 && not_restored > 0);
    assert_gap(caches->date - HOURS(1), "before-history");

    assert_int_equal(
        check_events((struct event_search){.types = ~0U, .dates = ALL_DATES}, 37, NULL),
        not_restored);
    for (int i = 0; i < 40; i += SWEEP_STEP) {
        size_t first = random_next(&seed) % 120;
        check_events((struct event_search){random_filter(&seed), random_next(&seed) | 1,
                                           .dates = {caches[first].date, caches[first + 119].date}},
                     3 + random_next(&seed) % 30, NULL);
    }
    VEC_FREE(&past_events);
}

static uint32_t announced;

static void announce_more(void)
{
    sim_announce_many(a, TLV_SA, RP, announced, 1500);
    announced += 1500;
    sim_run(1);
    remember_events();
    store_all();
}

TEST(pages_go_on_into_the_store_while_a_storm_pushes_events_out_of_memory)
{
    start("");
    for (announced = 0; announced < STORM;)
        announce_more();
    check_events((struct event_search){.types = ~0U, .dates = ALL_DATES}, 9000, announce_more);
    restart(SECONDS(1), false);
    struct sa_filter one = {.group = {nth_source(7).group, 32}};
    assert_true(check_events((struct event_search){one, ~0U, .dates = ALL_DATES}, 1, NULL) > 0);
    VEC_FREE(&past_events);

    struct history_event row;
    struct event_search slow = {
        .filter.peer = {ip(B), 32}, .types = 1U << EVENT_SA_ADDED, .dates = ALL_DATES};
    slow.from = history_newest_event(reopened());
    store_access.patience = 0;
    history_events(reopened(), &slow, &row, 1);
    assert_contains(history.failure, "took more than 0 s and was cut off");
}

TEST(a_reader_gives_way_to_the_wal_and_what_the_writer_is_behind_with_is_a_gap)
{
    start("");
    sim_run(SECONDS(1));
    store_all();
    int64_t stored = date_now();
    sim_run(SECONDS(1));
    sim_announce_many(a, TLV_SA, RP, 0, STORM);
    assert_gap(stored, "");
    assert_gap(date_now(), "overrun");
    store_all();
    assert_gap(date_now(), "");

    lifetime_reports rows = {0};
    max_bytes = 16 << 20;
    history_close(&history);
    database_execute(&writer.database, "PRAGMA wal_checkpoint(TRUNCATE)");
    reopened();
    clear((struct sa_filter){0});
    store_all();
    history_lifetimes(&history, &(struct sa_filter){0}, ALL_DATES, SIZE_MAX, &rows);
    assert_contains(history.failure, "to let a burst of events be stored");
    VEC_FREE(&rows);
}

TEST(damage_is_an_error_and_is_reported_to_the_writer)
{
    start("");
    sim_announce(a, SOURCE, GROUP, RP);
    store_all();
    struct database *database = &writer.database;
    int64_t page = database_number(
        database, "SELECT rootpage FROM sqlite_schema WHERE name = 'lifetimes_by_key'", NO_VALUES);
    assert_true(writer_pass(&writer, true));
    writer_close(&writer);
    FILE *file = fopen(database->path, "r+");
    assert_true(file && fseek(file, (page - 1) * 4096, SEEK_SET) == 0);
    fputs("not a page", file);
    fclose(file);

    struct lifetime_report row;
    damage_reports = 0;
    history_cache_at(reopened(), date_now(), &(struct sa_listing){0}, &row, 1);
    assert_contains(history.failure, "cannot be read: the store is damaged");
    history_close(&history);
    assert_int_equal(damage_reports, 1);
}

static void assert_samples(struct date_range dates, size_t most, int64_t seconds, uint64_t added)
{
    struct samples_report report;
    history_samples(reopened(), dates, most, &report);
    assert_int_equal(report.step, SECONDS(seconds));
    assert_in_range(report.points.count, 1, most);
    size_t peak = 0;
    uint64_t sum = 0;
    VEC_EACH (point, &report.points) {
        assert_in_range(point->last.time, dates.since, dates.until);
        peak = point->max_sa_count > peak ? point->max_sa_count : peak;
        sum += point->last.entries[RATE_ADDED];
    }
    assert_int_equal(sum, added);
    assert_int_equal(peak, added ? 100 : 0);
    samples_report_free(&report);
    history_close(&history);
}

static void run_sampling(msdp_time duration)
{
    for (; duration > 0; duration -= SECONDS(SAMPLE_SECONDS)) {
        sim_run(SECONDS(SAMPLE_SECONDS));
        speaker_take_sample(us->speaker, sim_now());
        speaker_take_sample(red->speaker, sim_now());
    }
}

TEST(samples_get_coarser_with_the_span_and_with_age_and_keep_their_peaks)
{
    start("");
    start_red();
    int64_t began = date_now();
    sim_announce_many(red_peer, TLV_SA, RP, 0, 700);
    run_sampling(MINUTES(1));
    sim_announce_many(a, TLV_SA, RP, 0, 100);
    run_sampling(MINUTES(59));
    store_all();
    assert_samples((struct date_range){began, date_now()}, MAX_SAMPLES, 10, 100);
    restart(HOURS(72), true);
    for (int i = 0; i < 3; i++)
        store_all();
    sim_announce_many(a, TLV_SA, RP, 0, 100);
    run_sampling(MINUTES(10));

    assert_samples((struct date_range){date_now() - MINUTES(10), date_now()}, 100, 10, 100);
    assert_samples((struct date_range){began, began + MINUTES(20)}, MAX_SAMPLES, 300, 100);
    assert_samples((struct date_range){began, date_now()}, MAX_SAMPLES, 300, 200);
    assert_samples((struct date_range){began, date_now()}, 10, HOURS(8) / SECONDS(1), 200);
}

static int64_t monday;

static uint32_t second_of_week(int64_t date)
{
    return (uint32_t)((date - monday) / SECONDS(1));
}

/* `expected` has the first letter of each span's state, and its length to the nearest 10 s. */
static void assert_timeline(struct timeline_question question, const char *expected)
{
    struct timeline_report report;
    char text[256] = "";
    history_timeline(reopened(), &question, &report);
    VEC_EACH (span, &report.spans)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s%c%d", *text ? " " : "",
                 *presence_name(span->presence),
                 (int)((span->dates.until - span->dates.since + 5000) / 10000 * 10));
    timeline_report_free(&report);
    history_close(&history);
    assert_string_equal(text, expected);
}

static void announce_for(const char *source, const char *rp, msdp_time duration)
{
    sim_announce(a, source, GROUP, rp);
    sim_run(duration);
}

TEST(a_watch_is_absent_from_its_alarm_on_and_counts_pairs_within_its_hours)
{
    start("watch feed group " GROUP "\n");
    struct watch_config watch = {"feed", {ip(GROUP), 32}, .min = 1, .overdue_seconds = 90};
    struct timeline_question group = {.dates.since = date_now(), .filter.group = watch.group};
    sim_run(SECONDS(20));
    sim_announce(a, SOURCE, GROUP, A);
    announce_for(SOURCE, RP, SECONDS(200));
    announce_for(SOURCE, RP, SECONDS(20));
    announce_for("192.0.2.2", RP, SECONDS(120));
    restart(SECONDS(100), false);
    sim_run(SECONDS(10));
    announce_for(SOURCE, RP, SECONDS(130));
    group.dates.until = date_now();
    assert_timeline(group, "a20 p150 a50 p140 u100 a10 p130");

    struct timeline_question feed = {group.dates, .watch = &watch, second_of_week};
    assert_timeline(feed, "u20 p90 a110 p110 a30 u110 p90 a40");
    feed.dates.since += SECONDS(130);
    assert_timeline(feed, "a90 p110 a30 u110 p90 a40");
    watch.min = 2;
    feed.dates = (struct date_range){group.dates.since, group.dates.since + SECONDS(300)};
    assert_timeline(feed, "u90 a150 p60");

    watch = (struct watch_config){"other", watch.group, .min = 0, .hours = {1, 30, 32}};
    sim_run(HOURS(1));
    monday = date_now() - date_now() % MINUTES(15) - MINUTES(45);
    feed.dates = (struct date_range){monday + MINUTES(20), monday + MINUTES(40)};
    assert_timeline(feed, "o600 p120 o480");
}

TEST(why_finds_a_departure_from_before_a_restart_and_a_change_of_peer_is_kept)
{
    start("");
    announce_for(SOURCE, RP, SECONDS(10));
    store_all();
    sim_announce(b, SOURCE, GROUP, RP);
    sim_hang_up(a, us);
    sim_run(SECONDS(1));
    sim_announce(b, SOURCE, GROUP, RP);
    int64_t changed = date_now();
    restart(SECONDS(1), true);
    sim_run(SECONDS(200));
    restart(HOURS(5), true);
    struct lifetime_report rows[2];
    for (int i = 0; i < 2; i++)
        assert_int_equal(history_cache_at(reopened(), changed + SECONDS(i ? 5 : -5),
                                          &(struct sa_listing){0}, &rows[i], 1),
                         1);
    assert_true(rows[0].peer == ip(A) && rows[1].peer == ip(B));
    assert_int_equal(rows[0].first_seen, rows[1].first_seen);

    struct why_question question = {.filter.group = {ip(GROUP), 32}, .history = reopened()};
    struct why_report *why = report_why(&us->view, &question);
    assert_contains(why->sentences[0], "left the cache 5 hours ago");
    assert_int_equal(why->since + date_offset(), rows[1].ended);
    why_report_free(why);
    question.filter.group.address++;
    why = report_why(&us->view, &question);
    assert_contains(why->sentences[0], "the history of the last 5 hours");
    why_report_free(why);
}

static int64_t ask(const char *sql)
{
    int64_t number = database_number(&writer.database, sql, NO_VALUES);
    assert_string_equal(writer.database.problem, "");
    return number;
}

static size_t entries_at(const struct node *node, int64_t date, struct lifetime_report *first)
{
    return history_cache_at(history_of(node), date, &(struct sa_listing){0}, first, 1);
}

TEST(an_idle_vrf_is_known_to_run_without_writes_of_its_own_and_survives_a_kill)
{
    start("");
    start_red();
    sim_announce(red_peer, SOURCE, GROUP, RP);
    int64_t began = date_now();
    for (int i = 0; i < 20; i++) {
        sim_run(SECONDS(1));
        store_all();
    }
    assert_int_equal(ask("SELECT ended FROM runs WHERE vrf = 2"), began + SECONDS(1));
    assert_int_equal(history_of(red)->stored.ends, date_now());
    history_close(&history);

    writer_close(&writer);
    sim_skip(SECONDS(10));
    sim_restart(us);
    sim_restart(red);
    begin_run(true);
    assert_gap_in(red, began + SECONDS(20), "");
    assert_gap_in(red, began + SECONDS(21), "killed");
    assert_int_equal(ask("SELECT min(ended) FROM runs WHERE vrf = 2"), began + SECONDS(20));
    struct lifetime_report row;
    assert_int_equal(entries_at(us, date_now(), &row), 0);
    assert_int_equal(entries_at(red, date_now(), &row), 1);
    assert_true(row.began == began && row.ended == DATE_LATEST);
}

TEST(a_vrf_that_was_removed_during_a_fault_has_a_gap_from_then_until_it_came_back)
{
    start("");
    start_red();
    sim_announce(red_peer, SOURCE, GROUP, RP);
    sim_run(SECONDS(10));
    writer_close(&writer);
    struct vrf_writer *removed = writer.vrfs->next;
    removed->removed = sim_now();
    int64_t date = date_now();
    sim_run(SECONDS(10));
    red = sim_speaker("10.0.1.8", "ip msdp peer 10.0.1.2\n");
    add_vrf(red);
    sim_run(SECONDS(10));
    assert_true(writer_open(&writer, directory));
    writer_set_limits(&writer, 90, max_bytes);
    store_all();
    assert_int_equal(removed->stage, VRF_ENDED);
    writer.vrfs->next = removed->next;
    vrf_writer_free(removed);
    store_all();

    struct lifetime_report row;
    assert_int_equal(entries_at(red, date - 1, &row), 1);
    assert_int_equal(row.ended, date);
    assert_string_equal(row.end_reason, "vrf-removed");
    assert_gap_in(red, date + 1, "not-configured");
    assert_gap_in(red, date + SECONDS(10) - 1, "not-configured");
    assert_gap_in(red, date + SECONDS(10), "");
    assert_gap(date + 1, "");
}

static int64_t stored_before_red;

static void watch_for_red(void *argument)
{
    (void)argument;
    if (!stored_before_red && ask("SELECT count(*) FROM lifetimes WHERE vrf = 2"))
        stored_before_red = ask("SELECT count(*) FROM lifetimes WHERE vrf = 1");
}

TEST(a_storm_takes_neither_the_turn_nor_the_room_of_another_vrf)
{
    start("");
    start_red();
    max_bytes = 2 << 20;
    writer_set_limits(&writer, 90, max_bytes);
    writer.committed.function = watch_for_red;
    sim_announce_many(a, TLV_SA, RP, 0, 4000);
    sim_announce(red_peer, SOURCE, GROUP, RP);
    sim_run(SECONDS(1));
    store_all();
    assert_in_range(stored_before_red, 1, writer.budget.rows_per_commit);
    assert_gap(date_now() - SECONDS(1), "size-limit");
    history_close(&history);

    sim_announce_many(red_peer, TLV_SA, RP, 0, 500);
    sim_run(SECONDS(1));
    store_all();
    assert_int_equal(ask("SELECT count(*) FROM lifetimes WHERE vrf = 2"), 501);
    assert_int_equal(ask("SELECT count(*) FROM gaps WHERE vrf = 2"), 0);

    for (int i = 0; i < 24; i++) {
        sim_command(red, (struct command){.kind = COMMAND_CLEAR_CACHE});
        sim_announce_many(red_peer, TLV_SA, RP, 0, 500);
        store_all();
    }
    int64_t evicted = ask("SELECT sum(count) FROM gaps WHERE vrf = 2 AND missing = 'lifetimes'");
    assert_true(evicted > 0 && writer.bytes <= max_bytes);
    assert_int_equal(evicted + ask("SELECT count(*) FROM lifetimes WHERE vrf = 2"), 25 * 500 + 1);
}

TEST(the_size_limit_takes_the_oldest_of_all_vrfs)
{
    start("");
    start_red();
    for (uint32_t i = 0; i < 6; i++) {
        struct node *node = i % 2 ? us : red;
        sim_announce_many(i % 2 ? a : red_peer, TLV_SA, RP, 0, 2500);
        store_all();
        sim_skip(HOURS(2));
        sim_command(node, (struct command){.kind = COMMAND_CLEAR_CACHE});
        store_all();
        sim_hang_up(i % 2 ? a : red_peer, node);
        sim_run(SECONDS(60));
        assert_true(sim_connected(a, us) || sim_connect(a, us));
        assert_true(sim_connected(red_peer, red) || sim_connect(red_peer, red));
    }
    writer_set_limits(&writer, 90, max_bytes = 2 << 20);
    store_all();
    assert_int_equal(ask("SELECT count(DISTINCT vrf) FROM gaps WHERE missing = 'lifetimes'"), 2);
    assert_true(ask("SELECT min(ended) FROM lifetimes") >=
                ask("SELECT max(ended) FROM gaps WHERE missing = 'lifetimes'"));
    assert_int_equal(ask("SELECT sum(count) FROM gaps WHERE missing = 'lifetimes'") +
                         ask("SELECT count(*) FROM lifetimes"),
                     6 * 2500);
}

#define STORE_TEST(name) cmocka_unit_test_setup_teardown(name, sim_setup, finish)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORE_TEST(the_past_agrees_with_a_plain_model_of_a_random_history),
        STORE_TEST(pages_go_on_into_the_store_while_a_storm_pushes_events_out_of_memory),
        STORE_TEST(a_reader_gives_way_to_the_wal_and_what_the_writer_is_behind_with_is_a_gap),
        STORE_TEST(damage_is_an_error_and_is_reported_to_the_writer),
        STORE_TEST(samples_get_coarser_with_the_span_and_with_age_and_keep_their_peaks),
        STORE_TEST(a_watch_is_absent_from_its_alarm_on_and_counts_pairs_within_its_hours),
        STORE_TEST(why_finds_a_departure_from_before_a_restart_and_a_change_of_peer_is_kept),
        STORE_TEST(an_idle_vrf_is_known_to_run_without_writes_of_its_own_and_survives_a_kill),
        STORE_TEST(a_vrf_that_was_removed_during_a_fault_has_a_gap_from_then_until_it_came_back),
        STORE_TEST(a_storm_takes_neither_the_turn_nor_the_room_of_another_vrf),
        STORE_TEST(the_size_limit_takes_the_oldest_of_all_vrfs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
