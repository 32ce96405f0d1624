/* The commands that start, stop and show debugging. */
#ifndef AGENT_CLIENT_DEBUG_H
#define AGENT_CLIENT_DEBUG_H

#include "agent/client/client.h"

int debug_on(struct client *client, char **arguments);
int debug_off(struct client *client, char **arguments);
int show_debugging(struct client *client, char **arguments);

void debug_complete(struct client *client, char **arguments);

#endif
