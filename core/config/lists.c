#include "core/config/lists.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_NAMES_COMPARED = 20000 /* for all suggestions together */
};

static const char *const kind_names[] = {
    [LIST_ACCESS] = "access list",
    [LIST_PREFIX] = "prefix list",
    [LIST_AS_PATH] = "AS-path list",
    [LIST_ROUTE_MAP] = "route map",
};

/* In some lines these may stand before an access list's name, so there they could not be one. */
static bool is_keyword(const char *name)
{
    return strcasecmp(name, "standard") == 0 || strcasecmp(name, "extended") == 0 ||
           strcasecmp(name, "prefix-list") == 0;
}

static bool insert_list(struct parser *parser, size_t index, const struct list *empty)
{
    struct config *config = parser->config;
    if (config->policy.lists.count == CONFIG_MAX_LISTS)
        return parser_fail(parser, "there are more than %d lists", CONFIG_MAX_LISTS);
    struct list *list = VEC_RESERVE(&config->policy.lists, config->policy.lists.count + 1)
                            ? malloc(sizeof *list)
                            : NULL;
    if (!list)
        return parser_fail(parser, "out of memory");
    *list = *empty;
    list->id = (uint32_t)config->policy.lists.count;
    struct list **slot = config->policy.lists.items + index;
    memmove(slot + 1, slot, (config->policy.lists.count++ - index) * sizeof(struct list *));
    *slot = list;
    return true;
}

/* The lists are kept in order from the start, since most lines of a long file look one up. */
static bool find_list(const struct config *config, const struct list *key, size_t *index)
{
    *index = VEC_LOWER_BOUND(&config->policy.lists, &key, list_compare);
    return *index < config->policy.lists.count &&
           list_compare(&config->policy.lists.items[*index], &key) == 0;
}

bool next_word_is_list(const struct parser *parser, enum list_kind kind)
{
    struct list named = {.kind = kind};
    size_t length = strcspn(parser->rest, " ");
    size_t index;
    if (length >= sizeof named.name)
        return false;
    memcpy(named.name, parser->rest, length);
    return find_list(parser->config, &named, &index) &&
           parser->config->policy.lists.items[index]->line;
}

static bool take_list(struct parser *parser, enum list_kind kind, struct list **list)
{
    const struct config *config = parser->config;
    struct list named = {.kind = kind};
    if (!take_name(parser, kind_names[kind], named.name))
        return false;
    if (kind == LIST_ACCESS && is_keyword(named.name))
        return parser_fail(parser, "'%s' is a keyword, and cannot name an access list", named.name);
    size_t index;
    if (!find_list(config, &named, &index) && !insert_list(parser, index, &named))
        return false;
    *list = config->policy.lists.items[index];
    return true;
}

bool take_list_use(struct parser *parser, enum list_kind kind, const struct list **list)
{
    struct list *used;
    if (!take_list(parser, kind, &used))
        return false;
    if (!used->use_line || parser->line < used->use_line)
        used->use_line = parser->line;
    *list = used;
    return true;
}

bool take_list_definition(struct parser *parser, enum list_kind kind, struct list **list)
{
    if (!take_list(parser, kind, list))
        return false;
    if (!(*list)->line)
        (*list)->line = parser->line;
    if (parser->trace)
        parser->trace->words_to_name = parser->trace->words_to_entry = parser->trace->count;
    return true;
}

bool take_sequence(struct parser *parser, struct rule *rule)
{
    rule->numbered = true;
    if (!take_number(parser, "sequence number", 0, UINT32_MAX - 1, &rule->sequence))
        return false;
    if (parser->trace) {
        parser->trace->has_sequence = true;
        parser->trace->sequence = rule->sequence;
        parser->trace->words_to_entry = parser->trace->count;
    }
    return true;
}

bool take_action(struct parser *parser, struct rule *rule)
{
    static const char *const actions[] = {"deny", "permit", NULL};
    uint32_t action;
    if (!take_choice(parser, actions, &action))
        return false;
    rule->permit = action == 1;
    return true;
}

bool add_rule(struct parser *parser, struct list *list, struct rule rule, uint32_t step)
{
    if (list->rules.count == CONFIG_MAX_RULES)
        return parser_fail(parser, "%s has more than %d entries", list->name, CONFIG_MAX_RULES);
    if (!rule.numbered && list->last_sequence >= UINT32_MAX - step)
        return parser_fail(parser, "no sequence number is left in %s", list->name);
    if (!rule.numbered)
        rule.sequence = list->last_sequence + step;
    if (rule.sequence > list->last_sequence)
        list->last_sequence = rule.sequence;
    rule.line = parser->line;
    return parser_allocated(parser, VEC_ADD(&list->rules, rule));
}

static int compare_rules(const void *a, const void *b)
{
    const struct rule *x = a;
    const struct rule *y = b;
    return x->sequence != y->sequence ? COMPARE(x->sequence, y->sequence)
                                      : COMPARE(x->line, y->line);
}

static bool is_community_line(const struct config *config, unsigned line)
{
    VEC_EACH (community, &config->process.snmp.communities)
        if (community->line == line)
            return true;
    return false;
}

static void report_undefined(struct parser *parser, const struct list *list)
{
    parser->line = list->use_line;
    /* The name may be the second half of a community that has a space in it. */
    if (is_community_line(parser->config, list->use_line)) {
        parser_error(parser, "the access list that this line names is not defined");
        return;
    }
    const struct list *nearest = NULL;
    unsigned least = UINT_MAX;
    size_t count = parser->config->policy.lists.count;
    for (size_t i = 0; i < count && (parser->errors + 1) * count <= MAX_NAMES_COMPARED; i++) {
        const struct list *other = parser->config->policy.lists.items[i];
        unsigned distance = other->line && other->kind == list->kind
                                ? text_distance(list->name, other->name)
                                : UINT_MAX;
        if (distance < least) {
            least = distance;
            nearest = other;
        }
    }
    parser_error(parser, "the %s %s is not defined%s%s", kind_names[list->kind], list->name,
                 nearest ? "; the nearest name is " : "", nearest ? nearest->name : "");
}

static void finish_list(struct parser *parser, struct list *list)
{
    if (!list->line)
        report_undefined(parser, list);
    parser->line = list->line;
    if (list->line && list->use_line && list->rules.count == 0)
        parser_warn(parser, "%s has no entries, so it denies everything", list->name);
    VEC_SORT(&list->rules, compare_rules);
    for (size_t i = 1; i < list->rules.count; i++) {
        const struct rule *rule = &list->rules.items[i];
        parser->line = rule->line;
        if (rule->sequence == rule[-1].sequence)
            parser_error(parser, "the sequence number %u of %s is already used on line %u",
                         rule->sequence, list->name, rule[-1].line);
    }
}

void finish_lists(struct parser *parser)
{
    VEC_EACH (list, &parser->config->policy.lists)
        if (!parser_has_given_up(parser))
            finish_list(parser, *list);
}

void print_rule(const struct list *list, const struct rule *rule, struct printer *printer)
{
    char text[RULE_TEXT_SIZE];
    rule_format(list->kind, rule, text);
    print_text(printer, "%s\n", text);
}

void print_lists(struct printer *printer, enum list_kind kind,
                 void (*print_list)(const struct list *list, struct printer *printer))
{
    VEC_EACH (list, &printer->config->policy.lists) {
        if ((*list)->kind == kind) {
            printer->needs_separator = true;
            print_list(*list, printer);
        }
    }
}
