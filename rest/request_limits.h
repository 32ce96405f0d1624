/*
 * Each connection has a thread, but only so many may do each kind of work at once. That bounds the
 * memory of answers and the contention for the speaker's lock, and a slow kind holds up no other.
 */
#ifndef REST_REQUEST_LIMITS_H
#define REST_REQUEST_LIMITS_H

#include <semaphore.h>
#include <stdbool.h>

enum request_limit {
    LIMIT_PAGES,   /* reads of a bounded size */
    LIMIT_SCANS,   /* reads of the whole cache */
    LIMIT_QUERIES, /* reads of the history, which may wait for the disk */
    LIMIT_COMMANDS,
    LIMIT_EVENT_STREAMS,
    LIMIT_EXPORTS,
    LIMIT_LARGE_ANSWERS, /* held until the client has read the answer */
    LIMIT_KINDS,
};

struct request_limits {
    sem_t free_slots[LIMIT_KINDS];
};

unsigned request_limit_size(enum request_limit limit);
void request_limits_init(struct request_limits *limits);
void request_limits_destroy(struct request_limits *limits);

/* Waits for a free slot. */
void request_limit_acquire(struct request_limits *limits, enum request_limit limit);
/* Returns false at once if no slot is free. */
bool request_limit_try_acquire(struct request_limits *limits, enum request_limit limit);
void request_limit_release(struct request_limits *limits, enum request_limit limit);

#endif
