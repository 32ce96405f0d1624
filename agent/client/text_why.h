/* The default output of `why`: the daemon's verdict and sentences as they are, then its evidence.
 */
#ifndef AGENT_CLIENT_TEXT_WHY_H
#define AGENT_CLIENT_TEXT_WHY_H

#include <jansson.h>

void text_print_why(const json_t *answer);

#endif
