#include "core/config/model.h"

#include "core/base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    LINUX_INTERFACE_NAME_MAX = 15
};

static void free_speaker(struct speaker_config *speaker)
{
    VEC_EACH (peer, &speaker->peers) {
        VEC_FREE(&peer->mesh_groups);
        VEC_FREE(&peer->monitor_groups);
    }
    VEC_FREE(&speaker->peers);
    VEC_FREE(&speaker->mesh_groups);
    VEC_FREE(&speaker->monitor_groups);
    VEC_FREE(&speaker->local_sources);
    VEC_FREE(&speaker->group_limits);
    VEC_FREE(&speaker->default_peers);
    VEC_FREE(&speaker->bmp_listens);
    VEC_FREE(&speaker->bmp_routers);
    VEC_FREE(&speaker->static_routes);
    VEC_FREE(&speaker->watches);
}

void config_free(struct config *config)
{
    if (!config)
        return;
    VEC_EACH (speaker, &config->vrfs) {
        free_speaker(*speaker);
        free(*speaker);
    }
    VEC_FREE(&config->vrfs);
    free_speaker(&config->speaker);
    VEC_FREE(&config->speaker.interfaces);
    VEC_FREE(&config->process.snmp.listens);
    VEC_FREE(&config->process.snmp.communities);
    VEC_FREE(&config->process.snmp.users);
    VEC_FREE(&config->process.snmp.hosts);
    VEC_FREE(&config->policy.group_names);
    VEC_EACH (list, &config->policy.lists)
        list_free(*list);
    VEC_FREE(&config->policy.lists);
    VEC_EACH (chain, &config->policy.key_chains) {
        VEC_FREE(&(*chain)->keys);
        free(*chain);
    }
    VEC_FREE(&config->policy.key_chains);
    free(config);
}

int group_name_compare(const void *a, const void *b)
{
    const struct prefix *x = a;
    const struct prefix *y = b;
    return x->address != y->address ? COMPARE(x->address, y->address)
                                    : COMPARE(x->length, y->length);
}

const struct group_name *group_name_covering(const struct group_name *name, struct prefix groups)
{
    while (name &&
           (name->groups.length > groups.length || !prefix_contains(name->groups, groups.address)))
        name = name->parent;
    return name;
}

/* Whatever holds the groups is the last name that is not after them, or one of its parents. */
const char *config_group_name(const struct policy_config *policy, struct prefix groups)
{
    struct prefix next = {groups.address, groups.length + 1};
    size_t after = VEC_LOWER_BOUND(&policy->group_names, &next, group_name_compare);
    const struct group_name *name =
        after ? group_name_covering(&policy->group_names.items[after - 1], groups) : NULL;
    return name ? name->text : "";
}

int source_group_compare(const void *a, const void *b)
{
    const struct source_group *x = a;
    const struct source_group *y = b;
    return x->group != y->group ? COMPARE(x->group, y->group) : COMPARE(x->source, y->source);
}

bool config_rest_is_loopback(const struct config *config)
{
    return config->process.rest_listen_is_ipv6
               ? ipv6_is_loopback(config->process.rest_listen_ipv6)
               : ipv4_is_loopback(config->process.rest_listen.value.address);
}

struct ipv6_text config_listen_text(const struct snmp_listen_config *listen)
{
    struct ipv6_text text;
    struct endpoint endpoint = {listen->address, listen->port};
    if (listen->is_ipv6)
        return ipv6_endpoint_format(listen->ipv6_address, listen->port);
    TEXT_COPY(text.s, ENDPOINT_TEXT(endpoint));
    return text;
}

struct ipv6_text config_rest_listen_text(const struct config *config)
{
    const struct process_config *process = &config->process;
    return config_listen_text(&(struct snmp_listen_config){
        .is_ipv6 = process->rest_listen_is_ipv6,
        .address = process->rest_listen.value.address,
        .ipv6_address = process->rest_listen_ipv6,
        .port = process->rest_listen.value.port,
    });
}

bool config_same_interface(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    size_t a_type = strcspn(a, digits);
    size_t b_type = strcspn(b, digits);
    size_t shorter = a_type < b_type ? a_type : b_type;
    return strcasecmp(a, b) == 0 || (shorter >= 2 && a[a_type] && strncasecmp(a, b, shorter) == 0 &&
                                     strcasecmp(a + a_type, b + b_type) == 0);
}

ipv4 config_interface_address(const struct speaker_config *config, const char *name)
{
    VEC_EACH (declared, &config->interfaces)
        if (config_same_interface(declared->name, name))
            return declared->address;
    return 0;
}

struct addr_text config_prefix_text(struct prefix prefix)
{
    return prefix.length == 32 ? ipv4_format(prefix.address) : prefix_format(prefix);
}

bool config_is_linux_interface(const char *name)
{
    return strlen(name) <= LINUX_INTERFACE_NAME_MAX && !strchr(name, '/');
}

/* Beyond ASCII, this leaves out controls, spaces, and the marks that are invisible or turn text. */
static bool is_safe_in_vrf_name(uint32_t c)
{
    if (c < 0x80)
        return isalnum((int)c) || strchr("-_.+@", (int)c);
    return c >= 0xc0 && c != 0x61c && (c < 0x2000 || c > 0x206f) && c != 0x3000 &&
           (c < 0xfe00 || c > 0xffff);
}

const char *config_vrf_name_problem(const char *name)
{
    size_t size = strlen(name);
    if (size == 0 || size > LINUX_INTERFACE_NAME_MAX)
        return "the name of a Linux device has 1 to 15 bytes";
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strcmp(name, "all") == 0)
        return "Linux allows no device of that name";
    if (*name == '-')
        return "it would be taken for an option";
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t c;
        length = utf8_decode((const uint8_t *)name + at, size - at, &c);
        if (length == 0 || !is_safe_in_vrf_name(c))
            return "it may have only letters, digits and the signs - _ . + @";
    }
    return strchr(name, '\xa0') ? "Linux takes one of its bytes, 0xA0, for a space" : NULL;
}
