/*
 * The table of dialects, and the detection of the one that a file is in.
 *
 * A file in an unknown dialect must not pass for a known one. Some other vendors are recognised by
 * their lines, and the rest by their peers, which no reader understands.
 */
#ifndef AGENT_CLIENT_IMPORT_DIALECTS_H
#define AGENT_CLIENT_IMPORT_DIALECTS_H

#include "agent/client/import/boundaries.h"
#include "agent/client/import/snmp.h"

struct dialect {
    const char *name;
    const char *title;
    /* Converts the MSDP lines, and notes the lists that they refer to. */
    void (*read)(struct import *import);
    /* NULL if `read` converts the lists itself. */
    list_converter *convert_list;
    /* Rewrites the lines before their blocks are found. May be NULL. */
    void (*prepare)(struct import *import);
    boundary_finder *find_boundaries;
    /* For spell_statements(). NULL if `prepare` writes out the keywords itself. */
    const struct command *commands;
    snmp_reader *read_snmp; /* or NULL */
    /* Suggests the `ip msdp rpf` line of its vendor. May be NULL. */
    const char *rpf_remark;
};

/* NULL past the last. */
const struct dialect *dialect_at(size_t index);
/* NULL if there is none. */
const struct dialect *dialect_named(const char *name);
/* NULL if nothing in the file looks like MSDP, or it is refused as another vendor's. */
const struct dialect *dialect_detect(struct import *import);

/*
 * Refuses a file whose MSDP lines were not understood. Call it after a detected dialect has been
 * read, or when none was detected.
 */
void refuse_unread_msdp(struct import *import);

/* Remarks on a result without peers, which does not load if the file speaks of any. */
void report_missing_peers(struct import *import);

/* Adds the dialect's `rpf_remark`, unless the result has an `ip msdp rpf` line. */
void suggest_rpf_rules(struct import *import, const struct dialect *dialect);

#endif
