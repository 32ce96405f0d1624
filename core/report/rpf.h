/*
 * Why SAs are accepted or refused: the peer-RPF decision for an RP, the sources of routes, and the
 * traceroutes that this speaker started.
 */
#ifndef CORE_REPORT_RPF_H
#define CORE_REPORT_RPF_H

#include "core/report/cache.h"
#include "core/route/bmp.h"
#include "core/route/route.h"
#include "core/sa/traceroute.h"

struct rpf_peer_report {
    ipv4 address;
    enum peer_state state;
    enum verdict verdict;
    enum bgp_relation relation;
    uint32_t as;
    const char *guide_rule; /* as rpf_guide_rule() */
};

/* Large: not for the stack. */
struct rpf_report {
    const char *rules; /* as rpf_rules_name() */
    ipv4 rpf_peer;
    uint32_t origin_as;
    struct route route; /* its as_path is not kept */
    bool is_bgp;
    char as_path[AS_PATH_TEXT_SIZE];
    size_t peer_count;
    struct rpf_peer_report peers[CONFIG_MAX_PEERS];
};

void report_rpf(const struct view *view, ipv4 rp, struct rpf_report *report);

const char *route_source_name(enum route_source source);

struct feed_report {
    ipv4 router;
    char name[BMP_NAME_SIZE];
    uint32_t as;
    bool deciding;
    msdp_time since;
    uint64_t messages;
    size_t neighbour_count;
    size_t path_count;
    const char *views[BGP_FAMILIES]; /* "" if it has sent no routes */
    const char *table_state;
    struct feed_counts counts;
    char last_problem[BMP_PROBLEM_SIZE];
};

struct routes_report {
    size_t static_route_count;
    size_t kernel_route_count; /* nexthop objects included */
    size_t kernel_bytes;
    uint64_t lookups;

    const char *bmp_state;
    size_t bgp_bytes;
    uint64_t refused_feeds;
    char last_feed_error[DETAIL_SIZE];
    struct feed_counts feed_totals; /* of all feeds that there have been */
    size_t feed_count;
    struct feed_report feeds[CONFIG_MAX_FEEDS];
};

void report_routes(const struct view *view, struct routes_report *report);

struct traceroute_report {
    const char *state;
    struct own_trace trace;
};

/* False if it is not among the latest KEPT_TRACES. */
bool report_traceroute(const struct view *view, uint32_t id, struct traceroute_report *report);

#endif
