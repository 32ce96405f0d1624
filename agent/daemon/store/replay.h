/* Reads the last events of earlier runs, as many as the event log's rings would hold. */
#ifndef AGENT_DAEMON_STORE_REPLAY_H
#define AGENT_DAEMON_STORE_REPLAY_H

#include "agent/daemon/store/run.h"
#include "core/speaker/saving.h"

void replay_load(struct run *run, struct earlier_events *earlier);

#endif
