/* The state of SNMP without snmpd, which the SNMP thread leaves for the other front ends. */
#ifndef CORE_REPORT_SNMP_H
#define CORE_REPORT_SNMP_H

#include "core/base/snmp_status.h"
#include "core/report/view.h"

void report_snmp(const struct view *view, struct snmp_status *status);
void report_publish_snmp(const struct view *view, const struct snmp_status *status);

#endif
