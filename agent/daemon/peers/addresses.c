#include "agent/daemon/peers/addresses.h"

#include "agent/daemon/net.h"

#include <errno.h>
#include <string.h>

enum {
    DEBOUNCE_MS = 100
};

struct addresses {
    struct context *context;
    struct listeners *listeners;
    struct timer timer;
    VEC(struct interface_address) interfaces; /* those of our VRF */
    VEC(ipv4) planned;                        /* local addresses, in the order of the peers */
};

/* A look-up that fails so says nothing about the host, and must not cost a peer its address. */
static bool is_shortage(int error)
{
    return error == EMFILE || error == ENFILE || error == ENOMEM || error == ENOBUFS;
}

static bool is_in_vrf(const struct context *context, int vrf)
{
    return *context->vrf ? vrf == context->device.index
                         : interfaces_is_default_vrf(context->interfaces, vrf);
}

static bool pick_interfaces(struct addresses *addresses)
{
    const struct context *context = addresses->context;
    addresses->interfaces.count = addresses->planned.count = 0;
    VEC_EACH (item, &context->interfaces->addresses)
        if (is_in_vrf(context, item->vrf) && !VEC_ADD(&addresses->interfaces, item->address))
            return false;
    return true;
}

static void fill_interfaces(const struct addresses *addresses, struct host_addresses *host)
{
    host->interfaces.items = addresses->interfaces.items;
    host->interfaces.count = host->interfaces.capacity = addresses->interfaces.count;
}

/* A VRF has 127.0.0.0/8 only if its device has been given such an address. */
static bool is_present(const struct addresses *addresses, ipv4 address)
{
    bool has_loopback = !*addresses->context->vrf;
    VEC_EACH (interface, &addresses->interfaces) {
        if (interface->address == address)
            return true;
        has_loopback |= ipv4_is_loopback(interface->address);
    }
    return has_loopback && ipv4_is_loopback(address);
}

/* A router's interface name stands for its declared address, unless the VRF has that interface. */
static ipv4 address_of_interface(const struct addresses *addresses,
                                 const struct local_setting *source)
{
    const struct context *context = addresses->context;
    struct host_addresses host;
    fill_interfaces(addresses, &host);
    ipv4 address = host_interface_address(&host, source->interface);
    if (address || !source->declared)
        return address;
    const struct link *link = interfaces_link_named(context->interfaces, source->interface);
    bool exists = link && is_in_vrf(context, link->vrf);
    return !exists && is_present(addresses, source->declared) ? source->declared : 0;
}

/* Along a leaked route, or for lack of one, the kernel may offer an address of another VRF. */
static ipv4 source_toward(const struct addresses *addresses, ipv4 peer)
{
    const struct context *context = addresses->context;
    ipv4 source = net_source_toward(context->device.index, peer);
    return !context->interfaces->has_vrfs || is_present(addresses, source) ? source : 0;
}

static ipv4 local_for(const struct addresses *addresses, const struct transport *peer)
{
    const struct local_setting *source = &peer->config->connect_source;
    if (*source->interface)
        return address_of_interface(addresses, source);
    if (source->address)
        return is_present(addresses, source->address) ? source->address : 0;
    /* TCP rides out a change of route, so that alone is no reason to end a session. */
    if (peer->state == PEER_ESTABLISHED && is_present(addresses, peer->local))
        return peer->local;
    return source_toward(addresses, peer->address);
}

static bool plan_local(struct addresses *addresses, struct transport *peer)
{
    errno = 0;
    peer->local = local_for(addresses, peer);
    return (peer->local || !is_shortage(errno)) && VEC_ADD(&addresses->planned, peer->local);
}

static bool tell_speaker(struct addresses *addresses, msdp_time now)
{
    struct speaker *speaker = addresses->context->speaker;
    struct host_addresses host;
    fill_interfaces(addresses, &host);
    struct transport peer;
    for (size_t i = 0; speaker_transport_at(speaker, i, &peer); i++)
        host.locals[peer.id] = addresses->planned.items[i];
    speaker_set_vrf_problem(speaker, addresses->context->device.problem, now);
    return speaker_set_addresses(speaker, &host, now);
}

bool addresses_report_failure(FILE *messages)
{
    fprintf(messages, "cannot read the host's addresses: %s\n", strerror(errno));
    return false;
}

bool addresses_prepare(struct addresses *addresses, size_t *interfaces, FILE *messages)
{
    bool complete = pick_interfaces(addresses);
    *interfaces = addresses->interfaces.count;
    return complete || addresses_report_failure(messages);
}

bool addresses_plan_local(struct addresses *addresses, struct transport *peer, FILE *messages)
{
    return plan_local(addresses, peer) || addresses_report_failure(messages);
}

void addresses_commit(struct addresses *addresses, msdp_time now)
{
    tell_speaker(addresses, now);
}

void addresses_refresh(struct addresses *addresses)
{
    struct context *context = addresses->context;
    struct transport peer;
    bool complete = pick_interfaces(addresses);
    for (size_t i = 0; complete && speaker_transport_at(context->speaker, i, &peer); i++)
        complete = plan_local(addresses, &peer);
    if (complete) {
        complete = tell_speaker(addresses, context_lock(context));
        context_unlock(context);
    }
    if (!complete) {
        CONTEXT_LOG(context, LEVEL_ERROR, "cannot read the host's addresses: %s", strerror(errno));
        timer_start(&addresses->timer, SECONDS(5));
    }
    listeners_update(addresses->listeners);
}

void addresses_refresh_soon(struct addresses *addresses)
{
    if (!timer_is_running(&addresses->timer))
        timer_start(&addresses->timer, DEBOUNCE_MS);
}

static void on_refresh(void *addresses)
{
    addresses_refresh(addresses);
}

struct addresses *addresses_new(struct context *context, struct listeners *listeners)
{
    struct addresses *addresses = calloc(1, sizeof *addresses);
    if (!addresses)
        return NULL;
    addresses->context = context;
    addresses->listeners = listeners;
    context_timer_init(context, &addresses->timer, on_refresh, addresses);
    return addresses;
}

void addresses_free(struct addresses *addresses)
{
    if (!addresses)
        return;
    VEC_FREE(&addresses->interfaces);
    VEC_FREE(&addresses->planned);
    timer_stop(&addresses->timer);
    free(addresses);
}
