/*
 * Keeps one reference-counted copy of each distinct value, since many routes have the same
 * attributes. A copy never moves or changes, so equal values have equal pointers.
 */
#ifndef CORE_BASE_POOL_H
#define CORE_BASE_POOL_H

#include <stddef.h>
#include <stdint.h>

/* The zero value is empty. */
struct pool {
    struct pooled **buckets; /* NULL while it is empty */
    size_t bucket_count;
    size_t count;
    size_t bytes; /* of the copies */
};

/* Takes a reference to the shared copy. `size` is a multiple of 4. NULL if memory ran out. */
const void *pool_hold(struct pool *pool, const void *value, size_t size);
void pool_hold_again(const void *held);
void pool_release(struct pool *pool, const void *held);

#endif
