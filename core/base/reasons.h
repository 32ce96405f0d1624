/*
 * The speaker's states and reasons, with the names that logs and the API give them.
 *
 * A name never changes once it is released. The order of the constants matters, because the
 * functions at the end of this file classify them by comparison.
 */
#ifndef CORE_BASE_REASONS_H
#define CORE_BASE_REASONS_H

#include <stdbool.h>

/* RFC 3618 §11, numbered as msdpPeerState. */
enum peer_state {
    PEER_INACTIVE = 1,
    PEER_LISTEN = 2,
    PEER_CONNECTING = 3,
    PEER_ESTABLISHED = 4,
    PEER_DISABLED = 5,
};

/* Why an SA entry is accepted or refused. */
enum verdict {
    ACCEPT_RESTORED, /* before a restart */
    ACCEPT_MESH_GROUP,
    ACCEPT_PEER_IS_RP,
    ACCEPT_ONLY_PEER,
    ACCEPT_DEFAULT_PEER,
    ACCEPT_BGP_ADVERTISER,
    ACCEPT_NEXT_AS,
    ACCEPT_NEXT_HOP,
    ACCEPT_AS_PATH,
    ACCEPT_MONITOR_GROUP,
    ACCEPT_SA_RESPONSE,
    REFUSE_OWN_RP,
    REFUSE_NO_ROUTE,
    REFUSE_NOT_RPF_PEER,
    REFUSE_SA_FILTER,
    REFUSE_BAD_RP,
    REFUSE_BAD_GROUP,
    REFUSE_BAD_SOURCE,
    REFUSE_BAD_PREFIX_LENGTH,
    REFUSE_UNSOLICITED_RESPONSE,
    REFUSE_GROUP_LIMIT,
    REFUSE_SA_LIMIT,
    REFUSE_GLOBAL_SA_LIMIT,
    REFUSE_SA_RATE_LIMIT,
    REFUSE_NO_MEMORY,
    VERDICTS,
};

#define FIRST_REFUSAL REFUSE_OWN_RP

/* Why a cached entry is not sent to a peer. Where several apply, the first is given. */
enum withheld {
    WITHHELD_NOT,
    WITHHELD_MONITOR_GROUP, /* the peer is a member of one */
    WITHHELD_CAME_FROM_PEER,
    WITHHELD_FROM_MONITOR_GROUP, /* only members announce the entry */
    WITHHELD_UNCONFIRMED,
    WITHHELD_MESH_GROUP,
    WITHHELD_PEER_IS_RP,
    WITHHELD_NO_ORIGINATOR,
    WITHHELD_SA_FILTER,
    WITHHELD_SESSION_DOWN,
    WITHHELD_NOT_REFRESHED, /* it was overdue when the session began, and still is */
    WITHHELD_REASONS,
};

/* What a peer is to the router whose BGP view we share. */
enum bgp_relation {
    BGP_NONE,
    BGP_INTERNAL,
    BGP_EXTERNAL,
    BGP_ROUTER, /* that router itself */
};

/* How a local source was learned. */
enum learned_by {
    LEARNED_BY_CONFIG,
    LEARNED_BY_COMMAND,
    LEARNED_BY_REGISTER,
    LEARNED_BY_DIRECT,
    LEARNED_BY_BORDER,
    LEARNED_BY_KINDS,
};

/* How we know that a group has receivers. */
enum receiver_signal {
    RECEIVER_KERNEL,
    RECEIVER_JOIN,
    RECEIVER_IGMP,
    RECEIVER_SIGNALS,
};

enum reset_reason {
    RESET_NONE,
    RESET_HOLD_TIMER,
    RESET_SEND_HOLD_TIMER,
    RESET_BAD_TLV,
    RESET_NOTIFICATION,
    RESET_CLOSED_BY_PEER,
    RESET_CONNECTION_ERROR,
    RESET_REPLACED,
    RESET_NO_MEMORY,
    RESET_ADDRESS_CHANGED,
    RESET_RECONFIGURED,
    RESET_CLEARED,
    RESET_REMOVED,
    RESET_SHUTDOWN,
    RESET_STOPPING,
};

const char *peer_state_name(enum peer_state state);
const char *verdict_name(enum verdict verdict);
/* Empty for WITHHELD_NOT. */
const char *withheld_name(enum withheld reason);
/* Empty for BGP_NONE. */
const char *bgp_relation_name(enum bgp_relation relation);
const char *learned_by_name(enum learned_by kind);
const char *receiver_signal_name(enum receiver_signal kind);
const char *reset_reason_name(enum reset_reason reason);

static inline bool verdict_accepts(enum verdict verdict)
{
    return verdict < FIRST_REFUSAL;
}

/* Such a source expires when it stops sending. */
static inline bool learned_by_expires(enum learned_by kind)
{
    return kind >= LEARNED_BY_REGISTER;
}

/* It follows from what the operator did, not from a fault. */
static inline bool reset_is_deliberate(enum reset_reason reason)
{
    return reason >= RESET_ADDRESS_CHANGED;
}

#endif
