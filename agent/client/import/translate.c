#include "agent/client/import/translate.h"

#include "agent/client/import/interfaces.h"
#include "agent/client/import/words.h"

#include <string.h>

enum {
    MAX_VALUES = 4
};

/* What the words of a pattern have stood for. */
struct values {
    size_t count;
    const char *kinds[MAX_VALUES];
    const char *texts[MAX_VALUES];
};

struct list_keyword {
    const char *word;
    enum ref_kind kind;
};

static const struct list_keyword placeholders[] = {
    {"ACL", REF_ACL},         {"PREFIXES", REF_PREFIX_LIST},  {"MAP", REF_ROUTE_MAP},
    {"CHAIN", REF_KEY_CHAIN}, {"PREFIX-MAP", REF_PREFIX_MAP},
};

static const struct list_keyword options[] = {
    {"list|rp-list", REF_ACL},
    {"route-map|rp-route-map", REF_ROUTE_MAP},
    {"prefix-list", REF_PREFIX_LIST},
    {"asn", REF_AS_PATH_LIST},
};

/* Those that words such as `rp-list A route-map B` name. */
static void refer_to_lists(struct import *import, struct statement *referrer, const char *text)
{
    while (*text) {
        const char *option = text;
        text = next_word(text);
        for (size_t i = 0; i < COUNT_OF(options) && *text; i++)
            if (word_matches(option, options[i].word))
                import_refer_to_list(import, options[i].kind, take(import, &text), referrer);
    }
}

static bool is_placeholder(const char *pattern)
{
    return (*pattern >= 'A' && *pattern <= 'Z') || *pattern == '.';
}

static bool match_pattern(struct import *import, const char *text, const char *pattern,
                          struct values *values)
{
    values->count = 0;
    for (; *pattern; pattern = next_word(pattern)) {
        const char *value = text;
        if (is_placeholder(pattern) ? !*text && !word_matches(pattern, "LISTS|...")
                                    : !word_matches(text, pattern))
            return false;
        if (!is_placeholder(pattern) && !memchr(pattern, '|', word_length(pattern))) {
            text = next_word(text);
            continue;
        }
        if (is_placeholder(pattern) && word_matches(pattern, "TEXT|SECRET|LISTS|..."))
            text += strlen(text);
        else if (is_placeholder(pattern) && word_matches(pattern, "INTERFACE"))
            value = take_interface_name(import, &text);
        else
            value = take(import, &text);
        values->kinds[values->count] = pattern;
        values->texts[values->count++] = value;
    }
    return !*text;
}

/* Returns the name of an interface that has no address, or NULL. */
static const char *resolve(struct import *import, struct statement *statement, const char *kind,
                           const char **value)
{
    if (!is_placeholder(kind))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(placeholders); i++)
        if (word_matches(kind, placeholders[i].word))
            import_refer_to_list(import, placeholders[i].kind, *value, statement);
    if (word_matches(kind, "PREFIX-MAP")) {
        *value = import_format(import, "%s" PREFIX_MAP_SUFFIX, *value);
    } else if (word_matches(kind, "LISTS")) {
        refer_to_lists(import, statement, *value);
    } else if (word_matches(kind, "SECRET")) {
        *value = unquoted(import, *value);
    } else if (word_matches(kind, "INTERFACE") && !after(*value, "@")) {
        const char *address = interface_address(import, *value);
        if (!address)
            return *value;
        *value = address;
    }
    return NULL;
}

static const char *fill(struct import *import, const char *form, const struct values *values,
                        const char *peer)
{
    const char *line = "";
    for (const char *sign; (sign = strchr(form, '$')); form = sign + 2) {
        const char *value = sign[1] == 'P' ? peer : values->texts[sign[1] - '1'];
        line = import_format(import, "%s%.*s%s", line, (int)(sign - form) - !*value, form, value);
    }
    return import_format(import, "%s%s", line, form);
}

static void flag_placeholder_secret(struct import *import, struct statement *statement,
                                    const char *line)
{
    if (after(line, "ip msdp password") && (strcasestr(line, "redacted") || strstr(line, "***")))
        flag_to_check(import, statement, "the secret looks like a placeholder");
}

static void apply(struct import *import, struct statement *statement, const struct translation *row,
                  struct values *values, const char *peer)
{
    const char *unknown = NULL;
    for (size_t i = 0; i < values->count; i++) {
        const char *name = resolve(import, statement, values->kinds[i], &values->texts[i]);
        unknown = name ? name : unknown;
    }
    const char *line = row->line ? fill(import, row->line, values, peer) : NULL;
    statement->handled = true;
    if (row->status == ITEM_DROPPED)
        flag_dropped(import, statement, row->remark);
    if (row->status == ITEM_TO_FILL_IN) {
        flag_to_fill_in(import, statement, line, row->remark);
    } else if (line && unknown) {
        emit_placeholder(
            import, statement, line,
            import_format(import, "the file has no address for %s; put one in its place", unknown));
    } else if (line) {
        flag_placeholder_secret(import, statement, line);
        emit(import, statement, line);
    }
}

bool translate(struct import *import, struct statement *statement, const char *text,
               const struct translation *table, const char *peer)
{
    struct values values = {0};
    if (import->has_failed)
        return false;
    for (const struct translation *row = table; row->pattern; row++) {
        if (match_pattern(import, text, row->pattern, &values)) {
            apply(import, statement, row, &values, peer);
            return true;
        }
    }
    return false;
}

void emit_timers(struct import *import, struct statement *from, const char *peer,
                 const char *keepalive, const char *hold)
{
    uint32_t seconds;
    if (!keepalive && text_to_number(hold, 3, 60, &seconds)) {
        keepalive = import_format(import, "%u", seconds / 3);
        flag_to_check(
            import, from,
            "msdpd needs a keepalive interval below the hold time, so it is a third of it");
    }
    emit(import, from,
         import_format(import, "ip msdp keepalive %s %s %s", peer, keepalive ? keepalive : "60",
                       hold));
}

void translate_for_each_peer(struct import *import, struct statement *statement, const char *text,
                             const struct translation *table)
{
    for (size_t i = 0; i < import->peers.count; i++)
        if (!import_count_steps(import, STEPS_PER_LINE) ||
            !translate(import, statement, text, table, import->peers.items[i]))
            return;
}
