#include "agent/daemon/peers/key_clock.h"

#include <string.h>
#include <time.h>

struct key_clock {
    struct context *context;
    struct listeners *listeners;
    struct clock_reading *reading;
    struct timer timer;
};

static void pick_counters(char *names, char *values, struct md5_counters *counters)
{
    while (names && values) {
        const char *name = strsep(&names, " \n");
        uint64_t value = strtoull(strsep(&values, " \n"), NULL, 10);
        if (strcmp(name, "TCPMD5NotFound") == 0)
            counters->not_found = value;
        else if (strcmp(name, "TCPMD5Unexpected") == 0)
            counters->unexpected = value;
        else if (strcmp(name, "TCPMD5Failure") == 0)
            counters->failure = value;
    }
}

/* The file starts with a line of TCP's names and a line of their values. */
static bool read_counters(struct md5_counters *counters)
{
    char names[8192];
    char values[8192];
    FILE *file = fopen("/proc/net/netstat", "re");
    if (!file)
        return false;
    bool complete = fgets(names, sizeof names, file) && fgets(values, sizeof values, file);
    fclose(file);
    if (complete)
        pick_counters(names, values, counters);
    return complete;
}

/* The call of tzset() picks up a change of the host's time zone. */
static bool local_second_of_week(time_t date, uint32_t *second)
{
    struct tm local;
    tzset();
    if (!localtime_r(&date, &local))
        return false;
    int day = (local.tm_wday + 6) % 7;
    *second = (uint32_t)(((day * 24 + local.tm_hour) * 60 + local.tm_min) * 60 + local.tm_sec);
    return true;
}

static void keep_current(struct clock_reading *reading, time_t date)
{
    if (reading->date == date)
        return;
    reading->date = date;
    reading->has_counters = read_counters(&reading->counters);
    reading->has_local_time = local_second_of_week(date, &reading->second_of_week);
}

/* Ticking, rather than sleeping until the next roll, also copes with a clock that is set. */
void key_clock_tick(struct key_clock *clock)
{
    struct context *context = clock->context;
    const struct clock_reading *reading = clock->reading;
    struct timespec date;
    clock_gettime(CLOCK_REALTIME, &date);
    keep_current(clock->reading, date.tv_sec);

    msdp_time now = context_lock(context);
    bool rolled = speaker_set_date(context->speaker, date.tv_sec, now);
    if (reading->has_local_time)
        speaker_set_local_time(context->speaker, reading->second_of_week, now);
    if (reading->has_counters)
        speaker_set_md5_counters(context->speaker, &reading->counters, now);
    context_unlock(context);
    if (rolled)
        listeners_update(clock->listeners);
    timer_start(&clock->timer, SECONDS(1) - date.tv_nsec / 1000000);
}

static void on_timer(void *clock)
{
    key_clock_tick(clock);
}

struct key_clock *key_clock_new(struct context *context, struct listeners *listeners,
                                struct clock_reading *reading)
{
    struct key_clock *clock = calloc(1, sizeof *clock);
    if (!clock)
        return NULL;
    clock->context = context;
    clock->listeners = listeners;
    clock->reading = reading;
    context_timer_init(context, &clock->timer, on_timer, clock);
    return clock;
}

void key_clock_free(struct key_clock *clock)
{
    if (clock)
        timer_stop(&clock->timer);
    free(clock);
}
