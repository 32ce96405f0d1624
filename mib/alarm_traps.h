/*
 * The queue in which the notifications of ALARM-MIB wait for the master agent. It is apart from
 * that of the peers' traps, so that alarms can never push those out. It has no lock of its own.
 *
 * RFC 3877 wants two seconds between like notifications about one resource, and drops any that
 * comes sooner. That could leave "cleared" as a manager's last word on an active alarm. Here such a
 * trap waits out the gap, and is dropped only if the alarm changes back meanwhile.
 */
#ifndef MIB_ALARM_TRAPS_H
#define MIB_ALARM_TRAPS_H

#include "mib/alarm_tables.h"
#include "mib/traps.h"

enum {
    ALARM_QUEUE_SIZE = 2048 /* more than the core announces at once */
};

struct alarm_trap {
    struct alarm_change change;
    uint32_t alarms;      /* how many it stands for */
    msdp_time not_before; /* for the gap, or TIME_UNSET */
};

/* Alarms of one type whose raising, or whose clearing, fell out of the full queue. */
struct alarms_lost {
    uint32_t count;
    enum severity worst;
    msdp_time last;
    char vrf[VRF_NAME_SIZE]; /* empty if they are of several */
    bool of_several_vrfs;
};

/* The zero value is empty. */
struct alarm_queue {
    /* A ring. Traps that have left the queue stay in it until they are overwritten. */
    struct alarm_trap traps[ALARM_QUEUE_SIZE];
    uint64_t end; /* the number of the next trap */
    size_t count;
    struct alarms_lost lost[ALARM_TYPES][2]; /* clearings first */
};

enum alarm_queued {
    ALARM_QUEUED,
    ALARM_QUEUED_OVER_OLDEST, /* the queue was full, and one trap is dropped */
    ALARM_CHANGED_BACK,       /* this trap and the one that it undoes are dropped */
};

/* Takes a SPEAKER_ALARM_RAISED or a SPEAKER_ALARM_CLEARED. */
enum alarm_queued alarm_queue_push(struct alarm_queue *queue, const char *vrf,
                                   const struct speaker_event *event);

/* Gives the next trap if it is due. After an overflow, the first ones say what was lost. */
bool alarm_queue_pop(struct alarm_queue *queue, msdp_time now, struct alarm_change *change);

/* Forgets the waiting traps and the losses. */
void alarm_queue_clear(struct alarm_queue *queue);

#endif
