#include "core/sa/sa_filter.h"

enum {
    LOG_LINES_A_SECOND = 10
};

void sa_filters_init(struct sa_filters *filters, struct mrib *mrib, struct matcher *matcher,
                     struct telemetry *telemetry)
{
    filters->mrib = mrib;
    filters->matcher = matcher;
    filters->telemetry = telemetry;
}

static const char *path_or_nothing(void *context, ipv4 address)
{
    struct sa_filters *filters = context;
    if (filters->version != filters->mrib->version || filters->address != address) {
        struct route route;
        filters->version = filters->mrib->version;
        filters->address = address;
        filters->found = mrib_lookup_bgp(filters->mrib, address, &route);
        filters->by_default = filters->found && route.prefix.length == 0;
        if (filters->found)
            as_path_format(route.as_path, filters->as_path);
    }
    return filters->found ? filters->as_path : NULL;
}

/* A source of ours that BGP does not know, but for a default route, lies in our own AS. */
static const char *path_or_empty(void *context, ipv4 address)
{
    const struct sa_filters *filters = context;
    const char *path = path_or_nothing(context, address);
    return path && !filters->by_default ? path : "";
}

bool sa_filter_match(struct sa_filters *filters, const struct peer *peer,
                     const struct filter *filter, const struct sa_key *key, msdp_time now)
{
    struct filter_query query = {*key, filters->matcher, peer ? path_or_nothing : path_or_empty,
                                 filters, .counts_no_hits = false};
    bool permitted = filter_permits(filter, &query);
    filters->decision = query.decision;
    const struct rule *rule = query.logging_rule;
    if (rule && throttle_pass(&filters->log, LOG_LINES_A_SECOND, SECONDS(1), now))
        PEER_LOG(filters->telemetry, LEVEL_INFO, peer, now,
                 "list %s entry %u %s (%s, %s) from RP %s", query.logging_list->name,
                 rule->sequence, rule->permit ? "permitted" : "denied", IPV4_TEXT(key->source),
                 IPV4_TEXT(key->group), IPV4_TEXT(key->rp));
    return permitted;
}

bool sa_filter_explain(struct sa_filters *filters, const struct filter *filter,
                       const struct sa_key *key, struct filter_decision *decision)
{
    struct filter_query query = {*key, filters->matcher, path_or_nothing, filters,
                                 .counts_no_hits = true};
    bool permitted = filter_permits(filter, &query);
    *decision = query.decision;
    return permitted;
}
