#include "agent/client/import/boundary_remarks.h"

#include "agent/client/import/result.h"
#include "agent/client/import/words.h"

enum {
    MAX_NAMED = 8, /* groups or peers in one sentence */
    PARTS = 4,
    ALL_PARTS = (1 << PARTS) - 1,
    RP_PARTS = 0xc,
};

/* Those of the RP see the group, and the RP in place of the source. */
static const char *const parts[PARTS] = {"list", "route-map", "rp-list", "rp-route-map"};
static const char *const direction_names[] = {[SAS_IN] = "in", [SAS_OUT] = "out"};

/* A bit for each part that is taken. DENIES_ALL is for a filter that needs no more. */
struct taken {
    unsigned parts[SAS_OUT + 1];
};

#define DENIES_ALL (1U << PARTS)

struct writer {
    struct boundaries *all;
    struct import *import;
    struct taken *taken;           /* for each peer */
    struct name_table names;       /* of the result's lists, and the suggested route maps */
    struct name_table short_lists; /* the scope that was suggested first, by its entries */
    struct name_table offered;     /* the lists for which the remote peers have had their lines */
};

/* The peers of one boundary, as positions in import.peers. */
struct peers {
    const size_t *positions; /* NULL if it is all of them */
    size_t count;
};

static size_t position_of(struct peers peers, size_t index)
{
    return peers.positions ? peers.positions[index] : index;
}

static void note_filter(struct writer *writer, const char *text)
{
    enum directions direction = after(text, "in") ? SAS_IN : SAS_OUT;
    text = next_word(text);
    size_t position = name_table_get(&writer->import->peer_positions, take(writer->import, &text));
    if (!position)
        return;
    unsigned *taken = &writer->taken[position - 1].parts[direction];
    *taken |= *text ? 0 : DENIES_ALL;
    for (; *text; text = next_word(next_word(text)))
        for (unsigned part = 0; part < PARTS; part++)
            *taken |= after(text, parts[part]) ? 1U << part : 0;
}

static void scan_result(struct writer *writer)
{
    VEC_EACH (item, &writer->import->items) {
        const char *text = item->line ? item->line : "";
        if (skip(&text, "ip msdp sa-filter"))
            note_filter(writer, text);
        else if (skip(&text, "ip access-list standard|extended") || skip(&text, "ip access-list") ||
                 skip(&text, "access-list|route-map"))
            import_add_name(writer->import, &writer->names, take(writer->import, &text));
    }
}

static bool is_any(struct wildcard field)
{
    return field.wildcard == UINT32_MAX;
}

static bool matches_all(const struct scope_rule *rule)
{
    return is_any(rule->sources) && (~rule->groups.wildcard & ~prefix_mask(4)) == 0 &&
           ((rule->groups.address ^ IPV4(224, 0, 0, 0)) & ~rule->groups.wildcard) == 0;
}

/* Ends the rules with their first one for everything. False if they deny nothing. */
static bool finish_scope(struct import *import, struct scope *scope)
{
    bool denies = false;
    IMPORT_ADD(import, &scope->rules, (struct scope_rule){true, {0, UINT32_MAX}, {0, UINT32_MAX}});
    for (size_t i = 0; i < scope->rules.count; i++) {
        denies = denies || !scope->rules.items[i].permit;
        if (matches_all(&scope->rules.items[i]))
            scope->rules.count = i + 1;
    }
    scope->is_unreadable |=
        scope->rules.count > CONFIG_MAX_RULES || (scope->has_dead_deny && !denies);
    return denies || scope->is_unreadable;
}

static const char *range_text(struct import *import, struct wildcard field)
{
    struct prefix prefix = {field.address, (uint8_t)(32 - __builtin_popcount(field.wildcard))};
    return prefix_mask(prefix.length) == ~field.wildcard
               ? import_format(import, "%s", PREFIX_TEXT(prefix))
               : wildcard_text(import, field);
}

/* As in "stops 239.0.0.0/8, 224.0.1.39/32" or "passes 233.252.0.0/24, stops all other groups". */
static const char *describe_scope(struct import *import, const struct scope *scope)
{
    const char *text = "";
    for (size_t i = 0; i < scope->rules.count; i++) {
        const struct scope_rule *rule = &scope->rules.items[i];
        if (i == MAX_NAMED)
            return import_format(import, "%s, and has %zu more entries", text,
                                 scope->rules.count - i);
        if (matches_all(rule) && rule->permit)
            break;
        const char *verb = rule->permit ? "passes " : "stops ";
        const char *groups = !matches_all(rule) ? range_text(import, rule->groups)
                             : i > 0            ? "all other groups"
                                                : "all groups";
        text = import_format(import, "%s%s%s%s%s%s", text, i ? ", " : "",
                             i && rule[-1].permit == rule->permit ? "" : verb, groups,
                             is_any(rule->sources) ? "" : " from ",
                             is_any(rule->sources) ? "" : range_text(import, rule->sources));
    }
    return text;
}

static const char *describe_peers(struct import *import, struct peers peers)
{
    const char *text = "";
    for (size_t i = 0; i < peers.count && i < MAX_NAMED; i++)
        text = import_format(import, "%s%s%s", text, i ? ", " : "",
                             import->peers.items[position_of(peers, i)]);
    return peers.count > MAX_NAMED
               ? import_format(import, "%s and %zu more", text, peers.count - MAX_NAMED)
               : text;
}

static const char *entry_line(struct import *import, const struct scope_rule *rule)
{
    return import_format(import, "!%s ip %s %s", rule->permit ? "permit" : "deny",
                         wildcard_text(import, rule->sources), wildcard_text(import, rule->groups));
}

/* Another instance may bring any list of the router's, so then no name in the file will do. */
static const char *new_list_name(const struct writer *writer)
{
    struct import *import = writer->import;
    const char *name;
    do
        name =
            import_format(import, "boundary-%u", ++import_whole(import)->generated.last_boundary);
    while (!import->has_failed && (name_table_get(&writer->names, name) ||
                                   (import->whole && next_with_word(import, name, NULL))));
    return name;
}

/* Many interfaces have the same few prefixes, and share a list. */
static void suggest_list(struct writer *writer, struct scope *scope)
{
    struct import *import = writer->import;
    if (scope->list)
        return;
    if (scope->rules.count <= MAX_NAMED) {
        const char *key = "";
        VEC_EACH (rule, &scope->rules)
            key = import_format(import, "%s%s", key, entry_line(import, rule));
        size_t same = name_table_get(&writer->short_lists, key);
        if (same) {
            scope->list = writer->all->scopes.items[same - 1].list;
            return;
        }
        import_set_name(import, &writer->short_lists, key,
                        (size_t)(scope - writer->all->scopes.items) + 1);
    }
    scope->list = new_list_name(writer);
    emit(import, NULL, import_format(import, "!ip access-list extended %s", scope->list));
    VEC_EACH (rule, &scope->rules)
        emit(import, NULL, entry_line(import, rule));
}

/* The first part that can hold the scope, or PARTS. */
static unsigned free_part(struct import *import, const struct scope *scope, unsigned taken)
{
    if ((taken | RP_PARTS) == ALL_PARTS && import_count_steps(import, scope->rules.count))
        VEC_EACH (rule, &scope->rules)
            taken |= is_any(rule->sources) ? 0 : RP_PARTS;
    return (unsigned)__builtin_ctz(~taken);
}

static void remark_on(struct import *import, const struct boundary *boundary, bool must_fill_in,
                      const char *remark)
{
    if (must_fill_in)
        flag_to_fill_in(import, boundary->lines.items[0], NULL, remark);
    else
        flag_to_check(import, boundary->lines.items[0], remark);
}

/* Unless the peer is certainly behind the boundary, the part of its filter stays free. */
static void suggest_filter(struct writer *writer, const struct boundary *boundary, size_t position,
                           enum directions direction, bool is_certain)
{
    struct import *import = writer->import;
    const struct scope *scope = &writer->all->scopes.items[boundary->scope - 1];
    const char *peer = import->peers.items[position];
    unsigned *taken = &writer->taken[position].parts[direction];
    if (!(boundary->directions & direction) || *taken & DENIES_ALL)
        return;
    unsigned part = free_part(import, scope, *taken);
    if (part == PARTS) {
        remark_on(import, boundary, is_certain,
                  import_format(
                      import,
                      "the filter '%s' of %s has no room for %s; add its entries to a list there",
                      direction_names[direction], peer, scope->list));
        return;
    }
    if (after(parts[part], "route-map|rp-route-map") &&
        import_add_name(import, &writer->names, scope->list)) {
        emit(import, NULL, import_format(import, "!route-map %s permit 10", scope->list));
        emit(import, NULL, import_format(import, "!match ip address %s", scope->list));
    }
    *taken |= is_certain ? 1U << part : 0;
    emit(import, NULL,
         import_format(import, "!%sip msdp sa-filter %s %s %s %s",
                       is_certain ? "" : " if it is behind: ", direction_names[direction], peer,
                       parts[part], scope->list));
}

static void suggest_filters(struct writer *writer, const struct boundary *boundary,
                            struct peers peers, bool is_certain)
{
    for (size_t i = 0; i < peers.count && import_count_steps(writer->import, STEPS_PER_LINE); i++) {
        suggest_filter(writer, boundary, position_of(peers, i), SAS_IN, is_certain);
        suggest_filter(writer, boundary, position_of(peers, i), SAS_OUT, is_certain);
    }
}

static const char *describe(struct import *import, const struct link *link,
                            const struct scope *scope, struct peers behind, struct peers remote)
{
    const char *text = import_format(
        import, "the scope boundary on %s %s",
        after(link->name, ALL_INTERFACES) ? "all interfaces" : link->name,
        !scope->is_unreadable  ? describe_scope(import, scope)
        : scope->has_dead_deny ? "denies addresses that no SA can have"
                               : "has a list that the file lacks or msdpd cannot hold");
    if (scope->has_dead_deny && !scope->is_unreadable)
        text = import_format(
            import, "%s, if it is meant so: as written, an entry that denies can never match an SA",
            text);
    if (behind.count > 0)
        text =
            import_format(import, "%s; peers behind it: %s", text, describe_peers(import, behind));
    if (remote.count > 0)
        text = import_format(import, "%s; peers that may be behind it: %s", text,
                             describe_peers(import, remote));
    if (behind.count + remote.count == 0)
        return import_format(import, "%s; no peer is behind it", text);
    return import_format(import, "%s; msdpd has no boundaries, so SAs cross it unless you add %s",
                         text,
                         scope->is_unreadable ? "an sa-filter" : "the suggested sa-filter lines");
}

static void report_boundary(struct writer *writer, const struct boundary *boundary)
{
    struct import *import = writer->import;
    const struct link *link = &writer->all->links.items[boundary->link - 1];
    struct scope *scope = &writer->all->scopes.items[boundary->scope - 1];
    struct peers behind = {link->peers.items, link->peers.count};
    struct peers remote = {writer->all->remote_peers.items, writer->all->remote_peers.count};
    if (after(link->name, ALL_INTERFACES)) {
        behind = (struct peers){NULL, import->peers.count};
        remote.count = 0;
    } else if (link->shares_subnet || (!link->is_remainder && !link_has_subnet(link))) {
        remote = (struct peers){NULL, import->peers.count};
    }
    bool has_peers = behind.count + remote.count > 0;
    emit(import, NULL, "!");
    const char *remark = describe(import, link, scope, behind, remote);
    if (has_peers)
        remark_on(import, boundary, scope->is_unreadable && behind.count > 0, remark);
    else
        flag_dropped(import, boundary->lines.items[0], remark);
    for (size_t i = 1; i < boundary->lines.count; i++)
        emit(import, NULL,
             import_format(import, "!   %s", statement_as_written(boundary->lines.items[i])));
    if (!has_peers || scope->is_unreadable)
        return;
    suggest_list(writer, scope);
    suggest_filters(writer, boundary, behind, true);
    if (import_add_name(
            import, &writer->offered,
            import_format(import, "%s %d %zu", scope->list, boundary->directions, remote.count)))
        suggest_filters(writer, boundary, remote, false);
}

static void write_remarks(struct boundaries *all)
{
    struct import *import = all->import;
    struct writer writer = {all, import,
                            .taken = calloc(import->peers.count + 1, sizeof *writer.taken)};
    import->has_failed |= !writer.taken;
    if (!import->has_failed)
        scan_result(&writer);
    VEC_EACH (scope, &all->scopes)
        if (!finish_scope(import, scope))
            scope->rules.count = 0;
    VEC_EACH (boundary, &all->list)
        if (!import->has_failed && !all->links.items[boundary->link - 1].is_in_other_vrf &&
            all->scopes.items[boundary->scope - 1].rules.count > 0)
            report_boundary(&writer, boundary);
    free(writer.taken);
    name_table_free(&writer.names);
    name_table_free(&writer.short_lists);
    name_table_free(&writer.offered);
}

void report_boundaries(struct import *import, boundary_finder *find, list_converter *convert_list)
{
    struct boundaries all = {import, .convert_list = convert_list};
    if (!import->has_failed)
        find(&all);
    if (all.list.count > 0) {
        locate_peers(&all);
        write_remarks(&all);
    }
    boundaries_free(&all);
}
