/*
 * The history on disk, as the rest of the daemon sees it: a thread that writes it, the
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
#include "core/report/view.h"

enum {
    STORE_STALL_SECONDS = 2,
    STORE_WAIT_SECONDS = 10,
};

/* It stores nothing until it is configured with a directory. NULL if memory ran out. */
struct store *store_new(struct context *context, const struct view *view);

/*
 * Comes before the speaker's commit, and cannot fail. The first call waits for the store to be
 * read, and restores the alarms.
 */
void store_configure(struct store *store, const struct process_config *config);
/*
 * Restores the cache, once the speaker has its first configuration and the kernel's routes. Returns
 * whether that has given a host name its address, so that the local addresses must be told again.
 */
bool store_restore(struct store *store, struct context *context);
/* The same for the default VRF. */
bool store_start(struct store *store);

void store_status(struct store *store, struct store_status *status);
/* For a reader that SQLite has told that the file of this generation is damaged. */
void store_note_damage(struct store *store, uint64_t generation);

/* Writes what is left. False if the thread is stuck, so that nothing may be freed. */
bool store_stop(struct store *store);
void store_free(struct store *store);

#endif
