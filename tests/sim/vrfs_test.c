/* What the speakers of several VRFs have in common: one list of alarms, with one series of ids. */
#include "tests/sim/alarm_checks.h"

enum {
    VRFS = 3
};

static const char *const names[VRFS] = {"", "blue", "red"};
static struct node *nodes[VRFS];
static uint32_t last_id;
static int holds;

static const struct view *hold(void *host, const char *name, bool after)
{
    (void)host;
    for (size_t i = 0; i < VRFS; i++)
        if (strcmp(names[i], name) >= after) {
            holds++;
            return &nodes[i]->view;
        }
    return NULL;
}

static void release(void *host, const struct view *view)
{
    (void)host;
    (void)view;
    holds--;
}

/* Their watches fail in turns, so that the ids of each VRF lie between those of the others. */
static struct vrf_views start(void)
{
    last_id = 0;
    for (int i = 0; i < VRFS; i++) {
        nodes[i] = sim_speaker(IPV4_TEXT(IPV4(10, 0, 0, 1) + (ipv4)i),
                               "watch a group 225.0.0.1 overdue %d\n"
                               "watch b group 225.0.0.2 overdue %d\n"
                               "watch c group 225.0.0.3 overdue %d\n",
                               100 - 5 * i, 120 + 5 * i, 160 - 5 * i);
        TEXT_COPY(nodes[i]->view.vrf, names[i]);
        speaker_share_alarm_ids(nodes[i]->speaker, &last_id);
    }
    sim_run(MINUTES(3));
    return (struct vrf_views){&nodes[0]->view, NULL, hold, release};
}

TEST(pages_of_any_size_list_each_alarm_of_each_vrf_once_and_by_id)
{
    static const char *const order[] = {"red", "blue", "", "", "blue", "red", "red", "blue", ""};
    struct vrf_views vrfs = start();
    struct alarm_report rows[COUNT_OF(order) + 1];
    for (size_t capacity = 1; capacity <= COUNT_OF(rows); capacity++) {
        uint32_t seen = 0;
        for (size_t count; (count = report_all_alarms(&vrfs, seen, rows, capacity)) > 0;) {
            assert_true(count == capacity || seen + count == COUNT_OF(order));
            for (size_t i = 0; i < count; i++) {
                assert_string_equal(rows[i].vrf, order[seen]);
                assert_int_equal(rows[i].id, ++seen);
            }
        }
        assert_int_equal(seen, COUNT_OF(order));
    }
    struct alarm_totals totals = {0};
    for (const struct view *view = NULL; (view = vrf_hold_next(&vrfs, view));) {
        struct alarm_totals more;
        report_alarm_totals(view, &more);
        alarm_totals_add(&totals, &more);
    }
    assert_int_equal(totals.active[ALARM_WATCH_MISSING][SEVERITY_CRITICAL], COUNT_OF(order));
    assert_int_equal(totals.raised, COUNT_OF(order));
    assert_int_equal(holds, 0);
}

TEST(only_the_whole_name_finds_a_vrf)
{
    struct vrf_views vrfs = start();
    assert_null(vrf_hold(&vrfs, "blu"));
    assert_null(vrf_hold(&vrfs, "yellow"));
    assert_int_equal(holds, 0);
    assert_ptr_equal(vrf_hold(&vrfs, "blue"), &nodes[1]->view);
    vrf_release(&vrfs, &nodes[1]->view);
}

TEST(advice_names_the_vrf_in_each_command_and_line)
{
    struct alarm_report row;
    start();
    report_alarms(&nodes[2]->view, 0, &row, 1);
    assert_contains(row.advice, "Run 'msdpctl --vrf red show sa-cache");
    assert_contains(row.advice, "and 'msdpctl --vrf red show rejected");
    report_alarms(&nodes[0]->view, 0, &row, 1);
    assert_contains(row.advice, "Run 'msdpctl show sa-cache");

    char text[64];
    vrf_name_in_advice(text, sizeof text, "Raise ip msdp sa-limit, or add an ip mroute too.", "b");
    assert_string_equal(text, "Raise ip msdp vrf b sa-limit, or add an ip mroute vrf b too.");
    vrf_name_in_advice(text, 12, "An ip msdp line.", "red");
    assert_string_equal(text, "An ip msdp ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(pages_of_any_size_list_each_alarm_of_each_vrf_once_and_by_id),
        SIM_TEST(only_the_whole_name_finds_a_vrf),
        SIM_TEST(advice_names_the_vrf_in_each_command_and_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
