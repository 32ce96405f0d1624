#include "agent/client/import/dialects.h"

#include "agent/client/import/boundary_lines.h"
#include "agent/client/import/cisco.h"
#include "agent/client/import/cisco_lists.h"
#include "agent/client/import/frr.h"
#include "agent/client/import/iosxr.h"
#include "agent/client/import/junos/msdp.h"
#include "agent/client/import/junos/scopes.h"
#include "agent/client/import/junos/snmp.h"
#include "agent/client/import/junos/syntax.h"
#include "agent/client/import/keywords.h"
#include "agent/client/import/result.h"
#include "agent/client/import/snmp_lines.h"
#include "agent/client/import/vrp.h"
#include "agent/client/import/words.h"

#include <string.h>
#include <strings.h>

#define RPF_REMARK(guide, word)                                                                    \
    "to accept SAs exactly by the rules of " guide ", add: ip msdp rpf " word
#define CISCO_RPF RPF_REMARK("Cisco's IOS guide, which need BGP routes by BMP", "cisco")
#define HUAWEI_RPF RPF_REMARK("Huawei's guide", "huawei")
#define COMWARE_RPF RPF_REMARK("3Com's guide", "3com")

static const struct dialect dialects[] = {
    {"ios", "Cisco IOS", read_ios, convert_cisco_list, NULL, find_interface_boundaries,
     cisco_commands, read_cisco_snmp, CISCO_RPF},
    {"ios-xe", "Cisco IOS XE", read_ios, convert_cisco_list, NULL, find_interface_boundaries,
     cisco_commands, read_cisco_snmp, CISCO_RPF},
    {"ios-xr", "Cisco IOS XR", read_iosxr, convert_cisco_list, iosxr_unfold_formal,
     find_iosxr_boundaries, cisco_commands, read_cisco_snmp, CISCO_RPF},
    {"nx-os", "Cisco NX-OS", read_nxos, convert_cisco_list, NULL, find_interface_boundaries,
     cisco_commands, read_cisco_snmp, CISCO_RPF},
    {"eos", "Arista EOS", read_eos, convert_cisco_list, NULL, find_interface_boundaries,
     cisco_commands, read_cisco_snmp, NULL},
    {"vrp", "Huawei VRP", read_vrp, convert_vrp_list, NULL, find_interface_boundaries, vrp_commands,
     read_vrp_snmp, HUAWEI_RPF},
    {"comware", "Comware", read_vrp, convert_comware_list, NULL, find_interface_boundaries,
     vrp_commands, read_vrp_snmp, COMWARE_RPF},
    {"junos", "Junos", read_junos, NULL, junos_flatten, find_junos_scopes, NULL, read_junos_snmp,
     NULL},
    {"frr", "FRR", read_frr, convert_frr_list, NULL, find_frr_boundaries, cisco_commands, NULL,
     NULL},
};

#define VRP_VIEW "msdp $|vpn-instance"

/*
 * A row matches if each of its patterns starts some line, as its dialect spells that line. The
 * first that matches decides. Dialects that share their commands stay together, to be spelled once.
 */
static const struct {
    const char *dialect;
    const char *patterns[2];
} signatures[] = {
    {"junos", {"msdp|protocols|policy-options|routing-instances|logical-systems {"}},
    {"junos", {"set|edit protocols|policy-options|routing-instances|logical-systems|groups"}},
    {"junos", {"set|edit protocols~ msdp~"}},
    {"junos", {"[edit|[edit]"}},
    {"junos", {"show configuration protocols|routing-instances"}},
    {"frr", {"ip msdp peer|mesh-group _ source|member"}},
    {"frr", {"msdp peer|mesh-group _ source|member|password|sa-filter|sa-limit"}},
    {"ios-xr", {"router msdp peer"}},
    {"ios-xr", {"router msdp", "connect-source"}},
    {"eos", {"router msdp", "local-interface|disabled|sa-limit|group-limit|connection"}},
    {"ios-xr", {"router msdp", "ipv4 address|access-list"}},
    {"eos", {"router msdp", "ip address|access-list|prefix-list|routing|msdp"}},
    {"eos", {"router msdp", "originator-id local-interface"}},
    {"ios-xr", {"router msdp"}},
    {"nx-os", {"feature msdp"}},
    {"nx-os", {"ip msdp", "vrf context"}},
    {"nx-os", {"ip msdp sa-policy|sa-interval|reconnect-interval|flush-routes"}},
    {"ios", {"ip msdp mesh-group _ @"}},
    {"nx-os", {"ip msdp password|mesh-group @"}},
    {"ios", {"ip msdp"}},
    {"comware", {VRP_VIEW, "acl advanced|basic"}},
    {"comware", {VRP_VIEW, "ip prefix-list"}},
    {"comware", {VRP_VIEW, "version _ release|ess|feature"}},
    {"vrp", {VRP_VIEW}},
};

const struct dialect *dialect_at(size_t index)
{
    return index < COUNT_OF(dialects) ? &dialects[index] : NULL;
}

const struct dialect *dialect_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        if (strcasecmp(dialects[i].name, name) == 0)
            return &dialects[i];
    return NULL;
}

#define ADVICE "write its lines as ours, or name a dialect that is close enough with --from"

/* A row holds if each of its patterns starts some line. */
static const struct {
    const char *title;
    const char *pattern;
    const char *also;
} other_vendors[] = {
    {"Ruckus ICX or Brocade NetIron", "msdp-peer _", NULL},
    {"Nokia SR OS", "exit all $", "msdp $"},
    {"Nokia SR OS", "configure {", "msdp {"},
    {"Nokia SR OS", "/configure router|service|{", NULL},
    {"ExtremeXOS", "create|configure|enable msdp _", NULL},
    {"Dell OS9", "ip multicast-msdp", NULL},
    {"Ruijie RGOS", "version _ rgos", NULL},
    {"Ruijie RGOS", "version rgos", NULL},
};

/* The vendors that differ from Cisco only in how a block of MSDP starts or ends, or NULL. */
static const char *vendor_by_block(const struct statement *previous, const char *text)
{
    if (after(text, "enable $") &&
        (after(previous->text, "router msdp") || after(previous->text, "ip msdp peer _ $")))
        return "Aruba AOS-CX";
    return strcmp(text, "$") == 0 && after(previous->text, "connect-source|originator-id|peer _")
               ? "ZTE ZXR10"
               : NULL;
}

static const struct statement *find_msdp(const struct import *import)
{
    VEC_EACH (statement, &import->statements)
        if (strcasestr(statement->text, "msdp"))
            return statement;
    return NULL;
}

static void refuse_vendor(struct import *import, const struct statement *line, const char *title)
{
    if (line && title)
        import_refuse(import, line->line, "unknown dialect, which looks like %s; " ADVICE, title);
}

static void refuse_other_vendors(struct import *import)
{
    if (!find_msdp(import))
        return;
    for (size_t i = 0; i < COUNT_OF(other_vendors); i++)
        refuse_vendor(import, find_lines(import, other_vendors[i].pattern, other_vendors[i].also),
                      other_vendors[i].title);
    for (size_t i = 1; i < import->statements.count; i++) {
        const struct statement *line = &import->statements.items[i];
        refuse_vendor(import, line, vendor_by_block(line - 1, line->text));
    }
}

static bool is_in_msdp(const struct statement *statement)
{
    for (; statement; statement = statement->parent)
        if (strcasestr(statement->text, "msdp"))
            return true;
    return false;
}

/* Without indents, the line that says `msdp` is not its parent, but somewhere above it. */
static bool names_peer(const struct statement *statement, bool follows_msdp)
{
    const char *text = statement->text;
    if (!strcasestr(text, "peer") && !strcasestr(text, "neighbor") && !strcasestr(text, "member"))
        return false;
    if (after(text, "description|remark|#") || !strchr(text, '.'))
        return false;
    return is_in_msdp(statement) || (follows_msdp && !statement->parent);
}

/* The first line that names an MSDP peer and was understood, or the first that was not. */
static const struct statement *find_peer(const struct import *import, bool is_understood)
{
    bool follows_msdp = false;
    VEC_EACH (statement, &import->statements) {
        follows_msdp = (follows_msdp && !statement->follows_break) ||
                       after(statement->text, "msdp $") || after(statement->text, "router msdp");
        if ((statement->handled && !statement->is_unknown) == is_understood &&
            names_peer(statement, follows_msdp))
            return statement;
    }
    return NULL;
}

/* The first line that is not understood, if none at all has been carried over. */
static const struct statement *find_only_unknown(const struct import *import)
{
    const struct statement *unknown = NULL;
    VEC_EACH (item, &import->items) {
        if (item->line)
            return NULL;
        if (!unknown && item->from && item->from->is_unknown)
            unknown = item->from;
    }
    return unknown;
}

void refuse_unread_msdp(struct import *import)
{
    if (import->has_failed || import->other_instances.count > 0)
        return;
    const struct statement *line = find_peer(import, false);
    if (line && (find_peer(import, true) || (import->peers.count > 0 && !line->is_unknown)))
        return;
    if (!line)
        line = find_only_unknown(import);
    if (!line && !import->found_instance && import->items.count == 0)
        line = find_msdp(import);
    if (line && import->found_instance)
        import_refuse(import, line->line,
                      "unknown dialect: this MSDP line is not understood; " ADVICE);
    else if (line && import->items.count == 0)
        import_refuse(
            import, line->line,
            "found no MSDP configuration, though this line speaks of MSDP; if the file is "
            "in an unknown dialect, " ADVICE);
}

void report_missing_peers(struct import *import)
{
    if (import->peers.count > 0)
        return;
    const struct statement *line = find_peer(import, false);
    if (!line)
        line = find_peer(import, true);
    if (line)
        flag_to_fill_in(
            import, NULL, NULL,
            import_format(import,
                          "the file declares no peer that could be imported into this instance, "
                          "although line %u speaks of one",
                          line->line));
    else
        flag_to_check(import, NULL, "the file declares no peer");
}

void suggest_rpf_rules(struct import *import, const struct dialect *dialect)
{
    VEC_EACH (item, &import->items)
        if (item->line && after(item->line, "ip msdp rpf"))
            return;
    if (dialect->rpf_remark)
        flag_suggestion(import, NULL, dialect->rpf_remark);
}

const struct dialect *dialect_detect(struct import *import)
{
    refuse_other_vendors(import);
    if (import->has_failed)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        const struct dialect *dialect = dialect_named(signatures[i].dialect);
        spell_statements(import, dialect->commands);
        if (find_lines(import, signatures[i].patterns[0], signatures[i].patterns[1]))
            return dialect;
    }
    return NULL;
}
