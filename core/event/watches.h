/*
 * Judges each watch by its counts, and raises and clears its alarms.
 *
 * All watches are judged at each full second, in bounded steps, and right after a reload. Judging
 * reads only a watch's own counts, never the cache. A watch's state agrees with its alarms, so it
 * too changes back only when the hysteresis allows.
 */
#ifndef CORE_EVENT_WATCHES_H
#define CORE_EVENT_WATCHES_H

#include "core/event/alarms.h"
#include "core/event/watch_counts.h"
#include "core/event/watch_hours.h"

enum watch_fault {
    FAULT_MISSING,
    FAULT_EXCESS,
    FAULT_UNEXPECTED,
    WATCH_FAULTS,
};

struct watch_condition {
    bool holds;
    bool clears_at_once;
    bool restored;     /* it held in the last run, so it need not wait for `overdue` */
    msdp_time mended;  /* while it holds: since when all has been well, or TIME_UNSET */
    msdp_time cleared; /* the last time, or TIME_UNSET */
};

struct watch {
    enum watch_state state;
    msdp_time since;
    bool changed; /* by a reload, and not judged since */
    bool off_hours;
    msdp_time hours_began; /* or TIME_UNSET */
    struct watch_condition conditions[WATCH_FAULTS];
    struct watch_reading described; /* what the texts of its alarms say */
};

struct watches {
    const struct speaker_config *config;
    struct alarms *alarms;
    struct telemetry *telemetry;

    struct watch_counts counts;
    struct watch *items; /* in the order of the configuration */
    struct local_time local_time;
    msdp_time started;
    bool reloaded; /* no watch has been judged since */
    size_t next;   /* to be judged in this round */
    msdp_time due;
    uint64_t dropped_logged;
    struct throttle dropped_log;
};

/* The zero value is empty. */
struct watches_plan {
    struct watch_table table;
    struct watch *items;
};

void watches_init(struct watches *watches, const struct sa_tree *cache, struct alarms *alarms,
                  struct telemetry *telemetry, msdp_time now);
void watches_free(struct watches *watches);

/* False if memory ran out. In any case, watches_plan_free() comes last. */
bool watches_prepare(const struct watches *watches, struct watches_plan *plan,
                     const struct speaker_config *config, msdp_time now);
/* The cache must not have changed since the plan was made. */
void watches_commit(struct watches *watches, struct watches_plan *plan, msdp_time now);
void watches_plan_free(struct watches_plan *plan);
/* Judges all watches if a commit awaits that. Its local sources should be announced first. */
void watches_judge_reloaded(struct watches *watches, msdp_time now);

/* Takes over a watch's alarm of the last run, once the cache is restored. */
void watches_resume(struct watches *watches, const struct alarm *alarm, msdp_time now);

/* That of the alarm of the watch's state. For a state without one, that of watch-missing. */
enum severity watches_severity(const struct watches *watches, size_t index);

msdp_time watches_deadline(const struct watches *watches);
void watches_tick(struct watches *watches, msdp_time now);

#endif
