#include "mib/plan.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* As for REST, :: takes IPv4 too, but not if an IPv4 line has the same port. */
static struct snmp_listener listener_for(const struct snmp_config *config,
                                         const struct snmp_listen_config *line)
{
    if (!line->is_ipv6)
        return (struct snmp_listener){.address = udp_address_of_ipv4(line->address, line->port)};
    struct snmp_listener listener = {.address =
                                         udp_address_of_ipv6(line->ipv6_address, line->port)};
    VEC_EACH (other, &config->listens)
        listener.ipv6_only = listener.ipv6_only || (!other->is_ipv6 && other->port == line->port);
    return listener;
}

static bool is_same_listener(const struct snmp_listener *a, const struct snmp_listener *b)
{
    return udp_address_equal(&a->address, &b->address) && a->ipv6_only == b->ipv6_only;
}

static bool is_wanted(const struct snmp_config *config, const struct snmp_listener *listener)
{
    VEC_EACH (line, &config->listens) {
        struct snmp_listener wanted = listener_for(config, line);
        if (is_same_listener(&wanted, listener))
            return true;
    }
    return false;
}

static int open_listener(const struct snmp_config *config, const struct snmp_listener *listener,
                         const struct snmp_plan *running)
{
    int leaving[CONFIG_MAX_SNMP_LISTENS];
    size_t count = 0;
    for (size_t i = 0; running && i < running->listener_count; i++) {
        const struct snmp_listener *old = &running->listeners[i];
        if (is_same_listener(old, listener))
            return fcntl(old->fd, F_DUPFD_CLOEXEC, 0);
        if (!is_wanted(config, old))
            leaving[count++] = old->fd;
    }
    return udp_listen(&listener->address, listener->ipv6_only, leaving, count);
}

static bool open_listeners(struct snmp_plan *plan, const struct snmp_config *config,
                           const struct snmp_plan *running, const char *config_path, FILE *messages)
{
    VEC_EACH (line, &config->listens) {
        struct snmp_listener listener = listener_for(config, line);
        listener.fd = open_listener(config, &listener, running);
        if (listener.fd < 0) {
            int error = errno;
            fprintf(messages, "%s:%u: cannot listen for SNMP on %s: %s%s\n", config_path,
                    line->line, config_listen_text(line).s, strerror(error),
                    error == EADDRINUSE ? "; if snmpd has that port, stop it or choose another"
                                        : "");
            return false;
        }
        plan->listeners[plan->listener_count++] = listener;
    }
    return true;
}

static bool copy_communities(struct snmp_plan *plan, const struct snmp_config *config)
{
    VEC_EACH (line, &config->communities) {
        struct snmp_community *community = &plan->communities[plan->community_count++];
        community->name = line->name;
        community->has_acl = line->acl != NULL;
        if (!line->acl)
            continue;
        VEC_EACH (rule, &line->acl->rules)
            if (!VEC_ADD(&community->rules, *rule))
                return false;
    }
    return true;
}

static void copy_users_and_hosts(struct snmp_plan *plan, const struct snmp_config *config)
{
    VEC_EACH (user, &config->users)
        plan->users[plan->user_count++] = *user;
    VEC_EACH (line, &config->hosts) {
        struct snmp_host_config *host = &plan->hosts[plan->host_count++];
        *host = *line;
        host->user = line->user ? snmp_plan_user(plan, line->user->name) : NULL;
    }
}

/* systemd separates several directories with colons. */
static char *state_directory_of(const struct process_config *config)
{
    const char *inherited = getenv("STATE_DIRECTORY");
    if (*config->state_directory.value || !inherited)
        return strdup(config->state_directory.value);
    return strndup(inherited, strcspn(inherited, ":"));
}

static bool copy_config(struct snmp_plan *plan, const struct process_config *config)
{
    plan->traps = (struct trap_settings){
        config->traps_enabled.value, config->alarm_traps_enabled.value, config->trap_oids.value};
    TEXT_COPY(plan->location, config->snmp.location.value);
    TEXT_COPY(plan->contact, config->snmp.contact.value);
    copy_users_and_hosts(plan, &config->snmp);
    plan->state_directory = state_directory_of(config);
    return plan->state_directory && copy_communities(plan, &config->snmp);
}

struct snmp_plan *snmp_plan_new(const struct process_config *config,
                                const struct snmp_plan *running, const char *config_path,
                                FILE *messages)
{
    struct snmp_plan *plan = calloc(1, sizeof *plan);
    if (!plan || !copy_config(plan, config))
        fputs("out of memory\n", messages);
    else if (open_listeners(plan, &config->snmp, running, config_path, messages))
        return plan;
    snmp_plan_free(plan);
    return NULL;
}

void snmp_plan_free(struct snmp_plan *plan)
{
    if (!plan)
        return;
    for (size_t i = 0; i < plan->listener_count; i++)
        close(plan->listeners[i].fd);
    for (size_t i = 0; i < plan->community_count; i++)
        VEC_FREE(&plan->communities[i].rules);
    free(plan->state_directory);
    free(plan);
}

/* The time that this takes does not tell how much of a guess was right. */
static bool is_secret(const struct secret *secret, const uint8_t *guess, size_t length)
{
    if (length != secret->length)
        return false;
    unsigned difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= secret->bytes[i] ^ guess[i];
    return difference == 0;
}

const struct snmp_community *snmp_plan_community(const struct snmp_plan *plan, const uint8_t *name,
                                                 size_t length)
{
    for (size_t i = 0; i < plan->community_count; i++)
        if (is_secret(&plan->communities[i].name, name, length))
            return &plan->communities[i];
    return NULL;
}

const struct snmp_user_config *snmp_plan_user(const struct snmp_plan *plan, const char *name)
{
    for (size_t i = 0; i < plan->user_count; i++)
        if (strcmp(plan->users[i].name, name) == 0)
            return &plan->users[i];
    return NULL;
}

static bool matches(struct wildcard pattern, ipv4 address)
{
    return ((pattern.address ^ address) & ~pattern.wildcard) == 0;
}

bool snmp_community_permits(const struct snmp_community *community, const struct udp_path *path)
{
    ipv4 source;
    ipv4 destination;
    if (!community->has_acl)
        return true;
    if (!udp_address_is_ipv4(&path->remote, &source) ||
        !udp_address_is_ipv4(&path->local, &destination))
        return false;
    VEC_EACH (rule, &community->rules)
        if (matches(rule->access.source, source) &&
            (!rule->access.extended || matches(rule->access.destination, destination)))
            return rule->permit;
    return false;
}
