/*
 * The event loop, its timers and its watches on descriptors, on top of libevent.
 *
 * There is one loop, on the first thread, and only that thread may call these functions, except
 * for loop_now(). Nothing that runs on the loop may block.
 */
#ifndef AGENT_DAEMON_LOOP_H
#define AGENT_DAEMON_LOOP_H

#include "core/base/clock.h"

#include <event2/event.h>
#include <event2/event_struct.h>
#include <pthread.h>
#include <stdbool.h>

/* NULL if memory ran out. Free it with event_base_free(). */
struct event_base *loop_new(void);

/* The monotonic clock that all timers go by. */
msdp_time loop_now(void);

struct callback {
    void (*function)(void *argument);
    void *argument;
};

/* It is part of its owner's struct, so it needs no memory. Stop it before that is freed. */
struct timer {
    struct event event;
    struct callback expired;
    struct callback afterwards; /* optional */
};

void timer_init(struct timer *timer, struct event_base *base, void (*expired)(void *),
                void *argument);
/* Makes room for so many besides those that are running. False if memory ran out. */
bool loop_reserve_timers(struct event_base *base, size_t count);
/* Starts it, or moves it if it is running. This cannot fail. */
void timer_start(struct timer *timer, msdp_time delay);
void timer_stop(struct timer *timer);
bool timer_is_running(const struct timer *timer);

/* Calls back whenever `fd` is readable. NULL if that is -1 or memory ran out; it is then closed. */
struct event *watch_new(struct event_base *base, int fd, event_callback_fn readable,
                        void *argument);
/* Ends a watch and closes its descriptor. Like the next, it accepts NULL. */
void watch_close(struct event *watch);
/* Ends any event and leaves its descriptor open. */
void watch_free(struct event *watch);

/* For use once the loop has stopped. False if the thread has not ended within a second. */
bool thread_join_briefly(pthread_t thread);

#endif
