/*
 * The layout of an array that holds the latest items of a sequence, and that can be doubled at any
 * time. Its owner has the array, and knows `end`, the position of the next item.
 */
#ifndef CORE_BASE_RING_H
#define CORE_BASE_RING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The zero value has no array yet. */
struct ring {
    size_t size;        /* a power of two */
    uint64_t kept_from; /* earlier items were overwritten before it last grew */
};

static inline size_t ring_slot(const struct ring *ring, uint64_t position)
{
    return (size_t)position & (ring->size - 1);
}

static inline bool ring_is_full(const struct ring *ring, uint64_t end)
{
    return end - ring->kept_from >= ring->size;
}

/* The first position that it still holds. */
static inline uint64_t ring_oldest(const struct ring *ring, uint64_t end)
{
    return ring_is_full(ring, end) ? end - ring->size : ring->kept_from;
}

/* Makes or doubles the array `items`. If memory ran out, all stays as it was. */
#define RING_GROW(ring, items, end) ((items) = ring_grow(ring, items, sizeof *(items), end))

void *ring_grow(struct ring *ring, void *items, size_t item_size, uint64_t end);

#endif
