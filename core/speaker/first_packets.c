#include "core/speaker/first_packets.h"

#include "core/speaker/wiring.h"

void speaker_flow_filter(const struct speaker *speaker, struct flow_filter *filter)
{
    first_packets_filter(&speaker->flows.first_packets, filter);
}

void speaker_link_packet(struct speaker *speaker, const struct link_packet *packet, msdp_time now)
{
    flows_note_packet(&speaker->flows, packet, now);
}
