#include "agent/client/import/result.h"

#include "agent/client/import/words.h"
#include "core/base/memory_file.h"
#include "core/config/decode.h"

#include <string.h>

enum {
    MAX_ROUNDS = 25, /* the parser shows only so many errors at a time */
};

static void add_item(struct import *import, struct statement *from, struct item item)
{
    if (import->has_failed)
        return;
    if (from && !item.line && from->last_remark && strcmp(from->last_remark, item.remark) == 0)
        return;
    if (from) {
        from->handled = true;
        from->last_remark = item.remark ? item.remark : from->last_remark;
    }
    item.from = from;
    IMPORT_ADD(import, &import->items, item);
}

/* Several dialects give a peer's options a line each, and we have them on one. */
static bool extend_peer_line(struct import *import, const char *peer, const char *options)
{
    struct item *last =
        import->last_peer_item ? &import->items.items[import->last_peer_item - 1] : NULL;
    if (!last || !after_name(last->line, "ip msdp peer", peer) || last->status != ITEM_CONVERTED ||
        (*options && after_any(last->line, take(import, &(const char *){options}))))
        return false;
    last->line = import_format(import, "%s%s%s", last->line, *options ? " " : "", options);
    return true;
}

static void note_peer(struct import *import, const char *peer, const struct statement *from)
{
    if (import->has_failed || name_table_get(&import->peer_positions, peer))
        return;
    IMPORT_ADD(import, &import->peers, peer);
    import_set_name(import, &import->peer_positions, peer, import->peers.count);
    import_check_peer_count(import, import->peers.count, from);
    IMPORT_ADD(import, &import->items, (struct item){ITEM_CONVERTED, .line = "!"});
}

static void add_line(struct import *import, struct statement *from, struct item item)
{
    const char *options = item.line ? after(item.line, "ip msdp peer") : NULL;
    if (options) {
        const char *peer = take(import, &options);
        note_peer(import, peer, from);
        if (from && item.status == ITEM_CONVERTED && extend_peer_line(import, peer, options)) {
            from->handled = true;
            return;
        }
    }
    add_item(import, from, item);
    if (options && !import->has_failed)
        import->last_peer_item = import->items.count;
}

bool has_removed_secret(const char *text)
{
    static const char *const marks[] = {"removed>", "hidden>", "redacted>", "<secret", "<password"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (strcasestr(text, marks[i]))
            return true;
    return false;
}

void emit(struct import *import, struct statement *from, const char *line)
{
    if (from && has_removed_secret(from->text) &&
        (after(line, "ip msdp password") || after(line + strspn(line, " "), "key-string")))
        flag_to_fill_in(import, from, line, "the secret has been taken out of the file");
    else
        add_line(import, from, (struct item){ITEM_CONVERTED, .line = line});
}

void flag_to_check(struct import *import, struct statement *from, const char *remark)
{
    add_item(import, from, (struct item){ITEM_TO_CHECK, .remark = remark});
}

void flag_dropped(struct import *import, struct statement *from, const char *remark)
{
    add_item(import, from, (struct item){ITEM_DROPPED, .remark = remark});
}

void flag_suggestion(struct import *import, struct statement *from, const char *remark)
{
    add_item(import, from, (struct item){ITEM_SUGGESTED, .remark = remark});
}

void flag_to_fill_in(struct import *import, struct statement *from, const char *line,
                     const char *remark)
{
    add_item(import, from, (struct item){ITEM_TO_FILL_IN, .line = line, .remark = remark});
}

void emit_placeholder(struct import *import, struct statement *from, const char *line,
                      const char *remark)
{
    add_line(import, from,
             (struct item){ITEM_TO_FILL_IN, .line = line, .remark = remark, .is_loadable = true});
}

void report_ambiguous(struct import *import, struct statement *statement)
{
    flag_to_fill_in(import, statement, NULL,
                    "an abbreviation in this line has several meanings; write it out");
}

void report_unknown(struct import *import, struct statement *statement, const char *words)
{
    /* Short, since a router takes abbreviations. */
    static const char *const critical_words[] = {
        "sa-f",   "sa-l", "sa-p",   "filt",   "pol",     "lim",  "max",  "pass",
        "key",    "auth", "-ao",    "list",   "acl",     "ttl",  "shut", "disa",
        "import", "redi", "export", " peer ", "omitted", "apply"};
    if (after(words, "no|undo|default")) {
        flag_dropped(import, statement, "a line that takes back a setting is not followed");
        return;
    }
    statement->is_unknown = true;
    if (statement->is_ambiguous) {
        report_ambiguous(import, statement);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(critical_words); i++) {
        if (strcasestr(words, critical_words[i])) {
            flag_to_fill_in(
                import, statement, NULL,
                "this line is not understood, and may be a filter, a limit or a secret");
            return;
        }
    }
    flag_dropped(import, statement, "this line is not understood");
}

void report_rest(struct import *import, struct statement *block)
{
    for (struct statement *part = block + 1; part < block->end; part++)
        if (!part->handled && !after(part->text, "exit|quit|commit|root $"))
            report_unknown(import, part, part->text);
    statement_skip(block);
}

static bool is_loaded(const struct item *item)
{
    return item->line && (item->status != ITEM_TO_FILL_IN || item->is_loadable);
}

/* Each item is one line, so a line number names an item. The caller frees the text. */
static char *text_to_parse(const struct import *import, size_t *size)
{
    char *text = NULL;
    FILE *out = memory_file_open(&text, size);
    if (!out)
        return NULL;
    VEC_EACH (item, &import->items)
        fprintf(out, "%s\n", is_loaded(item) ? item->line : "");
    fclose(out);
    return text;
}

/* Changes a line number in the parser's message into that of the router's file. */
static const char *renumber(struct import *import, const char *cause)
{
    const char *position = strstr(cause, "line ");
    char *rest;
    size_t number = position ? strtoul(position + 5, &rest, 10) : 0;
    if (number == 0 || number > import->items.count || !import->items.items[number - 1].from)
        return import_format(import, "%s", cause);
    return import_format(import, "%.*sline %u%s", (int)(position - cause), cause,
                         import->items.items[number - 1].from->line, rest);
}

static bool ends_with(const char *text, size_t length, const char *end)
{
    return length >= strlen(end) && strncmp(text + length - strlen(end), end, strlen(end)) == 0;
}

/*
 * The parser has two messages for it, and may add the line's usage to either. Other messages quote
 * the user's text, so only the parser's own words at the start and the end are compared.
 */
static bool is_out_of_memory(const char *cause)
{
    static const char plain[] = "out of memory";
    static const char pattern[] = "the pattern '";
    size_t length = strlen(cause);
    for (const char *usage = cause; (usage = strstr(usage, " (usage: ")); usage++)
        length = (size_t)(usage - cause);
    if (strncmp(cause, pattern, strlen(pattern)) == 0)
        return ends_with(cause, length, "' is not valid: out of memory");
    return length == strlen(plain) && ends_with(cause, length, plain);
}

/* A message is `:LINE: cause`. Warnings count once the whole loads, when they are complete. */
static void apply_parser_message(struct import *import, const char *message, bool loads)
{
    char *rest;
    size_t number = strtoul(message + 1, &rest, 10);
    const char *cause = rest + strspn(rest, ": ");
    import->has_failed = import->has_failed || is_out_of_memory(cause);
    if (import->has_failed || number == 0 || number > import->items.count)
        return;
    struct item *item = &import->items.items[number - 1];
    if (!skip(&cause, "warning:")) {
        cause = renumber(import, cause);
        item->remark = item->remark ? import_format(import, "%s; %s", item->remark, cause) : cause;
        item->status = ITEM_TO_FILL_IN;
        item->is_loadable = false;
    } else if (loads && item->status == ITEM_CONVERTED) {
        item->remark = renumber(import, cause);
        item->status = ITEM_TO_CHECK;
    }
}

struct config *result_load(struct import *import)
{
    size_t size;
    char *text = text_to_parse(import, &size);
    char *messages = NULL;
    size_t messages_size;
    FILE *out = text ? memory_file_open(&messages, &messages_size) : NULL;
    struct config *config = out ? config_parse("", text, size, out) : NULL;
    if (!out || fclose(out) != 0)
        import->has_failed = true;
    for (char *rest = messages; rest && *rest;)
        apply_parser_message(import, strsep(&rest, "\n"), config != NULL);
    free(messages);
    free(text);
    return config;
}

static bool is_ascii(const char *text)
{
    while (*text && !(*text & 0x80))
        text++;
    return !*text;
}

void result_flag_encoding(struct import *import, const char *encoding)
{
    const char *guess = import_format(
        import,
        "the file is not UTF-8, and this text was read as %s; if it looks wrong, convert "
        "the file with 'iconv -f ENCODING -t UTF-8'",
        encoding);
    VEC_EACH (item, &import->items) {
        if (item->status != ITEM_CONVERTED || !item->line || is_ascii(item->line))
            continue;
        const char *line = item->line + strspn(item->line, " ");
        bool is_secret = after(line, "ip msdp password") || after(line, "key-string");
        item->status = is_secret ? ITEM_TO_FILL_IN : ITEM_TO_CHECK;
        item->remark = is_secret
                           ? import_format(import,
                                           "the file seems to be %s, so in UTF-8 this secret has "
                                           "other bytes than on the router; change it at both ends",
                                           encoding)
                           : guess;
    }
}

void result_check(struct import *import)
{
    for (int round = 0; round < MAX_ROUNDS && !import->has_failed; round++) {
        struct config *config = result_load(import);
        bool loads = config != NULL;
        config_free(config);
        if (loads)
            return;
    }
    flag_to_fill_in(import, NULL, NULL,
                    "more lines are faulty than are marked; msdpd -n shows them");
}

size_t result_count(const struct import *import, enum item_status status)
{
    size_t count = 0;
    VEC_EACH (item, &import->items)
        count += item->status == status;
    return count;
}

static const char *const status_names[] = {
    [ITEM_TO_CHECK] = "check",
    [ITEM_DROPPED] = "not carried over",
    [ITEM_SUGGESTED] = "suggestion",
    [ITEM_TO_FILL_IN] = "fill in",
};

static void print_line(const char *start, const char *text, FILE *out)
{
    fputs(start, out);
    for (; *text; text++)
        fputc(*text == DECODE_BAD_CHARACTER ? '?' : *text, out);
    fputc('\n', out);
}

static void print_item(const struct item *item, FILE *out)
{
    if (item->status != ITEM_CONVERTED) {
        fputs("! ", out);
        if (item->from)
            fprintf(out, "line %u: ", item->from->line);
        fputs(status_names[item->status], out);
        print_line(": ", item->remark, out);
        if (item->from)
            print_line("!   ", statement_as_written(item->from), out);
    }
    if (item->status == ITEM_TO_FILL_IN)
        print_line(CONFIG_FILL_IN " ", item->line ? item->line : "or delete this line", out);
    else if (item->line)
        print_line("", item->line, out);
}

void result_print(const struct import *import, FILE *out)
{
    VEC_EACH (item, &import->items)
        print_item(item, out);
}

static void report_item(const struct item *item, const char *file_name, FILE *messages)
{
    fputs(file_name, messages);
    if (item->from)
        fprintf(messages, ":%u", item->from->line);
    fprintf(messages, ": %s", status_names[item->status]);
    print_line(": ", item->remark, messages);
}

void result_report(const struct import *import, const char *file_name, FILE *messages)
{
    VEC_EACH (item, &import->items)
        if (item->status != ITEM_CONVERTED)
            report_item(item, file_name, messages);
}
