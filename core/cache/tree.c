/*
 * A plain B+tree can end up half empty. Here a node splits only when its neighbours are too full to
 * share with, so the two halves stand between full nodes: two thirds full at worst, and nearly full
 * when keys come in order.
 */
#include "core/cache/tree.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_HEIGHT = 10,
    /* Two nodes share if a twentieth of one is free. Less would save memory, but cost time. */
    SHARING_DIVISOR = 20,
};

/* The path to a leaf. Level 0 is the leaf; slots[n] is the child taken in nodes[n]. */
struct path {
    struct sa_node *nodes[MAX_HEIGHT + 1];
    size_t slots[MAX_HEIGHT + 1];
};

static size_t capacity_at(unsigned level)
{
    return level ? SA_BRANCH_CAPACITY : SA_LEAF_CAPACITY;
}

static struct sa_node *node_new(struct sa_tree *tree, unsigned level)
{
    /* A small tree would waste most of a slab. */
    bool in_slab = !tree->small_pages && tree->bytes >= SLAB_SIZE / 8;
    struct sa_node *node = in_slab ? slab_take(&tree->slabs, sizeof *node) : malloc(sizeof *node);
    if (!node && tree->spares) {
        node = tree->spares;
        tree->spares = node->next_spare;
        in_slab = false;
    }
    if (node) {
        sa_node_init(node, level);
        node->in_slab = in_slab;
        tree->bytes += sizeof *node;
    }
    return node;
}

static void node_free(struct sa_tree *tree, struct sa_node *node)
{
    tree->bytes -= sizeof *node;
    tree->last.leaf = NULL;
    if (node->in_slab)
        slab_give_back(&tree->slabs, node);
    else
        free(node);
}

static struct sa_hint descend(const struct sa_tree *tree, const struct sa_key *key,
                              struct path *path)
{
    struct sa_node *node = tree->root;
    for (unsigned level = tree->height; level > 0; level--) {
        path->nodes[level] = node;
        path->slots[level] = sa_branch_search(node, key);
        node = node->children[path->slots[level]];
    }
    path->nodes[0] = node;
    return sa_leaf_search(node, key);
}

/* The lower bound of the leaf after the path's. False if there is none. */
static bool next_leaf_bound(const struct sa_tree *tree, const struct path *path, struct sa_key *key)
{
    for (unsigned level = 1; level <= tree->height; level++) {
        if (path->slots[level] + 1 < path->nodes[level]->count) {
            *key = sa_branch_bound(path->nodes[level], path->slots[level] + 1);
            return true;
        }
    }
    return false;
}

/* Moves items between the children at `slot` and `slot + 1` until the left has `left_count`. */
static void shift(struct sa_node *parent, size_t slot, unsigned level, size_t left_count)
{
    struct sa_node *right = parent->children[slot + 1];
    sa_node_shift(parent->children[slot], right, level, left_count);
    if (right->count > 0)
        sa_branch_set_bound(parent, slot + 1,
                            level ? sa_branch_bound(right, 0) : sa_leaf_entry(right, 0)->key);
}

static size_t pair_count(const struct sa_node *parent, size_t slot)
{
    return parent->children[slot]->count + parent->children[slot + 1]->count;
}

/* The left slot of the emptier of the two pairs that the child at `slot` is in. */
static size_t emptier_pair(const struct sa_node *parent, size_t slot)
{
    assert(parent->count > 1);
    if (slot == 0)
        return 0;
    if (slot + 1 == parent->count || pair_count(parent, slot - 1) < pair_count(parent, slot))
        return slot - 1;
    return slot;
}

static bool split_root(struct sa_tree *tree)
{
    assert(tree->height < MAX_HEIGHT);
    struct sa_node *root = node_new(tree, tree->height + 1);
    if (!root)
        return false;
    struct sa_node *right = node_new(tree, tree->height);
    if (!right) {
        node_free(tree, root);
        return false;
    }
    sa_branch_insert(root, 0, tree->root);
    sa_branch_set_bound(root, 0, SA_KEY_FIRST);
    sa_branch_insert(root, 1, right);
    shift(root, 0, tree->height, tree->root->count / 2);
    tree->root = root;
    tree->height++;
    return true;
}

static bool split(struct sa_tree *tree, struct sa_node *parent, size_t slot, unsigned level)
{
    struct sa_node *right = node_new(tree, level);
    if (!right)
        return false;
    sa_branch_insert(parent, slot + 1, right);
    shift(parent, slot, level, capacity_at(level) / 2);
    return true;
}

/* Makes room in the path's full leaf, or in the ancestor that is in the way. The path is then
 * stale. */
static bool make_room(struct sa_tree *tree, const struct path *path)
{
    for (unsigned level = 0; level < tree->height; level++) {
        struct sa_node *parent = path->nodes[level + 1];
        size_t slot = emptier_pair(parent, path->slots[level + 1]);
        size_t total = pair_count(parent, slot);
        if (total + capacity_at(level) / SHARING_DIVISOR <= 2 * capacity_at(level)) {
            shift(parent, slot, level, total / 2);
            return true;
        }
        if (parent->count < SA_BRANCH_CAPACITY)
            return split(tree, parent, path->slots[level + 1], level);
    }
    return split_root(tree);
}

/* Restores the half-full rule after a removal from the path's leaf. The path is then stale. */
static void rebalance(struct sa_tree *tree, const struct path *path)
{
    for (unsigned level = 0; level < tree->height; level++) {
        if (path->nodes[level]->count >= capacity_at(level) / 2)
            return;
        struct sa_node *parent = path->nodes[level + 1];
        size_t slot = emptier_pair(parent, path->slots[level + 1]);
        size_t total = pair_count(parent, slot);
        if (total > capacity_at(level)) {
            shift(parent, slot, level, total / 2);
            return;
        }
        shift(parent, slot, level, total);
        node_free(tree, parent->children[slot + 1]);
        sa_branch_remove(parent, slot + 1, 1);
    }
    struct sa_node *root = tree->root;
    if (tree->height > 0 && root->count == 1) {
        tree->root = root->children[0];
        tree->height--;
        node_free(tree, root);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than MAX_HEIGHT */
static void free_subtree(struct sa_tree *tree, struct sa_node *node, unsigned level)
{
    for (size_t i = 0; level > 0 && i < node->count; i++)
        free_subtree(tree, node->children[i], level - 1);
    node_free(tree, node);
}

bool sa_tree_reserve(struct sa_tree *tree, size_t count)
{
    /* Each node that there is can split once, and a half must fill up before it splits again. */
    size_t present = tree->bytes / sizeof(struct sa_node);
    size_t first_splits =
        count * (tree->height + 1) < present ? count * (tree->height + 1) : present;
    size_t nodes = count ? first_splits + count / (SA_LEAF_CAPACITY / 4) + MAX_HEIGHT : 0;
    for (size_t i = 0; i < nodes; i++) {
        struct sa_node *node = malloc(sizeof *node);
        if (!node)
            return false;
        node->next_spare = tree->spares;
        tree->spares = node;
    }
    return true;
}

void sa_tree_release(struct sa_tree *tree)
{
    while (tree->spares) {
        struct sa_node *node = tree->spares;
        tree->spares = node->next_spare;
        free(node);
    }
}

void sa_tree_clear(struct sa_tree *tree)
{
    sa_tree_release(tree);
    if (tree->root)
        free_subtree(tree, tree->root, tree->height);
    *tree = (struct sa_tree){0};
}

struct sa_entry *sa_tree_find(const struct sa_tree *tree, const struct sa_key *key)
{
    if (!tree->root)
        return NULL;
    struct path path;
    struct sa_hint at = descend(tree, key, &path);
    return at.found ? sa_leaf_entry(at.leaf, at.slot) : NULL;
}

/* For a hint that is up to date. NULL if the key is new and the leaf is full. */
static inline struct sa_entry *insert_at(struct sa_tree *tree, struct sa_hint at,
                                         const struct sa_key *key, bool *added)
{
    *added = !at.found;
    tree->last = at;
    if (at.found)
        return sa_leaf_entry(at.leaf, at.slot);
    if (at.count == SA_LEAF_CAPACITY)
        return NULL;
    tree->count++;
    return sa_leaf_insert(at.leaf, at.slot, key);
}

static struct sa_entry *insert_from_root(struct sa_tree *tree, const struct sa_key *key,
                                         bool *added)
{
    struct sa_entry *entry = NULL;
    if (!tree->root)
        tree->root = node_new(tree, 0);
    while (!entry && tree->root) {
        struct path path;
        entry = insert_at(tree, descend(tree, key, &path), key, added);
        if (!entry && !make_room(tree, &path))
            break;
    }
    return entry;
}

struct sa_entry *sa_tree_insert(struct sa_tree *tree, const struct sa_key *key,
                                const struct sa_hint *hint, bool *added)
{
    struct sa_entry *entry = NULL;
    struct sa_node *leaf = hint ? hint->leaf : NULL;
    /* Within a generation a leaf has only gained entries, so the same count means no change. */
    if (leaf && leaf->generation == hint->generation)
        entry = insert_at(tree, leaf->count == hint->count ? *hint : sa_leaf_search(leaf, key), key,
                          added);
    return entry ? entry : insert_from_root(tree, key, added);
}

void sa_tree_prefetch(const struct sa_tree *tree, const struct sa_key *keys, size_t count,
                      struct sa_hint *hints)
{
    if (tree->root)
        sa_search_together(tree->root, tree->height, keys, count, hints);
    else
        memset(hints, 0, count * sizeof *hints);
}

static bool is_last_leaf(const struct sa_tree *tree, const struct sa_node *leaf)
{
    const struct sa_node *node = tree->root;
    for (unsigned level = tree->height; level > 0; level--)
        node = node->children[node->count - 1];
    return node == leaf;
}

bool sa_tree_has_no_other_rp(const struct sa_tree *tree, const struct sa_key *key)
{
    const struct sa_node *leaf = tree->last.leaf;
    size_t slot = tree->last.slot;
    if (!leaf || slot == 0 || slot >= leaf->count ||
        !sa_key_equal(&sa_leaf_entry(leaf, slot)->key, key) || sa_leaf_pair_goes_on(leaf, slot - 1))
        return false;
    return slot + 1 < leaf->count ? !sa_leaf_pair_goes_on(leaf, slot) : is_last_leaf(tree, leaf);
}

bool sa_tree_remove(struct sa_tree *tree, const struct sa_key *key)
{
    if (!tree->root)
        return false;
    struct path path;
    struct sa_hint at = descend(tree, key, &path);
    if (!at.found)
        return false;
    sa_leaf_remove(at.leaf, at.slot, 1);
    tree->count--;
    rebalance(tree, &path);
    return true;
}

bool sa_iterator_next_leaf(struct sa_iterator *iterator)
{
    while (iterator->left == 0 && iterator->more_leaves) {
        struct path path;
        struct sa_hint at = descend(iterator->tree, &iterator->next_leaf, &path);
        iterator->leaf = at.leaf;
        iterator->slot = at.slot;
        iterator->left = (size_t)at.count - at.slot;
        iterator->more_leaves = next_leaf_bound(iterator->tree, &path, &iterator->next_leaf);
    }
    return iterator->left > 0;
}

bool sa_tree_sweep(struct sa_tree *tree, struct sa_key *cursor, size_t budget,
                   sa_keep_function *keep, void *context)
{
    bool more = tree->root != NULL;
    for (size_t seen = 0; more && seen < budget;) {
        struct path path;
        struct sa_hint at = descend(tree, cursor, &path);
        sa_leaf_sweep(at.leaf, at.slot, keep, context);
        seen += (size_t)at.count - at.slot;
        tree->count -= (size_t)at.count - at.leaf->count;
        more = next_leaf_bound(tree, &path, cursor);
        rebalance(tree, &path);
    }
    return !more;
}
