/*
 * Encodes what goes to a peer when its socket is writable. Nothing is encoded ahead of time, so a
 * peer has no output queue here: the modules above write their messages through a hook.
 *
 * A batch packs SA entries into as few messages as it can, up to 255 of one RP in each.
 */
#ifndef CORE_PEER_OUTPUT_H
#define CORE_PEER_OUTPUT_H

#include "core/event/telemetry.h"
#include "core/peer/session.h"
#include "core/peer/table.h"

enum {
    OUTPUT_MIN_SIZE = 2 * TLV_MAX_SIZE,
    BATCH_MAX_ENTRIES = 32 * SA_MAX_ENTRIES,
    BATCH_TABLE_BITS = 14,
};

/* A peer's output buffer and its counters. */
struct writer {
    uint8_t *at;
    uint8_t *end;
    uint64_t *counters;
    struct batch *batch; /* for any user of the writer, one at a time */
    msdp_time now;
};

static inline size_t writer_room(const struct writer *writer)
{
    return (size_t)(writer->end - writer->at);
}

/* The entries of one RP, as a list through batch.next. */
struct batch_chain {
    ipv4 rp;
    uint16_t first;
    uint16_t last;
    uint16_t count;
    uint16_t bucket;
};

/* The zero value is ready for batch_start(). */
struct batch {
    struct writer *writer;
    enum tlv_type type;
    size_t room; /* bytes not yet promised to an entry */
    size_t count;
    size_t chain_count;
    struct source_group entries[BATCH_MAX_ENTRIES];
    uint16_t next[BATCH_MAX_ENTRIES];
    struct batch_chain chains[BATCH_MAX_ENTRIES];
    uint16_t table[1 << BATCH_TABLE_BITS]; /* by hash of the RP: 1 + a chain, or 0 */
};

/* The batch will write at most `room` bytes. */
void batch_start(struct batch *batch, struct writer *writer, enum tlv_type type, size_t room);

static inline bool batch_is_full(const struct batch *batch)
{
    return batch->count == BATCH_MAX_ENTRIES || batch->room < SA_HEADER_SIZE + SA_ENTRY_SIZE;
}

static inline bool batch_has_room_for_packet(const struct batch *batch, size_t size)
{
    return batch->room >= SA_HEADER_SIZE + SA_ENTRY_SIZE + size;
}

void batch_add(struct batch *batch, const struct sa_key *key);
/* Writes a message of this one entry with encapsulated data. */
void batch_add_with_packet(struct batch *batch, const struct sa_key *key, const uint8_t *packet,
                           size_t size);
void batch_finish(struct batch *batch);

struct output_hook {
    void *context;
    /* Writes a bounded share of the peer's messages. Returns whether more are waiting. */
    bool (*write)(void *context, struct peer *peer, struct writer *writer);
};

struct output {
    struct peer_table *peers;
    struct sessions *sessions;
    struct telemetry *telemetry;

    struct output_hook hook;
};

void output_init(struct output *output, struct peer_table *peers, struct sessions *sessions,
                 struct telemetry *telemetry, struct output_hook hook);

/* As speaker_output(). All speakers share one batch, so one thread must make all these calls. */
size_t output_write(struct output *output, peer_id id, uint8_t *buffer, size_t capacity, bool *more,
                    msdp_time now);

#endif
