#include "agent/client/import/cisco.h"

#include "agent/client/import/translate.h"
#include "agent/client/import/words.h"

static const char *vrf_of(struct import *import, const struct statement *block)
{
    const char *text = block->text;
    if (skip(&text, "vrf context") || skip(&text, "router pim vrf") ||
        (after(text, "vrf _ $") && !(block->parent && after(block->parent->text, "interface")) &&
         skip(&text, "vrf")))
        return take(import, &text);
    return NULL;
}

/* NX-OS ends a `vrf context` by the indent alone. */
static bool may_follow_vrf(const struct import *import, const struct statement *statement)
{
    if (statement == import->statements.items || statement->follows_break || statement->is_typed)
        return false;
    const struct statement *block = statement[-1].parent ? statement[-1].parent : statement - 1;
    return after(block->text, "vrf context") &&
           (statement->indent_is_lost || (statement->parent && statement->indent == block->indent));
}

bool is_in_instance(struct import *import, struct statement *statement)
{
    const char *name = NULL;
    for (const struct statement *block = statement->parent; block && !name; block = block->parent)
        name = vrf_of(import, block);
    if (may_follow_vrf(import, statement))
        flag_to_check(import, statement,
                      "without its indent, it is not certain whether this is in the VRF above");
    if (import_note_instance(import, name))
        return true;
    statement->handled = true;
    return false;
}

static void read_instance(struct import *import, struct statement *block, const char *name,
                          void (*read)(struct import *import, struct statement *block))
{
    bool has_lines = false;
    EACH_CHILD (child, block)
        has_lines = has_lines || (!child->handled && !after(child->text, "exit|commit|root $"));
    if (has_lines && import_note_instance(import, name)) {
        read(import, block);
        report_rest(import, block);
    }
    statement_skip(block);
}

/* IOS XR's `group` and `template` blocks hold only where they are applied. */
static void skip_template(struct import *import, struct statement *block)
{
    const char *text = next_word(block->parent->text);
    const char *name = take(import, &text);
    statement_skip(block);
    EACH_WITH_WORD (use, import, name)
        if (after(use->text, "apply-group|apply-template"))
            flag_to_fill_in(import, use, NULL,
                            import_format(import,
                                          "%s adds to MSDP; import the output of "
                                          "'show running-config inheritance' instead",
                                          name));
}

void read_msdp_blocks(struct import *import,
                      void (*read)(struct import *import, struct statement *block))
{
    VEC_EACH (block, &import->statements) {
        const char *rest = after(block->text, "router msdp");
        if (!rest || (*rest && !after(rest, "vrf _ $")))
            continue;
        if (block->parent && after(block->parent->text, "group|template _")) {
            skip_template(import, block);
            continue;
        }
        EACH_CHILD (child, block)
            if (vrf_of(import, child))
                read_instance(import, child, vrf_of(import, child), read);
        read_instance(import, block, after(rest, "vrf"), read);
    }
}

/* Each after `ip msdp`. Old releases of EOS have these too. */
static const struct translation ios_lines[] = {
    {"peer WORD", SAME_AS("ip msdp peer $1")},
    {"peer WORD remote-as WORD", SAME_AS("ip msdp peer $1 remote-as $2")},
    {"peer WORD connect-source INTERFACE", SAME_AS("ip msdp peer $1 connect-source $2")},
    {"peer WORD connect-source INTERFACE remote-as WORD",
     SAME_AS("ip msdp peer $1 connect-source $2 remote-as $3")},
    {"peer WORD remote-as WORD connect-source INTERFACE",
     SAME_AS("ip msdp peer $1 connect-source $3 remote-as $2")},
    {"peer TEXT", SAME_AS("ip msdp peer $1")},
    {"originator-id local-interface INTERFACE", SAME_AS("ip msdp originator-id $1")},
    {"originator-id INTERFACE", SAME_AS("ip msdp originator-id $1")},
    {"border sa-address INTERFACE", SAME_AS("ip msdp border sa-address $1")},
    {"password peer WORD 3|6|8|9 TEXT", LOCKED_SECRET("$1")},
    {"keychain WORD CHAIN", SAME_AS("ip msdp keychain $1 $2")},
    {"sa-filter|redistribute|default-peer|filter-sa-request|filter LISTS",
     SAME_AS("ip msdp $1 $2")},
    {"description|shutdown|keepalive|timer|mesh-group|password|sa-limit|group-limit|ttl-threshold|"
     "sa-request|rpf|cache-sa-state ...",
     SAME_AS("ip msdp $1 $2")},
    {"cache-rejected-sa|rejected-limit ...", LEFT_OUT(REFUSALS_ALWAYS)},
    {0},
};

/* Those that differ from the above. */
static const struct translation nxos_lines[] = {
    {"password WORD 3|6 TEXT", LOCKED_SECRET("$1")},
    {"password WORD TEXT", SAME_AS("ip msdp password peer $1 $2")},
    {"mesh-group WORD WORD", SAME_AS("ip msdp mesh-group $2 $1")},
    {"sa-policy WORD prefix-list PREFIX-MAP in|out",
     SAME_AS("ip msdp sa-filter $3 $1 route-map $2")},
    {"sa-policy WORD route-map MAP in|out", SAME_AS("ip msdp sa-filter $3 $1 route-map $2")},
    {"sa-policy WORD MAP in|out", SAME_AS("ip msdp sa-filter $3 $1 route-map $2")},
    {"redistribute prefix-list PREFIX-MAP", SAME_AS("ip msdp redistribute route-map $1")},
    {"reconnect-interval WORD", SAME_AS("ip msdp timer $1")},
    {"sa-interval 60", NOT_NEEDED},
    {"sa-interval WORD", LEFT_OUT("msdpd advertises every 60 s, as RFC 3618 requires")},
    {"flush-routes|event-history ...", NO_EQUAL},
    {0},
};

static const struct translation other_lines[] = {
    {"feature msdp", NOT_NEEDED},
    {"snmp-server enable traps msdp ...", SAME_AS("snmp-server enable traps msdp")},
    {"no snmp-server enable traps msdp", SAME_AS("no snmp-server enable traps msdp")},
    {0},
};

/* Cisco's guide has `connect` before the full keyword, so that it stands twice. */
static const char *fix_peer_line(struct import *import, struct statement *statement,
                                 const char *text)
{
    const char *first = after(text, "peer _ connect-source");
    const char *source = first ? after_any(first, "connect-source") : NULL;
    if (!source)
        return text;
    flag_to_check(import, statement,
                  "the words between the peer and 'connect-source' are left out");
    return import_format(import, "%.*s%s", (int)(first - text), text, source);
}

static void read_line(struct import *import, struct statement *statement, const char *text,
                      const struct translation *own_lines)
{
    if (skip(&text, "vrf")) {
        if (!import_note_instance(import, take(import, &text))) {
            statement->handled = true;
            return;
        }
    } else if (!is_in_instance(import, statement)) {
        return;
    }
    text = fix_peer_line(import, statement, text);
    if (after(statement->text, "no|default"))
        report_unknown(import, statement, statement->text);
    else if (!(own_lines && translate(import, statement, text, own_lines, NULL)) &&
             !translate(import, statement, text, ios_lines, NULL))
        report_unknown(import, statement, text);
}

static void read_lines(struct import *import, const struct translation *own_lines)
{
    VEC_EACH (statement, &import->statements) {
        const char *text = statement->text;
        if (skip(&text, "ip msdp") || skip(&text, "no|default ip msdp"))
            read_line(import, statement, text, own_lines);
        else
            translate(import, statement, text, other_lines, NULL);
    }
}

void read_ios(struct import *import)
{
    read_lines(import, NULL);
}

void read_nxos(struct import *import)
{
    read_lines(import, nxos_lines);
}

static const struct translation eos_speaker_lines[] = {
    {"group-limit TEXT", SAME_AS("ip msdp group-limit $1")},
    {"originator-id local-interface INTERFACE", SAME_AS("ip msdp originator-id $1")},
    {"connection retry interval WORD", SAME_AS("ip msdp timer $1")},
    {"rejected-limit WORD", LEFT_OUT(REFUSALS_ALWAYS)},
    {"forward register-packets", LEFT_OUT(FIRST_PACKET_ALWAYS)},
    {0},
};

static const struct translation eos_peer_lines[] = {
    {"local-interface INTERFACE", SAME_AS("ip msdp peer $P connect-source $1")},
    {"default-peer LISTS", SAME_AS("ip msdp default-peer $P $1")},
    {"mesh-group WORD", SAME_AS("ip msdp mesh-group $1 $P")},
    {"sa-filter in|out LISTS", SAME_AS("ip msdp sa-filter $1 $P $2")},
    {"keepalive|description|sa-limit TEXT", SAME_AS("ip msdp $1 $P $2")},
    {"disabled", SAME_AS("ip msdp shutdown $P")},
    {"no disabled|default-peer|description", NOT_NEEDED},
    {0},
};

static void read_eos_block(struct import *import, struct statement *block)
{
    const char *peer = NULL;
    EACH_CHILD (statement, block) {
        if (!after(statement->text, "peer _ $")) {
            /* Whatever its indent, a line that only a peer can have is the last peer's. */
            if (!translate(import, statement, statement->text, eos_speaker_lines, NULL) && peer)
                translate(import, statement, statement->text, eos_peer_lines, peer);
            continue;
        }
        peer = next_word(statement->text);
        emit(import, statement, import_format(import, "ip msdp peer %s", peer));
        EACH_CHILD (line, statement)
            translate(import, line, line->text, eos_peer_lines, peer);
        report_rest(import, statement);
    }
}

void read_eos(struct import *import)
{
    read_ios(import); /* older releases have its lines, in a block or outside */
    read_msdp_blocks(import, read_eos_block);
}
