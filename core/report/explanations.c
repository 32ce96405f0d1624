#include "core/report/explanations.h"

#include "core/base/vec.h"

#include <string.h>

static const struct {
    const char *explanation;
    const char *advice;
} verdicts[VERDICTS] = {
    [ACCEPT_RESTORED] = {"It was accepted before msdpd restarted.", ""},
    [ACCEPT_MESH_GROUP] = {"The peer is in a mesh group with this speaker.", ""},
    [ACCEPT_PEER_IS_RP] = {"The peer is the RP itself.", ""},
    [ACCEPT_ONLY_PEER] = {"It is the only peer.", ""},
    [ACCEPT_DEFAULT_PEER] = {"It is a default peer for this RP.", ""},
    [ACCEPT_BGP_ADVERTISER] = {"The peer advertised the BGP route to the RP, or is its next hop.",
                               ""},
    [ACCEPT_NEXT_AS] = {"The peer is in the next AS on the way to the RP.", ""},
    [ACCEPT_NEXT_HOP] = {"The peer is a next hop of the route to the RP.", ""},
    [ACCEPT_AS_PATH] = {"The peer's AS is on the path to the RP.", ""},
    [ACCEPT_MONITOR_GROUP] = {"The peer is in a monitor group, so peer-RPF does not apply.", ""},
    [ACCEPT_SA_RESPONSE] = {"It came in answer to an SA-Request of this speaker.", ""},
    [REFUSE_OWN_RP] = {"The SA names this speaker's own address as its RP.",
                       "If another speaker sent it, give each anycast RP an originator-id of its "
                       "own."},
    [REFUSE_NO_ROUTE] = {"There is no route to the RP, so no peer can be trusted with its SAs.",
                         "Add a route, an ip mroute or a default peer, or see whether the BMP feed "
                         "is up."},
    [REFUSE_NOT_RPF_PEER] = {"The peer is not the RPF peer for this RP.",
                             "If it should be, add an ip mroute to its address, a remote-as or a "
                             "mesh group."},
    [REFUSE_SA_FILTER] = {"The peer's inbound filter denies it.",
                          "If it is wanted, change the peer's ip msdp sa-filter in."},
    [REFUSE_BAD_RP] = {"The RP is not a unicast address.",
                       "Correct the originator at the sending RP."},
    [REFUSE_BAD_GROUP] = {"The group is not a multicast address.",
                          "The fault is at the sending RP."},
    [REFUSE_BAD_SOURCE] = {"The source is in 0.0.0.0/8, 127.0.0.0/8 or 224.0.0.0/3, where no "
                           "sender can be.",
                           "Correct the sender's address."},
    [REFUSE_BAD_PREFIX_LENGTH] = {"The source's prefix length is not 32.",
                                  "The fault is at the sending RP."},
    [REFUSE_UNSOLICITED_RESPONSE] = {"It came in an SA-Response that this speaker did not ask for.",
                                     "It can still be accepted when it comes in an SA."},
    [REFUSE_GROUP_LIMIT] = {"The source has as many entries as its group-limit allows.",
                            "Raise ip msdp group-limit, or find out why it sends to so many "
                            "groups."},
    [REFUSE_SA_LIMIT] = {"The peer has as many entries as its sa-limit allows.",
                         "Raise ip msdp sa-limit, or filter what the peer sends."},
    [REFUSE_GLOBAL_SA_LIMIT] = {"The cache is full.",
                                "Raise ip msdp global-sa-limit, or filter the peers."},
    [REFUSE_SA_RATE_LIMIT] = {"The peer sends new entries faster than its sa-rate-limit allows.",
                              "Raise ip msdp sa-rate-limit, or wait until it is announced again."},
    [REFUSE_NO_MEMORY] = {"The daemon ran out of memory.", "Give it more, or lower the limits."},
};

const char *explain_verdict(enum verdict verdict)
{
    return verdicts[verdict].explanation;
}

const char *advise_on_verdict(enum verdict verdict)
{
    return verdicts[verdict].advice;
}

const char *explain_withheld(enum withheld reason)
{
    static const char *const explanations[WITHHELD_REASONS] = {
        [WITHHELD_NOT] = "It is sent to the peer.",
        [WITHHELD_MONITOR_GROUP] = "The peer is in a monitor group, whose members are sent no SAs.",
        [WITHHELD_CAME_FROM_PEER] = "It came from this peer.",
        [WITHHELD_FROM_MONITOR_GROUP] = "Only members of a monitor group announce it.",
        [WITHHELD_UNCONFIRMED] = "No SA that passes peer-RPF has confirmed it yet.",
        [WITHHELD_MESH_GROUP] = "It came from a member of the peer's mesh group.",
        [WITHHELD_PEER_IS_RP] = "The peer is its RP.",
        [WITHHELD_NO_ORIGINATOR] = "This speaker has no originator address.",
        [WITHHELD_SA_FILTER] = "The peer's outbound filter denies it.",
        [WITHHELD_SESSION_DOWN] = "The peer has no session.",
        [WITHHELD_NOT_REFRESHED] = "It has been overdue since before the peer's session began.",
    };
    return explanations[reason];
}

const char *explain_departure(const struct event_record *departure)
{
    static const char *const removals[][2] = {
        {"cleared", "An operator cleared it from the cache."},
        {"peer-removed", "Its peer was removed from the configuration."},
        {"not-restored", "It did not come back when msdpd restarted."},
        {"source-gone", "The local source stopped sending, or was withdrawn."},
        {"sa-filter", "A new filter denies it."},
        {"redistribute", "The redistribute filter now denies this local source."},
        {"new-originator", "Our originator address changed, and with it the RP of local sources."},
        {"vrf-removed", "Its VRF was removed from the configuration."},
        {"unknown", "The history has lost the event that said why."},
    };
    const char *reason = departure->reason ? departure->reason : "";
    if (departure->type == EVENT_SA_EXPIRED)
        return "No peer refreshed it within the SA hold time.";
    for (size_t i = 0; i < COUNT_OF(removals); i++)
        if (strcmp(reason, removals[i][0]) == 0)
            return removals[i][1];
    for (enum verdict verdict = FIRST_REFUSAL; verdict < VERDICTS; verdict++)
        if (strcmp(reason, verdict_name(verdict)) == 0)
            return explain_verdict(verdict);
    return "";
}
