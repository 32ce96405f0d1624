#include "core/speaker/saving.h"

#include "core/sa/limit_alarms.h"
#include "core/speaker/wiring.h"

void speaker_set_token(struct speaker *speaker, uint64_t token)
{
    speaker->telemetry.events.token = token;
}

void speaker_keep_events(struct speaker *speaker, const struct event_log_position *from)
{
    event_log_keep_from(&speaker->telemetry.events, from);
}

uint64_t speaker_unreleased_events(const struct speaker *speaker)
{
    return event_log_unreleased(&speaker->telemetry.events);
}

bool speaker_follow_events(const struct speaker *speaker, struct event_log_position *at,
                           struct event_log_position end, struct event_batch *batch)
{
    return event_log_follow(&speaker->telemetry.events, at, end, batch);
}

static unsigned flags_of(const struct sa_entry *entry)
{
    return entry->echo_score | (entry->flags & SA_UNCONFIRMED ? SAVED_UNCONFIRMED : 0U) |
           (sa_entry_is_monitored(entry) ? SAVED_MONITORED : 0U);
}

size_t speaker_save_entries(const struct speaker *speaker, struct sa_key from,
                            struct saved_entry *entries, size_t capacity, msdp_time now)
{
    struct sa_iterator iterator = sa_iterator_from(&speaker->cache, from);
    size_t count = 0;
    for (const struct sa_entry *entry; count < capacity && (entry = sa_iterator_next(&iterator));)
        entries[count++] = (struct saved_entry){
            .key = entry->key,
            .peer = peer_address_by_id(&speaker->peers, entry->peer),
            .created = sa_entry_created(entry),
            .refreshed = sa_entry_refreshed(entry, now),
            .flags = flags_of(entry),
        };
    return count;
}

uint32_t speaker_hold_seconds(const struct speaker *speaker)
{
    return speaker->config->sa_hold_seconds.value;
}

static int64_t evidence_of(struct speaker *speaker, const struct alarm *alarm)
{
    if (alarm->type == ALARM_PEER_FLAPPING) {
        const struct peer *peer = peer_find(&speaker->peers, alarm->peer_address);
        return peer ? time_max(peer->last_loss - alarm->since, 0) : 0;
    }
    if (alarm->type == ALARM_LIMIT_REACHED) {
        const struct last_refusal *refusal = limit_alarms_refusal(&speaker->limits, alarm->subject);
        return refusal ? refusal->limit : 0;
    }
    return alarm->type == ALARM_CACHE_DROP ? (int64_t)speaker->cache_alarms.dropped_from : 0;
}

bool speaker_save_alarm(struct speaker *speaker, uint32_t after_id, struct saved_alarm *saved)
{
    const struct alarm *alarm = alarms_after(&speaker->alarms, after_id);
    if (alarm)
        *saved = (struct saved_alarm){*alarm, evidence_of(speaker, alarm)};
    return alarm != NULL;
}

uint32_t speaker_last_alarm_id(const struct speaker *speaker)
{
    return speaker->alarms.last_id;
}

bool speaker_save_sample(const struct speaker *speaker, uint64_t *number, struct sample *sample)
{
    const struct samples *samples = &speaker->samples;
    if (*number >= samples->taken)
        return false;
    if (*number + MAX_SAMPLES < samples->taken)
        *number = samples->taken - MAX_SAMPLES;
    *sample = samples->ring[*number % MAX_SAMPLES];
    return true;
}

bool speaker_save_name(const struct speaker *speaker, size_t *index, struct saved_name *saved)
{
    for (; *index < speaker->config->peers.count; ++*index) {
        const struct peer_config *config = &speaker->config->peers.items[*index];
        saved->address = config->is_host_name ? speaker_address_of(speaker, config) : 0;
        if (saved->address) {
            TEXT_COPY(saved->name, config->name);
            return true;
        }
    }
    return false;
}

void speaker_note_storage(struct speaker *speaker, const char *summary, msdp_time now)
{
    struct alarm_condition condition = {
        .type = ALARM_STORAGE_FAILED,
        .subject = "",
        .summary = summary,
        .advice = "Run 'journalctl -u msdpd -g history:' to see the cause, and check the state "
                  "directory and its disk. Sessions are not affected, and msdpd keeps trying.",
    };
    if (summary)
        alarms_raise(&speaker->alarms, &condition, now);
    else
        alarms_clear(&speaker->alarms, condition.type, condition.subject, now);
}
