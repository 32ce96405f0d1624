/*
 * msdpctl's commands. Each is one row of the table in commands.c, from which the parsing of the
 * command line, the help, the completion and the command's form in the shell follow.
 */
#ifndef AGENT_CLIENT_COMMANDS_H
#define AGENT_CLIENT_COMMANDS_H

#include "agent/client/command_words.h"

struct candidates commands_find(char **words);

/* Runs the command that the words start with. */
command_function commands_run;
/* Prints what may follow these words, one a line, for a shell's completion. */
command_function commands_complete;
/* Explains the command that the words start with, or lists those that they could be. */
command_function commands_help;
void commands_print_usage(FILE *out);

#endif
