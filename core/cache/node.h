/*
 * A node of the tree: a leaf with entries, or a branch with children. It is private to core/cache/.
 *
 * A search of a large tree mostly waits for memory, so both kinds keep what it reads close
 * together. A leaf's entries stay at the places where they were put, and its head lists them in
 * order, by tags. A tag is a place and a rank, which is the group and source scaled down to nine
 * bits. A higher key never has a lower rank, so a search reads only the entries that have its own
 * rank. A scale that suits the keys badly makes those many, which costs time and nothing else.
 */
#ifndef CORE_CACHE_NODE_H
#define CORE_CACHE_NODE_H

#include "core/cache/entry.h"

#include <stddef.h>

enum {
    SA_LEAF_CAPACITY = 120, /* what makes the head of a leaf four cache lines */
    SA_BRANCH_CAPACITY = 128,
    SA_RANK_UNIT = 128, /* a tag is its place plus a multiple of this */
    SA_LAST_RANK = UINT16_MAX / SA_RANK_UNIT,
};

struct sa_node {
    uint8_t count;
    bool in_slab;
    uint8_t scale;       /* a rank spans 2 to the power of this */
    uint32_t generation; /* it changes with the range of keys that belong in the leaf */
    uint64_t base;       /* where rank 0 starts */
    union {
        struct {
            uint16_t tags[SA_LEAF_CAPACITY]; /* in key order; the free places have the last rank */
            struct sa_entry entries[SA_LEAF_CAPACITY];
        };
        /* The children, and the lower bound of each in two parts. */
        struct {
            uint64_t highs[SA_BRANCH_CAPACITY]; /* UINT64_MAX where there is no child */
            struct sa_node *children[SA_BRANCH_CAPACITY];
            ipv4 rps[SA_BRANCH_CAPACITY];
        };
        struct sa_node *next_spare;
    };
};

/* Says whether an entry stays. It may change the entry, but not its key or the tree. */
typedef bool sa_keep_function(struct sa_entry *entry, void *context);

/* Level 0 is that of the leaves. */
void sa_node_init(struct sa_node *node, unsigned level);

/* Moves items between two neighbours until the left has `left_count`. */
void sa_node_shift(struct sa_node *left, struct sa_node *right, unsigned level, size_t left_count);

static inline struct sa_entry *sa_leaf_entry(const struct sa_node *leaf, size_t slot)
{
    return (struct sa_entry *)&leaf->entries[leaf->tags[slot] % SA_RANK_UNIT];
}

/* Keys beyond the scale take its first or last rank. `high` is from sa_key_high(). */
static inline unsigned sa_leaf_rank(const struct sa_node *leaf, uint64_t high)
{
    uint64_t rank = high > leaf->base ? (high - leaf->base) >> leaf->scale : 0;
    return rank < SA_LAST_RANK ? (unsigned)rank : SA_LAST_RANK;
}

/* A compiler may drop a call that only prefetches, unless it is inlined first. */
static inline __attribute__((always_inline)) void sa_leaf_prefetch(const struct sa_node *leaf,
                                                                   size_t slot)
{
    __builtin_prefetch(sa_leaf_entry(leaf, slot));
    __builtin_prefetch(&sa_leaf_entry(leaf, slot)->flags);
}

/* Whether the entries at this slot and the next have the same group and source. */
static inline bool sa_leaf_pair_goes_on(const struct sa_node *leaf, size_t slot)
{
    return leaf->tags[slot] / SA_RANK_UNIT == leaf->tags[slot + 1] / SA_RANK_UNIT &&
           sa_key_high(&sa_leaf_entry(leaf, slot)->key) ==
               sa_key_high(&sa_leaf_entry(leaf, slot + 1)->key);
}

/* The leaf must have room. Only the entry's key is set. */
struct sa_entry *sa_leaf_insert(struct sa_node *leaf, size_t slot, const struct sa_key *key);
void sa_leaf_remove(struct sa_node *leaf, size_t slot, size_t count);
/* Removes the entries from `slot` on that `keep` turns down. */
void sa_leaf_sweep(struct sa_node *leaf, size_t slot, sa_keep_function *keep, void *context);

static inline struct sa_key sa_branch_bound(const struct sa_node *branch, size_t slot)
{
    uint64_t high = branch->highs[slot];
    return (struct sa_key){(ipv4)(high >> 32), (ipv4)high, branch->rps[slot]};
}

static inline void sa_branch_set_bound(struct sa_node *branch, size_t slot, struct sa_key key)
{
    branch->highs[slot] = sa_key_high(&key);
    branch->rps[slot] = key.rp;
}

/* The branch must have room. The child's bound is left to be set. */
void sa_branch_insert(struct sa_node *branch, size_t slot, struct sa_node *child);
void sa_branch_remove(struct sa_node *branch, size_t slot, size_t count);

#endif
