/*
 * The routes that change something, which only the control socket serves.
 *
 * A handler only checks its parameters. The protocol's thread runs the command.
 */
#ifndef REST_COMMANDS_H
#define REST_COMMANDS_H

#include "rest/route.h"

extern const struct rest_route command_routes[];

/* Has the command run, and answers with its result. */
void answer_command(struct request *request, struct command *command);

#endif
