/*
 * Applies a typed line to a list or to the clauses of a route map. An entry keeps its sequence
 * number when others come and go, as on IOS. Private to core/config.
 */
#ifndef CORE_CONFIG_EDIT_LISTS_H
#define CORE_CONFIG_EDIT_LISTS_H

#include "core/config/document.h"

/* For a line with `has_list`. If it opens a mode, that is completed in typed->mode. */
void add_to_list(struct document *document, struct reading *typed);
/* False if the line says too little to tell what is meant. */
bool remove_from_list(struct document *document, const struct reading *typed);

#endif
