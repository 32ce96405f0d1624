#include "core/sa/orphans.h"

#define REASON "peer-removed"

enum {
    MAX_SEARCHED = 16 /* peers, since each costs a look-up for each entry */
};

struct removal {
    orphans *list;
    struct expiry *expiry;
    const bool *stays;
    msdp_time now;
    size_t refused_count;
    peer_id refused[MAX_SEARCHED]; /* peers that stay, and have had entries refused lately */
};

/* Whether the peer's latest announcement of the entry failed peer-RPF. It then fills *copy. */
static bool failed_rpf(const struct rejected *rejected, peer_id id, const struct sa_key *key,
                       struct sa_copy *copy, msdp_time now)
{
    struct refused_entry refusal;
    if (!rejected_find(rejected, id, key, &refusal, now))
        return false;
    *copy = refusal.copy;
    return refusal.stands &&
           (copy->verdict == REFUSE_NOT_RPF_PEER || copy->verdict == REFUSE_NO_ROUTE);
}

static bool keep_if_peer_stays(const struct sa_entry *entry, const struct sa_copy *copy,
                               void *context)
{
    (void)entry;
    return ((const struct removal *)context)->stays[copy->peer];
}

static void log_removal(struct expiry *expiry, const struct orphan *orphan, msdp_time now)
{
    event_log_add_sa(&expiry->telemetry->events, EVENT_SA_REMOVED, &orphan->entry.key, orphan->peer,
                     REASON, now);
}

static bool has_failed_copy(const struct removal *removal, const struct sa_key *key)
{
    const struct rejected *rejected = &removal->expiry->received->rejected;
    struct sa_copy copy;
    for (size_t i = 0; i < removal->refused_count; i++)
        if (failed_rpf(rejected, removal->refused[i], key, &copy, removal->now))
            return true;
    return false;
}

/* The entries that are left with no copy are removed, and all but the orphans are logged. */
static bool sift(struct sa_entry *entry, void *context)
{
    const struct removal *removal = context;
    struct expiry *expiry = removal->expiry;
    if (entry->peer == NO_PEER ||
        received_sift(expiry->received, entry, keep_if_peer_stays, context, removal->now))
        return true;
    sa_limit_remove(expiry->limits, entry);
    watch_counts_remove(expiry->watch_counts, entry, removal->now);
    struct orphan orphan = {*entry, peer_address_by_id(expiry->peers, entry->peer)};
    if (!has_failed_copy(removal, &entry->key) || !VEC_ADD(removal->list, orphan))
        log_removal(expiry, &orphan, removal->now);
    return false;
}

void orphans_collect(orphans *list, struct expiry *expiry, const bool *stays, msdp_time now)
{
    struct removal removal = {.list = list, .expiry = expiry, .stays = stays, .now = now};
    VEC_EACH (peer, &expiry->peers->sorted) {
        msdp_time latest = expiry->received->rejected.by_peer[(*peer)->id].latest;
        if (stays[(*peer)->id] && removal.refused_count < MAX_SEARCHED && latest != TIME_UNSET &&
            now - latest < SECONDS(expiry->config->sa_hold_seconds.value))
            removal.refused[removal.refused_count++] = (*peer)->id;
    }
    sa_tree_sweep(expiry->cache, &SA_KEY_FIRST, SIZE_MAX, sift, &removal);
    flood_forget_unread(expiry->flood);
}

struct adoption {
    struct expiry *expiry;
    struct rpf *rpf;
    struct sa_filters *filters;
    msdp_time now;
};

static bool adopt(const struct adoption *adoption, const struct orphan *orphan, struct peer *peer)
{
    struct expiry *expiry = adoption->expiry;
    struct rejected *rejected = &expiry->received->rejected;
    const struct sa_key *key = &orphan->entry.key;
    msdp_time now = adoption->now;
    struct sa_copy copy;
    if (!failed_rpf(rejected, peer->id, key, &copy, now))
        return false;
    copy.verdict = rpf_predict(adoption->rpf, peer, key->rp);
    bool added = false;
    struct sa_entry *entry = NULL;
    if (verdict_accepts(copy.verdict) &&
        sa_filter_permits(adoption->filters, peer, &peer->config->filter_in, key, now) &&
        sa_limit_allows(expiry->limits, peer, key->source, &(enum verdict){0}))
        entry = sa_tree_insert(expiry->cache, key, NULL, &added);
    if (!entry || !added)
        return false;
    *entry = orphan->entry;
    received_install(expiry->received, entry, &copy, now);
    rejected_outdate(rejected, peer->id, key);
    sa_limit_add(expiry->limits, peer, key->source, now);
    watch_counts_add(expiry->watch_counts, entry, now);
    expiry_schedule(expiry, expiry_time(expiry, entry, now));
    return true;
}

void orphans_adopt(orphans *list, struct expiry *expiry, struct rpf *rpf,
                   struct sa_filters *filters, msdp_time now)
{
    struct adoption adoption = {expiry, rpf, filters, now};
    VEC_EACH (orphan, list) {
        bool adopted = false;
        for (size_t i = 0; !adopted && i < expiry->peers->sorted.count; i++)
            adopted = adopt(&adoption, orphan, expiry->peers->sorted.items[i]);
        if (!adopted)
            log_removal(expiry, orphan, now);
    }
    VEC_FREE(list);
}
