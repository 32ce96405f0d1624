#include "mib/traps.h"

enum {
    SAMPLE_SIZE = 32
};

struct trap trap_from_event(const char *vrf, const struct speaker_event *event, enum trap_oids oids)
{
    bool established = event->kind == SPEAKER_PEER_UP;
    struct trap trap = {
        .established = established,
        .oids = oids,
        .peer = event->peer,
        .value = established ? (uint32_t)event->established_transitions : event->state,
        .time = event->time,
    };
    TEXT_COPY(trap.vrf, vrf);
    return trap;
}

size_t trap_to_drop(void *queue, size_t count, const char *(*vrf_at)(void *queue, size_t position))
{
    const char *sample[SAMPLE_SIZE];
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        sample[i] = vrf_at(queue, (2 * i + 1) * count / SAMPLE_SIZE / 2);
    const char *busiest = sample[0];
    for (size_t i = 0, most = 0; i + most < SAMPLE_SIZE; i++) {
        size_t like = 0;
        for (size_t j = i; j < SAMPLE_SIZE; j++)
            like += strcmp(sample[i], sample[j]) == 0;
        if (like > most) {
            most = like;
            busiest = sample[i];
        }
    }
    size_t position = 0;
    while (strcmp(vrf_at(queue, position), busiest) != 0)
        position++;
    return position;
}

static struct trap *queued(struct trap_queue *queue, size_t position)
{
    return &queue->traps[(queue->start + position) % TRAP_QUEUE_SIZE];
}

static const char *vrf_at(void *queue, size_t position)
{
    return queued(queue, position)->vrf;
}

bool trap_queue_push(struct trap_queue *queue, const struct trap *trap)
{
    bool full = queue->count == TRAP_QUEUE_SIZE;
    if (full) {
        for (size_t i = trap_to_drop(queue, queue->count, vrf_at); i > 0; i--)
            *queued(queue, i) = *queued(queue, i - 1);
        trap_queue_pop(queue, &(struct trap){0});
    }
    *queued(queue, queue->count++) = *trap;
    return !full;
}

bool trap_queue_pop(struct trap_queue *queue, struct trap *trap)
{
    if (queue->count == 0)
        return false;
    *trap = *queued(queue, 0);
    queue->count--;
    /* An empty queue starts over, so that only a long one touches much memory. */
    queue->start = queue->count ? (queue->start + 1) % TRAP_QUEUE_SIZE : 0;
    return true;
}

bool trap_fill_pdu(const struct mib_context *context, const struct trap *trap, netsnmp_pdu *pdu)
{
    const struct mib_name notification =
        MIB_NAME(MSDP_OID, trap->oids == TRAP_OIDS_CISCO ? 7 : 0, trap->established ? 1 : 2);
    oid column = trap->established ? PEER_TRANSITIONS_COLUMN : PEER_STATE_COLUMN;
    struct mib_name object = mib_peer_instance(column, trap->peer);
    struct mib_name vrf = mib_context_name_instance(trap->vrf);

    return mib_add_value(pdu, &mib_sys_up_time, TIMESTAMP(context, trap->time)) &&
           mib_add_value(pdu, &mib_snmp_trap_oid, mib_name_value(&notification)) &&
           mib_add_value(pdu, &object,
                         trap->established ? COUNTER(trap->value) : INTEGER(trap->value)) &&
           (!*trap->vrf || (mib_add_value(pdu, &vrf, mib_text_value(trap->vrf)) &&
                            pdu_set_context(pdu, trap->vrf)));
}
