#include "core/event/event_log.h"

#include "core/cache/slabs.h"

#include <string.h>

struct event_chunk {
    uint64_t number; /* its first position, divided by its size */
    struct chunk_slab *slab;
    struct event_record records[EVENT_CHUNK_SIZE];
};

/* Chunks share a huge page, since faults for small pages would slow down a flood. */
struct chunk_slab {
    size_t taken;
    size_t in_use;
    struct event_chunk chunks[(SLAB_SIZE - 2 * sizeof(size_t)) / sizeof(struct event_chunk)];
};

_Static_assert(EVENT_LOG_SA_EVENTS % EVENT_CHUNK_SIZE == 0, "a chunk must not wrap in the ring");

/* From the slab of the chunk before, if that is there and has room. NULL if memory ran out. */
static struct event_chunk *new_chunk(const struct event_chunk *before)
{
    struct chunk_slab *slab = before ? before->slab : NULL;
    if (!slab || slab->taken == COUNT_OF(slab->chunks)) {
        slab = aligned_alloc(SLAB_SIZE, SLAB_SIZE);
        if (!slab)
            return NULL;
        if (slab_prepare)
            slab_prepare(slab, SLAB_SIZE);
        slab->taken = slab->in_use = 0;
    }
    slab->in_use++;
    slab->chunks[slab->taken].slab = slab;
    return &slab->chunks[slab->taken++];
}

/* The ring is about to overwrite its oldest chunk. A full backlog keeps its older events. */
static void save_oldest_chunk(struct event_log *log)
{
    if (!ring_is_full(&log->sa_ring, log->end.sa_events))
        return;
    uint64_t first = log->end.sa_events - EVENT_LOG_SA_EVENTS;
    struct event_chunk **chunk =
        &log->backlog.chunks[first / EVENT_CHUNK_SIZE % EVENT_BACKLOG_CHUNKS];
    if (*chunk || first + EVENT_CHUNK_SIZE <= log->backlog.released.sa_events)
        return;
    *chunk = new_chunk(log->backlog.chunks[(first / EVENT_CHUNK_SIZE - 1) % EVENT_BACKLOG_CHUNKS]);
    if (!*chunk)
        return;
    (*chunk)->number = first / EVENT_CHUNK_SIZE;
    memcpy((*chunk)->records, event_log_sa_at(log, first), sizeof(*chunk)->records);
}

bool event_log_prepare(struct event_log *log)
{
    return (log->sa_events || RING_GROW(&log->sa_ring, log->sa_events, 0)) &&
           (log->other_events || RING_GROW(&log->other_ring, log->other_events, 0));
}

static void add_other(struct event_log *log, struct event_record record,
                      const struct event_alarm *alarm, const char *detail)
{
    struct ring *ring = &log->other_ring;
    if (ring->size < EVENT_LOG_OTHER_EVENTS && ring_is_full(ring, log->end.other_events) &&
        !RING_GROW(ring, log->other_events, log->end.other_events))
        return;
    struct other_event *event = &log->other_events[ring_slot(ring, log->end.other_events++)];
    event->record = record;
    event->sa_events_before = log->end.sa_events;
    event->alarm = *alarm;
    TEXT_COPY(event->detail, detail);
}

static inline void add(struct event_log *log, struct event_record record, const char *detail)
{
    static const struct event_alarm no_alarm;
    log->totals[record.type]++;
    if (event_type_info[record.type].ring != EVENT_RING_SA) {
        add_other(log, record, &no_alarm, detail);
        return;
    }
    struct ring *ring = &log->sa_ring;
    if (ring->size < EVENT_LOG_SA_EVENTS) {
        if (ring_is_full(ring, log->end.sa_events) &&
            !RING_GROW(ring, log->sa_events, log->end.sa_events))
            return;
    } else if (log->end.sa_events % EVENT_CHUNK_SIZE == 0 && log->backlog.followed) {
        save_oldest_chunk(log);
    }
    log->sa_events[ring_slot(ring, log->end.sa_events++)] = record;
}

void event_log_add(struct event_log *log, struct event_record record, const char *detail)
{
    add(log, record, detail);
}

void event_log_add_alarm(struct event_log *log, struct event_record record,
                         const struct event_alarm *alarm, const char *summary)
{
    log->totals[record.type]++;
    add_other(log, record, alarm, summary);
}

void event_log_add_sa(struct event_log *log, enum event_type type, const struct sa_key *key,
                      ipv4 peer, const char *reason, msdp_time now)
{
    if (type == EVENT_SA_REMOVED && log->vrf_removed)
        reason = VRF_REMOVED;
    add(log, (struct event_record){type, *key, peer, reason, now}, "");
}

void event_log_free(struct event_log *log)
{
    event_log_keep_from(log, NULL);
    free(log->sa_events);
    free(log->other_events);
}

void event_log_keep_from(struct event_log *log, const struct event_log_position *position)
{
    struct event_backlog *backlog = &log->backlog;
    backlog->followed = position != NULL;
    backlog->released = position ? *position : (struct event_log_position){UINT64_MAX, UINT64_MAX};
    for (size_t i = 0; i < EVENT_BACKLOG_CHUNKS; i++) {
        if (backlog->chunks[i] &&
            backlog->chunks[i]->number < backlog->released.sa_events / EVENT_CHUNK_SIZE) {
            struct chunk_slab *slab = backlog->chunks[i]->slab;
            if (--slab->in_use == 0)
                free(slab);
            backlog->chunks[i] = NULL;
        }
    }
}

/* NULL if it is gone. The rest of its chunk follows it in memory, up to the ring's end. */
static const struct event_record *find_sa_event(const struct event_log *log, uint64_t position)
{
    if (position >= event_log_oldest(log).sa_events)
        return event_log_sa_at(log, position);
    uint64_t number = position / EVENT_CHUNK_SIZE;
    const struct event_chunk *chunk = log->backlog.chunks[number % EVENT_BACKLOG_CHUNKS];
    return chunk && chunk->number == number ? &chunk->records[position % EVENT_CHUNK_SIZE] : NULL;
}

static uint64_t lower(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

uint64_t event_log_unreleased(const struct event_log *log)
{
    struct event_log_position released = log->backlog.released;
    return log->end.sa_events - lower(released.sa_events, log->end.sa_events) +
           log->end.other_events - lower(released.other_events, log->end.other_events);
}

static uint64_t end_of_chunk(uint64_t position)
{
    return position - position % EVENT_CHUNK_SIZE + EVENT_CHUNK_SIZE;
}

static void follow_sa_events(const struct event_log *log, uint64_t *at, uint64_t end,
                             struct event_batch *batch)
{
    const struct event_record *record = find_sa_event(log, *at);
    if (record) {
        batch->count = lower(lower(end, end_of_chunk(*at)) - *at, COUNT_OF(batch->sa_events));
        batch->count = lower(batch->count, log->sa_ring.size - ring_slot(&log->sa_ring, *at));
        memcpy(batch->sa_events, record, batch->count * sizeof *record);
        *at += batch->count;
        return;
    }
    uint64_t next = *at;
    while (!(record = find_sa_event(log, next)))
        next = lower(end_of_chunk(next), event_log_oldest(log).sa_events);
    batch->lost = lower(next, end) - *at;
    batch->lost_until = record->time;
    *at += batch->lost;
}

bool event_log_follow(const struct event_log *log, struct event_log_position *at,
                      struct event_log_position end, struct event_batch *batch)
{
    batch->lost = batch->count = 0;
    batch->has_other = false;
    bool more_others = at->other_events < end.other_events;
    uint64_t oldest = event_log_oldest(log).other_events;
    if (more_others && at->other_events < oldest) {
        batch->lost = lower(oldest, end.other_events) - at->other_events;
        batch->lost_until = event_log_other_at(log, oldest)->record.time;
        at->other_events += batch->lost;
        return true;
    }
    const struct other_event *other =
        more_others ? event_log_other_at(log, at->other_events) : NULL;
    uint64_t sa_end = more_others ? other->sa_events_before : end.sa_events;
    if (at->sa_events < sa_end) {
        follow_sa_events(log, &at->sa_events, sa_end, batch);
        return true;
    }
    if (more_others) {
        batch->has_other = true;
        batch->other = *other;
        at->other_events++;
    }
    return more_others;
}
