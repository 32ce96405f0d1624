/*
 * Collects the body of an HTTP answer, and parses it as JSON.
 *
 * The server at a URL need not be msdpd, and a few bytes of JSON can take a hundred times as many
 * once they are parsed. So both an answer's body and its parsed form are limited in size.
 */
#ifndef AGENT_CLIENT_ANSWER_H
#define AGENT_CLIENT_ANSWER_H

#include "core/base/vec.h"

#include <jansson.h>

enum answer_fault {
    ANSWER_GOOD,
    ANSWER_TOO_LONG,
    ANSWER_TOO_COMPLEX,
    ANSWER_NO_MEMORY,
};

struct answer {
    size_t limit; /* in bytes of the body */
    enum answer_fault fault;
    VEC(char) body;
};

/* For CURLOPT_WRITEFUNCTION, with the answer as CURLOPT_WRITEDATA. */
size_t answer_append(char *bytes, size_t size, size_t count, void *answer);

/* Frees the body. Returns NULL if it is not JSON, or if the answer has a fault. */
json_t *answer_parse(struct answer *answer);

#endif
