#include "core/config/peer_lines.h"

#include <string.h>
#include <strings.h>

enum {
    MAX_KEEPALIVE_SECONDS = 21845 /* msdpPeerKeepAliveConfigured */
};

/* Plain, or HIGH.LOW as in RFC 5396. */
static bool take_as_number(struct parser *parser, struct number_setting *setting)
{
    if (!take_word(parser, "AS number"))
        return false;
    uint32_t high = 0;
    uint32_t low = 0;
    char *dot = strchr(parser->word, '.');
    bool valid;
    if (dot) {
        *dot = '\0';
        valid = text_to_number(parser->word, 0, UINT16_MAX, &high) &&
                text_to_number(dot + 1, high == 0, UINT16_MAX, &low);
        *dot = '.';
    } else {
        valid = text_to_number(parser->word, 1, UINT32_MAX, &low);
    }
    if (!valid)
        return parser_fail(parser, "the AS number must be from 1 to %u, not '%s'", UINT32_MAX,
                           parser->word);
    return set_number(parser, setting, high << 16 | low);
}

/* The examples in Cisco's guide have `connect` or `connect PEER` before `connect-source`. */
static void skip_stray_connect(struct parser *parser, const struct peer_config *peer)
{
    static const char option[] = "connect-source ";
    const char *next = after_word(parser->rest);
    if (abbreviation_length(next, peer->name) == strlen(peer->name))
        next = after_word(next);
    if (strncasecmp(parser->rest, "connect ", strlen("connect ")) != 0 ||
        strncasecmp(next, option, strlen(option)) != 0)
        return;
    parser_warn(parser, "the 'connect' before 'connect-source' has no effect");
    parser->rest = next;
}

bool parse_peer(struct parser *parser)
{
    static const char *const options[] = {"connect-source", "remote-as", NULL};
    struct peer_config *peer;
    if (!take_peer(parser, &peer))
        return false;
    if (!peer->line)
        peer->line = parser->line;
    skip_stray_connect(parser, peer);
    while (!at_end(parser)) {
        uint32_t option;
        if (!take_choice(parser, options, &option))
            return false;
        mark_option(parser, NULL);
        if (!(option == 0 ? take_local(parser, &peer->connect_source)
                          : take_as_number(parser, &peer->remote_as)))
            return false;
    }
    if (peer->address && peer->address == peer->connect_source.address)
        return parser_fail(parser, "the peer %s is its own connect-source", peer->name);
    return true;
}

void print_peer(struct printer *printer, const struct peer_config *peer)
{
    print_msdp(printer, "peer %s", peer->name);
    if (peer->connect_source.line) {
        print_text(printer, " connect-source");
        print_local(printer, &peer->connect_source);
    }
    if (peer->remote_as.line)
        print_text(printer, " remote-as %u", peer->remote_as.value);
    print_text(printer, "\n");
}

bool parse_shutdown(struct parser *parser)
{
    struct peer_config *peer;
    if (at_end(parser))
        parser->speaker->shutdown = true;
    else if (take_peer(parser, &peer))
        peer->shutdown = true;
    else
        return false;
    return true;
}

void print_shutdown(struct printer *printer)
{
    if (printer->speaker->shutdown)
        print_msdp(printer, "shutdown\n");
}

void print_peer_shutdown(struct printer *printer, const struct peer_config *peer)
{
    if (peer->shutdown)
        print_msdp(printer, "shutdown %s\n", peer->name);
}

bool parse_keepalive(struct parser *parser)
{
    struct peer_config *peer;
    uint32_t keepalive;
    uint32_t hold;
    if (!take_peer(parser, &peer) ||
        !take_number(parser, "keepalive interval", 1, MAX_KEEPALIVE_SECONDS, &keepalive) ||
        !take_number(parser, "hold time", 3, UINT16_MAX, &hold))
        return false;
    if (keepalive >= hold)
        return parser_fail(parser,
                           "the keepalive interval (%u) must be less than the hold time (%u)",
                           keepalive, hold);
    return set_number(parser, &peer->keepalive_seconds, keepalive) &&
           set_number(parser, &peer->hold_seconds, hold);
}

void print_keepalive(struct printer *printer, const struct peer_config *peer)
{
    print_msdp(printer, "keepalive %s %u %u\n", peer->name, peer->keepalive_seconds.value,
               peer->hold_seconds.value);
}

/* Mesh groups and monitor groups differ in nothing but these. */
struct group_kind {
    const char *name;
    const char *what;
    struct vec_index *index;
    peer_groups *groups;
};

static bool join_group(struct parser *parser, const struct group_kind *kind,
                       const struct peer_config *peer, group_indexes *memberships, uint32_t group)
{
    VEC_EACH (joined, memberships)
        if (*joined == group)
            return true;
    if (memberships->count == CONFIG_MAX_MESH_GROUPS_PER_PEER)
        return parser_fail(parser, "%s is in more than %d %s groups", peer->name,
                           CONFIG_MAX_MESH_GROUPS_PER_PEER, kind->name);
    if (!parser_allocated(parser, VEC_ADD(memberships, group)))
        return false;
    const struct mesh_group_config *groups = kind->groups->items;
    uint32_t *joined = memberships->items;
    size_t at = memberships->count - 1;
    for (; at > 0 && strcmp(groups[joined[at - 1]].name, groups[group].name) > 0; at--)
        joined[at] = joined[at - 1];
    joined[at] = group;
    return true;
}

static int compare_group_name(const void *name, const void *group)
{
    return strcmp(name, ((const struct mesh_group_config *)group)->name);
}

static bool find_group(struct parser *parser, const struct group_kind *kind,
                       const struct mesh_group_config *group, uint32_t *index)
{
    const struct mesh_group_config *known =
        INDEX_FIND(kind->index, kind->groups, group->name, compare_group_name);
    *index = (uint32_t)(known ? (size_t)(known - kind->groups->items) : kind->groups->count);
    if (*index == CONFIG_MAX_PEERS)
        return parser_fail(parser, "there are more than %d %s groups", CONFIG_MAX_PEERS,
                           kind->name);
    return parser_allocated(parser, known || INDEX_ADD(kind->index, kind->groups, *group));
}

static bool take_member(struct parser *parser, const struct group_kind *kind, bool is_mesh)
{
    struct mesh_group_config group;
    struct peer_config *peer;
    uint32_t index;
    if (!take_name(parser, kind->what, group.name))
        return false;
    /* Cisco's guide has such a line. An address alone is a peer whose group was forgotten. */
    if (parser->trace && parser->trace->takes_back && at_end(parser))
        return true;
    if (is_mesh && at_end(parser) && !ipv4_parse(group.name, &(ipv4){0}))
        return pass_over(parser, "the peer is missing, so nobody joins the group");
    if (!take_peer(parser, &peer) || !find_group(parser, kind, &group, &index))
        return false;
    distinguish(parser, "%s", peer->name);
    if (!is_mesh && !peer->monitor_line)
        peer->monitor_line = parser->line;
    return join_group(parser, kind, peer, is_mesh ? &peer->mesh_groups : &peer->monitor_groups,
                      index);
}

bool parse_mesh_group(struct parser *parser)
{
    struct group_kind kind = {"mesh", "mesh group name", &parser->indexes->mesh_groups,
                              &parser->speaker->mesh_groups};
    return take_member(parser, &kind, true);
}

bool parse_monitor_group(struct parser *parser)
{
    struct group_kind kind = {"monitor", "monitor group name", &parser->indexes->monitor_groups,
                              &parser->speaker->monitor_groups};
    return take_member(parser, &kind, false);
}

void print_peer_groups(struct printer *printer, const struct peer_config *peer)
{
    const struct speaker_config *speaker = printer->speaker;
    VEC_EACH (group, &peer->mesh_groups)
        print_msdp(printer, "mesh-group %s %s\n", speaker->mesh_groups.items[*group].name,
                   peer->name);
    VEC_EACH (group, &peer->monitor_groups)
        print_msdp(printer, "monitor-group %s %s\n", speaker->monitor_groups.items[*group].name,
                   peer->name);
}

static void check_monitored_peer(struct parser *parser, const struct peer_config *peer)
{
    bool is_default_peer = false;
    VEC_EACH (entry, &parser->speaker->default_peers)
        is_default_peer = is_default_peer || entry->peer_line == peer->first_line;
    parser->line = peer->monitor_line;
    if (is_default_peer || peer->mesh_groups.count > 0)
        parser_error(parser,
                     "the SAs of a monitor group are passed to no one, so %s cannot also be %s",
                     peer->name, is_default_peer ? "a default peer" : "in a mesh group");
    if (peer->sa_request)
        parser_warn(parser,
                    "'sa-request' is of no use for %s: a monitor group's SAs never reach PIM",
                    peer->name);
    if (peer->filter_out.line)
        parser_warn(parser, "'sa-filter out' has no effect on %s: a monitor group is sent no SAs",
                    peer->name);
}

static int compare_peers(const void *a, const void *b)
{
    const struct peer_config *x = a;
    const struct peer_config *y = b;
    if (x->is_host_name != y->is_host_name)
        return COMPARE(x->is_host_name, y->is_host_name);
    return x->is_host_name ? strcmp(x->name, y->name) : COMPARE(x->address, y->address);
}

void finish_peers(struct parser *parser)
{
    VEC_EACH (peer, &parser->speaker->peers) {
        parser->line = peer->first_line;
        if (!peer->line && peer->is_host_name && peer->key_line == peer->first_line)
            parser_error(parser, "what this line names is not a peer"); /* it may be a secret */
        else if (!peer->line)
            parser_error(parser, "%s is not a peer; add '%s %s'", peer->name,
                         keywords_in_vrf("ip msdp peer", parser->speaker->vrf).s, peer->name);
        else if (peer->monitor_line)
            check_monitored_peer(parser, peer);
    }
    VEC_SORT(&parser->speaker->peers, compare_peers);
}
