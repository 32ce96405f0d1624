#include "core/sa/refusal_table.h"

enum {
    SET_SIZE = 8
};

static struct refusal *place_for(struct refusal_table *rejected, const struct sa_key *key,
                                 ipv4 peer)
{
    uint64_t hash = (sa_key_high(key) * 0x9e3779b97f4a7c15U) ^ ((uint64_t)key->rp << 32 | peer);
    hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U >> 40;
    struct refusal *set = &rejected->refusals[hash % (REJECTED_CAPACITY / SET_SIZE) * SET_SIZE];
    struct refusal *oldest = set;
    for (struct refusal *place = set; place < set + SET_SIZE; place++) {
        if (sa_key_equal(&place->key, key) && place->peer == peer)
            return place;
        if (place->last < oldest->last)
            oldest = place;
    }
    oldest->peer = 0;
    return oldest;
}

void refusal_table_note(struct refusal_table *rejected, const struct sa_key *key, ipv4 peer,
                        enum verdict reason, msdp_time now)
{
    struct refusal *refusal = place_for(rejected, key, peer);
    if (!refusal->peer || refusal->reason != reason)
        *refusal = (struct refusal){.key = *key, .peer = peer, .reason = reason, .first = now};
    refusal->count += refusal->count < UINT32_MAX;
    refusal->last = now;
}
