/* How the host shows the speaker the first packets of directly connected sources. */
#ifndef CORE_SPEAKER_FIRST_PACKETS_H
#define CORE_SPEAKER_FIRST_PACKETS_H

#include "core/pim/first_packets.h"
#include "core/speaker/speaker.h"

/* Which packets the speaker wants. Ask again after showing it some, and every second. */
void speaker_flow_filter(const struct speaker *speaker, struct flow_filter *filter);

/* Packets that the filter would keep back do no harm. */
void speaker_link_packet(struct speaker *speaker, const struct link_packet *packet, msdp_time now);

#endif
