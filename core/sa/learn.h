/*
 * Takes the entries of received SAs and SA-Responses into the cache: RFC 3618 §4.
 *
 * Each entry is either accepted, which adds or refreshes it, or is counted as refused with a
 * reason. Only an entry that has passed peer-RPF is flooded, which a member of a monitor group's
 * has not.
 */
#ifndef CORE_SA_LEARN_H
#define CORE_SA_LEARN_H

#include "core/cache/tree.h"
#include "core/event/telemetry.h"
#include "core/event/watch_counts.h"
#include "core/rpf/rpf.h"
#include "core/sa/cache_alarms.h"
#include "core/sa/damping.h"
#include "core/sa/expiry.h"
#include "core/sa/flood.h"
#include "core/sa/received.h"
#include "core/sa/request.h"
#include "core/sa/sa_filter.h"
#include "core/sa/sa_limit.h"

struct learner {
    struct sa_tree *cache;
    struct rpf *rpf;
    struct sa_filters *filters;
    struct sa_limits *limits;
    struct received *received;
    struct expiry *expiry;
    struct flood *flood;
    struct damping *damping;
    struct requests *requests;
    struct watch_counts *watch_counts;
    struct cache_alarms *cache_alarms;
    struct telemetry *telemetry;
};

/* The entries of one message that were new, or that were forwarded with a data packet. */
struct new_entries {
    unsigned count;
    uint8_t indexes[SA_MAX_ENTRIES]; /* in the message */
    unsigned first_offers;           /* those that count toward a storm */
};

void learner_init(struct learner *learner, struct sa_tree *cache, struct rpf *rpf,
                  struct sa_filters *filters, struct sa_limits *limits, struct received *received,
                  struct expiry *expiry, struct flood *flood, struct damping *damping,
                  struct requests *requests, struct watch_counts *watch_counts,
                  struct cache_alarms *cache_alarms, struct telemetry *telemetry);

/* `packet` is the SA's valid encapsulated data, or NULL. It belongs to the last entry. */
void learn_sa(struct learner *learner, struct peer *peer, const struct sa_message *sa,
              const struct data_packet *packet, struct new_entries *new_entries, msdp_time now);
void learn_response(struct learner *learner, struct peer *peer, const struct sa_message *sa,
                    struct new_entries *new_entries, msdp_time now);

#endif
