/*
 * The accepted copies of a cache entry: one for each peer that announces it.
 *
 * The entry itself is the copy of its own peer, so an entry with one announcer costs nothing here.
 * The other copies lie side by side in a block, at 11 bytes each after a head of 9. The entry has
 * no room for the block's number, so that takes the place of `in_data_packets`, which moves to the
 * head. Adding a copy or tidying may move the block.
 */
#ifndef CORE_CACHE_COPIES_H
#define CORE_CACHE_COPIES_H

#include "core/base/host.h"
#include "core/base/vec.h"
#include "core/cache/entry.h"

struct sa_copy {
    peer_id peer;
    enum verdict verdict;
    msdp_time first; /* storing it rounds it down to a hundredth of a second */
    msdp_time last;
};

/* Its times are stored as those of an entry are. */
struct __attribute__((packed)) stored_copy {
    uint32_t last;
    uint64_t first : 36;
    uint64_t peer : 13; /* NO_PEER in a vacant place */
    uint64_t verdict : 4;
};

/* The places of an entry's other copies, some of which may be vacant. */
struct copy_places {
    struct stored_copy *items;
    size_t count;
};

enum {
    COPIES_EXACT_SIZES = 32,   /* a larger block has a multiple of this many places */
    COPIES_FEW_ENTRIES = 1500, /* their copies may not fill one chunk */
    COPIES_SIZES = COPIES_EXACT_SIZES + MAX_PEER_ID / COPIES_EXACT_SIZES,
};

/* One allocation, cut into blocks of one size. */
struct copy_chunk {
    uint8_t *blocks;
    uint32_t next; /* among the chunks of its size that have room, or among the unused */
    uint32_t previous;
    uint16_t places; /* in each block */
    uint16_t taken;
    uint16_t untouched; /* the first block never taken */
    uint16_t returned;  /* 1 + a block, whose head holds the next in the same way, or 0 */
};

/* The zero value is empty. */
struct copies {
    VEC(struct copy_chunk) chunks; /* a chunk's number is 1 + its place, and 0 is none */
    uint32_t with_room[COPIES_SIZES];
    uint32_t unused;
    size_t bytes; /* in all chunks */
};

void copies_free(struct copies *copies);

/* About how many other copies an entry has, by which a sweep can size its steps. */
static inline size_t copies_per_entry(const struct copies *copies, size_t entries)
{
    return copies->bytes / sizeof(struct stored_copy) / (entries + COPIES_FEW_ENTRIES);
}

static inline struct sa_copy copy_load(const struct stored_copy *stored, msdp_time now)
{
    return (struct sa_copy){(peer_id)stored->peer, (enum verdict)stored->verdict,
                            (msdp_time)stored->first * 10,
                            now - (uint32_t)((uint32_t)now - stored->last)};
}

void copy_store(struct stored_copy *stored, const struct sa_copy *copy);

struct copy_places copies_others(const struct copies *copies, const struct sa_entry *entry);
/* Among the other copies, or NULL. NO_PEER finds a vacant place. */
struct stored_copy *copies_find(const struct copies *copies, const struct sa_entry *entry,
                                peer_id peer);
/* For a peer that has no other copy. False if memory ran out. */
bool copies_add(struct copies *copies, struct sa_entry *entry, const struct sa_copy *copy);

/* When the entry's own peer first announced it, if the entry has a block. */
msdp_time copies_own_first(const struct copies *copies, const struct sa_entry *entry);
/* False if memory ran out, which cannot happen to an entry that has a block. */
bool copies_set_own_first(struct copies *copies, struct sa_entry *entry, msdp_time first);

static inline struct sa_copy copies_own(const struct copies *copies, const struct sa_entry *entry,
                                        msdp_time now)
{
    return (struct sa_copy){entry->peer, entry->accepted_by,
                            entry->flags & SA_HAS_COPIES ? copies_own_first(copies, entry)
                                                         : sa_entry_created(entry),
                            sa_entry_refreshed(entry, now)};
}

/* Whether the peer has a copy, be it the entry itself or another. */
static inline bool copies_include(const struct copies *copies, const struct sa_entry *entry,
                                  peer_id peer)
{
    return entry->peer == peer || copies_find(copies, entry, peer);
}

/* Gives back what the entry no longer needs, after places have been vacated. */
void copies_tidy(struct copies *copies, struct sa_entry *entry);
/* Frees the entry's block, with all that is in it. */
void copies_release(struct copies *copies, struct sa_entry *entry);

uint32_t copies_data_packets(const struct copies *copies, const struct sa_entry *entry);
void copies_count_data_packet(struct copies *copies, struct sa_entry *entry);

#endif
