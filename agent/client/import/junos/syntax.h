/*
 * Reads both of Junos's syntaxes, braces and `set` commands, into one.
 *
 * It follows the CLI's commands, such as `edit`, `delete` and `deactivate`, and keeps only the
 * settings that may concern MSDP, a scope boundary or SNMP.
 */
#ifndef AGENT_CLIENT_IMPORT_JUNOS_SYNTAX_H
#define AGENT_CLIENT_IMPORT_JUNOS_SYNTAX_H

#include "agent/client/import/context.h"

/*
 * Replaces the lines, in braces or as `set` commands, with a statement for each setting that may
 * concern MSDP. Its text is the whole path, as `display set` has it but for the first word.
 */
void junos_flatten(struct import *import);

static inline bool junos_is_active(const struct statement *statement)
{
    return statement->active_length == SIZE_MAX;
}

/* A name without quotes and spaces. */
const char *junos_plain_name(struct import *import, const char *word);

#endif
