/* Sends requests to the daemon's API and returns the answers. A failure ends msdpctl. */
#ifndef AGENT_CLIENT_CLIENT_H
#define AGENT_CLIENT_CLIENT_H

#include "agent/client/output.h"
#include "core/base/text.h"
#include "core/base/vrf.h"

#include <curl/curl.h>
#include <jansson.h>
#include <sys/socket.h>

/* The options of the command line, and the connection. */
struct client {
    const char *socket; /* one of these two */
    const char *url;
    const char *ca_file; /* or NULL for the system's authorities */
    const char *token;   /* or NULL */
    const struct output_format *output;
    bool output_is_chosen;   /* by an option */
    const char *config_file; /* or NULL */
    const char *vrf;         /* as users see it, or NULL if none is named */
    const char *dialect;     /* for import, or NULL */
    bool all_vrfs;           /* for import */
    bool is_completing;      /* someone waits at a prompt, so a request is given little time */
    CURL *curl;
    curl_socket_t fd;
    bool knows_daemon;
    struct ucred daemon; /* of the control socket that got the last request */
    char error[CURL_ERROR_SIZE];
};

static inline bool client_is_in_other_vrf(const struct client *client)
{
    return client->vrf && strcmp(client->vrf, DEFAULT_VRF_NAME) != 0;
}

/*
 * The path is beneath /api/v1/ unless it starts with a slash. The VRF is added if the route is
 * about a speaker. The caller owns the answer.
 */
json_t *client_call(struct client *client, const char *method, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* As client_call(), but NULL if the daemon has no such route or no such VRF. */
json_t *client_call_if_found(struct client *client, const char *method, const char *path);

/*
 * Gets a route with a query, or without it if the daemon refuses the query. After an upgrade the
 * old daemon runs until it is restarted, and it may not know the parameters.
 */
json_t *client_get_with_optional_query(struct client *client, const char *route, const char *query);

/*
 * As client_call(), for a route or a parameter that an older daemon lacks. If this one does, the
 * message says that it has no `feature`. With NULL, it is client_call().
 */
json_t *client_call_newer(struct client *client, const char *feature, const char *method,
                          const char *format, ...) PRINTF_LIKE(4, 5);

/* The same for a GET, where the route is the name of the feature. */
json_t *client_get_newer_route(struct client *client, const char *route, const char *query);

/* Ends msdpctl with that message. */
_Noreturn void quit_older_daemon(const char *feature);

/* A stream of JSON Lines. */
struct follower {
    const char *feature; /* as for client_call_newer() */
    void (*on_item)(struct follower *follower, const json_t *item);
    bool has_begun; /* set after the first item; from then on, no failure ends msdpctl */
};

/* Reads the stream for as long as it lasts. */
void client_follow(struct client *client, const char *path, struct follower *follower);

/* Ends msdpctl if the protocol loop is stuck. The other routes answer even then. */
void client_check_health(struct client *client);

/* Prints an answer in the chosen format and frees it. Returns EXIT_SUCCESS. */
int client_print(const struct client *client, enum view view, json_t *answer);

void client_close(struct client *client);

#endif
