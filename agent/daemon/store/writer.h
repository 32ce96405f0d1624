/*
 * Brings an open store up to date with a speaker, one pass at a time. It has no thread and no
 * timer of its own, and goes by the view's clock.
 *
 * A pass applies the new events, compares the cache with the open lifetimes, and writes samples and
 * alarms. The event log keeps each event until it is committed, so a failure loses nothing for as
 * long as the log's backlog lasts. After a failure the writer must be closed and opened again.
 */
#ifndef AGENT_DAEMON_STORE_WRITER_H
#define AGENT_DAEMON_STORE_WRITER_H

#include "agent/daemon/store/lifetimes.h"
#include "agent/daemon/store/records.h"
#include "agent/daemon/store/retention.h"

enum {
    ENTRIES_PER_PAGE = 1024
};

/* What the store had when it was opened. The zero value is empty. */
struct recollection {
    loaded_lifetimes lifetimes;
    saved_alarms alarms;
    saved_names names;
    struct earlier_events events;
    uint32_t last_alarm;
    uint32_t hold_seconds;
    bool of_this_boot;
};

/* Its owner sets the first fields, and zeroes the rest. */
struct store_writer {
    const struct view *view;
    const struct run_identity *identity;
    struct callback progress;  /* is called while it reads, and at each commit */
    struct callback committed; /* is called after each commit */
    bool has_opened;           /* before, so no earlier events are wanted */
    bool after_fault;          /* so lost events are the disk's doing */
    bool after_damage;         /* so the store before this one was set aside */

    struct run run;
    struct lifetimes lifetimes;
    struct records records;
    uint32_t keep_days;
    uint64_t max_bytes;
    struct budget budget;

    bool begun;      /* this connection has had a pass */
    bool after_loss; /* of events, since the last comparison */
    struct event_log_position read;
    size_t rows; /* since the last commit */
    msdp_time last_commit;
    msdp_time retention_due;
    msdp_time peer_review_due;
    uint64_t bytes;
    uint64_t lost;

    struct event_batch batch;
    struct saved_entry page[ENTRIES_PER_PAGE];
};

/* Opens and reads the store. Either way, writer_close() follows. */
bool writer_open(struct store_writer *writer, const char *directory,
                 struct recollection *recollection);
/* Once what could be restored has been marked. */
void writer_resume(struct store_writer *writer, const struct recollection *recollection);
void writer_set_limits(struct store_writer *writer, uint32_t keep_days, uint64_t max_bytes);
/* False if the database has failed. The `last` one marks the run as stopped. */
bool writer_pass(struct store_writer *writer, bool last);
void writer_close(struct store_writer *writer);

void recollection_free(struct recollection *recollection);

#endif
