#include "mib/notification.h"

#include <arpa/inet.h>

static netsnmp_session session_for_codec(void)
{
    netsnmp_session session;
    snmp_sess_init(&session);
    session.isAuthoritative = SNMP_SESS_NONAUTHORITATIVE;
    session.rcvMsgMaxSize = SNMP_MESSAGE_SIZE;
    return session;
}

static int security_level(const struct snmp_host_config *host)
{
    return host->level == SNMP_HOST_PRIV   ? SNMP_SEC_LEVEL_AUTHPRIV
           : host->level == SNMP_HOST_AUTH ? SNMP_SEC_LEVEL_AUTHNOPRIV
                                           : SNMP_SEC_LEVEL_NOAUTH;
}

static bool set_community(netsnmp_pdu *pdu, const struct snmp_host_config *host)
{
    pdu->version = host->version == SNMP_HOST_V1 ? SNMP_VERSION_1 : SNMP_VERSION_2c;
    pdu->community = netsnmp_memdup(host->community.bytes, host->community.length);
    pdu->community_len = host->community.length;
    return pdu->community != NULL;
}

static bool set_user(netsnmp_pdu *pdu, const char *name, int level)
{
    pdu->version = SNMP_VERSION_3;
    pdu->securityModel = SNMP_SEC_MODEL_USM;
    pdu->securityLevel = level;
    pdu->securityName = strdup(name);
    pdu->securityNameLen = strlen(name);
    return pdu->securityName && pdu_set_context(pdu, "");
}

/* The sender of a trap is authoritative, and the receiver of an inform (RFC 3414 §1.5.1). */
static bool set_engines(netsnmp_pdu *pdu, const struct exchange *exchange)
{
    const struct snmp_host_config *host = exchange->host;
    const struct engine_id *ours = &exchange->engine->identity.id;
    const struct engine_id *authoritative = host->informs ? &exchange->remote : ours;
    pdu->securityEngineID = netsnmp_memdup(authoritative->bytes, authoritative->length);
    pdu->securityEngineIDLen = authoritative->length;
    pdu->contextEngineID = netsnmp_memdup(ours->bytes, ours->length);
    pdu->contextEngineIDLen = ours->length;
    return pdu->securityEngineID && pdu->contextEngineID &&
           (!(host->informs || host->user) ||
            engine_add_user(exchange->engine, host->user_name, authoritative));
}

static bool set_security(netsnmp_pdu *pdu, const struct exchange *exchange)
{
    const struct snmp_host_config *host = exchange->host;
    if (host->version != SNMP_HOST_V3)
        return set_community(pdu, host);
    return set_user(pdu, host->user_name, security_level(host)) && set_engines(pdu, exchange);
}

/* RFC 3584 §3.2 */
static netsnmp_pdu *to_v1(netsnmp_pdu *pdu, ipv4 agent_address)
{
    netsnmp_pdu *trap = convert_v2pdu_to_v1(pdu);
    snmp_free_pdu(pdu);
    if (trap)
        memcpy(trap->agent_addr, &(uint32_t){htonl(agent_address)}, sizeof trap->agent_addr);
    return trap;
}

static netsnmp_pdu *notification_pdu(const struct exchange *exchange,
                                     const struct notification *notification)
{
    netsnmp_pdu *pdu = snmp_pdu_create(exchange->host->informs ? SNMP_MSG_INFORM : SNMP_MSG_TRAP2);
    bool made =
        pdu && set_security(pdu, exchange) &&
        (notification->is_alarm ? alarm_fill_pdu(exchange->context, &notification->alarm, pdu)
                                : trap_fill_pdu(exchange->context, &notification->trap, pdu));
    if (made)
        return pdu->version == SNMP_VERSION_1 ? to_v1(pdu, exchange->agent_address) : pdu;
    snmp_free_pdu(pdu);
    return NULL;
}

/* RFC 3414 §4 */
static netsnmp_pdu *discovery_pdu(void)
{
    netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_GET);
    if (pdu && set_user(pdu, "", SNMP_SEC_LEVEL_NOAUTH))
        return pdu;
    snmp_free_pdu(pdu);
    return NULL;
}

struct encoded_message exchange_encode(struct exchange *exchange,
                                       const struct notification *notification)
{
    const struct snmp_host_config *host = exchange->host;
    bool discovers = host->version == SNMP_HOST_V3 && host->informs && !exchange->remote.length;
    netsnmp_pdu *pdu = discovers ? discovery_pdu() : notification_pdu(exchange, notification);
    size_t capacity = SNMP_MIN_MAX_LEN;
    struct encoded_message message = {.buffer = malloc(capacity)};
    if (pdu && message.buffer) {
        if (!exchange->request_id)
            exchange->request_id = pdu->reqid;
        pdu->reqid = exchange->request_id;
        exchange->message_id = pdu->msgid;
        netsnmp_session session = session_for_codec();
        if (snmp_build(&message.buffer, &capacity, &message.size, &session, pdu) == 0)
            message.bytes = message.buffer + capacity - message.size;
    }
    snmp_free_pdu(pdu);
    return message;
}

void exchange_forget_engine(struct exchange *exchange)
{
    engine_forget(exchange->engine, exchange->remote.bytes, exchange->remote.length);
    exchange->remote.length = 0;
}

static bool is_from_remote(const struct exchange *exchange, const netsnmp_pdu *pdu)
{
    return engine_id_is(&exchange->remote, pdu->securityEngineID, pdu->securityEngineIDLen);
}

static enum reply learn_engine(struct exchange *exchange, const netsnmp_pdu *pdu)
{
    size_t length = pdu->securityEngineIDLen;
    if (length == 0 || length > ENGINE_ID_MAX_LENGTH || is_from_remote(exchange, pdu))
        return REPLY_UNRELATED;
    exchange_forget_engine(exchange);
    exchange->remote.length = length;
    memcpy(exchange->remote.bytes, pdu->securityEngineID, length);
    return REPLY_SEND_AGAIN;
}

static enum reply on_report(struct exchange *exchange, netsnmp_pdu *pdu)
{
    int type = snmpv3_get_report_type(pdu);
    if (!exchange->remote.length || type == SNMPERR_UNKNOWN_ENG_ID)
        return learn_engine(exchange, pdu);
    if (type == SNMPERR_NOT_IN_TIME_WINDOW)
        return REPLY_SEND_AGAIN;
    return type == SNMPERR_UNKNOWN_USER_NAME ? REPLY_UNKNOWN_USER : REPLY_WRONG_SECURITY;
}

static enum reply on_parsed(struct exchange *exchange, netsnmp_pdu *pdu)
{
    const struct snmp_host_config *host = exchange->host;
    bool is_v3 = pdu->version == SNMP_VERSION_3;
    if (is_v3 != (host->version == SNMP_HOST_V3))
        return REPLY_UNRELATED;
    if (is_v3 && pdu->command == SNMP_MSG_REPORT && pdu->msgid == exchange->message_id)
        return on_report(exchange, pdu);
    if (pdu->command != SNMP_MSG_RESPONSE || pdu->reqid != exchange->request_id)
        return REPLY_UNRELATED;
    if (is_v3 && (!is_from_remote(exchange, pdu) || pdu->securityLevel != security_level(host) ||
                  strcmp(pdu->securityName, host->user_name) != 0))
        return REPLY_UNRELATED;
    return pdu->errstat == SNMP_ERR_AUTHORIZATIONERROR ? REPLY_WRONG_SECURITY : REPLY_ACKNOWLEDGED;
}

enum reply exchange_decode(struct exchange *exchange, u_char *bytes, size_t size)
{
    netsnmp_pdu *pdu = calloc(1, sizeof *pdu);
    if (!pdu)
        return REPLY_UNRELATED;
    if (exchange->remote.length) /* a reload may have dropped the keys */
        engine_add_user(exchange->engine, exchange->host->user_name, &exchange->remote);
    netsnmp_session session = session_for_codec();
    int error = engine_parse(NULL, &session, pdu, bytes, size);
    enum reply reply = error ? REPLY_UNRELATED : on_parsed(exchange, pdu);
    /* A new engine at the host's address reports with our user's name, for which it has no keys. */
    if (error == SNMPERR_USM_UNKNOWNSECURITYNAME && pdu->msgid == exchange->message_id)
        reply = learn_engine(exchange, pdu);
    /* The library keeps a record of every engine that a message names. */
    if (pdu->securityEngineID && !is_from_remote(exchange, pdu))
        engine_forget(exchange->engine, pdu->securityEngineID, pdu->securityEngineIDLen);
    snmp_free_pdu(pdu);
    return reply;
}
