#include "agent/client/import/junos/policy.h"

#include "agent/client/import/junos/syntax.h"
#include "agent/client/import/lists.h"
#include "agent/client/import/result.h"
#include "agent/client/import/words.h"

#include <string.h>

/* Moves past an action that ends a term, if there is one. */
static bool take_verdict(const char **text, enum policy_verdict *verdict)
{
    static const char *const actions[] = {
        [VERDICT_NEXT_TERM] = "next term",
        [VERDICT_NEXT_POLICY] = "next policy",
        [VERDICT_ACCEPT] = "accept",
        [VERDICT_REJECT] = "reject",
    };
    for (enum policy_verdict each = VERDICT_NEXT_TERM; each <= VERDICT_REJECT; each++) {
        if (skip(text, actions[each])) {
            *verdict = each;
            return true;
        }
    }
    return false;
}

static bool ends_in_32(const char *word)
{
    size_t length = word_length(word);
    return length >= 3 && strncmp(word + length - 3, "/32", 3) == 0;
}

/* Reads `TYPE [ACTION]` for a filter whose prefix is set. False if we cannot express it. */
static bool read_match(const char *text, struct prefix_filter *filter)
{
    if (skip(&text, "exact")) {
        filter->matches = filter->prefix.length == 32;
    } else if (skip(&text, "longer")) {
        filter->matches = filter->prefix.length < 32;
    } else if (skip(&text, "orlonger")) {
        filter->matches = true;
    } else if (skip(&text, "upto|prefix-length-range") && *text == '/') {
        filter->matches = ends_in_32(text);
        text = next_word(text);
    } else {
        return false;
    }
    take_verdict(&text, &filter->verdict);
    return !*text;
}

static int compare_starts(const void *a, const void *b)
{
    return COMPARE(prefix_first(*(const struct prefix *)a),
                   prefix_first(*(const struct prefix *)b));
}

/*
 * `other` is of the same set and lies within the filter. Of two that match with the same prefix,
 * the earlier decides.
 */
static bool overrides(const struct prefix_filter *other, const struct prefix_filter *filter,
                      bool walkup)
{
    if (other->prefix.length == filter->prefix.length)
        return other < filter && other->matches;
    return other->matches ? other->verdict != filter->verdict : !walkup;
}

static void add_range(struct import *import, struct prefix_filter piece, uint64_t first,
                      uint64_t end, prefix_filters *pieces)
{
    while (first < end && import_count_steps(import, STEPS_PER_LINE / 2)) {
        piece.prefix = range_take_prefix(&first, (ipv4)(end - 1));
        IMPORT_ADD(import, pieces, piece);
    }
}

/* By set, and then so that the filters within a prefix follow it. */
static int compare_positions(const void *a, const void *b)
{
    const struct prefix_filter *x = *(const struct prefix_filter *const *)a;
    const struct prefix_filter *y = *(const struct prefix_filter *const *)b;
    int order = x->set == y->set ? 0 : strcmp(x->set, y->set);
    if (!order)
        order = compare_starts(&x->prefix, &y->prefix);
    return order ? order : COMPARE(x->prefix.length, y->prefix.length);
}

typedef VEC(const struct prefix_filter *) sorted_filters;

static void add_pieces(struct import *import, const struct prefix_filter *filter,
                       const sorted_filters *sorted, bool walkup, prefix_filters *pieces)
{
    uint64_t next = prefix_first(filter->prefix);
    uint64_t end = (uint64_t)prefix_last(filter->prefix) + 1;
    for (size_t i = VEC_LOWER_BOUND(sorted, &filter, compare_positions);
         i < sorted->count && next < end && import_count_steps(import, 2); i++) {
        const struct prefix_filter *other = sorted->items[i];
        if (prefix_first(other->prefix) >= end || strcmp(other->set, filter->set) != 0)
            break;
        if (!overrides(other, filter, walkup))
            continue;
        add_range(import, *filter, next, prefix_first(other->prefix), pieces);
        if (prefix_last(other->prefix) >= next)
            next = (uint64_t)prefix_last(other->prefix) + 1;
    }
    add_range(import, *filter, next, end, pieces);
}

/*
 * Adds the prefixes in which a filter matches and is not overridden by a longer one. With `walkup`,
 * a longer one that does not match is passed over.
 */
static void resolve_filters(struct import *import, const prefix_filters *filters, bool walkup,
                            prefix_filters *pieces)
{
    sorted_filters sorted = {0};
    VEC_EACH (filter, filters)
        IMPORT_ADD(import, &sorted, filter);
    VEC_SORT(&sorted, compare_positions);
    VEC_EACH (filter, filters)
        if (filter->matches)
            add_pieces(import, filter, &sorted, walkup, pieces);
    VEC_FREE(&sorted);
}

/* The statement being read, and where it belongs. */
struct reading {
    struct import *import;
    const struct policy_chain *chain;
    struct statement *statement;
    struct term *term;
};

static const char *any_policy_option(const struct statement *statement, const char *system)
{
    const char *text = statement->text;
    if (system)
        text = after_name(text, "logical-systems", system);
    return text ? after(text, "policy-options") : NULL;
}

static const char *policy_option(const struct statement *statement, const char *system)
{
    return junos_is_active(statement) ? any_policy_option(statement, system) : NULL;
}

const char *junos_unit_name(struct import *import, const char *name)
{
    name = unquoted(import, name);
    return strchr(name, '.') || after(name, "all") ? name : import_format(import, "%s.0", name);
}

bool junos_read_prefix(struct import *import, const char *word, struct prefix *prefix)
{
    size_t end = strcspn(word, "/");
    size_t dots = 0;
    for (size_t i = 0; i < end; i++)
        dots += word[i] == '.';
    if (word[end] && dots < 3)
        word = import_format(import, "%.*s%s%s", (int)end, word, &".0.0.0"[2 * dots], word + end);
    if (!prefix_parse(word, prefix))
        return false;
    *prefix = prefix_around(prefix->address, prefix->length);
    return true;
}

/* Reads `PREFIX TYPE [ACTION]`, the last two from `match` if that is given. */
static void add_filter(const struct reading *reading, struct statement *statement, const char *text,
                       const char *match, const char *set, prefix_filters *filters)
{
    struct import *import = reading->import;
    struct prefix_filter filter = {.set = set};
    const char *word = take(import, &text);
    if (strchr(word, ':'))
        return;
    if (!junos_read_prefix(import, word, &filter.prefix) || (match && *text) ||
        !read_match(match ? match : text, &filter)) {
        flag_to_fill_in(import, statement, NULL,
                        "this cannot be written as entries of an access list");
        return;
    }
    if (!filter.matches)
        flag_to_check(import, statement, "an SA has host addresses, which this never matches");
    IMPORT_ADD(import, filters, filter);
}

static void add_list(const struct reading *reading, const char *kind, const char *name,
                     const char *match, prefix_filters *filters)
{
    struct import *import = reading->import;
    const char *set = import_format(import, "%s %s %s", kind, name, match ? match : "");
    bool found = false;
    EACH_WITH_WORD (statement, import, name) {
        const char *text = policy_option(statement, reading->chain->system);
        text = text ? after_name(text, kind, name) : NULL;
        found = found || text;
        if (text && *text)
            add_filter(reading, statement, text, match, set, filters);
    }
    if (!found)
        flag_to_fill_in(import, reading->statement, NULL,
                        import_format(import, "the file does not define the %s %s", kind, name));
}

static bool read_address_condition(const struct reading *reading, const char *text)
{
    struct term *term = reading->term;
    const char *kind = take(reading->import, &text);
    bool of_source = after(kind, "source-address-filter|source-address-filter-list");
    prefix_filters *filters = of_source ? &term->sources : &term->groups;
    if (after(kind, "route-filter|source-address-filter")) {
        add_filter(reading, reading->statement, text, NULL, "", filters);
    } else if (after(kind, "prefix-list-filter")) {
        const char *name = take(reading->import, &text);
        add_list(reading, "prefix-list", name, text, filters);
    } else if (after(kind, "prefix-list|route-filter-list|source-address-filter-list") &&
               after(text, "_ $")) {
        add_list(reading, kind, text, after(kind, "prefix-list") ? "exact" : NULL, filters);
    } else {
        return false;
    }
    *(of_source ? &term->tests_source : &term->tests_group) = true;
    return true;
}

/* In a scope policy, the router ignores all but the interface and the group. */
static void read_scope_condition(const struct reading *reading, const char *text)
{
    if (after(text, "from interface _ $"))
        IMPORT_ADD(reading->import, &reading->term->subjects,
                   junos_unit_name(reading->import, after(text, "from interface")));
    else if (skip(&text, "from") &&
             !after(text, "source-address-filter|source-address-filter-list"))
        read_address_condition(reading, text);
}

/* On export, `from neighbor` is the peer that an entry came from. Our filters cannot match it. */
static void read_condition(const struct reading *reading, const char *text)
{
    enum policy_role role = reading->chain->role;
    const char *peer = after(text, role == POLICY_EXPORT ? "to neighbor" : "from neighbor");
    if (role == POLICY_SCOPE) {
        read_scope_condition(reading, text);
    } else if (peer && after(peer, "_ $") && (!strchr(peer, '/') || strstr(peer, "/32"))) {
        IMPORT_ADD(reading->import, &reading->term->subjects,
                   import_format(reading->import, "%.*s", (int)strcspn(peer, "/"), peer));
    } else if (*next_word(text) && !after(text, "from family inet $") &&
               !(skip(&text, "from") && read_address_condition(reading, text))) {
        flag_to_fill_in(reading->import, reading->statement, NULL,
                        "a filter of msdpd can only ask for the source, the group and the peer");
    }
}

static void read_action(const struct reading *reading, const char *text)
{
    take_verdict(&text, &reading->term->verdict);
    if (after_any(text, "accept|reject|next|default-action"))
        flag_to_fill_in(reading->import, reading->statement, NULL, "this action is not understood");
    else if (*text)
        flag_dropped(reading->import, reading->statement, "this action has no effect on an SA");
}

static struct term *term_named(struct import *import, struct policy *policy, const char *name,
                               struct statement *statement)
{
    size_t position = name_table_get(&policy->term_positions, name);
    if (position)
        return &policy->terms.items[position - 1];
    IMPORT_ADD(import, &policy->terms,
               (struct term){name, statement, .verdict = VERDICT_NEXT_TERM});
    import_set_name(import, &policy->term_positions, name, policy->terms.count);
    return import->has_failed ? NULL : &policy->terms.items[policy->terms.count - 1];
}

static void read_statement(struct reading reading, const char *text, struct policy *policy)
{
    const char *name = skip(&text, "term") ? take(reading.import, &text) : "";
    reading.term = term_named(reading.import, policy, name, reading.statement);
    if (!reading.term)
        return;
    if (after(text, "from|to"))
        read_condition(&reading, text);
    else if (skip(&text, "then"))
        read_action(&reading, text);
    else if (after(text, "defaults route-filter walkup|no-walkup $"))
        policy->walkup = after_any(text, "walkup");
    else if (*text)
        flag_to_fill_in(reading.import, reading.statement, NULL,
                        "this part of the policy is not understood");
}

/* The term without a name comes last, wherever it stands. */
static void read_terms(struct import *import, const struct policy_chain *chain, const char *name,
                       bool named, struct policy *policy)
{
    EACH_WITH_WORD (statement, import, name) {
        const char *text = policy_option(statement, chain->system);
        text = text ? after_name(text, "policy-statement", name) : NULL;
        if (text && (after(text, "term") != NULL) == named)
            read_statement((struct reading){import, chain, statement, NULL}, text, policy);
    }
}

/* For a policy without an active term. False if it has no other either. */
static bool report_inactive(struct import *import, const struct policy_chain *chain,
                            const char *name)
{
    EACH_WITH_WORD (statement, import, name) {
        const char *text = any_policy_option(statement, chain->system);
        if (text && after_name(text, "policy-statement", name)) {
            flag_to_check(import, statement,
                          "all of this policy is inactive, so it rejects nothing");
            return true;
        }
    }
    return false;
}

static void resolve(struct import *import, prefix_filters *filters, bool is_tested, bool walkup)
{
    prefix_filters pieces = {0};
    if (is_tested)
        resolve_filters(import, filters, walkup, &pieces);
    else
        IMPORT_ADD(import, &pieces, (struct prefix_filter){.matches = true});
    VEC_FREE(filters);
    *filters = pieces;
}

void junos_read_policy(struct import *import, const struct policy_chain *chain, const char *name,
                       struct policy *policy)
{
    *policy = (struct policy){0};
    EACH_WITH_WORD (statement, import, "walkup") {
        const char *text = policy_option(statement, chain->system);
        policy->walkup |= text && after(text, "defaults route-filter walkup");
    }
    read_terms(import, chain, name, true, policy);
    read_terms(import, chain, name, false, policy);
    policy->is_defined = policy->terms.count > 0 || report_inactive(import, chain, name);
    VEC_EACH (term, &policy->terms) {
        resolve(import, &term->groups, term->tests_group, policy->walkup);
        resolve(import, &term->sources, term->tests_source, policy->walkup);
    }
}

void junos_free_policy(struct policy *policy)
{
    VEC_EACH (term, &policy->terms) {
        VEC_FREE(&term->groups);
        VEC_FREE(&term->sources);
        VEC_FREE(&term->subjects);
    }
    name_table_free(&policy->term_positions);
    VEC_FREE(&policy->terms);
}
