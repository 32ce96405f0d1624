#include "core/report/rpf.h"

#include "core/rpf/guide_rules.h"
#include "core/speaker/wiring.h"

void report_rpf(const struct view *view, ipv4 rp, struct rpf_report *report)
{
    struct speaker *speaker = view->speaker;
    view->lock(view->host);
    const struct peer *best = rpf_peer(&speaker->rpf, rp, NULL);
    report->rules = rpf_rules_name(speaker->config);
    report->rpf_peer = best ? best->address : 0;
    report->origin_as = rpf_origin_as(&speaker->rpf, rp);
    election_route(&speaker->mrib, rp, &report->route);
    report->is_bgp = report->route.as_path != NULL;
    if (report->is_bgp)
        as_path_format(report->route.as_path, report->as_path);
    report->route.as_path = NULL;

    report->peer_count = 0;
    VEC_EACH (item, &speaker->peers.sorted) {
        struct peer *peer = *item;
        report->peers[report->peer_count++] = (struct rpf_peer_report){
            .address = peer->address,
            .state = peer->state,
            .verdict = rpf_predict(&speaker->rpf, peer, rp),
            .relation = mrib_peer(&speaker->mrib, peer)->relation,
            .as = election_peer_as(&speaker->mrib, peer),
            .guide_rule = rpf_guide_rule(&speaker->rpf, peer, rp),
        };
    }
    view->unlock(view->host);
}

const char *route_source_name(enum route_source source)
{
    static const char *const names[] = {
        [ROUTE_NONE] = "none", [ROUTE_STATIC] = "static", [ROUTE_MULTICAST_BGP] = "multicast-bgp",
        [ROUTE_BGP] = "bgp",   [ROUTE_KERNEL] = "kernel",
    };
    return names[source];
}

static void copy_feed(const struct feeds *feeds, const struct feed_slot *slot,
                      struct feed_report *report)
{
    static const char *const view_names[] = {"", "pre-policy", "post-policy", "loc-rib"};
    static const char *const table_names[] = {"empty", "loading", "complete"};
    const struct feed *feed = &slot->feed;
    *report = (struct feed_report){
        .router = slot->router,
        .as = feed->as,
        .deciding = slot == feeds->deciding,
        .since = slot->since,
        .messages = feed->messages,
        .path_count = feed->path_count,
        .table_state = table_names[slot->table],
        .counts = feed->counts,
    };
    TEXT_COPY(report->last_problem, feed->last_problem);
    TEXT_COPY(report->name, feed->name);
    for (enum bgp_family family = 0; family < BGP_FAMILIES; family++)
        report->views[family] = view_names[feed_view(feed, family)];
    VEC_EACH (neighbour, &feeds->mrib->rib.neighbours)
        report->neighbour_count +=
            neighbour_is_of(neighbour, feed->number) && !neighbour->is_router;
}

void report_routes(const struct view *view, struct routes_report *report)
{
    const struct speaker *speaker = view->speaker;
    const struct mrib *mrib = &speaker->mrib;
    const struct feeds *feeds = &speaker->feeds;
    view->lock(view->host);
    *report = (struct routes_report){
        .static_route_count = speaker->config->static_routes.count,
        .kernel_route_count = mrib->kernel.table.count,
        .kernel_bytes = route_table_bytes(&mrib->kernel.table),
        .lookups = speaker->rpf.lookups,
        .bmp_state = feeds->deciding                      ? "connected"
                     : speaker->config->bmp_listens.count ? "listening"
                                                          : "disabled",
        .bgp_bytes = route_table_bytes(&mrib->rib.table),
        .refused_feeds = feeds->refused_feeds,
        .feed_totals = feeds->feed_totals,
    };
    TEXT_COPY(report->last_feed_error, feeds->last_feed_error);
    for (size_t i = 0; i < CONFIG_MAX_FEEDS; i++)
        if (feeds->slots[i].open)
            copy_feed(feeds, &feeds->slots[i], &report->feeds[report->feed_count++]);
    view->unlock(view->host);
}

bool report_traceroute(const struct view *view, uint32_t id, struct traceroute_report *report)
{
    msdp_time now = view->lock(view->host);
    report->trace = view->speaker->traceroute.kept[id % KEPT_TRACES];
    view->unlock(view->host);
    report->state = report->trace.answered                        ? "done"
                    : now < report->trace.started + TRACE_TIMEOUT ? "waiting"
                                                                  : "timed-out";
    return id != 0 && report->trace.id == id;
}
