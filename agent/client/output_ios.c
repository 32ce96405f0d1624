#include "agent/client/output_ios.h"

#include "agent/client/errors.h"
#include "agent/client/output_text.h"
#include "agent/client/text_listings.h"

#include <errno.h>
#include <string.h>
#include <time.h>

#define TEXT_OR(object, path, otherwise) (cell_or(object, path, otherwise).s)

enum {
    DAY = 86400,
    WEEK = 7 * DAY,
};

/* Rows wait in a temporary file if a line that depends on all of them comes first. */
static FILE *waiting_rows;
static size_t unsent_count;

static struct cell cell_or(const json_t *object, const char *path, const char *otherwise)
{
    struct cell cell = cell_of(object, path);
    if (!has_value(object, path))
        TEXT_COPY(cell.s, otherwise);
    return cell;
}

static struct cell duration(json_int_t seconds)
{
    struct cell cell = {""};
    if (seconds >= WEEK)
        cell_add(&cell, "%lldw%lldd", seconds / WEEK, seconds % WEEK / DAY);
    else if (seconds >= DAY)
        cell_add(&cell, "%lldd%02lldh", seconds / DAY, seconds % DAY / 3600);
    else
        cell_add(&cell, "%02lld:%02lld:%02lld", seconds / 3600, seconds / 60 % 60, seconds % 60);
    return cell;
}

static struct cell duration_at(const json_t *object, const char *path)
{
    return duration(json_integer_value(at_path(object, path)));
}

static struct cell time_since(const json_t *object, const char *path)
{
    struct tm fields = {0};
    if (!strptime(TEXT(object, path), "%Y-%m-%dT%H:%M:%S", &fields))
        return (struct cell){"?"};
    time_t seconds = time(NULL) - timegm(&fields);
    return duration(seconds > 0 ? seconds : 0);
}

static bool is_in_state(const json_t *peer, const char *state)
{
    return strcmp(TEXT(peer, "state"), state) == 0;
}

static const char *up_or_down(const json_t *peer)
{
    return is_in_state(peer, "established") ? "Up" : "Down";
}

static struct cell time_in_state(const json_t *peer)
{
    return duration_at(peer,
                       has_value(peer, "uptime_seconds") ? "uptime_seconds" : "downtime_seconds");
}

static void print_summary(const json_t *answer)
{
    puts("MSDP Peer Status Summary\n"
         "Peer Address     AS    State    Uptime/  Reset SA    Peer Name\n"
         "                                Downtime Count Count");
    const json_t *peers = at_path(answer, "peers");
    for (size_t i = 0; i < json_array_size(peers); i++) {
        const json_t *peer = json_array_get(peers, i);
        printf(
            "%-16s %-5s %-8s %-8s %-5s %-5s %s\n", TEXT(peer, "address"), TEXT_OR(peer, "as", "?"),
            is_in_state(peer, "disabled") ? "Shutdown" : up_or_down(peer), time_in_state(peer).s,
            TEXT(peer, "counters.resets"), TEXT(peer, "sa_count"), TEXT_OR(peer, "host_name", "?"));
    }
}

static void print_connection(const json_t *peer)
{
    printf("  Connection status:\n    State: %s, Resets: %s, Connection source: %s (%s)\n",
           up_or_down(peer), TEXT(peer, "counters.resets"),
           TEXT_OR(peer, "settings.connect_source", "none"),
           TEXT_OR(peer, "local_address", "0.0.0.0"));
    if (is_in_state(peer, "disabled"))
        puts("    Peer is administratively shut down");
    else if (has_value(peer, "connect_error"))
        printf("    Problem: %s\n", TEXT(peer, "connect_error"));
    if (has_value(peer, "md5_hint"))
        printf("    Hint: %s\n", TEXT(peer, "md5_hint"));
    printf("    Uptime(Downtime): %s, Messages sent/received: %s/%s\n", time_in_state(peer).s,
           TEXT(peer, "counters.out_messages"), TEXT(peer, "counters.in_messages"));
    /* IOS discards messages when a peer's queue is full. msdpd serves such a peer from its cache.
     */
    puts("    Output messages discarded: 0");
    printf("    Connection and counters cleared %s ago\n", time_since(peer, "counters_since").s);
}

/* A filter that names no list denies everything. */
static struct cell list_of(const json_t *filter)
{
    bool denies_all = json_is_object(filter);
    const char *key;
    json_t *list;
    json_object_foreach ((json_t *)filter, key, list)
        denies_all = denies_all && !json_is_string(list);
    return cell_or(filter, "list", denies_all ? "everything" : "none");
}

static void print_filter(const char *direction, const json_t *filter)
{
    printf("    %s (S,G) filter: %s, route-map: %s\n", direction, list_of(filter).s,
           TEXT_OR(filter, "route_map", "none"));
    printf("    %s RP filter: %s, route-map: %s\n", direction, TEXT_OR(filter, "rp_list", "none"),
           TEXT_OR(filter, "rp_route_map", "none"));
}

static void print_policy(const json_t *peer)
{
    puts("  SA Filtering:");
    print_filter("Input", at_path(peer, "settings.sa_filter_in"));
    print_filter("Output", at_path(peer, "settings.sa_filter_out"));
    printf("  SA-Requests:\n    Input filter: %s\n",
           list_of(at_path(peer, "settings.sa_request_filter")).s);
    printf("  Peer ttl threshold: %s\n", TEXT(peer, "settings.ttl_threshold"));
    printf("  SAs learned from this peer: %s", TEXT(peer, "sa_count"));
    if (has_value(peer, "settings.sa_limit"))
        printf(", SAs limit: %s", TEXT(peer, "settings.sa_limit"));
    putchar('\n');
    if (has_value(peer, "settings.sa_rate_limit"))
        printf("  SA rate limit: %s new entries a second\n", TEXT(peer, "settings.sa_rate_limit"));
    if (json_array_size(at_path(peer, "settings.monitor_groups")) > 0)
        printf("  Monitor groups: %s\n", TEXT(peer, "settings.monitor_groups"));
}

static void print_counters(const json_t *counters)
{
    printf("  Message counters:\n    RPF Failure count: %s\n", TEXT(counters, "rpf_failures"));
    printf("    SA Messages in/out: %s/%s\n", TEXT(counters, "in_sas"), TEXT(counters, "out_sas"));
    printf("    SA Requests in: %s\n", TEXT(counters, "in_sa_requests"));
    printf("    SA Responses out: %s\n", TEXT(counters, "out_sa_responses"));
    printf("    Data Packets in/out: %s/%s\n", TEXT(counters, "in_data_packets"),
           TEXT(counters, "out_data_packets"));
}

/* Cisco's own parser finds a peer only by "(?)", so the host name is on the next line. */
static void print_peer(const json_t *peer)
{
    bool is_configured = has_value(peer, "settings.remote_as") && !has_value(peer, "bgp");
    printf("MSDP Peer %s (?), AS %s%s\n", TEXT(peer, "address"), TEXT_OR(peer, "as", "?"),
           is_configured ? " (configured AS)" : "");
    if (has_value(peer, "host_name"))
        printf("  Host name: %s\n", TEXT(peer, "host_name"));
    if (has_value(peer, "description"))
        printf("  Description: %s\n", TEXT(peer, "description"));
    print_connection(peer);
    print_policy(peer);
    printf("  Number of connection transitions to Established state: %s\n",
           TEXT(peer, "counters.established_transitions"));
    printf("  Input queue size: %s, Output queue size: %s\n", TEXT(peer, "input_queue_bytes"),
           TEXT(peer, "output_queue_entries"));
    printf("  MD5 signature protection on MSDP TCP connection: %s\n",
           json_is_true(at_path(peer, "settings.md5")) ? "enabled" : "not enabled");
    print_counters(at_path(peer, "counters"));
}

static void print_peers(const json_t *answer)
{
    const json_t *peers = at_path(answer, "peers");
    for (size_t i = 0; i < json_array_size(peers); i++)
        print_peer(json_array_get(peers, i));
}

static void print_count(const json_t *answer)
{
    size_t i;
    json_t *row;
    puts("SA State per Peer Counters, <Peer>: <# SA learned>");
    json_array_foreach (at_path(answer, "peers"), i, row)
        if (has_value(row, "peer"))
            printf("    %s: %s\n", TEXT(row, "peer"), TEXT(row, "sa_count"));
    puts("SA State per ASN Counters, <asn>: <# sources>/<# groups>");
    printf("    Total entries: %s\n", TEXT(answer, "sa_count"));
    json_array_foreach (at_path(answer, "ases"), i, row)
        printf("    %s: %s/%s\n", TEXT_OR(row, "as", "?"), TEXT(row, "source_count"),
               TEXT(row, "group_count"));
}

static void print_view(enum view view, const json_t *answer)
{
    static void (*const printers[VIEWS])(const json_t *) = {
        [VIEW_SUMMARY] = print_summary,
        [VIEW_PEER] = print_peer,
        [VIEW_PEERS] = print_peers,
        [VIEW_COUNT] = print_count,
    };
    if (printers[view])
        printers[view](answer);
    else
        text_output.print_view(view, answer);
}

static _Noreturn void quit_without_file(void)
{
    quit(EXIT_FAILURE, "cannot keep the entries in a temporary file: %s; --format text needs none",
         strerror(errno));
}

static void start_waiting(void)
{
    waiting_rows = tmpfile();
    if (!waiting_rows)
        quit_without_file();
}

static void print_waiting(const char *heading)
{
    if (ferror(waiting_rows) || fseek(waiting_rows, 0, SEEK_SET) != 0)
        quit_without_file();
    puts(heading);
    char bytes[BUFSIZ];
    for (size_t size; (size = fread(bytes, 1, sizeof bytes, waiting_rows)) > 0;)
        fwrite(bytes, 1, size, stdout);
    if (ferror(waiting_rows))
        quit_without_file();
    fclose(waiting_rows);
}

static void start_cache(const struct listing_head *head)
{
    (void)head;
    start_waiting();
}

static void print_cached(const json_t *row)
{
    fprintf(waiting_rows, "(%s, %s), RP %s, %sAS %s, %s/%s, Peer %s\n", TEXT(row, "source"),
            TEXT(row, "group"), TEXT(row, "rp"), has_value(row, "origin_as") ? "BGP/" : "",
            TEXT_OR(row, "origin_as", "?"), duration_at(row, "uptime_seconds").s,
            has_value(row, "expires_in_seconds") ? duration_at(row, "expires_in_seconds").s
                                                 : "never",
            TEXT_OR(row, "peer", "local"));
    if (has_value(row, "peer") && has_value(row, "in_sas"))
        fprintf(waiting_rows,
                "  Learned from peer %s, RPF peer %s,\n"
                "  SAs received: %s, Encapsulated data received: %s\n",
                TEXT(row, "peer"), TEXT_OR(row, "rpf_peer", "0.0.0.0"), TEXT(row, "in_sas"),
                TEXT(row, "in_data_packets"));
}

static void end_cache(const struct listing_head *head, size_t count)
{
    (void)head;
    struct cell heading = {""};
    cell_add(&heading, "MSDP Source-Active Cache - %zu entries", count);
    print_waiting(heading.s);
}

static void start_received(const struct listing_head *head)
{
    printf("MSDP SA %s from peer %s (?)\n\n",
           head->kind == LISTING_ACCEPTED ? "accepted" : "rejected", head->peer);
}

static void print_received(const json_t *row)
{
    printf("%-15s %s (?) RP: %s", TEXT(row, "group"), TEXT(row, "source"), TEXT(row, "rp"));
    if (json_is_false(at_path(row, "accepted")))
        printf(", Reason: %s", decision_of(row, "reason").s);
    putchar('\n');
}

static void start_advertised(const struct listing_head *head)
{
    start_waiting();
    printf("MSDP SA advertised to peer %s (?) from mroute table\n\n", head->peer);
}

/* A script takes each row for an entry that is sent, so the others are only counted. */
static void print_advertised(const json_t *row)
{
    if (!json_is_true(at_path(row, "sent")))
        unsent_count++;
    else if (has_value(row, "peer"))
        fprintf(waiting_rows, "%-15s %s (?) RP: %s\n", TEXT(row, "group"), TEXT(row, "source"),
                TEXT(row, "rp"));
    else
        printf("%-15s %s (?)\n", TEXT(row, "group"), TEXT(row, "source"));
}

static void end_advertised(const struct listing_head *head, size_t count)
{
    (void)count;
    struct cell heading = {""};
    cell_add(&heading, "\nMSDP SA advertised to peer %s (?) from SA cache\n", head->peer);
    print_waiting(heading.s);
    if (unsent_count > 0)
        printf("\nEntries not advertised: %zu; the text format says why\n", unsent_count);
}

static const struct {
    void (*start)(const struct listing_head *head); /* NULL if IOS has no such listing */
    void (*print_row)(const json_t *row);
    void (*end)(const struct listing_head *head, size_t count); /* may be NULL */
} listings[LISTINGS] = {
    [LISTING_SA_CACHE] = {start_cache, print_cached, end_cache},
    [LISTING_ACCEPTED] = {start_received, print_received, NULL},
    [LISTING_REFUSED] = {start_received, print_received, NULL},
    [LISTING_ADVERTISED] = {start_advertised, print_advertised, end_advertised},
};

static void start_listing(const struct listing_head *head, const json_t *first_rows)
{
    if (listings[head->kind].start)
        listings[head->kind].start(head);
    else
        text_start_listing(head, first_rows);
}

static void print_row(const struct listing_head *head, const json_t *row, size_t index)
{
    if (listings[head->kind].start)
        listings[head->kind].print_row(row);
    else
        text_print_row(head, row, index);
}

static void end_listing(const struct listing_head *head, size_t count)
{
    if (listings[head->kind].end)
        listings[head->kind].end(head, count);
    if (listings[head->kind].start)
        text_print_caveats(head);
    else
        text_end_listing(head, count);
}

const struct output_format ios_output = {false, print_view, start_listing, print_row, end_listing};
