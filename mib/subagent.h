/*
 * MSDP-MIB and ALARM-MIB, as an AgentX subagent or without snmpd (standalone.h).
 *
 * One thread makes every Net-SNMP call, because the library is not thread-safe and can block.
 * These functions only queue work for that thread. There can be one subagent in a process, and
 * the process must ignore SIGPIPE and leave SIGRTMIN to it.
 */
#ifndef MIB_SUBAGENT_H
#define MIB_SUBAGENT_H

#include "core/report/vrfs.h"

#include <stdio.h>

struct subagent;

/* It stays idle until it is configured. NULL if it could not be started. */
struct subagent *subagent_start(const struct vrf_views *vrfs, log_function *log);

/* Binds the ports of `snmp listen`, and serves nothing new. False, with a message, if it cannot. */
bool subagent_prepare(struct subagent *subagent, const struct process_config *config,
                      const char *config_path, FILE *messages);
/* Undoes that, if it was done. */
void subagent_abort(struct subagent *subagent);
/* Commits the configuration that was prepared. It allocates nothing and waits for no thread. */
void subagent_configure(struct subagent *subagent, const struct process_config *config);
/* Must follow that, once the configuration's VRFs have been added and removed. */
void subagent_update_vrfs(struct subagent *subagent);

/* Queues the trap for an event of a peer or of an alarm, if such traps are on. */
void subagent_notify(struct subagent *subagent, const char *vrf, const struct speaker_event *event);

/*
 * Gives waiting traps a moment to go out, logs how many did not, and frees the subagent. False if
 * its thread is stuck on a frozen snmpd: it may then still use the views, so the process should
 * exit without cleaning up.
 */
bool subagent_stop(struct subagent *subagent);

#endif
