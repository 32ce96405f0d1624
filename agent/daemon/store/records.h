/* Writes the events other than those of SA entries, the samples, the alarms and the host names. */
#ifndef AGENT_DAEMON_STORE_RECORDS_H
#define AGENT_DAEMON_STORE_RECORDS_H

#include "agent/daemon/store/run.h"
#include "core/speaker/saving.h"

enum {
    FINE_STEP = SAMPLE_SECONDS,
    MEDIUM_STEP = 300,
    COARSE_STEP = 3600,
};

typedef VEC(struct saved_alarm) saved_alarms;
typedef VEC(struct saved_name) saved_names;

struct alarm_digest {
    uint32_t id;
    uint64_t digest;
};

/* What the store has, so that only changes are written. The zero value knows nothing. */
struct records {
    bool has_alarms;
    VEC(struct alarm_digest) alarms; /* by id */
    uint64_t names_digest;
};

void records_free(struct records *records);

void records_add_event(struct run *run, const struct other_event *event,
                       struct event_log_position after);
void records_add_sample(struct run *run, const struct sample *sample);
/* Brings `active_alarms` and `host_names` into line with the speaker. */
void records_update(struct records *records, struct run *run, const struct view *view);

/* For a VRF that is gone: clears its alarms, each with an event, and forgets its host names. */
void records_end(struct run *run, msdp_time now);

void records_load(struct run *run, saved_alarms *alarms, saved_names *names);

/* EVENT_TYPES for none, and for one that only a later msdpd knows. */
enum event_type column_event_type(sqlite3_stmt *query, int column);
enum severity column_severity(sqlite3_stmt *query, int column);

#endif
