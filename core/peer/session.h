/*
 * The peers' state machines and timers: RFC 3618 §5.4 to §5.6 and §11.
 *
 * Only this module changes a peer's state. It tells the host through the action queue, and the
 * modules above it through its hooks.
 */
#ifndef CORE_PEER_SESSION_H
#define CORE_PEER_SESSION_H

#include "core/event/action_queue.h"
#include "core/event/telemetry.h"
#include "core/peer/local_addresses.h"
#include "core/peer/table.h"

#define NO_LOCAL_ADDRESS "no usable local address: check connect-source, or the route to the peer"

struct session_hooks {
    void *context;
    void (*established)(void *context, struct peer *peer, msdp_time now);
    /* Runs at every reset, whether or not there was a session. */
    void (*reset)(void *context, struct peer *peer, bool was_established);
    /* Runs after that if there was one, once the peer has its `last_reset`. */
    void (*ended)(void *context, struct peer *peer, msdp_time now);
};

struct sessions {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct local_addresses *addresses;
    struct action_queue *actions;
    struct telemetry *telemetry;

    struct session_hooks hooks;
    msdp_time due; /* no peer's timer runs out before this */
    bool stopped;
    char vrf_problem[DETAIL_SIZE]; /* while there is one, no peer has a local address */
};

void sessions_init(struct sessions *sessions, struct peer_table *peers,
                   struct local_addresses *addresses, struct action_queue *actions,
                   struct telemetry *telemetry, struct session_hooks hooks);

/* The side with the higher address listens. */
static inline bool session_is_passive(const struct peer *peer)
{
    return peer->local > peer->address;
}

/* Why a peer that has no local address has none. */
static inline const char *session_no_local_reason(const struct peer *peer)
{
    return *peer->connect_error ? peer->connect_error : NO_LOCAL_ADDRESS;
}

/* Enables or disables the peer, if its configuration or a command requires that. */
void session_review(struct sessions *sessions, struct peer *peer, msdp_time now);

/* Ends the session or the attempt, if any, and starts over as the configuration allows. */
void session_reset(struct sessions *sessions, struct peer *peer, enum reset_reason reason,
                   msdp_time now, const char *format, ...) PRINTF_LIKE(5, 6);

/* After a reload, resets the session or restarts its timers if the changed settings require it. */
void session_reconfigure(struct sessions *sessions, struct peer *peer,
                         const struct peer_config *before, const struct speaker_config *old,
                         bool new_key, msdp_time now);
/* Sets our end of the session, or 0 for none. A change resets the session. */
void session_set_local(struct sessions *sessions, struct peer *peer, ipv4 local, msdp_time now);

/* There is something to send, so the host is asked to fetch output. */
void session_want_output(struct sessions *sessions, struct peer *peer, msdp_time now);
/* The host has fetched output, and got some or none. */
void session_output_taken(struct sessions *sessions, struct peer *peer, bool sent, bool more,
                          msdp_time now);
void session_message_received(struct peer *peer, msdp_time now);

/* What the host reports about connections. core/speaker/speaker.h describes each. */
const char *sessions_refusal_reason(const struct sessions *sessions,
                                    const struct connection *connection);
void sessions_refuse(struct sessions *sessions, const struct connection *connection,
                     const char *reason, msdp_time now);
peer_id sessions_accept(struct sessions *sessions, const struct connection *connection,
                        msdp_time now);
void session_connected(struct sessions *sessions, peer_id id, const struct connection *connection,
                       msdp_time now);
void session_disconnected(struct sessions *sessions, peer_id id, const char *error, msdp_time now);
void session_set_listen_problem(struct sessions *sessions, peer_id id, const char *problem,
                                msdp_time now);
void sessions_set_vrf_problem(struct sessions *sessions, const char *problem, msdp_time now);

void sessions_tick(struct sessions *sessions, msdp_time now);
/* Ends all sessions for good. */
void sessions_stop(struct sessions *sessions, msdp_time now);

#endif
