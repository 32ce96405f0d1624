/*
 * Answers GET, GETNEXT and GETBULK from the tables.
 *
 * Each is a look-up of one row, whatever the table's size, and nothing is kept between requests.
 */
#ifndef MIB_HANDLER_H
#define MIB_HANDLER_H

#include "mib/alarm_tables.h"
#include "mib/tables.h"

/* Sets the variable's value. Returns 0, SNMP_NOSUCHOBJECT or SNMP_NOSUCHINSTANCE. */
int mib_get(const struct mib_context *context, netsnmp_variable_list *variable);

/* Moves the variable to the next instance. False, with it untouched, past the module's end. */
bool mib_get_next(const struct mib_context *context, const struct mib_module *module,
                  netsnmp_variable_list *variable, bool inclusive);

/*
 * Makes Net-SNMP's agent answer for all modules, read-only. This is the empty context, and it must
 * outlive the agent. The others are made from it for each request (contexts.h).
 */
bool mib_register(struct mib_context *context);

#endif
