#include "mib/alarm_tables.h"

#include "core/report/summary.h"
#include "mib/tables.h"

enum {
    MODEL_NOTIFICATION_COLUMN = 3,
    RESOURCE_COLUMN = 10,
    DESCRIPTION_COLUMN = 11,
    MODEL_POINTER_COLUMN = 13,
    ACTIVE_INDEX_LENGTH = 1 + 1 + DATE_AND_TIME_SIZE + 1, /* the list, the date and the id */
    VARBINDS = 5, /* and one more names the VRF, unless that is the default one */
    FEW_ALARMS = 8,
    ADDRESS_TYPE_UNKNOWN = 0,
};

static const struct mib_name zero_dot_zero = MIB_NAME(0, 0);
static const struct mib_name active_state = MIB_NAME(ALARM_MIB_OID, 0, 2);
static const struct mib_name clear_state = MIB_NAME(ALARM_MIB_OID, 0, 3);

/* Values of alarmModelState: clear, and then each severity as ITU-ALARM-MIB numbers it. */
static const oid model_states[1 + SEVERITIES] = {
    1,
    [1 + SEVERITY_WARNING] = 3,
    [1 + SEVERITY_CRITICAL] = 6,
};

/* Gives the row an index in which the list's empty name is followed by `count` numbers. */
static bool place_after(const struct mib_position *position, struct mib_row *row, size_t count,
                        oid first, oid second)
{
    memcpy(row->index, (oid[]){0, first, second}, 3 * sizeof(oid));
    row->index_length = 1 + count;
    return mib_index_is_after(row->index, row->index_length, position);
}

/* The VRFs whose alarms are in the context's list. */
static view_list views_of(const struct mib_context *context)
{
    return context->all ? context->all->views
                        : (view_list){.items = (const struct view **)&context->view, .count = 1};
}

static struct alarm_totals totals_of(const struct mib_context *context)
{
    struct alarm_totals sum = context->all ? context->all->removed : (struct alarm_totals){0};
    view_list views = views_of(context);
    VEC_EACH (view, &views) {
        struct alarm_totals totals;
        report_alarm_totals(*view, &totals);
        alarm_totals_add(&sum, &totals);
    }
    return sum;
}

static oid varbind_count(const char *vrf)
{
    return VARBINDS + (*vrf != '\0');
}

/* The models never change once msdpd has started or the VRF has been added. */
static bool seek_model_scalars(const struct mib_context *context,
                               const struct mib_position *position, struct mib_row *row)
{
    struct summary_report summary;
    report_summary(context->view, &summary);
    msdp_time made = *context->view->vrf ? summary.started : context->started;
    row->values[1] = TIMESTAMP(context, made); /* alarmModelLastChanged */
    return place_after(position, row, 0, 0, 0);
}

static void fill_model(enum alarm_type type, size_t state, struct mib_row *row)
{
    const struct alarm_type_info *info = &alarm_type_info[type];
    if (state)
        snprintf(row->text, sizeof row->text, "%s %s: %s", info->name,
                 severity_name((enum severity)(state - 1)), info->help);
    else
        snprintf(row->text, sizeof row->text, "%s cleared", info->name);
    row->values[MODEL_NOTIFICATION_COLUMN] = mib_name_value(state ? &active_state : &clear_state);
    row->values[4] = GAUGE(0);                       /* alarmModelVarbindIndex */
    row->values[5] = INTEGER(0);                     /* ...VarbindValue */
    row->values[6] = mib_text_value(row->text);      /* ...Description */
    row->values[7] = mib_name_value(&zero_dot_zero); /* ...SpecificPointer */
    row->values[8] = mib_name_value(&zero_dot_zero); /* ...VarbindSubtree */
    row->values[9] = mib_name_value(&zero_dot_zero); /* ...ResourcePrefix */
    row->values[10] = INTEGER(RS_ACTIVE);            /* ...RowStatus */
}

static bool seek_model(const struct mib_context *context, const struct mib_position *position,
                       struct mib_row *row)
{
    (void)context;
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        for (size_t state = 0; state < COUNT_OF(model_states); state++) {
            if (place_after(position, row, 2, type + 1, model_states[state])) {
                fill_model(type, state, row);
                return true;
            }
        }
    }
    return false;
}

static bool seek_active_scalars(const struct mib_context *context,
                                const struct mib_position *position, struct mib_row *row)
{
    struct alarm_totals totals = totals_of(context);
    msdp_time changed = time_max(totals.last_raised, totals.last_cleared);
    row->values[1] = TIMESTAMP(context, changed); /* alarmActiveLastChanged */
    row->values[5] = COUNTER(totals.not_raised);  /* alarmActiveOverflow */
    return place_after(position, row, 0, 0, 0);
}

static bool seek_statistics(const struct mib_context *context, const struct mib_position *position,
                            struct mib_row *row)
{
    struct alarm_totals totals = totals_of(context);
    uint32_t active = 0;
    for (int type = 0; type < ALARM_TYPES; type++)
        for (int severity = 0; severity < SEVERITIES; severity++)
            active += totals.active[type][severity];
    row->values[1] = GAUGE(active);                           /* alarmActiveStatsActiveCurrent */
    row->values[2] = GAUGE(totals.raised);                    /* ...Actives, a ZeroBasedCounter32 */
    row->values[3] = TIMESTAMP(context, totals.last_raised);  /* ...LastRaise */
    row->values[4] = TIMESTAMP(context, totals.last_cleared); /* ...LastClear */
    return place_after(position, row, 0, 0, 0);
}

static void put_active_index(const struct mib_context *context, msdp_time since, uint32_t id,
                             oid *index)
{
    uint8_t date[DATE_AND_TIME_SIZE];
    dates_encode(&context->dates, since, date);
    *index++ = 0;
    *index++ = sizeof date;
    for (size_t i = 0; i < sizeof date; i++)
        *index++ = date[i];
    *index = id;
}

static struct mib_name active_instance(const struct mib_context *context,
                                       const struct alarm_change *alarm, oid column)
{
    struct mib_name name = MIB_NAME(ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE, 1, column);
    put_active_index(context, alarm->since, alarm->id, name.ids + name.length);
    name.length += ACTIVE_INDEX_LENGTH;
    return name;
}

/*
 * A manager pairs a clearing with a raising by model and resource. A watch has no row in any MIB,
 * and if all had the resource 0.0, one feed's return would clear the alarms of the others.
 */
bool alarm_is_own_resource(const struct alarm_change *alarm)
{
    bool only_one = alarm->type == ALARM_RELOAD_FAILED || alarm->type == ALARM_SNMP_DOWN;
    return alarm->id && !alarm->peer && !only_one;
}

static struct mib_name resource_of(const struct mib_context *context,
                                   const struct alarm_change *alarm)
{
    if (alarm_is_own_resource(alarm))
        return active_instance(context, alarm, DESCRIPTION_COLUMN);
    return alarm->peer ? mib_peer_instance(PEER_STATE_COLUMN, alarm->peer) : zero_dot_zero;
}

static struct mib_name model_of(const struct alarm_change *alarm)
{
    return (struct mib_name)MIB_NAME(ALARM_MODEL_OID, ALARM_MODEL_TABLE, 1,
                                     MODEL_NOTIFICATION_COLUMN, 0, alarm->type + 1,
                                     model_states[1 + alarm->severity]);
}

static struct alarm_change raising_of(const struct alarm_report *report)
{
    struct alarm_change alarm = {
        .raised = true,
        .time = report->since,
        .id = report->id,
        .type = report->type,
        .severity = report->severity,
        .since = report->since,
        .peer = report->peer_address,
    };
    TEXT_COPY(alarm.text, report->summary);
    TEXT_COPY(alarm.vrf, report->vrf);
    return alarm;
}

static struct mib_value description_of(const struct alarm_change *alarm, struct mib_row *storage)
{
    if (*alarm->vrf)
        snprintf(storage->text, sizeof storage->text, "vrf %s: %.*s", alarm->vrf,
                 ALARM_TEXT_SIZE - 1, alarm->text);
    else
        TEXT_COPY(storage->text, alarm->text);
    return mib_text_value(storage->text);
}

/* A search among the alarms that one VRF raised in one period of the wall clock. */
struct search {
    const struct mib_context *context;
    const struct view *view;
    const struct mib_position *position;
    const struct mib_row *row;
    msdp_time start;
    msdp_time end;
};

/* As ids rise, this is false and then true, because `since` rises with them. */
static bool key_is_far_enough(const struct search *search, struct alarm_key key)
{
    if (key.since < search->start || key.since >= search->end)
        return key.since >= search->end;
    oid index[ACTIVE_INDEX_LENGTH];
    put_active_index(search->context, key.since, key.id, index);
    return mib_index_is_after(index, ACTIVE_INDEX_LENGTH, search->position);
}

static bool is_far_enough(const struct search *search, const struct alarm_report *alarm)
{
    return key_is_far_enough(search, (struct alarm_key){alarm->id, alarm->since});
}

/* Whether the alarm is of this period, and comes before the best row so far. */
static bool is_better(const struct search *search, struct alarm_key key)
{
    const struct mib_row *row = search->row;
    oid index[ACTIVE_INDEX_LENGTH];
    put_active_index(search->context, key.since, key.id, index);
    return key.since < search->end &&
           (!row->index_length ||
            snmp_oid_compare(index, ACTIVE_INDEX_LENGTH, row->index, row->index_length) < 0);
}

/* In a walk, the position is that of a row, and the row with the next id is the one wanted. */
static bool find_next_in_walk(const struct search *search, struct alarm_report *found)
{
    const struct mib_position *position = search->position;
    if (position->length != ACTIVE_INDEX_LENGTH)
        return false;
    struct alarm_report pair[2];
    uint32_t id = (uint32_t)position->index[ACTIVE_INDEX_LENGTH - 1];
    if (report_alarms(search->view, id - 1, pair, 2) < 2 || is_far_enough(search, &pair[0]) ||
        !is_far_enough(search, &pair[1]))
        return false;
    *found = pair[1];
    return true;
}

/* The steps start small and double, since the ids may be anywhere. */
static bool find_by_bisection(const struct search *search, struct alarm_report *found)
{
    bool any = false;
    /* Any better alarm than the one found has an id above `low`, and at most `high`. */
    for (uint32_t low = 0, high = UINT32_MAX, step = 0; low < high; step = 2 * step + 1) {
        uint32_t middle = low + (step < (high - low) / 2 ? step : (high - low) / 2);
        struct alarm_report alarm;
        if (report_alarms(search->view, middle, &alarm, 1) == 0) {
            high = middle;
        } else if (is_far_enough(search, &alarm)) {
            *found = alarm;
            any = true;
            high = middle;
        } else {
            low = alarm.id;
        }
    }
    return any;
}

/* Most VRFs have so few alarms that one look-up gives them all. */
static bool find(const struct search *search, struct alarm_report *found)
{
    const struct contexts *all = search->context->all;
    struct alarm_key few[FEW_ALARMS];
    size_t count = all && all->views.count > 1 ? report_alarm_keys(search->view, 0, few, FEW_ALARMS)
                                               : FEW_ALARMS;
    if (count == FEW_ALARMS)
        return find_next_in_walk(search, found) || find_by_bisection(search, found);
    size_t next = count;
    while (next > 0 && key_is_far_enough(search, few[next - 1]))
        next--;
    /* If that alarm has been cleared since, this gives the one after it. */
    return next < count && is_better(search, few[next]) &&
           report_alarms(search->view, few[next].id - 1, found, 1) == 1;
}

static void fill_active(const struct mib_context *context, const struct alarm_change *alarm,
                        struct mib_row *row)
{
    row->names[0] = resource_of(context, alarm);
    row->names[1] = model_of(alarm);
    TEXT_COPY(row->vrf, alarm->vrf);
    /* Every alarm is local, and AgentX tells neither the master's engine ID nor its address. */
    row->values[4] = mib_text_value("");               /* alarmActiveEngineID */
    row->values[5] = INTEGER(ADDRESS_TYPE_UNKNOWN);    /* ...EngineAddressType */
    row->values[6] = mib_text_value("");               /* ...EngineAddress */
    row->values[7] = mib_text_value(row->vrf);         /* ...ContextName */
    row->values[8] = GAUGE(varbind_count(alarm->vrf)); /* ...Variables */
    row->values[9] = mib_name_value(&active_state);    /* ...NotificationID */
    row->values[RESOURCE_COLUMN] = mib_name_value(&row->names[0]);
    row->values[DESCRIPTION_COLUMN] = description_of(alarm, row);
    row->values[12] = mib_name_value(&zero_dot_zero); /* ...LogPointer */
    row->values[MODEL_POINTER_COLUMN] = mib_name_value(&row->names[1]);
    row->values[14] = mib_name_value(&zero_dot_zero); /* ...SpecificPointer */
}

/*
 * Replaces the row, if this VRF has a lower one. If the clock was set back, the periods' dates
 * overlap, so the lowest of their rows is next.
 */
static void seek_active_in(const struct mib_context *context, const struct view *view,
                           const struct mib_position *position, struct mib_row *row)
{
    struct search search = {context, view, position, row, TIME_UNSET, TIME_UNSET};
    for (size_t i = 0; i < context->dates.count; i++) {
        search.start = search.end;
        search.end = context->dates.periods[i].end;
        struct alarm_report found;
        if (!find(&search, &found) ||
            !is_better(&search, (struct alarm_key){found.id, found.since}))
            continue;
        put_active_index(context, found.since, found.id, row->index);
        row->index_length = ACTIVE_INDEX_LENGTH;
        struct alarm_change alarm = raising_of(&found);
        fill_active(context, &alarm, row);
    }
}

static bool seek_active(const struct mib_context *context, const struct mib_position *position,
                        struct mib_row *row)
{
    view_list views = views_of(context);
    VEC_EACH (view, &views)
        seek_active_in(context, *view, position, row);
    return row->index_length > 0;
}

/* A varbind of the notification, from 1. Its name is left in names[0] of `storage`. */
static struct mib_value varbind(const struct mib_context *context, const struct alarm_change *alarm,
                                oid number, struct mib_row *storage)
{
    struct mib_name *names = storage->names;
    switch (number) {
    case 1:
        names[0] = mib_sys_up_time;
        return TIMESTAMP(context, alarm->time);
    case 2:
        names[0] = mib_snmp_trap_oid;
        return mib_name_value(alarm->raised ? &active_state : &clear_state);
    case 3:
        names[0] = active_instance(context, alarm, MODEL_POINTER_COLUMN);
        names[1] = model_of(alarm);
        return mib_name_value(&names[1]);
    case 4:
        names[0] = active_instance(context, alarm, RESOURCE_COLUMN);
        names[1] = resource_of(context, alarm);
        return mib_name_value(&names[1]);
    case 5:
        names[0] = active_instance(context, alarm, DESCRIPTION_COLUMN);
        return description_of(alarm, storage);
    default:
        names[0] = mib_context_name_instance(alarm->vrf);
        TEXT_COPY(storage->vrf, alarm->vrf);
        return mib_text_value(storage->vrf);
    }
}

bool alarm_fill_pdu(const struct mib_context *context, const struct alarm_change *alarm,
                    netsnmp_pdu *pdu)
{
    struct mib_row storage;
    for (oid number = 1; number <= varbind_count(alarm->vrf); number++) {
        struct mib_value value = varbind(context, alarm, number, &storage);
        if (!mib_add_value(pdu, &storage.names[0], value))
            return false;
    }
    return !*alarm->vrf || pdu_set_context(pdu, alarm->vrf);
}

/* The columns for the types that the variable does not have are zero or empty. */
static void fill_variable(struct mib_value value, struct mib_row *row)
{
    static const struct counter64 zero;
    bool ticks = value.type == ASN_TIMETICKS;
    bool text = value.type == ASN_OCTET_STR;
    bool name = value.type == ASN_OBJECT_ID;
    row->values[2] = mib_name_value(&row->names[0]);    /* alarmActiveVariableID */
    row->values[3] = INTEGER(ticks ? 3 : text ? 6 : 7); /* ...ValueType */
    row->values[4] = COUNTER(0);
    row->values[5] = GAUGE(0);
    row->values[6] = ticks ? value : VALUE(ASN_TIMETICKS, 0);
    row->values[7] = INTEGER(0);
    row->values[8] = text ? value : mib_text_value("");
    row->values[9] = ADDRESS(0);
    row->values[10] = name ? value : mib_name_value(&zero_dot_zero);
    row->values[11] = (struct mib_value){ASN_COUNTER64, sizeof zero, &zero};
    row->values[12] = (struct mib_value){ASN_OPAQUE, 0, ""};
}

/* The index is the list, the alarm's id and the varbind's number. Returns that number, or 0. */
static oid first_variable_after(const char *vrf, uint32_t id, const struct mib_position *position)
{
    for (oid number = 1; number <= varbind_count(vrf); number++)
        if (mib_index_is_after((oid[]){0, id, number}, 3, position))
            return number;
    return 0;
}

static bool seek_variable(const struct mib_context *context, const struct mib_position *position,
                          struct mib_row *row)
{
    uint32_t id = position->length > 1 ? (uint32_t)position->index[1] : 0;
    struct alarm_report next = {0};
    view_list views = views_of(context);
    VEC_EACH (view, &views) {
        struct alarm_key pair[2];
        size_t count = report_alarm_keys(*view, id ? id - 1 : 0, pair, 2);
        struct alarm_report alarm;
        for (size_t i = 0; i < count; i++)
            if ((!next.id || pair[i].id < next.id) &&
                first_variable_after((*view)->vrf, pair[i].id, position) &&
                report_alarms(*view, pair[i].id - 1, &alarm, 1) == 1 &&
                (!next.id || alarm.id < next.id))
                next = alarm;
    }
    oid number = next.id ? first_variable_after(next.vrf, next.id, position) : 0;
    if (!number)
        return false;
    struct alarm_change alarm = raising_of(&next);
    fill_variable(varbind(context, &alarm, number, row), row);
    return place_after(position, row, 2, next.id, number);
}

static const struct mib_table tables[] = {
    {MIB_NAME(ALARM_MODEL_OID), COLUMN(1), seek_model_scalars},
    {MIB_NAME(ALARM_MODEL_OID, ALARM_MODEL_TABLE, 1), COLUMNS(3, 10), seek_model},
    {MIB_NAME(ALARM_ACTIVE_OID), COLUMN(1), seek_active_scalars},
    {MIB_NAME(ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE, 1), COLUMNS(4, 14), seek_active},
    {MIB_NAME(ALARM_ACTIVE_OID, ALARM_VARIABLE_TABLE, 1), COLUMNS(2, 12), seek_variable},
    {MIB_NAME(ALARM_ACTIVE_OID, 4, 1), COLUMNS(1, 4), seek_statistics},
    {MIB_NAME(ALARM_ACTIVE_OID), COLUMN(5), seek_active_scalars},
    {.columns = 0},
};

const struct mib_module alarm_mib = {"alarmMIB", MIB_NAME(ALARM_MIB_OID), tables};
