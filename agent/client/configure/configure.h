/*
 * Changes the configuration as a transaction: lock the file, make the new text and check it,
 * replace the file, and reload. If the reload fails, the file is put back.
 *
 * It runs in a child process, which finishes even if msdpctl is killed once writing has begun.
 */
#ifndef AGENT_CLIENT_CONFIGURE_CONFIGURE_H
#define AGENT_CLIENT_CONFIGURE_CONFIGURE_H

#include "agent/client/client.h"
#include "agent/client/configure/draft.h"

int configure_lines(struct client *client, char **arguments);
int configure_rollback(struct client *client, char **arguments);

/* Returns an exit status, and leaves the draft as it is. */
int configure_apply(struct client *client, struct draft *draft);

#endif
