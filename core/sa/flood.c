#include "core/sa/flood.h"

#include <string.h>

#define ECHO_SCORE_UNIT SECONDS(32)

enum {
    SCAN_BUDGET = 32768 /* records or entries looked at in one call */
};

void flood_init(struct flood *flood, struct peer_table *peers, struct sessions *sessions,
                struct sa_tree *cache, struct sa_filters *filters)
{
    flood->peers = peers;
    flood->sessions = sessions;
    flood->cache = cache;
    flood->filters = filters;
}

void flood_free(struct flood *flood)
{
    for (size_t i = 0; i < FLOOD_PACKETS; i++)
        VEC_FREE(&flood->packets[i].bytes);
    for (size_t id = 1; id < flood->ids && flood->readers[id]; id++) {
        sa_tree_clear(&flood->readers[id]->exceptions);
        free(flood->readers[id]);
    }
    free(flood->readers);
    free(flood->records);
}

/* A reader never moves, since the slabs of its tree point back to it. */
bool flood_prepare(struct flood *flood, size_t ids)
{
    if (!ARRAY_EXTEND(flood->readers, &flood->ids, ids))
        return false;
    for (size_t id = 1; id < ids; id++)
        if (!flood->readers[id] && !(flood->readers[id] = calloc(1, sizeof *flood->readers[id])))
            return false;
    return flood->records || RING_GROW(&flood->ring, flood->records, 0);
}

void flood_remove_peer(struct flood *flood, peer_id id)
{
    sa_tree_clear(&flood->readers[id]->exceptions);
    *flood->readers[id] = (struct flood_reader){0};
}

static uint8_t keep_packet(struct flood *flood, const struct data_packet *packet)
{
    size_t slot = flood->packet_count % FLOOD_PACKETS;
    struct flood_packet *kept = &flood->packets[slot];
    if (!VEC_RESERVE(&kept->bytes, packet->size))
        return 0;
    memcpy(kept->bytes.items, packet->bytes, packet->size);
    kept->bytes.count = packet->size;
    kept->ttl = packet->ttl;
    kept->position = flood->head;
    flood->packet_count++;
    return (uint8_t)(slot + 1);
}

/* Whether the next half of the ring would overwrite a record that a peer has still to read. */
static bool would_overtake(const struct flood *flood)
{
    VEC_EACH (peer, &flood->peers->sorted)
        if ((*peer)->state == PEER_ESTABLISHED &&
            flood->head - flood->readers[(*peer)->id]->position > flood->ring.size / 2)
            return true;
    return false;
}

/* If the ring finds no memory to grow, those that it overtakes catch up from the cache. */
static inline struct flood_record *record_at_head(struct flood *flood)
{
    struct ring *ring = &flood->ring;
    if (ring->size < FLOOD_LOG_SIZE && ring_slot(ring, 2 * flood->head) == 0 &&
        would_overtake(flood))
        RING_GROW(ring, flood->records, flood->head);
    return &flood->records[ring_slot(ring, flood->head)];
}

static inline void append(struct flood *flood, const struct sa_entry *entry,
                          enum flood_record_kind kind, const struct data_packet *packet)
{
    struct flood_record *record = record_at_head(flood);
    *record = (struct flood_record){.key = entry->key, .peer = entry->peer, .kind = (uint8_t)kind};
    if (packet)
        record->packet = keep_packet(flood, packet);
    flood->head++;
}

void flood_append(struct flood *flood, struct sa_entry *entry, const struct data_packet *packet)
{
    entry->flood_position = (uint32_t)flood->head;
    append(flood, entry, FLOOD_TO_ALL, packet);
}

void flood_append_inversion(struct flood *flood, peer_id peer)
{
    *record_at_head(flood) = (struct flood_record){.peer = peer, .kind = FLOOD_INVERSION};
    flood->head++;
}

void flood_append_for_inverted(struct flood *flood, const struct sa_entry *entry,
                               const struct data_packet *packet)
{
    append(flood, entry, FLOOD_TO_NONE, packet);
}

void flood_announce(struct flood *flood, msdp_time now)
{
    if (flood->announced == flood->head)
        return;
    flood->announced = flood->head;
    VEC_EACH (peer, &flood->peers->sorted)
        session_want_output(flood->sessions, *peer, now);
}

/* Gives up the unread records, to get their entries from the cache instead. */
static void skip_unread(const struct flood *flood, struct flood_reader *reader)
{
    if (reader->position == flood->head)
        return;
    if (reader->gap_count == 0)
        reader->walk = (struct flood_mark){0};
    /* With no room for another gap the newest one grows, at the cost of repeating some entries. */
    if (reader->gap_count < FLOOD_GAPS)
        reader->gaps[reader->gap_count++].from = reader->position;
    struct flood_gap *gap = &reader->gaps[reader->gap_count - 1];
    /* The walk goes on and does not start again, or a storm would starve the highest keys. */
    gap->lap_end = (struct flood_mark){reader->walk.lap + 1, reader->walk.key};
    gap->to = reader->position = flood->head;
}

void flood_restart(struct flood *flood, const struct peer *peer)
{
    struct flood_reader *reader = flood->readers[peer->id];
    *reader = (struct flood_reader){.start = flood->head, .exceptions = reader->exceptions};
    skip_unread(flood, reader);
}

bool flood_pending(const struct flood *flood, const struct peer *peer)
{
    const struct flood_reader *reader = flood->readers[peer->id];
    return reader->position != flood->head || reader->gap_count > 0;
}

void flood_forget_unread(struct flood *flood)
{
    VEC_EACH (peer, &flood->peers->sorted)
        skip_unread(flood, flood->readers[(*peer)->id]);
}

static bool share_mesh_group(const struct peer_config *a, const struct peer_config *b)
{
    VEC_EACH (x, &a->mesh_groups)
        VEC_EACH (y, &b->mesh_groups)
            if (*x == *y)
                return true;
    return false;
}

/* RFC 3618 §3 and §10.2 */
static inline bool excludes(const struct peer *from, const struct peer *to)
{
    return from == to || (from && to->config->mesh_groups.count > 0 &&
                          share_mesh_group(to->config, from->config));
}

bool flood_excludes(const struct peer *from, const struct peer *to)
{
    return peer_is_monitored(to) || excludes(from, to);
}

bool flood_exclude_alike(const struct peer *a, const struct peer *b)
{
    size_t count = a->config->mesh_groups.count;
    return count > 0 && count == b->config->mesh_groups.count &&
           memcmp(a->config->mesh_groups.items, b->config->mesh_groups.items,
                  count * sizeof *a->config->mesh_groups.items) == 0;
}

const struct sa_entry *flood_exception(const struct flood *flood, const struct peer *peer,
                                       const struct sa_entry *entry)
{
    return entry->flags & SA_HAS_EXCEPTIONS
               ? sa_tree_find(&flood->readers[peer->id]->exceptions, &entry->key)
               : NULL;
}

static inline bool policy_allows(struct flood *flood, struct peer *to, const struct sa_key *key,
                                 msdp_time now)
{
    if (key->rp == to->address || key->rp == 0)
        return false;
    if (sa_filter_permits(flood->filters, to, &to->config->filter_out, key, now))
        return true;
    to->counters[COUNT_FILTERED_OUT_SA_ENTRIES]++;
    return false;
}

/* A member of the last sender's mesh group has an exception if another sender's copy was due it. */
static inline bool cache_allows(struct flood *flood, struct peer *to, const struct sa_entry *entry,
                                msdp_time now)
{
    return !(entry->flags & SA_UNCONFIRMED) && !sa_entry_is_monitored(entry) &&
           entry->peer != to->id &&
           (!excludes(flood->peers->by_id[entry->peer], to) || flood_exception(flood, to, entry)) &&
           policy_allows(flood, to, &entry->key, now);
}

bool flood_allows(struct flood *flood, struct peer *to, const struct sa_entry *entry, msdp_time now)
{
    return !peer_is_monitored(to) && cache_allows(flood, to, entry, now);
}

/* A new session is sent only what was refreshed lately. */
static bool was_overdue_at_start(const struct peer *to, const struct sa_entry *entry, msdp_time now)
{
    return sa_entry_refreshed(entry, now) < to->last_change &&
           !readvertise_allows(entry, to->last_change);
}

enum withheld flood_explain(struct flood *flood, const struct peer *to,
                            const struct sa_entry *entry, struct filter_decision *decision,
                            msdp_time now)
{
    *decision = (struct filter_decision){0};
    if (peer_is_monitored(to))
        return WITHHELD_MONITOR_GROUP;
    if (entry->peer == to->id)
        return WITHHELD_CAME_FROM_PEER;
    if (sa_entry_is_monitored(entry))
        return WITHHELD_FROM_MONITOR_GROUP;
    if (entry->flags & SA_UNCONFIRMED)
        return WITHHELD_UNCONFIRMED;
    if (excludes(flood->peers->by_id[entry->peer], to) && !flood_exception(flood, to, entry))
        return WITHHELD_MESH_GROUP;
    if (entry->key.rp == to->address)
        return WITHHELD_PEER_IS_RP;
    if (entry->key.rp == 0)
        return WITHHELD_NO_ORIGINATOR;
    if (!sa_filter_explain(flood->filters, &to->config->filter_out, &entry->key, decision))
        return WITHHELD_SA_FILTER;
    if (to->state != PEER_ESTABLISHED)
        return WITHHELD_SESSION_DOWN;
    return was_overdue_at_start(to, entry, now) ? WITHHELD_NOT_REFRESHED : WITHHELD_NOT;
}

/* The packet of the record at `position`, if newer ones have not displaced it and its TTL suits. */
static const struct flood_packet *packet_for(const struct flood *flood, const struct peer *peer,
                                             const struct flood_record *record, uint64_t position)
{
    if (!record->packet)
        return NULL;
    const struct flood_packet *packet = &flood->packets[record->packet - 1];
    bool fits = packet->position == position && packet->ttl >= peer->config->ttl_threshold.value;
    return fits ? packet : NULL;
}

/* It never stops between an inversion and the record that this belongs to. */
static void read_log(struct flood *flood, struct peer *peer, struct batch *batch)
{
    struct flood_reader *reader = flood->readers[peer->id];
    struct peer *const *by_id = flood->peers->by_id;
    const struct flood_record *records = flood->records;
    const struct ring ring = flood->ring;
    uint64_t position = reader->position;
    uint64_t end = flood->head - position < SCAN_BUDGET ? flood->head : position + SCAN_BUDGET;
    while (position < end && !batch_is_full(batch)) {
        uint64_t at = position;
        const struct flood_record *record = &records[ring_slot(&ring, at)];
        bool inverted = false;
        for (; record->kind == FLOOD_INVERSION; record = &records[ring_slot(&ring, ++at)])
            inverted = inverted || record->peer == peer->id;
        const struct flood_packet *packet = packet_for(flood, peer, record, at);
        if (packet && !batch_has_room_for_packet(batch, packet->bytes.count))
            break;
        position = at + 1;
        bool due = record->kind == FLOOD_TO_ALL && !excludes(by_id[record->peer], peer);
        if (due == inverted || !policy_allows(flood, peer, &record->key, batch->writer->now))
            continue;
        if (packet)
            batch_add_with_packet(batch, &record->key, packet->bytes.items, packet->bytes.count);
        else
            batch_add(batch, &record->key);
    }
    reader->position = position;
}

/* Where in the log the entry last stood for this peer. */
static uint64_t position_of(const struct flood *flood, const struct peer *peer,
                            const struct sa_entry *entry)
{
    const struct sa_entry *exception = flood_exception(flood, peer, entry);
    uint32_t low_bits = (exception ? exception : entry)->flood_position;
    return flood->head - (uint32_t)((uint32_t)flood->head - low_bits);
}

static bool was_missed(const struct flood_reader *reader, uint64_t position)
{
    for (size_t i = 0; i < reader->gap_count; i++)
        if (position >= reader->gaps[i].from && position < reader->gaps[i].to)
            return true;
    return false;
}

static bool has_reached(const struct flood_mark *walk, const struct flood_mark *mark)
{
    return walk->lap != mark->lap ? walk->lap > mark->lap : !sa_key_less(&walk->key, &mark->key);
}

static inline void walk_to(struct flood_reader *reader, struct flood_mark mark)
{
    reader->walk = mark;
    while (reader->gap_count > 0 && has_reached(&mark, &reader->gaps[0].lap_end))
        memmove(reader->gaps, reader->gaps + 1, --reader->gap_count * sizeof *reader->gaps);
}

static void send_if_missed(struct flood *flood, struct peer *peer, struct batch *batch,
                           struct sa_entry *entry)
{
    msdp_time now = batch->writer->now;
    uint64_t position = position_of(flood, peer, entry);
    const struct flood_reader *reader = flood->readers[peer->id];
    bool again = position < reader->start;
    if (!was_missed(reader, position) || (again && !readvertise_allows(entry, now)) ||
        !cache_allows(flood, peer, entry, now))
        return;
    batch_add(batch, &entry->key);
    if (again) {
        entry->flags |= SA_READVERTISED;
        flood->readvertised_at = now;
    }
}

static void walk_cache(struct flood *flood, struct peer *peer, struct batch *batch)
{
    struct flood_reader *reader = flood->readers[peer->id];
    struct sa_iterator iterator = sa_iterator_from(flood->cache, reader->walk.key);
    for (size_t seen = 0; reader->gap_count > 0; seen++) {
        struct sa_entry *entry = sa_iterator_next_to_change(&iterator);
        if (!entry) {
            walk_to(reader, (struct flood_mark){reader->walk.lap + 1, SA_KEY_FIRST});
            return;
        }
        walk_to(reader, (struct flood_mark){reader->walk.lap, entry->key});
        if (seen == SCAN_BUDGET || batch_is_full(batch))
            return;
        send_if_missed(flood, peer, batch, entry);
    }
}

void flood_write(struct flood *flood, struct peer *peer, struct writer *writer)
{
    struct flood_reader *reader = flood->readers[peer->id];
    if (peer_is_monitored(peer)) {
        reader->position = flood->head;
        reader->gap_count = 0;
        return;
    }
    if (reader->position < ring_oldest(&flood->ring, flood->head)) {
        skip_unread(flood, reader);
        peer->counters[COUNT_CATCH_UPS]++;
    }
    /* The log goes first but leaves half the room to a walk, so that neither starves the other. */
    struct batch *batch = writer->batch;
    batch_start(batch, writer, TLV_SA, writer_room(writer) / (reader->gap_count > 0 ? 2 : 1));
    read_log(flood, peer, batch);
    batch_finish(batch);
    if (reader->gap_count > 0) {
        batch_start(batch, writer, TLV_SA, writer_room(writer));
        walk_cache(flood, peer, batch);
        batch_finish(batch);
    }
}

void readvertise_note_refresh(struct sa_entry *entry, ipv4 sender, msdp_time readvertised_at,
                              msdp_time now)
{
    bool may_be_echo = entry->flags & SA_READVERTISED && now - readvertised_at < ECHO_TIME;
    msdp_time units = now / ECHO_SCORE_UNIT - sa_entry_refreshed(entry, now) / ECHO_SCORE_UNIT;
    msdp_time score = entry->echo_score;
    if (sender == entry->key.rp)
        score = 0;
    else if (may_be_echo)
        score = score + units < ECHO_SCORE_LIMIT ? score + units : ECHO_SCORE_LIMIT + 1;
    else if (units > 0) /* it takes two refreshes, as a peer may have delayed our last copy */
        score = score > ECHO_SCORE_LIMIT ? ECHO_SCORE_LIMIT : 0;
    entry->echo_score = (unsigned)score & 7;
    entry->flags &= (uint8_t)~SA_READVERTISED;
}
