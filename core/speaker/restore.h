/*
 * The warm restart: takes back what saving.h gave out in the last run.
 *
 * The alarms come between the first speaker_prepare() and its commit, the entries after the commit
 * and before any session, and speaker_finish_restoring() last. None of it logs an event for what
 * it restores. Times are on this run's clock, so the downtime has already counted against them.
 */
#ifndef CORE_SPEAKER_RESTORE_H
#define CORE_SPEAKER_RESTORE_H

#include "core/speaker/saving.h"

enum restoring {
    RESTORED,
    RESTORE_EXPIRED,
    RESTORE_REFUSED,  /* by the present configuration */
    RESTORE_REPLACED, /* by a local source */
    RESTORE_RESULTS,
};

/* Takes the list, and leaves it empty. */
void speaker_restore_events(struct speaker *speaker, struct earlier_events *events);

/* `alarms` are by rising id. New alarms are numbered from after `last_id`. */
void speaker_restore_alarms(struct speaker *speaker, const struct saved_alarm *alarms, size_t count,
                            uint32_t last_id);

/* Makes the restoring of these entries faster. They are at most SA_TREE_MAX_HINTS. */
void speaker_prefetch_entries(const struct speaker *speaker, const struct sa_key *keys,
                              size_t count);

/*
 * For a learned entry. It keeps the time that it had left, and goes to each new session. If it has
 * expired or is refused, an event says so. `refreshed` is TIME_UNSET if it is not known.
 * `hold_seconds` is the hold time of the last run, which a longer one must not undo.
 */
enum restoring speaker_restore_entry(struct speaker *speaker, const struct saved_entry *saved,
                                     uint32_t hold_seconds, msdp_time now);

/* Hands the same alarms to the modules that will clear them. */
void speaker_finish_restoring(struct speaker *speaker, const struct saved_alarm *alarms,
                              size_t count, msdp_time now);

#endif
