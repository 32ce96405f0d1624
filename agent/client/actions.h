/* The commands that make the daemon do something. They need the control socket. */
#ifndef AGENT_CLIENT_ACTIONS_H
#define AGENT_CLIENT_ACTIONS_H

#include "agent/client/client.h"

int clear_peer(struct client *client, char **arguments);
int clear_statistics(struct client *client, char **arguments);
int clear_sa_cache(struct client *client, char **arguments);
int shutdown_on(struct client *client, char **arguments);
int shutdown_off(struct client *client, char **arguments);
int source_add(struct client *client, char **arguments);
int source_delete(struct client *client, char **arguments);
int request_group(struct client *client, char **arguments);
int reload_config(struct client *client, char **arguments);
int trace_route(struct client *client, char **arguments);

#endif
