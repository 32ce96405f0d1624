#include "core/cache/packed_table.h"

enum {
    MAX_ROWS = 160, /* in a leaf */
    ROWS_TO_GROW = 8,
    WORD = sizeof(uint64_t),
};

/* Some neighbouring rows of a leaf. */
struct run {
    const struct packed_leaf *leaf;
    size_t first;
    size_t end;
};

static size_t leaf_size(size_t capacity, size_t row_size)
{
    return sizeof(struct packed_leaf) + capacity * row_size + WORD;
}

static size_t capacity_for(size_t count)
{
    return (count / ROWS_TO_GROW + 1) * ROWS_TO_GROW;
}

static uint8_t *row_at(struct packed_leaf *leaf, size_t slot)
{
    return leaf->rows + slot * leaf->row_size;
}

void packed_clear(struct packed_table *table)
{
    VEC_EACH (branch, &table->branches)
        free(branch->leaf);
    VEC_FREE(&table->branches);
    table->count = 0;
}

size_t packed_bytes(const struct packed_table *table)
{
    size_t bytes = table->branches.capacity * sizeof(struct packed_branch);
    VEC_EACH (branch, &table->branches)
        bytes += leaf_size(branch->leaf->capacity, branch->leaf->row_size);
    return bytes;
}

static inline bool is_below(const struct packed_leaf *leaf, size_t slot, const struct sa_key *key)
{
    uint64_t high = packed_leaf_get(leaf, slot, PACKED_GROUP) << 32 |
                    packed_leaf_get(leaf, slot, PACKED_SOURCE);
    if (__builtin_expect(high == sa_key_high(key), 0))
        return packed_leaf_get(leaf, slot, PACKED_RP) < key->rp;
    return high < sa_key_high(key);
}

/* The searches have no branch on the order, which the CPU could not predict. */
bool packed_find(const struct packed_table *table, const struct sa_key *key,
                 struct packed_position *at)
{
    *at = (struct packed_position){0};
    if (table->count == 0)
        return false;
    const struct packed_branch *branch = table->branches.items;
    for (size_t span = table->branches.count; span > 1; span -= span / 2)
        branch += span / 2 & ((size_t)sa_key_less(key, &branch[span / 2].lowest) - 1);
    const struct packed_leaf *leaf = branch->leaf;
    for (size_t byte = 0; byte < (size_t)leaf->count * leaf->row_size; byte += 64)
        __builtin_prefetch(leaf->rows + byte);
    size_t slot = 0;
    for (size_t span = leaf->count; span > 1; span -= span / 2)
        slot += span / 2 & -(size_t)is_below(leaf, slot + span / 2, key);
    slot += is_below(leaf, slot, key);
    *at = (struct packed_position){(size_t)(branch - table->branches.items), slot};
    if (slot == leaf->count)
        return false;
    struct sa_key found = packed_key(table, *at);
    return sa_key_equal(&found, key);
}

static void unpack(const struct packed_leaf *leaf, size_t slot, struct packed_row *row)
{
    for (size_t column = 0; column < PACKED_COLUMNS; column++)
        row->columns[column] = packed_leaf_get(leaf, slot, column);
}

void packed_read(const struct packed_table *table, struct packed_position at,
                 struct packed_row *row)
{
    unpack(table->branches.items[at.leaf].leaf, at.slot, row);
}

static bool fits(const struct packed_leaf *leaf, const struct packed_row *row)
{
    uint64_t excess = 0;
    for (size_t column = 0; column < PACKED_COLUMNS; column++)
        excess |= (row->columns[column] ^ leaf->shared[column]) >> leaf->widths[column];
    return excess == 0;
}

/* The row must fit. */
static void pack(struct packed_leaf *leaf, size_t slot, const struct packed_row *row)
{
    uint8_t bytes[sizeof *row + WORD];
    uint64_t pending = 0; /* the bits of the byte in which the next column starts */
    for (size_t column = 0; column < PACKED_COLUMNS; column++) {
        unsigned shift = leaf->offsets[column] % 8;
        pending |= (row->columns[column] ^ leaf->shared[column]) << shift;
        memcpy(bytes + leaf->offsets[column] / 8, &(uint64_t){packed_little_endian(pending)}, WORD);
        pending >>= (shift + leaf->widths[column]) / 8 * 8;
    }
    memcpy(row_at(leaf, slot), bytes, leaf->row_size);
}

/* An empty leaf for rows that differ from `sample` in these bits, or NULL if memory ran out. */
static struct packed_leaf *leaf_new(const struct packed_row *sample,
                                    const struct packed_row *differing, size_t count)
{
    struct packed_leaf head = {.capacity = (uint8_t)capacity_for(count)};
    unsigned offset = 0;
    for (size_t column = 0; column < PACKED_COLUMNS; column++) {
        uint64_t bits = differing->columns[column];
        unsigned width = bits ? 64 - (unsigned)__builtin_clzll(bits) : 0;
        head.widths[column] = (uint8_t)width;
        head.offsets[column] = (uint16_t)offset;
        head.shared[column] = sample->columns[column] >> width << width;
        offset += width;
    }
    head.row_size = (uint8_t)((offset + 7) / 8);
    struct packed_leaf *leaf = calloc(1, leaf_size(head.capacity, head.row_size));
    return leaf ? memcpy(leaf, &head, sizeof head) : NULL;
}

/* A new leaf with the rows of two runs, in which `sample` fits too. NULL if memory ran out. */
static struct packed_leaf *repack(struct run left, struct run right,
                                  const struct packed_row *sample)
{
    struct packed_row rows[MAX_ROWS];
    size_t count = 0;
    for (size_t slot = left.first; slot < left.end; slot++)
        unpack(left.leaf, slot, &rows[count++]);
    for (size_t slot = right.first; slot < right.end; slot++)
        unpack(right.leaf, slot, &rows[count++]);
    struct packed_row differing = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t column = 0; column < PACKED_COLUMNS; column++)
            differing.columns[column] |= rows[i].columns[column] ^ sample->columns[column];
    struct packed_leaf *leaf = leaf_new(sample, &differing, count);
    for (; leaf && leaf->count < count; leaf->count++)
        pack(leaf, leaf->count, &rows[leaf->count]);
    return leaf;
}

static struct run whole(const struct packed_leaf *leaf)
{
    return (struct run){leaf, 0, leaf->count};
}

/* As repack(), with no other row to fit. The first run is not empty. */
static struct packed_leaf *repack_tightly(struct run left, struct run right)
{
    struct packed_row sample;
    unpack(left.leaf, left.first, &sample);
    return repack(left, right, &sample);
}

/* False, with nothing done, if `leaf` is NULL. */
static bool replace_leaf(struct packed_branch *branch, struct packed_leaf *leaf)
{
    if (!leaf)
        return false;
    free(branch->leaf);
    branch->leaf = leaf;
    return true;
}

static bool make_fit(struct packed_branch *branch, const struct packed_row *row)
{
    return fits(branch->leaf, row) ||
           replace_leaf(branch, repack(whole(branch->leaf), (struct run){0}, row));
}

static bool resize(struct packed_branch *branch)
{
    size_t capacity = capacity_for(branch->leaf->count);
    struct packed_leaf *leaf =
        reallocarray(branch->leaf, 1, leaf_size(capacity, branch->leaf->row_size));
    if (!leaf)
        return false;
    leaf->capacity = (uint8_t)capacity;
    branch->leaf = leaf;
    return true;
}

/* Halves the full leaf of a new row's position, and corrects that. */
static bool split(struct packed_table *table, struct packed_position *at)
{
    if (!VEC_RESERVE(&table->branches, table->branches.count + 1))
        return false;
    struct packed_branch *branch = &table->branches.items[at->leaf];
    struct sa_key middle = packed_key(table, (struct packed_position){at->leaf, MAX_ROWS / 2});
    struct run lower = {branch->leaf, 0, MAX_ROWS / 2};
    struct run upper = {branch->leaf, MAX_ROWS / 2, MAX_ROWS};
    struct packed_leaf *right = repack_tightly(upper, (struct run){0});
    if (!right || !replace_leaf(branch, repack_tightly(lower, (struct run){0}))) {
        free(right);
        return false;
    }
    memmove(branch + 1, branch, (table->branches.count++ - at->leaf) * sizeof *branch);
    branch[1] = (struct packed_branch){middle, right};
    if (at->slot > MAX_ROWS / 2)
        *at = (struct packed_position){at->leaf + 1, at->slot - MAX_ROWS / 2};
    return true;
}

static bool add_first_leaf(struct packed_table *table, const struct packed_row *row)
{
    struct packed_leaf *leaf = leaf_new(row, &(struct packed_row){0}, 0);
    if (leaf && VEC_ADD(&table->branches, (struct packed_branch){SA_KEY_FIRST, leaf}))
        return true;
    free(leaf);
    return false;
}

bool packed_insert(struct packed_table *table, struct packed_position at,
                   const struct packed_row *row)
{
    if (table->count == 0 && !add_first_leaf(table, row))
        return false;
    if (table->branches.items[at.leaf].leaf->count == MAX_ROWS && !split(table, &at))
        return false;
    struct packed_branch *branch = &table->branches.items[at.leaf];
    if (!make_fit(branch, row) ||
        (branch->leaf->count == branch->leaf->capacity && !resize(branch)))
        return false;
    struct packed_leaf *leaf = branch->leaf;
    memmove(row_at(leaf, at.slot + 1), row_at(leaf, at.slot),
            (leaf->count++ - at.slot) * leaf->row_size);
    pack(leaf, at.slot, row);
    table->count++;
    return true;
}

bool packed_replace(struct packed_table *table, struct packed_position at,
                    const struct packed_row *row)
{
    struct packed_branch *branch = &table->branches.items[at.leaf];
    if (!make_fit(branch, row))
        return false;
    pack(branch->leaf, at.slot, row);
    return true;
}

static void remove_leaf(struct packed_table *table, size_t index)
{
    struct packed_branch *branch = &table->branches.items[index];
    free(branch->leaf);
    memmove(branch, branch + 1, (--table->branches.count - index) * sizeof *branch);
}

/* Joins this leaf and the next if they are small, and if there is memory for that. */
static bool merge(struct packed_table *table, size_t index)
{
    struct packed_branch *branch = &table->branches.items[index];
    if (index + 1 == table->branches.count ||
        branch[0].leaf->count + branch[1].leaf->count > MAX_ROWS / 2 ||
        !replace_leaf(branch, repack_tightly(whole(branch[0].leaf), whole(branch[1].leaf))))
        return false;
    remove_leaf(table, index + 1);
    return true;
}

void packed_remove(struct packed_table *table, struct packed_position *at)
{
    struct packed_branch *branch = &table->branches.items[at->leaf];
    struct packed_leaf *leaf = branch->leaf;
    memmove(row_at(leaf, at->slot), row_at(leaf, at->slot + 1),
            (--leaf->count - at->slot) * leaf->row_size);
    table->count--;
    if (leaf->count == 0) {
        remove_leaf(table, at->leaf);
        return;
    }
    if (leaf->capacity - leaf->count >= 2 * ROWS_TO_GROW)
        resize(branch);
    if (branch->leaf->count >= MAX_ROWS / 2 || merge(table, at->leaf) || at->leaf == 0)
        return;
    size_t before = branch[-1].leaf->count;
    if (merge(table, at->leaf - 1))
        *at = (struct packed_position){at->leaf - 1, before + at->slot};
}
