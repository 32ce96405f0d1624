#include "core/config/dead_entries.h"

#include "core/policy/acl_index.h"

#include <string.h>

enum {
    MAX_WARNINGS = 100,
    MAX_MASK_PAIRS = 40, /* that an entry is looked up under, which bounds the cost */
};

/* What a list is matched against. core/policy/filter.c has the rules. */
enum use {
    FOR_ENTRIES = 1 << 0,  /* a source and a group */
    FOR_ROUTERS = 1 << 1,  /* an RP or a registering router, and a group if the entry is extended */
    FOR_GROUPS = 1 << 2,   /* a group alone */
    FOR_MANAGERS = 1 << 3, /* an SNMP manager, and the address that it polls */
};

/* The addresses that an entry of an access list or a prefix list matches. */
struct range {
    struct wildcard first;
    struct wildcard second; /* all zero unless the entry is extended */
    uint32_t form;          /* an enum form, as wide as the rest so that there is no padding */
};

enum form {
    ONE_ADDRESS,
    ONE_GROUP,
    TWO_FIELDS,
};

struct check {
    struct parser *parser;
    uint8_t *uses; /* for each list, by its position */
    unsigned warnings;
};

/* The entries of a list so far, by what they cover. Of equal ones, it holds the first. */
struct earlier {
    const struct list *list;
    uint32_t *slots; /* an entry's position + 1, or 0 */
    size_t slot_count;
    struct range mask_pairs[MAX_MASK_PAIRS];
    size_t mask_pair_count;
};

static uint8_t *uses_of(const struct check *check, const struct list *list)
{
    return check->uses + VEC_LOWER_BOUND(&check->parser->config->policy.lists, &list, list_compare);
}

static void note_use(const struct check *check, const struct list *list, unsigned use)
{
    if (list)
        *uses_of(check, list) |= (uint8_t)use;
}

static void note_filter(const struct check *check, const struct filter *filter)
{
    for (int part = 0; part < FILTER_PARTS; part++)
        note_use(check, filter->lists[part],
                 part == FILTER_RP_LIST || part == FILTER_RP_ROUTE_MAP ? FOR_ROUTERS : FOR_ENTRIES);
}

static void note_speaker(const struct check *check, const struct speaker_config *speaker)
{
    VEC_EACH (peer, &speaker->peers) {
        note_filter(check, &peer->filter_in);
        note_filter(check, &peer->filter_out);
        note_use(check, peer->request_filter.lists[FILTER_LIST], FOR_GROUPS);
    }
    note_filter(check, &speaker->redistribute);
    note_use(check, speaker->pim_groups, FOR_GROUPS);
    note_use(check, speaker->pim_registrars, FOR_ROUTERS);
    VEC_EACH (entry, &speaker->default_peers)
        note_use(check, entry->list, FOR_ROUTERS);
}

static void note_uses(const struct check *check)
{
    const struct config *config = check->parser->config;
    for (size_t i = 0; i < config_speaker_count(config); i++)
        note_speaker(check, config_speaker_at(config, i));
    VEC_EACH (community, &config->process.snmp.communities)
        note_use(check, community->acl, FOR_MANAGERS);
    VEC_EACH (map, &config->policy.lists) {
        if ((*map)->kind != LIST_ROUTE_MAP)
            continue;
        unsigned uses = *uses_of(check, *map);
        VEC_EACH (clause, &(*map)->rules)
            VEC_EACH (match, &clause->matches)
                note_use(check, *match, uses);
    }
}

static bool has_group(struct wildcard field)
{
    return ((field.address ^ IPV4(224, 0, 0, 0)) & ~field.wildcard) >> 28 == 0;
}

/* From 1.0.0.0 to 223.255.255.255. Lists of bogons name loopback, so it counts as unicast. */
static bool has_unicast(struct wildcard field)
{
    uint32_t free_bits = field.wildcard >> 24;
    uint32_t lowest = field.address >> 24 & ~free_bits;
    return lowest ? lowest < 224 : free_bits != 0;
}

bool prefix_lacks_unicast(struct prefix prefix)
{
    return !has_unicast(wildcard_of(prefix));
}

static struct range range_of(const struct list *list, const struct rule *rule)
{
    if (list->kind == LIST_ACCESS && rule->access.extended)
        return (struct range){rule->access.source, rule->access.destination, TWO_FIELDS};
    struct wildcard field =
        list->kind == LIST_ACCESS ? rule->access.source : wildcard_of(rule->prefix.prefix);
    return (struct range){field, .form = wildcard_is_about_groups(field) ? ONE_GROUP : ONE_ADDRESS};
}

/* Why the entry can match nothing that its list is matched against, or NULL. */
static const char *why_unmatchable(struct range range, unsigned uses)
{
    if (uses & FOR_MANAGERS && has_unicast(range.first))
        return NULL;
    if (uses == FOR_MANAGERS)
        return "can never match: its list is matched against SNMP managers, and it holds no "
               "unicast address";
    if (range.form == TWO_FIELDS) {
        if (!has_unicast(range.first) && uses != FOR_GROUPS)
            return has_group(range.first)
                       ? "can never match an SA: it has a group where the source belongs; "
                         "the order is 'ip SOURCE GROUP'"
                       : "can never match an SA: its source is not a unicast address";
        return has_group(range.second) ? NULL
                                       : "can never match: its group is not a multicast address; "
                                         "the order is 'ip SOURCE GROUP'";
    }
    if ((uses & (FOR_ENTRIES | FOR_ROUTERS) && has_unicast(range.first)) ||
        (uses & FOR_GROUPS && has_group(range.first)) ||
        (uses & FOR_ENTRIES && range.form == ONE_GROUP))
        return NULL;
    if (uses == FOR_GROUPS)
        return "can never match: its list is matched against groups, and it holds none";
    if (uses == FOR_ROUTERS)
        return "can never match: its list is matched against routers, and it holds no unicast "
               "address";
    return "can never match: it holds no unicast address, and is not wholly within 224.0.0.0/4";
}

static uint32_t *slot_of(const struct earlier *earlier, struct range range)
{
    const uint64_t odd = 0x9e3779b97f4a7c15U;
    uint64_t hash = ((uint64_t)range.first.address << 32 | range.second.address) * odd;
    hash =
        (hash ^ hash >> 32 ^ ((uint64_t)range.first.wildcard << 32 | range.second.wildcard)) * odd;
    /* The probes are few, so that no file can make them slow. What finds no slot is left out. */
    for (size_t probe = 0; probe < 8; probe++) {
        uint32_t *slot = &earlier->slots[((hash >> 32) + probe) & (earlier->slot_count - 1)];
        if (!*slot)
            return slot;
        struct range known = range_of(earlier->list, &earlier->list->rules.items[*slot - 1]);
        if (memcmp(&known, &range, sizeof range) == 0)
            return slot;
    }
    return NULL;
}

static void remember(struct earlier *earlier, const struct rule *rule, struct range range)
{
    uint32_t *slot = slot_of(earlier, range);
    if (slot && !*slot)
        *slot = (uint32_t)(rule - earlier->list->rules.items) + 1;
    range.first.address = range.second.address = 0;
    for (size_t i = 0; i < earlier->mask_pair_count; i++)
        if (memcmp(&earlier->mask_pairs[i], &range, sizeof range) == 0)
            return;
    if (earlier->mask_pair_count < MAX_MASK_PAIRS)
        earlier->mask_pairs[earlier->mask_pair_count++] = range;
}

/* The first earlier entry of the same form that covers all of this, or NULL. */
static const struct rule *find_wider(const struct earlier *earlier, struct range range)
{
    uint32_t first = UINT32_MAX;
    for (size_t i = 0; i < earlier->mask_pair_count; i++) {
        struct range wider = earlier->mask_pairs[i];
        if (wider.form != range.form || range.first.wildcard & ~wider.first.wildcard ||
            range.second.wildcard & ~wider.second.wildcard)
            continue;
        wider.first.address = range.first.address & ~wider.first.wildcard;
        wider.second.address = range.second.address & ~wider.second.wildcard;
        const uint32_t *slot = slot_of(earlier, wider);
        if (slot && *slot && *slot < first)
            first = *slot;
    }
    return first == UINT32_MAX ? NULL : &earlier->list->rules.items[first - 1];
}

static bool matches_everything(const struct list *list, const struct rule *rule)
{
    if (list->kind == LIST_ROUTE_MAP)
        return rule->matches.count == 0;
    if (list->kind == LIST_AS_PATH) {
        const char *text = rule->as_path->text + (*rule->as_path->text == '^');
        return strcmp(text, ".*") == 0 || strcmp(text, ".*$") == 0;
    }
    struct range range = range_of(list, rule);
    return range.first.wildcard == UINT32_MAX &&
           (range.form != TWO_FIELDS || range.second.wildcard == UINT32_MAX);
}

static bool may_warn(struct check *check, const struct rule *rule)
{
    check->parser->line = rule->line;
    if (check->warnings == MAX_WARNINGS)
        parser_warn(check->parser, "further entries that can never match are not shown");
    return check->warnings++ < MAX_WARNINGS;
}

/* An entry that only repeats the action of a wider one does no harm, and gets no warning. */
static void check_entries(struct check *check, struct earlier *earlier, unsigned uses)
{
    const struct list *list = earlier->list;
    const struct rule *catch_all = NULL;
    VEC_EACH (rule, &list->rules) {
        const struct rule *wider = NULL;
        const char *why = NULL;
        if (list->kind == LIST_PREFIX && !prefix_rule_can_match(&rule->prefix))
            continue; /* its own line has had a warning */
        if (earlier->slots) {
            struct range range = range_of(list, rule);
            why = why_unmatchable(range, uses);
            wider = find_wider(earlier, range);
            remember(earlier, rule, range);
        } else if (list->kind == LIST_AS_PATH && !automaton_can_match(&rule->as_path->automaton)) {
            why = "can never match: no AS path has this form";
        }
        if (catch_all && (!wider || catch_all < wider))
            wider = catch_all;
        if (why && may_warn(check, rule))
            parser_warn(check->parser, "this entry %s", why);
        else if (!why && wider && wider->permit != rule->permit && may_warn(check, rule))
            parser_warn(check->parser,
                        "this entry can never match: line %u comes before it and %s all of it",
                        wider->line, wider->permit ? "permits" : "denies");
        if (!catch_all && matches_everything(list, rule))
            catch_all = rule;
    }
}

static bool check_list(struct check *check, const struct list *list)
{
    struct earlier earlier = {.list = list, .slot_count = 16};
    while (earlier.slot_count < 4 * list->rules.count)
        earlier.slot_count *= 2;
    if ((list->kind == LIST_ACCESS || list->kind == LIST_PREFIX) &&
        !(earlier.slots = calloc(earlier.slot_count, sizeof *earlier.slots)))
        return false;
    unsigned uses = *uses_of(check, list);
    check_entries(check, &earlier, uses ? uses : FOR_ENTRIES);
    free(earlier.slots);
    return true;
}

void warn_of_dead_entries(struct parser *parser)
{
    const struct config *config = parser->config;
    struct check check = {.parser = parser, .uses = calloc(config->policy.lists.count + 1, 1)};
    bool allocated = check.uses != NULL;
    if (allocated)
        note_uses(&check);
    VEC_EACH (list, &config->policy.lists)
        allocated = allocated && (check.warnings > MAX_WARNINGS || check_list(&check, *list));
    parser_allocated(parser, allocated);
    free(check.uses);
}
