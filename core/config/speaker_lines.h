/*
 * The speaker's lines that are more than a simple setting: its local sources, PIM integration, and
 * what peer-RPF uses, which is default peers, static routes and BMP. Private to core/config.
 */
#ifndef CORE_CONFIG_SPEAKER_LINES_H
#define CORE_CONFIG_SPEAKER_LINES_H

#include "core/config/setting.h"

bool parse_local_source(struct parser *parser);
bool parse_pim_rp(struct parser *parser);
bool parse_rpf_rules(struct parser *parser);
bool parse_default_peer(struct parser *parser);
bool parse_mroute(struct parser *parser);
bool parse_bmp_listen(struct parser *parser);
bool parse_bmp_router(struct parser *parser);

void print_local_sources(struct printer *printer);
void print_pim_rp(struct printer *printer);
void print_rpf_rules(struct printer *printer);
void print_default_peers(struct printer *printer);
void print_mroutes(struct printer *printer);
void print_bmp_listens(struct printer *printer);
void print_bmp_routers(struct printer *printer);

void finish_speaker(struct parser *parser);
/* Call this after finish_peers(), when the peers no longer move. */
void finish_rpf(struct parser *parser);

#endif
