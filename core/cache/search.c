/*
 * Loads overlap best when little else stands between them. So a search of several keys asks for
 * the memory of each stage in a short loop of its own, and only then works on it.
 */
#include "core/cache/search.h"

#include <assert.h>

enum {
    CACHE_LINE = 64,
    LANES = 8,
};

typedef uint16_t tag_vector __attribute__((vector_size(2 * LANES), aligned(2), may_alias));
typedef int16_t rank_vector __attribute__((vector_size(2 * LANES)));

_Static_assert(SA_LEAF_CAPACITY % LANES == 0, "tags are read in whole vectors");
_Static_assert((SA_BRANCH_CAPACITY & (SA_BRANCH_CAPACITY - 1)) == 0, "a search halves it evenly");

/* The child that a key's search has taken. */
struct choice {
    const struct sa_node *branch;
    size_t slot;
};

/* The processor cannot predict the steps of a search, so they are sums and not jumps. */
static inline size_t step_if(bool condition, size_t step)
{
    return step & -(size_t)condition;
}

size_t sa_branch_search(const struct sa_node *branch, const struct sa_key *key)
{
    uint64_t high = sa_key_high(key);
    size_t slot = 0;
    for (size_t span = branch->count; span > 1; span -= span / 2) {
        size_t probe = slot + span / 2;
        if (__builtin_expect(branch->highs[probe] == high, 0))
            slot += step_if(branch->rps[probe] <= key->rp, span / 2);
        else
            slot += step_if(branch->highs[probe] < high, span / 2);
    }
    return slot;
}

/* The sum must be below 65,536. */
static inline size_t sum_of_lanes(tag_vector lanes)
{
    uint64_t halves[2];
    memcpy(halves, &lanes, sizeof halves);
    return (halves[0] + halves[1]) * 0x0001000100010001 >> 48;
}

/* Points the hint at the entries that have the key's rank, and returns how many they are. */
static inline size_t start_search(struct sa_hint *hint, struct sa_node *leaf,
                                  const struct sa_key *key)
{
    int16_t rank = (int16_t)sa_leaf_rank(leaf, sa_key_high(key));
    rank_vector below = {0};
    rank_vector above = {0};
#pragma GCC unroll 16
    for (size_t i = 0; i < SA_LEAF_CAPACITY; i += LANES) {
        rank_vector ranks = (rank_vector)(*(const tag_vector *)&leaf->tags[i] / SA_RANK_UNIT);
        below -= ranks < rank; /* a true lane is -1 */
        above -= ranks > rank;
    }
    size_t first = sum_of_lanes((tag_vector)below);
    size_t end = SA_LEAF_CAPACITY - sum_of_lanes((tag_vector)above);
    *hint = (struct sa_hint){leaf, leaf->generation, leaf->count, (uint8_t)first, false};
    return (end < leaf->count ? end : leaf->count) - first;
}

static inline const struct sa_key *next_probe(const struct sa_hint *hint, size_t span)
{
    return &sa_leaf_entry(hint->leaf, hint->slot + span / 2)->key;
}

/* Halves the `span` entries from the hint's slot on, and returns how many are left. */
static inline size_t narrow_search(struct sa_hint *hint, size_t span, const struct sa_key *key)
{
    const struct sa_key *probe = next_probe(hint, span);
    bool below = sa_key_less(probe, key);
    hint->found |= sa_key_high(probe) == sa_key_high(key) && probe->rp == key->rp;
    hint->slot = (uint8_t)(hint->slot + step_if(below, span / 2 + 1));
    return (span - below) / 2;
}

struct sa_hint sa_leaf_search(struct sa_node *leaf, const struct sa_key *key)
{
    struct sa_hint hint;
    for (size_t span = start_search(&hint, leaf, key); span > 0;)
        span = narrow_search(&hint, span, key);
    return hint;
}

/* Takes each hint from a branch to its child. Only a tie of group and source needs the RPs. */
static void descend_together(struct sa_hint *hints, struct choice *choices,
                             const struct sa_key *keys, size_t count)
{
    uint64_t highs[SA_TREE_MAX_HINTS];
    const uint64_t *at[SA_TREE_MAX_HINTS];
    for (size_t i = 0; i < count; i++) {
        highs[i] = sa_key_high(&keys[i]);
        at[i] = hints[i].leaf->highs;
    }
#pragma GCC unroll 8
    for (size_t step = SA_BRANCH_CAPACITY / 2; step > 0; step /= 2) {
        for (size_t i = 0; i < count; i++)
            at[i] += step_if(at[i][step] <= highs[i], step);
    }
    for (size_t i = 0; i < count; i++) {
        const struct sa_node *branch = hints[i].leaf;
        size_t slot = *at[i] == highs[i] ? sa_branch_search(branch, &keys[i])
                                         : (size_t)(at[i] - branch->highs);
        choices[i] = (struct choice){branch, slot};
        hints[i].leaf = branch->children[slot];
    }
}

static inline __attribute__((always_inline)) void prefetch_head(const struct sa_node *leaf)
{
#pragma GCC unroll 4
    for (size_t at = 0; at < offsetof(struct sa_node, entries); at += CACHE_LINE)
        __builtin_prefetch((const char *)leaf + at);
}

static void search_leaves_together(struct sa_hint *hints, const struct sa_key *keys, size_t count)
{
    size_t spans[SA_TREE_MAX_HINTS];
    size_t open[SA_TREE_MAX_HINTS]; /* the keys whose search has not ended */
    size_t open_count = 0;
    for (size_t i = 0; i < count; i++)
        prefetch_head(hints[i].leaf);
    for (size_t i = 0; i < count; i++) {
        spans[i] = start_search(&hints[i], hints[i].leaf, &keys[i]);
        open[open_count] = i;
        open_count += spans[i] > 0;
    }
    while (open_count > 0) {
        size_t searched = open_count;
        for (size_t n = 0; n < searched; n++)
            __builtin_prefetch(next_probe(&hints[open[n]], spans[open[n]]));
        open_count = 0;
        for (size_t n = 0; n < searched; n++) {
            size_t i = open[n];
            spans[i] = narrow_search(&hints[i], spans[i], &keys[i]);
            open[open_count] = i;
            open_count += spans[i] > 0;
        }
    }
}

void sa_search_together(struct sa_node *root, unsigned height, const struct sa_key *keys,
                        size_t count, struct sa_hint *hints)
{
    assert(count <= SA_TREE_MAX_HINTS);
    struct choice choices[SA_TREE_MAX_HINTS];
    for (size_t i = 0; i < count; i++)
        hints[i].leaf = root;
    for (unsigned level = height; level > 0; level--)
        descend_together(hints, choices, keys, count);
    search_leaves_together(hints, keys, count);
    for (size_t i = 0; i < count; i++) {
        const struct sa_hint *hint = &hints[i];
        if (hint->found || hint->count < SA_LEAF_CAPACITY) {
            sa_leaf_prefetch(hint->leaf, hint->found ? hint->slot : hint->count);
        } else if (height > 0) {
            /* The leaf is full, and will share its entries with a neighbour. */
            struct choice choice = choices[i];
            if (choice.slot > 0)
                prefetch_head(choice.branch->children[choice.slot - 1]);
            if (choice.slot + 1 < choice.branch->count)
                prefetch_head(choice.branch->children[choice.slot + 1]);
        }
    }
}
