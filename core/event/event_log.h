/*
 * What has happened lately, for the API's events and history.
 *
 * Changes to the SA cache have one ring and all other events another, so that an SA storm cannot
 * push out the reset that explains it. Each of the other events records how many SA events came
 * before it, which orders the two rings. A reader holds only a position, so a slow one costs the
 * speaker nothing. Each ring doubles when it is full, up to its limit. If memory runs out it wraps
 * early, and readers are told of the loss like any other.
 *
 * One reader, the store, is the follower. SA events that the ring overwrites before the follower
 * has released them are copied to a backlog, which takes memory only while it is in use.
 */
#ifndef CORE_EVENT_EVENT_LOG_H
#define CORE_EVENT_EVENT_LOG_H

#include "core/base/event_types.h"
#include "core/base/host.h"
#include "core/base/ring.h"
#include "core/cache/entry.h"

enum {
    EVENT_LOG_SA_EVENTS = 65536,
    EVENT_LOG_OTHER_EVENTS = 4096,
    EVENT_CHUNK_SIZE = 4096,
    EVENT_BACKLOG_CHUNKS = 512,
};

#define VRF_REMOVED "vrf-removed"

/* What does not apply is zero. */
struct event_record {
    enum event_type type;
    struct sa_key key;
    ipv4 peer;
    const char *reason; /* a constant */
    msdp_time time;
};

/* What an alarm's event has besides. One with an id of 0 stands for several that were left out. */
struct event_alarm {
    uint32_t id;
    enum severity severity;
    char watch[NAME_SIZE]; /* or empty */
};

struct other_event {
    struct event_record record;
    uint64_t sa_events_before;
    struct event_alarm alarm;
    char detail[ALARM_TEXT_SIZE];
};

/* How many events of each ring lie before this position. */
struct event_log_position {
    uint64_t sa_events;
    uint64_t other_events;
};

struct event_backlog {
    bool followed;
    struct event_log_position released; /* the follower needs no event before this one */
    struct event_chunk *chunks[EVENT_BACKLOG_CHUNKS];
};

/* The zero value is empty. */
struct event_log {
    uint64_t token;   /* tells its positions from those of any other run, or is 0 */
    bool vrf_removed; /* that is then the reason for each removal of an entry */
    struct event_backlog backlog;
    struct event_log_position end;
    uint64_t totals[EVENT_TYPES];
    struct ring sa_ring;
    struct ring other_ring;
    struct event_record *sa_events;
    struct other_event *other_events;
};

/* Makes both rings, without which events are only counted. False if memory ran out. */
bool event_log_prepare(struct event_log *log);

/* The position of the first event that each ring still holds. */
static inline struct event_log_position event_log_oldest(const struct event_log *log)
{
    return (struct event_log_position){ring_oldest(&log->sa_ring, log->end.sa_events),
                                       ring_oldest(&log->other_ring, log->end.other_events)};
}

/* For a position that the ring still holds. */
static inline const struct event_record *event_log_sa_at(const struct event_log *log,
                                                         uint64_t position)
{
    return &log->sa_events[ring_slot(&log->sa_ring, position)];
}

static inline const struct other_event *event_log_other_at(const struct event_log *log,
                                                           uint64_t position)
{
    return &log->other_events[ring_slot(&log->other_ring, position)];
}

/* Adds an event to the ring that its type's row names. The SA ring keeps no detail. */
void event_log_add(struct event_log *log, struct event_record record, const char *detail);

void event_log_add_alarm(struct event_log *log, struct event_record record,
                         const struct event_alarm *alarm, const char *summary);

/* The same for an event about one cache entry. `peer` is 0 for a local source. */
void event_log_add_sa(struct event_log *log, enum event_type type, const struct sa_key *key,
                      ipv4 peer, const char *reason, msdp_time now);

void event_log_free(struct event_log *log);

/* Says which events the follower still needs, or with NULL that there is no follower. */
void event_log_keep_from(struct event_log *log, const struct event_log_position *position);
/* How many those are, counting any that have been overwritten. */
uint64_t event_log_unreleased(const struct event_log *log);

/* What comes next for the follower. Just one of `lost`, `count` and `has_other` is set. */
struct event_batch {
    uint64_t lost;
    msdp_time lost_until; /* none of those was later */
    size_t count;
    struct event_record sa_events[EVENT_CHUNK_SIZE / 4];
    bool has_other;
    struct other_event other;
};

/* Moves *at over the next batch. False if it has reached `end`, which the log once had. */
bool event_log_follow(const struct event_log *log, struct event_log_position *at,
                      struct event_log_position end, struct event_batch *batch);

#endif
