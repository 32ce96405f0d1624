/*
 * An answer that is written a row at a time: an array under one key, and then `next`. Such a list
 * is whole unless the request gives a 'limit'.
 */
#ifndef REST_LIST_ANSWER_H
#define REST_LIST_ANSWER_H

#include "rest/request.h"

struct list_answer {
    FILE *out; /* NULL if memory ran out */
    char *text;
    size_t size;
    uint32_t limit;
    uint32_t count;
    bool more; /* a row was left for the next page */
    bool failed;
};

/* False if it has answered. Otherwise list_end() must follow. */
bool list_begin(struct request *request, struct list_answer *list, const char *key);
/* To be asked only when there is another row. */
bool list_has_room(struct list_answer *list);
/* Takes `row` over. */
void list_add(struct list_answer *list, json_t *row);
/* `cursor` is that of the last row that was added. */
void list_end(struct request *request, struct list_answer *list, const char *cursor);

#endif
