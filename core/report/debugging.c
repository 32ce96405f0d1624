#include "core/report/debugging.h"

#include "core/speaker/wiring.h"

static void add_peer(struct debugging_report *report, const char *label, debug_flags flags)
{
    if (!flags || report->peer_count == COUNT_OF(report->peers))
        return;
    struct debugged_peer *peer = &report->peers[report->peer_count++];
    TEXT_COPY(peer->label, label);
    peer->flags = flags;
}

void report_debugging(const struct view *view, struct debugging_report *report)
{
    const struct speaker *speaker = view->speaker;
    view->lock(view->host);
    report->resets = speaker->peers.debugs_resets;
    report->new_peers = speaker->peers.debug;
    report->peer_count = 0;
    VEC_EACH (peer, &speaker->peers.sorted)
        add_peer(report, IPV4_TEXT((*peer)->address), (*peer)->debug);
    VEC_EACH (peer, &speaker->host_names.unused)
        add_peer(report, peer->config->name, peer->debug);
    view->unlock(view->host);
}
