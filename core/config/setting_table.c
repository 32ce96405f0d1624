#include "core/config/setting_table.h"

#include "core/config/alarm_lines.h"
#include "core/config/filter_lines.h"
#include "core/config/key_lines.h"
#include "core/config/list_lines.h"
#include "core/config/peer_lines.h"
#include "core/config/process_lines.h"
#include "core/config/router_lines.h"
#include "core/config/snmp_lines.h"
#include "core/config/speaker_lines.h"

/* A row names its field as in SPEAKER(NUMBER, port). A field of the wrong type does not compile. */
#define SPEAKER(kind, member) FIELD(SECTION_SPEAKER, speaker_config, kind, member)
#define PEER(kind, member) FIELD(SECTION_PEER, peer_config, kind, member)
#define PROCESS(kind, member) FIELD(SECTION_PROCESS, process_config, kind, member)

#define FIELD(part, owner, kind, member)                                                           \
    .section = part, .type = SETTING_##kind,                                                       \
    .offset = _Generic(((struct owner *)0)->member, kind##_TYPE                                    \
                       : offsetof(struct owner, member))

#define FLAG_TYPE bool
#define SWITCH_TYPE struct number_setting
#define NUMBER_TYPE struct number_setting
#define CHOICE_TYPE struct number_setting
#define TEXT_TYPE struct text_setting
#define PATH_TYPE struct text_setting
#define LOCAL_TYPE struct local_setting

#define RANGE(name, lowest, highest) .what = name, .min = lowest, .max = highest

/* A router's line that is passed over with a warning. */
#define NO_EFFECT(reason) .is_ignored = true, .is_newer = true, .warning = reason

#define HOST_HAS_VRFS                                                                              \
    "the host's VRF devices, with their links and routes, are set up outside msdpd"

#define QUOTE(text) #text
#define TEXT_OF(macro) QUOTE(macro)

/* RFC 3618 §5.3 asks for a period and a margin, and damping stretches a period to 65 s. */
#define SAFE_SA_HOLD_SECONDS 75

#define ENTRY_USAGE "{ADDRESS | ip SOURCE GROUP} [log]"
#define LIFETIME_USAGE "HH:MM:SS MONTH DAY YEAR {infinite | duration SECONDS | END}"

static const char *const trap_oid_names[] = {
    [TRAP_OIDS_RFC4624] = "rfc4624",
    [TRAP_OIDS_CISCO] = "cisco",
    NULL,
};

static const char *const off_and_on[] = {"off", "on", NULL};

/* clang-format off */

static const struct setting access_list_block[] = {
    {"permit", ENTRY_USAGE,
     "Add an entry that permits what it matches.",
     .parse = parse_access_entry},
    {"deny", ENTRY_USAGE,
     "Add an entry that denies what it matches.",
     .parse = parse_access_entry},
    {"remark", "TEXT",
     "Add a comment, which has no effect.",
     .parse = parse_access_entry},
    {ANY_NUMBER, "{permit|deny} " ENTRY_USAGE,
     "Add an entry with this sequence number.",
     .parse = parse_access_entry},
    {0},
};

static const struct setting route_map_block[] = {
    {"match ip address", "[prefix-list] NAME...",
     "Match if one of these access lists or prefix lists permits.",
     .parse = parse_match_address},
    {"match as-path", "NAME...",
     "Match if one of these AS-path lists permits.",
     .parse = parse_match_as_path},
    {"description", "TEXT",
     "Add a comment, which has no effect.",
     .parse = skip_rest},
    {"set", "...",
     "This has no effect on an SA, and produces a warning.",
     .parse = parse_set},
    {0},
};

static const struct setting key_chain_block[] = {
    {"key", "ID",
     "Start a key.",
     .parse = parse_key, .key_words = 1},
    {"key-string", "[0|7] SECRET",
     "Set the key's secret.",
     .parse = parse_key_string},
    {"send-lifetime", LIFETIME_USAGE,
     "Set when the key is valid, in UTC.",
     .parse = parse_send_lifetime},
    {"accept-lifetime", LIFETIME_USAGE,
     "This is checked but has no effect, because Linux holds one key for a peer.",
     .parse = parse_accept_lifetime},
    {"cryptographic-algorithm", "md5",
     "Name the algorithm, which can only be MD5.",
     .parse = parse_algorithm},
    {"description", "TEXT",
     "Add a comment, which has no effect.",
     .parse = skip_rest},
    {0},
};

static const struct setting interface_block[] = {
    {"ip address", "ADDRESS MASK [secondary]",
     "Set the address that the interface's name stands for.",
     .parse = parse_interface_address, .no_form = "no ip address"},
    {"description", "TEXT",
     "Add a comment, which has no effect.",
     .parse = skip_rest},
    {"shutdown", "",
     "This has no effect, and produces a warning.",
     .no_form = "no shutdown", .warning = "msdpd brings no interface up or down"},
    {"ip access-group", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("the packet filter is not enforced; use the host's firewall")},
    {"vrf forwarding", "VRF",
     "This has no effect, and produces a warning.",
     NO_EFFECT(HOST_HAS_VRFS)},
    {"ip vrf forwarding", "VRF",
     "This has no effect, and produces a warning.",
     NO_EFFECT(HOST_HAS_VRFS)},
    {0},
};

#define VRF_BLOCK_ROW(keywords) \
    {keywords, "...", "This has no effect, and produces a warning.", NO_EFFECT(HOST_HAS_VRFS)}

static const struct setting vrf_block[] = {
    VRF_BLOCK_ROW("description"),
    VRF_BLOCK_ROW("rd"),
    VRF_BLOCK_ROW("route-target"),
    VRF_BLOCK_ROW("mdt"),
    VRF_BLOCK_ROW("address-family"),
    VRF_BLOCK_ROW("exit-address-family"),
    {0},
};

/* An error lists the words that could come next in the order of these rows. */
const struct setting setting_table[] = {
    /* The speaker */
    {"ip msdp port", "PORT",
     "Set the TCP port of all sessions.",
     SPEAKER(NUMBER, port), RANGE("port", 1, UINT16_MAX), .default_value = "639"},
    {"ip msdp timer", "RETRY",
     "Set the seconds between attempts to connect to a peer.",
     SPEAKER(NUMBER, retry_seconds), RANGE("retry interval", 1, UINT16_MAX),
     .default_value = "30"}, /* RFC 3618 §5.6 */
    {"ip msdp sa-hold-time", "SECONDS",
     "Set how long an entry stays in the cache without a refresh.",
     SPEAKER(NUMBER, sa_hold_seconds), RANGE("SA hold time", 1, UINT16_MAX),
     .default_value = "210", .warn_below = SAFE_SA_HOLD_SECONDS,
     .warning = "with an SA hold time under " TEXT_OF(SAFE_SA_HOLD_SECONDS) " s, "
                "live sources can expire between refreshes"},
    {"ip msdp global-sa-limit", "N",
     "Limit the number of learned entries in the cache.",
     SPEAKER(NUMBER, global_sa_limit), RANGE("limit", 1, INT32_MAX), .default_value = "2000000"},
    {"ip msdp originator-id", "LOCAL",
     "Set the RP address in the SAs that this speaker originates.",
     SPEAKER(LOCAL, originator_id)},
    {"ip msdp local-source", "SOURCE GROUP",
     "Originate an SA for this source and group.",
     .section = SECTION_SPEAKER, .parse = parse_local_source, .print = print_local_sources,
     .key_words = 2},
    {"ip msdp cache-sa-state", "",
     "This has no effect, because caching is always on.",
     .section = SECTION_SPEAKER},

    /* PIM integration */
    {"ip msdp pim-rp", "ADDRESS [group-list ACL] [register-list ACL]",
     "Work with the PIM daemon on this host, which is the RP at this address.",
     .section = SECTION_SPEAKER, .parse = parse_pim_rp, .print = print_pim_rp, .is_of_pim = true},
    {"ip msdp border sa-address", "LOCAL",
     "Originate an SA for every active source in the kernel's multicast table.",
     SPEAKER(LOCAL, border_address), .is_of_pim = true},
    {"ip msdp source-timeout", "SECONDS",
     "Set how long a source stays active without a Register or a packet.",
     SPEAKER(NUMBER, source_timeout_seconds), RANGE("timeout", 3, UINT16_MAX), .is_of_pim = true,
     .default_value = "210", .print_rule = PRINT_WITH_PIM}, /* Keepalive_Period, RFC 7761 §4.11 */

    /* Filters and limits */
    {"ip msdp sa-filter",
     "{in|out} PEER [list ACL] [route-map NAME] [rp-list ACL] [rp-route-map NAME]",
     "Filter the SAs from or to a peer.",
     .section = SECTION_PEER, .parse = parse_sa_filter, .print_peer = print_sa_filters,
     .peer_place = PEER_PLACE_POLICY, .key_words = 2},
    {"ip msdp filter-sa-request", "PEER [list ACL]",
     "Filter a peer's SA-Requests by group.",
     .section = SECTION_PEER, .parse = parse_request_filter, .print_peer = print_request_filter,
     .peer_place = PEER_PLACE_POLICY},
    {"ip msdp filter sa-request", "PEER [list ACL]",
     "This is another spelling of 'ip msdp filter-sa-request'.",
     .section = SECTION_PEER, .parse = parse_request_filter},
    {"ip msdp redistribute", "[list ACL] [asn AS-PATH-LIST] [route-map NAME]",
     "Filter the local sources that this speaker announces.",
     .section = SECTION_SPEAKER, .parse = parse_redistribute, .print = print_redistribute},
    {"ip msdp sa-limit", "PEER N",
     "Limit the number of entries learned from a peer.",
     PEER(NUMBER, sa_limit), RANGE("limit", 0, INT32_MAX), .peer_place = PEER_PLACE_POLICY},
    {"ip msdp sa-rate-limit", "PEER N",
     "Limit the number of new entries that a peer may bring in a second.",
     PEER(NUMBER, sa_rate_limit), RANGE("rate", 1, INT32_MAX / 10), .is_newer = true,
     .peer_place = PEER_PLACE_POLICY},
    {"ip msdp received-limit", "N",
     "Limit the number of refused entries that are remembered for each peer.",
     SPEAKER(NUMBER, received_limit), RANGE("limit", 1, INT32_MAX), .is_newer = true,
     .default_value = "250000", .print_rule = PRINT_UNLESS_DEFAULT},
    {"ip msdp group-limit", "N source PREFIX",
     "Limit the number of entries for each source in a prefix.",
     .section = SECTION_SPEAKER, .parse = parse_group_limit, .print = print_group_limits,
     .key_words = 3},

    /* Peers */
    {"ip msdp peer", "PEER [connect-source LOCAL] [remote-as ASN]",
     "Declare a peer.",
     .section = SECTION_PEER, .parse = parse_peer, .print_peer = print_peer},
    {"ip msdp description", "PEER TEXT",
     "Describe a peer in free text.",
     PEER(TEXT, description), .what = "description", .max = DESCRIPTION_SIZE - 1},
    {"ip msdp shutdown", "[PEER]",
     "Keep the session with a peer down, or all sessions.",
     .section = SECTION_SPEAKER, .parse = parse_shutdown, .print = print_shutdown,
     .prints_first = true, .print_peer = print_peer_shutdown, .peer_place = PEER_PLACE_SHUTDOWN,
     .key_words = 1},
    {"ip msdp keepalive", "PEER KEEPALIVE HOLD",
     "Set a peer's keepalive interval and hold time, in seconds.",
     .section = SECTION_PEER, .parse = parse_keepalive, .print_peer = print_keepalive,
     .default_value = "60 75"}, /* RFC 3618 §5.5 and §5.4 */
    {"ip msdp ttl-threshold", "PEER TTL",
     "Leave encapsulated packets with a lower TTL out of the SAs for a peer.",
     PEER(NUMBER, ttl_threshold), RANGE("TTL", 0, UINT8_MAX),
     .default_value = "1", .print_rule = PRINT_UNLESS_DEFAULT}, /* msdpPeerDataTtl */
    {"ip msdp sa-request", "PEER",
     "Allow SA-Requests to be sent to a peer.",
     PEER(FLAG, sa_request), .peer_place = PEER_PLACE_SA_REQUEST},
    {"ip msdp mesh-group", "NAME PEER",
     "Put this speaker in a mesh group with a peer.",
     .section = SECTION_PEER, .parse = parse_mesh_group, .print_peer = print_peer_groups},
    {"ip msdp monitor-group", "NAME PEER",
     "Only observe a peer, and compare its SAs with those of the other members.",
     .section = SECTION_PEER, .parse = parse_monitor_group, .is_newer = true},

    /* Peer-RPF */
    {"ip msdp default-peer", "PEER [prefix-list NAME]",
     "Accept a peer's SAs without a route to their RP.",
     .section = SECTION_RPF, .parse = parse_default_peer, .print = print_default_peers,
     .key_words = 1},
    {"ip msdp rpf", "{rfc3618|cisco|huawei [as-path]|3com}",
     "Follow exactly the peer-RPF rules of RFC 3618 or of one vendor.",
     .section = SECTION_RPF, .parse = parse_rpf_rules, .print = print_rpf_rules,
     .prints_first = true, .is_newer = true},
    {"ip mroute", "PREFIX MASK NEXT-HOP",
     "Add a static route for peer-RPF.",
     .section = SECTION_RPF, .parse = parse_mroute, .print = print_mroutes, .key_words = 2},
    {"bmp listen", "ADDRESS:PORT [vrf VRF]",
     "Listen here for BGP routes sent by BMP.",
     .section = SECTION_RPF, .parse = parse_bmp_listen, .print = print_bmp_listens,
     .key_words = 1},
    {"bmp router", "ADDRESS [vrf VRF]",
     "Accept BMP from this router.",
     .section = SECTION_RPF, .parse = parse_bmp_router, .print = print_bmp_routers,
     .key_words = 1},

    /* Lists */
    {"access-list", "NUMBER {permit|deny} " ENTRY_USAGE,
     "Add an entry to a numbered access list.",
     .section = SECTION_POLICY, .parse = parse_access_list, .key_words = 1},
    {"ip access-list", "{standard|extended} NAME",
     "Start the entries of a named access list.",
     .section = SECTION_POLICY, .parse = parse_named_access_list, .print = print_access_lists,
     .block = access_list_block, .key_words = 1},
    {"ip prefix-list", "NAME [seq N] {permit|deny} PREFIX [ge N] [le N]",
     "Add an entry to a prefix list.",
     .section = SECTION_POLICY, .parse = parse_prefix_list, .print = print_prefix_lists,
     .key_words = 1},
    {"ip as-path access-list", "NAME {permit|deny} PATTERN",
     "Add an entry to an AS-path list.",
     .section = SECTION_POLICY, .parse = parse_as_path_list, .print = print_as_path_lists,
     .key_words = 1},
    {"route-map", "NAME [permit|deny] [SEQUENCE]",
     "Start a clause of a route map.",
     .section = SECTION_POLICY, .parse = parse_route_map, .print = print_route_maps,
     .block = route_map_block, .key_words = 1},

    /* TCP MD5 */
    {"ip msdp password peer", "PEER [0|7] SECRET",
     "Sign the session with a peer by TCP MD5.",
     .section = SECTION_PEER, .parse = parse_password, .print_peer = print_peer_key,
     .peer_place = PEER_PLACE_POLICY},
    {"ip msdp keychain", "PEER NAME",
     "Take a peer's TCP MD5 secret from a key chain.",
     .section = SECTION_PEER, .parse = parse_peer_key_chain},
    {"key chain", "NAME",
     "Start the keys of a key chain.",
     .section = SECTION_POLICY, .parse = parse_key_chain, .print = print_key_chains,
     .block = key_chain_block, .key_words = 1},

    /* Alarms */
    {"alarm", "TYPE [on|off] [severity {warning|critical}] [threshold N] [for SECONDS]",
     "Change when one type of alarm is raised, and how severe it is.",
     .section = SECTION_ALARMS, .parse = parse_alarm, .print = print_alarms,
     .key_words = 1, .shortest = 2}, /* `a` is `access-list` */
    {"watch",
     "NAME [vrf VRF] group PREFIX [source PREFIX] [rp PREFIX] [min N] [max N] [only] "
     "[overdue SECONDS] [during DAYS HH:MM-HH:MM] [severity {warning|critical}]",
     "Raise an alarm when these groups do not have the sources that are expected.",
     .section = SECTION_ALARMS, .parse = parse_watch, .print = print_watches, .key_words = 1},
    {"group-name", "PREFIX TEXT",
     "Name a group, or all groups in a prefix, in free text.",
     .section = SECTION_POLICY, .parse = parse_group_name, .print = print_group_names,
     .key_words = 1},

    /* SNMP */
    {"snmp agentx", "SOCKET",
     "Set where snmpd accepts AgentX subagents.",
     PROCESS(SWITCH, agentx_enabled), .parse = parse_agentx, .print = print_agentx,
     .no_form = "no snmp agentx", .default_value = "on"},
    {"snmp listen", "ADDRESS:PORT",
     "Answer SNMP here, in place of AgentX.",
     .section = SECTION_PROCESS, .parse = parse_snmp_listen, .print = print_snmp_listens,
     .is_newer = true, .key_words = 1},
    {"snmp-server community", "NAME [ro] [ACL]",
     "Let managers that know this community read by SNMP version 1 or 2c.",
     .section = SECTION_PROCESS, .parse = parse_community, .print = print_communities,
     .is_newer = true, .key_words = 1},
    {"snmp-server user", "NAME [GROUP] v3 auth PROTOCOL SECRET [priv PROTOCOL SECRET]",
     "Add a user of SNMP version 3.",
     .section = SECTION_PROCESS, .parse = parse_snmp_user, .print = print_snmp_users,
     .is_newer = true, .key_words = 1},
    {"snmp-server host",
     "HOST [traps|informs] [version {1|2c|3 {auth|noauth|priv}}] NAME [udp-port PORT] [msdp]",
     "Send notifications to this receiver.",
     .section = SECTION_PROCESS, .parse = parse_snmp_host, .print = print_snmp_hosts,
     .is_newer = true, .key_words = 1},
    {"snmp-server location", "TEXT",
     "Set sysLocation.",
     PROCESS(TEXT, snmp.location), .what = "location", .max = DESCRIPTION_SIZE - 1,
     .is_newer = true},
    {"snmp-server contact", "TEXT",
     "Set sysContact.",
     PROCESS(TEXT, snmp.contact), .what = "contact", .max = DESCRIPTION_SIZE - 1,
     .is_newer = true},
    {"snmp-server enable traps msdp", "",
     "Send the traps of MSDP-MIB.",
     PROCESS(SWITCH, traps_enabled), .no_form = "no snmp-server enable traps msdp",
     .default_value = "on"},
    {"snmp-server enable traps alarms", "",
     "Send the notifications of ALARM-MIB.",
     PROCESS(SWITCH, alarm_traps_enabled), .no_form = "no snmp-server enable traps alarms",
     .default_value = "off", .print_rule = PRINT_UNLESS_DEFAULT},
    {"snmp trap-oids", "{rfc4624|cisco}",
     "Choose the OIDs of the traps.",
     PROCESS(CHOICE, trap_oids), .choices = trap_oid_names, .default_value = "rfc4624"},

    /* History */
    {"state-directory", "PATH",
     "Keep the history, and what a restart needs, in this directory.",
     PROCESS(PATH, state_directory), .parse = parse_state_directory, .is_newer = true},
    {"history keep", "DAYS [max-size MIB]",
     "Set how much history is kept.",
     .section = SECTION_PROCESS, .parse = parse_history, .print = print_history,
     .default_value = "90 max-size " TEXT_OF(DEFAULT_HISTORY_MIB), .is_newer = true},
    {"warm-restart", "{on|off}",
     "Choose whether the cache is restored at a start.",
     PROCESS(CHOICE, warm_restart), .choices = off_and_on, .default_value = "on",
     .print_rule = PRINT_UNLESS_DEFAULT, .is_newer = true},

    /* The HTTP API */
    {"rest listen", "ADDRESS:PORT",
     "Serve the read-only API and the dashboard here.",
     .section = SECTION_PROCESS, .parse = parse_rest_listen, .print = print_rest_listen,
     .no_form = "no rest listen", .default_value = "127.0.0.1:" TEXT_OF(DEFAULT_REST_PORT)},
    {"rest allow-unauthenticated", "",
     "Allow the API to listen beyond loopback without a token.",
     PROCESS(FLAG, rest_allow_unauthenticated)},
    {"rest token", "[0|7] SECRET",
     "Require this token from clients that connect over TCP.",
     .section = SECTION_PROCESS, .parse = parse_token, .print = print_token},
    {"rest tls-certificate", "PATH",
     "Serve HTTPS with the certificate in this PEM file.",
     PROCESS(PATH, rest_certificate), .max = DESCRIPTION_SIZE - 1},
    {"rest tls-key", "PATH",
     "Name the PEM file that holds the certificate's key.",
     PROCESS(PATH, rest_key), .max = DESCRIPTION_SIZE - 1},
    {"rest cors-origin", "ORIGIN",
     "Allow web pages from this origin to read the API.",
     .section = SECTION_PROCESS, .parse = parse_cors_origin, .print = print_cors_origins,
     .key_words = 1},
    {"control-socket", "PATH",
     "Set the socket on which msdpctl reaches the daemon.",
     PROCESS(PATH, control_socket), .max = CONFIG_MAX_SOCKET_PATH,
     .no_form = "no control-socket", .default_value = DEFAULT_CONTROL_SOCKET},

    /* Text that is pasted from a router has these. */
    {"interface", "NAME",
     "Start the lines that give a router's interface name an address.",
     .section = SECTION_POLICY, .parse = parse_interface, .print = print_interfaces,
     .block = interface_block, .is_newer = true, .key_words = 1},
    {"vrf definition", "VRF",
     "This has no effect, and produces a warning.",
     .warning = HOST_HAS_VRFS, .block = vrf_block, .is_newer = true},
    {"ip vrf", "VRF",
     "This has no effect, and produces a warning.",
     .warning = HOST_HAS_VRFS, .block = vrf_block, .is_newer = true, .shortest = 2},
    {"enable", "",
     "This has no effect, and produces a warning.",
     NO_EFFECT("there is no privileged mode")},
    {"configure terminal", "",
     "This has no effect, and produces a warning.",
     NO_EFFECT("all of the file is configuration")},
    {"write", "[memory]",
     "This has no effect, and produces a warning.",
     NO_EFFECT("the file is the saved configuration")},
    {"hostname", "NAME",
     "This has no effect, and produces a warning.",
     NO_EFFECT("msdpd uses the host's own name")},
    {"ip multicast-routing", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("the PIM daemon routes multicast")},
    {"ip multicast", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("no boundary, limit or TTL threshold on it is enforced; "
               "'ip msdp sa-filter' and 'ip msdp ttl-threshold' do that for a peer")},
    {"ip pim", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("no RP, filter or border on it is enforced; "
               "set up the PIM daemon, and see 'ip msdp pim-rp'")},
    {"ip igmp", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("no join or filter on it is enforced; set up the PIM daemon")},
    {"ip msdp cache-rejected-sa", "N",
     "This has no effect, and produces a warning.",
     NO_EFFECT("refused entries are always remembered, up to 'ip msdp received-limit'")},
    {"ip msdp log-adjacency-changes", "",
     "This has no effect, and produces a warning.",
     NO_EFFECT("a session's changes are always logged")},
    {"snmp-server group", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("no level, view or access list on it is enforced; each user reads everything")},
    {"snmp-server view", "...",
     "This has no effect, and produces a warning.",
     NO_EFFECT("the view is not enforced; each community and user reads everything")},
    {"end", "",
     "Leave configuration mode; in a file, this has no effect.",
     .is_ignored = true},
    {"exit", "",
     "Leave the present mode; in a file, this has no effect.",
     .is_ignored = true},
    {0},
};

/* clang-format on */
