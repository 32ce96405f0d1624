#include "core/peer/output.h"

#include "core/peer/debug.h"

#include <assert.h>
#include <string.h>

/* It is large, and empty between writes. */
static struct batch shared_batch;

void output_init(struct output *output, struct peer_table *peers, struct sessions *sessions,
                 struct telemetry *telemetry, struct output_hook hook)
{
    output->peers = peers;
    output->sessions = sessions;
    output->telemetry = telemetry;
    output->hook = hook;
}

static void write_keepalive(struct peer *peer, struct writer *writer)
{
    peer->keepalive_due = false;
    writer->at = keepalive_encode(writer->at);
    writer->counters[COUNT_OUT_MESSAGES]++;
    writer->counters[COUNT_OUT_KEEPALIVES]++;
}

size_t output_write(struct output *output, peer_id id, uint8_t *buffer, size_t capacity, bool *more,
                    msdp_time now)
{
    assert(capacity >= OUTPUT_MIN_SIZE);
    struct peer *peer = output->peers->by_id[id];
    *more = false;
    if (!peer || peer->state != PEER_ESTABLISHED)
        return 0;

    struct writer writer = {
        .end = buffer + capacity, .counters = peer->counters, .batch = &shared_batch, .now = now};
    writer.at = buffer;
    if (peer->keepalive_due)
        write_keepalive(peer, &writer);
    *more = output->hook.write(output->hook.context, peer, &writer);
    /* RFC 3618 §5.5: when the KeepAlive timer has run out, any other message serves as well. */
    if (writer.at == buffer && peer->keepalive_at == TIME_NEVER)
        write_keepalive(peer, &writer);

    size_t size = (size_t)(writer.at - buffer);
    session_output_taken(output->sessions, peer, size > 0, *more, now);
    if (size > 0)
        debug_output(output->telemetry, peer, cursor_over(buffer, size), now);
    return size;
}

void batch_start(struct batch *batch, struct writer *writer, enum tlv_type type, size_t room)
{
    batch->writer = writer;
    batch->type = type;
    batch->room = room;
}

static struct batch_chain *chain_of(struct batch *batch, ipv4 rp)
{
    uint32_t bucket = rp * 0x9e3779b1U >> (32 - BATCH_TABLE_BITS);
    for (; batch->table[bucket]; bucket = (bucket + 1) % (1U << BATCH_TABLE_BITS)) {
        struct batch_chain *chain = &batch->chains[batch->table[bucket] - 1];
        if (chain->rp == rp)
            return chain;
    }
    struct batch_chain *chain = &batch->chains[batch->chain_count++];
    batch->table[bucket] = (uint16_t)batch->chain_count;
    uint16_t first = (uint16_t)batch->count;
    *chain = (struct batch_chain){rp, first, first, 0, (uint16_t)bucket};
    return chain;
}

void batch_add(struct batch *batch, const struct sa_key *key)
{
    struct batch_chain *chain = chain_of(batch, key->rp);
    uint16_t index = (uint16_t)batch->count++;
    batch->entries[index] = (struct source_group){.group = key->group, .source = key->source};
    batch->next[chain->last] = index;
    chain->last = index;
    if (chain->count++ % SA_MAX_ENTRIES == 0)
        batch->room -= SA_HEADER_SIZE;
    batch->room -= SA_ENTRY_SIZE;
}

static void write_header(struct batch *batch, ipv4 rp, size_t count, size_t data_size)
{
    struct writer *writer = batch->writer;
    writer->at = sa_encode_header(writer->at, batch->type, rp, count, data_size);
    writer->counters[COUNT_OUT_MESSAGES]++;
    writer->counters[batch->type == TLV_SA ? COUNT_OUT_SAS : COUNT_OUT_SA_RESPONSES]++;
    writer->counters[COUNT_OUT_SA_ENTRIES] += count;
}

void batch_add_with_packet(struct batch *batch, const struct sa_key *key, const uint8_t *packet,
                           size_t size)
{
    struct writer *writer = batch->writer;
    write_header(batch, key->rp, 1, size);
    writer->at = sa_encode_entry(writer->at, (struct source_group){key->group, key->source});
    memcpy(writer->at, packet, size);
    writer->at += size;
    writer->counters[COUNT_OUT_DATA_PACKETS]++;
    batch->room -= SA_HEADER_SIZE + SA_ENTRY_SIZE + size;
}

static void write_chain(struct batch *batch, const struct batch_chain *chain)
{
    uint16_t index = chain->first;
    for (size_t left = chain->count; left > 0;) {
        size_t count = left < SA_MAX_ENTRIES ? left : SA_MAX_ENTRIES;
        write_header(batch, chain->rp, count, 0);
        uint8_t *at = batch->writer->at;
        for (size_t i = 0; i < count; i++, index = batch->next[index])
            at = sa_encode_entry(at, batch->entries[index]);
        batch->writer->at = at;
        left -= count;
    }
}

void batch_finish(struct batch *batch)
{
    for (size_t i = 0; i < batch->chain_count; i++) {
        write_chain(batch, &batch->chains[i]);
        batch->table[batch->chains[i].bucket] = 0;
    }
    batch->count = batch->chain_count = 0;
}
