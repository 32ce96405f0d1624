#include "core/sa/origin.h"

void origin_init(struct origin *origin, struct local_addresses *addresses, struct sa_tree *cache,
                 struct sa_filters *filters, struct sa_limits *limits, struct received *received,
                 struct flood *flood, struct watch_counts *watch_counts,
                 struct telemetry *telemetry, msdp_time now)
{
    origin->addresses = addresses;
    origin->cache = cache;
    origin->filters = filters;
    origin->limits = limits;
    origin->received = received;
    origin->flood = flood;
    origin->watch_counts = watch_counts;
    origin->telemetry = telemetry;
    origin->started = now;
    origin->timeout_due = TIME_NEVER;
}

void origin_free(struct origin *origin)
{
    sa_tree_clear(&origin->sources);
    for (size_t i = 0; i < ADVERTISEMENT_SECONDS; i++)
        VEC_FREE(&origin->seconds[i]);
}

static struct sa_key key_of(struct source_group local, ipv4 rp)
{
    return (struct sa_key){local.group, local.source, rp};
}

static struct sa_entry *find_source(const struct origin *origin, struct source_group local)
{
    struct sa_key key = key_of(local, 0);
    return sa_tree_find(&origin->sources, &key);
}

static struct sa_entry *find_announced(const struct origin *origin, struct source_group local)
{
    struct sa_key key = key_of(local, origin->addresses->originator);
    struct sa_entry *entry = sa_tree_find(origin->cache, &key);
    return entry && entry->peer == NO_PEER ? entry : NULL;
}

unsigned origin_learned_by(const struct origin *origin, struct source_group local)
{
    const struct sa_entry *source = find_source(origin, local);
    return source ? source->flags : 0;
}

bool origin_is_announced(const struct origin *origin, struct source_group local)
{
    return find_announced(origin, local) != NULL;
}

static void withdraw(struct origin *origin, struct source_group local, const char *reason,
                     msdp_time now)
{
    const struct sa_entry *entry = find_announced(origin, local);
    if (!entry)
        return;
    struct sa_key key = entry->key;
    sa_limit_remove(origin->limits, entry);
    watch_counts_remove(origin->watch_counts, entry, now);
    event_log_add_sa(&origin->telemetry->events, EVENT_SA_REMOVED, &key, 0, reason, now);
    sa_tree_remove(origin->cache, &key);
}

/* Puts a source into the cache as ours, in place of any learned entry with its key. */
static void add_to_cache(struct origin *origin, struct source_group local,
                         const struct data_packet *packet, msdp_time now)
{
    struct sa_key key = key_of(local, origin->addresses->originator);
    bool added;
    enum verdict reason = REFUSE_NO_MEMORY;
    struct sa_entry *entry = sa_limit_allows(origin->limits, NULL, local.source, &reason)
                                 ? sa_tree_insert(origin->cache, &key, NULL, &added)
                                 : NULL;
    if (!entry) {
        sa_limit_note_refusal(origin->limits, NULL, &key, reason, now);
        if (may_log(&origin->limits->source_log, now))
            telemetry_log(origin->telemetry, LEVEL_WARNING, now, "not announcing (%s, %s): %s",
                          IPV4_TEXT(local.source), IPV4_TEXT(local.group), verdict_name(reason));
        return;
    }
    if (!added && entry->peer != NO_PEER)
        received_end_copies(origin->received, entry, now);
    if (!added) {
        sa_limit_remove(origin->limits, entry);
        watch_counts_remove(origin->watch_counts, entry, now);
    }
    sa_entry_start(entry, now);
    watch_counts_add(origin->watch_counts, entry, now);
    sa_limit_add(origin->limits, NULL, local.source, now);
    event_log_add_sa(&origin->telemetry->events, EVENT_SA_ADDED, &key, 0, NULL, now);
    flood_append(origin->flood, entry, packet);
}

/* It counts a hit in the lists, so it is called once for each decision. */
static bool passes_filter(struct origin *origin, struct source_group local, msdp_time now)
{
    struct sa_key key = key_of(local, origin->addresses->originator);
    return sa_filter_permits(origin->filters, NULL, &origin->config->redistribute, &key, now);
}

/* Announces or withdraws a source as policy has it now. Returns its entry if it had one before. */
static struct sa_entry *review(struct origin *origin, struct source_group local, msdp_time now)
{
    if (!passes_filter(origin, local, now)) {
        withdraw(origin, local, "redistribute", now);
        return NULL;
    }
    struct sa_entry *entry = find_announced(origin, local);
    if (!entry)
        add_to_cache(origin, local, NULL, now);
    return entry;
}

/* Strides of 37, which is prime to 60 and near its golden section, spread any number evenly. */
static size_t nth_second(size_t n)
{
    return n * 37 % ADVERTISEMENT_SECONDS;
}

/* The first second with room in its last message, when all may have as many as the load needs. */
static size_t choose_second(const struct origin *origin)
{
    size_t messages = origin->sources.count / ((size_t)ADVERTISEMENT_SECONDS * SA_MAX_ENTRIES) + 1;
    size_t n = 0;
    while (origin->seconds[nth_second(n)].count >= messages * SA_MAX_ENTRIES)
        n++;
    return nth_second(n);
}

static int64_t next_used_second(const struct origin *origin)
{
    int64_t second = origin->next_second;
    while (origin->seconds[second % ADVERTISEMENT_SECONDS].count == 0)
        second++;
    return second;
}

static msdp_time next_advertisement(const struct origin *origin)
{
    if (origin->sources.count == 0)
        return TIME_NEVER;
    return origin->started + SECONDS(next_used_second(origin));
}

static struct sa_entry *new_source(struct origin *origin, struct source_group local, msdp_time now)
{
    /* Seconds that passed while they were empty must not fall due now. */
    if (next_advertisement(origin) > now)
        origin->next_second = (now - origin->started) / SECONDS(1) + 1;
    size_t second = choose_second(origin);
    struct sa_key key = key_of(local, 0);
    if (!VEC_ADD(&origin->seconds[second], local))
        return NULL;
    struct sa_entry *source = sa_tree_insert(&origin->sources, &key, NULL, &(bool){false});
    if (!source) {
        origin->seconds[second].count--;
        return NULL;
    }
    sa_entry_start(source, now);
    sa_entry_set_peer(source, (unsigned)second, ACCEPT_RESTORED);
    return source;
}

static msdp_time timeout_of(const struct origin *origin, const struct sa_entry *source,
                            msdp_time now)
{
    return sa_entry_refreshed(source, now) + SECONDS(origin->config->source_timeout_seconds.value);
}

static void set_learned_by(struct origin *origin, struct sa_entry *source, unsigned kinds)
{
    for (enum learned_by kind = 0; kind < LEARNED_BY_KINDS; kind++)
        origin->source_counts[kind] += (size_t)(kinds >> kind & 1) - (source->flags >> kind & 1);
    source->flags = (uint8_t)kinds;
}

/* Sources that are not announced may fill the table, but keep out none that would be. */
static bool has_room_for(struct origin *origin, struct source_group local, bool permitted)
{
    size_t limit = origin->config->global_sa_limit.value + origin->source_counts[LEARNED_BY_CONFIG];
    return origin->sources.count < limit ||
           (permitted && origin->sources.count < 2 * limit &&
            origin->cache->count - origin->limits->learned < limit &&
            sa_limit_allows(origin->limits, NULL, local.source, &(enum verdict){0}));
}

bool origin_add(struct origin *origin, struct source_group local, enum learned_by kind,
                const struct data_packet *packet, msdp_time now)
{
    struct sa_entry *source = find_source(origin, local);
    bool announce = !source && passes_filter(origin, local, now);
    if (!source && (kind == LEARNED_BY_CONFIG || has_room_for(origin, local, announce)))
        source = new_source(origin, local, now);
    if (!source)
        return false;
    set_learned_by(origin, source, source->flags | 1U << kind);
    if (learned_by_expires(kind)) {
        sa_entry_refresh(source, now);
        origin->timeout_due = time_min(origin->timeout_due, timeout_of(origin, source, now));
    }
    if (announce) {
        add_to_cache(origin, local, packet, now);
        flood_announce(origin->flood, now);
    }
    return true;
}

/* Returns whether the source stays. If not, the caller takes it out of its second. */
static bool keep_learned_by(struct origin *origin, struct sa_entry *source, unsigned kinds,
                            msdp_time now)
{
    struct sa_key key = source->key;
    set_learned_by(origin, source, source->flags & kinds);
    if (source->flags)
        return true;
    sa_tree_remove(&origin->sources, &key);
    withdraw(origin, (struct source_group){key.group, key.source}, "source-gone", now);
    return false;
}

void origin_remove(struct origin *origin, struct source_group local, enum learned_by kind,
                   msdp_time now)
{
    struct sa_entry *source = find_source(origin, local);
    if (!source)
        return;
    __typeof__(&origin->seconds[0]) second = &origin->seconds[source->peer];
    if (keep_learned_by(origin, source, ~(1U << kind), now))
        return;
    size_t at = 0;
    while (source_group_compare(&second->items[at], &local) != 0)
        at++;
    second->items[at] = second->items[--second->count];
}

static bool prune_source(struct origin *origin, struct source_group local,
                         origin_keep_function *keep, void *context, msdp_time now)
{
    struct sa_entry *source = find_source(origin, local);
    msdp_time timeout = timeout_of(origin, source, now);
    unsigned kinds = 0;
    for (enum learned_by kind = 0; kind < LEARNED_BY_KINDS; kind++) {
        if (!(source->flags >> kind & 1) || (learned_by_expires(kind) && now >= timeout) ||
            (keep && !keep(context, local, kind)))
            continue;
        kinds |= 1U << kind;
        if (learned_by_expires(kind))
            origin->timeout_due = time_min(origin->timeout_due, timeout);
    }
    return keep_learned_by(origin, source, kinds, now);
}

void origin_prune(struct origin *origin, origin_keep_function *keep, void *context, msdp_time now)
{
    origin->timeout_due = TIME_NEVER;
    for (size_t i = 0; i < ADVERTISEMENT_SECONDS; i++) {
        size_t kept = 0;
        VEC_EACH (local, &origin->seconds[i])
            if (prune_source(origin, *local, keep, context, now))
                origin->seconds[i].items[kept++] = *local;
        origin->seconds[i].count = kept;
    }
    /* Many sources in churn would otherwise be gone through without pause. */
    origin->timeout_due =
        time_max(origin->timeout_due, now + (msdp_time)origin->sources.count / 50);
}

static bool is_still_configured(void *context, struct source_group local, enum learned_by kind)
{
    const struct origin *origin = context;
    return kind != LEARNED_BY_CONFIG ||
           VEC_FIND(&origin->config->local_sources, &local, source_group_compare);
}

static void move_to(struct origin *origin, ipv4 address, msdp_time now)
{
    telemetry_log(origin->telemetry, LEVEL_INFO, now, "the originator address is %s",
                  address ? IPV4_TEXT(address) : "unknown; local sources are not announced");
    for (size_t i = 0; i < ADVERTISEMENT_SECONDS; i++)
        VEC_EACH (local, &origin->seconds[i])
            withdraw(origin, *local, "new-originator", now);
    origin->addresses->originator = address;
    origin->current = false;
}

bool origin_prepare(struct origin *origin, const struct speaker_config *config)
{
    size_t added = 0;
    VEC_EACH (local, &config->local_sources)
        added += !find_source(origin, *local);
    size_t total = origin->sources.count + added;
    size_t most = total / ADVERTISEMENT_SECONDS + SA_MAX_ENTRIES; /* see choose_second() */
    for (size_t i = 0; added > 0 && i < ADVERTISEMENT_SECONDS; i++)
        if (!VEC_RESERVE(&origin->seconds[i], total < most ? total : most))
            return false;
    /* A new originator address gives every source a new key in the cache. */
    return sa_tree_reserve(&origin->sources, added) && sa_tree_reserve(origin->cache, total);
}

void origin_release(struct origin *origin)
{
    sa_tree_release(&origin->sources);
    sa_tree_release(origin->cache);
}

void origin_update(struct origin *origin, msdp_time now)
{
    ipv4 address = local_addresses_choose_originator(origin->addresses);
    if (address != origin->addresses->originator)
        move_to(origin, address, now);
    if (origin->current)
        return;
    origin_prune(origin, is_still_configured, origin, now);
    for (size_t i = 0; i < ADVERTISEMENT_SECONDS; i++)
        VEC_EACH (local, &origin->seconds[i])
            review(origin, *local, now);
    origin->current = true;
    VEC_EACH (local, &origin->config->local_sources)
        if (!origin_add(origin, *local, LEARNED_BY_CONFIG, NULL, now))
            origin->current = false;
    origin->retry_at = origin->current ? TIME_UNSET : now + SECONDS(ADVERTISEMENT_SECONDS);
    if (!origin->current)
        telemetry_log(origin->telemetry, LEVEL_ERROR, now,
                      "out of memory: local sources are missing");
    origin_release(origin);
    flood_announce(origin->flood, now);
}

msdp_time origin_deadline(const struct origin *origin)
{
    msdp_time due = time_min(next_advertisement(origin), origin->timeout_due);
    return origin->retry_at == TIME_UNSET ? due : time_min(due, origin->retry_at);
}

void origin_tick(struct origin *origin, msdp_time now)
{
    if (origin->retry_at != TIME_UNSET && now >= origin->retry_at)
        origin_update(origin, now);
    if (now >= origin->timeout_due)
        origin_prune(origin, NULL, NULL, now);
    if (now < next_advertisement(origin))
        return;
    /* After a long stall, one round makes up for all that were missed. */
    int64_t round_start = (now - origin->started) / SECONDS(1) - (ADVERTISEMENT_SECONDS - 1);
    if (origin->next_second < round_start)
        origin->next_second = round_start;

    int64_t second = next_used_second(origin);
    VEC_EACH (local, &origin->seconds[second % ADVERTISEMENT_SECONDS]) {
        struct sa_entry *entry = review(origin, *local, now);
        if (entry) {
            watch_counts_refresh(origin->watch_counts, entry, now);
            sa_entry_refresh(entry, now);
            flood_append(origin->flood, entry, NULL);
        }
    }
    origin->next_second = second + 1;
    flood_announce(origin->flood, now);
}
