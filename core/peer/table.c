#include "core/peer/table.h"

#include <string.h>

void peer_table_add(struct peer_table *peers, struct peer *peer, msdp_time now)
{
    peer_id id = 1;
    while (peers->by_id[id])
        id++;
    peers->by_id[id] = peer;
    peer->id = id;
    peer->state = PEER_DISABLED;
    peer->retry_at = peer->hold_at = peer->keepalive_at = peer->send_hold_at = TIME_NEVER;
    peer->added = peer->counters_since = now;
}

void peer_table_remove(struct peer_table *peers, struct peer *peer)
{
    peers->by_id[peer->id] = NULL;
    stream_reset(&peer->input);
    free(peer);
}

static int compare_peer_to_address(const void *peer, const void *address)
{
    return ipv4_compare(&(*(struct peer *const *)peer)->address, address);
}

size_t peer_index_from(const struct peer_table *peers, ipv4 address)
{
    return VEC_LOWER_BOUND(&peers->sorted, &address, compare_peer_to_address);
}

struct peer *peer_find(const struct peer_table *peers, ipv4 address)
{
    size_t index = peer_index_from(peers, address);
    if (index < peers->sorted.count && peers->sorted.items[index]->address == address)
        return peers->sorted.items[index];
    return NULL;
}

size_t peer_table_totals(const struct peer_table *peers, uint64_t totals[PEER_COUNTERS])
{
    size_t established = 0;
    memset(totals, 0, PEER_COUNTERS * sizeof *totals);
    VEC_EACH (peer, &peers->sorted) {
        established += (*peer)->state == PEER_ESTABLISHED;
        for (size_t i = 0; i < PEER_COUNTERS; i++)
            totals[i] += (*peer)->counters[i];
    }
    return established;
}

/* RFC 4624 allows no discontinuity in the two that count sessions and connection attempts. */
void peer_clear_counters(struct peer *peer, msdp_time now)
{
    for (enum peer_counter i = 0; i < PEER_COUNTERS; i++)
        if (i != COUNT_ESTABLISHED_TRANSITIONS && i != COUNT_CONNECTION_ATTEMPTS)
            peer->counters[i] = 0;
    peer->counters_since = now;
}

void peer_notify(struct telemetry *telemetry, enum speaker_event_kind kind, enum log_level level,
                 const struct peer *peer, msdp_time now, const char *format, ...)
{
    struct speaker_event event = {.kind = kind, .level = level, .time = now};
    if (peer) {
        event.peer = peer->address;
        event.state = peer->state;
        event.established_transitions = peer->counters[COUNT_ESTABLISHED_TRANSITIONS];
    }
    va_list arguments;
    va_start(arguments, format);
    telemetry_notify(telemetry, &event, format, arguments);
    va_end(arguments);
}

bool peer_is_in_monitor_group(const struct peer *peer, uint32_t group)
{
    VEC_EACH (own, &peer->config->monitor_groups)
        if (*own == group)
            return true;
    return false;
}
