#include "core/base/pool.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The last growth comes at 16,384 values, because rehashing many more would stall the loop. */
enum {
    FEWEST_BUCKETS = 1 << 6,
    MOST_BUCKETS = 1 << 18,
    GROWTH = 8,
};

struct pooled {
    struct pooled *next;
    uint32_t references;
    uint32_t size;
    uint32_t value[];
};

static struct pooled **bucket_of(struct pool *pool, const void *value, size_t size)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < size; at += sizeof(uint32_t)) {
        uint32_t word;
        memcpy(&word, (const char *)value + at, sizeof word);
        hash = (hash ^ hash >> 29 ^ word) * 0x9e3779b97f4a7c15U;
    }
    return &pool->buckets[hash >> 40 & (pool->bucket_count - 1)];
}

static struct pooled *header_of(const void *held)
{
    return (struct pooled *)((const char *)held - offsetof(struct pooled, value));
}

static bool grow(struct pool *pool)
{
    struct pool old = *pool;
    size_t count = old.buckets ? GROWTH * old.bucket_count : FEWEST_BUCKETS;
    struct pooled **buckets = calloc(count, sizeof *buckets);
    if (!buckets)
        return false;
    pool->buckets = buckets;
    pool->bucket_count = count;
    for (size_t i = 0; old.buckets && i < old.bucket_count; i++) {
        for (struct pooled *item = old.buckets[i], *next; item; item = next) {
            struct pooled **bucket = bucket_of(pool, item->value, item->size);
            next = item->next;
            item->next = *bucket;
            *bucket = item;
        }
    }
    free(old.buckets);
    return true;
}

static void free_if_empty(struct pool *pool)
{
    if (pool->count > 0)
        return;
    free(pool->buckets);
    *pool = (struct pool){0};
}

const void *pool_hold(struct pool *pool, const void *value, size_t size)
{
    if (pool->bucket_count < MOST_BUCKETS && 2 * pool->count >= pool->bucket_count && !grow(pool))
        return NULL;
    struct pooled **bucket = bucket_of(pool, value, size);
    struct pooled *item = *bucket;
    while (item && (item->size != size || memcmp(item->value, value, size) != 0))
        item = item->next;
    if (!item) {
        item = malloc(sizeof *item + size);
        if (!item) {
            free_if_empty(pool);
            return NULL;
        }
        *item = (struct pooled){.next = *bucket, .size = (uint32_t)size};
        memcpy(item->value, value, size);
        *bucket = item;
        pool->count++;
        pool->bytes += sizeof *item + size;
    }
    item->references++;
    return item->value;
}

void pool_hold_again(const void *held)
{
    header_of(held)->references++;
}

void pool_release(struct pool *pool, const void *held)
{
    struct pooled *item = header_of(held);
    if (--item->references > 0)
        return;
    struct pooled **link = bucket_of(pool, held, item->size);
    while (*link != item)
        link = &(*link)->next;
    *link = item->next;
    pool->bytes -= sizeof *item + item->size;
    pool->count--;
    free(item);
    free_if_empty(pool);
}
