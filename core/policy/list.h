/*
 * Named, ordered lists of rules, as IOS has them. The first rule that matches decides, and a list
 * denies what no rule matches. A list does not change once its configuration has been parsed.
 */
#ifndef CORE_POLICY_LIST_H
#define CORE_POLICY_LIST_H

#include "core/base/addr.h"
#include "core/base/text.h"
#include "core/base/vec.h"
#include "core/policy/pattern.h"

enum {
    MAX_CLAUSE_MATCHES = 16,
    RULE_TEXT_SIZE = 2048,
};

enum list_kind {
    LIST_ACCESS,
    LIST_PREFIX,
    LIST_AS_PATH,
    LIST_ROUTE_MAP,
};

/* An address with the bits that do not matter set in `wildcard`, in any pattern. */
struct wildcard {
    ipv4 address;
    ipv4 wildcard;
};

struct access_rule {
    struct wildcard source;
    struct wildcard destination; /* only if extended */
    bool extended;
    bool log;
};

struct prefix_rule {
    struct prefix prefix;
    uint8_t ge; /* 0 if not given */
    uint8_t le;
};

struct rule {
    union {
        struct access_rule access;
        struct prefix_rule prefix;
        struct pattern *as_path;
        /* A route map's clause, in which one list of each kind must permit. */
        VEC(const struct list *) matches;
    };
    bool permit;
    bool numbered; /* by the file */
    uint32_t sequence;
    unsigned line;
};

struct list {
    enum list_kind kind;
    char name[NAME_SIZE];
    uint32_t id;       /* from 0 up, one for each list of a configuration */
    unsigned line;     /* where it is first defined, or 0 */
    unsigned use_line; /* where it is first named by another line, or 0 */
    uint32_t last_sequence;
    VEC(struct rule) rules; /* by sequence number */
};

void list_free(struct list *list);

/* The rule's action and what it matches, as the configuration spells them. */
void rule_format(enum list_kind kind, const struct rule *rule, char text[RULE_TEXT_SIZE]);

/* By kind and then name, for pointers to pointers. */
int list_compare(const void *a, const void *b);

const char *list_kind_name(enum list_kind kind);

static inline const char *action_name(const struct rule *rule)
{
    return rule->permit ? "permit" : "deny";
}

/* The keywords of a route map's `match` line for this kind of list. */
const char *match_keywords(enum list_kind kind);

/*
 * What is matched is a host address. So a rule without `ge` or `le` takes in its whole prefix, and
 * one with them must allow a length of 32.
 */
static inline bool prefix_rule_can_match(const struct prefix_rule *rule)
{
    return rule->le == 0 || rule->le == 32;
}

#endif
