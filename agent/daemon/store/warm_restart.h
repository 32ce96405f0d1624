/* Gives a speaker what the store had of its VRF, on the loop's thread and before any session. */
#ifndef AGENT_DAEMON_STORE_WARM_RESTART_H
#define AGENT_DAEMON_STORE_WARM_RESTART_H

#include "agent/daemon/context.h"
#include "agent/daemon/store/vrf_writer.h"

/* Before the speaker's first commit. It restores the earlier events too. */
void warm_restart_alarms(struct context *context, struct recollection *recollection,
                         uint32_t last_alarm);
/*
 * After that commit. It marks the lifetimes that go on, and returns whether a host name has got its
 * address. `began` is when the store began to be read.
 */
bool warm_restart_cache(struct context *context, struct recollection *recollection,
                        msdp_time began);

#endif
