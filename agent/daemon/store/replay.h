/* Reads the last events of earlier runs, as many as the event log's rings would hold. */
#ifndef AGENT_DAEMON_STORE_REPLAY_H
#define AGENT_DAEMON_STORE_REPLAY_H

#include "agent/daemon/store/run.h"
#include "core/speaker/saving.h"

/* So many VRFs divide that amount among them. */
void replay_load(struct run *run, size_t sharing, struct earlier_events *earlier);

#endif
