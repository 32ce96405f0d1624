/*
 * The one list of what is wrong. Higher modules say when a condition begins, changes and ends, and
 * this module applies the `alarm` lines to it, numbers the alarm, and records that it was raised or
 * cleared.
 *
 * A condition is known by its type and its subject. It is remembered while its type is off or its
 * `for` time runs, so its owner need not report it again. Hysteresis is the owner's, who knows the
 * value. Only alarms_prepare() and alarms_restore() allocate memory.
 */
#ifndef CORE_EVENT_ALARMS_H
#define CORE_EVENT_ALARMS_H

#include "core/config/model.h"
#include "core/event/telemetry.h"

enum {
    /* The list has room for this many conditions. Any more are counted as not raised. */
    ALARMS_PER_WATCH = 3,
    ALARMS_PER_PEER = 6,
    ALARMS_PER_GROUP_LIMIT = 2,
    ALARMS_PER_BMP_ROUTER = 1,
    ALARMS_BESIDES = CONFIG_MAX_SNMP_HOSTS + 2 * ALARM_TYPES,

    /* Of each period's raisings and clearings, so many of each go to the host one by one. */
    ALARM_EVENT_BURST = 50,
    ALARM_EVENT_SECONDS = 10,
};

/* The texts are copied as one line of valid UTF-8, and cut to fit. */
struct alarm_condition {
    enum alarm_type type;
    const char *subject; /* for the watch types, the watch's name */
    const char *summary;
    const char *advice;
    bool has_severity; /* else it has that of its type */
    enum severity severity;
    bool is_peer; /* the subject is a peer's name */
    ipv4 peer_address;
    bool at_once;         /* it need not last for the `for` time of its type */
    msdp_time not_before; /* counts only when the condition begins */
};

struct alarm {
    uint32_t id; /* 0 until it is raised */
    enum alarm_type type;
    enum severity severity;
    bool has_severity;
    bool is_peer;
    ipv4 peer_address;
    bool at_once;
    msdp_time not_before;
    msdp_time began;      /* the condition */
    msdp_time since;      /* it was raised */
    msdp_time kept_until; /* if it is restored and its owner has not reported it yet; else unset */
    char subject[HOST_NAME_SIZE];
    char summary[ALARM_TEXT_SIZE];
    char advice[ALARM_TEXT_SIZE];
};

typedef VEC(uint32_t) alarm_slots;

/* What the host has been told of one type of alarm being raised, or being cleared. */
struct alarm_notices {
    struct throttle throttle;
    uint32_t left_out;
    enum severity worst; /* of those left out */
};

struct alarms {
    struct telemetry *telemetry;
    struct alarm_settings settings[ALARM_TYPES];

    size_t room; /* that the last configuration asked for */
    VEC(struct alarm) slots;
    alarm_slots free;
    alarm_slots by_subject; /* every condition, by type and then subject */
    alarm_slots by_id;      /* those that are raised */

    uint32_t active[ALARM_TYPES][SEVERITIES];
    uint32_t last_id;
    uint32_t *shared_id; /* the last of all the speakers of the host, or NULL */
    uint64_t raised;
    uint64_t cleared;
    uint64_t not_raised;
    msdp_time last_raised;
    msdp_time last_cleared;

    struct alarm_notices notices[ALARM_TYPES][2]; /* clearings first */
    msdp_time due;
};

void alarms_init(struct alarms *alarms, struct telemetry *telemetry);
void alarms_free(struct alarms *alarms);

/* Makes room for all that this configuration can raise. False if memory ran out. */
bool alarms_prepare(struct alarms *alarms, const struct speaker_config *config);
/*
 * Takes its `alarm` lines. They reach the conditions that hold already at the next tick, so that
 * those that the reload ends can be cleared first. An alarm that stays on keeps its id and its
 * time.
 */
void alarms_reconfigure(struct alarms *alarms, const struct speaker_config *config, msdp_time now);

/* The condition holds. If it held already, this only updates its texts and its severity. */
void alarms_raise(struct alarms *alarms, const struct alarm_condition *condition, msdp_time now);
/* The condition has ended. Does nothing if it did not hold. */
void alarms_clear(struct alarms *alarms, enum alarm_type type, const char *subject, msdp_time now);
/* Ends each condition of this type whose subject `applies` denies, as after a reload. */
void alarms_clear_unless(struct alarms *alarms, enum alarm_type type,
                         bool (*applies)(void *context, const char *subject), void *context,
                         msdp_time now);

/*
 * Takes back an alarm of the last run, without an event. They must come by rising id, before any is
 * raised. alarms_clear() leaves it alone until its owner reports the condition, or until
 * alarms_keep_restored() lets it go.
 */
void alarms_restore(struct alarms *alarms, const struct alarm *saved);
/*
 * Unless its owner has reported the condition by `until`, it is cleared then. With TIME_UNSET, the
 * owner knows of it and will clear it.
 */
void alarms_keep_restored(struct alarms *alarms, uint32_t id, msdp_time until);

/* New alarms are numbered from above this id. */
void alarms_use_id(struct alarms *alarms, uint32_t id);

/* The condition if it holds, or NULL. It is good until the next call into this module. */
const struct alarm *alarms_find(const struct alarms *alarms, enum alarm_type type,
                                const char *subject);
/* The raised alarm with the lowest id above this one, or NULL. */
const struct alarm *alarms_after(const struct alarms *alarms, uint32_t id);

static inline msdp_time alarms_deadline(const struct alarms *alarms)
{
    return alarms->due;
}

/* Raises those whose `for` time has passed, and tells the host how many it was not told of. */
void alarms_tick(struct alarms *alarms, msdp_time now);

#endif
