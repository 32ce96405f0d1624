/* The default output of the answers about the past. What is not known is never shown as absent. */
#ifndef AGENT_CLIENT_TEXT_HISTORY_H
#define AGENT_CLIENT_TEXT_HISTORY_H

#include "agent/client/table.h"

extern const struct column event_columns[];
extern const struct column lifetime_columns[];
extern const struct column sample_columns[];

/* These come before the table of their listing. */
void text_print_cache_time(const json_t *facts);
void text_print_timeline(const json_t *facts);
void text_print_sample_step(const json_t *facts);

/* Where the history begins, and each gap in it, if the answer tells of those. */
void text_print_gaps(const json_t *facts);

void text_print_store(const json_t *store);

#endif
