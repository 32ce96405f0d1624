#include "agent/client/import/snmp_lines.h"

#include "agent/client/import/words.h"
#include "core/policy/keys.h"

#include <ctype.h>
#include <string.h>

static bool has_options(const char *text)
{
    return *text && *text != '!' && *text != '#';
}

static bool is_one_word(const struct secret *secret)
{
    for (size_t i = 0; i < secret->length; i++)
        if (!isgraph(secret->bytes[i]))
            return false;
    return secret->length > 0;
}

/* The word before a secret may say how it is stored. */
static const char *take_secret(struct import *import, const char **text, bool *is_locked)
{
    bool may_be_type7 = after(*text, "7|encrypted _");
    bool is_encoded = may_be_type7 || after(*text, "6|cipher _");
    if (is_encoded || after(*text, "0|clear|simple _"))
        *text = next_word(*text);
    const char *word = unquoted(import, take(import, text));
    struct secret secret;
    if (may_be_type7 && secret_from_type7(word, &secret) && is_one_word(&secret))
        return import_format(import, "%.*s", secret.length, (const char *)secret.bytes);
    *is_locked |= is_encoded;
    return word;
}

static struct snmp_entry *take_community(struct snmp_settings *snmp, struct statement *statement,
                                         const char **text)
{
    bool is_locked = false;
    const char *name = take_secret(snmp->import, text, &is_locked);
    struct snmp_entry *community = snmp_entry_for(snmp, SNMP_COMMUNITY, name, statement);
    community->is_locked |= is_locked;
    return community;
}

/* Ours for a router's name of a protocol. One that we lack stays, for the parser to refuse. */
static const char *take_protocol(struct import *import, const char **text)
{
    static const char *const names[][2] = {
        {"sha-2 256", "sha-256"},       {"sha-2 384", "sha-384"},
        {"sha-2 512", "sha-512"},       {"sha224|sha2-224", "sha-224"},
        {"sha256|sha2-256", "sha-256"}, {"sha384|sha2-384", "sha-384"},
        {"sha512|sha2-512", "sha-512"}, {"aes 128", "aes"},
        {"aes128|aes-128", "aes"},      {"aes 192", "aes-192"},
        {"aes192", "aes-192"},          {"aes 256", "aes-256"},
        {"aes256", "aes-256"},          {"des56", "des"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (skip(text, names[i][0]))
            return names[i][1];
    return take(import, text);
}

/* Most routers list a user with keys that are good only for their own engine id. */
static void read_user(struct snmp_settings *snmp, struct statement *statement, const char *text)
{
    struct import *import = snmp->import;
    if (after_any(text, "v1|v2c|remote"))
        return;
    struct snmp_entry *user = snmp_entry_for(snmp, SNMP_USER, take(import, &text), statement);
    user->is_locked |= after_any(text, "v3 encrypted") ||
                       after_any(text, "cipher|localized|localizedkey|localizedv2key");
    text = after_any(text, "auth|authentication-mode");
    if (!text)
        return;
    const char *protocol = take_protocol(import, &text);
    user->security =
        import_format(import, "auth %s %s", protocol, take_secret(import, &text, &user->is_locked));
    if (!skip(&text, "priv|privacy-mode"))
        return;
    protocol = after(text, "_ $") ? "des" : take_protocol(import, &text); /* NX-OS's default */
    user->security = import_format(import, "%s priv %s %s", user->security, protocol,
                                   take_secret(import, &text, &user->is_locked));
}

static void read_text(struct snmp_settings *snmp, struct statement *statement, const char *text)
{
    if (after(text, "location~|contact~"))
        snmp_entry_for(snmp, after(text, "location~") ? SNMP_LOCATION : SNMP_CONTACT,
                       unquoted(snmp->import, next_word(text)), statement);
}

static void add_host(struct snmp_settings *snmp, struct statement *statement,
                     struct snmp_entry host)
{
    struct snmp_entry *entry = snmp_entry_for(snmp, SNMP_HOST, host.name, statement);
    host.from = statement;
    host.is_locked |= entry->is_locked;
    *entry = host;
}

/* NX-OS gives a community's role and its list a line each. */
static void read_cisco_community(struct snmp_settings *snmp, struct statement *statement,
                                 const char *text)
{
    struct snmp_entry *community = take_community(snmp, statement, &text);
    while (has_options(text)) {
        if (skip(&text, "ro|sdrowner|systemowner") || skip(&text, "view|ipv6|use-ipv6acl _") ||
            skip(&text, "group network-operator|vdc-operator"))
            continue;
        if (skip(&text, "rw") || skip(&text, "group _")) {
            community->can_write = true;
        } else {
            skip(&text, "ipv4|access|use-acl|use-ipv4acl");
            community->acl = take(snmp->import, &text);
        }
    }
}

static const char *take_cisco_version(struct import *import, const char **text)
{
    if (!skip(text, "version~"))
        return NULL;
    const char *version = take(import, text);
    if (strcmp(version, "3") != 0)
        return version;
    return import_format(import, "3 %s",
                         after(*text, "auth|noauth|priv _") ? take(import, text) : "noauth");
}

static void read_cisco_host(struct snmp_settings *snmp, struct statement *statement,
                            const char *text)
{
    struct import *import = snmp->import;
    struct snmp_entry host = {SNMP_HOST, .address = take(import, &text)};
    if (after(text, "use-vrf|filter-vrf|source-interface|source_interface"))
        return;
    host.is_in_vrf = skip(&text, "vrf _");
    host.informs = after(text, "informs~ _") != NULL;
    if (after(text, "traps~|informs~ _"))
        text = next_word(text);
    host.version = take_cisco_version(import, &text);
    host.is_in_vrf |= skip(&text, "vrf _");
    host.name = take_secret(import, &text, &host.is_locked);
    bool is_limited = false;
    while (has_options(text)) {
        if (skip(&text, "udp-port~")) {
            host.port = take(import, &text);
            continue;
        }
        is_limited = true;
        host.names_msdp |= word_matches(text, "msdp");
        text = next_word(text);
    }
    if (!is_limited || host.names_msdp)
        add_host(snmp, statement, host);
}

/* What follows the keyword in the line as it was written, or NULL. */
static const char *written_after(const struct statement *statement, const char *keyword)
{
    const char *text = after(statement_as_written(statement), keyword);
    return text && strlen(text) <= SNMP_MAX_STATEMENT ? text : NULL;
}

static bool enables_cisco_traps(const char *text)
{
    return after(text, "snmp-server enable traps msdp|$") || after(text, "snmp-server traps msdp");
}

void read_cisco_snmp(struct snmp_settings *snmp)
{
    VEC_EACH (statement, &snmp->import->statements) {
        if (enables_cisco_traps(statement->text))
            snmp->sends_msdp_traps = true;
        else if (after(statement->text, "no") && enables_cisco_traps(next_word(statement->text)))
            snmp->sends_msdp_traps = false;
        const char *text = written_after(statement, "snmp-server~");
        if (!text)
            continue;
        if (skip(&text, "community~"))
            read_cisco_community(snmp, statement, text);
        else if (skip(&text, "user~"))
            read_user(snmp, statement, text);
        else if (skip(&text, "host~"))
            read_cisco_host(snmp, statement, text);
        else
            read_text(snmp, statement, text);
    }
}

static void read_vrp_community(struct snmp_settings *snmp, struct statement *statement,
                               const char *text)
{
    bool can_write = word_matches(text, "write~");
    if (!skip(&text, "read~|write~"))
        return;
    struct snmp_entry *community = take_community(snmp, statement, &text);
    community->can_write |= can_write;
    for (; has_options(text); text = next_word(text)) {
        const char *name = after(text, "acl|acl-ipv4");
        if (name && !after(name, "ipv6")) {
            skip(&name, "name");
            community->acl = take(snmp->import, &name);
        }
    }
}

static const char *vrp_version(const char *options)
{
    if (after_any(options, "v3"))
        return after_any(options, "privacy")          ? "3 priv"
               : after_any(options, "authentication") ? "3 auth"
                                                      : "3 noauth";
    return after_any(options, "v2c") ? "2c" : NULL;
}

static void read_vrp_host(struct snmp_settings *snmp, struct statement *statement, const char *text)
{
    struct import *import = snmp->import;
    const char *address = after_any(text, "address udp-domain");
    const char *port = after_any(text, "udp-port");
    const char *name = after_any(text, "params securityname");
    if (!address || !name)
        return;
    skip(&address, "ipv6");
    skip(&text, "host-name _");
    struct snmp_entry host = {SNMP_HOST, .address = take(import, &address),
                              .port = port ? take(import, &port) : NULL,
                              .informs = after(text, "inform") != NULL,
                              .is_in_vrf = after_any(text, "vpn-instance") != NULL};
    host.name = take_secret(import, &name, &host.is_locked);
    host.version = vrp_version(name);
    add_host(snmp, statement, host);
}

void read_vrp_snmp(struct snmp_settings *snmp)
{
    VEC_EACH (statement, &snmp->import->statements) {
        const char *text = written_after(statement, "snmp-agent~");
        if (!text)
            continue;
        if (after(text, "trap enable $|msdp") || after(text, "trap enable feature-name msdp"))
            snmp->sends_msdp_traps = true;
        else if (skip(&text, "community~"))
            read_vrp_community(snmp, statement, text);
        else if (skip(&text, "usm-user~ v3"))
            read_user(snmp, statement, text);
        else if (skip(&text, "target-host~"))
            read_vrp_host(snmp, statement, text);
        else if (skip(&text, "sys-info~"))
            read_text(snmp, statement, text);
    }
}
