#include "core/pim/flows.h"

/* A source whose entry we see for the first time is sending if it did so this lately. */
#define RECENT SECONDS(10)
/* After a restart, the SAs behind the entries that were there have come again within this time. */
#define RESTART_WAIT SECONDS(100)

void flows_init(struct flows *flows, struct local_addresses *addresses, struct sa_tree *cache,
                struct origin *origin, struct pim_neighbors *neighbors, struct receivers *receivers)
{
    flows->addresses = addresses;
    flows->cache = cache;
    flows->origin = origin;
    flows->neighbors = neighbors;
    flows->receivers = receivers;
    first_packets_init(&flows->first_packets, addresses);
}

void flows_free(struct flows *flows)
{
    VEC_FREE(&flows->list);
    first_packets_free(&flows->first_packets);
}

void flows_note_packet(struct flows *flows, const struct link_packet *packet, msdp_time now)
{
    struct ip_packet ip;
    if (!ip_decode(packet->bytes, &ip))
        return;
    struct source_group key = {ip.destination, ip.source};
    first_packets_mark_seen(&flows->first_packets, packet->interface, key);
    if (!origin_learned_by(flows->origin, key))
        first_packets_hold(&flows->first_packets, packet, now);
}

static void add_source(struct flows *flows, const struct mroute *route, enum learned_by kind,
                       msdp_time now)
{
    struct data_packet packet;
    bool has_packet = !origin_learned_by(flows->origin, route->key) &&
                      first_packets_find(&flows->first_packets, route, &packet);
    origin_add(flows->origin, route->key, kind, has_packet ? &packet : NULL, now);
}

static bool is_announced_by_others(const struct flows *flows, struct source_group key)
{
    struct sa_iterator iterator =
        sa_iterator_from(flows->cache, (struct sa_key){key.group, key.source, 0});
    for (const struct sa_entry *entry; (entry = sa_iterator_next(&iterator)) &&
                                       entry->key.group == key.group &&
                                       entry->key.source == key.source;)
        if (entry->peer != NO_PEER && !sa_entry_is_monitored(entry))
            return true;
    return false;
}

/* RFC 3618 §3: on a shared network only the DR speaks for a source. Others wait for Registers. */
static void consider_direct(struct flows *flows, const struct mroute *route,
                            const struct flow *flow, const struct interface_address *link,
                            msdp_time now)
{
    enum dr_state state = pim_neighbors_dr_state(flows->neighbors, link, now);
    /* The traffic of a source on our own link comes whatever an SA says, so the DR need not ask. */
    if (state == DR_SELF || (state == DR_PRESUMED && !flow->foreign))
        add_source(flows, route, LEARNED_BY_DIRECT, now);
    else
        origin_remove(flows->origin, flow->key, LEARNED_BY_DIRECT, now);
}

/* A source that registers is in the sparse-mode domain, for as long as its entry lasts. */
static void exclude_if_registered(struct flows *flows, struct flow *flow, msdp_time now)
{
    if (!(origin_learned_by(flows->origin, flow->key) & 1U << LEARNED_BY_REGISTER))
        return;
    flow->foreign = true;
    origin_remove(flows->origin, flow->key, LEARNED_BY_BORDER, now);
}

/* A source beyond our links is the border's unless its traffic may come from the RP's own join. */
static bool is_dense_mode(const struct flows *flows, const struct mroute *route,
                          const struct flow *flow, msdp_time now)
{
    return route->input && !flow->foreign &&
           !(flow->inherited && now < flows->neighbors->since + RESTART_WAIT);
}

static void note_traffic(struct flows *flows, const struct mroute *route, struct flow *flow,
                         msdp_time now)
{
    const struct speaker_config *config = flows->config;
    const struct interface_address *link =
        local_addresses_on_link(flows->addresses, route->input, flow->key.source);
    /* An unresolved entry has no interface, and its mark could be that of a neighbouring group. */
    if (route->input && (link || !flows->first_packets.filters_links))
        first_packets_mark_seen(&flows->first_packets, route->input, flow->key);
    if (link && receivers_rp_serves(flows->receivers, flow->key.group)) {
        consider_direct(flows, route, flow, link, now);
    } else if (config->border_address.line) {
        if (!link)
            exclude_if_registered(flows, flow, now);
        if (link ? !flow->foreign : is_dense_mode(flows, route, flow, now))
            add_source(flows, route, LEARNED_BY_BORDER, now);
    }
}

static struct flow update_flow(struct flows *flows, const struct mroute *route, msdp_time now)
{
    const struct flow *before = VEC_FIND(&flows->list, &route->key, source_group_compare);
    struct flow flow = before ? *before : (struct flow){route->key, .inherited = !flows->has_read};
    /* The mark stays as long as the entry does, since traffic keeps that alive after the SA. */
    if (!flow.foreign && !origin_learned_by(flows->origin, flow.key))
        flow.foreign = is_announced_by_others(flows, flow.key);

    /* An entry that is not resolved yet means that a packet has just come, perhaps in an SA. */
    bool sending = !route->input ? !flow.foreign
                                 : route->packets > 0 && route->packets != flow.packets &&
                                       (before || route->idle < RECENT);
    /* FRR places an entry on the register tunnel at first, so its first packet counts as wrong. */
    if (route->input && !sending && !origin_learned_by(flows->origin, flow.key))
        sending = first_packets_has(&flows->first_packets, route);
    flow.packets = route->packets;
    if (sending && !route->from_register)
        note_traffic(flows, route, &flow, now);
    return flow;
}

void flows_update(struct flows *flows, const struct mroute *routes, size_t count, msdp_time now)
{
    flow_list list = {0};
    if (!VEC_RESERVE(&list, count))
        return;
    first_packets_restart(&flows->first_packets, now);
    receivers_set_kernel_groups(flows->receivers, routes, count, now);
    for (const struct mroute *route = routes; route < routes + count; route++)
        if (ipv4_can_be_source(route->key.source) && group_has_rp(route->key.group))
            list.items[list.count++] = update_flow(flows, route, now);
    VEC_SORT(&list, source_group_compare);
    VEC_FREE(&flows->list);
    flows->list = list;
    flows->has_read = true;
}
