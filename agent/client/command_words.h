/*
 * Finds the command that the words of a command line name.
 *
 * A word may be short for a keyword. A router's `ip msdp` may stand before any keyword and after
 * the last one, and `vrf NAME` may follow that. A word that fits no keyword ends msdpctl.
 */
#ifndef AGENT_CLIENT_COMMAND_WORDS_H
#define AGENT_CLIENT_COMMAND_WORDS_H

#include "agent/client/command.h"
#include "agent/client/values.h"

enum {
    MAX_COMMANDS = 64
};

/* The commands that the words so far could be. */
struct candidates {
    const struct cli_command *rows;
    size_t count;
    bool possible[MAX_COMMANDS];
    size_t depth;
    char **words;                      /* not yet used */
    const char *vrf;                   /* that the words name, or NULL */
    const struct cli_command *command; /* NULL if the words ran out first */
};

struct candidates candidates_of(const struct cli_command *rows, size_t count, char **words);

/* Each different keyword that may come next, with the joint between them. */
struct cell candidates_next_words(const struct candidates *candidates, const char *joint);

#endif
