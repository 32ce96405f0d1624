/* The default output of the answers that come in pages: a table, a count, and what is missing. */
#ifndef AGENT_CLIENT_TEXT_LISTINGS_H
#define AGENT_CLIENT_TEXT_LISTINGS_H

#include "agent/client/output.h"
#include "agent/client/table.h"

void text_start_listing(const struct listing_head *head, const json_t *first_rows);
void text_print_row(const struct listing_head *head, const json_t *row, size_t index);
void text_end_listing(const struct listing_head *head, size_t count);

/* The lines under the count. They say what keeps the listing from being the whole truth. */
void text_print_caveats(const struct listing_head *head);

const struct column *text_columns(enum listing listing);

#endif
