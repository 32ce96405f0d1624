/*
 * An ordered table of rows, each an SA key and a few numbers, that takes little memory.
 *
 * Rows that are neighbours by key are much alike. So a leaf stores the high bits of each column
 * once, and each of its rows holds only the low bits in which they differ. A column that is the
 * same throughout a leaf costs nothing. A leaf's allocation is only a few rows larger than it
 * needs.
 *
 * Rows move, so a position is good only until the table changes.
 */
#ifndef CORE_CACHE_PACKED_TABLE_H
#define CORE_CACHE_PACKED_TABLE_H

#include "core/base/vec.h"
#include "core/cache/entry.h"

enum {
    PACKED_GROUP,
    PACKED_SOURCE,
    PACKED_RP,
    PACKED_FIRST_VALUE,
    PACKED_COLUMNS = PACKED_FIRST_VALUE + 8,
};

/* No number may have more than 56 bits. */
struct packed_row {
    uint64_t columns[PACKED_COLUMNS];
};

struct packed_leaf {
    uint8_t count;
    uint8_t capacity;
    uint8_t row_size;                 /* in bytes */
    uint8_t widths[PACKED_COLUMNS];   /* in bits */
    uint16_t offsets[PACKED_COLUMNS]; /* in bits, from the start of a row */
    uint64_t shared[PACKED_COLUMNS];  /* the bits above each width */
    uint8_t rows[];                   /* with eight bytes more, so that any bit can start a load */
};

struct packed_branch {
    struct sa_key lowest; /* a lower bound, except of the first leaf */
    struct packed_leaf *leaf;
};

/* The zero value is empty. No leaf is empty. */
struct packed_table {
    VEC(struct packed_branch) branches;
    size_t count;
};

/* The zero value is that of the first row. */
struct packed_position {
    size_t leaf;
    size_t slot;
};

void packed_clear(struct packed_table *table);
/* All that it has allocated. */
size_t packed_bytes(const struct packed_table *table);

/* Whether the key is there. Either way, *at is where it belongs. */
bool packed_find(const struct packed_table *table, const struct sa_key *key,
                 struct packed_position *at);

/* Moves on to a row, if the position is past the end of a leaf. False at the end of the table. */
static inline bool packed_settle(const struct packed_table *table, struct packed_position *at)
{
    if (at->leaf < table->branches.count && at->slot >= table->branches.items[at->leaf].leaf->count)
        *at = (struct packed_position){at->leaf + 1, 0};
    return at->leaf < table->branches.count;
}

static inline uint64_t packed_little_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint64_t packed_leaf_get(const struct packed_leaf *leaf, size_t slot, size_t column)
{
    uint64_t word;
    memcpy(&word, leaf->rows + slot * leaf->row_size + leaf->offsets[column] / 8, sizeof word);
    uint64_t mask = ((uint64_t)1 << leaf->widths[column]) - 1;
    return leaf->shared[column] | (packed_little_endian(word) >> leaf->offsets[column] % 8 & mask);
}

static inline uint64_t packed_get(const struct packed_table *table, struct packed_position at,
                                  size_t column)
{
    return packed_leaf_get(table->branches.items[at.leaf].leaf, at.slot, column);
}

static inline struct sa_key packed_key(const struct packed_table *table, struct packed_position at)
{
    return (struct sa_key){(ipv4)packed_get(table, at, PACKED_GROUP),
                           (ipv4)packed_get(table, at, PACKED_SOURCE),
                           (ipv4)packed_get(table, at, PACKED_RP)};
}

void packed_read(const struct packed_table *table, struct packed_position at,
                 struct packed_row *row);

/* These two return false if memory ran out, and the table then has the rows that it had. */
bool packed_insert(struct packed_table *table, struct packed_position at,
                   const struct packed_row *row);
bool packed_replace(struct packed_table *table, struct packed_position at,
                    const struct packed_row *row);

/* Once it is settled, *at is the position of the next row. */
void packed_remove(struct packed_table *table, struct packed_position *at);

#endif
