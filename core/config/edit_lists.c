#include "core/config/edit_lists.h"

#include <string.h>

enum {
    FIRST_CLAUSE = 10
};

/* A line of the list: its header, an entry or a remark. */
struct member {
    struct document_line *line;
    bool has_rule;
    bool is_numbered;
    bool permits;
    bool is_like_typed; /* apart from its sequence number */
    uint32_t step;
    uint32_t sequence;
};

typedef VEC(struct member) list_members;

static bool is_route_map(const struct reading *reading)
{
    return reading->list_kind == LIST_ROUTE_MAP;
}

static bool are_alike(const struct reading *a, const struct reading *b)
{
    if (a->has_rule || b->has_rule || a->opens_mode || b->opens_mode)
        return a->has_rule && b->has_rule && strcmp(a->rule, b->rule) == 0;
    if (a->list_kind == LIST_PREFIX) /* it has one description */
        return true;
    struct spelling x = {""};
    struct spelling y = {""};
    spell_words(&x, a, a->trace.words_to_entry, a->trace.count);
    spell_words(&y, b, b->trace.words_to_entry, b->trace.count);
    return strcmp(x.text, y.text) == 0;
}

static bool may_be_member(const struct document_line *line, const char *name)
{
    if (line->is_of_block)
        return edit_mode_is_list(&line->mode) && strcmp(line->mode.name, name) == 0;
    return line->setting && line->setting->section == SECTION_POLICY && strstr(line->text, name);
}

static list_members find_members(struct document *document, const struct reading *typed)
{
    list_members members = {0};
    uint32_t last = 0;
    VEC_EACH (line, &document->lines) {
        struct reading reading;
        if (!may_be_member(line, typed->list_name))
            continue;
        document_read(line, &reading);
        if (!reading.has_list || reading.list_kind != typed->list_kind ||
            strcmp(reading.list_name, typed->list_name) != 0)
            continue;
        struct member member = {line,
                                reading.has_rule,
                                reading.has_rule && reading.trace.has_sequence,
                                reading.permits,
                                reading.is_valid && are_alike(&reading, typed),
                                reading.step,
                                reading.trace.has_sequence ? reading.trace.sequence
                                                           : last + reading.step};
        if (member.has_rule && member.sequence > last)
            last = member.sequence;
        if (!VEC_ADD(&members, member))
            document->failure = "out of memory";
    }
    return members;
}

/* An access list's entry is written like the line `form`: in a block, or as `access-list`. */
static struct spelling spell_entry(const struct reading *entry, const struct document_line *form,
                                   const uint32_t *sequence)
{
    struct spelling text = {""};
    bool in_block = edit_mode_is_list(&form->mode);
    if (!in_block)
        spell(&text, "%s %s", form->setting->keywords, entry->list_name);
    if (is_route_map(entry))
        spell(&text, "%s", entry->permits ? "permit" : "deny");
    if (sequence)
        spell(&text, in_block || is_route_map(entry) ? "%u" : "seq %u", *sequence);
    if (!is_route_map(entry))
        spell_words(&text, entry, entry->trace.words_to_entry, entry->trace.count);
    return text;
}

static void check_fits(struct document *document, const struct document_line *form,
                       const struct spelling *text)
{
    struct reading reading;
    read_line(&form->mode, text->text, true, false, &reading);
    if (!reading.is_valid)
        document->failure = "the entry is not of the type that the list has in the file";
}

/* As on IOS, a route map without a number means its only clause. */
static bool choose_clause(struct document *document, const list_members *members,
                          const struct reading *typed, uint32_t *sequence)
{
    if (typed->trace.has_sequence)
        *sequence = typed->trace.sequence;
    else if (members->count > 1)
        document->failure = "the route map has several clauses; give a sequence number";
    else
        *sequence = members->count ? members->items[0].sequence : FIRST_CLAUSE;
    return !document->failure;
}

/* A numbered entry goes before the first higher one, unless that would renumber it. */
static size_t position_for(const list_members *members, const uint32_t *sequence)
{
    for (size_t i = 0; sequence && i < members->count; i++)
        if (members->items[i].has_rule && members->items[i].sequence > *sequence)
            return members->items[i].is_numbered ? i : members->count;
    return members->count;
}

static void insert_entry(struct document *document, const list_members *members,
                         const struct reading *typed, const uint32_t *sequence)
{
    size_t position = position_for(members, sequence);
    const struct document_line *form = members->items[position ? position - 1 : 0].line;
    struct spelling text = spell_entry(typed, form, sequence);
    check_fits(document, form, &text);
    if (position == 0)
        document_insert(document, (size_t)(form - document->lines.items), &text, typed);
    else if (edit_mode_is_list(&form->mode))
        document_insert_in_block(document, form, &text, typed);
    else
        document_insert(document, document_after_block(document, form), &text, typed);
}

static void add_entry(struct document *document, const list_members *members,
                      const struct reading *typed, const uint32_t *sequence)
{
    VEC_EACH (member, members) {
        if (sequence ? !member->has_rule || member->sequence != *sequence : !member->is_like_typed)
            continue;
        bool is_description = !member->has_rule && typed->list_kind == LIST_PREFIX;
        bool is_same = is_route_map(typed) ? member->permits == typed->permits
                                           : member->is_like_typed && !is_description;
        if (is_same)
            return;
        struct spelling text = spell_entry(typed, member->line, sequence);
        check_fits(document, member->line, &text);
        document_replace(document, member->line, &text, typed);
        return;
    }
    insert_entry(document, members, typed, sequence);
}

static void start_list(struct document *document, const struct reading *typed)
{
    struct spelling text = {""};
    if (is_route_map(typed))
        spell(&text, "route-map %s %s %u", typed->list_name, typed->permits ? "permit" : "deny",
              typed->mode.number);
    else
        spell_line(&text, typed, typed->trace.count);
    document_insert(document, document_place_for(document, typed), &text, typed);
}

static void add_clause(struct document *document, const list_members *members,
                       struct reading *typed)
{
    if (!choose_clause(document, members, typed, &typed->mode.number))
        return;
    bool has_action = typed->trace.count > 1 && typed->trace.words[1].keyword;
    VEC_EACH (member, members)
        if (!has_action && member->sequence == typed->mode.number)
            return;
    if (members->count == 0)
        start_list(document, typed);
    else
        add_entry(document, members, typed, &typed->mode.number);
}

static void reopen_list(struct document *document, const list_members *members,
                        struct reading *typed)
{
    VEC_EACH (member, members) {
        enum edit_mode_kind kind = member->line->mode.kind;
        if (kind != EDIT_STANDARD_LIST && kind != EDIT_EXTENDED_LIST)
            continue;
        if (typed->mode.kind == EDIT_MIXED_LIST)
            typed->mode.kind = kind;
        if (typed->mode.kind != kind)
            document->failure =
                kind == EDIT_STANDARD_LIST ? "this is a standard list" : "this is an extended list";
    }
}

void add_to_list(struct document *document, struct reading *typed)
{
    list_members members = find_members(document, typed);
    bool is_numbered = typed->has_rule && typed->trace.has_sequence;
    if (is_route_map(typed))
        add_clause(document, &members, typed);
    else if (members.count == 0 && typed->match.is_of_block)
        document->failure = "the list is no longer in the file";
    else if (members.count == 0)
        start_list(document, typed);
    else if (typed->opens_mode)
        reopen_list(document, &members, typed);
    else
        add_entry(document, &members, typed, is_numbered ? &typed->trace.sequence : NULL);
    VEC_FREE(&members);
}

static void remove_member(struct document *document, const struct member *member)
{
    if (member->line->opens_mode)
        document_remove_block(document, &member->line->mode);
    document_remove(document, member->line);
}

/* An entry without a number counts on from those before it, so their removal would move it. */
static void keep_numbers(struct document *document, const list_members *members)
{
    uint32_t last = 0;
    VEC_EACH (member, members) {
        if (!member->has_rule || member->line->is_removed)
            continue;
        if (!member->is_numbered && member->sequence != last + member->step) {
            struct reading entry;
            document_read(member->line, &entry);
            struct spelling text = spell_entry(&entry, member->line, &member->sequence);
            document_replace(document, member->line, &text, &entry);
        }
        last = member->sequence > last ? member->sequence : last;
    }
}

static void remove_entries(struct document *document, const list_members *members,
                           const struct reading *typed)
{
    uint32_t sequence = typed->trace.sequence;
    bool by_number =
        is_route_map(typed) || (typed->trace.has_sequence && (typed->has_rule || !typed->is_valid));
    bool by_text = typed->is_valid && !is_route_map(typed);
    bool numbers_matter = by_number;
    if (is_route_map(typed) && !choose_clause(document, members, typed, &sequence))
        return;
    VEC_EACH (member, members) {
        numbers_matter = numbers_matter || member->is_numbered;
        if ((!by_number || (member->has_rule && member->sequence == sequence)) &&
            (!by_text || member->is_like_typed))
            remove_member(document, member);
    }
    if (numbers_matter)
        keep_numbers(document, members);
}

bool remove_from_list(struct document *document, const struct reading *typed)
{
    const struct trace *trace = &typed->trace;
    bool is_whole = trace->count == trace->words_to_name;
    if (!typed->is_valid && !is_whole &&
        !(trace->has_sequence && trace->count == trace->words_to_entry))
        return false;
    list_members members = find_members(document, typed);
    if (is_whole) {
        VEC_EACH (member, &members)
            remove_member(document, member);
    } else {
        remove_entries(document, &members, typed);
    }
    VEC_FREE(&members);
    return true;
}
