/*
 * What snmpd sends over AgentX, on a real socket: answers to our messages, and requests in any
 * context. The first byte of a step is the message's flags, and the rest is its payload. A step
 * may also add or remove a VRF.
 */
#include "mib/master.h"
#include "tests/fuzz/fuzz.h"

#include <netinet/tcp.h>
#include <pthread.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

/* RFC 2741 §6.1. Net-SNMP sends in the host's byte order. */
struct header {
    uint8_t version, type, flags, reserved;
    uint32_t session, transaction, packet, length;
};

enum {
    PDU_GET = 5,
    PDU_RESPONSE = 18,
    FLAG_CONTEXT = 0x08,
    FIRST_REQUEST_CHOICE = 4, /* Get, GetNext and GetBulk; the lower choices are answers */
    VRF_CHOICE = 7,
    TURNS_PER_STEP = 4,
    MAX_PAYLOAD = 1024,
};

static struct master master;
static struct view views[2];
static int listen_fd;
static int snmpd_fd = -1;
static int idle_fd;
static char address[64];
static uint32_t awaited_packet;

/* Net-SNMP leaks a little with each session that it loses. */
// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)
int __lsan_is_turned_off(void);
int __lsan_is_turned_off(void)
{
    return 1;
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)

static void discard_log(enum log_level level, const char *format, ...)
{
    (void)level, (void)format;
}

static const struct view *hold(void *host, const char *name, bool after)
{
    (void)host;
    return !after ? &views[0] : *name || views[1].removed ? NULL : &views[1];
}

static void release(void *host, const struct view *view)
{
    (void)host, (void)view;
}

static const struct vrf_views vrfs = {views, NULL, hold, release};

static void send_message(struct header header, struct cursor payload)
{
    uint8_t bytes[sizeof header + MAX_PAYLOAD];
    header.version = 1;
    for (header.length = 0; payload.left > 0 && header.length < MAX_PAYLOAD; header.length++)
        bytes[sizeof header + header.length] = cursor_u8(&payload);
    memcpy(bytes, &header, sizeof header);
    send(snmpd_fd, bytes, sizeof header + header.length, 0);
}

/* False if no message is waiting. */
static bool receive_message(int flags)
{
    static uint8_t payload[1 << 20];
    struct header header;
    if (recv(snmpd_fd, &header, sizeof header, flags) != sizeof header)
        return false;
    assert_true(header.version == 1 && header.length <= sizeof payload);
    if (header.length > 0)
        assert_int_equal(recv(snmpd_fd, payload, header.length, MSG_WAITALL), header.length);
    if (header.type != PDU_RESPONSE)
        awaited_packet = header.packet;
    return true;
}

static void *accept_session(void *unused)
{
    static const uint8_t no_error[8];
    snmpd_fd = accept4(listen_fd, NULL, NULL, SOCK_CLOEXEC);
    if (receive_message(MSG_WAITALL))
        send_message((struct header){.type = PDU_RESPONSE, .session = 1, .packet = awaited_packet},
                     cursor_over(no_error, sizeof no_error));
    return unused;
}

/* The library waits for the answer to its Open, and gives up after a second. */
static void open_session(void)
{
    while (!master.session) {
        pthread_t thread;
        if (snmpd_fd >= 0)
            close(snmpd_fd);
        master_use(&master, NULL);
        master_use(&master, address);
        assert_int_equal(pthread_create(&thread, NULL, accept_session, NULL), 0);
        master_work(&master);
        pthread_join(thread, NULL);
    }
}

static void start(void)
{
    signal(SIGPIPE, SIG_IGN);
    assert_true(master_init(&master, &vrfs, discard_log));
    idle_fd = eventfd(0, EFD_CLOEXEC);
    listen_fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct sockaddr_in local = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    assert_int_equal(bind(listen_fd, &local, sizeof local), 0);
    assert_int_equal(listen(listen_fd, 1), 0);
    assert_int_equal(setsockopt(listen_fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)), 0);
    assert_int_equal(getsockname(listen_fd, &local, &(socklen_t){sizeof local}), 0);
    snprintf(address, sizeof address, "tcp:127.0.0.1:%u", ntohs(local.sin_port));
}

static void take_turns(void)
{
    for (int i = 0; i < TURNS_PER_STEP; i++) {
        master_wait(&idle_fd, 1, 0);
        if (master.session)
            master_work(&master);
        while (receive_message(MSG_DONTWAIT))
            continue;
    }
}

static void take_step(struct step *step)
{
    struct header header = {.type = PDU_RESPONSE, .session = 1, .packet = awaited_packet};
    header.flags = cursor_u8(&step->bytes) & FLAG_CONTEXT;
    if (step->choice >= FIRST_REQUEST_CHOICE)
        header.type = (uint8_t)(PDU_GET + step->choice - FIRST_REQUEST_CHOICE);
    if (step->choice == VRF_CHOICE) {
        views[1].removed = !views[1].removed;
        assert_true(master_update_vrfs(&master));
        return;
    }
    /* Most answers are repeated, or an input would seldom get through a context's regions. */
    for (unsigned i = 0; i <= (header.type == PDU_RESPONSE ? 8 * step->choice : 0); i++) {
        header.packet = awaited_packet;
        send_message(header, step->bytes);
        take_turns();
    }
}

static void check_registrations(void)
{
    size_t refused = 0;
    VEC_EACH (item, &master.registrations.contexts) {
        assert_in_range(item->count, 0, mib_region_count(item->context));
        refused += item->refused;
    }
    assert_int_equal(refused, master.registrations.refused);
    assert_in_range(master.registrations.contexts.count, 2, 3);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Reading changes nothing, so there is no need to renew the network. */
    if (!network_exists()) {
        views[0] = views[1] = network_start().us->view;
        TEXT_COPY(views[1].vrf, "red");
        if (!master.vrfs)
            start();
        dates_check(&master.context.dates, sim_now(), 0);
    }
    open_session();
    take_turns();
    struct cursor script = cursor_over(data, size);
    for (struct step step; master.session && script_next(&script, &step);) {
        take_step(&step);
        check_registrations();
    }
    shutdown(snmpd_fd, SHUT_RDWR);
    while (master.session)
        master_wait(&idle_fd, 1, SECONDS(1));
    return 0;
}
