/*
 * Reports a router's scope boundaries, across which no SA may go (RFC 3618 §7).
 *
 * A router has them on its interfaces, and msdpd has none. So each becomes a remark, with the SA
 * filters that would keep it for the peers behind it. They are comments, because routers differ in
 * whether a boundary stops SAs or only the traffic.
 *
 * A suggested line has a bare `!` before it. It names a list in a part of the peer's filter that is
 * still free, since every list of a filter must permit. Each suggested entry can match an SA.
 */
#ifndef AGENT_CLIENT_IMPORT_BOUNDARY_REMARKS_H
#define AGENT_CLIENT_IMPORT_BOUNDARY_REMARKS_H

#include "agent/client/import/boundaries.h"

/* Adds the remarks to a result that is otherwise complete. */
void report_boundaries(struct import *import, boundary_finder *find, list_converter *convert_list);

#endif
