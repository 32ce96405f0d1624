/*
 * Takes the addresses, prefixes and endpoints of a line, in the manner of parser.h. Private to
 * core/config.
 */
#ifndef CORE_CONFIG_ADDRESSES_H
#define CORE_CONFIG_ADDRESSES_H

#include "core/config/parser.h"

bool take_address(struct parser *parser, const char *what, ipv4 *address);
bool take_unicast(struct parser *parser, const char *what, ipv4 *address);
/* ADDRESS/LENGTH, without host bits. */
bool take_prefix(struct parser *parser, struct prefix *prefix);
bool check_prefix(struct parser *parser, struct prefix prefix);
bool take_netmask(struct parser *parser, uint8_t *length);
bool take_endpoint(struct parser *parser, struct endpoint *endpoint);
/* An IPv4 address, or an IPv6 one in brackets, with a port. `who` would listen there. */
bool take_listen_address(struct parser *parser, const char *who, struct snmp_listen_config *listen);
/* An address or an interface. */
bool take_local(struct parser *parser, struct local_setting *setting);

#endif
