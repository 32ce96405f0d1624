/*
 * Reads a TIME from a command's arguments, and writes it in RFC 3339 for the API.
 *
 * A local time is in the zone of msdpctl's own process. One that the clocks skip or repeat there is
 * refused, since a guess would show another hour than the one that was meant.
 */
#ifndef AGENT_CLIENT_TIMES_H
#define AGENT_CLIENT_TIMES_H

#include "agent/client/values.h"

/* Takes one word, or a date and a time of day as two, and moves `words` past them. */
struct cell time_argument(char ***words);

#endif
