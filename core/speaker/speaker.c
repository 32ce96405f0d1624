#include "core/speaker/speaker.h"

#include "core/speaker/wiring.h"

_Static_assert((int)SPEAKER_MIN_OUTPUT >= (int)OUTPUT_MIN_SIZE, "the host's buffer must suffice");

struct speaker *speaker_new(msdp_time now)
{
    struct speaker *speaker = calloc(1, sizeof *speaker);
    if (speaker)
        wiring_init(speaker, now);
    return speaker;
}

void speaker_free(struct speaker *speaker)
{
    if (speaker)
        wiring_free(speaker);
    free(speaker);
}

bool speaker_set_date(struct speaker *speaker, int64_t date, msdp_time now)
{
    return auth_set_date(&speaker->auth, date, now);
}

void speaker_set_local_time(struct speaker *speaker, uint32_t second_of_week, msdp_time now)
{
    speaker->watches.local_time = (struct local_time){second_of_week, now};
}

void speaker_set_md5_counters(struct speaker *speaker, const struct md5_counters *counters,
                              msdp_time now)
{
    auth_set_md5_counters(&speaker->auth, counters, now);
}

void speaker_take_sample(struct speaker *speaker, msdp_time now)
{
    uint64_t peers[PEER_COUNTERS];
    size_t established = peer_table_totals(&speaker->peers, peers);
    const uint64_t *events = speaker->telemetry.events.totals;
    const uint64_t totals[RATES] = {
        [RATE_IN] = peers[COUNT_IN_SA_ENTRIES],
        [RATE_OUT] = peers[COUNT_OUT_SA_ENTRIES],
        [RATE_ADDED] = events[EVENT_SA_ADDED],
        [RATE_EXPIRED] = events[EVENT_SA_EXPIRED],
        [RATE_REFUSED] = peers[COUNT_REFUSED_SA_ENTRIES],
    };
    samples_add(&speaker->samples, speaker->cache.count, established, totals, now);
}

void speaker_note_reload(struct speaker *speaker, const char *path, bool done, msdp_time now)
{
    event_log_add(
        &speaker->telemetry.events,
        (struct event_record){EVENT_RELOAD, .reason = done ? "done" : "failed", .time = now}, "");
    /* There is one file, so one alarm is enough. */
    if (!speaker->config || !*speaker->config->vrf)
        service_alarms_note_reload(&speaker->service_alarms, done ? NULL : path, now);
}

void speaker_expect_snmpd(struct speaker *speaker, bool expected)
{
    speaker->service_alarms.expects_snmpd = expected;
}

void speaker_share_alarm_ids(struct speaker *speaker, uint32_t *last_id)
{
    speaker->alarms.shared_id = last_id;
}

void speaker_set_debug(struct speaker *speaker, bool debug)
{
    speaker->peers.debug = debug;
    VEC_EACH (peer, &speaker->peers.sorted)
        (*peer)->debug = debug;
}

void speaker_stop(struct speaker *speaker, msdp_time now)
{
    sessions_stop(&speaker->sessions, now);
    /* With its members shut down, every disagreement would seem to have ended. */
    speaker->monitor_alarms.due = TIME_NEVER;
}

struct transport speaker_transport_of(const struct speaker *speaker, peer_id id)
{
    const struct peer *peer = speaker->peers.by_id[id];
    return (struct transport){peer->id,    peer->config, peer->address,
                              peer->state, peer->local,  &peer->auth.secret};
}

bool speaker_transport_at(const struct speaker *speaker, size_t index, struct transport *transport)
{
    if (index >= speaker->peers.sorted.count)
        return false;
    *transport = speaker_transport_of(speaker, speaker->peers.sorted.items[index]->id);
    return true;
}

bool speaker_transport_find(const struct speaker *speaker, ipv4 address,
                            struct transport *transport)
{
    return speaker_transport_at(speaker, peer_index_from(&speaker->peers, address), transport) &&
           transport->address == address;
}

const char *speaker_objection(const struct speaker *speaker, const struct connection *connection)
{
    return sessions_refusal_reason(&speaker->sessions, connection);
}

void speaker_refuse(struct speaker *speaker, const struct connection *connection,
                    const char *reason, msdp_time now)
{
    sessions_refuse(&speaker->sessions, connection, reason, now);
}

peer_id speaker_accept(struct speaker *speaker, const struct connection *connection, msdp_time now)
{
    return sessions_accept(&speaker->sessions, connection, now);
}

void speaker_connected(struct speaker *speaker, peer_id id, const struct connection *connection,
                       msdp_time now)
{
    session_connected(&speaker->sessions, id, connection, now);
}

void speaker_disconnected(struct speaker *speaker, peer_id id, const char *error, msdp_time now)
{
    session_disconnected(&speaker->sessions, id, error, now);
}

void speaker_set_listen_problem(struct speaker *speaker, peer_id id, const char *problem,
                                msdp_time now)
{
    session_set_listen_problem(&speaker->sessions, id, problem, now);
}

void speaker_set_vrf_problem(struct speaker *speaker, const char *problem, msdp_time now)
{
    sessions_set_vrf_problem(&speaker->sessions, problem, now);
}

void speaker_receive(struct speaker *speaker, peer_id id, const uint8_t *bytes, size_t size,
                     msdp_time now)
{
    input_receive(&speaker->input, id, bytes, size, now);
    flood_announce(&speaker->flood, now);
}

size_t speaker_output(struct speaker *speaker, peer_id id, uint8_t *buffer, size_t capacity,
                      bool *more, msdp_time now)
{
    return output_write(&speaker->output, id, buffer, capacity, more, now);
}

msdp_time speaker_deadline(const struct speaker *speaker)
{
    if (mrib_needs_tick(&speaker->mrib) || soft_reconfig_needs_tick(&speaker->soft_reconfig))
        return speaker->started;
    msdp_time cache_due = time_min(speaker->expiry.due, damping_deadline(&speaker->damping));
    cache_due = time_min(cache_due, watches_deadline(&speaker->watches));
    cache_due = time_min(cache_due, lapses_deadline(&speaker->received.lapses));
    cache_due = time_min(cache_due, speaker->monitor_alarms.due);
    msdp_time sessions_due = time_min(speaker->sessions.due, feeds_deadline(&speaker->feeds));
    msdp_time alarms_due = time_min(speaker->alarm_review_due, alarms_deadline(&speaker->alarms));
    return time_min(
        time_min(time_min(sessions_due, cache_due), alarms_due),
        time_min(origin_deadline(&speaker->origin), receivers_deadline(&speaker->receivers)));
}

void speaker_tick(struct speaker *speaker, msdp_time now)
{
    sessions_tick(&speaker->sessions, now);
    expiry_tick(&speaker->expiry, now);
    damping_tick(&speaker->damping, now);
    origin_tick(&speaker->origin, now);
    receivers_tick(&speaker->receivers, now);
    mrib_tick(&speaker->mrib);
    feeds_tick(&speaker->feeds, now);
    soft_reconfig_tick(&speaker->soft_reconfig, now);
    watches_tick(&speaker->watches, now);
    lapses_tick(&speaker->received.lapses, now);
    monitor_alarms_tick(&speaker->monitor_alarms, now);
    wiring_tick_alarms(speaker, now);
}

bool speaker_next_action(struct speaker *speaker, struct action *action)
{
    return action_next(&speaker->actions, action);
}

bool speaker_next_event(struct speaker *speaker, struct speaker_event *event)
{
    return telemetry_next(&speaker->telemetry, event);
}
