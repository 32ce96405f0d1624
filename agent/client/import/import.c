#include "agent/client/import/import.h"

#include "agent/client/import/all_instances.h"
#include "agent/client/import/blocks.h"
#include "agent/client/import/boundary_remarks.h"
#include "agent/client/import/dialects.h"
#include "agent/client/import/encoding.h"
#include "agent/client/import/lists.h"
#include "agent/client/import/result.h"
#include "agent/client/import/spelling.h"
#include "agent/client/import/terminal.h"
#include "agent/client/import/unread_lines.h"
#include "core/config/decode.h"

#include <errno.h>
#include <string.h>

#define ALL_VRFS_HINT "--all-vrfs brings all instances into one file\n"

const char *import_dialect_name(size_t index)
{
    return dialect_at(index) ? dialect_at(index)->name : NULL;
}

static void print_names(const instance_names *names, FILE *out)
{
    VEC_EACH (name, names)
        fprintf(out, "%s%s", name == names->items ? "" : ", ", *name);
    fputc('\n', out);
}

static void report_nothing(const struct import *import, const struct import_options *options,
                           const struct dialect *dialect, FILE *messages)
{
    result_report(import, options->file_name, messages);
    fprintf(messages, "%s: found no MSDP configuration", options->file_name);
    if (dialect && (options->dialect || import->other_instances.count > 0))
        fprintf(messages, " of %s", dialect->title);
    if (import->other_instances.count == 0) {
        fputs(options->dialect ? "\n" : ", or the file is in an unknown dialect\n", messages);
        return;
    }
    fprintf(messages,
            " in the instance %s; --vrf takes one of: ", import->vrf ? import->vrf : "default");
    print_names(&import->other_instances, messages);
    fprintf(messages, "%s: " ALL_VRFS_HINT, options->file_name);
}

static void report_failure(const struct import *import, const char *file_name, FILE *messages)
{
    fputs(file_name, messages);
    if (import->refusal_line)
        fprintf(messages, ":%u", import->refusal_line);
    fprintf(messages, ": %s\n", *import->refusal ? import->refusal : "out of memory");
}

static void print_heading(const struct import *import, const struct dialect *dialect, FILE *out)
{
    fprintf(out, "! Imported from %s%s%s.\n", dialect->title, import->vrf ? ", instance " : "",
            import->vrf ? import->vrf : "");
    fputs("! This host must have the router's local addresses. Limits that the router has by\n"
          "! default are not in its configuration, and so not here.\n",
          out);
    if (import->vrfs.count > 0)
        fputs("! Each VRF but the default one needs a Linux VRF device of its name.\n", out);
}

static void report_totals(const struct import *import, const char *file_name,
                          const struct dialect *dialect, FILE *messages)
{
    if (import->other_instances.count > 0) {
        fprintf(messages, "%s: other instances are left for --vrf: ", file_name);
        print_names(&import->other_instances, messages);
        fprintf(messages, "%s: " ALL_VRFS_HINT, file_name);
    }
    if (import->vrfs.count > 0) {
        fprintf(messages, "%s: the result has these VRFs: ", file_name);
        print_names(&import->vrfs, messages);
    }
    fprintf(messages,
            "%s: read as %s: %zu peer%s, %zu to check, %zu not carried over, %zu to fill in\n",
            file_name, dialect->title, import->peers.count, import->peers.count == 1 ? "" : "s",
            result_count(import, ITEM_TO_CHECK), result_count(import, ITEM_DROPPED),
            result_count(import, ITEM_TO_FILL_IN));
}

/* Returns the dialect, or NULL if none is detected. */
static const struct dialect *convert(struct import *import, const struct import_options *options,
                                     char *text, const char *encoding)
{
    terminal_read(import, text);
    const struct dialect *dialect =
        options->dialect ? dialect_named(options->dialect) : dialect_detect(import);
    if (!dialect) {
        refuse_unread_msdp(import);
        return NULL;
    }
    spell_statements(import, dialect->commands);
    if (dialect->prepare)
        dialect->prepare(import);
    if (import->has_failed)
        return dialect;
    find_blocks(import);
    if (options->all_vrfs) {
        read_all_instances(import, dialect, !options->dialect, encoding);
    } else {
        dialect->read(import);
        if (!options->dialect)
            refuse_unread_msdp(import);
    }
    if (!import->found_instance || import->has_failed)
        return dialect;
    convert_lists(import, dialect->convert_list);
    report_unread_lines(import, dialect->title);
    report_missing_peers(import);
    if (!options->all_vrfs)
        suggest_rpf_rules(import, dialect);
    convert_snmp(import, dialect->read_snmp, dialect->convert_list);
    if (encoding)
        result_flag_encoding(import, encoding);
    result_check(import);
    if (!options->all_vrfs)
        report_boundaries(import, dialect->find_boundaries, dialect->convert_list);
    return dialect;
}

/* Returns the file as UTF-8, for the caller to free, or NULL if the import has failed. */
static char *decode(struct import *import, const void *bytes, size_t size, const char **encoding)
{
    converted_text converted = {0};
    char *text = NULL;
    const char *failure;
    if (size > CONFIG_MAX_BYTES) {
        import_refuse(import, 0, "the file is larger than %d MiB", CONFIG_MAX_BYTES >> 20);
    } else if (convert_legacy_text(bytes, size, &converted, encoding)) {
        import->file_size = converted.count ? converted.count : size;
        text = decode_terminal_log(converted.count ? converted.items : bytes, import->file_size,
                                   &failure);
        if (!text)
            import_refuse(import, 0, "%s", failure);
    } else if (errno == ENOMEM) {
        import->has_failed = true;
    } else {
        import_refuse(import, 0, "cannot convert it from %s: %s", *encoding, strerror(errno));
    }
    VEC_FREE(&converted);
    return text;
}

enum import_result import_config(const struct import_options *options, const void *bytes,
                                 size_t size, FILE *out, FILE *messages)
{
    struct import import = {
        .vrf = options->vrf && strcmp(options->vrf, "default") != 0 ? options->vrf : NULL};
    const char *encoding = NULL;
    char *text = decode(&import, bytes, size, &encoding);
    const struct dialect *dialect = text ? convert(&import, options, text, encoding) : NULL;
    enum import_result result = IMPORT_FAILED;
    if (import.has_failed) {
        report_failure(&import, options->file_name, messages);
    } else if (!dialect || !import.found_instance) {
        report_nothing(&import, options, dialect, messages);
    } else {
        print_heading(&import, dialect, out);
        result_print(&import, out);
        result_report(&import, options->file_name, messages);
        report_totals(&import, options->file_name, dialect, messages);
        result = result_count(&import, ITEM_TO_FILL_IN) ? IMPORT_INCOMPLETE : IMPORT_DONE;
    }
    import_free(&import);
    free(text);
    return result;
}
