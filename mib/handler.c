#include "mib/handler.h"

#include "mib/system_tables.h"

static const struct mib_module *const modules[] = {&msdp_mib, &alarm_mib, &system_mib,
                                                   &snmp_group_mib, &snmp_v3_mib};

/* A column of a table, and its OID. Column 0 comes before the first. */
struct object {
    const struct mib_table *table;
    oid column;
    oid name[MAX_OID_LEN];
    size_t length;
};

static bool next_object(struct object *object)
{
    do {
        if (++object->column > MAX_COLUMN) {
            object->column = 0;
            object->table++;
        }
        if (!object->table->columns)
            return false;
    } while (!(object->table->columns >> object->column & 1));

    object->length = object->table->entry.length;
    memcpy(object->name, object->table->entry.ids, object->length * sizeof(oid));
    object->name[object->length++] = object->column;
    return true;
}

static bool is_beneath(const netsnmp_variable_list *variable, const struct object *object)
{
    return variable->name_length >= object->length &&
           memcmp(variable->name, object->name, object->length * sizeof(oid)) == 0;
}

static struct mib_position position_in(const struct object *object,
                                       const netsnmp_variable_list *variable, bool inclusive)
{
    return (struct mib_position){variable->name + object->length,
                                 variable->name_length - object->length, inclusive};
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
    for (struct object object = {.table = module->tables}; next_object(&object);) {
        if (!is_beneath(variable, &object))
            continue;
        struct mib_position position = position_in(&object, variable, true);
        struct mib_row row = {0};
        if (!object.table->seek(context, &position, &row) ||
            snmp_oid_compare(row.index, row.index_length, position.index, position.length) != 0)
            return SNMP_NOSUCHINSTANCE;
        mib_set_value(variable, row.values[object.column]);
        return 0;
    }
    return SNMP_NOSUCHOBJECT;
}

bool mib_get_next(const struct mib_context *context, const struct mib_module *module,
                  netsnmp_variable_list *variable, bool inclusive)
{
    for (struct object object = {.table = module->tables}; next_object(&object);) {
        struct mib_position position = {.index = object.name};
        if (is_beneath(variable, &object))
            position = position_in(&object, variable, inclusive);
        else if (snmp_oid_compare(variable->name, variable->name_length, object.name,
                                  object.length) > 0)
            continue;
        struct mib_row row = {0};
        if (!object.table->seek(context, &position, &row))
            continue;
        memcpy(object.name + object.length, row.index, row.index_length * sizeof(oid));
        snmp_set_var_objid(variable, object.name, object.length + row.index_length);
        mib_set_value(variable, row.values[object.column]);
        return true;
    }
    return false;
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

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    (void)handler;
    const struct mib_context *context = registration->my_reg_void;
    const struct mib_module *module = module_of(registration->rootoid, registration->rootoid_len);
    for (netsnmp_request_info *request = requests; request; request = request->next) {
        if (request->processed)
            continue;
        if (info->mode == MODE_GETNEXT) {
            mib_get_next(context, module, request->requestvb, request->inclusive != 0);
        } else if (info->mode == MODE_GETBULK) {
            get_bulk(context, module, request);
        } else if (info->mode == MODE_GET) {
            int error = mib_get(context, request->requestvb);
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
