#include "core/config/edit_settings.h"

#include "core/config/alarm_lines.h"
#include "core/config/key_lines.h"
#include "core/config/peer_lines.h"

#include <string.h>

static bool sets_peer_key(const struct setting *setting)
{
    return setting->parse == parse_password || setting->parse == parse_peer_key_chain;
}

static bool is_same_row(const struct setting *row, const struct reading *typed)
{
    const struct setting *ours = typed->match.setting;
    /* A peer has a password or a key chain, so one takes the place of the other. */
    return row == ours || (row->parse && row->parse == ours->parse) ||
           (!typed->trace.takes_back && sets_peer_key(row) && sets_peer_key(ours));
}

/* Whether the typed line is about this one, which is then read into `old`. */
static bool is_meant(const struct document_line *line, const struct edit_mode *mode,
                     const struct reading *typed, struct reading *old)
{
    bool is_local =
        typed->match.is_of_block || (typed->match.setting->is_ignored && mode->kind != EDIT_GLOBAL);
    if (!line->setting || !is_same_row(line->setting, typed) ||
        (is_local && !edit_mode_equal(&line->mode, mode)))
        return false;
    document_read(line, old);
    return old->has_key && is_same_vrf(old, typed) &&
           strcmp(old->trace.key, typed->trace.key) == 0 &&
           ((typed->trace.takes_back && !*typed->trace.variant) ||
            strcmp(old->trace.variant, typed->trace.variant) == 0);
}

/* The first word from `from` on that starts an option, or else the number of words. */
static size_t next_option(const struct reading *reading, size_t from)
{
    while (from < reading->trace.count && !reading->trace.words[from].starts_option)
        from++;
    return from;
}

#define EACH_OPTION(at, reading)                                                                   \
    for (size_t at = next_option(reading, 0); at < (reading)->trace.count;                         \
         at = next_option(reading, at + 1))

static bool has_options(const struct reading *reading)
{
    return next_option(reading, 0) < reading->trace.count;
}

static bool is_same_option(const struct traced_word *a, const struct traced_word *b)
{
    if (a->option || b->option)
        return a->option && b->option && strcmp(a->option, b->option) == 0;
    return a->length == b->length && memcmp(a->start, b->start, a->length) == 0;
}

static bool find_option(const struct reading *reading, const struct traced_word *option, size_t *at)
{
    EACH_OPTION(i, reading)
    {
        *at = i;
        if (is_same_option(&reading->trace.words[i], option))
            return true;
    }
    return false;
}

static bool share_option(const struct reading *old, const struct reading *typed)
{
    EACH_OPTION(i, typed)
    if (find_option(old, &typed->trace.words[i], &(size_t){0}))
        return true;
    return false;
}

static void spell_option(struct spelling *text, const struct reading *reading, size_t at)
{
    spell_words(text, reading, at, next_option(reading, at + 1));
}

/* Whoever sets up an alarm expects it to be raised, so an earlier `off` does not stay. */
static bool is_outdated(const struct traced_word *option, const struct reading *typed)
{
    return typed->match.setting->parse == parse_alarm && !typed->trace.takes_back &&
           strcmp(option->keyword, "off") == 0;
}

/* A later line would replace a faulty one whole, and so drop the lists that it had. */
static bool has_too_many_lists(const struct document_line *line, const struct spelling *text)
{
    struct reading merged;
    if (line->mode.kind != EDIT_ROUTE_MAP)
        return false;
    read_line(&line->mode, text->text, line->indented, false, &merged);
    return !merged.is_valid;
}

/* The typed options go into the line that `receives` them, and out of any other. */
static void merge_options(struct document *document, struct document_line *line,
                          const struct reading *old, const struct reading *typed, bool receives)
{
    struct spelling text = {""};
    size_t at;
    spell_line(&text, old, next_option(old, 0));
    size_t bare_length = strlen(text.text);
    EACH_OPTION(i, old)
    {
        bool is_typed = find_option(typed, &old->trace.words[i], &at);
        if (is_typed && receives)
            spell_option(&text, typed, at);
        else if (!is_typed && !is_outdated(&old->trace.words[i], typed))
            spell_option(&text, old, i);
    }
    EACH_OPTION(i, typed)
    if (receives && !find_option(old, &typed->trace.words[i], &at))
        spell_option(&text, typed, i);
    /* A filter that is left without lists would deny everything. */
    if (strlen(text.text) == bare_length)
        document_remove(document, line);
    else if (receives && has_too_many_lists(line, &text))
        document->failure = "the clause would name too many lists";
    else
        document_replace(document, line, &text, receives ? typed : old);
}

/* Not so `match ip address p`, where a second name would make the first stand for `prefix-list`. */
static bool can_take_options(const struct document_line *line, const struct reading *old,
                             const struct reading *typed)
{
    if (!old->is_valid || !has_options(typed))
        return true;
    struct spelling text = {""};
    struct reading merged;
    spell_line(&text, old, old->trace.count);
    spell_option(&text, typed, next_option(typed, 0));
    read_line(&line->mode, text.text, line->indented, false, &merged);
    return !merged.is_valid || strcmp(merged.trace.key, old->trace.key) == 0;
}

/* The first line that has one of the typed options, or else the first that can take them. */
static struct document_line *find_target(struct document *document, const struct edit_mode *mode,
                                         const struct reading *typed)
{
    struct document_line *first = NULL;
    VEC_EACH (line, &document->lines) {
        struct reading old;
        if (!is_meant(line, mode, typed, &old))
            continue;
        if (share_option(&old, typed))
            return line;
        if (!first && can_take_options(line, &old, typed))
            first = line;
    }
    return first;
}

static const struct document_line *last_line_in(const struct document *document,
                                                const struct edit_mode *mode, bool with_keys)
{
    const struct document_line *last = NULL;
    VEC_EACH (line, &document->lines)
        if ((line->opens_mode || line->is_of_block) &&
            (with_keys ? edit_mode_is_within : edit_mode_equal)(&line->mode, mode))
            last = line;
    return last;
}

static void insert(struct document *document, const struct edit_mode *mode,
                   const struct reading *typed, const struct spelling *text)
{
    if (!typed->match.is_of_block) {
        document_insert(document, document_place_for(document, typed), text, typed);
        return;
    }
    struct edit_mode block = *mode;
    if (typed->opens_mode)
        block.kind = EDIT_KEY_CHAIN, block.number = 0;
    const struct document_line *last = last_line_in(document, &block, typed->opens_mode);
    if (last)
        document_insert_in_block(document, last, text, typed);
    else
        document->failure = "the block that this line belongs to is no longer in the file";
}

void add_setting(struct document *document, const struct edit_mode *mode,
                 const struct reading *typed)
{
    struct spelling text = {""};
    spell_line(&text, typed, typed->trace.count);
    if (typed->opens_mode) {
        if (!last_line_in(document, &typed->mode, false))
            insert(document, mode, typed, &text);
        return;
    }
    const struct document_line *target = find_target(document, mode, typed);
    if (!target) {
        insert(document, mode, typed, &text);
        return;
    }
    if (typed->match.setting->parse == parse_peer && !has_options(typed))
        return;
    VEC_EACH (line, &document->lines) {
        struct reading old;
        if (!is_meant(line, mode, typed, &old))
            continue;
        if (old.is_valid && has_options(typed))
            merge_options(document, line, &old, typed, line == target);
        else if (line == target)
            document_replace(document, line, &text, typed);
        else
            document_remove(document, line);
    }
}

static void remove_peer(struct document *document, const struct reading *typed)
{
    VEC_EACH (line, &document->lines) {
        struct reading old;
        if (!line->setting || line->is_of_block || !strcasestr(line->text, typed->peer))
            continue;
        document_read(line, &old);
        if (is_same_vrf(&old, typed) && strcmp(old.peer, typed->peer) == 0)
            document_remove(document, line);
    }
}

void remove_vrf(struct document *document, const struct reading *typed)
{
    VEC_EACH (line, &document->lines) {
        struct reading old;
        if (ends_line(line->text) || !strstr(line->text, typed->trace.vrf))
            continue;
        document_read(line, &old);
        if (is_same_vrf(&old, typed))
            document_remove(document, line);
    }
}

void remove_setting(struct document *document, const struct edit_mode *mode,
                    const struct reading *typed)
{
    if (typed->opens_mode) {
        document_remove_block(document, &typed->mode);
        return;
    }
    if (typed->match.setting->parse == parse_peer) {
        remove_peer(document, typed);
        return;
    }
    VEC_EACH (line, &document->lines) {
        struct reading old;
        if (!is_meant(line, mode, typed, &old))
            continue;
        if (!old.is_valid || !has_options(typed))
            document_remove(document, line);
        else if (share_option(&old, typed))
            merge_options(document, line, &old, typed, false);
    }
}
