/*
 * The log lines of `debug ip msdp` that describe messages and connections.
 *
 * Each function checks the flags itself. None logs a key or the bytes of a data packet.
 */
#ifndef CORE_PEER_DEBUG_H
#define CORE_PEER_DEBUG_H

#include "core/peer/table.h"
#include "core/wire/codec.h"

void debug_message_received(struct telemetry *telemetry, const struct peer *peer,
                            const struct tlv *tlv, msdp_time now);
void debug_entries_received(struct telemetry *telemetry, const struct peer *peer,
                            const struct sa_message *sa, msdp_time now);
/* The bytes are whole messages. */
void debug_output(struct telemetry *telemetry, const struct peer *peer, struct cursor bytes,
                  msdp_time now);

/* The addresses and ports, if the peer has a session. */
void debug_connection(struct telemetry *telemetry, const struct peer *peer, msdp_time now);

/* For a peer that is about to be reset. The caller checks `debugs_resets`. */
void debug_reset(struct telemetry *telemetry, const struct peer *peer, enum reset_reason reason,
                 msdp_time now);

#endif
