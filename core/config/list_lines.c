#include "core/config/list_lines.h"

#include "core/config/lists.h"

#include <ctype.h>
#include <string.h>

enum {
    SEQUENCE_STEP = 10,
    PREFIX_SEQUENCE_STEP = 5,
};

/* What the entries of a list must be. One that has a name and no type may mix them. */
enum access_type {
    EITHER,
    STANDARD,
    EXTENDED,
};

static bool take_wildcard(struct parser *parser, bool mask_needed, struct wildcard *value)
{
    struct prefix prefix;
    *value = (struct wildcard){0};
    if (skip_keyword(parser, "any")) {
        value->wildcard = UINT32_MAX;
    } else if (skip_keyword(parser, "host")) {
        return take_address(parser, "host", &value->address);
    } else if (next_word_has(parser, '/')) {
        if (!take_prefix(parser, &prefix))
            return false;
        *value = (struct wildcard){prefix.address, ~prefix_mask(prefix.length)};
    } else if (!take_address(parser, "address", &value->address) ||
               ((mask_needed || isdigit((unsigned char)*parser->rest)) &&
                !take_address(parser, "wildcard mask", &value->wildcard))) {
        return false;
    }
    if (value->wildcard >> 24 == 255 && value->address >> 24 != 0 && value->wildcard != UINT32_MAX)
        parser_warn(parser, "%s looks like a netmask; a wildcard mask has the other bits set",
                    IPV4_TEXT(value->wildcard));
    value->address &= ~value->wildcard;
    return true;
}

static bool take_entry(struct parser *parser, enum access_type type, struct rule *rule)
{
    struct access_rule *access = &rule->access;
    if (!take_action(parser, rule))
        return false;
    access->extended = skip_keyword(parser, "ip");
    if (!access->extended)
        trace_word(parser->trace, parser->rest, 0);
    if (type == EXTENDED && !access->extended)
        return parser_fail(parser, "an extended entry needs the protocol 'ip': an SA has no other");
    if (type == STANDARD && access->extended)
        return parser_fail(parser, "a standard entry has one address and no protocol");
    if (!take_wildcard(parser, access->extended, &access->source) ||
        (access->extended && !take_wildcard(parser, true, &access->destination)))
        return false;
    access->log = skip_keyword(parser, "log") || skip_keyword(parser, "log-input");
    return true;
}

static bool take_access_line(struct parser *parser, struct list *list, enum access_type type)
{
    struct rule rule = {0};
    if ((skip_keyword(parser, "seq") || isdigit((unsigned char)*parser->rest)) &&
        !take_sequence(parser, &rule))
        return false;
    if (skip_keyword(parser, "remark"))
        return skip_rest(parser);
    return take_entry(parser, type, &rule) && add_rule(parser, list, rule, SEQUENCE_STEP);
}

static enum access_type type_of(const struct list *list)
{
    uint32_t number;
    if (!text_to_number(list->name, 1, 2699, &number))
        return EITHER;
    if (number < 100 || (number >= 1300 && number < 2000))
        return STANDARD;
    return number < 200 || number >= 2000 ? EXTENDED : EITHER;
}

bool parse_access_list(struct parser *parser)
{
    struct list *list;
    return take_list_definition(parser, LIST_ACCESS, &list) &&
           take_access_line(parser, list, type_of(list));
}

/* The keyword that chose this row is the entry's first word, so the line is read again. */
bool parse_access_entry(struct parser *parser)
{
    parser->rest = parser->text;
    return take_access_line(parser, parser->block.list, parser->block.detail);
}

/* The type may be left out, so a start of it that ends the line is the list's name. */
static bool skip_type(struct parser *parser, const char *type)
{
    return ends_line(after_word(parser->rest)) ? skip_whole_keyword(parser, type)
                                               : skip_keyword(parser, type);
}

bool parse_named_access_list(struct parser *parser)
{
    struct list *list;
    enum access_type type = skip_type(parser, "standard")   ? STANDARD
                            : skip_type(parser, "extended") ? EXTENDED
                                                            : EITHER;
    if (!take_list_definition(parser, LIST_ACCESS, &list))
        return false;
    parser->block = (struct block){.list = list, .detail = type};
    return true;
}

static void print_access_list(const struct list *list, struct printer *printer)
{
    size_t extended = 0;
    VEC_EACH (rule, &list->rules)
        extended += rule->access.extended;
    print_text(printer, "ip access-list %s%s\n",
               extended == 0                   ? "standard "
               : extended == list->rules.count ? "extended "
                                               : "",
               list->name);
    VEC_EACH (rule, &list->rules) {
        print_text(printer, " %u ", rule->sequence);
        print_rule(list, rule, printer);
    }
}

void print_access_lists(struct printer *printer)
{
    print_lists(printer, LIST_ACCESS, print_access_list);
}

static bool take_bound(struct parser *parser, const struct prefix_rule *rule, uint8_t *bound)
{
    uint32_t value;
    if (*bound)
        return parser_fail(parser, "'%s' is given twice", parser->word);
    if (!take_number(parser, "length", rule->prefix.length ? rule->prefix.length : 1, 32, &value))
        return false;
    *bound = (uint8_t)value;
    return true;
}

static bool take_prefix_rule(struct parser *parser, struct prefix_rule *rule)
{
    static const char *const bounds[] = {"ge", "le", NULL};
    if (!take_prefix(parser, &rule->prefix))
        return false;
    while (!at_end(parser)) {
        uint32_t bound;
        if (!take_choice(parser, bounds, &bound) ||
            !take_bound(parser, rule, bound == 0 ? &rule->ge : &rule->le))
            return false;
    }
    if (rule->le && rule->ge > rule->le)
        return parser_fail(parser, "'ge %u' is above 'le %u'", rule->ge, rule->le);
    if (!prefix_rule_can_match(rule))
        parser_warn(parser, "this entry can never match: addresses are matched as /32");
    return true;
}

bool parse_prefix_list(struct parser *parser)
{
    struct list *list;
    struct rule rule = {0};
    if (!take_list_definition(parser, LIST_PREFIX, &list))
        return false;
    if (abbreviation_length(parser->rest, "de"))
        return fail_choice(parser, (const char *const[]){"deny", "description", NULL});
    if (skip_keyword(parser, "description"))
        return skip_rest(parser);
    return (!skip_keyword(parser, "seq") || take_sequence(parser, &rule)) &&
           take_action(parser, &rule) && take_prefix_rule(parser, &rule.prefix) &&
           add_rule(parser, list, rule, PREFIX_SEQUENCE_STEP);
}

static void print_prefix_list(const struct list *list, struct printer *printer)
{
    if (list->rules.count == 0)
        print_text(printer, "ip prefix-list %s description empty\n", list->name);
    VEC_EACH (rule, &list->rules) {
        print_text(printer, "ip prefix-list %s seq %u ", list->name, rule->sequence);
        print_rule(list, rule, printer);
    }
}

void print_prefix_lists(struct printer *printer)
{
    print_lists(printer, LIST_PREFIX, print_prefix_list);
}

bool parse_as_path_list(struct parser *parser)
{
    struct list *list;
    struct rule rule = {0};
    if (!take_list_definition(parser, LIST_AS_PATH, &list) || !take_action(parser, &rule) ||
        !take_rest(parser, "pattern", MAX_PATTERN_LENGTH))
        return false;
    char error[128];
    rule.as_path = pattern_compile(parser->word, error, sizeof error);
    if (!rule.as_path)
        return parser_fail(parser, "the pattern '%s' is not valid: %s", parser->word, error);
    if (add_rule(parser, list, rule, SEQUENCE_STEP))
        return true;
    pattern_free(rule.as_path);
    return false;
}

/*
 * A list may be named `!` or `prefix`, and be defined further down. So what is a comment or an
 * abbreviation on a `match` line is known only at the end of the file.
 */
static bool keep_match_line(struct parser *parser, enum list_kind kind)
{
    struct list *map = parser->block.list;
    struct match_line line = {parser->usage,        parser->rest, map,
                              map->rules.count - 1, kind,         parser->line};
    parser->rest += strlen(parser->rest);
    return parser_allocated(parser, VEC_ADD(&parser->match_lines, line));
}

bool parse_match_address(struct parser *parser)
{
    return keep_match_line(parser, LIST_ACCESS);
}

bool parse_match_as_path(struct parser *parser)
{
    return keep_match_line(parser, LIST_AS_PATH);
}

static bool skip_prefix_list(struct parser *parser)
{
    bool is_name = ends_line(after_word(parser->rest)) || next_word_is_list(parser, LIST_ACCESS);
    return is_name ? skip_whole_keyword(parser, "prefix-list")
                   : skip_keyword(parser, "prefix-list");
}

static void take_matches(struct parser *parser, enum list_kind kind, struct rule *clause)
{
    if (kind == LIST_ACCESS && skip_prefix_list(parser))
        kind = LIST_PREFIX;
    identify(parser, list_kind_name(kind));
    do {
        const struct list *list;
        if (clause->matches.count == MAX_CLAUSE_MATCHES) {
            parser_error(parser, "a clause names more than %d lists", MAX_CLAUSE_MATCHES);
            return;
        }
        if (!take_list_use(parser, kind, &list) ||
            !parser_allocated(parser, VEC_ADD(&clause->matches, list)))
            return;
        mark_option(parser, NULL);
    } while (!at_end(parser) || next_word_is_list(parser, kind));
}

void read_match_lines(struct parser *parser)
{
    VEC_EACH (line, &parser->match_lines) {
        if (parser_has_given_up(parser))
            break;
        parser->line = line->line;
        parser->usage = line->usage;
        parser->rest = line->arguments;
        take_matches(parser, line->kind, &line->map->rules.items[line->clause]);
    }
    parser->usage = (struct usage){0};
}

bool parse_set(struct parser *parser)
{
    parser_warn(parser, "'set' has no effect on an SA");
    distinguish(parser, "%.*s", (int)strcspn(parser->rest, " "), parser->rest);
    return skip_rest(parser);
}

bool parse_route_map(struct parser *parser)
{
    struct list *list;
    struct rule clause = {.permit = true};
    if (!take_list_definition(parser, LIST_ROUTE_MAP, &list) ||
        (!at_end(parser) && !isdigit((unsigned char)*parser->rest) &&
         !take_action(parser, &clause)) ||
        (!at_end(parser) && !take_sequence(parser, &clause)) ||
        !add_rule(parser, list, clause, SEQUENCE_STEP))
        return false;
    parser->block = (struct block){.list = list};
    return true;
}

static void print_as_path_list(const struct list *list, struct printer *printer)
{
    VEC_EACH (rule, &list->rules) {
        print_text(printer, "ip as-path access-list %s ", list->name);
        print_rule(list, rule, printer);
    }
}

static void print_route_map(const struct list *list, struct printer *printer)
{
    VEC_EACH (clause, &list->rules) {
        print_text(printer, "route-map %s %s %u\n", list->name, action_name(clause),
                   clause->sequence);
        VEC_EACH (match, &clause->matches)
            print_text(printer, " %s %s\n", match_keywords((*match)->kind), (*match)->name);
    }
}

void print_as_path_lists(struct printer *printer)
{
    print_lists(printer, LIST_AS_PATH, print_as_path_list);
}

void print_route_maps(struct printer *printer)
{
    print_lists(printer, LIST_ROUTE_MAP, print_route_map);
}
