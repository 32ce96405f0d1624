#include "core/config/edit_secrets.h"

#include "core/config/decode.h"
#include "core/config/document.h"
#include "core/config/key_lines.h"
#include "core/config/router_lines.h"

#include <string.h>

static const char *const secret_keywords[] = {"password", "key-string", "token",      "community",
                                              "secret",   "auth",       "priv",       "key",
                                              "snmp",     "md5",        "snmp-server"};

static bool resembles(const char *word, const char *keyword, bool is_prose)
{
    size_t length = abbreviation_length(word, keyword);
    if (is_prose)
        return length >= 4 && strlen(keyword) > 4;
    return length >= 2 ||
           text_distance(word, keyword) <= (strlen(keyword) + 1) / 4 + (*keyword == 't');
}

/* Where the secrets may start, or NULL. In prose it takes more to look like a keyword. */
static const char *guess_secret(const char *text, bool is_prose)
{
    for (text += strspn(text, " !#"); *text; text = after_word(text)) {
        char word[NAME_SIZE];
        size_t length = strcspn(text, " ");
        text_copy(word, length < sizeof word ? length + 1 : sizeof word, text);
        for (size_t i = 0; i < COUNT_OF(secret_keywords); i++) {
            const char *keyword = secret_keywords[i];
            const char *within = strlen(keyword) > 4 ? strcasestr(word, keyword) : NULL;
            if (within && within[strlen(keyword)])
                return text + (within - word) + strlen(keyword);
            if ((within || resembles(word, keyword, is_prose)) && *after_word(text))
                return after_word(text);
        }
    }
    return NULL;
}

static const char *first_secret(const struct reading *reading)
{
    for (size_t i = 0; i < reading->trace.count; i++)
        if (reading->trace.words[i].is_secret)
            return reading->trace.words[i].start;
    return NULL;
}

static bool is_address(const struct traced_word *word)
{
    char text[NAME_SIZE];
    text_copy(text, word->length < sizeof text ? word->length + 1 : sizeof text, word->start);
    return ipv4_parse(text, &(ipv4){0});
}

/* The keywords and addresses that a line starts with are no secrets, however wrong its rest is. */
static const char *after_plain_words(const struct reading *reading)
{
    if (!reading->match.setting)
        return reading->fault;
    const char *rest = reading->match.arguments;
    for (size_t i = 0; !reading->trace.has_no_effect && i < reading->trace.count; i++) {
        const struct traced_word *word = &reading->trace.words[i];
        if (word->is_secret || !(word->keyword || is_address(word)))
            break;
        rest = after_word(word->start);
    }
    return rest;
}

/* Where the part of the line that is hidden starts, or NULL. */
static const char *find_secret(const struct edit_mode *mode, const char *command,
                               bool may_be_wrapped)
{
    struct reading reading;
    if (ends_line(command))
        return guess_secret(command, true);
    const char *positive = after_no(command);
    if (positive && names_whole_vrf(positive))
        return guess_secret(third_keyword(positive), true);
    read_line(mode, positive ? positive : command, true, positive != NULL, &reading);
    const char *known = first_secret(&reading);
    if (reading.is_valid && !reading.trace.has_no_effect)
        return known || !reading.comment ? known : guess_secret(reading.comment, true);
    if (!reading.is_valid && !reading.match.setting && (may_be_wrapped || mode->kind == EDIT_KEY))
        return command;
    const char *guess = guess_secret(command, false);
    const char *rest = after_plain_words(&reading);
    if (guess && guess < rest)
        guess = *rest ? rest : NULL;
    return guess && (!known || guess < known) ? guess : known;
}

static void write_hidden(const char *line, const char *secret, FILE *out)
{
    fwrite(line, 1, secret ? (size_t)(secret - line) : strlen(line), out);
    fputs(secret ? HIDDEN_SECRET : "", out);
}

/* Closes the stream, and returns what it has written to *text. */
static char *finish_text(FILE *out, char **text)
{
    bool failed = ferror(out);
    if (fclose(out) == 0 && !failed)
        return *text;
    free(*text);
    return NULL;
}

char *edit_hide_line(const struct edit_mode *mode, const char *line)
{
    char *text = NULL;
    size_t size;
    char *decoded = decode_text((const uint8_t *)line, strlen(line), &(const char *){NULL});
    FILE *out = decoded ? open_memstream(&text, &size) : NULL;
    if (out) {
        const char *secret =
            find_secret(mode, skip_prompt(decode_trim_end(decoded), &(bool){0}), false);
        write_hidden(secret ? decoded : line, secret, out);
    }
    free(decoded);
    return out ? finish_text(out, &text) : NULL;
}

bool edit_line_has_secret(const struct edit_mode *mode, const char *line)
{
    char *decoded = decode_text((const uint8_t *)line, strlen(line), &(const char *){NULL});
    bool has_secret =
        !decoded || find_secret(mode, skip_prompt(decode_trim_end(decoded), &(bool){0}), false);
    free(decoded);
    return has_secret;
}

char *edit_hide_text(const void *bytes, size_t size)
{
    struct document document;
    char *text = NULL;
    size_t length;
    FILE *out = document_open(&document, bytes, size) ? open_memstream(&text, &length) : NULL;
    const char *secret = NULL;
    for (size_t i = 0; out && i < document.lines.count; i++) {
        const struct document_line *line = &document.lines.items[i];
        secret = find_secret(&line->mode, line->text, secret != NULL);
        write_hidden(line->whole, secret, out);
        fputc('\n', out);
    }
    document_close(&document);
    return out ? finish_text(out, &text) : NULL;
}
