/* The SA cache as it was at a date. A time of which nothing is known is never an empty cache. */
#ifndef REST_PAST_CACHE_H
#define REST_PAST_CACHE_H

#include "rest/route.h"

/* These answer a request that has 'at'. */
void answer_past_cache(struct request *request);
void export_past_cache(struct request *request);

#endif
