#include "core/cache/node.h"

enum {
    FREE_TAG = SA_LAST_RANK * SA_RANK_UNIT
};

_Static_assert(SA_LEAF_CAPACITY <= SA_RANK_UNIT, "a place must fit in a tag");

void sa_node_init(struct sa_node *node, unsigned level)
{
    node->count = node->scale = 0;
    node->base = node->generation = 0;
    if (level)
        memset(node->highs, 0xff, sizeof node->highs);
    for (size_t i = 0; level == 0 && i < SA_LEAF_CAPACITY; i++)
        node->tags[i] = (uint16_t)(FREE_TAG + i);
}

static inline uint64_t high_at(const struct sa_node *leaf, size_t slot)
{
    return sa_key_high(&sa_leaf_entry(leaf, slot)->key);
}

static inline void set_rank(struct sa_node *leaf, size_t slot, uint64_t high)
{
    leaf->tags[slot] =
        (uint16_t)(sa_leaf_rank(leaf, high) * SA_RANK_UNIT + leaf->tags[slot] % SA_RANK_UNIT);
}

static bool scale_suits(const struct sa_node *leaf)
{
    unsigned first = leaf->tags[0] / SA_RANK_UNIT;
    unsigned last = leaf->tags[leaf->count - 1] / SA_RANK_UNIT;
    return first > 0 && last < SA_LAST_RANK && (last - first > SA_LAST_RANK / 4 || !leaf->scale);
}

/* This reads every entry, so it leaves ranks at both ends for those that neighbours will pass. */
static void rescale(struct sa_node *leaf)
{
    uint64_t first = high_at(leaf, 0);
    uint64_t span = high_at(leaf, leaf->count - 1U) - first;
    uint64_t per_rank = span / (SA_LAST_RANK * 3 / 4);
    leaf->scale = per_rank ? (uint8_t)(64 - __builtin_clzll(per_rank)) : 0;
    uint64_t margin = (SA_LAST_RANK - (span >> leaf->scale)) / 2 << leaf->scale;
    leaf->base = first > margin ? first - margin : 0;
    for (size_t i = 0; i < leaf->count; i++)
        set_rank(leaf, i, high_at(leaf, i));
}

struct sa_entry *sa_leaf_insert(struct sa_node *leaf, size_t slot, const struct sa_key *key)
{
    unsigned place = leaf->tags[leaf->count] % SA_RANK_UNIT;
    memmove(leaf->tags + slot + 1, leaf->tags + slot, (leaf->count++ - slot) * sizeof *leaf->tags);
    leaf->tags[slot] = (uint16_t)(sa_leaf_rank(leaf, sa_key_high(key)) * SA_RANK_UNIT + place);
    leaf->entries[place].key = *key;
    return &leaf->entries[place];
}

/* Puts the last `size` of these tags first. */
static void rotate(uint16_t *tags, size_t count, size_t size)
{
    uint16_t last[SA_LEAF_CAPACITY];
    memcpy(last, tags + count - size, size * sizeof *tags);
    memmove(tags + size, tags, (count - size) * sizeof *tags);
    memcpy(tags, last, size * sizeof *tags);
}

void sa_leaf_remove(struct sa_node *leaf, size_t slot, size_t count)
{
    for (size_t i = slot; i < slot + count; i++)
        leaf->tags[i] |= FREE_TAG;
    if (slot + count < leaf->count)
        rotate(leaf->tags + slot, leaf->count - slot, leaf->count - slot - count);
    leaf->count = (uint8_t)(leaf->count - count);
}

void sa_leaf_sweep(struct sa_node *leaf, size_t slot, sa_keep_function *keep, void *context)
{
    size_t kept = slot;
    for (size_t i = slot; i < leaf->count; i++) {
        uint16_t tag = leaf->tags[i];
        if (!keep(sa_leaf_entry(leaf, i), context))
            continue;
        leaf->tags[i] = leaf->tags[kept];
        leaf->tags[kept++] = tag;
    }
    sa_leaf_remove(leaf, kept, leaf->count - kept);
}

static void move_entries(struct sa_node *to, size_t to_slot, struct sa_node *from, size_t from_slot,
                         size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sa_leaf_prefetch(from, from_slot + i);
        sa_leaf_prefetch(to, to->count + i);
    }
    if (to_slot < to->count)
        rotate(to->tags + to_slot, to->count + count - to_slot, count);
    to->count = (uint8_t)(to->count + count);
    for (size_t i = 0; i < count; i++) {
        const struct sa_entry *entry = sa_leaf_entry(from, from_slot + i);
        *sa_leaf_entry(to, to_slot + i) = *entry;
        set_rank(to, to_slot + i, sa_key_high(&entry->key));
    }
    sa_leaf_remove(from, from_slot, count);
    to->generation++;
    from->generation++;
    if (to->count > 0 && !scale_suits(to))
        rescale(to);
    if (from->count > 0 && !scale_suits(from))
        rescale(from);
}

static void copy_children(struct sa_node *to, size_t to_slot, const struct sa_node *from,
                          size_t from_slot, size_t count)
{
    memmove(to->highs + to_slot, from->highs + from_slot, count * sizeof *to->highs);
    memmove(to->children + to_slot, from->children + from_slot, count * sizeof(struct sa_node *));
    memmove(to->rps + to_slot, from->rps + from_slot, count * sizeof *to->rps);
}

static void open_gap(struct sa_node *branch, size_t slot, size_t count)
{
    copy_children(branch, slot + count, branch, slot, branch->count - slot);
    branch->count = (uint8_t)(branch->count + count);
}

void sa_branch_insert(struct sa_node *branch, size_t slot, struct sa_node *child)
{
    open_gap(branch, slot, 1);
    branch->children[slot] = child;
}

void sa_branch_remove(struct sa_node *branch, size_t slot, size_t count)
{
    branch->count = (uint8_t)(branch->count - count);
    copy_children(branch, slot, branch, slot + count, branch->count - slot);
    memset(branch->highs + branch->count, 0xff, count * sizeof *branch->highs);
}

static void move_children(struct sa_node *to, size_t to_slot, struct sa_node *from,
                          size_t from_slot, size_t count)
{
    open_gap(to, to_slot, count);
    copy_children(to, to_slot, from, from_slot, count);
    sa_branch_remove(from, from_slot, count);
}

void sa_node_shift(struct sa_node *left, struct sa_node *right, unsigned level, size_t left_count)
{
    if (left_count < left->count)
        (level ? move_children : move_entries)(right, 0, left, left_count,
                                               left->count - left_count);
    else
        (level ? move_children : move_entries)(left, left->count, right, 0,
                                               left_count - left->count);
}
