/*
 * The layout of Cisco IOS, for the summary, the peers and their SAs, the counts and the cache. All
 * else is printed as in output_text.h.
 *
 * Scripts match these lines with fixed patterns, so what IOS has no place for gets a line of its
 * own, and never changes one of IOS's.
 */
#ifndef AGENT_CLIENT_OUTPUT_IOS_H
#define AGENT_CLIENT_OUTPUT_IOS_H

#include "agent/client/output.h"

extern const struct output_format ios_output;

#endif
