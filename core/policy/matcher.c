#include "core/policy/matcher.h"

#include <string.h>

bool matcher_init(struct matcher *matcher, struct list *const *lists, size_t count)
{
    struct list_state **states = calloc(count + 1, sizeof *states);
    *matcher = (struct matcher){lists, states ? count : 0, states};
    return states != NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): a route map names other lists, and those name none */
bool matcher_use(struct matcher *matcher, const struct list *list)
{
    if (!list || matcher_uses(matcher, list))
        return true;
    struct list_state *state = calloc(1, sizeof *state + list->rules.count * sizeof *state->hits);
    matcher->states[list->id] = state;
    bool ready = state != NULL;
    for (size_t i = 0; list->kind == LIST_ROUTE_MAP && i < list->rules.count; i++)
        VEC_EACH (match, &list->rules.items[i].matches)
            ready = ready && matcher_use(matcher, *match);
    return ready;
}

/* The list of the same kind and name as the previous matcher's at `index`, if that one is used. */
static const struct list *successor(const struct matcher *matcher, const struct matcher *previous,
                                    size_t index)
{
    struct list *const *found =
        matcher->list_count > 0 && matcher_uses(previous, previous->lists[index])
            ? bsearch(&previous->lists[index], matcher->lists, matcher->list_count,
                      sizeof *matcher->lists, list_compare)
            : NULL;
    return found ? *found : NULL;
}

bool matcher_use_previous(struct matcher *matcher, const struct matcher *previous)
{
    for (size_t i = 0; i < previous->list_count; i++)
        if (!matcher_use(matcher, successor(matcher, previous, i)))
            return false;
    return true;
}

void matcher_free(struct matcher *matcher)
{
    for (size_t id = 0; id < matcher->list_count; id++) {
        if (matcher->states[id])
            free(matcher->states[id]->acl_index);
        free(matcher->states[id]);
    }
    free(matcher->states);
    *matcher = (struct matcher){0};
}

void matcher_clear_hits(struct matcher *matcher)
{
    for (size_t i = 0; i < matcher->list_count; i++) {
        const struct list *list = matcher->lists[i];
        if (matcher_uses(matcher, list))
            memset(matcher->states[list->id]->hits, 0, list->rules.count * sizeof(uint64_t));
    }
}

static bool same_text(enum list_kind kind, const struct rule *a, const struct rule *b)
{
    char texts[2][RULE_TEXT_SIZE];
    rule_format(kind, a, texts[0]);
    rule_format(kind, b, texts[1]);
    return strcmp(texts[0], texts[1]) == 0;
}

static void inherit_list_hits(struct matcher *matcher, const struct list *list,
                              const struct matcher *previous, const struct list *old)
{
    size_t at = 0;
    VEC_EACH (rule, &list->rules) {
        while (at < old->rules.count && old->rules.items[at].sequence < rule->sequence)
            at++;
        if (at < old->rules.count && same_text(list->kind, rule, &old->rules.items[at]))
            *matcher_hits(matcher, list, rule) = previous->states[old->id]->hits[at++];
    }
}

void matcher_inherit_hits(struct matcher *matcher, const struct matcher *previous)
{
    for (size_t i = 0; i < previous->list_count; i++) {
        const struct list *list = successor(matcher, previous, i);
        if (list)
            inherit_list_hits(matcher, list, previous, previous->lists[i]);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): a route map names other lists, and those name none */
bool matcher_list_unchanged(struct matcher *matcher, const struct list *list,
                            const struct list *previous)
{
    if (!list || !previous)
        return list == previous;
    struct list_state *state = matcher->states[list->id];
    if (list == previous || state->equal_to == previous)
        return true;
    if (list->rules.count != previous->rules.count)
        return false;
    for (size_t i = 0; i < list->rules.count; i++) {
        const struct rule *rule = &list->rules.items[i];
        const struct rule *old = &previous->rules.items[i];
        if (!same_text(list->kind, rule, old))
            return false;
        for (size_t m = 0; list->kind == LIST_ROUTE_MAP && m < rule->matches.count; m++)
            if (!matcher_list_unchanged(matcher, rule->matches.items[m], old->matches.items[m]))
                return false;
    }
    state->equal_to = previous;
    return true;
}
