/* What is being debugged, for `show debugging`. */
#ifndef CORE_REPORT_DEBUGGING_H
#define CORE_REPORT_DEBUGGING_H

#include "core/peer/debug_flags.h"
#include "core/report/view.h"

struct debugged_peer {
    char label[HOST_NAME_SIZE]; /* its address, or its host name if it has none */
    debug_flags flags;
};

/* Large: not for the stack. */
struct debugging_report {
    bool resets;
    debug_flags new_peers; /* what a peer gets that a reload adds */
    size_t peer_count;     /* of those that have a flag */
    struct debugged_peer peers[CONFIG_MAX_PEERS];
};

void report_debugging(const struct view *view, struct debugging_report *report);

#endif
