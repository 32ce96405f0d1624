#include "core/sa/monitor_alarms.h"

#include <inttypes.h>
#include <stdio.h>

#define REFRESH_PERIOD SECONDS(60)
#define NO_LONGER_REFRESHED SECONDS(90)
#define NEXT_REFRESH SECONDS(65)
#define FLOODING_TIME SECONDS(5)
#define MOST_WAIT_FOR_CACHES SECONDS(300) /* on top of the `for` time */
#define MOST_WAIT_FOR_SESSIONS SECONDS(600)

enum {
    WORK_PER_MS_OF_REST = 200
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

bool monitor_alarms_prepare(struct monitor_alarms *monitor, size_t ids)
{
    return ARRAY_EXTEND(monitor->by_peer, &monitor->ids, ids) && VEC_FIT(&monitor->members, ids);
}

void monitor_alarms_free(struct monitor_alarms *monitor)
{
    free(monitor->by_peer);
    free(monitor->members.items);
}

static void start_round(struct monitor_alarms *monitor, msdp_time at)
{
    monitor->due = monitor->config->monitor_groups.count > 0 ? at : TIME_NEVER;
    monitor->round_started = at;
    if (monitor->started == TIME_UNSET)
        monitor->started = at;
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

/* How long the others must go on after a stop. By default it outlasts IOS's six minutes. */
static msdp_time cache_time(const struct monitor_alarms *monitor)
{
    return for_time(monitor) + time_min(2 * for_time(monitor), MOST_WAIT_FOR_CACHES);
}

/*
 * The latest time at which the pair's source is sure to have been active, if the originators' word
 * is left aside. That is its last refresh, unless somebody has stopped so lately that the others
 * may be refreshing it from their caches. If that was an originator, the word of the other
 * originators is withdrawn. This also looks up the lapses of the members that lack the pair.
 */
static msdp_time weigh_stops(struct monitor_alarms *monitor, struct liveness *liveness,
                             msdp_time now)
{
    struct comparison *comparison = monitor->comparison;
    msdp_time lately = time_max(liveness->refreshed - cache_time(monitor), TIME_UNSET);
    msdp_time active = liveness->refreshed;
    if (liveness->originator_stopped > lately) {
        active = time_min(active, liveness->originator_stopped);
        liveness->confirmed = TIME_UNSET;
    }
    VEC_EACH (item, &monitor->members) {
        const struct peer *member = item->peer;
        struct lapse lapse = {0};
        if (!comparison_has(comparison, member))
            lapse = comparison_lapse(comparison, member);
        else if (now - comparison->by_id[member->id].last_seen >= MISSED_A_REFRESH)
            lapse.last_seen = comparison->by_id[member->id].last_seen;
        item->lapse = lapse;
        if (lapse.last_seen <= lately)
            continue;
        active = time_min(active, lapse.last_seen);
        if (lapse.originated)
            liveness->confirmed = TIME_UNSET;
    }
    return active;
}

static void note_shortfall(struct monitor_alarms *monitor, const struct peer *member,
                           msdp_time grace)
{
    const struct comparison *comparison = monitor->comparison;
    struct shortfall *shortfall = &monitor->by_peer[member->id];
    if (shortfall->pairs == 0) {
        shortfall->monitor_group = monitor->monitor_group;
        shortfall->example = (struct source_group){comparison->key.group, comparison->key.source};
        shortfall->grace = for_time(monitor);
    }
    shortfall->pairs += shortfall->monitor_group == monitor->monitor_group;
    shortfall->grace = time_min(shortfall->grace, grace);
}

/* A source that starts again may reach a member that has had it later than the others. */
static void judge_member(struct monitor_alarms *monitor, const struct peer *member,
                         const struct lapse *lapse, const struct liveness *liveness,
                         msdp_time active)
{
    bool never_had = lapse->ended == TIME_UNSET;
    msdp_time began = time_max(monitor->comparison->first_seen, member->last_change);
    if (!never_had)
        began = time_max(began, time_min(lapse->ended, lapse->last_seen + REFRESH_PERIOD));
    monitor->by_peer[member->id].is_suspect |= never_had;
    if (liveness->confirmed - time_max(began, liveness->confirmed_since) >= for_time(monitor))
        note_shortfall(monitor, member, never_had ? 0 : FLOODING_TIME);
    else if (active - began >= for_time(monitor) &&
             (never_had || active - lapse->last_seen >= cache_time(monitor)))
        note_shortfall(monitor, member, never_had ? 0 : NEXT_REFRESH);
}

static void judge_pair(struct monitor_alarms *monitor, msdp_time now)
{
    struct liveness liveness = liveness_of_pair(monitor->comparison);
    if (liveness.refreshed == TIME_UNSET || now - liveness.refreshed > NO_LONGER_REFRESHED)
        return;
    msdp_time active = weigh_stops(monitor, &liveness, now);
    VEC_EACH (member, &monitor->members)
        if (!comparison_has(monitor->comparison, member->peer))
            judge_member(monitor, member->peer, &member->lapse, &liveness, active);
}

/* Returns true at the end of the group. */
static bool compare_group(struct monitor_alarms *monitor, msdp_time now)
{
    static const struct sa_filter everything;
    struct comparison *comparison = monitor->comparison;
    comparison_start(comparison, &everything, monitor->next, now);
    monitor->members.count = 0;
    VEC_EACH (peer, &monitor->peers->sorted) {
        if ((*peer)->state == PEER_ESTABLISHED &&
            peer_is_in_monitor_group(*peer, monitor->monitor_group)) {
            monitor->members.items[monitor->members.count++].peer = *peer;
            comparison_choose(comparison, *peer);
        }
    }
    if (monitor->members.count < 2)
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
    /* What it seems to lack may be among the refusals that found no room. */
    bool is_sure =
        !rejected_has_forgotten(&monitor->comparison->received->rejected, member->id, now);
    snprintf(summary, sizeof summary,
             "Peer %s %s (%s, %s)%s, which others in monitor group %s announce.", name,
             is_sure ? "lacks" : "may lack", IPV4_TEXT(shortfall->example.source),
             IPV4_TEXT(shortfall->example.group), more, group);
    snprintf(advice, sizeof advice, "Run 'msdpctl show compare %.64s' to see what it lacks%s.",
             group,
             is_sure ? ", then check that router's SA filters, limits and peer-RPF"
                     : ". Not all of its refused SAs are remembered, so raise 'ip msdp "
                       "received-limit' to be sure");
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

/* Whether this round had all that the member announces. */
static bool was_heard(const struct monitor_alarms *monitor, const struct peer *member)
{
    return member->state == PEER_ESTABLISHED &&
           monitor->round_started - member->last_change >= MISSED_A_REFRESH;
}

/*
 * Whether a round that has found no shortfall shows that the member has none. Members that stay
 * down are left to peer-down in the end.
 */
static bool has_evidence(const struct monitor_alarms *monitor, const struct peer *member)
{
    if (monitor->by_peer[member->id].is_suspect)
        return false;
    if (monitor->round_started - monitor->started >= MOST_WAIT_FOR_SESSIONS)
        return true;
    VEC_EACH (group, &member->config->monitor_groups)
        VEC_EACH (peer, &monitor->peers->sorted)
            if (peer_is_in_monitor_group(*peer, *group) && !(*peer)->shutdown &&
                !was_heard(monitor, *peer))
                return false;
    return true;
}

/* Until it is raised again, alarms_clear() leaves such an alarm alone. */
static void review_restored(struct monitor_alarms *monitor, const struct peer *member,
                            msdp_time now)
{
    const struct alarm *alarm =
        alarms_find(monitor->alarms, ALARM_PEERS_DISAGREE, member->config->name);
    if (!alarm || !alarm->id || alarm->kept_until == TIME_UNSET)
        return;
    bool is_over = monitor->by_peer[member->id].pairs == 0 && has_evidence(monitor, member);
    alarms_keep_restored(monitor->alarms, alarm->id,
                         is_over ? TIME_UNSET : now + MOST_WAIT_FOR_SESSIONS);
}

static void conclude(struct monitor_alarms *monitor, const struct peer *member, msdp_time now)
{
    struct shortfall *shortfall = &monitor->by_peer[member->id];
    review_restored(monitor, member, now);
    if (shortfall->pairs == 0) {
        shortfall->found = TIME_UNSET;
        alarms_clear(monitor->alarms, ALARM_PEERS_DISAGREE, member->config->name, now);
        return;
    }
    if (shortfall->found == TIME_UNSET)
        shortfall->found = now;
    if (now - shortfall->found >= shortfall->grace)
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
