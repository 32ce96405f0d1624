#include "core/sa/learn.h"

/* One message on its way into the cache. */
struct incoming {
    struct learner *learner;
    struct peer *peer;
    const struct sa_message *sa;
    struct new_entries *new_entries;
    msdp_time now;
    enum verdict verdict; /* that accepts its entries */
};

void learner_init(struct learner *learner, struct sa_tree *cache, struct rpf *rpf,
                  struct sa_filters *filters, struct sa_limits *limits, struct received *received,
                  struct expiry *expiry, struct flood *flood, struct damping *damping,
                  struct requests *requests, struct watch_counts *watch_counts,
                  struct cache_alarms *cache_alarms, struct telemetry *telemetry)
{
    learner->cache = cache;
    learner->rpf = rpf;
    learner->filters = filters;
    learner->limits = limits;
    learner->received = received;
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
    rejected_note(&in->learner->received->rejected, &key,
                  &(struct sa_copy){in->peer->id, reason, in->now, in->now},
                  reason == REFUSE_SA_FILTER ? &in->learner->filters->decision : NULL, in->now);
    sa_limit_note_refusal(in->learner->limits, in->peer, &key, reason, in->now);
    in->peer->counters[COUNT_FILTERED_IN_SA_ENTRIES] += reason == REFUSE_SA_FILTER;
    in->peer->counters[COUNT_RATE_LIMITED_SA_ENTRIES] += reason == REFUSE_SA_RATE_LIMIT;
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

static inline bool has_room(const struct incoming *in, ipv4 source, enum verdict *reason)
{
    struct sa_limits *limits = in->learner->limits;
    if (!sa_limit_allows(limits, in->peer, source, reason))
        return false;
    if (!in->peer->config->sa_rate_limit.line || sa_rate_allows(limits, in->peer, in->now))
        return true;
    *reason = REFUSE_SA_RATE_LIMIT;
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
    struct sa_entry *entry = has_room(in, key.source, &reason)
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
        sa_entry_set_peer(entry, in->peer->id, in->verdict);
        rejected_note_acceptance(&learner->received->rejected, in->peer->id, &key, in->now);
        if (in->peer->config->sa_rate_limit.line)
            sa_rate_spend(learner->limits, in->peer);
        sa_limit_add(learner->limits, in->peer, key.source, in->now);
        watch_counts_add(learner->watch_counts, entry, in->now);
        learner->telemetry->counters[SPEAKER_SAS_ADDED]++;
        event_log_add_sa(&learner->telemetry->events, EVENT_SA_ADDED, &key, in->peer->address, NULL,
                         in->now);
        expiry_schedule(learner->expiry, expiry_time(learner->expiry, entry, in->now));
    }
    return entry;
}

/* For an entry that was cached already. Returns whether the verdict accepts it. */
static inline bool conclude(const struct incoming *in, unsigned index, const struct sa_entry *entry,
                            enum verdict verdict)
{
    if (verdict_accepts(verdict))
        rejected_note_acceptance(&in->learner->received->rejected, in->peer->id, &entry->key,
                                 in->now);
    else
        refuse(in, index, verdict);
    return verdict_accepts(verdict);
}

static bool refresh(const struct incoming *in, unsigned index, struct sa_entry *entry)
{
    enum verdict verdict =
        entry->peer == in->peer->id
            ? in->verdict
            : received_take_over(in->learner->received, entry, in->peer, in->verdict, in->now);
    if (!conclude(in, index, entry, verdict))
        return false;
    sa_entry_set_peer(entry, in->peer->id, verdict);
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

static inline void count_sa(const struct incoming *in, struct sa_entry *entry,
                            const struct data_packet *packet)
{
    entry->in_sas++;
    if (packet)
        copies_count_data_packet(&in->learner->received->copies, entry);
}

static void accept_member_entry(const struct incoming *in, unsigned index,
                                const struct sa_hint *hint, const struct data_packet *packet)
{
    bool added;
    struct sa_entry *entry = admit(in, index, hint, &added);
    if (!entry)
        return;
    bool accepted = added;
    if (!added && (sa_entry_is_monitored(entry) || entry->peer == in->peer->id))
        accepted = refresh(in, index, entry);
    else if (!added)
        accepted = conclude(in, index, entry,
                            received_add_member(in->learner->received, entry, in->peer, in->now));
    if (accepted)
        count_sa(in, entry, packet);
}

static void accept_entry(const struct incoming *in, unsigned index, const struct sa_hint *hint,
                         const struct data_packet *packet)
{
    bool added;
    struct sa_entry *entry = admit(in, index, hint, &added);
    if (!entry)
        return;
    peer_id previous = entry->peer;
    /* To our peers and to PIM, an entry that only members have announced is new. */
    bool is_new = added || sa_entry_is_monitored(entry);
    if (!added && !refresh(in, index, entry))
        return;
    entry->flags &= (uint8_t)~SA_UNCONFIRMED;
    count_sa(in, entry, packet);
    if (is_new) {
        sa_entry_note_first_forwarding(entry);
        flood_append(in->learner->flood, entry, packet);
    } else if (!damping_forward(in->learner->damping, entry, previous, packet, in->now)) {
        return;
    }
    if (is_new || packet)
        note_new(in, index);
}

/* The keys from `first` on, as many as are looked up at once. Returns their number. */
static unsigned keys_from(const struct sa_message *sa, unsigned first, struct sa_key *keys)
{
    unsigned count = sa->count - first < SA_TREE_MAX_HINTS ? sa->count - first : SA_TREE_MAX_HINTS;
    for (unsigned i = 0; i < count; i++)
        keys[i] = key_at(sa, first + i);
    return count;
}

/* The hints are not used: looking the keys up side by side brings their entries from memory. */
static void note_rpf_failures(struct learner *learner, const struct sa_message *sa, msdp_time now)
{
    for (unsigned first = 0; first < sa->count; first += SA_TREE_MAX_HINTS) {
        struct sa_key keys[SA_TREE_MAX_HINTS];
        struct sa_hint hints[SA_TREE_MAX_HINTS];
        unsigned count = keys_from(sa, first, keys);
        sa_tree_prefetch(learner->cache, keys, count, hints);
        for (unsigned i = 0; i < count; i++)
            damping_note_rpf_failure(learner->damping, &keys[i], now);
    }
}

void learn_sa(struct learner *learner, struct peer *peer, const struct sa_message *sa,
              const struct data_packet *packet, struct new_entries *new_entries, msdp_time now)
{
    struct incoming in = {learner, peer, sa, new_entries, .now = now};
    new_entries->count = new_entries->first_offers = 0;
    if (!ipv4_is_unicast(sa->rp)) {
        refuse_all(&in, REFUSE_BAD_RP);
        return;
    }
    enum verdict verdict = in.verdict = rpf_check(learner->rpf, peer, sa->rp);
    if (!verdict_accepts(verdict)) {
        peer->counters[COUNT_RPF_FAILURES]++;
        refuse_all(&in, verdict);
        note_rpf_failures(learner, sa, now);
        return;
    }
    PEER_DEBUG(learner->telemetry, peer, now, "peer-RPF accepts RP %s: %s", IPV4_TEXT(sa->rp),
               verdict_name(verdict));
    for (unsigned first = 0; first < sa->count; first += SA_TREE_MAX_HINTS) {
        struct sa_key keys[SA_TREE_MAX_HINTS];
        struct sa_hint hints[SA_TREE_MAX_HINTS];
        unsigned count = keys_from(sa, first, keys);
        watch_counts_prefetch(learner->watch_counts, keys, count);
        sa_tree_prefetch(learner->cache, keys, count, hints);
        for (unsigned i = 0; i < count; i++) {
            const struct data_packet *own = first + i + 1 == sa->count ? packet : NULL;
            if (verdict == ACCEPT_MONITOR_GROUP)
                accept_member_entry(&in, first + i, &hints[i], own);
            else
                accept_entry(&in, first + i, &hints[i], own);
        }
    }
    cache_alarms_count_new(learner->cache_alarms, peer, new_entries->first_offers, now);
}

/* A response has passed no peer-RPF check, so it must not keep a flooded entry alive. */
static void accept_response_entry(const struct incoming *in, unsigned index)
{
    bool added;
    struct sa_entry *entry = admit(in, index, NULL, &added);
    if (entry && (added || (sa_entry_is_monitored(entry) && refresh(in, index, entry)))) {
        entry->flags |= SA_UNCONFIRMED;
        note_new(in, index);
    } else if (entry && entry->flags & SA_UNCONFIRMED) {
        refresh(in, index, entry);
    }
}

void learn_response(struct learner *learner, struct peer *peer, const struct sa_message *sa,
                    struct new_entries *new_entries, msdp_time now)
{
    struct incoming in = {learner, peer, sa, new_entries, .now = now};
    new_entries->count = new_entries->first_offers = 0;
    if (!ipv4_is_unicast(sa->rp) || rpf_is_own(learner->rpf, sa->rp)) {
        refuse_all(&in, ipv4_is_unicast(sa->rp) ? REFUSE_OWN_RP : REFUSE_BAD_RP);
        return;
    }
    in.verdict = peer_is_monitored(peer) ? ACCEPT_MONITOR_GROUP : ACCEPT_SA_RESPONSE;
    for (unsigned i = 0; i < sa->count; i++) {
        if (!request_is_open(learner->requests, peer, sa->entries[i].group, now))
            refuse(&in, i, REFUSE_UNSOLICITED_RESPONSE);
        else if (peer_is_monitored(peer))
            accept_member_entry(&in, i, NULL, NULL);
        else
            accept_response_entry(&in, i);
    }
    cache_alarms_count_new(learner->cache_alarms, peer, new_entries->first_offers, now);
}
