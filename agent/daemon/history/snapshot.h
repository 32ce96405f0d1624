/*
 * A read-only connection to the store, with one transaction, for one question on an HTTP thread.
 *
 * An open transaction keeps the WAL from starting over. So a snapshot is cut off after its time, or
 * as soon as the WAL has outgrown its share, and no new one begins until the WAL has had a moment.
 */
#ifndef AGENT_DAEMON_HISTORY_SNAPSHOT_H
#define AGENT_DAEMON_HISTORY_SNAPSHOT_H

#include "agent/daemon/store/database.h"
#include "core/report/history_store.h"

enum {
    QUERY_SECONDS = 5
};

/* How to reach the writer, from any thread. */
struct store_access {
    void *store;
    void (*status)(void *store, struct store_status *status);
    void (*note_damage)(void *store, uint64_t generation);
    int64_t patience; /* milliseconds for all the queries of a snapshot */
};

struct snapshot {
    struct database database;
    const struct store_access *access;
    int64_t vrf; /* 0 if the store does not know it */
    uint64_t generation;
    char *failure;
    int64_t deadline;
    int64_t largest_wal;
};

/* These three are as in struct history_store, with a struct store_access for the context. */
void snapshot_describe(void *context, struct store_extent *extent);
struct snapshot *snapshot_open(void *context, const struct view *view, uint64_t token,
                               int64_t needed_until, struct store_extent *extent,
                               char failure[HISTORY_TEXT_SIZE]);
void snapshot_close(struct snapshot *snapshot);

/* As database_next_row(), and passes a failure on. */
bool snapshot_next_row(struct snapshot *snapshot, sqlite3_stmt *query);
void snapshot_fail_for_memory(struct snapshot *snapshot);

/* From three columns in a row. */
struct sa_key column_key(sqlite3_stmt *query, int first);

/* The two ends of a prefix, as values for BETWEEN. */
#define ENDS_OF(prefix) NUMBER(prefix_first(prefix)), NUMBER(prefix_last(prefix))

/* The lowest and the highest group that a filter lets through. The first is higher if none. */
struct group_range filter_groups(const struct sa_filter *filter);

#endif
