#include "rest/events.h"

#include "core/report/events.h"
#include "rest/paging.h"
#include "rest/stream.h"

#include <inttypes.h>
#include <string.h>

/* Well within the idle time of this server and of most proxies. */
#define HEARTBEAT SECONDS(10)

enum {
    EVENTS_PER_CHUNK = 128,
    /* A pause after each chunk that 'name' leaves empty would lose events in a storm. */
    READS_PER_CHUNK = 512,
    ID_SIZE = 3 * 17,
};

struct subscription {
    msdp_time started;
    struct event_reading reading;
    char name[GROUP_NAME_SIZE]; /* searched for in each event, as a reload may rename groups */
    bool restarted;             /* events of an earlier run are lost to the client */
    msdp_time heartbeat_due;
};

static const char *format_id(char id[ID_SIZE], msdp_time started, struct event_log_position at)
{
    snprintf(id, ID_SIZE, "%" PRIx64 "-%" PRIx64 "-%" PRIx64, (uint64_t)started, at.sa_events,
             at.other_events);
    return id;
}

/* `token` is that of an earlier run, or 0 for this one. */
static msdp_time run_of(uint64_t token, msdp_time started)
{
    return token ? (msdp_time)token : started;
}

/*
 * An id from an earlier run of msdpd is no error. A stream, which gives `resumed`, goes on from it
 * if the store had that run. Otherwise the reading is at the start of this run.
 */
static bool parse_id(struct request *request, const char *text,
                     const struct event_log_report *event_log, struct event_reading *reading,
                     bool *resumed)
{
    char *rest;
    char again[ID_SIZE];
    msdp_time started = (msdp_time)strtoull(text, &rest, 16);
    struct event_log_position at = {0};
    at.sa_events = strtoull(rest + (*rest == '-'), &rest, 16);
    at.other_events = strtoull(rest + (*rest == '-'), &rest, 16);
    if (strcmp(format_id(again, started, at), text) != 0)
        return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%.64s' is not the id of an event",
                              text);
    bool ours = started == event_log->started && at.sa_events <= event_log->end.sa_events &&
                at.other_events <= event_log->end.other_events;
    reading->at = ours ? at : (struct event_log_position){0};
    if (resumed && !ours)
        *resumed = report_resume_earlier(request->view, (uint64_t)started, at, reading);
    return true;
}

static bool refuse_type(struct request *request)
{
    char names[512] = "";
    size_t used = 0;
    for (enum event_type type = 0; type < EVENT_TYPES && used < sizeof names; type++) {
        const char *separator = type == 0 ? "" : type == EVENT_TYPES - 1 ? " and " : ", ";
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", separator,
                                 event_type_info[type].name);
    }
    return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'type' must be a list of %s, with commas",
                          names);
}

static bool query_types(struct request *request, unsigned *types)
{
    const char *text = query_text(request, "type");
    *types = text ? 0 : ~0U;
    for (; text; text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL) {
        size_t length = strcspn(text, ",");
        enum event_type type = 0;
        while (type < EVENT_TYPES && (strlen(event_type_info[type].name) != length ||
                                      strncmp(event_type_info[type].name, text, length) != 0))
            type++;
        if (type == EVENT_TYPES)
            return refuse_type(request);
        *types |= 1U << type;
    }
    return true;
}

static bool query_reading(struct request *request, const char *id,
                          struct event_log_report *event_log, struct event_reading *reading,
                          bool *resumed)
{
    report_event_log(request->view, event_log);
    *reading = (struct event_reading){.at = event_log->end};
    return query_types(request, &reading->types) &&
           (!id || parse_id(request, id, event_log, reading, resumed));
}

static json_t *to_json_event(const struct event_report *event, const char *group_name,
                             msdp_time started)
{
    const struct event_record *record = &event->record;
    bool of_alarm = record->type == EVENT_ALARM_RAISED || record->type == EVENT_ALARM_CLEARED;
    char id[ID_SIZE];
    return JSON_OBJECT_OF(
        {"id", json_string(format_id(id, run_of(event->token, started), event->after))},
        {"time", to_json_time(record->time)},
        {"type", json_string(event_type_info[record->type].name)},
        {"peer", to_json_address(record->peer)}, {"group", to_json_address(record->key.group)},
        {"source", to_json_address(record->key.source)}, {"rp", to_json_address(record->key.rp)},
        {"reason", to_json_text(record->reason ? record->reason : "")},
        {"detail", to_json_text(event->detail)}, {"group_name", to_json_text(group_name)},
        {"alarm_id", to_json_nonzero(event->alarm.id)},
        {"severity", to_json_text(of_alarm ? severity_name(event->alarm.severity) : "")},
        {"watch", to_json_text(event->alarm.watch)});
}

static bool write_event(FILE *out, const struct event_report *event, const char *group_name,
                        msdp_time started, bool lost)
{
    char id[ID_SIZE];
    json_t *data = lost ? JSON_OBJECT_OF({"type", json_string("lost")},
                                         {"count", to_json_nonzero(event->lost)})
                        : to_json_event(event, group_name, started);
    fprintf(out,
            "id: %s\nevent: %s\ndata: ", format_id(id, run_of(event->token, started), event->after),
            lost ? "lost" : event_type_info[event->record.type].name);
    return json_write(out, data) && fputs("\n\n", out) >= 0;
}

/* Stops at the end of the log, or when it has written some events. */
static bool write_newer_events(const struct view *view, struct subscription *subscription,
                               FILE *out)
{
    struct event_report rows[EVENTS_PER_CHUNK];
    struct group_namer namer;
    bool found = false;
    size_t count = EVENTS_PER_CHUNK;
    for (int reads = 0; !found && count == EVENTS_PER_CHUNK && reads < READS_PER_CHUNK; reads++) {
        count = report_newer_events(view, &subscription->reading, rows, EVENTS_PER_CHUNK);
        GROUP_NAMER_INIT(&namer, view, rows, count, record.key.group);
        for (size_t i = 0; i < count; i++) {
            const char *name = group_namer_name(&namer, i);
            bool lost = rows[i].lost > 0;
            if (!lost && *subscription->name && !group_name_contains(name, subscription->name))
                continue;
            if (!write_event(out, &rows[i], name, subscription->started, lost))
                return false;
            found = true;
        }
    }
    return true;
}

static enum chunk_status write_events(const struct view *view, void *state, FILE *out)
{
    struct subscription *subscription = state;
    const struct event_reading *reading = &subscription->reading;
    struct event_report lost = {.after = reading->at, .token = reading->token};
    bool written =
        !subscription->restarted || write_event(out, &lost, "", subscription->started, true);
    subscription->restarted = false;
    written = written && write_newer_events(view, subscription, out);

    /* The id lets a client that has had no event resume without a gap. */
    char id[ID_SIZE];
    msdp_time now = view_now(view);
    if (now >= subscription->heartbeat_due) {
        subscription->heartbeat_due = now + HEARTBEAT;
        fprintf(out, ": alive\nid: %s\n\n",
                format_id(id, run_of(reading->token, subscription->started), reading->at));
    }
    return written ? CHUNK_MORE : CHUNK_FAILED;
}

static void get_events(struct request *request)
{
    static const struct stream_kind kind = {"text/event-stream", LIMIT_EVENT_STREAMS,
                                            sizeof(struct subscription), write_events, NULL};
    const char *id = request_header(request, "Last-Event-ID");
    struct event_log_report event_log;
    struct subscription subscription = {0};
    bool resumed = true;
    if (!query_reading(request, id && *id ? id : query_text(request, "after"), &event_log,
                       &subscription.reading, &resumed) ||
        !query_address_filter(request, &subscription.reading.filter) ||
        !query_name(request, subscription.name))
        return;
    subscription.started = event_log.started;
    subscription.restarted = !resumed;
    if (answer_stream(request, &kind, &subscription))
        answer_header(request, "X-Accel-Buffering", "no"); /* for nginx */
}

static void get_history(struct request *request)
{
    struct event_log_report event_log;
    struct event_reading reading;
    uint32_t limit;
    if (!query_reading(request, query_text(request, "after"), &event_log, &reading, NULL) ||
        !query_filter(request, &reading.filter) || !query_limit(request, &limit))
        return;
    /* One row more tells where the next page starts. */
    struct event_report *rows = malloc((limit + 1) * sizeof *rows);
    size_t count = rows ? report_older_events(request->view, &reading, rows, limit + 1) : 0;
    json_t *events = rows ? json_array() : NULL;
    struct group_namer namer;
    if (rows)
        GROUP_NAMER_INIT(&namer, request->view, rows, count, record.key.group);
    for (size_t i = 0; events && i < count && i < limit; i++)
        events = json_with_item(
            events, to_json_event(&rows[i], group_namer_name(&namer, i), event_log.started));
    char id[ID_SIZE];
    json_t *next = count > limit ? json_string(format_id(id, event_log.started, rows[limit].after))
                                 : json_null();
    answer_json(request,
                JSON_OBJECT_OF({"events", events}, {"next", next},
                               {"complete_since", to_json_time(event_log.complete_since)}));
    free(rows);
}

static json_t *to_json_sample(const struct sample *sample)
{
    static const char *const keys[RATES] = {
        [RATE_IN] = "in_entries_per_second",   [RATE_OUT] = "out_entries_per_second",
        [RATE_ADDED] = "added_per_second",     [RATE_EXPIRED] = "expired_per_second",
        [RATE_REFUSED] = "refused_per_second",
    };
    json_t *object = JSON_OBJECT_OF(
        {"time", to_json_time(sample->time)}, {"sa_count", to_json_count(sample->sa_count)},
        {"established_peer_count", to_json_count(sample->established_count)});
    for (enum rate rate = 0; rate < RATES; rate++) {
        uint64_t hundredths =
            sample->entries[rate] * 100 * SECONDS(1) / (uint64_t)time_max(sample->span, 1);
        object = json_with_field(object, keys[rate], json_real((double)hundredths / 100));
    }
    return object;
}

static void get_samples(struct request *request)
{
    uint32_t limit = MAX_SAMPLES;
    if (!query_number(request, "limit", 1, MAX_SAMPLES, &limit))
        return;
    struct sample *rows = malloc(limit * sizeof *rows);
    size_t count = rows ? report_samples(request->view, rows, limit) : 0;
    json_t *samples = rows ? json_array() : NULL;
    for (size_t i = 0; samples && i < count; i++)
        samples = json_with_item(samples, to_json_sample(&rows[i]));
    answer_json(request, JSON_OBJECT_OF({"interval_seconds", json_integer(SAMPLE_SECONDS)},
                                        {"samples", samples}));
    free(rows);
}

const struct rest_route event_routes[] = {
    {"GET", "/api/v1/events", PARAMETERS(FILTER_PARAMETERS, "type", "after"), ACCESS_TOKEN,
     LIMIT_PAGES, get_events, "Server-Sent Events, whose data is an Event or a Lost"},
    {"GET", "/api/v1/history", PARAMETERS(PAGING_PARAMETERS, "type"), ACCESS_TOKEN, LIMIT_PAGES,
     get_history, "Recent events, newest first"},
    {"GET", "/api/v1/samples", PARAMETERS("limit"), ACCESS_TOKEN, LIMIT_PAGES, get_samples,
     "Cache size and rates, oldest first"},
    {0},
};
