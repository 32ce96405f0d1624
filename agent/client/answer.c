#include "agent/client/answer.h"

#include <stdlib.h>
#include <string.h>

/* jansson reads a long string into a buffer that doubles, and then copies it. */
enum {
    PARSED_BYTES_PER_BYTE = 4
};

/* jansson's allocator takes no argument. */
static struct answer *parsing;
static size_t allowance;

size_t answer_append(char *bytes, size_t size, size_t count, void *answer)
{
    struct answer *to = answer;
    size_t length = size * count;
    if (length > to->limit - to->body.count)
        to->fault = ANSWER_TOO_LONG;
    else if (!VEC_RESERVE(&to->body, to->body.count + length))
        to->fault = ANSWER_NO_MEMORY;
    if (to->fault || length == 0)
        return 0;
    memcpy(to->body.items + to->body.count, bytes, length);
    to->body.count += length;
    return length;
}

static void *allocate(size_t size)
{
    if (size > allowance) {
        parsing->fault = ANSWER_TOO_COMPLEX;
        return NULL;
    }
    allowance -= size;
    void *memory = malloc(size);
    if (!memory)
        parsing->fault = ANSWER_NO_MEMORY;
    return memory;
}

/* jansson goes on after it has failed to grow a string, so its input ends at the first fault. */
static size_t read_body(void *buffer, size_t room, void *position)
{
    size_t *done = position;
    size_t left = parsing->fault ? 0 : parsing->body.count - *done;
    size_t length = left < room ? left : room;
    if (length > 0)
        memcpy(buffer, parsing->body.items + *done, length);
    *done += length;
    return length;
}

json_t *answer_parse(struct answer *answer)
{
    parsing = answer;
    allowance = PARSED_BYTES_PER_BYTE * answer->limit;
    json_set_alloc_funcs(allocate, free);
    json_t *value = json_load_callback(read_body, &(size_t){0}, 0, NULL);
    json_set_alloc_funcs(malloc, free);
    parsing = NULL;
    VEC_FREE(&answer->body);
    if (!answer->fault)
        return value;
    json_decref(value);
    return NULL;
}
