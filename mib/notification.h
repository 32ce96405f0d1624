/*
 * The messages that are exchanged with an `snmp-server host`, in each version of SNMP.
 *
 * Net-SNMP encodes, signs and parses them. Its sessions are not used, because they wait for a name
 * server and for the discovery of an engine, during which no other host would be served.
 */
#ifndef MIB_NOTIFICATION_H
#define MIB_NOTIFICATION_H

#include "mib/alarm_tables.h"
#include "mib/engine.h"
#include "mib/traps.h"

struct notification {
    bool is_alarm;
    union {
        struct trap trap;
        struct alarm_change alarm;
    };
};

/* What one host's messages are made with. The ids are those of the last message. */
struct exchange {
    const struct mib_context *context;
    const struct engine *engine;
    const struct snmp_host_config *host;
    ipv4 agent_address;      /* for SNMPv1 */
    struct engine_id remote; /* for SNMPv3 informs, once it is known */
    long request_id;         /* an inform keeps it when it is sent again */
    long message_id;
};

/* The bytes lie within the buffer, which is to be freed. */
struct encoded_message {
    u_char *buffer;
    const u_char *bytes; /* NULL if memory ran out */
    size_t size;
};

enum reply {
    REPLY_UNRELATED,
    REPLY_ACKNOWLEDGED,
    REPLY_SEND_AGAIN, /* it has told us its engine's ID or time */
    REPLY_UNKNOWN_USER,
    REPLY_WRONG_SECURITY,
};

/* For an SNMPv3 inform to an engine that is not known, this is a request that discovers it. */
struct encoded_message exchange_encode(struct exchange *exchange,
                                       const struct notification *notification);

enum reply exchange_decode(struct exchange *exchange, u_char *bytes, size_t size);

/* Makes the next inform discover the engine again. */
void exchange_forget_engine(struct exchange *exchange);

#endif
