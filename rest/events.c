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
};

struct subscription {
    const char *vrf; /* in the view, which outlasts the stream */
    msdp_time started;
    struct event_reading reading;
    char name[GROUP_NAME_SIZE]; /* searched for in each event, as a reload may rename groups */
    bool restarted;             /* events of an earlier run are lost to the client */
    msdp_time heartbeat_due;
};

const char *format_event_id(char id[EVENT_ID_SIZE], const char *vrf, uint64_t token,
                            struct event_log_position at)
{
    char name[NAME_CURSOR_SIZE];
    format_name_cursor(vrf, name);
    snprintf(id, EVENT_ID_SIZE, "%.*s%s%" PRIx64 "-%" PRIx64 "-%" PRIx64, 2 * (VRF_NAME_SIZE - 1),
             name, *vrf ? "." : "", token, at.sa_events, at.other_events);
    return id;
}

const char *scan_event_id(const char *text, const char *vrf, uint64_t *token,
                          struct event_log_position *at)
{
    char *rest;
    char again[EVENT_ID_SIZE];
    const char *dot = strchr(text, '.');
    *token = strtoull(dot ? dot + 1 : text, &rest, 16);
    at->sa_events = strtoull(rest + (*rest == '-'), &rest, 16);
    at->other_events = strtoull(rest + (*rest == '-'), &rest, 16);
    size_t length = strlen(format_event_id(again, vrf, *token, *at));
    return strncmp(again, text, length) == 0 ? text + length : NULL;
}

bool refuse_event_id(struct request *request, const char *text)
{
    bool names_vrf = *request->view->vrf || strchr(text, '.');
    return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%.64s' is not the id of an event%s%s",
                          text, names_vrf ? " in the VRF " : "",
                          names_vrf ? vrf_text(request->view->vrf) : "");
}

/* `token` is that of an earlier run, or 0 for this one. */
static uint64_t run_of(uint64_t token, msdp_time started)
{
    return token ? token : (uint64_t)started;
}

/*
 * An id from an earlier run of msdpd is no error. The stream goes on from it if the store had that
 * run, and otherwise from the start of this run.
 */
static bool resume(struct request *request, const char *id,
                   const struct event_log_report *event_log, struct subscription *subscription)
{
    uint64_t token;
    struct event_log_position at;
    const char *rest = scan_event_id(id, request->view->vrf, &token, &at);
    if (!rest || *rest)
        return refuse_event_id(request, id);
    if (token == (uint64_t)event_log->started && at.sa_events <= event_log->end.sa_events &&
        at.other_events <= event_log->end.other_events)
        subscription->reading.at = at;
    else
        subscription->restarted =
            !report_resume_earlier(request->view, token, at, &subscription->reading);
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

bool query_event_types(struct request *request, unsigned *types)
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

json_t *to_json_event(const struct event_report *event, json_t *id, json_t *time,
                      const char *group_name)
{
    const struct event_record *record = &event->record;
    bool of_alarm = record->type == EVENT_ALARM_RAISED || record->type == EVENT_ALARM_CLEARED;
    return JSON_OBJECT_OF(
        {"id", id}, {"time", time}, {"type", json_string(event_type_info[record->type].name)},
        {"peer", to_json_address(record->peer)}, {"group", to_json_address(record->key.group)},
        {"source", to_json_address(record->key.source)}, {"rp", to_json_address(record->key.rp)},
        {"reason", to_json_text(record->reason ? record->reason : "")},
        {"detail", to_json_text(event->detail)}, {"group_name", to_json_text(group_name)},
        {"alarm_id", to_json_nonzero(event->alarm.id)},
        {"severity", to_json_text(of_alarm ? severity_name(event->alarm.severity) : "")},
        {"watch", to_json_text(event->alarm.watch)});
}

static bool write_event(FILE *out, const struct event_report *event, const char *group_name,
                        const struct subscription *subscription, bool lost)
{
    char id[EVENT_ID_SIZE];
    format_event_id(id, subscription->vrf, run_of(event->token, subscription->started),
                    event->after);
    json_t *data =
        lost
            ? JSON_OBJECT_OF({"type", json_string("lost")}, {"count", to_json_nonzero(event->lost)})
            : to_json_event(event, json_string(id), to_json_time(event->record.time), group_name);
    fprintf(out, "id: %s\nevent: %s\ndata: ", id,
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
            if (!write_event(out, &rows[i], name, subscription, lost))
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
    bool written = !subscription->restarted || write_event(out, &lost, "", subscription, true);
    subscription->restarted = false;
    written = written && write_newer_events(view, subscription, out);

    /* The id lets a client that has had no event resume without a gap. */
    char id[EVENT_ID_SIZE];
    msdp_time now = view_now(view);
    if (now >= subscription->heartbeat_due) {
        subscription->heartbeat_due = now + HEARTBEAT;
        fprintf(out, ": alive\nid: %s\n\n",
                format_event_id(id, view->vrf, run_of(reading->token, subscription->started),
                                reading->at));
    }
    return written ? CHUNK_MORE : CHUNK_FAILED;
}

static void get_events(struct request *request)
{
    static const struct stream_kind kind = {"text/event-stream", LIMIT_EVENT_STREAMS,
                                            sizeof(struct subscription), write_events,
                                            .endless = true};
    const char *header = request_header(request, "Last-Event-ID");
    const char *id = header && *header ? header : query_text(request, "after");
    struct event_log_report event_log;
    report_event_log(request->view, &event_log);
    struct subscription subscription = {
        .vrf = request->view->vrf, .started = event_log.started, .reading.at = event_log.end};
    if (!query_event_types(request, &subscription.reading.types) ||
        (id && !resume(request, id, &event_log, &subscription)) ||
        !query_address_filter(request, &subscription.reading.filter) ||
        !query_name(request, subscription.name))
        return;
    if (answer_stream(request, &kind, &subscription))
        answer_header(request, "X-Accel-Buffering", "no"); /* for nginx */
}

const struct rest_route event_routes[] = {
    {"GET", "/api/v1/events", PARAMETERS(FILTER_PARAMETERS, "type", "after"), ACCESS_TOKEN,
     LIMIT_PAGES, get_events, "Server-Sent Events, whose data is an Event or a Lost"},
    {0},
};
