/*
 * Delivers notifications to one `snmp-server host`, in order. It runs on the SNMP thread and never
 * waits. Each host has its own socket, queue and timers, so that none can hold up another.
 *
 * An inform is sent again until it is acknowledged, and the next waits for that. A notification is
 * dropped only if the queue is full, if a reload no longer wants it, or at the exit.
 */
#ifndef MIB_RECEIVER_H
#define MIB_RECEIVER_H

#include "mib/notification.h"

struct receiver;

/* NULL if memory ran out. The receiver must be configured before anything else. */
struct receiver *receiver_new(const struct mib_context *context, const struct engine *engine);
/* Logs what was not delivered before `end`, which completes that sentence. */
void receiver_free(struct receiver *receiver, const char *end);

/* Whether the line is about the same host, port and kind of notification. */
bool receiver_is_for(const struct receiver *receiver, const struct snmp_host_config *host);
/* The line must be one of the engine's plan. */
void receiver_configure(struct receiver *receiver, const struct snmp_host_config *host);

void receiver_add(struct receiver *receiver, const struct notification *notification);
/* Counts notifications that were dropped before they could be added. */
void receiver_count_lost(struct receiver *receiver, uint64_t of_peers, uint64_t of_alarms);

/* Reads replies and sends what is due. Returns when it next has work. `hurry` is for the exit. */
msdp_time receiver_work(struct receiver *receiver, msdp_time now, bool hurry);

/* The socket at which a reply may come, or -1. */
int receiver_fd(const struct receiver *receiver);
struct snmp_host_status receiver_status(const struct receiver *receiver);

#endif
