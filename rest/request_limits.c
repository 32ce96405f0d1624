#include "rest/request_limits.h"

unsigned request_limit_size(enum request_limit limit)
{
    /* Commands need no tight limit, because they wait in the command queue, which has a timeout. */
    static const unsigned sizes[LIMIT_KINDS] = {
        [LIMIT_PAGES] = 2,         [LIMIT_SCANS] = 1,          [LIMIT_QUERIES] = 4,
        [LIMIT_COMMANDS] = 256,    [LIMIT_EVENT_STREAMS] = 32, [LIMIT_EXPORTS] = 4,
        [LIMIT_LARGE_ANSWERS] = 16};
    return sizes[limit];
}

void request_limits_init(struct request_limits *limits)
{
    for (enum request_limit limit = 0; limit < LIMIT_KINDS; limit++)
        sem_init(&limits->free_slots[limit], 0, request_limit_size(limit));
}

void request_limits_destroy(struct request_limits *limits)
{
    for (enum request_limit limit = 0; limit < LIMIT_KINDS; limit++)
        sem_destroy(&limits->free_slots[limit]);
}

void request_limit_acquire(struct request_limits *limits, enum request_limit limit)
{
    while (sem_wait(&limits->free_slots[limit]) != 0)
        ;
}

bool request_limit_try_acquire(struct request_limits *limits, enum request_limit limit)
{
    return sem_trywait(&limits->free_slots[limit]) == 0;
}

void request_limit_release(struct request_limits *limits, enum request_limit limit)
{
    sem_post(&limits->free_slots[limit]);
}
