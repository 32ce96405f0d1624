#include "core/cache/copies.h"

enum {
    CHUNK_SIZE = 16384, /* or that of one block, if that is larger */
    SLOT_BITS = 11,     /* a block's number is its chunk's, and then its slot in that */
    MAX_CHUNKS = (1 << (32 - SLOT_BITS)) - 1,
};

#define FIRST_MASK (((uint64_t)1 << 36) - 1)

struct __attribute__((packed)) block {
    uint32_t in_data_packets;
    uint64_t own_first : 36;
    struct stored_copy others[];
};

_Static_assert(sizeof(struct block) == 9 && sizeof(struct stored_copy) == 11,
               "the memory bound of a copy rests on these sizes");
_Static_assert(CHUNK_SIZE / sizeof(struct block) < 1 << SLOT_BITS, "a slot's number must fit");

static size_t block_size(size_t places)
{
    return sizeof(struct block) + places * sizeof(struct stored_copy);
}

static size_t blocks_in_chunk(size_t places)
{
    return block_size(places) < CHUNK_SIZE ? CHUNK_SIZE / block_size(places) : 1;
}

static size_t chunk_size(size_t places)
{
    return block_size(places) < CHUNK_SIZE ? CHUNK_SIZE : block_size(places);
}

static struct copy_chunk *chunk_at(const struct copies *copies, uint32_t number)
{
    return &copies->chunks.items[number - 1];
}

static struct block *block_at(const struct copies *copies, uint32_t number)
{
    const struct copy_chunk *chunk = chunk_at(copies, number >> SLOT_BITS);
    return (struct block *)(chunk->blocks + number % (1 << SLOT_BITS) * block_size(chunk->places));
}

static uint32_t *list_for(struct copies *copies, size_t places)
{
    return &copies->with_room[places < COPIES_EXACT_SIZES
                                  ? places
                                  : COPIES_EXACT_SIZES - 1 + places / COPIES_EXACT_SIZES];
}

static void enlist(struct copies *copies, uint32_t number)
{
    struct copy_chunk *chunk = chunk_at(copies, number);
    uint32_t *list = list_for(copies, chunk->places);
    chunk->previous = 0;
    chunk->next = *list;
    if (*list)
        chunk_at(copies, *list)->previous = number;
    *list = number;
}

static void delist(struct copies *copies, const struct copy_chunk *chunk)
{
    if (chunk->previous)
        chunk_at(copies, chunk->previous)->next = chunk->next;
    else
        *list_for(copies, chunk->places) = chunk->next;
    if (chunk->next)
        chunk_at(copies, chunk->next)->previous = chunk->previous;
}

static bool add_chunk(struct copies *copies, size_t places)
{
    if (!copies->unused) {
        if (copies->chunks.count == MAX_CHUNKS || !VEC_ADD(&copies->chunks, (struct copy_chunk){0}))
            return false;
        copies->unused = (uint32_t)copies->chunks.count;
    }
    uint8_t *blocks = malloc(chunk_size(places));
    if (!blocks)
        return false;
    uint32_t number = copies->unused;
    struct copy_chunk *chunk = chunk_at(copies, number);
    copies->unused = chunk->next;
    *chunk = (struct copy_chunk){.blocks = blocks, .places = (uint16_t)places};
    copies->bytes += chunk_size(places);
    enlist(copies, number);
    return true;
}

/* Returns the block's number, or 0 if memory ran out. */
static uint32_t take_block(struct copies *copies, size_t places)
{
    const uint32_t *list = list_for(copies, places);
    if (!*list && !add_chunk(copies, places))
        return 0;
    struct copy_chunk *chunk = chunk_at(copies, *list);
    uint32_t number = *list << SLOT_BITS;
    if (chunk->returned) {
        number |= chunk->returned - 1U;
        chunk->returned = (uint16_t)block_at(copies, number)->in_data_packets;
    } else {
        number |= chunk->untouched++;
    }
    if (++chunk->taken == blocks_in_chunk(places))
        delist(copies, chunk);
    return number;
}

static void give_back(struct copies *copies, uint32_t number)
{
    struct copy_chunk *chunk = chunk_at(copies, number >> SLOT_BITS);
    block_at(copies, number)->in_data_packets = chunk->returned;
    chunk->returned = (uint16_t)(number % (1 << SLOT_BITS) + 1);
    if (chunk->taken-- == blocks_in_chunk(chunk->places))
        enlist(copies, number >> SLOT_BITS);
    if (chunk->taken > 0)
        return;
    delist(copies, chunk);
    free(chunk->blocks);
    copies->bytes -= chunk_size(chunk->places);
    *chunk = (struct copy_chunk){.next = copies->unused};
    copies->unused = number >> SLOT_BITS;
}

void copies_free(struct copies *copies)
{
    VEC_EACH (chunk, &copies->chunks)
        free(chunk->blocks);
    VEC_FREE(&copies->chunks);
}

void copy_store(struct stored_copy *stored, const struct sa_copy *copy)
{
    *stored = (struct stored_copy){(uint32_t)copy->last, (uint64_t)copy->first / 10 & FIRST_MASK,
                                   copy->peer & 0x1fffU, (unsigned)copy->verdict & 15};
}

struct copy_places copies_others(const struct copies *copies, const struct sa_entry *entry)
{
    if (!(entry->flags & SA_HAS_COPIES))
        return (struct copy_places){0};
    return (struct copy_places){block_at(copies, entry->block)->others,
                                chunk_at(copies, entry->block >> SLOT_BITS)->places};
}

struct stored_copy *copies_find(const struct copies *copies, const struct sa_entry *entry,
                                peer_id peer)
{
    struct copy_places others = copies_others(copies, entry);
    VEC_EACH (other, &others)
        if (other->peer == peer)
            return other;
    return NULL;
}

static size_t places_for(size_t count)
{
    return count < COPIES_EXACT_SIZES
               ? count
               : (count + COPIES_EXACT_SIZES - 1) / COPIES_EXACT_SIZES * COPIES_EXACT_SIZES;
}

/* Moves the entry's other copies to a new block. False if memory ran out. */
static bool resize(struct copies *copies, struct sa_entry *entry, size_t places)
{
    uint32_t number = take_block(copies, places);
    if (!number)
        return false;
    struct block *block = memset(block_at(copies, number), 0, block_size(places));
    block->in_data_packets = copies_data_packets(copies, entry);
    block->own_first = (uint64_t)copies_own(copies, entry, 0).first / 10 & FIRST_MASK;
    struct stored_copy *next = block->others;
    struct copy_places others = copies_others(copies, entry);
    VEC_EACH (other, &others)
        if (other->peer != NO_PEER)
            *next++ = *other;
    copies_release(copies, entry);
    entry->flags |= SA_HAS_COPIES;
    entry->block = number;
    return true;
}

bool copies_add(struct copies *copies, struct sa_entry *entry, const struct sa_copy *copy)
{
    struct stored_copy *place = copies_find(copies, entry, NO_PEER);
    if (!place) {
        size_t count = copies_others(copies, entry).count;
        if (!resize(copies, entry, places_for(count + 1)))
            return false;
        place = &block_at(copies, entry->block)->others[count];
    }
    copy_store(place, copy);
    return true;
}

msdp_time copies_own_first(const struct copies *copies, const struct sa_entry *entry)
{
    return (msdp_time)block_at(copies, entry->block)->own_first * 10;
}

bool copies_set_own_first(struct copies *copies, struct sa_entry *entry, msdp_time first)
{
    if (!(entry->flags & SA_HAS_COPIES) && !resize(copies, entry, 0))
        return false;
    block_at(copies, entry->block)->own_first = (uint64_t)first / 10 & FIRST_MASK;
    return true;
}

/* Without the memory for a smaller block, the larger one stays. */
void copies_tidy(struct copies *copies, struct sa_entry *entry)
{
    if (!(entry->flags & SA_HAS_COPIES))
        return;
    size_t count = 0;
    struct copy_places others = copies_others(copies, entry);
    VEC_EACH (other, &others)
        count += other->peer != NO_PEER;
    if (count == 0 && copies_own_first(copies, entry) == sa_entry_created(entry))
        copies_release(copies, entry);
    else if (places_for(count) < others.count)
        resize(copies, entry, places_for(count));
}

void copies_release(struct copies *copies, struct sa_entry *entry)
{
    if (!(entry->flags & SA_HAS_COPIES))
        return;
    uint32_t in_data_packets = copies_data_packets(copies, entry);
    give_back(copies, entry->block);
    entry->flags &= (uint8_t)~SA_HAS_COPIES;
    entry->in_data_packets = in_data_packets;
}

uint32_t copies_data_packets(const struct copies *copies, const struct sa_entry *entry)
{
    return entry->flags & SA_HAS_COPIES ? block_at(copies, entry->block)->in_data_packets
                                        : entry->in_data_packets;
}

void copies_count_data_packet(struct copies *copies, struct sa_entry *entry)
{
    if (entry->flags & SA_HAS_COPIES)
        block_at(copies, entry->block)->in_data_packets++;
    else
        entry->in_data_packets++;
}
