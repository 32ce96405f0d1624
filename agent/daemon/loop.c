#include "agent/daemon/loop.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum {
    FIRST_TIMERS = 64 /* for the process and the default instance */
};

msdp_time loop_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec / 1000000;
}

static void on_timer(evutil_socket_t fd, short what, void *argument)
{
    (void)fd, (void)what;
    const struct timer *timer = argument;
    struct callback afterwards = timer->afterwards;
    timer->expired.function(timer->expired.argument);
    if (afterwards.function)
        afterwards.function(afterwards.argument);
}

void timer_init(struct timer *timer, struct event_base *base, void (*expired)(void *),
                void *argument)
{
    *timer = (struct timer){.expired = {expired, argument}};
    evtimer_assign(&timer->event, base, on_timer, timer);
}

void timer_start(struct timer *timer, msdp_time delay)
{
    delay = time_max(delay, 0);
    evtimer_add(&timer->event,
                (&(struct timeval){.tv_sec = delay / 1000, .tv_usec = delay % 1000 * 1000}));
}

void timer_stop(struct timer *timer)
{
    evtimer_del(&timer->event);
}

bool timer_is_running(const struct timer *timer)
{
    return evtimer_pending(&timer->event, NULL);
}

/*
 * libevent's heap of timers grows on demand and never shrinks. Growing it now means that starting a
 * timer cannot fail later for lack of memory.
 */
bool loop_reserve_timers(struct event_base *base, size_t count)
{
    struct timer *timers = calloc(count, sizeof *timers);
    if (!timers)
        return false;
    for (size_t i = 0; i < count; i++) {
        timer_init(&timers[i], base, NULL, NULL);
        timer_start(&timers[i], SECONDS(1));
    }
    bool reserved = true;
    for (size_t i = 0; i < count; i++) {
        reserved = reserved && timer_is_running(&timers[i]);
        timer_stop(&timers[i]);
    }
    free(timers);
    return reserved;
}

struct event_base *loop_new(void)
{
    struct event_config *settings = event_config_new();
    if (!settings)
        return NULL;
    /* Timers go by the speaker's clock, not a coarse or cached one that could wake it early. */
    event_config_set_flag(settings, EVENT_BASE_FLAG_NOLOCK | EVENT_BASE_FLAG_PRECISE_TIMER |
                                        EVENT_BASE_FLAG_NO_CACHE_TIME);
    struct event_base *base = event_base_new_with_config(settings);
    event_config_free(settings);
    if (!base || loop_reserve_timers(base, FIRST_TIMERS))
        return base;
    event_base_free(base);
    return NULL;
}

struct event *watch_new(struct event_base *base, int fd, event_callback_fn readable, void *argument)
{
    if (fd < 0)
        return NULL;
    struct event *watch = event_new(base, fd, EV_READ | EV_PERSIST, readable, argument);
    if (watch && event_add(watch, NULL) == 0)
        return watch;
    watch_free(watch);
    close(fd);
    return NULL;
}

void watch_close(struct event *watch)
{
    if (!watch)
        return;
    int fd = event_get_fd(watch);
    event_free(watch);
    close(fd);
}

void watch_free(struct event *watch)
{
    if (watch)
        event_free(watch);
}

bool thread_join_briefly(pthread_t thread)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    return pthread_timedjoin_np(thread, NULL, &deadline) == 0;
}
