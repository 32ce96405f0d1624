/* Whole networks of speakers with routes. */
#include "tests/sim/routes.h"

#define SOURCE "192.0.2.1"
#define GROUP "225.1.1.1"

static struct node *numbered_speaker(int n, const char *config)
{
    return sim_speaker(IPV4_TEXT(IPV4(10, 0, 0, n)),
                       BMP_LISTEN "ip msdp originator-id 172.16.0.%d\n"
                                  "ip msdp local-source 192.0.2.%d " GROUP "\n%s",
                       n, n, config);
}

#define PEER(n) "ip msdp peer 10.0.0." #n "\n"
#define MESH(n) PEER(n) "ip msdp mesh-group as2 10.0.0." #n "\n"

/* 3Com's example: RP1 in AS 1; a mesh of RP2, RP3 and RP4 in AS 2; RP5 and RP6 in AS 3. */
TEST(six_rps_in_three_ases_all_learn_all)
{
    static const char *const configs[] = {
        PEER(2),
        PEER(1) MESH(3) MESH(4),
        MESH(2) MESH(4),
        MESH(2) MESH(3) PEER(5) PEER(6),
        PEER(4) PEER(6) "ip msdp default-peer 10.0.0.4",
        PEER(4) PEER(5),
    };
    static const struct {
        int at;
        uint32_t own_as, neighbour_as;
        struct path path;
    } paths[] = {
        {2, 2, 1, {"10.0.0.1", "172.16.0.1", .as_path = "1"}},
        {4, 2, 3, {"10.0.0.5", "172.16.0.4/30", .as_path = "3"}},
        {4, 2, 3, {"10.0.0.6", "172.16.0.6", .as_path = "3"}},
        {6, 3, 2, {"10.0.0.4", "172.16.0.0/24", .as_path = "2"}},
        {6, 3, 2, {"10.0.0.4", "172.16.0.1", .as_path = "2 1"}},
        {6, 3, 3, {"10.0.0.5", "172.16.0.5", .as_path = ""}},
    };
    struct node *rp[7];
    struct router routers[7];
    for (int n = 6; n >= 1; n--) {
        rp[n] = numbered_speaker(n, configs[n - 1]);
        routers[n] = bmp_connect(rp[n], "127.0.0.1", 0);
    }
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        routers[paths[i].at].as = paths[i].own_as;
        bmp_peer_up(&routers[paths[i].at], paths[i].path.from, paths[i].neighbour_as);
        bmp_path(&routers[paths[i].at], paths[i].path);
    }
    sim_run(MINUTES(10));
    for (int n = 1; n <= 6; n++)
        assert_int_equal(sa_count(rp[n]), 6);
    assert_string_equal(rules_for(rp[1], "172.16.0.6"), "only-peer");
    assert_string_equal(rules_for(rp[2], "172.16.0.1"), "next-as mesh-group mesh-group");
    assert_string_equal(rules_for(rp[5], "172.16.0.1"), "default-peer no-route");
    assert_string_equal(rules_for(rp[6], "172.16.0.1"), "next-as not-rpf-peer");
    assert_string_equal(rules_for(rp[6], "172.16.0.5"), "not-rpf-peer bgp-advertiser");

    /* RP6 refuses the copies of four RPs' SAs that RP5 passes on, and its own SA, which RP5 has
     * from RP4; and it refuses RP4's copy of RP5's. */
    uint64_t from_rp5 = counter_of(rp[6], "10.0.0.5", COUNT_RPF_FAILURES);
    uint64_t from_rp4 = counter_of(rp[6], "10.0.0.4", COUNT_RPF_FAILURES);
    sim_run(MINUTES(1));
    assert_int_equal(counter_of(rp[6], "10.0.0.5", COUNT_RPF_FAILURES) - from_rp5, 5);
    assert_int_equal(counter_of(rp[6], "10.0.0.4", COUNT_RPF_FAILURES) - from_rp4, 1);
}

TEST(a_ring_of_default_peers_forgets_a_source_that_has_stopped)
{
    struct node *ring[] = {
        sim_speaker("10.0.0.4", PEER(2) PEER(3) "ip msdp default-peer 10.0.0.3"),
        sim_speaker("10.0.0.3", PEER(2) PEER(4) "ip msdp default-peer 10.0.0.2"),
        sim_speaker("10.0.0.2", PEER(1) PEER(3) PEER(4) "ip msdp default-peer 10.0.0.4"),
    };
    sim_announce(sim_peer_of(ring[2], "10.0.0.1"), SOURCE, GROUP, "10.0.0.1");
    struct sa_report row;
    assert_true(find_sa(ring[2], SOURCE, GROUP, "10.0.0.1", &row));
    assert_int_equal(row.in_sas, 2); /* it has gone all the way round */
    sim_run(SECONDS(210));
    assert_int_equal(sa_count(ring[0]) + sa_count(ring[1]) + sa_count(ring[2]), 0);
}

enum {
    NODES = 14,
    FAR = 1000,
};

/* Each node is an AS of its own, and takes its routes from the kernel or from BGP. */
static struct {
    uint64_t seed;
    struct node *nodes[NODES];
    char configs[NODES][1024];
    struct router routers[NODES]; /* node is NULL for the kernel */
    int cost[NODES][NODES];       /* 0 where there is no link */
    bool cut[NODES][NODES];
    int distance[NODES][NODES];
} net;

static int pick(int count)
{
    return (int)(random_next(&net.seed) % (uint32_t)count);
}

#define ADDRESS(i) IPV4_TEXT(IPV4(10, 0, 0, (i) + 1))
#define RP(i) IPV4_TEXT(IPV4(172, 16, 0, (i) + 1))

static int link_cost(int i, int j)
{
    return net.cost[i][j] && !net.cut[i][j] ? net.cost[i][j] : FAR;
}

static void install_route(int i, int to)
{
    char gateways[NODES * 16] = "";
    size_t used = 0;
    for (int j = 0; j < NODES; j++) {
        bool best = net.distance[i][to] < FAR &&
                    link_cost(i, j) + net.distance[j][to] == net.distance[i][to];
        char as_path[32];
        snprintf(as_path, sizeof as_path, "%d %d", j + 1, to + 1);
        if (net.routers[i].node && net.cost[i][j])
            bmp_path(&net.routers[i],
                     (struct path){ADDRESS(j), RP(to), .as_path = best ? as_path : NULL});
        if (best)
            used += (size_t)snprintf(gateways + used, sizeof gateways - used, "%s ", ADDRESS(j));
    }
    if (!net.routers[i].node)
        kernel_route(net.nodes[i], RP(to), used ? gateways : NULL);
}

/* Nodes get their new routes one after the other, so for a while there are loops and holes. */
static void converge(void)
{
    for (int i = 0; i < NODES * NODES; i++)
        net.distance[i / NODES][i % NODES] = i % (NODES + 1) ? link_cost(i / NODES, i % NODES) : 0;
    for (int via = 0; via < NODES; via++)
        for (int i = 0; i < NODES; i++)
            for (int j = 0; j < NODES; j++)
                if (net.distance[i][via] + net.distance[via][j] < net.distance[i][j])
                    net.distance[i][j] = net.distance[i][via] + net.distance[via][j];
    for (int i = 0; i < NODES; i++) {
        for (int to = 0; to < NODES; to++)
            if (to != i)
                install_route(i, to);
        sim_run(pick(8000));
    }
}

static void build_network(void)
{
    for (int i = 1; i < 2 * NODES; i++) {
        int a = i < NODES ? i : 1 + pick(NODES - 1);
        int b = pick(a);
        net.cost[a][b] = net.cost[b][a] = 1 + pick(2);
    }
    for (int i = NODES - 1; i >= 0; i--) {
        FILE *config = fmemopen(net.configs[i], sizeof net.configs[i], "w");
        fputs(pick(3) ? "" : "ip msdp rpf rfc3618\n", config);
        for (int j = 0; j < NODES; j++)
            if (net.cost[i][j])
                fprintf(config, "ip msdp peer %s\n", ADDRESS(j));
        fclose(config);
        net.nodes[i] = numbered_speaker(i + 1, net.configs[i]);
        if (pick(2))
            net.routers[i] = bmp_connect(net.nodes[i], "127.0.0.1", (uint32_t)i + 1);
        for (int j = 0; j < NODES && net.routers[i].node; j++)
            if (net.cost[i][j])
                bmp_peer_up(&net.routers[i], ADDRESS(j), (uint32_t)j + 1);
        sim_run(pick(9000));
    }
}

static void change_links(bool by_cutting)
{
    for (int a = 0; a < NODES; a++) {
        for (int b = 0; b < a; b++) {
            if (!net.cost[a][b] || pick(3))
                continue;
            if (!by_cutting) {
                net.cost[a][b] = net.cost[b][a] = 1 + pick(3);
                continue;
            }
            net.cut[a][b] = net.cut[b][a] = !net.cut[a][b];
            sim_block(net.nodes[a], net.nodes[b], net.cut[a][b]);
        }
    }
    converge();
}

/* Returns how many pairs have no path. */
static int check_caches(void)
{
    int apart = 0;
    for (int i = 0; i < NODES; i++) {
        for (int from = 0; from < NODES; from++) {
            struct sa_report row;
            bool known =
                find_sa(net.nodes[i], IPV4_TEXT(IPV4(192, 0, 2, from + 1)), GROUP, RP(from), &row);
            assert_int_equal(known, net.distance[i][from] < FAR);
            assert_true(!known || row.now - row.refreshed <= SECONDS(65));
            apart += !known;
        }
    }
    return apart;
}

static int run_random_network(void)
{
    int apart = 0;
    build_network();
    for (int round = 0; round < 5; round++) {
        /* A new session is sent the cache whatever damping says, so count from after the last. */
        change_links(true);
        sim_run(SECONDS(30));
        for (int i = 0; i < NODES; i++)
            take_rhythm(net.nodes[i]);
        change_links(false);
        change_links(false);
        sim_run(MINUTES(4));
        apart += check_caches();
        for (int i = 0; i < NODES; i++) {
            struct rhythm rhythm = take_rhythm(net.nodes[i]);
            assert_true(rhythm.shortest_gap >= SECONDS(5) && rhythm.shortest_three >= SECONDS(60));
        }
    }
    for (int i = 0; i < NODES; i++)
        sim_reload(net.nodes[i], "%s", net.configs[i]);
    sim_run(SECONDS(210));
    for (int i = 0; i < NODES; i++)
        assert_int_equal(sa_count(net.nodes[i]), 0);
    return apart;
}

TEST(random_networks_deliver_every_source_within_the_damping_bound_and_then_empty)
{
    int apart = 0;
    int networks = 0;
    for (uint64_t seed = 1; seed <= 20; seed += SWEEP_STEP, networks++) {
        memset(&net, 0, sizeof net);
        net.seed = seed;
        apart += run_random_network();
        sim_teardown(NULL);
    }
    /* Both outcomes have been put to the test. */
    assert_in_range(apart, networks * 5, networks * 5 * NODES * NODES / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(six_rps_in_three_ases_all_learn_all),
        SIM_TEST(a_ring_of_default_peers_forgets_a_source_that_has_stopped),
        SIM_TEST(random_networks_deliver_every_source_within_the_damping_bound_and_then_empty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
