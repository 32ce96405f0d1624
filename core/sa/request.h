/*
 * The SA-Requests that we send, and the SA-Responses that we send in reply
 * (draft-ietf-msdp-spec-13).
 *
 * A response is not stored. It is read from the cache as the peer's socket takes it.
 */
#ifndef CORE_SA_REQUEST_H
#define CORE_SA_REQUEST_H

#include "core/cache/tree.h"
#include "core/peer/session.h"
#include "core/peer/table.h"
#include "core/sa/flood.h"
#include "core/sa/sa_filter.h"

enum {
    MAX_OPEN_REQUESTS = 256 /* in each direction */
};

struct sent_request {
    ipv4 group;
    bool written;
    msdp_time open_until;
};

/* One peer's. The zero value is empty. */
struct request_queue {
    VEC(struct sent_request) sent;
    VEC(struct sa_key) responses; /* where each response continues, oldest first */

    /* These outlast a session, so that reconnecting does not reset the rate limit. */
    struct throttle response_rate;
    uint64_t response_entries; /* in the throttle's period */
};

struct requests {
    struct peer_table *peers;
    struct sessions *sessions;
    struct sa_tree *cache;
    struct sa_filters *filters;
    struct flood *flood;

    struct request_queue *queues; /* by peer id */
    size_t ids;
};

void request_init(struct requests *requests, struct peer_table *peers, struct sessions *sessions,
                  struct sa_tree *cache, struct sa_filters *filters, struct flood *flood);
/* Makes room for so many peer ids. False if memory ran out. */
bool request_prepare(struct requests *requests, size_t ids);
void request_free(struct requests *requests);

/* The peer's session has ended. */
void request_clear(struct requests *requests, peer_id id);
/* Also forgets its rate limit, and frees all that it has here. */
void request_remove_peer(struct requests *requests, peer_id id);

/* The first of the peers that get our requests: an established one if there is any. May be NULL. */
struct peer *request_target(const struct requests *requests);

/* False if too many of our requests are open. */
bool request_send(struct requests *requests, struct peer *peer, ipv4 group, msdp_time now);
bool request_is_open(const struct requests *requests, const struct peer *peer, ipv4 group,
                     msdp_time now);

void request_received(struct requests *requests, struct peer *peer, ipv4 group, msdp_time now);

bool request_pending(const struct requests *requests, const struct peer *peer);
void request_write(struct requests *requests, struct peer *peer, struct writer *writer);

#endif
