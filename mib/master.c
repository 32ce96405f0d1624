#include "mib/master.h"

#include "mib/handler.h"

#include <signal.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

/* Exported by libnetsnmpagent, but declared in a header that is not installed. */
int subagent_open_master_session(void);

/* RFC 2741 §6.1 and §6.2.16 */
enum {
    PDU_REGISTER = 3,
    PDU_UNREGISTER = 4,
    PDU_NOTIFY = 12,
    PDU_PING = 13,
    ERROR_NOT_OPEN = 257,
    ERROR_DUPLICATE_REGISTRATION = 263,
};

#define RETRY_INTERVAL SECONDS(1)
#define PING_INTERVAL SECONDS(1)
#define STALL_TIME SECONDS(3)
#define LIBRARY_LOG_LINES 20 /* a minute, since each bad packet can cause one */
#define POLL_MICROSECONDS 250000
#define ANSWER_TIMEOUT_MICROSECONDS (1800L * 1000000)

/* The library has its own use for the argument of a session's callback. */
static struct master *only_master;

static const char *socket_name(const struct master *master)
{
    return *master->socket ? master->socket : NETSNMP_AGENTX_SOCKET;
}

static int on_library_log(int major, int minor, void *message, void *argument)
{
    (void)major, (void)minor;
    struct master *master = argument;
    const char *text = ((const struct snmp_log_message *)message)->msg;
    if (throttle_pass(&master->library_log, LIBRARY_LOG_LINES, SECONDS(60), master->now))
        master->log(LEVEL_DEBUG, "net-snmp: %.*s", (int)strcspn(text, "\n"), text);
    return 0;
}

/* The library keeps the context of an AgentX message in its community. */
static int on_request(int operation, netsnmp_session *session, int id, netsnmp_pdu *pdu,
                      void *argument)
{
    struct master *master = only_master;
    if (operation == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE && pdu->community_len > 0) {
        if (!pdu_set_context_aside(pdu, pdu->community, pdu->community_len))
            return 1;
        if (!contexts_find(&master->contexts, pdu->community, pdu->community_len))
            registrations_note_request(&master->registrations, pdu_context(pdu), master->now);
        SNMP_FREE(pdu->community);
        pdu->community_len = 0;
    }
    return master->serve(operation, session, id, pdu, argument);
}

static int on_session_change(int major, int minor, void *session, void *argument)
{
    (void)major;
    struct master *master = argument;
    master->session = minor == SNMPD_CALLBACK_INDEX_START ? session : NULL;
    master->closing = false;
    master->awaited = 0;
    registrations_reset(&master->registrations);
    if (master->session) {
        master->serve = master->session->callback;
        master->session->callback = on_request;
    }
    if (!master->session &&
        (master->state == AGENTX_CONNECTED || master->state == AGENTX_STALLED)) {
        master->log(LEVEL_WARNING, "snmp: lost snmpd at %s; traps will wait for it",
                    socket_name(master));
        master->state = AGENTX_CONNECTING;
        master->outage_logged = true;
    }
    return 0;
}

/* The library sees the end of the stream and cleans up as it does when snmpd exits. */
static void close_session(struct master *master)
{
    if (!master->session || master->closing)
        return;
    master->closing = true;
    shutdown(snmp_sess_transport(snmp_sess_pointer(master->session))->sock, SHUT_RDWR);
}

static void on_all_registered(struct master *master)
{
    master->log(LEVEL_INFO, "snmp: serving MSDP-MIB through snmpd at %s", socket_name(master));
    master->state = AGENTX_CONNECTED;
    master->outage_logged = false;
    master->cause = CAUSE_OTHER;
    master->connections++;
}

/* Without MSDP-MIB in the empty context, the session is of no use. */
static void on_session_refused(struct master *master, long error, const char *why)
{
    if (master->state != AGENTX_REFUSED)
        master->log(LEVEL_ERROR, "snmp: snmpd refuses to register MSDP-MIB (AgentX error %ld)%s",
                    error, why);
    master->state = AGENTX_REFUSED;
    master->next_at = master->sent_at + RETRY_INTERVAL_IF_REFUSED;
    close_session(master);
}

static void on_registered(struct master *master, long error)
{
    const char *context = registrations_context(&master->registrations);
    const char *where = *context ? " in the context " : "";
    const char *why = error == ERROR_DUPLICATE_REGISTRATION ? ": another agent serves it" : "";
    switch (registrations_finish(&master->registrations, error == 0, master->now)) {
    case REGISTRATION_MSDP_REFUSED:
        if (!*context)
            on_session_refused(master, error, why);
        else
            master->log(LEVEL_ERROR,
                        "snmp: snmpd refuses to register MSDP-MIB in the context %s (AgentX error "
                        "%ld)%s; the other contexts and all traps work",
                        context, error, why);
        break;
    case REGISTRATION_ALARMS_REFUSED:
        master->log(LEVEL_WARNING,
                    "snmp: snmpd refuses to register ALARM-MIB%s%s (AgentX error %ld)%s; "
                    "msdpd's alarms cannot be polled%s, but MSDP-MIB and all traps work",
                    where, context, error, why, *context ? " there" : "");
        break;
    case REGISTRATION_ACCEPTED:
        master->log(LEVEL_INFO, "snmp: snmpd has now registered the context %s", context);
        break;
    case REGISTRATION_NO_NEWS:
        break;
    }
}

static void on_answered(struct master *master, int type, long error)
{
    if (error == ERROR_NOT_OPEN) {
        close_session(master);
        return;
    }
    if (master->state == AGENTX_STALLED) {
        master->log(LEVEL_INFO, "snmp: snmpd answers again");
        master->state = AGENTX_CONNECTED;
    }
    if (type == PDU_REGISTER || type == PDU_UNREGISTER) {
        on_registered(master, error);
    } else if (type == PDU_NOTIFY) {
        master->has_trap = false;
        master->traps_sent += error == 0;
        master->traps_refused += error != 0;
        if (error != 0 && !master->refusing_traps)
            master->log(LEVEL_WARNING, "snmp: snmpd refuses our traps (AgentX error %ld)", error);
        master->refusing_traps = error != 0;
    }
}

static int on_response(int operation, netsnmp_session *session, int id, netsnmp_pdu *pdu,
                       void *argument)
{
    (void)id;
    struct master *master = argument;
    int type = master->awaited;
    if (session != master->session || master->closing)
        return 1;
    master->awaited = 0;
    if (operation != NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE)
        close_session(master);
    else
        on_answered(master, type, pdu->errstat);
    return 1;
}

static bool fill_pdu(const struct master *master, netsnmp_pdu *pdu)
{
    pdu->sessid = master->session->sessid;
    pdu->time = 0; /* in a Register, the master's own timeout */
    pdu->priority = DEFAULT_MIB_PRIORITY;
    if (pdu->command == PDU_REGISTER || pdu->command == PDU_UNREGISTER) {
        struct mib_name region = registrations_region(&master->registrations);
        const char *context = registrations_context(&master->registrations);
        return snmp_add_null_var(pdu, region.ids, region.length) &&
               (!*context || pdu_set_context(pdu, context));
    }
    if (pdu->command != PDU_NOTIFY)
        return true;
    return master->trap_is_alarm ? alarm_fill_pdu(&master->context, &master->alarm, pdu)
                                 : trap_fill_pdu(&master->context, &master->trap, pdu);
}

static void send_pdu(struct master *master, int type, msdp_time now)
{
    netsnmp_pdu *pdu = snmp_pdu_create(type);
    master->awaited = type;
    master->sent_at = now;
    master->next_at = now + PING_INTERVAL;
    if (pdu && fill_pdu(master, pdu) && snmp_async_send(master->session, pdu, on_response, master))
        return;
    snmp_free_pdu(pdu);
    close_session(master);
}

/* Logs once in an outage, and again if an snmpd has started whose socket we may not use. */
static void log_outage(struct master *master)
{
    struct agentx_hint hint = agentx_hint_for(socket_name(master));
    bool denied = hint.cause == CAUSE_SOCKET_MODE || hint.cause == CAUSE_DIRECTORY_MODE;
    /* Nothing is wrong with a host that has no snmpd, unless the configuration names one. */
    bool harmless = hint.cause == CAUSE_NO_SOCKET && !*master->socket;
    if (!master->outage_logged || (denied && hint.cause != master->cause))
        master->log(harmless ? LEVEL_INFO : LEVEL_WARNING,
                    "snmp: cannot reach snmpd at %s, and will keep trying: %s", socket_name(master),
                    hint.text);
    master->outage_logged = true;
    master->cause = hint.cause;
    master->state = AGENTX_CONNECTING;
}

static void on_interrupt(int number)
{
    (void)number;
}

/*
 * The library's connect() blocks for as long as a frozen snmpd's backlog is full. A signal to this
 * thread alone ends that. The wait for the answer to Open has its own timeout, which comes first.
 */
static bool open_within_seconds(int seconds)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGRTMIN};
    event._sigev_un._tid = gettid();
    timer_t timer;
    sigaction(SIGRTMIN, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0)
        return false;
    timer_settime(timer, 0, &(struct itimerspec){{seconds, 0}, {seconds, 0}}, NULL);
    bool opened = subagent_open_master_session() == 0;
    timer_delete(timer);
    return opened;
}

/* A new session first registers all regions. After that, traps come before any more of them. */
static void send_next(struct master *master, msdp_time now)
{
    struct registrations *registrations = &master->registrations;
    bool connected = master->state == AGENTX_CONNECTED;
    if (!(connected && master->has_trap) && registrations_begin(registrations, now)) {
        send_pdu(master, registrations->giving_back ? PDU_UNREGISTER : PDU_REGISTER, now);
        return;
    }
    if (!connected)
        on_all_registered(master);
    /* The answer to this first message wakes the thread, which then publishes the new state. */
    if (!connected || master->has_trap || now >= master->next_at)
        send_pdu(master, master->has_trap ? PDU_NOTIFY : PDU_PING, now);
}

static void open_session(struct master *master)
{
    netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET,
                          socket_name(master));
    bool opened = open_within_seconds(2) && master->session;
    msdp_time now = view_now(master->context.view);
    master->next_at = now + RETRY_INTERVAL;
    if (!opened) {
        log_outage(master);
        return;
    }
    /* The library has just taken the master's uptime for its own, but sign-extended its 32 bits. */
    master->context.master_started = now - (msdp_time)(uint32_t)netsnmp_get_agent_uptime() * 10;
    master->session->timeout = ANSWER_TIMEOUT_MICROSECONDS;
    send_next(master, now);
}

void master_work(struct master *master)
{
    msdp_time now = view_now(master->context.view);
    master->now = now;
    if (master->state == AGENTX_DISABLED || master->closing)
        return;
    if (!master->session) {
        if (now >= master->next_at)
            open_session(master);
    } else if (!master->awaited) {
        send_next(master, now);
    } else if (master->state == AGENTX_CONNECTED && now >= master->sent_at + STALL_TIME) {
        master->log(LEVEL_WARNING, "snmp: snmpd does not answer; traps will wait for it");
        master->state = AGENTX_STALLED;
    }
}

bool master_wait(const int *fds, size_t count, msdp_time timeout)
{
    netsnmp_large_fd_set readable;
    netsnmp_large_fd_set_init(&readable, FD_SETSIZE);
    NETSNMP_LARGE_FD_ZERO(&readable);
    int limit = 0;
    for (size_t i = 0; i < count; i++) {
        NETSNMP_LARGE_FD_SET(fds[i], &readable);
        limit = fds[i] < limit ? limit : fds[i] + 1;
    }
    int block = 0;
    struct timeval wait = {.tv_usec = POLL_MICROSECONDS};
    snmp_select_info2(&limit, &readable, &wait, &block);

    wait = (struct timeval){.tv_usec =
                                1000 * time_min(time_max(timeout, 0), POLL_MICROSECONDS / 1000)};
    int ready = netsnmp_large_fd_set_select(limit, &readable, NULL, NULL, &wait);
    bool woken = ready > 0 && NETSNMP_LARGE_FD_ISSET(fds[0], &readable);
    if (ready > 0)
        snmp_read2(&readable);
    else if (ready == 0)
        snmp_timeout();
    netsnmp_check_outstanding_agent_requests();
    netsnmp_large_fd_set_cleanup(&readable);
    return woken;
}

bool master_update_vrfs(struct master *master)
{
    bool updated = contexts_update(&master->contexts, master->vrfs) &&
                   registrations_update(&master->registrations, &master->contexts,
                                        view_now(master->context.view));
    if (!master->session)
        registrations_reset(&master->registrations);
    return updated;
}

bool master_use(struct master *master, const char *socket)
{
    bool enabled = master->state != AGENTX_DISABLED;
    if (socket ? enabled && strcmp(socket, master->socket) == 0 : !enabled)
        return false;
    close_session(master);
    TEXT_COPY(master->socket, socket ? socket : "");
    master->state = socket ? AGENTX_CONNECTING : AGENTX_DISABLED;
    master->outage_logged = false;
    master->next_at = TIME_UNSET;
    return true;
}

static const struct {
    int major;
    int minor;
    SNMPCallback *function;
} callbacks[] = {
    {SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_LOGGING, on_library_log},
    {SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_INDEX_START, on_session_change},
    {SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_INDEX_STOP, on_session_change},
};

/*
 * init_snmp() is left out on purpose. It reads config files, loads MIBs, writes state to disk,
 * takes SIGALRM and changes the locale of all threads, and a subagent needs none of that.
 */
bool master_init(struct master *master, const struct vrf_views *vrfs, log_function *log)
{
    const struct view *view = vrfs->default_view;
    msdp_time now = view_now(view);
    *master = (struct master){
        .vrfs = vrfs,
        .context = {.view = view, .all = &master->contexts, .master_started = now, .started = now},
        .log = log};
    only_master = master;
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        if (snmp_register_callback(callbacks[i].major, callbacks[i].minor, callbacks[i].function,
                                   master) != SNMPERR_SUCCESS)
            return false;
    snmp_enable_calllog();
    netsnmp_enable_subagent();
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE, 1);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_ALARM_DONT_USE_SIG, 1);
    netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_NO_CONNECTION_WARNINGS, 1);
    if (init_agent(SNMP_APPLICATION) != 0)
        return false;
    /* After init_agent(), which resets them: no pings or reconnects of its own, and no resends. */
    netsnmp_ds_set_int(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_PING_INTERVAL, 0);
    netsnmp_ds_set_int(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_RETRIES, 0);
    return mib_register(&master->context) && master_update_vrfs(master);
}

void master_finish(struct master *master)
{
    if (master->session)
        master->session->timeout = POLL_MICROSECONDS; /* for the answer to our Close */
    /* The library would free() the argument of any callback that is left. */
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        snmp_unregister_callback(callbacks[i].major, callbacks[i].minor, callbacks[i].function,
                                 master, 1);
    master->session = NULL;
    snmp_shutdown(SNMP_APPLICATION);
    shutdown_agent();
    registrations_free(&master->registrations);
    contexts_free(&master->contexts, master->vrfs);
}
