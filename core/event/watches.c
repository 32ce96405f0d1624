#include "core/event/watches.h"

#include <stdio.h>

enum {
    WATCHES_PER_TICK = 1024,
    LONGEST_HOLD_DOWN_SECONDS = 300,
    FLAP_SECONDS = 600, /* an alarm that returns within this time is held down */
    SHORTEST_GROUP_NAME = 16,
};

static const struct {
    enum alarm_type type;
    enum watch_state state;
} faults[WATCH_FAULTS] = {
    [FAULT_MISSING] = {ALARM_WATCH_MISSING, WATCH_MISSING},
    [FAULT_EXCESS] = {ALARM_WATCH_EXCESS, WATCH_EXCESS},
    [FAULT_UNEXPECTED] = {ALARM_WATCH_UNEXPECTED, WATCH_UNEXPECTED},
};

/* One watch as it is being judged. */
struct judging {
    struct watches *watches;
    struct watch *watch;
    const struct watch_config *config;
    struct watch_reading reading;
    msdp_time now;
};

void watches_init(struct watches *watches, const struct sa_tree *cache, struct alarms *alarms,
                  struct telemetry *telemetry, msdp_time now)
{
    watch_counts_init(&watches->counts, cache);
    watches->alarms = alarms;
    watches->telemetry = telemetry;
    watches->started = now;
}

void watches_free(struct watches *watches)
{
    watch_counts_free(&watches->counts);
    free(watches->items);
}

static void describe_finding(const struct judging *judging, enum watch_fault fault, char *finding,
                             char *advice)
{
    const struct watch_config *config = judging->config;
    const struct sa_key *key = &judging->reading.unexpected;
    unsigned pairs = judging->reading.pairs;
    struct addr_text groups = config_prefix_text(config->group);
    if (fault == FAULT_UNEXPECTED) {
        snprintf(finding, ALARM_TEXT_SIZE,
                 prefix_contains(config->source, key->source)
                     ? "has source %s in %s from unexpected RP %s"
                     : "has unexpected source %s in %s from RP %s",
                 IPV4_TEXT(key->source), IPV4_TEXT(key->group), IPV4_TEXT(key->rp));
        snprintf(advice, ALARM_TEXT_SIZE,
                 "Run 'msdpctl show sa-cache %s' to see which peer sends it.",
                 IPV4_TEXT(key->group));
    } else if (fault == FAULT_EXCESS) {
        snprintf(finding, ALARM_TEXT_SIZE, "has %u source%s, but should have at most %u", pairs,
                 pairs == 1 ? "" : "s", config->max);
        snprintf(advice, ALARM_TEXT_SIZE,
                 "Run 'msdpctl show sa-cache %s' to see the sources and the peers that send them.",
                 groups.s);
    } else {
        if (pairs == 0)
            snprintf(finding, ALARM_TEXT_SIZE, "is missing: no source was announced within %u s",
                     config->overdue_seconds);
        else
            snprintf(finding, ALARM_TEXT_SIZE,
                     "is missing sources: %u of %u were announced within %u s", pairs, config->min,
                     config->overdue_seconds);
        snprintf(advice, ALARM_TEXT_SIZE,
                 "Run 'msdpctl show sa-cache %s' to see which peer last sent it, and "
                 "'msdpctl show rejected %s' to see whether its SAs are refused.",
                 groups.s, groups.s);
    }
}

/* The group's name gets the room that the rest of the summary leaves. */
static void report_fault(const struct judging *judging, enum watch_fault fault)
{
    const struct watch_config *config = judging->config;
    char finding[ALARM_TEXT_SIZE];
    char advice[ALARM_TEXT_SIZE];
    describe_finding(judging, fault, finding, advice);

    struct addr_text groups = config_prefix_text(config->group);
    size_t used =
        strlen("Watch  (, ) .") + strlen(config->name) + strlen(groups.s) + strlen(finding);
    char name[ALARM_TEXT_SIZE];
    text_copy(name,
              used + SHORTEST_GROUP_NAME < sizeof name ? sizeof name - used : SHORTEST_GROUP_NAME,
              config_group_name(judging->watches->config->policy, config->group));

    char summary[3 * ALARM_TEXT_SIZE];
    snprintf(summary, sizeof summary, "Watch %s (%s%s%s) %s.", config->name, name,
             *name ? ", " : "", groups.s, finding);
    alarms_raise(judging->watches->alarms,
                 &(struct alarm_condition){.type = faults[fault].type,
                                           .subject = config->name,
                                           .summary = summary,
                                           .advice = advice,
                                           .has_severity = config->has_severity,
                                           .severity = config->severity},
                 judging->now);
}

static bool is_described(const struct judging *judging, enum watch_fault fault)
{
    const struct watch_reading *described = &judging->watch->described;
    return fault == FAULT_UNEXPECTED
               ? sa_key_equal(&described->unexpected, &judging->reading.unexpected)
               : described->pairs == judging->reading.pairs;
}

static msdp_time full_second(msdp_time time)
{
    return time - time % SECONDS(1);
}

static void fault_found(const struct judging *judging, enum watch_fault fault)
{
    struct watch_condition *condition = &judging->watch->conditions[fault];
    if (!condition->holds || judging->watches->reloaded || !is_described(judging, fault))
        report_fault(judging, fault);
    if (!condition->holds) {
        /* A feed that was silent, or an unexpected source that has gone, is no borderline case. */
        bool flaps = condition->cleared != TIME_UNSET &&
                     judging->now - condition->cleared < SECONDS(FLAP_SECONDS);
        condition->clears_at_once =
            !flaps && (fault == FAULT_UNEXPECTED || judging->reading.pairs == 0);
    }
    condition->holds = true;
    condition->mended = TIME_UNSET;
}

/* The hold-down outlasts `overdue`, so that each source must be announced a second time. */
static void fault_absent(const struct judging *judging, enum watch_fault fault, bool applies)
{
    struct watch_condition *condition = &judging->watch->conditions[fault];
    if (!condition->holds)
        return;
    if (condition->mended == TIME_UNSET)
        condition->mended = full_second(judging->now);
    msdp_time hold_down =
        SECONDS(time_min(judging->config->overdue_seconds + 1, LONGEST_HOLD_DOWN_SECONDS));
    bool by_itself = applies && !judging->watch->changed;
    if (by_itself && !condition->clears_at_once && judging->now < condition->mended + hold_down)
        return;
    *condition = (struct watch_condition){.cleared = by_itself ? judging->now : TIME_UNSET};
    alarms_clear(judging->watches->alarms, faults[fault].type, judging->config->name, judging->now);
}

/* Hours that we see begin count from then, since the clock may have jumped into them. */
static void follow_hours(const struct judging *judging)
{
    struct watch *watch = judging->watch;
    msdp_time elapsed =
        watch_hours_elapsed(&judging->config->hours, &judging->watches->local_time, judging->now);
    if (elapsed >= 0 && watch->off_hours)
        watch->hours_began = judging->now;
    else if (elapsed >= 0 && watch->hours_began == TIME_UNSET)
        watch->hours_began = time_max(judging->now - elapsed, judging->watches->started);
    watch->off_hours = elapsed < 0;
}

static void judge(struct watches *watches, size_t index, msdp_time now)
{
    struct watch *watch = &watches->items[index];
    const struct watch_config *config = &watches->counts.table.configs[index];
    watch_counts_prune(&watches->counts, index, now);
    struct judging judging = {watches, watch, config,
                              watch_counts_read(&watches->counts, index, now), now};
    follow_hours(&judging);

    bool counts = !watch->off_hours && now >= watch->hours_began + SECONDS(config->overdue_seconds);
    const bool found[WATCH_FAULTS] = {
        [FAULT_MISSING] =
            judging.reading.pairs<config->min, [FAULT_EXCESS] = judging.reading.pairs> config->max,
        [FAULT_UNEXPECTED] = judging.reading.has_unexpected,
    };
    enum watch_state state = watch->off_hours                              ? WATCH_OFF_HOURS
                             : found[FAULT_MISSING] || found[FAULT_EXCESS] ? WATCH_WAITING
                                                                           : WATCH_PRESENT;
    for (enum watch_fault fault = WATCH_FAULTS; fault-- > 0;) {
        bool at_once = fault == FAULT_UNEXPECTED || watch->conditions[fault].restored;
        bool applies = at_once ? !watch->off_hours : counts;
        if (applies && found[fault])
            fault_found(&judging, fault);
        else
            fault_absent(&judging, fault, applies);
        if (watch->conditions[fault].holds)
            state = faults[fault].state;
    }
    if (state != watch->state)
        watch->since = now;
    watch->state = state;
    watch->described = judging.reading;
    watch->changed = false;
}

static void judge_next(struct watches *watches, size_t budget, msdp_time now)
{
    if (watches->next == 0)
        watches->due = now;
    for (; budget > 0 && watches->next < watches->counts.table.count; budget--)
        judge(watches, watches->next++, now);
    if (watches->next < watches->counts.table.count)
        return;
    watches->next = 0;
    watches->reloaded = false;
    watches->due = full_second(watches->due) + SECONDS(1);
}

void watches_judge_reloaded(struct watches *watches, msdp_time now)
{
    if (watches->reloaded)
        judge_next(watches, SIZE_MAX, now);
}

void watches_resume(struct watches *watches, const struct alarm *alarm, msdp_time now)
{
    const struct watch_table *table = &watches->counts.table;
    const struct watch_config *config = watch_table_find(table, alarm->subject);
    for (size_t fault = 0; config && fault < WATCH_FAULTS; fault++) {
        if (faults[fault].type != alarm->type)
            continue;
        struct watch *watch = &watches->items[config - table->configs];
        watch->conditions[fault] =
            (struct watch_condition){.holds = true, .clears_at_once = true, .restored = true};
        watch->state = faults[fault].state;
        watch->since = alarm->since;
        watches->reloaded = true;
        watches->next = 0;
        watches->due = now;
    }
}

msdp_time watches_deadline(const struct watches *watches)
{
    return time_min(watches->counts.table.count > 0 ? watches->due : TIME_NEVER,
                    watch_counts_deadline(&watches->counts));
}

void watches_tick(struct watches *watches, msdp_time now)
{
    watch_counts_tick(&watches->counts, now);
    if (watches->counts.table.count == 0 || now < watches->due)
        return;
    judge_next(watches, WATCHES_PER_TICK, now);
    uint64_t dropped = watches->counts.dropped - watches->dropped_logged;
    if (dropped == 0 || !throttle_pass(&watches->dropped_log, 1, SECONDS(60), now))
        return;
    telemetry_log(watches->telemetry, LEVEL_WARNING, now,
                  "the watches had no room for %llu SA entries, and count too few sources until "
                  "those are announced again",
                  (unsigned long long)dropped);
    watches->dropped_logged = watches->counts.dropped;
}

enum severity watches_severity(const struct watches *watches, size_t index)
{
    const struct watch_config *config = &watches->counts.table.configs[index];
    enum alarm_type type = ALARM_WATCH_MISSING;
    for (size_t fault = 0; fault < WATCH_FAULTS; fault++)
        if (faults[fault].state == watches->items[index].state)
            type = faults[fault].type;
    return config->has_severity ? config->severity : watches->config->alarms[type].severity;
}

bool watches_prepare(const struct watches *watches, struct watches_plan *plan,
                     const struct speaker_config *config, msdp_time now)
{
    if (config->watches.count == 0)
        return true;
    plan->items = calloc(config->watches.count, sizeof *plan->items);
    return plan->items && watch_counts_prepare(&watches->counts, &plan->table, config, now);
}

void watches_plan_free(struct watches_plan *plan)
{
    watch_table_free(&plan->table);
    free(plan->items);
}

/* A changed watch keeps its alarms for now. Judging then clears those that no longer apply. */
static struct watch carry_over(const struct watches *watches, const struct watch_config *config,
                               msdp_time now)
{
    const struct watch_config *before = watch_table_find(&watches->counts.table, config->name);
    if (!before)
        return (struct watch){.state = WATCH_WAITING, .since = now};
    struct watch watch = watches->items[before - watches->counts.table.configs];
    if (before->hours.days != config->hours.days || before->hours.start != config->hours.start ||
        before->hours.end != config->hours.end) {
        watch.off_hours = false;
        watch.hours_began = TIME_UNSET;
    }
    watch.changed = watch.changed || !watch_counts_alike(before, config) ||
                    before->min != config->min || before->max != config->max ||
                    before->has_severity != config->has_severity ||
                    before->severity != config->severity;
    return watch;
}

static bool is_configured(void *table, const char *name)
{
    return watch_table_find(table, name) != NULL;
}

void watches_commit(struct watches *watches, struct watches_plan *plan, msdp_time now)
{
    for (size_t i = 0; i < plan->table.count; i++)
        plan->items[i] = carry_over(watches, &plan->table.configs[i], now);
    for (size_t fault = 0; fault < WATCH_FAULTS; fault++)
        alarms_clear_unless(watches->alarms, faults[fault].type, is_configured, &plan->table, now);
    watch_counts_commit(&watches->counts, &plan->table);
    struct watch *previous = watches->items;
    watches->items = plan->items;
    plan->items = previous;
    watches->reloaded = true;
    watches->next = 0;
    watches->due = now;
}
