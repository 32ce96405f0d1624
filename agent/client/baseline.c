#include "agent/client/baseline.h"

#include "agent/client/arguments.h"
#include "agent/client/errors.h"
#include "agent/client/pages.h"
#include "agent/client/vrfs.h"
#include "core/config/config.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum {
    STEM_SIZE = NAME_SIZE - (sizeof "-255.255.255.255-20001" - 1)
};

struct group {
    ipv4 address;
    ipv4 last_source;
    uint32_t sources;
    char name[GROUP_NAME_SIZE];
    char stem[STEM_SIZE]; /* of its watch's name; empty if the group's name gives none */
};

/* jansson's objects serve as the tables. */
struct baseline {
    const struct client *client;
    struct selection selection;
    VEC(struct group) groups;
    json_int_t overdue;   /* entries that are left out */
    json_t *stems;        /* for each stem, whether several groups have it */
    json_t *names;        /* for each name that is taken in this VRF, the rest of its line */
    size_t other_watches; /* that run in other VRFs */
    struct cell start;    /* what follows the name in each line of this VRF */
};

static void check_memory(bool succeeded)
{
    if (!succeeded)
        quit(EXIT_FAILURE, "out of memory");
}

static time_t time_at(const json_t *entry, const char *path)
{
    struct tm time = {0};
    if (!strptime(TEXT(entry, path), "%Y-%m-%dT%H:%M:%S", &time))
        quit(EXIT_FAILURE, "the answer is not msdpd's");
    return timegm(&time);
}

/* The age comes from the entry alone, because this host's clock need not be the daemon's. */
static bool is_overdue(const json_t *entry)
{
    if (json_is_true(at_path(entry, "local")))
        return false;
    time_t now =
        time_at(entry, "first_seen") + json_integer_value(at_path(entry, "uptime_seconds"));
    return now - time_at(entry, "last_seen") >= DEFAULT_OVERDUE_SECONDS;
}

static ipv4 address_at(const json_t *entry, const char *path)
{
    ipv4 address;
    if (!ipv4_parse(TEXT(entry, path), &address))
        quit(EXIT_FAILURE, "the answer is not msdpd's");
    return address;
}

/* Entries come by group and then by source, so those of one pair from several RPs are adjacent. */
static void add_entry(struct baseline *baseline, const json_t *entry)
{
    struct group next = {address_at(entry, "group"), address_at(entry, "source"), .sources = 1};
    size_t count = baseline->groups.count;
    struct group *last = count ? &baseline->groups.items[count - 1] : NULL;
    if (last && last->address == next.address) {
        last->sources += last->last_source != next.last_source;
        last->last_source = next.last_source;
        return;
    }
    if (count == CONFIG_MAX_WATCHES)
        quit(EXIT_FAILURE,
             "more than %d groups match, which is the limit of watches; choose some with a filter, "
             "as in '%s baseline 233.252.0.0/24'",
             CONFIG_MAX_WATCHES, program_with_vrf(baseline->client).s);
    if (has_value(entry, "group_name"))
        TEXT_COPY(next.name, TEXT(entry, "group_name"));
    check_memory(VEC_ADD(&baseline->groups, next));
}

/*
 * A letter or digit in lower case and without its accent, or else a hyphen. iconv's transliteration
 * depends on the locale, so it would name the same watch differently from host to host.
 */
static char plain_letter(uint32_t character)
{
    static const char latin_1[] = "aaaaaaaceeeeiiiidnooooo-ouuuuyts"
                                  "aaaaaaaceeeeiiiidnooooo-ouuuuyty";
    if (character >= 0xc0 && character <= 0xff)
        return latin_1[character - 0xc0];
    return (char)(character < 0x80 && isalnum((int)character) ? tolower((int)character) : '-');
}

/* The name's letters and digits, with one hyphen for whatever is between them. */
static void make_stem(struct group *group)
{
    const uint8_t *at = (const uint8_t *)group->name;
    const uint8_t *end = at + strlen(group->name);
    size_t used = 0;
    bool after_gap = false;
    while (at < end && used + after_gap < STEM_SIZE - 1) {
        uint32_t character = 0;
        size_t length = utf8_decode(at, (size_t)(end - at), &character);
        at += length ? length : 1;
        char letter = plain_letter(character);
        if (letter != '-' && after_gap)
            group->stem[used++] = '-';
        if (letter != '-')
            group->stem[used++] = letter;
        after_gap = letter == '-' && used > 0;
    }
}

static void make_stems(struct baseline *baseline)
{
    VEC_EACH (group, &baseline->groups) {
        make_stem(group);
        json_t *is_shared = json_boolean(json_object_get(baseline->stems, group->stem));
        check_memory(json_object_set_new(baseline->stems, group->stem, is_shared) == 0);
    }
}

/* The running watches are read from the canonical form, in which the new lines are written too. */
static void read_running_watches(struct client *client, struct baseline *baseline)
{
    json_t *answer = client_call(client, "GET", "config");
    const char *line = json_string_value(at_path(answer, "config"));
    while (line && (line = strstr(line, "\nwatch "))) {
        const char *name = line + strlen("\nwatch ");
        line = name + strcspn(name, " \n");
        if (strncmp(line, baseline->start.s, strlen(baseline->start.s)) != 0) {
            baseline->other_watches++;
            continue;
        }
        json_t *options = json_stringn(line, strcspn(line, "\n"));
        check_memory(json_object_setn_new(baseline->names, name, (size_t)(line - name), options) ==
                     0);
    }
    json_decref(answer);
}

/* A line may repeat a running watch, but another watch of its name would be an error. */
static void choose_name(struct baseline *baseline, const struct group *group, const char *options,
                        char name[NAME_SIZE])
{
    int length = snprintf(name, NAME_SIZE, "%s", *group->stem ? group->stem : "group");
    if (!*group->stem || json_is_true(json_object_get(baseline->stems, group->stem)))
        length +=
            snprintf(name + length, NAME_SIZE - (size_t)length, "-%s", IPV4_TEXT(group->address));
    for (unsigned number = 2;; number++) {
        const char *taken = json_string_value(json_object_get(baseline->names, name));
        if (!taken || strcmp(taken, options) == 0)
            break;
        snprintf(name + length, NAME_SIZE - (size_t)length, "-%u", number);
    }
    check_memory(json_object_set_new(baseline->names, name, json_string(options)) == 0);
}

/* It keeps the filter's source and RP, so that no source outside them makes up for a lost one. */
static json_t *make_watch(struct baseline *baseline, const struct group *group)
{
    struct prefix source =
        group->sources == 1 ? (struct prefix){group->last_source, 32} : baseline->selection.source;
    struct prefix rp = baseline->selection.rp;
    struct cell options = baseline->start;
    cell_add(&options, "%s", IPV4_TEXT(group->address));
    if (source.length)
        cell_add(&options, " source %s", config_prefix_text(source).s);
    if (rp.length)
        cell_add(&options, " rp %s", config_prefix_text(rp).s);
    if (group->sources > 1)
        cell_add(&options, " min %u", group->sources);
    char name[NAME_SIZE];
    choose_name(baseline, group, options.s, name);
    return json_pack("{ss ss ss? sI ss++}", "name", name, "group", IPV4_TEXT(group->address),
                     "group_name", *group->name ? group->name : NULL, "min",
                     (json_int_t)group->sources, "line", "watch ", name, options.s);
}

int print_baseline(struct client *client, char **arguments)
{
    struct baseline baseline = {client, selection_arguments(client, arguments, false),
                                .stems = json_object(), .names = json_object()};
    if (client_is_in_other_vrf(client))
        cell_add(&baseline.start, " vrf %s", client->vrf);
    cell_add(&baseline.start, " group ");
    /* A daemon without watches would refuse the lines. */
    json_decref(client_get_newer_route(client, "watches", "limit=1"));
    read_running_watches(client, &baseline);
    struct pages pages = pages_open(client, LISTING_SA_CACHE, NULL, baseline.selection.query);
    for (const json_t *entry; (entry = pages_next(&pages));) {
        if (is_overdue(entry))
            baseline.overdue++;
        else
            add_entry(&baseline, entry);
    }
    pages_close(&pages);
    make_stems(&baseline);
    json_t *watches = json_array();
    VEC_EACH (group, &baseline.groups)
        check_memory(json_array_append_new(watches, make_watch(&baseline, group)) == 0);
    if (json_object_size(baseline.names) + baseline.other_watches > CONFIG_MAX_WATCHES)
        quit(EXIT_FAILURE,
             "with those that are running, there would be more than %d watches; choose fewer "
             "groups with a filter",
             CONFIG_MAX_WATCHES);
    json_t *answer = json_pack("{so sI}", "watches", watches, "overdue_entries", baseline.overdue);
    check_memory(answer);
    VEC_FREE(&baseline.groups);
    json_decref(baseline.stems);
    json_decref(baseline.names);
    return client_print(client, VIEW_BASELINE, answer);
}
