#include "agent/daemon/store/replay.h"

#include "agent/daemon/store/records.h"
#include "agent/daemon/store/schema.h"

enum {
    MOST_RUNS = 1000,
    /* However many VRFs share the amount, each gets this much. */
    LEAST_RUNS = 16,
    LEAST_SA_EVENTS = 256,
    LEAST_OTHER_EVENTS = 32,
};

enum column {
    SEQUENCE,
    SA_EVENTS,
    OTHER_EVENTS,
    DATE,
    TYPE,
    PEER,
    GROUP,
    SOURCE,
    RP,
    REASON,
    DETAIL,
    ALARM_ID,
    SEVERITY,
    WATCH,
};

/*
 * A row without a type ends a run, and has the token for its date. It sorts between that run's
 * events and the next's. The last sequence numbers bound the SA events.
 */
static const char last_events[] =
    "SELECT * FROM (SELECT next_sequence - 0.5, sa_events, other_events, token, NULL, 0, 0, 0, 0,"
    "  NULL, NULL, 0, NULL, NULL, id FROM runs WHERE vrf = ?1 ORDER BY id DESC LIMIT ?2)"
    " UNION ALL SELECT id, began_sa, began_other, began, 'sa-added', peer, grp, source, rp,"
    "  NULL, NULL, 0, NULL, NULL, 0 FROM lifetimes WHERE id >= ?3 AND id < ?7"
    "  AND began_sa NOT NULL"
    " UNION ALL SELECT ended_sequence, ended_sa, ended_other, ended,"
    "  iif(reason = 'expired', 'sa-expired', 'sa-removed'), peer, grp, source, rp,"
    "  nullif(reason, 'expired'), NULL, 0, NULL, NULL, 0 FROM lifetimes WHERE id IN (SELECT id FROM"
    "  (SELECT id, ended_sequence FROM lifetimes WHERE vrf = ?1 AND ended NOT NULL"
    "  ORDER BY ended DESC, ended_sequence DESC LIMIT ?4) WHERE ended_sequence >= ?3)"
    "  AND ended_sa NOT NULL"
    " UNION ALL SELECT * FROM (SELECT id, sa, other, time, type, peer, grp, source, rp, reason,"
    "  detail, alarm_id, severity, watch, 0 FROM events WHERE id > ?6 AND id < ?7"
    "  ORDER BY id DESC LIMIT ?5)"
    " ORDER BY 1, 15";

static ipv4 column_address(sqlite3_stmt *query, enum column column)
{
    return (ipv4)sqlite3_column_int64(query, (int)column);
}

static bool add_details(struct earlier_events *earlier, sqlite3_stmt *query)
{
    struct earlier_details details = {
        .alarm = {(uint32_t)sqlite3_column_int64(query, ALARM_ID), column_severity(query, SEVERITY),
                  ""},
    };
    TEXT_COPY(details.alarm.watch, column_text(query, WATCH));
    TEXT_COPY(details.detail, column_text(query, DETAIL));
    return VEC_ADD(&earlier->details, details);
}

/* False if memory ran out. One of a type that only a later msdpd knows is left out. */
static bool add_event(const struct run *run, struct earlier_events *earlier, sqlite3_stmt *query)
{
    struct earlier_event event = {
        .after = {(uint64_t)sqlite3_column_int64(query, SA_EVENTS),
                  (uint64_t)sqlite3_column_int64(query, OTHER_EVENTS)},
        .ends_run = sqlite3_column_type(query, TYPE) == SQLITE_NULL,
    };
    if (event.ends_run) {
        event.token = (uint64_t)sqlite3_column_int64(query, DATE);
        return VEC_ADD(&earlier->events, event);
    }
    event.record = (struct event_record){
        column_event_type(query, TYPE),
        {column_address(query, GROUP), column_address(query, SOURCE), column_address(query, RP)},
        column_address(query, PEER),
        earlier_events_reason(earlier, column_text(query, REASON)),
        sqlite3_column_int64(query, DATE) - run->date_offset,
    };
    if (event.record.type == EVENT_TYPES)
        return true;
    if (event_type_info[event.record.type].ring == EVENT_RING_OTHER) {
        if (!add_details(earlier, query))
            return false;
        event.details = earlier->details.count;
    }
    return VEC_ADD(&earlier->events, event);
}

void replay_load(struct run *run, size_t sharing, struct earlier_events *earlier)
{
    struct database *database = run->database;
    int64_t runs = time_max(MOST_RUNS / (int64_t)sharing, LEAST_RUNS);
    int64_t sa_events = time_max(EVENT_LOG_SA_EVENTS / (int64_t)sharing, LEAST_SA_EVENTS);
    int64_t others = time_max(EVENT_LOG_OTHER_EVENTS / (int64_t)sharing, LEAST_OTHER_EVENTS);
    int64_t base = schema_sequence_base(run->vrf);
    if (!run->row.id)
        return;
    int64_t first_run =
        database_number(database,
                        "SELECT min(first_sequence) FROM (SELECT first_sequence FROM runs"
                        " WHERE vrf = ? ORDER BY id DESC LIMIT ?)",
                        VALUES(NUMBER(run->vrf), NUMBER(runs)));
    sqlite3_stmt *query = database_query(
        database, last_events,
        VALUES(NUMBER(run->vrf), NUMBER(runs),
               NUMBER(time_max(run->row.next_sequence - sa_events, base)), NUMBER(sa_events),
               NUMBER(others), NUMBER(base), NUMBER(schema_sequence_base(run->vrf + 1))));
    while (database_next_row(database, query)) {
        bool has_run = sqlite3_column_type(query, TYPE) == SQLITE_NULL ||
                       sqlite3_column_int64(query, SEQUENCE) >= first_run;
        if (has_run && !add_event(run, earlier, query))
            database_fail(database, "out of memory");
    }
    uint64_t token = 0;
    for (size_t i = earlier->events.count; i-- > 0;) {
        struct earlier_event *event = &earlier->events.items[i];
        token = event->token = event->ends_run ? event->token : token;
    }
}
