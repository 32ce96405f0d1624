#include "core/report/snmp.h"

#include "core/speaker/wiring.h"

#include <string.h>

/* Leaves out the rows that are not in use. */
static void copy_status(struct snmp_status *to, const struct snmp_status *from)
{
    memcpy(to, from, offsetof(struct snmp_status, hosts) + from->host_count * sizeof *from->hosts);
}

void report_snmp(const struct view *view, struct snmp_status *status)
{
    view->lock(view->host);
    copy_status(status, &view->speaker->snmp);
    view->unlock(view->host);
}

void report_publish_snmp(const struct view *view, const struct snmp_status *status)
{
    view->lock(view->host);
    copy_status(&view->speaker->snmp, status);
    view->unlock(view->host);
}
