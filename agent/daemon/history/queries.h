/* The store as the reports on the past read it: its gaps, lifetimes, events and samples. */
#ifndef AGENT_DAEMON_HISTORY_QUERIES_H
#define AGENT_DAEMON_HISTORY_QUERIES_H

#include "agent/daemon/history/snapshot.h"

/* `access` must outlive the result. */
struct history_store store_queries(struct store_access *access);

#endif
