/*
 * Leaves and branches are both sorted arrays of items that start with a key, so one set of
 * functions moves items between either kind. A branch item's key is the lower bound of its child.
 * A leaf is sorted by way of a list of places, so that an insertion moves bytes and not entries,
 * and touches only the cache lines that its search does.
 *
 * A plain B+tree can end up half empty. Here a node splits only when its neighbours are too full to
 * share with, so the two halves stand between full nodes: two thirds full at worst, and nearly full
 * when keys come in order.
 */
#include "core/cache/tree.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAF_CAPACITY = 119, /* what makes the head of a node two cache lines */
    BRANCH_CAPACITY = 64,
    MAX_HEIGHT = 10,
};

struct branch_item {
    struct sa_key key;
    struct sa_node *child;
};

struct sa_node {
    size_t count;
    bool in_slab;
    uint8_t order[LEAF_CAPACITY]; /* places in `entries`: those in use by key, then the free */
    union {
        struct sa_entry entries[LEAF_CAPACITY];
        struct branch_item branches[BRANCH_CAPACITY];
        struct sa_node *next_spare;
    };
};

/* The path to a leaf. Level 0 is the leaf; slots[n] is the child taken in nodes[n]. */
struct path {
    struct sa_node *nodes[MAX_HEIGHT + 1];
    size_t slots[MAX_HEIGHT + 1];
};

static size_t capacity_at(unsigned level)
{
    return level ? BRANCH_CAPACITY : LEAF_CAPACITY;
}

static inline struct sa_entry *entry_at(const struct sa_node *leaf, size_t index)
{
    return (struct sa_entry *)&leaf->entries[leaf->order[index]];
}

static inline const struct sa_key *key_at(const struct sa_node *node, unsigned level, size_t index)
{
    return level ? &node->branches[index].key : &entry_at(node, index)->key;
}

static void copy_items(struct sa_node *to, size_t to_index, struct sa_node *from, size_t from_index,
                       size_t count, unsigned level)
{
    if (level)
        memmove(to->branches + to_index, from->branches + from_index, count * sizeof *to->branches);
    for (size_t i = 0; level == 0 && i < count; i++)
        *entry_at(to, to_index + i) = *entry_at(from, from_index + i);
}

/* Puts the last `size` of these places first. */
static inline void rotate(uint8_t *places, size_t count, size_t size)
{
    uint8_t last[LEAF_CAPACITY];
    memcpy(last, places + count - size, size);
    memmove(places + size, places, count - size);
    memcpy(places, last, size);
}

static inline void open_gap(struct sa_node *node, unsigned level, size_t index, size_t size)
{
    if (level)
        copy_items(node, index + size, node, index, node->count - index, level);
    else
        rotate(node->order + index, node->count + size - index, size);
    node->count += size;
}

static void close_gap(struct sa_node *node, unsigned level, size_t index, size_t size)
{
    node->count -= size;
    if (level)
        copy_items(node, index, node, index + size, node->count - index, level);
    else
        rotate(node->order + index, node->count + size - index, node->count - index);
}

static struct sa_node *node_new(struct sa_tree *tree)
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
        node->count = 0;
        node->in_slab = in_slab;
        for (size_t i = 0; i < LEAF_CAPACITY; i++)
            node->order[i] = (uint8_t)i;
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

/* A binary search for the last item that is not above a key, or else the first item. */
struct search {
    size_t slot;
    size_t span;
};

static inline void search_step(struct search *search, const struct sa_node *node, unsigned level,
                               const struct sa_key *key)
{
    size_t half = search->span / 2;
    const struct sa_key *probe = key_at(node, level, search->slot + half);
    search->slot += half & ((size_t)sa_key_less(key, probe) - 1);
    search->span -= half;
}

static inline size_t search_node(const struct sa_node *node, unsigned level,
                                 const struct sa_key *key)
{
    struct search search = {.span = node->count};
    while (search.span > 1)
        search_step(&search, node, level, key);
    return search.slot;
}

/* From a search's result to the first entry that is not below the key. */
static size_t leaf_slot(const struct sa_node *leaf, size_t found, const struct sa_key *key)
{
    return found + (leaf->count > 0 && sa_key_less(key_at(leaf, 0, found), key));
}

static bool leaf_holds(const struct sa_node *leaf, size_t slot, const struct sa_key *key)
{
    return slot < leaf->count && sa_key_equal(key_at(leaf, 0, slot), key);
}

static struct sa_node *descend(const struct sa_tree *tree, const struct sa_key *key,
                               struct path *path)
{
    struct sa_node *node = tree->root;
    for (unsigned level = tree->height; level > 0; level--) {
        path->nodes[level] = node;
        path->slots[level] = search_node(node, level, key);
        node = node->branches[path->slots[level]].child;
    }
    path->nodes[0] = node;
    path->slots[0] = leaf_slot(node, search_node(node, 0, key), key);
    return node;
}

/* The lower bound of the leaf after the path's. False if there is none. */
static bool next_leaf_bound(const struct sa_tree *tree, const struct path *path, struct sa_key *key)
{
    for (unsigned level = 1; level <= tree->height; level++) {
        if (path->slots[level] + 1 < path->nodes[level]->count) {
            *key = path->nodes[level]->branches[path->slots[level] + 1].key;
            return true;
        }
    }
    return false;
}

/* Moves items between the children at `slot` and `slot + 1` until the left has `left_count`. */
static void shift(struct sa_node *parent, size_t slot, unsigned level, size_t left_count)
{
    struct sa_node *left = parent->branches[slot].child;
    struct sa_node *right = parent->branches[slot + 1].child;
    if (left_count < left->count) {
        size_t moved = left->count - left_count;
        open_gap(right, level, 0, moved);
        copy_items(right, 0, left, left_count, moved, level);
    } else {
        size_t moved = left_count - left->count;
        copy_items(left, left->count, right, 0, moved, level);
        close_gap(right, level, 0, moved);
    }
    left->count = left_count;
    if (right->count > 0)
        parent->branches[slot + 1].key = *key_at(right, level, 0);
}

static size_t pair_count(const struct sa_node *parent, size_t slot)
{
    return parent->branches[slot].child->count + parent->branches[slot + 1].child->count;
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
    struct sa_node *root = node_new(tree);
    if (!root)
        return false;
    struct sa_node *right = node_new(tree);
    if (!right) {
        node_free(tree, root);
        return false;
    }
    root->count = 2;
    root->branches[0] = (struct branch_item){SA_KEY_FIRST, tree->root};
    root->branches[1].child = right;
    shift(root, 0, tree->height, tree->root->count / 2);
    tree->root = root;
    tree->height++;
    return true;
}

static bool split(struct sa_tree *tree, struct sa_node *parent, size_t slot, unsigned level)
{
    struct sa_node *right = node_new(tree);
    if (!right)
        return false;
    open_gap(parent, level + 1, slot + 1, 1);
    parent->branches[slot + 1].child = right;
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
        if (total + capacity_at(level) / 8 <= 2 * capacity_at(level)) {
            shift(parent, slot, level, total / 2);
            return true;
        }
        if (parent->count < BRANCH_CAPACITY)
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
        node_free(tree, parent->branches[slot + 1].child);
        close_gap(parent, level + 1, slot + 1, 1);
    }
    struct sa_node *root = tree->root;
    if (tree->height > 0 && root->count == 1) {
        tree->root = root->branches[0].child;
        tree->height--;
        node_free(tree, root);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than MAX_HEIGHT */
static void free_subtree(struct sa_tree *tree, struct sa_node *node, unsigned level)
{
    for (size_t i = 0; level > 0 && i < node->count; i++)
        free_subtree(tree, node->branches[i].child, level - 1);
    node_free(tree, node);
}

bool sa_tree_reserve(struct sa_tree *tree, size_t count)
{
    /* Each node that there is can split once, and a half must fill up before it splits again. */
    size_t present = tree->bytes / sizeof(struct sa_node);
    size_t first_splits =
        count * (tree->height + 1) < present ? count * (tree->height + 1) : present;
    size_t nodes = count ? first_splits + count / (LEAF_CAPACITY / 4) + MAX_HEIGHT : 0;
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
    struct sa_node *leaf = descend(tree, key, &path);
    return leaf_holds(leaf, path.slots[0], key) ? entry_at(leaf, path.slots[0]) : NULL;
}

/* NULL if the key is new and the leaf is full. */
static struct sa_entry *leaf_insert(struct sa_tree *tree, struct sa_node *leaf, size_t slot,
                                    const struct sa_key *key, bool *added)
{
    *added = !leaf_holds(leaf, slot, key);
    if (*added) {
        if (leaf->count == LEAF_CAPACITY)
            return NULL;
        open_gap(leaf, 0, slot, 1);
        entry_at(leaf, slot)->key = *key;
        tree->count++;
    }
    tree->last = (struct sa_hint){leaf, slot};
    return entry_at(leaf, slot);
}

/* The tree may have changed since, but a key between two neighbours belongs just there. */
static bool hint_holds(const struct sa_hint *hint, const struct sa_key *key)
{
    const struct sa_node *leaf = hint->leaf;
    if (!leaf || hint->slot >= leaf->count)
        return false;
    const struct sa_key *above = key_at(leaf, 0, hint->slot);
    return sa_key_equal(above, key) || (hint->slot > 0 && sa_key_less(key, above) &&
                                        sa_key_less(key_at(leaf, 0, hint->slot - 1), key));
}

struct sa_entry *sa_tree_insert(struct sa_tree *tree, const struct sa_key *key,
                                const struct sa_hint *hint, bool *added)
{
    struct sa_entry *entry = NULL;
    if (hint && hint_holds(hint, key))
        entry = leaf_insert(tree, hint->leaf, hint->slot, key, added);
    if (!tree->root)
        tree->root = node_new(tree);
    while (!entry && tree->root) {
        struct path path;
        struct sa_node *leaf = descend(tree, key, &path);
        entry = leaf_insert(tree, leaf, path.slots[0], key, added);
        if (!entry && !make_room(tree, &path))
            break;
    }
    return entry;
}

/* A step for every key in turn: one search waits for its last step, but not for the others. */
static inline __attribute__((always_inline)) void
search_together(struct sa_hint *hints, const struct sa_key *keys, size_t count, unsigned level)
{
    struct search searches[SA_TREE_MAX_HINTS];
    size_t widest = 0;
    for (size_t i = 0; i < count; i++) {
        searches[i] = (struct search){.span = hints[i].leaf->count};
        widest = searches[i].span > widest ? searches[i].span : widest;
        __builtin_prefetch(key_at(hints[i].leaf, level, searches[i].span / 2));
    }
    for (; widest > 1; widest -= widest / 2) {
        for (size_t i = 0; i < count; i++) {
            struct search *search = &searches[i];
            search_step(search, hints[i].leaf, level, &keys[i]);
            __builtin_prefetch(key_at(hints[i].leaf, level, search->slot + search->span / 2));
        }
    }
    for (size_t i = 0; i < count; i++)
        hints[i].slot = searches[i].slot;
}

void sa_tree_prefetch(const struct sa_tree *tree, const struct sa_key *keys, size_t count,
                      struct sa_hint *hints)
{
    assert(count <= SA_TREE_MAX_HINTS);
    for (size_t i = 0; i < count; i++)
        hints[i] = (struct sa_hint){.leaf = tree->height > 0 ? tree->root : NULL};
    if (tree->height == 0)
        return;
    for (unsigned level = tree->height; level > 0; level--) {
        search_together(hints, keys, count, 1);
        for (size_t i = 0; i < count; i++) {
            hints[i].leaf = hints[i].leaf->branches[hints[i].slot].child;
            __builtin_prefetch(hints[i].leaf);
            __builtin_prefetch(&hints[i].leaf->order[LEAF_CAPACITY - 1]);
        }
    }
    search_together(hints, keys, count, 0);
    for (size_t i = 0; i < count; i++) {
        const struct sa_node *leaf = hints[i].leaf;
        hints[i].slot = leaf_slot(leaf, hints[i].slot, &keys[i]);
        const struct sa_entry *vacant = entry_at(leaf, leaf->count % LEAF_CAPACITY);
        __builtin_prefetch(vacant, 1);
        __builtin_prefetch(&vacant->flags, 1);
    }
}

static bool is_last_leaf(const struct sa_tree *tree, const struct sa_node *leaf)
{
    const struct sa_node *node = tree->root;
    for (unsigned level = tree->height; level > 0; level--)
        node = node->branches[node->count - 1].child;
    return node == leaf;
}

bool sa_tree_has_no_other_rp(const struct sa_tree *tree, const struct sa_key *key)
{
    const struct sa_node *leaf = tree->last.leaf;
    size_t slot = tree->last.slot;
    if (!leaf || slot == 0 || !leaf_holds(leaf, slot, key) ||
        sa_key_high(key_at(leaf, 0, slot - 1)) == sa_key_high(key))
        return false;
    return slot + 1 < leaf->count ? sa_key_high(key_at(leaf, 0, slot + 1)) != sa_key_high(key)
                                  : is_last_leaf(tree, leaf);
}

bool sa_tree_remove(struct sa_tree *tree, const struct sa_key *key)
{
    if (!tree->root)
        return false;
    struct path path;
    struct sa_node *leaf = descend(tree, key, &path);
    if (!leaf_holds(leaf, path.slots[0], key))
        return false;
    close_gap(leaf, 0, path.slots[0], 1);
    tree->count--;
    rebalance(tree, &path);
    return true;
}

bool sa_iterator_next_leaf(struct sa_iterator *iterator)
{
    while (iterator->left == 0 && iterator->more_leaves) {
        struct path path;
        const struct sa_node *leaf = descend(iterator->tree, &iterator->next_leaf, &path);
        iterator->entries = leaf->entries;
        iterator->place = leaf->order + path.slots[0];
        iterator->left = leaf->count - path.slots[0];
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
        struct sa_node *leaf = descend(tree, cursor, &path);
        size_t kept = path.slots[0];
        for (size_t i = kept; i < leaf->count; i++, seen++) {
            uint8_t place = leaf->order[i];
            if (!keep(&leaf->entries[place], context))
                continue;
            leaf->order[i] = leaf->order[kept];
            leaf->order[kept++] = place;
        }
        tree->count -= leaf->count - kept;
        leaf->count = kept;
        more = next_leaf_bound(tree, &path, cursor);
        rebalance(tree, &path);
    }
    return !more;
}
