#include "agent/daemon/routes/nexthops.h"

#include <string.h>

static int compare_id(const void *item, const void *id)
{
    return COMPARE(((const struct nexthop *)item)->id, *(const uint32_t *)id);
}

/* Spoils pointers to the others. NULL if memory ran out. */
static struct nexthop *find_or_add(struct nexthops *nexthops, uint32_t id)
{
    size_t at = VEC_LOWER_BOUND(&nexthops->all, &id, compare_id);
    if (at < nexthops->all.count && nexthops->all.items[at].id == id)
        return &nexthops->all.items[at];
    if (!VEC_RESERVE(&nexthops->all, nexthops->all.count + 1))
        return NULL;
    struct nexthop *nexthop = &nexthops->all.items[at];
    memmove(nexthop + 1, nexthop, (nexthops->all.count++ - at) * sizeof *nexthop);
    *nexthop = (struct nexthop){.id = id};
    return nexthop;
}

static void nexthop_free(struct nexthop *nexthop)
{
    VEC_FREE(&nexthop->items);
    VEC_FREE(&nexthop->tables);
}

void nexthops_clear(struct nexthops *nexthops)
{
    VEC_EACH (nexthop, &nexthops->all)
        nexthop_free(nexthop);
    VEC_FREE(&nexthops->all);
}

static bool is_used_by(const struct nexthop *nexthop, uint32_t table)
{
    VEC_EACH (user, &nexthop->tables)
        if (*user == table)
            return true;
    return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): a route names a group, and that names single nexthops */
bool nexthops_use(struct nexthops *nexthops, uint32_t table, const struct kernel_target *target)
{
    for (uint32_t i = 0; target->kind == TARGET_OBJECTS && i < target->count; i++) {
        struct nexthop *nexthop = find_or_add(nexthops, target->items[i]);
        if (nexthop && is_used_by(nexthop, table))
            continue;
        if (!nexthop || !VEC_ADD(&nexthop->tables, table))
            return false;
        if (!nexthop->is_known)
            continue;
        struct kernel_change change = {KERNEL_REPLACED, nexthop->id, .target.kind = nexthop->kind};
        VEC_EACH (item, &nexthop->items)
            change.target.items[change.target.count++] = *item;
        nexthops->deliver(nexthops->argument, table, &change);
        if (!nexthops_use(nexthops, table, &change.target))
            return false;
    }
    return true;
}

static bool store(struct nexthop *nexthop, const struct kernel_change *change)
{
    nexthop->is_known = change->verb != KERNEL_DELETED;
    nexthop->kind = change->target.kind;
    nexthop->items.count = 0;
    for (uint32_t i = 0; i < change->target.count; i++)
        if (!VEC_ADD(&nexthop->items, change->target.items[i]))
            return false;
    return true;
}

/* A deleted one stays until the next reading, which every deletion brings about. */
bool nexthops_change(struct nexthops *nexthops, const struct kernel_change *change)
{
    struct nexthop *nexthop = find_or_add(nexthops, change->object);
    if (!nexthop || !store(nexthop, change))
        return false;
    const struct nexthop stored = *nexthop;
    VEC_EACH (table, &stored.tables) {
        nexthops->deliver(nexthops->argument, *table, change);
        if (!nexthops_use(nexthops, *table, &change->target))
            return false;
    }
    return true;
}
