/* The SA cache and the local sources, a page at a time, and counts of the cache by one field. */
#ifndef CORE_REPORT_CACHE_H
#define CORE_REPORT_CACHE_H

#include "core/cache/key_filter.h"
#include "core/report/view.h"

struct sa_report {
    struct sa_key key;
    ipv4 peer;          /* 0 for a local source */
    ipv4 rpf_peer;      /* 0 if there is none */
    uint32_t origin_as; /* the RP's, or 0 */
    bool confirmed;
    bool registered; /* registered with the local RP, and its group still has receivers */
    uint32_t in_sas;
    uint32_t in_data_packets;
    msdp_time now;
    msdp_time created;
    msdp_time refreshed;
    msdp_time expires; /* for a local source, a whole hold time from now */
};

/* A listing under way. The zero value starts at the beginning. */
struct sa_listing {
    struct sa_filter filter;
    struct sa_key next;
    bool done;
};

/* Fills `rows` with the next matches. Returns how many: fewer than `capacity` only at the end. */
size_t report_sas(const struct view *view, struct sa_listing *listing, struct sa_report *rows,
                  size_t capacity);

/* How a report pages through a tree of entries. */
struct cache_lister {
    const struct view *view;
    const struct sa_tree *tree;
    /* Fills the row if the entry passes the filter, and says whether it did. */
    bool (*copy)(const struct cache_lister *lister, const struct sa_filter *filter,
                 const struct sa_entry *entry, msdp_time now, void *row);
    size_t row_size;
    ipv4 peer; /* that the rows are about, or 0 */
};

size_t cache_list_rows(const struct cache_lister *lister, struct sa_listing *listing, void *rows,
                       size_t capacity);

/* A local source, announced or not. */
struct source_report {
    struct source_group local;
    unsigned learned_by; /* a bit for each enum learned_by */
    bool announced;
    msdp_time created;
};

/* As report_sas(). Only the filter's groups and source apply. */
size_t report_sources(const struct view *view, struct sa_listing *listing,
                      struct source_report *rows, size_t capacity);

enum count_by {
    COUNT_BY_GROUP,
    COUNT_BY_SOURCE,
    COUNT_BY_RP,
    COUNT_BY_PEER,
    COUNT_BY_AS,
};

struct count_row {
    uint32_t key; /* an address or an AS; 0 for local sources by peer, and for an unknown AS */
    uint32_t entries;
    uint32_t sources; /* distinct, as the groups */
    uint32_t groups;
};

typedef VEC(struct count_row) count_rows;

/* Reads the whole cache. The largest count comes first. False if memory ran out. */
bool report_counts(const struct view *view, enum count_by by, const struct sa_filter *filter,
                   count_rows *rows);

#endif
