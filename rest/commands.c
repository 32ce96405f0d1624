#include "rest/commands.h"

#include "rest/paging.h"
#include "rest/peers.h"

#include <string.h>

enum {
    DEFAULT_MAX_HOPS = 32
};

void answer_command(struct request *request, struct command *command)
{
    static const unsigned statuses[] = {
        [RESULT_NOT_FOUND] = MHD_HTTP_NOT_FOUND,
        [RESULT_CONFLICT] = MHD_HTTP_CONFLICT,
        [RESULT_INVALID] = 422,
        [RESULT_UNAVAILABLE] = MHD_HTTP_SERVICE_UNAVAILABLE,
    };
    struct command_result result;
    TEXT_COPY(command->vrf, request->view->vrf);
    request->host->execute(request->host->context, command, &result);
    if (result.status != RESULT_DONE) {
        answer_problem(request, statuses[result.status], "%s", result.text);
        return;
    }
    json_t *body = JSON_OBJECT_OF({"message", to_json_text(result.text)});
    if (command->kind == COMMAND_TRACEROUTE)
        body = json_with_field(body, "id", json_integer(result.id));
    answer_json(request, body);
}

static bool query_checked(struct request *request, const char *name, bool (*is_valid)(ipv4),
                          ipv4 *address)
{
    return query_address(request, name, address) &&
           (is_valid(*address) || answer_problem(request, MHD_HTTP_BAD_REQUEST,
                                                 "%s cannot be the %s", IPV4_TEXT(*address), name));
}

static bool query_source_group(struct request *request, struct sa_key *key)
{
    return query_checked(request, "source", ipv4_can_be_source, &key->source) &&
           query_checked(request, "group", ipv4_is_multicast, &key->group);
}

/* POST switches a thing on, and DELETE off. */
static struct command command_for(const struct request *request, enum command_kind kind)
{
    return (struct command){.kind = kind, .on = strcmp(request->method, "POST") == 0};
}

static void execute_for_peers(struct request *request, enum command_kind kind)
{
    struct command command = command_for(request, kind);
    if (!query_text(request, "peer") || query_peer(request, &command))
        answer_command(request, &command);
}

static void post_reload(struct request *request)
{
    answer_command(request, &(struct command){.kind = COMMAND_RELOAD});
}

static void post_sa_request(struct request *request)
{
    struct command command = {.kind = COMMAND_REQUEST};
    if (query_checked(request, "group", ipv4_is_multicast, &command.key.group))
        answer_command(request, &command);
}

static void post_traceroute(struct request *request)
{
    struct command command = {.kind = COMMAND_TRACEROUTE};
    uint32_t max_hops = DEFAULT_MAX_HOPS;
    if (!query_source_group(request, &command.key) ||
        !query_checked(request, "rp", ipv4_is_unicast, &command.key.rp) ||
        !query_number(request, "max_hops", 1, UINT8_MAX, &max_hops))
        return;
    command.max_hops = (uint8_t)max_hops;
    answer_command(request, &command);
}

static void delete_sessions(struct request *request)
{
    execute_for_peers(request, COMMAND_CLEAR_PEER);
}

static void delete_counters(struct request *request)
{
    execute_for_peers(request, COMMAND_CLEAR_COUNTERS);
}

static void delete_sa_cache(struct request *request)
{
    struct command command = {.kind = COMMAND_CLEAR_CACHE};
    if (query_filter(request, &command.filter))
        answer_command(request, &command);
}

static void switch_shutdown(struct request *request)
{
    struct command command = command_for(request, COMMAND_SHUTDOWN);
    if (query_peer(request, &command))
        answer_command(request, &command);
}

static void switch_debug(struct request *request)
{
    execute_for_peers(request, COMMAND_DEBUG);
}

static void switch_local_source(struct request *request)
{
    struct command command = command_for(request, COMMAND_SOURCE);
    if (query_source_group(request, &command.key))
        answer_command(request, &command);
}

const struct rest_route command_routes[] = {
    {"POST", "/api/v1/reload", NO_PARAMETERS, ACCESS_CONTROL, LIMIT_COMMANDS, post_reload,
     "Reads the configuration again"},
    {"POST", "/api/v1/traceroutes", PARAMETERS("source", "group", "rp", "max_hops"), ACCESS_CONTROL,
     LIMIT_COMMANDS, post_traceroute, "Follows an SA back to its RP"},
    {"DELETE", "/api/v1/sessions", PARAMETERS("peer"), ACCESS_CONTROL, LIMIT_COMMANDS,
     delete_sessions, "Resets sessions"},
    {"DELETE", "/api/v1/counters", PARAMETERS("peer"), ACCESS_CONTROL, LIMIT_COMMANDS,
     delete_counters, "Resets counters"},
    {"DELETE", "/api/v1/sa-cache", PARAMETERS(FILTER_PARAMETERS), ACCESS_CONTROL, LIMIT_COMMANDS,
     delete_sa_cache, "Removes learned entries"},
    {"POST", "/api/v1/shutdown", PARAMETERS("peer"), ACCESS_CONTROL, LIMIT_COMMANDS,
     switch_shutdown, "Shuts a peer down"},
    {"DELETE", "/api/v1/shutdown", PARAMETERS("peer"), ACCESS_CONTROL, LIMIT_COMMANDS,
     switch_shutdown, "Ends the shutdown of a peer"},
    {"POST", "/api/v1/debug", PARAMETERS("peer"), ACCESS_CONTROL, LIMIT_COMMANDS, switch_debug,
     "Logs messages and decisions"},
    {"DELETE", "/api/v1/debug", PARAMETERS("peer"), ACCESS_CONTROL, LIMIT_COMMANDS, switch_debug,
     "Stops logging messages and decisions"},
    {"POST", "/api/v1/local-sources", PARAMETERS("source", "group"), ACCESS_CONTROL, LIMIT_COMMANDS,
     switch_local_source, "Announces a source"},
    {"DELETE", "/api/v1/local-sources", PARAMETERS("source", "group"), ACCESS_CONTROL,
     LIMIT_COMMANDS, switch_local_source, "Stops announcing a source"},
    {"POST", "/api/v1/sa-requests", PARAMETERS("group"), ACCESS_CONTROL, LIMIT_COMMANDS,
     post_sa_request, "Sends an SA-Request"},
    {0},
};
