/*
 * Speakers wired together in one process, in virtual time.
 *
 * A node is a real core, or a probe: a peer that a test scripts by hand. Bytes arrive at the
 * instant that they are sent, and every call here returns when the network is quiet again.
 * Use SIM_TEST(), which gives each test an empty network.
 */
#ifndef TESTS_SIM_SIM_H
#define TESTS_SIM_SIM_H

#include "core/report/cache.h"
#include "core/report/peers.h"
#include "core/report/summary.h"
#include "core/speaker/commands.h"
#include "tests/unit/support.h"

#define SIM_TEST(name) cmocka_unit_test_setup_teardown(name, sim_setup, sim_teardown)
#define MINUTES(n) SECONDS(60 * (msdp_time)(n))

/* An SA entry as it arrived. */
struct hearing {
    msdp_time time;
    ipv4 from;
    uint8_t type;
    struct sa_key key;
};

/* A message as it arrived. */
struct arrival {
    msdp_time time;
    uint8_t type;
    unsigned entries;
    size_t data_size;
};

struct node {
    ipv4 address;
    struct speaker *speaker; /* NULL for a probe */
    struct config *config;
    struct view view;
    struct host_addresses host;

    bool unreachable; /* connection attempts to it get no answer */
    bool deaf;        /* it reads nothing */
    bool mute;        /* a probe that sends no KeepAlives */
    VEC(struct node *) blocked;
    VEC(struct hearing) heard;
    VEC(struct arrival) arrivals;
    VEC(uint8_t) last_message;
    VEC(struct speaker_event) events;
};

int sim_setup(void **state);
int sim_teardown(void **state);

msdp_time sim_now(void);
/* Sets the clock of a network that has no nodes yet. */
void sim_start_at(msdp_time time);
void sim_run(msdp_time duration);
/* Moves the clock on with no one running, as when a host is suspended. */
void sim_skip(msdp_time duration);
void sim_settle(void);

struct node *sim_speaker(const char *address, const char *config, ...) PRINTF_LIKE(2, 3);
void sim_reload(struct node *node, const char *config, ...) PRINTF_LIKE(2, 3);
/* Starts the speaker afresh with its configuration. It has no sessions and no routes. */
void sim_restart(struct node *node);
/* Gives the node's host another address, or with NULL none. */
void sim_renumber(struct node *node, const char *address);
struct command_result sim_command(struct node *node, struct command command);

/* It accepts connections at once. */
struct node *sim_probe(const char *address);
/* A probe with a session to the node, whichever side has to connect. */
struct node *sim_peer_of(struct node *node, const char *address);
/* The probe connects to the node. False if it is refused. */
bool sim_connect(struct node *probe, struct node *node);
void sim_hang_up(struct node *node, struct node *other);
/* While two nodes are blocked they have no connection and can make none. */
void sim_block(struct node *a, struct node *b, bool blocked);
bool sim_connected(const struct node *a, const struct node *b);
/* Lets a deaf node read once, a buffer of the smallest size from each peer. */
void sim_read_once(struct node *node);

/* Distinct sources, scattered over the groups 225.0.0.0/16. */
struct source_group nth_source(uint32_t n);

/* These go over the probe's only session. */
void sim_send(struct node *probe, const void *bytes, size_t size);
void sim_announce(struct node *probe, const char *source, const char *group, const char *rp);
/* Announces nth_source(first) and those after it, as `type`. */
void sim_announce_many(struct node *probe, enum tlv_type type, const char *rp, uint32_t first,
                       uint32_t count);

/* Adds whole messages to what the node has heard. The wires call this. */
void sim_record(struct node *node, ipv4 from, struct cursor input);

#endif
