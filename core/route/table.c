#include "core/route/table.h"

#include <stdlib.h>

enum {
    SWEEP_BUDGET = 16384, /* records and buckets */
    HASH_BITS = 16,
    FEWEST_BITS = 4,
    GROWTH_BITS = 3,
    ROUTES_PER_BUCKET = 2, /* until the buckets have their full number */
};

static struct route_bucket *bucket_of(const struct route_table *table, ipv4 address, uint8_t length)
{
    uint64_t hash = ((uint64_t)length << 32 | address) * 0x9e3779b97f4a7c15U;
    return &table->buckets[(hash ^ hash >> 32) * 0xd6e8feb86659fd93U >> (64 - table->bits)];
}

static size_t bucket_count(const struct route_table *table)
{
    return table->buckets ? (size_t)1 << table->bits : 0;
}

struct route_record *route_table_next(const struct route_table *table, struct prefix prefix,
                                      const struct route_record *previous)
{
    if (!table->buckets)
        return NULL;
    const struct route_bucket *bucket = bucket_of(table, prefix.address, prefix.length);
    for (size_t i = previous ? (size_t)(previous - bucket->records) + 1 : 0; i < bucket->count; i++)
        if (bucket->records[i].address == prefix.address &&
            bucket->records[i].length == prefix.length)
            return &bucket->records[i];
    return NULL;
}

static bool append(struct route_table *table, const struct route_record *record)
{
    struct route_bucket *bucket = bucket_of(table, record->address, record->length);
    if (bucket->count == bucket->capacity) {
        uint32_t more = 2 + bucket->capacity / 4;
        void *grown = reallocarray(bucket->records, bucket->capacity + more, sizeof *record);
        if (!grown)
            return false;
        bucket->records = grown;
        bucket->capacity += more;
        table->record_bytes += more * sizeof *record;
    }
    bucket->records[bucket->count++] = *record;
    table->count++;
    return true;
}

static void free_buckets(struct route_table *table)
{
    for (size_t i = 0; table->count > 0 && i < bucket_count(table); i++)
        free(table->buckets[i].records);
    free(table->buckets);
    *table = (struct route_table){.pool = table->pool};
}

/* Adds the record to a table of more buckets, which replaces this one unless memory runs out. */
static bool grow_and_append(struct route_table *table, const struct route_record *record)
{
    struct route_table grown = {.bits = table->buckets ? table->bits + GROWTH_BITS : FEWEST_BITS,
                                .pool = table->pool};
    grown.buckets = calloc((size_t)1 << grown.bits, sizeof *grown.buckets);
    bool whole = grown.buckets != NULL;
    for (size_t i = 0; whole && i < bucket_count(table); i++)
        for (size_t n = 0; whole && n < table->buckets[i].count; n++)
            whole = append(&grown, &table->buckets[i].records[n]);
    if (!whole || !append(&grown, record)) {
        free_buckets(&grown);
        return false;
    }
    free_buckets(table);
    *table = grown;
    return true;
}

bool route_table_add(struct route_table *table, const struct route_record *record)
{
    bool grows = table->bits < HASH_BITS && table->count >= ROUTES_PER_BUCKET * bucket_count(table);
    if (!(grows ? grow_and_append(table, record) : append(table, record)))
        return false;
    pool_hold_again(record->value);
    return true;
}

void route_table_set_value(struct route_table *table, struct route_record *record,
                           const void *value)
{
    pool_hold_again(value);
    pool_release(&table->pool, record->value);
    record->value = value;
}

static void remove_from(struct route_table *table, struct route_bucket *bucket,
                        struct route_record *record)
{
    pool_release(&table->pool, record->value);
    *record = bucket->records[--bucket->count];
    table->count--;
    if (bucket->count > 0)
        return;
    table->record_bytes -= bucket->capacity * sizeof *record;
    free(bucket->records);
    *bucket = (struct route_bucket){0};
}

void route_table_remove(struct route_table *table, struct route_record *record)
{
    remove_from(table, bucket_of(table, record->address, record->length), record);
    if (table->count == 0)
        free_buckets(table);
}

bool route_table_sweep(struct route_table *table, size_t *next_hash, route_keep_function *keep,
                       void *context)
{
    unsigned unused_bits = HASH_BITS - table->bits;
    for (size_t seen = 0; table->count > 0 && *next_hash < 1 << HASH_BITS; seen++) {
        if (seen >= SWEEP_BUDGET)
            return false;
        size_t index = *next_hash >> unused_bits;
        *next_hash = (index + 1) << unused_bits;
        struct route_bucket *bucket = &table->buckets[index];
        for (size_t i = bucket->count; i-- > 0; seen++)
            if (!keep || !keep(&bucket->records[i], context))
                remove_from(table, bucket, &bucket->records[i]);
    }
    if (table->count == 0)
        free_buckets(table);
    return true;
}

void route_table_clear(struct route_table *table)
{
    for (size_t next = 0; !route_table_sweep(table, &next, NULL, NULL);)
        ;
}
