/*
 * What each peer announces, and whose copy each cache entry is.
 *
 * An entry is the latest copy from an ordinary peer. Without one it is the latest from an
 * SA-Response, and without that the latest from a member of a monitor group. So a member never
 * keeps an entry advertised. When the entry's own copy ends, it passes to the best of the others.
 */
#ifndef CORE_SA_RECEIVED_H
#define CORE_SA_RECEIVED_H

#include "core/event/watch_counts.h"
#include "core/sa/lapses.h"
#include "core/sa/rejected.h"
#include "core/sa/sa_limit.h"

struct received {
    struct peer_table *peers;
    struct sa_limits *limits;
    struct watch_counts *watch_counts;

    struct copies copies;
    struct rejected rejected;
    struct lapses lapses;
};

/* Says whether one of an entry's copies stays. */
typedef bool copy_keep_function(const struct sa_entry *entry, const struct sa_copy *copy,
                                void *context);

void received_init(struct received *received, struct peer_table *peers, const struct sa_tree *cache,
                   struct sa_limits *limits, struct watch_counts *watch_counts);
/* Makes room for so many peer ids. False if memory ran out. */
bool received_prepare(struct received *received, size_t ids);
void received_free(struct received *received);
/* Its accepted copies must be gone. */
void received_remove_peer(struct received *received, peer_id id);

/*
 * Makes another peer's entry this peer's, and keeps the former's copy. The caller refreshes the
 * entry. Returns `verdict`, or else the reason for refusing the announcement.
 */
enum verdict received_take_over(struct received *received, struct sa_entry *entry,
                                struct peer *peer, enum verdict verdict, msdp_time now);

/* Keeps a member's copy of an entry that stays another peer's. Returns a verdict likewise. */
enum verdict received_add_member(struct received *received, struct sa_entry *entry,
                                 struct peer *peer, msdp_time now);

/*
 * Ends the copies of a learned entry that `keep` turns down; it sees the entry's own last. Returns
 * false if none is left, and the caller must then remove the entry. A sweep may call it.
 */
bool received_sift(struct received *received, struct sa_entry *entry, copy_keep_function *keep,
                   void *context, msdp_time now);
/* Ends them all. */
void received_end_copies(struct received *received, struct sa_entry *entry, msdp_time now);

/* For a learned entry, after peers have joined a monitor group: their copies are now members'. */
void received_mark_members(struct received *received, struct sa_entry *entry, msdp_time now);

/* Makes the entry this copy, times and all. It counts nothing and tells no watch. */
void received_install(struct received *received, struct sa_entry *entry, const struct sa_copy *copy,
                      msdp_time now);

#endif
