#include "core/config/reading.h"

#include "core/config/key_lines.h"
#include "core/config/line.h"
#include "core/config/list_lines.h"
#include "core/config/router_lines.h"
#include "core/config/setting_table.h"

#include <stdarg.h>
#include <string.h>

const struct setting *rows_of_mode(const struct edit_mode *mode)
{
    if (mode->kind == EDIT_GLOBAL)
        return NULL;
    const struct setting *row = setting_table;
    while (!row->block ||
           strncmp(edit_mode_keywords(mode), row->keywords, strlen(row->keywords)) != 0)
        row++;
    return row->block;
}

bool is_same_vrf(const struct reading *a, const struct reading *b)
{
    return strcmp(a->trace.vrf, b->trace.vrf) == 0;
}

bool names_whole_vrf(const char *line)
{
    const char *name = find_vrf_name(line);
    char text[NAME_SIZE];
    if (!name || abbreviation_length(after_word(line), "msdp") < 2 || !ends_line(after_word(name)))
        return false;
    TEXT_COPY(text, name);
    text[strcspn(text, " ")] = '\0';
    return *vrf_from_text(text) && !config_vrf_name_problem(text);
}

const char *after_no(const char *line)
{
    return abbreviation_length(line, "no") ? after_word(line) : NULL;
}

void spell(struct spelling *spelling, const char *format, ...)
{
    size_t used = strlen(spelling->text);
    if (used > 0 && used < sizeof spelling->text - 1)
        spelling->text[used++] = ' ';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(spelling->text + used, sizeof spelling->text - used, format, arguments);
    va_end(arguments);
}

void spell_words(struct spelling *spelling, const struct reading *reading, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        const struct traced_word *word = &reading->trace.words[i];
        if (word->keyword)
            spell(spelling, "%s", word->keyword);
        else
            spell(spelling, "%.*s", (int)word->length, word->start);
    }
}

void spell_line(struct spelling *spelling, const struct reading *reading, size_t end)
{
    const struct setting *setting = reading->match.setting;
    const char *keywords = reading->match.is_no_form ? setting->no_form : setting->keywords;
    const char *vrf = starts_like_vrf_line(keywords) ? reading->trace.vrf : "";
    if (setting->parse != parse_access_entry) /* its keyword is among its arguments */
        spell(spelling, "%s", keywords_in_vrf(keywords, vrf).s);
    spell_words(spelling, reading, 0, end);
}

static void enter_mode(struct parser *parser, const struct edit_mode *mode)
{
    char header[2 * NAME_SIZE];
    if (mode->kind == EDIT_VRF) { /* its header would only give a warning */
        parser->block.settings = rows_of_mode(mode);
        return;
    }
    snprintf(header, sizeof header, "%s %s", edit_mode_keywords(mode), mode->name);
    parse_line(parser, header, false);
    if (mode->kind != EDIT_KEY || parser->errors)
        return;
    parse_line(parser, "key 0", true);
    VEC_EACH (key, &parser->block.chain->keys)
        key->id = UINT32_MAX; /* no line can have it */
}

/* A peer's name and a prefix can each be written in several ways. */
static void add_to_key(struct reading *reading, const struct traced_word *word)
{
    char text[TRACE_KEY_SIZE];
    struct prefix prefix;
    text_copy(text, word->length < sizeof text ? word->length + 1 : sizeof text, word->start);
    if (word->keyword)
        TEXT_COPY(text, word->keyword);
    else if (word->is_peer)
        TEXT_COPY(text, reading->peer);
    else if (!word->is_secret && prefix_parse(text, &prefix))
        TEXT_COPY(text, config_prefix_text(prefix).s);
    char *key = reading->trace.key;
    text_copy(key + strlen(key), TRACE_KEY_SIZE - strlen(key), " ");
    text_copy(key + strlen(key), TRACE_KEY_SIZE - strlen(key), text);
}

static void note_key(struct reading *reading)
{
    const struct setting *setting = reading->match.setting;
    size_t words = setting->key_words ? setting->key_words : setting->section == SECTION_PEER;
    reading->has_key = reading->is_valid || reading->trace.has_key || reading->trace.count >= words;
    if (strcmp(reading->trace.vrf, TRACE_NO_VRF) == 0)
        reading->has_key = false;
    for (size_t i = 0; !reading->trace.has_key && i < words && i < reading->trace.count; i++)
        add_to_key(reading, &reading->trace.words[i]);
}

static void note_list(struct reading *reading, const struct list *list)
{
    reading->has_list = true;
    reading->list_kind = list->kind;
    TEXT_COPY(reading->list_name, list->name);
    VEC_EACH (rule, &list->rules) {
        reading->has_rule = true;
        reading->permits = rule->permit;
        reading->step = rule->sequence;
        if (list->kind != LIST_ROUTE_MAP)
            rule_format(list->kind, rule, reading->rule);
    }
}

static enum edit_mode_kind kind_of_list(const struct reading *reading)
{
    const char *type = reading->trace.words[0].keyword;
    if (reading->list_kind == LIST_ROUTE_MAP)
        return EDIT_ROUTE_MAP;
    if (!type)
        return EDIT_MIXED_LIST;
    return strcmp(type, "standard") == 0 ? EDIT_STANDARD_LIST : EDIT_EXTENDED_LIST;
}

static void note_mode(struct reading *reading, const struct parser *parser,
                      const struct edit_mode *outer)
{
    const struct setting *setting = reading->match.setting;
    const struct key_chain *chain = parser->block.chain;
    struct edit_mode *mode = &reading->mode;
    reading->opens_mode = setting->block || setting->parse == parse_key;
    if (setting->parse == parse_key) {
        *mode = *outer;
        mode->kind = EDIT_KEY;
        mode->number = chain->keys.items[chain->keys.count - 1].id;
    } else if (setting->parse == parse_key_chain) {
        mode->kind = EDIT_KEY_CHAIN;
        TEXT_COPY(mode->name, chain->name);
    } else if (setting->parse == parse_interface) {
        mode->kind = EDIT_INTERFACE;
        TEXT_COPY(mode->name, parser->config->speaker.interfaces.items[0].name);
    } else if (setting->block && reading->trace.has_no_effect) {
        mode->kind = EDIT_VRF;
        TEXT_COPY(mode->name, reading->match.arguments);
        mode->name[strcspn(mode->name, " ")] = '\0';
    } else if (setting->block) {
        mode->kind = kind_of_list(reading);
        mode->number = reading->trace.sequence;
        TEXT_COPY(mode->name, reading->list_name);
    }
}

static void note_result(struct reading *reading, const struct parser *parser,
                        const struct edit_mode *mode)
{
    const struct config *config = parser->config;
    const char *last = reading->trace.last_read ? reading->trace.last_read : parser->rest;
    reading->is_valid = parser->errors == 0;
    reading->fault = last;
    if (!reading->match.setting)
        return;
    reading->is_incomplete = !reading->is_valid && ends_line(last) && at_end(parser);
    reading->comment = reading->is_valid && *parser->rest ? parser->rest : NULL;
    VEC_EACH (peer, &parser->speaker->peers)
        TEXT_COPY(reading->peer, peer->name);
    if (!reading->match.is_of_block || edit_mode_is_list(mode))
        VEC_EACH (list, &config->policy.lists)
            if ((*list)->line)
                note_list(reading, *list);
    note_key(reading);
    if (reading->is_valid)
        note_mode(reading, parser, mode);
}

void read_line(const struct edit_mode *mode, const char *line, bool indented, bool takes_back,
               struct reading *reading)
{
    const struct setting *rows = rows_of_mode(mode);
    *reading = (struct reading){.match = match_setting(rows, line, indented), .fault = line};
    struct parser parser = {.line = 1, .rest = line, .config = calloc(1, sizeof *parser.config)};
    parser.messages = fmemopen(reading->messages, sizeof reading->messages - 1, "w");
    if (parser.config && parser.messages) {
        parser_select_speaker(&parser, 0);
        if (rows && (reading->match.is_of_block || !reading->match.setting))
            enter_mode(&parser, mode);
        parser.rest = line;
        parser.trace = &reading->trace;
        reading->trace.takes_back = takes_back;
        if (parser.errors == 0)
            parse_line(&parser, line, indented);
        read_match_lines(&parser);
        if (reading->trace.count == TRACE_MAX_WORDS)
            parser_error(&parser, "the line has too many words");
        note_result(reading, &parser, mode);
    } else {
        TEXT_COPY(reading->messages, "out of memory");
    }
    if (parser.messages)
        fclose(parser.messages);
    parser_release(&parser);
    config_free(parser.config);
}
