#include "core/config/keywords.h"

#include "core/config/setting_table.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_KEYWORD_CHOICES = 64,
    KEYWORD_SIZE = 32,
    FIRST_WORD = 1 << 15, /* its bit in `exact` */
    SECOND_WORD = FIRST_WORD >> 1,
};

/* How far a line follows the keywords of a row, or those of its `no` form. */
struct fit {
    const struct setting *setting;
    bool is_of_block;
    bool is_no_form;
    const char *third;   /* third_keyword() of the line */
    const char *rest;    /* of the line */
    const char *missing; /* the keywords that are not there */
    unsigned exact;      /* a bit for each word that is written in full */
};

struct choices {
    char words[MAX_KEYWORD_CHOICES][KEYWORD_SIZE];
    const char *list[MAX_KEYWORD_CHOICES + 1];
    size_t count;
};

static const char *keywords_of(const struct fit *fit)
{
    return fit->is_no_form ? fit->setting->no_form : fit->setting->keywords;
}

bool starts_like_vrf_line(const char *line)
{
    const char *second = after_word(line);
    return abbreviation_length(line, "ip") &&
           (abbreviation_length(second, "msdp") || abbreviation_length(second, "mroute"));
}

const char *find_vrf_name(const char *line)
{
    const char *third = after_word(after_word(line));
    return abbreviation_length(third, "vrf") && starts_like_vrf_line(line) ? after_word(third)
                                                                           : NULL;
}

bool is_line_of_vrf(const char *line, const char *vrf)
{
    const char *name = find_vrf_name(line);
    size_t length = strlen(vrf_text(vrf));
    return name ? strncmp(name, vrf_text(vrf), length) == 0 && strchr(" ", name[length]) : !*vrf;
}

const char *third_keyword(const char *line)
{
    const char *name = find_vrf_name(line);
    return after_word(name ? name : after_word(line));
}

/* What follows the line's word that has this bit in `exact`. */
static const char *after_keyword(const struct fit *fit, const char *word, unsigned bit)
{
    return bit == SECOND_WORD ? fit->third : after_word(word);
}

/* Reads no word at or after `end`. */
static void follow(struct fit *fit, const char *line, const char *end)
{
    fit->rest = line;
    fit->missing = keywords_of(fit);
    fit->exact = 0;
    if (*fit->missing == *ANY_NUMBER) {
        fit->missing = isdigit((unsigned char)*line) ? "" : fit->missing;
        return;
    }
    for (unsigned bit = FIRST_WORD; fit->rest < end && *fit->missing; bit >>= 1) {
        size_t length = abbreviation_length(fit->rest, fit->missing);
        if (length == 0 || (bit == FIRST_WORD && length < fit->setting->shortest))
            return;
        fit->exact |= strchr(" ", fit->missing[length]) ? bit : 0;
        fit->rest = after_keyword(fit, fit->rest, bit);
        fit->missing = after_word(fit->missing);
    }
}

/* Goes through the block's rows, if there are any, and then the table's. Start with no setting. */
static bool next_form(const struct setting *block, struct fit *fit)
{
    if (!fit->setting) {
        fit->is_of_block = block != NULL;
        fit->setting = block ? block : setting_table;
        return true;
    }
    fit->is_no_form = !fit->is_no_form && fit->setting->no_form;
    if (fit->is_no_form || (++fit->setting)->keywords)
        return true;
    if (!fit->is_of_block)
        return false;
    fit->is_of_block = false;
    fit->setting = setting_table;
    return true;
}

static bool are_synonyms(const struct setting *a, const struct setting *b)
{
    return (a->parse && a->parse == b->parse) ||
           (a->is_ignored && b->is_ignored && !a->warning && !b->warning);
}

/*
 * The word of the line at which two rows that fit differ, with its bit of `exact`. NULL if
 * the keywords of one are the start of the other's.
 */
static const char *first_difference(const struct fit *a, const struct fit *b, const char *line,
                                    unsigned *bit)
{
    const char *x = keywords_of(a);
    const char *y = keywords_of(b);
    const char *word = line;
    for (*bit = FIRST_WORD; *x && *y; *bit >>= 1) {
        if (!abbreviation_length(x, y) || !abbreviation_length(y, x))
            return word;
        x = after_word(x);
        y = after_word(y);
        word = after_keyword(a, word, *bit);
    }
    return NULL;
}

/* Leaves the better of two rows that fit in `best`. The block's rows come first. */
static void choose(struct fit *best, const struct fit *other, const char *line, bool indented,
                   const char **ambiguous_word)
{
    unsigned bit;
    const char *difference = first_difference(best, other, line, &bit);
    if (difference && (best->exact | other->exact) & bit) {
        if (best->exact & bit)
            return;
        *best = *other;
        if (*ambiguous_word && *ambiguous_word >= difference)
            *ambiguous_word = NULL;
    } else if (!difference || are_synonyms(best->setting, other->setting) ||
               (best->setting->is_newer && other->setting->is_newer && other->rest != best->rest)) {
        if (other->rest > best->rest)
            *best = *other;
    } else if (indented && best->is_of_block && !other->is_of_block && other->rest <= best->rest) {
        return;
    } else if (!*ambiguous_word || difference < *ambiguous_word) {
        *ambiguous_word = difference;
    }
}

static struct match match_among(const struct setting *block, const char *line, bool indented,
                                bool with_newer)
{
    const char *end = line + strlen(line);
    const char *ambiguous_word = NULL;
    int initial = tolower((unsigned char)*line);
    struct fit best = {0};
    struct fit fit = {.third = third_keyword(line)};
    while (next_form(block, &fit)) {
        char first = *keywords_of(&fit);
        if ((fit.setting->is_newer && !with_newer) || (first != initial && first != *ANY_NUMBER))
            continue;
        follow(&fit, line, end);
        if (!*fit.missing && best.setting)
            choose(&best, &fit, line, indented, &ambiguous_word);
        else if (!*fit.missing)
            best = fit;
    }
    return (struct match){ambiguous_word ? NULL : best.setting, best.rest, best.is_of_block,
                          best.is_no_form, ambiguous_word};
}

struct match match_setting(const struct setting *block, const char *line, bool indented)
{
    struct match match = match_among(block, line, indented, false);
    return match.setting ? match : match_among(block, line, indented, true);
}

void each_next_keyword(const struct setting *block, const char *line,
                       void (*visit)(void *context, const struct setting *setting,
                                     const char *keywords),
                       void *context)
{
    const char *end = line + strlen(line);
    unsigned best = 0;
    /* The first round finds which words are written in full, since those shut out other rows. */
    for (int round = 0; round < 2; round++) {
        for (struct fit fit = {.third = third_keyword(line)}; next_form(block, &fit);) {
            follow(&fit, line, end);
            if (fit.is_no_form || fit.rest < end || fit.exact < best)
                continue;
            best = fit.exact;
            if (round == 1 && *fit.missing)
                visit(context, fit.setting, fit.missing);
        }
    }
}

static void add_choice(struct choices *choices, const char *keywords)
{
    if (choices->count == MAX_KEYWORD_CHOICES)
        return;
    char *word = choices->words[choices->count];
    text_copy(word, strcspn(keywords, " ") + 1, keywords);
    for (size_t i = 0; i < choices->count; i++)
        if (strcmp(choices->words[i], word) == 0)
            return;
    choices->list[choices->count++] = word;
}

void report_no_match(struct parser *parser, const char *line, const struct match *match)
{
    const char *end = match->ambiguous_word ? match->ambiguous_word : line + strlen(line);
    struct fit furthest = {.rest = line};
    struct choices choices = {.count = 0};
    struct fit fit = {.third = third_keyword(line)};
    while (next_form(parser->block.settings, &fit)) {
        follow(&fit, line, end);
        if (!*fit.missing || *fit.missing == *ANY_NUMBER || fit.rest < furthest.rest ||
            (match->ambiguous_word && !abbreviation_length(fit.rest, fit.missing)) ||
            (fit.rest == furthest.rest && fit.exact < furthest.exact))
            continue;
        if (fit.rest > furthest.rest || fit.exact > furthest.exact)
            choices.count = 0;
        furthest = fit;
        add_choice(&choices, fit.missing);
    }
    choices.list[choices.count] = NULL;
    parser->rest = furthest.rest;
    fail_choice(parser, choices.list);
}
