#include "core/rpf/guide_rules.h"

static const char *cisco_rule(enum bgp_relation relation, enum verdict verdict)
{
    static const char *const exemptions[VERDICTS] = {
        [ACCEPT_ONLY_PEER] = "Cisco exemption for the only peer",
        [ACCEPT_DEFAULT_PEER] = "Cisco exemption for a default peer",
        [ACCEPT_MESH_GROUP] = "Cisco exemption for a mesh group",
        [ACCEPT_PEER_IS_RP] = "Cisco exemption for the RP",
    };
    static const char *const rules[] = {
        [BGP_INTERNAL] = "Cisco rule 1",
        [BGP_ROUTER] = "Cisco rule 1",
        [BGP_EXTERNAL] = "Cisco rule 2",
        [BGP_NONE] = "Cisco rule 3",
    };
    return exemptions[verdict] ? exemptions[verdict] : rules[relation];
}

/* The two manuals number the rules differently, except for the one about ASes. */
static const char *huawei_rule(bool is_second_manual, bool by_as, enum verdict verdict)
{
    static const char *const rules[VERDICTS][2] = {
        [ACCEPT_PEER_IS_RP] = {"Huawei rule 2", "Huawei rule 1"},
        [ACCEPT_DEFAULT_PEER] = {"Huawei rule 3", "Huawei rule 2"},
        [ACCEPT_ONLY_PEER] = {"Huawei rule 4", "Huawei rule 3"},
        [ACCEPT_MESH_GROUP] = {"Huawei rule 5", "Huawei rule 4"},
        [REFUSE_NO_ROUTE] = {"Huawei rules 6 and 7", "Huawei rules 5 and 6"},
    };
    if (rules[verdict][is_second_manual])
        return rules[verdict][is_second_manual];
    if (by_as)
        return "Huawei rule 6";
    return is_second_manual ? "Huawei rule 5" : "Huawei rule 7";
}

static const char *threecom_rule(const struct rpf_decision *decision, enum verdict verdict)
{
    static const char *const rules[VERDICTS] = {
        [ACCEPT_ONLY_PEER] = "3Com rule 1",    [ACCEPT_MESH_GROUP] = "3Com rule 2",
        [ACCEPT_PEER_IS_RP] = "3Com rule 3",   [ACCEPT_DEFAULT_PEER] = "3Com rule 4",
        [ACCEPT_NEXT_AS] = "3Com rule 7",      [REFUSE_NO_ROUTE] = "3Com rule 8",
        [REFUSE_NOT_RPF_PEER] = "3Com rule 8",
    };
    if (rules[verdict])
        return rules[verdict];
    return decision->crosses_ases ? "3Com rule 5" : "3Com rule 6";
}

const char *guide_rule_name(const struct speaker_config *config,
                            const struct rpf_decision *decision, enum bgp_relation relation,
                            enum verdict verdict)
{
    if (verdict == REFUSE_OWN_RP || verdict == ACCEPT_MONITOR_GROUP)
        return NULL;
    if (config->rpf_rules == RPF_RULES_CISCO)
        return cisco_rule(relation, verdict);
    if (config->rpf_rules == RPF_RULES_HUAWEI)
        return huawei_rule(config->rpf_as_path, huawei_judges_by_as(decision, relation), verdict);
    return config->rpf_rules == RPF_RULES_3COM ? threecom_rule(decision, verdict) : NULL;
}

const char *rpf_rules_name(const struct speaker_config *config)
{
    static const char *const names[] = {
        [RPF_RULES_DEFAULT] = "default", [RPF_RULES_RFC3618] = "rfc3618",
        [RPF_RULES_CISCO] = "cisco",     [RPF_RULES_HUAWEI] = "huawei",
        [RPF_RULES_3COM] = "3com",
    };
    return names[config->rpf_rules];
}
