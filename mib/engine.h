/*
 * The SNMPv3 engine inside Net-SNMP: its identity, its users' keys, and what it knows of the
 * engines that receive our informs. Everything here runs on the SNMP thread.
 *
 * An ID is never used twice with the same boot count, since recorded requests would be valid again.
 * So the new count is on disk before it is used. If that cannot be done, the engine takes a random
 * ID that lasts until the exit.
 */
#ifndef MIB_ENGINE_H
#define MIB_ENGINE_H

#include "mib/engine_file.h"
#include "mib/netsnmp.h"
#include "mib/plan.h"

/* A secret's digest (Ku of RFC 3414 §2.6), which is slow to make and serves every engine. */
struct user_key {
    u_char bytes[USM_AUTH_KU_LEN];
    size_t length;
};

/* The zero value with a `log` is an engine that nothing has needed yet. */
struct engine {
    log_function *log;
    const struct snmp_plan *plan;
    struct engine_identity identity;
    char *saved_in; /* the directory that has this identity, or NULL */
    bool warned;    /* that there is no state directory */
    struct {
        struct user_key auth;
        struct user_key priv;
    } keys[CONFIG_MAX_SNMP_NAMES]; /* in the order of the plan's users */
};

/* Replaces all users, and starts the engine if the plan needs one. It may wait for the disk. */
void engine_configure(struct engine *engine, const struct snmp_plan *plan);
void engine_finish(struct engine *engine);

/*
 * Gives the library the user's keys for that engine, unless it has them. A name that is not a
 * user's gets none. False if memory ran out.
 */
bool engine_add_user(const struct engine *engine, const char *name, const struct engine_id *id);

/* Drops the keys and the time of another engine. */
void engine_forget(const struct engine *engine, const uint8_t *id, size_t length);

/* In place of snmp_parse(), which can read beyond a datagram. `handle` is as for that. */
int engine_parse(void *handle, netsnmp_session *session, netsnmp_pdu *pdu, u_char *bytes,
                 size_t size);

#endif
