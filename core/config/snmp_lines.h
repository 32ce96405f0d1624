/*
 * The lines of msdpd's own SNMP agent and of the receivers of its notifications. Any word of these
 * lines may be a misplaced secret, so no message quotes one. Private to core/config.
 */
#ifndef CORE_CONFIG_SNMP_LINES_H
#define CORE_CONFIG_SNMP_LINES_H

#include "core/config/setting.h"

bool parse_snmp_listen(struct parser *parser);
bool parse_community(struct parser *parser);
bool parse_snmp_user(struct parser *parser);
bool parse_snmp_host(struct parser *parser);

void print_snmp_listens(struct printer *printer);
void print_communities(struct printer *printer);
void print_snmp_users(struct printer *printer);
void print_snmp_hosts(struct printer *printer);

void finish_snmp(struct parser *parser);

#endif
