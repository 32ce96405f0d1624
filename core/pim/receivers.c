#include "core/pim/receivers.h"

#include <string.h>

/* As a DR's Null-Registers come, and well within the RP's 185 s: RFC 7761 §4.11. */
#define PASS_INTERVAL SECONDS(60)
/* We may hear of a receiver before the RP has acted on it, so the first pass is soon repeated. */
#define SECOND_PASS_AFTER SECONDS(1)
/*
 * A daemon ignores Registers until it has its configuration and acts as RP, which takes pimd some
 * 20 s, and it does not say when that is.
 */
#define STARTUP_TIME SECONDS(60)
#define STARTUP_PASS_INTERVAL SECONDS(2)

enum {
    MAX_GROUPS = 65536,
    RATE_PERIOD_MS = 50,
    SOURCES_PER_PERIOD = 50,
};

void receivers_init(struct receivers *receivers, struct sa_tree *cache, struct matcher *matcher,
                    struct requests *requests, struct telemetry *telemetry)
{
    receivers->cache = cache;
    receivers->matcher = matcher;
    receivers->requests = requests;
    receivers->telemetry = telemetry;
}

static void free_group(struct receiver_group *record)
{
    VEC_FREE(&record->memberships);
    VEC_FREE(&record->asked);
}

void receivers_free(struct receivers *receivers)
{
    VEC_EACH (record, &receivers->groups)
        free_group(record);
    VEC_FREE(&receivers->groups);
    VEC_FREE(&receivers->queued_bytes);
    VEC_FREE(&receivers->queued);
}

bool receivers_rp_serves(struct receivers *receivers, ipv4 group)
{
    const struct speaker_config *config = receivers->config;
    return config->pim_rp.value && group_has_rp(group) &&
           (!config->pim_groups ||
            list_permits_address(receivers->matcher, config->pim_groups, group));
}

size_t receivers_index_from(const struct receivers *receivers, ipv4 group)
{
    return VEC_LOWER_BOUND(&receivers->groups, &group, ipv4_compare);
}

struct receiver_group *receivers_find(const struct receivers *receivers, ipv4 group)
{
    return VEC_FIND(&receivers->groups, &group, ipv4_compare);
}

unsigned receiver_group_signals(const struct receiver_group *record)
{
    unsigned signals = 0;
    VEC_EACH (membership, &record->memberships)
        signals |= 1U << membership->signal;
    return signals;
}

static bool takes_requests(const struct peer *peer)
{
    return peer->config->sa_request && peer->state == PEER_ESTABLISHED;
}

/* False if the peer has not been asked about the group, and cannot be now. */
static bool ask_once(struct receivers *receivers, struct receiver_group *record, struct peer *peer,
                     msdp_time now)
{
    VEC_EACH (address, &record->asked)
        if (*address == peer->address)
            return true;
    return request_send(receivers->requests, peer, record->group, now) &&
           VEC_ADD(&record->asked, peer->address);
}

/* Sends the group's SA-Request to each peer that takes them and has not had it. */
static void request_sources(struct receivers *receivers, struct receiver_group *record,
                            msdp_time now)
{
    if (record->requested)
        return;
    bool has_asked_all = true;
    VEC_EACH (peer, &receivers->requests->peers->sorted)
        if (takes_requests(*peer) && !ask_once(receivers, record, *peer, now))
            has_asked_all = false;
    record->requested = has_asked_all && record->asked.count > 0;
}

void receivers_peer_established(struct receivers *receivers, struct peer *peer, msdp_time now)
{
    if (takes_requests(peer))
        VEC_EACH (record, &receivers->groups)
            if (!ask_once(receivers, record, peer, now))
                record->requested = false;
}

/* Starts a pass of the group now, or right after the one that is under way. */
static void restart_pass(struct receivers *receivers, struct receiver_group *record, msdp_time now)
{
    record->again = record->again || record->next_source != 0;
    record->due = time_min(record->due, now);
    receivers->passes_due = time_min(receivers->passes_due, now);
}

/* Any host can fill the table with reports, so what the RP itself has accepted is not limited. */
static struct receiver_group *add_group(struct receivers *receivers, ipv4 group,
                                        enum receiver_signal signal, msdp_time now)
{
    if ((signal != RECEIVER_KERNEL && receivers->groups.count >= MAX_GROUPS) ||
        !VEC_RESERVE(&receivers->groups, receivers->groups.count + 1)) {
        if (may_log(&receivers->telemetry->pim_log, now))
            telemetry_log(receivers->telemetry, LEVEL_WARNING, now,
                          "pim: there is no room for the receivers of %s", IPV4_TEXT(group));
        return NULL;
    }
    size_t index = receivers_index_from(receivers, group);
    struct receiver_group *record = &receivers->groups.items[index];
    memmove(record + 1, record, (receivers->groups.count++ - index) * sizeof *record);
    *record = (struct receiver_group){.group = group, .since = now, .due = now};
    receivers->passes_due = time_min(receivers->passes_due, now);
    request_sources(receivers, record, now);
    return record;
}

static struct membership *find_membership(const struct receiver_group *record,
                                          struct membership like)
{
    VEC_EACH (membership, &record->memberships)
        if (membership->signal == like.signal && membership->interface == like.interface)
            return membership;
    return NULL;
}

void receivers_add(struct receivers *receivers, ipv4 group, struct membership membership,
                   msdp_time now)
{
    struct receiver_group *record = receivers_find(receivers, group);
    if (!record && receivers_rp_serves(receivers, group))
        record = add_group(receivers, group, membership.signal, now);
    if (!record)
        return;
    struct membership *known = find_membership(record, membership);
    if (known)
        known->expires = time_max(known->expires, membership.expires);
    else if (!VEC_ADD(&record->memberships, membership))
        membership.expires = now; /* so that a group left without any is tidied away */
    else if (membership.signal == RECEIVER_KERNEL)
        restart_pass(receivers, record, now); /* the RP has only now learned of the receivers */
    receivers->memberships_due = time_min(receivers->memberships_due, membership.expires);
}

void receivers_shorten(struct receivers *receivers, ipv4 group, struct membership membership)
{
    const struct receiver_group *record = receivers_find(receivers, group);
    struct membership *known = record ? find_membership(record, membership) : NULL;
    if (known) {
        known->expires = time_min(known->expires, membership.expires);
        receivers->memberships_due = time_min(receivers->memberships_due, known->expires);
    }
}

static void expire_memberships(struct receivers *receivers, msdp_time now)
{
    msdp_time due = TIME_NEVER;
    size_t groups_kept = 0;
    VEC_EACH (record, &receivers->groups) {
        size_t kept = 0;
        VEC_EACH (membership, &record->memberships) {
            if (membership->expires > now) {
                due = time_min(due, membership->expires);
                record->memberships.items[kept++] = *membership;
            }
        }
        record->memberships.count = kept;
        if (kept > 0)
            receivers->groups.items[groups_kept++] = *record;
        else
            free_group(record);
    }
    receivers->groups.count = groups_kept;
    receivers->memberships_due = time_max(due, now + SECONDS(1));
}

void receivers_set_kernel_groups(struct receivers *receivers, const struct mroute *routes,
                                 size_t count, msdp_time now)
{
    VEC_EACH (record, &receivers->groups)
        VEC_EACH (membership, &record->memberships)
            if (membership->signal == RECEIVER_KERNEL)
                membership->expires = now;
    for (const struct mroute *route = routes; route < routes + count; route++)
        if (route->key.source == 0 && route->has_outputs)
            receivers_add(receivers, route->key.group,
                          (struct membership){RECEIVER_KERNEL, 0, TIME_NEVER}, now);
    expire_memberships(receivers, now);
}

void receivers_reconfigure(struct receivers *receivers, msdp_time now)
{
    VEC_EACH (record, &receivers->groups)
        if (!receivers_rp_serves(receivers, record->group))
            record->memberships.count = 0;
    expire_memberships(receivers, now);
}

static uint8_t *make_room(struct receivers *receivers, size_t size)
{
    bool room = VEC_RESERVE(&receivers->queued_bytes, receivers->queued_bytes.count + size) &&
                VEC_RESERVE(&receivers->queued, receivers->queued.count + 1);
    return room ? receivers->queued_bytes.items + receivers->queued_bytes.count : NULL;
}

static void queue_register(struct receivers *receivers, size_t size, enum pim_counter counter)
{
    receivers->queued.items[receivers->queued.count++] =
        (struct register_message){receivers->queued_bytes.count, size};
    receivers->queued_bytes.count += size;
    receivers->telemetry->pim_counters[counter]++;
}

static void queue_null_register(struct receivers *receivers, struct source_group about, bool border)
{
    uint8_t *out = make_room(receivers, REGISTER_HEADER_SIZE + IP_HEADER_SIZE);
    if (out)
        queue_register(receivers, null_register_encode(out, about, border), PIM_OUT_NULL_REGISTERS);
}

bool receivers_next_register(struct receivers *receivers, struct cursor *message)
{
    if (receivers->taken == receivers->queued.count) {
        receivers->taken = receivers->queued.count = receivers->queued_bytes.count = 0;
        return false;
    }
    struct register_message next = receivers->queued.items[receivers->taken++];
    *message = cursor_over(receivers->queued_bytes.items + next.start, next.size);
    return true;
}

/* False if that would be too fast. */
static bool register_source(struct receivers *receivers, struct receiver_group *record,
                            struct sa_entry *entry, const struct data_packet *packet, msdp_time now)
{
    if (!throttle_pass(&receivers->rate, SOURCES_PER_PERIOD, RATE_PERIOD_MS, now))
        return false;
    uint8_t *out = packet ? make_room(receivers, REGISTER_HEADER_SIZE + packet->size) : NULL;
    if (out)
        queue_register(receivers, data_register_encode(out, packet), PIM_OUT_DATA_REGISTERS);
    struct source_group about = {entry->key.group, entry->key.source};
    queue_null_register(receivers, about, false);
    /*
     * pimd joins a registered source only if the Border bit is set, and later FRRs drop a Register
     * that has it. FRR shows a group's receivers in the kernel's table, and pimd does not.
     */
    if (record->passes > 0 && !(receiver_group_signals(record) & 1 << RECEIVER_KERNEL))
        queue_null_register(receivers, about, true);
    entry->flags |= SA_REGISTERED;
    record->registers++;
    record->last_register = now;
    return true;
}

static void register_new_entry(struct receivers *receivers, const struct sa_key *key,
                               const struct data_packet *packet, msdp_time now)
{
    struct receiver_group *record = receivers_find(receivers, key->group);
    if (!record ||
        register_source(receivers, record, sa_tree_find(receivers->cache, key), packet, now))
        return;
    record->again = record->again || key->source < record->next_source;
    record->due = time_min(record->due, now);
    receivers->passes_due = time_min(receivers->passes_due, receivers->rate.period_end);
}

void receivers_register_new(struct receivers *receivers, const struct sa_message *sa,
                            const struct new_entries *new_entries, const struct data_packet *packet,
                            msdp_time now)
{
    for (unsigned i = 0; receivers->groups.count > 0 && i < new_entries->count; i++) {
        unsigned index = new_entries->indexes[i];
        struct sa_key key = {sa->entries[index].group, sa->entries[index].source, sa->rp};
        register_new_entry(receivers, &key, index + 1 == sa->count ? packet : NULL, now);
    }
}

void receivers_daemon_started(struct receivers *receivers, msdp_time now)
{
    receivers->startup_ends = now + STARTUP_TIME;
    VEC_EACH (record, &receivers->groups)
        restart_pass(receivers, record, now);
    if (receivers->groups.count > 0 && may_log(&receivers->telemetry->pim_log, now))
        telemetry_log(
            receivers->telemetry, LEVEL_INFO, now,
            "pim: the multicast routing daemon has started; registering the sources again");
}

/* Returns whether the pass is complete. A source that two RPs announce is registered once. */
static bool continue_pass(struct receivers *receivers, struct receiver_group *record, msdp_time now)
{
    struct sa_iterator iterator =
        sa_iterator_from(receivers->cache, (struct sa_key){record->group, record->next_source, 0});
    for (const struct sa_entry *entry;
         (entry = sa_iterator_next(&iterator)) && entry->key.group == record->group;) {
        if (entry->peer == NO_PEER || sa_entry_is_monitored(entry))
            continue;
        struct sa_entry *own = sa_tree_find(receivers->cache, &entry->key);
        if (entry->key.source < record->next_source)
            own->flags |= SA_REGISTERED;
        else if (!register_source(receivers, record, own, NULL, now))
            return false;
        record->next_source = entry->key.source + 1;
    }
    return true;
}

static void run_passes(struct receivers *receivers, msdp_time now)
{
    receivers->passes_due = TIME_NEVER;
    for (size_t i = 0; i < receivers->groups.count; i++) {
        size_t index = (receivers->turn + i) % receivers->groups.count;
        struct receiver_group *record = &receivers->groups.items[index];
        if (now >= record->due) {
            ipv4 started_at = record->next_source;
            if (!continue_pass(receivers, record, now)) {
                /* Once it has had a turn the next is another's, so it holds up no new receiver. */
                receivers->turn = index + (record->next_source != started_at);
                receivers->passes_due = receivers->rate.period_end;
                return;
            }
            request_sources(receivers, record, now);
            bool soon = record->passes++ == 0 || record->again;
            msdp_time interval =
                now < receivers->startup_ends ? STARTUP_PASS_INTERVAL : PASS_INTERVAL;
            record->due = now + (soon ? SECOND_PASS_AFTER : interval);
            record->next_source = 0;
            record->again = false;
        }
        receivers->passes_due = time_min(receivers->passes_due, record->due);
    }
}

msdp_time receivers_deadline(const struct receivers *receivers)
{
    return receivers->groups.count ? time_min(receivers->memberships_due, receivers->passes_due)
                                   : TIME_NEVER;
}

void receivers_tick(struct receivers *receivers, msdp_time now)
{
    if (now >= receivers->memberships_due)
        expire_memberships(receivers, now);
    if (now >= receivers->passes_due)
        run_passes(receivers, now);
}
