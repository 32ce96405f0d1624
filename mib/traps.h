/*
 * The two notifications of RFC 4624, and the queue in which they wait for the master agent.
 *
 * A trap holds the values from the time of its event, however long it waits. The queue has a fixed
 * size and no lock of its own.
 */
#ifndef MIB_TRAPS_H
#define MIB_TRAPS_H

#include "mib/tables.h"

enum {
    TRAP_QUEUE_SIZE = 2 * CONFIG_MAX_PEERS /* every peer down and up again */
};

struct trap {
    bool established; /* otherwise msdpBackwardTransition */
    enum trap_oids oids;
    ipv4 peer;
    uint32_t value; /* of the notification's object, at the time */
    msdp_time time;
    char vrf[VRF_NAME_SIZE];
};

/* The zero value is empty. */
struct trap_queue {
    struct trap traps[TRAP_QUEUE_SIZE];
    size_t start;
    size_t count;
};

static inline bool event_is_of_peer(const struct speaker_event *event)
{
    return event->kind == SPEAKER_PEER_UP || event->kind == SPEAKER_PEER_DOWN;
}

static inline bool event_is_of_alarm(const struct speaker_event *event)
{
    return event->kind == SPEAKER_ALARM_RAISED || event->kind == SPEAKER_ALARM_CLEARED;
}

struct trap trap_from_event(const char *vrf, const struct speaker_event *event,
                            enum trap_oids oids);

/*
 * The position of the trap that a full queue drops. It is the oldest of the VRF that has the most,
 * so a storm in one VRF pushes out its own traps, and the newest are still true. That VRF is found
 * from an even sample, which keeps a drop cheap.
 */
size_t trap_to_drop(void *queue, size_t count, const char *(*vrf_at)(void *queue, size_t position));

/* If the queue is full, this drops a trap and returns false. */
bool trap_queue_push(struct trap_queue *queue, const struct trap *trap);
bool trap_queue_pop(struct trap_queue *queue, struct trap *trap);

/*
 * Adds sysUpTime.0, snmpTrapOID.0 and the notification's object, and for a VRF other than the
 * default one its name and its context. False if memory ran out.
 */
bool trap_fill_pdu(const struct mib_context *context, const struct trap *trap, netsnmp_pdu *pdu);

#endif
