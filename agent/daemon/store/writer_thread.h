/*
 * The thread that opens the store, runs the writer's passes, and tries again after a fault.
 *
 * It shares only `struct writer_state` with other threads, under a mutex that it never holds while
 * it uses the disk or the speaker. It writes nothing until writer_thread_start().
 */
#ifndef AGENT_DAEMON_STORE_WRITER_THREAD_H
#define AGENT_DAEMON_STORE_WRITER_THREAD_H

#include "agent/daemon/store/writer.h"
#include "core/report/vrfs.h"

struct store_settings {
    char directory[STORE_PATH_SIZE - 64]; /* empty if history is off */
    uint32_t keep_days;
    uint64_t max_bytes;
};

struct writer_state {
    struct store_status status; /* but for `waiting` */
    msdp_time progress;         /* when the thread last got anywhere */
    bool idle;                  /* it waits for its next turn */
    msdp_time stored_until;
};

/* How long a caller waits: in all, and while the thread makes no progress. */
struct patience {
    msdp_time in_all;
    msdp_time stalled;
};

/* NULL, with errno set, on failure. */
struct writer_thread *writer_thread_new(msdp_time started);
/*
 * Gives it a list of VRFs for good, the default one first. It may be empty, as when a reload has
 * only removed some. Their views are held, and it releases and frees each once it has been marked
 * as removed and its last events are stored.
 */
void writer_thread_add(struct writer_thread *thread, struct vrf_writer *vrfs,
                       const struct vrf_views *views);
void writer_thread_configure(struct writer_thread *thread, const struct store_settings *settings);

/*
 * Waits for the first attempt to read the store. If it succeeds in time, each VRF's recollection is
 * the caller's to read and to mark until writer_thread_start().
 */
bool writer_thread_recollect(struct writer_thread *thread, struct patience patience,
                             uint32_t *last_alarm);
void writer_thread_start(struct writer_thread *thread);

void writer_thread_state(struct writer_thread *thread, struct writer_state *state);
void writer_thread_note_damage(struct writer_thread *thread, uint64_t generation);

/* Waits for a last pass. If that is false, the thread is stuck and must not be freed. */
bool writer_thread_stop(struct writer_thread *thread, struct patience patience);
void writer_thread_free(struct writer_thread *thread);

#endif
