#include "core/report/advertised.h"

#include "core/speaker/wiring.h"

enum {
    PEERS_PER_HOLD = 256
};

static struct advertised_report judge(struct speaker *speaker, const struct peer *to,
                                      const struct sa_entry *entry, msdp_time now)
{
    struct filter_decision decision;
    struct advertised_report report = {
        .key = entry->key,
        .from = peer_address_by_id(&speaker->peers, entry->peer),
        .to = to->address,
        .reason = flood_explain(&speaker->flood, to, entry, &decision, now),
    };
    decision_report_set(&report.decision, &decision);
    return report;
}

static bool copy_advertised(const struct cache_lister *lister, const struct sa_filter *filter,
                            const struct sa_entry *entry, msdp_time now, void *row)
{
    struct speaker *speaker = lister->view->speaker;
    if (!sa_filter_matches(filter, &entry->key, peer_address_by_id(&speaker->peers, entry->peer)))
        return false;
    const struct peer *to = peer_find(&speaker->peers, lister->peer);
    if (to)
        *(struct advertised_report *)row = judge(speaker, to, entry, now);
    return to != NULL;
}

size_t report_advertised(const struct view *view, ipv4 to, struct sa_listing *listing,
                         struct advertised_report *rows, size_t capacity)
{
    struct cache_lister lister = {view, &view->speaker->cache, copy_advertised, sizeof *rows, to};
    return cache_list_rows(&lister, listing, rows, capacity);
}

bool report_advertised_entry(const struct view *view, const struct sa_key *key,
                             advertised_reports *rows)
{
    struct speaker *speaker = view->speaker;
    ipv4 next = 0;
    for (size_t count = PEERS_PER_HOLD; count == PEERS_PER_HOLD;) {
        if (!VEC_RESERVE(rows, rows->count + PEERS_PER_HOLD))
            return false;
        msdp_time now = view->lock(view->host);
        const struct sa_entry *entry = sa_tree_find(&speaker->cache, key);
        size_t at = peer_index_from(&speaker->peers, next);
        for (count = 0; entry && count < PEERS_PER_HOLD && at < speaker->peers.sorted.count;
             count++) {
            const struct peer *to = speaker->peers.sorted.items[at++];
            rows->items[rows->count++] = judge(speaker, to, entry, now);
            next = to->address + 1;
        }
        view->unlock(view->host);
    }
    return true;
}
