/* The speaker's reasons in whole sentences, so that every front end gives the same words. */
#ifndef CORE_REPORT_EXPLANATIONS_H
#define CORE_REPORT_EXPLANATIONS_H

#include "core/base/reasons.h"
#include "core/event/event_log.h"

/* Why a peer's copy of an entry is accepted or refused. */
const char *explain_verdict(enum verdict verdict);
/* What to do about a refusal. It is empty for a verdict that accepts. */
const char *advise_on_verdict(enum verdict verdict);

/* Why a cached entry is sent to a peer or is not. */
const char *explain_withheld(enum withheld reason);

/* Why an entry left the cache. It is empty for a reason that has no words here. */
const char *explain_departure(const struct event_record *departure);

#endif
