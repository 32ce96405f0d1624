/*
 * SNMP without snmpd: the ports of `snmp listen`, and the hosts of `snmp-server host`.
 *
 * The loop hands plans and events to the SNMP thread here, under a lock that is never held across a
 * system call or a call of the library. The mode is no more than whether the plan has ports, so a
 * reload can change it.
 */
#ifndef MIB_STANDALONE_H
#define MIB_STANDALONE_H

#include "mib/plan.h"
#include "mib/rows.h"

enum {
    STANDALONE_MAX_FDS = CONFIG_MAX_SNMP_LISTENS + CONFIG_MAX_SNMP_HOSTS
};

struct standalone;

/* The context is the SNMP thread's. NULL if memory ran out. */
struct standalone *standalone_new(struct mib_context *context, log_function *log);
/* For after the SNMP thread has ended. */
void standalone_free(struct standalone *standalone);

/* These four are for the loop, which must wake the SNMP thread after a commit or an event. */
bool standalone_prepare(struct standalone *standalone, const struct process_config *config,
                        const char *config_path, FILE *messages);
void standalone_abort(struct standalone *standalone);
void standalone_commit(struct standalone *standalone);
void standalone_notify(struct standalone *standalone, const char *vrf,
                       const struct speaker_event *event);

/*
 * The rest are for the SNMP thread. This one takes up a new plan, answers requests, sends
 * notifications and publishes the status. It returns when it next has work.
 */
msdp_time standalone_work(struct standalone *standalone, msdp_time now, bool exiting);

/* Gives the sockets to wait for, and returns how many. */
size_t standalone_fds(const struct standalone *standalone, int fds[STANDALONE_MAX_FDS]);

/* Whether notifications are waiting for a host that is not known to be down. */
bool standalone_is_sending(const struct standalone *standalone);

/* Logs what was not delivered. It must come before the library's shutdown. */
void standalone_finish(struct standalone *standalone);

#endif
