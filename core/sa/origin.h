/*
 * The sources that we announce ourselves: RFC 3618 §5.1 and §5.2.
 *
 * Every source that we know of is in a tree of its own. Those that pass the origination filter and
 * the limits also stand in the cache, under the originator address; that is checked again at each
 * advertisement. A source has a fixed second of the minute, so its period is exactly 60 s however
 * others come and go. A second is filled to a whole message before the next is used, and the
 * seconds in use lie far apart.
 */
#ifndef CORE_SA_ORIGIN_H
#define CORE_SA_ORIGIN_H

#include "core/cache/tree.h"
#include "core/event/telemetry.h"
#include "core/event/watch_counts.h"
#include "core/peer/local_addresses.h"
#include "core/sa/flood.h"
#include "core/sa/received.h"
#include "core/sa/sa_filter.h"
#include "core/sa/sa_limit.h"

struct origin {
    const struct speaker_config *config;
    struct local_addresses *addresses;
    struct sa_tree *cache;
    struct sa_filters *filters;
    struct sa_limits *limits;
    struct received *received;
    struct flood *flood;
    struct watch_counts *watch_counts;
    struct telemetry *telemetry;

    msdp_time started;
    bool current;       /* the sources and the cache agree with the configuration */
    msdp_time retry_at; /* for configured sources that found no memory; else TIME_UNSET */
    /* Keys have the RP 0. In an entry, `flags` has a bit for each enum learned_by, and
     * `peer` is its second. */
    struct sa_tree sources;
    VEC(struct source_group) seconds[ADVERTISEMENT_SECONDS];
    size_t source_counts[LEARNED_BY_KINDS];
    msdp_time timeout_due; /* no source times out before this */
    int64_t next_second;   /* counted from `started`: the first not yet advertised */
};

void origin_init(struct origin *origin, struct local_addresses *addresses, struct sa_tree *cache,
                 struct sa_filters *filters, struct sa_limits *limits, struct received *received,
                 struct flood *flood, struct watch_counts *watch_counts,
                 struct telemetry *telemetry, msdp_time now);
void origin_free(struct origin *origin);

/*
 * Takes the memory that origin_update() needs under this configuration. False if it ran out.
 * What is left is freed by that call or by origin_release().
 */
bool origin_prepare(struct origin *origin, const struct speaker_config *config);
void origin_release(struct origin *origin);

/* Follows the configuration and the originator address. New entries go out at once. */
void origin_update(struct origin *origin, msdp_time now);

/*
 * Records how a source was learned, or refreshes it. If it is new, `packet` goes out
 * with its first SA; it may be NULL. False if there is no room for it.
 */
bool origin_add(struct origin *origin, struct source_group local, enum learned_by kind,
                const struct data_packet *packet, msdp_time now);
/* Undoes origin_add(). A source that was also learned otherwise stays. */
void origin_remove(struct origin *origin, struct source_group local, enum learned_by kind,
                   msdp_time now);

typedef bool origin_keep_function(void *context, struct source_group local, enum learned_by kind);
/* As origin_remove(), for all that has timed out and all that `keep`, if given, rejects. */
void origin_prune(struct origin *origin, origin_keep_function *keep, void *context, msdp_time now);

/* A bit for each enum learned_by; 0 if the source is not known. */
unsigned origin_learned_by(const struct origin *origin, struct source_group local);
bool origin_is_announced(const struct origin *origin, struct source_group local);

msdp_time origin_deadline(const struct origin *origin);
void origin_tick(struct origin *origin, msdp_time now);

#endif
