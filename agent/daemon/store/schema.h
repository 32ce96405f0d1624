/*
 * The tables of the store, and the migrations that lead to them. docs/history.md describes them.
 *
 * The format is a promise: a migration that has been released is never changed. To change the
 * format, add one to the end of the list in schema.c, and a store of that version to tests/store.
 */
#ifndef AGENT_DAEMON_STORE_SCHEMA_H
#define AGENT_DAEMON_STORE_SCHEMA_H

#include <stdint.h>

#define STORE_FILE_NAME "history.db"

enum {
    STORE_APPLICATION_ID = 0x4d534450, /* "MSDP" */
    STORE_VERSION = 1,
    DEFAULT_VRF = 1,

    /* A bucket holds the lifetimes whose ids differ only in so many low bits, and of one class. */
    BUCKET_ID_BITS = 15,
    BUCKET_CLASSES = 32,
    CLASS_OPEN = BUCKET_CLASSES - 1,
};

/* The statements that turn a store of the version before into one of this version. */
const char *schema_migration(int version);

/* A statement that is in error unless every table of the present version is there. */
extern const char schema_probe[];

/* The class of a lifetime that has ended is the number of bits in its length in seconds. */
int schema_class_of(int64_t milliseconds);

static inline int64_t schema_bucket_of(int64_t id, int class)
{
    return (id >> BUCKET_ID_BITS) * BUCKET_CLASSES + class;
}

#endif
