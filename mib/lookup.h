/* Resolves one host name on a thread of its own, so that a slow name server holds up nothing. */
#ifndef MIB_LOOKUP_H
#define MIB_LOOKUP_H

#include "mib/udp.h"

struct lookup;

/* NULL if it could not be started. */
struct lookup *lookup_start(const char *name, uint16_t port);

/*
 * False while it runs. After that, *error is 0 or an error of getaddrinfo(), and without one the
 * address is the name's first of IPv4, or else its first of IPv6.
 */
bool lookup_result(const struct lookup *lookup, union udp_address *address, int *error);

/* It need not have ended, and may be NULL. */
void lookup_free(struct lookup *lookup);

#endif
