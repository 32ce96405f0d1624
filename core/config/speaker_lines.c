#include "core/config/speaker_lines.h"

#include "core/config/dead_entries.h"
#include "core/config/lists.h"
#include "core/config/vrf_lines.h"

bool parse_local_source(struct parser *parser)
{
    struct source_group local;
    if (!take_address(parser, "source", &local.source) ||
        !take_address(parser, "group", &local.group))
        return false;
    if (!ipv4_can_be_source(local.source))
        return parser_fail(parser, "%s cannot be a multicast source", IPV4_TEXT(local.source));
    if (!ipv4_is_multicast(local.group))
        return parser_fail(parser, "%s is not a multicast group", IPV4_TEXT(local.group));
    return parser_allocated(parser, VEC_ADD(&parser->speaker->local_sources, local));
}

void print_local_sources(struct printer *printer)
{
    VEC_EACH (local, &printer->speaker->local_sources)
        print_msdp(printer, "local-source %s %s\n", IPV4_TEXT(local->source),
                   IPV4_TEXT(local->group));
}

bool parse_pim_rp(struct parser *parser)
{
    static const char *const options[] = {"group-list", "register-list", NULL};
    struct speaker_config *speaker = parser->speaker;
    const struct list **lists[] = {&speaker->pim_groups, &speaker->pim_registrars};
    ipv4 address;
    if (!take_unicast(parser, "RP", &address) || !set_number(parser, &speaker->pim_rp, address))
        return false;
    while (!at_end(parser)) {
        uint32_t option;
        const struct list *list;
        if (!take_choice(parser, options, &option) || !take_list_use(parser, LIST_ACCESS, &list) ||
            !set_once(parser, &speaker->pim_rp.line, !*lists[option] || *lists[option] == list))
            return false;
        *lists[option] = list;
    }
    return true;
}

void print_pim_rp(struct printer *printer)
{
    if (printer->speaker->pim_rp.line) {
        print_msdp(printer, "pim-rp %s", IPV4_TEXT(printer->speaker->pim_rp.value));
        if (printer->speaker->pim_groups)
            print_text(printer, " group-list %s", printer->speaker->pim_groups->name);
        if (printer->speaker->pim_registrars)
            print_text(printer, " register-list %s", printer->speaker->pim_registrars->name);
        print_text(printer, "\n");
    }
}

void finish_speaker(struct parser *parser)
{
    const struct speaker_config *speaker = parser->speaker;
    VEC_SORT_UNIQUE(&parser->speaker->local_sources, source_group_compare);
    parser->line = speaker->pim_rp.line;
    if (speaker->pim_rp.line && speaker->mesh_groups.count > 0 && !speaker->originator_id.line)
        parser_error(parser, "anycast RPs would refuse each other's SAs; with 'pim-rp' and a mesh "
                             "group, give this one an 'ip msdp originator-id' of its own");
}

/* In the order of enum rpf_rules, from RPF_RULES_RFC3618. */
static const char *const rule_names[] = {"rfc3618", "cisco", "huawei", "3com", NULL};

bool parse_rpf_rules(struct parser *parser)
{
    struct speaker_config *speaker = parser->speaker;
    uint32_t index;
    if (!take_choice(parser, rule_names, &index))
        return false;
    enum rpf_rules rules = RPF_RULES_RFC3618 + index;
    bool as_path = rules == RPF_RULES_HUAWEI && skip_keyword(parser, "as-path");
    if (!set_once(parser, &speaker->rpf_line,
                  speaker->rpf_rules == rules && speaker->rpf_as_path == as_path))
        return false;
    speaker->rpf_rules = rules;
    speaker->rpf_as_path = as_path;
    return true;
}

void print_rpf_rules(struct printer *printer)
{
    const struct speaker_config *speaker = printer->speaker;
    if (speaker->rpf_rules != RPF_RULES_DEFAULT)
        print_msdp(printer, "rpf %s%s\n", rule_names[speaker->rpf_rules - RPF_RULES_RFC3618],
                   speaker->rpf_as_path ? " as-path" : "");
}

static int compare_default_peers(const void *a, const void *b)
{
    const struct default_peer *x = a;
    const struct default_peer *y = b;
    return x->peer_line != y->peer_line ? COMPARE(x->peer_line, y->peer_line)
                                        : COMPARE((uintptr_t)x->list, (uintptr_t)y->list);
}

bool parse_default_peer(struct parser *parser)
{
    static const char *const options[] = {"prefix-list", NULL};
    struct peer_config *peer;
    struct default_peer entry = {0};
    if (!take_peer(parser, &peer))
        return false;
    if (!at_end(parser) && !(take_choice(parser, options, &(uint32_t){0}) &&
                             take_list_use(parser, LIST_PREFIX, &entry.list)))
        return false;
    /* Cisco's manual ends the line so. It says what holds anyway: the RP is matched as a /32. */
    if (entry.list && skip_keyword(parser, "ge") &&
        !take_number(parser, "length", 32, 32, &(uint32_t){0}))
        return false;

    distinguish(parser, "%s", entry.list ? entry.list->name : "");
    entry.peer_line = peer->first_line;
    if (INDEX_FIND(&parser->indexes->default_peers, &parser->speaker->default_peers, &entry,
                   compare_default_peers))
        return true;
    if (parser->speaker->default_peers.count == CONFIG_MAX_PEERS)
        return parser_fail(parser, "there are more than %d default peers", CONFIG_MAX_PEERS);
    return parser_allocated(
        parser, INDEX_ADD(&parser->indexes->default_peers, &parser->speaker->default_peers, entry));
}

void print_default_peers(struct printer *printer)
{
    VEC_EACH (entry, &printer->speaker->default_peers)
        print_msdp(printer, "default-peer %s%s%s\n", entry->peer->name,
                   entry->list ? " prefix-list " : "", entry->list ? entry->list->name : "");
}

static bool take_masked_prefix(struct parser *parser, struct prefix *prefix)
{
    if (next_word_has(parser, '/'))
        return take_prefix(parser, prefix);
    return take_address(parser, "prefix", &prefix->address) &&
           take_netmask(parser, &prefix->length) && check_prefix(parser, *prefix);
}

bool parse_mroute(struct parser *parser)
{
    struct static_route route;
    if (parser->static_route_count == CONFIG_MAX_RULES)
        return parser_fail(parser, "there are more than %d static routes", CONFIG_MAX_RULES);
    if (!take_masked_prefix(parser, &route.prefix))
        return false;
    identify(parser, PREFIX_TEXT(route.prefix));
    if (!take_unicast(parser, "next hop", &route.next_hop))
        return false;
    distinguish(parser, "%s", IPV4_TEXT(route.next_hop));
    if (prefix_lacks_unicast(route.prefix))
        parser_warn(parser, "this route can never match: it is looked up for RPs, not for groups");
    parser->static_route_count++;
    return parser_allocated(parser, VEC_ADD(&parser->speaker->static_routes, route));
}

void print_mroutes(struct printer *printer)
{
    VEC_EACH (route, &printer->speaker->static_routes)
        print_text(printer, "%s %s %s %s\n", keywords_in_vrf("ip mroute", printer->speaker->vrf).s,
                   IPV4_TEXT(route->prefix.address), IPV4_TEXT(prefix_mask(route->prefix.length)),
                   IPV4_TEXT(route->next_hop));
}

bool parse_bmp_listen(struct parser *parser)
{
    struct endpoint_setting listen = {.line = parser->line};
    if (!take_endpoint(parser, &listen.value) || !take_any_vrf(parser))
        return false;
    struct speaker_config *speaker = parser->speaker;
    VEC_EACH (known, &speaker->bmp_listens)
        if (endpoint_equal(known->value, listen.value))
            return true;
    if (speaker->bmp_listens.count == CONFIG_MAX_FEEDS)
        return parser_fail(parser, "there are more than %d BMP addresses", CONFIG_MAX_FEEDS);
    return parser_allocated(parser, VEC_ADD(&speaker->bmp_listens, listen));
}

void print_bmp_listens(struct printer *printer)
{
    VEC_EACH (listen, &printer->speaker->bmp_listens)
        print_text(printer, "bmp listen %s%s\n", ENDPOINT_TEXT(listen->value),
                   vrf_option(printer->speaker->vrf).s);
}

bool parse_bmp_router(struct parser *parser)
{
    ipv4 router;
    if (!take_unicast(parser, "router", &router) || !take_any_vrf(parser))
        return false;
    struct speaker_config *speaker = parser->speaker;
    VEC_EACH (known, &speaker->bmp_routers)
        if (*known == router)
            return true;
    if (speaker->bmp_routers.count == CONFIG_MAX_FEEDS)
        return parser_fail(parser, "there are more than %d BMP routers", CONFIG_MAX_FEEDS);
    return parser_allocated(parser, VEC_ADD(&speaker->bmp_routers, router));
}

void print_bmp_routers(struct printer *printer)
{
    VEC_EACH (router, &printer->speaker->bmp_routers)
        print_text(printer, "bmp router %s%s\n", IPV4_TEXT(*router),
                   vrf_option(printer->speaker->vrf).s);
}

static int compare_routes(const void *a, const void *b)
{
    const struct static_route *x = a;
    const struct static_route *y = b;
    int order = prefix_compare(&x->prefix, &y->prefix);
    return order ? order : COMPARE(x->next_hop, y->next_hop);
}

/* The index has a peer's entries together, from where one without a list is or would be. */
static void link_default_peers(struct parser *parser, const struct peer_config *peer)
{
    struct vec_index *index = &parser->indexes->default_peers;
    struct default_peer first = {.peer_line = peer->first_line};
    INDEX_FIND(index, &parser->speaker->default_peers, &first, compare_default_peers);
    for (size_t i = index->position; i < index->order.count; i++) {
        struct default_peer *entry = &parser->speaker->default_peers.items[index->order.items[i]];
        if (entry->peer_line != peer->first_line)
            return;
        entry->peer = peer;
    }
}

void finish_rpf(struct parser *parser)
{
    struct speaker_config *speaker = parser->speaker;
    VEC_EACH (peer, &speaker->peers)
        link_default_peers(parser, peer);
    VEC_SORT_UNIQUE(&speaker->static_routes, compare_routes);
    VEC_EACH (listen, &speaker->bmp_listens) {
        parser->line = listen->line;
        if (!ipv4_is_loopback(listen->value.address) && speaker->bmp_routers.count == 0)
            parser_warn(parser, "only loopback may feed BMP; name routers with 'bmp router%s%s'",
                        *speaker->vrf ? " ADDRESS" : "", vrf_option(speaker->vrf).s);
    }
}
