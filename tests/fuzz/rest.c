/*
 * The path, query and headers of a request, sent to a real server over a Unix socket. The first
 * byte chooses the server's settings.
 */
#include "rest/server.h"
#include "tests/fuzz/fuzz.h"

#include <jansson.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define TOKEN "0123456789abcdef"

static const struct rest_settings choices[] = {
    {.access = REST_CONTROL},
    {.access = REST_LOOPBACK},
    {.access = REST_NETWORK,
     .token = {.length = sizeof TOKEN - 1, .bytes = TOKEN},
     .cors_origins = {"https://nms.example.net"}},
};

struct service {
    struct node *node;
    struct view red; /* a second VRF, which shows the same speaker */
    atomic_int held;
    bool commanded;
};

static const struct view *hold(void *context, const char *name, bool after)
{
    struct service *service = context;
    const struct view *view = !*name && !after                          ? &service->node->view
                              : strcmp(service->red.vrf, name) >= after ? &service->red
                                                                        : NULL;
    service->held += view != NULL;
    return view;
}

static void release(void *context, const struct view *view)
{
    (void)view;
    ((struct service *)context)->held--;
}

static void execute(void *context, const struct command *command, struct command_result *result)
{
    struct service *service = context;
    service->commanded |= command->kind != COMMAND_PING;
    if (command->kind == COMMAND_RELOAD)
        result_set(result, RESULT_INVALID, "there is no file");
    else
        *result = sim_command(service->node, *command);
}

static char *config_text(void *context)
{
    (void)context;
    return strdup("!\n");
}

static char *config_path(void *context)
{
    (void)context;
    return strdup("/etc/msdpd.conf");
}

/* The log has lost its first line, and has one more. */
static bool read_log(uint64_t number, struct log_record *record)
{
    *record =
        (struct log_record){number <= 1 ? 1 : 2, LEVEL_INFO, "2026-03-01T08:30:00.000Z", "\xff"};
    return number <= 1;
}

/* Returns all that the server sent, to be freed. */
static char *exchange(const struct rest_host *host, const struct rest_settings *settings,
                      struct cursor request)
{
    /* Bound without a name, it gets an unused one from the kernel. */
    struct sockaddr_un storage = {.sun_family = AF_UNIX};
    struct sockaddr *address = (struct sockaddr *)&storage;
    socklen_t length = sizeof storage;
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    int client = socket(AF_UNIX, SOCK_STREAM, 0);
    assert_true(bind(listener, address, sizeof(sa_family_t)) == 0 && listen(listener, 1) == 0 &&
                getsockname(listener, address, &length) == 0 &&
                connect(client, address, length) == 0);
    assert_int_equal(write(client, request.at, request.left), request.left);
    assert_int_equal(write(client, "\r\n\r\n", 4), 4);
    shutdown(client, SHUT_WR); /* which also ends a stream of events */

    struct rest_server *server = rest_new(host, NULL);
    assert_non_null(server);
    rest_serve(server, listener, settings);
    char *answer = NULL;
    size_t size;
    FILE *out = open_memstream(&answer, &size);
    char block[4096];
    for (ssize_t got; (got = read(client, block, sizeof block)) > 0;)
        fwrite(block, 1, (size_t)got, out);
    fclose(out);
    close(client);
    rest_retire(server);
    rest_wait_for_retired();
    close(listener);
    return answer;
}

/* Looks at the first answer, unless the library made it. */
static void check_answer(char *head, bool locked_out)
{
    char *body = strstr(head, "\r\n\r\n");
    if (!body)
        return;
    *body = '\0';
    body += 4;
    if (!strstr(head, "nosniff"))
        return;
    long status = strtol(head + strlen("HTTP/1.1"), NULL, 10);
    assert_in_range(status, 200, 499);
    if (status >= 400)
        assert_contains(head, "application/problem+json");
    /* An answer to HEAD has no body, but the next answer may follow it. */
    if (*body != '{' || !strstr(head, "json\r\n"))
        return;
    json_t *json = json_loads(body, JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, NULL);
    assert_non_null(json);
    if (locked_out && status == 200)
        assert_true(json_object_get(json, "openapi") || json_object_get(json, "status"));
    json_decref(json);
}

static void fill_listings(const struct network *network)
{
    struct node *us = network->us;
    overhear(us, igmp_packet(0x16, "225.0.0.1"));
    sim_announce_many(network->peers[2], TLV_SA, "203.0.113.9", 0, 2); /* which are refused */
    speaker_take_sample(us->speaker, sim_now());
    struct sa_key key = {ip("225.0.0.2"), ip("198.51.100.2"), ip("203.0.113.9")};
    sim_command(us, (struct command){COMMAND_TRACEROUTE, .key = key, .max_hops = 2});
    bmp_connect(us, "127.0.0.1", 65000);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct cursor request = cursor_over(data, size);
    const struct rest_settings *settings = &choices[cursor_u8(&request) % COUNT_OF(choices)];
    struct network network = network_start();
    struct service service = {.node = network.us, .red = network.us->view};
    TEXT_COPY(service.red.vrf, "red");
    fill_listings(&network);

    struct vrf_views vrfs = {&network.us->view, &service, hold, release};
    struct rest_host host = {&vrfs, &service, execute, config_text, config_path, NULL, read_log};
    char *answer = exchange(&host, settings, request);
    check_answer(answer, settings->token.length && !memmem(data, size, TOKEN, strlen(TOKEN)));
    assert_true(!service.commanded || settings->access == REST_CONTROL);
    assert_int_equal(service.held, 0);
    free(answer);
    network_finish(&network);
    return 0;
}
