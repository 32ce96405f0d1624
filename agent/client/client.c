#include "agent/client/client.h"

#include "agent/client/answer.h"
#include "agent/client/errors.h"
#include "core/base/vec.h"
#include "core/config/config.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    TIMEOUT_SECONDS = 120,
    PLUGIN_TIMEOUT_SECONDS = 8, /* over the 5 s of /healthz, under the 10 s of NRPE */
    COMPLETION_TIMEOUT_SECONDS = 3,
    MAX_BASE_URL = 2048,
    MAX_PATH = 32768,
};

/* Listings come in pages, but the configuration is one string, and may be longer than its file. */
enum {
    MAX_ANSWER_BYTES = 64 << 20,
    MAX_UNREAD_STREAM_BYTES = 1 << 20,
    MAX_CONFIG_ANSWER_BYTES = 2 * CONFIG_MAX_BYTES,
};

#define RESTART_ADVICE "it is older than msdpctl, so upgrade it or restart it"

static void set_credentials(struct client *client)
{
    if (client->ca_file) {
        curl_easy_setopt(client->curl, CURLOPT_CAINFO, client->ca_file);
        curl_easy_setopt(client->curl, CURLOPT_CAPATH, NULL);
    }
    if (!client->token)
        return;
    /* libcurl would copy a line break into the request's headers. */
    if (strpbrk(client->token, "\r\n"))
        quit(EXIT_USAGE, TOKEN_VARIABLE " holds a line break");
    curl_easy_setopt(client->curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(client->curl, CURLOPT_XOAUTH2_BEARER, client->token);
}

static int note_socket(void *client, curl_socket_t fd, curlsocktype purpose)
{
    (void)purpose;
    ((struct client *)client)->fd = fd;
    return CURL_SOCKOPT_OK;
}

/* It must be the connection that carries the request, since another could reach another server. */
static int note_daemon(void *argument, const char *remote, const char *local, int remote_port,
                       int local_port)
{
    (void)remote, (void)local, (void)remote_port, (void)local_port;
    struct client *client = argument;
    socklen_t size = sizeof client->daemon;
    client->knows_daemon =
        getsockopt(client->fd, SOL_SOCKET, SO_PEERCRED, &client->daemon, &size) == 0;
    return CURL_PREREQFUNC_OK;
}

static long timeout_of(const struct client *client)
{
    if (client->is_completing)
        return COMPLETION_TIMEOUT_SECONDS;
    return is_acting_as_plugin() ? PLUGIN_TIMEOUT_SECONDS : TIMEOUT_SECONDS;
}

static void open_handle(struct client *client)
{
    client->curl = curl_easy_init();
    if (!client->curl)
        quit(EXIT_FAILURE, "cannot set up libcurl");
    curl_easy_setopt(client->curl, CURLOPT_ERRORBUFFER, client->error);
    curl_easy_setopt(client->curl, CURLOPT_TIMEOUT, timeout_of(client));
    curl_easy_setopt(client->curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(client->curl, CURLOPT_UNIX_SOCKET_PATH, client->socket);
    /* A proxy that the environment names is for the Internet, not for a router's API. */
    curl_easy_setopt(client->curl, CURLOPT_PROXY, "");
    set_credentials(client);
    if (!client->socket)
        return;
    curl_easy_setopt(client->curl, CURLOPT_SOCKOPTFUNCTION, note_socket);
    curl_easy_setopt(client->curl, CURLOPT_SOCKOPTDATA, client);
    curl_easy_setopt(client->curl, CURLOPT_PREREQFUNCTION, note_daemon);
    curl_easy_setopt(client->curl, CURLOPT_PREREQDATA, client);
}

static const char *target_of(const struct client *client)
{
    return client->socket ? client->socket : client->url;
}

/* If so, what libcurl or the server says about the host or the path may quote the password. */
static bool has_ambiguous_url(const struct client *client)
{
    return client->url && url_is_ambiguous(client->url);
}

static const char *hint_for(const struct client *client, CURLcode code, long error)
{
    if (error == EACCES)
        return "; 'show' and 'check' also work with -u http://127.0.0.1:8639";
    if (has_ambiguous_url(client))
        return "; in a URL's password, write / as %2F, ? as %3F, # as %23 and @ as %40";
    if (code == CURLE_URL_MALFORMAT)
        return "; a URL looks like http://192.0.2.1:8639 or http://[2001:db8::1]:8639";
    if (code == CURLE_PEER_FAILED_VERIFICATION && !client->ca_file)
        return "; --cacert FILE names the certificate to trust";
    if (client->url && (code == CURLE_GOT_NOTHING || code == CURLE_RECV_ERROR) &&
        strncasecmp(client->url, "https:", 6) != 0)
        return "; if it has a tls-certificate, use https://";
    return "";
}

static _Noreturn void quit_unreachable(const struct client *client, CURLcode code)
{
    long error = 0;
    if (code == CURLE_COULDNT_CONNECT)
        curl_easy_getinfo(client->curl, CURLINFO_OS_ERRNO, &error);
    bool is_down =
        (code == CURLE_COULDNT_CONNECT && error != EACCES) || code == CURLE_OPERATION_TIMEDOUT;
    const char *reason =
        *client->error && !has_ambiguous_url(client) ? client->error : curl_easy_strerror(code);
    quit(is_down ? DAEMON_IS_DOWN : EXIT_FAILURE, "cannot reach msdpd at %s: %s%s",
         target_of(client), error ? strerror((int)error) : reason, hint_for(client, code, error));
}

static _Noreturn void quit_refused(const struct client *client, long status, const json_t *problem)
{
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    char *whole = json_dumps(problem, JSON_INDENT(2));
    if (!whole || has_ambiguous_url(client) || secrets_appear_in(whole) ||
        (detail && secrets_appear_in(detail)))
        detail = "the request failed, and the answer is not shown because it may hold a secret";
    else if (client->output->is_json)
        fputs(whole, stdout);
    free(whole);
    if (status == 400 && detail && strstr(detail, "unknown parameter 'name'") == detail)
        detail = "this msdpd has no group names; " RESTART_ADVICE;
    if (status == 401)
        detail = client->token ? "the token in " TOKEN_VARIABLE " is not msdpd's 'rest token'"
                               : "msdpd needs a token; put its 'rest token' in " TOKEN_VARIABLE;
    quit(status == 503 ? DAEMON_IS_DOWN : EXIT_FAILURE, "%s",
         detail ? detail : "the request failed");
}

static void check_answer(const struct client *client, const struct answer *answer)
{
    if (answer->fault == ANSWER_TOO_LONG)
        quit(EXIT_FAILURE, "the answer from %s is larger than the limit of %zu MiB",
             target_of(client), answer->limit >> 20);
    if (answer->fault == ANSWER_TOO_COMPLEX)
        quit(EXIT_FAILURE, "the answer from %s has too many values to be msdpd's",
             target_of(client));
    if (answer->fault == ANSWER_NO_MEMORY)
        quit(EXIT_FAILURE, "out of memory");
}

static json_t *fetch(struct client *client, size_t limit)
{
    struct answer answer = {.limit = limit};
    curl_easy_setopt(client->curl, CURLOPT_WRITEFUNCTION, answer_append);
    curl_easy_setopt(client->curl, CURLOPT_WRITEDATA, &answer);
    CURLcode code = curl_easy_perform(client->curl);
    check_answer(client, &answer);
    if (code != CURLE_OK)
        quit_unreachable(client, code);
    json_t *value = answer_parse(&answer);
    check_answer(client, &answer);
    if (!json_is_object(value))
        quit(EXIT_FAILURE, "the answer from %s is not msdpd's", target_of(client));
    return value;
}

static bool is_route(const char *path, const char *name)
{
    return strcspn(path, "/?") == strlen(name) && strncmp(path, name, strlen(name)) == 0;
}

/* An older daemon knows no `vrf`, so the default one is named only where none would mean all. */
static bool needs_vrf(const struct client *client, const char *path)
{
    static const char *const of_daemon[] = {"", "config", "log", "reload", "vrfs"};
    for (size_t i = 0; i < COUNT_OF(of_daemon); i++)
        if (is_route(path, of_daemon[i]))
            return false;
    return client_is_in_other_vrf(client) || (client->vrf && is_route(path, "alarms"));
}

static void add_vrf(char *url, size_t size, const char *path, const char *vrf)
{
    char *escaped = curl_easy_escape(NULL, vrf, 0);
    if (!escaped)
        quit(EXIT_FAILURE, "out of memory");
    size_t used = strlen(url);
    int length =
        snprintf(url + used, size - used, "%cvrf=%s", strchr(path, '?') ? '&' : '?', escaped);
    curl_free(escaped);
    if ((size_t)length >= size - used)
        quit(EXIT_USAGE, "the arguments are too long");
}

static void prepare(struct client *client, const char *method, const char *path)
{
    char url[MAX_BASE_URL + sizeof "/api/v1/" + MAX_PATH];
    const char *base = client->url ? client->url : "http://localhost";
    size_t length = strlen(base);
    if (length > MAX_BASE_URL)
        quit(EXIT_USAGE, "the URL is longer than %d bytes", MAX_BASE_URL);
    while (length > 0 && base[length - 1] == '/')
        length--;
    snprintf(url, sizeof url, "%.*s%s%s", (int)length, base, *path == '/' ? "" : "/api/v1/", path);
    if (needs_vrf(client, path))
        add_vrf(url, sizeof url, path, client->vrf);

    if (!client->curl)
        open_handle(client);
    curl_easy_setopt(client->curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(client->curl, CURLOPT_URL, url);
}

static long status_of(const struct client *client)
{
    long status = 0;
    curl_easy_getinfo(client->curl, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

/* Returns the answer whatever its status is. */
static json_t *request(struct client *client, const char *method, const char *path, long *status)
{
    prepare(client, method, path);
    json_t *answer =
        fetch(client, strcmp(path, "config") == 0 ? MAX_CONFIG_ANSWER_BYTES : MAX_ANSWER_BYTES);
    *status = status_of(client);
    return answer;
}

static PRINTF_LIKE(2, 0) void write_path(char path[MAX_PATH], const char *format, va_list arguments)
{
    if (vsnprintf(path, MAX_PATH, format, arguments) >= MAX_PATH)
        quit(EXIT_USAGE, "the arguments are too long");
}

json_t *client_call(struct client *client, const char *method, const char *format, ...)
{
    char path[MAX_PATH];
    va_list arguments;
    va_start(arguments, format);
    write_path(path, format, arguments);
    va_end(arguments);
    long status;
    json_t *answer = request(client, method, path, &status);
    if (status != 200)
        quit_refused(client, status, answer);
    return answer;
}

json_t *client_call_if_found(struct client *client, const char *method, const char *path)
{
    long status;
    json_t *answer = request(client, method, path, &status);
    if (status == 200)
        return answer;
    if (status != 404)
        quit_refused(client, status, answer);
    json_decref(answer);
    return NULL;
}

json_t *client_get_with_optional_query(struct client *client, const char *route, const char *query)
{
    char path[MAX_PATH];
    snprintf(path, sizeof path, "%s?%s", route, query);
    long status;
    json_t *answer = request(client, "GET", path, &status);
    if (status == 200)
        return answer;
    if (status != 400)
        quit_refused(client, status, answer);
    json_decref(answer);
    return client_call(client, "GET", "%s", route);
}

static bool detail_starts_with(const json_t *problem, const char *start)
{
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    return detail && strncmp(detail, start, strlen(start)) == 0;
}

void quit_older_daemon(const char *feature)
{
    quit(EXIT_FAILURE, "this msdpd has no %s; " RESTART_ADVICE, feature);
}

static _Noreturn void quit_lacking(struct client *client, const char *feature, long status,
                                   const json_t *problem)
{
    if (!feature || !(detail_starts_with(problem, "there is no route") ||
                      detail_starts_with(problem, "unknown parameter")))
        quit_refused(client, status, problem);
    /* A wrong URL gives the same answer, and fails here. */
    client->vrf = NULL;
    json_decref(client_call(client, "GET", "stats"));
    quit_older_daemon(feature);
}

json_t *client_call_newer(struct client *client, const char *feature, const char *method,
                          const char *format, ...)
{
    char path[MAX_PATH];
    va_list arguments;
    va_start(arguments, format);
    write_path(path, format, arguments);
    va_end(arguments);
    long status;
    json_t *answer = request(client, method, path, &status);
    if (status != 200)
        quit_lacking(client, feature, status, answer);
    return answer;
}

json_t *client_get_newer_route(struct client *client, const char *route, const char *query)
{
    return client_call_newer(client, route, "GET", "%s?%s", route, query);
}

struct following {
    const struct client *client;
    struct follower *follower;
    struct answer unread; /* the start of a line, or a refusal */
};

static size_t take_lines(char *bytes, size_t size, size_t count, void *argument)
{
    struct following *following = argument;
    struct answer *unread = &following->unread;
    size_t taken = answer_append(bytes, size, count, unread);
    if (!taken || status_of(following->client) != 200)
        return taken;
    char *line = unread->body.items;
    for (char *end; (end = memchr(line, '\n', unread->body.count)); line = end + 1) {
        json_t *item = json_loadb(line, (size_t)(end - line), 0, NULL);
        if (!item)
            return 0;
        following->follower->on_item(following->follower, item);
        following->follower->has_begun = true;
        json_decref(item);
        unread->body.count -= (size_t)(end + 1 - line);
    }
    memmove(unread->body.items, line, unread->body.count);
    return taken;
}

void client_follow(struct client *client, const char *path, struct follower *follower)
{
    struct following following = {client, follower, {.limit = MAX_UNREAD_STREAM_BYTES}};
    prepare(client, "GET", path);
    curl_easy_setopt(client->curl, CURLOPT_TIMEOUT, 0L);
    curl_easy_setopt(client->curl, CURLOPT_WRITEFUNCTION, take_lines);
    curl_easy_setopt(client->curl, CURLOPT_WRITEDATA, &following);
    CURLcode code = curl_easy_perform(client->curl);
    if (!follower->has_begun && code != CURLE_OK)
        quit_unreachable(client, code);
    if (!follower->has_begun)
        quit_lacking(client, follower->feature, status_of(client), answer_parse(&following.unread));
    VEC_FREE(&following.unread.body);
}

void client_check_health(struct client *client)
{
    json_decref(client_call(client, "GET", "/healthz"));
}

int client_print(const struct client *client, enum view view, json_t *answer)
{
    client->output->print_view(view, answer);
    json_decref(answer);
    return EXIT_SUCCESS;
}

void client_close(struct client *client)
{
    curl_easy_cleanup(client->curl);
    curl_global_cleanup();
}
