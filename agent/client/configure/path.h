/*
 * Finds the configuration file that msdpctl may edit.
 *
 * The daemon names its file. But root runs msdpctl, and a daemon with fewer rights must not be able
 * to make it write to any file. So the name is trusted only if the daemon runs as root or as our
 * own user. Otherwise it must be the default file or the one given with -f.
 */
#ifndef AGENT_CLIENT_CONFIGURE_PATH_H
#define AGENT_CLIENT_CONFIGURE_PATH_H

#include "agent/client/client.h"

#include <limits.h>

#define DEFAULT_CONFIG_FILE SYSCONFDIR "/msdpd.conf"

/* The result is absolute and has no symbolic link. A failure ends the process. */
void config_path_find(struct client *client, char path[PATH_MAX]);

#endif
