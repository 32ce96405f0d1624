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
    STORE_VERSION = 2,
    DEFAULT_VRF = 1,
    /* Each VRF has its own range of sequence numbers, and so its own buckets. */
    SEQUENCE_BITS = 40,

    /* A bucket holds the lifetimes whose ids differ only in so many low bits, and of one class. */
    BUCKET_ID_BITS = 15,
    BUCKET_CLASSES = 32,
    CLASS_OPEN = BUCKET_CLASSES - 1,
};

/* How much longer than its row says a run is known to have lasted. */
#define RUN_HEARTBEAT "iif(on_heartbeat, max(0, (SELECT verified FROM heartbeat) - verified), 0)"

/*
 * Selects from the samples of VRF ?1 and step ?2, in the slots from ?3 to ?4, oldest first. It goes
 * from slot to slot, so the samples of other VRFs are not read.
 */
#define SELECT_SAMPLES(columns)                                                                    \
    "WITH RECURSIVE slots(place) AS (SELECT min(slot) FROM samples WHERE step = ?2 AND slot >= ?3" \
    " UNION ALL SELECT (SELECT min(slot) FROM samples WHERE step = ?2 AND slot > place)"           \
    " FROM slots WHERE place < ?4) SELECT " columns " FROM slots CROSS JOIN samples"               \
    " WHERE step = ?2 AND slot = place AND vrf = ?1 AND place <= ?4"

/* The statements that turn a store of the version before into one of this version. */
const char *schema_migration(int version);

/* A statement that is in error unless every table of the present version is there. */
extern const char schema_probe[];

/* The class of a lifetime that has ended is the number of bits in its length in seconds. */
int schema_class_of(int64_t milliseconds);

/* The VRF's sequence numbers lie above this one, and below that of the next VRF. */
static inline int64_t schema_sequence_base(int64_t vrf)
{
    return (vrf - 1) * (INT64_C(1) << SEQUENCE_BITS);
}

static inline int64_t schema_bucket_of(int64_t id, int class)
{
    return (id >> BUCKET_ID_BITS) * BUCKET_CLASSES + class;
}

/* The lowest and the highest bucket of a VRF, as values for BETWEEN. */
#define BUCKETS_OF(vrf)                                                                            \
    NUMBER(schema_bucket_of(schema_sequence_base(vrf), 0)),                                        \
        NUMBER(schema_bucket_of(schema_sequence_base((vrf) + 1), 0) - 1)

#endif
