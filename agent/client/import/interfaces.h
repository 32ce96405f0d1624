/* Looks up the addresses of the router's interfaces, whose names mean nothing on this host. */
#ifndef AGENT_CLIENT_IMPORT_INTERFACES_H
#define AGENT_CLIENT_IMPORT_INTERFACES_H

#include "agent/client/import/context.h"

/* Moves past a name of one word or two, as in `loopback 0`, and returns it as one. */
const char *take_interface_name(struct import *import, const char **text);

/* A name that is the same for the full and the shortened forms, such as `gi0/1`. */
const char *short_interface_name(struct import *import, const char *name);

/* Whether two names with the same short one are one interface, unlike `Eth1` and `Eth-Trunk1`. */
bool is_same_interface(const char *a, const char *b);

/* The primary address, or NULL if the file has none. The name may be shortened, as in `Lo0`. */
const char *interface_address(struct import *import, const char *name);

#endif
