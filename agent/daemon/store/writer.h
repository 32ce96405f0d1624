/*
 * Brings an open store up to date with all VRFs, one pass at a time and with one commit for them
 * all. It has no thread and no timer of its own.
 *
 * A transaction is committed before it outgrows the WAL's share of the size limit. If one VRF has
 * that much to write, the others get a turn after each such commit, so its storm does not hold them
 * up. After a failure the writer must be closed and opened again.
 */
#ifndef AGENT_DAEMON_STORE_WRITER_H
#define AGENT_DAEMON_STORE_WRITER_H

#include "agent/daemon/store/retention.h"
#include "agent/daemon/store/vrf_writer.h"

/* Its owner sets the first fields, and zeroes the rest. */
struct store_writer {
    struct callback progress;  /* is called while it reads */
    struct callback committed; /* is called after each commit */
    struct vrf_writer *vrfs;   /* the default one first; more may be appended between passes */
    bool has_opened;           /* before, so no earlier events are wanted */
    bool after_fault;          /* so lost events are the disk's doing */
    bool after_damage;         /* so the store before this one was set aside */

    struct database database;
    uint32_t last_alarm; /* of all VRFs, when the store was opened */
    uint32_t keep_days;
    uint64_t max_bytes;
    struct budget budget;

    bool begun;              /* this connection has had a pass */
    struct vrf_writer *busy; /* the one whose pass may give the others a turn */
    size_t assured_room;     /* for each VRF's open lifetimes */
    size_t claimed_room;     /* by all of them */
    size_t rows;             /* since the last commit */
    msdp_time last_commit;
    msdp_time retention_due;
    uint64_t bytes;
    uint64_t lost;
};

/* Opens the store, and loads its VRFs. Either way, writer_close() follows. */
bool writer_open(struct store_writer *writer, const char *directory);
void writer_set_limits(struct store_writer *writer, uint32_t keep_days, uint64_t max_bytes);
/*
 * False if the database has failed. The `last` one marks the runs as stopped. If it succeeds, each
 * VRF at VRF_ENDED is stored for good, and the owner must take it out of the list.
 */
bool writer_pass(struct store_writer *writer, bool last);
/* The VRFs stay, but are unloaded. */
void writer_close(struct store_writer *writer);

#endif
