/* The MIB handlers against a simulated speaker, without an AgentX session. */
#include "mib/handler.h"
#include "mib/traps.h"
#include "tests/sim/checks.h"

struct name {
    oid ids[MAX_OID_LEN];
    size_t length;
};

static struct mib_context context;

static struct node *populate(void)
{
    struct node *us = sim_speaker("223.255.255.255",
                                  "ip msdp peer 10.0.0.1\nip msdp peer 10.0.0.255\n"
                                  "ip msdp peer 10.255.255.255\nip msdp sa-request 10.0.0.1\n"
                                  "ip msdp mesh-group b 10.0.0.1\nip msdp mesh-group b 10.0.0.255\n"
                                  "ip msdp mesh-group aa 10.255.255.255\n"
                                  "ip msdp mesh-group ~ 10.0.0.1\n"
                                  "ip msdp local-source 223.255.255.255 239.255.255.255");
    sim_run(SECONDS(10));
    sim_announce_many(sim_peer_of(us, "10.0.0.1"), TLV_SA, "10.0.0.1", 250, 10);
    context = (struct mib_context){.view = &us->view, .master_started = sim_now() - SECONDS(5)};
    return us;
}

static bool get_next(struct name *name, bool inclusive)
{
    netsnmp_variable_list variable = {0};
    snmp_set_var_objid(&variable, name->ids, name->length);
    bool found = mib_get_next(&context, &msdp_mib, &variable, inclusive);
    memcpy(name->ids, variable.name, variable.name_length * sizeof(oid));
    name->length = variable.name_length;
    snmp_free_var_internals(&variable);
    return found;
}

static int get(const struct name *name, long *value)
{
    netsnmp_variable_list variable = {0};
    snmp_set_var_objid(&variable, name->ids, name->length);
    int error = mib_get(&context, &variable);
    if (!error && value)
        *value = *variable.val.integer;
    snmp_free_var_internals(&variable);
    return error;
}

static int compare(const struct name *a, const struct name *b)
{
    return snmp_oid_compare(a->ids, a->length, b->ids, b->length);
}

#define NAME(...) (&(struct name){{MSDP_OID, __VA_ARGS__}, 8 + COUNT_OF(((oid[]){__VA_ARGS__}))})

enum {
    INSTANCES = 4 + 2 + 3 * 30 + 11 * 7 + 4
};

static void damage(struct name *name, uint64_t *seed)
{
    static const oid values[] = {0, 1, 2, 64, 65, 254, 255, 256, 65536, UINT32_MAX};
    for (uint32_t changes = random_next(seed) % 3; changes > 0; changes--) {
        oid value = values[random_next(seed) % COUNT_OF(values)];
        size_t at = 6 + random_next(seed) % (name->length - 6);
        switch (random_next(seed) % 4) {
        case 0:
            name->length = at + 1;
            break;
        case 1:
            name->ids[name->length++] = value;
            break;
        case 2:
            name->ids[at]++;
            break;
        default:
            name->ids[at] = value;
        }
    }
}

TEST(get_and_getnext_from_any_oid_agree_with_a_full_walk)
{
    static struct name all[INSTANCES];
    populate();
    struct name name = {{1, 3}, 2};
    for (size_t i = 0; i < INSTANCES; i++) {
        assert_true(get_next(&name, false));
        all[i] = name;
        assert_true(i == 0 || compare(&all[i - 1], &name) < 0);
    }
    assert_false(get_next(&name, false));

    uint64_t seed = 92;
    for (int round = 0; round < 50000; round++) {
        name = all[random_next(&seed) % INSTANCES];
        damage(&name, &seed);
        size_t first = 0;
        while (first < INSTANCES && compare(&all[first], &name) < 0)
            first++;
        bool exists = first < INSTANCES && compare(&all[first], &name) == 0;
        assert_int_equal(get(&name, NULL) == 0, exists);

        bool inclusive = round % 2;
        first += exists && !inclusive;
        assert_int_equal(get_next(&name, inclusive), first < INSTANCES);
        assert_true(first == INSTANCES || compare(&all[first], &name) == 0);
    }
}

TEST(missing_columns_and_missing_rows_are_told_apart)
{
    populate();
    static const oid unreadable[] = {1, 2, 19, 28, 35};
    for (size_t i = 0; i < COUNT_OF(unreadable); i++)
        assert_int_equal(get(NAME(5, 1, unreadable[i], 10, 0, 0, 1), NULL), SNMP_NOSUCHOBJECT);
    assert_int_equal(get(NAME(5, 1, 3, 10, 0, 0, 2), NULL), SNMP_NOSUCHINSTANCE);
    assert_int_equal(get(NAME(1), NULL), SNMP_NOSUCHINSTANCE);
    assert_int_equal(get(NAME(12, 1, 3, 2, 'a', 'a', 10, 255, 255, 255), NULL), 0);
}

TEST(timestamps_count_in_the_masters_uptime)
{
    populate();
    long ticks = -1;
    assert_int_equal(get(NAME(5, 1, 16, 10, 0, 0, 1), &ticks), 0);
    assert_int_equal(ticks, 500);
    assert_int_equal(get(NAME(5, 1, 34, 10, 0, 0, 1), &ticks), 0);
    assert_int_equal(ticks, 0); /* before the master started */
    assert_int_equal(get(NAME(5, 1, 16, 10, 0, 0, 255), &ticks), 0);
    assert_int_equal(ticks, 0); /* never */

    msdp_time wrap = (msdp_time)10 << 32;
    assert_int_equal(mib_timestamp(&context, context.master_started + wrap + 70), 7);
}

TEST(a_full_trap_queue_drops_the_oldest)
{
    static struct trap_queue queue;
    for (uint32_t i = 0; i < TRAP_QUEUE_SIZE + 5; i++)
        assert_int_equal(trap_queue_push(&queue, &(struct trap){.value = i}), i < TRAP_QUEUE_SIZE);
    struct trap trap;
    for (uint32_t i = 5; i < TRAP_QUEUE_SIZE + 5; i++)
        assert_true(trap_queue_pop(&queue, &trap) && trap.value == i);
    assert_false(trap_queue_pop(&queue, &trap));
}

TEST(a_storm_in_one_vrf_pushes_out_its_own_traps_alone)
{
    static struct trap_queue queue;
    for (uint32_t i = 0; i < 2 * TRAP_QUEUE_SIZE; i++) {
        struct trap trap = {.value = i};
        TEXT_COPY(trap.vrf, i % 1024 == 0 ? "" : i < 3000 ? "blue" : "red");
        trap_queue_push(&queue, &trap);
    }
    struct trap trap;
    for (uint32_t i = 0; i < 2 * TRAP_QUEUE_SIZE; i++)
        if (i < 3000 || i % 1024 == 0 || i >= TRAP_QUEUE_SIZE + 3008)
            assert_true(trap_queue_pop(&queue, &trap) && trap.value == i);
    assert_false(trap_queue_pop(&queue, &trap));
}

TEST(the_trap_of_a_vrfs_peer_has_its_context_and_ends_with_its_name)
{
    struct speaker_event event = {.kind = SPEAKER_PEER_UP, .peer = 1};
    for (const char *const *vrf = (const char *const[]){"", "red", NULL}; *vrf; vrf++) {
        struct trap trap = trap_from_event(*vrf, &event, TRAP_OIDS_CISCO);
        netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_TRAP2);
        assert_true(trap_fill_pdu(&(struct mib_context){0}, &trap, pdu));
        const oid name[] = {1, 3, 6, 1, 6, 3, 16, 1, 1, 1, 1, 3, 'r', 'e', 'd'};
        const netsnmp_variable_list *last =
            find_varbind_in_list(pdu->variables, name, COUNT_OF(name));
        assert_int_equal(count_varbinds(pdu->variables), **vrf ? 4 : 3);
        assert_string_equal(pdu->contextName ? pdu->contextName : "", *vrf);
        if (**vrf)
            assert_true(!last->next_variable && last->val_len == 3 &&
                        memcmp(last->val.string, "red", 3) == 0);
        snmp_free_pdu(pdu);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(get_and_getnext_from_any_oid_agree_with_a_full_walk),
        SIM_TEST(missing_columns_and_missing_rows_are_told_apart),
        SIM_TEST(timestamps_count_in_the_masters_uptime),
        SIM_TEST(a_full_trap_queue_drops_the_oldest),
        SIM_TEST(a_storm_in_one_vrf_pushes_out_its_own_traps_alone),
        SIM_TEST(the_trap_of_a_vrfs_peer_has_its_context_and_ends_with_its_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
