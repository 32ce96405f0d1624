#include "agent/client/text_listings.h"

#include "agent/client/text_history.h"

#include <string.h>

static const struct column sa_cache_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"AS", 10, "origin_as", NULL},
    {"Uptime", 8, "uptime_seconds", span_of},
    {"Expires", 8, "expires_in_seconds", span_of},
    {"To RP", -5, "handed_to_rp", NULL},
    {"Peer", -15, "peer", peer_or_local},
    {0},
};

static const struct column rejected_columns[] = {
    {"Source", -15, "source", NULL}, {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},         {"Peer", -15, "peer", NULL},
    {"Count", 7, "count", NULL},     {"Last", -20, "last_seen", NULL},
    {"Reason", -15, "reason", NULL}, {0},
};

static const struct column source_columns[] = {
    {"Source", -15, "source", NULL},         {"Group", -15, "group", NULL},
    {"Announced", -9, "announced", NULL},    {"Since", -20, "first_seen", NULL},
    {"Learned by", -10, "learned_by", NULL}, {0},
};

static const struct column receiver_columns[] = {
    {"Group", -15, "group", NULL},           {"Since", -20, "first_seen", NULL},
    {"Handovers", 9, "handovers", NULL},     {"Last handover", -20, "last_handover", NULL},
    {"Learned by", -10, "learned_by", NULL}, {0},
};

static const struct column rule_columns[] = {
    {"Kind", -12, "kind", NULL}, {"List", -20, "list", NULL}, {"Seq", 5, "sequence", NULL},
    {"Hits", 10, "hits", NULL},  {"Rule", -1, "rule", NULL},  {0},
};

static const struct column alarm_columns[] = {
    {"Severity", -8, "severity", NULL},
    {"Type", -16, "type", NULL},
    {"Since", -20, "since", NULL},
    {"Summary", -1, "summary", NULL},
    {0},
};

static const struct column vrf_alarm_columns[] = {
    {"Severity", -8, "severity", NULL}, {"VRF", -15, "vrf", NULL},
    {"Type", -16, "type", NULL},        {"Since", -20, "since", NULL},
    {"Summary", -1, "summary", NULL},   {0},
};

static const struct column vrf_columns[] = {
    {"VRF", -15, "name", NULL},
    {"State", -5, "state", NULL},
    {"Peers", 5, "peers", NULL},
    {"Up", 5, "established", NULL},
    {"SAs", 8, "sa_count", NULL},
    {"Alarms", 6, "alarms", NULL},
    {"Worst", -8, "worst_severity", NULL},
    {"Problem", -1, "problem", NULL},
    {0},
};

static struct cell expected_sources(const json_t *watch, const char *path)
{
    struct cell cell = cell_of(watch, path);
    if (!has_value(watch, "max"))
        cell_add(&cell, "+");
    else if (!json_equal(at_path(watch, path), at_path(watch, "max")))
        cell_add(&cell, "-%s", TEXT(watch, "max"));
    return cell;
}

static struct cell hours_of(const json_t *watch, const char *path)
{
    return has_value(watch, path) ? cell_of(watch, path) : (struct cell){"always"};
}

static const struct column watch_columns[] = {
    {"Watch", -24, "name", NULL},          {"State", -10, "state", NULL},
    {"Sources", 7, "sources", NULL},       {"Expected", 8, "min", expected_sources},
    {"Last seen", -20, "last_seen", NULL}, {"Group", -18, "group", NULL},
    {"During", -19, "during", hours_of},   {0},
};

static const struct column received_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"Since", -20, "first_seen", NULL},
    {"Last", -20, "last_seen", NULL},
    {"Reason", -34, "reason", decision_of},
    {0},
};

static const struct column advertised_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"From", -15, "peer", peer_or_local},
    {"Sent", -4, "sent", NULL},
    {"Reason", -34, "reason", sending_of},
    {0},
};

static const struct column difference_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"Since", -20, "since", NULL},
    {"Missing from", -24, "missing_from", some_peers},
    {"Announced by", -24, "announced_by", some_peers},
    {0},
};

static const struct {
    const struct column *columns;
    const char *one; /* what a row is called, or NULL if the rows are not counted */
    const char *many;
    void (*print_heading)(const json_t *facts); /* may be NULL */
} listings[LISTINGS] = {
    [LISTING_SA_CACHE] = {sa_cache_columns, "entry", "entries", NULL},
    [LISTING_REJECTED] = {rejected_columns, "entry", "entries", NULL},
    [LISTING_SOURCES] = {source_columns, "entry", "entries", NULL},
    [LISTING_RECEIVERS] = {receiver_columns, "entry", "entries", NULL},
    [LISTING_RULES] = {rule_columns, NULL, NULL, NULL},
    [LISTING_ALARMS] = {alarm_columns, "alarm", "alarms", NULL},
    [LISTING_VRF_ALARMS] = {vrf_alarm_columns, "alarm", "alarms", NULL},
    [LISTING_VRFS] = {vrf_columns, "VRF", "VRFs", NULL},
    [LISTING_WATCHES] = {watch_columns, "watch", "watches", NULL},
    [LISTING_ACCEPTED] = {received_columns, "entry", "entries", NULL},
    [LISTING_REFUSED] = {received_columns, "entry", "entries", NULL},
    [LISTING_ADVERTISED] = {advertised_columns, "entry", "entries", NULL},
    [LISTING_COMPARE] = {difference_columns, "entry", "entries", NULL},
    [LISTING_HISTORY] = {event_columns, "event", "events", NULL},
    [LISTING_PAST_CACHE] = {lifetime_columns, "entry", "entries", text_print_cache_time},
    [LISTING_TIMELINE] = {lifetime_columns, "lifetime", "lifetimes", text_print_timeline},
    [LISTING_SAMPLES] = {sample_columns, "sample", "samples", text_print_sample_step},
};

const struct column *text_columns(enum listing listing)
{
    return listings[listing].columns;
}

void text_start_listing(const struct listing_head *head, const json_t *first_rows)
{
    if (listings[head->kind].print_heading)
        listings[head->kind].print_heading(head->facts);
    table_print_titles(text_columns(head->kind), first_rows);
}

void text_print_row(const struct listing_head *head, const json_t *row, size_t index)
{
    (void)index;
    table_print_row(text_columns(head->kind), row);
    if (has_value(row, "advice"))
        printf("%10s%s\n", "", TEXT(row, "advice"));
}

/* Peers that all lack a session do not differ, and that must not pass for agreement. */
static void print_peers_down(const json_t *peers)
{
    size_t i;
    json_t *peer;
    json_array_foreach (peers, i, peer)
        if (strcmp(TEXT(peer, "state"), "established") != 0)
            printf("The peer %s has no session; its state is %s.\n", TEXT(peer, "address"),
                   TEXT(peer, "state"));
}

void text_print_caveats(const struct listing_head *head)
{
    print_peers_down(at_path(head->facts, "peers"));
    text_print_gaps(head->facts);
    if (!json_is_false(at_path(head->facts, "complete")))
        return;
    if (head->kind == LISTING_PAST_CACHE)
        puts("This list is not complete: the cache may have had more entries.");
    else if (head->kind == LISTING_COMPARE)
        puts(
            "This list is not complete: a peer has sent more than msdpd keeps for it, and may seem "
            "to lack what it has.");
    else
        printf("This list is not complete: %s has sent more than msdpd keeps for it.\n",
               head->peer ? head->peer : "a peer");
}

void text_end_listing(const struct listing_head *head, size_t count)
{
    const char *one = listings[head->kind].one;
    if (one && count == 0 && json_array_size(at_path(head->facts, "gaps")) > 0)
        printf("No %s is on record, but the record has gaps.\n", one);
    else if (one)
        printf("%zu %s\n", count, count == 1 ? one : listings[head->kind].many);
    text_print_caveats(head);
}
