#include "core/speaker/restore.h"

#include "core/sa/limit_alarms.h"
#include "core/speaker/wiring.h"

#define NOT_RESTORED "not-restored"

enum {
    /* The owner of a condition that it reviews each second has reported it by then. */
    REVIEW_SECONDS = 2,
    /*
     * The first comparison of a monitor group sets its own deadline. This one lasts until then, and
     * ends the alarm of a peer that is no longer compared.
     */
    COMPARE_SECONDS = 130,
};

void speaker_restore_events(struct speaker *speaker, struct earlier_events *events)
{
    speaker->telemetry.earlier_events = *events;
    *events = (struct earlier_events){0};
}

void speaker_restore_alarms(struct speaker *speaker, const struct saved_alarm *alarms, size_t count,
                            uint32_t last_id)
{
    for (size_t i = 0; i < count; i++) {
        alarms_restore(&speaker->alarms, &alarms[i].alarm);
        if (alarms[i].alarm.type == ALARM_SNMP_DOWN)
            speaker->service_alarms.reached_snmpd = true;
    }
    alarms_use_id(&speaker->alarms, last_id);
}

/* A wall clock that was set may have put it anywhere. The cache keeps hundredths of a second. */
static msdp_time first_seen_of(const struct saved_entry *saved)
{
    return time_min(time_max(saved->created, 10), saved->refreshed);
}

/*
 * Why the configuration refuses the entry, or NULL. As after a reload, peer-RPF is left to the next
 * refresh, since BGP's routes are not here yet.
 */
static const char *objection(struct speaker *speaker, struct peer *peer,
                             const struct saved_entry *saved, msdp_time now)
{
    const struct sa_key *key = &saved->key;
    if (!peer)
        return "peer-removed";
    if (!ipv4_is_multicast(key->group) || !ipv4_can_be_source(key->source) ||
        !ipv4_is_unicast(key->rp))
        return NOT_RESTORED;
    enum verdict reason = rpf_is_own(&speaker->rpf, key->rp) ? REFUSE_OWN_RP : REFUSE_SA_FILTER;
    if (reason != REFUSE_OWN_RP &&
        sa_filter_permits(&speaker->filters, peer, &peer->config->filter_in, key, now)) {
        if (sa_limit_allows(&speaker->limits, peer, key->source, &reason))
            return NULL;
        sa_limit_note_eviction(&speaker->limits, peer, key->source, reason, now);
    }
    struct sa_copy copy = {.peer = peer->id,
                           .verdict = reason,
                           .first = first_seen_of(saved),
                           .last = saved->refreshed};
    rejected_note(&speaker->received.rejected, key, &copy,
                  reason == REFUSE_SA_FILTER ? &speaker->filters.decision : NULL, now);
    return verdict_name(reason);
}

static void note_gone(struct speaker *speaker, const struct saved_entry *saved, const char *reason,
                      msdp_time now)
{
    event_log_add_sa(&speaker->telemetry.events, reason ? EVENT_SA_REMOVED : EVENT_SA_EXPIRED,
                     &saved->key, saved->peer, reason, now);
}

static void add_entry(struct speaker *speaker, struct sa_entry *entry, struct peer *peer,
                      const struct saved_entry *saved, msdp_time now)
{
    sa_entry_start(entry, first_seen_of(saved));
    entry->refreshed = (uint32_t)saved->refreshed;
    /* What a member of a monitor group sent has passed no peer-RPF check, whatever it is now. */
    bool monitored = saved->flags & SAVED_MONITORED || peer_is_monitored(peer);
    sa_entry_set_peer(entry, peer->id, monitored ? ACCEPT_MONITOR_GROUP : ACCEPT_RESTORED);
    entry->echo_score = saved->flags & SAVED_ECHO_SCORE;
    entry->flags = saved->flags & SAVED_UNCONFIRMED ? SA_UNCONFIRMED : 0;
    sa_limit_add(&speaker->limits, peer, saved->key.source, now);
    watch_counts_add(&speaker->watches.counts, entry, now);
    /* A new session is sent just the entries that have had a place in the flood log. */
    if (!monitored && !(entry->flags & SA_UNCONFIRMED))
        flood_append(&speaker->flood, entry, NULL);
    expiry_schedule(&speaker->expiry, expiry_time(&speaker->expiry, entry, now));
}

void speaker_prefetch_entries(const struct speaker *speaker, const struct sa_key *keys,
                              size_t count)
{
    struct sa_hint unused[SA_TREE_MAX_HINTS];
    sa_tree_prefetch(&speaker->cache, keys, count, unused);
}

enum restoring speaker_restore_entry(struct speaker *speaker, const struct saved_entry *saved,
                                     uint32_t hold_seconds, msdp_time now)
{
    if (saved->key.rp == speaker->addresses.originator &&
        sa_tree_find(&speaker->cache, &saved->key))
        return RESTORE_REPLACED;
    bool is_known = saved->refreshed > TIME_UNSET && saved->refreshed <= now;
    msdp_time hold = SECONDS(time_min(hold_seconds, speaker_hold_seconds(speaker)));
    if (!is_known || now - saved->refreshed >= hold) {
        note_gone(speaker, saved, is_known ? NULL : NOT_RESTORED, now);
        return RESTORE_EXPIRED;
    }
    struct peer *peer = peer_find(&speaker->peers, saved->peer);
    const char *reason = objection(speaker, peer, saved, now);
    bool added = false;
    struct sa_entry *entry =
        reason ? NULL : sa_tree_insert(&speaker->cache, &saved->key, NULL, &added);
    if (!entry) {
        note_gone(speaker, saved, reason ? reason : verdict_name(REFUSE_NO_MEMORY), now);
        return RESTORE_REFUSED;
    }
    if (added)
        add_entry(speaker, entry, peer, saved, now);
    return added ? RESTORED : RESTORE_REPLACED;
}

/*
 * Gives the alarm's owner what it needs to end it. Returns TIME_UNSET then, or else the time by
 * which the owner must have found the condition again.
 */
static msdp_time resume(struct speaker *speaker, const struct alarm *alarm, int64_t evidence,
                        msdp_time now)
{
    struct peer *peer = peer_find(&speaker->peers, alarm->peer_address);
    struct last_refusal *refusal = alarm->type == ALARM_LIMIT_REACHED
                                       ? limit_alarms_refusal(&speaker->limits, alarm->subject)
                                       : NULL;
    if (alarm_is_of_watch(alarm->type))
        watches_resume(&speaker->watches, alarm, now);
    else if (alarm->type == ALARM_PEER_FLAPPING && peer)
        peer->last_loss = time_min(alarm->since + evidence, now);
    else if (alarm->type == ALARM_SA_STORM && peer)
        peer->last_busy = now;
    else if (alarm->type == ALARM_CACHE_DROP)
        speaker->cache_alarms.dropped_from = (uint64_t)evidence;
    else if (refusal && refusal->time == TIME_UNSET)
        *refusal = (struct last_refusal){.time = now, .limit = (uint32_t)evidence};
    else if (alarm->type == ALARM_PEERS_DISAGREE)
        return now + SECONDS(speaker->alarms.settings[alarm->type].for_seconds + COMPARE_SECONDS);
    else if (alarm->type == ALARM_RELOAD_FAILED)
        return now;
    else
        return now + SECONDS(REVIEW_SECONDS);
    return TIME_UNSET;
}

void speaker_finish_restoring(struct speaker *speaker, const struct saved_alarm *alarms,
                              size_t count, msdp_time now)
{
    for (const struct saved_alarm *saved = alarms; saved < alarms + count; saved++) {
        const struct alarm *alarm =
            alarms_find(&speaker->alarms, saved->alarm.type, saved->alarm.subject);
        if (alarm && alarm->id && alarm->kept_until != TIME_UNSET)
            alarms_keep_restored(&speaker->alarms, alarm->id,
                                 resume(speaker, alarm, saved->evidence, now));
    }
    watches_judge_reloaded(&speaker->watches, now);
    wiring_review_alarms(speaker, now);
    alarms_tick(&speaker->alarms, now);
}
