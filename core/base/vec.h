/*
 * A typed, growable array, and an index to search one that cannot be sorted.
 *
 * The zero value of each is empty. Adding an item may move all of them. When memory runs out, the
 * array stays as it was.
 */
#ifndef CORE_BASE_VEC_H
#define CORE_BASE_VEC_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Makes room for `total` items. False if memory ran out, with the array unchanged. */
#define VEC_RESERVE(v, total)                                                                      \
    ((v)->items = vec_grow((v)->items, &(v)->capacity, (total), sizeof *(v)->items),               \
     (v)->capacity >= (total))

/* The same without room to spare, for an array that seldom grows. */
#define VEC_FIT(v, total)                                                                          \
    ((v)->items = vec_fit((v)->items, &(v)->capacity, (total), sizeof *(v)->items),                \
     (v)->capacity >= (total))

/* Lengthens a plain array of *length items to `total` with zeros. False if memory ran out. */
#define ARRAY_EXTEND(array, length, total)                                                         \
    ((array) = array_extend(array, length, total, sizeof *(array)), *(length) >= (total))

/* Appends an item. False if memory ran out, with the array unchanged. */
#define VEC_ADD(v, ...)                                                                            \
    (VEC_RESERVE(v, (v)->count + 1) && ((v)->items[(v)->count] = (__VA_ARGS__), (v)->count++, true))

/* Runs with `item` pointing at each item in turn. */
#define VEC_EACH(item, v)                                                                          \
    for (__typeof__(*(v)->items) *item = (v)->items; item && item < (v)->items + (v)->count; item++)

#define VEC_SORT(v, compare) vec_sort((v)->items, (v)->count, sizeof *(v)->items, compare)

/* Sorts, and keeps one of each run of equal items. */
#define VEC_SORT_UNIQUE(v, compare)                                                                \
    ((v)->count = vec_sort_unique((v)->items, (v)->count, sizeof *(v)->items, compare))

/* The item of a sorted array that equals *key, or NULL. */
#define VEC_FIND(v, key, compare)                                                                  \
    ((v)->count ? bsearch(key, (v)->items, (v)->count, sizeof *(v)->items, compare) : NULL)

/* The position in a sorted array of the first item that is not below *key. */
#define VEC_LOWER_BOUND(v, key, compare)                                                           \
    vec_lower_bound((v)->items, (v)->count, sizeof *(v)->items, key, compare)

#define VEC_FREE(v) (free((v)->items), (v)->items = NULL, (v)->count = (v)->capacity = 0)

/* -1, 0 or 1, for comparison functions. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

void *vec_grow(void *items, size_t *capacity, size_t total, size_t item_size);
void *vec_fit(void *items, size_t *capacity, size_t total, size_t item_size);
void *array_extend(void *items, size_t *length, size_t total, size_t item_size);
void vec_sort(void *items, size_t count, size_t item_size,
              int (*compare)(const void *, const void *));
size_t vec_sort_unique(void *items, size_t count, size_t item_size,
                       int (*compare)(const void *, const void *));
size_t vec_lower_bound(const void *items, size_t count, size_t item_size, const void *key,
                       int (*compare)(const void *, const void *));

struct vec_index {
    VEC(uint32_t) order; /* positions in the array, sorted by their items */
    size_t position;     /* in `order`: where the key that was last looked for is, or belongs */
};

/* The item of the VEC that equals *key, or NULL. `compare` is given the key first. */
#define INDEX_FIND(index, v, key, compare)                                                         \
    vec_index_find(index, (v)->items, sizeof *(v)->items, key, compare)

/* Appends the item that INDEX_FIND() has just missed. False if memory ran out. */
#define INDEX_ADD(index, v, item)                                                                  \
    (VEC_RESERVE(v, (v)->count + 1) && vec_index_add(index) && VEC_ADD(v, item))

void *vec_index_find(struct vec_index *index, void *items, size_t item_size, const void *key,
                     int (*compare)(const void *, const void *));
bool vec_index_add(struct vec_index *index);

#endif
