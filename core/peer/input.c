#include "core/peer/input.h"

#include "core/peer/debug.h"

void input_init(struct input *input, struct peer_table *peers, struct sessions *sessions,
                struct telemetry *telemetry, struct input_hooks hooks)
{
    input->peers = peers;
    input->sessions = sessions;
    input->telemetry = telemetry;
    input->hooks = hooks;
}

static bool decode_sa(struct input *input, struct peer *peer, const struct tlv *tlv,
                      struct sa_message *sa, msdp_time now)
{
    const char *name = tlv->type == TLV_SA ? "SA" : "SA-Response";
    if (!sa_decode(tlv->value, sa)) {
        session_reset(input->sessions, peer, RESET_BAD_TLV, now,
                      "an %s of length %u is too short for its entry count of %u", name,
                      tlv->length, sa->count);
        return false;
    }
    peer->counters[COUNT_IN_SA_ENTRIES] += sa->count;
    PEER_DEBUG(input->telemetry, peer, now, "%s from RP %s with %u entries and %zu bytes of data",
               name, IPV4_TEXT(sa->rp), sa->count, sa->data.left);
    debug_entries_received(input->telemetry, peer, sa, now);
    return true;
}

static void receive_sa(struct input *input, struct peer *peer, const struct tlv *tlv, msdp_time now)
{
    struct sa_message sa;
    if (!decode_sa(input, peer, tlv, &sa, now))
        return;
    peer->counters[COUNT_IN_SAS]++;

    struct data_packet packet;
    bool has_packet = sa.data.left > 0 && sa.count > 0 &&
                      data_packet_decode(sa.data, sa.entries[sa.count - 1], &packet);
    if (sa.data.left > 0)
        peer->counters[has_packet ? COUNT_IN_DATA_PACKETS : COUNT_BAD_DATA_PACKETS]++;
    input->hooks.sa(input->hooks.context, peer, &sa, has_packet ? &packet : NULL, now);
}

static void receive_sa_response(struct input *input, struct peer *peer, const struct tlv *tlv,
                                msdp_time now)
{
    struct sa_message sa;
    if (!decode_sa(input, peer, tlv, &sa, now))
        return;
    peer->counters[COUNT_IN_SA_RESPONSES]++;
    input->hooks.sa_response(input->hooks.context, peer, &sa, now);
}

static void ignore(struct input *input, struct peer *peer, const struct tlv *tlv, msdp_time now)
{
    peer->counters[COUNT_IGNORED_MESSAGES]++;
    PEER_DEBUG(input->telemetry, peer, now, "ignored a message of type %u and length %u", tlv->type,
               tlv->length);
}

static void receive_sa_request(struct input *input, struct peer *peer, const struct tlv *tlv,
                               msdp_time now)
{
    ipv4 group;
    if (!sa_request_decode(tlv->value, &group)) {
        ignore(input, peer, tlv, now);
        return;
    }
    peer->counters[COUNT_IN_SA_REQUESTS]++;
    PEER_DEBUG(input->telemetry, peer, now, "SA-Request for %s", IPV4_TEXT(group));
    input->hooks.sa_request(input->hooks.context, peer, group, now);
}

static void receive_keepalive(struct input *input, struct peer *peer, const struct tlv *tlv,
                              msdp_time now)
{
    (void)tlv;
    peer->counters[COUNT_IN_KEEPALIVES]++;
    PEER_DEBUG(input->telemetry, peer, now, "KeepAlive");
}

static void receive_notification(struct input *input, struct peer *peer, const struct tlv *tlv,
                                 msdp_time now)
{
    uint8_t error[2];
    if (!notification_decode(tlv->value, error)) {
        ignore(input, peer, tlv, now);
        return;
    }
    peer->counters[COUNT_IN_NOTIFICATIONS]++;
    peer->last_notification[0] = error[0];
    peer->last_notification[1] = error[1];
    unsigned code = error[0] & ~(unsigned)NOTIFICATION_OPEN_BIT;
    if (!(error[0] & NOTIFICATION_OPEN_BIT))
        session_reset(input->sessions, peer, RESET_NOTIFICATION, now,
                      "the peer sent a Notification with code %u, subcode %u", code, error[1]);
    else if (may_log(&peer->refusal_log, now))
        PEER_LOG(input->telemetry, LEVEL_WARNING, peer, now,
                 "Notification with code %u, subcode %u", code, error[1]);
}

static void receive_traceroute(struct input *input, struct peer *peer, const struct tlv *tlv,
                               msdp_time now)
{
    peer->counters[COUNT_IN_TRACEROUTES]++;
    if (!input->hooks.traceroute(input->hooks.context, peer, tlv, now))
        ignore(input, peer, tlv, now);
}

typedef void handler(struct input *input, struct peer *peer, const struct tlv *tlv, msdp_time now);

static handler *const handlers[] = {
    [0] = ignore,
    [TLV_SA] = receive_sa,
    [TLV_SA_REQUEST] = receive_sa_request,
    [TLV_SA_RESPONSE] = receive_sa_response,
    [TLV_KEEPALIVE] = receive_keepalive,
    [TLV_NOTIFICATION] = receive_notification,
    [TLV_TRACEROUTE] = receive_traceroute,
    [TLV_TRACEROUTE_REPLY] = receive_traceroute,
};

static bool receive_one(struct input *input, struct peer *peer, struct cursor *stream,
                        msdp_time now)
{
    struct cursor message;
    enum stream_result result = stream_next(&peer->input, &msdp_framing, stream, &message);
    if (result == STREAM_DRAINED)
        return false;
    if (result == STREAM_NO_MEMORY) {
        session_reset(input->sessions, peer, RESET_NO_MEMORY, now, "out of memory");
        return false;
    }
    struct tlv tlv = tlv_decode(message);
    if (result == STREAM_BROKEN) {
        session_reset(input->sessions, peer, RESET_BAD_TLV, now,
                      "a TLV of type %u has length %u, less than its own header", tlv.type,
                      tlv.length);
        return false;
    }
    peer->counters[COUNT_IN_MESSAGES]++;
    session_message_received(peer, now);
    debug_message_received(input->telemetry, peer, &tlv, now);
    handlers[tlv.type < COUNT_OF(handlers) ? tlv.type : 0](input, peer, &tlv, now);
    return true;
}

void input_receive(struct input *input, peer_id id, const uint8_t *bytes, size_t size,
                   msdp_time now)
{
    struct peer *peer = input->peers->by_id[id];
    struct cursor stream = cursor_over(bytes, size);
    while (peer && peer->state == PEER_ESTABLISHED && receive_one(input, peer, &stream, now))
        ;
}
