/* Details of the reports that the front ends show. */
#include "core/report/received.h"
#include "tests/sim/pim.h"

#define A "10.0.0.1"
#define B "10.0.0.2"
#define US "10.0.0.9"
#define HIGH "10.0.0.20"
#define FAR_RP "172.16.0.1"
#define S "192.0.2.1"
#define G "233.252.0.1"
#define PEERS "ip msdp peer " A "\nip msdp peer " B "\n"

static struct node *us;
static struct node *a;
static struct node *b;
static struct refusal_report refusals[8];

static void start(const char *lines)
{
    us = sim_speaker(US, PEERS "%s", lines);
    a = sim_peer_of(us, A);
    b = sim_peer_of(us, B);
}

static size_t read_refusals(void)
{
    return report_refusals(&us->view, &(struct received_listing){0}, refusals, COUNT_OF(refusals));
}

TEST(without_a_session_the_listening_side_has_the_port)
{
    us = sim_speaker(US, PEERS "ip msdp peer " HIGH "\nip msdp port 6390");
    assert_true(peer_of(us, A).local_port == 6390 && peer_of(us, A).remote_port == 0);
    assert_true(peer_of(us, HIGH).local_port == 0 && peer_of(us, HIGH).remote_port == 6390);
}

TEST(refusals_are_cleared_with_the_counters)
{
    start("");
    sim_announce(b, S, G, FAR_RP);
    sim_announce(a, S, G, FAR_RP);
    assert_int_equal(read_refusals(), 2);
    sim_command(us, (struct command){.kind = COMMAND_CLEAR_COUNTERS});
    assert_int_equal(read_refusals(), 0);
}

TEST(a_page_of_receivers_starts_after_the_key_of_the_last_row)
{
    start("ip msdp pim-rp " US "\nip msdp originator-id " US);
    attach_lan(us);
    overhear(us, igmp_packet(0x16, G));
    overhear(us, igmp_packet(0x16, "233.252.0.2"));
    struct sa_listing listing = {.next = {.group = ip(G)}};
    assert_true(sa_key_advance(&listing.next));
    struct receiver_report rows[2];
    assert_int_equal(report_receivers(&us->view, &listing, rows, COUNT_OF(rows)), 1);
    assert_int_equal(rows[0].group, ip("233.252.0.2"));
}

TEST(an_entry_keeps_its_first_time_on_a_host_that_has_been_up_for_years)
{
    sim_start_at(MINUTES(3 * 365 * 24 * 60));
    start("");
    sim_announce(a, S, G, A);
    struct sa_report row;
    assert_true(find_sa(us, S, G, A, &row));
    assert_int_equal(row.created, sim_now());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(without_a_session_the_listening_side_has_the_port),
        SIM_TEST(refusals_are_cleared_with_the_counters),
        SIM_TEST(a_page_of_receivers_starts_after_the_key_of_the_last_row),
        SIM_TEST(an_entry_keeps_its_first_time_on_a_host_that_has_been_up_for_years),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
