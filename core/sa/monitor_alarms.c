#include "core/sa/monitor_alarms.h"

#include <inttypes.h>
#include <stdio.h>

#define MISSED_A_REFRESH SECONDS(75)
#define NO_LONGER_REFRESHED SECONDS(90)
#define NEXT_REFRESH SECONDS(65)

enum {
    FOR_TIMES_AFTER_A_STOP = 3,
    WORK_PER_MS_OF_REST = 200,
};

void monitor_alarms_init(struct monitor_alarms *monitor, struct peer_table *peers,
                         struct host_names *host_names, struct comparison *comparison,
                         struct alarms *alarms)
{
    monitor->peers = peers;
    monitor->host_names = host_names;
    monitor->comparison = comparison;
    monitor->alarms = alarms;
    monitor->due = TIME_NEVER;
}

static void start_round(struct monitor_alarms *monitor, msdp_time at)
{
    monitor->due = monitor->config->monitor_groups.count > 0 ? at : TIME_NEVER;
    monitor->monitor_group = 0;
    monitor->next = SA_KEY_FIRST;
    monitor->work = 0;
    VEC_EACH (peer, &monitor->peers->sorted) {
        struct shortfall *shortfall = &monitor->by_peer[(*peer)->id];
        *shortfall =
            (struct shortfall){.found = peer_is_monitored(*peer) ? shortfall->found : TIME_UNSET};
    }
}

static bool is_still_member(void *host_names, const char *subject)
{
    const struct peer_config *config = NULL;
    VEC_EACH (peer, &((struct host_names *)host_names)->config->peers)
        if (strcmp(peer->name, subject) == 0)
            config = peer;
    return config && config->monitor_groups.count > 0 && peer_alarm_applies(host_names, subject);
}

void monitor_alarms_reconfigure(struct monitor_alarms *monitor, msdp_time now)
{
    alarms_clear_unless(monitor->alarms, ALARM_PEERS_DISAGREE, is_still_member, monitor->host_names,
                        now);
    start_round(monitor, now);
}

void monitor_alarms_remove_peer(struct monitor_alarms *monitor, peer_id id)
{
    monitor->by_peer[id] = (struct shortfall){0};
}

static msdp_time for_time(const struct monitor_alarms *monitor)
{
    return SECONDS(monitor->alarms->settings[ALARM_PEERS_DISAGREE].for_seconds);
}

/*
 * The latest time at which the pair's source is sure to have been active. That is its last refresh,
 * unless a member has stopped so lately that the others may be refreshing it from their caches.
 * This also looks up the lapses of the members that lack the pair.
 */
static msdp_time last_active(struct monitor_alarms *monitor, msdp_time now)
{
    struct comparison *comparison = monitor->comparison;
    msdp_time lately = comparison->last_accepted - FOR_TIMES_AFTER_A_STOP * for_time(monitor);
    msdp_time active = comparison->last_accepted;
    for (size_t i = 0; i < monitor->member_count; i++) {
        const struct peer *member = monitor->members[i];
        struct lapse lapse = {TIME_UNSET, TIME_UNSET};
        if (!comparison_has(comparison, member))
            lapse = comparison_lapse(comparison, member);
        else if (now - comparison->by_id[member->id].last_seen >= MISSED_A_REFRESH)
            lapse.last_seen = comparison->by_id[member->id].last_seen;
        monitor->lapses[i] = lapse;
        if (lapse.last_seen != TIME_UNSET && lapse.last_seen > lately)
            active = time_min(active, lapse.last_seen);
    }
    return active;
}

static void note_shortfall(struct monitor_alarms *monitor, const struct peer *member,
                           bool never_had)
{
    const struct comparison *comparison = monitor->comparison;
    struct shortfall *shortfall = &monitor->by_peer[member->id];
    if (shortfall->pairs == 0) {
        shortfall->monitor_group = monitor->monitor_group;
        shortfall->example = (struct source_group){comparison->key.group, comparison->key.source};
    }
    shortfall->pairs += shortfall->monitor_group == monitor->monitor_group;
    shortfall->never_had = shortfall->never_had || never_had;
}

static void judge_pair(struct monitor_alarms *monitor, msdp_time now)
{
    const struct comparison *comparison = monitor->comparison;
    msdp_time refreshed = comparison->last_accepted;
    msdp_time wait = for_time(monitor);
    if (refreshed == TIME_UNSET || now - refreshed > NO_LONGER_REFRESHED ||
        refreshed - comparison->first_seen < wait)
        return;
    msdp_time active = last_active(monitor, now);
    for (size_t i = 0; i < monitor->member_count; i++) {
        const struct peer *member = monitor->members[i];
        if (comparison_has(comparison, member) ||
            rejected_has_forgotten(&comparison->received->rejected, member->id, now))
            continue;
        const struct lapse *lapse = &monitor->lapses[i];
        bool never_had = lapse->ended == TIME_UNSET;
        msdp_time began =
            time_max(time_max(comparison->first_seen, lapse->ended), member->last_change);
        if (active - began >= wait &&
            (never_had || active - lapse->last_seen >= FOR_TIMES_AFTER_A_STOP * wait))
            note_shortfall(monitor, member, never_had);
    }
}

/* Returns true at the end of the group. */
static bool compare_group(struct monitor_alarms *monitor, msdp_time now)
{
    static const struct sa_filter everything;
    struct comparison *comparison = monitor->comparison;
    comparison_start(comparison, &everything, monitor->next, now);
    monitor->member_count = 0;
    VEC_EACH (peer, &monitor->peers->sorted) {
        if ((*peer)->state == PEER_ESTABLISHED &&
            peer_is_in_monitor_group(*peer, monitor->monitor_group)) {
            monitor->members[monitor->member_count++] = *peer;
            comparison_choose(comparison, *peer);
        }
    }
    if (monitor->member_count < 2)
        return true;
    while (comparison_next(comparison, false))
        judge_pair(monitor, now);
    monitor->work += comparison->work;
    monitor->next = comparison->next;
    return comparison->done;
}

static void raise_for(struct monitor_alarms *monitor, const struct peer *member, msdp_time now)
{
    const struct shortfall *shortfall = &monitor->by_peer[member->id];
    const char *group = monitor->config->monitor_groups.items[shortfall->monitor_group].name;
    char more[48] = "";
    if (shortfall->pairs > 1)
        snprintf(more, sizeof more, ", and %" PRIu32 " more", shortfall->pairs - 1);
    char name[ALARM_TEXT_SIZE];
    peer_alarm_name(member->config, name);
    char summary[2 * ALARM_TEXT_SIZE];
    char advice[ALARM_TEXT_SIZE];
    snprintf(summary, sizeof summary,
             "Peer %s lacks (%s, %s)%s, which others in monitor group %s announce.", name,
             IPV4_TEXT(shortfall->example.source), IPV4_TEXT(shortfall->example.group), more,
             group);
    snprintf(advice, sizeof advice,
             "Run 'msdpctl show compare %.64s' to see what it lacks, then check that router's SA "
             "filters, limits and peer-RPF.",
             group);
    alarms_raise(monitor->alarms,
                 &(struct alarm_condition){.type = ALARM_PEERS_DISAGREE,
                                           .subject = member->config->name,
                                           .summary = summary,
                                           .advice = advice,
                                           .is_peer = true,
                                           .peer_address = member->address,
                                           .at_once = true},
                 now);
}

/* A source that starts again may reach a member that has had it a refresh later than the others. */
static void conclude(struct monitor_alarms *monitor, const struct peer *member, msdp_time now)
{
    struct shortfall *shortfall = &monitor->by_peer[member->id];
    if (shortfall->pairs == 0) {
        shortfall->found = TIME_UNSET;
        alarms_clear(monitor->alarms, ALARM_PEERS_DISAGREE, member->config->name, now);
        return;
    }
    if (shortfall->found == TIME_UNSET)
        shortfall->found = now;
    if (shortfall->never_had || now - shortfall->found >= time_min(NEXT_REFRESH, for_time(monitor)))
        raise_for(monitor, member, now);
}

void monitor_alarms_tick(struct monitor_alarms *monitor, msdp_time now)
{
    if (now < monitor->due || !compare_group(monitor, now))
        return;
    monitor->next = SA_KEY_FIRST;
    if (++monitor->monitor_group < monitor->config->monitor_groups.count)
        return;
    VEC_EACH (peer, &monitor->peers->sorted)
        if (peer_is_monitored(*peer))
            conclude(monitor, *peer, now);
    start_round(monitor,
                now + time_max(SECONDS(1), (msdp_time)(monitor->work / WORK_PER_MS_OF_REST)));
}
