#include "core/speaker/wiring.h"

#include "core/sa/limit_alarms.h"

static void on_established(void *context, struct peer *peer, msdp_time now)
{
    struct speaker *speaker = context;
    mrib_invalidate(&speaker->mrib);
    flood_restart(&speaker->flood, peer);
    receivers_peer_established(&speaker->receivers, peer, now);
    peer_alarms_established(&speaker->peer_alarms, peer, now);
}

static void on_ended(void *context, struct peer *peer, msdp_time now)
{
    struct speaker *speaker = context;
    peer_alarms_ended(&speaker->peer_alarms, peer, now);
}

static void on_reset(void *context, struct peer *peer, bool was_established)
{
    struct speaker *speaker = context;
    request_clear(&speaker->requests, peer->id);
    traceroute_clear(&speaker->traceroute, peer->id);
    if (was_established)
        mrib_invalidate(&speaker->mrib);
}

static void on_sa(void *context, struct peer *peer, const struct sa_message *sa,
                  const struct data_packet *packet, msdp_time now)
{
    struct speaker *speaker = context;
    struct new_entries new_entries;
    learn_sa(&speaker->learner, peer, sa, packet, &new_entries, now);
    receivers_register_new(&speaker->receivers, sa, &new_entries, packet, now);
}

static void on_sa_response(void *context, struct peer *peer, const struct sa_message *sa,
                           msdp_time now)
{
    struct speaker *speaker = context;
    struct new_entries new_entries;
    learn_response(&speaker->learner, peer, sa, &new_entries, now);
    receivers_register_new(&speaker->receivers, sa, &new_entries, NULL, now);
}

static void on_sa_request(void *context, struct peer *peer, ipv4 group, msdp_time now)
{
    struct speaker *speaker = context;
    request_received(&speaker->requests, peer, group, now);
}

static bool on_traceroute(void *context, struct peer *peer, const struct tlv *tlv, msdp_time now)
{
    struct speaker *speaker = context;
    return traceroute_receive(&speaker->traceroute, peer, tlv, now);
}

/* Flooding takes all the room that is left, so it comes last. */
static bool on_write(void *context, struct peer *peer, struct writer *writer)
{
    struct speaker *speaker = context;
    request_write(&speaker->requests, peer, writer);
    traceroute_write(&speaker->traceroute, peer, writer);
    flood_write(&speaker->flood, peer, writer);
    return request_pending(&speaker->requests, peer) ||
           traceroute_pending(&speaker->traceroute, peer->id) ||
           flood_pending(&speaker->flood, peer);
}

static void init_peer_modules(struct speaker *speaker)
{
    local_addresses_init(&speaker->addresses, &speaker->peers);
    host_names_init(&speaker->host_names, &speaker->peers);
    auth_init(&speaker->auth, &speaker->peers, &speaker->actions, &speaker->telemetry);
    sessions_init(&speaker->sessions, &speaker->peers, &speaker->addresses, &speaker->actions,
                  &speaker->telemetry,
                  (struct session_hooks){speaker, on_established, on_reset, on_ended});
    input_init(&speaker->input, &speaker->peers, &speaker->sessions, &speaker->telemetry,
               (struct input_hooks){speaker, on_sa, on_sa_response, on_sa_request, on_traceroute});
    output_init(&speaker->output, &speaker->peers, &speaker->sessions, &speaker->telemetry,
                (struct output_hook){speaker, on_write});
}

static void init_sa_modules(struct speaker *speaker, msdp_time now)
{
    sa_filters_init(&speaker->filters, &speaker->mrib, &speaker->matcher, &speaker->telemetry);
    sa_limit_init(&speaker->limits, &speaker->peers, &speaker->cache, &speaker->telemetry);
    received_init(&speaker->received, &speaker->peers, &speaker->cache, &speaker->limits,
                  &speaker->watches.counts);
    comparison_init(&speaker->comparison, &speaker->cache, &speaker->received);
    flood_init(&speaker->flood, &speaker->peers, &speaker->sessions, &speaker->cache,
               &speaker->filters);
    damping_init(&speaker->damping, &speaker->peers, &speaker->cache, &speaker->rpf,
                 &speaker->flood, &speaker->telemetry);
    expiry_init(&speaker->expiry, &speaker->peers, &speaker->cache, &speaker->limits,
                &speaker->received, &speaker->flood, &speaker->watches.counts, &speaker->telemetry);
    request_init(&speaker->requests, &speaker->peers, &speaker->sessions, &speaker->cache,
                 &speaker->filters, &speaker->flood);
    learner_init(&speaker->learner, &speaker->cache, &speaker->rpf, &speaker->filters,
                 &speaker->limits, &speaker->received, &speaker->expiry, &speaker->flood,
                 &speaker->damping, &speaker->requests, &speaker->watches.counts,
                 &speaker->cache_alarms, &speaker->telemetry);
    origin_init(&speaker->origin, &speaker->addresses, &speaker->cache, &speaker->filters,
                &speaker->limits, &speaker->received, &speaker->flood, &speaker->watches.counts,
                &speaker->telemetry, now);
    soft_reconfig_init(&speaker->soft_reconfig, &speaker->peers, &speaker->sessions,
                       &speaker->cache, &speaker->matcher, &speaker->filters, &speaker->limits,
                       &speaker->received, &speaker->flood, &speaker->watches.counts,
                       &speaker->telemetry);
    traceroute_init(&speaker->traceroute, &speaker->peers, &speaker->addresses, &speaker->sessions,
                    &speaker->cache, &speaker->rpf, &speaker->expiry, &speaker->origin);
}

static void init_pim_modules(struct speaker *speaker)
{
    pim_neighbors_init(&speaker->neighbors, &speaker->addresses);
    receivers_init(&speaker->receivers, &speaker->cache, &speaker->matcher, &speaker->requests,
                   &speaker->telemetry);
    flows_init(&speaker->flows, &speaker->addresses, &speaker->cache, &speaker->origin,
               &speaker->neighbors, &speaker->receivers);
    pim_init(&speaker->pim, &speaker->addresses, &speaker->matcher, &speaker->filters,
             &speaker->origin, &speaker->neighbors, &speaker->receivers, &speaker->telemetry);
}

void wiring_init(struct speaker *speaker, msdp_time now)
{
    speaker->started = speaker->samples.last = now;
    alarms_init(&speaker->alarms, &speaker->telemetry);
    watches_init(&speaker->watches, &speaker->cache, &speaker->alarms, &speaker->telemetry, now);
    init_peer_modules(speaker);
    feeds_init(&speaker->feeds, &speaker->mrib, &speaker->telemetry);
    rpf_init(&speaker->rpf, &speaker->peers, &speaker->addresses, &speaker->mrib,
             &speaker->matcher);
    init_sa_modules(speaker, now);
    init_pim_modules(speaker);
    speaker->alarm_review_due = TIME_NEVER;
    peer_alarms_init(&speaker->peer_alarms, &speaker->alarms, &speaker->host_names);
    cache_alarms_init(&speaker->cache_alarms, &speaker->alarms, &speaker->host_names,
                      &speaker->limits);
    monitor_alarms_init(&speaker->monitor_alarms, &speaker->peers, &speaker->host_names,
                        &speaker->comparison, &speaker->alarms);
    service_alarms_init(&speaker->service_alarms, &speaker->alarms, &speaker->feeds,
                        &speaker->agentx);
}

/* A new peer gets the lowest free id, which is not above the number of peers. */
bool wiring_prepare(struct speaker *speaker, size_t peer_count)
{
    size_t ids = peer_count + 1;
    return mrib_prepare(&speaker->mrib, ids) && rpf_prepare(&speaker->rpf) &&
           received_prepare(&speaker->received, ids) &&
           comparison_prepare(&speaker->comparison, ids) && flood_prepare(&speaker->flood, ids) &&
           request_prepare(&speaker->requests, ids) &&
           traceroute_prepare(&speaker->traceroute, ids) &&
           monitor_alarms_prepare(&speaker->monitor_alarms, ids);
}

void wiring_set_config(struct speaker *speaker, const struct speaker_config *config)
{
    speaker->config = config;
    speaker->watches.config = config;
    speaker->addresses.config = config;
    speaker->host_names.config = config;
    speaker->sessions.config = config;
    speaker->mrib.config = config;
    speaker->feeds.config = config;
    speaker->rpf.config = config;
    speaker->limits.config = config;
    speaker->received.rejected.config = config;
    speaker->monitor_alarms.config = config;
    speaker->expiry.config = config;
    speaker->origin.config = config;
    speaker->soft_reconfig.config = config;
    speaker->traceroute.config = config;
    speaker->receivers.config = config;
    speaker->flows.config = config;
    speaker->pim.config = config;
}

void wiring_reconfigure_alarms(struct speaker *speaker, msdp_time now)
{
    peer_alarms_reconfigure(&speaker->peer_alarms, now);
    cache_alarms_reconfigure(&speaker->cache_alarms, now);
    limit_alarms_reconfigure(&speaker->alarms, &speaker->limits, &speaker->host_names, now);
    monitor_alarms_reconfigure(&speaker->monitor_alarms, now);
    service_alarms_reconfigure(&speaker->service_alarms, now);
    speaker->alarm_review_due = now;
}

void wiring_review_alarms(struct speaker *speaker, msdp_time now)
{
    speaker->alarm_review_due = now - now % SECONDS(1) + SECONDS(1);
    /* A speaker that stops shuts its peers down, which must not be reported as a repair. */
    if (speaker->sessions.stopped)
        return;
    peer_alarms_review(&speaker->peer_alarms, now);
    cache_alarms_review(&speaker->cache_alarms, now);
    service_alarms_review(&speaker->service_alarms, now);
    service_alarms_review_hosts(&speaker->service_alarms, &speaker->snmp, now);
    /* Until a lower limit is enforced, it would seem near and not reached. */
    if (!speaker->soft_reconfig.limits_due)
        limit_alarms_review(&speaker->alarms, &speaker->limits, now);
}

void wiring_tick_alarms(struct speaker *speaker, msdp_time now)
{
    if (now >= speaker->alarm_review_due)
        wiring_review_alarms(speaker, now);
    alarms_tick(&speaker->alarms, now);
}

void wiring_remove_peer(struct speaker *speaker, struct peer *peer)
{
    traceroute_clear(&speaker->traceroute, peer->id);
    soft_reconfig_remove_peer(&speaker->soft_reconfig, peer->id);
    request_remove_peer(&speaker->requests, peer->id);
    flood_remove_peer(&speaker->flood, peer->id);
    monitor_alarms_remove_peer(&speaker->monitor_alarms, peer->id);
    received_remove_peer(&speaker->received, peer->id);
    sa_limit_remove_peer(&speaker->limits, peer->id);
    peer_table_remove(&speaker->peers, peer);
}

void wiring_free(struct speaker *speaker)
{
    VEC_EACH (peer, &speaker->peers.sorted)
        wiring_remove_peer(speaker, *peer);
    VEC_FREE(&speaker->peers.sorted);
    cache_alarms_free(&speaker->cache_alarms);
    flows_free(&speaker->flows);
    receivers_free(&speaker->receivers);
    pim_neighbors_free(&speaker->neighbors);
    origin_free(&speaker->origin);
    damping_free(&speaker->damping);
    flood_free(&speaker->flood);
    monitor_alarms_free(&speaker->monitor_alarms);
    traceroute_free(&speaker->traceroute);
    request_free(&speaker->requests);
    comparison_free(&speaker->comparison);
    received_free(&speaker->received);
    sa_limit_free(&speaker->limits);
    rpf_free(&speaker->rpf);
    feeds_free(&speaker->feeds);
    mrib_free(&speaker->mrib);
    host_names_free(&speaker->host_names);
    local_addresses_free(&speaker->addresses);
    watches_free(&speaker->watches);
    sa_tree_clear(&speaker->cache);
    matcher_free(&speaker->matcher);
    alarms_free(&speaker->alarms);
    telemetry_free(&speaker->telemetry);
}
