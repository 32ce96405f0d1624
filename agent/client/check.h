/*
 * The `check` commands, which are Nagios plugins for the speaker, for one peer or for the alarms.
 *
 * Each prints one line, and its exit status is the state in that line.
 */
#ifndef AGENT_CLIENT_CHECK_H
#define AGENT_CLIENT_CHECK_H

#include "agent/client/client.h"

int check_health(struct client *client, char **arguments);
int check_alarms(struct client *client, char **arguments);

/* Prints the keywords that may follow these arguments. */
void check_complete(struct client *client, char **words);

#endif
