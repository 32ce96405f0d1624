/* The active alarms, a page at a time, and their totals. Every front end shows this same list. */
#ifndef CORE_REPORT_ALARMS_H
#define CORE_REPORT_ALARMS_H

#include "core/base/alarm_types.h"
#include "core/report/vrfs.h"

struct alarm_report {
    uint32_t id; /* from 1, and rising with each alarm that is raised in any VRF */
    enum alarm_type type;
    enum severity severity;
    msdp_time since;
    char peer[HOST_NAME_SIZE]; /* its address, or its host name if it has none; or empty */
    ipv4 peer_address;         /* or 0 */
    char watch[NAME_SIZE];     /* or empty */
    char summary[ALARM_TEXT_SIZE];
    char advice[ALARM_TEXT_SIZE + 4 * VRF_NAME_SIZE];
    char vrf[VRF_NAME_SIZE];
};

/* Those with an id above `after`, by id. Returns fewer than `capacity` only at the end. */
size_t report_alarms(const struct view *view, uint32_t after, struct alarm_report *rows,
                     size_t capacity);

/* The same for all VRFs together. */
size_t report_all_alarms(const struct vrf_views *vrfs, uint32_t after, struct alarm_report *rows,
                         size_t capacity);

struct alarm_key {
    uint32_t id;
    msdp_time since;
};

/* As report_alarms(), but much cheaper, for a search through many VRFs. Ask for only a few. */
size_t report_alarm_keys(const struct view *view, uint32_t after, struct alarm_key *keys,
                         size_t capacity);

struct alarm_totals {
    msdp_time now;
    uint32_t active[ALARM_TYPES][SEVERITIES];
    uint64_t raised; /* since the start */
    uint64_t cleared;
    uint64_t not_raised;   /* for lack of room */
    msdp_time last_raised; /* these two may be TIME_UNSET */
    msdp_time last_cleared;
    struct alarm_settings settings[ALARM_TYPES];
};

void report_alarm_totals(const struct view *view, struct alarm_totals *totals);
/* Adds another VRF's counts, and takes the later of the times of raising and of clearing. */
void alarm_totals_add(struct alarm_totals *sum, const struct alarm_totals *more);

#endif
