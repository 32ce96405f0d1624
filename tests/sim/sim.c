/* The nodes, the wires between them and the clock. */
#include "tests/sim/sim.h"

#include <malloc.h>

#define PROBE_KEEPALIVE SECONDS(20)

enum {
    OUTPUT_SIZE = 128 * 1024
};

struct end {
    struct node *node;
    peer_id peer; /* the other end, as this node knows it */
    bool wants_write;
};

struct wire {
    struct end ends[2];
};

static struct {
    msdp_time now;
    msdp_time next_keepalive;
    VEC(struct node *) nodes;
    VEC(struct wire) wires;
} sim;

int sim_setup(void **state)
{
    (void)state;
    /* Tests make thousands of speakers. Giving each one's pages back would triple their time. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    sim_start_at(SECONDS(1000));
    return 0;
}

int sim_teardown(void **state)
{
    (void)state;
    VEC_EACH (item, &sim.nodes) {
        struct node *node = *item;
        speaker_free(node->speaker);
        config_free(node->config);
        VEC_FREE(&node->host.interfaces);
        VEC_FREE(&node->blocked);
        VEC_FREE(&node->heard);
        VEC_FREE(&node->arrivals);
        VEC_FREE(&node->last_message);
        VEC_FREE(&node->events);
        free(node);
    }
    VEC_FREE(&sim.nodes);
    VEC_FREE(&sim.wires);
    return 0;
}

msdp_time sim_now(void)
{
    return sim.now;
}

void sim_start_at(msdp_time time)
{
    sim.now = time;
    sim.next_keepalive = time + PROBE_KEEPALIVE;
}

static struct end *other_end(struct wire *wire, const struct end *end)
{
    return &wire->ends[end == &wire->ends[0]];
}

/* The node's end of its wire to `peer`, or to `other`, or with neither of any wire. */
static struct end *find_end(const struct node *node, peer_id peer, const struct node *other,
                            struct wire **found)
{
    VEC_EACH (wire, &sim.wires) {
        for (struct end *end = wire->ends; end < wire->ends + 2; end++) {
            if (end->node == node && (!peer || end->peer == peer) &&
                (!other || other_end(wire, end)->node == other)) {
                *found = wire;
                return end;
            }
        }
    }
    return NULL;
}

static void cut(struct wire *wire, const struct end *closer)
{
    struct end far = *other_end(wire, closer);
    *wire = sim.wires.items[--sim.wires.count];
    if (far.node->speaker)
        speaker_disconnected(far.node->speaker, far.peer, NULL, sim.now);
}

static void transfer(struct wire *wire, struct end *from, size_t capacity)
{
    static uint8_t buffer[OUTPUT_SIZE];
    struct end *to = other_end(wire, from);
    size_t size = speaker_output(from->node->speaker, from->peer, buffer, capacity,
                                 &from->wants_write, sim.now);
    assert_in_range(size, 0, capacity);
    sim_record(to->node, from->node->address, cursor_over(buffer, size));
    if (to->node->speaker)
        speaker_receive(to->node->speaker, to->peer, buffer, size, sim.now);
}

static bool join(struct node *active, peer_id active_peer, struct node *passive)
{
    struct connection inbound = {{passive->address, 639}, {active->address, 40000}};
    struct wire wire = {{{active, active_peer, false}, {passive, NO_PEER, false}}};
    VEC_EACH (blocked, &passive->blocked)
        if (*blocked == active)
            return false;
    if (passive->speaker) {
        wire.ends[1].peer = speaker_accept(passive->speaker, &inbound, sim.now);
        if (wire.ends[1].peer == NO_PEER)
            return false;
        struct wire *replaced;
        if (find_end(passive, wire.ends[1].peer, NULL, &replaced))
            *replaced = sim.wires.items[--sim.wires.count];
    }
    assert_true(VEC_ADD(&sim.wires, wire));
    if (active->speaker)
        speaker_connected(active->speaker, active_peer,
                          &(struct connection){inbound.remote, inbound.local}, sim.now);
    return true;
}

static void dial(struct node *node, peer_id peer)
{
    ipv4 address = speaker_transport_of(node->speaker, peer).address;
    VEC_EACH (passive, &sim.nodes)
        if ((*passive)->address == address &&
            ((*passive)->unreachable || join(node, peer, *passive)))
            return;
    speaker_disconnected(node->speaker, peer, "Connection refused", sim.now);
}

static bool serve_actions(struct node *node)
{
    bool any = false;
    struct action action;
    struct speaker_event event;
    while (node->speaker && speaker_next_action(node->speaker, &action)) {
        struct wire *wire = NULL;
        struct end *end = find_end(node, action.peer, NULL, &wire);
        if (end && action.flags & ACTION_CLOSE)
            cut(wire, end);
        else if (end && action.flags & ACTION_WRITE)
            end->wants_write = true;
        if (action.flags & ACTION_CONNECT)
            dial(node, action.peer);
        any = true;
    }
    while (node->speaker && speaker_next_event(node->speaker, &event))
        assert_true(VEC_ADD(&node->events, event));
    return any;
}

void sim_settle(void)
{
    for (bool busy = true; busy;) {
        busy = false;
        VEC_EACH (node, &sim.nodes)
            busy = serve_actions(*node) || busy;
        VEC_EACH (wire, &sim.wires) {
            for (struct end *end = wire->ends; end < wire->ends + 2; end++) {
                if (end->wants_write && !other_end(wire, end)->node->deaf) {
                    transfer(wire, end, OUTPUT_SIZE);
                    busy = true;
                }
            }
        }
    }
}

void sim_read_once(struct node *node)
{
    VEC_EACH (wire, &sim.wires)
        for (struct end *end = wire->ends; end < wire->ends + 2; end++)
            if (end->wants_write && other_end(wire, end)->node == node)
                transfer(wire, end, SPEAKER_MIN_OUTPUT);
    sim_settle();
}

static void send_probe_keepalives(void)
{
    sim.next_keepalive = sim.now + PROBE_KEEPALIVE;
    VEC_EACH (wire, &sim.wires) {
        for (struct end *end = wire->ends; end < wire->ends + 2; end++) {
            struct end *to = other_end(wire, end);
            if (!end->node->speaker && !end->node->mute)
                speaker_receive(to->node->speaker, to->peer, (const uint8_t *)"\4\0\3", 3, sim.now);
        }
    }
}

void sim_run(msdp_time duration)
{
    for (msdp_time until = sim.now + duration;;) {
        msdp_time next = sim.next_keepalive;
        VEC_EACH (node, &sim.nodes)
            if ((*node)->speaker)
                next = time_min(next, speaker_deadline((*node)->speaker));
        if (next > until) {
            sim.now = until;
            return;
        }
        sim.now = time_max(sim.now, next);
        if (sim.now >= sim.next_keepalive)
            send_probe_keepalives();
        VEC_EACH (node, &sim.nodes)
            if ((*node)->speaker && speaker_deadline((*node)->speaker) <= sim.now)
                speaker_tick((*node)->speaker, sim.now);
        sim_settle();
    }
}

void sim_skip(msdp_time duration)
{
    sim.now += duration;
}

static msdp_time enter(void *host)
{
    (void)host;
    return sim.now;
}

static void leave(void *host)
{
    (void)host;
}

struct node *sim_probe(const char *address)
{
    struct node *node = calloc(1, sizeof *node);
    assert_true(node && VEC_ADD(&sim.nodes, node));
    node->address = ip(address);
    return node;
}

static void tell_addresses(struct node *node)
{
    struct transport peer;
    for (size_t i = 0; speaker_transport_at(node->speaker, i, &peer); i++) {
        ipv4 configured = peer.config->connect_source.address;
        node->host.locals[peer.id] = configured ? configured : node->address;
    }
    assert_true(speaker_set_addresses(node->speaker, &node->host, sim.now));
    sim_settle();
}

static PRINTF_LIKE(2, 0) void configure(struct node *node, const char *format, va_list arguments)
{
    char *text;
    assert_true(vasprintf(&text, format, arguments) >= 0);
    struct config *config = config_from(text);
    free(text);
    assert_true(speaker_configure(node->speaker, &config->speaker, sim.now));
    config_free(node->config);
    node->config = config;
    tell_addresses(node);
}

struct node *sim_speaker(const char *address, const char *config, ...)
{
    struct node *node = sim_probe(address);
    node->speaker = speaker_new(sim.now);
    node->view = (struct view){node->speaker, .lock = enter, .unlock = leave};
    va_list arguments;
    va_start(arguments, config);
    configure(node, config, arguments);
    va_end(arguments);
    return node;
}

void sim_reload(struct node *node, const char *config, ...)
{
    va_list arguments;
    va_start(arguments, config);
    configure(node, config, arguments);
    va_end(arguments);
}

void sim_restart(struct node *node)
{
    struct wire *wire = NULL;
    for (struct end *end; (end = find_end(node, NO_PEER, NULL, &wire));)
        cut(wire, end);
    speaker_free(node->speaker);
    node->speaker = speaker_new(sim.now);
    node->view = (struct view){node->speaker, .lock = enter, .unlock = leave};
    assert_true(speaker_configure(node->speaker, &node->config->speaker, sim.now));
    tell_addresses(node);
}

void sim_renumber(struct node *node, const char *address)
{
    node->address = address ? ip(address) : 0;
    tell_addresses(node);
}

struct command_result sim_command(struct node *node, struct command command)
{
    struct command_result result;
    speaker_execute(node->speaker, &command, &result, sim.now);
    sim_settle();
    return result;
}

bool sim_connect(struct node *probe, struct node *node)
{
    bool joined = join(probe, NO_PEER, node);
    sim_settle();
    return joined;
}

struct node *sim_peer_of(struct node *node, const char *address)
{
    struct node *probe = sim_probe(address);
    if (probe->address < node->address)
        sim_connect(probe, node);
    else
        sim_run(SECONDS(node->config->speaker.retry_seconds.value));
    assert_true(sim_connected(probe, node));
    return probe;
}

void sim_hang_up(struct node *node, struct node *other)
{
    struct wire *wire = NULL;
    struct end *end = find_end(node, NO_PEER, other, &wire);
    assert_non_null(end);
    peer_id peer = end->peer;
    cut(wire, end);
    if (node->speaker)
        speaker_disconnected(node->speaker, peer, "Connection reset by peer", sim.now);
    sim_settle();
}

void sim_block(struct node *a, struct node *b, bool blocked)
{
    struct node *passive = a->address > b->address ? a : b;
    struct node *active = passive == a ? b : a;
    VEC_EACH (item, &passive->blocked)
        if (*item == active)
            *item = NULL;
    if (blocked)
        assert_true(VEC_ADD(&passive->blocked, active));
    if (blocked && sim_connected(a, b))
        sim_hang_up(a, b);
}

bool sim_connected(const struct node *a, const struct node *b)
{
    struct wire *wire = NULL;
    return find_end(a, NO_PEER, b, &wire) != NULL;
}

void sim_send(struct node *probe, const void *bytes, size_t size)
{
    struct wire *wire = NULL;
    struct end *end = find_end(probe, NO_PEER, NULL, &wire);
    assert_non_null(end);
    struct end *to = other_end(wire, end);
    /* A copy of the exact size lets the sanitizer see a read past the end. */
    uint8_t *copy = malloc(size);
    memcpy(copy, bytes, size);
    speaker_receive(to->node->speaker, to->peer, copy, size, sim.now);
    free(copy);
    sim_settle();
}
