#include "core/policy/filter.h"

#include "core/policy/acl_index.h"

/*
 * An extended rule matches the address and the group together. A rule with one field is about
 * `other` if it lies wholly within 224.0.0.0/4 or there is no address, and else about the address.
 */
struct subject {
    ipv4 address;
    ipv4 other;
    ipv4 group;
    struct filter_query *query;
    struct matcher *matcher; /* or NULL, to count no hits */
};

static bool wildcard_matches(struct wildcard pattern, ipv4 address)
{
    return ((pattern.address ^ address) & ~pattern.wildcard) == 0;
}

static bool one_field_matches(struct wildcard pattern, const struct subject *subject)
{
    bool about_groups = wildcard_is_about_groups(pattern);
    return wildcard_matches(pattern,
                            about_groups || !subject->address ? subject->other : subject->address);
}

static bool access_matches(const struct access_rule *rule, const struct subject *subject)
{
    if (!rule->extended)
        return one_field_matches(rule->source, subject);
    return (!subject->group || wildcard_matches(rule->destination, subject->group)) &&
           (!subject->address || wildcard_matches(rule->source, subject->address));
}

/* The ACL index knows only the usual subject, an entry's source and group. */
static size_t first_candidate(const struct list *list, const struct subject *subject)
{
    bool usual = subject->address && subject->group && subject->other == subject->group;
    if (!usual || !subject->matcher)
        return 0;
    return acl_index_skip(&subject->matcher->states[list->id]->acl_index, list, subject->address,
                          subject->group);
}

static const struct rule *first_access_match(const struct list *list, const struct subject *subject)
{
    for (size_t i = first_candidate(list, subject); i < list->rules.count; i++) {
        const struct rule *rule = &list->rules.items[i];
        if (!access_matches(&rule->access, subject))
            continue;
        if (rule->access.log && subject->query) {
            subject->query->logging_list = list;
            subject->query->logging_rule = rule;
        }
        return rule;
    }
    return NULL;
}

static const struct rule *first_prefix_match(const struct list *list, const struct subject *subject)
{
    for (size_t i = first_candidate(list, subject); i < list->rules.count; i++) {
        const struct rule *rule = &list->rules.items[i];
        if (prefix_rule_can_match(&rule->prefix) &&
            one_field_matches(wildcard_of(rule->prefix.prefix), subject))
            return rule;
    }
    return NULL;
}

static const struct rule *first_path_match(const struct list *list, const struct subject *subject)
{
    const struct filter_query *query = subject->query;
    const char *path = query ? query->as_path_to(query->context, subject->address) : NULL;
    VEC_EACH (rule, &list->rules)
        if (path && pattern_matches(rule->as_path, path))
            return rule;
    return NULL;
}

static bool decide(const struct list *list, const struct rule *rule, const struct subject *subject)
{
    struct filter_query *query = subject->query;
    if (query)
        query->decision = (struct filter_decision){list, rule};
    if (!rule)
        return false;
    if (subject->matcher && !(query && query->counts_no_hits))
        ++*matcher_hits(subject->matcher, list, rule);
    return rule->permit;
}

static bool plain_list_permits(const struct list *list, const struct subject *subject)
{
    return decide(list,
                  list->kind == LIST_ACCESS   ? first_access_match(list, subject)
                  : list->kind == LIST_PREFIX ? first_prefix_match(list, subject)
                                              : first_path_match(list, subject),
                  subject);
}

static bool clause_matches(const struct rule *clause, const struct subject *subject)
{
    unsigned required = 0;
    unsigned satisfied = 0;
    VEC_EACH (match, &clause->matches) {
        unsigned kind = 1U << (*match)->kind;
        required |= kind;
        if (!(satisfied & kind) && plain_list_permits(*match, subject))
            satisfied |= kind;
    }
    return satisfied == required;
}

static bool list_permits(const struct list *list, const struct subject *subject)
{
    if (list->kind != LIST_ROUTE_MAP)
        return plain_list_permits(list, subject);
    VEC_EACH (clause, &list->rules)
        if (clause_matches(clause, subject))
            return decide(list, clause, subject);
    return decide(list, NULL, subject);
}

bool list_permits_address(struct matcher *matcher, const struct list *list, ipv4 address)
{
    bool is_group = ipv4_is_multicast(address);
    return list_permits(list, &(struct subject){is_group ? 0 : address, address,
                                                is_group ? address : 0, NULL, matcher});
}

bool filter_denies_all(const struct filter *filter)
{
    for (int part = 0; part < FILTER_PARTS; part++)
        if (filter->lists[part])
            return false;
    return filter->line != 0;
}

bool filter_permits(const struct filter *filter, struct filter_query *query)
{
    const struct sa_key *key = &query->key;
    const struct subject entry = {key->source, key->group, key->group, query, query->matcher};
    const struct subject rp = {key->rp, key->rp, key->group, query, query->matcher};
    struct filter_decision first = {0};
    for (int part = 0; part < FILTER_PARTS; part++) {
        bool about_rp = part == FILTER_RP_LIST || part == FILTER_RP_ROUTE_MAP;
        if (filter->lists[part] && !list_permits(filter->lists[part], about_rp ? &rp : &entry))
            return false;
        if (filter->lists[part] && !first.list)
            first = query->decision;
    }
    query->decision = first;
    return !filter_denies_all(filter);
}

bool filter_unchanged(struct matcher *matcher, const struct filter *filter,
                      const struct filter *previous)
{
    for (int part = 0; part < FILTER_PARTS; part++)
        if (!matcher_list_unchanged(matcher, filter->lists[part], previous->lists[part]))
            return false;
    return (filter->line == 0) == (previous->line == 0);
}

const char *filter_part_name(enum filter_part part)
{
    static const char *const names[] = {"list", "route-map", "rp-list", "rp-route-map", "asn"};
    return names[part];
}
