/*
 * What one speaker keeps about the configured lists while it matches entries against them: each
 * rule's hits, the ACL indexes, and which lists a reload has left unchanged.
 *
 * The lists themselves are never written to, so several speakers can share them. A matcher belongs
 * to one configuration; a reload makes a new one, which inherits the hits. A list costs it
 * only a pointer unless its speaker uses that list.
 */
#ifndef CORE_POLICY_MATCHER_H
#define CORE_POLICY_MATCHER_H

#include "core/policy/list.h"

struct list_state {
    struct acl_index *acl_index; /* built at the first match */
    const struct list *equal_to; /* in the previous configuration; many peers share a list */
    uint64_t hits[];             /* one for each rule */
};

/* The zero value has no lists. */
struct matcher {
    struct list *const *lists; /* by kind and name */
    size_t list_count;
    struct list_state **states; /* by the list's id; NULL for one that is not used */
};

/*
 * `lists` are all those of a configuration, and none is used yet. This and the next two return
 * false if memory ran out; free the matcher either way.
 */
bool matcher_init(struct matcher *matcher, struct list *const *lists, size_t count);
/* Only a list that is used may be matched. `list` may be NULL. A route map brings its lists. */
bool matcher_use(struct matcher *matcher, const struct list *list);
/* Uses the lists that have hits to inherit from the previous configuration's matcher. */
bool matcher_use_previous(struct matcher *matcher, const struct matcher *previous);
void matcher_free(struct matcher *matcher);

static inline bool matcher_uses(const struct matcher *matcher, const struct list *list)
{
    return matcher->states[list->id] != NULL;
}

static inline uint64_t *matcher_hits(const struct matcher *matcher, const struct list *list,
                                     const struct rule *rule)
{
    return &matcher->states[list->id]->hits[rule - list->rules.items];
}

void matcher_clear_hits(struct matcher *matcher);

/* Gives each rule the hits of the same rule in the previous configuration. */
void matcher_inherit_hits(struct matcher *matcher, const struct matcher *previous);

/*
 * Whether a list that is used has the same rules as `previous`, a list of the previous
 * configuration. Either may be NULL.
 */
bool matcher_list_unchanged(struct matcher *matcher, const struct list *list,
                            const struct list *previous);

#endif
