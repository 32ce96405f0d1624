/* What an operator has asked msdpd to log. The flags are independent of each other. */
#ifndef CORE_PEER_DEBUG_FLAGS_H
#define CORE_PEER_DEBUG_FLAGS_H

#include <stdint.h>

/* While a peer has any flag, its messages and the peer-RPF decisions on them are logged. */
enum debug_flag {
    DEBUG_MESSAGES = 1 << 0, /* nothing more than that */
    DEBUG_ROUTES = 1 << 1,   /* also each entry of each SA, in both directions */
    DEBUG_DETAIL = 1 << 2,   /* also those entries, and each message's type and length */
    DEBUG_RESETS = 1 << 3,   /* of all peers, so no peer has this flag itself */
};

typedef uint8_t debug_flags;

#endif
