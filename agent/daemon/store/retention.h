/*
 * Removes history that is too old, or for which the size limit leaves no room.
 *
 * It goes over all VRFs, and counts what it removes in the run that it is given.
 * Each call removes a bounded number of rows and leaves the commit to its caller. Lifetimes that
 * have not ended are never removed, so they get a share of the limit that they cannot exceed.
 */
#ifndef AGENT_DAEMON_STORE_RETENTION_H
#define AGENT_DAEMON_STORE_RETENTION_H

#include "agent/daemon/store/run.h"

/* How the size limit is shared out. */
struct budget {
    int64_t database_bytes;    /* the rest is for the WAL, and for the transaction under way */
    int64_t wal_bytes;         /* between checkpoints */
    uint64_t checkpoint_bytes; /* in all files; above it, the next commit might not fit */
    size_t rows_per_commit;
    size_t open_lifetimes;
};

struct budget retention_budget(uint64_t max_bytes);
/* Tells the connection the WAL's share. */
void retention_limit_wal(struct database *database, const struct budget *budget);

/* Both return whether they did anything, in which case there may be more to do. */
bool retention_remove_old(struct run *run, const struct budget *budget, uint32_t keep_days,
                          int64_t date);
bool retention_make_room(struct run *run, const struct budget *budget);

#endif
