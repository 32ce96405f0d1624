/*
 * The lines that declare a peer or set up its session, where they are more than a simple setting.
 * A line may name a peer before the `ip msdp peer` line does. Private to core/config.
 */
#ifndef CORE_CONFIG_PEER_LINES_H
#define CORE_CONFIG_PEER_LINES_H

#include "core/config/setting.h"

bool parse_peer(struct parser *parser);
bool parse_shutdown(struct parser *parser);
bool parse_keepalive(struct parser *parser);
bool parse_mesh_group(struct parser *parser);
bool parse_monitor_group(struct parser *parser);

void print_peer(struct printer *printer, const struct peer_config *peer);
void print_shutdown(struct printer *printer);
void print_peer_shutdown(struct printer *printer, const struct peer_config *peer);
void print_keepalive(struct printer *printer, const struct peer_config *peer);
void print_peer_groups(struct printer *printer, const struct peer_config *peer);

/* Checks that every peer is declared, and sorts them. */
void finish_peers(struct parser *parser);

#endif
