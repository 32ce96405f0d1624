/*
 * The sockets of PIM integration: a raw socket for Registers, a packet socket that sees Hellos,
 * joins and IGMP, another for first packets, and netlink for the multicast table. None takes
 * anything away from the PIM daemon. What cannot be opened is reported and tried again every
 * second.
 */
#ifndef AGENT_DAEMON_PIM_PIM_SOCKET_H
#define AGENT_DAEMON_PIM_PIM_SOCKET_H

#include "agent/daemon/routes/kernel.h"

struct pim_socket *pim_socket_new(struct context *context, struct kernel_watch *kernel_watch);
void pim_socket_free(struct pim_socket *pim_socket);

/* Opens or closes them as the running configuration has it. */
void pim_socket_update(struct pim_socket *pim_socket);

/* Sends the Registers that the speaker has waiting. */
void pim_socket_send(struct pim_socket *pim_socket);

#endif
