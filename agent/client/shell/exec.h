/*
 * The commands of the exec modes, and the matching of typed words against them.
 *
 * They are the shell's own commands and the rows of commands.c. A row that starts with show, clear,
 * debug or undebug is there twice, the second time with IOS's `ip msdp` after that word. `why` is
 * there a second time with those words before it.
 */
#ifndef AGENT_CLIENT_SHELL_EXEC_H
#define AGENT_CLIENT_SHELL_EXEC_H

#include "agent/client/command.h"
#include "agent/client/shell/input.h"
#include "core/base/vec.h"

enum {
    EXEC_MAX_KEYWORDS = MAX_WORDS + 2,
    EXEC_MAX_WORDS = 32,
};

struct session;

struct exec_command {
    const char *words[EXEC_MAX_KEYWORDS + 1];
    const char *arguments;
    size_t least; /* of the arguments */
    size_t most;
    /* For the shell's own commands. It returns an exit status. */
    int (*run)(struct session *session, char **arguments);
    const char *purpose;
    bool in_child; /* `run` may then quit(), and its output can be filtered, but it changes nothing
                    */
    const struct cli_command *row; /* for all others */
    bool is_ios_form;
};

typedef VEC(struct exec_command) exec_commands;

/* A typed line. A word in double quotes may have spaces. */
struct exec_line {
    char text[INPUT_LINE_SIZE];
    char *words[EXEC_MAX_WORDS + 1];
    size_t offsets[EXEC_MAX_WORDS + 1]; /* in the line; after the last word, where one would be */
    size_t count;
    const char *filter; /* in the line: what follows the '|', or NULL */
    const char *vrf;    /* or NULL */
    size_t vrf_offset;  /* of the word `vrf` */
};

struct exec_match {
    const char *keywords[EXEC_MAX_KEYWORDS]; /* the first words, in full */
    size_t depth;                            /* how many there are */
    const struct exec_command *command;      /* the one that has just these keywords, or NULL */
    bool is_ambiguous;                       /* the next word */
};

/* Both end the process if memory runs out. */
void exec_add(exec_commands *commands, const struct exec_command *command);
void exec_add_row(exec_commands *commands, const struct cli_command *row);

/* Words beyond the limit are left out. No command takes that many. */
void exec_split(struct exec_line *split, const char *line);

/* Matches keywords against the first `count` words, for as long as they fit. */
struct exec_match exec_match(const exec_commands *commands, char *const *words, size_t count);

/* Whether the command starts with the keywords that were matched. */
bool exec_continues(const struct exec_command *command, const struct exec_match *match);

/* The index of the word after `ip msdp`, where `vrf NAME` may stand, or 0 if there is none. */
size_t exec_vrf_position(const exec_commands *commands, char *const *words, size_t count);

/* Moves `vrf NAME` from the words to the line's `vrf`. */
void exec_take_vrf(const exec_commands *commands, struct exec_line *split);

#endif
