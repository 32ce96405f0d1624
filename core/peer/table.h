/*
 * The peers that have an address, with their sessions' state and their counters.
 *
 * A peer keeps its id and its place in memory for as long as it is configured. A higher module that
 * has state for each peer keeps that itself, in an array by id that grows when a reload is
 * prepared. Only the windows of the alarms are here.
 */
#ifndef CORE_PEER_TABLE_H
#define CORE_PEER_TABLE_H

#include "core/base/window.h"
#include "core/config/model.h"
#include "core/event/telemetry.h"
#include "core/peer/debug_flags.h"
#include "core/wire/stream.h"

_Static_assert((int)MAX_PEER_ID == (int)CONFIG_MAX_PEERS, "every configured peer needs an id");

struct peer_auth {
    struct secret secret;
    uint32_t key_id;  /* in its key chain */
    bool out_of_date; /* no key of the chain is valid */
    const char *hint; /* a literal, or NULL */
};

struct peer {
    peer_id id;
    ipv4 address;
    const struct peer_config *config;

    bool shutdown; /* by a command, or by the configuration if that has changed since */
    debug_flags debug;
    struct peer_auth auth;

    enum peer_state state;
    ipv4 local;
    bool local_missed;            /* its absence has been logged */
    struct connection connection; /* while established */
    msdp_time retry_at;           /* RFC 3618 §5.6 */
    msdp_time hold_at;            /* RFC 3618 §5.4 */
    msdp_time keepalive_at;       /* RFC 3618 §5.5 */
    msdp_time send_hold_at;       /* runs while output waits for the socket */

    struct stream input;
    bool keepalive_due;

    uint64_t counters[PEER_COUNTERS];
    msdp_time added;
    msdp_time counters_since;
    msdp_time last_change; /* into or out of established */
    msdp_time last_message;
    struct last_reset last_reset;
    char connect_error[DETAIL_SIZE];
    uint8_t last_notification[2];
    struct throttle refusal_log;

    struct window losses; /* of its session, other than by the operator's doing */
    msdp_time last_loss;
    struct window new_entries;
    msdp_time last_busy; /* when those were last at half the threshold of a storm, or more */
};

/* The zero value is empty. */
struct peer_table {
    VEC(struct peer *) sorted;           /* by rising address */
    struct peer *by_id[MAX_PEER_ID + 1]; /* NULL for NO_PEER */
    debug_flags debug;                   /* for peers that are added */
    bool debugs_resets;
};

/* Gives a new peer the lowest free id, with its timers stopped. The caller puts it in `sorted`. */
void peer_table_add(struct peer_table *peers, struct peer *peer, msdp_time now);
/* Frees the peer and its id. The caller takes it out of `sorted`. */
void peer_table_remove(struct peer_table *peers, struct peer *peer);

/* The place in `sorted` of the first peer whose address is not below this one. */
size_t peer_index_from(const struct peer_table *peers, ipv4 address);
struct peer *peer_find(const struct peer_table *peers, ipv4 address);

/* 0 for NO_PEER. */
static inline ipv4 peer_address_by_id(const struct peer_table *peers, peer_id id)
{
    return id == NO_PEER ? 0 : peers->by_id[id]->address;
}

/* It is a member of a monitor group. */
static inline bool peer_is_monitored(const struct peer *peer)
{
    return peer->config->monitor_groups.count > 0;
}

/* `group` is a place among the configuration's monitor groups. */
bool peer_is_in_monitor_group(const struct peer *peer, uint32_t group);

/* Adds up each counter over all peers. Returns how many of them are established. */
size_t peer_table_totals(const struct peer_table *peers, uint64_t totals[PEER_COUNTERS]);
void peer_clear_counters(struct peer *peer, msdp_time now);

/* Queues an event for the host. `peer` may be NULL; otherwise its address goes before the text. */
void peer_notify(struct telemetry *telemetry, enum speaker_event_kind kind, enum log_level level,
                 const struct peer *peer, msdp_time now, const char *format, ...) PRINTF_LIKE(6, 7);

#define PEER_LOG(telemetry, level, peer, now, ...)                                                 \
    peer_notify(telemetry, SPEAKER_MESSAGE, level, peer, now, __VA_ARGS__)

#define PEER_DEBUG(telemetry, peer, now, ...)                                                      \
    ((peer)->debug ? PEER_LOG(telemetry, LEVEL_DEBUG, peer, now, __VA_ARGS__) : (void)0)

#endif
