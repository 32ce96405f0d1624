#include "agent/client/command_words.h"

#include "agent/client/errors.h"

#include <string.h>
#include <strings.h>

/* Writes each different next word that starts with `start`, and returns how many there are. */
static size_t list_next_words(const struct candidates *candidates, const char *start,
                              const char *joint, struct cell *list)
{
    size_t count = 0;
    size_t used = 0;
    list->s[0] = '\0';
    for (size_t i = 0; i < candidates->count; i++) {
        const char *word = candidates->rows[i].words[candidates->depth];
        bool is_new = candidates->possible[i] && strncasecmp(word, start, strlen(start)) == 0;
        for (size_t j = 0; is_new && j < i; j++)
            is_new = !candidates->possible[j] ||
                     strcmp(candidates->rows[j].words[candidates->depth], word) != 0;
        if (is_new)
            used += (size_t)snprintf(list->s + used, sizeof list->s - used, "%s%s",
                                     count++ ? joint : "", word);
    }
    return count;
}

/* Uses up the next word, and keeps the commands that have it. */
static void narrow(struct candidates *candidates)
{
    const char *typed = *candidates->words++;
    struct cell word;
    typed = word_meant(candidates->depth, typed);
    size_t count = list_next_words(candidates, typed, ", ", &word);
    if (count == 0)
        list_next_words(candidates, "", ", ", &word);
    if (count != 1)
        quit(EXIT_USAGE, "'%s' is %s one of: %s", typed, count ? "ambiguous; it could be" : "not",
             word.s);
    for (size_t i = 0; i < candidates->count; i++)
        candidates->possible[i] = candidates->possible[i] &&
                                  strcmp(candidates->rows[i].words[candidates->depth], word.s) == 0;
    candidates->depth++;
}

/* Lets "show ip msdp vrf red summary" through as a router would have it. */
static void skip_router_words(struct candidates *candidates)
{
    char **words = candidates->words;
    if (!words[0] || !words[1] || strcasecmp(words[0], "ip") != 0 ||
        strcasecmp(words[1], "msdp") != 0)
        return;
    words += 2;
    if (!candidates->vrf && words[0] && words[1] && is_short_for(words[0], "vrf")) {
        candidates->vrf = words[1];
        words += 2;
    }
    candidates->words = words;
}

/*
 * For a command that is the start of a longer one, as `check` is. The next word is an argument,
 * unless it is the last one and the longer command's word in full.
 */
static const struct cli_command *prefer_longer(struct candidates *candidates,
                                               const struct cli_command *command)
{
    char **words = candidates->words;
    if (candidates->depth == MAX_WORDS || !words[0] || words[1])
        return command;
    for (size_t i = 0; i < candidates->count; i++) {
        const char *word = candidates->rows[i].words[candidates->depth];
        if (candidates->possible[i] && word && strcasecmp(word, words[0]) == 0) {
            candidates->words++;
            return &candidates->rows[i];
        }
    }
    return command;
}

static const struct cli_command *find_command(struct candidates *candidates)
{
    for (;;) {
        skip_router_words(candidates);
        for (size_t i = 0; i < candidates->count; i++)
            if (candidates->possible[i] &&
                (candidates->depth == MAX_WORDS || !candidates->rows[i].words[candidates->depth]))
                return prefer_longer(candidates, &candidates->rows[i]);
        if (!*candidates->words)
            return NULL;
        narrow(candidates);
    }
}

struct candidates candidates_of(const struct cli_command *rows, size_t count, char **words)
{
    struct candidates candidates = {rows, count, .words = words};
    memset(candidates.possible, true, count);
    candidates.command = find_command(&candidates);
    return candidates;
}

struct cell candidates_next_words(const struct candidates *candidates, const char *joint)
{
    struct cell list;
    list_next_words(candidates, "", joint, &list);
    return list;
}
