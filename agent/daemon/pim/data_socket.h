/*
 * The packet socket that sees the first packets of directly connected sources.
 *
 * Its cost does not grow with the traffic. A filter in the kernel keeps back the flows that the
 * speaker has seen, and whatever passes is read in small batches with a pause after each. It has a
 * queue of its own, so data never crowds out Hellos or IGMP.
 */
#ifndef AGENT_DAEMON_PIM_DATA_SOCKET_H
#define AGENT_DAEMON_PIM_DATA_SOCKET_H

#include "agent/daemon/context.h"

/* NULL sets errno. */
struct data_socket *data_socket_new(struct context *context);
void data_socket_free(struct data_socket *data_socket);

/* Brings the filter up to date, which is due every second. False sets errno. */
bool data_socket_update(struct data_socket *data_socket);

#endif
