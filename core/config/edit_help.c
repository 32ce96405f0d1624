#include "core/config/edit_help.h"

#include "core/config/decode.h"
#include "core/config/reading.h"

#include <ctype.h>
#include <string.h>

/* For a keyword that several rows go on from. */
static const char *const topics[][2] = {
    {"ip", "Set up MSDP, static routes and lists."},
    {"msdp", "Set up the MSDP speaker and its peers."},
    {"bmp", "Take BGP routes from routers."},
    {"snmp", "Choose how SNMP is answered."},
    {"snmp-server", "Set up SNMP access and notifications."},
    {"enable", "Switch notifications on."},
    {"traps", "Choose the notifications."},
    {"rest", "Set up the API and the dashboard."},
    {"match", "Say what the clause matches."},
    {"key", "Start a key, or a key chain."},
};

struct offer {
    const char *start; /* of the word that is being typed, or "" */
    bool is_in_vrf;
    struct edit_word *words;
    size_t count;
};

static const char *topic_of(const char *keyword)
{
    for (size_t i = 0; i < COUNT_OF(topics); i++)
        if (strcmp(topics[i][0], keyword) == 0)
            return topics[i][1];
    return "";
}

static void add_word(struct offer *offer, const struct edit_word *word)
{
    if (word->is_keyword && *offer->start && !abbreviation_length(offer->start, word->text))
        return;
    for (size_t i = 0; i < offer->count; i++) {
        struct edit_word *known = &offer->words[i];
        if (strcmp(known->text, word->text) != 0)
            continue;
        if (known->help != word->help && *topic_of(word->text))
            known->help = topic_of(word->text);
        return;
    }
    if (offer->count < EDIT_MAX_WORDS)
        offer->words[offer->count++] = *word;
}

static void add_keyword(void *offer, const struct setting *setting, const char *keywords)
{
    struct edit_word word = {.is_keyword = *keywords != *ANY_NUMBER, .help = setting->help};
    /* Lines without any effect are not worth offering. */
    if (setting->type == SETTING_NO_FIELD && setting->warning)
        return;
    if (setting->is_of_pim && ((struct offer *)offer)->is_in_vrf)
        return;
    if (!word.is_keyword && isalpha((unsigned char)*((struct offer *)offer)->start))
        return;
    text_copy(word.text, strcspn(keywords, " ") + 1, keywords);
    add_word(offer, &word);
}

static void add_argument(struct offer *offer, const struct expected_word *expected,
                         const char *help)
{
    struct edit_word word = {.is_keyword = expected->is_keyword, .help = help};
    TEXT_COPY(word.text, expected->text);
    for (char *c = word.text; !word.is_keyword && *c; c++)
        *c = (char)(*c == ' ' ? '-' : toupper((unsigned char)*c));
    add_word(offer, &word);
}

static void add_arguments(struct offer *offer, const struct edit_mode *mode, const char *line,
                          bool takes_back)
{
    struct reading reading;
    struct spelling probe = {""};
    spell(&probe, "%s %s", line, TRACE_PROBE);
    read_line(mode, probe.text, true, takes_back, &reading);
    if (!reading.match.setting || reading.match.setting->is_ignored)
        return;
    for (size_t i = 0; i < reading.trace.expected_count; i++)
        add_argument(offer, &reading.trace.expected[i], reading.match.setting->help);
}

/* Offers `vrf` and its name where they may stand. True if nothing else can come next. */
static bool add_vrf_words(struct offer *offer, const char *line, bool takes_back)
{
    static const char help[] = "Make the line one of this VRF.";
    const char *name = find_vrf_name(line);
    if (starts_like_vrf_line(line) && !*after_word(after_word(line)))
        add_word(offer, &(struct edit_word){"vrf", true, help});
    if (name && !*name) {
        add_word(offer, &(struct edit_word){EDIT_VRF_NAME, false, help});
        return true;
    }
    if (takes_back && !*offer->start && names_whole_vrf(line))
        add_word(offer, &(struct edit_word){"<cr>", false, "Remove all lines of this VRF."});
    offer->is_in_vrf = !is_line_of_vrf(line, "");
    return false;
}

static void add_words(struct offer *offer, const struct edit_mode *mode, const char *line)
{
    const char *positive = after_no(line);
    if (!*line)
        add_word(offer, &(struct edit_word){"no", true, "Take a line back."});
    line = positive ? positive : line;
    if (add_vrf_words(offer, line, positive != NULL))
        return;
    each_next_keyword(rows_of_mode(mode), line, add_keyword, offer);
    if (!*line)
        return;
    add_arguments(offer, mode, line, positive != NULL);
    struct reading reading;
    read_line(mode, line, true, positive != NULL, &reading);
    if (!*offer->start &&
        (reading.is_valid || (positive && reading.is_incomplete && reading.has_key)))
        add_word(offer, &(struct edit_word){"<cr>", false, ""});
}

static int compare_words(const void *a, const void *b)
{
    const struct edit_word *x = a;
    const struct edit_word *y = b;
    return (*x->text == '<') != (*y->text == '<') ? COMPARE(*x->text == '<', *y->text == '<')
                                                  : strcmp(x->text, y->text);
}

size_t edit_next_words(const struct edit_mode *mode, const char *line,
                       struct edit_word words[EDIT_MAX_WORDS])
{
    char *decoded = decode_text((const uint8_t *)line, strlen(line), &(const char *){NULL});
    if (!decoded)
        return 0;
    char *command = decoded + strspn(decoded, " ");
    char *space = strrchr(command, ' ');
    struct offer offer = {.start = space ? space + 1 : command, .words = words};
    if (space)
        *space = '\0';
    add_words(&offer, mode, space ? decode_trim_end(command) : "");
    free(decoded);
    qsort(words, offer.count, sizeof *words, compare_words);
    return offer.count;
}
