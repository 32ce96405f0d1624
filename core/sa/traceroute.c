#include "core/sa/traceroute.h"

#include "core/cache/tree.h"
#include "core/peer/local_addresses.h"
#include "core/peer/session.h"
#include "core/peer/table.h"
#include "core/rpf/rpf.h"
#include "core/sa/expiry.h"
#include "core/sa/origin.h"

#include <string.h>

enum {
    MAX_WAITING_BYTES = 4 * TLV_MAX_SIZE
};

/* A query at this speaker. */
struct visit {
    struct traceroute *traceroute;
    struct trace *trace;
    struct peer *from; /* NULL if it starts here */
    const struct sa_entry *entry;
    struct peer *next;
    msdp_time now;
};

void traceroute_init(struct traceroute *traceroute, struct peer_table *peers,
                     struct local_addresses *addresses, struct sessions *sessions,
                     struct sa_tree *cache, struct rpf *rpf, struct expiry *expiry,
                     struct origin *origin)
{
    traceroute->peers = peers;
    traceroute->addresses = addresses;
    traceroute->sessions = sessions;
    traceroute->cache = cache;
    traceroute->rpf = rpf;
    traceroute->expiry = expiry;
    traceroute->origin = origin;
}

bool traceroute_prepare(struct traceroute *traceroute, size_t ids)
{
    return ARRAY_EXTEND(traceroute->queues, &traceroute->ids, ids);
}

void traceroute_free(struct traceroute *traceroute)
{
    free(traceroute->queues);
}

void traceroute_clear(struct traceroute *traceroute, peer_id id)
{
    VEC_FREE(&traceroute->queues[id]);
}

static bool send_trace(struct traceroute *traceroute, struct peer *peer, enum tlv_type type,
                       const struct trace *trace, msdp_time now)
{
    if (!peer || peer->state != PEER_ESTABLISHED)
        return false;
    trace_queue *queue = &traceroute->queues[peer->id];
    size_t total = queue->count + trace_size(trace);
    if (total > MAX_WAITING_BYTES || !VEC_RESERVE(queue, total))
        return false;
    trace_encode(queue->items + queue->count, type, trace);
    queue->count = total;
    session_want_output(traceroute->sessions, peer, now);
    return true;
}

void traceroute_write(struct traceroute *traceroute, const struct peer *peer, struct writer *writer)
{
    trace_queue *queue = &traceroute->queues[peer->id];
    struct cursor waiting = cursor_over(queue->items, queue->count);
    while (waiting.left > 0 && tlv_decode(waiting).length <= writer_room(writer)) {
        struct cursor message = cursor_take(&waiting, tlv_decode(waiting).length);
        writer->at = mempcpy(writer->at, message.at, message.left);
        writer->counters[COUNT_OUT_MESSAGES]++;
        writer->counters[COUNT_OUT_TRACEROUTES]++;
    }
    if (waiting.left > 0)
        memmove(queue->items, waiting.at, waiting.left);
    queue->count = waiting.left;
}

static bool ends_the_path(const struct trace_hop *hop)
{
    return hop->code != TRACE_NO_ERROR && hop->code != TRACE_NON_RPF_NEIGHBOUR;
}

static bool take_answer(struct traceroute *traceroute, const struct peer *from,
                        const struct trace *trace, msdp_time now)
{
    struct own_trace *own = &traceroute->kept[trace->id % KEPT_TRACES];
    if (own->id != trace->id || own->answered || own->sent_to != (from ? from->address : 0))
        return false;
    own->answered = now;
    for (own->hop_count = 0; own->hop_count < trace->max_hops;) {
        const struct trace_hop *hop = &trace->hops[own->hop_count];
        if (!hop->address && !ends_the_path(hop))
            break;
        own->hops[own->hop_count++] = *hop;
        if (ends_the_path(hop))
            break;
    }
    return true;
}

/* §4.4 and §4.5. The pointer falls at each hop, so an answer cannot loop. */
static bool send_back(struct traceroute *traceroute, const struct peer *from, struct trace *trace,
                      msdp_time now)
{
    if (trace->pointer == 0)
        return take_answer(traceroute, from, trace, now);
    struct peer *previous = peer_find(traceroute->peers, trace->hops[--trace->pointer].address);
    return send_trace(traceroute, previous, TLV_TRACEROUTE_REPLY, trace, now);
}

static uint8_t minutes_since(msdp_time then, msdp_time now)
{
    return (uint8_t)time_min((now - then) / SECONDS(60), UINT8_MAX);
}

/* §4.1 step 4 */
static void look_in_cache(struct visit *visit, struct trace_hop *hop)
{
    const struct trace *trace = visit->trace;
    const struct sa_tree *cache = visit->traceroute->cache;
    visit->entry = sa_tree_find(cache, &(struct sa_key){trace->group, trace->source, trace->rp});
    struct sa_iterator others =
        sa_iterator_from(cache, (struct sa_key){trace->group, trace->source, 0});
    const struct sa_entry *other = sa_iterator_next(&others);
    if (visit->entry) {
        hop->flags |= TRACE_CACHED;
        hop->cache_minutes = minutes_since(sa_entry_created(visit->entry), visit->now);
    } else if (other && other->key.group == trace->group && other->key.source == trace->source) {
        hop->flags |= TRACE_OTHER_RP;
    }
}

/* §4.1 steps 5 to 7 */
static void choose_neighbour(struct visit *visit, struct trace_hop *hop)
{
    struct traceroute *traceroute = visit->traceroute;
    struct peer *advertiser = visit->entry ? traceroute->peers->by_id[visit->entry->peer] : NULL;
    visit->next = rpf_peer(traceroute->rpf, visit->trace->rp, advertiser);
    if (!visit->next && advertiser && advertiser->state == PEER_ESTABLISHED) {
        visit->next = advertiser;
        hop->code = TRACE_NON_RPF_NEIGHBOUR;
    }
    if (!visit->next) {
        hop->code = TRACE_NO_NEIGHBOUR;
        return;
    }
    hop->address = visit->next->local;
    hop->peer_minutes = minutes_since(visit->next->last_change, visit->now);
}

/* §4.2. The draft gives no unit for the times; they are in seconds here. */
static void add_details(const struct visit *visit, struct trace_hop *hop)
{
    struct trace *trace = visit->trace;
    const struct sa_entry *entry = visit->entry;
    msdp_time now = visit->now;
    uint32_t known = TRACE_NEXT_HOP_INFO | TRACE_PEERING_INFO | TRACE_STOP_IF_FOUND;
    uint32_t given = trace->query & (known | (entry ? TRACE_SA_INFO : 0));
    uint32_t *word = trace->own_details;
    *word++ = given | trace->pointer;
    if (given & TRACE_NEXT_HOP_INFO)
        *word++ = visit->next->address;
    if (entry && given & TRACE_SA_INFO) {
        *word++ = entry->in_sas;
        *word++ = copies_data_packets(&visit->traceroute->expiry->received->copies, entry);
        *word++ = (uint32_t)((now - sa_entry_created(entry)) / SECONDS(1));
        *word++ = (uint32_t)(time_max(expiry_time(visit->traceroute->expiry, entry, now) - now, 0) /
                             SECONDS(1));
    }
    if (given & TRACE_PEERING_INFO) {
        *word++ = (uint32_t)((now - visit->next->last_change) / SECONDS(1));
        *word++ = (uint32_t)visit->next->counters[COUNT_RESETS];
    }
    trace->own_detail_count = (size_t)(word - trace->own_details);
    if (trace_size(trace) > TLV_MAX_SIZE) {
        trace->own_detail_count = 0;
        hop->code = TRACE_FILLED_PACKET;
    } else if (entry && trace->query & TRACE_STOP_IF_FOUND) {
        hop->code = TRACE_SA_FOUND;
    }
}

/* Fills in our hop, and says in its code whether the path ends here. */
static void fill_hop(struct visit *visit)
{
    struct traceroute *traceroute = visit->traceroute;
    struct trace *trace = visit->trace;
    struct trace_hop *hop = &trace->hops[trace->pointer];
    *hop = (struct trace_hop){
        visit->from ? visit->from->local : traceroute->addresses->originator,
        .flags = traceroute->origin->sources.count || traceroute->config->pim_rp.value ? TRACE_IS_RP
                                                                                       : 0};
    look_in_cache(visit, hop);
    if (rpf_is_own(traceroute->rpf, trace->rp)) {
        hop->flags |= TRACE_IS_RP;
        hop->code = TRACE_HIT_RP;
        return;
    }
    choose_neighbour(visit, hop);
    if (visit->next && trace->query && trace->pointer > trace->skip_hops)
        add_details(visit, hop);
    if (!ends_the_path(hop) && trace->pointer + 1 == trace->max_hops)
        hop->code = TRACE_MAX_HOPS_REACHED;
}

static bool pass_on(struct visit *visit)
{
    struct trace *trace = visit->trace;
    if (ends_the_path(&trace->hops[trace->pointer]))
        return send_back(visit->traceroute, NULL, trace, visit->now);
    trace->pointer++;
    return send_trace(visit->traceroute, visit->next, TLV_TRACEROUTE, trace, visit->now);
}

uint32_t traceroute_start(struct traceroute *traceroute, struct sa_key key, uint8_t max_hops,
                          msdp_time now)
{
    struct trace trace = {key.source, key.group, key.rp, ++traceroute->last_id,
                          .max_hops = max_hops};
    struct visit visit = {.traceroute = traceroute, .trace = &trace, .now = now};
    fill_hop(&visit);
    ipv4 sent_to = visit.next && !ends_the_path(trace.hops) ? visit.next->address : 0;
    traceroute->kept[trace.id % KEPT_TRACES] =
        (struct own_trace){trace.id, key, sent_to, now, TIME_UNSET, 1, {trace.hops[0]}};
    pass_on(&visit);
    return trace.id;
}

bool traceroute_receive(struct traceroute *traceroute, struct peer *peer, const struct tlv *tlv,
                        msdp_time now)
{
    struct trace trace;
    if (!trace_decode(tlv->value, &trace) || trace.pointer > trace.max_hops)
        return false;
    if (tlv->type == TLV_TRACEROUTE_REPLY)
        return send_back(traceroute, peer, &trace, now);
    /* §4.1 steps 1 and 2 */
    if (trace.pointer == 0 || trace.hops[trace.pointer - 1].address != peer->address)
        return false;
    if (trace.pointer == trace.max_hops)
        return send_back(traceroute, peer, &trace, now);
    struct visit visit = {.traceroute = traceroute, .trace = &trace, .from = peer, .now = now};
    fill_hop(&visit);
    return pass_on(&visit);
}
