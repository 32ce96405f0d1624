/* Reads the rows of a listing that the API sends in pages. It holds one page at a time. */
#ifndef AGENT_CLIENT_PAGES_H
#define AGENT_CLIENT_PAGES_H

#include "agent/client/client.h"

#define PAGE_LIMIT "limit=10000"

struct pages {
    struct client *client;
    struct listing_head head;
    const char *query;
    json_t *page;
    size_t index; /* of the next row */
};

/*
 * Fetches the first page. The peer is NULL unless the listing is about one, and the query is
 * "&NAME=VALUE" for each filter. Both must last.
 */
struct pages pages_open(struct client *client, enum listing listing, const char *peer,
                        const char *query);

/* The rows of the page that is held. */
const json_t *pages_rows(const struct pages *pages);

/* The next row, which is good until the next call. NULL at the end. */
const json_t *pages_next(struct pages *pages);

void pages_close(struct pages *pages);

/* Prints the rows, or with an AS those whose RP is in it, and closes. Returns EXIT_SUCCESS. */
int pages_print(struct pages pages, uint32_t as);

#endif
