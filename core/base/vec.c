#include "core/base/vec.h"

#include <string.h>

void *vec_fit(void *items, size_t *capacity, size_t total, size_t item_size)
{
    void *grown = total > *capacity ? reallocarray(items, total, item_size) : NULL;
    if (!grown)
        return items;
    *capacity = total;
    return grown;
}

void *vec_grow(void *items, size_t *capacity, size_t total, size_t item_size)
{
    if (total <= *capacity)
        return items;
    return vec_fit(items, capacity, *capacity * 2 > total ? *capacity * 2 : total, item_size);
}

void *array_extend(void *items, size_t *length, size_t total, size_t item_size)
{
    size_t before = *length;
    char *grown = vec_fit(items, length, total, item_size);
    if (*length > before)
        memset(grown + before * item_size, 0, (*length - before) * item_size);
    return grown;
}

void vec_sort(void *items, size_t count, size_t item_size,
              int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, item_size, compare);
}

size_t vec_sort_unique(void *items, size_t count, size_t item_size,
                       int (*compare)(const void *, const void *))
{
    vec_sort(items, count, item_size, compare);
    char *bytes = items;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || compare(bytes + (kept - 1) * item_size, bytes + i * item_size) != 0)
            memmove(bytes + kept++ * item_size, bytes + i * item_size, item_size);
    return kept;
}

size_t vec_lower_bound(const void *items, size_t count, size_t item_size, const void *key,
                       int (*compare)(const void *, const void *))
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare((const char *)items + middle * item_size, key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void *vec_index_find(struct vec_index *index, void *items, size_t item_size, const void *key,
                     int (*compare)(const void *, const void *))
{
    index->position = 0;
    for (size_t end = index->order.count; index->position < end;) {
        size_t middle = (index->position + end) / 2;
        void *item = (char *)items + index->order.items[middle] * item_size;
        int sign = compare(key, item);
        if (sign == 0) {
            index->position = middle;
            return item;
        }
        if (sign > 0)
            index->position = middle + 1;
        else
            end = middle;
    }
    return NULL;
}

bool vec_index_add(struct vec_index *index)
{
    size_t count = index->order.count;
    if (!VEC_ADD(&index->order, 0))
        return false;
    uint32_t *gap = index->order.items + index->position;
    memmove(gap + 1, gap, (count - index->position) * sizeof *gap);
    *gap = (uint32_t)count;
    return true;
}
