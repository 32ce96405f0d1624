/*
 * How the host connects the speaker to the PIM daemon on the same machine: packets and the kernel's
 * multicast table go in, and Registers come out.
 */
#ifndef CORE_SPEAKER_PIM_H
#define CORE_SPEAKER_PIM_H

#include "core/pim/first_packets.h"
#include "core/route/mroute.h"
#include "core/speaker/speaker.h"

/* An IPv4 packet of the PIM protocol that was delivered to this host. */
void speaker_pim_delivered(struct speaker *speaker, struct cursor packet, msdp_time now);

/* An IGMP packet or a multicast PIM packet that came or went on this interface. */
void speaker_pim_overheard(struct speaker *speaker, uint32_t interface, struct cursor packet,
                           msdp_time now);

/* The whole table, at least every few seconds. */
void speaker_pim_mroutes(struct speaker *speaker, const struct mroute *routes, size_t count,
                         msdp_time now);

/* A multicast routing daemon has started, and so knows none of the sources registered so far. */
void speaker_pim_daemon_started(struct speaker *speaker, msdp_time now);

/* What the host lacks for PIM integration, or "". */
void speaker_pim_problem(struct speaker *speaker, const char *problem, msdp_time now);

/* The next Register to send to the RP's address, good until the next call into the speaker. */
bool speaker_next_register(struct speaker *speaker, struct cursor *message);

/*
 * Which packets of directly connected sources the speaker wants. Ask again after showing it some,
 * and every second.
 */
void speaker_flow_filter(const struct speaker *speaker, struct flow_filter *filter);

/* Packets that the filter would keep back do no harm. */
void speaker_link_packet(struct speaker *speaker, const struct link_packet *packet, msdp_time now);

#endif
