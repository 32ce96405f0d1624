#include "core/sa/liveness.h"

/* The latest of the compared peers' accepted copies. */
static msdp_time last_accepted(const struct comparison *comparison, const struct sa_entry *entry)
{
    const struct copies *copies = &comparison->received->copies;
    msdp_time last = comparison_includes(comparison, entry->peer)
                         ? sa_entry_refreshed(entry, comparison->now)
                         : TIME_UNSET;
    struct copy_places others = copies_others(copies, entry);
    VEC_EACH (place, &others)
        if (comparison_includes(comparison, place->peer))
            last = time_max(last, copy_load(place, comparison->now).last);
    return last;
}

/* Its announcements of the entry, accepted or not, even if they have ended. Zero if none. */
static struct sa_copy heard_from(struct comparison *comparison, const struct peer *originator,
                                 const struct sa_entry *entry)
{
    const struct received *received = comparison->received;
    const struct stored_copy *place = copies_find(&received->copies, entry, originator->id);
    struct sa_copy copy = {0};
    if (entry->peer == originator->id) {
        copy = copies_own(&received->copies, entry, comparison->now);
    } else if (place) {
        copy = copy_load(place, comparison->now);
    } else {
        struct lapse lapse = lapses_find(&received->lapses, originator->id, &entry->key);
        copy.first = copy.last = lapse.originated ? lapse.last_seen : TIME_UNSET;
    }
    struct refused_entry refusal;
    if (rejected_find(&received->rejected, originator->id, &entry->key, &refusal,
                      comparison->now) &&
        refusal.copy.last > copy.last)
        copy = refusal.copy;
    /* What ended before the entry began was an earlier run of the source. */
    return copy.last + MISSED_A_REFRESH > sa_entry_created(entry) ? copy : (struct sa_copy){0};
}

static void confirm(struct liveness *liveness, msdp_time since, msdp_time refreshed)
{
    liveness->refreshed = time_max(liveness->refreshed, refreshed);
    liveness->confirmed = time_max(liveness->confirmed, refreshed);
    if (liveness->confirmed_since == TIME_UNSET || since < liveness->confirmed_since)
        liveness->confirmed_since = since;
}

static void weigh_learned(struct comparison *comparison, const struct sa_entry *entry,
                          struct liveness *liveness)
{
    msdp_time now = comparison->now;
    msdp_time refreshed = last_accepted(comparison, entry);
    const struct peer *originator = peer_find(comparison->received->peers, entry->key.rp);
    struct sa_copy own =
        originator ? heard_from(comparison, originator, entry) : (struct sa_copy){0};
    if (own.last != TIME_UNSET && now - own.last < MISSED_A_REFRESH) {
        confirm(liveness, own.first, time_min(refreshed, own.last));
        return;
    }
    /* Its silence means something only once its session has lasted for a refresh. */
    bool is_silent = originator && originator->state == PEER_ESTABLISHED &&
                     now - originator->last_change >= MISSED_A_REFRESH;
    msdp_time stopped = own.last;
    if (own.last != TIME_UNSET && is_silent)
        refreshed = time_min(refreshed, own.last);
    else if (own.last == TIME_UNSET && originator && peer_is_monitored(originator))
        stopped = sa_entry_created(entry); /* it may have stopped before we listened */
    liveness->refreshed = time_max(liveness->refreshed, refreshed);
    liveness->originator_stopped = time_max(liveness->originator_stopped, stopped);
}

struct liveness liveness_of_pair(struct comparison *comparison)
{
    struct liveness liveness = {0};
    struct pair_entries entries = comparison->entries;
    for (const struct sa_entry *entry; (entry = pair_entries_next(&entries, &comparison->key));) {
        /* Copies of a local source are refused for having our RP, and count all the same. */
        if (entry->peer == NO_PEER)
            confirm(&liveness, sa_entry_created(entry), comparison->last_seen);
        else
            weigh_learned(comparison, entry, &liveness);
        comparison->work += COMPARISON_LOOK_UP_WORK;
    }
    return liveness;
}
