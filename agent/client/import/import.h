/*
 * Turns a router's configuration into an msdpd.conf. This is the importer's only public header.
 *
 * An import goes in stages: from bytes to UTF-8 (encoding), to statements (terminal), to whole
 * keywords (spelling), to blocks (blocks, or junos/syntax), and through a dialect's reader to the
 * result. It reads no file.
 *
 * The result never allows more than the router did without saying so. A filter, limit or secret
 * that cannot be carried over leaves a line that keeps the result from loading.
 */
#ifndef AGENT_CLIENT_IMPORT_IMPORT_H
#define AGENT_CLIENT_IMPORT_IMPORT_H

#include <stdbool.h>
#include <stdio.h>

struct import_options {
    const char *file_name;
    const char *dialect; /* one of import_dialect_name(), or NULL to detect it */
    const char *vrf;     /* or NULL for the default instance */
    bool all_vrfs;       /* in place of `vrf` */
};

enum import_result {
    IMPORT_DONE,       /* the result loads */
    IMPORT_INCOMPLETE, /* it has lines to be filled in */
    IMPORT_FAILED,     /* there is no result */
};

/* NULL past the last. */
const char *import_dialect_name(size_t index);

/* Writes the result to `out`, and a `FILE:LINE: remark` for each remark in it to `messages`. */
enum import_result import_config(const struct import_options *options, const void *bytes,
                                 size_t size, FILE *out, FILE *messages);

#endif
