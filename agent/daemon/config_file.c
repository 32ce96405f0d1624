#include "agent/daemon/config_file.h"

#include "agent/common/read_file.h"

#include <errno.h>
#include <ifaddrs.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

struct check {
    const char *path;
    FILE *messages;
    struct ifaddrs *interfaces; /* read when the first name is met */
    bool failed;
};

static bool read_interfaces(struct check *check)
{
    if (!check->interfaces && !check->failed && getifaddrs(&check->interfaces) != 0) {
        check->failed = true;
        fprintf(check->messages, "%s: warning: cannot check its interface names: %s\n", check->path,
                strerror(errno));
    }
    return !check->failed;
}

/* Case is ignored, as in host_interface_address(). */
static void check_setting(struct check *check, const struct local_setting *setting)
{
    const char *name = setting->interface;
    /* The parser has warned of a name that no host can have. */
    if (!*name || !config_is_linux_interface(name) || !read_interfaces(check))
        return;
    bool exists = false;
    for (const struct ifaddrs *item = check->interfaces; item; item = item->ifa_next) {
        if (strcasecmp(item->ifa_name, name) != 0)
            continue;
        if (item->ifa_addr && item->ifa_addr->sa_family == AF_INET)
            return;
        exists = true;
    }
    if (!exists && setting->declared)
        return;
    fprintf(check->messages, "%s:%u: warning: ", check->path, setting->line);
    if (exists)
        fprintf(check->messages, "the interface '%s' has no IPv4 address yet\n", name);
    else
        fprintf(check->messages,
                "this host has no interface '%s'; give an address, or a name that 'ip address' "
                "shows\n",
                name);
}

/* Checks the interface names in a configuration against this host. */
static void check_interfaces(const struct config *config, const char *path, FILE *messages)
{
    struct check check = {.path = path, .messages = messages};
    for (size_t i = 0; i < config_speaker_count(config); i++) {
        const struct speaker_config *speaker = config_speaker_at(config, i);
        check_setting(&check, &speaker->originator_id);
        check_setting(&check, &speaker->border_address);
        VEC_EACH (peer, &speaker->peers)
            check_setting(&check, &peer->connect_source);
    }
    if (check.interfaces)
        freeifaddrs(check.interfaces);
}

struct config *config_file_load(const char *path, FILE *messages)
{
    struct config *config = NULL;
    file_contents bytes = {0};
    FILE *file = fopen(path, "rbe");
    if (file && file_read_all(file, CONFIG_MAX_BYTES, &bytes))
        config = config_parse(path, bytes.items, bytes.count, messages);
    else
        fprintf(messages, "%s: cannot read the configuration: %s\n", path, strerror(errno));
    struct stat status;
    if (config && config->has_secrets && fstat(fileno(file), &status) == 0 &&
        S_ISREG(status.st_mode) && status.st_mode & S_IROTH)
        fprintf(messages,
                "%s: warning: it holds secrets and is world-readable; run chmod o-r on it\n", path);
    if (config)
        check_interfaces(config, path, messages);
    if (file)
        fclose(file);
    VEC_FREE(&bytes);
    return config;
}
