/*
 * The objects of ALARM-MIB (RFC 3877) as tables of values, made from the core's list of alarms.
 *
 * There is one alarm list, whose name is empty, and a model for each type of alarm. An active
 * alarm's variables are the varbinds of the notification that raises it, whether or not that was
 * sent. The optional table of cleared alarms is left out. The list of the empty context has the
 * alarms of all VRFs.
 */
#ifndef MIB_ALARM_TABLES_H
#define MIB_ALARM_TABLES_H

#include "mib/rows.h"

/* The parents of the objects. */
#define ALARM_MODEL_OID ALARM_MIB_OID, 1, 1
#define ALARM_ACTIVE_OID ALARM_MIB_OID, 1, 2

enum {
    ALARM_MODEL_TABLE = 2,
    ALARM_ACTIVE_TABLE = 2,
    ALARM_VARIABLE_TABLE = 3,
};

/* That an alarm was raised or cleared. */
struct alarm_change {
    bool raised;
    msdp_time time;
    uint32_t id; /* 0 if this stands for several alarms */
    enum alarm_type type;
    enum severity severity;
    msdp_time since;
    ipv4 peer; /* or 0 */
    char text[EVENT_TEXT_SIZE];
    char vrf[VRF_NAME_SIZE];
};

extern const struct mib_module alarm_mib;

/* Whether its alarmActiveResourceId is its own row, which no other alarm can have. */
bool alarm_is_own_resource(const struct alarm_change *alarm);

/* Sets the varbinds and context of alarmActiveState or alarmClearState. False without memory. */
bool alarm_fill_pdu(const struct mib_context *context, const struct alarm_change *alarm,
                    netsnmp_pdu *pdu);

#endif
