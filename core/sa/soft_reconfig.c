#include "core/sa/soft_reconfig.h"

enum {
    RULES_PER_STEP = 1 << 21,
    RULES_WORTH_A_PATTERN = 500,
};

struct recheck {
    struct soft_reconfig *soft_reconfig;
    msdp_time now;
    bool enforce;
    enum verdict reason; /* for which a copy was last refused */
};

void soft_reconfig_init(struct soft_reconfig *soft_reconfig, struct peer_table *peers,
                        struct sessions *sessions, struct sa_tree *cache, struct matcher *matcher,
                        struct sa_filters *filters, struct sa_limits *limits,
                        struct received *received, struct flood *flood,
                        struct watch_counts *watch_counts, struct telemetry *telemetry)
{
    soft_reconfig->peers = peers;
    soft_reconfig->sessions = sessions;
    soft_reconfig->cache = cache;
    soft_reconfig->matcher = matcher;
    soft_reconfig->filters = filters;
    soft_reconfig->limits = limits;
    soft_reconfig->received = received;
    soft_reconfig->flood = flood;
    soft_reconfig->watch_counts = watch_counts;
    soft_reconfig->telemetry = telemetry;
}

void soft_reconfig_peer(struct soft_reconfig *soft_reconfig, struct peer *peer,
                        const struct peer_config *before, msdp_time now)
{
    const struct peer_config *config = peer->config;
    /* MSDP cannot take an SA back, but what is newly allowed need not wait for its refresh. */
    bool was_member = before->monitor_groups.count > 0;
    if (!filter_unchanged(soft_reconfig->matcher, &config->filter_out, &before->filter_out) ||
        (was_member && !peer_is_monitored(peer))) {
        flood_restart(soft_reconfig->flood, peer);
        session_want_output(soft_reconfig->sessions, peer, now);
    }
    if (!filter_unchanged(soft_reconfig->matcher, &config->filter_in, &before->filter_in)) {
        soft_reconfig->recheck[peer->id] = soft_reconfig->filters_due = true;
        soft_reconfig->cursor = SA_KEY_FIRST;
    }
    if (config->sa_limit.line &&
        (!before->sa_limit.line || before->sa_limit.value != config->sa_limit.value))
        soft_reconfig->limits_due = true;
    if (!was_member && peer_is_monitored(peer))
        soft_reconfig->members_due = soft_reconfig->limits_due = true;
    rejected_trim(&soft_reconfig->received->rejected, peer->id);
}

void soft_reconfig_remove_peer(struct soft_reconfig *soft_reconfig, peer_id id)
{
    soft_reconfig->recheck[id] = false;
}

static bool refuse_copy(const struct sa_entry *entry, const struct sa_copy *copy, void *context)
{
    const struct recheck *recheck = context;
    struct soft_reconfig *soft_reconfig = recheck->soft_reconfig;
    rejected_note(&soft_reconfig->received->rejected, &entry->key,
                  &(struct sa_copy){copy->peer, recheck->reason, copy->first, copy->last},
                  recheck->reason == REFUSE_SA_FILTER ? &soft_reconfig->filters->decision : NULL,
                  recheck->now);
    return false;
}

/* For an entry that has no copy left. */
static bool evict(const struct recheck *recheck, const struct sa_entry *entry)
{
    struct soft_reconfig *soft_reconfig = recheck->soft_reconfig;
    event_log_add_sa(&soft_reconfig->telemetry->events, EVENT_SA_REMOVED, &entry->key,
                     peer_address_by_id(soft_reconfig->peers, entry->peer),
                     verdict_name(recheck->reason), recheck->now);
    watch_counts_remove(soft_reconfig->watch_counts, entry, recheck->now);
    soft_reconfig->removed++;
    return false;
}

static bool count_again(struct sa_entry *entry, void *context)
{
    struct recheck *recheck = context;
    struct soft_reconfig *soft_reconfig = recheck->soft_reconfig;
    struct peer *peer = soft_reconfig->peers->by_id[entry->peer];
    enum verdict reason = REFUSE_NO_MEMORY;
    if (recheck->enforce &&
        !sa_limit_allows(soft_reconfig->limits, peer, entry->key.source, &reason)) {
        sa_limit_note_eviction(soft_reconfig->limits, peer, entry->key.source, reason,
                               recheck->now);
        recheck->reason = reason;
        if (peer)
            received_sift(soft_reconfig->received, entry, refuse_copy, recheck, recheck->now);
        return evict(recheck, entry);
    }
    sa_limit_add(soft_reconfig->limits, peer, entry->key.source, recheck->now);
    return true;
}

/* Where a limit is enforced and exceeded, the entries with the lowest keys stay. */
static void recount(struct soft_reconfig *soft_reconfig, bool enforce, msdp_time now)
{
    sa_limit_reset(soft_reconfig->limits);
    sa_tree_sweep(soft_reconfig->cache, &SA_KEY_FIRST, SIZE_MAX, count_again,
                  &(struct recheck){soft_reconfig, now, .enforce = enforce});
}

static bool sift(struct recheck *recheck, struct sa_entry *entry, copy_keep_function *keep)
{
    struct soft_reconfig *soft_reconfig = recheck->soft_reconfig;
    if (entry->peer == NO_PEER ||
        received_sift(soft_reconfig->received, entry, keep, recheck, recheck->now))
        return true;
    sa_limit_remove(soft_reconfig->limits, entry);
    return evict(recheck, entry);
}

static bool passes_filter(const struct sa_entry *entry, const struct sa_copy *copy, void *context)
{
    const struct recheck *recheck = context;
    struct soft_reconfig *soft_reconfig = recheck->soft_reconfig;
    const struct peer *peer = soft_reconfig->peers->by_id[copy->peer];
    return !soft_reconfig->recheck[peer->id] ||
           sa_filter_permits(soft_reconfig->filters, peer, &peer->config->filter_in, &entry->key,
                             recheck->now) ||
           refuse_copy(entry, copy, context);
}

static bool filter_again(struct sa_entry *entry, void *recheck)
{
    return sift(recheck, entry, passes_filter);
}

/* An ordinary peer's entry that cannot pass to another is left for recount() to judge. */
static bool fits_sa_limit(const struct sa_entry *entry, const struct sa_copy *copy, void *context)
{
    const struct recheck *recheck = context;
    struct soft_reconfig *soft_reconfig = recheck->soft_reconfig;
    const struct peer *peer = soft_reconfig->peers->by_id[copy->peer];
    const struct number_setting *limit = &peer->config->sa_limit;
    bool is_member = peer_is_monitored(peer);
    if (!limit->line || (!is_member && copy->peer != entry->peer) ||
        ++soft_reconfig->kept[peer->id] <= limit->value ||
        (!is_member && !(entry->flags & SA_HAS_COPIES)))
        return true;
    sa_limit_note_eviction(soft_reconfig->limits, peer, entry->key.source, REFUSE_SA_LIMIT,
                           recheck->now);
    return refuse_copy(entry, copy, context);
}

static bool limit_again(struct sa_entry *entry, void *recheck)
{
    return sift(recheck, entry, fits_sa_limit);
}

static void enforce_limits(struct soft_reconfig *soft_reconfig, msdp_time now)
{
    bool any_over = false;
    VEC_EACH (item, &soft_reconfig->peers->sorted) {
        const struct number_setting *limit = &(*item)->config->sa_limit;
        soft_reconfig->kept[(*item)->id] = 0;
        any_over |= limit->line && sa_limit_count(soft_reconfig->limits, *item) > limit->value;
    }
    if (any_over)
        sa_tree_sweep(soft_reconfig->cache, &SA_KEY_FIRST, SIZE_MAX, limit_again,
                      &(struct recheck){soft_reconfig, now, .reason = REFUSE_SA_LIMIT});
    recount(soft_reconfig, true, now);
}

static bool mark_members(struct sa_entry *entry, void *context)
{
    const struct recheck *recheck = context;
    if (entry->peer != NO_PEER)
        received_mark_members(recheck->soft_reconfig->received, entry, recheck->now);
    return true;
}

/* As many entries as could each go through every rule that there is. */
static size_t entries_per_step(const struct soft_reconfig *soft_reconfig)
{
    size_t copies_each =
        copies_per_entry(&soft_reconfig->received->copies, soft_reconfig->cache->count);
    size_t rules = 64;
    VEC_EACH (list, &soft_reconfig->config->policy->lists)
        rules += (*list)->rules.count * ((*list)->kind == LIST_AS_PATH ? RULES_WORTH_A_PATTERN : 1);
    return RULES_PER_STEP / rules / (1 + copies_each) + 1;
}

void soft_reconfig_tick(struct soft_reconfig *soft_reconfig, msdp_time now)
{
    if (!soft_reconfig_needs_tick(soft_reconfig))
        return;
    if (soft_reconfig->filters_due &&
        !sa_tree_sweep(soft_reconfig->cache, &soft_reconfig->cursor,
                       entries_per_step(soft_reconfig), filter_again,
                       &(struct recheck){soft_reconfig, now, .reason = REFUSE_SA_FILTER}))
        return;
    if (soft_reconfig->limits_due)
        enforce_limits(soft_reconfig, now);
    VEC_EACH (peer, &soft_reconfig->peers->sorted)
        soft_reconfig->recheck[(*peer)->id] = false;
    flood_forget_unread(soft_reconfig->flood);
    if (soft_reconfig->removed > 0)
        telemetry_log(soft_reconfig->telemetry, LEVEL_INFO, now,
                      "the new policy removed %zu cache entries", soft_reconfig->removed);
    soft_reconfig->filters_due = soft_reconfig->limits_due = false;
    soft_reconfig->cursor = SA_KEY_FIRST;
    soft_reconfig->removed = 0;
}

void soft_reconfig_start(struct soft_reconfig *soft_reconfig, const struct speaker_config *before,
                         msdp_time now)
{
    const struct speaker_config *config = soft_reconfig->config;
    if (soft_reconfig->members_due) {
        sa_tree_sweep(soft_reconfig->cache, &SA_KEY_FIRST, SIZE_MAX, mark_members,
                      &(struct recheck){soft_reconfig, .now = now});
        flood_forget_unread(soft_reconfig->flood);
        soft_reconfig->members_due = false;
    }
    /* Which sources are counted depends on the group limits, so those cannot wait. */
    bool new_group_limits = !sa_limit_same_group_limits(config, before);
    if (new_group_limits)
        recount(soft_reconfig, false, now);
    if (new_group_limits || config->global_sa_limit.value != before->global_sa_limit.value)
        soft_reconfig->limits_due = true;
    soft_reconfig_tick(soft_reconfig, now);
}
