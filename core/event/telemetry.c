#include "core/event/telemetry.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_WAITING_MESSAGES = 4096 + 512,
    MAX_WAITING_DEBUG_LINES = MAX_WAITING_MESSAGES - 512,
    DETAILS_PER_SECOND = 2000,
};

void telemetry_free(struct telemetry *telemetry)
{
    VEC_FREE(&telemetry->queue);
    earlier_events_free(&telemetry->earlier_events);
    event_log_free(&telemetry->events);
}

void telemetry_clear_counters(struct telemetry *telemetry)
{
    memset(telemetry->counters, 0, sizeof telemetry->counters);
    memset(telemetry->pim_counters, 0, sizeof telemetry->pim_counters);
    memset(telemetry->refused_entries, 0, sizeof telemetry->refused_entries);
}

bool telemetry_reserve(struct telemetry *telemetry, size_t peers)
{
    return event_log_prepare(&telemetry->events) &&
           VEC_FIT(&telemetry->queue,
                   telemetry->queue.count + 2 * peers + 8 + telemetry->alarm_room);
}

bool telemetry_reserve_alarms(struct telemetry *telemetry, size_t events)
{
    telemetry->alarm_room = events;
    return telemetry_reserve(telemetry, 0);
}

void telemetry_notify_alarm(struct telemetry *telemetry, const struct speaker_event *event)
{
    (void)VEC_ADD(&telemetry->queue, *event);
}

void telemetry_notify(struct telemetry *telemetry, struct speaker_event *event, const char *format,
                      va_list arguments)
{
    size_t limit = event->level == LEVEL_DEBUG ? MAX_WAITING_DEBUG_LINES : MAX_WAITING_MESSAGES;
    if (event->kind == SPEAKER_MESSAGE && telemetry->queue.count >= limit) {
        telemetry->dropped_lines++;
        return;
    }
    size_t used = 0;
    if (event->peer)
        used =
            (size_t)snprintf(event->text, sizeof event->text, "peer %s: ", IPV4_TEXT(event->peer));
    vsnprintf(event->text + used, sizeof event->text - used, format, arguments);
    (void)VEC_ADD(&telemetry->queue, *event);
}

void telemetry_log(struct telemetry *telemetry, enum log_level level, msdp_time now,
                   const char *format, ...)
{
    struct speaker_event event = {.kind = SPEAKER_MESSAGE, .level = level, .time = now};
    va_list arguments;
    va_start(arguments, format);
    telemetry_notify(telemetry, &event, format, arguments);
    va_end(arguments);
}

size_t telemetry_admit_details(struct telemetry *telemetry, size_t count, msdp_time now)
{
    size_t admitted = 0;
    while (admitted < count &&
           throttle_pass(&telemetry->details_log, DETAILS_PER_SECOND, SECONDS(1), now))
        admitted++;
    telemetry->dropped_lines += count - admitted;
    return admitted;
}

void telemetry_report_dropped(struct telemetry *telemetry, msdp_time now)
{
    if (!telemetry->dropped_lines || now < telemetry->dropped_report_due ||
        telemetry->queue.count >= MAX_WAITING_MESSAGES)
        return;
    telemetry_log(telemetry, LEVEL_WARNING, now,
                  "%" PRIu64 " log lines were dropped because they came too fast",
                  telemetry->dropped_lines);
    telemetry->dropped_lines = 0;
    telemetry->dropped_report_due = now + SECONDS(1);
}

bool telemetry_next(struct telemetry *telemetry, struct speaker_event *event)
{
    if (telemetry->taken == telemetry->queue.count) {
        telemetry->taken = telemetry->queue.count = 0;
        return false;
    }
    *event = telemetry->queue.items[telemetry->taken++];
    return true;
}
