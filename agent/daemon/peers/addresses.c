#include "agent/daemon/peers/addresses.h"

#include "agent/daemon/net.h"

#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>

enum {
    DEBOUNCE_MS = 100
};

struct addresses {
    struct context *context;
    struct listeners *listeners;
    struct timer timer;
    struct host_addresses host;
    ipv4 planned[CONFIG_MAX_PEERS]; /* local addresses, in the order of the peers */
};

/* A look-up that fails so says nothing about the host, and must not cost a peer its address. */
static bool is_shortage(int error)
{
    return error == EMFILE || error == ENFILE || error == ENOMEM || error == ENOBUFS;
}

static bool read_interfaces(struct host_addresses *host)
{
    struct ifaddrs *list;
    if (getifaddrs(&list) != 0)
        return false;
    bool complete = true;
    host->interfaces.count = 0;
    for (const struct ifaddrs *item = list; item && complete; item = item->ifa_next) {
        if (!item->ifa_addr || !item->ifa_netmask || item->ifa_addr->sa_family != AF_INET)
            continue;
        struct sockaddr_in address;
        memcpy(&address, item->ifa_addr, sizeof address);
        struct interface_address interface = {.address = ntohl(address.sin_addr.s_addr)};
        memcpy(&address, item->ifa_netmask, sizeof address);
        interface.length = (uint8_t)__builtin_popcount(address.sin_addr.s_addr);
        if (item->ifa_dstaddr) {
            memcpy(&address, item->ifa_dstaddr, sizeof address);
            interface.far_end = ntohl(address.sin_addr.s_addr);
        }
        interface.index = if_nametoindex(item->ifa_name);
        TEXT_COPY(interface.name, item->ifa_name);
        complete =
            (interface.index || !is_shortage(errno)) && VEC_ADD(&host->interfaces, interface);
    }
    freeifaddrs(list);
    return complete;
}

static bool is_present(const struct host_addresses *host, ipv4 address)
{
    VEC_EACH (interface, &host->interfaces)
        if (interface->address == address)
            return true;
    return ipv4_is_loopback(address);
}

/* A router's interface name stands for its declared address, unless the host has that interface. */
static ipv4 address_of_interface(const struct host_addresses *host,
                                 const struct local_setting *source)
{
    ipv4 address = host_interface_address(host, source->interface);
    if (address || !source->declared || if_nametoindex(source->interface))
        return address;
    return is_present(host, source->declared) ? source->declared : 0;
}

static ipv4 local_for(const struct host_addresses *host, const struct transport *peer)
{
    const struct local_setting *source = &peer->config->connect_source;
    if (*source->interface)
        return address_of_interface(host, source);
    if (source->address)
        return is_present(host, source->address) ? source->address : 0;
    /* TCP rides out a change of route, so that alone is no reason to end a session. */
    if (peer->state == PEER_ESTABLISHED && is_present(host, peer->local))
        return peer->local;
    return net_source_toward(peer->address);
}

static bool plan_local(struct addresses *addresses, size_t index, struct transport *peer)
{
    errno = 0;
    addresses->planned[index] = peer->local = local_for(&addresses->host, peer);
    return peer->local || !is_shortage(errno);
}

static bool tell_speaker(struct addresses *addresses, msdp_time now)
{
    struct speaker *speaker = addresses->context->speaker;
    struct transport peer;
    for (size_t i = 0; speaker_transport_at(speaker, i, &peer); i++)
        addresses->host.locals[peer.id] = addresses->planned[i];
    return speaker_set_addresses(speaker, &addresses->host, now);
}

static bool report_failure(FILE *messages)
{
    fprintf(messages, "cannot read the host's addresses: %s\n", strerror(errno));
    return false;
}

bool addresses_prepare(struct addresses *addresses, size_t *interfaces, FILE *messages)
{
    bool complete = read_interfaces(&addresses->host);
    *interfaces = addresses->host.interfaces.count;
    return complete || report_failure(messages);
}

bool addresses_plan_local(struct addresses *addresses, size_t index, struct transport *peer,
                          FILE *messages)
{
    return plan_local(addresses, index, peer) || report_failure(messages);
}

void addresses_commit(struct addresses *addresses, msdp_time now)
{
    tell_speaker(addresses, now);
}

void addresses_refresh(struct addresses *addresses)
{
    struct context *context = addresses->context;
    struct transport peer;
    bool complete = read_interfaces(&addresses->host);
    for (size_t i = 0; complete && speaker_transport_at(context->speaker, i, &peer); i++)
        complete = plan_local(addresses, i, &peer);
    if (complete) {
        complete = tell_speaker(addresses, context_lock(context));
        context_unlock(context);
    }
    if (!complete) {
        log_line(LEVEL_ERROR, "cannot read the host's addresses: %s", strerror(errno));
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
    VEC_FREE(&addresses->host.interfaces);
    timer_stop(&addresses->timer);
    free(addresses);
}
