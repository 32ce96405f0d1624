/*
 * Brings one VRF's rows up to date with its speaker, one pass at a time. It goes by the view's
 * clock, and leaves the commits to writer.h.
 *
 * A pass applies the new events, compares the cache with the open lifetimes, and writes samples and
 * alarms. The event log keeps each event until it is committed, so a failure loses nothing for as
 * long as the log's backlog lasts. After a failure the VRF must be unloaded and loaded again.
 */
#ifndef AGENT_DAEMON_STORE_VRF_WRITER_H
#define AGENT_DAEMON_STORE_VRF_WRITER_H

#include "agent/daemon/store/loaded_lifetimes.h"
#include "agent/daemon/store/records.h"

/* What the store had of a VRF when it was loaded. The zero value is empty. */
struct recollection {
    loaded_lifetimes lifetimes;
    saved_alarms alarms;
    saved_names names;
    struct earlier_events events;
    uint32_t hold_seconds;
    bool of_this_boot;
};

enum vrf_stage {
    VRF_UNLOADED,
    VRF_LOADED,  /* it has its recollection */
    VRF_RESUMED, /* it has its row in `runs` */
    VRF_WRITING,
    VRF_ENDED,
};

struct vrf_writer {
    struct vrf_writer *next;
    char name[VRF_NAME_SIZE];
    const struct view *view; /* NULL for a VRF that only the store knows */
    struct run_identity identity;
    _Atomic msdp_time removed; /* when a reload did that, or TIME_NEVER; any thread may set it */
    enum vrf_stage stage;

    struct recollection recollection;
    struct run run;
    struct lifetimes lifetimes;
    struct records records;

    bool after_fault; /* so lost events are the disk's doing */
    bool after_loss;  /* of events, since the last comparison */
    struct event_log_position read;
    struct event_log_position committed;
    msdp_time peer_review_due;
};

/* NULL if memory ran out. */
struct vrf_writer *vrf_writer_new(const char *name, const struct view *view,
                                  const struct run_identity *identity);
void vrf_writer_free(struct vrf_writer *writer);

void vrf_writers_append(struct vrf_writer **list, struct vrf_writer *more);

static inline bool vrf_writer_is_removed(const struct vrf_writer *writer)
{
    return writer->removed != TIME_NEVER;
}

/* As speaker_keep_events(). */
void vrf_writer_keep_events(const struct vrf_writer *writer, const struct event_log_position *from);

/*
 * Reads from `run.database`, and writes nothing. The default VRF corrects `run.date_offset`.
 * `sharing_replay` is as for replay_load(), or 0 if no earlier events are wanted.
 */
void vrf_writer_load(struct vrf_writer *writer, size_t sharing_replay, struct callback progress);
void vrf_writer_unload(struct vrf_writer *writer);
/* Once what could be restored has been marked. `after_damage` says that a store was set aside. */
void vrf_writer_resume(struct vrf_writer *writer, bool after_fault, bool after_damage);

/* It ends early once it has applied `most_events`. The `last` one marks the run as stopped. */
void vrf_writer_pass(struct vrf_writer *writer, size_t most_events, bool last);
/* For a VRF that is no longer configured: stores its last events, and ends all that is open. */
void vrf_writer_end(struct vrf_writer *writer);

#endif
