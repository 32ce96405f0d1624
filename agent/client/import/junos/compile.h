/* Compiles a chain of Junos policies into one access list that decides as the chain does. */
#ifndef AGENT_CLIENT_IMPORT_JUNOS_COMPILE_H
#define AGENT_CLIENT_IMPORT_JUNOS_COMPILE_H

#include "agent/client/import/junos/policy.h"

struct entry {
    bool permit;
    struct prefix sources;
    struct prefix groups;
};

typedef VEC(struct entry) entries;

/* What has been read and compiled so far. The zero value is nothing. */
struct compiled {
    VEC(struct policy) policies;
    struct name_table policy_positions[POLICY_SCOPE + 1]; /* by name, counted from 1 */
    size_t entry_count;
};

/* The entries that decide as the chain does, the last of which is for everything. Free them. */
entries junos_decide(struct import *import, const struct policy_chain *chain,
                     struct compiled *done);

/* Returns the name of the list for the chain, and adds the list to the result once. */
const char *junos_compile(struct import *import, const struct policy_chain *chain,
                          struct compiled *done);

void junos_free_compiled(struct compiled *done);

#endif
