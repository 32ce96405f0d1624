/*
 * The AgentX session with snmpd. Everything here runs on the subagent's thread.
 *
 * Net-SNMP opens the session and serves requests. Register, Ping and Notify are sent from here,
 * one at a time and without waiting, for three reasons. The library only logs a refused
 * registration. It gives up on a slow master and so loses or repeats traps. And it does not say
 * whether a trap arrived. Here a frozen master keeps its session and carries on where it stopped.
 */
#ifndef MIB_MASTER_H
#define MIB_MASTER_H

#include "core/base/throttle.h"
#include "core/report/summary.h"
#include "mib/agentx_hint.h"
#include "mib/alarm_tables.h"
#include "mib/registrations.h"
#include "mib/traps.h"

struct master {
    const struct vrf_views *vrfs;
    struct contexts contexts;
    struct mib_context context; /* the empty one */
    log_function *log;
    char socket[DESCRIPTION_SIZE]; /* empty for Net-SNMP's default */
    enum agentx_state state;
    uint64_t connections;
    msdp_time now; /* at the last master_work() */
    struct throttle library_log;

    netsnmp_session *session;
    netsnmp_callback serve; /* the library's, for the session's requests */
    struct registrations registrations;
    bool closing;
    bool outage_logged;      /* since it was last connected */
    enum agentx_cause cause; /* why the last attempt failed */
    int awaited;             /* the type of the PDU that is not answered yet, or 0 */
    msdp_time sent_at;       /* of that PDU */
    msdp_time next_at;       /* of the next attempt or ping */

    bool has_trap;      /* held until the master confirms it */
    bool trap_is_alarm; /* which of the next two it is */
    struct trap trap;
    struct alarm_change alarm;
    uint64_t traps_sent;
    uint64_t traps_refused;
    bool refusing_traps; /* it refused the last one */
};

/* Sets up the library, which can be done once in a process. */
bool master_init(struct master *master, const struct vrf_views *vrfs, log_function *log);
void master_finish(struct master *master);

/* Takes up the VRFs that there are now. False if memory ran out, so that it must be repeated. */
bool master_update_vrfs(struct master *master);

/* Connects to this socket from now on; with NULL, to none. Returns whether that is a change. */
bool master_use(struct master *master, const char *socket);

/* Sends what is due. Opening a session can block for a few seconds. */
void master_work(struct master *master);

/*
 * Serves the master's messages, after waiting for one or for one of `fds`. It waits no longer than
 * `timeout` or a fraction of a second. Returns whether the first of `fds` is readable.
 */
bool master_wait(const int *fds, size_t count, msdp_time timeout);

#endif
