#include "mib/rows.h"

#include <arpa/inet.h>

const struct mib_name mib_sys_up_time = MIB_NAME(1, 3, 6, 1, 2, 1, 1, 3, 0);
const struct mib_name mib_snmp_trap_oid = MIB_NAME(1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0);

struct mib_name mib_context_name_instance(const char *vrf)
{
    struct mib_name name = MIB_NAME(1, 3, 6, 1, 6, 3, 16, 1, 1, 1, 1, strlen(vrf));
    for (; *vrf; vrf++)
        name.ids[name.length++] = (unsigned char)*vrf;
    return name;
}

uint32_t mib_timestamp(const struct mib_context *context, msdp_time time)
{
    if (time == TIME_UNSET || time < context->master_started)
        return 0;
    return (uint32_t)((time - context->master_started) / 10);
}

bool mib_index_is_after(const oid *index, size_t length, const struct mib_position *position)
{
    int order = snmp_oid_compare(index, length, position->index, position->length);
    return order > 0 || (order == 0 && position->inclusive);
}

void mib_put_address(oid *index, ipv4 address)
{
    for (int i = 0; i < 4; i++)
        index[i] = address >> (24 - 8 * i) & 255;
}

struct mib_value mib_name_value(const struct mib_name *name)
{
    return (struct mib_value){ASN_OBJECT_ID, (uint32_t)(name->length * sizeof(oid)), name->ids};
}

struct mib_value mib_text_value(const char *text)
{
    return (struct mib_value){ASN_OCTET_STR, (uint32_t)strlen(text), text};
}

int mib_set_value(netsnmp_variable_list *variable, struct mib_value value)
{
    if (value.data)
        return snmp_set_var_typed_value(variable, value.type, value.data, value.number);
    uint32_t bytes = htonl(value.number);
    if (value.type == ASN_IPADDRESS)
        return snmp_set_var_typed_value(variable, value.type, &bytes, 4);
    if (value.type == ASN_OCTET_STR)
        return snmp_set_var_typed_value(variable, value.type, (const u_char *)&bytes + 2, 2);
    return snmp_set_var_typed_integer(variable, value.type, (long)value.number);
}

bool mib_add_value(netsnmp_pdu *pdu, const struct mib_name *name, struct mib_value value)
{
    netsnmp_variable_list *variable = snmp_add_null_var(pdu, name->ids, name->length);
    return variable && mib_set_value(variable, value) == 0;
}
