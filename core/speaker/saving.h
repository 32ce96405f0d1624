/*
 * What the host's store copies out of a speaker, a bounded page at a time and under the speaker's
 * lock. restore.h takes it back after a restart.
 */
#ifndef CORE_SPEAKER_SAVING_H
#define CORE_SPEAKER_SAVING_H

#include "core/event/alarms.h"
#include "core/event/earlier_events.h"
#include "core/event/refresh_prediction.h"
#include "core/event/samples.h"
#include "core/speaker/speaker.h"

/* The store's format has these values, so they never change. */
enum saved_flag {
    SAVED_ECHO_SCORE = 7,  /* three bits; see core/sa/flood.h */
    SAVED_UNCONFIRMED = 8, /* known from an SA-Response alone */
    SAVED_MONITORED = 16,  /* known from a member of a monitor group alone */
    SAVED_FLAGS = 31,
};

struct saved_entry {
    struct sa_key key;
    ipv4 peer; /* 0 for a local source */
    msdp_time created;
    msdp_time refreshed;
    unsigned flags;
};

struct saved_alarm {
    struct alarm alarm;
    int64_t evidence; /* what its type needs to tell when it ends; see restore.c */
};

struct saved_name {
    char name[HOST_NAME_SIZE];
    ipv4 address;
};

/* Gives the events ids that no other run has. It must come before any is read. */
void speaker_set_token(struct speaker *speaker, uint64_t token);
/* As event_log_keep_from(), event_log_unreleased() and event_log_follow(). */
void speaker_keep_events(struct speaker *speaker, const struct event_log_position *from);
uint64_t speaker_unreleased_events(const struct speaker *speaker);
bool speaker_follow_events(const struct speaker *speaker, struct event_log_position *at,
                           struct event_log_position end, struct event_batch *batch);

/* The cache's entries from a key on. Returns fewer than `capacity` only at the end. */
size_t speaker_save_entries(const struct speaker *speaker, struct sa_key from,
                            struct saved_entry *entries, size_t capacity, msdp_time now);
uint32_t speaker_hold_seconds(const struct speaker *speaker);
bool speaker_save_alarm(struct speaker *speaker, uint32_t after_id, struct saved_alarm *saved);
uint32_t speaker_last_alarm_id(const struct speaker *speaker);
/* The oldest sample whose number is not below *number, which is then set to its own. */
bool speaker_save_sample(const struct speaker *speaker, uint64_t *number, struct sample *sample);
/* The first peer from *index on whose host name has an address. *index is then set to its own. */
bool speaker_save_name(const struct speaker *speaker, size_t *index, struct saved_name *saved);

/* Raises or updates storage-failed with this summary, or clears it with NULL. */
void speaker_note_storage(struct speaker *speaker, const char *summary, msdp_time now);

#endif
