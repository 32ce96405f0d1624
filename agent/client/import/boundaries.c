#include "agent/client/import/boundaries.h"

#include "agent/client/import/result.h"
#include "agent/client/import/words.h"

#include <strings.h>

static bool holds_group(struct wildcard field)
{
    return ((field.address ^ IPV4(224, 0, 0, 0)) & ~field.wildcard) >> 28 == 0;
}

/* From 1.0.0.0 to 223.255.255.255. */
static bool holds_source(struct wildcard field)
{
    uint32_t lowest = (field.address & ~field.wildcard) >> 24;
    return lowest ? lowest < 224 : field.wildcard >> 24 != 0;
}

bool holds_only_groups(struct wildcard field)
{
    return holds_group(field) && !holds_source(field);
}

size_t link_named(struct boundaries *all, const char *name)
{
    if (!name_table_get(&all->link_positions, name)) {
        IMPORT_ADD(all->import, &all->links, (struct link){.name = name});
        import_set_name(all->import, &all->link_positions, name, all->links.count);
    }
    return all->import->has_failed ? 0 : name_table_get(&all->link_positions, name);
}

size_t scope_new(struct boundaries *all)
{
    IMPORT_ADD(all->import, &all->scopes, (struct scope){0});
    return all->import->has_failed ? 0 : all->scopes.count;
}

/*
 * An entry that can match no SA is left out, unless it denies and names groups. It may have them
 * in the source's place, or have the source 0.0.0.0 of a (*,G) join. Either way they are private.
 */
void scope_add_rule(struct boundaries *all, size_t scope, struct scope_rule rule)
{
    if (!scope || !import_count_steps(all->import, STEPS_PER_LINE))
        return;
    struct scope *own = &all->scopes.items[scope - 1];
    if (!holds_source(rule.sources) || !holds_group(rule.groups)) {
        own->has_dead_deny |= !rule.permit;
        rule.groups = holds_only_groups(rule.sources) ? rule.sources : rule.groups;
        rule.sources = wildcard_of((struct prefix){0});
        if (rule.permit || !holds_only_groups(rule.groups))
            return;
    }
    IMPORT_ADD(all->import, &own->rules, rule);
}

void boundary_add(struct boundaries *all, struct statement *line, size_t link, size_t scope,
                  enum directions directions)
{
    IMPORT_ADD(all->import, &all->list, (struct boundary){link, scope, .directions = directions});
    if (!all->import->has_failed)
        IMPORT_ADD(all->import, &all->list.items[all->list.count - 1].lines, line);
}

struct boundary *boundary_add_prefix(struct boundaries *all, struct statement *line, size_t link,
                                     struct prefix groups, enum directions directions)
{
    struct import *import = all->import;
    const char *key = import_format(import, "%zu %d", link, directions);
    size_t position = name_table_get(&all->prefix_boundaries, key);
    if (position) {
        IMPORT_ADD(import, &all->list.items[position - 1].lines, line);
    } else {
        boundary_add(all, line, link, scope_new(all), directions);
        position = all->list.count;
        import_set_name(import, &all->prefix_boundaries, key, position);
    }
    if (import->has_failed)
        return NULL;
    struct boundary *boundary = &all->list.items[position - 1];
    scope_add_rule(
        all, boundary->scope,
        (struct scope_rule){false, wildcard_of((struct prefix){0}), wildcard_of(groups)});
    return boundary;
}

/* No neighbour is on a loopback, whatever its mask. */
static bool is_subnet(const struct link *link, struct prefix address)
{
    return address.length < 32 && strncasecmp(link->name, "lo", 2) != 0;
}

bool link_has_subnet(const struct link *link)
{
    VEC_EACH (own, &link->addresses)
        if (is_subnet(link, *own))
            return true;
    return false;
}

/* The keys are subnets and own addresses. */
static void index_links(struct boundaries *all, struct name_table *index)
{
    struct import *import = all->import;
    VEC_EACH (link, &all->links) {
        size_t position = (size_t)(link - all->links.items) + 1;
        VEC_EACH (own, &link->addresses) {
            if (link->is_in_other_vrf || !is_subnet(link, *own))
                continue;
            struct prefix subnet = prefix_around(own->address, own->length);
            size_t earlier = name_table_get(index, PREFIX_TEXT(subnet));
            if (earlier && earlier != position && all->links.items[earlier - 1].has_boundary) {
                link->shares_subnet = true;
                continue;
            }
            import_set_name(import, index, import_format(import, "%s", PREFIX_TEXT(subnet)),
                            position);
            import_set_name(import, index, import_format(import, "%s", IPV4_TEXT(own->address)),
                            position);
        }
    }
}

static size_t link_of_address(const struct name_table *index, const char *text)
{
    ipv4 address;
    size_t link = 0;
    if (ipv4_parse(text, &address))
        for (uint8_t length = 31; length > 0 && !link; length--)
            link = name_table_get(index, PREFIX_TEXT(prefix_around(address, length)));
    return link;
}

/* For each peer whose connect-source is the address of a link, that link. */
static void index_sources(struct import *import, const struct name_table *index,
                          struct name_table *sources)
{
    VEC_EACH (item, &import->items) {
        const char *text = item->line ? after(item->line, "ip msdp peer") : NULL;
        const char *source = text ? after_any(text, "connect-source") : NULL;
        if (source)
            import_set_name(import, sources, take(import, &text),
                            name_table_get(index, take(import, &source)));
    }
}

void locate_peers(struct boundaries *all)
{
    struct import *import = all->import;
    if (all->has_located || import->has_failed)
        return;
    all->has_located = true;
    struct name_table index = {0};
    struct name_table sources = {0};
    VEC_EACH (boundary, &all->list)
        all->links.items[boundary->link - 1].has_boundary = true;
    index_links(all, &index);
    index_sources(import, &index, &sources);
    for (size_t peer = 0; peer < import->peers.count; peer++) {
        size_t link = link_of_address(&index, import->peers.items[peer]);
        size_t source = name_table_get(&sources, import->peers.items[peer]);
        if (!link && source && all->links.items[source - 1].has_boundary)
            link = source;
        if (link)
            IMPORT_ADD(import, &all->links.items[link - 1].peers, peer);
        else
            IMPORT_ADD(import, &all->remote_peers, peer);
    }
    name_table_free(&index);
    name_table_free(&sources);
}

void boundaries_free(struct boundaries *all)
{
    VEC_EACH (link, &all->links) {
        VEC_FREE(&link->addresses);
        VEC_FREE(&link->peers);
    }
    VEC_EACH (scope, &all->scopes)
        VEC_FREE(&scope->rules);
    VEC_EACH (boundary, &all->list)
        VEC_FREE(&boundary->lines);
    VEC_FREE(&all->links);
    VEC_FREE(&all->scopes);
    VEC_FREE(&all->list);
    VEC_FREE(&all->remote_peers);
    name_table_free(&all->link_positions);
    name_table_free(&all->list_scopes);
    name_table_free(&all->prefix_boundaries);
}
