/*
 * The SA entries that were refused lately, so that an operator can ask why a source is missing.
 *
 * A storm of refusals must stay cheap, so this is a fixed hash table of small sets, in each of
 * which a newcomer displaces the entry that was refused longest ago.
 */
#ifndef CORE_SA_REFUSAL_TABLE_H
#define CORE_SA_REFUSAL_TABLE_H

#include "core/base/counters.h"
#include "core/base/reasons.h"
#include "core/cache/entry.h"

enum {
    REJECTED_CAPACITY = 16384
};

struct refusal {
    struct sa_key key;
    ipv4 peer; /* 0 for a vacant place */
    enum verdict reason;
    uint32_t count; /* for this reason; it stops at its maximum */
    msdp_time first;
    msdp_time last;
};

/* The zero value is empty. */
struct refusal_table {
    struct refusal refusals[REJECTED_CAPACITY];
};

void refusal_table_note(struct refusal_table *rejected, const struct sa_key *key, ipv4 peer,
                        enum verdict reason, msdp_time now);

#endif
