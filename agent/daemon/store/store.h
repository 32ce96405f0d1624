/*
 * The history of all VRFs on disk, as the rest of the daemon sees it: a thread that writes it, the
 * storage-failed alarm, and the warm restart.
 *
 * Only that thread touches the disk. The loop waits for it twice, at the start and at the stop,
 * each time for at most STORE_WAIT_SECONDS, and for only STORE_STALL_SECONDS if it makes no
 * progress. store_status() and store_note_damage() are for any thread, and the rest is the loop's.
 */
#ifndef AGENT_DAEMON_STORE_STORE_H
#define AGENT_DAEMON_STORE_STORE_H

#include "agent/daemon/context.h"
#include "agent/daemon/store/status.h"
#include "core/report/vrfs.h"

enum {
    STORE_STALL_SECONDS = 2,
    STORE_WAIT_SECONDS = 10,
};

/*
 * It is given the default VRF, which has the alarm, and stores nothing until it is configured with
 * a directory. NULL if memory ran out.
 */
struct store *store_new(struct context *context, const struct view *view);

/* Its share of a reload. It is called for each prepared instance, and takes up the new ones. */
bool store_prepare(struct store *store, struct context *context, const struct view *view,
                   FILE *messages);
void store_abort(struct store *store);
/*
 * Comes before the commit of the instances, and cannot fail. The first call waits for the store to
 * be read, and restores the alarms.
 */
void store_configure(struct store *store, const struct process_config *config);
/* Comes after their commit. It holds each new VRF's view until its removal has been stored. */
void store_commit(struct store *store, const struct vrf_views *views);
/*
 * Restores an instance's cache, once it has its first configuration and the kernel's routes.
 * Writing begins when all have been restored. Returns whether a host name has got its address, so
 * that the local addresses must be told again.
 */
bool store_restore(struct store *store, struct context *context);

void store_status(struct store *store, struct store_status *status);
/* For a reader that SQLite has told that the file of this generation is damaged. */
void store_note_damage(struct store *store, uint64_t generation);

/* Writes what is left. False if the thread is stuck, so that nothing may be freed. */
bool store_stop(struct store *store);
void store_free(struct store *store);

#endif
