#include "core/sa/limit_alarms.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* These have a space, which no peer's name has. */
#define GLOBAL_SUBJECT "global sa-limit"
#define GROUP_SUBJECT "group-limit "

enum {
    /* limit-reached clears below this share of the limit. */
    ROOM_AGAIN_PERCENT = 80,
    REFRESH_SECONDS = 60,
    RATE_CLEARS_AFTER_SECONDS = 90, /* what is refused comes again with each refresh */
    SUBJECT_SIZE = 48,
};

struct limit {
    const char *subject;
    uint64_t value;
    uint64_t count;
    struct last_refusal *refusal;
    const struct peer *peer;               /* for an sa-limit */
    const struct group_limit *group_limit; /* for a group-limit, with the next */
    ipv4 fullest_source;
    bool rate_reached; /* the peer's sa-rate-limit, which shares the alarm of its sa-limit */
};

static void name_group_limit(const struct group_limit *line, char subject[SUBJECT_SIZE])
{
    snprintf(subject, SUBJECT_SIZE, GROUP_SUBJECT "%s", PREFIX_TEXT(line->sources));
}

static void raise_for_peer(struct alarms *alarms, const struct limit *limit, bool reached,
                           msdp_time now)
{
    if (reached)
        peer_alarm_raise(alarms, ALARM_LIMIT_REACHED, limit->peer, "show rejected peer",
                         "to see what is refused, then raise the limit or filter the peer", now,
                         "has reached its sa-limit of %" PRIu64 ", so new entries are refused.",
                         limit->value);
    else
        peer_alarm_raise(alarms, ALARM_LIMIT_NEAR, limit->peer, "show sa-cache peer",
                         "to see its entries, and raise the limit if they are wanted", now,
                         "is near its sa-limit, with %" PRIu64 " of %" PRIu64 " entries.",
                         limit->count, limit->value);
}

static void raise_for_rate(struct alarms *alarms, const struct peer *peer, msdp_time now)
{
    peer_alarm_raise(alarms, ALARM_LIMIT_REACHED, peer, "show rejected peer",
                     "to see what is refused, then raise the limit or filter the peer", now,
                     "has reached its sa-rate-limit of %u a second, so new entries are refused.",
                     peer->config->sa_rate_limit.value);
}

static void raise_alarm(struct alarms *alarms, const struct limit *limit, bool reached,
                        msdp_time now)
{
    if (limit->peer) {
        raise_for_peer(alarms, limit, reached, now);
        return;
    }
    ipv4 source = reached ? limit->refusal->source : limit->fullest_source;
    const char *name = limit->group_limit ? "its group-limit" : "the global-sa-limit";
    char thing[SUBJECT_SIZE] = "The SA cache";
    char command[SUBJECT_SIZE] = "show count";
    if (limit->group_limit) {
        snprintf(thing, sizeof thing, "The source %s", IPV4_TEXT(source));
        snprintf(command, sizeof command, "show sa-cache %s", IPV4_TEXT(source));
    }
    char summary[ALARM_TEXT_SIZE];
    char advice[ALARM_TEXT_SIZE];
    if (reached)
        snprintf(summary, sizeof summary,
                 "%s has reached %s of %" PRIu64 ", so new entries are refused.", thing, name,
                 limit->value);
    else
        snprintf(summary, sizeof summary, "%s is near %s, with %" PRIu64 " of %" PRIu64 " entries.",
                 thing, name, limit->count, limit->value);
    snprintf(advice, sizeof advice,
             "Run 'msdpctl %s' to see what fills the limit, then raise it or add an sa-filter.",
             command);
    alarms_raise(alarms,
                 &(struct alarm_condition){.type = reached ? ALARM_LIMIT_REACHED : ALARM_LIMIT_NEAR,
                                           .subject = limit->subject,
                                           .summary = summary,
                                           .advice = advice},
                 now);
}

/*
 * When a flood ends, the entries that it got into the cache stay until they expire. limit-reached
 * outlasts them, or limit-near would be raised for the same fault.
 */
static bool is_reached(const struct sa_limits *limits, const struct limit *limit, msdp_time now)
{
    const struct last_refusal *refusal = limit->refusal;
    return refusal->time != TIME_UNSET && limit->value <= refusal->limit &&
           100 * limit->count >= ROOM_AGAIN_PERCENT * limit->value &&
           now - refusal->time < SECONDS(limits->config->sa_hold_seconds.value + REFRESH_SECONDS);
}

/* Once it holds, it does so down to nine tenths of its threshold. */
static bool is_near(const struct alarms *alarms, const struct limit *limit)
{
    uint64_t tenths = alarms_find(alarms, ALARM_LIMIT_NEAR, limit->subject) ? 9 : 10;
    uint64_t percent = alarms->settings[ALARM_LIMIT_NEAR].threshold;
    return limit->count > 0 && 1000 * limit->count >= tenths * percent * limit->value;
}

static void review(struct alarms *alarms, const struct sa_limits *limits, const struct limit *limit,
                   msdp_time now)
{
    bool reached = is_reached(limits, limit, now);
    if (reached)
        raise_alarm(alarms, limit, true, now);
    else
        *limit->refusal = (struct last_refusal){0};
    if (!reached && limit->rate_reached)
        raise_for_rate(alarms, limit->peer, now);
    /* The new alarm comes before the old one goes, so that the list never looks well between. */
    const struct alarm *alarm = alarms_find(alarms, ALARM_LIMIT_REACHED, limit->subject);
    if (!(reached && alarm && alarm->id) && is_near(alarms, limit))
        raise_alarm(alarms, limit, false, now);
    else
        alarms_clear(alarms, ALARM_LIMIT_NEAR, limit->subject, now);
    if (!reached && !limit->rate_reached)
        alarms_clear(alarms, ALARM_LIMIT_REACHED, limit->subject, now);
}

static void review_peer(struct alarms *alarms, struct sa_limits *limits, const struct peer *peer,
                        msdp_time now)
{
    struct peer_usage *usage = &limits->by_peer[peer->id];
    /* No count comes near the value that stands for no limit. */
    uint64_t value = peer->config->sa_limit.line ? peer->config->sa_limit.value : UINT64_MAX / 1000;
    struct limit limit = {peer->config->name, value, sa_limit_count(limits, peer), &usage->refusal,
                          .peer = peer};
    const struct number_setting *rate = &peer->config->sa_rate_limit;
    limit.rate_reached = rate->line && rate->value <= usage->rate_refusal.limit &&
                         now - usage->rate_refusal.time < SECONDS(RATE_CLEARS_AFTER_SECONDS);
    review(alarms, limits, &limit, now);
}

static void review_group_limit(struct alarms *alarms, struct sa_limits *limits, size_t index,
                               msdp_time now)
{
    const struct group_limit *line = &limits->config->group_limits.items[index];
    struct group_usage *usage = &limits->by_line[index];
    char subject[SUBJECT_SIZE];
    name_group_limit(line, subject);
    struct limit limit = {
        subject,         line->limit.value,   usage->fullest_count,
        &usage->refusal, .group_limit = line, .fullest_source = usage->fullest_source};
    review(alarms, limits, &limit, now);
}

void limit_alarms_review(struct alarms *alarms, struct sa_limits *limits, msdp_time now)
{
    VEC_EACH (peer, &limits->peers->sorted)
        review_peer(alarms, limits, *peer, now);
    review(alarms, limits,
           &(struct limit){GLOBAL_SUBJECT, limits->config->global_sa_limit.value, limits->learned,
                           .refusal = &limits->global_refusal},
           now);
    sa_limit_find_fullest(limits, now);
    for (size_t i = 0; i < limits->config->group_limits.count; i++)
        review_group_limit(alarms, limits, i, now);
}

struct configured {
    const struct speaker_config *config;
    struct host_names *host_names;
};

static bool applies(void *context, const char *subject)
{
    const struct configured *configured = context;
    if (!strchr(subject, ' '))
        return peer_alarm_applies(configured->host_names, subject);
    VEC_EACH (line, &configured->config->group_limits) {
        char name[SUBJECT_SIZE];
        name_group_limit(line, name);
        if (strcmp(name, subject) == 0)
            return true;
    }
    return strcmp(subject, GLOBAL_SUBJECT) == 0;
}

void limit_alarms_reconfigure(struct alarms *alarms, struct sa_limits *limits,
                              struct host_names *host_names, msdp_time now)
{
    struct configured configured = {limits->config, host_names};
    alarms_clear_unless(alarms, ALARM_LIMIT_NEAR, applies, &configured, now);
    alarms_clear_unless(alarms, ALARM_LIMIT_REACHED, applies, &configured, now);
}

struct last_refusal *limit_alarms_refusal(struct sa_limits *limits, const char *subject)
{
    if (strcmp(subject, GLOBAL_SUBJECT) == 0)
        return &limits->global_refusal;
    VEC_EACH (peer, &limits->peers->sorted)
        if (strcmp((*peer)->config->name, subject) == 0)
            return &limits->by_peer[(*peer)->id].refusal;
    for (size_t i = 0; i < limits->config->group_limits.count; i++) {
        char name[SUBJECT_SIZE];
        name_group_limit(&limits->config->group_limits.items[i], name);
        if (strcmp(name, subject) == 0)
            return &limits->by_line[i].refusal;
    }
    return NULL;
}
