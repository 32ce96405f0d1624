#include "mib/regions.h"

#include "mib/alarm_tables.h"

enum {
    MSDP_WIDE_REGION_COUNT = 3,
    MSDP_REGION_COUNT = MSDP_WIDE_REGION_COUNT + 2 * (LAST_SA_COLUMN - FIRST_SA_COLUMN + 1),
    NAMED_MSDP_REGION_COUNT = 2,
};

static const struct mib_name wide_regions[MSDP_WIDE_REGION_COUNT] = {
    MIB_NAME(MSDP_MIB_OID),
    MIB_NAME(MSDP_OID, PEER_TABLE, 1),
    MIB_NAME(MSDP_OID, MESH_GROUP_TABLE, 1),
};

/* Many agents register table by table. Naming the tables too makes snmpd report that conflict. */
static const struct mib_name alarm_regions[] = {
    MIB_NAME(ALARM_MIB_OID),
    MIB_NAME(ALARM_MODEL_OID, ALARM_MODEL_TABLE),
    MIB_NAME(ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE),
    MIB_NAME(ALARM_ACTIVE_OID, ALARM_VARIABLE_TABLE),
    MIB_NAME(ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE, 1),
    MIB_NAME(ALARM_ACTIVE_OID, ALARM_VARIABLE_TABLE, 1),
};

static const struct mib_name named_regions[] = {
    MIB_NAME(MSDP_MIB_OID),
    MIB_NAME(MSDP_OID, SA_CACHE_TABLE, 1),
    [NAMED_MSDP_REGION_COUNT] = MIB_NAME(ALARM_MIB_OID),
    MIB_NAME(ALARM_ACTIVE_OID, ALARM_ACTIVE_TABLE),
    MIB_NAME(ALARM_ACTIVE_OID, ALARM_VARIABLE_TABLE, 1),
};

size_t mib_region_count(const char *context)
{
    return *context ? COUNT_OF(named_regions) : MSDP_REGION_COUNT + COUNT_OF(alarm_regions);
}

size_t msdp_region_count(const char *context)
{
    return *context ? NAMED_MSDP_REGION_COUNT : MSDP_REGION_COUNT;
}

struct mib_name mib_region(const char *context, size_t number)
{
    if (*context)
        return named_regions[number];
    if (number < MSDP_WIDE_REGION_COUNT)
        return wide_regions[number];
    if (number >= MSDP_REGION_COUNT)
        return alarm_regions[number - MSDP_REGION_COUNT];
    /* An SA's index starts with its group, so a column's rows all lie from 224 to 239. */
    number -= MSDP_WIDE_REGION_COUNT;
    return (struct mib_name)MIB_NAME(MSDP_OID, SA_CACHE_TABLE, 1, FIRST_SA_COLUMN + number / 2,
                                     number % 2 ? 239 : 224);
}
