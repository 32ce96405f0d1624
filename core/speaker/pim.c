#include "core/speaker/pim.h"

#include "core/speaker/wiring.h"

void speaker_pim_delivered(struct speaker *speaker, struct cursor packet, msdp_time now)
{
    pim_receive_unicast(&speaker->pim, packet, now);
}

void speaker_pim_overheard(struct speaker *speaker, uint32_t interface, struct cursor packet,
                           msdp_time now)
{
    pim_receive_multicast(&speaker->pim, interface, packet, now);
}

void speaker_pim_mroutes(struct speaker *speaker, const struct mroute *routes, size_t count,
                         msdp_time now)
{
    flows_update(&speaker->flows, routes, count, now);
}

void speaker_pim_daemon_started(struct speaker *speaker, msdp_time now)
{
    receivers_daemon_started(&speaker->receivers, now);
}

void speaker_pim_problem(struct speaker *speaker, const char *problem, msdp_time now)
{
    pim_set_problem(&speaker->pim, problem, now);
    service_alarms_note_pim(&speaker->service_alarms, problem, now);
}

bool speaker_next_register(struct speaker *speaker, struct cursor *message)
{
    return receivers_next_register(&speaker->receivers, message);
}

void speaker_flow_filter(const struct speaker *speaker, struct flow_filter *filter)
{
    first_packets_filter(&speaker->flows.first_packets, filter);
}

void speaker_link_packet(struct speaker *speaker, const struct link_packet *packet, msdp_time now)
{
    flows_note_packet(&speaker->flows, packet, now);
}
