#include "agent/client/shell/exec.h"

#include "agent/client/errors.h"

#include <string.h>
#include <strings.h>

void exec_add(exec_commands *commands, const struct exec_command *command)
{
    if (!VEC_ADD(commands, *command))
        quit(EXIT_FAILURE, "out of memory");
}

static bool takes_ip_msdp(const char *word)
{
    return strcmp(word, "show") == 0 || strcmp(word, "clear") == 0 || strcmp(word, "debug") == 0 ||
           strcmp(word, "undebug") == 0;
}

void exec_add_row(exec_commands *commands, const struct cli_command *row)
{
    struct exec_command plain = {.arguments = row->arguments,
                                 .least = row->least,
                                 .most = row->most,
                                 .purpose = row->purpose,
                                 .in_child = true,
                                 .row = row};
    struct exec_command ios = plain;
    for (size_t i = 0, next = 0; i < MAX_WORDS && row->words[i]; i++) {
        plain.words[i] = ios.words[next++] = row->words[i];
        if (!ios.is_ios_form && takes_ip_msdp(row->words[i])) {
            ios.words[next++] = "ip";
            ios.words[next++] = "msdp";
            ios.is_ios_form = true;
        }
    }
    if (is_short_for("why", row->words[0])) {
        ios.words[0] = "ip";
        ios.words[1] = "msdp";
        ios.words[2] = row->words[0];
        ios.is_ios_form = true;
    }
    exec_add(commands, &plain);
    if (ios.is_ios_form)
        exec_add(commands, &ios);
}

void exec_split(struct exec_line *split, const char *line)
{
    TEXT_COPY(split->text, line);
    split->count = 0;
    split->filter = NULL;
    split->vrf = NULL;
    size_t at = strspn(line, " \t");
    while (line[at] && line[at] != '|' && split->count < EXEC_MAX_WORDS) {
        split->offsets[split->count] = at;
        bool is_quoted = line[at] == '"';
        at += is_quoted;
        split->words[split->count++] = split->text + at;
        at += strcspn(line + at, is_quoted ? "\"" : " \t|");
        split->text[at] = '\0';
        at += is_quoted && line[at];
        at += strspn(line + at, " \t");
    }
    if (line[at] == '|')
        split->filter = line + at + 1;
    split->words[split->count] = NULL;
    split->offsets[split->count] = at;
}

/*
 * A keyword that is the start of another stands for both, so that `show conf` is not ambiguous
 * between `show config` and `show configuration diff`.
 */
bool exec_continues(const struct exec_command *command, const struct exec_match *match)
{
    for (size_t i = 0; i < match->depth; i++)
        if (!is_short_for(match->keywords[i], command->words[i]))
            return false;
    return true;
}

static const struct exec_command *command_ending_here(const exec_commands *commands,
                                                      const struct exec_match *match)
{
    const struct exec_command *found = NULL;
    VEC_EACH (command, commands) {
        if (command->words[match->depth] || !exec_continues(command, match))
            continue;
        size_t last = match->depth - 1;
        if (!found || strlen(command->words[last]) < strlen(found->words[last]))
            found = command;
    }
    return found;
}

/* The shortest keyword that the word is short for, if all others start with that. */
static const char *next_keyword(const exec_commands *commands, struct exec_match *match,
                                const char *typed)
{
    const char *shortest = NULL;
    VEC_EACH (command, commands) {
        const char *word = command->words[match->depth];
        if (exec_continues(command, match) && is_short_for(typed, word) &&
            (!shortest || strlen(word) < strlen(shortest)))
            shortest = word;
    }
    /* Where an argument could stand, only a whole keyword is one. */
    if (!shortest || (match->command && match->command->most && strcasecmp(typed, shortest) != 0))
        return NULL;
    VEC_EACH (command, commands) {
        const char *word = command->words[match->depth];
        if (exec_continues(command, match) && is_short_for(typed, word) &&
            !is_short_for(shortest, word))
            match->is_ambiguous = true;
    }
    return match->is_ambiguous ? NULL : shortest;
}

struct exec_match exec_match(const exec_commands *commands, char *const *words, size_t count)
{
    struct exec_match match = {0};
    while (match.depth < count && match.depth < EXEC_MAX_KEYWORDS) {
        const char *typed = word_meant(match.depth, words[match.depth]);
        const char *keyword = next_keyword(commands, &match, typed);
        if (!keyword)
            break;
        match.keywords[match.depth++] = keyword;
        match.command = command_ending_here(commands, &match);
    }
    return match;
}

size_t exec_vrf_position(const exec_commands *commands, char *const *words, size_t count)
{
    struct exec_match match = exec_match(commands, words, count);
    for (size_t i = 0; i < match.depth; i++)
        if (strcmp(match.keywords[i], "msdp") == 0)
            return i + 1;
    return 0;
}

void exec_take_vrf(const exec_commands *commands, struct exec_line *split)
{
    size_t at = exec_vrf_position(commands, split->words, split->count);
    if (at == 0 || at + 2 > split->count || !is_short_for(split->words[at], "vrf"))
        return;
    split->vrf = split->words[at + 1];
    split->vrf_offset = split->offsets[at];
    split->count -= 2;
    for (size_t i = at; i <= split->count; i++) {
        split->words[i] = split->words[i + 2];
        split->offsets[i] = split->offsets[i + 2];
    }
}
