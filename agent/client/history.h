/* The commands that look into the past. Like those of show.h, they only read. */
#ifndef AGENT_CLIENT_HISTORY_H
#define AGENT_CLIENT_HISTORY_H

#include "agent/client/client.h"

int show_history(struct client *client, char **arguments);
int show_timeline(struct client *client, char **arguments);
int show_samples(struct client *client, char **arguments);
int show_store(struct client *client, char **arguments);

/* These two are for `show sa-cache` with `at TIME`. */
bool asks_for_past_cache(char **arguments);
int show_past_cache(struct client *client, char **arguments);

void show_history_complete(struct client *client, char **arguments);
void show_timeline_complete(struct client *client, char **arguments);
void show_samples_complete(struct client *client, char **arguments);
void show_sa_cache_complete(struct client *client, char **arguments);

#endif
