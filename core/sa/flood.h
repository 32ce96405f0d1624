/*
 * Which SAs each peer has still to be sent.
 *
 * Every entry that is to be passed on is written once to a ring, the flood log, and each peer
 * reads the ring at its own pace. The cache entry remembers its place in the log. So when the
 * ring has overwritten what a peer had not read, the peer gets just those entries from a walk of
 * the cache, and a new session is the same walk over all places. A slow peer costs no memory
 * of its own. The ring starts small, and doubles before it would overtake a peer, up to its limit.
 */
#ifndef CORE_SA_FLOOD_H
#define CORE_SA_FLOOD_H

#include "core/base/ring.h"
#include "core/cache/tree.h"
#include "core/peer/output.h"
#include "core/peer/session.h"
#include "core/peer/table.h"
#include "core/sa/sa_filter.h"

/* A copy that arrives this soon after we sent an entry may be our own, back from a loop. */
#define ECHO_TIME SECONDS(5)
#define READVERTISE_MAX_AGE SECONDS(75)

enum {
    ADVERTISEMENT_SECONDS = 60, /* RFC 3618 §5.1 */
    ECHO_SCORE_LIMIT = 4,
    FLOOD_LOG_SIZE = 1 << 16,
    FLOOD_PACKETS = 64,
    FLOOD_GAPS = 32,
};

enum flood_record_kind {
    FLOOD_TO_ALL, /* that split horizon allows */
    FLOOD_TO_NONE,
    FLOOD_INVERSION, /* for its peer, the next record of another kind means the opposite */
};

struct flood_record {
    struct sa_key key;
    peer_id peer;   /* that the entry came from, or that an inversion is for */
    uint8_t packet; /* 1 + a place in flood.packets, or 0 */
    uint8_t kind;
};

struct flood_packet {
    uint64_t position; /* of the record that it came with */
    uint8_t ttl;
    VEC(uint8_t) bytes;
};

/* A place on the walk, which goes round and round the cache. */
struct flood_mark {
    uint32_t lap;
    struct sa_key key;
};

/* Positions of the log that a peer has missed. One lap of the walk makes up for them. */
struct flood_gap {
    uint64_t from;
    uint64_t to;
    struct flood_mark lap_end;
};

struct flood_reader {
    uint64_t position;
    struct flood_mark walk;
    size_t gap_count;
    struct flood_gap gaps[FLOOD_GAPS]; /* oldest first */
    uint64_t start;                    /* positions before it stand for the cache as it was then */
    struct sa_tree exceptions;         /* see damping.h; they outlast a session */
};

struct flood {
    struct peer_table *peers;
    struct sessions *sessions;
    struct sa_tree *cache;
    struct sa_filters *filters;

    uint64_t head;      /* the position of the next record */
    uint64_t announced; /* the head when peers were last woken */
    struct ring ring;
    struct flood_record *records;
    struct flood_packet packets[FLOOD_PACKETS];
    uint64_t packet_count;
    msdp_time readvertised_at;     /* when a peer was last sent an entry from the cache */
    struct flood_reader **readers; /* by peer id; NULL for NO_PEER */
    size_t ids;
};

void flood_init(struct flood *flood, struct peer_table *peers, struct sessions *sessions,
                struct sa_tree *cache, struct sa_filters *filters);
void flood_free(struct flood *flood);

/* Makes room for so many peer ids. False if memory ran out. */
bool flood_prepare(struct flood *flood, size_t ids);
void flood_remove_peer(struct flood *flood, peer_id id);

/* `packet` is encapsulated data to go with the entry, or NULL. */
void flood_append(struct flood *flood, struct sa_entry *entry, const struct data_packet *packet);
/* Any number of inversions must be followed at once by flood_append() or the next function. */
void flood_append_inversion(struct flood *flood, peer_id peer);
void flood_append_for_inverted(struct flood *flood, const struct sa_entry *entry,
                               const struct data_packet *packet);

/* Wakes the peers if anything was appended. */
void flood_announce(struct flood *flood, msdp_time now);

/* After a purge: peers get what they have not read from the cache, which no longer has the rest. */
void flood_forget_unread(struct flood *flood);

/* The peer is to be sent all live entries of the cache, as on a new session (RFC 3618 §5.2). */
void flood_restart(struct flood *flood, const struct peer *peer);
bool flood_pending(const struct flood *flood, const struct peer *peer);

/*
 * Split horizon: whether a copy from `from`, or NULL if it is ours, must not go to `to`. None goes
 * to a member of a monitor group.
 */
bool flood_excludes(const struct peer *from, const struct peer *to);
/* Whether two senders are in just the same mesh groups, and so exclude the same peers. */
bool flood_exclude_alike(const struct peer *a, const struct peer *b);

/* The peer's own history for the entry, or NULL. */
const struct sa_entry *flood_exception(const struct flood *flood, const struct peer *peer,
                                       const struct sa_entry *entry);

/*
 * Whether an entry may go to the peer from the cache. It counts what the filter stops, so call it
 * once for each sending.
 */
bool flood_allows(struct flood *flood, struct peer *to, const struct sa_entry *entry,
                  msdp_time now);

/* Whether the peer is sent the entry, without counting anything. `decision` is its filter's. */
enum withheld flood_explain(struct flood *flood, const struct peer *to,
                            const struct sa_entry *entry, struct filter_decision *decision,
                            msdp_time now);

/* Encodes a bounded share of what is waiting for the peer. */
void flood_write(struct flood *flood, struct peer *peer, struct writer *writer);

/*
 * Which entries may be sent from the cache: to a new session, after a change of filter, or in an
 * SA-Response.
 *
 * An SA carries no age, so its receiver takes it for a refresh, and in a loop of peers it comes
 * back and refreshes our own entry. Two rules keep that from sustaining a source that has stopped.
 * The entry must have been refreshed lately. And its refreshes must not all have come just after we
 * sent it from the cache: `echo_score` counts the time for which they have.
 */
static inline bool readvertise_allows(const struct sa_entry *entry, msdp_time now)
{
    return entry->peer == NO_PEER || (now - sa_entry_refreshed(entry, now) < READVERTISE_MAX_AGE &&
                                      entry->echo_score < ECHO_SCORE_LIMIT);
}

/*
 * For a copy from `sender` that is about to refresh the entry. `readvertised_at` is when any entry
 * was last sent from the cache.
 */
void readvertise_note_refresh(struct sa_entry *entry, ipv4 sender, msdp_time readvertised_at,
                              msdp_time now);

#endif
