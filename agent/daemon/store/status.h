/* What the store's writer tells its readers. */
#ifndef AGENT_DAEMON_STORE_STATUS_H
#define AGENT_DAEMON_STORE_STATUS_H

#include "core/report/events.h"

enum {
    STORE_PATH_SIZE = 4096 + 64,
    STORE_PROBLEM_SIZE = 160,
};

struct store_status {
    char path[STORE_PATH_SIZE];       /* of the database, or empty if history is off */
    bool readable;                    /* the file is ours, and of our version */
    uint64_t generation;              /* changes whenever `path` may name another file */
    char problem[STORE_PROBLEM_SIZE]; /* why nothing is being written, or empty */

    msdp_time started;   /* the process */
    int64_t date_offset; /* add it to a msdp_time to get a date as the store has them */

    uint32_t keep_days;
    uint64_t max_bytes;
    uint64_t bytes;   /* on disk */
    uint64_t waiting; /* events of all running VRFs that are not stored yet */
    uint64_t lost;    /* events and lifetimes that this run could not store, or removed for room */
};

#endif
