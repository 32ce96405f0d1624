#include "core/peer/session.h"

#include "core/peer/debug.h"

#include <stdio.h>
#include <string.h>

void sessions_init(struct sessions *sessions, struct peer_table *peers,
                   struct local_addresses *addresses, struct action_queue *actions,
                   struct telemetry *telemetry, struct session_hooks hooks)
{
    sessions->peers = peers;
    sessions->addresses = addresses;
    sessions->actions = actions;
    sessions->telemetry = telemetry;
    sessions->hooks = hooks;
    sessions->due = TIME_NEVER;
}

static void arm(struct sessions *sessions, msdp_time *timer, msdp_time at)
{
    *timer = at;
    sessions->due = time_min(sessions->due, at);
}

static void arm_retry(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    arm(sessions, &peer->retry_at, now + SECONDS(sessions->config->retry_seconds.value));
}

/* Twice the hold time, as RFC 9687 suggests for BGP. */
static uint32_t send_hold_seconds(const struct peer *peer)
{
    return 2 * peer->config->hold_seconds.value;
}

static void stop_timers(struct peer *peer)
{
    peer->retry_at = peer->hold_at = peer->keepalive_at = peer->send_hold_at = TIME_NEVER;
}

static bool is_enabled(const struct sessions *sessions, const struct peer *peer)
{
    return !sessions->stopped && !sessions->config->shutdown && !peer->shutdown;
}

/* E2, A2 */
static void start_connecting(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    peer->state = PEER_CONNECTING;
    peer->counters[COUNT_CONNECTION_ATTEMPTS]++;
    arm_retry(sessions, peer, now);
    action_request(sessions->actions, peer->id, ACTION_CONNECT);
}

/*
 * After a reset that was not deliberate, the active side waits one retry interval, as routers do.
 * A peer that accepts and then closes would otherwise be connected to again without pause.
 */
static void start_over(struct sessions *sessions, struct peer *peer, bool wait, msdp_time now)
{
    stop_timers(peer);
    peer->state = is_enabled(sessions, peer) ? PEER_INACTIVE : PEER_DISABLED;
    if (peer->state == PEER_DISABLED || peer->local == 0)
        return;
    if (session_is_passive(peer))
        peer->state = PEER_LISTEN; /* E3, A3 */
    else if (wait)
        arm_retry(sessions, peer, now);
    else
        start_connecting(sessions, peer, now);
}

void session_reset(struct sessions *sessions, struct peer *peer, enum reset_reason reason,
                   msdp_time now, const char *format, ...)
{
    bool was_established = peer->state == PEER_ESTABLISHED;
    bool was_listening = peer->state == PEER_LISTEN;
    if (sessions->peers->debugs_resets && peer->state != PEER_DISABLED)
        debug_reset(sessions->telemetry, peer, reason, now);
    if (was_established || peer->state == PEER_CONNECTING)
        action_request(sessions->actions, peer->id, ACTION_CLOSE);
    stream_reset(&peer->input);
    peer->connection = (struct connection){0};
    if (reason == RESET_REMOVED)
        peer->state = PEER_DISABLED;
    else
        start_over(sessions, peer, !reset_is_deliberate(reason), now);
    /* A reset does not repair the listening socket; the host says when that works again. */
    if (!was_listening || peer->state != PEER_LISTEN)
        TEXT_COPY(peer->connect_error, sessions->vrf_problem);
    sessions->hooks.reset(sessions->hooks.context, peer, was_established);
    if (!was_established)
        return;

    peer->last_change = now;
    peer->counters[COUNT_RESETS]++;
    peer->last_reset = (struct last_reset){.time = now, .reason = reason};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(peer->last_reset.detail, sizeof peer->last_reset.detail, format, arguments);
    va_end(arguments);
    event_log_add(&sessions->telemetry->events,
                  (struct event_record){EVENT_PEER_DOWN, .peer = peer->address,
                                        .reason = reset_reason_name(reason), .time = now},
                  peer->last_reset.detail);
    peer_notify(sessions->telemetry, SPEAKER_PEER_DOWN,
                reset_is_deliberate(reason) ? LEVEL_INFO : LEVEL_WARNING, peer, now,
                "session down (%s): %s", reset_reason_name(reason), peer->last_reset.detail);
    sessions->hooks.ended(sessions->hooks.context, peer, now);
}

void session_review(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    if (is_enabled(sessions, peer) == (peer->state != PEER_DISABLED))
        return;
    if (peer->state == PEER_DISABLED)
        start_over(sessions, peer, false, now); /* E1 */
    else if (sessions->stopped)
        session_reset(sessions, peer, RESET_STOPPING, now, "msdpd is stopping");
    else
        session_reset(sessions, peer, RESET_SHUTDOWN, now, "shut down by the operator"); /* E7 */
}

void session_want_output(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    if (peer->state != PEER_ESTABLISHED || peer->send_hold_at != TIME_NEVER)
        return;
    arm(sessions, &peer->send_hold_at, now + SECONDS(send_hold_seconds(peer)));
    action_request(sessions->actions, peer->id, ACTION_WRITE);
}

void session_output_taken(struct sessions *sessions, struct peer *peer, bool sent, bool more,
                          msdp_time now)
{
    if (sent)
        arm(sessions, &peer->keepalive_at, now + SECONDS(peer->config->keepalive_seconds.value));
    arm(sessions, &peer->send_hold_at, more ? now + SECONDS(send_hold_seconds(peer)) : TIME_NEVER);
}

void session_message_received(struct peer *peer, msdp_time now)
{
    peer->last_message = now;
    peer->hold_at = now + SECONDS(peer->config->hold_seconds.value);
}

/* The timer starts again when the KeepAlive is taken. */
static void send_keepalive(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    peer->keepalive_at = TIME_NEVER;
    peer->keepalive_due = true;
    session_want_output(sessions, peer, now);
}

static void restart_timers(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    if (peer->state == PEER_ESTABLISHED) {
        arm(sessions, &peer->hold_at, now + SECONDS(peer->config->hold_seconds.value));
        send_keepalive(sessions, peer, now);
    } else if (peer->retry_at != TIME_NEVER) {
        arm_retry(sessions, peer, now);
    }
}

/* E4, E5 */
static void establish(struct sessions *sessions, struct peer *peer,
                      const struct connection *connection, msdp_time now)
{
    stop_timers(peer);
    peer->state = PEER_ESTABLISHED;
    peer->connection = *connection;
    peer->last_change = now;
    peer->connect_error[0] = '\0';
    peer->auth.hint = NULL;
    peer->counters[COUNT_ESTABLISHED_TRANSITIONS]++;
    restart_timers(sessions, peer, now);
    event_log_add(&sessions->telemetry->events,
                  (struct event_record){EVENT_PEER_UP, .peer = peer->address, .time = now}, "");
    peer_notify(sessions->telemetry, SPEAKER_PEER_UP, LEVEL_INFO, peer, now,
                "session established from %s", IPV4_TEXT(peer->local));
    debug_connection(sessions->telemetry, peer, now);
    sessions->hooks.established(sessions->hooks.context, peer, now);
}

const char *sessions_refusal_reason(const struct sessions *sessions,
                                    const struct connection *connection)
{
    const struct peer *peer = peer_find(sessions->peers, connection->remote.address);
    if (!peer)
        return "it is not a configured peer";
    if (peer->state == PEER_DISABLED)
        return "the peer is shut down";
    if (peer->local != connection->local.address)
        return "that is not our local address for this peer";
    if (!session_is_passive(peer))
        return "the peer has the higher address and must listen";
    if (connection->local.port != sessions->config->port.value)
        return "the port has changed";
    return *peer->connect_error ? peer->connect_error : NULL;
}

void sessions_refuse(struct sessions *sessions, const struct connection *connection,
                     const char *reason, msdp_time now)
{
    sessions->telemetry->counters[SPEAKER_REFUSED_CONNECTIONS]++;
    if (may_log(&sessions->telemetry->connection_log, now))
        telemetry_log(
            sessions->telemetry, LEVEL_WARNING, now, "refused a connection from %s to %s: %s",
            IPV4_TEXT(connection->remote.address), IPV4_TEXT(connection->local.address), reason);
}

peer_id sessions_accept(struct sessions *sessions, const struct connection *connection,
                        msdp_time now)
{
    const char *reason = sessions_refusal_reason(sessions, connection);
    if (reason) {
        sessions_refuse(sessions, connection, reason, now);
        return NO_PEER;
    }
    struct peer *peer = peer_find(sessions->peers, connection->remote.address);
    /* A peer that connects again has restarted. Waiting for the hold timer would only lose time. */
    if (peer->state == PEER_ESTABLISHED)
        session_reset(sessions, peer, RESET_REPLACED, now, "the peer opened a new connection");
    action_cancel(sessions->actions, peer->id);
    establish(sessions, peer, connection, now);
    return peer->id;
}

void session_connected(struct sessions *sessions, peer_id id, const struct connection *connection,
                       msdp_time now)
{
    struct peer *peer = sessions->peers->by_id[id];
    if (peer && peer->state == PEER_CONNECTING)
        establish(sessions, peer, connection, now);
}

static void note_connect_error(struct sessions *sessions, struct peer *peer, const char *error,
                               msdp_time now)
{
    if (strcmp(peer->connect_error, error) != 0)
        PEER_LOG(sessions->telemetry, LEVEL_WARNING, peer, now,
                 "cannot connect: %s; trying every %u s", error,
                 sessions->config->retry_seconds.value);
    else if (sessions->peers->debugs_resets)
        PEER_LOG(sessions->telemetry, LEVEL_DEBUG, peer, now, "cannot connect: %s", error);
    TEXT_COPY(peer->connect_error, error);
}

void session_disconnected(struct sessions *sessions, peer_id id, const char *error, msdp_time now)
{
    struct peer *peer = sessions->peers->by_id[id];
    if (!peer)
        return;
    if (peer->state == PEER_CONNECTING)
        note_connect_error(sessions, peer, error ? error : "closed by the peer", now);
    else if (peer->state == PEER_ESTABLISHED && error)
        session_reset(sessions, peer, RESET_CONNECTION_ERROR, now, "%s", error);
    else if (peer->state == PEER_ESTABLISHED)
        session_reset(sessions, peer, RESET_CLOSED_BY_PEER, now, "the peer closed the connection");
}

void session_set_listen_problem(struct sessions *sessions, peer_id id, const char *problem,
                                msdp_time now)
{
    struct peer *peer = sessions->peers->by_id[id];
    if (*problem && strcmp(peer->connect_error, problem) != 0)
        PEER_LOG(sessions->telemetry, LEVEL_ERROR, peer, now, "%s", problem);
    TEXT_COPY(peer->connect_error, problem);
}

/* E6 */
static void retry(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    if (peer->state == PEER_CONNECTING && !peer->connect_error[0])
        note_connect_error(sessions, peer, "no answer", now);
    action_request(sessions->actions, peer->id, ACTION_CLOSE);
    start_connecting(sessions, peer, now);
}

static void run_timers(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    if (now >= peer->hold_at) /* E8 */
        session_reset(sessions, peer, RESET_HOLD_TIMER, now, "no message for %u s",
                      peer->config->hold_seconds.value);
    if (now >= peer->send_hold_at)
        session_reset(sessions, peer, RESET_SEND_HOLD_TIMER, now,
                      "the peer has not read our messages for %u s", send_hold_seconds(peer));
    if (now >= peer->keepalive_at) {
        peer->keepalive_at = TIME_NEVER; /* any message will do: see output_write() */
        session_want_output(sessions, peer, now);
    }
    if (now >= peer->retry_at)
        retry(sessions, peer, now);
}

void sessions_tick(struct sessions *sessions, msdp_time now)
{
    telemetry_report_dropped(sessions->telemetry, now);
    if (now < sessions->due)
        return;
    msdp_time due = TIME_NEVER;
    VEC_EACH (item, &sessions->peers->sorted) {
        struct peer *peer = *item;
        run_timers(sessions, peer, now);
        due = time_min(due, time_min(time_min(peer->retry_at, peer->hold_at),
                                     time_min(peer->keepalive_at, peer->send_hold_at)));
    }
    sessions->due = due;
}

static bool is_on_this_host(const struct sessions *sessions, ipv4 address)
{
    return ipv4_is_loopback(address) || local_addresses_contain(sessions->addresses, address);
}

/* The log has one line for the VRF, and none for each peer that had no session. */
static void apply_vrf_problem(struct sessions *sessions, struct peer *peer, msdp_time now)
{
    TEXT_COPY(peer->connect_error, sessions->vrf_problem);
    peer->local_missed = false;
    if (!peer->local)
        return;
    peer->local = 0;
    session_reset(sessions, peer, RESET_ADDRESS_CHANGED, now, "%s", sessions->vrf_problem);
}

void sessions_set_vrf_problem(struct sessions *sessions, const char *problem, msdp_time now)
{
    if (strcmp(sessions->vrf_problem, problem) == 0)
        return;
    TEXT_COPY(sessions->vrf_problem, problem);
    telemetry_log(sessions->telemetry, *problem ? LEVEL_WARNING : LEVEL_INFO, now, "%s",
                  *problem ? problem : "the VRF device is up");
    VEC_EACH (peer, &sessions->peers->sorted)
        apply_vrf_problem(sessions, *peer, now);
}

void session_set_local(struct sessions *sessions, struct peer *peer, ipv4 local, msdp_time now)
{
    if (*sessions->vrf_problem) {
        apply_vrf_problem(sessions, peer, now);
        return;
    }
    /* With equal addresses neither side would know its role, and loopback reaches no other host. */
    if (local == peer->address ||
        (ipv4_is_loopback(local) && !is_on_this_host(sessions, peer->address)))
        local = 0;
    if (!local && !peer->local_missed)
        PEER_LOG(sessions->telemetry, LEVEL_WARNING, peer, now, NO_LOCAL_ADDRESS);
    peer->local_missed = !local;
    if (local == peer->local)
        return;
    ipv4 before = peer->local;
    peer->local = local;
    session_reset(sessions, peer, RESET_ADDRESS_CHANGED, now, "the local address %s is %s%s",
                  IPV4_TEXT(before), local ? "now " : "gone", local ? IPV4_TEXT(local) : "");
}

void session_reconfigure(struct sessions *sessions, struct peer *peer,
                         const struct peer_config *before, const struct speaker_config *old,
                         bool new_key, msdp_time now)
{
    if (new_key || old->port.value != sessions->config->port.value)
        session_reset(sessions, peer, RESET_RECONFIGURED, now, "the %s changed",
                      new_key ? "key" : "port");
    else if (before->keepalive_seconds.value != peer->config->keepalive_seconds.value ||
             before->hold_seconds.value != peer->config->hold_seconds.value ||
             (old->retry_seconds.value != sessions->config->retry_seconds.value &&
              peer->state != PEER_ESTABLISHED))
        restart_timers(sessions, peer, now);
}

void sessions_stop(struct sessions *sessions, msdp_time now)
{
    sessions->stopped = true;
    VEC_EACH (peer, &sessions->peers->sorted)
        session_review(sessions, *peer, now);
}
