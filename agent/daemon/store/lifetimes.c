#include "agent/daemon/store/lifetimes.h"

#include "agent/daemon/store/schema.h"

enum {
    MOST_ENDINGS = 1 << 20,
    ROWS_PER_PROGRESS = 4096,
    MANY_OPEN = 4096, /* in one bucket */
    /* Two peers may take turns for ever, so a later change counts only once it has lasted. */
    PROMPT_PEER_CHANGES = 3,
    CREATED_UNIT = 10, /* the cache rounds that time down to so many milliseconds */
};

/* It takes the place of an entry in a tree. Times are the clock's low 32 bits, as there. */
struct __attribute__((packed, may_alias, aligned(4))) open_lifetime {
    struct sa_key key;
    ipv4 peer;
    uint32_t anchor;
    uint32_t seen;
    uint64_t id : 40;
    uint64_t period : REFRESH_PERIOD_BITS;
    uint64_t predicting : 1;
    uint64_t irregular : 1;
    uint64_t peer_changes : 2;
    uint64_t began : 44;
    uint64_t interval : REFRESH_INTERVAL_BITS;
    uint64_t flags : 5;
    uint64_t has_refresh : 1;
    uint64_t absent : 1;
    uint64_t peer_missed : 1; /* no comparison has found its peer since the last review */
};

_Static_assert(sizeof(struct open_lifetime) <= sizeof(struct sa_entry), "it must fit in a tree");

#define LOW_BITS(value, count) ((uint64_t)(value) & ((UINT64_C(1) << (count)) - 1))

static struct open_lifetime *as_open(struct sa_entry *entry)
{
    return (struct open_lifetime *)entry;
}

/* The time nearest to `near` that has these low bits. */
static msdp_time widen(uint32_t low, msdp_time near)
{
    return near + (int32_t)(low - (uint32_t)near);
}

static struct refresh_pattern pattern_of(const struct open_lifetime *open, msdp_time now)
{
    return (struct refresh_pattern){widen(open->anchor, now), (msdp_time)open->period,
                                    open->predicting,         open->irregular,
                                    widen(open->seen, now),   open->interval};
}

static void set_pattern(struct open_lifetime *open, const struct refresh_pattern *pattern)
{
    open->anchor = (uint32_t)pattern->anchor;
    open->seen = (uint32_t)pattern->seen;
    open->period = LOW_BITS(pattern->period, REFRESH_PERIOD_BITS);
    open->predicting = pattern->predicting;
    open->irregular = pattern->irregular;
    open->interval = LOW_BITS(pattern->interval, REFRESH_INTERVAL_BITS);
}

static void set_absent(struct lifetimes *lifetimes, struct open_lifetime *open, bool absent)
{
    lifetimes->absent += (size_t)absent - open->absent;
    open->absent = absent;
}

void lifetimes_free(struct lifetimes *lifetimes)
{
    sa_tree_clear(&lifetimes->open);
    VEC_FREE(&lifetimes->endings);
    VEC_FREE(&lifetimes->buckets);
    lifetimes->absent = 0;
    lifetimes->left_out = (struct gap){0};
}

static void note_row(const struct lifetimes *lifetimes)
{
    lifetimes->wrote.function(lifetimes->wrote.argument);
}

/* Rows come in the order of their ids, so the bucket is among the last. */
static void widen_bucket(struct lifetimes *lifetimes, int64_t id, int64_t began, int64_t ended)
{
    size_t count = lifetimes->buckets.count;
    for (size_t i = count; i > 0 && count - i < BUCKET_CLASSES; i--) {
        struct bucket *bucket = &lifetimes->buckets.items[i - 1];
        if (bucket->id != id)
            continue;
        *bucket = (struct bucket){
            id, time_min(bucket->first_began, began), time_max(bucket->last_began, began),
            time_min(bucket->first_ended, ended), time_max(bucket->last_ended, ended)};
        return;
    }
    if (!VEC_ADD(&lifetimes->buckets, (struct bucket){id, began, began, ended, ended}))
        database_fail(&lifetimes->run->database, "out of memory");
}

void lifetimes_write_buckets(struct lifetimes *lifetimes)
{
    struct database *database = &lifetimes->run->database;
    VEC_EACH (bucket, &lifetimes->buckets) {
        bool ended = bucket->id % BUCKET_CLASSES != CLASS_OPEN;
        database_write(database,
                       "INSERT INTO buckets VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE SET"
                       " first_began = min(first_began, ?2), last_began = max(last_began, ?3),"
                       " first_ended = min(first_ended, ?4), last_ended = max(last_ended, ?5)",
                       VALUES(NUMBER(bucket->id), NUMBER(bucket->first_began),
                              NUMBER(bucket->last_began), NUMBER_IF(ended, bucket->first_ended),
                              NUMBER_IF(ended, bucket->last_ended)));
    }
    VEC_EACH (bucket, &lifetimes->buckets)
        database_write(database,
                       "DELETE FROM buckets WHERE id = ?1"
                       " AND NOT EXISTS (SELECT 1 FROM lifetimes WHERE bucket = ?1)",
                       VALUES(NUMBER(bucket->id - bucket->id % BUCKET_CLASSES + CLASS_OPEN)));
    lifetimes->buckets.count = 0;
    if (lifetimes->left_out.reason)
        run_add_gap(lifetimes->run, lifetimes->left_out);
    lifetimes->left_out = (struct gap){0};
}

static void write_ending(struct lifetimes *lifetimes, const struct ending *ending)
{
    struct database *database = &lifetimes->run->database;
    int64_t bucket = schema_bucket_of(ending->id, schema_class_of(ending->ended - ending->began));
    bool has_event = ending->event.sa_events > 0;
    database_write(
        database,
        "UPDATE OR FAIL lifetimes SET bucket = ?, ended = ?, ended_sequence = ?, ended_sa = ?,"
        " ended_other = ?, reason = ? WHERE id = ?",
        VALUES(NUMBER(bucket), NUMBER(ending->ended), NUMBER(ending->sequence),
               NUMBER_IF(has_event, ending->event.sa_events),
               NUMBER_IF(has_event, ending->event.other_events), TEXT(ending->reason),
               NUMBER(ending->id)));
    if (ending->has_refresh)
        database_write(database, "DELETE FROM refreshes WHERE lifetime = ?",
                       VALUES(NUMBER(ending->id)));
    widen_bucket(lifetimes, bucket, ending->began, ending->ended);
}

/* Many end in the order of the cache, which within a bucket is that of two of the indexes. */
static int compare_endings(const void *a, const void *b)
{
    const struct ending *first = a;
    const struct ending *second = b;
    return first->batch != second->batch ? COMPARE(first->batch, second->batch)
                                         : COMPARE(first->sequence, second->sequence);
}

void lifetimes_write_endings(struct lifetimes *lifetimes)
{
    VEC_SORT(&lifetimes->endings, compare_endings);
    VEC_EACH (ending, &lifetimes->endings) {
        write_ending(lifetimes, ending);
        note_row(lifetimes);
    }
    VEC_FREE(&lifetimes->endings);
}

/* The caller takes it out of the tree, or uses its place again. */
static struct ending ending_of(struct lifetimes *lifetimes, struct open_lifetime *open,
                               int64_t date, const char *reason)
{
    set_absent(lifetimes, open, false);
    return (struct ending){
        .id = (int64_t)open->id,
        .batch = (int64_t)open->id / (int64_t)(lifetimes->rows_per_commit / 2),
        .began = (int64_t)open->began,
        .ended = time_max(date, (int64_t)open->began),
        .sequence = lifetimes->run->row.next_sequence++,
        .reason = reason,
        .has_refresh = open->has_refresh,
    };
}

static void end_soon(struct lifetimes *lifetimes, struct ending ending)
{
    if (lifetimes->endings.count == MOST_ENDINGS)
        lifetimes_write_endings(lifetimes);
    if (!VEC_ADD(&lifetimes->endings, ending))
        database_fail(&lifetimes->run->database, "out of memory");
}

static void end_now(struct lifetimes *lifetimes, struct open_lifetime *open, int64_t date,
                    const char *reason)
{
    struct ending ending = ending_of(lifetimes, open, date, reason);
    write_ending(lifetimes, &ending);
}

static void write_refresh(struct lifetimes *lifetimes, struct open_lifetime *open,
                          struct prediction prediction)
{
    struct run *run = lifetimes->run;
    database_write(&run->database, "REPLACE INTO refreshes VALUES (?, ?, ?, ?)",
                   VALUES(NUMBER(open->id),
                          NUMBER(prediction.refreshed + run->identity->boot_offset),
                          NUMBER(prediction.period), NUMBER(open->flags)));
    open->has_refresh = true;
}

/* Starts a row for an entry. `event` is zero, and `first_seen` 0, where they do not apply. */
static void begin(struct lifetimes *lifetimes, struct open_lifetime *open,
                  const struct saved_entry *entry, struct event_log_position event,
                  int64_t first_seen)
{
    struct run *run = lifetimes->run;
    int64_t id = run->row.next_sequence++;
    int64_t began = time_max(run_date(run, entry->created), 0);
    int64_t bucket = schema_bucket_of(id, CLASS_OPEN);
    *open = (struct open_lifetime){
        .key = entry->key,
        .peer = entry->peer,
        .anchor = (uint32_t)entry->refreshed,
        .seen = (uint32_t)entry->refreshed,
        .id = LOW_BITS(id, 40),
        .began = LOW_BITS(began, 44),
        .flags = entry->flags & SAVED_FLAGS,
    };
    database_write(&run->database,
                   "INSERT INTO lifetimes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, "
                   "NULL, NULL, NULL)",
                   VALUES(NUMBER(id), NUMBER(DEFAULT_VRF), NUMBER(bucket), NUMBER(entry->key.group),
                          NUMBER(entry->key.source), NUMBER(entry->key.rp), NUMBER(entry->peer),
                          NUMBER(began), NUMBER_IF(event.sa_events > 0, event.sa_events),
                          NUMBER_IF(event.sa_events > 0, event.other_events),
                          NUMBER_IF(first_seen != 0, first_seen)));
    widen_bucket(lifetimes, bucket, began, 0);
    msdp_time implied = began - run->row.boot_date - run->identity->boot_offset;
    if (entry->peer && (entry->flags || implied != entry->refreshed))
        write_refresh(lifetimes, open, (struct prediction){entry->refreshed, 0});
}

static void leave_out(struct lifetimes *lifetimes, msdp_time from, msdp_time to, int64_t count)
{
    struct gap *gap = &lifetimes->left_out;
    if (!gap->reason)
        *gap = (struct gap){"size-limit", "lifetimes", INT64_MAX, 0, 0};
    gap->began = time_min(gap->began, run_date(lifetimes->run, from));
    gap->ended = time_max(gap->ended, run_date(lifetimes->run, to));
    gap->count += count;
}

/* Its place in the tree, or NULL if there is no room. A row that was there has been ended. */
static struct open_lifetime *make_place(struct lifetimes *lifetimes, const struct sa_key *key,
                                        msdp_time now)
{
    bool added = false;
    bool has_room = lifetimes->open.count < lifetimes->most_open;
    struct open_lifetime *open =
        as_open(has_room ? sa_tree_insert(&lifetimes->open, key, NULL, &added)
                         : sa_tree_find(&lifetimes->open, key));
    if (!open && has_room)
        database_fail(&lifetimes->run->database, "out of memory");
    if (open && !added)
        end_now(lifetimes, open, run_date(lifetimes->run, now), "unknown");
    return open;
}

void lifetimes_prefetch(const struct lifetimes *lifetimes, const struct event_record *events,
                        size_t count)
{
    struct sa_key keys[SA_TREE_MAX_HINTS];
    struct sa_hint unused[SA_TREE_MAX_HINTS];
    count = count < SA_TREE_MAX_HINTS ? count : SA_TREE_MAX_HINTS;
    for (size_t i = 0; i < count; i++)
        keys[i] = events[i].key;
    sa_tree_prefetch(&lifetimes->open, keys, count, unused);
}

void lifetimes_apply(struct lifetimes *lifetimes, const struct event_record *event,
                     struct event_log_position after)
{
    if (event->type == EVENT_SA_ADDED) {
        struct saved_entry entry = {event->key, event->peer, event->time, event->time, 0};
        struct open_lifetime *open = make_place(lifetimes, &event->key, event->time);
        if (open)
            begin(lifetimes, open, &entry, after, 0);
        else
            leave_out(lifetimes, event->time, event->time, 1);
        return;
    }
    struct open_lifetime *open = as_open(sa_tree_find(&lifetimes->open, &event->key));
    if (!open)
        return;
    struct ending ending = ending_of(lifetimes, open, run_date(lifetimes->run, event->time),
                                     event->type == EVENT_SA_EXPIRED ? "expired" : event->reason);
    ending.event = after;
    sa_tree_remove(&lifetimes->open, &event->key);
    end_soon(lifetimes, ending);
}

static void change_peer(struct lifetimes *lifetimes, struct open_lifetime *open,
                        const struct saved_entry *entry, msdp_time verified)
{
    struct run *run = lifetimes->run;
    unsigned changes = open->peer_changes;
    int64_t first_seen = database_number(
        &run->database, "SELECT coalesce(first_seen, began) FROM lifetimes WHERE id = ?",
        VALUES(NUMBER(open->id)));
    struct saved_entry from_now = *entry;
    from_now.created = time_max(entry->refreshed, verified - SECONDS(1));
    end_now(lifetimes, open, run_date(run, from_now.created), "peer-changed");
    begin(lifetimes, open, &from_now, (struct event_log_position){0}, first_seen);
    open->peer_changes = LOW_BITS(changes + (changes < PROMPT_PEER_CHANGES), 2);
}

static bool has_new_peer(struct open_lifetime *open, const struct saved_entry *entry,
                         const struct cache_scan *scan)
{
    bool differs = entry->peer != open->peer;
    bool has_lasted = scan->reviews_peers && open->peer_missed;
    open->peer_missed = differs && (scan->reviews_peers || open->peer_missed);
    return differs && (has_lasted || open->peer_changes < PROMPT_PEER_CHANGES);
}

/* Whether it began under a clock that has been corrected since. */
static bool has_wrong_date(const struct run *run, const struct open_lifetime *open,
                           const struct saved_entry *entry, msdp_time verified)
{
    int64_t began = (int64_t)open->began;
    int64_t date = run_date(run, verified);
    bool is_restored = (int64_t)open->id < run->row.first_sequence;
    int64_t earliest = is_restored ? time_min(run->first_began, run->row.began) : run->row.began;
    return (began > date + SECONDS(1) || began < earliest - SECONDS(1)) && date >= run->row.began &&
           llabs(began - run_date(run, entry->created)) > SECONDS(1);
}

/* Otherwise the entry would seem absent until that date, or present long before it came. */
static void correct_date(struct lifetimes *lifetimes, struct open_lifetime *open,
                         const struct saved_entry *entry, msdp_time verified)
{
    struct run *run = lifetimes->run;
    int64_t id = (int64_t)open->id;
    int64_t created = time_max(run_date(run, entry->created), 0);
    bool continues =
        database_number(&run->database, "SELECT first_seen NOT NULL FROM lifetimes WHERE id = ?",
                        VALUES(NUMBER(id)));
    int64_t began = continues ? run_date(run, verified) : created;
    database_write(&run->database, "UPDATE lifetimes SET began = ?, first_seen = ? WHERE id = ?",
                   VALUES(NUMBER(began), NUMBER_IF(continues, created), NUMBER(id)));
    open->began = LOW_BITS(began, 44);
    widen_bucket(lifetimes, schema_bucket_of(id, CLASS_OPEN), began, 0);
    struct refresh_pattern pattern = pattern_of(open, verified);
    if (entry->peer)
        write_refresh(lifetimes, open, refresh_prediction(&pattern));
    note_row(lifetimes);
}

/* Returns whether it has written anything. */
static bool compare_entry(struct lifetimes *lifetimes, const struct cache_scan *scan,
                          struct open_lifetime *open, const struct saved_entry *entry)
{
    struct run *run = lifetimes->run;
    msdp_time verified = scan->verified;
    if (has_wrong_date(run, open, entry, verified))
        correct_date(lifetimes, open, entry, verified);
    if (scan->after_loss && run_date(run, entry->created) > (int64_t)open->began + SECONDS(1)) {
        end_now(lifetimes, open, run_date(run, entry->created), "unknown");
        begin(lifetimes, open, entry, (struct event_log_position){0}, 0);
        return true;
    }
    if (has_new_peer(open, entry, scan)) {
        change_peer(lifetimes, open, entry, verified);
        return true;
    }
    if (!entry->peer)
        return false;
    struct refresh_pattern pattern = pattern_of(open, verified);
    bool changed = refresh_check(&pattern, entry->refreshed, verified, scan->last) ||
                   entry->flags != open->flags;
    set_pattern(open, &pattern);
    open->flags = entry->flags & SAVED_FLAGS;
    if (changed)
        write_refresh(lifetimes, open, refresh_prediction(&pattern));
    return changed;
}

static void add_missed(struct lifetimes *lifetimes, const struct cache_scan *scan,
                       const struct saved_entry *entry)
{
    struct open_lifetime *open = make_place(lifetimes, &entry->key, scan->verified);
    if (open)
        begin(lifetimes, open, entry, (struct event_log_position){0}, 0);
    note_row(lifetimes);
}

void lifetimes_compare(struct lifetimes *lifetimes, struct cache_scan *scan,
                       const struct saved_entry *entries, size_t count, bool final)
{
    struct sa_iterator iterator = sa_iterator_from(&lifetimes->open, scan->next);
    struct open_lifetime *open = as_open(sa_iterator_next_to_change(&iterator));
    for (const struct saved_entry *entry = entries; entry < entries + count; entry++) {
        for (; open && sa_key_less(&open->key, &entry->key);
             open = as_open(sa_iterator_next_to_change(&iterator)))
            set_absent(lifetimes, open, true);
        scan->next = entry->key;
        sa_key_advance(&scan->next);
        /* The event of a younger entry is still to come. */
        bool settled = entry->created + CREATED_UNIT <= scan->verified;
        if (open && sa_key_equal(&open->key, &entry->key)) {
            if (settled && compare_entry(lifetimes, scan, open, entry))
                note_row(lifetimes);
        } else if (!settled) {
            continue;
        } else if (lifetimes->open.count >= lifetimes->most_open) {
            leave_out(lifetimes, entry->created, scan->verified, 0);
            continue;
        } else {
            add_missed(lifetimes, scan, entry);
            iterator = sa_iterator_from(&lifetimes->open, scan->next);
        }
        open = as_open(sa_iterator_next_to_change(&iterator));
    }
    for (; final && open; open = as_open(sa_iterator_next_to_change(&iterator)))
        set_absent(lifetimes, open, true);
}

struct sweep {
    struct lifetimes *lifetimes;
    int64_t date;
    const char *reason;
};

static bool keep_unless_absent(struct sa_entry *entry, void *context)
{
    const struct sweep *sweep = context;
    struct open_lifetime *open = as_open(entry);
    if (!open->absent)
        return true;
    end_soon(sweep->lifetimes, ending_of(sweep->lifetimes, open, sweep->date, sweep->reason));
    return false;
}

void lifetimes_end_absent(struct lifetimes *lifetimes, int64_t date, const char *reason)
{
    if (lifetimes->absent > 0)
        sa_tree_sweep(&lifetimes->open, &SA_KEY_FIRST, SIZE_MAX, keep_unless_absent,
                      &(struct sweep){lifetimes, date, reason});
    lifetimes_write_endings(lifetimes);
}

static struct loaded_lifetime read_lifetime(const struct run *run, sqlite3_stmt *query,
                                            bool of_this_boot)
{
    int64_t columns[11];
    for (int i = 0; i < (int)COUNT_OF(columns); i++)
        columns[i] = sqlite3_column_int64(query, i);
    int64_t boot_offset = run->identity->boot_offset;
    struct loaded_lifetime row = {
        .entry = {{(ipv4)columns[1], (ipv4)columns[2], (ipv4)columns[3]},
                  (ipv4)columns[4],
                  .created = columns[6] - run->date_offset,
                  .flags = (unsigned)columns[9] & SAVED_FLAGS},
        .id = columns[0],
        .began = columns[5],
        .has_refresh = columns[10] != 0,
    };
    int64_t refreshed = row.has_refresh ? columns[7] : row.began - run->row.boot_date;
    row.prediction = (struct prediction){refreshed - boot_offset, columns[8]};
    if (!of_this_boot)
        return row;
    msdp_time verified = run->row.verified - boot_offset;
    row.entry.refreshed = prediction_as_of(row.prediction, verified);
    /* The wall clock was set back during the stop, so only the last run's dates tell its age. */
    if (row.entry.created > row.entry.refreshed + SECONDS(1))
        row.entry.created = verified - (run->row.ended - columns[6]);
    return row;
}

#define OPEN_ROWS(from, condition)                                                                 \
    "SELECT id, grp, source, rp, peer, began, coalesce(first_seen, began), refreshed, period,"     \
    " flags, lifetime FROM " from " LEFT JOIN refreshes ON lifetime = id"                          \
    " WHERE bucket = ?1 AND vrf = ?2" condition

/* Where many are open, reading the table in its order is faster than looking up each. */
static sqlite3_stmt *query_open_rows(struct database *database, int64_t bucket)
{
    int64_t first = bucket / BUCKET_CLASSES << BUCKET_ID_BITS;
    if (database_number(database, "SELECT 1 FROM lifetimes WHERE bucket = ? LIMIT 1 OFFSET ?",
                        VALUES(NUMBER(bucket), NUMBER(MANY_OPEN))))
        return database_query(database,
                              OPEN_ROWS("lifetimes NOT INDEXED", " AND id >= ?3 AND id < ?4"),
                              VALUES(NUMBER(bucket), NUMBER(DEFAULT_VRF), NUMBER(first),
                                     NUMBER(first + (1 << BUCKET_ID_BITS))));
    return database_query(database, OPEN_ROWS("lifetimes", ""),
                          VALUES(NUMBER(bucket), NUMBER(DEFAULT_VRF)));
}

void lifetimes_load(struct run *run, loaded_lifetimes *loaded, struct callback progress)
{
    bool of_this_boot = run_is_of_this_boot(run);
    struct database *database = &run->database;
    sqlite3_stmt *buckets =
        database_query(database, "SELECT id FROM buckets WHERE last_ended IS NULL", NO_VALUES);
    while (database_next_row(database, buckets)) {
        sqlite3_stmt *query = query_open_rows(database, sqlite3_column_int64(buckets, 0));
        while (database_next_row(database, query)) {
            if (!VEC_ADD(loaded, read_lifetime(run, query, of_this_boot)))
                database_fail(database, "out of memory");
            if (loaded->count % ROWS_PER_PROGRESS == 0)
                progress.function(progress.argument);
        }
    }
}

size_t loaded_keys(const loaded_lifetimes *loaded, size_t first,
                   struct sa_key keys[SA_TREE_MAX_HINTS])
{
    size_t count = 0;
    for (; count < SA_TREE_MAX_HINTS && first + count < loaded->count; count++)
        keys[count] = loaded->items[first + count].entry.key;
    return count;
}

void lifetimes_resume(struct lifetimes *lifetimes, const loaded_lifetimes *loaded, bool of_last_run)
{
    struct sa_key keys[SA_TREE_MAX_HINTS];
    struct sa_hint hints[SA_TREE_MAX_HINTS];
    for (size_t i = 0; i < loaded->count; i++) {
        if (i % SA_TREE_MAX_HINTS == 0)
            sa_tree_prefetch(&lifetimes->open, keys, loaded_keys(loaded, i, keys), hints);
        const struct loaded_lifetime *row = &loaded->items[i];
        bool added;
        struct open_lifetime *open = as_open(sa_tree_insert(&lifetimes->open, &row->entry.key,
                                                            &hints[i % SA_TREE_MAX_HINTS], &added));
        if (!open) {
            database_fail(&lifetimes->run->database, "out of memory");
            return;
        }
        if (!added)
            end_now(lifetimes, open, row->began, "unknown");
        *open = (struct open_lifetime){
            .key = row->entry.key,
            .peer = row->entry.peer,
            .id = LOW_BITS(row->id, 40),
            .began = LOW_BITS(row->began, 44),
            .flags = row->entry.flags & SAVED_FLAGS,
            .has_refresh = row->has_refresh,
        };
        set_pattern(open, &(struct refresh_pattern){.anchor = row->prediction.refreshed,
                                                    .period = row->prediction.period,
                                                    .predicting = row->prediction.period > 0,
                                                    .seen = row->entry.refreshed});
        set_absent(lifetimes, open,
                   of_last_run && !row->continued && row->id < lifetimes->run->row.first_sequence);
    }
}

void lifetimes_adopt(struct lifetimes *lifetimes, const struct saved_entry *entries, size_t count)
{
    for (const struct saved_entry *entry = entries; entry < entries + count; entry++) {
        bool restored = entry->created + CREATED_UNIT <= lifetimes->run->identity->started;
        struct open_lifetime *open =
            restored ? as_open(sa_tree_find(&lifetimes->open, &entry->key)) : NULL;
        if (open)
            set_absent(lifetimes, open, false);
    }
}
