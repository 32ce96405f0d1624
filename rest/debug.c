#include "rest/debug.h"

#include "core/report/events.h"
#include "core/report/peers.h"
#include "rest/commands.h"
#include "rest/peers.h"
#include "rest/stream.h"

#include <inttypes.h>
#include <string.h>

enum {
    LINES_PER_CHUNK = 128,
    ID_SIZE = 2 * 17,
};

static json_t *to_json_flags(debug_flags flags)
{
    return JSON_OBJECT_OF({"detail", json_boolean(flags & DEBUG_DETAIL)},
                          {"routes", json_boolean(flags & DEBUG_ROUTES)});
}

static json_t *to_json_debugging(const struct debugging_report *report)
{
    json_t *peers = json_array();
    for (size_t i = 0; i < report->peer_count; i++)
        peers =
            json_with_item(peers, json_with_field(to_json_flags(report->peers[i].flags), "address",
                                                  json_string(report->peers[i].label)));
    return JSON_OBJECT_OF(
        {"peers", peers},
        {"new_peers", report->new_peers ? to_json_flags(report->new_peers) : json_null()},
        {"resets", json_boolean(report->resets)});
}

static void get_debugging(struct request *request)
{
    struct debugging_report *report = malloc(sizeof *report);
    if (report)
        report_debugging(request->view, report);
    answer_json(request, report ? to_json_debugging(report) : NULL);
    free(report);
}

static bool query_kind(struct request *request, const char *name, enum debug_flag kind,
                       struct command *command)
{
    enum query_flag flag = FLAG_ABSENT;
    if (!query_flag(request, name, &flag))
        return false;
    if (flag == FLAG_TRUE)
        command->debug |= (debug_flags)kind;
    return true;
}

static void switch_debugging(struct request *request)
{
    struct command command = {COMMAND_DEBUG, .on = strcmp(request->method, "POST") == 0};
    bool has_peer = query_text(request, "peer");
    if (!query_kind(request, "detail", DEBUG_DETAIL, &command) ||
        !query_kind(request, "routes", DEBUG_ROUTES, &command) ||
        !query_kind(request, "resets", DEBUG_RESETS, &command) ||
        (has_peer && !query_peer(request, &command)))
        return;
    if (has_peer && command.debug & DEBUG_RESETS)
        answer_problem(request, MHD_HTTP_BAD_REQUEST,
                       "'resets' is for all peers, and takes no 'peer'");
    else
        answer_command(request, &command);
}

struct log_follower {
    log_reader *read;
    uint64_t run;  /* when msdpd started, since each run numbers its lines from 0 */
    uint64_t next; /* the number of the next line to send */
    bool has_started;
};

static const char *format_id(char id[ID_SIZE], uint64_t run, uint64_t next)
{
    snprintf(id, ID_SIZE, "%" PRIx64 "-%" PRIx64, run, next);
    return id;
}

static json_t *to_json_item(const struct log_follower *follower, const char *type)
{
    char id[ID_SIZE];
    return JSON_OBJECT_OF({"type", json_string(type)},
                          {"id", json_string(format_id(id, follower->run, follower->next))});
}

static bool write_item(FILE *out, json_t *item)
{
    return json_write(out, item) && fputc('\n', out) != EOF;
}

static bool write_record(struct log_follower *follower, const struct log_record *record, FILE *out)
{
    uint64_t lost = record->number - follower->next;
    follower->next = record->number;
    if (lost > 0 && !write_item(out, json_with_field(to_json_item(follower, "lost"), "count",
                                                     to_json_count(lost))))
        return false;
    follower->next++;
    return write_item(out,
                      JSON_WITH(to_json_item(follower, "line"), {"time", json_string(record->time)},
                                {"level", json_string(log_level_name(record->level))},
                                {"message", to_json_text(record->message)}));
}

static enum chunk_status write_log(const struct view *view, void *state, FILE *out)
{
    (void)view;
    struct log_follower *follower = state;
    bool written = follower->has_started || write_item(out, to_json_item(follower, "start"));
    follower->has_started = true;
    struct log_record record;
    for (int i = 0; written && i < LINES_PER_CHUNK && follower->read(follower->next, &record); i++)
        written = write_record(follower, &record, out);
    return written ? CHUNK_MORE : CHUNK_FAILED;
}

/* After an id of another run, the stream starts with the first line of this one. */
static bool resume(struct request *request, const char *id, struct log_follower *follower)
{
    char *rest;
    char again[ID_SIZE];
    uint64_t run = strtoull(id, &rest, 16);
    uint64_t next = strtoull(rest + (*rest == '-'), NULL, 16);
    if (strcmp(format_id(again, run, next), id) != 0)
        return answer_problem(request, MHD_HTTP_BAD_REQUEST, "'%.64s' is not the id of a line", id);
    follower->next = run == follower->run && next <= follower->next ? next : 0;
    return true;
}

static void get_log(struct request *request)
{
    static const struct stream_kind kind = {"application/jsonl", LIMIT_EVENT_STREAMS,
                                            sizeof(struct log_follower), write_log,
                                            .endless = true};
    struct event_log_report event_log;
    struct log_record end;
    report_event_log(request->view, &event_log);
    request->host->read_log(UINT64_MAX, &end);
    struct log_follower follower = {request->host->read_log, (uint64_t)event_log.started,
                                    end.number, false};
    const char *id = query_text(request, "after");
    if (!id || resume(request, id, &follower))
        answer_stream(request, &kind, &follower);
}

#define KIND_PARAMETERS PARAMETERS("peer", "detail", "routes", "resets")

const struct rest_route debug_routes[] = {
    {"GET", "/api/v1/debugging", ONLY_VRF, ACCESS_TOKEN, LIMIT_PAGES, get_debugging,
     "What is being debugged"},
    {"POST", "/api/v1/debugging", KIND_PARAMETERS, ACCESS_CONTROL, LIMIT_COMMANDS, switch_debugging,
     "Starts these kinds of debugging"},
    {"DELETE", "/api/v1/debugging", KIND_PARAMETERS, ACCESS_CONTROL, LIMIT_COMMANDS,
     switch_debugging, "Stops these kinds of debugging"},
    {"GET", "/api/v1/log", PROCESS_PARAMETERS("after"), ACCESS_CONTROL, LIMIT_PAGES, get_log,
     "The log as it is written, a LogItem on each line"},
    {0},
};
