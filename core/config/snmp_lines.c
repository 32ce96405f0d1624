#include "core/config/snmp_lines.h"

#include "core/config/key_lines.h"
#include "core/config/lists.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    MIN_USER_SECRET = 8, /* RFC 3414 §11.2 */
    TRAP_PORT = 162,
};

/* These are in the order of their enums. */
static const char *const auth_names[] = {"md5",     "sha",     "sha-224", "sha-256",
                                         "sha-384", "sha-512", NULL};
static const char *const priv_names[] = {"", "des", "aes 128", "aes 192", "aes 256"};
static const char *const version_names[] = {"1", "2c", "3", NULL};
static const char *const level_names[] = {"noauth", "auth", "priv", NULL};

bool parse_snmp_listen(struct parser *parser)
{
    struct snmp_config *snmp = &parser->config->process.snmp;
    struct snmp_listen_config listen;
    if (!take_listen_address(parser, "SNMP", &listen))
        return false;
    struct ipv6_text text = config_listen_text(&listen);
    identify(parser, text.s);
    VEC_EACH (known, &snmp->listens)
        if (strcmp(config_listen_text(known).s, text.s) == 0)
            return true;
    if (snmp->listens.count == CONFIG_MAX_SNMP_LISTENS)
        return parser_fail(parser, "there are more than %d SNMP addresses",
                           CONFIG_MAX_SNMP_LISTENS);
    return parser_allocated(parser, VEC_ADD(&snmp->listens, listen));
}

void print_snmp_listens(struct printer *printer)
{
    VEC_EACH (listen, &printer->config->process.snmp.listens)
        print_text(printer, "snmp listen %s\n", config_listen_text(listen).s);
}

bool parse_community(struct parser *parser)
{
    struct snmp_config *snmp = &parser->config->process.snmp;
    struct snmp_community_config community = {.line = parser->line};
    const struct list *acl = NULL;
    if (!take_secret_word(parser, "community", 1, &community.name))
        return false;
    if (strcasecmp(parser->word, "ro") == 0 || strcasecmp(parser->word, "rw") == 0)
        return parser_fail(parser, "the community's name comes first");
    if (refuse_keyword(parser, "view", "there are no views, so a community reads everything") ||
        refuse_keyword(parser, "rw", "everything is read-only, so a community cannot be 'rw'"))
        return false;
    skip_whole_keyword(parser, "ro");
    if (refuse_keyword(parser, "ipv6", "there are no IPv6 access lists") ||
        (!at_end(parser) && !take_list_use(parser, LIST_ACCESS, &acl)))
        return false;
    community.acl = acl;
    VEC_EACH (known, &snmp->communities)
        if (secret_equal(&known->name, &community.name))
            return set_once(parser, &known->line, known->acl == acl);
    if (snmp->communities.count == CONFIG_MAX_SNMP_NAMES)
        return parser_fail(parser, "there are more than %d communities", CONFIG_MAX_SNMP_NAMES);
    return parser_allocated(parser, VEC_ADD(&snmp->communities, community));
}

void print_communities(struct printer *printer)
{
    VEC_EACH (community, &printer->config->process.snmp.communities) {
        print_text(printer, "snmp-server community");
        print_secret_word(printer, &community->name);
        print_text(printer, " ro%s%s\n", community->acl ? " " : "",
                   community->acl ? community->acl->name : "");
    }
}

static bool take_user_name(struct parser *parser, char name[SNMP_USER_NAME_SIZE])
{
    char word[NAME_SIZE];
    if (!take_name(parser, "user name", word))
        return false;
    text_copy(name, SNMP_USER_NAME_SIZE, word);
    return strlen(word) < SNMP_USER_NAME_SIZE ||
           parser_fail(parser, "the user name is longer than %d characters",
                       SNMP_USER_NAME_SIZE - 1);
}

static bool take_auth(struct parser *parser, struct snmp_user_config *user)
{
    static const char *const sizes[] = {"224", "256", "384", "512", NULL};
    uint32_t index;
    /* IOS writes `sha-2 256`. */
    bool has_size = skip_whole_keyword(parser, "sha-2");
    if (!take_choice(parser, has_size ? sizes : auth_names, &index))
        return false;
    user->auth = has_size ? SNMP_AUTH_SHA224 + index : index;
    return take_secret_word(parser, "secret", MIN_USER_SECRET, &user->auth_secret);
}

static bool take_priv(struct parser *parser, struct snmp_user_config *user)
{
    static const char *const names[] = {"des", "aes", "aes-192", "aes-256", "aes-128", NULL};
    uint32_t index;
    if (refuse_keyword(parser, "3des", "Net-SNMP has no 3DES; use 'aes'") ||
        !take_choice(parser, names, &index))
        return false;
    user->priv = names[index + 1] ? SNMP_PRIV_DES + index : SNMP_PRIV_AES128;
    if (strcmp(names[index], "aes") == 0 && !skip_whole_keyword(parser, "128"))
        user->priv = skip_whole_keyword(parser, "192")   ? SNMP_PRIV_AES192
                     : skip_whole_keyword(parser, "256") ? SNMP_PRIV_AES256
                                                         : SNMP_PRIV_AES128;
    return take_secret_word(parser, "secret", MIN_USER_SECRET, &user->priv_secret);
}

static bool take_user(struct parser *parser, struct snmp_user_config *user)
{
    if (!take_user_name(parser, user->name))
        return false;
    if (!skip_whole_keyword(parser, "v3") &&
        !(take_name(parser, "group", user->group) && take_keyword(parser, "v3")))
        return false;
    if (refuse_keyword(parser, "encrypted", "a router's stored keys fit only that router") ||
        !take_keyword(parser, "auth") || !take_auth(parser, user) ||
        (skip_keyword(parser, "priv") && !take_priv(parser, user)))
        return false;
    return !refuse_keyword(parser, "access", "a user cannot be tied to an access list");
}

static struct snmp_user_config *find_user(const struct snmp_config *snmp, const char *name)
{
    VEC_EACH (user, &snmp->users)
        if (strcmp(user->name, name) == 0)
            return user;
    return NULL;
}

bool parse_snmp_user(struct parser *parser)
{
    struct snmp_config *snmp = &parser->config->process.snmp;
    struct snmp_user_config user = {.line = parser->line};
    if (!take_user(parser, &user))
        return false;
    struct snmp_user_config *known = find_user(snmp, user.name);
    if (known)
        return set_once(parser, &known->line,
                        known->auth == user.auth && known->priv == user.priv &&
                            secret_equal(&known->auth_secret, &user.auth_secret) &&
                            secret_equal(&known->priv_secret, &user.priv_secret));
    if (snmp->users.count == CONFIG_MAX_SNMP_NAMES)
        return parser_fail(parser, "there are more than %d users", CONFIG_MAX_SNMP_NAMES);
    return parser_allocated(parser, VEC_ADD(&snmp->users, user));
}

void print_snmp_users(struct printer *printer)
{
    VEC_EACH (user, &printer->config->process.snmp.users) {
        print_text(printer, "snmp-server user %s%s%s v3 auth %s", user->name,
                   *user->group ? " " : "", user->group, auth_names[user->auth]);
        print_secret_word(printer, &user->auth_secret);
        if (user->priv != SNMP_PRIV_NONE) {
            print_text(printer, " priv %s", priv_names[user->priv]);
            print_secret_word(printer, &user->priv_secret);
        }
        print_text(printer, "\n");
    }
}

/* An IPv6 address may have brackets, and is kept in the form of RFC 5952. */
static bool read_ipv6_host(const char *word, struct snmp_host_config *host)
{
    char endpoint[HOST_NAME_SIZE];
    struct ipv6 address;
    snprintf(endpoint, sizeof endpoint, *word == '[' ? "%.64s:1" : "[%.64s]:1", word);
    if (!ipv6_endpoint_parse(endpoint, &address, &(uint16_t){0}) || ipv6_is_multicast(address) ||
        ipv6_is_link_local(address) || ipv6_equal(address, (struct ipv6){0}))
        return false;
    struct ipv6_text text = ipv6_endpoint_format(address, 1);
    text_copy(host->host, strcspn(text.s, "]"), text.s + 1);
    host->is_ipv6 = true;
    return true;
}

static bool take_host(struct parser *parser, struct snmp_host_config *host)
{
    ipv4 address;
    if (!take_word(parser, "host"))
        return false;
    host->is_host_name = is_host_name(parser->word);
    for (char *c = parser->word; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (host->is_host_name || (ipv4_parse(parser->word, &address) && ipv4_is_unicast(address)))
        TEXT_COPY(host->host, parser->word);
    else if (!read_ipv6_host(parser->word, host))
        return parser_fail(parser, "the host is neither a unicast address nor a host name");
    identify(parser, host->host);
    return true;
}

static bool version_is_at(const char *text)
{
    return abbreviation_length(text, "version") && isdigit((unsigned char)*after_word(text));
}

/* Before a version no community can stand, so there the keyword may be cut short. */
static bool skip_kind(struct parser *parser, const char *keyword)
{
    return version_is_at(after_word(parser->rest)) ? skip_keyword(parser, keyword)
                                                   : skip_whole_keyword(parser, keyword);
}

static bool take_version(struct parser *parser, struct snmp_host_config *host)
{
    uint32_t version = host->informs ? SNMP_HOST_V2C : SNMP_HOST_V1;
    bool is_given = version_is_at(parser->rest) ? skip_keyword(parser, "version")
                                                : skip_whole_keyword(parser, "version");
    if (is_given && !take_choice(parser, version_names, &version))
        return false;
    host->version = version;
    if (host->informs && version == SNMP_HOST_V1)
        return parser_fail(parser, "version 1 has no informs; use version 2c or 3");
    if (version != SNMP_HOST_V3)
        return take_secret_word(parser, "community", 1, &host->community);
    for (enum snmp_host_level level = 0; level_names[level]; level++) {
        if (skip_whole_keyword(parser, level_names[level])) {
            host->level = level;
            break;
        }
    }
    return take_user_name(parser, host->user_name);
}

static bool take_host_options(struct parser *parser, struct snmp_host_config *host)
{
    uint32_t port = TRAP_PORT;
    if (refuse_keyword(parser, "vrf", "notifications are sent in the default VRF alone"))
        return false;
    host->informs = !skip_kind(parser, "traps") && skip_kind(parser, "informs");
    if (!take_version(parser, host) ||
        (skip_keyword(parser, "udp-port") && !take_number(parser, "port", 1, UINT16_MAX, &port)))
        return false;
    host->port = (uint16_t)port;
    host->msdp_only = skip_keyword(parser, "msdp");
    return true;
}

bool parse_snmp_host(struct parser *parser)
{
    struct snmp_config *snmp = &parser->config->process.snmp;
    struct snmp_host_config host = {.line = parser->line};
    if (!take_host(parser, &host) || !take_host_options(parser, &host))
        return false;
    distinguish(parser, "%u %d", host.port, host.informs);
    VEC_EACH (known, &snmp->hosts)
        if (strcmp(known->host, host.host) == 0 && known->port == host.port &&
            known->informs == host.informs)
            return set_once(parser, &known->line,
                            known->version == host.version && known->level == host.level &&
                                known->msdp_only == host.msdp_only &&
                                secret_equal(&known->community, &host.community) &&
                                strcmp(known->user_name, host.user_name) == 0);
    if (snmp->hosts.count == CONFIG_MAX_SNMP_HOSTS)
        return parser_fail(parser, "there are more than %d hosts", CONFIG_MAX_SNMP_HOSTS);
    return parser_allocated(parser, VEC_ADD(&snmp->hosts, host));
}

void print_snmp_hosts(struct printer *printer)
{
    VEC_EACH (host, &printer->config->process.snmp.hosts) {
        print_text(printer, "snmp-server host %s %s version %s", host->host,
                   host->informs ? "informs" : "traps", version_names[host->version]);
        if (host->version == SNMP_HOST_V3)
            print_text(printer, " %s %s", level_names[host->level], host->user_name);
        else
            print_secret_word(printer, &host->community);
        if (host->port != TRAP_PORT)
            print_text(printer, " udp-port %u", host->port);
        print_text(printer, "%s\n", host->msdp_only ? " msdp" : "");
    }
}

static void link_user(struct parser *parser, struct snmp_host_config *host)
{
    host->user = find_user(&parser->config->process.snmp, host->user_name);
    parser->line = host->line;
    if (host->level != SNMP_HOST_NOAUTH && !host->user)
        parser_error(parser, "no 'snmp-server user' line has the user that this line names");
    else if (host->level == SNMP_HOST_PRIV && host->user->priv == SNMP_PRIV_NONE)
        parser_error(parser, "the user on line %u has no 'priv' secret", host->user->line);
}

void finish_snmp(struct parser *parser)
{
    struct process_config *process = &parser->config->process;
    struct snmp_config *snmp = &process->snmp;
    VEC_EACH (host, &snmp->hosts)
        if (host->version == SNMP_HOST_V3)
            link_user(parser, host);
    if (snmp->listens.count == 0) {
        VEC_EACH (community, &snmp->communities) {
            parser->line = community->line;
            parser_warn(parser, "without 'snmp listen' this line has no effect; snmpd.conf says "
                                "who may read through snmpd");
        }
        return;
    }
    parser->line = snmp->listens.items[0].line;
    if (process->agentx_socket.line)
        parser_error(parser,
                     "'snmp listen' takes the place of 'snmp agentx' on line %u; keep one of the "
                     "two",
                     process->agentx_socket.line);
    else if (snmp->communities.count + snmp->users.count == 0)
        parser_warn(parser, "no request is answered until there is an 'snmp-server community' or "
                            "an 'snmp-server user'");
    process->agentx_enabled.value = false;
}
