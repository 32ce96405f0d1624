#include "core/sa/damping.h"

#define PERIOD SECONDS(ADVERTISEMENT_SECONDS)
#define LOOP_JITTER SECONDS(2)

enum {
    MAX_EVEN_DELAYS_IN_A_ROW = 4,
    MAX_DELAYS_IN_A_ROW = 7,
    SPARE_TIMERS = 65536, /* for those of entries that have gone */
    TICK_BUDGET = 16384,
    NEEDS_TIMER = SA_DELAYED | SA_HAS_EXCEPTIONS | SA_FAILED_RPF,
};

static const struct sa_history empty_history = {.last = -PERIOD, .before_last = -PERIOD};

/* What a history makes of an event. Returns whether the entry is sent. */
typedef bool history_step(struct sa_history *history, msdp_time now);

void damping_init(struct damping *damping, struct peer_table *peers, struct sa_tree *cache,
                  struct rpf *rpf, struct flood *flood, struct telemetry *telemetry)
{
    damping->peers = peers;
    damping->cache = cache;
    damping->rpf = rpf;
    damping->flood = flood;
    damping->telemetry = telemetry;
}

static void record_forwarding(struct sa_history *history, msdp_time now)
{
    history->before_last = history->last;
    history->last = now;
    history->delayed = false;
}

/*
 * A loop that takes longer than ECHO_TIME returns a delayed copy once in time to pass, and a second
 * time, after the same interval, to be delayed again. That is allowed only a few times in a row.
 * Several loops together make uneven intervals, as does mere churn, so those are allowed more
 * often.
 */
static void delay(struct sa_history *history, msdp_time now)
{
    bool evenly_spaced =
        llabs((now - history->last) - (history->last - history->before_last)) <= LOOP_JITTER;
    history->delayed |=
        history->delays_in_a_row < (evenly_spaced ? MAX_EVEN_DELAYS_IN_A_ROW : MAX_DELAYS_IN_A_ROW);
}

static inline bool take_copy(struct sa_history *history, msdp_time now)
{
    if (now - history->last < ECHO_TIME)
        return false;
    if (now - history->before_last < PERIOD) {
        delay(history, now);
        return false;
    }
    if (now - history->last >= PERIOD - ECHO_TIME || history->last - history->before_last < PERIOD)
        history->delays_in_a_row = 0;
    record_forwarding(history, now);
    return true;
}

/*
 * A delayed copy waits for a whole period after the last forwarding, and most are overtaken by the
 * next refresh. With any shorter wait it would reach other speakers in a loop early enough to be
 * delayed there too, and they would keep a stopped source alive between them.
 */
static bool release_delayed(struct sa_history *history, msdp_time now)
{
    if (!history->delayed || now - history->last < PERIOD)
        return false;
    history->delays_in_a_row++;
    record_forwarding(history, now);
    return true;
}

/* What lies a period back no longer counts. */
static bool same_history(const struct sa_history *a, const struct sa_history *b, msdp_time now)
{
    msdp_time horizon = now - PERIOD;
    return a->delayed == b->delayed &&
           (a->last <= horizon || a->delays_in_a_row == b->delays_in_a_row) &&
           time_max(a->last, horizon) == time_max(b->last, horizon) &&
           time_max(a->before_last, horizon) == time_max(b->before_last, horizon);
}

/* When the history may next have a copy to release. */
static msdp_time release_time(const struct sa_entry *record, msdp_time now)
{
    struct sa_history history = sa_entry_history(record, now);
    msdp_time at = history.last + PERIOD;
    return at > now || history.delayed ? at : now + PERIOD;
}

/* An entry has one timer, which is never moved, so `at` must be the earliest that it can need. */
static bool start_timer(struct damping *damping, struct sa_entry *entry, msdp_time at,
                        msdp_time now)
{
    if (entry->flags & SA_TIMER_RUNNING)
        return true;
    int64_t second = (time_max(at, now + 1) + SECONDS(1) - 1) / SECONDS(1);
    if (damping->timers >= damping->cache->count + SPARE_TIMERS ||
        !VEC_ADD(&damping->wheel[second % DAMPING_WHEEL_SECONDS],
                 (struct damping_timer){entry->key, entry->created_low}))
        return false;
    if ((damping->timers++ == 0 && damping->expired.count == 0) || second < damping->next_second)
        damping->next_second = second;
    entry->flags |= SA_TIMER_RUNNING;
    return true;
}

/* One event in the life of an entry, on its way through all of its histories. */
struct pass {
    struct damping *damping;
    struct sa_entry *entry;
    const struct peer *previous; /* the entry's sender before the event */
    history_step *step;
    msdp_time now;

    struct sa_history before; /* the entry's own */
    struct sa_history after;
    bool sent;
    bool any_inverted;
    size_t exceptions; /* of all entries */
};

static struct sa_entry *add_exception(struct pass *pass, struct peer *peer)
{
    struct damping *damping = pass->damping;
    struct sa_entry *exception = NULL;
    /* The timer is what removes it again. */
    if (pass->exceptions < DAMPING_MAX_EXCEPTIONS &&
        start_timer(damping, pass->entry, release_time(pass->entry, pass->now), pass->now))
        exception = sa_tree_insert(&damping->flood->readers[peer->id]->exceptions,
                                   &pass->entry->key, NULL, &(bool){0});
    if (exception) {
        pass->exceptions++;
        sa_entry_start(exception, pass->now);
        exception->flood_position = pass->entry->flood_position;
    } else if (may_log(&damping->full_log, pass->now)) {
        PEER_LOG(damping->telemetry, LEVEL_WARNING, peer, pass->now,
                 "no room to damp SAs for this peer separately; it may miss entries that "
                 "several peers announce");
    }
    return exception;
}

/* Returns whether the peer has an exception afterwards. */
static bool pass_peer(struct pass *pass, struct peer *peer, bool had_exceptions)
{
    struct damping *damping = pass->damping;
    const struct sa_key *key = &pass->entry->key;
    struct sa_entry *exception =
        had_exceptions ? sa_tree_find(&damping->flood->readers[peer->id]->exceptions, key) : NULL;
    bool was_excluded = flood_excludes(pass->previous, peer);
    bool excluded = flood_excludes(damping->peers->by_id[pass->entry->peer], peer);
    if (!exception && was_excluded == excluded)
        return false;

    struct sa_history history = exception      ? sa_entry_history(exception, pass->now)
                                : was_excluded ? empty_history
                                               : pass->before;
    bool sent = !(excluded && pass->step == take_copy) && pass->step(&history, pass->now);
    if (same_history(&history, excluded ? &empty_history : &pass->after, pass->now)) {
        if (exception)
            sa_tree_remove(&damping->flood->readers[peer->id]->exceptions, key);
        exception = NULL;
    } else {
        if (!exception && !(exception = add_exception(pass, peer)))
            return false;
        sa_entry_refresh(exception, pass->now);
        sa_entry_set_history(exception, &history, pass->now);
        if (sent)
            exception->flood_position = (uint32_t)damping->flood->head;
    }
    if (sent != (pass->sent && !excluded)) {
        flood_append_inversion(damping->flood, peer->id);
        pass->any_inverted = true;
    }
    return exception != NULL;
}

static bool pass_all(struct pass pass, const struct data_packet *packet)
{
    struct damping *damping = pass.damping;
    struct sa_entry *entry = pass.entry;
    pass.before = pass.after = sa_entry_history(entry, pass.now);
    pass.sent = pass.step(&pass.after, pass.now);

    bool had_exceptions = entry->flags & SA_HAS_EXCEPTIONS;
    entry->flags &= (uint8_t)~SA_HAS_EXCEPTIONS;
    if (had_exceptions || pass.previous->id != entry->peer) {
        VEC_EACH (peer, &damping->peers->sorted)
            pass.exceptions += damping->flood->readers[(*peer)->id]->exceptions.count;
        VEC_EACH (peer, &damping->peers->sorted)
            if ((*peer)->address != entry->key.rp && pass_peer(&pass, *peer, had_exceptions))
                entry->flags |= SA_HAS_EXCEPTIONS;
    }

    sa_entry_set_history(entry, &pass.after, pass.now);
    if (pass.sent)
        flood_append(damping->flood, entry, packet);
    else if (pass.any_inverted)
        flood_append_for_inverted(damping->flood, entry, packet);
    return pass.sent;
}

bool damping_forward(struct damping *damping, struct sa_entry *entry, peer_id previous,
                     const struct data_packet *packet, msdp_time now)
{
    bool sent;
    entry->flags &= (uint8_t)~SA_FAILED_RPF;
    if (entry->flags & SA_HAS_EXCEPTIONS ||
        (previous != entry->peer && !flood_exclude_alike(damping->peers->by_id[previous],
                                                         damping->peers->by_id[entry->peer]))) {
        sent = pass_all(
            (struct pass){damping, entry, damping->peers->by_id[previous], take_copy, .now = now},
            packet);
    } else {
        struct sa_history history = sa_entry_history(entry, now);
        sent = take_copy(&history, now);
        sa_entry_set_history(entry, &history, now);
        if (sent)
            flood_append(damping->flood, entry, packet);
    }
    if (entry->flags & SA_DELAYED)
        start_timer(damping, entry, release_time(entry, now), now);
    return sent;
}

static void advertise_if_rpf_peer_changed(struct damping *damping, struct sa_entry *entry,
                                          msdp_time now)
{
    struct peer *sender = damping->peers->by_id[entry->peer];
    const struct peer *current = rpf_peer(damping->rpf, entry->key.rp, sender);
    entry->flags &= (uint8_t)~SA_FAILED_RPF;
    if (current && current != sender)
        damping_forward(damping, entry, entry->peer, NULL, now);
}

void damping_note_rpf_failure(struct damping *damping, const struct sa_key *key, msdp_time now)
{
    struct sa_entry *entry = sa_tree_find(damping->cache, key);
    if (!entry || entry->peer == NO_PEER || entry->flags & SA_UNCONFIRMED ||
        sa_entry_is_monitored(entry))
        return;
    /* The advertisement falls in a span of ECHO_TIME, so there cannot be a second one. */
    msdp_time refreshed = sa_entry_refreshed(entry, now);
    if (now < refreshed + ECHO_TIME || now >= refreshed + PERIOD + ECHO_TIME)
        return;
    if (now >= refreshed + PERIOD)
        advertise_if_rpf_peer_changed(damping, entry, now);
    else if (start_timer(damping, entry, time_min(release_time(entry, now), refreshed + PERIOD),
                         now))
        entry->flags |= SA_FAILED_RPF;
}

/* Returns whether the entry's timer runs again. */
static bool run_timer(struct damping *damping, struct sa_entry *entry, msdp_time now)
{
    msdp_time refresh_due = sa_entry_refreshed(entry, now) + PERIOD;
    if (entry->flags & SA_FAILED_RPF && now >= refresh_due)
        advertise_if_rpf_peer_changed(damping, entry, now);
    pass_all((struct pass){damping, entry, damping->peers->by_id[entry->peer], release_delayed,
                           .now = now},
             NULL);

    entry->flags &= (uint8_t)~SA_TIMER_RUNNING;
    if (!(entry->flags & NEEDS_TIMER))
        return false;
    msdp_time at = time_min(release_time(entry, now), now < refresh_due ? refresh_due : TIME_NEVER);
    VEC_EACH (peer, &damping->peers->sorted) {
        const struct sa_entry *exception = flood_exception(damping->flood, *peer, entry);
        if (exception)
            at = time_min(at, release_time(exception, now));
    }
    return start_timer(damping, entry, at, now);
}

/* Returns the work done, in look-ups. */
static size_t expire_timer(struct damping *damping, struct damping_timer timer, msdp_time now)
{
    struct sa_entry *entry = sa_tree_find(damping->cache, &timer.key);
    bool has_exceptions = entry && entry->flags & SA_HAS_EXCEPTIONS;
    bool is_same = entry && entry->created_low == timer.created_low;
    if (is_same && entry->flags & SA_TIMER_RUNNING) {
        if (!(entry->flags & NEEDS_TIMER)) {
            entry->flags &= (uint8_t)~SA_TIMER_RUNNING;
            return 1;
        }
        if (run_timer(damping, entry, now))
            return damping->peers->sorted.count;
        entry->flags &= (uint8_t)~SA_HAS_EXCEPTIONS;
    } else if (has_exceptions) {
        return 1; /* they are a later entry's, which has its own timer */
    }
    VEC_EACH (peer, &damping->peers->sorted)
        sa_tree_remove(&damping->flood->readers[(*peer)->id]->exceptions, &timer.key);
    return 1 + damping->peers->sorted.count;
}

msdp_time damping_deadline(const struct damping *damping)
{
    if (damping->expired.count > 0)
        return SECONDS(damping->next_second - 1);
    return damping->timers > 0 ? SECONDS(damping->next_second) : TIME_NEVER;
}

/* The slot is taken out whole: after a stall, timers that start again can fall into it. */
static void take_next_slot(struct damping *damping)
{
    damping_timers *slot = &damping->wheel[damping->next_second++ % DAMPING_WHEEL_SECONDS];
    damping->expired = *slot;
    damping->timers -= slot->count;
    *slot = (damping_timers){0};
}

void damping_tick(struct damping *damping, msdp_time now)
{
    for (size_t work = 0; work < TICK_BUDGET && now >= damping_deadline(damping); work++) {
        if (damping->expired.count == 0)
            take_next_slot(damping);
        else
            work += expire_timer(damping, damping->expired.items[--damping->expired.count], now);
        if (damping->expired.count == 0)
            VEC_FREE(&damping->expired);
    }
    flood_announce(damping->flood, now);
}

void damping_free(struct damping *damping)
{
    for (size_t i = 0; i < DAMPING_WHEEL_SECONDS; i++)
        VEC_FREE(&damping->wheel[i]);
    VEC_FREE(&damping->expired);
}
