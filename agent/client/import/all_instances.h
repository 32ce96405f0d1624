/*
 * Brings all of a router's instances into one result, each as a VRF.
 *
 * A dialect's reader knows one instance at a time. So each instance gets an import of its own over
 * the same statements, whose lines then join the whole with `vrf NAME` put in. The lists that they
 * refer to are left for the whole to convert, once.
 */
#ifndef AGENT_CLIENT_IMPORT_ALL_INSTANCES_H
#define AGENT_CLIENT_IMPORT_ALL_INSTANCES_H

#include "agent/client/import/dialects.h"

/*
 * Takes the place of the dialect's `read`, and reports the boundaries too. `is_detected` unless the
 * user named the dialect. `encoding` is that of result_flag_encoding(), or NULL.
 */
void read_all_instances(struct import *whole, const struct dialect *dialect, bool is_detected,
                        const char *encoding);

#endif
