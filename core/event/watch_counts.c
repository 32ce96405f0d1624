#include "core/event/watch_counts.h"

#include "core/base/host.h"

enum {
    CACHE_LINE = 64,
    BUCKETS_PER_WATCH = 4,
    SWEEP_BUDGET = 32768,
    SWEEP_SECONDS = 60,
};

_Static_assert(CONFIG_MAX_WATCHES < UINT16_MAX, "the hash table numbers watches in 16 bits");

/* Stands for the refresh time of an entry that we announce ourselves. */
#define ANNOUNCED TIME_NEVER

/* What a new entry needs is in the first cache line. */
struct watch_count {
    /* The group and the source as in sa_key_high(). With `only`, the mask covers just the group. */
    _Alignas(CACHE_LINE) uint64_t prefixes;
    uint64_t mask;
    struct prefix source;
    struct prefix rp;
    msdp_time last_seen;
    uint32_t overdue_seconds;
    uint16_t next; /* in its bucket: a position plus 1, or 0 */
    bool only;
    struct second_counts learned;

    uint32_t announced;
    uint32_t unexpected_announced;
    msdp_time unexpected_seen;
    struct sa_key unexpected; /* the latest */
};

/* While a watch is counted afresh: the last pair that matched it, and that pair's time. */
struct last_pair {
    uint64_t pair;
    msdp_time time;
};

/* Goes through the watches that concern a pair. */
struct matches {
    const struct watch_table *table;
    uint64_t pair;
    size_t masks_tried;
    uint64_t mask;
    uint16_t next;
};

void watch_counts_init(struct watch_counts *counts, const struct sa_tree *cache)
{
    counts->cache = cache;
}

void watch_table_free(struct watch_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        second_counts_free(&table->counts[i].learned);
    free(table->counts);
    VEC_FREE(&table->masks);
    *table = (struct watch_table){0};
}

void watch_counts_free(struct watch_counts *counts)
{
    watch_table_free(&counts->table);
    sa_tree_clear(&counts->removed);
}

/* The mask is hashed too, since prefixes of different lengths often start at the same address. */
static uint16_t *bucket_of(const struct watch_table *table, uint64_t pair, uint64_t mask)
{
    const uint64_t golden = 0x9e3779b97f4a7c15;
    uint64_t mixed = ((pair & mask) + (mask >> 5)) * golden;
    return &table->buckets[(mixed ^ mixed >> 32) * golden >> table->hash_shift];
}

static struct matches matches_of(const struct watch_table *table, const struct sa_key *key)
{
    return (struct matches){.table = table, .pair = sa_key_high(key)};
}

/* NULL after the last. */
static inline struct watch_count *next_match(struct matches *matches)
{
    const struct watch_table *table = matches->table;
    for (;;) {
        while (matches->next) {
            struct watch_count *watch = &table->counts[matches->next - 1];
            matches->next = watch->next;
            if (watch->mask == matches->mask && (matches->pair & watch->mask) == watch->prefixes)
                return watch;
        }
        if (matches->masks_tried == table->masks.count)
            return NULL;
        matches->mask = table->masks.items[matches->masks_tried++];
        matches->next = *bucket_of(table, matches->pair, matches->mask);
    }
}

static inline bool allows(const struct watch_count *watch, const struct sa_key *key)
{
    return prefix_contains(watch->source, key->source) && prefix_contains(watch->rp, key->rp);
}

static uint32_t second_of(msdp_time time)
{
    return (uint32_t)((uint64_t)time / SECONDS(1));
}

static uint32_t first_counted_second(uint32_t overdue_seconds, msdp_time now)
{
    return second_of(now) > overdue_seconds ? second_of(now) - overdue_seconds : 0;
}

static bool is_recent(msdp_time time, uint32_t overdue_seconds, msdp_time now)
{
    return time != TIME_UNSET && second_of(time) >= first_counted_second(overdue_seconds, now);
}

static msdp_time time_of(const struct sa_entry *entry, bool cached, msdp_time now)
{
    return cached && entry->peer == NO_PEER ? ANNOUNCED : sa_entry_refreshed(entry, now);
}

/* Each time may be TIME_UNSET, for a pair that has none, or ANNOUNCED. False if memory ran out. */
static inline bool move_pair(struct watch_count *watch, msdp_time from, msdp_time to, msdp_time now)
{
    if (from == to)
        return true;
    if (from == ANNOUNCED)
        watch->announced--;
    else if (from != TIME_UNSET)
        second_counts_subtract(&watch->learned, second_of(from));
    if (to == ANNOUNCED)
        watch->announced++;
    else if (to == now || is_recent(to, watch->overdue_seconds, now))
        return second_counts_add(&watch->learned, second_of(to));
    return true;
}

/* One entry's time goes from `before` to `after`. */
struct change {
    const struct sa_key *key;
    msdp_time before;
    msdp_time after;
    msdp_time refreshed; /* the time of its last SA, which `after` is not if it is ANNOUNCED */
};

static void note_unexpected(struct watch_count *watch, const struct change *change)
{
    if (!watch->only)
        return;
    watch->unexpected_announced += change->after == ANNOUNCED;
    watch->unexpected_announced -= change->before == ANNOUNCED;
    if (change->refreshed >= watch->unexpected_seen) {
        watch->unexpected_seen = change->refreshed;
        watch->unexpected = *change->key;
    }
}

/* The latest time of the key's pair in one tree, among these RPs. The cached key is left out. */
static msdp_time latest_in(const struct sa_tree *tree, bool cached, const struct sa_key *key,
                           struct prefix rps, msdp_time now)
{
    struct sa_iterator iterator =
        sa_iterator_from(tree, (struct sa_key){key->group, key->source, prefix_first(rps)});
    msdp_time latest = TIME_UNSET;
    for (unsigned i = 0; i < WATCH_MAX_RPS_OF_A_PAIR; i++) {
        const struct sa_entry *entry = sa_iterator_next_of_pair(&iterator, key);
        if (!entry || !prefix_contains(rps, entry->key.rp))
            break;
        if (!cached || entry->key.rp != key->rp)
            latest = time_max(latest, time_of(entry, cached, now));
    }
    return latest;
}

static msdp_time latest_of_others(const struct watch_counts *counts, const struct sa_key *key,
                                  struct prefix rps, msdp_time now)
{
    msdp_time latest = sa_tree_has_no_other_rp(counts->cache, key)
                           ? TIME_UNSET
                           : latest_in(counts->cache, true, key, rps, now);
    if (counts->removed.count > 0)
        latest = time_max(latest, latest_in(&counts->removed, false, key, rps, now));
    return latest;
}

static void apply(struct watch_counts *counts, const struct change *change, msdp_time now)
{
    struct matches matches = matches_of(&counts->table, change->key);
    /* Watches that allow the key and have RP prefixes of one length have the same RP prefix. */
    int known_length = -1;
    msdp_time others = TIME_UNSET;
    for (struct watch_count *watch; (watch = next_match(&matches));) {
        if (!allows(watch, change->key)) {
            note_unexpected(watch, change);
            continue;
        }
        if (watch->rp.length != known_length)
            others = latest_of_others(counts, change->key, watch->rp, now);
        known_length = watch->rp.length;
        watch->last_seen = time_max(watch->last_seen, change->refreshed);
        if (!move_pair(watch, time_max(others, change->before), time_max(others, change->after),
                       now))
            counts->dropped++;
    }
}

void watch_counts_prefetch(const struct watch_counts *counts, const struct sa_key *keys,
                           size_t count)
{
    const struct watch_table *table = &counts->table;
    VEC_EACH (mask, &table->masks) {
        for (size_t i = 0; i < count; i++) {
            uint16_t first = *bucket_of(table, sa_key_high(&keys[i]), *mask);
            __builtin_prefetch(&table->counts[first - (first > 0)], 1);
        }
    }
}

void watch_counts_add(struct watch_counts *counts, const struct sa_entry *entry, msdp_time now)
{
    if (counts->table.count == 0)
        return;
    struct change change = {&entry->key, TIME_UNSET, time_of(entry, true, now),
                            sa_entry_refreshed(entry, now)};
    apply(counts, &change, now);
}

void watch_counts_refresh(struct watch_counts *counts, const struct sa_entry *entry, msdp_time now)
{
    if (counts->table.count == 0)
        return;
    msdp_time before = time_of(entry, true, now);
    apply(counts, &(struct change){&entry->key, before, time_max(before, now), now}, now);
}

static bool is_counted(const struct watch_table *table, const struct sa_key *key,
                       msdp_time refreshed, msdp_time now)
{
    if (!is_recent(refreshed, table->longest_overdue, now))
        return false;
    struct matches matches = matches_of(table, key);
    for (const struct watch_count *watch; (watch = next_match(&matches));)
        if (is_recent(refreshed, watch->overdue_seconds, now))
            return true;
    return false;
}

/*
 * Left in the counts, the pair would count twice if it came back. The cache cannot be searched
 * during a sweep, so other RPs' entries of the pair are not considered, and a count may fall short.
 */
static void drop(struct watch_counts *counts, const struct sa_key *key, msdp_time refreshed)
{
    struct matches matches = matches_of(&counts->table, key);
    for (struct watch_count *watch; (watch = next_match(&matches));)
        if (allows(watch, key))
            second_counts_subtract(&watch->learned, second_of(refreshed));
    counts->dropped++;
}

void watch_counts_remove(struct watch_counts *counts, const struct sa_entry *entry, msdp_time now)
{
    if (counts->table.count == 0)
        return;
    msdp_time refreshed = sa_entry_refreshed(entry, now);
    if (entry->peer == NO_PEER)
        apply(counts, &(struct change){&entry->key, ANNOUNCED, refreshed, refreshed}, now);
    if (!is_counted(&counts->table, &entry->key, refreshed, now))
        return;
    if (counts->removed.count == 0)
        counts->sweep_due = now + SECONDS(SWEEP_SECONDS);
    bool added = false;
    struct sa_entry *kept = counts->removed.count < WATCH_MAX_REMOVED_ENTRIES
                                ? sa_tree_insert(&counts->removed, &entry->key, NULL, &added)
                                : sa_tree_find(&counts->removed, &entry->key);
    /* An entry that has passed to another peer's older copy is removed twice. */
    if (!kept)
        drop(counts, &entry->key, refreshed);
    else if (added || sa_entry_refreshed(kept, now) < refreshed)
        *kept = *entry;
}

struct watch_reading watch_counts_read(const struct watch_counts *counts, size_t index,
                                       msdp_time now)
{
    const struct watch_count *watch = &counts->table.counts[index];
    uint32_t first = first_counted_second(watch->overdue_seconds, now);
    return (struct watch_reading){
        .pairs = watch->announced + second_counts_from(&watch->learned, first),
        .last_seen = watch->last_seen,
        .has_unexpected = watch->unexpected_announced > 0 ||
                          is_recent(watch->unexpected_seen, watch->overdue_seconds, now),
        .unexpected = watch->unexpected,
    };
}

void watch_counts_prune(struct watch_counts *counts, size_t index, msdp_time now)
{
    struct watch_count *watch = &counts->table.counts[index];
    second_counts_drop_before(&watch->learned, first_counted_second(watch->overdue_seconds, now));
}

msdp_time watch_counts_deadline(const struct watch_counts *counts)
{
    return counts->removed.count > 0 ? counts->sweep_due : TIME_NEVER;
}

struct sweep {
    uint32_t overdue_seconds;
    msdp_time now;
};

static bool keep_if_recent(struct sa_entry *entry, void *context)
{
    const struct sweep *sweep = context;
    return is_recent(sa_entry_refreshed(entry, sweep->now), sweep->overdue_seconds, sweep->now);
}

void watch_counts_tick(struct watch_counts *counts, msdp_time now)
{
    if (now < watch_counts_deadline(counts) ||
        !sa_tree_sweep(&counts->removed, &counts->sweep_cursor, SWEEP_BUDGET, keep_if_recent,
                       &(struct sweep){counts->table.longest_overdue, now}))
        return;
    counts->sweep_cursor = SA_KEY_FIRST;
    counts->sweep_due = now + SECONDS(SWEEP_SECONDS);
    if (counts->removed.count == 0)
        sa_tree_clear(&counts->removed);
}

size_t watch_table_position(const struct watch_table *table, const char *name)
{
    size_t low = 0;
    for (size_t high = table->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(table->configs[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct watch_config *watch_table_find(const struct watch_table *table, const char *name)
{
    size_t at = watch_table_position(table, name);
    bool found = at < table->count && strcmp(table->configs[at].name, name) == 0;
    return found ? &table->configs[at] : NULL;
}

bool watch_counts_alike(const struct watch_config *a, const struct watch_config *b)
{
    return prefix_compare(&a->group, &b->group) == 0 &&
           prefix_compare(&a->source, &b->source) == 0 && prefix_compare(&a->rp, &b->rp) == 0 &&
           a->only == b->only && a->overdue_seconds == b->overdue_seconds;
}

/* The present counts of this watch, if they still hold for it. */
static struct watch_count *find_alike(const struct watch_table *table,
                                      const struct watch_config *config)
{
    const struct watch_config *present = watch_table_find(table, config->name);
    bool alike = present && watch_counts_alike(present, config);
    return alike ? &table->counts[present - table->configs] : NULL;
}

static struct watch_count count_for(const struct watch_config *config)
{
    uint64_t mask = (uint64_t)prefix_mask(config->group.length) << 32 |
                    (config->only ? 0 : prefix_mask(config->source.length));
    return (struct watch_count){
        .prefixes = ((uint64_t)config->group.address << 32 | config->source.address) & mask,
        .mask = mask,
        .source = config->source,
        .rp = config->rp,
        .overdue_seconds = config->overdue_seconds,
        .only = config->only,
    };
}

static bool add_to_buckets(struct watch_table *table, size_t index)
{
    struct watch_count *watch = &table->counts[index];
    uint16_t *bucket = bucket_of(table, watch->prefixes, watch->mask);
    watch->next = *bucket;
    *bucket = (uint16_t)(index + 1);
    VEC_EACH (mask, &table->masks)
        if (*mask == watch->mask)
            return true;
    return VEC_ADD(&table->masks, watch->mask);
}

static bool count_entry(struct watch_table *table, struct last_pair *lasts,
                        const struct sa_entry *entry, bool cached, msdp_time now)
{
    struct change change = {&entry->key, TIME_UNSET, time_of(entry, cached, now),
                            sa_entry_refreshed(entry, now)};
    struct matches matches = matches_of(table, &entry->key);
    for (struct watch_count *watch; (watch = next_match(&matches));) {
        if (!allows(watch, &entry->key)) {
            note_unexpected(watch, &change);
            continue;
        }
        struct last_pair *last = &lasts[watch - table->counts];
        msdp_time before = last->pair == matches.pair ? last->time : TIME_UNSET;
        *last = (struct last_pair){matches.pair, time_max(before, change.after)};
        watch->last_seen = time_max(watch->last_seen, change.refreshed);
        if (!move_pair(watch, before, last->time, now))
            return false;
    }
    return true;
}

/* Walks both trees as one, so that the entries of a pair follow each other. */
static bool count_afresh(const struct watch_counts *counts, struct watch_table *table,
                         msdp_time now)
{
    struct sa_iterator in_cache = sa_iterator_from(counts->cache, SA_KEY_FIRST);
    struct sa_iterator in_removed = sa_iterator_from(&counts->removed, SA_KEY_FIRST);
    const struct sa_entry *cached = sa_iterator_next(&in_cache);
    const struct sa_entry *removed = sa_iterator_next(&in_removed);
    struct last_pair *lasts = calloc(table->count, sizeof *lasts);
    bool counted = lasts != NULL;
    while (counted && (cached || removed)) {
        bool take_cached = !removed || (cached && sa_key_less(&cached->key, &removed->key));
        counted = count_entry(table, lasts, take_cached ? cached : removed, take_cached, now);
        if (take_cached)
            cached = sa_iterator_next(&in_cache);
        else
            removed = sa_iterator_next(&in_removed);
    }
    free(lasts);
    return counted;
}

/* Many watches are read at random, as the cache is, so they get huge pages too. */
static void *allocate(size_t size)
{
    size_t alignment = size >= SLAB_SIZE / 4 ? SLAB_SIZE : CACHE_LINE;
    size = (size + alignment - 1) / alignment * alignment;
    void *memory = aligned_alloc(alignment, size);
    if (memory && alignment == SLAB_SIZE && slab_prepare)
        slab_prepare(memory, size);
    return memory;
}

static bool table_init(struct watch_table *table, const struct watch_config *configs, size_t count)
{
    unsigned bits = 1;
    while ((size_t)1 << bits < count * BUCKETS_PER_WATCH)
        bits++;
    table->hash_shift = 64 - bits;
    size_t buckets_size = sizeof *table->buckets << bits;
    table->counts = allocate(count * sizeof *table->counts + buckets_size);
    if (!table->counts)
        return false;
    table->buckets = memset(table->counts + count, 0, buckets_size);
    table->configs = configs;
    table->count = count;
    for (size_t i = 0; i < count; i++) {
        table->counts[i] = count_for(&configs[i]);
        if (table->longest_overdue < configs[i].overdue_seconds)
            table->longest_overdue = configs[i].overdue_seconds;
    }
    return true;
}

/* Adds either the watches that keep their counts, or all the others. */
static bool fill_buckets(struct watch_table *table, const struct watch_table *present, bool kept)
{
    for (size_t i = 0; i < table->count; i++)
        if ((find_alike(present, &table->configs[i]) != NULL) == kept && !add_to_buckets(table, i))
            return false;
    return true;
}

bool watch_counts_prepare(const struct watch_counts *counts, struct watch_table *table,
                          const struct speaker_config *config, msdp_time now)
{
    if (config->watches.count == 0)
        return true;
    return table_init(table, config->watches.items, config->watches.count) &&
           fill_buckets(table, &counts->table, false) &&
           (table->masks.count == 0 || count_afresh(counts, table, now)) &&
           fill_buckets(table, &counts->table, true);
}

void watch_counts_commit(struct watch_counts *counts, struct watch_table *table)
{
    struct watch_table previous = counts->table;
    for (size_t i = 0; i < table->count; i++) {
        struct watch_count *kept = find_alike(&previous, &table->configs[i]);
        if (!kept)
            continue;
        kept->next = table->counts[i].next;
        table->counts[i] = *kept;
        kept->learned = (struct second_counts){0};
    }
    counts->table = *table;
    *table = previous;
}
