#include "core/peer/local_addresses.h"

void local_addresses_init(struct local_addresses *addresses, struct peer_table *peers)
{
    addresses->peers = peers;
}

void local_addresses_free(struct local_addresses *addresses)
{
    VEC_FREE(&addresses->interfaces);
}

bool local_addresses_set(struct local_addresses *addresses, const struct host_addresses *host)
{
    if (!VEC_RESERVE(&addresses->interfaces, host->interfaces.count))
        return false;
    addresses->interfaces.count = 0;
    VEC_EACH (interface, &host->interfaces)
        addresses->interfaces.items[addresses->interfaces.count++] = *interface;
    VEC_SORT(&addresses->interfaces, ipv4_compare);

    const char *name = config_originator(addresses->config)->interface;
    ipv4 of_host = host_interface_address(host, name);
    addresses->originator_interface_address =
        of_host ? of_host : config_interface_address(addresses->config, name);
    return true;
}

bool local_addresses_contain(const struct local_addresses *addresses, ipv4 address)
{
    return VEC_FIND(&addresses->interfaces, &address, ipv4_compare) != NULL;
}

const struct interface_address *local_addresses_on_link(const struct local_addresses *addresses,
                                                        uint32_t interface, ipv4 address)
{
    VEC_EACH (link, &addresses->interfaces)
        if ((!interface || link->index == interface) &&
            (prefix_contains((struct prefix){link->address, link->length}, address) ||
             (link->far_end &&
              prefix_contains((struct prefix){link->far_end, link->length}, address))))
            return link;
    return NULL;
}

ipv4 local_addresses_choose_originator(const struct local_addresses *addresses)
{
    const struct local_setting *id = config_originator(addresses->config);
    if (id->address)
        return id->address;
    if (!id->line && addresses->config->pim_rp.value)
        return addresses->config->pim_rp.value;
    /* A loopback address means nothing to other hosts, so it is never chosen for them. */
    bool all_loopback = true;
    VEC_EACH (peer, &addresses->peers->sorted)
        all_loopback = all_loopback && ipv4_is_loopback((*peer)->address);
    ipv4 named = addresses->originator_interface_address;
    if (id->line)
        return all_loopback || !ipv4_is_loopback(named) ? named : 0;
    ipv4 lowest = 0;
    VEC_EACH (peer, &addresses->peers->sorted) {
        ipv4 local = (*peer)->local;
        if (local && (all_loopback || !ipv4_is_loopback(local)) && (!lowest || local < lowest))
            lowest = local;
    }
    return lowest;
}
