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
    if (log->end.sa_events < EVENT_LOG_SA_EVENTS)
        return;
    uint64_t first = log->end.sa_events - EVENT_LOG_SA_EVENTS;
    struct event_chunk **chunk =
        &log->backlog.chunks[first / EVENT_CHUNK_SIZE % EVENT_BACKLOG_CHUNKS];
    if (*chunk || first + EVENT_CHUNK_SIZE <= log->backlog.released)
        return;
    *chunk = new_chunk(log->backlog.chunks[(first / EVENT_CHUNK_SIZE - 1) % EVENT_BACKLOG_CHUNKS]);
    if (!*chunk)
        return;
    (*chunk)->number = first / EVENT_CHUNK_SIZE;
    memcpy((*chunk)->records, &log->sa_events[first % EVENT_LOG_SA_EVENTS],
           sizeof(*chunk)->records);
}

static struct other_event *add_other(struct event_log *log, struct event_record record,
                                     const char *detail)
{
    struct other_event *event =
        &log->other_events[log->end.other_events++ % EVENT_LOG_OTHER_EVENTS];
    event->record = record;
    event->sa_events_before = log->end.sa_events;
    event->alarm = (struct event_alarm){0};
    TEXT_COPY(event->detail, detail);
    return event;
}

static inline void add(struct event_log *log, struct event_record record, const char *detail)
{
    log->totals[record.type]++;
    if (event_type_info[record.type].ring != EVENT_RING_SA) {
        add_other(log, record, detail);
        return;
    }
    if (log->end.sa_events % EVENT_CHUNK_SIZE == 0 && log->backlog.followed)
        save_oldest_chunk(log);
    log->sa_events[log->end.sa_events++ % EVENT_LOG_SA_EVENTS] = record;
}

void event_log_add(struct event_log *log, struct event_record record, const char *detail)
{
    add(log, record, detail);
}

void event_log_add_alarm(struct event_log *log, struct event_record record,
                         const struct event_alarm *alarm, const char *summary)
{
    log->totals[record.type]++;
    add_other(log, record, summary)->alarm = *alarm;
}

void event_log_add_sa(struct event_log *log, enum event_type type, const struct sa_key *key,
                      ipv4 peer, const char *reason, msdp_time now)
{
    add(log, (struct event_record){type, *key, peer, reason, now}, "");
}

void event_log_free(struct event_log *log)
{
    event_log_keep_from(log, NULL);
}

void event_log_keep_from(struct event_log *log, const struct event_log_position *position)
{
    struct event_backlog *backlog = &log->backlog;
    backlog->followed = position != NULL;
    backlog->released = position ? position->sa_events : UINT64_MAX;
    for (size_t i = 0; i < EVENT_BACKLOG_CHUNKS; i++) {
        if (backlog->chunks[i] &&
            backlog->chunks[i]->number < backlog->released / EVENT_CHUNK_SIZE) {
            struct chunk_slab *slab = backlog->chunks[i]->slab;
            if (--slab->in_use == 0)
                free(slab);
            backlog->chunks[i] = NULL;
        }
    }
}

/* NULL if it is gone. The rest of its chunk follows it in memory. */
static const struct event_record *find_sa_event(const struct event_log *log, uint64_t position)
{
    if (position + EVENT_LOG_SA_EVENTS >= log->end.sa_events)
        return &log->sa_events[position % EVENT_LOG_SA_EVENTS];
    uint64_t number = position / EVENT_CHUNK_SIZE;
    const struct event_chunk *chunk = log->backlog.chunks[number % EVENT_BACKLOG_CHUNKS];
    return chunk && chunk->number == number ? &chunk->records[position % EVENT_CHUNK_SIZE] : NULL;
}

static uint64_t lower(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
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
        memcpy(batch->sa_events, record, batch->count * sizeof *record);
        *at += batch->count;
        return;
    }
    uint64_t next = *at;
    while (!(record = find_sa_event(log, next)))
        next = lower(end_of_chunk(next), log->end.sa_events - EVENT_LOG_SA_EVENTS);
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
    if (more_others && at->other_events + EVENT_LOG_OTHER_EVENTS < log->end.other_events) {
        uint64_t oldest = log->end.other_events - EVENT_LOG_OTHER_EVENTS;
        batch->lost = lower(oldest, end.other_events) - at->other_events;
        batch->lost_until = log->other_events[oldest % EVENT_LOG_OTHER_EVENTS].record.time;
        at->other_events += batch->lost;
        return true;
    }
    const struct other_event *other = &log->other_events[at->other_events % EVENT_LOG_OTHER_EVENTS];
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
