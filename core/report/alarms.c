#include "core/report/alarms.h"

#include "core/speaker/wiring.h"

#include <string.h>

enum {
    ROWS_PER_HOLD = 256
};

static void describe(const struct view *view, const struct alarm *alarm, struct alarm_report *row)
{
    *row = (struct alarm_report){alarm->id, alarm->type, alarm->severity, alarm->since,
                                 .peer_address = alarm->peer_address};
    if (alarm->is_peer)
        TEXT_COPY(row->peer, alarm->peer_address ? IPV4_TEXT(alarm->peer_address) : alarm->subject);
    if (alarm_is_of_watch(alarm->type))
        TEXT_COPY(row->watch, alarm->subject);
    TEXT_COPY(row->summary, alarm->summary);
    vrf_name_in_advice(row->advice, sizeof row->advice, alarm->advice, view->vrf);
    TEXT_COPY(row->vrf, view->vrf);
}

size_t report_alarms(const struct view *view, uint32_t after, struct alarm_report *rows,
                     size_t capacity)
{
    size_t count = 0;
    for (bool more = true; more && count < capacity;) {
        view->lock(view->host);
        for (int i = 0; i < ROWS_PER_HOLD && more && count < capacity; i++) {
            const struct alarm *alarm = alarms_after(&view->speaker->alarms, after);
            more = alarm != NULL;
            if (alarm) {
                describe(view, alarm, &rows[count++]);
                after = alarm->id;
            }
        }
        view->unlock(view->host);
    }
    return count;
}

/* Puts the VRF's alarms among the `count` rows, of which the last give way. Returns the new count.
 */
static size_t merge_alarms(const struct view *view, uint32_t after, struct alarm_report *rows,
                           size_t count, size_t capacity)
{
    struct alarm_report row;
    for (size_t at = 0; at < capacity && report_alarms(view, after, &row, 1) == 1; at++) {
        after = row.id;
        while (at < count && rows[at].id < row.id)
            at++;
        if (at == capacity)
            break;
        count += count < capacity;
        memmove(&rows[at + 1], &rows[at], (count - 1 - at) * sizeof row);
        rows[at] = row;
    }
    return count;
}

size_t report_all_alarms(const struct vrf_views *vrfs, uint32_t after, struct alarm_report *rows,
                         size_t capacity)
{
    const struct view *view = vrf_hold_next(vrfs, NULL);
    size_t count = report_alarms(view, after, rows, capacity);
    while ((view = vrf_hold_next(vrfs, view)))
        count = merge_alarms(view, after, rows, count, capacity);
    return count;
}

size_t report_alarm_keys(const struct view *view, uint32_t after, struct alarm_key *keys,
                         size_t capacity)
{
    size_t count = 0;
    view->lock(view->host);
    for (const struct alarm *alarm;
         count < capacity && (alarm = alarms_after(&view->speaker->alarms, after));
         after = alarm->id)
        keys[count++] = (struct alarm_key){alarm->id, alarm->since};
    view->unlock(view->host);
    return count;
}

void report_alarm_totals(const struct view *view, struct alarm_totals *totals)
{
    const struct alarms *alarms = &view->speaker->alarms;
    msdp_time now = view->lock(view->host);
    *totals = (struct alarm_totals){
        .now = now,
        .raised = alarms->raised,
        .cleared = alarms->cleared,
        .not_raised = alarms->not_raised,
        .last_raised = alarms->last_raised,
        .last_cleared = alarms->last_cleared,
    };
    memcpy(totals->active, alarms->active, sizeof totals->active);
    memcpy(totals->settings, alarms->settings, sizeof totals->settings);
    view->unlock(view->host);
}

void alarm_totals_add(struct alarm_totals *sum, const struct alarm_totals *more)
{
    for (int type = 0; type < ALARM_TYPES; type++)
        for (int severity = 0; severity < SEVERITIES; severity++)
            sum->active[type][severity] += more->active[type][severity];
    sum->raised += more->raised;
    sum->cleared += more->cleared;
    sum->not_raised += more->not_raised;
    sum->last_raised = time_max(sum->last_raised, more->last_raised);
    sum->last_cleared = time_max(sum->last_cleared, more->last_cleared);
}
