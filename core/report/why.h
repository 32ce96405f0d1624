/*
 * The answer to "why?": whether a group, a source or an RP is known, since when and from whom, and
 * if not, where it stops. Every front end prints this verdict, title and sentences as they are.
 *
 * The tone is good only if all the evidence was examined and none of it needs attention.
 */
#ifndef CORE_REPORT_WHY_H
#define CORE_REPORT_WHY_H

#include "core/report/why_evidence.h"

enum {
    WHY_TITLE_SIZE = 96,
    WHY_SENTENCES = 24,
    WHY_SENTENCE_SIZE = 2048,
};

/* Of those that apply, the first is given. Up to WHY_KNOWN, the cache has matching entries. */
enum why_verdict {
    WHY_PARTLY_KNOWN,
    WHY_SILENT,
    WHY_PEERS_DISAGREE,
    WHY_NOT_SENT,
    WHY_MONITOR_ONLY,
    WHY_KNOWN_WITH_ALARM,
    WHY_KNOWN,
    WHY_NOT_ANNOUNCED,
    WHY_REFUSED,
    WHY_NO_LONGER_KNOWN,
    WHY_NOT_KNOWN,
    WHY_VERDICTS,
};

enum why_tone {
    TONE_GOOD,
    TONE_IDLE,
    TONE_WARN,
    TONE_BAD,
};

struct why_report {
    struct why_evidence evidence;
    enum why_verdict verdict;
    enum why_tone tone;
    msdp_time since; /* what the verdict says has been so; TIME_UNSET if that is not known */
    bool also_rp;    /* the source of the question is an RP too, of which more can be told */
    char title[WHY_TITLE_SIZE];
    size_t sentence_count;
    char sentences[WHY_SENTENCES][WHY_SENTENCE_SIZE];
};

struct why_question {
    struct sa_filter filter;
    bool source_may_be_rp;   /* it is taken for an RP if nothing is known of it as a source */
    struct history *history; /* an open one, or NULL for memory alone */
};

/* NULL if memory ran out. */
struct why_report *report_why(const struct view *view, const struct why_question *question);
/* Also for NULL. */
void why_report_free(struct why_report *report);

const char *why_verdict_name(enum why_verdict verdict);
const char *why_tone_name(enum why_tone tone);

#endif
