/*
 * A record's owner is the last reading that had it, and its tag is the metric. Of several routes
 * with one prefix and metric, it holds the one that the kernel uses: the first that is not dead.
 */
#include "core/route/kernel.h"

enum kind_flag {
    IS_OBJECT = 1,  /* filed under its id as if that were an address */
    HAS_SHADOW = 2, /* `ip route append` or `prepend` has added another route of the same metric */
};

static bool is_current(const struct route_record *record, void *kernel)
{
    return (int16_t)(record->owner - ((const struct kernel_table *)kernel)->complete) >= 0;
}

static struct route_record key_of(const struct kernel_change *change)
{
    if (change->object)
        return (struct route_record){.address = change->object, .length = 32, .kind = IS_OBJECT};
    return (struct route_record){change->prefix.address, change->prefix.length,
                                 .tag = change->metric};
}

static struct route_record *find(const struct kernel_table *kernel, const struct route_record *key)
{
    struct route_record *record = NULL;
    while ((record = route_table_next(&kernel->table, (struct prefix){key->address, key->length},
                                      record)))
        if ((record->kind & IS_OBJECT) == key->kind && record->tag == key->tag)
            break;
    return record;
}

/* Only a dump gives the order of routes that share a metric; an announcement does not. */
static bool update(struct kernel_table *kernel, struct route_record *record, enum kernel_verb verb,
                   const void *target)
{
    if (verb == KERNEL_LISTED && record->owner == kernel->reading) {
        record->kind |= HAS_SHADOW;
        if (((const struct kernel_target *)record->value)->kind == TARGET_DEAD)
            route_table_set_value(&kernel->table, record, target);
        return true;
    }
    if (verb == KERNEL_ADDED && is_current(record, kernel)) {
        record->kind |= HAS_SHADOW;
        return record->value == target;
    }
    if (verb == KERNEL_REPLACED && record->kind & HAS_SHADOW)
        return false;
    record->kind &= IS_OBJECT;
    record->owner = kernel->reading;
    route_table_set_value(&kernel->table, record, target);
    return true;
}

bool kernel_apply(struct kernel_table *kernel, const struct kernel_change *change)
{
    struct route_record key = key_of(change);
    struct route_record *record = find(kernel, &key);
    if (change->verb == KERNEL_DELETED) {
        bool certain = !record || !(record->kind & HAS_SHADOW);
        if (record && certain)
            route_table_remove(&kernel->table, record);
        return certain;
    }
    key.owner = kernel->reading;
    key.value =
        pool_hold(&kernel->table.pool, &change->target,
                  offsetof(struct kernel_target, items) + change->target.count * sizeof(uint32_t));
    if (!key.value)
        return false;
    bool certain = record ? update(kernel, record, change->verb, key.value)
                          : route_table_add(&kernel->table, &key);
    pool_release(&kernel->table.pool, key.value);
    return certain;
}

void kernel_reading_begin(struct kernel_table *kernel)
{
    kernel->reading++;
}

void kernel_reading_end(struct kernel_table *kernel)
{
    kernel->complete = kernel->reading;
    kernel->sweeping = true;
    kernel->next_hash = 0;
}

void kernel_sweep(struct kernel_table *kernel)
{
    if (kernel->sweeping)
        kernel->sweeping =
            !route_table_sweep(&kernel->table, &kernel->next_hash, is_current, kernel);
}

/* Adds the gateways to the route, and says what the target comes to. */
/* NOLINTNEXTLINE(misc-no-recursion): a route names a group, and that names single nexthops */
static enum kernel_target_kind resolve(const struct kernel_table *kernel,
                                       const struct kernel_target *target, int depth,
                                       struct route *route)
{
    enum kernel_target_kind result = target->kind == TARGET_OBJECTS ? TARGET_DEAD : target->kind;
    for (uint32_t i = 0; i < target->count; i++) {
        if (target->kind == TARGET_GATEWAYS) {
            route_add_next_hop(route, target->items[i]);
            continue;
        }
        const struct route_record *object =
            find(kernel, &(struct route_record){target->items[i], 32, .kind = IS_OBJECT});
        if (!object || !is_current(object, (void *)kernel) || depth == 2)
            continue;
        enum kernel_target_kind part = resolve(kernel, object->value, depth + 1, route);
        if (part < result)
            result = part;
    }
    return result;
}

/* The usable route of this prefix with the lowest metric. */
static const struct route_record *best_of(const struct kernel_table *kernel, struct prefix prefix,
                                          struct route *scratch)
{
    const struct route_record *best = NULL;
    for (const struct route_record *record = NULL;
         (record = route_table_next(&kernel->table, prefix, record));) {
        scratch->next_hop_count = 0;
        if (!(record->kind & IS_OBJECT) && is_current(record, (void *)kernel) &&
            (!best || record->tag < best->tag) &&
            resolve(kernel, record->value, 0, scratch) != TARGET_DEAD)
            best = record;
    }
    return best;
}

bool kernel_lookup(const struct kernel_table *kernel, ipv4 address, struct route *route)
{
    for (int length = 32; length >= 0 && kernel->table.count > 0; length--) {
        struct prefix prefix = prefix_around(address, (uint8_t)length);
        const struct route_record *best = best_of(kernel, prefix, route);
        if (!best)
            continue;
        route_start(route, ROUTE_KERNEL, prefix);
        if (resolve(kernel, best->value, 0, route) == TARGET_REJECT)
            route->source = ROUTE_NONE;
        return true;
    }
    return false;
}
