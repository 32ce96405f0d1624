#include "agent/client/actions.h"

#include "agent/client/arguments.h"
#include "agent/client/values.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define ACT(client, ...) client_print(client, VIEW_MESSAGE, client_call(client, __VA_ARGS__))

static int act_on_peers(struct client *client, const char *method, const char *route,
                        const char *peer)
{
    if (!peer)
        return ACT(client, method, "%s", route);
    return ACT(client, method, "%s?peer=%s", route, peer_argument(client, peer).s);
}

int clear_peer(struct client *client, char **arguments)
{
    return act_on_peers(client, "DELETE", "sessions", *arguments);
}

int clear_statistics(struct client *client, char **arguments)
{
    return act_on_peers(client, "DELETE", "counters", *arguments);
}

int clear_sa_cache(struct client *client, char **arguments)
{
    struct selection selection = selection_arguments(client, arguments, false);
    return ACT(client, "DELETE", "sa-cache?%s", selection.query);
}

int shutdown_on(struct client *client, char **arguments)
{
    return act_on_peers(client, "POST", "shutdown", *arguments);
}

int shutdown_off(struct client *client, char **arguments)
{
    return act_on_peers(client, "DELETE", "shutdown", *arguments);
}

static int act_on_source(struct client *client, const char *method, char **arguments)
{
    ipv4 source = address_argument(arguments[0], "source");
    ipv4 group = address_argument(arguments[1], "group");
    return ACT(client, method, "local-sources?source=%s&group=%s", IPV4_TEXT(source),
               IPV4_TEXT(group));
}

int source_add(struct client *client, char **arguments)
{
    return act_on_source(client, "POST", arguments);
}

int source_delete(struct client *client, char **arguments)
{
    return act_on_source(client, "DELETE", arguments);
}

int request_group(struct client *client, char **arguments)
{
    ipv4 group = address_argument(*arguments, "group");
    return ACT(client, "POST", "sa-requests?group=%s", IPV4_TEXT(group));
}

int reload_config(struct client *client, char **arguments)
{
    (void)arguments;
    return ACT(client, "POST", "reload");
}

int trace_route(struct client *client, char **arguments)
{
    ipv4 source = address_argument(arguments[0], "source");
    ipv4 group = address_argument(arguments[1], "group");
    ipv4 rp = address_argument(arguments[2], "RP");
    uint32_t hops = arguments[3] ? number_argument(arguments[3], "hop limit", UINT8_MAX) : 32;
    json_t *answer = client_call(client, "POST", "traceroutes?source=%s&group=%s&rp=%s&max_hops=%u",
                                 IPV4_TEXT(source), IPV4_TEXT(group), IPV4_TEXT(rp), hops);
    struct cell id = cell_of(answer, "id");
    do {
        json_decref(answer);
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
        answer = client_call(client, "GET", "traceroutes?id=%s", id.s);
    } while (strcmp(TEXT(answer, "state"), "waiting") == 0);

    const json_t *path = at_path(answer, "hops");
    bool arrived =
        strcmp(TEXT(json_array_get(path, json_array_size(path) - 1), "result"), "hit-src-rp") == 0;
    client_print(client, VIEW_TRACEROUTE, answer);
    return arrived ? EXIT_SUCCESS : EXIT_FAILURE;
}
