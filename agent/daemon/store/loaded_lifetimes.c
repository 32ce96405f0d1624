#include "agent/daemon/store/loaded_lifetimes.h"

enum {
    ROWS_PER_PROGRESS = 4096,
    MANY_OPEN = 4096, /* in one bucket */
};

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
static sqlite3_stmt *query_open_rows(const struct run *run, int64_t bucket)
{
    struct database *database = run->database;
    int64_t first = bucket / BUCKET_CLASSES << BUCKET_ID_BITS;
    if (database_number(database, "SELECT 1 FROM lifetimes WHERE bucket = ? LIMIT 1 OFFSET ?",
                        VALUES(NUMBER(bucket), NUMBER(MANY_OPEN))))
        return database_query(database,
                              OPEN_ROWS("lifetimes NOT INDEXED", " AND id >= ?3 AND id < ?4"),
                              VALUES(NUMBER(bucket), NUMBER(run->vrf), NUMBER(first),
                                     NUMBER(first + (1 << BUCKET_ID_BITS))));
    return database_query(database, OPEN_ROWS("lifetimes INDEXED BY lifetimes_by_key", ""),
                          VALUES(NUMBER(bucket), NUMBER(run->vrf)));
}

void lifetimes_load(struct run *run, loaded_lifetimes *loaded, struct callback progress)
{
    bool of_this_boot = run_is_of_this_boot(run);
    struct database *database = run->database;
    sqlite3_stmt *buckets = database_query(
        database, "SELECT id FROM buckets WHERE id BETWEEN ? AND ? AND last_ended IS NULL",
        VALUES(BUCKETS_OF(run->vrf)));
    while (database_next_row(database, buckets)) {
        sqlite3_stmt *query = query_open_rows(run, sqlite3_column_int64(buckets, 0));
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
            database_fail(lifetimes->run->database, "out of memory");
            return;
        }
        if (!added)
            lifetimes_end(lifetimes, open, row->began, "unknown");
        *open = (struct open_lifetime){
            .key = row->entry.key,
            .peer = row->entry.peer,
            .id = LOW_BITS(row->id, SEQUENCE_BITS),
            .began = LOW_BITS(row->began, 44),
            .flags = row->entry.flags & SAVED_FLAGS,
            .has_refresh = row->has_refresh,
        };
        open_set_pattern(open, &(struct refresh_pattern){.anchor = row->prediction.refreshed,
                                                         .period = row->prediction.period,
                                                         .predicting = row->prediction.period > 0,
                                                         .seen = row->entry.refreshed});
        lifetimes_set_absent(lifetimes, open,
                             of_last_run && !row->continued &&
                                 row->id < lifetimes->run->row.first_sequence);
    }
}

void lifetimes_adopt(struct lifetimes *lifetimes, const struct saved_entry *entries, size_t count)
{
    for (const struct saved_entry *entry = entries; entry < entries + count; entry++) {
        bool restored = entry->created + CREATED_UNIT <= lifetimes->run->identity->started;
        struct open_lifetime *open =
            restored ? as_open(sa_tree_find(&lifetimes->open, &entry->key)) : NULL;
        if (open)
            lifetimes_set_absent(lifetimes, open, false);
    }
}
