#include "core/report/cache.h"

#include "core/speaker/wiring.h"

enum {
    MAX_ROWS = 256, /* these two bound one hold of the lock */
    MAX_SCANNED = 8192,
    PAGE_ROWS = 256,
};

static size_t scan(const struct cache_lister *lister, struct sa_listing *listing, char *rows,
                   size_t capacity, msdp_time now)
{
    struct sa_iterator iterator = sa_iterator_from(lister->tree, listing->next);
    size_t count = 0;
    for (size_t seen = 0; count < capacity && seen < MAX_SCANNED && !listing->done; seen++) {
        const struct sa_entry *entry = sa_iterator_next(&iterator);
        if (!entry || entry->key.group > prefix_last(listing->filter.group)) {
            listing->done = true;
            break;
        }
        count +=
            lister->copy(lister, &listing->filter, entry, now, rows + count * lister->row_size);
        listing->next = entry->key;
        listing->done = !sa_key_advance(&listing->next);
    }
    return count;
}

size_t cache_list_rows(const struct cache_lister *lister, struct sa_listing *listing, void *rows,
                       size_t capacity)
{
    const struct view *view = lister->view;
    struct sa_key first = {prefix_first(listing->filter.group),
                           prefix_first(listing->filter.source), 0};
    if (sa_key_less(&listing->next, &first))
        listing->next = first;

    size_t count = 0;
    while (count < capacity && !listing->done) {
        size_t limit = capacity - count < MAX_ROWS ? capacity - count : MAX_ROWS;
        msdp_time now = view->lock(view->host);
        count += scan(lister, listing, (char *)rows + count * lister->row_size, limit, now);
        view->unlock(view->host);
    }
    return count;
}

static bool copy_sa(const struct cache_lister *lister, const struct sa_filter *filter,
                    const struct sa_entry *entry, msdp_time now, void *row)
{
    struct speaker *speaker = lister->view->speaker;
    struct peer *peer = speaker->peers.by_id[entry->peer];
    if (!sa_filter_matches(filter, &entry->key, peer ? peer->address : 0))
        return false;
    const struct peer *upstream = peer ? rpf_peer(&speaker->rpf, entry->key.rp, peer) : NULL;
    *(struct sa_report *)row = (struct sa_report){
        .key = entry->key,
        .peer = peer ? peer->address : 0,
        .rpf_peer = upstream ? upstream->address : 0,
        .origin_as = rpf_origin_as(&speaker->rpf, entry->key.rp),
        .confirmed = !(entry->flags & SA_UNCONFIRMED),
        .registered =
            entry->flags & SA_REGISTERED && receivers_find(&speaker->receivers, entry->key.group),
        .in_sas = entry->in_sas,
        .in_data_packets = copies_data_packets(&speaker->received.copies, entry),
        .now = now,
        .created = sa_entry_created(entry),
        .refreshed = sa_entry_refreshed(entry, now),
        .expires = peer ? time_max(expiry_time(&speaker->expiry, entry, now), now)
                        : now + SECONDS(speaker->config->sa_hold_seconds.value),
    };
    return true;
}

size_t report_sas(const struct view *view, struct sa_listing *listing, struct sa_report *rows,
                  size_t capacity)
{
    struct cache_lister lister = {view, &view->speaker->cache, copy_sa, sizeof *rows, 0};
    return cache_list_rows(&lister, listing, rows, capacity);
}

static bool copy_source(const struct cache_lister *lister, const struct sa_filter *filter,
                        const struct sa_entry *entry, msdp_time now, void *row)
{
    struct speaker *speaker = lister->view->speaker;
    (void)now;
    struct source_group local = {entry->key.group, entry->key.source};
    if (!sa_filter_matches(filter, &entry->key, 0))
        return false;
    *(struct source_report *)row = (struct source_report){
        .local = local,
        .learned_by = entry->flags,
        .announced = speaker->addresses.originator && origin_is_announced(&speaker->origin, local),
        .created = sa_entry_created(entry),
    };
    return true;
}

size_t report_sources(const struct view *view, struct sa_listing *listing,
                      struct source_report *rows, size_t capacity)
{
    struct cache_lister lister = {view, &view->speaker->origin.sources, copy_source, sizeof *rows,
                                  0};
    return cache_list_rows(&lister, listing, rows, capacity);
}

/* A key in the upper half, and a source or a group in the lower. */
typedef VEC(uint64_t) pairs;

static uint64_t key_of(const struct sa_report *sa, enum count_by by)
{
    const uint32_t keys[] = {sa->key.group, sa->key.source, sa->key.rp, sa->peer, sa->origin_as};
    return (uint64_t)keys[by] << 32;
}

static bool collect(const struct view *view, enum count_by by, const struct sa_filter *filter,
                    pairs *sources, pairs *groups)
{
    for (struct sa_listing listing = {.filter = *filter}; !listing.done;) {
        struct sa_report page[PAGE_ROWS];
        size_t count = report_sas(view, &listing, page, PAGE_ROWS);
        for (const struct sa_report *sa = page; sa < page + count; sa++)
            if (!VEC_ADD(sources, key_of(sa, by) | sa->key.source) ||
                !VEC_ADD(groups, key_of(sa, by) | sa->key.group))
                return false;
    }
    return true;
}

static int compare_pairs(const void *a, const void *b)
{
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

/* Sorted, both lists have the same keys in the same places. */
static bool add_up(const pairs *sources, const pairs *groups, count_rows *rows)
{
    for (size_t i = 0; i < sources->count; i++) {
        uint32_t key = (uint32_t)(sources->items[i] >> 32);
        if ((i == 0 || key != sources->items[i - 1] >> 32) &&
            !VEC_ADD(rows, (struct count_row){.key = key}))
            return false;
        struct count_row *row = &rows->items[rows->count - 1];
        row->entries++;
        row->sources += i == 0 || sources->items[i] != sources->items[i - 1];
        row->groups += i == 0 || groups->items[i] != groups->items[i - 1];
    }
    return true;
}

static int compare_rows(const void *a, const void *b)
{
    const struct count_row *x = a;
    const struct count_row *y = b;
    return x->entries != y->entries ? COMPARE(y->entries, x->entries) : COMPARE(x->key, y->key);
}

bool report_counts(const struct view *view, enum count_by by, const struct sa_filter *filter,
                   count_rows *rows)
{
    pairs sources = {0};
    pairs groups = {0};
    bool complete = collect(view, by, filter, &sources, &groups);
    VEC_SORT(&sources, compare_pairs);
    VEC_SORT(&groups, compare_pairs);
    complete = complete && add_up(&sources, &groups, rows);
    VEC_SORT(rows, compare_rows);
    VEC_FREE(&sources);
    VEC_FREE(&groups);
    return complete;
}
