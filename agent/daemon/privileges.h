/* Becomes another user, with no capabilities but those that the configuration needs. */
#ifndef AGENT_DAEMON_PRIVILEGES_H
#define AGENT_DAEMON_PRIVILEGES_H

#include "core/config/config.h"

/*
 * Capabilities belong to a thread, so this must come before any other starts. If we are to serve,
 * the user gets a place for the control socket, and the state directory if that is missing. On
 * failure it says why on stderr, and the process must exit.
 */
bool privileges_drop(const char *user, const struct config *config, const char *config_path,
                     bool to_serve);

/* False, with a message, if the configuration needs a capability that has been dropped. */
bool privileges_suffice(const struct config *config, const char *config_path, FILE *messages);

#endif
