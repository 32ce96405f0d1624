/* The commands that find where an SA stops: what a peer sent and is sent, `compare` and `why`. */
#ifndef AGENT_CLIENT_PEER_SAS_H
#define AGENT_CLIENT_PEER_SAS_H

#include "agent/client/client.h"

/* The arguments are a peer, the name of a list, and a filter. */
int show_peer_sas(struct client *client, char **arguments);
int show_compare(struct client *client, char **arguments);
int show_monitor_groups(struct client *client, char **arguments);
int explain_why(struct client *client, char **arguments);

void show_peer_complete(struct client *client, char **arguments);
void show_compare_complete(struct client *client, char **arguments);

#endif
