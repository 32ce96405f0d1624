/*
 * The names that the vendors' guides give to their peer-RPF rules.
 *
 * A name follows from the verdict, the kind of route and what the peer is to BGP, so naming a rule
 * never decides anything a second time.
 */
#ifndef CORE_RPF_GUIDE_RULES_H
#define CORE_RPF_GUIDE_RULES_H

#include "core/rpf/election.h"

/* Such as "Huawei rule 5". NULL without a vendor's rules, or for a rule that is msdpd's own. */
const char *guide_rule_name(const struct speaker_config *config,
                            const struct rpf_decision *decision, enum bgp_relation relation,
                            enum verdict verdict);

/* The word of the `ip msdp rpf` line, or "default". */
const char *rpf_rules_name(const struct speaker_config *config);

#endif
