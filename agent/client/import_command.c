#include "agent/client/import_command.h"

#include "agent/client/errors.h"
#include "agent/client/import/import.h"
#include "agent/common/read_file.h"
#include "core/config/config.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

static void check_dialect(const char *name)
{
    char known[128] = "";
    for (size_t i = 0, used = 0; import_dialect_name(i); i++) {
        if (strcasecmp(name, import_dialect_name(i)) == 0)
            return;
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 import_dialect_name(i));
    }
    quit(EXIT_USAGE, "the dialect '%s' is not one of: %s", name, known);
}

int import_router(struct client *client, char **arguments)
{
    bool is_stdin = strcmp(arguments[0], "-") == 0;
    struct import_options options = {is_stdin ? "stdin" : arguments[0], client->dialect,
                                     client->vrf, client->all_vrfs};
    if (client->output->is_json)
        quit(EXIT_USAGE, "import prints a configuration, which has no JSON form");
    if (options.dialect)
        check_dialect(options.dialect);
    file_contents contents = {0};
    FILE *file = is_stdin ? stdin : fopen(arguments[0], "rbe");
    if (!file || !file_read_all(file, CONFIG_MAX_BYTES, &contents))
        quit(EXIT_FAILURE, "cannot read %s: %s", options.file_name, strerror(errno));
    fclose(file);
    setvbuf(stderr, NULL, _IOFBF, BUFSIZ); /* the remarks are written a character at a time */
    enum import_result result =
        import_config(&options, contents.items, contents.count, stdout, stderr);
    VEC_FREE(&contents);
    return result == IMPORT_DONE ? EXIT_SUCCESS : EXIT_FAILURE;
}
