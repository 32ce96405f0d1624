#include "agent/client/import/context.h"

#include "core/config/config.h"
#include "core/config/decode.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void import_refuse(struct import *import, unsigned line, const char *format, ...)
{
    if (import->has_failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(import->refusal, sizeof import->refusal, format, arguments);
    va_end(arguments);
    import->refusal_line = line;
    import->has_failed = true;
}

bool import_count_steps(struct import *import, size_t steps)
{
    import->steps += steps;
    if (import->steps > STEPS_BASE + (uint64_t)STEPS_PER_BYTE * import->file_size)
        import_refuse(import, 0,
                      "its lists, policies or blocks are used so many times over that reading them "
                      "takes more than %d million steps and %d for each byte of the file",
                      STEPS_BASE / 1000000, STEPS_PER_BYTE);
    return !import->has_failed;
}

void import_set_name(struct import *import, struct name_table *table, const char *name,
                     size_t number)
{
    if (!import->has_failed && !name_table_set(table, name, number))
        import->has_failed = true;
}

bool import_add_name(struct import *import, struct name_table *table, const char *name)
{
    if (name_table_get(table, name))
        return false;
    import_set_name(import, table, name, 1);
    return !import->has_failed;
}

const char *import_own(struct import *import, char *text)
{
    import->text_bytes += text ? strlen(text) : 0;
    if (import->text_bytes > TEXT_BASE + (uint64_t)TEXT_PER_BYTE * import->file_size)
        import_refuse(import, 0,
                      "written out for each peer and list, its lines take more than %d MiB and %d "
                      "times the size of the file",
                      TEXT_BASE >> 20, TEXT_PER_BYTE);
    if (text && !import->has_failed && VEC_ADD(&import->texts, text))
        return text;
    free(text);
    import->has_failed = true;
    return "";
}

const char *import_format(struct import *import, const char *format, ...)
{
    if (import->has_failed)
        return "";
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return import_own(import, length < 0 ? NULL : text);
}

bool import_note_instance(struct import *import, const char *name)
{
    const char *own = name ? name : "default";
    if (strchr(own, DECODE_BAD_CHARACTER))
        own = "(unreadable)";
    if (strcmp(own, import->vrf ? import->vrf : "default") == 0)
        return import->found_instance = true;
    if (import_add_name(import, &import->other_instance_names, own))
        IMPORT_ADD(import, &import->other_instances, own);
    return false;
}

void import_refer_to_list(struct import *import, enum ref_kind kind, const char *name,
                          struct statement *referrer)
{
    if (!import_add_name(import, &import->list_refs.names[kind], name))
        return;
    if (import->list_refs.list.count == CONFIG_MAX_LISTS)
        import_refuse(import, referrer->line,
                      "MSDP uses more than %d lists, which is msdpd's limit", CONFIG_MAX_LISTS);
    IMPORT_ADD(import, &import->list_refs.list, (struct list_ref){kind, name, referrer});
}

void list_refs_free(struct list_refs *list_refs)
{
    VEC_FREE(&list_refs->list);
    for (size_t i = 0; i < COUNT_OF(list_refs->names); i++)
        name_table_free(&list_refs->names[i]);
}

void import_check_peer_count(struct import *import, size_t count, const struct statement *last)
{
    if (count > CONFIG_MAX_PEERS)
        import_refuse(import, last ? last->line : 0,
                      "there are more than %d peers, which is msdpd's limit", CONFIG_MAX_PEERS);
}

void statement_skip(struct statement *statement)
{
    for (struct statement *part = statement; part < statement->end; part++)
        part->handled = true;
}

void import_free(struct import *import)
{
    VEC_EACH (text, &import->texts)
        free(*text);
    VEC_FREE(&import->texts);
    VEC_FREE(&import->statements);
    VEC_FREE(&import->word_index);
    VEC_FREE(&import->interfaces);
    VEC_FREE(&import->peers);
    name_table_free(&import->interface_numbers);
    name_table_free(&import->peer_positions);
    name_table_free(&import->other_instance_names);
    list_refs_free(&import->list_refs);
    name_table_free(&import->list_names);
    VEC_FREE(&import->other_instances);
    VEC_FREE(&import->items);
    VEC_FREE(&import->vrfs);
    name_table_free(&import->generated.names);
    VEC_FREE(&import->generated.reusable);
    name_table_free(&import->generated.reusable_positions);
}
