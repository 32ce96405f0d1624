#include "agent/client/import/all_instances.h"

#include "agent/client/import/boundary_remarks.h"
#include "agent/client/import/result.h"
#include "agent/client/import/words.h"

#include <string.h>

enum {
    STEPS_PER_VISIT = 5 /* to a statement, for each instance */
};

struct merger {
    struct import *whole;
    const struct dialect *dialect;
    bool is_detected;
    const char *encoding;
    struct statement *unread;    /* a copy of the statements, from before any instance was read */
    bool *is_handled;            /* for each statement: by the reader of some instance */
    VEC(const char *) instances; /* other than the default one, as the router names them */
    struct name_table vrfs;      /* the names that are taken */
    struct name_table shared;    /* the lines and remarks that several instances may bring */
};

static const char *copy(struct import *whole, const char *text)
{
    return text ? import_format(whole, "%s", text) : NULL;
}

/* What Linux would not take becomes `_`, and a name that is taken gets a number. */
static const char *substitute_name(struct merger *merger, const char *instance)
{
    char stem[VRF_NAME_SIZE];
    TEXT_COPY(stem, unquoted(merger->whole, instance));
    for (char *c = stem; *c; c++)
        if (config_vrf_name_problem((char[]){'_', *c, '\0'}) || (c == stem && *c == '-'))
            *c = '_';
    const char *name = copy(merger->whole, stem);
    for (unsigned number = 2; !merger->whole->has_failed; number++) {
        if (!config_vrf_name_problem(name) && import_add_name(merger->whole, &merger->vrfs, name))
            break;
        const char *suffix = import_format(merger->whole, "_%u", number);
        name = import_format(merger->whole, "%.*s%s", VRF_NAME_SIZE - 1 - (int)strlen(suffix), stem,
                             suffix);
    }
    return name;
}

/* Starts an instance's part of the result, and returns the name of its VRF. */
static const char *start_vrf(struct merger *merger, const char *instance)
{
    struct import *whole = merger->whole;
    const char *problem = instance ? config_vrf_name_problem(instance) : NULL;
    const char *vrf = !instance ? "" : problem ? substitute_name(merger, instance) : instance;
    IMPORT_ADD(whole, &whole->vrfs, vrf_text(vrf));
    emit(whole, NULL, "!");
    emit(whole, NULL, import_format(whole, "! VRF %s", vrf_text(vrf)));
    if (problem)
        flag_to_check(whole, NULL,
                      import_format(whole, "the instance %s is the VRF %s here, because %s",
                                    instance, vrf, problem));
    return vrf;
}

/* The text with `vrf NAME` after its first `ip msdp`. */
static const char *put_vrf_in(struct import *whole, const char *text, const char *vrf)
{
    const char *keywords = strstr(text, "ip msdp ");
    if (!keywords || !*vrf)
        return copy(whole, text);
    const char *rest = keywords + strlen("ip msdp");
    return import_format(whole, "%.*s vrf %s%s", (int)(rest - text), text, vrf, rest);
}

/* It may be a suggestion in a comment, but not a router's line that is only quoted. */
static bool is_msdp_line(const char *line)
{
    return after(line, "ip|!ip msdp") || after(line, "! if it is behind:");
}

/* Each instance's reader also meets the lines that are about the whole router. */
static bool is_repeated(struct merger *merger, const struct item *item)
{
    struct import *whole = merger->whole;
    if (item->line && (after(item->line, "snmp-server") || after(item->line, "no snmp-server")))
        return !import_add_name(whole, &merger->shared, copy(whole, item->line));
    return !item->line && item->from &&
           !import_add_name(whole, &merger->shared,
                            import_format(whole, "%u %s", item->from->line, item->remark));
}

static void add_item(struct import *whole, struct item item, const char *vrf)
{
    item.line = item.line && is_msdp_line(item.line) ? put_vrf_in(whole, item.line, vrf)
                                                     : copy(whole, item.line);
    item.remark = item.status == ITEM_SUGGESTED ? put_vrf_in(whole, item.remark, vrf)
                                                : copy(whole, item.remark);
    IMPORT_ADD(whole, &whole->items, item);
}

static void add_instance(struct merger *merger, struct import *part)
{
    struct import *whole = merger->whole;
    if (part->peers.count == 0)
        flag_to_check(part, NULL,
                      import_format(part, "the instance %s has no peer",
                                    part->vrf ? part->vrf : DEFAULT_VRF_NAME));
    suggest_rpf_rules(part, merger->dialect);
    if (merger->encoding)
        result_flag_encoding(part, merger->encoding);
    const char *vrf = start_vrf(merger, part->vrf);
    VEC_EACH (item, &part->items)
        if (!is_repeated(merger, item))
            add_item(whole, *item, vrf);
    VEC_EACH (list, &part->list_refs.list)
        import_refer_to_list(whole, list->kind, copy(whole, list->name), list->referrer);
    VEC_EACH (peer, &part->peers)
        IMPORT_ADD(whole, &whole->peers, copy(whole, *peer));
    import_check_peer_count(whole, whole->peers.count, NULL);
    for (size_t i = 0; i < part->statements.count; i++)
        merger->is_handled[i] |= part->statements.items[i].handled;

    size_t added = part->items.count;
    report_boundaries(part, merger->dialect->find_boundaries, merger->dialect->convert_list);
    for (; added < part->items.count; added++)
        add_item(whole, part->items.items[added], vrf);
    whole->found_instance = true;
}

/* The names that Linux allows are set aside first, so that no substitute can take one. */
static void note_instances(struct merger *merger, const struct import *part)
{
    struct import *whole = merger->whole;
    if (part->other_instances.count > MAX_VRFS)
        import_refuse(whole, 0, "MSDP runs in more than %d VRFs, which is msdpd's limit", MAX_VRFS);
    import_add_name(whole, &merger->vrfs, DEFAULT_VRF_NAME);
    VEC_EACH (name, &part->other_instances) {
        const char *instance = copy(whole, *name);
        IMPORT_ADD(whole, &merger->instances, instance);
        import_add_name(whole, &merger->vrfs, instance);
    }
}

/* Gives back what the part has borrowed, and passes on its cost and its failure. */
static void end_part(struct merger *merger, struct import *part)
{
    struct import *whole = merger->whole;
    if (part->has_failed)
        import_refuse(whole, part->refusal_line, "%s", part->refusal);
    whole->steps = part->steps;
    whole->word_index = part->word_index;
    part->word_index.items = NULL;
    part->statements.items = NULL;
    import_free(part);
    for (size_t i = 0; i < whole->statements.count; i++)
        whole->statements.items[i] = merger->unread[i];
}

/* Reading the default instance, which is NULL, also finds the others. */
static void read_instance(struct merger *merger, const char *instance)
{
    struct import *whole = merger->whole;
    if (!import_count_steps(whole, STEPS_PER_VISIT * whole->statements.count))
        return;
    struct import part = {
        .vrf = instance,
        .whole = whole,
        .file_size = whole->file_size,
        .statements = whole->statements,
        .spelled_by = whole->spelled_by,
        .word_index = whole->word_index,
        .text_bytes = whole->text_bytes,
        .steps = whole->steps,
    };
    merger->dialect->read(&part);
    if (!instance && merger->is_detected)
        refuse_unread_msdp(&part);
    if (!instance)
        note_instances(merger, &part);
    if (part.found_instance && !part.has_failed)
        add_instance(merger, &part);
    end_part(merger, &part);
}

void read_all_instances(struct import *whole, const struct dialect *dialect, bool is_detected,
                        const char *encoding)
{
    size_t count = whole->statements.count;
    struct merger merger = {whole,
                            dialect,
                            is_detected,
                            encoding,
                            .unread = calloc(count + 1, sizeof *merger.unread),
                            .is_handled = calloc(count + 1, sizeof *merger.is_handled)};
    if (merger.unread && merger.is_handled) {
        for (size_t i = 0; i < count; i++)
            merger.unread[i] = whole->statements.items[i];
        read_instance(&merger, NULL);
        VEC_EACH (instance, &merger.instances)
            read_instance(&merger, *instance);
        for (size_t i = 0; i < count; i++)
            whole->statements.items[i].handled |= merger.is_handled[i];
    } else {
        whole->has_failed = true;
    }
    free(merger.unread);
    free(merger.is_handled);
    VEC_FREE(&merger.instances);
    name_table_free(&merger.vrfs);
    name_table_free(&merger.shared);
}
