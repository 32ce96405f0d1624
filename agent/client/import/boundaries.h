/*
 * A router's links, their administrative scope boundaries (RFC 2365), and the peers behind each.
 *
 * A link whose subnets are not known, such as a range or a template, may have any peer behind it.
 */
#ifndef AGENT_CLIENT_IMPORT_BOUNDARIES_H
#define AGENT_CLIENT_IMPORT_BOUNDARIES_H

#include "agent/client/import/lists.h"

/* The interface of a boundary that is on every one. */
#define ALL_INTERFACES "all"

/* Of the SAs that a boundary stops. */
enum directions {
    SAS_IN = 1,
    SAS_OUT = 2,
    SAS_BOTH = SAS_IN | SAS_OUT,
};

struct link {
    const char *name;
    bool is_in_other_vrf; /* in another instance */
    bool names_vrf;       /* one of its lines says which instance it is in */
    bool is_remainder;    /* it stands for the links that have no peer in their subnets */
    bool has_boundary;
    bool shares_subnet; /* with another link that has a boundary, which gets the peers */
    VEC(struct prefix) addresses;
    VEC(size_t) peers; /* positions in import.peers; see locate_peers() */
};

struct scope_rule {
    bool permit;
    struct wildcard sources;
    struct wildcard groups;
};

/* What a boundary lets through. The first rule that matches decides, and none means a permit. */
struct scope {
    VEC(struct scope_rule) rules;
    bool is_unreadable;
    bool has_dead_deny; /* an entry that denies could match no SA as it was written */
    const char *list;   /* our name for it, once it has been suggested */
};

/* Links and scopes are numbered from 1. A 0 means that the import has failed. */
struct boundary {
    size_t link;
    size_t scope;
    enum directions directions;
    VEC(struct statement *) lines;
};

struct boundaries {
    struct import *import;
    list_converter *convert_list;
    VEC(struct link) links;
    struct name_table link_positions;
    VEC(struct scope) scopes;
    struct name_table list_scopes; /* those that were read from the router's lists */
    VEC(struct boundary) list;
    struct name_table prefix_boundaries;
    bool has_located;
    VEC(size_t) remote_peers; /* on no link of the router, so that they may be behind any */
};

/* Whether the field has a multicast address, and none that a source could have. */
bool holds_only_groups(struct wildcard field);

/* Adds the link if it is not there yet. */
size_t link_named(struct boundaries *all, const char *name);
bool link_has_subnet(const struct link *link);
size_t scope_new(struct boundaries *all);
void scope_add_rule(struct boundaries *all, size_t scope, struct scope_rule rule);

void boundary_add(struct boundaries *all, struct statement *line, size_t link, size_t scope,
                  enum directions directions);
/* Adds to the link's one boundary of prefixes for these directions. NULL after a failure. */
struct boundary *boundary_add_prefix(struct boundaries *all, struct statement *line, size_t link,
                                     struct prefix groups, enum directions directions);

/*
 * Gives each link the peers that are in its subnets, and a link with a boundary also those that
 * have it as their connect-source. Later calls do nothing.
 */
void locate_peers(struct boundaries *all);

void boundaries_free(struct boundaries *all);

/* A dialect's way to find the links and their boundaries. */
typedef void boundary_finder(struct boundaries *all);

#endif
