/*
 * Applies a typed line that is not part of a list. It replaces the lines of its row that have its
 * key. Where a line is made of options, it replaces just the options that it gives, so that adding
 * one list to a filter does not drop another. Private to core/config.
 */
#ifndef CORE_CONFIG_EDIT_SETTINGS_H
#define CORE_CONFIG_EDIT_SETTINGS_H

#include "core/config/document.h"

void add_setting(struct document *document, const struct edit_mode *mode,
                 const struct reading *typed);
void remove_setting(struct document *document, const struct edit_mode *mode,
                    const struct reading *typed);

/* Removes every line that names the typed line's VRF. */
void remove_vrf(struct document *document, const struct reading *typed);

#endif
