/*
 * Prometheus's text format.
 *
 * The samples of a family must stand together, but they are read one VRF after another. So each
 * family collects its own text, and the texts are joined at the end.
 */
#ifndef REST_EXPOSITION_H
#define REST_EXPOSITION_H

#include "core/base/vec.h"

#include <stdbool.h>
#include <stdint.h>

/* It starts as zeros. */
struct exposition {
    const char *vrf; /* for the label of the samples that follow; the default VRF has none */
    bool failed;     /* memory ran out */
    VEC(struct family_text *) families;
    size_t latest; /* the index of the family that was last asked for */
};

struct family {
    const struct exposition *exposition;
    struct family_text *text; /* NULL if memory ran out */
};

/* Begins the family "msdpd_NAME" or goes on with it. A name with "_total" is that of a counter. */
struct family family_of(struct exposition *exposition, const char *name, const char *help);

/* `labels` are names and values by turns, up to a NULL. */
void family_add(const struct family *family, uint64_t value, const char *const *labels);

#define SAMPLE(family, value, ...)                                                                 \
    family_add(family, value, (const char *const[]){__VA_ARGS__, NULL})

/* Frees the families and returns the whole text, to be freed. NULL if memory ever ran out. */
char *exposition_finish(struct exposition *exposition, size_t *size);

#endif
