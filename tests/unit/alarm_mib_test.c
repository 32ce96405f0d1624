/* ALARM-MIB's tables against a simulated speaker, and its queue of traps. */
#include "core/speaker/wiring.h"
#include "mib/alarm_traps.h"
#include "mib/handler.h"
#include "tests/sim/checks.h"

#include <assert.h>

#define US "10.0.0.9"
#define DESCRIPTIONS ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE, 1, 11
#define NAME(...) ((struct name){{__VA_ARGS__}, COUNT_OF(((oid[]){__VA_ARGS__}))})
#define LEAP_DAY INT64_C(1709251199900) /* 2024-02-29 23:59:59.9 */

struct name {
    oid ids[32];
    size_t length;
};

static struct node *us;
static struct view view;
static struct mib_context context;
static size_t locks;

static msdp_time counting_lock(void *host)
{
    locks++;
    return us->view.lock(host);
}

static void set_clock(int64_t wall)
{
    if (context.dates.count)
        dates_check(&context.dates, sim_now(),
                    context.dates.periods[context.dates.count - 1].offset);
    dates_check(&context.dates, sim_now(), wall - sim_now());
    sim_run(1);
}

static void start(void)
{
    us = sim_speaker(US, "ip msdp timer 30");
    view = us->view;
    view.lock = counting_lock;
    context = (struct mib_context){.view = &view, .master_started = sim_now()};
    set_clock(LEAP_DAY - SECONDS(1));
}

/* Configures the watches below `count`, but for every `gap`th, and lets them go missing. */
static void miss(unsigned count, unsigned gap)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    for (unsigned n = 0; n < count; n++)
        if (!gap || n % gap)
            fprintf(stream, "watch w%u group 225.0.%u.%u/32 overdue 1\n", n, n / 256, n % 256);
    fclose(stream);
    sim_reload(us, "%s", text);
    free(text);
    sim_run(SECONDS(3));
}

static bool get_next(struct name *name, bool inclusive)
{
    netsnmp_variable_list variable = {0};
    snmp_set_var_objid(&variable, name->ids, name->length);
    bool found = mib_get_next(&context, &alarm_mib, &variable, inclusive);
    memcpy(name->ids, variable.name, variable.name_length * sizeof(oid));
    name->length = variable.name_length;
    snmp_free_var_internals(&variable);
    return found;
}

/* -1 if there is no such instance. */
static long get(struct name name)
{
    netsnmp_variable_list variable = {0};
    snmp_set_var_objid(&variable, name.ids, name.length);
    long value = mib_get(&context, &variable)     ? -1
                 : variable.type == ASN_TIMETICKS ? *variable.val.integer
                                                  : 0;
    snmp_free_var_internals(&variable);
    return value;
}

static int compare(const void *a, const void *b)
{
    const struct name *x = a;
    const struct name *y = b;
    return snmp_oid_compare(x->ids, x->length, y->ids, y->length);
}

typedef VEC(struct name) names;

static names walk(struct name root)
{
    names all = {0};
    for (struct name name = root;
         get_next(&name, false) && memcmp(name.ids, root.ids, root.length * sizeof(oid)) == 0;) {
        assert_true(all.count == 0 || compare(&all.items[all.count - 1], &name) < 0);
        assert_true(VEC_ADD(&all, name));
    }
    return all;
}

TEST(get_and_getnext_from_any_oid_agree_with_a_walk_after_the_clock_was_set)
{
    start();
    miss(4, 0);
    set_clock(LEAP_DAY - SECONDS(1)); /* these dates fall among the first ones */
    miss(8, 0);
    set_clock(0);
    miss(12, 0);
    set_clock(2 * LEAP_DAY);
    miss(16, 4);
    names all = walk(NAME(ALARM_MIB_OID));
    assert_int_equal(all.count, 3 + ALARM_TYPES * 3 * 8 + 12 * (11 + 5 * 11) + 4);

    static const oid values[] = {0, 1, 2, 7, 11, 12, 255, 256, UINT32_MAX};
    uint64_t seed = 118;
    for (int round = 0; round < 20000; round++) {
        struct name name = all.items[random_next(&seed) % all.count];
        size_t at = 7 + random_next(&seed) % (name.length - 6);
        if (round % 3 == 0)
            name.ids[at] = values[random_next(&seed) % COUNT_OF(values)];
        if (round % 5 < 2)
            name.length = at + 1;
        bool exists = VEC_FIND(&all, &name, compare) != NULL;
        assert_int_equal(get(name) >= 0, exists);

        bool inclusive = round % 2;
        size_t next = VEC_LOWER_BOUND(&all, &name, compare) + (exists && !inclusive);
        assert_int_equal(get_next(&name, inclusive), next < all.count);
        assert_true(next == all.count || compare(&all.items[next], &name) == 0);
    }
    VEC_FREE(&all);
}

TEST(a_row_keeps_its_index_when_the_clock_is_set)
{
    start();
    miss(1, 0);
    names before = walk(NAME(DESCRIPTIONS));
    set_clock(LEAP_DAY / 2);
    miss(2, 0);
    names after = walk(NAME(DESCRIPTIONS));
    assert_int_equal(after.count, 2);
    assert_int_equal(after.items[0].ids[after.items[0].length - 1], 2);
    assert_int_equal(compare(&after.items[1], &before.items[0]), 0);
    VEC_FREE(&after);

    for (int step = 0; step < 2 * DATE_PERIODS; step++)
        set_clock(SECONDS(100) * step);
    after = walk(NAME(DESCRIPTIONS));
    assert_int_equal(after.count, 2);
    VEC_FREE(&before);
    VEC_FREE(&after);
}

TEST(a_date_is_in_utc_and_ignores_jitter)
{
    struct dates dates = {0};
    dates_check(&dates, 1000, LEAP_DAY - 5000);
    dates_check(&dates, 2000, LEAP_DAY - 4001);
    uint8_t date[DATE_AND_TIME_SIZE];
    dates_encode(&dates, 5099, date);
    assert_memory_equal(date, ((uint8_t[]){7, 232, 2, 29, 23, 59, 59, 9, '+', 0, 0}), sizeof date);
    dates_encode(&dates, 5100, date);
    assert_memory_equal(date, ((uint8_t[]){7, 232, 3, 1, 0, 0, 0, 0, '+', 0, 0}), sizeof date);
}

TEST(a_walk_of_20000_alarms_takes_one_look_up_for_each)
{
    start();
    miss(20000, 0);
    locks = 0;
    names all = walk(NAME(DESCRIPTIONS));
    assert_int_equal(all.count, 20000);
    assert_in_range(locks, 20000, 20100);
    locks = 0;
    assert(all.items);
    struct name partial = all.items[12345];
    partial.ids[partial.length++] = 0;
    assert_true(get_next(&partial, false));
    assert_int_equal(compare(&partial, &all.items[12346]), 0);
    assert_in_range(locks, 1, 32); /* twice the logarithm */
    VEC_FREE(&all);
}

TEST(times_count_in_the_masters_uptime)
{
    start();
    struct name last_changed = NAME(ALARM_ACTIVE_OID, 1, 0);
    struct name raised_at = NAME(ALARM_ACTIVE_OID, ALARM_VARIABLE_TABLE, 1, 6, 0, 1, 1);
    sim_run(SECONDS(10));
    assert_int_equal(get(last_changed), 0);
    miss(1, 0);
    assert_in_range(get(last_changed), 1000, 1300);
    assert_int_equal(get(raised_at), get(last_changed));
    context.master_started = sim_now();
    assert_int_equal(get(raised_at), 0);
    assert_int_equal(get(last_changed), 0);
    sim_run(SECONDS(5));
    miss(0, 0);
    assert_int_equal(get(last_changed), 500);
}

static struct alarm_queue queue;

static enum alarm_queued push(enum speaker_event_kind kind, ipv4 peer, msdp_time time)
{
    return alarm_queue_push(
        &queue, "",
        &(struct speaker_event){.kind = kind,
                                .time = time,
                                .peer = peer,
                                .alarm_id = 1,
                                .alarm_type = peer ? ALARM_PEER_DOWN : ALARM_WATCH_MISSING});
}

/* "R" for each raising that is due, and "C" for each clearing. */
static const char *due(msdp_time now)
{
    static char text[16];
    size_t count = 0;
    for (struct alarm_change change; alarm_queue_pop(&queue, now, &change);)
        text[count++] = change.raised ? 'R' : 'C';
    text[count] = '\0';
    return text;
}

TEST(like_traps_are_two_seconds_apart_and_the_last_one_is_true)
{
    memset(&queue, 0, sizeof queue);
    push(SPEAKER_ALARM_RAISED, 1, 1000);
    push(SPEAKER_ALARM_CLEARED, 1, 1100);
    push(SPEAKER_ALARM_RAISED, 2, 1100);
    push(SPEAKER_ALARM_RAISED, 0, 1100);
    push(SPEAKER_ALARM_RAISED, 0, 1100);
    assert_string_equal(due(1100), "RCRRR");

    assert_int_equal(push(SPEAKER_ALARM_RAISED, 1, 1200), ALARM_QUEUED);
    push(SPEAKER_ALARM_CLEARED, 2, 1250);
    assert_int_equal(push(SPEAKER_ALARM_CLEARED, 1, 1300), ALARM_CHANGED_BACK);
    assert_string_equal(due(1300), "C");

    push(SPEAKER_ALARM_RAISED, 1, 1400);
    assert_string_equal(due(2999), "");
    assert_string_equal(due(3000), "R");
    push(SPEAKER_ALARM_CLEARED, 1, 3500);
    push(SPEAKER_ALARM_RAISED, 1, 3600);
    assert_string_equal(due(4999), "C");
    assert_string_equal(due(5000), "R");
}

TEST(a_full_queue_says_how_many_alarms_it_left_out)
{
    memset(&queue, 0, sizeof queue);
    alarm_queue_push(&queue, "",
                     &(struct speaker_event){.kind = SPEAKER_ALARM_RAISED,
                                             .time = 1,
                                             .left_out = 500,
                                             .alarm_type = ALARM_WATCH_MISSING,
                                             .severity = SEVERITY_CRITICAL});
    for (int i = 1; i < ALARM_QUEUE_SIZE + 3; i++)
        assert_int_equal(push(SPEAKER_ALARM_RAISED, 0, 1 + i),
                         i < ALARM_QUEUE_SIZE ? ALARM_QUEUED : ALARM_QUEUED_OVER_OLDEST);
    struct alarm_change change;
    assert_true(alarm_queue_pop(&queue, SECONDS(9), &change));
    assert_non_null(strstr(change.text, "502 more watch-missing alarms were raised"));
    assert_true(change.id == 0 && change.severity == SEVERITY_CRITICAL);
    for (int i = 3; i < ALARM_QUEUE_SIZE + 3; i++)
        assert_true(alarm_queue_pop(&queue, SECONDS(9), &change) && change.time == 1 + i);
    assert_false(alarm_queue_pop(&queue, SECONDS(9), &change));
}

TEST(the_alarm_traps_of_one_vrf_neither_delay_nor_push_out_anothers)
{
    memset(&queue, 0, sizeof queue);
    struct speaker_event event = {.kind = SPEAKER_ALARM_RAISED,
                                  .time = 1,
                                  .peer = 1,
                                  .alarm_id = 1,
                                  .alarm_type = ALARM_PEER_DOWN};
    alarm_queue_push(&queue, "blue", &event);
    alarm_queue_push(&queue, "red", &event);
    assert_string_equal(due(1), "RR");

    event.peer = 0;
    alarm_queue_push(&queue, "blue", &event);
    for (int i = 0; i < ALARM_QUEUE_SIZE + 6; i++)
        alarm_queue_push(&queue, "red", &event);
    struct alarm_change change;
    assert_true(alarm_queue_pop(&queue, 1, &change) && strstr(change.text, "7 more peer-down"));
    assert_string_equal(change.vrf, "red");
    assert_true(alarm_queue_pop(&queue, 1, &change));
    assert_string_equal(change.vrf, "blue");
}

/* So it is with the alarms of a second VRF, and with those from before a restart. */
TEST(alarms_are_listed_and_counted_whatever_their_ids)
{
    start();
    struct alarm saved = {.id = 4000000000, .type = ALARM_CACHE_DROP, .since = sim_now()};
    alarms_restore(&us->view.speaker->alarms, &saved);
    miss(3, 0);
    struct name column = {{ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE, 1, 8}, 12};
    names rows = walk(column);
    struct alarm_report active[8];
    size_t count = report_alarms(&view, 0, active, COUNT_OF(active));
    assert_true(count >= 3 && active[0].id >= saved.id);
    assert_int_equal(rows.count, count);
    VEC_FREE(&rows);

    netsnmp_variable_list current = {0};
    snmp_set_var_objid(&current, (oid[]){ALARM_ACTIVE_OID, 4, 1, 1, 0}, 13);
    assert_int_equal(mib_get(&context, &current), 0);
    assert_int_equal(*current.val.integer, count);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(get_and_getnext_from_any_oid_agree_with_a_walk_after_the_clock_was_set),
        SIM_TEST(a_row_keeps_its_index_when_the_clock_is_set),
        SIM_TEST(a_date_is_in_utc_and_ignores_jitter),
        SIM_TEST(a_walk_of_20000_alarms_takes_one_look_up_for_each),
        SIM_TEST(times_count_in_the_masters_uptime),
        SIM_TEST(like_traps_are_two_seconds_apart_and_the_last_one_is_true),
        SIM_TEST(a_full_queue_says_how_many_alarms_it_left_out),
        SIM_TEST(the_alarm_traps_of_one_vrf_neither_delay_nor_push_out_anothers),
        SIM_TEST(alarms_are_listed_and_counted_whatever_their_ids),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
