#include "core/report/peers.h"

#include "core/speaker/wiring.h"

#include <string.h>

static void copy_filter(const struct filter *filter, struct filter_report *report)
{
    report->configured = filter->line != 0;
    report->denies_all = filter_denies_all(filter);
    for (int part = 0; part < FILTER_PARTS; part++)
        TEXT_COPY(report->lists[part], filter->lists[part] ? filter->lists[part]->name : "");
}

static void copy_policy(const struct peer_config *config, struct peer_report *report)
{
    report->sa_limit = config->sa_limit;
    report->sa_rate_limit = config->sa_rate_limit;
    copy_filter(&config->filter_in, &report->filter_in);
    copy_filter(&config->filter_out, &report->filter_out);
    copy_filter(&config->request_filter, &report->request_filter);
    TEXT_COPY(report->key_chain, config->key_chain ? config->key_chain->name : "");
}

static void copy_settings(const struct speaker_config *config, const struct peer_config *peer,
                          struct peer_report *report)
{
    TEXT_COPY(report->host_name, peer->is_host_name ? peer->name : "");
    TEXT_COPY(report->description, peer->description.value);
    report->connect_source = peer->connect_source;
    report->remote_as = peer->remote_as.value;
    report->sa_request = peer->sa_request;
    report->keepalive_seconds = peer->keepalive_seconds.value;
    report->hold_seconds = peer->hold_seconds.value;
    report->retry_seconds = config->retry_seconds.value;
    report->ttl_threshold = peer->ttl_threshold.value;
    report->mesh_group_count = peer->mesh_groups.count;
    for (size_t i = 0; i < peer->mesh_groups.count; i++)
        TEXT_COPY(report->mesh_groups[i],
                  config->mesh_groups.items[peer->mesh_groups.items[i]].name);
    report->monitor_group_count = peer->monitor_groups.count;
    for (size_t i = 0; i < peer->monitor_groups.count; i++)
        TEXT_COPY(report->monitor_groups[i],
                  config->monitor_groups.items[peer->monitor_groups.items[i]].name);
}

static void copy_session(const struct speaker_config *config, const struct peer *peer,
                         struct peer_report *report)
{
    report->state = peer->state;
    report->local = peer->local;
    report->role = !peer->local               ? ROLE_UNKNOWN
                   : session_is_passive(peer) ? ROLE_PASSIVE
                                              : ROLE_ACTIVE;
    report->local_port = peer->connection.local.port;
    report->remote_port = peer->connection.remote.port;
    if (report->role == ROLE_PASSIVE)
        report->local_port = (uint16_t)config->port.value;
    else if (report->role == ROLE_ACTIVE)
        report->remote_port = (uint16_t)config->port.value;
    report->hold_at = peer->hold_at;
    report->keepalive_at = peer->keepalive_at;
    report->retry_at = peer->retry_at;
    report->last_change = peer->last_change;
    report->last_message = peer->last_message;
    report->last_reset = peer->last_reset;
    bool lacks_local = peer->state == PEER_INACTIVE && !peer->local;
    TEXT_COPY(report->connect_error,
              lacks_local ? session_no_local_reason(peer) : peer->connect_error);
    memcpy(report->last_notification, peer->last_notification, sizeof peer->last_notification);
}

static void copy_peer(struct speaker *speaker, struct peer *peer, struct peer_report *report)
{
    report->address = peer->address;
    copy_settings(speaker->config, peer->config, report);
    copy_session(speaker->config, peer, report);
    copy_policy(peer->config, report);
    report->shutdown = peer->shutdown;
    report->debug = peer->debug;
    report->md5 = peer->auth.secret.length > 0;
    report->key_id = peer->auth.key_id;
    report->md5_hint = peer->auth.hint;
    report->input_bytes = peer->input.partial.count;
    report->output_entries = peer->state == PEER_ESTABLISHED
                                 ? speaker->flood.head - speaker->flood.readers[peer->id]->position
                                 : 0;
    report->relation = mrib_peer(&speaker->mrib, peer)->relation;
    report->as = mrib_peer(&speaker->mrib, peer)->as;
    report->sa_count = sa_limit_count(&speaker->limits, peer);
    report->added = peer->added;
    report->counters_since = peer->counters_since;
    memcpy(report->counters, peer->counters, sizeof report->counters);
}

/* It is reported as a peer that has never had a session. */
static void copy_unused(const struct speaker *speaker, const struct unused_peer *unused,
                        struct peer_report *report)
{
    *report = (struct peer_report){
        .now = report->now,
        .state = unused->shutdown || speaker->config->shutdown ? PEER_DISABLED : PEER_INACTIVE,
        .shutdown = unused->shutdown,
        .debug = unused->debug,
        .md5 = unused->config->key_line != 0,
        .hold_at = TIME_NEVER,
        .keepalive_at = TIME_NEVER,
        .retry_at = TIME_NEVER,
        .as = unused->config->remote_as.value,
        .added = unused->since,
        .counters_since = unused->since,
    };
    copy_settings(speaker->config, unused->config, report);
    copy_policy(unused->config, report);
    host_names_explain(&speaker->host_names, unused, report->connect_error);
}

static void copy_configured(struct speaker *speaker, const struct peer_config *config,
                            struct peer_report *report)
{
    struct peer *peer = host_names_peer(&speaker->host_names, config);
    if (peer)
        copy_peer(speaker, peer, report);
    else
        copy_unused(speaker, host_names_find_unused(&speaker->host_names, config->name), report);
}

bool report_peer_from(const struct view *view, ipv4 from, struct peer_report *report)
{
    struct speaker *speaker = view->speaker;
    report->now = view->lock(view->host);
    size_t index = peer_index_from(&speaker->peers, from);
    bool found = index < speaker->peers.sorted.count;
    if (found)
        copy_peer(speaker, speaker->peers.sorted.items[index], report);
    view->unlock(view->host);
    return found;
}

bool report_peer(const struct view *view, const struct peer_key *key, struct peer_report *report)
{
    if (key->address)
        return report_peer_from(view, key->address, report) && report->address == key->address;
    report->now = view->lock(view->host);
    const struct peer_config *config = host_names_find(&view->speaker->host_names, key->host_name);
    if (config)
        copy_configured(view->speaker, config, report);
    view->unlock(view->host);
    return config != NULL;
}

/* The order of config.peers, in which a host name keeps its place whatever its address is. */
static int compare_config_to_key(const void *item, const void *sought)
{
    const struct peer_config *config = item;
    const struct peer_key *key = sought;
    bool is_host_name = *key->host_name;
    if (config->is_host_name != is_host_name)
        return COMPARE(config->is_host_name, is_host_name);
    return is_host_name ? strcmp(config->name, key->host_name)
                        : COMPARE(config->address, key->address);
}

/* Moves on to the next configured peer. The zero value comes before the first. */
static bool report_next_peer(const struct view *view, struct peer_report *report)
{
    struct peer_key key = {.address = report->address};
    TEXT_COPY(key.host_name, report->host_name);
    report->now = view->lock(view->host);
    const struct speaker_config *config = view->speaker->config;
    size_t index = VEC_LOWER_BOUND(&config->peers, &key, compare_config_to_key);
    if (index < config->peers.count &&
        compare_config_to_key(&config->peers.items[index], &key) == 0)
        index++;
    bool found = index < config->peers.count;
    if (found)
        copy_configured(view->speaker, &config->peers.items[index], report);
    view->unlock(view->host);
    return found;
}

static int compare_reports(const void *a, const void *b)
{
    const struct peer_report *x = a;
    const struct peer_report *y = b;
    if (!x->address != !y->address)
        return x->address ? -1 : 1;
    return x->address ? COMPARE(x->address, y->address) : strcmp(x->host_name, y->host_name);
}

bool report_peers(const struct view *view, peer_reports *peers)
{
    for (struct peer_report next = {0}; report_next_peer(view, &next);)
        if (!VEC_ADD(peers, next))
            return false;
    /* An address that passed from one peer to another during the walk is listed once. */
    VEC_SORT_UNIQUE(peers, compare_reports);
    return true;
}

static int compare_names(const char *name, const void *other, size_t other_length)
{
    size_t length = strlen(name);
    return length != other_length ? COMPARE(length, other_length) : memcmp(name, other, length);
}

bool report_mesh_member_from(const struct view *view, const uint8_t *name, size_t name_length,
                             ipv4 peer, struct mesh_member_report *report)
{
    const struct speaker *speaker = view->speaker;
    const char *best = NULL;
    view->lock(view->host);
    VEC_EACH (member, &speaker->peers.sorted) {
        VEC_EACH (group, &(*member)->config->mesh_groups) {
            const char *candidate = speaker->config->mesh_groups.items[*group].name;
            int order = compare_names(candidate, name, name_length);
            if ((order > 0 || (order == 0 && (*member)->address >= peer)) &&
                (!best || compare_names(candidate, best, strlen(best)) < 0)) {
                best = candidate;
                report->peer = (*member)->address;
            }
        }
    }
    if (best)
        TEXT_COPY(report->name, best);
    view->unlock(view->host);
    return best != NULL;
}

ipv4 report_request_peer(const struct view *view)
{
    view->lock(view->host);
    const struct peer *peer = request_target(&view->speaker->requests);
    ipv4 address = peer ? peer->address : 0;
    view->unlock(view->host);
    return address;
}

static void add_peer(struct debugging_report *report, const char *label, debug_flags flags)
{
    if (!flags || report->peer_count == COUNT_OF(report->peers))
        return;
    struct debugged_peer *peer = &report->peers[report->peer_count++];
    TEXT_COPY(peer->label, label);
    peer->flags = flags;
}

void report_debugging(const struct view *view, struct debugging_report *report)
{
    const struct speaker *speaker = view->speaker;
    view->lock(view->host);
    report->resets = speaker->peers.debugs_resets;
    report->new_peers = speaker->peers.debug;
    report->peer_count = 0;
    VEC_EACH (peer, &speaker->peers.sorted)
        add_peer(report, IPV4_TEXT((*peer)->address), (*peer)->debug);
    VEC_EACH (peer, &speaker->host_names.unused)
        add_peer(report, peer->config->name, peer->debug);
    view->unlock(view->host);
}
