/*
 * The ordered set of SA entries: a B+tree with the entries inline in its leaves.
 *
 * Entries move, so a pointer to one is good only until the next insertion or removal. Whatever
 * outlasts that, such as a walk, holds a key instead.
 */
#ifndef CORE_CACHE_TREE_H
#define CORE_CACHE_TREE_H

#include "core/cache/entry.h"
#include "core/cache/search.h"
#include "core/cache/slabs.h"

#include <stddef.h>

/* The zero value is empty. It must not move while it holds entries. */
struct sa_tree {
    struct sa_node *root;
    unsigned height; /* levels above the leaves */
    size_t count;
    size_t bytes; /* in all its nodes */
    struct slabs slabs;
    bool small_pages;       /* it takes no slabs, since there are many trees of its kind */
    struct sa_node *spares; /* from sa_tree_reserve() */
    struct sa_hint last;    /* of the latest sa_tree_insert() */
};

void sa_tree_clear(struct sa_tree *tree);

/*
 * Sets memory aside so that the next `count` insertions cannot fail. False if it ran out. Either
 * way, sa_tree_release() frees what has not been used.
 */
bool sa_tree_reserve(struct sa_tree *tree, size_t count);
void sa_tree_release(struct sa_tree *tree);

struct sa_entry *sa_tree_find(const struct sa_tree *tree, const struct sa_key *key);

/*
 * Finds the entry or adds it, with only its key set. Returns NULL if memory ran out.
 * `hint` is NULL or from sa_tree_prefetch().
 */
struct sa_entry *sa_tree_insert(struct sa_tree *tree, const struct sa_key *key,
                                const struct sa_hint *hint, bool *added);

/*
 * Looks up several keys side by side, so that their waits for memory overlap, and gives a hint for
 * each. Hints stay safe to use across insertions, but not across removals.
 */
void sa_tree_prefetch(const struct sa_tree *tree, const struct sa_key *keys, size_t count,
                      struct sa_hint *hints);

/*
 * True if no other entry has this key's group and source. It does not search, so it is false also
 * when it cannot tell. It can nearly always tell right after sa_tree_insert() of that key.
 */
bool sa_tree_has_no_other_rp(const struct sa_tree *tree, const struct sa_key *key);

bool sa_tree_remove(struct sa_tree *tree, const struct sa_key *key);

/* Reads entries in order. Like a pointer, it is good only until the tree changes. */
struct sa_iterator {
    const struct sa_tree *tree;
    const struct sa_node *leaf;
    size_t slot; /* of the next entry */
    size_t left; /* in this leaf */
    bool more_leaves;
    struct sa_key next_leaf;
};

/* Starts at the first entry that is not below `from`. */
static inline struct sa_iterator sa_iterator_from(const struct sa_tree *tree, struct sa_key from)
{
    return (struct sa_iterator){.tree = tree, .more_leaves = tree->root != NULL, .next_leaf = from};
}

bool sa_iterator_next_leaf(struct sa_iterator *iterator);

/* NULL at the end. */
static inline const struct sa_entry *sa_iterator_next(struct sa_iterator *iterator)
{
    if (iterator->left == 0 && !sa_iterator_next_leaf(iterator))
        return NULL;
    iterator->left--;
    return sa_leaf_entry(iterator->leaf, iterator->slot++);
}

/* The same while entries have this key's group and source. It loads no leaf that has none. */
static inline const struct sa_entry *sa_iterator_next_of_pair(struct sa_iterator *iterator,
                                                              const struct sa_key *key)
{
    if (iterator->left == 0 && sa_key_high(&iterator->next_leaf) > sa_key_high(key))
        return NULL;
    const struct sa_entry *entry = sa_iterator_next(iterator);
    return entry && sa_key_high(&entry->key) == sa_key_high(key) ? entry : NULL;
}

/* As sa_iterator_next(), for the tree's owner, who may change all of the entry but its key. */
static inline struct sa_entry *sa_iterator_next_to_change(struct sa_iterator *iterator)
{
    return (struct sa_entry *)sa_iterator_next(iterator);
}

/*
 * Shows about `budget` entries to `keep`, from *cursor on, and removes those that it turns down.
 * Returns true at the end of the tree; otherwise *cursor is where to go on.
 */
bool sa_tree_sweep(struct sa_tree *tree, struct sa_key *cursor, size_t budget,
                   sa_keep_function *keep, void *context);

#endif
