#include "agent/client/import/iosxr.h"

#include "agent/client/import/cisco.h"
#include "agent/client/import/translate.h"
#include "agent/client/import/words.h"

#include <string.h>

enum {
    MAX_LEVELS = 3
};

struct unfolder {
    struct import *import;
    statements lines;
    const char *open[MAX_LEVELS + 1]; /* the headers above the last line, up to a NULL */
};

/* What follows the header that the text starts with at this level, or NULL. */
static const char *after_header(const char *text, const char *const *above, unsigned level)
{
    if (level > 0)
        return after(above[0], "router msdp") && level < MAX_LEVELS ? after(text, "vrf|peer _")
                                                                    : NULL;
    if (after(text, "router msdp _"))
        return after(text, "router msdp");
    if (after(text, "ipv4 access-list _ #"))
        return after(text, "ipv4 access-list _");
    return after(text, "interface _ ipv4") ? after(text, "interface _") : NULL;
}

static void unfold_line(struct unfolder *unfolder, struct statement line)
{
    struct import *import = unfolder->import;
    const char *text = line.text;
    unsigned level = 0;
    for (const char *rest; (rest = after_header(text, unfolder->open, level));
         text = rest, level++) {
        struct statement header = line;
        header.text = import_format(import, "%.*s", (int)(rest - text) - (*rest != '\0'), text);
        header.indent += level;
        header.is_typed = false;
        if (unfolder->open[level] && strcmp(unfolder->open[level], header.text) == 0)
            continue;
        IMPORT_ADD(import, &unfolder->lines, header);
        unfolder->open[level] = header.text;
        unfolder->open[level + 1] = NULL;
    }
    unfolder->open[level] = level == 0 && after(text, "router msdp $") ? text : NULL;
    unfolder->open[level + (level < MAX_LEVELS)] = NULL;
    line.text = text;
    line.indent += level;
    line.is_typed = line.is_typed && level == 0;
    if (*text)
        IMPORT_ADD(import, &unfolder->lines, line);
}

void iosxr_unfold_formal(struct import *import)
{
    struct unfolder unfolder = {.import = import};
    VEC_EACH (line, &import->statements)
        unfold_line(&unfolder, *line);
    VEC_FREE(&import->statements);
    import->statements = unfolder.lines;
}

static const struct translation speaker_lines[] = {
    {"originator-id INTERFACE", SAME_AS("ip msdp originator-id $1")},
    {"default-peer WORD", SAME_AS("ip msdp default-peer $1")},
    {"maximum external-sa WORD", SAME_AS("ip msdp global-sa-limit $1")},
    {"global maximum external-sa WORD", SAME_AS("ip msdp global-sa-limit $1")},
    {"cache-sa-holdtime WORD", SAME_AS("ip msdp sa-hold-time $1")},
    {"cache-sa holdtime WORD", SAME_AS("ip msdp sa-hold-time $1")},
    {"cache-sa-state", NOT_NEEDED},
    {"cache-sa-state TEXT",
     TO_FILL_IN(NULL, "msdpd caches all that it accepts; filter with 'ip msdp sa-filter in'")},
    {"nsr-delay WORD", NO_EQUAL},
    {0},
};

static const struct translation peer_lines[] = {
    {"connect-source INTERFACE", SAME_AS("ip msdp peer $P connect-source $1")},
    {"remote-as WORD", SAME_AS("ip msdp peer $P remote-as $1")},
    {"mesh-group WORD", SAME_AS("ip msdp mesh-group $1 $P")},
    {"sa-filter in|out LISTS", SAME_AS("ip msdp sa-filter $1 $P $2")},
    {"maximum external-sa|peer-external-sa WORD", SAME_AS("ip msdp sa-limit $P $2")},
    {"keepalive|description|ttl-threshold|shutdown ...", SAME_AS("ip msdp $1 $P $2")},
    {"password encrypted WORD", SAME_AS("ip msdp password peer $P 7 $1")},
    {"password clear TEXT", SAME_AS("ip msdp password peer $P 0 $1")},
    {"password WORD", SAME_AS("ip msdp password peer $P 0 $1")},
    {"keychain WORD", NOT_MD5("$P")},
    {0},
};

/* Lines outside the peers that hold for each, unless it has one of its own. */
static const struct {
    const char *common;
    const char *own;
} inherited[] = {
    {"connect-source", "connect-source"},
    {"ttl-threshold", "ttl-threshold"},
    {"keepalive", "keepalive"},
    {"maximum peer-external-sa", "maximum"},
    {"sa-filter in list", "sa-filter in list"},
    {"sa-filter in rp-list", "sa-filter in rp-list"},
    {"sa-filter out list", "sa-filter out list"},
    {"sa-filter out rp-list", "sa-filter out rp-list"},
};

static struct statement *find_child(struct import *import, struct statement *block,
                                    const char *pattern)
{
    EACH_CHILD (child, block)
        if (!import_count_steps(import, 2) || after(child->text, pattern))
            return child;
    return NULL;
}

/* `commons` has the line outside the peers for each of `inherited`, or NULL. */
static void inherit(struct import *import, struct statement *block, const char *peer,
                    struct statement *const *commons)
{
    for (size_t i = 0; i < COUNT_OF(inherited); i++) {
        struct statement *common = commons[i];
        struct statement *own = common ? find_child(import, block, inherited[i].own) : NULL;
        if (common && !own)
            translate(import, common, common->text, peer_lines, peer);
        else if (common && after(own->text, "sa-filter"))
            flag_to_check(import, own,
                          import_format(import, "for this peer it replaces line %u", common->line));
        if (common && own)
            common->handled = true;
    }
}

static void read_peer(struct import *import, struct statement *block,
                      struct statement *const *commons)
{
    const char *rest = next_word(block->text);
    const char *peer = take(import, &rest);
    emit(import, block, import_format(import, "ip msdp peer %s", peer));
    if (*rest && !translate(import, block, rest, peer_lines, peer))
        report_unknown(import, block, rest);
    EACH_CHILD (line, block)
        translate(import, line, line->text, peer_lines, peer);
    inherit(import, block, peer, commons);
    report_rest(import, block);
}

static void read_total_limit(struct import *import, struct statement *block)
{
    bool is_vrf = block->parent && after(block->parent->text, "router msdp");
    struct statement *limit = find_child(import, is_vrf ? block->parent : block, "global maximum");
    if (limit && find_child(import, block, "maximum external-sa"))
        flag_dropped(import, limit, "it limits all instances together, and this one has its own");
    else if (limit && !translate(import, limit, limit->text, speaker_lines, NULL))
        report_unknown(import, limit, limit->text);
    else if (limit && import->whole)
        flag_to_check(import, limit,
                      "it limits all instances together, but in msdpd each VRF has it for itself");
}

/* A listing has a `!` after each peer. Without one, a router stays in the peer's mode. */
static void flag_ambiguous_level(struct import *import, struct statement *line)
{
    const struct statement *previous = line - 1;
    bool follows_peer = previous->parent != line->parent && previous != line->parent;
    if (follows_peer && !line->follows_break && !line->is_typed && !line->indent_is_lost &&
        !after(previous->text, "exit $") &&
        (after(line->text, "connect-source|ttl-threshold|keepalive|sa-filter") ||
         after(line->text, "maximum external-sa")))
        flag_to_check(
            import, line,
            "by its indent this is for all peers, but a router that is given these lines takes "
            "it for the peer above");
}

static void read_block(struct import *import, struct statement *block)
{
    read_total_limit(import, block);
    EACH_CHILD (statement, block)
        if (!statement->handled)
            translate(import, statement, statement->text, speaker_lines, NULL);
    struct statement *commons[COUNT_OF(inherited)];
    for (size_t i = 0; i < COUNT_OF(inherited); i++)
        commons[i] = find_child(import, block, inherited[i].common);
    EACH_CHILD (statement, block)
        if (after(statement->text, "peer _"))
            read_peer(import, statement, commons);
    EACH_CHILD (statement, block)
        if (statement->handled)
            flag_ambiguous_level(import, statement);
}

void read_iosxr(struct import *import)
{
    read_msdp_blocks(import, read_block);
    EACH_WITH_WORD (statement, import, "msdp")
        if (after(statement->text, "snmp-server traps msdp"))
            emit(import, statement, "snmp-server enable traps msdp");
}
