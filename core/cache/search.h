/*
 * Finds the place of a key in the tree's nodes, for one key or for several side by side. It
 * changes no node.
 */
#ifndef CORE_CACHE_SEARCH_H
#define CORE_CACHE_SEARCH_H

#include "core/cache/node.h"

enum {
    SA_TREE_MAX_HINTS = 64
};

/* Where a key belonged when it was looked up. */
struct sa_hint {
    struct sa_node *leaf;
    uint32_t generation; /* with `count`, as the leaf had them */
    uint8_t count;
    uint8_t slot; /* of the first entry that is not below the key */
    bool found;
};

/* The last child whose bound is not above the key, or else the first. */
size_t sa_branch_search(const struct sa_node *branch, const struct sa_key *key);
struct sa_hint sa_leaf_search(struct sa_node *leaf, const struct sa_key *key);

/*
 * Gives a hint for each key, and starts to load what its insertion will need. `height` is the
 * number of levels above the leaves.
 */
void sa_search_together(struct sa_node *root, unsigned height, const struct sa_key *keys,
                        size_t count, struct sa_hint *hints);

#endif
