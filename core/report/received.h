/*
 * What each peer has announced within the SA hold time, accepted or not, and what was refused.
 *
 * A peer's copy of an entry shows what became of its latest announcement.
 */
#ifndef CORE_REPORT_RECEIVED_H
#define CORE_REPORT_RECEIVED_H

#include "core/report/cache.h"

/* The line of a filter that decided. */
struct decision_report {
    char list[NAME_SIZE]; /* empty if no list decided */
    bool has_sequence;    /* false if no entry of the list matched, which denies */
    uint32_t sequence;
};

void decision_report_set(struct decision_report *report, const struct filter_decision *decision);

struct received_report {
    struct sa_key key;
    ipv4 peer;
    enum verdict reason; /* verdict_accepts() tells the two kinds apart */
    struct decision_report decision;
    msdp_time now;
    msdp_time first_seen;
    msdp_time last_seen;
};

enum received_choice {
    RECEIVED_ALL,
    RECEIVED_ACCEPTED,
    RECEIVED_REFUSED,
};

/* A listing under way, by key and then by peer. The zero value starts at the beginning. */
struct received_listing {
    struct sa_listing listing; /* the filter's `peer` selects one peer, or several */
    ipv4 next_peer;            /* the lowest that is still to come for `listing.next` */
    enum received_choice choice;
    bool incomplete; /* a selected peer has had copies forgotten, for lack of room */
};

/* Fills `rows` with the next matches. Returns how many: fewer than `capacity` only at the end. */
size_t report_received(const struct view *view, struct received_listing *listing,
                       struct received_report *rows, size_t capacity);

struct refusal_report {
    struct sa_key key;
    ipv4 peer;
    enum verdict reason;
    struct decision_report decision;
    uint32_t count; /* for this reason; it stops at its maximum */
    msdp_time now;
    msdp_time first;
    msdp_time last;
};

/*
 * As report_received(), but of all refusals that are remembered, however old and even if the entry
 * has been accepted since. `choice` does not apply.
 */
size_t report_refusals(const struct view *view, struct received_listing *listing,
                       struct refusal_report *rows, size_t capacity);

#endif
