/*
 * The filters, the limit and the cursors that the listings share.
 *
 * The server keeps nothing between two pages: the cursor alone says where the next one starts.
 */
#ifndef REST_PAGING_H
#define REST_PAGING_H

#include "core/report/cache.h"
#include "rest/request.h"

#define FILTER_PARAMETERS "group", "source", "rp", "peer", "name"
#define PAGING_PARAMETERS FILTER_PARAMETERS, "limit", "after"

enum {
    MAX_CURSOR_PARTS = 5,
    NAME_CURSOR_SIZE = 2 * (NAME_SIZE - 1) + 1,
};

/* A cursor is the key of a page's last row, so it stays good whatever happens to the table. */
struct page_query {
    struct sa_filter filter;
    uint32_t limit;
    bool has_after;
    ipv4 after[MAX_CURSOR_PARTS];
};

/* The filter may point to the request's named_groups. */
bool query_filter(struct request *request, struct sa_filter *filter);
/* Leaves out 'name', for a stream that must follow changes of the names. */
bool query_address_filter(struct request *request, struct sa_filter *filter);
/* The text is empty if 'name' is absent. */
bool query_name(struct request *request, char text[GROUP_NAME_SIZE]);
/* Refuses addresses in each other's places, for a route that would call them absent. */
bool check_roles(struct request *request, const struct sa_filter *filter);
bool query_limit(struct request *request, uint32_t *limit);

/* For a key of `parts` addresses. Answers 400 and returns false if a parameter is bad. */
bool query_page(struct request *request, size_t parts, struct page_query *page);

json_t *to_json_cursor(const ipv4 *key, size_t parts);

/* A name in hexadecimal, which needs no escaping in a URL. */
void format_name_cursor(const char *name, char cursor[NAME_CURSOR_SIZE]);
bool parse_name_cursor(const char *cursor, char name[NAME_SIZE]);

/* Answers 400 and returns false. */
bool refuse_cursor(struct request *request);

#endif
