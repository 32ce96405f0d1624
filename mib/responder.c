#include "mib/responder.h"

#include <sys/eventfd.h>
#include <unistd.h>

#define REFUSAL_LOG_INTERVAL SECONDS(60)

enum {
    REQUESTS_PER_TURN = 16,
    MAX_BULK_VALUES = 250, /* about as many of the SA cache as fit a message */
};

static struct responder *responder_of(const netsnmp_session *session)
{
    return session->callback_magic;
}

static int send_answer(netsnmp_transport *transport, const void *bytes, int size, void **address,
                       int *address_size) // NOLINT(readability-non-const-parameter)
{
    (void)address, (void)address_size;
    struct responder *responder = *(struct responder **)transport->data;
    responder->replied = udp_reply(responder->fd, bytes, (size_t)size, &responder->path);
    return size; /* the library would log every varbind of an answer that could not be sent */
}

static int close_transport(netsnmp_transport *transport)
{
    return close(transport->sock);
}

/* Encodes the first `count` varbinds at the end of the buffer. Returns the size, or 0. */
static size_t encode(netsnmp_session *session, netsnmp_pdu *pdu, size_t count, u_char **buffer,
                     size_t *capacity)
{
    netsnmp_variable_list **end = &pdu->variables;
    for (; *end && count > 0; count--)
        end = &(*end)->next_variable;
    netsnmp_variable_list *rest = *end;
    *end = NULL;
    size_t size = 0;
    int error = snmp_build(buffer, capacity, &size, session, pdu);
    *end = rest;
    return error ? 0 : size;
}

/* RFC 3416 §4.2.1 leaves out the varbinds, and RFC 1157 §4.1.2 repeats those of the request. */
static size_t encode_too_big(netsnmp_session *session, netsnmp_pdu *pdu, u_char **buffer,
                             size_t *capacity)
{
    netsnmp_variable_list *values = pdu->variables;
    pdu->variables =
        pdu->version == SNMP_VERSION_1 ? responder_of(session)->request->variables : NULL;
    pdu->errstat = SNMP_ERR_TOOBIG;
    pdu->errindex = 0;
    size_t size = encode(session, pdu, SIZE_MAX, buffer, capacity);
    pdu->variables = values;
    return size;
}

/*
 * The library's own limit is of no use. It estimates sizes while it gathers values, and then cuts
 * their list in a place that is wrong for a request with several varbinds.
 */
static int build_answer(netsnmp_session *session, netsnmp_pdu *pdu, u_char **buffer,
                        size_t *capacity, size_t *size)
{
    const struct responder *responder = responder_of(session);
    u_char *larger = realloc(*buffer, SNMP_MESSAGE_SIZE);
    if (!larger)
        return -1;
    *buffer = larger;
    *capacity = SNMP_MESSAGE_SIZE;
    if (responder->request && *pdu_context(pdu) && !pdu_set_context(pdu, pdu_context(pdu)))
        return -1;
    size_t count = (size_t)count_varbinds(pdu->variables);
    *size = encode(session, pdu, count, buffer, capacity);
    const netsnmp_pdu *request = responder->request;
    while (*size > responder->limit && request && request->command == SNMP_MSG_GETBULK && count) {
        count = count * responder->limit / *size;
        *size = encode(session, pdu, count, buffer, capacity);
    }
    if (*size > responder->limit && request)
        *size = encode_too_big(session, pdu, buffer, capacity);
    if (*size == 0 || *size > responder->limit) {
        snmp_increment_statistic(STAT_SNMPSILENTDROPS);
        return -1;
    }
    memmove(*buffer, *buffer + *capacity - *size, *size);
    return 0;
}

/* The library wants a descriptor to wait for, and gets one that never becomes readable. */
static netsnmp_transport *transport_new(struct responder *responder)
{
    netsnmp_transport *transport = calloc(1, sizeof *transport);
    if (!transport)
        return NULL;
    transport->data = netsnmp_memdup(&responder, sizeof responder);
    transport->sock = transport->data ? eventfd(0, EFD_CLOEXEC) : -1;
    transport->msgMaxSize = SNMP_MESSAGE_SIZE;
    transport->f_send = send_answer;
    transport->f_close = close_transport;
    if (transport->sock >= 0)
        return transport;
    netsnmp_transport_free(transport);
    return NULL;
}

bool responder_start(struct responder *responder)
{
    if (responder->session)
        return true;
    netsnmp_session settings;
    snmp_sess_init(&settings);
    settings.isAuthoritative = SNMP_SESS_AUTHORITATIVE;
    settings.callback_magic = responder;
    responder->session = snmp_add_full(&settings, transport_new(responder), NULL, NULL, NULL, NULL,
                                       build_answer, NULL, NULL);
    return responder->session != NULL;
}

/* What was sent as a community or a user's name may be a secret, so the log never has it. */
static void count_refusal(struct responder *responder, const char *why, msdp_time now)
{
    responder->refused++;
    if (throttle_pass(&responder->refusal_log, 1, REFUSAL_LOG_INTERVAL, now))
        responder->engine->log(LEVEL_WARNING,
                               "snmp: refused a request from %s: %s; at most one refusal a minute "
                               "is logged",
                               udp_address_format(&responder->path.remote).s, why);
}

/* With the wrong key, a request passes authentication and then decrypts to noise. */
static bool failed_to_decrypt(const netsnmp_pdu *pdu, int error)
{
    return (error == SNMPERR_USM_DECRYPTIONERROR || error == SNMPERR_ASN_PARSE_ERR) &&
           pdu->securityLevel == SNMP_SEC_LEVEL_AUTHPRIV && pdu->securityName && *pdu->securityName;
}

/* The library has counted the error, and sent the report that RFC 3414 §3.2 asks for. */
static void on_unparsed(struct responder *responder, const netsnmp_pdu *pdu, int error,
                        msdp_time now)
{
    if (responder->replied)
        snmp_increment_statistic(STAT_SNMPOUTPKTS);
    switch (error) {
    case SNMPERR_USM_UNKNOWNENGINEID:
    case SNMPERR_USM_NOTINTIMEWINDOW:
    case SNMPERR_JUST_A_CONTEXT_PROBE:
        break; /* these are the steps of discovery */
    case SNMPERR_USM_UNKNOWNSECURITYNAME:
        count_refusal(responder, "there is no such user", now);
        break;
    case SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL:
        count_refusal(responder, "the user has another security level", now);
        break;
    case SNMPERR_USM_AUTHENTICATIONFAILURE:
        count_refusal(responder, "the authentication protocol or secret is wrong", now);
        break;
    default:
        if (failed_to_decrypt(pdu, error))
            count_refusal(responder, "the privacy protocol or secret is wrong", now);
        else
            responder->malformed++;
    }
}

static void send_error(struct responder *responder, netsnmp_pdu *request, long status, long index)
{
    netsnmp_pdu *answer = snmp_clone_pdu(request);
    if (!answer)
        return;
    answer->command = SNMP_MSG_RESPONSE;
    answer->errstat = status;
    answer->errindex = index;
    snmp_increment_statistic(STAT_SNMPOUTPKTS);
    snmp_increment_statistic(STAT_SNMPOUTGETRESPONSES);
    if (!snmp_send(responder->session, answer))
        snmp_free_pdu(answer);
}

static bool admit_context(struct responder *responder, netsnmp_pdu *pdu, const void *name,
                          size_t length, msdp_time now)
{
    if (contexts_find(responder->context->all, name, length))
        return pdu_set_context_aside(pdu, name, length);
    count_refusal(responder, "there is no such context", now);
    return false;
}

/* Takes COMMUNITY or COMMUNITY@VRF. Either name may have an @, so the longest community counts. */
static const struct snmp_community *find_community(const struct snmp_plan *plan,
                                                   const netsnmp_pdu *pdu, size_t *vrf_start)
{
    size_t length = *vrf_start = pdu->community_len;
    const struct snmp_community *community = snmp_plan_community(plan, pdu->community, length);
    while (!community && *vrf_start > 1)
        if (pdu->community[--*vrf_start - 1] == '@')
            community = snmp_plan_community(plan, pdu->community, *vrf_start - 1);
    return community;
}

static bool admit_community(struct responder *responder, netsnmp_pdu *pdu, msdp_time now)
{
    size_t start;
    const struct snmp_community *community = find_community(responder->engine->plan, pdu, &start);
    if (!community)
        count_refusal(responder, "there is no such community", now);
    else if (!snmp_community_permits(community, &responder->path))
        count_refusal(responder, "the community's access list denies that address", now);
    else if (admit_context(responder, pdu, pdu->community + start, pdu->community_len - start, now))
        return true;
    snmp_increment_statistic(STAT_SNMPINBADCOMMUNITYNAMES);
    return false;
}

/* The library also accepts a lower level, and the keys that we use for a receiver of informs. */
static bool admit_user(struct responder *responder, netsnmp_pdu *pdu, msdp_time now)
{
    const struct engine *engine = responder->engine;
    bool is_ours =
        pdu->securityModel == SNMP_SEC_MODEL_USM &&
        engine_id_is(&engine->identity.id, pdu->securityEngineID, pdu->securityEngineIDLen);
    const struct snmp_user_config *user =
        is_ours ? snmp_plan_user(engine->plan, pdu->securityName) : NULL;
    if (!user) {
        count_refusal(responder, "there is no such user", now);
    } else if (pdu->securityLevel != (user->priv == SNMP_PRIV_NONE ? SNMP_SEC_LEVEL_AUTHNOPRIV
                                                                   : SNMP_SEC_LEVEL_AUTHPRIV)) {
        count_refusal(responder, "the user has another security level", now);
        send_error(responder, pdu, SNMP_ERR_AUTHORIZATIONERROR, 0);
    } else {
        return admit_context(responder, pdu, pdu->contextName, pdu->contextNameLen, now);
    }
    return false;
}

static bool is_request(const netsnmp_pdu *pdu)
{
    return pdu->command == SNMP_MSG_GET || pdu->command == SNMP_MSG_GETNEXT ||
           pdu->command == SNMP_MSG_SET ||
           (pdu->command == SNMP_MSG_GETBULK && pdu->version != SNMP_VERSION_1);
}

/* SNMPv1 has no notWritable (RFC 3584 §4.4). */
static void refuse_set(struct responder *responder, netsnmp_pdu *pdu)
{
    snmp_increment_statistic(STAT_SNMPINSETREQUESTS);
    if (pdu->version != SNMP_VERSION_3)
        snmp_increment_statistic(STAT_SNMPINBADCOMMUNITYUSES);
    send_error(responder, pdu,
               pdu->version == SNMP_VERSION_1 ? SNMP_ERR_NOSUCHNAME : SNMP_ERR_NOTWRITABLE,
               pdu->variables != NULL);
}

/* The library would give no values at all if the limit were less than one repetition. */
static void limit_repetitions(const netsnmp_pdu *pdu)
{
    int count = count_varbinds(pdu->variables);
    netsnmp_ds_set_int(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_MAX_GETBULKRESPONSES,
                       count > MAX_BULK_VALUES ? count : MAX_BULK_VALUES);
}

static void on_parsed(struct responder *responder, netsnmp_pdu *pdu, msdp_time now)
{
    if (!is_request(pdu)) {
        snmp_increment_statistic(STAT_SNMPUNKNOWNPDUHANDLERS);
        responder->malformed++;
        return;
    }
    bool is_v3 = pdu->version == SNMP_VERSION_3;
    responder->request = pdu;
    if (is_v3 && pdu->msgMaxSize < SNMP_MESSAGE_SIZE)
        responder->limit = (size_t)pdu->msgMaxSize;
    pdu->msgMaxSize = SNMP_MAX_PACKET_LEN; /* so that build_answer() decides */
    if (!(is_v3 ? admit_user(responder, pdu, now) : admit_community(responder, pdu, now)))
        return;
    responder->requests++;
    if (pdu->command == SNMP_MSG_SET) {
        refuse_set(responder, pdu);
        return;
    }
    limit_repetitions(pdu);
    pdu->flags |= UCD_MSG_FLAG_ALWAYS_IN_VIEW;
    handle_snmp_packet(NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE, responder->session, (int)pdu->reqid,
                       pdu, NULL);
}

static void on_packet(struct responder *responder, u_char *bytes, size_t size, msdp_time now)
{
    netsnmp_pdu *pdu = calloc(1, sizeof *pdu);
    if (!pdu)
        return;
    responder->limit = SNMP_MESSAGE_SIZE;
    responder->replied = false;
    int error =
        engine_parse(snmp_sess_pointer(responder->session), responder->session, pdu, bytes, size);
    if (error)
        on_unparsed(responder, pdu, error, now);
    else
        on_parsed(responder, pdu, now);
    responder->request = NULL;
    snmp_free_pdu(pdu);
}

void responder_serve(struct responder *responder, int fd, msdp_time now)
{
    responder->fd = fd;
    for (int i = 0; i < REQUESTS_PER_TURN; i++) {
        u_char bytes[SNMP_MESSAGE_SIZE];
        ssize_t size = udp_receive(fd, bytes, sizeof bytes, &responder->path);
        if (size < 0)
            return;
        snmp_increment_statistic(STAT_SNMPINPKTS);
        if (size > 0 && size <= SNMP_MESSAGE_SIZE)
            on_packet(responder, bytes, (size_t)size, now);
        else
            responder->malformed++;
    }
}
