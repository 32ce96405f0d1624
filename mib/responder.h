/*
 * Answers the requests that come to msdpd's own ports. Everything here runs on the SNMP thread.
 *
 * Net-SNMP parses and authenticates each message, and its agent answers it from the handlers that
 * serve AgentX too. This module owns the sockets, decides who may read, and bounds the answer. The
 * library's master agent is never started, because that would read snmpd's files, open the SMUX
 * port and consult hosts.allow for each packet.
 */
#ifndef MIB_RESPONDER_H
#define MIB_RESPONDER_H

#include "core/base/throttle.h"
#include "mib/engine.h"
#include "mib/rows.h"

/* The zero value with a `context` and an `engine` is ready to be started. */
struct responder {
    const struct mib_context *context;
    const struct engine *engine; /* which has the plan and the log */
    netsnmp_session *session;    /* serves all sockets; the library frees it at its shutdown */
    uint64_t requests;
    uint64_t refused;
    uint64_t malformed;
    struct throttle refusal_log;

    /* These are about the request that is being answered. */
    int fd;
    struct udp_path path;
    const netsnmp_pdu *request; /* NULL until it has been parsed */
    size_t limit;               /* of the answer's size */
    bool replied;
};

/* Does nothing if it has been started. False if memory or descriptors ran out. */
bool responder_start(struct responder *responder);

/* Answers a bounded number of the requests that are waiting at this socket. */
void responder_serve(struct responder *responder, int fd, msdp_time now);

#endif
