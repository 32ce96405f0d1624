/*
 * The monitor groups, and the (source, group) pairs that only some of a set of peers announce.
 *
 * A peer announces a pair if it has a copy of it with any RP, whether that was accepted or not.
 */
#ifndef CORE_REPORT_COMPARE_H
#define CORE_REPORT_COMPARE_H

#include "core/report/cache.h"

struct monitor_group_report {
    char name[NAME_SIZE];
};

/* Moves on to the group with the next name. The zero value comes before the first. */
bool report_next_monitor_group(const struct view *view, struct monitor_group_report *report);

/* The peers to compare, by rising address and each once. */
struct compared_peers {
    size_t count;
    ipv4 addresses[CONFIG_MAX_PEERS];
};

/* Those of its members that have an address. False if there is no such group. */
bool report_monitor_members(const struct view *view, const char *name,
                            struct compared_peers *members);

struct difference_report {
    struct source_group pair;
    msdp_time now;
    msdp_time since;                               /* the first of them began to lack it */
    uint8_t announced[(CONFIG_MAX_PEERS + 7) / 8]; /* a bit for each of the compared peers */
};

/* `index` is a place in compared_peers. */
static inline bool difference_is_announced_by(const struct difference_report *row, size_t index)
{
    return row->announced[index / 8] >> index % 8 & 1;
}

/* A comparison under way. The zero value starts at the beginning. */
struct compare_listing {
    /*
     * The RP of `next` is 0, or else that pair has been listed already. The filter's `rp` and
     * `peer` select the pairs of which a compared peer has such a copy.
     */
    struct sa_listing listing;
    bool all;        /* also lists the pairs that all announce, whose `since` is TIME_UNSET */
    bool incomplete; /* a peer has had copies forgotten, so it may seem to lack what it has */
};

/*
 * Fills `rows` with the next differences. Returns how many: fewer than `capacity` only at the end.
 * An address that is no peer's announces nothing.
 */
size_t report_differences(const struct view *view, const struct compared_peers *peers,
                          struct compare_listing *listing, struct difference_report *rows,
                          size_t capacity);

#endif
