/*
 * Peer-RPF: from which peers the SAs of an RP are accepted. docs/rpf.md has the rules.
 *
 * The rules that need routes are run once for an RP, and their winners are kept until a route, a
 * session or the configuration changes.
 *
 * Only rpf_check() counts look-ups and list hits. The other functions keep their decisions apart
 * from its own, so a report changes no count, neither at once nor by what it leaves in the cache.
 */
#ifndef CORE_RPF_RPF_H
#define CORE_RPF_RPF_H

#include "core/peer/local_addresses.h"
#include "core/rpf/election.h"

/* It grows rather than displace a decision that is still good, up to 32,768 places. */
struct decision_cache {
    struct rpf_decision *places;
    unsigned bits; /* of their number */
};

struct rpf {
    const struct speaker_config *config;
    struct peer_table *peers;
    struct local_addresses *addresses;
    struct mrib *mrib;
    struct matcher *matcher;

    struct decision_cache decisions;
    uint64_t lookups;
    struct decision_cache uncounted;
    size_t unmonitored_peers;
    uint64_t peers_counted_at; /* a version of the MRIB */
};

void rpf_init(struct rpf *rpf, struct peer_table *peers, struct local_addresses *addresses,
              struct mrib *mrib, struct matcher *matcher);
/* False if memory ran out. */
bool rpf_prepare(struct rpf *rpf);
void rpf_free(struct rpf *rpf);

/* The RP is this speaker, so its SAs have come round in a loop. */
bool rpf_is_own(const struct rpf *rpf, ipv4 rp);

/* For an SA that has come from the peer. */
enum verdict rpf_check(struct rpf *rpf, const struct peer *peer, ipv4 rp);
/* What rpf_check() would say. */
enum verdict rpf_predict(struct rpf *rpf, const struct peer *peer, ipv4 rp);
/* The vendor's name for the rule behind that, such as "Huawei rule 5"; or NULL if there is none. */
const char *rpf_guide_rule(struct rpf *rpf, const struct peer *peer, ipv4 rp);

/*
 * A peer from which the RP's SAs are accepted now, `preferred` if it is one; or NULL. It is never a
 * member of a monitor group.
 */
struct peer *rpf_peer(struct rpf *rpf, ipv4 rp, struct peer *preferred);

/* The AS that the RP lies in, or 0. */
uint32_t rpf_origin_as(struct rpf *rpf, ipv4 rp);

#endif
