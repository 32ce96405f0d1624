#include "agent/daemon/privileges.h"

#include "agent/daemon/net.h"

#include <cap-ng.h>
#include <errno.h>
#include <libgen.h>
#include <pwd.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Whether the configuration needs a capability, and for which line; 0 stands for a default. */
typedef bool need_function(const struct config *config, unsigned *line);

static unsigned long first_unprivileged_port(void)
{
    char text[16];
    FILE *file = fopen("/proc/sys/net/ipv4/ip_unprivileged_port_start", "re");
    bool known = file && fgets(text, sizeof text, file);
    if (file)
        fclose(file);
    return known ? strtoul(text, NULL, 10) : 1024;
}

/* MSDP's port counts even without peers, so that a reload can add the first. */
static bool speaker_has_port_below(const struct speaker_config *config, unsigned long limit,
                                   unsigned *line)
{
    VEC_EACH (bmp, &config->bmp_listens) {
        *line = bmp->line;
        if (bmp->value.port < limit)
            return true;
    }
    *line = config->port.line;
    return config->port.value < limit;
}

static bool has_low_port(const struct config *config, unsigned *line)
{
    unsigned long limit = first_unprivileged_port();
    VEC_EACH (listen, &config->process.snmp.listens) {
        *line = listen->line;
        if (listen->port < limit)
            return true;
    }
    *line = config->process.rest_listen.line;
    if (config->process.rest_listen.value.port && config->process.rest_listen.value.port < limit)
        return true;
    for (size_t i = 0; i < config_speaker_count(config); i++)
        if (speaker_has_port_below(config_speaker_at(config, i), limit, line))
            return true;
    return false;
}

static bool has_pim_rp(const struct config *config, unsigned *line)
{
    *line = config->speaker.pim_rp.line;
    return *line;
}

static struct capability {
    unsigned number;
    const char *need;
    need_function *is_needed;
    bool dropped;
} capabilities[] = {
    {CAP_NET_BIND_SERVICE, "a privileged port needs CAP_NET_BIND_SERVICE", has_low_port, false},
    {CAP_NET_RAW, "pim-rp needs CAP_NET_RAW", has_pim_rp, false},
};

/* One that we never had is reported by the module that needs it. */
static void choose_capabilities(const struct config *config)
{
    bool held[COUNT_OF(capabilities)];
    for (size_t i = 0; i < COUNT_OF(capabilities); i++)
        held[i] = capng_have_capability(CAPNG_PERMITTED, capabilities[i].number);
    capng_clear(CAPNG_SELECT_ALL);
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        struct capability *capability = &capabilities[i];
        capability->dropped = held[i] && !capability->is_needed(config, &(unsigned){0});
        if (held[i] && !capability->dropped)
            capng_update(CAPNG_ADD, CAPNG_EFFECTIVE | CAPNG_PERMITTED, capability->number);
    }
}

/* A directory that exists is left as it is, unless it is msdpd's own and no daemon is using it. */
static void provide_socket_directory(const char *path, uid_t uid, gid_t gid)
{
    char copy[DESCRIPTION_SIZE];
    TEXT_COPY(copy, path);
    const char *directory = dirname(copy);
    net_remove_left_over(path);
    bool vacant = strcmp(path, DEFAULT_CONTROL_SOCKET) == 0 && access(path, F_OK) != 0;
    if ((net_make_directory(directory) || vacant) && lchown(directory, uid, gid) != 0)
        fprintf(stderr, "msdpd: warning: cannot hand over %s: %s\n", directory, strerror(errno));
}

/* One that exists is left as it is. Whatever cannot use the directory says so later. */
static void provide_state_directory(const char *path, uid_t uid, gid_t gid)
{
    if (mkdir(path, 0700) == 0 && lchown(path, uid, gid) != 0)
        fprintf(stderr, "msdpd: warning: cannot hand over %s: %s\n", path, strerror(errno));
}

/* A service manager may have made us the user already, with capabilities to choose from. */
static bool become(uid_t uid, gid_t gid, const struct config *config)
{
    bool can_bound = capng_have_capability(CAPNG_EFFECTIVE, CAP_SETPCAP);
    choose_capabilities(config);
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0)
        return false;
    if (uid == getuid() && uid == geteuid())
        return capng_apply(can_bound ? CAPNG_SELECT_BOTH : CAPNG_SELECT_CAPS) == 0;
    return capng_change_id((int)uid, (int)gid,
                           CAPNG_INIT_SUPP_GRP | (can_bound ? CAPNG_CLEAR_BOUNDING : 0)) == 0;
}

static bool is_forbidden(const char *path)
{
    return access(path, R_OK) != 0 && errno == EACCES;
}

/* Root has read the configuration, but every later reading is the user's. */
static bool check_files(const char *user, const struct config *config, const char *config_path)
{
    const struct text_setting *files[] = {&config->process.rest_certificate,
                                          &config->process.rest_key};
    bool readable = true;
    if (is_forbidden(config_path))
        fprintf(stderr, "%s: warning: the user %s may not read it, so a reload would fail\n",
                config_path, user);
    for (size_t i = 0; i < COUNT_OF(files) && config->process.rest_listen.value.port; i++) {
        if (!files[i]->line || !is_forbidden(files[i]->value))
            continue;
        fprintf(stderr, "%s:%u: the user %s may not read %s\n", config_path, files[i]->line, user,
                files[i]->value);
        readable = false;
    }
    return readable;
}

bool privileges_drop(const char *user, const struct config *config, const char *config_path,
                     bool to_serve)
{
    const struct passwd *account = getpwnam(user);
    if (!account) {
        fprintf(stderr, "msdpd: there is no user '%s'\n", user);
        return false;
    }
    uid_t uid = account->pw_uid;
    gid_t gid = account->pw_gid;
    if (geteuid() != 0 && geteuid() != uid) {
        fprintf(stderr, "msdpd: only root can become the user %s\n", user);
        return false;
    }
    if (to_serve && geteuid() == 0 && *config->process.control_socket.value)
        provide_socket_directory(config->process.control_socket.value, uid, gid);
    if (to_serve && geteuid() == 0 && *config->process.state_directory.value)
        provide_state_directory(config->process.state_directory.value, uid, gid);
    if (capng_get_caps_process() != 0 || !become(uid, gid, config)) {
        fprintf(stderr, "msdpd: cannot become the user %s: %s\n", user, strerror(errno));
        return false;
    }
    return check_files(user, config, config_path);
}

bool privileges_suffice(const struct config *config, const char *config_path, FILE *messages)
{
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        unsigned line;
        if (!capabilities[i].dropped || !capabilities[i].is_needed(config, &line))
            continue;
        fputs(config_path, messages);
        if (line)
            fprintf(messages, ":%u", line);
        fprintf(messages, ": %s, which msdpd dropped at its start; restart it\n",
                capabilities[i].need);
        return false;
    }
    return true;
}
