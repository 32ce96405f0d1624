/*
 * Answers that are written a chunk at a time. The next chunk is made only when the client has read
 * the one before, so a slow client holds one chunk of memory and no lock.
 */
#ifndef REST_STREAM_H
#define REST_STREAM_H

#include "rest/request.h"

enum chunk_status {
    CHUNK_MORE,
    CHUNK_LAST,
    CHUNK_FAILED, /* for lack of memory; it is tried again with the state as it was before */
};

struct stream_kind {
    const char *content_type;
    enum request_limit limit;
    size_t state_size;
    /* If it writes nothing, it is called again after a moment. */
    enum chunk_status (*write)(const struct view *view, void *state, FILE *out);
    void (*release)(void *state); /* frees what the state owns; may be NULL */
    bool endless; /* so it is whole when a reload removes its VRF; any other is then cut */
};

/* Takes a copy of `state`. Answers 503 and returns false if the request limit is reached.
 * In either case, what the state owns is released for the caller. */
bool answer_stream(struct request *request, const struct stream_kind *kind, void *state);

#endif
