/* Whether a peer is sent a cached entry, and if not, why. Working it out counts no hits. */
#ifndef CORE_REPORT_ADVERTISED_H
#define CORE_REPORT_ADVERTISED_H

#include "core/report/received.h"

struct advertised_report {
    struct sa_key key;
    ipv4 from; /* the peer that the entry was last accepted from, or 0 if it is ours */
    ipv4 to;
    enum withheld reason;            /* WITHHELD_NOT if it is sent */
    struct decision_report decision; /* of the outbound filter, whether it permits or denies */
};

/* As report_sas(), so the filter's `peer` is about `from`. It lists nothing if `to` is no peer. */
size_t report_advertised(const struct view *view, ipv4 to, struct sa_listing *listing,
                         struct advertised_report *rows, size_t capacity);

typedef VEC(struct advertised_report) advertised_reports;

/* Adds a row for each peer, by address, if the entry is cached. False if memory ran out. */
bool report_advertised_entry(const struct view *view, const struct sa_key *key,
                             advertised_reports *rows);

#endif
