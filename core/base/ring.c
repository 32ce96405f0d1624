#include "core/base/ring.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_SIZE = 32
};

void *ring_grow(struct ring *ring, void *items, size_t item_size, uint64_t end)
{
    size_t size = ring->size ? 2 * ring->size : FIRST_SIZE;
    char *grown = reallocarray(items, size, item_size);
    if (!grown)
        return items;
    /* Each item's new slot is its old one, in one half or the other. */
    if (end > ring->size)
        memcpy(grown + ring->size * item_size, grown, ring->size * item_size);
    *ring = (struct ring){size, ring_oldest(ring, end)};
    return grown;
}
