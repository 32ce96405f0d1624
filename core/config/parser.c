#include "core/config/parser.h"

#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>

enum {
    MAX_ERRORS_SHOWN = 20,
    MAX_WARNINGS_SHOWN = 5000,
    MAX_CHOICES_LISTED = 5,
    MAX_MEANINGS = 16,
    MAX_MESSAGE = 400,
};

static void free_indexes(struct speaker_indexes *indexes)
{
    VEC_FREE(&indexes->peers.order);
    VEC_FREE(&indexes->mesh_groups.order);
    VEC_FREE(&indexes->monitor_groups.order);
    VEC_FREE(&indexes->default_peers.order);
}

void parser_release(struct parser *parser)
{
    free_indexes(&parser->default_indexes);
    VEC_EACH (indexes, &parser->vrf_indexes)
        free_indexes(indexes);
    VEC_FREE(&parser->vrf_indexes);
    VEC_FREE(&parser->key_chains.order);
    VEC_FREE(&parser->match_lines);
}

void parser_select_speaker(struct parser *parser, size_t index)
{
    parser->speaker = index ? parser->config->vrfs.items[index - 1] : &parser->config->speaker;
    parser->indexes = index ? &parser->vrf_indexes.items[index - 1] : &parser->default_indexes;
}

struct keywords_text keywords_in_vrf(const char *keywords, const char *vrf)
{
    struct keywords_text text;
    const char *second = after_word(keywords);
    const char *rest = second + strcspn(second, " ");
    snprintf(text.s, sizeof text.s, "%.*s%s%s%s", (int)(rest - keywords), keywords,
             *vrf ? " vrf " : "", vrf, rest);
    return text;
}

static void hide_word(const char *word, char *message)
{
    size_t length = strlen(word);
    for (char *quote = message; length > 0 && (quote = strchr(quote, '\'')); quote++) {
        /* A message that was cut short may hold only the start of it. */
        size_t shown = strnlen(quote + 1, length);
        if (strncmp(quote + 1, word, shown) == 0 && strchr("'", quote[1 + shown]))
            memset(quote + 1, '*', shown);
    }
}

static PRINTF_LIKE(3, 0) void report(struct parser *parser, const char *label, const char *format,
                                     va_list arguments)
{
    char whole[MAX_MESSAGE + 4];
    char message[MAX_MESSAGE];
    vsnprintf(whole, sizeof whole, format, arguments);
    TEXT_COPY(message, whole);
    if (parser->line <= parser->secret_line)
        hide_word(parser->word, message);
    if (parser->file_name)
        fprintf(parser->messages, "%s:%u: ", parser->file_name, parser->line);
    fprintf(parser->messages, "%s%s", label, message);
}

void parser_error(struct parser *parser, const char *format, ...)
{
    if (++parser->errors > MAX_ERRORS_SHOWN) {
        if (parser->errors == MAX_ERRORS_SHOWN + 1)
            fprintf(parser->messages, "%s: further errors are not shown\n", parser->file_name);
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    report(parser, "", format, arguments);
    va_end(arguments);
    const struct usage *usage = &parser->usage;
    if (usage->keywords)
        fprintf(parser->messages, " (usage: %s%s%s)",
                keywords_in_vrf(usage->keywords, usage->is_in_vrf ? "VRF" : "").s,
                *usage->arguments ? " " : "", usage->arguments);
    fputc('\n', parser->messages);
}

bool parser_has_given_up(const struct parser *parser)
{
    return parser->errors > MAX_ERRORS_SHOWN;
}

void parser_warn(struct parser *parser, const char *format, ...)
{
    if (++parser->warnings > MAX_WARNINGS_SHOWN) {
        if (parser->warnings == MAX_WARNINGS_SHOWN + 1)
            fprintf(parser->messages, "%s: warning: further warnings are not shown\n",
                    parser->file_name);
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    report(parser, "warning: ", format, arguments);
    va_end(arguments);
    fputc('\n', parser->messages);
}

bool pass_over(struct parser *parser, const char *reason)
{
    parser_warn(parser, "this '%s' line has no effect here: %s", parser->usage.keywords, reason);
    if (parser->trace)
        parser->trace->has_no_effect = true;
    distinguish(parser, "%s", parser->rest);
    return skip_rest(parser);
}

bool parser_allocated(struct parser *parser, bool succeeded)
{
    return succeeded || parser_fail(parser, "out of memory");
}

static void list_choices(const char *const *choices, size_t most, char *list, size_t size)
{
    size_t used = 0;
    for (size_t i = 0; choices[i] && used < size; i++) {
        if (i == most) {
            snprintf(list + used, size - used, ", ...");
            return;
        }
        const char *joint = i == 0 ? "" : choices[i + 1] ? ", " : " or ";
        used += (size_t)snprintf(list + used, size - used, "%s'%s'", joint, choices[i]);
    }
}

static bool fail_unknown_word(struct parser *parser, const char *const *choices)
{
    if (!*parser->word) {
        char list[MAX_MESSAGE] = "";
        list_choices(choices, MAX_CHOICES_LISTED, list, sizeof list);
        return parser_fail(parser, "incomplete line: expected %s", list);
    }
    const char *nearest = choices[0];
    unsigned best = UINT_MAX;
    for (; *choices; choices++) {
        unsigned distance = text_distance(parser->word, *choices);
        if (distance < best) {
            best = distance;
            nearest = *choices;
        }
    }
    return parser_fail(parser, "unknown word '%s'; the nearest valid word is '%s'", parser->word,
                       nearest);
}

size_t abbreviation_length(const char *text, const char *keywords)
{
    size_t length = 0;
    for (; text[length] && text[length] != ' '; length++)
        if (tolower((unsigned char)text[length]) != tolower((unsigned char)keywords[length]))
            return 0;
    return length;
}

const char *after_word(const char *text)
{
    while (*text && *text != ' ')
        text++;
    while (*text == ' ')
        text++;
    return text;
}

bool ends_line(const char *text)
{
    return !*text || *text == '!' || *text == '#';
}

bool at_end(const struct parser *parser)
{
    return ends_line(parser->rest);
}

static void advance(struct parser *parser, size_t length)
{
    trace_word(parser->trace, parser->rest, length);
    memcpy(parser->word, parser->rest, length);
    parser->word[length] = '\0';
    parser->rest += length;
    parser->rest += strspn(parser->rest, " ");
}

bool skip_keyword(struct parser *parser, const char *keyword)
{
    size_t length = abbreviation_length(parser->rest, keyword);
    trace_expect(parser->trace, parser->rest, keyword, true);
    if (length == 0)
        return false;
    advance(parser, length);
    if (parser->trace)
        trace_last(parser->trace)->keyword = keyword;
    return true;
}

bool skip_whole_keyword(struct parser *parser, const char *keyword)
{
    trace_expect(parser->trace, parser->rest, keyword, true);
    return abbreviation_length(parser->rest, keyword) == strlen(keyword) &&
           skip_keyword(parser, keyword);
}

bool refuse_keyword(struct parser *parser, const char *keyword, const char *reason)
{
    if (abbreviation_length(parser->rest, keyword) != strlen(keyword))
        return false;
    advance(parser, strlen(keyword));
    *parser->word = '\0'; /* the reason may quote it, and it is no secret */
    parser_error(parser, "%s", reason);
    return true;
}

bool skip_rest(struct parser *parser)
{
    trace_expect(parser->trace, parser->rest, "text", false);
    advance(parser, strlen(parser->rest));
    if (parser->trace)
        parser->trace->runs_to_end = true;
    return true;
}

bool next_word_has(const struct parser *parser, char character)
{
    return memchr(parser->rest, character, strcspn(parser->rest, " ")) != NULL;
}

bool take_word(struct parser *parser, const char *what)
{
    if (!at_end(parser))
        return take_any_word(parser, what);
    advance(parser, 0);
    return parser_fail(parser, "the %s is missing", what);
}

bool take_any_word(struct parser *parser, const char *what)
{
    trace_expect(parser->trace, parser->rest, what, false);
    advance(parser, strcspn(parser->rest, " "));
    return *parser->word || parser_fail(parser, "the %s is missing", what);
}

bool take_keyword(struct parser *parser, const char *keyword)
{
    return take_choice(parser, (const char *const[]){keyword, NULL}, &(uint32_t){0});
}

bool take_rest(struct parser *parser, const char *what, size_t max)
{
    trace_expect(parser->trace, parser->rest, what, false);
    advance(parser, strlen(parser->rest));
    if (parser->trace)
        parser->trace->runs_to_end = true;
    if (strlen(parser->word) > max)
        return parser_fail(parser, "the %s is longer than %zu bytes", what, max);
    return *parser->word || parser_fail(parser, "the %s is missing", what);
}

bool take_verbatim(struct parser *parser, const char *what, size_t max)
{
    if (!take_rest(parser, what, max))
        return false;
    const char *word = parser->word;
    while (!ends_line(word))
        word = after_word(word);
    if (*word && (word > parser->word || word[1] == ' '))
        parser_warn(
            parser,
            "the %s runs to the end of the line, so what looks like a comment is part of it", what);
    return true;
}

bool fail_choice(struct parser *parser, const char *const *choices)
{
    const char *meanings[MAX_MEANINGS + 1] = {0};
    size_t count = 0;
    for (size_t i = 0; choices[i] && count < MAX_MEANINGS; i++)
        if (abbreviation_length(parser->rest, choices[i]))
            meanings[count++] = choices[i];
    advance(parser, at_end(parser) ? 0 : strcspn(parser->rest, " "));
    if (count < 2)
        return fail_unknown_word(parser, choices);
    char list[MAX_MESSAGE] = "";
    list_choices(meanings, count, list, sizeof list);
    return parser_fail(parser, "ambiguous word '%s'; it could mean %s", parser->word, list);
}

bool take_choice(struct parser *parser, const char *const *choices, uint32_t *index)
{
    size_t meanings = 0;
    for (uint32_t i = 0; choices[i]; i++) {
        trace_expect(parser->trace, parser->rest, choices[i], true);
        if (!abbreviation_length(parser->rest, choices[i]))
            continue;
        *index = i;
        if (skip_whole_keyword(parser, choices[i]))
            return true;
        meanings++;
    }
    return meanings == 1 ? skip_keyword(parser, choices[*index]) : fail_choice(parser, choices);
}

bool take_number(struct parser *parser, const char *what, uint32_t min, uint32_t max,
                 uint32_t *value)
{
    return take_word(parser, what) &&
           (text_to_number(parser->word, min, max, value) ||
            parser_fail(parser, "the %s must be a number from %u to %u, not '%s'", what, min, max,
                        parser->word));
}

static bool append_to_name(struct parser *parser, const char *what, char name[NAME_SIZE])
{
    size_t used = strlen(name);
    if (!take_any_word(parser, what))
        return false;
    if (used + strlen(parser->word) >= NAME_SIZE)
        return parser_fail(parser, "the %s is longer than %d characters", what, NAME_SIZE - 1);
    for (const char *c = parser->word; *c; c++)
        if (!isascii(*c))
            return parser_fail(parser, "the %s '%s' is not plain ASCII", what, parser->word);
    text_copy(name + used, NAME_SIZE - used, parser->word);
    return true;
}

bool take_name(struct parser *parser, const char *what, char name[NAME_SIZE])
{
    *name = '\0';
    return append_to_name(parser, what, name);
}

bool take_interface(struct parser *parser, const char *what, char name[NAME_SIZE])
{
    if (!take_name(parser, what, name))
        return false;
    /* IOS also takes the type and the number as two words: "loopback 0". */
    return !isdigit((unsigned char)*parser->rest) || next_word_has(parser, '.') ||
           append_to_name(parser, "interface", name);
}

void identify(struct parser *parser, const char *key)
{
    if (!parser->trace)
        return;
    parser->trace->has_key = true;
    TEXT_COPY(parser->trace->key, key);
}

void distinguish(struct parser *parser, const char *format, ...)
{
    if (!parser->trace)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(parser->trace->variant, sizeof parser->trace->variant, format, arguments);
    va_end(arguments);
}

void mark_option(struct parser *parser, const char *name)
{
    struct traced_word *word = trace_last(parser->trace);
    if (!word)
        return;
    word->starts_option = true;
    word->option = name ? name : word->keyword;
}

bool set_once(struct parser *parser, unsigned *line, bool same_value)
{
    if (*line == 0) {
        *line = parser->reads_defaults ? 0 : parser->line;
        return true;
    }
    if (same_value)
        return true;
    parser->usage = (struct usage){0};
    return parser_fail(parser, "this contradicts line %u; keep one of the two", *line);
}

bool set_number(struct parser *parser, struct number_setting *setting, uint32_t value)
{
    if (!set_once(parser, &setting->line, setting->value == value))
        return false;
    setting->value = value;
    return true;
}

bool set_text(struct parser *parser, struct text_setting *setting, const char *value)
{
    if (!set_once(parser, &setting->line, strcmp(setting->value, value) == 0))
        return false;
    TEXT_COPY(setting->value, value);
    return true;
}
