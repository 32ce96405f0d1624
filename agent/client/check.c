#include "agent/client/check.h"

#include "agent/client/arguments.h"
#include "agent/client/errors.h"
#include "agent/client/nagios.h"
#include "agent/client/pages.h"
#include "agent/client/values.h"
#include "agent/client/vrfs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum measure {
    DOWN,
    ENTRIES,
    USAGE,
    UPTIME,
    MEASURES,
};

static const struct {
    const char *name;
    const char *unit;
} measures[MEASURES] = {
    [DOWN] = {"down", ""},
    [ENTRIES] = {"entries", ""},
    [USAGE] = {"usage", "%"},
    [UPTIME] = {"uptime", "s"},
};

struct gauge {
    struct range warning;
    struct range critical;
    bool is_known;
    int64_t value;
    struct cell remark; /* printed if it raises an alarm */
};

struct check {
    const char *peer; /* as typed, or NULL for all */
    struct gauge gauges[MEASURES];
    int64_t established;
    int64_t shut_down;
    struct cell vrf_problem; /* empty unless the VRF is down */
};

static void set_ranges(struct gauge *gauge, const char *warning, const char *critical)
{
    bool is_warning_good = range_parse(warning, &gauge->warning);
    if (!is_warning_good || !range_parse(critical, &gauge->critical))
        quit(EXIT_USAGE, "'%s' is not a range such as 10, 10: or 10:20",
             is_warning_good ? critical : warning);
}

static enum measure measure_named(const char *word)
{
    enum measure measure = 0;
    while (measure < MEASURES && strcasecmp(measures[measure].name, word) != 0)
        measure++;
    return measure;
}

static void read_arguments(struct check *check, char **words)
{
    if (*words && measure_named(*words) == MEASURES)
        check->peer = *words++;
    for (; *words; words += 3) {
        enum measure measure = measure_named(*words);
        if (measure == MEASURES)
            quit(EXIT_USAGE, "'%s' is not one of: down, entries, usage, uptime", *words);
        if (!words[1] || !words[2])
            quit(EXIT_USAGE, "'%s' needs a warning range and a critical range", *words);
        if (*check->gauges[measure].warning.text)
            quit(EXIT_USAGE, "'%s' is given twice", *words);
        set_ranges(&check->gauges[measure], words[1], words[2]);
    }
}

static int64_t number_at(const json_t *object, const char *path)
{
    return json_integer_value(at_path(object, path));
}

/* Returns the remark, empty, for the caller to write. */
static struct cell *set_value(struct gauge *gauge, int64_t value)
{
    gauge->is_known = true;
    gauge->value = value;
    gauge->remark.s[0] = '\0';
    return &gauge->remark;
}

/* A limit of 0 is a way to take nothing from a peer, and no cause for alarm. */
static void note_limit(struct check *check, int64_t count, int64_t limit, const char *holder,
                       const char *name)
{
    struct gauge *usage = &check->gauges[USAGE];
    if (limit > 0 && (!usage->is_known || count * 100 / limit > usage->value))
        cell_add(set_value(usage, count * 100 / limit),
                 "%s has %" PRId64 " entries and its %s is %" PRId64, holder, count, name, limit);
}

static void note_session(struct check *check, const json_t *peer)
{
    struct gauge *uptime = &check->gauges[UPTIME];
    int64_t seconds = number_at(peer, "uptime_seconds");
    check->established++;
    if (!uptime->is_known || seconds < uptime->value)
        cell_add(set_value(uptime, seconds), "%s has been up for %s", TEXT(peer, "address"),
                 SPAN(peer, "uptime_seconds"));
}

static void note_outage(struct gauge *down, const json_t *peer)
{
    enum {
        MOST_NAMED = 3
    };
    if (++down->value > MOST_NAMED) {
        cell_add(&down->remark, "%s", down->value == MOST_NAMED + 1 ? ", and more" : "");
        return;
    }
    cell_add(&down->remark, "%s%s", down->value > 1 ? ", " : "", TEXT(peer, "address"));
    if (json_is_string(at_path(peer, "description"))) {
        char start[48];
        TEXT_COPY(start, TEXT(peer, "description"));
        cell_add(&down->remark, " (%s)", start);
    }
    cell_add(&down->remark, " is down for %s", SPAN(peer, "downtime_seconds"));
    if (lacks_address(peer))
        cell_add(&down->remark, " because %s", TEXT(peer, "connect_error"));
    else if (json_is_object(at_path(peer, "last_reset")))
        cell_add(&down->remark, " after %s", TEXT(peer, "last_reset.reason"));
}

static void note_peer(struct check *check, const json_t *peer)
{
    if (strcmp(TEXT(peer, "state"), "established") == 0)
        note_session(check, peer);
    else if (strcmp(TEXT(peer, "state"), "disabled") == 0)
        check->shut_down++;
    else
        note_outage(&check->gauges[DOWN], peer);
    note_limit(check, number_at(peer, "sa_count"), number_at(peer, "settings.sa_limit"),
               TEXT(peer, "address"), "sa-limit");
}

static void note_entries(struct check *check, const json_t *holder)
{
    int64_t count = number_at(holder, "sa_count");
    cell_add(set_value(&check->gauges[ENTRIES], count), "the number of entries is out of range");
}

static void measure_peer(struct client *client, struct check *check)
{
    json_t *peer = client_call(client, "GET", "peers/%s", peer_argument(client, check->peer).s);
    note_peer(check, peer);
    note_entries(check, peer);
    json_decref(peer);
}

static void measure_speaker(struct client *client, struct check *check)
{
    json_t *stats = client_call(client, "GET", "stats");
    json_t *answer = client_call(client, "GET", "peers");
    const json_t *peers = at_path(answer, "peers");
    if (!json_is_array(peers))
        quit(EXIT_FAILURE, "the answer is not msdpd's");
    note_entries(check, stats);
    note_limit(check, number_at(stats, "sa_count") - number_at(stats, "local_source_count"),
               number_at(stats, "global_sa_limit"), "the cache", "global-sa-limit");
    for (size_t i = 0; i < json_array_size(peers); i++)
        note_peer(check, json_array_get(peers, i));
    json_decref(answer);
    json_decref(stats);
}

static void fill_in_defaults(struct check *check)
{
    struct gauge *down = &check->gauges[DOWN];
    int64_t wanted = check->established + down->value;
    struct cell all_but_one = {""};
    cell_add(&all_but_one, "%" PRId64, wanted > 0 ? wanted - 1 : 0);
    if (!*down->warning.text)
        set_ranges(down, "0", all_but_one.s);
    if (!*check->gauges[USAGE].warning.text)
        set_ranges(&check->gauges[USAGE], "89", "99");
}

static enum plugin_state state_of(const struct gauge *gauge)
{
    if (!gauge->is_known)
        return PLUGIN_OK;
    if (range_alarms(&gauge->critical, gauge->value))
        return PLUGIN_CRITICAL;
    return range_alarms(&gauge->warning, gauge->value) ? PLUGIN_WARNING : PLUGIN_OK;
}

/* Every label is always there, since graphers fix their columns at the first result. */
static struct cell performance_data(const struct check *check)
{
    struct cell data = {""};
    cell_add(&data, "established=%" PRId64 ";;;0", check->established);
    for (enum measure i = 0; i < MEASURES; i++) {
        const struct gauge *gauge = &check->gauges[i];
        cell_add(&data, " %s=%" PRId64 "%s;%s;%s;0", measures[i].name, gauge->value,
                 measures[i].unit, gauge->warning.text, gauge->critical.text);
    }
    return data;
}

static enum plugin_state report(const struct check *check)
{
    enum plugin_state worst = PLUGIN_OK;
    struct cell text = {""};
    cell_add(&text, "%" PRId64 " of %" PRId64 " peers up", check->established,
             check->established + check->gauges[DOWN].value);
    if (check->shut_down)
        cell_add(&text, ", %" PRId64 " shut down", check->shut_down);
    cell_add(&text, ", %" PRId64 " entries", check->gauges[ENTRIES].value);
    if (*check->vrf_problem.s) {
        cell_add(&text, ". The VRF is down: %s", check->vrf_problem.s);
        worst = PLUGIN_CRITICAL;
    }
    for (enum measure i = 0; i < MEASURES; i++) {
        enum plugin_state state = state_of(&check->gauges[i]);
        if (state != PLUGIN_OK && *check->gauges[i].remark.s)
            cell_add(&text, ". %s: %s", measures[i].name, check->gauges[i].remark.s);
        worst = state > worst ? state : worst;
    }
    plugin_print(worst, text.s, performance_data(check).s);
    return worst;
}

static void refuse_json(const struct client *client)
{
    if (client->output->is_json)
        quit(EXIT_USAGE, "check has no JSON form");
}

int check_health(struct client *client, char **arguments)
{
    struct check check = {.gauges[DOWN].is_known = true};
    refuse_json(client);
    read_arguments(&check, arguments);
    client_check_health(client);
    check.vrf_problem = vrf_check(client);
    if (check.peer)
        measure_peer(client, &check);
    else
        measure_speaker(client, &check);
    fill_in_defaults(&check);
    return (int)report(&check);
}

/* The alarms of one severity. */
struct alarm_list {
    size_t count;
    size_t named; /* the oldest ones, whose summaries fit */
    struct cell summaries;
};

static void note_alarm(struct alarm_list *list, const json_t *alarm, bool names_vrf)
{
    struct cell summary = {""};
    if (names_vrf)
        cell_add(&summary, "VRF %s: ", TEXT(alarm, "vrf"));
    cell_add(&summary, "%s", TEXT(alarm, "summary"));
    size_t length = strlen(summary.s);
    if (list->named == list->count++ &&
        strlen(list->summaries.s) + length + strlen(" .") < sizeof list->summaries.s) {
        cell_add(&list->summaries, " %s%s", summary.s, summary.s[length - 1] == '.' ? "" : ".");
        list->named++;
    }
}

/* A VRF that is down may have no peer, or none whose alarm is due, and yet all is not well. */
static enum plugin_state print_alarm_state(const struct client *client,
                                           const struct alarm_list *critical,
                                           const struct alarm_list *warning, const char *down_vrfs)
{
    enum plugin_state state = critical->count                ? PLUGIN_CRITICAL
                              : warning->count || *down_vrfs ? PLUGIN_WARNING
                                                             : PLUGIN_OK;
    size_t unnamed = critical->count - critical->named + warning->count - warning->named;
    struct cell more = {""};
    if (unnamed)
        cell_add(&more, " '%s show alarms' lists %zu more.", program_with_vrf(client).s, unnamed);
    if (*down_vrfs)
        cell_add(&more, " %s", down_vrfs);
    char text[4 * sizeof more.s] = "no alarms";
    if (state != PLUGIN_OK)
        snprintf(text, sizeof text, "%zu critical, %zu warning.%s%s%s", critical->count,
                 warning->count, critical->summaries.s, warning->summaries.s, more.s);
    struct cell data = {""};
    cell_add(&data, "critical=%zu;;0;0 warning=%zu;0;;0", critical->count, warning->count);
    plugin_print(state, text, data.s);
    return state;
}

int check_alarms(struct client *client, char **arguments)
{
    (void)arguments;
    refuse_json(client);
    client_check_health(client);
    /* For a peer with this host name, the words have always meant `check PEER`. */
    char word[] = "alarms";
    if (*peer_named(client, word).s)
        return check_health(client, (char *[]){word, NULL});
    struct alarm_list critical = {0};
    struct alarm_list warning = {0};
    bool names_vrf = has_other_vrfs(client);
    struct pages pages = pages_open(client, LISTING_ALARMS, NULL, "");
    for (const json_t *alarm; (alarm = pages_next(&pages));)
        note_alarm(strcmp(TEXT(alarm, "severity"), "warning") == 0 ? &warning : &critical, alarm,
                   names_vrf);
    pages_close(&pages);
    struct cell down_vrfs = names_vrf ? vrfs_down_without_alarm(client) : (struct cell){""};
    return (int)print_alarm_state(client, &critical, &warning, down_vrfs.s);
}

void check_complete(struct client *client, char **words)
{
    (void)client;
    bool is_first = !*words;
    size_t count = 0;
    if (*words && measure_named(*words) == MEASURES)
        words++;
    while (words[count])
        count++;
    for (enum measure i = 0; count % 3 == 0 && i < MEASURES; i++)
        puts(measures[i].name);
    if (is_first)
        puts("alarms");
}
