/*
 * Routes by prefix, for tables that change far more often than they are read.
 *
 * Each hash bucket is a plain array. The buckets reach their full number at 16,384 routes, so
 * loading a full BGP table never stalls the loop. They are in the order of the hashes, so a sweep
 * can keep its place while they grow. A longest match costs one probe for each prefix length, which
 * is no matter when it is made once for each RP.
 */
#ifndef CORE_ROUTE_TABLE_H
#define CORE_ROUTE_TABLE_H

#include "core/base/addr.h"
#include "core/base/pool.h"

/* What `kind`, `owner` and `tag` mean is up to the table's user. */
struct route_record {
    ipv4 address;
    uint8_t length;
    uint8_t kind;
    uint16_t owner;
    uint32_t tag;
    const void *value; /* held in the table's pool */
};

struct route_bucket {
    struct route_record *records;
    uint32_t count;
    uint32_t capacity;
};

/* The zero value is empty. */
struct route_table {
    struct route_bucket *buckets; /* NULL while it is empty */
    unsigned bits;                /* of a hash that choose the bucket */
    struct pool pool;
    size_t count;
    size_t record_bytes;
};

typedef bool route_keep_function(const struct route_record *record, void *context);

/* The next record of exactly this prefix after `previous`, or the first for NULL. */
struct route_record *route_table_next(const struct route_table *table, struct prefix prefix,
                                      const struct route_record *previous);

/* These take a hold of their own on the value. False if memory ran out. Adding spoils pointers. */
bool route_table_add(struct route_table *table, const struct route_record *record);
void route_table_set_value(struct route_table *table, struct route_record *record,
                           const void *value);

/* Spoils pointers to other records. */
void route_table_remove(struct route_table *table, struct route_record *record);

/* Removes what `keep` turns down from a bounded share of the buckets. True after the last one. */
bool route_table_sweep(struct route_table *table, size_t *next_hash, route_keep_function *keep,
                       void *context);
void route_table_clear(struct route_table *table);

static inline size_t route_table_bytes(const struct route_table *table)
{
    return table->record_bytes + table->pool.bytes;
}

#endif
