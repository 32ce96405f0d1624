/*
 * A UDP datagram, first as a request at the port of `snmp listen`, and then as the reply of a host
 * to an inform. The engine's ID is fixed, so that the corpus can hold SNMPv3 requests that are
 * authentic. The same bytes are also read as the file of the engine's ID.
 */
#include "mib/master.h"
#include "mib/notification.h"
#include "mib/responder.h"
#include "tests/fuzz/fuzz.h"

#include <poll.h>
#include <unistd.h>

#define COMMUNITY "private"
#define USER "nms"
#define SECRET_OF(text)                                                                            \
    {                                                                                              \
        .bytes = text, .length = sizeof(text) - 1                                                  \
    }

enum {
    WAIT_MILLISECONDS = 15000,
    CORPUS_ID = 1, /* the request ID and the message ID of the replies in the corpus */
};

static const struct engine_identity identity = {{10, "\x80\x00\x1f\x88\x04msdpd"}, 0};

static struct snmp_plan plan = {
    .listener_count = 1,
    .communities = {{.name = SECRET_OF(COMMUNITY)}},
    .community_count = 1,
    .users = {{.name = USER,
               .auth = SNMP_AUTH_SHA,
               .auth_secret = SECRET_OF("auth-secret"),
               .priv = SNMP_PRIV_AES128,
               .priv_secret = SECRET_OF("privacy-secret")}},
    .user_count = 1,
    .hosts = {{.informs = true, .version = SNMP_HOST_V2C, .community = SECRET_OF(COMMUNITY)},
              {.informs = true,
               .version = SNMP_HOST_V3,
               .level = SNMP_HOST_PRIV,
               .user_name = USER,
               .user = plan.users}},
    .host_count = 2,
};

static struct vrf_views vrfs;
static struct master master;
static struct engine engine;
static struct responder responder = {.context = &master.context, .engine = &engine};
static int agent_fd;
static int manager_fd;

static void discard_log(enum log_level level, const char *format, ...)
{
    (void)level, (void)format;
}

static void start_engine(void)
{
    static char directory[] = "/tmp/msdpd-fuzz-XXXXXX";
    plan.state_directory = mkdtemp(directory);
    assert_true(plan.state_directory && engine_file_write(directory, &identity) == 0);
    engine.log = discard_log;
    engine_configure(&engine, &plan);
    char file[sizeof directory + sizeof ENGINE_FILE_NAME];
    snprintf(file, sizeof file, "%s/" ENGINE_FILE_NAME, directory);
    assert_true(unlink(file) == 0 && rmdir(directory) == 0);
}

static void start(void)
{
    assert_true(master_init(&master, &vrfs, discard_log));
    master.context.location = master.context.contact = "";
    start_engine();
    assert_true(responder_start(&responder));
    union udp_address address = udp_address_of_ipv4(INADDR_LOOPBACK, 0);
    agent_fd = udp_listen(&address, false, NULL, 0);
    assert_int_equal(getsockname(agent_fd, &address.any, &(socklen_t){sizeof address}), 0);
    manager_fd = udp_connect(&address);
    assert_true(manager_fd >= 0);
}

static void wait_for_datagram(int fd)
{
    assert_int_equal(poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, WAIT_MILLISECONDS), 1);
}

static bool contains(const uint8_t *data, size_t size, const char *text)
{
    return memmem(data, size, text, strlen(text)) != NULL;
}

static void take_as_request(const uint8_t *data, size_t size)
{
    uint64_t served = responder.requests;
    responder.replied = false;
    assert_int_equal(send(manager_fd, data, size, 0), size);
    wait_for_datagram(agent_fd);
    responder_serve(&responder, agent_fd, sim_now());
    if (responder.requests > served)
        assert_true(contains(data, size, COMMUNITY) || contains(data, size, USER));
    if (!responder.replied)
        return;
    wait_for_datagram(manager_fd);
    assert_in_range(recv(manager_fd, NULL, 0, MSG_TRUNC), 1, SNMP_MESSAGE_SIZE);
}

/* The first reply may tell the engine's ID, which the next message and the second reply then use.
 */
static void take_as_reply(const struct snmp_host_config *host, const uint8_t *data, size_t size)
{
    struct exchange exchange = {.context = &master.context, .engine = &engine, .host = host};
    for (int i = 0; i < 2; i++) {
        exchange.request_id = exchange.message_id = CORPUS_ID;
        uint8_t *copy = exact_copy(cursor_over(data, size));
        enum reply reply = exchange_decode(&exchange, copy, size);
        free(copy);
        if (reply != REPLY_SEND_AGAIN)
            break;
        struct encoded_message message = exchange_encode(&exchange, &(struct notification){0});
        assert_true(message.bytes);
        free(message.buffer);
    }
    exchange_forget_engine(&exchange);
}

static void take_as_engine_file(const uint8_t *data, size_t size)
{
    char *text = strndup(size ? (const char *)data : "", size);
    struct engine_identity read;
    if (engine_file_parse(text, &read)) {
        char hex[ENGINE_ID_TEXT_SIZE];
        engine_id_format(&read.id, hex);
        assert_in_range(read.id.length, ENGINE_ID_MIN_LENGTH, ENGINE_ID_MAX_LENGTH);
        assert_true(strcasestr(text, hex) && read.boots + 1 < INT32_MAX);
    }
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Reading changes nothing, so there is no need to renew the network. */
    if (!network_exists()) {
        const struct view *view = &network_start().us->view;
        contexts_free(&master.contexts, &vrfs);
        vrfs = vrf_views_of_one(view);
        if (!responder.session)
            start();
        assert_true(contexts_update(&master.contexts, &vrfs));
        master.context.view = view;
        dates_check(&master.context.dates, sim_now(), 0);
    }
    take_as_engine_file(data, size);
    take_as_request(data, size);
    for (size_t i = 0; size > 0 && i < plan.host_count; i++)
        take_as_reply(&plan.hosts[i], data, size);

    /* No datagram leaves a user behind, or takes ours away. */
    const struct usmUser *users = usm_get_userList();
    assert_true(users && !users->next);
    return 0;
}
