#include "core/event/alarms.h"

#include <stdio.h>
#include <string.h>

enum {
    /* For each type, a burst and the count of the rest, of raisings and of clearings. */
    MOST_EVENTS_AT_ONCE = ALARM_TYPES * 2 * (ALARM_EVENT_BURST + 1)
};

void alarms_init(struct alarms *alarms, struct telemetry *telemetry)
{
    alarms->telemetry = telemetry;
    alarms->due = TIME_NEVER;
}

void alarms_free(struct alarms *alarms)
{
    VEC_FREE(&alarms->slots);
    VEC_FREE(&alarms->free);
    VEC_FREE(&alarms->by_subject);
    VEC_FREE(&alarms->by_id);
}

static bool reserve(struct alarms *alarms, size_t room)
{
    return VEC_RESERVE(&alarms->free, room) && VEC_RESERVE(&alarms->by_subject, room) &&
           VEC_RESERVE(&alarms->by_id, room) && VEC_RESERVE(&alarms->slots, room);
}

bool alarms_prepare(struct alarms *alarms, const struct speaker_config *config)
{
    /* Those of the old configuration may be cleared only after the new ones are raised. */
    size_t room = alarms->by_subject.count + ALARMS_PER_WATCH * config->watches.count +
                  ALARMS_PER_PEER * config->peers.count +
                  ALARMS_PER_GROUP_LIMIT * config->group_limits.count +
                  ALARMS_PER_BMP_ROUTER * config->bmp_routers.count + ALARMS_BESIDES;
    /* Each condition may be cleared and raised, and each type may count what it left out. */
    size_t events = 2 * (room + ALARM_TYPES);
    alarms->room = room;
    return VEC_FIT(&alarms->slots, room) && reserve(alarms, room) &&
           telemetry_reserve_alarms(alarms->telemetry,
                                    events < MOST_EVENTS_AT_ONCE ? events : MOST_EVENTS_AT_ONCE);
}

static void insert_at(alarm_slots *list, size_t position, uint32_t slot)
{
    uint32_t *gap = list->items + position;
    memmove(gap + 1, gap, (list->count++ - position) * sizeof *gap);
    *gap = slot;
}

static void remove_at(alarm_slots *list, size_t position)
{
    uint32_t *gap = list->items + position;
    memmove(gap, gap + 1, (--list->count - position) * sizeof *gap);
}

struct search {
    const struct alarm *slots;
    enum alarm_type type;
    const char *subject;
    uint32_t id;
};

static int compare_subject(const void *slot, const void *key)
{
    const struct search *search = key;
    const struct alarm *alarm = &search->slots[*(const uint32_t *)slot];
    return alarm->type != search->type ? COMPARE(alarm->type, search->type)
                                       : strcmp(alarm->subject, search->subject);
}

static int compare_id(const void *slot, const void *key)
{
    const struct search *search = key;
    return COMPARE(search->slots[*(const uint32_t *)slot].id, search->id);
}

/* NULL past the end. */
static struct alarm *alarm_at(const struct alarms *alarms, const alarm_slots *list, size_t position)
{
    return position < list->count ? &alarms->slots.items[list->items[position]] : NULL;
}

/* *position is where it is in `by_subject`, or where it belongs. */
static struct alarm *find(const struct alarms *alarms, enum alarm_type type, const char *subject,
                          size_t *position)
{
    struct search search = {alarms->slots.items, type, subject, 0};
    *position = VEC_LOWER_BOUND(&alarms->by_subject, &search, compare_subject);
    struct alarm *alarm = alarm_at(alarms, &alarms->by_subject, *position);
    return alarm && alarm->type == type && strcmp(alarm->subject, subject) == 0 ? alarm : NULL;
}

static size_t position_of_id(const struct alarms *alarms, uint32_t id)
{
    struct search search = {.slots = alarms->slots.items, .id = id};
    return VEC_LOWER_BOUND(&alarms->by_id, &search, compare_id);
}

const struct alarm *alarms_find(const struct alarms *alarms, enum alarm_type type,
                                const char *subject)
{
    size_t position;
    return find(alarms, type, subject, &position);
}

const struct alarm *alarms_after(const struct alarms *alarms, uint32_t id)
{
    return id == UINT32_MAX ? NULL
                            : alarm_at(alarms, &alarms->by_id, position_of_id(alarms, id + 1));
}

static void notify(struct alarms *alarms, const struct alarm *alarm, bool raised, uint32_t left_out,
                   msdp_time now)
{
    enum log_level level = alarm->severity == SEVERITY_CRITICAL ? LEVEL_ERROR : LEVEL_WARNING;
    struct speaker_event event = {
        .kind = raised ? SPEAKER_ALARM_RAISED : SPEAKER_ALARM_CLEARED,
        .level = raised ? level : LEVEL_INFO,
        .time = now,
        .peer = alarm->peer_address,
        .alarm_id = alarm->id,
        .alarm_since = alarm->since,
        .alarm_type = alarm->type,
        .severity = alarm->severity,
        .left_out = left_out,
    };
    TEXT_COPY(event.text, alarm->summary);
    telemetry_notify_alarm(alarms->telemetry, &event);

    struct event_record record = {raised ? EVENT_ALARM_RAISED : EVENT_ALARM_CLEARED,
                                  .peer = alarm->peer_address,
                                  .reason = alarm_type_info[alarm->type].name, .time = now};
    struct event_alarm about = {alarm->id, alarm->severity, ""};
    if (alarm_is_of_watch(alarm->type))
        TEXT_COPY(about.watch, alarm->subject);
    event_log_add_alarm(&alarms->telemetry->events, record, &about, alarm->summary);
}

/* Once a period has ended, one event stands for all that it left out. */
static void notify_left_out(struct alarms *alarms, enum alarm_type type, bool raised, msdp_time now)
{
    struct alarm_notices *notices = &alarms->notices[type][raised];
    if (!notices->left_out)
        return;
    if (now < notices->throttle.period_end) {
        alarms->due = time_min(alarms->due, notices->throttle.period_end);
        return;
    }
    struct alarm rest = {.type = type, .severity = notices->worst, .since = now};
    snprintf(rest.summary, sizeof rest.summary,
             "%u more %s %s %s and left out here; 'msdpctl show alarms' lists all that are active",
             notices->left_out, alarm_type_info[type].name,
             notices->left_out == 1 ? "alarm was" : "alarms were", raised ? "raised" : "cleared");
    notify(alarms, &rest, raised, notices->left_out, now);
    *notices = (struct alarm_notices){0};
}

/* Each type has its own allowance, so that failing watches cannot hide a lost peer. */
static void announce(struct alarms *alarms, const struct alarm *alarm, bool raised, msdp_time now)
{
    struct alarm_notices *notices = &alarms->notices[alarm->type][raised];
    notify_left_out(alarms, alarm->type, raised, now);
    if (throttle_pass(&notices->throttle, ALARM_EVENT_BURST, SECONDS(ALARM_EVENT_SECONDS), now)) {
        notify(alarms, alarm, raised, 0, now);
        return;
    }
    notices->left_out++;
    if (alarm->severity > notices->worst)
        notices->worst = alarm->severity;
    alarms->due = time_min(alarms->due, notices->throttle.period_end);
}

void alarms_use_id(struct alarms *alarms, uint32_t id)
{
    if (alarms->last_id < id)
        alarms->last_id = id;
    if (alarms->shared_id && *alarms->shared_id < id)
        *alarms->shared_id = id;
}

static void activate(struct alarms *alarms, struct alarm *alarm, msdp_time now)
{
    alarms->raised++;
    alarm->id = (alarms->shared_id ? *alarms->shared_id : alarms->last_id) + 1;
    alarms_use_id(alarms, alarm->id);
    alarm->since = alarms->last_raised = now;
    alarms->active[alarm->type][alarm->severity]++;
    insert_at(&alarms->by_id, alarms->by_id.count, (uint32_t)(alarm - alarms->slots.items));
    announce(alarms, alarm, true, now);
}

static void deactivate(struct alarms *alarms, struct alarm *alarm, msdp_time now)
{
    announce(alarms, alarm, false, now);
    remove_at(&alarms->by_id, position_of_id(alarms, alarm->id));
    alarms->active[alarm->type][alarm->severity]--;
    alarms->cleared++;
    alarms->last_cleared = now;
    alarm->id = 0;
}

static void set_severity(struct alarms *alarms, struct alarm *alarm, enum severity severity)
{
    if (alarm->id) {
        alarms->active[alarm->type][alarm->severity]--;
        alarms->active[alarm->type][severity]++;
    }
    alarm->severity = severity;
}

/* Brings the alarm into line with the settings of its type. */
static void review(struct alarms *alarms, struct alarm *alarm, msdp_time now)
{
    const struct alarm_settings *settings = &alarms->settings[alarm->type];
    if (!alarm->has_severity)
        set_severity(alarms, alarm, settings->severity);
    if (alarm->id && !settings->enabled)
        deactivate(alarms, alarm, now);
    if (alarm->id || !settings->enabled)
        return;
    bool waits = alarm_waits(alarm->type) && !alarm->at_once;
    msdp_time due =
        time_max(alarm->began + (waits ? SECONDS(settings->for_seconds) : 0), alarm->not_before);
    if (now >= due)
        activate(alarms, alarm, now);
    else
        alarms->due = time_min(alarms->due, due);
}

static void clear_at(struct alarms *alarms, size_t position, msdp_time now)
{
    uint32_t slot = alarms->by_subject.items[position];
    if (alarms->slots.items[slot].id)
        deactivate(alarms, &alarms->slots.items[slot], now);
    remove_at(&alarms->by_subject, position);
    insert_at(&alarms->free, alarms->free.count, slot);
}

static void clear_unconfirmed(struct alarms *alarms, msdp_time now)
{
    for (size_t position = alarms->by_subject.count; position-- > 0;) {
        msdp_time until = alarm_at(alarms, &alarms->by_subject, position)->kept_until;
        if (until > now)
            alarms->due = time_min(alarms->due, until);
        else if (until != TIME_UNSET)
            clear_at(alarms, position, now);
    }
}

void alarms_tick(struct alarms *alarms, msdp_time now)
{
    if (now < alarms->due)
        return;
    alarms->due = TIME_NEVER;
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        notify_left_out(alarms, type, true, now);
        notify_left_out(alarms, type, false, now);
    }
    clear_unconfirmed(alarms, now);
    VEC_EACH (slot, &alarms->by_subject)
        review(alarms, &alarms->slots.items[*slot], now);
}

void alarms_reconfigure(struct alarms *alarms, const struct speaker_config *config, msdp_time now)
{
    memcpy(alarms->settings, config->alarms, sizeof alarms->settings);
    alarms->due = now;
}

/* NULL if the list is full. */
static struct alarm *add(struct alarms *alarms, const struct alarm_condition *condition,
                         size_t position, msdp_time now)
{
    if (!alarms->free.count && alarms->slots.count == alarms->slots.capacity)
        return NULL;
    uint32_t slot = alarms->free.count ? alarms->free.items[--alarms->free.count]
                                       : (uint32_t)alarms->slots.count++;
    insert_at(&alarms->by_subject, position, slot);
    struct alarm *alarm = &alarms->slots.items[slot];
    *alarm =
        (struct alarm){.type = condition->type, .not_before = condition->not_before, .began = now};
    TEXT_COPY(alarm->subject, condition->subject);
    return alarm;
}

/* A path or a system's error text may be in any encoding, and the line goes into JSON. */
static void copy_line(char line[ALARM_TEXT_SIZE], const char *text)
{
    text_copy(line, ALARM_TEXT_SIZE, text);
    for (size_t left = strlen(line), length; left > 0; line += length, left -= length) {
        uint32_t character = 0;
        length = utf8_decode((const uint8_t *)line, left, &character);
        if (length == 0 || character < ' ' || character == 0x7f) {
            *line = '?';
            length = 1;
        }
    }
}

void alarms_raise(struct alarms *alarms, const struct alarm_condition *condition, msdp_time now)
{
    size_t position;
    struct alarm *alarm = find(alarms, condition->type, condition->subject, &position);
    if (!alarm)
        alarm = add(alarms, condition, position, now);
    if (!alarm) {
        alarms->not_raised++;
        return;
    }
    copy_line(alarm->summary, condition->summary);
    copy_line(alarm->advice, condition->advice);
    alarm->kept_until = TIME_UNSET;
    alarm->at_once = alarm->at_once || condition->at_once;
    alarm->is_peer = condition->is_peer;
    alarm->peer_address = condition->peer_address;
    alarm->has_severity = condition->has_severity;
    if (condition->has_severity)
        set_severity(alarms, alarm, condition->severity);
    review(alarms, alarm, now);
}

void alarms_clear(struct alarms *alarms, enum alarm_type type, const char *subject, msdp_time now)
{
    size_t position;
    const struct alarm *alarm = find(alarms, type, subject, &position);
    if (alarm && alarm->kept_until == TIME_UNSET)
        clear_at(alarms, position, now);
}

void alarms_clear_unless(struct alarms *alarms, enum alarm_type type,
                         bool (*applies)(void *context, const char *subject), void *context,
                         msdp_time now)
{
    size_t position;
    find(alarms, type, "", &position);
    for (const struct alarm *alarm;
         (alarm = alarm_at(alarms, &alarms->by_subject, position)) && alarm->type == type;) {
        if (applies(context, alarm->subject))
            position++;
        else
            clear_at(alarms, position, now);
    }
}

void alarms_restore(struct alarms *alarms, const struct alarm *saved)
{
    size_t position;
    if (saved->id <= alarms->last_id || find(alarms, saved->type, saved->subject, &position) ||
        !reserve(alarms, alarms->room + alarms->by_id.count + 1))
        return;
    struct alarm *alarm =
        add(alarms, &(struct alarm_condition){.type = saved->type, .subject = saved->subject},
            position, saved->since);
    *alarm = *saved;
    alarm->began = saved->since;
    alarm->kept_until = TIME_NEVER;
    copy_line(alarm->summary, saved->summary);
    copy_line(alarm->advice, saved->advice);
    alarms_use_id(alarms, alarm->id);
    alarms->active[alarm->type][alarm->severity]++;
    insert_at(&alarms->by_id, alarms->by_id.count, (uint32_t)(alarm - alarms->slots.items));
}

void alarms_keep_restored(struct alarms *alarms, uint32_t id, msdp_time until)
{
    alarm_at(alarms, &alarms->by_id, position_of_id(alarms, id))->kept_until = until;
    if (until != TIME_UNSET)
        alarms->due = time_min(alarms->due, until);
}
