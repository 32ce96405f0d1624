/*
 * The counters, one row each: its constant, its name and its help text. The name is its JSON key
 * and part of its metric's name, so it never changes once it is released. The JSON and the
 * metrics follow from these rows, and a test holds rest/openapi.json to them.
 */
#ifndef CORE_BASE_COUNTERS_H
#define CORE_BASE_COUNTERS_H

/* The counters of each peer. They count messages, unless their name says entries or packets. */
#define PEER_COUNTER_TABLE(ROW)                                                                    \
    ROW(COUNT_IN_MESSAGES, "in_messages", "MSDP messages of any type received from the peer.")     \
    ROW(COUNT_OUT_MESSAGES, "out_messages", "MSDP messages of any type sent to the peer.")         \
    ROW(COUNT_IN_KEEPALIVES, "in_keepalives", "KeepAlive messages received from the peer.")        \
    ROW(COUNT_OUT_KEEPALIVES, "out_keepalives", "KeepAlive messages sent to the peer.")            \
    ROW(COUNT_IN_SAS, "in_sas", "SA messages received from the peer.")                             \
    ROW(COUNT_OUT_SAS, "out_sas", "SA messages sent to the peer.")                                 \
    ROW(COUNT_IN_SA_ENTRIES, "in_sa_entries",                                                      \
        "Entries in the SAs and SA-Responses received from the peer.")                             \
    ROW(COUNT_OUT_SA_ENTRIES, "out_sa_entries",                                                    \
        "Entries in the SAs and SA-Responses sent to the peer.")                                   \
    ROW(COUNT_REFUSED_SA_ENTRIES, "refused_sa_entries",                                            \
        "SA entries from the peer that were refused, for any reason.")                             \
    ROW(COUNT_FILTERED_IN_SA_ENTRIES, "filtered_in_sa_entries",                                    \
        "SA entries from the peer that its inbound filter denied.")                                \
    ROW(COUNT_FILTERED_OUT_SA_ENTRIES, "filtered_out_sa_entries",                                  \
        "SA entries for the peer that its outbound filter denied.")                                \
    ROW(COUNT_RATE_LIMITED_SA_ENTRIES, "rate_limited_sa_entries",                                  \
        "New SA entries from the peer that its rate limit refused.")                               \
    ROW(COUNT_RPF_FAILURES, "rpf_failures",                                                        \
        "SA messages from the peer that failed the peer-RPF check.")                               \
    ROW(COUNT_IN_SA_REQUESTS, "in_sa_requests", "SA-Request messages received from the peer.")     \
    ROW(COUNT_OUT_SA_REQUESTS, "out_sa_requests", "SA-Request messages sent to the peer.")         \
    ROW(COUNT_REFUSED_SA_REQUESTS, "refused_sa_requests",                                          \
        "SA-Requests from the peer that were not answered.")                                       \
    ROW(COUNT_IN_SA_RESPONSES, "in_sa_responses", "SA-Response messages received from the peer.")  \
    ROW(COUNT_OUT_SA_RESPONSES, "out_sa_responses", "SA-Response messages sent to the peer.")      \
    ROW(COUNT_IN_DATA_PACKETS, "in_data_packets",                                                  \
        "Valid data packets received in SAs from the peer.")                                       \
    ROW(COUNT_OUT_DATA_PACKETS, "out_data_packets", "Data packets sent in SAs to the peer.")       \
    ROW(COUNT_BAD_DATA_PACKETS, "bad_data_packets",                                                \
        "Data packets in SAs from the peer that were dropped as invalid.")                         \
    ROW(COUNT_IN_NOTIFICATIONS, "in_notifications",                                                \
        "Notification messages received from the peer.")                                           \
    ROW(COUNT_IN_TRACEROUTES, "in_traceroutes", "Traceroute messages received from the peer.")     \
    ROW(COUNT_OUT_TRACEROUTES, "out_traceroutes", "Traceroute messages sent to the peer.")         \
    ROW(COUNT_IGNORED_MESSAGES, "ignored_messages",                                                \
        "Messages from the peer that were ignored as unknown, too short or undeliverable.")        \
    ROW(COUNT_CONNECTION_ATTEMPTS, "connection_attempts",                                          \
        "Attempts to open a TCP connection to the peer.")                                          \
    ROW(COUNT_ESTABLISHED_TRANSITIONS, "established_transitions",                                  \
        "Times that a session with the peer was established.")                                     \
    ROW(COUNT_RESETS, "resets", "Times that an established session with the peer ended.")          \
    ROW(COUNT_CATCH_UPS, "catch_ups",                                                              \
        "Times that the peer fell so far behind that it was served from the cache.")

/* The counters of the speaker as a whole. */
#define SPEAKER_COUNTER_TABLE(ROW)                                                                 \
    ROW(SPEAKER_SAS_ADDED, "sas_added",                                                            \
        "SA entries that were learned from peers and added to the cache.")                         \
    ROW(SPEAKER_SAS_EXPIRED, "sas_expired", "Learned entries that expired.")                       \
    ROW(SPEAKER_REFUSED_CONNECTIONS, "refused_connections",                                        \
        "MSDP connections that were closed before they became a session.")

/* The counters of PIM integration. */
#define PIM_COUNTER_TABLE(ROW)                                                                     \
    ROW(PIM_IN_REGISTERS, "in_registers", "PIM Registers received at the RP address.")             \
    ROW(PIM_BAD_REGISTERS, "bad_registers", "PIM Registers that were received but malformed.")     \
    ROW(PIM_REFUSED_REGISTERS, "refused_registers",                                                \
        "PIM Registers that were well-formed but refused.")                                        \
    ROW(PIM_OUT_NULL_REGISTERS, "out_null_registers",                                              \
        "PIM Null-Registers sent to the local RP for learned sources.")                            \
    ROW(PIM_OUT_DATA_REGISTERS, "out_data_registers",                                              \
        "PIM Registers with a data packet sent to the local RP.")

#define COUNTER_CONSTANT(constant, name, help) constant,

enum peer_counter {
    PEER_COUNTER_TABLE(COUNTER_CONSTANT) PEER_COUNTERS
};

enum speaker_counter {
    SPEAKER_COUNTER_TABLE(COUNTER_CONSTANT) SPEAKER_COUNTERS
};

enum pim_counter {
    PIM_COUNTER_TABLE(COUNTER_CONSTANT) PIM_COUNTERS
};

struct counter_info {
    const char *name;
    const char *help;
};

extern const struct counter_info peer_counter_info[PEER_COUNTERS];
extern const struct counter_info speaker_counter_info[SPEAKER_COUNTERS];
extern const struct counter_info pim_counter_info[PIM_COUNTERS];

#endif
