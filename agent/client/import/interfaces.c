#include "agent/client/import/interfaces.h"

#include "agent/client/import/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

struct interface {
    const char *name; /* as one word */
    const char *number;
    struct statement *block;
    size_t next; /* with the same number, counted from 1 */
};

/* A type may itself start with digits, as in 100GE1/0/1. */
static size_t type_length(const char *name)
{
    size_t length = strspn(name, "0123456789");
    while (isalpha((unsigned char)name[length]) || name[length] == '-')
        length++;
    return length;
}

const char *take_interface_name(struct import *import, const char **text)
{
    const char *name = take(import, text);
    if (name[type_length(name)] || !isdigit((unsigned char)**text))
        return name;
    return import_format(import, "%s%s", name, take(import, text));
}

static const char *lower_case(struct import *import, const char *text)
{
    char *copy = strdup(text);
    for (char *at = copy; at && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return import_own(import, copy);
}

const char *short_interface_name(struct import *import, const char *name)
{
    size_t type = type_length(name);
    return lower_case(import,
                      import_format(import, "%.*s%s", type < 2 ? (int)type : 2, name, name + type));
}

bool is_same_interface(const char *a, const char *b)
{
    size_t length = type_length(a) < type_length(b) ? type_length(a) : type_length(b);
    return strncasecmp(a, b, length) == 0 && a[length] != '-' && b[length] != '-';
}

static void list_interfaces(struct import *import)
{
    VEC_EACH (block, &import->statements) {
        const char *text = after(block->text, "interface");
        if (text && block->end > block + 1) {
            const char *name = take_interface_name(import, &text);
            IMPORT_ADD(
                import, &import->interfaces,
                (struct interface){name, lower_case(import, name + type_length(name)), block, 0});
        }
    }
    for (size_t position = import->interfaces.count; position > 0; position--) {
        struct interface *interface = &import->interfaces.items[position - 1];
        interface->next = name_table_get(&import->interface_numbers, interface->number);
        import_set_name(import, &import->interface_numbers, interface->number, position);
    }
}

/* Either type may be the shortened one. */
static bool has_type(const struct interface *interface, const char *name, bool may_be_short)
{
    size_t own = type_length(interface->name);
    size_t given = type_length(name);
    return (may_be_short || own == given) &&
           strncasecmp(interface->name, name, own < given ? own : given) == 0;
}

/* What follows the pattern in the last such line of the interface, other than a secondary. */
static const char *setting_of(struct import *import, const char *name, const char *pattern)
{
    size_t first =
        name_table_get(&import->interface_numbers, lower_case(import, name + type_length(name)));
    const char *setting = NULL;
    bool found = false;
    for (int may_be_short = 0; may_be_short < 2 && !found; may_be_short++) {
        for (size_t position = first; position && import_count_steps(import, 2);) {
            const struct interface *interface = &import->interfaces.items[position - 1];
            position = interface->next;
            if (!has_type(interface, name, may_be_short))
                continue;
            import_count_steps(import, 4 * (size_t)(interface->block->end - interface->block));
            found = true;
            for (const struct statement *line = interface->block + 1; line < interface->block->end;
                 line++)
                if (after(line->text, pattern) && !after_any(line->text, "secondary|sub|virtual"))
                    setting = after(line->text, pattern);
        }
    }
    return setting;
}

const char *interface_address(struct import *import, const char *name)
{
    if (!import->has_listed_interfaces)
        list_interfaces(import);
    import->has_listed_interfaces = true;
    const char *donor = setting_of(import, name, "ip|ipv4 unnumbered");
    if (!donor)
        donor = setting_of(import, name, "ip address unnumbered");
    if (donor) {
        skip(&donor, "interface");
        name = take_interface_name(import, &donor);
    }
    const char *setting = setting_of(import, name, "ip|ipv4 address");
    const char *address =
        setting ? import_format(import, "%.*s", (int)strcspn(setting, " /"), setting) : "";
    return after(address, "@") ? address : NULL;
}
