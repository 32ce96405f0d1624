#include "agent/daemon/store/records.h"

#include "agent/daemon/store/schema.h"

#include <string.h>

#define DIGEST_START UINT64_C(0xcbf29ce484222325)

void records_free(struct records *records)
{
    VEC_FREE(&records->alarms);
    *records = (struct records){0};
}

void records_add_event(struct run *run, const struct other_event *event,
                       struct event_log_position after)
{
    const struct event_record *record = &event->record;
    bool of_alarm = record->type == EVENT_ALARM_RAISED || record->type == EVENT_ALARM_CLEARED;
    int64_t id = run->row.next_sequence++;
    database_write(
        run->database, "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        VALUES(NUMBER(id), NUMBER(run->vrf), NUMBER(run->row.id), NUMBER(after.sa_events),
               NUMBER(after.other_events), NUMBER(run_date(run, record->time)),
               TEXT(event_type_info[record->type].name), NUMBER(record->peer),
               NUMBER(record->key.group), NUMBER(record->key.source), NUMBER(record->key.rp),
               TEXT(record->reason), TEXT(event->detail),
               NUMBER_IF(event->alarm.id != 0, event->alarm.id),
               TEXT(of_alarm ? severity_name(event->alarm.severity) : NULL),
               TEXT(event->alarm.watch)));
}

void records_add_sample(struct run *run, const struct sample *sample)
{
    static const int64_t steps[] = {FINE_STEP, MEDIUM_STEP, COARSE_STEP};
    int64_t date = run_date(run, sample->time);
    const uint64_t *entries = sample->entries;
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        database_write(
            run->database,
            "INSERT INTO samples VALUES (?1, ?2, ?3 / 1000 / ?2, ?3, ?4, ?5, ?5, ?5, ?6, ?6, ?7,"
            " ?8, ?9, ?10, ?11) ON CONFLICT DO UPDATE SET time = ?3, span = span + ?4,"
            " sa_count = ?5, min_sa_count = min(min_sa_count, ?5),"
            " max_sa_count = max(max_sa_count, ?5), established = ?6,"
            " min_established = min(min_established, ?6), entries_in = entries_in + ?7,"
            " entries_out = entries_out + ?8, added = added + ?9, expired = expired + ?10,"
            " refused = refused + ?11",
            VALUES(NUMBER(run->vrf), NUMBER(steps[i]), NUMBER(date), NUMBER(sample->span),
                   NUMBER(sample->sa_count), NUMBER(sample->established_count),
                   NUMBER(entries[RATE_IN]), NUMBER(entries[RATE_OUT]), NUMBER(entries[RATE_ADDED]),
                   NUMBER(entries[RATE_EXPIRED]), NUMBER(entries[RATE_REFUSED])));
}

/* FNV-1a, over a number and a text. */
static uint64_t mix(uint64_t digest, uint64_t number, const char *text)
{
    const uint64_t prime = 0x100000001b3;
    digest = (digest ^ number) * prime;
    for (; *text; text++)
        digest = (digest ^ (uint8_t)*text) * prime;
    return digest;
}

static uint64_t digest_of(const struct run *run, const struct saved_alarm *saved)
{
    const struct alarm *alarm = &saved->alarm;
    uint64_t digest = mix(DIGEST_START, (uint64_t)saved->evidence, alarm->summary);
    digest = mix(digest, (uint64_t)run_date(run, alarm->since), "");
    return mix(digest,
               (uint64_t)alarm->peer_address << 8 | alarm->severity << 1 | alarm->has_severity, "");
}

static void write_alarm(struct run *run, const struct saved_alarm *saved)
{
    const struct alarm *alarm = &saved->alarm;
    database_write(run->database,
                   "REPLACE INTO active_alarms VALUES (?, ?, ?, coalesce(?, ''), ?, ?, ?, ?,"
                   " coalesce(?, ''), coalesce(?, ''), ?)",
                   VALUES(NUMBER(run->vrf), NUMBER(alarm->id),
                          TEXT(alarm_type_info[alarm->type].name), TEXT(alarm->subject),
                          TEXT(severity_name(alarm->severity)), NUMBER(alarm->has_severity),
                          NUMBER(run_date(run, alarm->since)),
                          NUMBER_IF(alarm->is_peer, alarm->peer_address), TEXT(alarm->summary),
                          TEXT(alarm->advice), NUMBER(saved->evidence)));
}

static void delete_alarms(struct run *run, uint32_t first_id, uint32_t last_id)
{
    database_write(run->database, "DELETE FROM active_alarms WHERE vrf = ? AND id BETWEEN ? AND ?",
                   VALUES(NUMBER(run->vrf), NUMBER(first_id), NUMBER(last_id)));
}

static bool read_alarm(struct run *run, const struct view *view, uint32_t after,
                       struct saved_alarm *saved)
{
    view->lock(view->host);
    bool found = speaker_save_alarm(view->speaker, after, saved);
    uint32_t last_id = speaker_last_alarm_id(view->speaker);
    view->unlock(view->host);
    if (run->row.last_alarm < last_id)
        run->row.last_alarm = last_id;
    return found;
}

static void update_alarms(struct records *records, struct run *run, const struct view *view)
{
    if (!records->has_alarms)
        delete_alarms(run, 0, UINT32_MAX);
    struct records before = *records;
    const struct alarm_digest *known = before.alarms.items;
    size_t at = 0;
    *records = (struct records){.has_alarms = true, .names_digest = before.names_digest};
    struct saved_alarm saved;
    for (uint32_t id = 0; read_alarm(run, view, id, &saved);) {
        id = saved.alarm.id;
        struct alarm_digest present = {id, digest_of(run, &saved)};
        for (; at < before.alarms.count && known[at].id < id; at++)
            delete_alarms(run, known[at].id, known[at].id);
        bool is_known = at < before.alarms.count && known[at].id == id;
        if (!is_known || known[at].digest != present.digest)
            write_alarm(run, &saved);
        at += is_known;
        if (!VEC_ADD(&records->alarms, present))
            database_fail(run->database, "out of memory");
    }
    for (; at < before.alarms.count; at++)
        delete_alarms(run, known[at].id, known[at].id);
    records_free(&before);
}

/* Returns their digest. */
static uint64_t walk_names(struct run *run, const struct view *view, bool write)
{
    uint64_t digest = DIGEST_START;
    for (size_t index = 0;; index++) {
        struct saved_name saved;
        view->lock(view->host);
        bool found = speaker_save_name(view->speaker, &index, &saved);
        view->unlock(view->host);
        if (!found)
            return digest;
        digest = mix(digest, saved.address, saved.name);
        if (write)
            database_write(run->database, "REPLACE INTO host_names VALUES (?, ?, ?)",
                           VALUES(NUMBER(run->vrf), TEXT(saved.name), NUMBER(saved.address)));
    }
}

static void delete_names(struct run *run)
{
    database_write(run->database, "DELETE FROM host_names WHERE vrf = ?", VALUES(NUMBER(run->vrf)));
}

void records_update(struct records *records, struct run *run, const struct view *view)
{
    update_alarms(records, run, view);
    if (walk_names(run, view, false) == records->names_digest)
        return;
    delete_names(run);
    records->names_digest = walk_names(run, view, true);
}

enum event_type column_event_type(sqlite3_stmt *query, int column)
{
    const char *name = column_text(query, column);
    enum event_type type = 0;
    while (type < EVENT_TYPES && strcmp(event_type_info[type].name, name) != 0)
        type++;
    return type;
}

enum severity column_severity(sqlite3_stmt *query, int column)
{
    bool critical = strcmp(column_text(query, column), severity_name(SEVERITY_CRITICAL)) == 0;
    return critical ? SEVERITY_CRITICAL : SEVERITY_WARNING;
}

/* False for a type that only a later msdpd knows. */
static bool parse_alarm(const struct run *run, sqlite3_stmt *query, struct saved_alarm *saved)
{
    msdp_time since = sqlite3_column_int64(query, 5) - run->date_offset;
    struct alarm *alarm = &saved->alarm;
    *alarm = (struct alarm){
        .id = (uint32_t)sqlite3_column_int64(query, 0),
        .severity = column_severity(query, 3),
        .has_severity = sqlite3_column_int64(query, 4) != 0,
        .since = since == TIME_UNSET ? -1 : time_min(since, run->identity->started),
        .is_peer = sqlite3_column_type(query, 6) != SQLITE_NULL,
        .peer_address = (ipv4)sqlite3_column_int64(query, 6),
    };
    TEXT_COPY(alarm->subject, column_text(query, 2));
    TEXT_COPY(alarm->summary, column_text(query, 7));
    TEXT_COPY(alarm->advice, column_text(query, 8));
    saved->evidence = sqlite3_column_int64(query, 9);
    while (alarm->type < ALARM_TYPES &&
           strcmp(alarm_type_info[alarm->type].name, column_text(query, 1)) != 0)
        alarm->type++;
    return alarm->type < ALARM_TYPES;
}

void records_load(struct run *run, saved_alarms *alarms, saved_names *names)
{
    struct database *database = run->database;
    sqlite3_stmt *query =
        database_query(database,
                       "SELECT id, type, subject, severity, own_severity, since, peer, summary,"
                       " advice, evidence FROM active_alarms WHERE vrf = ? ORDER BY id",
                       VALUES(NUMBER(run->vrf)));
    for (struct saved_alarm saved; database_next_row(database, query);)
        if (parse_alarm(run, query, &saved) && !VEC_ADD(alarms, saved))
            database_fail(database, "out of memory");

    query = database_query(database, "SELECT name, address FROM host_names WHERE vrf = ?",
                           VALUES(NUMBER(run->vrf)));
    for (struct saved_name saved; database_next_row(database, query);) {
        TEXT_COPY(saved.name, column_text(query, 0));
        saved.address = (ipv4)sqlite3_column_int64(query, 1);
        if (!VEC_ADD(names, saved))
            database_fail(database, "out of memory");
    }
}

void records_end(struct run *run, msdp_time now)
{
    saved_alarms alarms = {0};
    saved_names names = {0};
    records_load(run, &alarms, &names);
    VEC_EACH (saved, &alarms) {
        const struct alarm *alarm = &saved->alarm;
        struct other_event event = {
            .record = {EVENT_ALARM_CLEARED, .peer = alarm->peer_address,
                       .reason = alarm_type_info[alarm->type].name, .time = now},
            .alarm = {alarm->id, alarm->severity, ""},
        };
        TEXT_COPY(event.alarm.watch, alarm_is_of_watch(alarm->type) ? alarm->subject : "");
        TEXT_COPY(event.detail, alarm->summary);
        run->row.position.other_events++;
        records_add_event(run, &event, run->row.position);
    }
    VEC_FREE(&alarms);
    VEC_FREE(&names);
    delete_alarms(run, 0, UINT32_MAX);
    delete_names(run);
}
