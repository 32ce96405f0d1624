#include "agent/client/import/vrp.h"

#include "agent/client/import/translate.h"
#include "agent/client/import/words.h"

static const struct translation speaker_lines[] = {
    {"originating-rp INTERFACE", SAME_AS("ip msdp originator-id $1")},
    {"static-rpf-peer WORD", SAME_AS("ip msdp default-peer $1")},
    {"static-rpf-peer WORD rp-policy PREFIXES", SAME_AS("ip msdp default-peer $1 prefix-list $2")},
    {"shutdown WORD", SAME_AS("ip msdp shutdown $1")},
    {"timer retry WORD", SAME_AS("ip msdp timer $1")},
    {"timer keepalive WORD WORD", NOT_NEEDED}, /* see read_timers() */
    {"sa-cache-holdtime WORD", SAME_AS("ip msdp sa-hold-time $1")},
    {"import-source", SAME_AS("ip msdp redistribute")},
    {"import-source acl|acl-name ACL", SAME_AS("ip msdp redistribute list $2")},
    {"import-source acl acl-name|name ACL", SAME_AS("ip msdp redistribute list $2")},
    {"import-source ACL", SAME_AS("ip msdp redistribute list $1")},
    {"cache-sa-enable", NOT_NEEDED},
    {"cache-sa-disable", LEFT_OUT("msdpd always caches")},
    {"undo cache-sa-enable", LEFT_OUT("msdpd always caches")},
    {"encap-data-enable", LEFT_OUT(FIRST_PACKET_ALWAYS)},
    {0},
};

/* Each after `peer ADDRESS`. */
static const struct translation peer_lines[] = {
    {"connect-interface INTERFACE", SAME_AS("ip msdp peer $P connect-source $1")},
    {"description TEXT", SAME_AS("ip msdp description $P $1")},
    {"mesh-group WORD", SAME_AS("ip msdp mesh-group $1 $P")},
    {"minimum-ttl WORD", SAME_AS("ip msdp ttl-threshold $P $1")},
    {"keepalive-interval|hold-time-interval WORD", NOT_NEEDED}, /* see read_timers() */
    {"request-sa-enable", SAME_AS("ip msdp sa-request $P")},
    {"sa-cache-maximum WORD", SAME_AS("ip msdp sa-limit $P $1")},
    {"password simple SECRET", SAME_AS("ip msdp password peer $P 0 $1")},
    {"password TEXT", LOCKED_SECRET("$P")},
    {"keychain|tcp-ao TEXT", NOT_MD5("$P")},
    {0},
};

/* The ACL may be named in several ways, or not at all, which denies everything. */
static bool read_policy(struct import *import, struct statement *statement, const char *text,
                        const char *peer)
{
    const char *filter = skip(&text, "sa-policy import")    ? "sa-filter in"
                         : skip(&text, "sa-policy export")  ? "sa-filter out"
                         : skip(&text, "sa-request-policy") ? "filter-sa-request"
                                                            : NULL;
    bool has_list = *text;
    while (after(text, "acl|acl-name|name _"))
        text = next_word(text);
    if (!filter || *next_word(text))
        return false;
    if (has_list)
        import_refer_to_list(import, REF_ACL, text, statement);
    emit(import, statement,
         import_format(import, "ip msdp %s %s%s%s", filter, peer, has_list ? " list " : "", text));
    return true;
}

static void read_line(struct import *import, struct statement *statement)
{
    const char *text = statement->text;
    if (!skip(&text, "peer")) {
        translate(import, statement, text, speaker_lines, NULL);
        return;
    }
    const char *peer = take(import, &text);
    if (!read_policy(import, statement, text, peer))
        translate(import, statement, text, peer_lines, peer);
}

static bool is_imported_view(struct import *import, struct statement *view)
{
    if (!after(view->text, "msdp $") && !after(view->text, "msdp vpn-instance _ $"))
        return false;
    view->handled = true;
    if (import_note_instance(import, after(view->text, "msdp vpn-instance")))
        return true;
    statement_skip(view);
    return false;
}

/* The last lines that set them. */
struct timers {
    struct statement *keepalive;
    struct statement *hold;
};

static void emit_peer_timers(struct import *import, const char *peer, struct timers own,
                             struct statement *common)
{
    struct statement *from = own.hold ? own.hold : own.keepalive ? own.keepalive : common;
    const char *keepalive = NULL;
    const char *hold = "90"; /* VRP's default */
    if (common) {
        hold = after(common->text, "timer keepalive");
        keepalive = take(import, &hold);
    }
    if (from)
        emit_timers(import, from, peer,
                    own.keepalive ? after(own.keepalive->text, "peer _ _") : keepalive,
                    own.hold ? after(own.hold->text, "peer _ _") : hold);
}

/* Comware has one line for all peers, and VRP two for each. */
static void note_timer(struct import *import, struct statement *line, struct timers *own,
                       struct statement **common)
{
    const char *text = line->text;
    if (after(text, "timer keepalive _ _ $"))
        *common = line;
    if (!after(text, "peer _ keepalive-interval|hold-time-interval _ $"))
        return;
    text = next_word(text);
    size_t position = name_table_get(&import->peer_positions, take(import, &text));
    if (!position)
        flag_dropped(import, line, "no 'connect-interface' line declares this peer");
    else if (after(text, "keepalive-interval"))
        own[position - 1].keepalive = line;
    else
        own[position - 1].hold = line;
}

static void read_timers(struct import *import)
{
    struct statement *common = NULL;
    struct timers *own = calloc(import->peers.count + 1, sizeof *own);
    if (!own) {
        import->has_failed = true;
        return;
    }
    VEC_EACH (view, &import->statements)
        if (is_imported_view(import, view))
            for (struct statement *line = view + 1; line < view->end; line++)
                note_timer(import, line, own, &common);
    for (size_t i = 0; i < import->peers.count; i++)
        emit_peer_timers(import, import->peers.items[i], own[i], common);
    free(own);
}

void read_vrp(struct import *import)
{
    VEC_EACH (view, &import->statements) {
        if (!is_imported_view(import, view))
            continue;
        for (struct statement *statement = view + 1; statement < view->end; statement++)
            read_line(import, statement);
        report_rest(import, view);
    }
    read_timers(import);
}

/* Rules without a number get the next multiple of the step. Comware starts at 0. */
struct numbering {
    bool is_comware;
    uint32_t step;
    bool has_rules;
    uint32_t highest;
};

struct acl_rule {
    bool is_advanced;
    const char *source;
    const char *destination;
    bool log;
};

static uint32_t take_rule_number(struct import *import, const char **text,
                                 struct numbering *numbering)
{
    uint32_t number = numbering->is_comware && !numbering->has_rules
                          ? 0
                          : (numbering->highest / numbering->step + 1) * numbering->step;
    if (after(*text, "#") && !text_to_number(take(import, text), 0, UINT32_MAX, &number))
        number = UINT32_MAX; /* which our parser refuses */
    numbering->has_rules = true;
    if (number > numbering->highest)
        numbering->highest = number;
    return number;
}

/* The wildcard may be 0 for a host, or the length of a netmask. */
static const char *take_field(struct import *import, const char **text)
{
    if (skip(text, "any"))
        return "any";
    const char *address = take(import, text);
    const char *mask = take(import, text);
    uint32_t length;
    if (!text_to_number(mask, 0, 32, &length))
        return import_format(import, "%s %s", address, *mask ? mask : "WILDCARD");
    if (length == 0)
        return import_format(import, "host %s", address);
    return import_format(import, "%s %s", address, IPV4_TEXT(~prefix_mask(length)));
}

static bool read_rule(struct import *import, const char *text, struct acl_rule *rule)
{
    *rule = (struct acl_rule){skip(&text, "ip"), "any", "any", false};
    while (*text) {
        if (skip(&text, "source"))
            rule->source = take_field(import, &text);
        else if (rule->is_advanced && skip(&text, "destination"))
            rule->destination = take_field(import, &text);
        else if (skip(&text, "logging"))
            rule->log = true;
        else if (after(text, "description"))
            break;
        else if (!skip(&text, "counting"))
            return false;
    }
    return true;
}

static bool is_about_groups(struct import *import, const char *field)
{
    ipv4 address;
    skip(&field, "host");
    return ipv4_parse(take(import, &field), &address) && ipv4_is_multicast(address);
}

static void convert_rule(struct import *import, struct statement *statement,
                         struct numbering *numbering, const struct list_ref *list)
{
    const char *text = next_word(statement->text);
    uint32_t number = take_rule_number(import, &text, numbering);
    skip(&text, "name _");
    const char *action = take(import, &text);
    struct acl_rule rule;
    if (!read_rule(import, text, &rule)) {
        flag_to_fill_in(import, statement,
                        import_format(import, " %u %s ip SOURCE GROUP", number, action),
                        "an entry of msdpd can only match the source and the group");
        return;
    }
    /* VRP matches a basic rule against the source; in Comware that depends on the release. */
    if (!rule.is_advanced && !after(rule.source, "any") &&
        !after(list->referrer->text, "peer _ sa-request-policy") &&
        (numbering->is_comware || is_about_groups(import, rule.source)))
        flag_to_check(
            import, statement,
            "msdpd matches a multicast range against the group, and any other against the source");
    emit(import, statement,
         import_format(import, " %u %s %s%s%s%s%s", number, action, rule.is_advanced ? "ip " : "",
                       rule.source, rule.is_advanced ? " " : "",
                       rule.is_advanced ? rule.destination : "", rule.log ? " log" : ""));
}

/* As in `acl number 3001 name border`, `acl name border advance` or `acl advanced 3001`. */
static bool is_acl_named(const char *header, const char *name)
{
    if (!skip(&header, "acl") || after(header, "ipv6|mac|copy|logging|trap"))
        return false;
    for (; *header; header = next_word(header))
        if (after_name(header, "name", name) || (after(name, "#") && after_name(header, "", name)))
            return true;
    return false;
}

static void convert_acl(struct import *import, struct statement *header,
                        struct numbering *numbering, const struct list_ref *list)
{
    emit(import, header, import_format(import, "ip access-list %s", list->name));
    if (after_any(header->text, "match-order auto"))
        flag_to_fill_in(import, header, NULL,
                        "the router tries the most specific rule first; number the entries so");
    for (struct statement *line = header + 1; line < header->end; line++) {
        const char *step = after(line->text, "step");
        if (after(line->text, "rule permit|deny|name") ||
            after(line->text, "rule # permit|deny|name"))
            convert_rule(import, line, numbering, list);
        else if (!(step && text_to_number(step, 1, UINT16_MAX, &numbering->step)) &&
                 !after(line->text, "description|quit|commit") &&
                 !after(line->text, "rule # description|comment|remark"))
            flag_to_fill_in(import, line, NULL, "this line of the ACL is not understood");
    }
}

/* As in `index 10 permit 192.168.0.0 16 greater-equal 16 less-equal 32`. */
static void convert_prefix_entry(struct import *import, struct statement *statement,
                                 const char *name, const char *text)
{
    if (after(text, "description"))
        return;
    const char *index =
        skip(&text, "index") ? import_format(import, "seq %s ", take(import, &text)) : "";
    const char *action = take(import, &text);
    const char *address = take(import, &text);
    const char *entry =
        import_format(import, "%s%s %s/%s", index, action, address, take(import, &text));
    while (*text) {
        if (skip(&text, "greater-equal 0"))
            entry = *text ? entry : import_format(import, "%s le 32", entry);
        else
            entry = import_format(import, "%s %s", entry,
                                  skip(&text, "greater-equal|great-equal") ? "ge"
                                  : skip(&text, "less-equal")              ? "le"
                                                                           : take(import, &text));
    }
    emit_prefix_entry(import, statement, name, entry);
}

static bool convert_list(struct import *import, const struct list_ref *list, bool is_comware)
{
    struct numbering numbering = {is_comware, .step = 5};
    bool found = false;
    EACH_WITH_WORD (statement, import, list->name) {
        const char *entry = after_name(statement->text, "ip ip-prefix|prefix-list", list->name);
        if (list->kind == REF_PREFIX_LIST && entry) {
            convert_prefix_entry(import, statement, list->name, entry);
            found = found || !after(entry, "description");
        } else if (list->kind == REF_ACL && !statement->parent &&
                   is_acl_named(statement->text, list->name)) {
            convert_acl(import, statement, &numbering, list);
            found = true;
        }
    }
    return found;
}

bool convert_vrp_list(struct import *import, const struct list_ref *list)
{
    return convert_list(import, list, false);
}

bool convert_comware_list(struct import *import, const struct list_ref *list)
{
    return convert_list(import, list, true);
}
