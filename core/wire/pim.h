/*
 * The messages of PIM-SM (RFC 7761 §4.9) and IGMP (RFC 2236, RFC 3376) that PIM integration uses.
 *
 * This module only encodes and decodes them, and keeps no state.
 */
#ifndef CORE_WIRE_PIM_H
#define CORE_WIRE_PIM_H

#include "core/wire/codec.h"
#include "core/wire/ip.h"

enum pim_type {
    PIM_HELLO = 0,
    PIM_REGISTER = 1,
    PIM_JOIN_PRUNE = 3,
    PIM_OTHER = 16,
};

enum {
    REGISTER_HEADER_SIZE = 8,
    HOLD_FOREVER = 0xffff,
};

struct pim_register {
    struct source_group about;
    bool has_packet; /* one that can go into an SA */
    struct data_packet packet;
};

struct pim_hello {
    uint16_t hold_seconds;
    bool has_priority;
    uint32_t priority;
};

/* Hears that someone wants all sources of a group for so long, or with 0 no longer. */
typedef void interest_function(void *context, ipv4 group, uint32_t hold_seconds);

enum pim_type pim_type_of(struct cursor message);

/* These are false for a wrong checksum or length. */
bool register_decode(struct cursor message, struct pim_register *result);
bool hello_decode(struct cursor message, struct pim_hello *hello);
/* *groups is for join_prune_read(), which may stop part of the way. */
bool join_prune_decode(struct cursor message, ipv4 *upstream, struct cursor *groups);
void join_prune_read(struct cursor groups, interest_function *hear, void *context);
void igmp_read(struct cursor message, interest_function *hear, void *context);

/* These return the size. The Border bit is RFC 4601's; RFC 7761 has it ignored. */
size_t null_register_encode(uint8_t *out, struct source_group about, bool border);
size_t data_register_encode(uint8_t *out, const struct data_packet *packet);

#endif
