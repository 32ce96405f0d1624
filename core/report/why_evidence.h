/*
 * What the speaker knows of the groups, sources and RPs of one question, gathered from the other
 * reports. core/report/why.h reaches the verdict from it.
 *
 * More is examined than is kept, and both are bounded. What needs attention is kept first.
 */
#ifndef CORE_REPORT_WHY_EVIDENCE_H
#define CORE_REPORT_WHY_EVIDENCE_H

#include "core/report/advertised.h"
#include "core/report/alarms.h"
#include "core/report/compare.h"
#include "core/report/history.h"
#include "core/report/peers.h"

enum {
    WHY_EXAMINED_ENTRIES = 1000,
    WHY_EXAMINED_ROWS = 100000, /* of copies, of refusals, and of entries times peers */
    WHY_EXAMINED_MONITOR_GROUPS = 64,
    WHY_KEPT = 25,          /* of entries, local sources, differences and alarms */
    WHY_KEPT_BY_PEER = 500, /* of copies, and of decisions on sending */
    /* A live source is announced every 60 s, and damping seldom adds more than a few seconds. */
    WHY_SILENT_SECONDS = 120,
};

struct why_entry {
    struct sa_report sa;
    const char *guide_rule; /* of its peer's copy, or NULL */
    bool silent;            /* it is overdue, or no peer that announces it has a session */
    bool has_session;       /* it is ours, or a peer whose copy is accepted has a session */
    bool monitor_only;      /* only members of monitor groups announce it */
};

struct why_difference {
    char monitor_group[NAME_SIZE];
    struct compared_peers members;
    struct difference_report row;
};

struct why_evidence {
    struct sa_filter filter;
    msdp_time now;
    peer_reports peers;

    VEC(struct why_entry) entries; /* all that were examined, by key */
    bool more_entries;
    VEC(struct received_report) copies;
    const char *guide_rules[WHY_KEPT_BY_PEER]; /* for each copy, as rpf_guide_rule() */
    advertised_reports advertised;
    VEC(struct source_report) unannounced;
    VEC(struct why_difference) differences;
    VEC(struct alarm_report) alarms;

    /*
     * The refusal that says most. With entries in the cache, it is a current one of a pair that is
     * not among them. Its `peer` is 0 if there is none.
     */
    struct received_report refusal;
    const char *refusal_guide_rule;
    bool has_departure; /* looked for only if nothing is cached */
    /* Times from before the host started are negative. */
    struct event_record departure; /* without its reason */
    char departure_reason[HISTORY_REASON_SIZE];
    msdp_time history_since; /* no departure is missing after this */
    msdp_time history_lacks; /* but for so long since then, nothing at all is known */

    bool incomplete; /* something was not examined, or a peer's copies have been forgotten */
    bool truncated;  /* something that was examined is not kept */
};

/* `history` may be NULL. False if memory ran out. In any case, why_evidence_free() comes last. */
bool why_evidence_gather(const struct view *view, const struct sa_filter *filter,
                         struct history *history, struct why_evidence *evidence);
void why_evidence_free(struct why_evidence *evidence);

/* NULL if it is no peer. */
const struct peer_report *why_evidence_peer(const struct why_evidence *evidence, ipv4 address);

/* Whether the peer goes without the entry, and not because it has it or only observes. */
static inline bool withheld_needs_attention(enum withheld reason)
{
    return reason == WITHHELD_UNCONFIRMED || reason == WITHHELD_NO_ORIGINATOR ||
           reason == WITHHELD_SA_FILTER || reason == WITHHELD_SESSION_DOWN ||
           reason == WITHHELD_NOT_REFRESHED;
}

static inline bool why_is_overdue(const struct why_evidence *evidence, msdp_time last_seen)
{
    return evidence->now - last_seen > SECONDS(WHY_SILENT_SECONDS);
}

#endif
