#include "core/peer/peer_alarms.h"

#include "core/peer/session.h"

#include <stdio.h>
#include <string.h>

enum {
    /* A name or a description is cut to this, so that the rest of the summary still fits. */
    NAME_PART_SIZE = 64,
    LONGEST_NAME_IN_ADVICE = 120,
};

struct about {
    enum alarm_type type;
    const struct peer_config *config;
    ipv4 address; /* 0 for a host name that has none of its own */
    const char *command;
    const char *purpose;
    bool at_once;
};

void peer_alarms_init(struct peer_alarms *peer_alarms, struct alarms *alarms,
                      struct host_names *host_names)
{
    peer_alarms->alarms = alarms;
    peer_alarms->host_names = host_names;
}

void peer_alarm_name(const struct peer_config *config, char text[ALARM_TEXT_SIZE])
{
    char name[NAME_PART_SIZE];
    char description[NAME_PART_SIZE];
    TEXT_COPY(name, config->name);
    TEXT_COPY(description, config->description.value);
    snprintf(text, ALARM_TEXT_SIZE, "%s%s%s%s", name, *description ? " (" : "", description,
             *description ? ")" : "");
}

static void raise_about(struct alarms *alarms, const struct about *about, const char *statement,
                        msdp_time now)
{
    const struct peer_config *config = about->config;
    char name[ALARM_TEXT_SIZE];
    char summary[3 * ALARM_TEXT_SIZE];
    char advice[2 * ALARM_TEXT_SIZE];
    peer_alarm_name(config, name);
    snprintf(summary, sizeof summary, "Peer %s %s", name, statement);
    snprintf(advice, sizeof advice, "Run 'msdpctl %s %s' %s.", about->command,
             about->address ? IPV4_TEXT(about->address) : config->name, about->purpose);
    if (!about->address && strlen(config->name) > LONGEST_NAME_IN_ADVICE)
        TEXT_COPY(advice, "Run 'msdpctl show summary' to see the cause.");
    alarms_raise(alarms,
                 &(struct alarm_condition){about->type, config->name, summary, advice,
                                           .is_peer = true, .peer_address = about->address,
                                           .at_once = about->at_once},
                 now);
}

void peer_alarm_raise(struct alarms *alarms, enum alarm_type type, const struct peer *peer,
                      const char *command, const char *purpose, msdp_time now, const char *format,
                      ...)
{
    char statement[ALARM_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(statement, sizeof statement, format, arguments);
    va_end(arguments);
    raise_about(alarms, &(struct about){type, peer->config, peer->address, command, purpose, false},
                statement, now);
}

static void raise_down(struct alarms *alarms, const struct peer_config *config, ipv4 address,
                       const char *cause, bool at_once, msdp_time now)
{
    char statement[ALARM_TEXT_SIZE];
    snprintf(statement, sizeof statement, "is down: %s.", cause);
    raise_about(alarms,
                &(struct about){ALARM_PEER_DOWN, config, address, "show peer",
                                "to see its last reset and what stops a new session", at_once},
                statement, now);
}

/* What keeps the session down now tells more than what ended it. */
static const char *cause_of(const struct peer *peer)
{
    if (!peer->local)
        return session_no_local_reason(peer);
    if (peer->auth.hint)
        return peer->auth.hint;
    if (*peer->connect_error)
        return peer->connect_error;
    if (peer->last_reset.time && !reset_is_deliberate(peer->last_reset.reason))
        return peer->last_reset.detail;
    return peer->state == PEER_LISTEN ? "it has not connected to us" : "it has not answered";
}

/* A local address that goes away is a fault, unless a reload has just taken it. */
static bool was_lost(const struct peer_alarms *peer_alarms, const struct peer *peer, msdp_time now)
{
    if (peer->last_reset.reason == RESET_ADDRESS_CHANGED)
        return !peer->local && now != peer_alarms->configured;
    return !reset_is_deliberate(peer->last_reset.reason);
}

void peer_alarms_established(struct peer_alarms *peer_alarms, const struct peer *peer,
                             msdp_time now)
{
    alarms_clear(peer_alarms->alarms, ALARM_PEER_DOWN, peer->config->name, now);
}

static void raise_flapping(struct alarms *alarms, const struct peer *peer, msdp_time now)
{
    const struct alarm_settings *settings = &alarms->settings[ALARM_PEER_FLAPPING];
    peer_alarm_raise(alarms, ALARM_PEER_FLAPPING, peer, "show peer",
                     "to see why its session last ended", now,
                     "is flapping: it lost %u or more sessions within %u s.", settings->threshold,
                     settings->for_seconds);
}

void peer_alarms_ended(struct peer_alarms *peer_alarms, struct peer *peer, msdp_time now)
{
    if (!was_lost(peer_alarms, peer, now))
        return;
    struct alarms *alarms = peer_alarms->alarms;
    const struct alarm *flapping = alarms_find(alarms, ALARM_PEER_FLAPPING, peer->config->name);
    /* A session that a new connection replaces is back in the same instant. */
    if (peer->last_reset.reason != RESET_REPLACED)
        raise_down(alarms, peer->config, peer->address, cause_of(peer), !flapping || !flapping->id,
                   now);

    const struct alarm_settings *settings = &alarms->settings[ALARM_PEER_FLAPPING];
    peer->last_loss = now;
    if (window_add(&peer->losses, SECONDS(settings->for_seconds), 1, now) >= settings->threshold)
        raise_flapping(alarms, peer, now);
}

bool peer_alarm_applies(void *host_names, const char *subject)
{
    const struct host_names *names = host_names;
    const struct peer_config *config = host_names_find(names, subject);
    if (config)
        return host_names_peer(names, config) != NULL;
    ipv4 address;
    const struct peer *peer =
        ipv4_parse(subject, &address) ? peer_find(names->peers, address) : NULL;
    return peer && !peer->config->is_host_name;
}

static bool is_configured(void *host_names, const char *subject)
{
    return host_names_find(host_names, subject) || peer_alarm_applies(host_names, subject);
}

void peer_alarms_reconfigure(struct peer_alarms *peer_alarms, msdp_time now)
{
    struct alarms *alarms = peer_alarms->alarms;
    peer_alarms->configured = now;
    alarms_clear_unless(alarms, ALARM_PEER_DOWN, is_configured, peer_alarms->host_names, now);
    alarms_clear_unless(alarms, ALARM_PEER_FLAPPING, peer_alarm_applies, peer_alarms->host_names,
                        now);
}

static void review_peer(struct peer_alarms *peer_alarms, const struct peer *peer, msdp_time now)
{
    struct alarms *alarms = peer_alarms->alarms;
    const char *name = peer->config->name;
    if (peer->state == PEER_ESTABLISHED || peer->state == PEER_DISABLED)
        alarms_clear(alarms, ALARM_PEER_DOWN, name, now);
    else
        raise_down(alarms, peer->config, peer->address, cause_of(peer), false, now);

    msdp_time last = peer->last_loss;
    if (peer->state == PEER_DISABLED || last == TIME_UNSET ||
        now - last >= SECONDS(alarms->settings[ALARM_PEER_FLAPPING].for_seconds))
        alarms_clear(alarms, ALARM_PEER_FLAPPING, name, now);
}

void peer_alarms_review(struct peer_alarms *peer_alarms, msdp_time now)
{
    const struct host_names *host_names = peer_alarms->host_names;
    VEC_EACH (peer, &host_names->peers->sorted)
        review_peer(peer_alarms, *peer, now);
    VEC_EACH (peer, &host_names->unused) {
        char cause[DETAIL_SIZE];
        host_names_explain(host_names, peer, cause);
        if (peer->shutdown || host_names->config->shutdown)
            alarms_clear(peer_alarms->alarms, ALARM_PEER_DOWN, peer->config->name, now);
        else
            raise_down(peer_alarms->alarms, peer->config, 0, cause, false, now);
    }
}
