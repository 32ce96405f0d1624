#include "agent/client/import/snmp.h"

#include "agent/client/import/result.h"
#include "agent/client/import/words.h"
#include "core/base/memory_file.h"

#include <string.h>

#define TO_ANSWER "! to answer SNMP: "
#define TO_SEND "! to send traps: "
#define LISTEN "snmp listen 0.0.0.0:161\n"
#define LOCKED "the file does not have its secret in plain text"
#define NOT_VALID "msdpd cannot take it as it is"

static struct snmp_entry *find_entry(struct snmp_settings *snmp, enum snmp_kind kind,
                                     const char *name)
{
    for (struct snmp_entry *entry = snmp->entries; entry < snmp->entries + snmp->count; entry++)
        if (entry->kind == kind && (kind < SNMP_COMMUNITY || strcmp(entry->name, name) == 0))
            return entry;
    return NULL;
}

struct snmp_entry *snmp_entry_for(struct snmp_settings *snmp, enum snmp_kind kind, const char *name,
                                  struct statement *from)
{
    struct snmp_entry *entry = kind == SNMP_HOST ? NULL : find_entry(snmp, kind, name);
    if (!entry) {
        entry = &snmp->entries[snmp->count];
        snmp->count += snmp->count < SNMP_MAX_ENTRIES;
        *entry = (struct snmp_entry){kind, name, .from = from};
    }
    if (kind < SNMP_COMMUNITY)
        *entry = (struct snmp_entry){kind, name, .from = from};
    else if (has_removed_secret(from->text))
        entry->is_locked = true;
    return entry;
}

static void leave_out(struct snmp_settings *snmp, const struct snmp_entry *entry, const char *why)
{
    static const char *const kinds[] = {"location", "contact", "community", "user", "host"};
    flag_dropped(snmp->import, NULL,
                 import_format(snmp->import, "the SNMP %s on line %u, because %s",
                               kinds[entry->kind], entry->from->line, why));
}

/* The parser's messages are not shown, as they may quote a secret. */
static bool loads(struct import *import, const char *before, const char *lines)
{
    const char *text = import_format(import, "%s%s", before, lines);
    char *messages = NULL;
    size_t size;
    FILE *out = memory_file_open(&messages, &size);
    struct config *config = out ? config_parse("", text, strlen(text), out) : NULL;
    bool is_valid = config != NULL;
    if (!out || fclose(out) != 0 || (!is_valid && strstr(messages, ": out of memory")))
        import->has_failed = true;
    config_free(config);
    free(messages);
    return is_valid;
}

static void emit_lines(struct import *import, struct statement *from, const char *mark,
                       const char *lines)
{
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
        emit(import, from, import_format(import, "%s%.*s", mark, (int)(end - lines), lines));
}

static bool carry_over(struct snmp_settings *snmp, const struct snmp_entry *entry,
                       const char *lines)
{
    if (!loads(snmp->import, snmp->carried_over, lines)) {
        leave_out(snmp, entry, NOT_VALID);
        return false;
    }
    snmp->carried_over = import_format(snmp->import, "%s%s", snmp->carried_over, lines);
    emit_lines(snmp->import, entry->from, "", lines);
    return true;
}

static const char *user_line(struct import *import, const struct snmp_entry *user)
{
    return import_format(import, "snmp-server user %s v3 %s\n", user->name, user->security);
}

static const char *host_line(struct import *import, const struct snmp_entry *host)
{
    return import_format(import, "snmp-server host %s%s%s%s %s%s%s%s\n", host->address,
                         host->informs ? " informs" : "", host->version ? " version " : "",
                         host->version ? host->version : "", host->name,
                         host->port ? " udp-port " : "", host->port ? host->port : "",
                         host->names_msdp ? " msdp" : "");
}

static void suggest_host(struct snmp_settings *snmp, const struct snmp_entry *host,
                         const char *lines)
{
    if (!loads(snmp->import, snmp->carried_over, lines)) {
        leave_out(snmp, host, NOT_VALID);
        return;
    }
    flag_suggestion(snmp->import, host->from,
                    "the file does not turn on MSDP traps, so this receiver is left in a comment");
    emit_lines(snmp->import, NULL, TO_SEND, lines);
}

static void write_host(struct snmp_settings *snmp, const struct snmp_entry *host)
{
    struct import *import = snmp->import;
    bool needs_user = host->version && after(host->version, "3 auth|priv");
    struct snmp_entry *user = needs_user ? find_entry(snmp, SNMP_USER, host->name) : NULL;
    if (host->is_locked || (needs_user && (!user || user->is_locked || !user->security))) {
        leave_out(snmp, host, LOCKED);
        return;
    }
    const char *lines =
        import_format(import, "%s%s", user && !user->is_carried_over ? user_line(import, user) : "",
                      host_line(import, host));
    if (!snmp->sends_msdp_traps && !host->names_msdp) {
        suggest_host(snmp, host, lines);
        return;
    }
    if (!carry_over(snmp, host, lines))
        return;
    if (user)
        user->is_carried_over = true;
    if (host->is_in_vrf)
        flag_to_check(import, host->from,
                      "the router reaches this receiver in a VRF, and msdpd by its own routes");
}

/* Our lines for a list of the router's, or NULL if it is missing or cannot be had in full. */
static const char *acl_lines(struct snmp_settings *snmp, const struct snmp_entry *community)
{
    struct import *import = snmp->import;
    size_t first = import->items.count;
    bool is_whole =
        snmp->convert_list &&
        snmp->convert_list(import, &(struct list_ref){REF_ACL, community->acl, community->from});
    char *text = NULL;
    size_t size;
    FILE *out = memory_file_open(&text, &size);
    for (size_t i = first; out && i < import->items.count; i++) {
        const struct item *item = &import->items.items[i];
        is_whole = is_whole && item->status != ITEM_TO_FILL_IN;
        if (item->line)
            fprintf(out, "%s\n", item->line);
        is_whole = is_whole && (!item->line || strlen(item->line) <= SNMP_MAX_STATEMENT);
    }
    if (!out || fclose(out) != 0)
        import->has_failed = true;
    import->items.count = first;
    const char *lines = import_own(import, text);
    return is_whole ? lines : NULL;
}

/* `needed` is what the lines rely on, and the result has elsewhere. */
static bool suggest_access(struct snmp_settings *snmp, const struct snmp_entry *entry,
                           const char *needed, const char *lines, const char *remark)
{
    struct import *import = snmp->import;
    const char *all = import_format(import, "%s%s%s", snmp->suggested, needed, lines);
    if (!loads(import, snmp->carried_over, all)) {
        leave_out(snmp, entry, NOT_VALID);
        return false;
    }
    flag_suggestion(import, entry->from, remark);
    if (strcmp(snmp->suggested, LISTEN) == 0)
        emit_lines(import, NULL, TO_ANSWER, LISTEN);
    emit_lines(import, NULL, TO_ANSWER, lines);
    snmp->suggested = all;
    return true;
}

/* Without its access list a community would be open to all, so the two stand or fall together. */
static void write_community(struct snmp_settings *snmp, const struct snmp_entry *community,
                            struct name_table *lists)
{
    struct import *import = snmp->import;
    const char *acl = community->acl;
    if (community->is_locked || community->can_write) {
        leave_out(snmp, community,
                  community->can_write ? "it may write on the router, and msdpd only reads"
                                       : LOCKED);
        return;
    }
    const char *list = !acl || name_table_get(lists, acl) ? ""
                       : community->acl_text              ? community->acl_text
                                                          : acl_lines(snmp, community);
    if (!list) {
        leave_out(snmp, community, "its access list is missing or cannot be translated");
        return;
    }
    bool has_list = acl && name_table_get(&import->list_refs.names[REF_ACL], acl);
    const char *lines =
        import_format(import, "%ssnmp-server community %s ro%s%s\n", has_list ? "" : list,
                      community->name, acl ? " " : "", acl ? acl : "");
    if (suggest_access(snmp, community, has_list ? list : "", lines,
                       "this community needs a port of msdpd's own, so it is left in a comment") &&
        acl)
        import_add_name(import, lists, acl);
}

static void write_user(struct snmp_settings *snmp, const struct snmp_entry *user)
{
    if (user->is_locked || !user->security)
        leave_out(snmp, user, user->is_locked ? LOCKED : "it has no authentication");
    else
        suggest_access(snmp, user, "", user->is_carried_over ? "" : user_line(snmp->import, user),
                       "to be queried by this user, from any address, msdpd needs a port of its "
                       "own, which is left in a comment");
}

/* Hosts come before users, some of which they need. */
static void write_entries(struct snmp_settings *snmp)
{
    struct name_table lists = {0};
    const struct snmp_entry *end = snmp->entries + snmp->count;
    for (const struct snmp_entry *entry = snmp->entries; entry < end; entry++) {
        if (entry->kind == SNMP_HOST)
            write_host(snmp, entry);
        else if (entry->kind < SNMP_COMMUNITY && *entry->name)
            carry_over(snmp, entry,
                       import_format(snmp->import, "snmp-server %s %s\n",
                                     entry->kind == SNMP_LOCATION ? "location" : "contact",
                                     entry->name));
    }
    for (const struct snmp_entry *entry = snmp->entries; entry < end; entry++) {
        if (entry->kind == SNMP_COMMUNITY)
            write_community(snmp, entry, &lists);
        else if (entry->kind == SNMP_USER)
            write_user(snmp, entry);
    }
    name_table_free(&lists);
}

void convert_snmp(struct import *import, snmp_reader *read, list_converter *convert_list)
{
    struct snmp_settings snmp = {import, convert_list, .carried_over = "", .suggested = LISTEN};
    if (read)
        read(&snmp);
    if (snmp.count == 0)
        return;
    emit(import, NULL, "!");
    write_entries(&snmp);
    if (snmp.entries[SNMP_MAX_ENTRIES].from)
        flag_dropped(
            import, NULL,
            import_format(import, "the SNMP settings after the first %d", SNMP_MAX_ENTRIES));
}
