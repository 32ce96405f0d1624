/*
 * The routes that list the active alarms and the watches.
 *
 * Each answer is whole unless a limit is given. It is read a few rows at a time and written as it
 * is read, so neither the lock nor a tree of JSON values is held for all of them.
 */
#ifndef REST_ALARMS_H
#define REST_ALARMS_H

#include "core/report/alarms.h"
#include "rest/route.h"

extern const struct rest_route alarm_routes[];

json_t *to_json_alarm(const struct alarm_report *alarm);

#endif
