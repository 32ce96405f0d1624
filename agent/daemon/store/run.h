/*
 * A VRF's row in `runs`: its clocks, how far it has got, and its gaps.
 *
 * A run lasts from the start of msdpd, or from the reload that added the VRF, to the stop or the
 * removal. Its row is brought up to date before each commit, so it always agrees with the rest of
 * the store. If nothing but time has passed, one heartbeat stands for all VRFs but the default one.
 */
#ifndef AGENT_DAEMON_STORE_RUN_H
#define AGENT_DAEMON_STORE_RUN_H

#include "agent/daemon/store/database.h"

enum {
    BOOT_ID_SIZE = 40
};

/* What stays the same for as long as the VRF runs. */
struct run_identity {
    uint64_t token;
    msdp_time started;
    char boot_id[BOOT_ID_SIZE]; /* empty if it is not known */
    int64_t boot_offset;        /* add it to a msdp_time to get CLOCK_BOOTTIME */
};

/* The store's format has these values. */
enum run_end {
    RUN_NOT_ENDED,
    RUN_STOPPED,
    RUN_VRF_REMOVED,
};

/* A row of `runs`. */
struct run_row {
    int64_t id; /* 0 if there is none */
    uint64_t token;
    int64_t began;
    int64_t ended;
    enum run_end stopped;
    int64_t first_sequence;
    int64_t next_sequence;
    struct event_log_position position;
    uint64_t samples;
    uint32_t last_alarm;
    /* These four describe `refreshes`, so a new run keeps the old ones until it has verified. */
    char boot_id[BOOT_ID_SIZE];
    int64_t boot_date;
    int64_t verified;
    uint32_t hold_seconds;
    bool on_heartbeat;
};

struct run {
    struct database *database;
    int64_t vrf; /* 0 until the store knows its name */
    const struct run_identity *identity;
    struct run_row row;     /* the last run's, until run_begin() */
    struct run_row written; /* as the store has it, or zero */
    int64_t last_id;        /* of the run before this one */
    int64_t last_ended;
    int64_t first_began; /* of all runs before this one */
    int64_t date_offset; /* add it to a msdp_time to get a date */
    uint64_t lost;       /* what the gaps of this transaction count */
};

void run_identify(struct run_identity *identity, msdp_time started);
/* CLOCK_REALTIME less CLOCK_MONOTONIC. It stays at `before` unless the wall clock was set. */
int64_t date_offset_now(int64_t before);

/* Reads the last row of the VRF with this name. */
void run_load(struct run *run, const char *vrf);
/* The offset with which a date of the loaded run turns back into the time that it was made from. */
int64_t run_date_offset(const struct run *run);
/* Whether the row's times since the boot are on our clock, and in our past. */
bool run_is_of_this_boot(const struct run *run);
/* Adds this run's row and the gap before it, unless the store has them. */
void run_begin(struct run *run, const char *vrf);
/* Takes up a wall clock that was set, and corrects the run's beginning if that cannot be right. */
void run_follow_clock(struct run *run, int64_t date_offset);
/* Notes that `refreshes` is right as of this time. */
void run_set_verified(struct run *run, msdp_time time);
/* Whether run_set_verified() has been called in this run. */
bool run_has_verified(const struct run *run);

/* The latest heartbeat that is true of this run, or INT64_MAX if it is on none. */
int64_t run_latest_heartbeat(const struct run *run);
/* Writes the row, unless this heartbeat says all that is new. */
void run_write(struct run *run, int64_t heartbeat);
void runs_write_heartbeat(struct database *database, int64_t heartbeat);
/* Moves the last heartbeat into the rows that were on it. It must come before the next one. */
void runs_leave_heartbeat(struct database *database);

static inline int64_t run_date(const struct run *run, msdp_time time)
{
    return time + run->date_offset;
}

/* `count` is negative if it is not known. */
struct gap {
    const char *reason;
    const char *missing;
    int64_t began;
    int64_t ended;
    int64_t count;
};

/* A gap with a count is joined to one of its kind that it meets. */
void run_add_gap(struct run *run, struct gap gap);
/* The same for any VRF. It is counted in this run. */
void run_add_gap_to(struct run *run, int64_t vrf, struct gap gap);

#endif
