#include "core/config/filter_lines.h"

#include "core/config/dead_entries.h"
#include "core/config/lists.h"

#define PART(name) (1U << FILTER_##name)

static const enum list_kind part_kinds[FILTER_PARTS] = {
    [FILTER_LIST] = LIST_ACCESS,    [FILTER_ROUTE_MAP] = LIST_ROUTE_MAP,
    [FILTER_RP_LIST] = LIST_ACCESS, [FILTER_RP_ROUTE_MAP] = LIST_ROUTE_MAP,
    [FILTER_ASN] = LIST_AS_PATH,
};

static bool take_part(struct parser *parser, unsigned allowed, struct filter *filter)
{
    const char *names[FILTER_PARTS + 1] = {0};
    enum filter_part parts[FILTER_PARTS];
    size_t count = 0;
    for (enum filter_part part = 0; part < FILTER_PARTS; part++) {
        parts[count] = part;
        if (allowed >> part & 1)
            names[count++] = filter_part_name(part);
    }
    uint32_t choice;
    if (!take_choice(parser, names, &choice))
        return false;
    mark_option(parser, NULL);
    if (filter->lists[parts[choice]])
        return parser_fail(parser, "'%s' is given twice", names[choice]);
    return take_list_use(parser, part_kinds[parts[choice]], &filter->lists[parts[choice]]);
}

/* An example in Cisco's guide ends in a list's name, without `list` before it. */
static bool is_bare_list(const struct parser *parser)
{
    if (at_end(parser) || *parser->rest == *TRACE_PROBE || !ends_line(after_word(parser->rest)))
        return false;
    for (enum filter_part part = 0; part < FILTER_PARTS; part++)
        if (abbreviation_length(parser->rest, filter_part_name(part)))
            return false;
    return true;
}

static bool take_bare_list(struct parser *parser, struct filter *filter)
{
    trace_word(parser->trace, parser->rest, 1);
    if (parser->trace)
        trace_last(parser->trace)->keyword = "list";
    mark_option(parser, NULL);
    if (!take_list_use(parser, LIST_ACCESS, &filter->lists[FILTER_LIST]))
        return false;
    parser_warn(parser, "'%s' is taken as 'list %s'", parser->word, parser->word);
    return true;
}

/* Two lines for one filter may each give some of its lists. */
static bool take_filter(struct parser *parser, unsigned allowed, struct filter *filter)
{
    struct filter given = {.line = parser->line};
    if (allowed & PART(RP_LIST) && is_bare_list(parser) && !take_bare_list(parser, &given))
        return false;
    while (!at_end(parser))
        if (!take_part(parser, allowed, &given))
            return false;
    bool agrees = filter_denies_all(&given) == filter_denies_all(filter);
    for (int part = 0; part < FILTER_PARTS; part++) {
        if (!filter->lists[part])
            filter->lists[part] = given.lists[part];
        agrees = agrees && (!given.lists[part] || given.lists[part] == filter->lists[part]);
    }
    return set_once(parser, &filter->line, agrees);
}

bool parse_sa_filter(struct parser *parser)
{
    static const char *const directions[] = {"in", "out", NULL};
    uint32_t direction;
    struct peer_config *peer;
    return take_choice(parser, directions, &direction) && take_peer(parser, &peer) &&
           take_filter(parser, PART(LIST) | PART(ROUTE_MAP) | PART(RP_LIST) | PART(RP_ROUTE_MAP),
                       direction == 0 ? &peer->filter_in : &peer->filter_out);
}

bool parse_request_filter(struct parser *parser)
{
    struct peer_config *peer;
    return take_peer(parser, &peer) && take_filter(parser, PART(LIST), &peer->request_filter);
}

bool parse_redistribute(struct parser *parser)
{
    return take_filter(parser, PART(LIST) | PART(ASN) | PART(ROUTE_MAP),
                       &parser->speaker->redistribute);
}

bool parse_group_limit(struct parser *parser)
{
    struct speaker_config *speaker = parser->speaker;
    struct group_limit limit = {0};
    uint32_t value = 0;
    bool lacks_value =
        parser->trace && parser->trace->takes_back && abbreviation_length(parser->rest, "source");
    if ((!lacks_value && !take_number(parser, "limit", 0, INT32_MAX, &value)) ||
        !take_keyword(parser, "source") || !take_prefix(parser, &limit.sources))
        return false;
    identify(parser, PREFIX_TEXT(limit.sources));
    if (prefix_lacks_unicast(limit.sources))
        parser_warn(parser,
                    "this limit can never match: its prefix is one of sources, not of groups");
    VEC_EACH (known, &speaker->group_limits)
        if (prefix_compare(&known->sources, &limit.sources) == 0)
            return set_number(parser, &known->limit, value);
    if (speaker->group_limits.count == CONFIG_MAX_GROUP_LIMITS)
        return parser_fail(parser, "there are more than %d group limits", CONFIG_MAX_GROUP_LIMITS);
    return set_number(parser, &limit.limit, value) &&
           parser_allocated(parser, VEC_ADD(&speaker->group_limits, limit));
}

void finish_filters(struct parser *parser)
{
    VEC_SORT(&parser->speaker->group_limits, prefix_compare);
}

static void print_filter(const char *keywords, const struct peer_config *peer,
                         const struct filter *filter, struct printer *printer)
{
    if (!filter->line)
        return;
    print_msdp(printer, "%s%s%s", keywords, peer ? " " : "", peer ? peer->name : "");
    for (enum filter_part part = 0; part < FILTER_PARTS; part++)
        if (filter->lists[part])
            print_text(printer, " %s %s", filter_part_name(part), filter->lists[part]->name);
    print_text(printer, "\n");
}

void print_sa_filters(struct printer *printer, const struct peer_config *peer)
{
    print_filter("sa-filter in", peer, &peer->filter_in, printer);
    print_filter("sa-filter out", peer, &peer->filter_out, printer);
}

void print_request_filter(struct printer *printer, const struct peer_config *peer)
{
    print_filter("filter-sa-request", peer, &peer->request_filter, printer);
}

void print_redistribute(struct printer *printer)
{
    print_filter("redistribute", NULL, &printer->speaker->redistribute, printer);
}

void print_group_limits(struct printer *printer)
{
    VEC_EACH (limit, &printer->speaker->group_limits)
        print_msdp(printer, "group-limit %u source %s\n", limit->limit.value,
                   PREFIX_TEXT(limit->sources));
}
