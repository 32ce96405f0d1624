#include "core/sa/request.h"

#include <string.h>

#define RESPONSE_WAIT SECONDS(30)
#define RESPONSE_PERIOD SECONDS(60)

enum {
    RESPONSES_PER_PERIOD = 1000,
    SPARE_ENTRIES_PER_PERIOD = 10000,
    SCAN_BUDGET = 32768,
};

void request_init(struct requests *requests, struct peer_table *peers, struct sessions *sessions,
                  struct sa_tree *cache, struct sa_filters *filters, struct flood *flood)
{
    requests->peers = peers;
    requests->sessions = sessions;
    requests->cache = cache;
    requests->filters = filters;
    requests->flood = flood;
}

bool request_prepare(struct requests *requests, size_t ids)
{
    return ARRAY_EXTEND(requests->queues, &requests->ids, ids);
}

void request_free(struct requests *requests)
{
    free(requests->queues);
}

void request_clear(struct requests *requests, peer_id id)
{
    VEC_FREE(&requests->queues[id].sent);
    VEC_FREE(&requests->queues[id].responses);
}

void request_remove_peer(struct requests *requests, peer_id id)
{
    request_clear(requests, id);
    requests->queues[id] = (struct request_queue){0};
}

struct peer *request_target(const struct requests *requests)
{
    struct peer *first = NULL;
    VEC_EACH (peer, &requests->peers->sorted) {
        if (!(*peer)->config->sa_request)
            continue;
        if ((*peer)->state == PEER_ESTABLISHED)
            return *peer;
        if (!first)
            first = *peer;
    }
    return first;
}

bool request_send(struct requests *requests, struct peer *peer, ipv4 group, msdp_time now)
{
    struct request_queue *queue = &requests->queues[peer->id];
    size_t kept = 0;
    VEC_EACH (old, &queue->sent)
        if (old->group != group && now < old->open_until)
            queue->sent.items[kept++] = *old;
    queue->sent.count = kept;

    struct sent_request request = {.group = group, .open_until = now + RESPONSE_WAIT};
    if (kept == MAX_OPEN_REQUESTS || !VEC_ADD(&queue->sent, request))
        return false;
    session_want_output(requests->sessions, peer, now);
    return true;
}

bool request_is_open(const struct requests *requests, const struct peer *peer, ipv4 group,
                     msdp_time now)
{
    VEC_EACH (request, &requests->queues[peer->id].sent)
        if (request->group == group)
            return now < request->open_until;
    return false;
}

/* An 8-byte request can ask for megabytes, so a period's responses add up to about one cache. */
static bool within_rate_limit(const struct requests *requests, struct request_queue *queue,
                              msdp_time now)
{
    if (now >= queue->response_rate.period_end)
        queue->response_entries = 0;
    return throttle_pass(&queue->response_rate, RESPONSES_PER_PERIOD, RESPONSE_PERIOD, now) &&
           queue->response_entries < requests->cache->count + SPARE_ENTRIES_PER_PERIOD &&
           queue->responses.count < MAX_OPEN_REQUESTS;
}

void request_received(struct requests *requests, struct peer *peer, ipv4 group, msdp_time now)
{
    struct request_queue *queue = &requests->queues[peer->id];
    VEC_EACH (next, &queue->responses)
        if (next->group == group)
            return;
    struct sa_key key = {.group = group};
    if (ipv4_is_multicast(group) && !peer_is_monitored(peer) &&
        sa_filter_permits(requests->filters, peer, &peer->config->request_filter, &key, now) &&
        within_rate_limit(requests, queue, now) && VEC_ADD(&queue->responses, key))
        session_want_output(requests->sessions, peer, now);
    else
        peer->counters[COUNT_REFUSED_SA_REQUESTS]++;
}

/* Requests are always all written, so only responses can be left over. */
bool request_pending(const struct requests *requests, const struct peer *peer)
{
    return requests->queues[peer->id].responses.count > 0;
}

/* Returns true when the response is complete. */
static bool write_response(struct requests *requests, struct peer *peer, struct writer *writer,
                           struct sa_key *next, size_t *budget)
{
    struct sa_iterator iterator = sa_iterator_from(requests->cache, *next);
    for (;; --*budget) {
        const struct sa_entry *entry = sa_iterator_next(&iterator);
        if (!entry || entry->key.group != next->group)
            return true;
        if (*budget == 0 || batch_is_full(writer->batch)) {
            *next = entry->key;
            return false;
        }
        msdp_time now = writer->now;
        if (readvertise_allows(entry, now) && flood_allows(requests->flood, peer, entry, now)) {
            batch_add(writer->batch, &entry->key);
            requests->queues[peer->id].response_entries++;
        }
    }
}

static void write_responses(struct requests *requests, struct peer *peer, struct writer *writer)
{
    struct request_queue *queue = &requests->queues[peer->id];
    size_t budget = SCAN_BUDGET;
    size_t room_left_to_others = writer_room(writer) / 2;
    size_t done = 0;
    /* One batch each, because a response is about one group. */
    for (bool complete = true; complete && done < queue->responses.count; done += complete) {
        batch_start(writer->batch, writer, TLV_SA_RESPONSE,
                    writer_room(writer) - room_left_to_others);
        complete = write_response(requests, peer, writer, &queue->responses.items[done], &budget);
        batch_finish(writer->batch);
    }
    queue->responses.count -= done;
    memmove(queue->responses.items, queue->responses.items + done,
            queue->responses.count * sizeof(struct sa_key));
}

void request_write(struct requests *requests, struct peer *peer, struct writer *writer)
{
    _Static_assert(MAX_OPEN_REQUESTS * SA_REQUEST_SIZE < OUTPUT_MIN_SIZE / 2, "they must fit");
    VEC_EACH (request, &requests->queues[peer->id].sent) {
        if (request->written)
            continue;
        request->written = true;
        writer->at = sa_request_encode(writer->at, request->group);
        writer->counters[COUNT_OUT_MESSAGES]++;
        writer->counters[COUNT_OUT_SA_REQUESTS]++;
    }
    if (request_pending(requests, peer))
        write_responses(requests, peer, writer);
}
