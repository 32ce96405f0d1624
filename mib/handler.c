#include "mib/handler.h"

#include "mib/system_tables.h"

static const struct mib_module *const modules[] = {&msdp_mib, &alarm_mib, &system_mib,
                                                   &snmp_group_mib, &snmp_v3_mib};

/* Negative if the name comes before all of the table's columns, and positive if after them. */
static int compare_with_table(const netsnmp_variable_list *variable, const struct mib_table *table)
{
    for (size_t i = 0; i < table->entry.length && i < variable->name_length; i++)
        if (variable->name[i] != table->entry.ids[i])
            return COMPARE(variable->name[i], table->entry.ids[i]);
    return variable->name_length > table->entry.length ? 0 : -1;
}

static bool has_column(const struct mib_table *table, oid column)
{
    return column <= MAX_COLUMN && table->columns >> column & 1;
}

/* What follows the column in a name that lies within the table. */
static struct mib_position position_in(const struct mib_table *table,
                                       const netsnmp_variable_list *variable, bool inclusive)
{
    size_t start = table->entry.length + 1;
    return (struct mib_position){variable->name + start, variable->name_length - start, inclusive};
}

/* The module that has this OID, if any has it. */
static const struct mib_module *module_of(const oid *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(modules); i++) {
        const struct mib_name *root = &modules[i]->root;
        if (netsnmp_oid_is_subtree(root->ids, root->length, name, length) == 0)
            return modules[i];
    }
    return &msdp_mib;
}

int mib_get(const struct mib_context *context, netsnmp_variable_list *variable)
{
    const struct mib_module *module = module_of(variable->name, variable->name_length);
    for (const struct mib_table *table = module->tables; table->columns; table++) {
        if (compare_with_table(variable, table) != 0 ||
            !has_column(table, variable->name[table->entry.length]))
            continue;
        struct mib_position position = position_in(table, variable, true);
        struct mib_row row = {0};
        if (!table->seek(context, &position, &row) ||
            snmp_oid_compare(row.index, row.index_length, position.index, position.length) != 0)
            return SNMP_NOSUCHINSTANCE;
        mib_set_value(variable, row.values[variable->name[table->entry.length]]);
        return 0;
    }
    return SNMP_NOSUCHOBJECT;
}

static bool get_next_in_column(const struct mib_context *context, const struct mib_table *table,
                               oid column, struct mib_position position,
                               netsnmp_variable_list *variable)
{
    struct mib_row row = {0};
    if (!table->seek(context, &position, &row))
        return false;
    oid name[MAX_OID_LEN];
    size_t length = table->entry.length;
    memcpy(name, table->entry.ids, length * sizeof(oid));
    name[length++] = column;
    memcpy(name + length, row.index, row.index_length * sizeof(oid));
    snmp_set_var_objid(variable, name, length + row.index_length);
    mib_set_value(variable, row.values[column]);
    return true;
}

bool mib_get_next(const struct mib_context *context, const struct mib_module *module,
                  netsnmp_variable_list *variable, bool inclusive)
{
    for (const struct mib_table *table = module->tables; table->columns; table++) {
        int order = compare_with_table(variable, table);
        if (order > 0)
            continue;
        oid first = order == 0 ? variable->name[table->entry.length] : 0;
        for (oid column = first; column <= MAX_COLUMN && table->columns >> column; column++) {
            if (!has_column(table, column))
                continue;
            struct mib_position position = {.index = table->entry.ids};
            if (order == 0 && column == first)
                position = position_in(table, variable, inclusive);
            if (get_next_in_column(context, table, column, position, variable))
                return true;
        }
    }
    return false;
}

/*
 * SNMPv1 has no Counter64, so its GETNEXT passes over such values (RFC 3584 §4.2.2.1). The
 * library sees to that only while it applies views.
 */
static void get_next(const struct mib_context *context, const struct mib_module *module,
                     netsnmp_request_info *request, bool is_v1)
{
    netsnmp_variable_list *variable = request->requestvb;
    bool found = mib_get_next(context, module, variable, request->inclusive != 0);
    while (found && is_v1 && variable->type == ASN_COUNTER64) {
        snmp_set_var_typed_value(variable, ASN_NULL, NULL, 0);
        found = mib_get_next(context, module, variable, false);
    }
}

/* What lies past the module's end is left for the library to ask of the next. */
static void get_bulk(const struct mib_context *context, const struct mib_module *module,
                     netsnmp_request_info *request)
{
    while (mib_get_next(context, module, request->requestvb, request->inclusive != 0) &&
           request->repeat > 0 && request->requestvb->next_variable) {
        const netsnmp_variable_list *last = request->requestvb;
        request->requestvb = last->next_variable;
        snmp_set_var_objid(request->requestvb, last->name, last->name_length);
        request->inclusive = 0;
        request->repeat--;
    }
}

/* A context that is no VRF's has no objects. */
static bool choose_vrf(struct mib_context *context, const char *name)
{
    if (!*name)
        return true;
    context->view = contexts_find(context->all, name, strlen(name));
    context->all = NULL;
    return context->view != NULL;
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    (void)handler;
    struct mib_context context = *(const struct mib_context *)registration->my_reg_void;
    if (!choose_vrf(&context, pdu_context(info->asp->pdu))) {
        if (info->mode == MODE_GET)
            netsnmp_set_all_requests_error(info, requests, SNMP_NOSUCHOBJECT);
        return SNMP_ERR_NOERROR;
    }
    const struct mib_module *module = module_of(registration->rootoid, registration->rootoid_len);
    for (netsnmp_request_info *request = requests; request; request = request->next) {
        if (request->processed)
            continue;
        if (info->mode == MODE_GETNEXT) {
            get_next(&context, module, request, info->asp->pdu->version == SNMP_VERSION_1);
        } else if (info->mode == MODE_GETBULK) {
            get_bulk(&context, module, request);
        } else if (info->mode == MODE_GET) {
            int error = mib_get(&context, request->requestvb);
            if (error)
                netsnmp_set_request_error(info, request, error);
        }
    }
    return SNMP_ERR_NOERROR;
}

static bool register_module(struct mib_context *context, const struct mib_module *module)
{
    /* The library answers every SET to a read-only registration with notWritable. */
    netsnmp_handler_registration *registration = netsnmp_create_handler_registration(
        module->name, handle, module->root.ids, module->root.length,
        HANDLER_CAN_RONLY | HANDLER_CAN_GETBULK);
    if (!registration)
        return false;
    registration->my_reg_void = context;
    return netsnmp_register_handler(registration) == MIB_REGISTERED_OK;
}

bool mib_register(struct mib_context *context)
{
    for (size_t i = 0; i < COUNT_OF(modules); i++)
        if (!register_module(context, modules[i]))
            return false;
    return true;
}
