/* Does what "msdpctl import -" does, but starts without msdpctl's dozens of shared libraries. */
#include "agent/client/import/import.h"
#include "agent/common/read_file.h"
#include "core/config/config.h"

#include <stdlib.h>

int main(void)
{
    file_contents contents = {0};
    if (!file_read_all(stdin, CONFIG_MAX_BYTES, &contents))
        abort();
    setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
    enum import_result result = import_config(&(struct import_options){.file_name = "stdin"},
                                              contents.items, contents.count, stdout, stderr);
    VEC_FREE(&contents);
    return result == IMPORT_DONE ? EXIT_SUCCESS : EXIT_FAILURE;
}
