#include "mib/engine.h"

#include <errno.h>
#include <sys/random.h>

enum {
    RANDOM_ID_BYTES = 12,
    GLOBAL_DATA_FIELDS = 4, /* of msgGlobalData, RFC 3412 §6 */
};

static const int auth_types[] = {
    [SNMP_AUTH_MD5] = NETSNMP_USMAUTH_HMACMD5,
    [SNMP_AUTH_SHA] = NETSNMP_USMAUTH_HMACSHA1,
    [SNMP_AUTH_SHA224] = NETSNMP_USMAUTH_HMAC128SHA224,
    [SNMP_AUTH_SHA256] = NETSNMP_USMAUTH_HMAC192SHA256,
    [SNMP_AUTH_SHA384] = NETSNMP_USMAUTH_HMAC256SHA384,
    [SNMP_AUTH_SHA512] = NETSNMP_USMAUTH_HMAC384SHA512,
};

static const int priv_types[] = {
    [SNMP_PRIV_NONE] = USM_CREATE_USER_PRIV_NONE,
    [SNMP_PRIV_DES] = USM_CREATE_USER_PRIV_DES,
    [SNMP_PRIV_AES128] = USM_CREATE_USER_PRIV_AES,
    [SNMP_PRIV_AES192] = USM_CREATE_USER_PRIV_AES192,
    [SNMP_PRIV_AES256] = USM_CREATE_USER_PRIV_AES256,
};

/* RFC 3411 §5, in Net-SNMP's format for a random ID. */
static struct engine_id random_id(void)
{
    struct engine_id id = {ENGINE_ID_MIN_LENGTH + RANDOM_ID_BYTES, {0x80, 0x00, 0x1f, 0x88, 0x80}};
    while (getrandom(id.bytes + ENGINE_ID_MIN_LENGTH, RANDOM_ID_BYTES, 0) < 0 && errno == EINTR)
        continue;
    return id;
}

/* The library refuses every request for an engine whose time it has no record of. */
static void record_own_time(const struct engine *engine)
{
    const struct engine_id *id = &engine->identity.id;
    set_enginetime(id->bytes, (u_int)id->length, engine->identity.boots,
                   (u_int)snmpv3_local_snmpEngineTime(), TRUE);
}

/* The part of init_snmp() that SNMPv3 needs. The callbacks choose the salts of the ciphers. */
static void start_library(const struct engine_id *id)
{
    init_snmpv3(SNMP_APPLICATION);
    unregister_sec_mod(SNMP_SEC_MODEL_TSM); /* which is for TLS alone */
    set_exact_engineID(id->bytes, id->length);
    snmp_call_callbacks(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_POST_PREMIB_READ_CONFIG, NULL);
}

static void take_identity(struct engine *engine, const struct engine_identity *identity)
{
    if (!engine->identity.id.length)
        start_library(&identity->id);
    engine->identity = *identity;
    set_exact_engineID(identity->id.bytes, identity->id.length);
    char previous_boots[16];
    snprintf(previous_boots, sizeof previous_boots, "%u", identity->boots - 1);
    engineBoots_conf("engineBoots", previous_boots);
    record_own_time(engine);

    char text[ENGINE_ID_TEXT_SIZE];
    engine_id_format(&identity->id, text);
    engine->log(LEVEL_INFO, "snmp: the engine ID is 0x%s, and its boot count is %u", text,
                identity->boots);
}

/* Counts a boot of the file's engine, or saves `identity` if there is no file. Returns an errno. */
static int count_boot(const char *directory, struct engine_identity *identity)
{
    struct engine_identity saved;
    int error = engine_file_read(directory, &saved);
    if (error)
        return error == ENOENT ? engine_file_write(directory, identity) : error;
    if (engine_id_is(&saved.id, identity->id.bytes, identity->id.length) &&
        saved.boots < identity->boots)
        saved.boots = identity->boots;
    saved.boots++;
    error = engine_file_write(directory, &saved);
    if (!error)
        *identity = saved;
    return error;
}

static void find_identity(struct engine *engine, const char *directory)
{
    if (engine->saved_in && strcmp(engine->saved_in, directory) == 0)
        return;
    struct engine_identity identity = engine->identity;
    if (!identity.id.length)
        identity = (struct engine_identity){random_id(), 1};
    int error = *directory ? count_boot(directory, &identity) : 0;
    free(engine->saved_in);
    engine->saved_in = *directory && !error ? strdup(directory) : NULL;
    if (error)
        engine->log(LEVEL_WARNING,
                    "snmp: cannot use %s/" ENGINE_FILE_NAME ": %s; until that is mended, each "
                    "start has a new engine ID",
                    directory, error == EBADMSG ? "it is damaged, so remove it" : strerror(error));
    if (identity.boots != engine->identity.boots ||
        !engine_id_is(&engine->identity.id, identity.id.bytes, identity.id.length))
        take_identity(engine, &identity);
}

static void digest_secret(const struct snmp_user_config *user, const struct secret *secret,
                          struct user_key *key)
{
    size_t length;
    const oid *protocol = sc_get_auth_oid(auth_types[user->auth], &length);
    key->length = sizeof key->bytes;
    if (generate_Ku(protocol, (u_int)length, secret->bytes, secret->length, key->bytes,
                    &key->length) != SNMPERR_SUCCESS)
        key->length = 0;
}

static bool set_protocol(oid **protocol, const oid *wanted, size_t length)
{
    free(*protocol);
    *protocol = snmp_duplicate_objid(wanted, length);
    return *protocol != NULL;
}

static bool localize(const struct usmUser *user, const struct user_key *key, u_char **local,
                     size_t *length)
{
    *length = USM_AUTH_KU_LEN;
    *local = calloc(1, *length);
    return *local && generate_kul(user->authProtocol, (u_int)user->authProtocolLen, user->engineID,
                                  user->engineIDLen, key->bytes, key->length, *local,
                                  length) == SNMPERR_SUCCESS;
}

static bool set_keys(const struct engine *engine, const struct snmp_user_config *config,
                     struct usmUser *user)
{
    size_t number = (size_t)(config - engine->plan->users);
    const oid *auth = sc_get_auth_oid(auth_types[config->auth], &user->authProtocolLen);
    if (!set_protocol(&user->authProtocol, auth, user->authProtocolLen) ||
        !localize(user, &engine->keys[number].auth, &user->authKey, &user->authKeyLen))
        return false;
    if (config->priv == SNMP_PRIV_NONE)
        return true;
    const oid *priv = sc_get_priv_oid(priv_types[config->priv], &user->privProtocolLen);
    return set_protocol(&user->privProtocol, priv, user->privProtocolLen) &&
           localize(user, &engine->keys[number].priv, &user->privKey, &user->privKeyLen) &&
           usm_extend_user_kul(user, USM_AUTH_KU_LEN) == SNMPERR_SUCCESS;
}

bool engine_add_user(const struct engine *engine, const char *name, const struct engine_id *id)
{
    if (usm_get_user(id->bytes, id->length, name))
        return true;
    const struct snmp_user_config *config = snmp_plan_user(engine->plan, name);
    struct usmUser *user = usm_create_user();
    if (!user)
        return false;
    user->name = strdup(name);
    user->secName = strdup(name);
    user->engineID = netsnmp_memdup(id->bytes, id->length);
    user->engineIDLen = id->length;
    user->userStorageType = ST_READONLY;
    if (user->name && user->secName && user->engineID &&
        (!config || set_keys(engine, config, user))) {
        usm_add_user(user);
        return true;
    }
    usm_free_user(user);
    return false;
}

/* Those of one engine, or with NULL all of them. */
static void remove_users(const uint8_t *id, size_t length)
{
    for (struct usmUser *user = usm_get_userList(), *next; user; user = next) {
        next = user->next;
        if (id && (user->engineIDLen != length || memcmp(user->engineID, id, length) != 0))
            continue;
        usm_remove_user(user);
        user->next = user->prev = NULL;
        usm_free_user(user);
    }
}

void engine_forget(const struct engine *engine, const uint8_t *id, size_t length)
{
    if (length == 0 || engine_id_is(&engine->identity.id, id, length))
        return;
    remove_users(id, length);
    /* This frees every record with the same hash. Other engines tell their times again. */
    free_enginetime((u_char *)id, length);
    record_own_time(engine);
}

static bool has_v3_host(const struct snmp_plan *plan)
{
    for (size_t i = 0; i < plan->host_count; i++)
        if (plan->hosts[i].version == SNMP_HOST_V3)
            return true;
    return false;
}

void engine_configure(struct engine *engine, const struct snmp_plan *plan)
{
    engine->plan = plan;
    remove_users(NULL, 0);
    if (plan->listener_count == 0 && !has_v3_host(plan))
        return;
    find_identity(engine, plan->state_directory);
    if (!*plan->state_directory && !engine->warned && (plan->user_count || has_v3_host(plan))) {
        engine->log(LEVEL_WARNING, "snmp: each start has a new engine ID, which SNMPv3 managers "
                                   "must learn again; set state-directory to keep it");
        engine->warned = true;
    }
    for (size_t i = 0; i < plan->user_count; i++) {
        const struct snmp_user_config *user = &plan->users[i];
        digest_secret(user, &user->auth_secret, &engine->keys[i].auth);
        if (user->priv != SNMP_PRIV_NONE)
            digest_secret(user, &user->priv_secret, &engine->keys[i].priv);
        if (!engine_add_user(engine, user->name, &engine->identity.id))
            engine->log(LEVEL_ERROR, "snmp: cannot make the keys of the user on line %u",
                        user->line);
    }
}

void engine_finish(struct engine *engine)
{
    remove_users(NULL, 0);
    free(engine->saved_in);
}

/* Enters the element at `at`, or with `skips` passes it. NULL if it does not end by `end`. */
static u_char *step(u_char *at, const u_char *end, bool skips)
{
    size_t length = at ? (size_t)(end - at) : 0;
    u_char *contents = at ? asn_parse_header(at, &length, &(u_char){0}) : NULL;
    if (!contents || length > (size_t)(end - contents))
        return NULL;
    return skips ? contents + length : contents;
}

/*
 * The library believes the length that an SNMPv3 message gives for its security parameters. It
 * would take a user name from the memory after a short datagram, and send that back in a report.
 */
static bool has_whole_security_parameters(u_char *bytes, size_t size)
{
    const u_char *end = bytes + size;
    u_char *at = step(bytes, end, false);
    size_t left = at ? (size_t)(end - at) : 0;
    long version = 0;
    at = at ? asn_parse_int(at, &left, &(u_char){0}, &version, sizeof version) : NULL;
    if (!at || version != SNMP_VERSION_3)
        return true;
    at = step(at, end, false);
    for (int i = 0; i < GLOBAL_DATA_FIELDS; i++)
        at = step(at, end, true);
    return step(at, end, true) != NULL;
}

int engine_parse(void *handle, netsnmp_session *session, netsnmp_pdu *pdu, u_char *bytes,
                 size_t size)
{
    if (has_whole_security_parameters(bytes, size))
        return snmp_parse(handle, session, pdu, bytes, size);
    snmp_increment_statistic(STAT_SNMPINASNPARSEERRS);
    return SNMPERR_ASN_PARSE_ERR;
}
