#include "agent/client/configure/path.h"

#include "agent/client/errors.h"
#include "agent/client/values.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_trusted_user(uid_t user)
{
    return user == 0 || user == geteuid();
}

/* The socket tells who made it, and a daemon that started as root may have changed user since. */
static uid_t present_user(const struct ucred *daemon)
{
    char line[256];
    snprintf(line, sizeof line, "/proc/%d/status", daemon->pid);
    uid_t user = daemon->uid;
    FILE *status = fopen(line, "re");
    if (!status)
        return user;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, "Uid:", 4) == 0)
            user = (uid_t)strtoul(line + 4, NULL, 10);
    fclose(status);
    return user;
}

static void resolve(const char *name, char path[PATH_MAX])
{
    if (!realpath(name, path))
        quit(EXIT_FAILURE, "cannot find %s: %s", name, strerror(errno));
}

static bool leads_to(const char *name, const char *path)
{
    char resolved[PATH_MAX];
    return realpath(name, resolved) && strcmp(resolved, path) == 0;
}

void config_path_find(struct client *client, char path[PATH_MAX])
{
    if (client->url)
        quit(EXIT_FAILURE, "the configuration cannot be changed with -u; run msdpctl on msdpd's "
                           "host, with its control socket");
    json_t *answer = client_get_newer_route(client, "config/file", "");
    const char *named = json_string_value(at_path(answer, "path"));
    if (!named || *named != '/')
        quit(EXIT_FAILURE, "msdpd does not say which file it reads");
    if (client->config_file) {
        resolve(client->config_file, path);
        if (!leads_to(named, path))
            quit(EXIT_FAILURE, "msdpd reads %s, not %s", TEXT(answer, "path"), client->config_file);
    } else if (client->knows_daemon && is_trusted_user(client->daemon.uid) &&
               is_trusted_user(present_user(&client->daemon))) {
        resolve(named, path);
    } else if (!realpath(DEFAULT_CONFIG_FILE, path) || !leads_to(named, path)) {
        quit(EXIT_FAILURE,
             "msdpd runs as another user and says that it reads %s; if that is right, give the "
             "file with -f",
             TEXT(answer, "path"));
    }
    json_decref(answer);
}
