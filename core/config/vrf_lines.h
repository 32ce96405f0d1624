/*
 * The `vrf NAME` that gives a line to another speaker than the default one. Private to core/config.
 *
 * A VRF's speaker exists from the first line that names it, and config->vrfs is always sorted.
 */
#ifndef CORE_CONFIG_VRF_LINES_H
#define CORE_CONFIG_VRF_LINES_H

#include "core/config/setting.h"

/* Takes a name, and gives it as vrf_from_text() does. */
bool take_vrf_name(struct parser *parser, char name[VRF_NAME_SIZE]);

/* Takes a name and points parser->speaker at that VRF, which another line must declare. */
bool take_vrf(struct parser *parser);
/* The same after the keyword `vrf`, if that is next. */
bool take_any_vrf(struct parser *parser);
/* ` vrf NAME`, or nothing for the default VRF. */
struct keywords_text vrf_option(const char *name);

/* Points parser->speaker at the VRF of a line of this row, which thereby declares it. */
bool enter_vrf_of_row(struct parser *parser, const char *name, const struct setting *setting);

/* Checks that a line declares the VRF of parser->speaker, and gives it what all VRFs share. */
void finish_vrf(struct parser *parser);

#endif
