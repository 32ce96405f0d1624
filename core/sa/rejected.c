#include "core/sa/rejected.h"

enum {
    CANDIDATES = 8, /* for being displaced */
    MAX_LISTS = 255,
};

/* A refusal's columns. Each is the same in most refusals, or nearly so, and then costs little. */
enum {
    COUNT = PACKED_FIRST_VALUE,
    FIRST,
    LAST,
    FIRST_SEEN,  /* in hundredths of a second: the bits in which it differs from FIRST */
    SEEN_BEFORE, /* the time from the last announcement to LAST */
    STATE,       /* twice the reason, plus OUTDATED */
    LIST,        /* 1 + a place in the peer's `lists`, or 0 */
    SEQUENCE,    /* 1 + the sequence number, or 0 */
    OUTDATED = 1,
};

_Static_assert(SEQUENCE + 1 == PACKED_COLUMNS, "a refusal is a row of the table");

bool rejected_prepare(struct rejected *rejected, size_t ids)
{
    return ARRAY_EXTEND(rejected->by_peer, &rejected->ids, ids) && VEC_FIT(&rejected->cursors, ids);
}

void rejected_free(struct rejected *rejected)
{
    free(rejected->by_peer);
    free(rejected->cursors.items);
}

static msdp_time hold_time(const struct rejected *rejected)
{
    return SECONDS(rejected->config->sa_hold_seconds.value);
}

static msdp_time last_seen(const uint64_t *columns)
{
    return (msdp_time)(columns[LAST] - columns[SEEN_BEFORE]);
}

static msdp_time first_seen(const uint64_t *columns)
{
    return (msdp_time)(columns[FIRST_SEEN] ^ columns[FIRST] / 10) * 10;
}

/* Call it after any change of FIRST. */
static void set_first_seen(uint64_t *columns, msdp_time time)
{
    columns[FIRST_SEEN] = (uint64_t)time / 10 ^ columns[FIRST] / 10;
}

static bool stands(const struct rejected *rejected, const uint64_t *columns, msdp_time now)
{
    return !(columns[STATE] & OUTDATED) && now - last_seen(columns) < hold_time(rejected);
}

static struct sa_copy copy_of(peer_id id, const uint64_t *columns)
{
    return (struct sa_copy){id, (enum verdict)(columns[STATE] / 2), first_seen(columns),
                            last_seen(columns)};
}

static struct refused_entry load(const struct rejected *rejected, peer_id id,
                                 struct packed_position at, msdp_time now)
{
    const struct peer_refusals *refusals = &rejected->by_peer[id];
    struct packed_row row;
    packed_read(&refusals->table, at, &row);
    const uint64_t *columns = row.columns;
    return (struct refused_entry){
        .copy = copy_of(id, columns),
        .stands = stands(rejected, columns, now),
        .count = (uint32_t)columns[COUNT],
        .first = (msdp_time)columns[FIRST],
        .last = (msdp_time)columns[LAST],
        .list = columns[LIST] ? refusals->lists.items[columns[LIST] - 1].text : "",
        .has_sequence = columns[SEQUENCE] > 0,
        .sequence = (uint32_t)(columns[SEQUENCE] - (columns[SEQUENCE] > 0)),
    };
}

bool rejected_find(const struct rejected *rejected, peer_id id, const struct sa_key *key,
                   struct refused_entry *refusal, msdp_time now)
{
    struct packed_position at;
    if (!packed_find(&rejected->by_peer[id].table, key, &at))
        return false;
    *refusal = load(rejected, id, at, now);
    return true;
}

struct refused_entry refusal_load(const struct rejected *rejected,
                                  const struct refusal_cursor *cursor, msdp_time now)
{
    return load(rejected, cursor->peer->id, cursor->at, now);
}

bool refusal_stands(const struct rejected *rejected, const struct refusal_cursor *cursor,
                    struct sa_copy *copy, msdp_time now)
{
    const struct packed_table *table = cursor->table;
    uint64_t columns[PACKED_COLUMNS];
    columns[STATE] = packed_get(table, cursor->at, STATE);
    columns[LAST] = packed_get(table, cursor->at, LAST);
    columns[SEEN_BEFORE] = packed_get(table, cursor->at, SEEN_BEFORE);
    if (!stands(rejected, columns, now))
        return false;
    if (copy) {
        columns[FIRST] = packed_get(table, cursor->at, FIRST);
        columns[FIRST_SEEN] = packed_get(table, cursor->at, FIRST_SEEN);
        *copy = copy_of(cursor->peer->id, columns);
    }
    return true;
}

void rejected_note_forgotten(struct rejected *rejected, peer_id id, msdp_time last)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    refusals->forgotten_last = time_max(refusals->forgotten_last, last);
}

bool rejected_has_forgotten(const struct rejected *rejected, peer_id id, msdp_time now)
{
    msdp_time last = rejected->by_peer[id].forgotten_last;
    return last != TIME_UNSET && now - last < hold_time(rejected);
}

static void note_overflow(struct rejected *rejected, peer_id id, msdp_time last)
{
    rejected->by_peer[id].overflowed = true;
    rejected_note_forgotten(rejected, id, last);
}

static void forget(struct rejected *rejected, peer_id id, struct packed_position *at)
{
    struct packed_table *table = &rejected->by_peer[id].table;
    bool outdated = packed_get(table, *at, STATE) & OUTDATED;
    uint64_t seen = packed_get(table, *at, LAST) - packed_get(table, *at, SEEN_BEFORE);
    note_overflow(rejected, id, outdated ? TIME_UNSET : (msdp_time)seen);
    packed_remove(table, at);
}

/* Without the memory for the change, the refusal is forgotten and this returns false. */
static bool change(struct rejected *rejected, peer_id id, struct packed_position *at,
                   const struct packed_row *row)
{
    if (packed_replace(&rejected->by_peer[id].table, *at, row))
        return true;
    forget(rejected, id, at);
    note_overflow(rejected, id, last_seen(row->columns));
    return false;
}

static bool has_key(const struct packed_table *table, struct packed_position at,
                    const struct sa_key *key)
{
    struct sa_key found = packed_key(table, at);
    return sa_key_equal(&found, key);
}

/* The candidates are taken from round and round the table. `spared` may be NULL. */
static void displace(struct rejected *rejected, peer_id id, const struct sa_key *spared)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    const struct packed_table *table = &refusals->table;
    struct packed_position at = refusals->next_displaced;
    struct packed_position oldest = {0};
    msdp_time earliest = TIME_NEVER;
    for (int seen = 0; seen < CANDIDATES; seen++, at.slot++) {
        if (!packed_settle(table, &at))
            at = (struct packed_position){0};
        msdp_time last = (msdp_time)packed_get(table, at, LAST);
        if (last < earliest &&
            !(spared && last == refusals->latest && has_key(table, at, spared))) {
            earliest = last;
            oldest = at;
        }
    }
    at.slot -= at.leaf == oldest.leaf && at.slot > oldest.slot;
    refusals->next_displaced = at;
    forget(rejected, id, &oldest);
}

void rejected_trim(struct rejected *rejected, peer_id id)
{
    while (rejected->by_peer[id].table.count > rejected->config->received_limit.value)
        displace(rejected, id, NULL);
}

/* Returns 1 + the name's place among the peer's lists, or 0 if memory ran out. */
static size_t list_number(struct rejected *rejected, peer_id id, const char *name)
{
    struct peer_refusals *refusals = &rejected->by_peer[id];
    for (size_t number = refusals->lists.count; number > 0; number--)
        if (strcmp(refusals->lists.items[number - 1].text, name) == 0)
            return number;
    if (refusals->lists.count == MAX_LISTS) {
        note_overflow(rejected, id, refusals->latest);
        packed_clear(&refusals->table);
        refusals->lists.count = 0;
    }
    struct list_name added;
    TEXT_COPY(added.text, name);
    return VEC_ADD(&refusals->lists, added) ? refusals->lists.count : 0;
}

static void count_refusal(const struct rejected *rejected, uint64_t *columns,
                          const struct sa_copy *copy, msdp_time now)
{
    bool goes_on = columns[LAST] > 0 && copy->first - last_seen(columns) < hold_time(rejected);
    msdp_time began = goes_on ? time_min(first_seen(columns), copy->first) : copy->first;
    msdp_time seen = time_max(last_seen(columns), copy->last);
    if (columns[COUNT] == 0 || columns[STATE] / 2 != copy->verdict) {
        columns[COUNT] = 0;
        columns[FIRST] = (uint64_t)now;
    }
    set_first_seen(columns, began);
    columns[COUNT] += columns[COUNT] < UINT32_MAX;
    columns[LAST] = (uint64_t)now;
    columns[SEEN_BEFORE] = (uint64_t)time_max(now - seen, 0);
    columns[STATE] = 2 * (uint64_t)copy->verdict;
}

void rejected_note(struct rejected *rejected, const struct sa_key *key, const struct sa_copy *copy,
                   const struct filter_decision *decision, msdp_time now)
{
    struct peer_refusals *refusals = &rejected->by_peer[copy->peer];
    bool has_list = decision && decision->list;
    size_t list = has_list ? list_number(rejected, copy->peer, decision->list->name) : 0;
    struct packed_position at;
    struct packed_row row = {{key->group, key->source, key->rp}};
    bool found = packed_find(&refusals->table, key, &at);
    if (found)
        packed_read(&refusals->table, at, &row);
    count_refusal(rejected, row.columns, copy, now);
    row.columns[LIST] = list;
    row.columns[SEQUENCE] = list && decision->rule ? 1 + (uint64_t)decision->rule->sequence : 0;
    refusals->latest = now;
    if (found) {
        change(rejected, copy->peer, &at, &row);
        return;
    }
    if (!packed_insert(&refusals->table, at, &row))
        note_overflow(rejected, copy->peer, copy->last);
    else if (refusals->table.count > rejected->config->received_limit.value)
        displace(rejected, copy->peer, key);
}

static bool find(const struct rejected *rejected, peer_id id, const struct sa_key *key,
                 struct packed_position *at, struct packed_row *row)
{
    bool found = packed_find(&rejected->by_peer[id].table, key, at);
    if (found)
        packed_read(&rejected->by_peer[id].table, *at, row);
    return found;
}

void rejected_outdate(struct rejected *rejected, peer_id id, const struct sa_key *key)
{
    struct packed_position at;
    struct packed_row row;
    if (!find(rejected, id, key, &at, &row))
        return;
    row.columns[STATE] |= OUTDATED;
    change(rejected, id, &at, &row);
}

void rejected_inherit(struct rejected *rejected, const struct sa_key *key,
                      const struct sa_copy *accepted)
{
    struct packed_position at;
    struct packed_row row;
    if (!find(rejected, accepted->peer, key, &at, &row))
        return;
    if (last_seen(row.columns) < accepted->last)
        row.columns[STATE] |= OUTDATED;
    else
        set_first_seen(row.columns, time_min(first_seen(row.columns), accepted->first));
    change(rejected, accepted->peer, &at, &row);
}

struct refusal_cursor refusal_cursor_from(const struct rejected *rejected, const struct peer *peer,
                                          struct sa_key from)
{
    struct refusal_cursor cursor = {.peer = peer, .table = &rejected->by_peer[peer->id].table};
    packed_find(cursor.table, &from, &cursor.at);
    refusal_cursor_settle(&cursor);
    return cursor;
}

void rejected_add_cursor(struct rejected *rejected, const struct peer *peer, struct sa_key from)
{
    struct refusal_cursor cursor = refusal_cursor_from(rejected, peer, from);
    if (!cursor.done)
        rejected->cursors.items[rejected->cursors.count++] = cursor;
}

const struct sa_key *rejected_lowest(const struct rejected *rejected)
{
    const struct sa_key *lowest = NULL;
    for (size_t i = 0; i < rejected->cursors.count; i++) {
        const struct refusal_cursor *cursor = &rejected->cursors.items[i];
        if (!cursor->done && (!lowest || sa_key_less(&cursor->key, lowest)))
            lowest = &cursor->key;
    }
    return lowest;
}

void rejected_clear_counts(struct rejected *rejected, peer_id id, msdp_time now)
{
    struct packed_table *table = &rejected->by_peer[id].table;
    rejected->by_peer[id].overflowed = false;
    for (struct packed_position at = {0}; packed_settle(table, &at);) {
        struct packed_row row;
        packed_read(table, at, &row);
        row.columns[COUNT] = 0;
        if (!stands(rejected, row.columns, now))
            packed_remove(table, &at);
        else if (change(rejected, id, &at, &row))
            at.slot++;
    }
}

void rejected_remove_peer(struct rejected *rejected, peer_id id)
{
    packed_clear(&rejected->by_peer[id].table);
    VEC_FREE(&rejected->by_peer[id].lists);
    rejected->by_peer[id] = (struct peer_refusals){0};
}
