#include "mib/alarm_traps.h"

#define GAP SECONDS(2)

static struct alarm_trap *trap_at(struct alarm_queue *queue, uint64_t number)
{
    return &queue->traps[number % ALARM_QUEUE_SIZE];
}

/* Finds the last trap about the same resource and type that can still bear on the gap. */
static bool find_recent(struct alarm_queue *queue, const struct alarm_change *change, bool raised,
                        uint64_t *number)
{
    if (!change->id || alarm_is_own_resource(change))
        return false;
    for (*number = queue->end; *number > 0 && queue->end - *number < ALARM_QUEUE_SIZE;) {
        const struct alarm_change *old = &trap_at(queue, --*number)->change;
        if (old->time + 2 * GAP <= change->time) /* it may have waited for one gap itself */
            break;
        if (old->id && old->type == change->type && old->peer == change->peer &&
            old->raised == raised && strcmp(old->vrf, change->vrf) == 0)
            return true;
    }
    return false;
}

/* Removes the opposite trap, if that is still waiting out its gap. */
static bool undo(struct alarm_queue *queue, const struct alarm_change *change)
{
    uint64_t number;
    if (!find_recent(queue, change, !change->raised, &number) ||
        number < queue->end - queue->count || trap_at(queue, number)->not_before <= change->time)
        return false;
    for (; number + 1 < queue->end; number++)
        *trap_at(queue, number) = *trap_at(queue, number + 1);
    *trap_at(queue, number) = (struct alarm_trap){0};
    queue->end--;
    queue->count--;
    return true;
}

static void count_lost(struct alarm_queue *queue, const struct alarm_trap *trap)
{
    const struct alarm_change *change = &trap->change;
    struct alarms_lost *lost = &queue->lost[change->type][change->raised];
    if (lost->count && strcmp(lost->vrf, change->vrf) != 0)
        lost->of_several_vrfs = true;
    TEXT_COPY(lost->vrf, lost->of_several_vrfs ? "" : change->vrf);
    lost->count += trap->alarms;
    lost->last = time_max(lost->last, change->time);
    if (change->severity > lost->worst)
        lost->worst = change->severity;
}

static const char *vrf_at(void *argument, size_t position)
{
    struct alarm_queue *queue = argument;
    return trap_at(queue, queue->end - queue->count + position)->change.vrf;
}

static void drop_one(struct alarm_queue *queue)
{
    uint64_t first = queue->end - queue->count;
    uint64_t number = first + trap_to_drop(queue, queue->count, vrf_at);
    count_lost(queue, trap_at(queue, number));
    for (; number > first; number--)
        *trap_at(queue, number) = *trap_at(queue, number - 1);
    queue->count--;
}

enum alarm_queued alarm_queue_push(struct alarm_queue *queue, const char *vrf,
                                   const struct speaker_event *event)
{
    struct alarm_trap trap = {
        .change.raised = event->kind == SPEAKER_ALARM_RAISED,
        .change.time = event->time,
        .change.id = event->alarm_id,
        .change.type = event->alarm_type,
        .change.severity = event->severity,
        .change.since = event->left_out ? event->time : event->alarm_since,
        .change.peer = event->peer,
        .alarms = event->left_out ? event->left_out : 1,
    };
    TEXT_COPY(trap.change.text, event->text);
    TEXT_COPY(trap.change.vrf, vrf);
    if (undo(queue, &trap.change))
        return ALARM_CHANGED_BACK;

    uint64_t number;
    if (find_recent(queue, &trap.change, trap.change.raised, &number)) {
        const struct alarm_trap *like = trap_at(queue, number);
        trap.not_before = time_max(like->change.time, like->not_before) + GAP;
    }
    bool full = queue->count == ALARM_QUEUE_SIZE;
    if (full)
        drop_one(queue);
    *trap_at(queue, queue->end++) = trap;
    queue->count++;
    return full ? ALARM_QUEUED_OVER_OLDEST : ALARM_QUEUED;
}

static bool pop_loss(struct alarm_queue *queue, enum alarm_type type, bool raised,
                     struct alarm_change *change)
{
    struct alarms_lost *lost = &queue->lost[type][raised];
    if (!lost->count)
        return false;
    *change = (struct alarm_change){.raised = raised,
                                    .time = lost->last,
                                    .type = type,
                                    .severity = lost->worst,
                                    .since = lost->last};
    snprintf(change->text, sizeof change->text,
             "%u more %s %s %s%s while too many traps were waiting for snmpd; "
             "'msdpctl show alarms' lists all that are active",
             lost->count, alarm_type_info[type].name,
             lost->count == 1 ? "alarm was" : "alarms were", raised ? "raised" : "cleared",
             lost->of_several_vrfs ? " in several VRFs" : "");
    TEXT_COPY(change->vrf, lost->vrf);
    *lost = (struct alarms_lost){0};
    return true;
}

bool alarm_queue_pop(struct alarm_queue *queue, msdp_time now, struct alarm_change *change)
{
    if (queue->count == 0)
        return false;
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        if (pop_loss(queue, type, true, change) || pop_loss(queue, type, false, change))
            return true;
    const struct alarm_trap *oldest = trap_at(queue, queue->end - queue->count);
    if (now < oldest->not_before)
        return false;
    *change = oldest->change;
    queue->count--;
    return true;
}

void alarm_queue_clear(struct alarm_queue *queue)
{
    queue->count = 0;
    memset(queue->lost, 0, sizeof queue->lost);
}
