#include "core/base/reasons.h"

const char *peer_state_name(enum peer_state state)
{
    static const char *const names[] = {
        [PEER_INACTIVE] = "inactive",     [PEER_LISTEN] = "listen",
        [PEER_CONNECTING] = "connecting", [PEER_ESTABLISHED] = "established",
        [PEER_DISABLED] = "disabled",
    };
    return names[state];
}

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[VERDICTS] = {
        [ACCEPT_RESTORED] = "restored",
        [ACCEPT_MESH_GROUP] = "mesh-group",
        [ACCEPT_PEER_IS_RP] = "peer-is-rp",
        [ACCEPT_ONLY_PEER] = "only-peer",
        [ACCEPT_DEFAULT_PEER] = "default-peer",
        [ACCEPT_BGP_ADVERTISER] = "bgp-advertiser",
        [ACCEPT_NEXT_AS] = "next-as",
        [ACCEPT_NEXT_HOP] = "next-hop",
        [ACCEPT_AS_PATH] = "as-path",
        [ACCEPT_MONITOR_GROUP] = "monitor-group",
        [ACCEPT_SA_RESPONSE] = "sa-response",
        [REFUSE_OWN_RP] = "own-rp",
        [REFUSE_NO_ROUTE] = "no-route",
        [REFUSE_NOT_RPF_PEER] = "not-rpf-peer",
        [REFUSE_SA_FILTER] = "sa-filter",
        [REFUSE_BAD_RP] = "bad-rp",
        [REFUSE_BAD_GROUP] = "bad-group",
        [REFUSE_BAD_SOURCE] = "bad-source",
        [REFUSE_BAD_PREFIX_LENGTH] = "bad-prefix-length",
        [REFUSE_UNSOLICITED_RESPONSE] = "unsolicited-response",
        [REFUSE_GROUP_LIMIT] = "group-limit",
        [REFUSE_SA_LIMIT] = "sa-limit",
        [REFUSE_GLOBAL_SA_LIMIT] = "global-sa-limit",
        [REFUSE_SA_RATE_LIMIT] = "sa-rate-limit",
        [REFUSE_NO_MEMORY] = "no-memory",
    };
    return names[verdict];
}

const char *withheld_name(enum withheld reason)
{
    static const char *const names[WITHHELD_REASONS] = {
        [WITHHELD_NOT] = "",
        [WITHHELD_MONITOR_GROUP] = "monitor-group",
        [WITHHELD_CAME_FROM_PEER] = "came-from-peer",
        [WITHHELD_FROM_MONITOR_GROUP] = "from-monitor-group",
        [WITHHELD_UNCONFIRMED] = "unconfirmed",
        [WITHHELD_MESH_GROUP] = "mesh-group",
        [WITHHELD_PEER_IS_RP] = "peer-is-rp",
        [WITHHELD_NO_ORIGINATOR] = "no-originator",
        [WITHHELD_SA_FILTER] = "sa-filter",
        [WITHHELD_SESSION_DOWN] = "session-down",
        [WITHHELD_NOT_REFRESHED] = "not-refreshed",
    };
    return names[reason];
}

const char *bgp_relation_name(enum bgp_relation relation)
{
    static const char *const names[] = {
        [BGP_NONE] = "",
        [BGP_INTERNAL] = "internal",
        [BGP_EXTERNAL] = "external",
        [BGP_ROUTER] = "bmp-router",
    };
    return names[relation];
}

const char *learned_by_name(enum learned_by kind)
{
    static const char *const names[LEARNED_BY_KINDS] = {
        [LEARNED_BY_CONFIG] = "config",     [LEARNED_BY_COMMAND] = "command",
        [LEARNED_BY_REGISTER] = "register", [LEARNED_BY_DIRECT] = "connected",
        [LEARNED_BY_BORDER] = "border",
    };
    return names[kind];
}

const char *receiver_signal_name(enum receiver_signal kind)
{
    static const char *const names[RECEIVER_SIGNALS] = {
        [RECEIVER_KERNEL] = "kernel",
        [RECEIVER_JOIN] = "join",
        [RECEIVER_IGMP] = "igmp",
    };
    return names[kind];
}

const char *reset_reason_name(enum reset_reason reason)
{
    static const char *const names[] = {
        [RESET_NONE] = "none",
        [RESET_HOLD_TIMER] = "hold-timer-expired",
        [RESET_SEND_HOLD_TIMER] = "send-hold-timer-expired",
        [RESET_BAD_TLV] = "bad-tlv",
        [RESET_NOTIFICATION] = "notification",
        [RESET_CLOSED_BY_PEER] = "closed-by-peer",
        [RESET_CONNECTION_ERROR] = "connection-error",
        [RESET_REPLACED] = "replaced",
        [RESET_ADDRESS_CHANGED] = "local-address-changed",
        [RESET_RECONFIGURED] = "reconfigured",
        [RESET_CLEARED] = "cleared",
        [RESET_REMOVED] = "removed",
        [RESET_SHUTDOWN] = "shutdown",
        [RESET_STOPPING] = "daemon-stopping",
        [RESET_NO_MEMORY] = "no-memory",
    };
    return names[reason];
}
