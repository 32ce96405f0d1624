/*
 * The alarms limit-near and limit-reached, for each sa-limit, the global-sa-limit and each
 * group-limit line. A limit has one of the two at a time, and a group-limit line names its fullest
 * source. It keeps no state: the counts and the refusals are those of sa_limit.h.
 */
#ifndef CORE_SA_LIMIT_ALARMS_H
#define CORE_SA_LIMIT_ALARMS_H

#include "core/peer/peer_alarms.h"
#include "core/sa/sa_limit.h"

/* Clears the alarms of limits that the configuration no longer has. */
void limit_alarms_reconfigure(struct alarms *alarms, struct sa_limits *limits,
                              struct host_names *host_names, msdp_time now);
void limit_alarms_review(struct alarms *alarms, struct sa_limits *limits, msdp_time now);

/* The last refusal by the limit that an alarm has as its subject, or NULL if there is none such. */
struct last_refusal *limit_alarms_refusal(struct sa_limits *limits, const char *subject);

#endif
