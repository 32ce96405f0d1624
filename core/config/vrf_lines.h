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

/* Points parser->speaker at the speaker of this VRF, which is made if it is new. */
bool enter_vrf(struct parser *parser, const char *name);

/* The same for a line of this row, which thereby declares the VRF. */
bool enter_vrf_of_row(struct parser *parser, const char *name, const struct setting *setting);

/* Checks that a line declares the VRF of parser->speaker, and gives it what all VRFs share. */
void finish_vrf(struct parser *parser);

#endif
