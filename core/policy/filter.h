/* Matches SA entries against lists and filters. A rule that decides counts a hit in the matcher. */
#ifndef CORE_POLICY_FILTER_H
#define CORE_POLICY_FILTER_H

#include "core/cache/entry.h"
#include "core/policy/matcher.h"

enum filter_part {
    FILTER_LIST,
    FILTER_ROUTE_MAP,
    FILTER_RP_LIST,
    FILTER_RP_ROUTE_MAP,
    FILTER_ASN,
    FILTER_PARTS,
};

/* All its lists must permit. A filter that is configured without any denies everything. */
struct filter {
    unsigned line; /* 0 if it is not configured, and so permits everything */
    const struct list *lists[FILTER_PARTS];
};

/* The list that denied, or else the first that permitted. Both are NULL if there is no list. */
struct filter_decision {
    const struct list *list;
    const struct rule *rule; /* NULL if none of the list matched */
};

struct filter_query {
    struct sa_key key;       /* a part that is 0 is not matched */
    struct matcher *matcher; /* or NULL, to count no hits */
    /* The BGP path to an address as text, good until the next call; NULL if there is none. */
    const char *(*as_path_to)(void *context, ipv4 address);
    void *context;

    const struct list *logging_list; /* set when a rule with `log` has matched */
    const struct rule *logging_rule;
    bool counts_no_hits; /* it uses only the matcher's indexes */
    struct filter_decision decision;
};

bool filter_permits(const struct filter *filter, struct filter_query *query);
/* As matcher_list_unchanged(). */
bool filter_unchanged(struct matcher *matcher, const struct filter *filter,
                      const struct filter *previous);
bool filter_denies_all(const struct filter *filter);

/* Matches one address against an access or prefix list. Without a matcher it counts no hit. */
bool list_permits_address(struct matcher *matcher, const struct list *list, ipv4 address);

/* As the configuration names it. */
const char *filter_part_name(enum filter_part part);

#endif
