/*
 * Follows an SA's path back toward its RP: draft-ietf-msdp-traceroute-06 §4.
 *
 * A query that passes through leaves no state here. Only the latest that we started are kept.
 */
#ifndef CORE_SA_TRACEROUTE_H
#define CORE_SA_TRACEROUTE_H

#include "core/base/host.h"
#include "core/cache/entry.h"
#include "core/wire/trace.h"

struct expiry;
struct local_addresses;
struct origin;
struct peer;
struct peer_table;
struct rpf;
struct sa_tree;
struct sessions;
struct writer;

enum {
    KEPT_TRACES = 16
};

#define TRACE_TIMEOUT SECONDS(10)

/* One that we started. */
struct own_trace {
    uint32_t id;
    struct sa_key key;
    ipv4 sent_to;
    msdp_time started;
    msdp_time answered; /* or TIME_UNSET */
    size_t hop_count;   /* until the answer comes, 1: ourselves */
    struct trace_hop hops[TRACE_MAX_HOPS];
};

/* Whole messages that wait to be sent to one peer. */
typedef VEC(uint8_t) trace_queue;

struct traceroute {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct local_addresses *addresses;
    struct sessions *sessions;
    struct sa_tree *cache;
    struct rpf *rpf;
    struct expiry *expiry;
    struct origin *origin;

    uint32_t last_id;
    struct own_trace kept[KEPT_TRACES]; /* by id, modulo their number */
    trace_queue *queues;                /* by peer id */
    size_t ids;
};

void traceroute_init(struct traceroute *traceroute, struct peer_table *peers,
                     struct local_addresses *addresses, struct sessions *sessions,
                     struct sa_tree *cache, struct rpf *rpf, struct expiry *expiry,
                     struct origin *origin);
/* Makes room for so many peer ids. False if memory ran out. */
bool traceroute_prepare(struct traceroute *traceroute, size_t ids);
void traceroute_free(struct traceroute *traceroute);

/* Frees what waits for a peer whose session has ended. */
void traceroute_clear(struct traceroute *traceroute, peer_id id);

/* Returns its id. */
uint32_t traceroute_start(struct traceroute *traceroute, struct sa_key key, uint8_t max_hops,
                          msdp_time now);

/* False if the message is dropped. */
bool traceroute_receive(struct traceroute *traceroute, struct peer *peer, const struct tlv *tlv,
                        msdp_time now);

/* Writes as many of the peer's waiting messages as fit. */
void traceroute_write(struct traceroute *traceroute, const struct peer *peer,
                      struct writer *writer);

static inline bool traceroute_pending(const struct traceroute *traceroute, peer_id id)
{
    return traceroute->queues[id].count > 0;
}

#endif
