#include "agent/client/import/junos/snmp.h"

#include "agent/client/import/junos/syntax.h"
#include "agent/client/import/words.h"

#include <string.h>

/* What follows the pattern and the name in a statement that is active, or NULL. */
static const char *words_of(const struct statement *statement, const char *pattern,
                            const char *name)
{
    return junos_is_active(statement) ? after_name(statement->text, pattern, name) : NULL;
}

/* Denials come first. A client within a restricted prefix is thus kept out, unlike on the router.
 */
static const char *add_client(struct import *import, const char *entries, const char *client)
{
    const char *prefix = take(import, &client);
    bool is_all = after(prefix, "default|0.0.0.0/0");
    if (strchr(prefix, ':') || (is_all && after(client, "restrict")))
        return entries;
    if (after(client, "restrict"))
        return import_format(import, " deny %s\n%s", prefix, entries);
    return import_format(import, "%s permit %s\n", entries, is_all ? "any" : prefix);
}

/* NULL if the file has no such client list. */
static const char *add_client_list(struct import *import, const char *entries, const char *name)
{
    bool is_found = false;
    EACH_WITH_WORD (statement, import, name) {
        const char *client = words_of(statement, "snmp client-list", name);
        if (!client)
            client = words_of(statement, "policy-options prefix-list", name);
        if (client && after(client, "apply-path"))
            return NULL;
        if (client && *client)
            entries = add_client(import, entries, client);
        is_found = is_found || client;
    }
    return is_found ? entries : NULL;
}

static void read_community(struct snmp_settings *snmp, struct statement *first, const char *name)
{
    struct import *import = snmp->import;
    struct snmp_entry *community =
        snmp_entry_for(snmp, SNMP_COMMUNITY, unquoted(import, name), first);
    if (community->from != first)
        return;
    const char *entries = "";
    EACH_WITH_WORD (statement, import, name) {
        const char *text = words_of(statement, "snmp community", name);
        if (!text)
            continue;
        community->can_write |= after_any(text, "authorization read-write") != NULL;
        const char *client = after_any(text, "clients");
        const char *list = after_any(text, "client-list-name");
        if (client || list)
            community->acl = import_format(import, "snmp-clients-%u", first->line);
        if (client && entries)
            entries = add_client(import, entries, client);
        if (list && entries)
            entries = add_client_list(import, entries, take(import, &list));
    }
    if (community->acl && entries)
        community->acl_text = import_format(import, "ip access-list standard %s\n%s deny any\n",
                                            community->acl, entries);
}

/* The group's name is the community. MSDP would be in the category `routing`. */
static void read_target(struct snmp_settings *snmp, struct statement *from, const char *group,
                        const char *address)
{
    struct import *import = snmp->import;
    const char *version = "2c";
    const char *port = NULL;
    bool has_categories = false;
    bool has_routing = false;
    EACH_WITH_WORD (statement, import, group) {
        const char *text = words_of(statement, "snmp trap-group", group);
        if (!text)
            continue;
        has_categories = has_categories || after_any(text, "categories");
        has_routing = has_routing || after_any(text, "categories routing");
        if (after_any(text, "version v1"))
            version = "1";
        const char *number = after_any(text, "destination-port");
        if (number)
            port = take(import, &number);
    }
    if (has_categories && !has_routing)
        return;
    struct snmp_entry *host = snmp_entry_for(snmp, SNMP_HOST, unquoted(import, group), from);
    host->address = take(import, &address);
    host->version = version;
    host->port = port;
}

static void read_statement(struct snmp_settings *snmp, struct statement *statement,
                           const char *text)
{
    struct import *import = snmp->import;
    if (after(text, "location|contact _")) {
        snmp_entry_for(snmp, after(text, "location") ? SNMP_LOCATION : SNMP_CONTACT,
                       unquoted(import, next_word(text)), statement);
    } else if (skip(&text, "community")) {
        read_community(snmp, statement, take(import, &text));
    } else if (skip(&text, "v3 usm local-engine user")) {
        snmp_entry_for(snmp, SNMP_USER, take(import, &text), statement)->is_locked = true;
    } else if (skip(&text, "trap-group")) {
        const char *group = take(import, &text);
        if (after_any(text, "targets _"))
            read_target(snmp, statement, group, after_any(text, "targets"));
    }
}

void read_junos_snmp(struct snmp_settings *snmp)
{
    VEC_EACH (statement, &snmp->import->statements) {
        const char *text = after(statement->text, "snmp");
        if (text && junos_is_active(statement) && strlen(text) <= SNMP_MAX_STATEMENT &&
            !snmp->entries[SNMP_MAX_ENTRIES].from)
            read_statement(snmp, statement, text);
    }
}
