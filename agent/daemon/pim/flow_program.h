/*
 * Compiles a flow filter into classic BPF, which needs no privilege beyond the socket's own.
 *
 * The program accepts IPv4 multicast data whose flow the filter wants. It has at most about 1,100
 * instructions, so that two of them fit the smallest default of net.core.optmem_max while one
 * replaces the other.
 */
#ifndef AGENT_DAEMON_PIM_FLOW_PROGRAM_H
#define AGENT_DAEMON_PIM_FLOW_PROGRAM_H

#include "core/speaker/pim.h"

/* Replaces the filter of a packet socket. False sets errno, and leaves the old one in place. */
bool flow_program_attach(int fd, const struct flow_filter *filter);

#endif
