/*
 * Takes the copies of removed peers out of the cache.
 *
 * An entry that has another accepted copy stays as that. An orphan is an entry whose other copies
 * all failed peer-RPF, often because the removed peer was the RPF peer. It is set aside, and comes
 * back within the same reload if the new configuration accepts one of those copies.
 */
#ifndef CORE_SA_ORPHANS_H
#define CORE_SA_ORPHANS_H

#include "core/rpf/rpf.h"
#include "core/sa/expiry.h"

struct orphan {
    struct sa_entry entry;
    ipv4 peer; /* that was removed */
};

/* There are no more of them than there are refusals. The zero value is empty. */
typedef VEC(struct orphan) orphans;

/* Under the old configuration. `stays` is by peer id. */
void orphans_collect(orphans *list, struct expiry *expiry, const bool *stays, msdp_time now);
/* Under the new one. It leaves the list empty. */
void orphans_adopt(orphans *list, struct expiry *expiry, struct rpf *rpf,
                   struct sa_filters *filters, msdp_time now);

#endif
