#include "agent/daemon/store/warm_restart.h"

#include "core/speaker/restore.h"

#include <inttypes.h>

enum {
    ENTRIES_PER_HOLD = 4096
};

void warm_restart_alarms(struct context *context, struct recollection *recollection,
                         uint32_t last_alarm)
{
    context_lock(context);
    speaker_restore_events(context->speaker, &recollection->events);
    speaker_restore_alarms(context->speaker, recollection->alarms.items, recollection->alarms.count,
                           last_alarm);
    context_unlock(context);
}

/* Their entries are known by address, and the resolver will correct one that has changed. */
static bool restore_names(struct context *context, struct recollection *recollection)
{
    bool any = false;
    VEC_EACH (saved, &recollection->names) {
        any |= speaker_lookup_succeeded(context->speaker, saved->name, saved->address,
                                        context_lock(context));
        context_unlock(context);
    }
    return any;
}

static void restore_entries(struct context *context, struct recollection *recollection,
                            size_t results[RESTORE_RESULTS])
{
    const loaded_lifetimes *lifetimes = &recollection->lifetimes;
    for (size_t i = 0; i < lifetimes->count;) {
        msdp_time now = context_lock(context);
        do {
            struct loaded_lifetime *row = &lifetimes->items[i];
            struct sa_key keys[SA_TREE_MAX_HINTS];
            if (i % SA_TREE_MAX_HINTS == 0)
                speaker_prefetch_entries(context->speaker, keys, loaded_keys(lifetimes, i, keys));
            if (!row->entry.peer)
                continue;
            enum restoring result = speaker_restore_entry(context->speaker, &row->entry,
                                                          recollection->hold_seconds, now);
            row->continued = result != RESTORE_REPLACED;
            results[result]++;
        } while (++i < lifetimes->count && i % ENTRIES_PER_HOLD != 0);
        context_unlock(context);
    }
}

static bool has_fresh_entries(struct context *context, struct recollection *recollection)
{
    msdp_time oldest = loop_now() - SECONDS(context->config->sa_hold_seconds.value);
    VEC_EACH (row, &recollection->lifetimes)
        if (row->entry.peer && row->entry.refreshed > time_max(oldest, TIME_UNSET))
            return true;
    return false;
}

bool warm_restart_cache(struct context *context, struct recollection *recollection, msdp_time began)
{
    bool resolved =
        has_fresh_entries(context, recollection) && restore_names(context, recollection);
    size_t results[RESTORE_RESULTS] = {0};
    restore_entries(context, recollection, results);
    speaker_finish_restoring(context->speaker, recollection->alarms.items,
                             recollection->alarms.count, context_lock(context));
    context_unlock(context);
    if (recollection->lifetimes.count > 0 || recollection->alarms.count > 0)
        log_line(LEVEL_INFO,
                 "%s%s%shistory: restored %zu SA entries and %zu alarms in %" PRId64
                 " ms; %zu entries %s,"
                 " and the configuration refuses %zu",
                 *context->vrf ? "vrf " : "", context->vrf, *context->vrf ? ": " : "",
                 results[RESTORED], recollection->alarms.count, loop_now() - began,
                 results[RESTORE_EXPIRED],
                 recollection->of_this_boot ? "have expired" : "are from before the host's start",
                 results[RESTORE_REFUSED]);
    return resolved;
}
