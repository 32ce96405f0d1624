/*
 * Matches SA entries against the configured filters. It supplies the BGP paths that as-path lists
 * need, and logs the rules that have the `log` keyword.
 */
#ifndef CORE_SA_SA_FILTER_H
#define CORE_SA_SA_FILTER_H

#include "core/event/telemetry.h"
#include "core/policy/matcher.h"
#include "core/route/as_path.h"
#include "core/rpf/mrib.h"

struct sa_filters {
    struct mrib *mrib;
    struct matcher *matcher;
    struct telemetry *telemetry;

    struct throttle log;
    struct filter_decision decision; /* of the last sa_filter_match() */
    /* The path that was looked up last. Entries come in runs of one RP. */
    uint64_t version;
    ipv4 address;
    bool found;
    bool by_default;
    char as_path[AS_PATH_TEXT_SIZE];
};

void sa_filters_init(struct sa_filters *filters, struct mrib *mrib, struct matcher *matcher,
                     struct telemetry *telemetry);

/* For a filter that is configured. */
bool sa_filter_match(struct sa_filters *filters, const struct peer *peer,
                     const struct filter *filter, const struct sa_key *key, msdp_time now);

/* `peer` is whose filter it is, or NULL for the origination filter. */
static inline bool sa_filter_permits(struct sa_filters *filters, const struct peer *peer,
                                     const struct filter *filter, const struct sa_key *key,
                                     msdp_time now)
{
    return !filter->line || sa_filter_match(filters, peer, filter, key, now);
}

/* What a peer's filter makes of the entry, and why. It counts no hits and logs nothing. */
bool sa_filter_explain(struct sa_filters *filters, const struct filter *filter,
                       const struct sa_key *key, struct filter_decision *decision);

#endif
