#include "core/report/why_evidence.h"

#include "core/report/history_events.h"
#include "core/report/rpf.h"
#include "core/report/watches.h"

#include <string.h>

enum {
    PAGE_ROWS = 128
};

/* Peers without an address come last. */
static int compare_with_peer(const void *address, const void *item)
{
    const struct peer_report *peer = item;
    return peer->address ? COMPARE(*(const ipv4 *)address, peer->address) : -1;
}

const struct peer_report *why_evidence_peer(const struct why_evidence *evidence, ipv4 address)
{
    return VEC_FIND(&evidence->peers, &address, compare_with_peer);
}

static int compare_with_entry(const void *key, const void *item)
{
    const struct why_entry *entry = item;
    return sa_key_compare(key, &entry->sa.key);
}

/* Takes into account that this peer's copy of the entry is accepted. */
static void note_announcer(const struct why_evidence *evidence, struct why_entry *entry,
                           ipv4 address)
{
    const struct peer_report *peer = why_evidence_peer(evidence, address);
    if (!peer)
        return;
    bool is_member = peer->monitor_group_count > 0;
    /* A member's copy does not keep an entry advertised, so it does not make up for another's. */
    if (peer->state == PEER_ESTABLISHED && (!is_member || entry->monitor_only))
        entry->has_session = true;
    entry->monitor_only = entry->monitor_only && is_member;
}

static bool gather_entries(const struct view *view, struct why_evidence *evidence)
{
    size_t most = WHY_EXAMINED_ROWS / (evidence->peers.count + 1);
    most = most < WHY_EXAMINED_ENTRIES ? most : WHY_EXAMINED_ENTRIES;
    struct sa_report *rows = malloc((most + 1) * sizeof *rows);
    if (!rows)
        return false;
    size_t count =
        report_sas(view, &(struct sa_listing){.filter = evidence->filter}, rows, most + 1);
    evidence->more_entries = count > most;
    bool kept = true;
    for (size_t i = 0; kept && i < count && i < most; i++) {
        struct why_entry entry = {rows[i], .has_session = !rows[i].peer,
                                  .monitor_only = rows[i].peer != 0};
        note_announcer(evidence, &entry, entry.sa.peer);
        kept = VEC_ADD(&evidence->entries, entry);
    }
    free(rows);
    return kept;
}

/* Whether the cache is known to have this pair with no RP, other than from monitor groups. */
static bool lacks_pair(const struct why_evidence *evidence, struct sa_key key, bool for_others)
{
    key.rp = 0;
    for (size_t i = VEC_LOWER_BOUND(&evidence->entries, &key, compare_with_entry);
         i < evidence->entries.count; i++) {
        const struct why_entry *entry = &evidence->entries.items[i];
        if (entry->sa.key.group != key.group || entry->sa.key.source != key.source)
            return true;
        if (!entry->silent && !(for_others && entry->monitor_only))
            return false;
    }
    return !evidence->more_entries;
}

/* Peer-RPF refuses copies in a healthy network too, so any other refusal says more. */
static int weight(enum verdict reason)
{
    if (reason == REFUSE_NOT_RPF_PEER)
        return 0;
    return reason == REFUSE_NO_ROUTE ? 1 : 2;
}

/* The reason counts only between refusals from about the same time. */
static bool says_more(const struct received_report *a, const struct received_report *b)
{
    if (weight(a->reason) != weight(b->reason) &&
        llabs(a->last_seen - b->last_seen) < SECONDS(WHY_SILENT_SECONDS))
        return weight(a->reason) > weight(b->reason);
    return a->last_seen > b->last_seen;
}

static void weigh_refusal(struct why_evidence *evidence, const struct received_report *copy)
{
    const struct peer_report *peer = why_evidence_peer(evidence, copy->peer);
    bool bears = evidence->entries.count == 0 ||
                 (!why_is_overdue(evidence, copy->last_seen) &&
                  lacks_pair(evidence, copy->key, peer && !peer->monitor_group_count));
    if (bears && (!evidence->refusal.peer || says_more(copy, &evidence->refusal)))
        evidence->refusal = *copy;
}

static bool keep_copy(struct why_evidence *evidence, const struct received_report *copy)
{
    bool has_room = evidence->copies.count < WHY_KEPT_BY_PEER;
    evidence->truncated |= !has_room;
    return !has_room || VEC_ADD(&evidence->copies, *copy);
}

static bool gather_copies(const struct view *view, enum received_choice choice,
                          struct why_evidence *evidence)
{
    struct received_listing listing = {.listing.filter = evidence->filter, .choice = choice};
    struct received_report rows[PAGE_ROWS];
    size_t count = PAGE_ROWS;
    for (size_t seen = 0; count == PAGE_ROWS && seen < WHY_EXAMINED_ROWS; seen += count) {
        count = report_received(view, &listing, rows, PAGE_ROWS);
        for (const struct received_report *copy = rows; copy < rows + count; copy++) {
            struct why_entry *entry = VEC_FIND(&evidence->entries, &copy->key, compare_with_entry);
            if (!verdict_accepts(copy->reason))
                weigh_refusal(evidence, copy);
            else if (entry)
                note_announcer(evidence, entry, copy->peer);
            if (!keep_copy(evidence, copy))
                return false;
        }
    }
    evidence->incomplete |= count == PAGE_ROWS || listing.incomplete;
    return true;
}

/* A refusal is remembered for longer than the peer's copy. */
static void weigh_old_refusals(const struct view *view, struct why_evidence *evidence)
{
    struct received_listing listing = {.listing.filter = evidence->filter};
    struct refusal_report rows[PAGE_ROWS];
    size_t count = PAGE_ROWS;
    for (size_t seen = 0; count == PAGE_ROWS && seen < WHY_EXAMINED_ROWS; seen += count) {
        count = report_refusals(view, &listing, rows, PAGE_ROWS);
        for (const struct refusal_report *row = rows; row < rows + count; row++)
            weigh_refusal(evidence,
                          &(struct received_report){row->key, row->peer, row->reason, row->decision,
                                                    row->now, row->first, row->last});
    }
    evidence->incomplete |= count == PAGE_ROWS || listing.incomplete;
}

static int compare_copies(const void *a, const void *b)
{
    const struct received_report *x = a;
    const struct received_report *y = b;
    int order = sa_key_compare(&x->key, &y->key);
    return order ? order : COMPARE(x->peer, y->peer);
}

/* Accepted copies come first, since a refusal matters only where none of them is live. */
static bool gather_received(const struct view *view, struct why_evidence *evidence)
{
    if (!gather_copies(view, RECEIVED_ACCEPTED, evidence))
        return false;
    VEC_EACH (entry, &evidence->entries)
        entry->silent = !entry->has_session ||
                        (entry->sa.peer && why_is_overdue(evidence, entry->sa.refreshed));
    if (!gather_copies(view, RECEIVED_REFUSED, evidence))
        return false;
    if (evidence->entries.count == 0)
        weigh_old_refusals(view, evidence);
    VEC_SORT(&evidence->copies, compare_copies);
    if (!evidence->refusal.peer || VEC_FIND(&evidence->copies, &evidence->refusal, compare_copies))
        return true;
    evidence->copies.count -= evidence->copies.count == WHY_KEPT_BY_PEER;
    bool kept = VEC_ADD(&evidence->copies, evidence->refusal);
    VEC_SORT(&evidence->copies, compare_copies);
    return kept;
}

/* The rule is that of now, so it is named only if peer-RPF still decides as it did for the copy. */
static bool find_guide_rules(const struct view *view, struct why_evidence *evidence)
{
    struct rpf_report *rpf = malloc(sizeof *rpf);
    if (!rpf)
        return false;
    ipv4 rp = 0;
    VEC_EACH (copy, &evidence->copies) {
        const char **rule = &evidence->guide_rules[copy - evidence->copies.items];
        if (!ipv4_is_unicast(copy->key.rp))
            continue;
        if (copy->key.rp != rp)
            report_rpf(view, copy->key.rp, rpf);
        rp = copy->key.rp;
        for (size_t i = 0; i < rpf->peer_count; i++)
            if (rpf->peers[i].address == copy->peer && rpf->peers[i].verdict == copy->reason)
                *rule = rpf->peers[i].guide_rule;
        if (compare_copies(copy, &evidence->refusal) == 0)
            evidence->refusal_guide_rule = *rule;
        struct why_entry *entry = VEC_FIND(&evidence->entries, &copy->key, compare_with_entry);
        if (entry && entry->sa.peer == copy->peer)
            entry->guide_rule = *rule;
    }
    free(rpf);
    return true;
}

/* A filter comes first, then whatever else needs attention, and a peer that is sent it last. */
static int rank(const struct advertised_report *row)
{
    if (withheld_needs_attention(row->reason))
        return row->reason != WITHHELD_SA_FILTER;
    return row->reason == WITHHELD_NOT ? 3 : 2;
}

static int compare_advertised(const void *a, const void *b)
{
    const struct advertised_report *x = a;
    const struct advertised_report *y = b;
    int order = sa_key_compare(&x->key, &y->key);
    if (rank(x) != rank(y))
        return COMPARE(rank(x), rank(y));
    return order ? order : COMPARE(x->to, y->to);
}

static bool gather_advertised(const struct view *view, struct why_evidence *evidence)
{
    VEC_EACH (entry, &evidence->entries)
        if (!report_advertised_entry(view, &entry->sa.key, &evidence->advertised))
            return false;
    VEC_SORT(&evidence->advertised, compare_advertised);
    if (evidence->advertised.count > WHY_KEPT_BY_PEER) {
        evidence->advertised.count = WHY_KEPT_BY_PEER;
        evidence->truncated = true;
    }
    return true;
}

/* A source that is not announced has no RP, so a question about an RP is not about it. */
static bool gather_unannounced(const struct view *view, struct why_evidence *evidence)
{
    struct sa_listing listing = {.filter = evidence->filter, .done = evidence->filter.rp.length};
    struct source_report rows[PAGE_ROWS];
    while (!listing.done) {
        size_t count = report_sources(view, &listing, rows, PAGE_ROWS);
        for (const struct source_report *row = rows; row < rows + count; row++) {
            if (row->announced)
                continue;
            if (evidence->unannounced.count == WHY_KEPT) {
                evidence->truncated = true;
                return true;
            }
            if (!VEC_ADD(&evidence->unannounced, *row))
                return false;
        }
    }
    return true;
}

static bool gather_differences_of(const struct view *view, struct why_difference *difference,
                                  struct why_evidence *evidence)
{
    struct compare_listing listing = {.listing.filter = evidence->filter};
    struct difference_report rows[WHY_KEPT + 1];
    size_t room = WHY_KEPT - evidence->differences.count;
    size_t count = report_differences(view, &difference->members, &listing, rows, room + 1);
    if (count == SIZE_MAX)
        return false;
    evidence->incomplete |= listing.incomplete;
    evidence->truncated |= count > room;
    for (size_t i = 0; i < count && i < room; i++) {
        difference->row = rows[i];
        if (!VEC_ADD(&evidence->differences, *difference))
            return false;
    }
    return true;
}

static bool gather_differences(const struct view *view, struct why_evidence *evidence)
{
    struct monitor_group_report group = {0};
    struct why_difference difference;
    for (size_t seen = 0; report_next_monitor_group(view, &group); seen++) {
        if (seen == WHY_EXAMINED_MONITOR_GROUPS) {
            evidence->incomplete = true;
            break;
        }
        TEXT_COPY(difference.monitor_group, group.name);
        if (report_monitor_members(view, group.name, &difference.members) &&
            !gather_differences_of(view, &difference, evidence))
            return false;
    }
    return true;
}

/* While msdpd was not running, nothing could leave its cache, but a source could come and go. */
static void measure_history(struct history *history, const struct event_search *search,
                            struct why_evidence *evidence)
{
    int64_t since = history_begins(history);
    history_gaps gaps = {0};
    history_event_gaps(history, search, &gaps);
    VEC_EACH (gap, &gaps)
        if (gap->missing != MISSING_EVERYTHING)
            since = time_max(since, gap->dates.until);
    evidence->history_since = since - history_date(history, 0);
    VEC_EACH (gap, &gaps) {
        evidence->history_lacks +=
            time_max(gap->dates.until - time_max(gap->dates.since, since), 0);
        since = time_max(since, gap->dates.until);
    }
    VEC_FREE(&gaps);
}

static void find_departure(struct history *history, struct why_evidence *evidence)
{
    struct event_search search = {
        .filter = evidence->filter,
        .types = 1U << EVENT_SA_EXPIRED | 1U << EVENT_SA_REMOVED,
        .dates = {DATE_EARLIEST, DATE_LATEST},
        .from = history_newest_event(history),
    };
    struct history_event event;
    evidence->has_departure = history_events(history, &search, &event, 1) == 1;
    measure_history(history, &search, evidence);
    if (!evidence->has_departure)
        return;
    evidence->departure = event.report.record;
    evidence->departure.time = event.date - history_date(history, 0);
    TEXT_COPY(evidence->departure_reason, event.reason);
}

static bool prefixes_overlap(struct prefix a, struct prefix b)
{
    return prefix_contains(a, b.address) || prefix_contains(b, a.address);
}

/* A question that names no group is about the groups that were found. */
static bool watch_bears(const struct why_evidence *evidence, const struct watch_config *watch)
{
    const struct sa_filter *filter = &evidence->filter;
    if (filter->group.length)
        return prefixes_overlap(filter->group, watch->group);
    VEC_EACH (entry, &evidence->entries)
        if (prefix_contains(watch->group, entry->sa.key.group))
            return true;
    return (filter->groups && sa_filter_matches_group(filter, watch->group.address)) ||
           (filter->source.length && watch->source.length &&
            prefixes_overlap(filter->source, watch->source)) ||
           (filter->rp.length && watch->rp.length && prefixes_overlap(filter->rp, watch->rp));
}

typedef VEC(struct watch_config) watch_configs;

static int compare_with_watch(const void *name, const void *item)
{
    return strcmp(name, ((const struct watch_config *)item)->name);
}

/* Those that bear on the question and may have an alarm, by name. */
static bool find_watches(const struct view *view, const struct why_evidence *evidence,
                         watch_configs *watches)
{
    struct watch_report rows[PAGE_ROWS];
    char after[NAME_SIZE] = "";
    for (size_t count = PAGE_ROWS; count == PAGE_ROWS;) {
        count = report_watches(view, after, rows, PAGE_ROWS);
        for (const struct watch_report *row = rows; row < rows + count; row++) {
            TEXT_COPY(after, row->config.name);
            if (row->state != WATCH_PRESENT && watch_bears(evidence, &row->config) &&
                !VEC_ADD(watches, row->config))
                return false;
        }
    }
    return true;
}

/* With an address of 0, whether any member does. */
static bool member_lacks(const struct why_evidence *evidence, ipv4 address)
{
    VEC_EACH (difference, &evidence->differences)
        for (size_t i = 0; i < difference->members.count; i++)
            if ((!address || difference->members.addresses[i] == address) &&
                !difference_is_announced_by(&difference->row, i))
                return true;
    return false;
}

static bool alarm_bears(const struct why_evidence *evidence, const watch_configs *watches,
                        const struct alarm_report *alarm)
{
    enum verdict refused = evidence->refusal.peer ? evidence->refusal.reason : VERDICTS;
    bool unexplained = evidence->entries.count == 0 && !evidence->refusal.peer;
    switch (alarm->type) {
    case ALARM_PEER_DOWN:
    case ALARM_PEER_FLAPPING:
    case ALARM_PIM_IMPAIRED:
        return true;
    case ALARM_LIMIT_REACHED:
        return unexplained ||
               (refused >= REFUSE_GROUP_LIMIT && refused < REFUSE_NO_MEMORY &&
                (!alarm->peer_address || alarm->peer_address == evidence->refusal.peer));
    case ALARM_CACHE_DROP:
        return unexplained;
    case ALARM_BMP_DOWN:
        return refused == REFUSE_NO_ROUTE || refused == REFUSE_NOT_RPF_PEER;
    case ALARM_RELOAD_FAILED:
        return refused != VERDICTS || evidence->entries.count == 0;
    case ALARM_PEERS_DISAGREE:
        return member_lacks(evidence, alarm->peer_address);
    default:
        return alarm_is_of_watch(alarm->type) &&
               VEC_FIND(watches, alarm->watch, compare_with_watch);
    }
}

static bool gather_alarms(const struct view *view, struct why_evidence *evidence)
{
    watch_configs watches = {0};
    bool kept = find_watches(view, evidence, &watches);
    struct alarm_report alarm = {0};
    while (kept && report_alarms(view, alarm.id, &alarm, 1) == 1) {
        if (!alarm_bears(evidence, &watches, &alarm))
            continue;
        if (evidence->alarms.count == WHY_KEPT) {
            evidence->truncated = true;
            break;
        }
        kept = VEC_ADD(&evidence->alarms, alarm);
    }
    VEC_FREE(&watches);
    return kept;
}

bool why_evidence_gather(const struct view *view, const struct sa_filter *filter,
                         struct history *history, struct why_evidence *evidence)
{
    *evidence = (struct why_evidence){.filter = *filter, .now = view_now(view)};
    if (!report_peers(view, &evidence->peers) || !gather_entries(view, evidence))
        return false;
    evidence->incomplete = evidence->more_entries;
    evidence->truncated = evidence->entries.count > WHY_KEPT;
    if (evidence->entries.count == 0) {
        struct history memory;
        if (!history)
            history_open(&memory, view, NULL, 0, DATE_EARLIEST);
        find_departure(history ? history : &memory, evidence);
    }
    return gather_received(view, evidence) && find_guide_rules(view, evidence) &&
           gather_advertised(view, evidence) && gather_unannounced(view, evidence) &&
           gather_differences(view, evidence) && gather_alarms(view, evidence);
}

void why_evidence_free(struct why_evidence *evidence)
{
    VEC_FREE(&evidence->peers);
    VEC_FREE(&evidence->entries);
    VEC_FREE(&evidence->copies);
    VEC_FREE(&evidence->advertised);
    VEC_FREE(&evidence->unannounced);
    VEC_FREE(&evidence->differences);
    VEC_FREE(&evidence->alarms);
}
