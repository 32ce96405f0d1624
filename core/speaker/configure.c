#include "core/speaker/configure.h"

#include "core/peer/plan.h"
#include "core/sa/orphans.h"
#include "core/speaker/wiring.h"

struct speaker_plan {
    struct speaker *speaker;
    const struct speaker_config *config;
    struct peer_plan peers;
    struct watches_plan watches;
    struct matcher matcher; /* empty if the configuration stays the same */
    orphans orphans;        /* only during the commit */
};

static bool use_filter(struct matcher *matcher, const struct filter *filter)
{
    for (enum filter_part part = 0; part < FILTER_PARTS; part++)
        if (!matcher_use(matcher, filter->lists[part]))
            return false;
    return true;
}

/* Every setting of a speaker that names a list must be here. */
static bool prepare_matcher(struct matcher *matcher, const struct speaker_config *config,
                            const struct matcher *previous)
{
    const struct policy_config *policy = config->policy;
    bool ready =
        matcher_init(matcher, policy->lists.items, policy->lists.count) &&
        matcher_use_previous(matcher, previous) && use_filter(matcher, &config->redistribute) &&
        matcher_use(matcher, config->pim_groups) && matcher_use(matcher, config->pim_registrars);
    VEC_EACH (peer, &config->peers)
        ready = ready && use_filter(matcher, &peer->filter_in) &&
                use_filter(matcher, &peer->filter_out) &&
                use_filter(matcher, &peer->request_filter);
    VEC_EACH (entry, &config->default_peers)
        ready = ready && matcher_use(matcher, entry->list);
    return ready;
}

struct speaker_plan *speaker_prepare(struct speaker *speaker, const struct speaker_config *config,
                                     size_t interfaces, msdp_time now)
{
    struct speaker_plan *plan = malloc(sizeof *plan);
    if (!plan)
        return NULL;
    *plan = (struct speaker_plan){.speaker = speaker, .config = config};
    if (peer_plan_prepare(&plan->peers, &speaker->host_names, config, now) &&
        (config == speaker->config || prepare_matcher(&plan->matcher, config, &speaker->matcher)) &&
        VEC_RESERVE(&speaker->addresses.interfaces, interfaces) &&
        alarms_prepare(&speaker->alarms, config) &&
        telemetry_reserve(&speaker->telemetry, speaker->peers.sorted.count + config->peers.count) &&
        watches_prepare(&speaker->watches, &plan->watches, config, now) &&
        wiring_prepare(speaker, config->peers.count) &&
        sa_limit_prepare(&speaker->limits, config, speaker->origin.sources.count) &&
        origin_prepare(&speaker->origin, config))
        return plan;
    speaker_abort(plan);
    return NULL;
}

bool speaker_plan_transport(const struct speaker_plan *plan, size_t index,
                            struct transport *transport)
{
    if (index >= plan->peers.assignments.count)
        return false;
    const struct assignment *item = &plan->peers.assignments.items[index];
    const struct peer *peer = item->peer;
    const struct secret *secret = auth_secret(item->config, plan->speaker->auth.date);
    bool stays_up = peer->state == PEER_ESTABLISHED && secret_equal(secret, &peer->auth.secret) &&
                    plan->speaker->config->port.value == plan->config->port.value;
    enum peer_state state = item->shutdown || plan->config->shutdown ? PEER_DISABLED
                            : stays_up                               ? PEER_ESTABLISHED
                                                                     : PEER_INACTIVE;
    *transport =
        (struct transport){peer->id, item->config, item->address, state, peer->local, secret};
    return true;
}

static void plan_free(struct speaker_plan *plan)
{
    peer_plan_free(&plan->peers);
    watches_plan_free(&plan->watches);
    matcher_free(&plan->matcher);
    free(plan);
}

void speaker_abort(struct speaker_plan *plan)
{
    origin_release(&plan->speaker->origin);
    plan_free(plan);
}

static void remove_peers(struct speaker *speaker, struct speaker_plan *plan, msdp_time now)
{
    bool stays[MAX_PEER_ID + 1] = {false};
    VEC_EACH (item, &plan->peers.assignments)
        stays[item->peer->id] = true;

    bool any = false;
    VEC_EACH (peer, &speaker->peers.sorted)
        any = any || !stays[(*peer)->id];
    if (!any)
        return;
    orphans_collect(&plan->orphans, &speaker->expiry, stays, now);

    VEC_EACH (item, &speaker->peers.sorted) {
        struct peer *peer = *item;
        if (stays[peer->id])
            continue;
        session_reset(&speaker->sessions, peer, RESET_REMOVED, now,
                      "removed from the configuration");
        wiring_remove_peer(speaker, peer);
    }
}

static void configure_peer(struct speaker *speaker, const struct assignment *item,
                           const struct speaker_config *old, msdp_time now)
{
    struct peer *peer = item->peer;
    const struct peer_config *before = peer->config;
    peer->address = item->address;
    peer->config = item->config;
    peer->shutdown = item->shutdown;
    peer->debug = item->debug;
    if (!before)
        peer_table_add(&speaker->peers, peer, now);
    bool new_key = auth_update(&speaker->auth, peer, now);
    if (before) {
        session_reconfigure(&speaker->sessions, peer, before, old, new_key, now);
        soft_reconfig_peer(&speaker->soft_reconfig, peer, before, now);
    }
    session_review(&speaker->sessions, peer, now);
}

/* The plan is left with the old matcher, which is freed with it. */
static void replace_matcher(struct speaker *speaker, struct speaker_plan *plan)
{
    struct matcher previous = speaker->matcher;
    matcher_inherit_hits(&plan->matcher, &previous);
    speaker->matcher = plan->matcher;
    plan->matcher = previous;
}

void speaker_commit(struct speaker_plan *plan, msdp_time now)
{
    struct speaker *speaker = plan->speaker;
    const struct speaker_config *config = plan->config;
    const struct speaker_config *old = speaker->config;
    /* A VRF that a reload removes is given an empty configuration, which names no VRF. */
    if (old && *old->vrf && !*config->vrf)
        speaker->telemetry.events.vrf_removed = true;
    watches_commit(&speaker->watches, &plan->watches, now);
    remove_peers(speaker, plan, now);

    wiring_set_config(speaker, config);
    alarms_reconfigure(&speaker->alarms, config, now);
    sa_limit_reconfigure(&speaker->limits);
    if (config != old)
        replace_matcher(speaker, plan);
    peer_plan_commit_host_names(&plan->peers, &speaker->host_names);
    speaker->peers.sorted.count = 0;
    VEC_EACH (item, &plan->peers.assignments) {
        speaker->peers.sorted.items[speaker->peers.sorted.count++] = item->peer;
        configure_peer(speaker, item, old, now);
    }

    if (old && config->sa_hold_seconds.value < old->sa_hold_seconds.value)
        expiry_schedule(&speaker->expiry, now);
    speaker->origin.current = false;
    feeds_reconfigure(&speaker->feeds, now);
    if (old && old != config)
        soft_reconfig_start(&speaker->soft_reconfig, old, now);
    orphans_adopt(&plan->orphans, &speaker->expiry, &speaker->rpf, &speaker->filters, now);
    pim_reconfigure(&speaker->pim, old, now);
    if (old != config)
        cache_alarms_expect_refill(&speaker->cache_alarms, now);
    wiring_reconfigure_alarms(speaker, now);
    plan_free(plan);
}

bool speaker_configure(struct speaker *speaker, const struct speaker_config *config, msdp_time now)
{
    struct speaker_plan *plan = speaker_prepare(speaker, config, 0, now);
    if (plan)
        speaker_commit(plan, now);
    return plan != NULL;
}

bool speaker_set_addresses(struct speaker *speaker, const struct host_addresses *addresses,
                           msdp_time now)
{
    if (!local_addresses_set(&speaker->addresses, addresses))
        return false;
    VEC_EACH (peer, &speaker->peers.sorted)
        session_set_local(&speaker->sessions, *peer, addresses->locals[(*peer)->id], now);
    origin_update(&speaker->origin, now);
    watches_judge_reloaded(&speaker->watches, now);
    wiring_tick_alarms(speaker, now);
    return true;
}

ipv4 speaker_address_of(const struct speaker *speaker, const struct peer_config *config)
{
    return *host_names_address(&speaker->host_names, config);
}

bool speaker_lookup_succeeded(struct speaker *speaker, const char *name, ipv4 address,
                              msdp_time now)
{
    const struct peer_config *config = host_names_find(&speaker->host_names, name);
    if (!config || speaker_address_of(speaker, config) == address)
        return false;
    VEC_EACH (other, &speaker->config->peers)
        if (speaker_address_of(speaker, other) == address)
            telemetry_log(&speaker->telemetry, LEVEL_WARNING, now,
                          "the peers %s and %s are both %s; only one of them is used", other->name,
                          name, IPV4_TEXT(address));
    ipv4 *known = host_names_address(&speaker->host_names, config);
    ipv4 before = *known;
    *known = address;
    if (!speaker_configure(speaker, speaker->config, now)) {
        *known = before;
        return false;
    }
    telemetry_log(&speaker->telemetry, LEVEL_INFO, now, "the peer %s is at %s", name,
                  IPV4_TEXT(address));
    return true;
}

void speaker_lookup_failed(struct speaker *speaker, const char *name, const char *error)
{
    host_names_lookup_failed(&speaker->host_names, name, error);
}
