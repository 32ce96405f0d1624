#include "agent/client/text_why.h"

#include "agent/client/text_listings.h"

static const struct column copy_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"Peer", -15, "peer", NULL},
    {"Accepted", -8, "accepted", NULL},
    {"Last", -20, "last_seen", NULL},
    {"Reason", -34, "reason", decision_of},
    {0},
};

static const struct column sending_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"To", -15, "to", NULL},
    {"Sent", -4, "sent", NULL},
    {"Reason", -34, "reason", sending_of},
    {0},
};

static const struct column difference_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"Monitor group", -13, "monitor_group", NULL},
    {"Since", -20, "since", NULL},
    {"Missing from", -24, "missing_from", some_peers},
    {"Announced by", -24, "announced_by", some_peers},
    {0},
};

static const struct column departure_columns[] = {
    {"Source", -15, "source", NULL}, {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},         {"Peer", -15, "peer", peer_or_local},
    {"Time", -20, "time", NULL},     {"Event", -10, "type", NULL},
    {"Reason", -15, "reason", NULL}, {0},
};

static void print_evidence(const char *title, const struct column *columns, const json_t *rows)
{
    if (json_array_size(rows) == 0)
        return;
    printf("\n%s:\n", title);
    table_print(columns, rows);
}

static void print_alarms(const json_t *alarms)
{
    const struct listing_head head = {.kind = LISTING_ALARMS};
    if (json_array_size(alarms) == 0)
        return;
    puts("\nAlarms that bear on it:");
    text_start_listing(&head, alarms);
    for (size_t i = 0; i < json_array_size(alarms); i++)
        text_print_row(&head, json_array_get(alarms, i), i);
}

static void print_departure(const json_t *answer)
{
    if (!has_value(answer, "departure"))
        return;
    json_t *rows = json_pack("[O]", at_path(answer, "departure"));
    print_evidence("The last entry that left the cache", departure_columns, rows);
    json_decref(rows);
}

static void print_verdict(const json_t *answer)
{
    printf("%s\nVerdict: %s", TEXT(answer, "title"), TEXT(answer, "verdict"));
    if (has_value(answer, "since"))
        printf(", since %s", TEXT(answer, "since"));
    puts("\n");
    size_t i;
    json_t *sentence;
    json_array_foreach (at_path(answer, "sentences"), i, sentence)
        print_line(json_string_value(sentence));
}

void text_print_why(const json_t *answer)
{
    print_verdict(answer);
    print_evidence("In the cache", text_columns(LISTING_SA_CACHE), at_path(answer, "entries"));
    print_evidence("What the peers sent", copy_columns, at_path(answer, "copies"));
    print_evidence("What the peers are sent", sending_columns, at_path(answer, "advertised"));
    print_evidence("Local sources that are not announced", text_columns(LISTING_SOURCES),
                   at_path(answer, "unannounced"));
    print_evidence("Where monitor groups differ", difference_columns,
                   at_path(answer, "differences"));
    print_departure(answer);
    print_alarms(at_path(answer, "alarms"));
    if (json_is_true(at_path(answer, "truncated")))
        puts("\nThere is more evidence than these lists show. Ask about fewer groups or sources.");
    if (json_is_false(at_path(answer, "complete")))
        puts("\nThe evidence is not complete, so the verdict does not rest on everything.");
}
