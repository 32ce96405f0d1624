/*
 * One SA cache entry, in 40 bytes.
 *
 * Times are stored short. `refreshed` is the clock's low 32 bits, which is enough because no
 * entry lives for 49 days without a refresh. The last forwarding is a distance from it, of up to
 * 65 s either way, and the one before that a distance back from there.
 */
#ifndef CORE_CACHE_ENTRY_H
#define CORE_CACHE_ENTRY_H

#include "core/base/addr.h"
#include "core/base/clock.h"
#include "core/base/reasons.h"

#include <string.h>

/* The index of msdpSACacheTable, in its order. */
struct sa_key {
    ipv4 group;
    ipv4 source;
    ipv4 rp;
};

#define SA_KEY_FIRST ((struct sa_key){0, 0, 0})

enum sa_flag {
    SA_UNCONFIRMED = 1,    /* known from an SA-Response alone, so not passed on */
    SA_REGISTERED = 2,     /* it has been registered with the local RP */
    SA_DELAYED = 4,        /* damping has yet to pass on a copy */
    SA_HAS_EXCEPTIONS = 8, /* some peers have a history of their own for it */
    SA_TIMER_RUNNING = 16, /* it is in damping's timer wheel */
    SA_FAILED_RPF = 32,    /* a copy has failed peer-RPF since the last refresh */
    SA_READVERTISED = 64,  /* a peer has been sent it from the cache since the last refresh */
    SA_HAS_COPIES = 128,   /* see copies.h */
    SA_DAMPING_FLAGS = SA_DELAYED | SA_HAS_EXCEPTIONS | SA_TIMER_RUNNING | SA_FAILED_RPF,
};

enum {
    SA_LAST_BIAS = 1 << 16,
    SA_LAST_MAX = (1 << 17) - 1,
    SA_GAP_UNIT_MS = 20,
    SA_GAP_MAX = (1 << 12) - 1,
};

struct sa_entry {
    struct sa_key key;
    uint32_t flood_position; /* low bits of the place in the flood log where it last stood */
    uint32_t in_sas;
    union {
        uint32_t in_data_packets; /* read it with copies_data_packets() */
        uint32_t block;           /* with SA_HAS_COPIES */
    };
    uint32_t refreshed;
    uint32_t created_low;         /* with created_high, hundredths of a second */
    unsigned forwarded_last : 17; /* milliseconds before `refreshed`, plus SA_LAST_BIAS */
    unsigned forwarded_gap : 12;
    unsigned delays_in_a_row : 3;
    unsigned peer : 13;       /* the id of the peer whose copy it is, or 0 if it is ours */
    unsigned accepted_by : 4; /* that copy's enum verdict */
    unsigned created_high : 4;
    unsigned echo_score : 3; /* see core/sa/flood.h */
    uint8_t flags;
};

_Static_assert(sizeof(struct sa_entry) == 40, "the cache's memory bound rests on this size");

_Static_assert(FIRST_REFUSAL <= 16, "an accepting verdict must fit in an entry");

/* What damping knows of an entry's forwardings. Times over a minute back are not exact. */
struct sa_history {
    msdp_time last;
    msdp_time before_last; /* storing it rounds it up */
    bool delayed;
    unsigned delays_in_a_row;
};

/* The group and the source as one number, in a single load. */
static inline uint64_t sa_key_high(const struct sa_key *key)
{
    uint64_t both;
    memcpy(&both, key, sizeof both);
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? both << 32 | both >> 32 : both;
}

/* Only the rare tie is a branch: in a search, the CPU cannot predict the order. */
static inline bool sa_key_less(const struct sa_key *a, const struct sa_key *b)
{
    if (__builtin_expect(sa_key_high(a) == sa_key_high(b), 0))
        return a->rp < b->rp;
    return sa_key_high(a) < sa_key_high(b);
}

static inline int sa_key_compare(const struct sa_key *a, const struct sa_key *b)
{
    return sa_key_less(b, a) - sa_key_less(a, b);
}

static inline bool sa_key_equal(const struct sa_key *a, const struct sa_key *b)
{
    return a->group == b->group && a->source == b->source && a->rp == b->rp;
}

/* Steps to the next possible key. False after the last one. */
static inline bool sa_key_advance(struct sa_key *key)
{
    return ++key->rp || ++key->source || ++key->group;
}

/* Only members of monitor groups announce it, so it goes to no peer and not to PIM. */
static inline bool sa_entry_is_monitored(const struct sa_entry *entry)
{
    return entry->accepted_by == ACCEPT_MONITOR_GROUP;
}

static inline void sa_entry_set_peer(struct sa_entry *entry, unsigned peer, enum verdict verdict)
{
    entry->peer = peer & 0x1fff;
    entry->accepted_by = (unsigned)verdict & 15;
}

static inline msdp_time sa_entry_created(const struct sa_entry *entry)
{
    return ((msdp_time)entry->created_high << 32 | entry->created_low) * 10;
}

static inline msdp_time sa_entry_refreshed(const struct sa_entry *entry, msdp_time now)
{
    return now - (uint32_t)((uint32_t)now - entry->refreshed);
}

/* Sets every field but the key to that of an entry that is new and has never been forwarded. */
static inline void sa_entry_start(struct sa_entry *entry, msdp_time now)
{
    uint64_t hundredths = (uint64_t)now / 10;
    *entry = (struct sa_entry){
        .key = entry->key,
        .refreshed = (uint32_t)now,
        .created_low = (uint32_t)hundredths,
        .created_high = hundredths >> 32 & 15,
        .forwarded_last = SA_LAST_MAX,
        .forwarded_gap = SA_GAP_MAX,
    };
}

/* For an entry that is passed on as a new one is. It must have just been refreshed. */
static inline void sa_entry_note_first_forwarding(struct sa_entry *entry)
{
    entry->forwarded_last = SA_LAST_BIAS;
    entry->forwarded_gap = SA_GAP_MAX;
    entry->delays_in_a_row = entry->echo_score = 0;
}

static inline void sa_entry_refresh(struct sa_entry *entry, msdp_time now)
{
    msdp_time last = entry->forwarded_last + now - sa_entry_refreshed(entry, now);
    entry->forwarded_last = (unsigned)time_min(last, SA_LAST_MAX) & SA_LAST_MAX;
    entry->refreshed = (uint32_t)now;
}

static inline struct sa_history sa_entry_history(const struct sa_entry *entry, msdp_time now)
{
    msdp_time last = sa_entry_refreshed(entry, now) + SA_LAST_BIAS - entry->forwarded_last;
    return (struct sa_history){last, last - (msdp_time)entry->forwarded_gap * SA_GAP_UNIT_MS,
                               entry->flags & SA_DELAYED, entry->delays_in_a_row};
}

static inline void sa_entry_set_history(struct sa_entry *entry, const struct sa_history *history,
                                        msdp_time now)
{
    msdp_time last = sa_entry_refreshed(entry, now) + SA_LAST_BIAS - history->last;
    msdp_time gap = (history->last - history->before_last) / SA_GAP_UNIT_MS;
    entry->forwarded_last = (unsigned)time_min(time_max(last, 0), SA_LAST_MAX) & SA_LAST_MAX;
    entry->forwarded_gap = (unsigned)time_min(gap, SA_GAP_MAX) & SA_GAP_MAX;
    entry->delays_in_a_row = history->delays_in_a_row & 7;
    entry->flags = (uint8_t)((entry->flags & ~SA_DELAYED) | (history->delayed ? SA_DELAYED : 0));
}

#endif
