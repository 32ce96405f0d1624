#include "agent/client/text_history.h"

#include <string.h>

#define MIB 1048576.0

static struct cell peer_of_event(const json_t *event, const char *path)
{
    return has_value(event, "source") ? peer_or_local(event, path) : cell_of(event, path);
}

static struct cell reason_and_detail(const json_t *event, const char *path)
{
    if (!has_value(event, path))
        return cell_of(event, "detail");
    struct cell cell = cell_of(event, path);
    if (has_value(event, "detail"))
        cell_add(&cell, ": %s", TEXT(event, "detail"));
    return cell;
}

const struct column event_columns[] = {
    {"Time", -20, "time", NULL},
    {"Event", -13, "type", NULL},
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"Peer", -15, "peer", peer_of_event},
    {"Reason", -15, "reason", reason_and_detail},
    {0},
};

/* An entry of a past cache is a lifetime, with another name for its beginning. */
static struct cell beginning_of(const json_t *row, const char *path)
{
    return cell_of(row, has_value(row, path) ? path : "first_seen");
}

const struct column lifetime_columns[] = {
    {"Source", -15, "source", NULL},
    {"Group", -15, "group", NULL},
    {"RP", -15, "rp", NULL},
    {"Peer", -15, "peer", peer_or_local},
    {"Since", -20, "began", beginning_of},
    {"Until", -20, "ended", NULL},
    {"End", -15, "end_reason", NULL},
    {0},
};

/* A count, and the extremes within its step if they differ from it. */
static struct cell count_with_range(const json_t *sample, const char *path)
{
    struct cell cell = cell_of(sample, path);
    struct cell min = {"min_"};
    struct cell max = {"max_"};
    cell_add(&min, "%s", path);
    cell_add(&max, "%s", path);
    if (has_value(sample, max.s) && !json_equal(at_path(sample, min.s), at_path(sample, max.s)))
        cell_add(&cell, " (%s-%s)", TEXT(sample, min.s), TEXT(sample, max.s));
    else if (has_value(sample, min.s) && !json_equal(at_path(sample, min.s), at_path(sample, path)))
        cell_add(&cell, " (min %s)", TEXT(sample, min.s));
    return cell;
}

const struct column sample_columns[] = {
    {"Time", -20, "time", NULL},
    {"Entries", -22, "sa_count", count_with_range},
    {"Peers up", -12, "established_peer_count", count_with_range},
    {"In/s", 9, "in_entries_per_second", NULL},
    {"Out/s", 9, "out_entries_per_second", NULL},
    {"Added/s", 9, "added_per_second", NULL},
    {"Expired/s", 9, "expired_per_second", NULL},
    {"Refused/s", 9, "refused_per_second", NULL},
    {0},
};

void text_print_cache_time(const json_t *facts)
{
    printf("The cache at %s\n", TEXT(facts, "at"));
}

static void print_availability(const json_t *facts)
{
    if (has_value(facts, "availability"))
        printf("Availability %.4f%%", json_number_value(at_path(facts, "availability")) * 100);
    else
        fputs("Availability not known", stdout);
    printf(": present %s, absent %s", SPAN(facts, "present_seconds"),
           SPAN(facts, "absent_seconds"));
    if (json_integer_value(at_path(facts, "unknown_seconds")) > 0)
        printf("; unknown %s, not counted", SPAN(facts, "unknown_seconds"));
    if (json_integer_value(at_path(facts, "off_hours_seconds")) > 0)
        printf("; off-hours %s, not counted", SPAN(facts, "off_hours_seconds"));
    putchar('\n');
}

void text_print_timeline(const json_t *facts)
{
    static const struct column columns[] = {
        {"Since", -20, "since", NULL},
        {"Until", -20, "until", NULL},
        {"Length", 8, "seconds", span_of},
        {"State", -1, "state", NULL},
        {0},
    };
    printf("From %s to %s", TEXT(facts, "since"), TEXT(facts, "until"));
    if (has_value(facts, "watch"))
        printf(", for the watch %s (min %s)", TEXT(facts, "watch"), TEXT(facts, "min"));
    putchar('\n');
    print_availability(facts);
    putchar('\n');
    table_print(columns, at_path(facts, "spans"));
    if (json_is_true(at_path(facts, "spans_truncated")))
        puts("Only the newest periods are listed, but the availability counts them all.");
    putchar('\n');
}

void text_print_sample_step(const json_t *facts)
{
    printf("Each row stands for %s seconds.\n", TEXT(facts, "interval_seconds"));
}

void text_print_gaps(const json_t *facts)
{
    if (has_value(facts, "complete_since"))
        printf("The history goes back to %s.\n", TEXT(facts, "complete_since"));
    size_t i;
    json_t *gap;
    json_array_foreach (at_path(facts, "gaps"), i, gap) {
        if (has_value(gap, "since"))
            printf("Gap from %s to ", TEXT(gap, "since"));
        else
            fputs("Gap before ", stdout);
        printf("%s (%s): ", TEXT(gap, "until"), TEXT(gap, "reason"));
        print_line(json_string_value(at_path(gap, "detail")));
    }
}

void text_print_store(const json_t *store)
{
    if (strcmp(TEXT(store, "state"), "off") == 0) {
        puts("State           off; nothing is stored without a state-directory");
        return;
    }
    printf("State           %s\n", TEXT(store, "state"));
    if (has_value(store, "problem"))
        printf("Problem         %s\n", TEXT(store, "problem"));
    printf("Keeps           %s days\n", TEXT(store, "keep_days"));
    printf("Size            %.1f MiB of %.0f MiB\n",
           json_number_value(at_path(store, "bytes")) / MIB,
           json_number_value(at_path(store, "max_bytes")) / MIB);
    printf("Waiting events  %s\n", TEXT(store, "waiting_events"));
    printf("Lost records    %s\n", TEXT(store, "lost_records"));
}
