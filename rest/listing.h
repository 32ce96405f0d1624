/*
 * A report that is listed by SA key, served a page at a time or exported whole.
 *
 * A page and an export have the same keys, because one function writes a row for both.
 */
#ifndef REST_LISTING_H
#define REST_LISTING_H

#include "core/report/compare.h"
#include "rest/paging.h"

#define EXPORT_PARAMETERS FILTER_PARAMETERS, "format", "include"

/* What a request selects, and how far it has been read. It may be copied as bytes. */
struct listing {
    struct sa_listing position;
    ipv4 next_peer;  /* in a listing by peer, the lowest that is still to come for the next key */
    bool incomplete; /* a read sets it if rows have been forgotten */

    /* The handler sets these, for the kinds that use them. */
    ipv4 peer;
    enum query_flag flag;
    struct compared_peers *compared; /* from malloc(); answering frees it */
    int64_t date;
    const struct history_store *store; /* for an export */
    struct history *history;           /* for a page */
};

struct listing_kind {
    size_t row_size;
    size_t key_offset; /* within a row: of its group, which the other parts of its key follow */
    size_t key_parts;  /* how many of group, source, RP and peer */
    /* Returns fewer than `capacity` only at the end, and SIZE_MAX if memory ran out. */
    size_t (*read)(const struct view *view, struct listing *listing, void *rows, size_t capacity);
    /* Without the group's name. It must also take a row of zeros, for the header of CSV. */
    json_t *(*to_json)(const struct listing *listing, const void *row);
    bool may_be_incomplete; /* a page has the key 'complete' */
    size_t rows_per_chunk;  /* of an export, if not the usual number */
    const char *file_name;  /* of an export, without its extension */
};

/* The page that the request asks for, to which a handler may add keys. NULL if it has answered. */
json_t *listing_page(struct request *request, const struct listing_kind *kind,
                     struct listing *listing);

void answer_listing(struct request *request, const struct listing_kind *kind,
                    struct listing *listing);
/* `kind` must last as long as the program. */
void answer_export(struct request *request, const struct listing_kind *kind,
                   struct listing *listing);

#endif
