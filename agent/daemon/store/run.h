/*
 * This run's row in the store: its clocks, how far it has got, and its gaps.
 *
 * Every commit goes through here, so the row always agrees with the rest of the store. A
 * transaction is committed before it outgrows the WAL's share of the size limit.
 */
#ifndef AGENT_DAEMON_STORE_RUN_H
#define AGENT_DAEMON_STORE_RUN_H

#include "agent/daemon/store/database.h"

enum {
    BOOT_ID_SIZE = 40
};

/* What stays the same for as long as the process runs. */
struct run_identity {
    uint64_t token;
    msdp_time started;
    char boot_id[BOOT_ID_SIZE]; /* empty if it is not known */
    int64_t boot_offset;        /* add it to a msdp_time to get CLOCK_BOOTTIME */
};

/* A row of `runs`. */
struct run_row {
    int64_t id; /* 0 if there is none */
    uint64_t token;
    int64_t began;
    int64_t ended;
    bool stopped;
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
};

struct run {
    struct database database;
    const struct run_identity *identity;
    struct run_row row;  /* the last run's, until run_begin() */
    int64_t last_ended;  /* of the run before this one */
    int64_t first_began; /* of all runs before this one */
    int64_t date_offset; /* add it to a msdp_time to get a date */
    uint64_t lost;       /* what the gaps of this transaction count */
};

void run_identify(struct run_identity *identity, msdp_time started);
/* CLOCK_REALTIME less CLOCK_MONOTONIC. It stays at `before` unless the wall clock was set. */
int64_t date_offset_now(int64_t before);

/* Reads the last row of an open database. */
void run_load(struct run *run);
/* Whether the row's times since the boot are on our clock, and in our past. */
bool run_is_of_this_boot(const struct run *run);
/* Adds this run's row and the gap before it, unless the store has them. */
void run_begin(struct run *run);
/* Takes up a wall clock that was set, and corrects the run's beginning if that cannot be right. */
void run_follow_clock(struct run *run);
/* Notes that `refreshes` is right as of this time. */
void run_set_verified(struct run *run, msdp_time time);
bool run_commit(struct run *run);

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

#endif
