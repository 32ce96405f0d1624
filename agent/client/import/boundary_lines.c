#include "agent/client/import/boundary_lines.h"

#include "agent/client/import/interfaces.h"
#include "agent/client/import/result.h"
#include "agent/client/import/unread_lines.h"
#include "agent/client/import/words.h"

#include <string.h>

static const struct wildcard any = {0, UINT32_MAX};

enum syntax {
    SYNTAX_COMMON,
    SYNTAX_IOSXR,
    SYNTAX_FRR,
};

struct reader {
    struct boundaries *all;
    enum syntax syntax;
    struct name_table short_names; /* the first link with each */
    bool shares_own_vrf; /* a range or a template may put any link in the instance to import */
    size_t link;
    const struct statement *header; /* the line that named it, or opened a template */
    /* These are about IOS XR's `multicast-routing` block. */
    bool is_in_routing;
    bool is_ipv6;
    const char *vrf;
    unsigned vrf_indent; /* 0 unless the indent shows where the `vrf` block ends */
};

/*
 * For a boundary, an entry with one address is about the group. IOS XR lists such an entry with
 * `any` after it, so there the group may come first. False if the entry can never match.
 */
static bool read_rule(const struct reader *reader, const struct list *list, const struct rule *rule,
                      struct scope_rule *result)
{
    *result = (struct scope_rule){rule->permit, any, any};
    if (list->kind == LIST_PREFIX) {
        result->groups = wildcard_of(rule->prefix.prefix);
        return !rule->permit || prefix_rule_can_match(&rule->prefix);
    }
    result->sources = rule->access.extended ? rule->access.source : any;
    result->groups = rule->access.extended ? rule->access.destination : rule->access.source;
    if (reader->syntax == SYNTAX_IOSXR && holds_only_groups(result->sources) &&
        result->groups.wildcard == any.wildcard)
        *result = (struct scope_rule){rule->permit, any, result->sources};
    return true;
}

/* A clause can be written as entries if it has at most one list, which only permits. */
static bool add_clause(const struct reader *reader, size_t scope, const struct rule *clause)
{
    struct boundaries *all = reader->all;
    if (clause->matches.count == 0) {
        scope_add_rule(all, scope, (struct scope_rule){clause->permit, any, any});
        return true;
    }
    const struct list *list = clause->matches.items[0];
    if (clause->matches.count > 1 || list->kind == LIST_AS_PATH)
        return false;
    VEC_EACH (entry, &list->rules) {
        struct scope_rule rule;
        if (!entry->permit || all->import->has_failed)
            return false;
        if (read_rule(reader, list, entry, &rule))
            scope_add_rule(all, scope,
                           (struct scope_rule){clause->permit, rule.sources, rule.groups});
    }
    return true;
}

static bool add_list(const struct reader *reader, size_t scope, const struct list *list)
{
    struct boundaries *all = reader->all;
    VEC_EACH (entry, &list->rules) {
        struct scope_rule rule;
        if (list->kind == LIST_ROUTE_MAP && !add_clause(reader, scope, entry))
            return false;
        if (list->kind != LIST_ROUTE_MAP && read_rule(reader, list, entry, &rule))
            scope_add_rule(all, scope, rule);
    }
    scope_add_rule(all, scope, (struct scope_rule){false, any, any});
    return list->rules.count > 0; /* routers differ on what an empty list means */
}

/* Imports the list apart from the result, which has no use for it. NULL if it is incomplete. */
static struct config *load_list(struct boundaries *all, const struct list_ref *list)
{
    struct import *import = all->import;
    result_items items = import->items;
    struct list_refs list_refs = import->list_refs;
    import->items = (result_items){0};
    import->list_refs = (struct list_refs){0};
    import_refer_to_list(import, list->kind, list->name, list->referrer);
    convert_lists(import, all->convert_list);
    report_changed_lists(import);
    struct config *config = result_count(import, ITEM_TO_FILL_IN) ? NULL : result_load(import);
    VEC_FREE(&import->items);
    list_refs_free(&import->list_refs);
    import->items = items;
    import->list_refs = list_refs;
    return config;
}

/* Each list is read once, however many boundaries name it. */
static size_t scope_of_list(const struct reader *reader, enum ref_kind kind, const char *name,
                            struct statement *referrer)
{
    struct boundaries *all = reader->all;
    const char *key = import_format(all->import, "%d %s", kind, name);
    if (name_table_get(&all->list_scopes, key))
        return name_table_get(&all->list_scopes, key);
    size_t scope = scope_new(all);
    if (!scope)
        return 0;
    import_set_name(all->import, &all->list_scopes, key, scope);
    enum list_kind own = kind == REF_ACL         ? LIST_ACCESS
                         : kind == REF_ROUTE_MAP ? LIST_ROUTE_MAP
                                                 : LIST_PREFIX;
    bool is_read = false;
    struct config *config = load_list(all, &(struct list_ref){kind, name, referrer});
    for (size_t i = 0; config && i < config->policy.lists.count; i++)
        if (config->policy.lists.items[i]->kind == own &&
            strcmp(config->policy.lists.items[i]->name, name) == 0)
            is_read = add_list(reader, scope, config->policy.lists.items[i]);
    config_free(config);
    all->scopes.items[scope - 1].is_unreadable = !is_read;
    return scope;
}

/* `ADDRESS/LENGTH`, `ADDRESS LENGTH` or `ADDRESS NETMASK`. */
static bool read_prefix(struct import *import, const char *text, struct prefix *prefix)
{
    if (!prefix_parse(take(import, &text), prefix))
        return false;
    const char *word = take(import, &text);
    uint32_t value;
    if (ipv4_parse(word, &value)) {
        prefix->length = (uint8_t)__builtin_popcount(value);
        return prefix_mask(prefix->length) == value;
    }
    if (text_to_number(word, 0, 32, &value))
        prefix->length = (uint8_t)value;
    return true;
}

/* Outside an interface, the block that the line is in stands for the links that use it. */
static size_t current_link(struct reader *reader)
{
    if (!reader->link)
        reader->link = link_named(reader->all, reader->header ? reader->header->text
                                                              : "an interface that is not named");
    return reader->link;
}

static bool is_range(const char *name)
{
    return strpbrk(name, " ,") || strchr(name + strcspn(name, "0123456789"), '-');
}

static void set_vrf(struct reader *reader, const char *name)
{
    struct import *import = reader->all->import;
    bool is_own = strcmp(take(import, &name), import->vrf ? import->vrf : "default") == 0;
    struct link *link = reader->link ? &reader->all->links.items[reader->link - 1] : NULL;
    reader->shares_own_vrf |= is_own && (!link || is_range(link->name));
    if (link) {
        link->is_in_other_vrf = !is_own;
        link->names_vrf = true;
    }
}

/* A line may name an interface in short, as in `gi0/1`, that another has named in full. */
static size_t link_of_interface(struct reader *reader, const char *name)
{
    struct boundaries *all = reader->all;
    if (reader->syntax == SYNTAX_FRR || name_table_get(&all->link_positions, name))
        return link_named(all, name);
    const char *key = short_interface_name(all->import, name);
    size_t position = name_table_get(&reader->short_names, key);
    if (!position) {
        position = link_named(all, name);
        import_set_name(all->import, &reader->short_names, key, position);
        return position;
    }
    struct link *link = &all->links.items[position - 1];
    if (!is_same_interface(link->name, name))
        return link_named(all, name);
    link->name = strlen(name) > strlen(link->name) ? name : link->name;
    return position;
}

/* A range or a profile is one link, whose name is the rest of the line. */
static void open_interface(struct reader *reader, const struct statement *line, const char **text)
{
    const char *whole = *text;
    const char *name = take_interface_name(reader->all->import, text);
    bool is_several = after(whole, "range|profile") || strchr(name, ',') || **text == ',' ||
                      **text == '-' || after(*text, "to");
    reader->link = is_several ? link_named(reader->all, whole) : link_of_interface(reader, name);
    reader->header = line;
    if (after(*text, "vrf _"))
        set_vrf(reader, next_word(*text));
}

/*
 * An interface with an address and no word on its VRF is in the default one. Any other link may be
 * in any, and so may each of FRR's, which leaves that to the kernel.
 */
static void apply_default_vrf(const struct reader *reader)
{
    if (!reader->all->import->vrf || reader->syntax == SYNTAX_FRR || reader->shares_own_vrf)
        return;
    VEC_EACH (link, &reader->all->links)
        link->is_in_other_vrf |= !link->names_vrf && link->addresses.count > 0;
}

static void read_boundary(struct reader *reader, struct statement *line, const char *text)
{
    struct boundaries *all = reader->all;
    struct import *import = all->import;
    size_t link = current_link(reader);
    const char *options = next_word(text);
    bool is_in = after_any(options, "in");
    bool is_out = after_any(options, "out");
    enum directions directions = is_in == is_out ? SAS_BOTH : is_in ? SAS_IN : SAS_OUT;
    struct prefix groups;
    if (after(text, "block source $")) {
        boundary_add_prefix(all, line, link, (struct prefix){0}, SAS_IN);
    } else if (read_prefix(import, text, &groups)) {
        boundary_add_prefix(all, line, link, prefix_around(groups.address, groups.length),
                            directions);
    } else {
        bool is_oil = after(text, "oil _") && skip(&text, "oil");
        boundary_add(
            all, line, link,
            scope_of_list(reader, is_oil ? REF_PREFIX_LIST : REF_ACL, take(import, &text), line),
            directions);
    }
}

/* NX-OS bounds a scope by filtering joins, which go the other way than SAs. */
static void read_join_policy(struct reader *reader, struct statement *line, const char *text)
{
    struct boundaries *all = reader->all;
    enum ref_kind kind = skip(&text, "prefix-list") ? REF_PREFIX_LIST : REF_ROUTE_MAP;
    size_t scope = scope_of_list(reader, kind, take(all->import, &text), line);
    boundary_add(all, line, current_link(reader), scope,
                 after(text, "in")    ? SAS_OUT
                 : after(text, "out") ? SAS_IN
                                      : SAS_BOTH);
}

/* The `formal` listing has all the levels on one line. */
static void read_routing_line(struct reader *reader, struct statement *line, const char *text)
{
    if (after(text, "address-family") && line->indent <= reader->vrf_indent &&
        reader->vrf_indent > 0 && !line->indent_is_lost)
        reader->vrf = "default";
    if (skip(&text, "vrf")) {
        reader->vrf = take(reader->all->import, &text);
        reader->vrf_indent = line->parent ? line->indent : 0;
        reader->is_ipv6 = false;
    }
    if (skip(&text, "address-family")) {
        reader->is_ipv6 = after(text, "ipv6");
        text = next_word(text);
    }
    if (skip(&text, "interface"))
        open_interface(reader, line, &text);
    if (skip(&text, "boundary") && *text && !reader->is_ipv6) {
        set_vrf(reader, reader->vrf);
        read_boundary(reader, line, text);
    }
}

static void read_interface_line(struct reader *reader, struct statement *line)
{
    struct boundaries *all = reader->all;
    const char *text = line->text;
    bool is_member = line->parent == reader->header;
    struct prefix address;
    skip(&text, "command"); /* in an interface profile of EOS */
    if (skip(&text, "ip multicast|mcast boundary") || skip(&text, "ip multicast-boundary") ||
        skip(&text, "multicast ipv4 boundary") || skip(&text, "multicast boundary")) {
        read_boundary(reader, line, text);
    } else if (skip(&text, "ip pim jp-policy")) {
        read_join_policy(reader, line, text);
    } else if (skip(&text, "ip|ipv4 address")) {
        if (reader->link && read_prefix(all->import, text, &address))
            IMPORT_ADD(all->import, &all->links.items[reader->link - 1].addresses, address);
    } else if (after(text, "no vrf member|forwarding") ||
               after(text, "no|undo ip vrf|binding forwarding|vpn-instance")) {
        set_vrf(reader, "default");
    } else if (skip(&text, "vrf member|forwarding") || skip(&text, "ip vrf forwarding") ||
               skip(&text, "ip binding vpn-instance") ||
               (is_member && after(text, "vrf _ $") && skip(&text, "vrf"))) {
        if (is_member || !line->parent)
            set_vrf(reader, text);
    }
}

/* Whether the lines that follow are no longer those of the interface above. */
static bool opens_other_block(const struct statement *line)
{
    return after(line->text, "router|template|port-profile|port-group|group|macro _") ||
           (!line->parent && line->end > line + 1 && line[1].indent > line->indent &&
            !after(line->text, "interface|vrf|address-family"));
}

static void find_boundaries(struct boundaries *all, enum syntax syntax)
{
    struct reader reader = {all, syntax, .vrf = "default"};
    VEC_EACH (line, &all->import->statements) {
        const char *text = line->text;
        bool is_routing = skip(&text, "multicast-routing") && syntax == SYNTAX_IOSXR;
        if (is_routing || opens_other_block(line))
            reader = (struct reader){all,
                                     syntax,
                                     reader.short_names,
                                     reader.shares_own_vrf,
                                     .header = line,
                                     .is_in_routing = is_routing,
                                     .vrf = "default"};
        if (reader.is_in_routing ||
            (after(text, "boundary _ $") && (reader.link || syntax == SYNTAX_IOSXR)))
            read_routing_line(&reader, line, text);
        else if (skip(&text, "interface"))
            open_interface(&reader, line, &text);
        read_interface_line(&reader, line);
    }
    apply_default_vrf(&reader);
    name_table_free(&reader.short_names);
}

void find_interface_boundaries(struct boundaries *all)
{
    find_boundaries(all, SYNTAX_COMMON);
}

void find_iosxr_boundaries(struct boundaries *all)
{
    find_boundaries(all, SYNTAX_IOSXR);
}

void find_frr_boundaries(struct boundaries *all)
{
    find_boundaries(all, SYNTAX_FRR);
}
