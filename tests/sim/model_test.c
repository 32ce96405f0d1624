/*
 * The whole cache, with each peer's copies, under seeded random use, against an array that does as
 * the docs say.
 */
#include "core/report/compare.h"
#include "core/report/received.h"
#include "tests/sim/checks.h"

enum {
    PEERS = 4,
    GROUPS = 12,
    SOURCES = 8,
    RPS = 2,
    KEYS = GROUPS * SOURCES * RPS,
    SEEDS = 12,
    STEPS = 600,
};

/* What can become of an entry. A run that misses one of these proves too little. */
enum fate {
    ADDED,
    REFRESHED,
    MOVED,
    NOT_MOVED,
    OVER_GROUP_LIMIT,
    OVER_PEER_LIMIT,
    OVER_GLOBAL_LIMIT,
    EXPIRED,
    CLEARED,
    ORPHANED,
    EVICTED,
    HANDED_OVER,
    KEPT_BESIDE,
    DIFFERED,
    FATES,
};

struct copy {
    bool held;
    bool of_member;
    msdp_time first;
    msdp_time last;
};

struct slot {
    bool cached;
    unsigned peer;
    uint32_t in_sas;
    msdp_time created;
    struct copy copies[PEERS];
    bool disturbed[PEERS]; /* by a refusal, whose times are not modelled */
};

static struct {
    uint64_t seed;
    struct node *us;
    struct node *probes[PEERS];
    bool removed[PEERS];
    bool members[PEERS];
    uint32_t peer_limits[PEERS];
    uint32_t group_limit;
    uint32_t global_limit;
    uint32_t hold_seconds;
    struct slot slots[KEYS];
} model;

static size_t fates[FATES];

static uint32_t below(uint32_t bound)
{
    return random_next(&model.seed) % bound;
}

/* Ascending with n. */
static struct sa_key nth_key(uint32_t n)
{
    return (struct sa_key){IPV4(225, 0, 0, 0) + n / RPS / SOURCES,
                           IPV4(192, 0, 2, 0) + n / RPS % SOURCES, IPV4(198, 51, 100, 1) + n % RPS};
}

static ipv4 peer_address(unsigned peer)
{
    return IPV4(10, 0, 0, 1) + peer;
}

static uint32_t count_from(unsigned peer)
{
    uint32_t count = 0;
    for (const struct slot *slot = model.slots; slot < model.slots + KEYS; slot++)
        count += slot->copies[peer].held && (model.members[peer] || slot->peer == peer);
    return count;
}

static bool may_take(const struct slot *slot, unsigned peer)
{
    return (model.members[peer] && slot->copies[peer].held) ||
           count_from(peer) < model.peer_limits[peer];
}

static enum fate fate_of_new(uint32_t added, unsigned peer)
{
    uint32_t total = 0;
    uint32_t of_source = 0;
    for (uint32_t n = 0; n < KEYS; n++) {
        total += model.slots[n].cached;
        of_source += model.slots[n].cached && nth_key(n).source == nth_key(added).source;
    }
    if (of_source >= model.group_limit)
        return OVER_GROUP_LIMIT;
    if (count_from(peer) >= model.peer_limits[peer])
        return OVER_PEER_LIMIT;
    return total >= model.global_limit ? OVER_GLOBAL_LIMIT : ADDED;
}

static void hear(uint32_t n, unsigned peer)
{
    struct slot *slot = &model.slots[n];
    bool stays = model.members[peer] && !slot->copies[slot->peer].of_member;
    enum fate fate = !slot->cached           ? fate_of_new(n, peer)
                     : slot->peer == peer    ? REFRESHED
                     : !may_take(slot, peer) ? NOT_MOVED
                     : stays                 ? KEPT_BESIDE
                                             : MOVED;
    fates[fate]++;
    if (fate != ADDED && fate != REFRESHED && fate != MOVED && fate != KEPT_BESIDE) {
        slot->disturbed[peer] = true;
        return;
    }
    if (fate == ADDED) {
        slot->cached = true;
        slot->in_sas = 0;
        slot->created = sim_now();
    }
    struct copy *copy = &slot->copies[peer];
    *copy =
        (struct copy){true, model.members[peer], copy->held ? copy->first : sim_now(), sim_now()};
    slot->in_sas++;
    slot->peer = fate == KEPT_BESIDE ? slot->peer : peer;
}

static bool is_better(const struct copy *a, const struct copy *b)
{
    return a->of_member != b->of_member ? b->of_member : a->last > b->last;
}

/* The peer of the best other copy that has room, or PEERS. */
static unsigned successor(const struct slot *slot)
{
    unsigned best = PEERS;
    for (unsigned i = 0; i < PEERS; i++)
        if (i != slot->peer && slot->copies[i].held && may_take(slot, i) &&
            (best == PEERS || is_better(&slot->copies[i], &slot->copies[best])))
            best = i;
    return best;
}

static void evict(struct slot *slot)
{
    slot->cached = false;
    for (unsigned i = 0; i < PEERS; i++) {
        slot->disturbed[i] |= slot->copies[i].held;
        slot->copies[i].held = false;
    }
}

static void end_copies(uint32_t n, const bool ends[PEERS], enum fate fate)
{
    struct slot *slot = &model.slots[n];
    for (unsigned i = 0; i < PEERS; i++) {
        fates[fate] += slot->copies[i].held && ends[i];
        slot->copies[i].held &= !ends[i];
    }
    if (!slot->cached || slot->copies[slot->peer].held)
        return;
    unsigned next = successor(slot);
    fates[HANDED_OVER] += next < PEERS;
    if (next < PEERS)
        slot->peer = next;
    else
        evict(slot);
}

static msdp_time expiry_of(const struct copy *copy)
{
    return copy->last + SECONDS(model.hold_seconds);
}

static void expire(msdp_time now)
{
    for (uint32_t n = 0; n < KEYS; n++) {
        bool ends[PEERS];
        for (unsigned i = 0; i < PEERS; i++)
            ends[i] = expiry_of(&model.slots[n].copies[i]) <= now;
        end_copies(n, ends, EXPIRED);
    }
}

/* Whom an entry passes to depends on the order in which copies end. */
static void run(msdp_time duration)
{
    sim_run(duration);
    for (msdp_time next = 0; next < sim_now();) {
        next = sim_now();
        for (uint32_t n = 0; n < KEYS && duration > 0; n++)
            for (unsigned i = 0; i < PEERS; i++)
                if (model.slots[n].copies[i].held)
                    next = time_min(next, expiry_of(&model.slots[n].copies[i]));
        expire(next);
    }
}

/* No two announcements have the same time, so there is always one best copy. */
static void announce(void)
{
    unsigned peer = below(PEERS);
    if (model.removed[peer])
        return;
    run(SECONDS(1));
    if (!sim_connected(model.probes[peer], model.us))
        assert_true(sim_connect(model.probes[peer], model.us));
    uint32_t rp = below(RPS);
    uint32_t count = 1 + below(60);
    uint8_t message[TLV_MAX_SIZE];
    uint8_t *at = sa_encode_header(message, TLV_SA, nth_key(rp).rp, count, 0);
    while (count-- > 0) {
        uint32_t n = below(KEYS / RPS) * RPS + rp;
        at = sa_encode_entry(at, (struct source_group){nth_key(n).group, nth_key(n).source});
        hear(n, peer);
    }
    sim_send(model.probes[peer], message, (size_t)(at - message));
}

static void pass_time(void)
{
    run(SECONDS(below(30)));
}

static void hang_up(void)
{
    struct node *probe = model.probes[below(PEERS)];
    if (sim_connected(probe, model.us))
        sim_hang_up(probe, model.us);
}

static struct prefix any_or_around(ipv4 address)
{
    return prefix_around(address, (uint8_t)(below(2) ? 0 : 32 - below(3)));
}

static void clear(void)
{
    struct sa_key key = nth_key(below(KEYS));
    struct sa_filter filter = {0};
    filter.group = any_or_around(key.group);
    filter.source = any_or_around(key.source);
    filter.rp = any_or_around(key.rp);
    filter.peer = any_or_around(peer_address(below(PEERS)));
    sim_command(model.us, (struct command){COMMAND_CLEAR_CACHE, .filter = filter});
    for (uint32_t n = 0; n < KEYS; n++) {
        bool ends[PEERS];
        for (unsigned i = 0; i < PEERS; i++)
            ends[i] = prefix_contains(filter.group, nth_key(n).group) &&
                      prefix_contains(filter.source, nth_key(n).source) &&
                      prefix_contains(filter.rp, nth_key(n).rp) &&
                      prefix_contains(filter.peer, peer_address(i));
        end_copies(n, ends, CLEARED);
    }
}

/* Each ordinary peer has a mesh group of its own, so that its SAs pass peer-RPF. */
static void load_config(void)
{
    char peers[PEERS][160] = {0};
    for (unsigned i = 0; i < PEERS; i++) {
        const char *name = IPV4_TEXT(peer_address(i));
        if (!model.removed[i])
            snprintf(peers[i], sizeof peers[i],
                     "ip msdp peer %s\nip msdp %s-group m%u %s\nip msdp sa-limit %s %u\n", name,
                     model.members[i] ? "monitor" : "mesh", i, name, name, model.peer_limits[i]);
    }
    sim_reload(model.us,
               "%s%s%s%sip msdp group-limit %u source 0.0.0.0/0\nip msdp global-sa-limit %u\n"
               "ip msdp sa-hold-time %u\n",
               peers[0], peers[1], peers[2], peers[3], model.group_limit, model.global_limit,
               model.hold_seconds);
}

/* A peer's copies beyond its limit end, where that can leave the entry to another peer. */
static void enforce_peer_limits(void)
{
    uint32_t kept[PEERS] = {0};
    for (uint32_t n = 0; n < KEYS; n++) {
        struct slot *slot = &model.slots[n];
        bool ends[PEERS];
        for (unsigned i = 0; i < PEERS; i++) {
            ends[i] = slot->copies[i].held && (model.members[i] || slot->peer == i) &&
                      ++kept[i] > model.peer_limits[i];
            slot->disturbed[i] |= ends[i];
        }
        end_copies(n, ends, EVICTED);
    }
}

/* The lowest keys stay, as if all came again in order. */
static void enforce_limits(void)
{
    enforce_peer_limits();
    uint32_t total = 0;
    uint32_t of_source[SOURCES] = {0};
    for (uint32_t n = 0; n < KEYS; n++) {
        uint32_t *groups = &of_source[n / RPS % SOURCES];
        if (model.slots[n].cached &&
            (*groups >= model.group_limit || total >= model.global_limit)) {
            evict(&model.slots[n]);
            fates[EVICTED]++;
        }
        total += model.slots[n].cached;
        *groups += model.slots[n].cached;
    }
}

static void change_limits(void)
{
    uint32_t which = below(3);
    if (which == 0)
        model.peer_limits[below(PEERS)] = below(KEYS);
    else if (which == 1)
        model.group_limit = 1 + below(GROUPS * RPS * 2);
    else
        model.global_limit = 1 + below(KEYS * 2);
    load_config();
    enforce_limits();
}

static void join_or_leave_monitor_group(void)
{
    unsigned peer = below(PEERS);
    model.members[peer] = !model.members[peer];
    load_config();
    for (struct slot *slot = model.slots; slot < model.slots + KEYS; slot++) {
        struct copy *copy = &slot->copies[peer];
        if (!model.members[peer] || !copy->held || copy->of_member)
            continue;
        copy->of_member = true;
        unsigned next = slot->peer == peer ? successor(slot) : PEERS;
        if (next < PEERS && is_better(&slot->copies[next], copy))
            slot->peer = next;
    }
    enforce_limits();
}

static void change_hold_time(void)
{
    model.hold_seconds = 1 + below(300);
    load_config();
    run(0);
}

static void remove_or_restore_peer(void)
{
    unsigned peer = below(PEERS);
    model.removed[peer] = below(3) == 0;
    load_config();
    for (uint32_t n = 0; n < KEYS; n++)
        end_copies(n, model.removed, ORPHANED);
}

static void assert_agreement(void)
{
    static struct sa_report rows[KEYS + 1];
    size_t count = report_sas(&model.us->view, &(struct sa_listing){0}, rows, COUNT_OF(rows));
    const struct sa_report *row = rows;
    for (uint32_t n = 0; n < KEYS; n++) {
        const struct slot *slot = &model.slots[n];
        struct sa_key key = nth_key(n);
        if (!slot->cached)
            continue;
        assert_true(row < rows + count && sa_key_equal(&row->key, &key));
        assert_int_equal(row->peer, peer_address(slot->peer));
        assert_int_equal(row->in_sas, slot->in_sas);
        assert_int_equal(row->created, slot->created);
        assert_int_equal(row->expires, expiry_of(&slot->copies[slot->peer]));
        row++;
    }
    assert_int_equal(count, row - rows);
    assert_int_equal(count, sa_count(model.us));
    for (unsigned i = 0; i < PEERS; i++)
        if (!model.removed[i])
            assert_int_equal(peer_of(model.us, IPV4_TEXT(peer_address(i))).sa_count, count_from(i));
}

static void assert_copies_agree(void)
{
    static struct received_report rows[KEYS * PEERS + 1];
    struct received_listing listing = {0};
    size_t count = 0;
    while (!listing.listing.done)
        count += report_received(&model.us->view, &listing, rows + count, 1 + below(3) / 2);
    assert_false(listing.incomplete);
    const struct received_report *row = rows;
    for (uint32_t n = 0; n < KEYS * PEERS; n++) {
        const struct slot *slot = &model.slots[n / PEERS];
        const struct copy *copy = &slot->copies[n % PEERS];
        struct sa_key key = nth_key(n / PEERS);
        bool listed = row < rows + count && sa_key_equal(&row->key, &key) &&
                      row->peer == peer_address(n % PEERS);
        bool accepted = listed && verdict_accepts(row->reason);
        assert_true(slot->disturbed[n % PEERS] ? listed >= copy->held && accepted <= copy->held
                                               : listed == copy->held && accepted == listed);
        if (accepted) {
            assert_int_equal(row->reason,
                             copy->of_member ? ACCEPT_MONITOR_GROUP : ACCEPT_MESH_GROUP);
            assert_int_equal(row->last_seen, copy->last);
            assert_in_range(row->first_seen, slot->disturbed[n % PEERS] ? 0 : copy->first,
                            copy->first);
        }
        row += listed;
    }
    assert_int_equal(count, row - rows);

    static struct compared_peers peers = {.count = PEERS};
    static struct difference_report differences[KEYS];
    unsigned announcers[KEYS / RPS] = {0};
    for (unsigned i = 0; i < PEERS; i++)
        peers.addresses[i] = peer_address(i);
    for (row = rows; row < rows + count; row++)
        announcers[(row->key.group - nth_key(0).group) * SOURCES + row->key.source -
                   nth_key(0).source] |= 1U << (row->peer - peer_address(0));
    count = report_differences(&model.us->view, &peers, &(struct compare_listing){0}, differences,
                               KEYS);
    const struct difference_report *difference = differences;
    for (uint32_t pair = 0; pair < KEYS / RPS; pair++) {
        if (announcers[pair] == 0 || announcers[pair] == (1U << PEERS) - 1)
            continue;
        assert_int_equal(difference->pair.group, nth_key(pair * RPS).group);
        assert_int_equal(difference->pair.source, nth_key(pair * RPS).source);
        assert_int_equal(difference++->announced[0], announcers[pair]);
        fates[DIFFERED]++;
    }
    assert_int_equal(count, difference - differences);
}

static void start(uint64_t seed)
{
    memset(&model, 0, sizeof model);
    model.seed = seed;
    model.group_limit = model.global_limit = KEYS;
    model.hold_seconds = 210;
    /* Entries keep 32 bits of the time, which wrap during the run. */
    sim_start_at(((msdp_time)1 << 32) / 1000 * 1000 - SECONDS(below(1000)));
    model.us = sim_speaker("10.0.0.100", "!");
    for (unsigned i = 0; i < PEERS; i++) {
        model.probes[i] = sim_probe(IPV4_TEXT(peer_address(i)));
        model.peer_limits[i] = KEYS;
    }
    load_config();
}

TEST(the_cache_agrees_with_a_plain_array_after_every_step)
{
    static void (*const rare_steps[])(void) = {hang_up,
                                               clear,
                                               change_limits,
                                               change_hold_time,
                                               remove_or_restore_peer,
                                               join_or_leave_monitor_group};
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        start(seed);
        for (int step = 0; step < STEPS; step++) {
            if (below(6) == 0)
                rare_steps[below(COUNT_OF(rare_steps))]();
            else if (below(3) == 0)
                pass_time();
            else
                announce();
            assert_agreement();
            if (step % 4 == 0)
                assert_copies_agree();
        }
        sim_teardown(NULL);
    }
    for (enum fate fate = 0; fate < FATES; fate++)
        assert_in_range(fates[fate], 100, SIZE_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SIM_TEST(the_cache_agrees_with_a_plain_array_after_every_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
