#include "agent/client/commands.h"

#include "agent/client/actions.h"
#include "agent/client/arguments.h"
#include "agent/client/baseline.h"
#include "agent/client/check.h"
#include "agent/client/configure/configure.h"
#include "agent/client/configure/path.h"
#include "agent/client/debug.h"
#include "agent/client/errors.h"
#include "agent/client/follow_log.h"
#include "agent/client/history.h"
#include "agent/client/import_command.h"
#include "agent/client/peer_sas.h"
#include "agent/client/shell/shell.h"
#include "agent/client/show.h"
#include "agent/client/values.h"
#include "agent/client/vrfs.h"
#include "core/config/config.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    ANY = 24, /* as the most arguments of a command */
    USAGE_WIDTH = 35,
};

static command_function open_shell;

/* clang-format off */
static const struct cli_command commands[] = {
    {{"show", "summary"}, "", 0, 0, show_summary, .purpose = "a line for each peer",
     "Prints one line for each configured peer, with its state, how long it has been\n"
     "up or down, its resets and the number of entries learned from it. A peer\n"
     "without an address is listed under its host name, with the cause.\n"},
    {{"show", "peer"}, "[PEER [LIST [FILTER]]]", 0, ANY, show_peer,
     .purpose = "peers in detail, or the SAs of one",
     "Prints the state, last reset, timers, filters and counters of one peer, or of\n"
     "all peers. If a peer is down and the cause is known, it is on the line\n"
     "'Problem'.\n"
     "\n"
     "With accepted-sas or rejected-sas, it prints what the peer has announced within\n"
     "the SA hold time, with the rule or the list and line that decided. With\n"
     "advertised-sas, it prints each cached entry, whether the peer is sent it, and\n"
     "if not, why.\n",
     .complete = show_peer_complete},
    {{"show", "sa-cache"}, "[FILTER] [ASN] [at TIME]", 0, ANY, show_sa_cache, .purpose = "the cache",
     "Prints the entries of the SA cache, both learned and local. With an AS number,\n"
     "it prints only those whose RP is in that AS. With 'at', it prints the cache as\n"
     "it was then, and when and why each entry left it afterwards.\n",
     .complete = show_sa_cache_complete},
    {{"show", "count"}, "[ASN]", 0, 1, show_count, .purpose = "entries by peer and by AS",
     "Counts the cache's entries, sources and groups, by peer and by the AS of the\n"
     "RP. An AS number limits the second table to that AS.\n"},
    {{"show", "rpf"}, "RP", 1, 1, show_rpf, .purpose = "from whom an RP's SAs are accepted",
     "Prints the route to the RP, and for each peer that has an address, whether its\n"
     "SAs from that RP pass the peer-RPF check and by which rule.\n"},
    {{"show", "rejected"}, "[FILTER]", 0, ANY, show_rejected,
     .purpose = "what was refused, and why",
     "Prints the SA entries that were recently refused, with the peer and the reason.\n"
     "An entry stays in this list after it has been accepted, so check the column\n"
     "'Last'.\n"},
    {{"show", "monitor-groups"}, "", 0, 0, show_monitor_groups,
     .purpose = "the monitor groups and their members",
     "Prints each member of each monitor group, with the state of its session.\n"},
    {{"show", "compare"}, "{NAME|PEER,PEER...} [all] [FILTER]", 1, ANY, show_compare,
     .purpose = "sources that some peers lack",
     "Compares the members of the monitor group NAME, or the given peers. It prints\n"
     "each source that some of them announce and others do not, and since when. With\n"
     "'all', it also prints the sources that they all announce.\n",
     .complete = show_compare_complete},
    {{"show", "local-sources"}, "[FILTER]", 0, ANY, show_sources, .purpose = "our own sources",
     "Prints the local sources, how each was learned, and whether it is announced to\n"
     "peers. The filter may name only a group, a source and a group's name.\n"},
    {{"show", "receivers"}, "[FILTER]", 0, ANY, show_receivers,
     .purpose = "groups with receivers behind this RP",
     "Prints the groups that have receivers behind this RP, and how often a source of\n"
     "each was registered to the RP. The filter may name only a group and its name.\n"},
    {{"show", "pim"}, "", 0, 0, show_pim, .purpose = "the state of PIM integration",
     "Prints the state of PIM integration, what is missing if it is not working, and\n"
     "the counts of PIM Registers.\n"},
    {{"show", "lists"}, "", 0, 0, show_lists, .purpose = "lists and route maps with their hits",
     "Prints each rule of each access list, prefix list, AS-path list and route map,\n"
     "with the number of times that it matched.\n"},
    {{"show", "alarms"}, "", 0, 0, show_alarms, .purpose = "what is wrong now",
     "Prints the active alarms, oldest first. Each has its severity, its type, when\n"
     "it was raised, a summary, and on the next line what to do about it.\n"
     "Unless a VRF is named, it prints the alarms of all VRFs.\n"},
    {{"show", "watches"}, "", 0, 0, show_watches, .purpose = "whether each feed is there",
     "Prints each watch with its state, how many sources it has and expects, and when\n"
     "one was last announced. The states are present, missing, excess, unexpected,\n"
     "off-hours and waiting.\n"},
    {{"show", "history"}, "[FILTER] [type TYPE] [since TIME] [until TIME]", 0, ANY, show_history,
     .purpose = "past events",
     "Prints the events between two times, newest first, and then the gaps in the\n"
     "record. TYPE is one type of event or several with commas, such as\n"
     "peer-up,peer-down.\n",
     .complete = show_history_complete},
    {{"show", "timeline"}, "[FILTER|watch NAME] [since TIME] [until TIME]", 1, ANY, show_timeline,
     .purpose = "when a source or a watch was there",
     "Prints when a matching source or a watch was present, its availability, and each\n"
     "lifetime with its RP and peer. Time of which nothing is known is not counted as\n"
     "absent. By default, it covers the last 24 hours.\n",
     .complete = show_timeline_complete},
    {{"show", "samples"}, "[since TIME] [until TIME] [limit N]", 0, ANY, show_samples,
     .purpose = "the cache's size and the rates over time",
     "Prints the size of the cache, the peers that were up and the rates of SA\n"
     "entries, oldest first. It divides the time into at most N steps, by default 100.\n"
     "Without a time, it prints the newest N samples.\n",
     .complete = show_samples_complete},
    {{"show", "store"}, "", 0, 0, show_store, .purpose = "the state of the history store",
     "Prints whether the history is being stored, what is wrong if it is not, the\n"
     "store's size and limits, and how much is waiting or has been lost.\n"},
    {{"show", "debugging"}, "", 0, 0, show_debugging, .purpose = "what is being debugged",
     "Prints which peers are being debugged and how, and whether resets are.\n"
     "Unless a VRF is named, it covers all VRFs.\n"},
    {{"show", "vrfs"}, "[VRF]", 0, 1, show_vrfs, .purpose = "a line for each VRF",
     "Prints each VRF, or one, with its state, its peers, its entries and its alarms.\n"
     "If a VRF is down, the last column says why.\n",
     .complete = vrf_complete, .scope = SCOPE_DAEMON},
    {{"show", "config"}, "", 0, 0, show_config, .purpose = "the running configuration",
     "Prints the running configuration with its defaults filled in. Passwords, keys\n"
     "and the token are left out.\n",
     .scope = SCOPE_DAEMON},
    {{"why"}, "GROUP [SOURCE] [rp RP]", 1, ANY, explain_why,
     .purpose = "whether a source is known, or why not",
     "Prints msdpd's verdict on a group or on one of its sources, and since when it\n"
     "has been so. The evidence follows: each peer's copy, the rule or the list and\n"
     "line that decided, who is sent it, and the alarms that bear on it. GROUP is an\n"
     "address, a prefix, or text to find in the groups' names.\n"},
    {{"check"}, "[PEER] [THRESHOLD...]", 0, ANY, check_health, .purpose = "a Nagios plugin",
     "Checks the speaker, or one peer, and prints one line for Nagios. By default it\n"
     "warns if a peer is down or a limit is 90% used, and is critical if all peers\n"
     "are down, a limit is reached or msdpd does not answer. The exit status is 0 for\n"
     "OK, 1 for a warning, 2 for critical and 3 for unknown.\n",
     .is_plugin = true, .complete = check_complete},
    {{"check", "alarms"}, "", 0, 0, check_alarms, .purpose = "a Nagios plugin for the alarms",
     "Prints one line for Nagios, with the worst severity of the active alarms and\n"
     "the summaries of the oldest. The exit status is 0 without alarms, 1 for a\n"
     "warning, 2 for a critical alarm or if msdpd does not answer, and 3 for unknown.\n"
     "Unless a VRF is named, it covers all VRFs. One that is down is at least a\n"
     "warning, even if it has no alarm.\n",
     .is_plugin = true},
    {{"baseline"}, "[FILTER]", 0, ANY, print_baseline, .purpose = "print watches for today's cache",
     "Prints a watch line for each group in the cache, which expects the sources that\n"
     "the group has now. Add the lines that you want to msdpd.conf, and reload. The\n"
     "command itself changes nothing.\n"},
    {{"clear", "peer"}, "[PEER]", 0, 1, clear_peer, .purpose = "reset sessions and their counters",
     "Closes the session with a peer, so that it is established again, and resets its\n"
     "counters. Without a peer, it does so for every peer.\n"},
    {{"clear", "statistics"}, "[PEER]", 0, 1, clear_statistics, .purpose = "reset counters",
     "Resets the counters of a peer and leaves its session up. Without a peer, it\n"
     "resets those of every peer, the totals, the hits of the lists and the list of\n"
     "refused entries.\n"},
    {{"clear", "sa-cache"}, "[FILTER]", 0, ANY, clear_sa_cache, .purpose = "remove learned entries",
     "Removes the learned entries that match, or all of them. They return with their\n"
     "next refresh. Local sources stay.\n"},
    {{"shutdown"}, "PEER", 1, 1, shutdown_on, .purpose = "hold a peer down",
     "Closes the session with a peer and keeps it down. This lasts until 'no\n"
     "shutdown', a restart, or a reload that changes the peer's shutdown line.\n"},
    {{"no", "shutdown"}, "PEER", 1, 1, shutdown_off, .purpose = "let it come up",
     "Lets a peer that was shut down come up again. It is refused while 'ip msdp\n"
     "shutdown' holds all peers down.\n"},
    {{"debug"}, "[PEER] [KIND...]", 0, 4, debug_on, .purpose = "log a peer's traffic",
     "Logs the messages and peer-RPF decisions of one peer, or of all peers, until\n"
     "'no debug' or a restart. 'routes' adds each SA entry that is received or sent,\n"
     "and 'detail' adds those and each message's type and length. 'resets' logs the\n"
     "state of each session that is reset, and each failed attempt to connect.\n",
     .complete = debug_complete},
    {{"no", "debug"}, "[PEER] [KIND...]", 0, 4, debug_off, .purpose = "stop that",
     "Stops all debugging of one peer, or all debugging. With a kind, it stops only\n"
     "what 'debug' with that kind has started.\n",
     .complete = debug_complete},
    {{"undebug"}, "[PEER] [KIND...]", 0, 4, debug_off, .purpose = "the same as 'no debug'",
     "Does the same as 'no debug'. 'undebug all' stops all debugging, and unless a\n"
     "VRF is named, it does so in all VRFs.\n",
     .complete = debug_complete},
    {{"terminal", "monitor"}, "", 0, 0, terminal_monitor, .purpose = "follow the log",
     "Prints msdpd's log as it is written, until Ctrl-C. A terminal that does not\n"
     "keep up loses lines, and is told how many. In the shell, the log appears above\n"
     "the prompt until 'terminal no monitor'.\n",
     .scope = SCOPE_DAEMON, .not_in_shell = true},
    {{"source", "add"}, "SOURCE GROUP", 2, 2, source_add, .purpose = "announce a source",
     "Announces a local source of a group to the peers, until 'source del' or a\n"
     "restart.\n"},
    {{"source", "del"}, "SOURCE GROUP", 2, 2, source_delete, .purpose = "stop that",
     "Stops announcing a source that 'source add' added. Peers keep it until it\n"
     "expires from their caches.\n"},
    {{"request"}, "GROUP", 1, 1, request_group, .purpose = "send an SA-Request",
     "Asks a peer for the active sources of a group. The peer must be established and\n"
     "have 'ip msdp sa-request'.\n"},
    {{"traceroute"}, "SOURCE GROUP RP [HOPS]", 3, 4, trace_route,
     .purpose = "follow an SA back to its RP",
     "Follows an SA back to its RP over at most HOPS speakers, by default 32, and\n"
     "prints a line for each. Every speaker on the path must support MSDP traceroute.\n"
     "The exit status is 1 unless the trace reaches the RP.\n"},
    {{"reload"}, "", 0, 0, reload_config, .purpose = "read the configuration again",
     "Makes msdpd read its configuration file again, and prints the errors and\n"
     "warnings. If the file is refused, nothing changes and the exit status is 1.\n",
     .scope = SCOPE_DAEMON},
    {{"configure"}, "LINE...", 1, SIZE_MAX, configure_lines, .purpose = "change the configuration",
     "Applies lines to the configuration file as IOS would, and makes msdpd reload\n"
     "it. Each argument is a line, and 'no LINE' takes one back. If a line or the\n"
     "reload is refused, nothing changes and the exit status is 1.\n",
     .scope = SCOPE_DAEMON, .not_in_shell = true},
    {{"configure", "rollback"}, "", 0, 0, configure_rollback, .purpose = "undo the last change",
     "Restores the file as it was before msdpctl last changed it, and makes msdpd\n"
     "reload it. A second rollback undoes the first.\n",
     .scope = SCOPE_DAEMON},
    {{"shell"}, "", 0, 0, open_shell, .purpose = "type commands as on IOS",
     "Reads commands from the terminal or the standard input, with the modes of IOS.\n"
     "In it, '?' lists what may follow, and 'configure terminal' starts a change.\n",
     .scope = SCOPE_OWN, .not_in_shell = true},
    {{"import"}, "FILE", 1, 1, import_router, .purpose = "print a router's configuration as ours",
     "Translates the MSDP part of a router's configuration and prints it as an\n"
     "msdpd.conf. It needs no daemon, and the file '-' is the standard input. --from\n"
     "names the dialect if it is not detected, and --vrf chooses another instance\n"
     "than the default one. --all-vrfs brings all instances into one file. The exit\n"
     "status is 1 if the result has FILL-IN lines to complete.\n",
     .scope = SCOPE_OWN, .takes_import_options = true, .not_in_shell = true},
    {{"help"}, "[COMMAND]", 0, ANY, commands_help, .purpose = "explain a command",
     "Explains a command, or lists the commands that start with the given word.\n"
     "Without one, it lists all options and commands.\n",
     .scope = SCOPE_DAEMON, .not_in_shell = true},
};
/* clang-format on */

_Static_assert(COUNT_OF(commands) <= MAX_COMMANDS, "struct candidates has too little room");

struct candidates commands_find(char **words)
{
    return candidates_of(commands, COUNT_OF(commands), words);
}

static int open_shell(struct client *client, char **arguments)
{
    (void)arguments;
    return shell_run(client, commands, COUNT_OF(commands));
}

static struct cell usage_of(const struct cli_command *command)
{
    struct cell cell;
    snprintf(cell.s, sizeof cell.s, "%s%s%s%s%s", command->words[0], command->words[1] ? " " : "",
             command->words[1] ? command->words[1] : "", *command->arguments ? " " : "",
             command->arguments);
    return cell;
}

/* Explains the kinds of argument that `arguments` names, or with NULL all of them. */
static void print_argument_kinds(FILE *out, const char *arguments)
{
    static const char *const kinds[][2] = {
        {"PEER", "is an address, or the host name that a peer is configured with."},
        {"LIST", "is accepted-sas, rejected-sas or advertised-sas."},
        {"FILTER", "is any of: GROUP, SOURCE, 'rp RP', 'peer PEER'. Each may be a prefix.\n"
                   "It may also have 'name TEXT', for the groups whose names contain the text."},
        {"TIME", "is an age such as 90s, 30m, 2h, 3d or 1w, a local time such as\n"
                 "2026-03-01 09:30, or RFC 3339. Times are printed in UTC."},
        {"KIND", "is detail or routes; or, alone, resets or all."},
        {"THRESHOLD", "is down, entries, usage or uptime, then a warning and a critical range."},
    };
    const char *gap = "\n";
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!arguments || strstr(arguments, kinds[i][0])) {
            fprintf(out, "%s%s %s\n", gap, kinds[i][0], kinds[i][1]);
            gap = "";
        }
    }
}

static void print_purpose(FILE *out, const struct cli_command *command)
{
    struct cell usage = usage_of(command);
    if (strlen(usage.s) >= USAGE_WIDTH)
        fprintf(out, "  %s\n  %*s %s\n", usage.s, USAGE_WIDTH, "", command->purpose);
    else
        fprintf(out, "  %-*s %s\n", USAGE_WIDTH, usage.s, command->purpose);
}

void commands_print_usage(FILE *out)
{
    fputs("usage: msdpctl [-s SOCKET | -u URL [--cacert FILE]] [OPTION...] COMMAND\n"
          "\n"
          "  -s SOCKET       the control socket (default " DEFAULT_CONTROL_SOCKET ")\n"
          "  -u URL          the read-only API, as in http://127.0.0.1:8639 or http://[::1]:8639\n"
          "  --cacert FILE   the certificate to trust for an https URL\n"
          "  -f FILE         for configure and shell: the file that msdpd reads, if it runs as\n"
          "                  another user and the file is not " DEFAULT_CONFIG_FILE "\n"
          "  --format FORMAT text (the default), ios or json\n"
          "  --json          print the API's answer, as --format json does\n"
          "  --vrf NAME      the VRF, or for import the instance, if not the default one\n"
          "  --from DIALECT  for import: ios, ios-xe, ios-xr, nx-os, eos, vrp, comware, junos or "
          "frr\n"
          "  --all-vrfs      for import: all instances, each as a VRF\n"
          "\n"
          "With -u, a token is taken from " TOKEN_VARIABLE ".\n"
          "On a terminal, msdpctl without a command opens the shell.\n"
          "\n"
          "Commands, whose words may be shortened:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        print_purpose(out, &commands[i]);
    print_argument_kinds(out, NULL);
}

static void choose_vrf(struct client *client, const struct candidates *found)
{
    if (found->vrf && (client->all_vrfs || (client->vrf && strcmp(client->vrf, found->vrf) != 0)))
        quit(EXIT_USAGE, "the command names the VRF '%s', and an option names another", found->vrf);
    if (found->vrf)
        client->vrf = found->vrf;
    if (client_is_in_other_vrf(client) && found->command->scope == SCOPE_DAEMON)
        quit(EXIT_USAGE, "%s", TAKES_NO_VRF);
    if (found->command->scope == SCOPE_SPEAKER)
        vrf_check(client);
}

int commands_run(struct client *client, char **arguments)
{
    struct candidates found = commands_find(arguments);
    const struct cli_command *command = found.command;
    if (!command)
        quit(EXIT_USAGE, "the command is incomplete; go on with one of: %s",
             candidates_next_words(&found, ", ").s);
    if (command->is_plugin)
        act_as_plugin();
    size_t count = 0;
    while (found.words[count])
        count++;
    if (count < command->least || count > command->most)
        quit(EXIT_USAGE, "usage: %s %s",
             command->scope == SCOPE_DAEMON ? "msdpctl" : program_with_vrf(client).s,
             usage_of(command).s);
    if ((client->dialect || client->all_vrfs) && !command->takes_import_options)
        quit(EXIT_USAGE, "--from and --all-vrfs are for import");
    choose_vrf(client, &found);
    return command->run(client, found.words);
}

int commands_help(struct client *client, char **arguments)
{
    (void)client;
    struct candidates found = commands_find(arguments);
    if (found.command) {
        printf("usage: msdpctl %s\n\n%s", usage_of(found.command).s, found.command->help);
        print_argument_kinds(stdout, found.command->arguments);
    } else if (found.depth == 0) {
        commands_print_usage(stdout);
    } else {
        for (size_t i = 0; i < COUNT_OF(commands); i++)
            if (found.possible[i])
                print_purpose(stdout, &commands[i]);
    }
    return EXIT_SUCCESS;
}

/* Whether the words end with these two keywords, of which the last may be short. */
static bool end_with(char **words, const char *before, const char *last)
{
    size_t count = 0;
    while (words[count])
        count++;
    return count >= 2 && strcasecmp(words[count - 2], before) == 0 &&
           is_short_for(words[count - 1], last);
}

int commands_complete(struct client *client, char **arguments)
{
    client->is_completing = true;
    if (end_with(arguments, "msdp", "vrf")) {
        vrf_complete(client, (char *[]){NULL});
        return EXIT_SUCCESS;
    }
    struct candidates found = commands_find(arguments);
    bool is_help = found.command && found.command->run == commands_help;
    if (is_help)
        found = commands_find(found.words);
    if (found.vrf)
        client->vrf = found.vrf;
    if (end_with(arguments, "ip", "msdp"))
        puts("vrf");
    if (!found.command)
        puts(candidates_next_words(&found, "\n").s);
    else if (!is_help)
        complete_arguments(client, found.command, found.words);
    return EXIT_SUCCESS;
}
