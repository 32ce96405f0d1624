/*
 * Compares the cache with the open lifetimes, to find what no event tells: refreshes, a change of
 * peer, a date from a wrong clock, and whatever lost events would have said.
 */
#ifndef AGENT_DAEMON_STORE_CACHE_SCAN_H
#define AGENT_DAEMON_STORE_CACHE_SCAN_H

#include "agent/daemon/store/lifetimes.h"

/* One comparison of the whole cache with the open lifetimes. */
struct cache_scan {
    msdp_time verified; /* all events before this time have been applied */
    bool after_loss;    /* of events */
    bool last;          /* of this run */
    bool reviews_peers; /* as one does every few minutes */
    struct sa_key next;
};

/* For each page of the cache in turn. The final one may be empty. */
void cache_scan_compare(struct lifetimes *lifetimes, struct cache_scan *scan,
                        const struct saved_entry *entries, size_t count, bool final);

#endif
