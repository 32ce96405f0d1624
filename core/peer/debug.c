#include "core/peer/debug.h"

#include <inttypes.h>

static const char *message_name(uint8_t type)
{
    static const char *const names[] = {
        [TLV_SA] = "SA",
        [TLV_SA_REQUEST] = "SA-Request",
        [TLV_SA_RESPONSE] = "SA-Response",
        [TLV_KEEPALIVE] = "KeepAlive",
        [TLV_NOTIFICATION] = "Notification",
        [TLV_TRACEROUTE] = "Traceroute",
        [TLV_TRACEROUTE_REPLY] = "Traceroute reply",
    };
    return type < COUNT_OF(names) && names[type] ? names[type] : "unknown";
}

static void log_message(struct telemetry *telemetry, const struct peer *peer, const char *verb,
                        const struct tlv *tlv, msdp_time now)
{
    if (peer->debug & DEBUG_DETAIL && telemetry_admit_details(telemetry, 1, now))
        PEER_DEBUG(telemetry, peer, now, "%s a message of type %u (%s) and length %u", verb,
                   tlv->type, message_name(tlv->type), tlv->length);
}

static bool wants_entries(const struct peer *peer)
{
    return peer->debug & (DEBUG_ROUTES | DEBUG_DETAIL);
}

static void log_entries(struct telemetry *telemetry, const struct peer *peer, const char *verb,
                        const struct sa_message *sa, msdp_time now)
{
    size_t admitted = telemetry_admit_details(telemetry, sa->count, now);
    for (size_t i = 0; i < admitted; i++)
        PEER_DEBUG(telemetry, peer, now, "%s (%s, %s), RP %s", verb,
                   IPV4_TEXT(sa->entries[i].source), IPV4_TEXT(sa->entries[i].group),
                   IPV4_TEXT(sa->rp));
}

void debug_message_received(struct telemetry *telemetry, const struct peer *peer,
                            const struct tlv *tlv, msdp_time now)
{
    log_message(telemetry, peer, "received", tlv, now);
}

void debug_entries_received(struct telemetry *telemetry, const struct peer *peer,
                            const struct sa_message *sa, msdp_time now)
{
    if (wants_entries(peer))
        log_entries(telemetry, peer, "received", sa, now);
}

void debug_output(struct telemetry *telemetry, const struct peer *peer, struct cursor bytes,
                  msdp_time now)
{
    PEER_DEBUG(telemetry, peer, now, "sending %zu bytes", bytes.left);
    while (wants_entries(peer) && bytes.left > 0) {
        size_t length = tlv_decode(bytes).length;
        struct tlv tlv = tlv_decode(cursor_over(bytes.at, length));
        struct sa_message sa;
        log_message(telemetry, peer, "sent", &tlv, now);
        if ((tlv.type == TLV_SA || tlv.type == TLV_SA_RESPONSE) && sa_decode(tlv.value, &sa))
            log_entries(telemetry, peer, "sent", &sa, now);
        bytes = cursor_over(bytes.at + length, bytes.left - length);
    }
}

static void log_connection(struct telemetry *telemetry, const struct peer *peer, msdp_time now)
{
    const struct connection *connection = &peer->connection;
    PEER_LOG(telemetry, LEVEL_DEBUG, peer, now,
             "the connection has local address %s, local port %u and remote port %u",
             IPV4_TEXT(connection->local.address), connection->local.port, connection->remote.port);
}

void debug_connection(struct telemetry *telemetry, const struct peer *peer, msdp_time now)
{
    if (peer->debug && peer->state == PEER_ESTABLISHED)
        log_connection(telemetry, peer, now);
}

static int64_t seconds_since(msdp_time then, msdp_time now)
{
    return (now - then) / SECONDS(1);
}

void debug_reset(struct telemetry *telemetry, const struct peer *peer, enum reset_reason reason,
                 msdp_time now)
{
    if (peer->state != PEER_ESTABLISHED) {
        PEER_LOG(telemetry, LEVEL_DEBUG, peer, now, "reset (%s) in the state %s",
                 reset_reason_name(reason), peer_state_name(peer->state));
        return;
    }
    PEER_LOG(telemetry, LEVEL_DEBUG, peer, now,
             "reset (%s) of a session that was up for %" PRId64
             " s and silent for the last %" PRId64 " s; %s",
             reset_reason_name(reason), seconds_since(peer->last_change, now),
             seconds_since(time_max(peer->last_message, peer->last_change), now),
             peer->send_hold_at == TIME_NEVER ? "no output was waiting" : "output was waiting");
    log_connection(telemetry, peer, now);
}
