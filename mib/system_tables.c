#include "mib/system_tables.h"

#include <sys/utsname.h>

#define SYSTEM_OID 1, 3, 6, 1, 2, 1, 1
#define SNMP_GROUP_OID 1, 3, 6, 1, 2, 1, 11
#define SNMP_MODULES_OID 1, 3, 6, 1, 6, 3

#define STATISTIC(which) COUNTER(snmp_get_statistic(which))

enum {
    SERVICES_OF_A_HOST = 72, /* layers 4 and 7 */
    AUTHENTICATION_TRAPS_DISABLED = 2,
};

/* msdpd has no enterprise number. This is the ID of any Net-SNMP agent on Linux. */
static const struct mib_name object_id = MIB_NAME(1, 3, 6, 1, 4, 1, 8072, 3, 2, 10);

static const struct {
    struct mib_name id;
    const char *description;
} capabilities[] = {
    {MIB_NAME(SNMP_MODULES_OID, 1), "SNMPv2-MIB (RFC 3418)"},
    {MIB_NAME(MSDP_MIB_OID), "MSDP-MIB (RFC 4624)"},
    {MIB_NAME(ALARM_MIB_OID), "ALARM-MIB (RFC 3877)"},
};

static bool place(const struct mib_context *context, const struct mib_position *position,
                  struct mib_row *row, oid index)
{
    row->index[0] = index;
    row->index_length = 1;
    return context->location && mib_index_is_after(row->index, 1, position);
}

static bool seek_system(const struct mib_context *context, const struct mib_position *position,
                        struct mib_row *row)
{
    struct utsname host;
    if (!place(context, position, row, 0))
        return false;
    TEXT_COPY(row->text, uname(&host) == 0 ? host.nodename : "");
    row->values[1] = mib_text_value(PACKAGE_STRING ", an MSDP speaker"); /* sysDescr */
    row->values[2] = mib_name_value(&object_id);                         /* sysObjectID */
    row->values[3] = TIMESTAMP(context, view_now(context->view));        /* sysUpTime */
    row->values[4] = mib_text_value(context->contact);                   /* sysContact */
    row->values[5] = mib_text_value(row->text);                          /* sysName */
    row->values[6] = mib_text_value(context->location);                  /* sysLocation */
    row->values[7] = INTEGER(SERVICES_OF_A_HOST);                        /* sysServices */
    row->values[8] = VALUE(ASN_TIMETICKS, 0);                            /* sysORLastChange */
    return true;
}

static bool seek_capability(const struct mib_context *context, const struct mib_position *position,
                            struct mib_row *row)
{
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        if (!place(context, position, row, i + 1))
            continue;
        row->values[2] = mib_name_value(&capabilities[i].id);         /* sysORID */
        row->values[3] = mib_text_value(capabilities[i].description); /* sysORDescr */
        row->values[4] = VALUE(ASN_TIMETICKS, 0);                     /* sysORUpTime */
        return true;
    }
    return false;
}

static bool seek_snmp_group(const struct mib_context *context, const struct mib_position *position,
                            struct mib_row *row)
{
    /* The library keeps these in the order of their objects. */
    for (int column = 1; column <= 32; column++)
        row->values[column] = STATISTIC(STAT_SNMPINPKTS + column - 1);
    row->values[30] = INTEGER(AUTHENTICATION_TRAPS_DISABLED);
    return place(context, position, row, 0);
}

static bool seek_engine(const struct mib_context *context, const struct mib_position *position,
                        struct mib_row *row)
{
    if (!place(context, position, row, 0))
        return false;
    size_t length = snmpv3_get_engineID((u_char *)row->text, sizeof row->text);
    row->values[1] = (struct mib_value){ASN_OCTET_STR, (uint32_t)length, row->text};
    row->values[2] = INTEGER(snmpv3_local_snmpEngineBoots());
    row->values[3] = INTEGER(snmpv3_local_snmpEngineTime());
    row->values[4] = INTEGER(SNMP_MESSAGE_SIZE); /* snmpEngineMaxMessageSize */
    return true;
}

static bool seek_mpd_counters(const struct mib_context *context,
                              const struct mib_position *position, struct mib_row *row)
{
    for (int i = STAT_MPD_STATS_START; i <= STAT_MPD_STATS_END; i++)
        row->values[1 + i - STAT_MPD_STATS_START] = STATISTIC(i);
    return place(context, position, row, 0);
}

static bool seek_usm_counters(const struct mib_context *context,
                              const struct mib_position *position, struct mib_row *row)
{
    for (int i = STAT_USM_STATS_START; i <= STAT_USM_STATS_END; i++)
        row->values[1 + i - STAT_USM_STATS_START] = STATISTIC(i);
    return place(context, position, row, 0);
}

static const struct mib_table system_tables[] = {
    {MIB_NAME(SYSTEM_OID), COLUMNS(1, 8), seek_system},
    {MIB_NAME(SYSTEM_OID, 9, 1), COLUMNS(2, 4), seek_capability},
    {.columns = 0},
};

/* Of the obsolete counters, only those of requests, answers and traps are served. */
static const struct mib_table snmp_group_tables[] = {
    {MIB_NAME(SNMP_GROUP_OID), COLUMNS(1, 6) | COLUMN(13) | COLUMNS(15, 17) | COLUMNS(28, 32),
     seek_snmp_group},
    {.columns = 0},
};

static const struct mib_table v3_tables[] = {
    {MIB_NAME(SNMP_MODULES_OID, 10, 2, 1), COLUMNS(1, 4), seek_engine},
    {MIB_NAME(SNMP_MODULES_OID, 11, 2, 1), COLUMNS(1, 3), seek_mpd_counters},
    {MIB_NAME(SNMP_MODULES_OID, 15, 1, 1), COLUMNS(1, 6), seek_usm_counters},
    {.columns = 0},
};

const struct mib_module system_mib = {"system", MIB_NAME(SYSTEM_OID), system_tables};
const struct mib_module snmp_group_mib = {"snmp", MIB_NAME(SNMP_GROUP_OID), snmp_group_tables};
const struct mib_module snmp_v3_mib = {"snmpModules", MIB_NAME(SNMP_MODULES_OID), v3_tables};
