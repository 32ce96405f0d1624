#include "agent/daemon/store/lifetimes.h"

enum {
    MOST_ENDINGS = 1 << 20
};

void lifetimes_free(struct lifetimes *lifetimes)
{
    sa_tree_clear(&lifetimes->open);
    VEC_FREE(&lifetimes->endings);
    VEC_FREE(&lifetimes->buckets);
    lifetimes->absent = 0;
    lifetimes->left_out = (struct gap){0};
}

/* Rows come in the order of their ids, so the bucket is among the last. */
void lifetimes_widen_bucket(struct lifetimes *lifetimes, int64_t id, int64_t began, int64_t ended)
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
        database_fail(lifetimes->run->database, "out of memory");
}

void lifetimes_write_buckets(struct lifetimes *lifetimes)
{
    struct database *database = lifetimes->run->database;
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
    struct database *database = lifetimes->run->database;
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
    lifetimes_widen_bucket(lifetimes, bucket, ending->began, ending->ended);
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
        lifetimes_note_row(lifetimes);
    }
    VEC_FREE(&lifetimes->endings);
}

/* The caller takes it out of the tree, or uses its place again. */
static struct ending ending_of(struct lifetimes *lifetimes, struct open_lifetime *open,
                               int64_t date, const char *reason)
{
    lifetimes_set_absent(lifetimes, open, false);
    return (struct ending){
        .id = open_id(open, lifetimes->run->vrf),
        .batch = open_id(open, lifetimes->run->vrf) / (int64_t)(lifetimes->rows_per_commit / 2),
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
        database_fail(lifetimes->run->database, "out of memory");
}

void lifetimes_end(struct lifetimes *lifetimes, struct open_lifetime *open, int64_t date,
                   const char *reason)
{
    struct ending ending = ending_of(lifetimes, open, date, reason);
    write_ending(lifetimes, &ending);
}

void lifetimes_write_refresh(struct lifetimes *lifetimes, struct open_lifetime *open,
                             struct prediction prediction)
{
    struct run *run = lifetimes->run;
    database_write(run->database, "REPLACE INTO refreshes VALUES (?, ?, ?, ?)",
                   VALUES(NUMBER(open_id(open, run->vrf)),
                          NUMBER(prediction.refreshed + run->identity->boot_offset),
                          NUMBER(prediction.period), NUMBER(open->flags)));
    open->has_refresh = true;
}

void lifetimes_begin(struct lifetimes *lifetimes, struct open_lifetime *open,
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
        .id = LOW_BITS(id, SEQUENCE_BITS),
        .began = LOW_BITS(began, 44),
        .flags = entry->flags & SAVED_FLAGS,
    };
    database_write(run->database,
                   "INSERT INTO lifetimes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, "
                   "NULL, NULL, NULL)",
                   VALUES(NUMBER(id), NUMBER(run->vrf), NUMBER(bucket), NUMBER(entry->key.group),
                          NUMBER(entry->key.source), NUMBER(entry->key.rp), NUMBER(entry->peer),
                          NUMBER(began), NUMBER_IF(event.sa_events > 0, event.sa_events),
                          NUMBER_IF(event.sa_events > 0, event.other_events),
                          NUMBER_IF(first_seen != 0, first_seen)));
    lifetimes_widen_bucket(lifetimes, bucket, began, 0);
    msdp_time implied = began - run->row.boot_date - run->identity->boot_offset;
    if (entry->peer && (entry->flags || implied != entry->refreshed))
        lifetimes_write_refresh(lifetimes, open, (struct prediction){entry->refreshed, 0});
}

void lifetimes_leave_out(struct lifetimes *lifetimes, msdp_time from, msdp_time to, int64_t count)
{
    struct gap *gap = &lifetimes->left_out;
    if (!gap->reason)
        *gap = (struct gap){"size-limit", "lifetimes", INT64_MAX, 0, 0};
    gap->began = time_min(gap->began, run_date(lifetimes->run, from));
    gap->ended = time_max(gap->ended, run_date(lifetimes->run, to));
    gap->count += count;
}

struct open_lifetime *lifetimes_make_place(struct lifetimes *lifetimes, const struct sa_key *key,
                                           msdp_time now)
{
    bool added = false;
    bool has_room = lifetimes->open.count < lifetimes->most_open;
    struct open_lifetime *open =
        as_open(has_room ? sa_tree_insert(&lifetimes->open, key, NULL, &added)
                         : sa_tree_find(&lifetimes->open, key));
    if (!open && has_room)
        database_fail(lifetimes->run->database, "out of memory");
    if (open && !added)
        lifetimes_end(lifetimes, open, run_date(lifetimes->run, now), "unknown");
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
        struct open_lifetime *open = lifetimes_make_place(lifetimes, &event->key, event->time);
        if (open)
            lifetimes_begin(lifetimes, open, &entry, after, 0);
        else
            lifetimes_leave_out(lifetimes, event->time, event->time, 1);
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
