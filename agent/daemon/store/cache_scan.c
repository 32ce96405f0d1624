#include "agent/daemon/store/cache_scan.h"

enum {
    /* Two peers may take turns for ever, so a later change counts only once it has lasted. */
    PROMPT_PEER_CHANGES = 3
};

static void change_peer(struct lifetimes *lifetimes, struct open_lifetime *open,
                        const struct saved_entry *entry, msdp_time verified)
{
    struct run *run = lifetimes->run;
    unsigned changes = open->peer_changes;
    int64_t first_seen = database_number(
        run->database, "SELECT coalesce(first_seen, began) FROM lifetimes WHERE id = ?",
        VALUES(NUMBER(open_id(open, run->vrf))));
    struct saved_entry from_now = *entry;
    from_now.created = time_max(entry->refreshed, verified - SECONDS(1));
    lifetimes_end(lifetimes, open, run_date(run, from_now.created), "peer-changed");
    lifetimes_begin(lifetimes, open, &from_now, (struct event_log_position){0}, first_seen);
    open->peer_changes = LOW_BITS(changes + (changes < PROMPT_PEER_CHANGES), 2);
}

static bool has_new_peer(struct open_lifetime *open, const struct saved_entry *entry,
                         const struct cache_scan *scan)
{
    bool differs = entry->peer != open->peer;
    bool has_lasted = scan->reviews_peers && open->peer_missed;
    open->peer_missed = differs && (scan->reviews_peers || open->peer_missed);
    return differs && (has_lasted || open->peer_changes < PROMPT_PEER_CHANGES);
}

/* Whether it began under a clock that has been corrected since. */
static bool has_wrong_date(const struct run *run, const struct open_lifetime *open,
                           const struct saved_entry *entry, msdp_time verified)
{
    int64_t began = (int64_t)open->began;
    int64_t date = run_date(run, verified);
    bool is_restored = open_id(open, run->vrf) < run->row.first_sequence;
    int64_t earliest = is_restored ? time_min(run->first_began, run->row.began) : run->row.began;
    return (began > date + SECONDS(1) || began < earliest - SECONDS(1)) && date >= run->row.began &&
           llabs(began - run_date(run, entry->created)) > SECONDS(1);
}

/* Otherwise the entry would seem absent until that date, or present long before it came. */
static void correct_date(struct lifetimes *lifetimes, struct open_lifetime *open,
                         const struct saved_entry *entry, msdp_time verified)
{
    struct run *run = lifetimes->run;
    int64_t id = open_id(open, run->vrf);
    int64_t created = time_max(run_date(run, entry->created), 0);
    bool continues =
        database_number(run->database, "SELECT first_seen NOT NULL FROM lifetimes WHERE id = ?",
                        VALUES(NUMBER(id)));
    int64_t began = continues ? run_date(run, verified) : created;
    database_write(run->database, "UPDATE lifetimes SET began = ?, first_seen = ? WHERE id = ?",
                   VALUES(NUMBER(began), NUMBER_IF(continues, created), NUMBER(id)));
    open->began = LOW_BITS(began, 44);
    lifetimes_widen_bucket(lifetimes, schema_bucket_of(id, CLASS_OPEN), began, 0);
    struct refresh_pattern pattern = open_pattern(open, verified);
    if (entry->peer)
        lifetimes_write_refresh(lifetimes, open, refresh_prediction(&pattern));
    lifetimes_note_row(lifetimes);
}

/* Returns whether it has written anything. */
static bool compare_entry(struct lifetimes *lifetimes, const struct cache_scan *scan,
                          struct open_lifetime *open, const struct saved_entry *entry)
{
    struct run *run = lifetimes->run;
    msdp_time verified = scan->verified;
    if (has_wrong_date(run, open, entry, verified))
        correct_date(lifetimes, open, entry, verified);
    if (scan->after_loss && run_date(run, entry->created) > (int64_t)open->began + SECONDS(1)) {
        lifetimes_end(lifetimes, open, run_date(run, entry->created), "unknown");
        lifetimes_begin(lifetimes, open, entry, (struct event_log_position){0}, 0);
        return true;
    }
    if (has_new_peer(open, entry, scan)) {
        change_peer(lifetimes, open, entry, verified);
        return true;
    }
    if (!entry->peer)
        return false;
    struct refresh_pattern pattern = open_pattern(open, verified);
    bool changed = refresh_check(&pattern, entry->refreshed, verified, scan->last) ||
                   entry->flags != open->flags;
    open_set_pattern(open, &pattern);
    open->flags = entry->flags & SAVED_FLAGS;
    if (changed)
        lifetimes_write_refresh(lifetimes, open, refresh_prediction(&pattern));
    return changed;
}

static void add_missed(struct lifetimes *lifetimes, const struct cache_scan *scan,
                       const struct saved_entry *entry)
{
    struct open_lifetime *open = lifetimes_make_place(lifetimes, &entry->key, scan->verified);
    if (open)
        lifetimes_begin(lifetimes, open, entry, (struct event_log_position){0}, 0);
    lifetimes_note_row(lifetimes);
}

void cache_scan_compare(struct lifetimes *lifetimes, struct cache_scan *scan,
                        const struct saved_entry *entries, size_t count, bool final)
{
    struct sa_iterator iterator = sa_iterator_from(&lifetimes->open, scan->next);
    struct open_lifetime *open = as_open(sa_iterator_next_to_change(&iterator));
    for (const struct saved_entry *entry = entries; entry < entries + count; entry++) {
        for (; open && sa_key_less(&open->key, &entry->key);
             open = as_open(sa_iterator_next_to_change(&iterator)))
            lifetimes_set_absent(lifetimes, open, true);
        scan->next = entry->key;
        sa_key_advance(&scan->next);
        /* The event of a younger entry is still to come. */
        bool settled = entry->created + CREATED_UNIT <= scan->verified;
        if (open && sa_key_equal(&open->key, &entry->key)) {
            if (settled && compare_entry(lifetimes, scan, open, entry))
                lifetimes_note_row(lifetimes);
        } else if (!settled) {
            continue;
        } else if (lifetimes->open.count >= lifetimes->most_open) {
            lifetimes_leave_out(lifetimes, entry->created, scan->verified, 0);
            continue;
        } else {
            add_missed(lifetimes, scan, entry);
            iterator = sa_iterator_from(&lifetimes->open, scan->next);
        }
        open = as_open(sa_iterator_next_to_change(&iterator));
    }
    for (; final && open; open = as_open(sa_iterator_next_to_change(&iterator)))
        lifetimes_set_absent(lifetimes, open, true);
}
