/*
 * The plain types that a speaker and its host exchange. The host is the program that runs the
 * speaker: the daemon, or the simulator of the tests.
 */
#ifndef CORE_BASE_HOST_H
#define CORE_BASE_HOST_H

#include "core/base/addr.h"
#include "core/base/alarm_types.h"
#include "core/base/clock.h"
#include "core/base/log_level.h"
#include "core/base/reasons.h"
#include "core/base/text.h"
#include "core/base/vec.h"

/* From 1 to MAX_PEER_ID, and fixed for as long as the peer is configured. */
typedef uint16_t peer_id;

enum {
    NO_PEER = 0,
    MAX_PEER_ID = 4096,
    NO_FEED = -1,
    SAMPLE_SECONDS = 10,
    EVENT_TEXT_SIZE = 240,
    DETAIL_SIZE = 128,
    PIM_PROBLEM_SIZE = 224,
};

struct last_reset {
    msdp_time time;
    enum reset_reason reason;
    char detail[DETAIL_SIZE];
};

/* What a peer's TCP connection is made from. */
struct transport {
    peer_id id;
    const struct peer_config *config;
    ipv4 address;
    enum peer_state state;
    ipv4 local;                  /* 0 while there is none */
    const struct secret *secret; /* for TCP MD5 */
};

struct connection {
    struct endpoint local;
    struct endpoint remote;
};

struct interface_address {
    ipv4 address;
    char name[NAME_SIZE];
    uint8_t length; /* of its network's prefix */
    uint32_t index;
    ipv4 far_end; /* of a point-to-point link; else 0, or an address on its own network */
};

struct host_addresses {
    VEC(struct interface_address) interfaces;
    ipv4 locals[MAX_PEER_ID + 1]; /* by peer id: our end of its session, or 0 */
};

/* The host's counts of TCP segments that it dropped for their MD5 signature. */
struct md5_counters {
    uint64_t not_found;
    uint64_t unexpected;
    uint64_t failure;
};

/* To be carried out in this order. */
enum action_flag {
    ACTION_CLOSE = 1,   /* drop the connection or the attempt, with any unsent bytes */
    ACTION_CONNECT = 2, /* answer with speaker_connected() or speaker_disconnected() */
    ACTION_REKEY = 4,   /* give the connection, if there is one, the peer's new secret */
    ACTION_WRITE = 8,   /* call speaker_output() whenever all earlier bytes are sent */
};

struct action {
    peer_id peer;
    unsigned flags;
};

enum speaker_event_kind {
    SPEAKER_MESSAGE, /* only worth a log line */
    SPEAKER_PEER_UP,
    SPEAKER_PEER_DOWN,
    SPEAKER_ALARM_RAISED, /* for these two, the text is the alarm's summary */
    SPEAKER_ALARM_CLEARED,
};

struct speaker_event {
    enum speaker_event_kind kind;
    enum log_level level;
    msdp_time time;
    ipv4 peer;
    enum peer_state state; /* after the change */
    uint64_t established_transitions;
    uint32_t alarm_id;
    msdp_time alarm_since; /* when it was raised */
    enum alarm_type alarm_type;
    enum severity severity;
    uint32_t left_out; /* if not 0, this stands for so many alarms of its type, and has no id */
    char text[EVENT_TEXT_SIZE];
};

enum agentx_state {
    AGENTX_DISABLED,
    AGENTX_CONNECTING,
    AGENTX_CONNECTED,
    AGENTX_STALLED, /* connected, but the master does not answer */
    AGENTX_REFUSED, /* the master turned our registration down */
};

struct agentx_report {
    enum agentx_state state;
    uint64_t connections;
    uint64_t traps_sent;
    uint64_t traps_dropped;
    uint32_t traps_queued;
    bool refused_in_part; /* the session works, and only the contexts of some VRFs are refused */
};

/* An interface's first address, outside 127.0.0.0/8 if it has one; its name may be in another case.
 * 0 if there is none. */
ipv4 host_interface_address(const struct host_addresses *addresses, const char *name);

#endif
