/*
 * Reads a VRF's lifetimes that had not ended when the store was opened, and makes them the open
 * ones. In between, a warm restart takes its entries from them.
 */
#ifndef AGENT_DAEMON_STORE_LOADED_LIFETIMES_H
#define AGENT_DAEMON_STORE_LOADED_LIFETIMES_H

#include "agent/daemon/store/lifetimes.h"

struct loaded_lifetime {
    struct saved_entry entry; /* `refreshed` is TIME_UNSET unless the run is of this boot */
    int64_t id;
    int64_t began;
    struct prediction prediction;
    bool has_refresh;
    bool continued; /* its entry was restored, or an event says why not */
};

typedef VEC(struct loaded_lifetime) loaded_lifetimes;

/* `progress` is called now and then. */
void lifetimes_load(struct run *run, loaded_lifetimes *loaded, struct callback progress);
/* The keys of the rows from `first` on, for sa_tree_prefetch(). Returns how many. */
size_t loaded_keys(const loaded_lifetimes *loaded, size_t first,
                   struct sa_key keys[SA_TREE_MAX_HINTS]);
/* Those that are not continued count as absent if `of_last_run`, until they are adopted. */
void lifetimes_resume(struct lifetimes *lifetimes, const loaded_lifetimes *loaded,
                      bool of_last_run);
/* Keeps the lifetimes of these entries, if they came from the last run. */
void lifetimes_adopt(struct lifetimes *lifetimes, const struct saved_entry *entries, size_t count);

#endif
