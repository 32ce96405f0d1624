/*
 * Makes and frees the simulator's speakers.
 *
 * A speaker is many megabytes, and ASan spends longer on mapping and unmapping one than most tests
 * spend on using it. So under ASan the memory of a freed speaker is kept, poisoned, for the next.
 */
#ifndef TESTS_SIM_SPEAKERS_H
#define TESTS_SIM_SPEAKERS_H

#include "core/speaker/speaker.h"

struct speaker *sim_new_speaker(msdp_time now);
/* `speaker` may be NULL. */
void sim_free_speaker(struct speaker *speaker);

#endif
