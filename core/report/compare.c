#include "core/report/compare.h"

#include "core/speaker/wiring.h"

enum {
    MAX_ROWS = 256 /* in one hold of the lock */
};

bool report_next_monitor_group(const struct view *view, struct monitor_group_report *report)
{
    const char *best = NULL;
    view->lock(view->host);
    VEC_EACH (group, &view->speaker->config->monitor_groups)
        if (strcmp(group->name, report->name) > 0 && (!best || strcmp(group->name, best) < 0))
            best = group->name;
    if (best)
        TEXT_COPY(report->name, best);
    view->unlock(view->host);
    return best != NULL;
}

bool report_monitor_members(const struct view *view, const char *name,
                            struct compared_peers *members)
{
    const struct speaker *speaker = view->speaker;
    view->lock(view->host);
    const struct speaker_config *config = speaker->config;
    uint32_t group = 0;
    while (group < config->monitor_groups.count &&
           strcmp(config->monitor_groups.items[group].name, name) != 0)
        group++;
    bool found = group < config->monitor_groups.count;
    members->count = 0;
    VEC_EACH (peer, &speaker->peers.sorted)
        if (peer_is_in_monitor_group(*peer, group))
            members->addresses[members->count++] = (*peer)->address;
    view->unlock(view->host);
    return found;
}

static void copy_difference(struct speaker *speaker, const struct compared_peers *peers,
                            struct difference_report *row)
{
    struct comparison *comparison = &speaker->comparison;
    *row = (struct difference_report){
        .pair = {comparison->key.group, comparison->key.source},
        .now = comparison->now,
        .since = comparison->announcers < peers->count ? comparison->now : TIME_UNSET,
    };
    for (size_t i = 0; i < peers->count; i++) {
        const struct peer *peer = peer_find(&speaker->peers, peers->addresses[i]);
        if (peer && comparison_has(comparison, peer)) {
            row->announced[i / 8] |= (uint8_t)(1 << i % 8);
            continue;
        }
        msdp_time began =
            peer ? time_max(comparison_lapse(comparison, peer).ended, peer->added) : TIME_UNSET;
        row->since = time_min(row->since, time_max(began, comparison->first_seen));
    }
}

static size_t scan(struct speaker *speaker, const struct compared_peers *peers,
                   struct compare_listing *listing, struct difference_report *rows, size_t capacity,
                   msdp_time now)
{
    struct comparison *comparison = &speaker->comparison;
    comparison_start(comparison, &listing->listing.filter, listing->listing.next, now);
    for (size_t i = 0; i < peers->count; i++) {
        const struct peer *peer = peer_find(&speaker->peers, peers->addresses[i]);
        comparison_choose(comparison, peer);
        listing->incomplete |=
            peer && rejected_has_forgotten(&speaker->received.rejected, peer->id, now);
    }
    size_t count = 0;
    while (count < capacity && comparison_next(comparison, listing->all))
        copy_difference(speaker, peers, &rows[count++]);
    listing->listing.next = comparison->next;
    listing->listing.done = comparison->done;
    return count;
}

size_t report_differences(const struct view *view, const struct compared_peers *peers,
                          struct compare_listing *listing, struct difference_report *rows,
                          size_t capacity)
{
    size_t count = 0;
    while (count < capacity && !listing->listing.done) {
        size_t limit = capacity - count < MAX_ROWS ? capacity - count : MAX_ROWS;
        msdp_time now = view->lock(view->host);
        count += scan(view->speaker, peers, listing, rows + count, limit, now);
        view->unlock(view->host);
    }
    return count;
}
