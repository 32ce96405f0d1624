/*
 * Reads a Junos `policy-statement`, as it applies to SAs or to a scope.
 *
 * An SA has host addresses. So each term's `route-filter` lines and their like are reduced to the
 * prefixes in which they match a /32, with Junos's rule that the longest prefix decides.
 */
#ifndef AGENT_CLIENT_IMPORT_JUNOS_POLICY_H
#define AGENT_CLIENT_IMPORT_JUNOS_POLICY_H

#include "agent/client/import/context.h"
#include "core/base/addr.h"

enum policy_verdict {
    VERDICT_OF_TERM, /* of a filter that has none of its own */
    VERDICT_NEXT_TERM,
    VERDICT_NEXT_POLICY,
    VERDICT_ACCEPT,
    VERDICT_REJECT,
};

struct prefix_filter {
    struct prefix prefix;
    bool matches;
    enum policy_verdict verdict;
    const char *set; /* the filters of one set compete, and the longest prefix decides alone */
};

typedef VEC(struct prefix_filter) prefix_filters;

struct policy_use {
    const char *name;
    struct statement *statement;
};

enum policy_role {
    POLICY_IMPORT,
    POLICY_EXPORT,
    POLICY_SCOPE,
};

/* The policies of one peer's `import` or `export`, or those of `scope-policy`, in order. */
struct policy_chain {
    const char *system; /* the logical system, or NULL */
    enum policy_role role;
    const char *subject; /* the peer, or for a scope the interface */
    const struct policy_use *uses;
    size_t count;
};

struct term {
    const char *name;
    struct statement *first;
    prefix_filters groups; /* once it is read, these two are the prefixes in which it matches */
    prefix_filters sources;
    bool tests_group; /* even if by an empty list */
    bool tests_source;
    VEC(const char *) subjects; /* the peers or interfaces that it is for; none if it is for all */
    enum policy_verdict verdict;
};

struct policy {
    VEC(struct term) terms;
    struct name_table term_positions; /* counted from 1 */
    bool walkup;
    bool is_defined;
};

/* The chain's subject does not matter. Free the policy even if the file does not define it. */
void junos_read_policy(struct import *import, const struct policy_chain *chain, const char *name,
                       struct policy *policy);
void junos_free_policy(struct policy *policy);

/* Reads a prefix as Junos takes it, as in 239/8. */
bool junos_read_prefix(struct import *import, const char *word, struct prefix *prefix);
/* The name of an interface with its unit, which is 0 unless it is given. */
const char *junos_unit_name(struct import *import, const char *name);

#endif
