#include "rest/stream.h"

#include "core/base/memory_file.h"

#include <poll.h>
#include <string.h>

enum {
    BLOCK_SIZE = 16384,
    PAUSE_MS = 100,
    MAX_FAILURES = 10 * 1000 / PAUSE_MS,
};

struct http_stream {
    const struct stream_kind *kind;
    const struct view *view;
    struct request_limits *limits;
    atomic_bool *active;
    struct exchange *exchange;
    int socket;
    enum chunk_status status;
    unsigned failures; /* in a row */
    char *chunk;
    size_t size;
    size_t sent;
    max_align_t state[]; /* and after it a copy from before the last chunk */
};

static void write_chunk(struct http_stream *stream)
{
    size_t state_size = stream->kind->state_size;
    char *earlier = (char *)stream->state + state_size;
    memcpy(earlier, stream->state, state_size);
    free(stream->chunk);
    stream->sent = 0;
    FILE *out = memory_file_open(&stream->chunk, &stream->size);
    stream->status = out ? stream->kind->write(stream->view, stream->state, out) : CHUNK_FAILED;
    if (out && fclose(out) != 0)
        stream->status = CHUNK_FAILED;
    stream->failures = stream->status == CHUNK_FAILED ? stream->failures + 1 : 0;
    /* In the end the connection is cut, so that the client cannot take the answer for whole. */
    if (stream->failures == 0 || stream->failures > MAX_FAILURES)
        return;
    memcpy(stream->state, earlier, state_size);
    stream->size = 0;
    stream->status = CHUNK_MORE;
}

/* The connection has a thread of its own, so this may wait. */
static ssize_t on_writable(void *argument, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    struct http_stream *stream = argument;
    stream->exchange->stream_begun = true;
    while (stream->sent == stream->size && stream->status == CHUNK_MORE) {
        write_chunk(stream);
        if (stream->view->removed) {
            stream->size = 0; /* the chunk may show the VRF half taken down */
            stream->status = stream->kind->endless ? CHUNK_LAST : CHUNK_FAILED;
        }
        *stream->active = true;
        /* The socket hangs up when the client leaves, and when the server stops. */
        struct pollfd hang_up = {.fd = stream->socket, .events = POLLRDHUP};
        if (!stream->size && stream->status == CHUNK_MORE && poll(&hang_up, 1, PAUSE_MS) > 0)
            stream->status = CHUNK_FAILED;
    }
    if (stream->status == CHUNK_FAILED)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t count = stream->size - stream->sent < room ? stream->size - stream->sent : room;
    memcpy(buffer, stream->chunk + stream->sent, count);
    stream->sent += count;
    return count ? (ssize_t)count : MHD_CONTENT_READER_END_OF_STREAM;
}

static void release_state(const struct stream_kind *kind, void *state)
{
    if (kind->release)
        kind->release(state);
}

static void on_end(void *argument)
{
    struct http_stream *stream = argument;
    request_limit_release(stream->limits, stream->kind->limit);
    release_state(stream->kind, stream->state);
    free(stream->chunk);
    free(stream);
}

bool answer_stream(struct request *request, const struct stream_kind *kind, void *state)
{
    if (!request_limit_try_acquire(request->limits, kind->limit)) {
        release_state(kind, state);
        return answer_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                              "%u of these are being sent, which is the limit",
                              request_limit_size(kind->limit));
    }
    struct http_stream *stream = malloc(sizeof *stream + 2 * kind->state_size);
    if (!stream) {
        release_state(kind, state);
        request_limit_release(request->limits, kind->limit);
        answer_json(request, NULL);
        return false;
    }
    *stream = (struct http_stream){
        kind,
        request->view,
        request->limits,
        request->active,
        request->exchange,
        .socket = MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
                      ->connect_fd};
    memcpy(stream->state, state, kind->state_size);
    request->status = MHD_HTTP_OK;
    request->is_export = !kind->endless;
    request->response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, on_writable,
                                                          stream, on_end);
    if (!request->response)
        on_end(stream);
    /* Were it chunked, libmicrohttpd 0.9.75 would send the last chunk even in answer to HEAD. */
    else if (strcmp(request->method, MHD_HTTP_METHOD_HEAD) == 0)
        MHD_set_response_options(request->response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    answer_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, kind->content_type);
    return request->response != NULL;
}
