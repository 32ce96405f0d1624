#include "agent/daemon/store/run.h"

#include "agent/daemon/loop.h"
#include "agent/daemon/store/schema.h"
#include "core/report/history_store.h"

#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

enum {
    CLOCK_STEP = 100,        /* a smaller difference comes from reading two clocks in turn */
    GAPS_MEET_WITHIN = 5000, /* milliseconds */
    /* A run that is further ahead of the heartbeat, as during another VRF's storm, is written. */
    MOST_AHEAD_OF_HEARTBEAT = 500,
};

static int64_t nanoseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* A thread that is interrupted between the readings gets too little, so the largest is best. */
static int64_t offset_of(clockid_t clock)
{
    int64_t best = INT64_MIN;
    for (int i = 0; i < 3; i++) {
        int64_t first = nanoseconds(clock);
        best = time_max(best, first - nanoseconds(CLOCK_MONOTONIC));
    }
    return best / 1000000;
}

int64_t date_offset_now(int64_t before)
{
    int64_t offset = offset_of(CLOCK_REALTIME);
    return llabs(offset - before) < CLOCK_STEP ? before : offset;
}

void run_identify(struct run_identity *identity, msdp_time started)
{
    *identity = (struct run_identity){.started = started, .boot_offset = offset_of(CLOCK_BOOTTIME)};
    /* The date alone could repeat, on a host without a clock of its own. */
    uint16_t noise = 0;
    if (getrandom(&noise, sizeof noise, GRND_NONBLOCK) < 0)
        noise = (uint16_t)nanoseconds(CLOCK_MONOTONIC);
    identity->token = (uint64_t)(nanoseconds(CLOCK_REALTIME) / 1000000 + 1) << 16 | noise;
    FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");
    if (!file)
        return;
    if (fscanf(file, "%39s", identity->boot_id) != 1)
        *identity->boot_id = '\0';
    fclose(file);
}

void run_load(struct run *run, const char *vrf)
{
    struct run_row *row = &run->row;
    run->vrf = database_number(run->database, "SELECT id FROM vrfs WHERE name = ?",
                               VALUES(TEXT(vrf_text(vrf))));
    *row = run->written = (struct run_row){0};
    run->lost = 0;
    sqlite3_stmt *query = database_query(
        run->database,
        "SELECT id, token, ended + " RUN_HEARTBEAT ", stopped, first_sequence, max(next_sequence,"
        " (SELECT coalesce(max(id), 0) + 1 FROM lifetimes WHERE id < ?2),"
        " (SELECT coalesce(max(id), 0) + 1 FROM events WHERE id < ?2)), sa_events, other_events,"
        " samples, last_alarm, boot_id, boot_date, verified + " RUN_HEARTBEAT
        ", hold_seconds, began"
        " FROM runs WHERE vrf = ?1 ORDER BY id DESC LIMIT 1",
        VALUES(NUMBER(run->vrf), NUMBER(schema_sequence_base(run->vrf + 1))));
    while (database_next_row(run->database, query)) {
        *row = (struct run_row){
            .id = sqlite3_column_int64(query, 0),
            .token = (uint64_t)sqlite3_column_int64(query, 1),
            .began = sqlite3_column_int64(query, 14),
            .ended = sqlite3_column_int64(query, 2),
            .stopped = (enum run_end)sqlite3_column_int(query, 3),
            .first_sequence = sqlite3_column_int64(query, 4),
            .next_sequence = sqlite3_column_int64(query, 5),
            .position = {(uint64_t)sqlite3_column_int64(query, 6),
                         (uint64_t)sqlite3_column_int64(query, 7)},
            .samples = (uint64_t)sqlite3_column_int64(query, 8),
            .last_alarm = (uint32_t)sqlite3_column_int64(query, 9),
            .boot_date = sqlite3_column_int64(query, 11),
            .verified = sqlite3_column_int64(query, 12),
            .hold_seconds = (uint32_t)sqlite3_column_int64(query, 13),
        };
        TEXT_COPY(row->boot_id, column_text(query, 10));
    }
    run->last_id =
        database_number(run->database, "SELECT max(id) FROM runs WHERE vrf = ? AND id < ?",
                        VALUES(NUMBER(run->vrf), NUMBER(row->id)));
    run->last_ended = database_number(run->database, "SELECT ended FROM runs WHERE id = ?",
                                      VALUES(NUMBER(run->last_id)));
    run->first_began = database_number(
        run->database, "SELECT coalesce(min(began), ?) FROM runs WHERE vrf = ? AND token != ?",
        VALUES(NUMBER(INT64_MAX), NUMBER(run->vrf), NUMBER(run->identity->token)));
}

int64_t run_date_offset(const struct run *run)
{
    return date_offset_now(run_is_of_this_boot(run)
                               ? run->row.boot_date + run->identity->boot_offset
                               : run->date_offset);
}

bool run_is_of_this_boot(const struct run *run)
{
    const struct run_identity *identity = run->identity;
    return *identity->boot_id && strcmp(run->row.boot_id, identity->boot_id) == 0 &&
           run->row.verified <= loop_now() + identity->boot_offset;
}

static void add_downtime(struct run *run, int64_t from, int64_t to)
{
    int64_t end = database_number(run->database, "SELECT stopped FROM runs WHERE id = ?",
                                  VALUES(NUMBER(run->last_id)));
    const char *reason = history_downtime_reason(end != RUN_NOT_ENDED, end == RUN_VRF_REMOVED);
    if (run->last_id && from <= to)
        run_add_gap(run, (struct gap){reason, "everything", from, to, -1});
}

/* A start under a clock that was far ahead has left a gap over the present. */
static void shorten_gap_over(struct run *run, int64_t date)
{
    database_write(
        run->database,
        "UPDATE gaps SET ended = max(began, ?1) WHERE ended > ?2 AND began <= ?2"
        " AND vrf = ?3 AND reason IN ('stopped', 'killed', 'not-configured')",
        VALUES(NUMBER(run_date(run, run->identity->started)), NUMBER(date), NUMBER(run->vrf)));
}

void run_follow_clock(struct run *run, int64_t date_offset)
{
    struct run_row *row = &run->row;
    if (date_offset == run->date_offset)
        return;
    run->date_offset = date_offset;
    int64_t began = run_date(run, run->identity->started);
    int64_t date = run_date(run, loop_now());
    shorten_gap_over(run, date);
    if (began < run->last_ended)
        return;
    if (row->began < run->last_ended)
        add_downtime(run, run->last_ended, began);
    else if (row->began > date)
        database_write(
            run->database,
            "UPDATE gaps SET ended = ? WHERE vrf = ? AND ended = ? AND reason = 'damaged'",
            VALUES(NUMBER(began), NUMBER(run->vrf), NUMBER(row->began)));
    else
        return;
    row->began = began;
}

static int64_t insert(struct run *run, const char *sql, const struct value *values, size_t count)
{
    database_begin(run->database);
    return database_number(run->database, sql, values, count);
}

void run_begin(struct run *run, const char *vrf)
{
    struct run_row *row = &run->row;
    if (row->token == run->identity->token) {
        row->stopped = RUN_NOT_ENDED;
        return;
    }
    int64_t began = run_date(run, run->identity->started);
    if (!run->vrf)
        run->vrf =
            insert(run, "INSERT INTO vrfs (name) VALUES (?) RETURNING id", VALUES(TEXT(vrf)));
    run->last_id = row->id;
    int64_t ended = row->ended;
    if (ended > began && run_is_of_this_boot(run))
        ended = run_date(run, row->verified - run->identity->boot_offset);
    shorten_gap_over(run, began);
    add_downtime(run, ended, began);
    if (!run_is_of_this_boot(run)) {
        *row->boot_id = '\0';
        row->boot_date = run->date_offset - run->identity->boot_offset;
        row->verified = 0;
    }
    run->last_ended = row->ended;
    row->token = run->identity->token;
    row->began = began;
    row->ended = began;
    row->stopped = RUN_NOT_ENDED;
    row->next_sequence = time_max(row->next_sequence, schema_sequence_base(run->vrf) + 1);
    row->first_sequence = row->next_sequence;
    row->position = (struct event_log_position){0};
    row->samples = 0;
    row->id = insert(
        run,
        "INSERT INTO runs VALUES (NULL, ?1, ?2, ?3, ?3, 0, ?4, ?4, 0, 0, 0, 0, '', 0, 0, 0, 0)"
        " RETURNING id",
        VALUES(NUMBER(run->vrf), NUMBER(row->token), NUMBER(began), NUMBER(row->first_sequence)));
}

void run_set_verified(struct run *run, msdp_time time)
{
    TEXT_COPY(run->row.boot_id, run->identity->boot_id);
    run->row.verified = time + run->identity->boot_offset;
}

bool run_has_verified(const struct run *run)
{
    return run->row.verified >= run->identity->started + run->identity->boot_offset;
}

int64_t run_latest_heartbeat(const struct run *run)
{
    bool is_on = run->vrf != DEFAULT_VRF && !run->row.stopped && run_has_verified(run);
    return is_on ? run->row.verified : INT64_MAX;
}

/* Whether nothing but time has passed between the two. */
static bool is_just_later(const struct run_row *row, const struct run_row *before)
{
    return row->id == before->id && row->began == before->began &&
           row->ended - row->verified == before->ended - before->verified &&
           row->next_sequence == before->next_sequence &&
           event_number(row->position) == event_number(before->position) &&
           row->samples == before->samples && row->last_alarm == before->last_alarm &&
           row->hold_seconds == before->hold_seconds && row->on_heartbeat == before->on_heartbeat;
}

void run_write(struct run *run, int64_t heartbeat)
{
    struct run_row *row = &run->row;
    row->on_heartbeat = run_latest_heartbeat(run) != INT64_MAX;
    if (row->on_heartbeat && is_just_later(row, &run->written) &&
        row->verified - time_max(heartbeat, run->written.verified) <= MOST_AHEAD_OF_HEARTBEAT)
        return;
    run->written = *row;
    database_write(
        run->database,
        "UPDATE runs SET ended = ?, stopped = ?, next_sequence = ?, sa_events = ?,"
        " other_events = ?, samples = ?, last_alarm = ?, boot_id = coalesce(?, ''), boot_date = ?,"
        " verified = ?, hold_seconds = ?, began = ?, on_heartbeat = ? WHERE id = ?",
        VALUES(NUMBER(row->ended), NUMBER(row->stopped), NUMBER(row->next_sequence),
               NUMBER(row->position.sa_events), NUMBER(row->position.other_events),
               NUMBER(row->samples), NUMBER(row->last_alarm), TEXT(row->boot_id),
               NUMBER(row->boot_date), NUMBER(row->verified), NUMBER(row->hold_seconds),
               NUMBER(row->began), NUMBER(row->on_heartbeat), NUMBER(row->id)));
}

void runs_write_heartbeat(struct database *database, int64_t heartbeat)
{
    if (heartbeat != INT64_MAX)
        database_write(database, "UPDATE heartbeat SET verified = ?", VALUES(NUMBER(heartbeat)));
}

void runs_leave_heartbeat(struct database *database)
{
    database_write(database,
                   "UPDATE runs SET ended = ended + " RUN_HEARTBEAT ","
                   " verified = verified + " RUN_HEARTBEAT ", on_heartbeat = 0 WHERE on_heartbeat",
                   NO_VALUES);
}

void run_add_gap(struct run *run, struct gap gap)
{
    run_add_gap_to(run, run->vrf, gap);
}

void run_add_gap_to(struct run *run, int64_t vrf, struct gap gap)
{
    const struct value values[] = {
        NUMBER(vrf),
        NUMBER(gap.began),
        NUMBER(time_max(gap.began, gap.ended)),
        TEXT(gap.reason),
        TEXT(gap.missing),
        NUMBER_IF(gap.count >= 0, gap.count),
        NUMBER(GAPS_MEET_WITHIN),
    };
    run->lost += (uint64_t)time_max(gap.count, 0);
    if (gap.count < 0 ||
        !database_write(run->database,
                        "UPDATE gaps SET began = min(began, ?2), ended = max(ended, ?3),"
                        " count = count + ?6 WHERE id = (SELECT id FROM gaps WHERE vrf = ?1"
                        " AND ended >= ?2 - ?7 AND began <= ?3 + ?7 AND reason = ?4"
                        " AND missing = ?5 AND count NOT NULL)",
                        values, COUNT_OF(values)))
        database_write(run->database, "INSERT INTO gaps VALUES (NULL, ?, ?, ?, ?, ?, ?)", values,
                       COUNT_OF(values) - 1);
}
