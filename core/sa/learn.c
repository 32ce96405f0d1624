#include "core/sa/learn.h"

/* One message on its way into the cache. */
struct incoming {
    struct learner *learner;
    struct peer *peer;
    const struct sa_message *sa;
    struct new_entries *new_entries;
    msdp_time now;
};

void learner_init(struct learner *learner, struct sa_tree *cache, struct rpf *rpf,
                  struct sa_filters *filters, struct sa_limits *limits, struct rejected *rejected,
                  struct expiry *expiry, struct flood *flood, struct damping *damping,
                  struct requests *requests, struct watch_counts *watch_counts,
                  struct cache_alarms *cache_alarms, struct telemetry *telemetry)
{
    learner->cache = cache;
    learner->rpf = rpf;
    learner->filters = filters;
    learner->limits = limits;
    learner->rejected = rejected;
    learner->expiry = expiry;
    learner->flood = flood;
    learner->damping = damping;
    learner->requests = requests;
    learner->watch_counts = watch_counts;
    learner->cache_alarms = cache_alarms;
    learner->telemetry = telemetry;
}

static struct sa_key key_at(const struct sa_message *sa, unsigned index)
{
    return (struct sa_key){sa->entries[index].group, sa->entries[index].source, sa->rp};
}

static void refuse(const struct incoming *in, unsigned index, enum verdict reason)
{
    struct sa_key key = key_at(in->sa, index);
    in->learner->telemetry->refused_entries[reason]++;
    in->peer->counters[COUNT_REFUSED_SA_ENTRIES]++;
    rejected_note(in->learner->rejected, &key, in->peer->address, reason, in->now);
    sa_limit_note_refusal(in->learner->limits, in->peer, &key, reason, in->now);
    in->peer->counters[COUNT_FILTERED_IN_SA_ENTRIES] += reason == REFUSE_SA_FILTER;
    /* Peer-RPF and filters refuse entries all day long, so that is no cause for a warning. */
    bool routine = reason < REFUSE_BAD_RP;
    if (routine ? in->peer->debug && (index == 0 || reason == REFUSE_SA_FILTER)
                : may_log(&in->peer->refusal_log, in->now))
        PEER_LOG(in->learner->telemetry, routine ? LEVEL_DEBUG : LEVEL_WARNING, in->peer, in->now,
                 "refused (%s, %s) from RP %s: %s", IPV4_TEXT(key.source), IPV4_TEXT(key.group),
                 IPV4_TEXT(key.rp), verdict_name(reason));
}

static void refuse_all(const struct incoming *in, enum verdict reason)
{
    for (unsigned i = 0; i < in->sa->count; i++)
        refuse(in, i, reason);
}

static inline bool is_acceptable(const struct incoming *in, unsigned index)
{
    struct sa_key key = key_at(in->sa, index);
    if (!ipv4_is_multicast(key.group))
        refuse(in, index, REFUSE_BAD_GROUP);
    else if (!ipv4_can_be_source(key.source))
        refuse(in, index, REFUSE_BAD_SOURCE);
    else if (in->sa->prefix_lengths[index] != 32)
        refuse(in, index, REFUSE_BAD_PREFIX_LENGTH);
    else if (!sa_filter_permits(in->learner->filters, in->peer, &in->peer->config->filter_in, &key,
                                in->now))
        refuse(in, index, REFUSE_SA_FILTER);
    else
        return true;
    return false;
}

/* The entry, found or new, or NULL if it was refused. */
static inline struct sa_entry *admit(const struct incoming *in, unsigned index,
                                     const struct sa_hint *hint, bool *added)
{
    struct learner *learner = in->learner;
    struct sa_key key = key_at(in->sa, index);
    *added = false;
    if (!is_acceptable(in, index))
        return NULL;

    /* At a limit, what is there is still refreshed. */
    enum verdict reason = REFUSE_NO_MEMORY;
    struct sa_entry *entry = sa_limit_allows(learner->limits, in->peer, key.source, &reason)
                                 ? sa_tree_insert(learner->cache, &key, hint, added)
                                 : sa_tree_find(learner->cache, &key);
    if (!entry || *added)
        in->new_entries->first_offers +=
            cache_alarms_is_new(learner->cache_alarms, in->peer, &key, !entry);
    if (!entry) {
        refuse(in, index, reason);
        return NULL;
    }
    if (*added) {
        sa_entry_start(entry, in->now);
        sa_entry_set_peer(entry, in->peer->id, ACCEPT_RESTORED);
        sa_limit_add(learner->limits, in->peer, key.source, in->now);
        watch_counts_add(learner->watch_counts, entry, in->now);
        learner->telemetry->counters[SPEAKER_SAS_ADDED]++;
        event_log_add_sa(&learner->telemetry->events, EVENT_SA_ADDED, &key, in->peer->address, NULL,
                         in->now);
        expiry_schedule(learner->expiry, expiry_time(learner->expiry, entry, in->now));
    }
    return entry;
}

static bool refresh(const struct incoming *in, unsigned index, struct sa_entry *entry)
{
    if (!sa_limit_transfer(in->learner->limits, entry, in->peer, in->now)) {
        refuse(in, index, REFUSE_SA_LIMIT);
        return false;
    }
    if (entry->flags & SA_READVERTISED || entry->echo_score > 0)
        readvertise_note_refresh(entry, in->peer->address, in->learner->flood->readvertised_at,
                                 in->now);
    watch_counts_refresh(in->learner->watch_counts, entry, in->now);
    sa_entry_refresh(entry, in->now);
    return true;
}

static inline void note_new(const struct incoming *in, unsigned index)
{
    in->new_entries->indexes[in->new_entries->count++] = (uint8_t)index;
}

static void accept_entry(const struct incoming *in, unsigned index, const struct sa_hint *hint,
                         const struct data_packet *packet)
{
    bool added;
    struct sa_entry *entry = admit(in, index, hint, &added);
    if (!entry)
        return;
    peer_id previous = entry->peer;
    if (!added && !refresh(in, index, entry))
        return;
    entry->flags &= (uint8_t)~SA_UNCONFIRMED;
    entry->in_sas++;
    entry->in_data_packets += packet != NULL;
    if (added) {
        sa_entry_note_first_forwarding(entry);
        flood_append(in->learner->flood, entry, packet);
    } else if (!damping_forward(in->learner->damping, entry, previous, packet, in->now)) {
        return;
    }
    if (added || packet)
        note_new(in, index);
}

void learn_sa(struct learner *learner, struct peer *peer, const struct sa_message *sa,
              const struct data_packet *packet, struct new_entries *new_entries, msdp_time now)
{
    struct incoming in = {learner, peer, sa, new_entries, now};
    new_entries->count = new_entries->first_offers = 0;
    if (!ipv4_is_unicast(sa->rp)) {
        refuse_all(&in, REFUSE_BAD_RP);
        return;
    }
    enum verdict verdict = rpf_check(learner->rpf, peer, sa->rp);
    if (!verdict_accepts(verdict)) {
        peer->counters[COUNT_RPF_FAILURES]++;
        refuse_all(&in, verdict);
        for (unsigned i = 0; i < sa->count; i++) {
            struct sa_key key = key_at(sa, i);
            damping_note_rpf_failure(learner->damping, &key, now);
        }
        return;
    }
    PEER_DEBUG(learner->telemetry, peer, now, "peer-RPF accepts RP %s: %s", IPV4_TEXT(sa->rp),
               verdict_name(verdict));
    for (unsigned first = 0; first < sa->count; first += SA_TREE_MAX_HINTS) {
        struct sa_key keys[SA_TREE_MAX_HINTS];
        struct sa_hint hints[SA_TREE_MAX_HINTS];
        unsigned count =
            sa->count - first < SA_TREE_MAX_HINTS ? sa->count - first : SA_TREE_MAX_HINTS;
        for (unsigned i = 0; i < count; i++)
            keys[i] = key_at(sa, first + i);
        watch_counts_prefetch(learner->watch_counts, keys, count);
        sa_tree_prefetch(learner->cache, keys, count, hints);
        for (unsigned i = 0; i < count; i++)
            accept_entry(&in, first + i, &hints[i], first + i + 1 == sa->count ? packet : NULL);
    }
    cache_alarms_count_new(learner->cache_alarms, peer, new_entries->first_offers, now);
}

/* A response has passed no peer-RPF check, so it must not keep a flooded entry alive. */
static void accept_response_entry(const struct incoming *in, unsigned index)
{
    bool added;
    struct sa_entry *entry = admit(in, index, NULL, &added);
    if (entry && added) {
        entry->flags |= SA_UNCONFIRMED;
        note_new(in, index);
    } else if (entry && entry->flags & SA_UNCONFIRMED) {
        refresh(in, index, entry);
    }
}

void learn_response(struct learner *learner, struct peer *peer, const struct sa_message *sa,
                    struct new_entries *new_entries, msdp_time now)
{
    struct incoming in = {learner, peer, sa, new_entries, now};
    new_entries->count = new_entries->first_offers = 0;
    if (!ipv4_is_unicast(sa->rp) || rpf_is_own(learner->rpf, sa->rp)) {
        refuse_all(&in, ipv4_is_unicast(sa->rp) ? REFUSE_OWN_RP : REFUSE_BAD_RP);
        return;
    }
    for (unsigned i = 0; i < sa->count; i++) {
        if (request_is_open(learner->requests, peer, sa->entries[i].group, now))
            accept_response_entry(&in, i);
        else
            refuse(&in, i, REFUSE_UNSOLICITED_RESPONSE);
    }
    cache_alarms_count_new(learner->cache_alarms, peer, new_entries->first_offers, now);
}
