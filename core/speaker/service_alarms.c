#include "core/speaker/service_alarms.h"

#include <stdio.h>
#include <string.h>

void service_alarms_init(struct service_alarms *service_alarms, struct alarms *alarms,
                         const struct feeds *feeds, const struct agentx_report *agentx)
{
    service_alarms->alarms = alarms;
    service_alarms->feeds = feeds;
    service_alarms->agentx = agentx;
}

static void set(struct service_alarms *service_alarms, const struct alarm_condition *condition,
                bool holds, msdp_time now)
{
    if (holds)
        alarms_raise(service_alarms->alarms, condition, now);
    else
        alarms_clear(service_alarms->alarms, condition->type, condition->subject, now);
}

void service_alarms_note_reload(struct service_alarms *service_alarms, const char *failed_path,
                                msdp_time now)
{
    /* The error itself may quote the file, so it is not for everyone who can read an alarm. */
    char summary[2 * ALARM_TEXT_SIZE];
    snprintf(summary, sizeof summary,
             "The last reload failed, so what is running is not what is in %s.",
             failed_path ? failed_path : "");
    struct alarm_condition condition = {
        .type = ALARM_RELOAD_FAILED,
        .subject = "",
        .summary = summary,
        .advice = "Run 'msdpctl reload' to see the error, and again when you have corrected it.",
    };
    set(service_alarms, &condition, failed_path != NULL, now);
}

void service_alarms_note_pim(struct service_alarms *service_alarms, const char *problem,
                             msdp_time now)
{
    char summary[2 * ALARM_TEXT_SIZE];
    snprintf(summary, sizeof summary, "PIM integration is impaired: %s.", problem);
    struct alarm_condition condition = {
        .type = ALARM_PIM_IMPAIRED,
        .subject = "",
        .summary = summary,
        .advice = "Run 'msdpctl show pim' to see all that is missing.",
    };
    set(service_alarms, &condition, *problem != '\0', now);
}

static const char *snmp_summary(const struct agentx_report *agentx)
{
    if (agentx->state == AGENTX_STALLED)
        return "snmpd does not answer over AgentX, so polls and traps do not work.";
    if (agentx->refused_in_part)
        return "snmpd has refused a VRF's context, so polls in that context do not reach msdpd.";
    if (agentx->state == AGENTX_REFUSED)
        return "snmpd has refused our AgentX registration, so polls do not reach msdpd.";
    return "There is no AgentX session with snmpd, so polls and traps do not work.";
}

static void review_snmp(struct service_alarms *service_alarms, msdp_time now)
{
    enum agentx_state state = service_alarms->agentx->state;
    if (service_alarms->agentx->connections > 0 || state == AGENTX_STALLED ||
        state == AGENTX_REFUSED)
        service_alarms->reached_snmpd = true;
    struct alarm_condition condition = {
        .type = ALARM_SNMP_DOWN,
        .subject = "",
        .summary = snmp_summary(service_alarms->agentx),
        .advice = "Run 'systemctl status snmpd', and 'journalctl -u msdpd -g snmp:' to see what "
                  "stops the session.",
        .not_before = service_alarms->configured + SECONDS(SNMP_GRACE_SECONDS),
    };
    set(service_alarms, &condition,
        (service_alarms->expects_snmpd || service_alarms->reached_snmpd) &&
            state != AGENTX_DISABLED && state != AGENTX_CONNECTED,
        now);
}

/* Several lines may name one host. Its alarm is about the first of them that fails. */
static const struct snmp_host_status *failing_line(const struct snmp_status *snmp, const char *name)
{
    for (size_t i = 0; i < snmp->host_count; i++)
        if (snmp->hosts[i].failing && strcmp(snmp->hosts[i].name, name) == 0)
            return &snmp->hosts[i];
    return NULL;
}

struct host_review {
    const struct alarms *alarms;
    const struct snmp_status *snmp;
};

/* An alarm of the last run ends by itself, unless the host is soon found to fail again. */
static bool is_host_down(void *context, const char *name)
{
    const struct host_review *review = context;
    return failing_line(review->snmp, name) ||
           alarms_find(review->alarms, ALARM_SNMP_HOST_DOWN, name)->kept_until != TIME_UNSET;
}

static void raise_host_down(struct alarms *alarms, const struct snmp_host_status *host,
                            msdp_time now)
{
    char summary[ALARM_TEXT_SIZE];
    snprintf(summary, sizeof summary, "SNMP %s do not reach %.80s port %u: %s.",
             host->informs ? "informs" : "traps", host->name, host->port, host->problem);
    struct alarm_condition condition = {
        .type = ALARM_SNMP_HOST_DOWN,
        .subject = host->name,
        .summary = summary,
        .advice = "Check the receiver and its 'snmp-server host' line. Run 'journalctl -u msdpd -g "
                  "snmp:' to see when this began, and whether notifications were dropped.",
    };
    alarms_raise(alarms, &condition, now);
}

void service_alarms_review_hosts(struct service_alarms *service_alarms,
                                 const struct snmp_status *snmp, msdp_time now)
{
    struct alarms *alarms = service_alarms->alarms;
    alarms_clear_unless(alarms, ALARM_SNMP_HOST_DOWN, is_host_down,
                        &(struct host_review){alarms, snmp}, now);
    for (const struct snmp_host_status *host = snmp->hosts; host < snmp->hosts + snmp->host_count;
         host++)
        if (host->failing && host == failing_line(snmp, host->name))
            raise_host_down(alarms, host, now);
}

/* `router` is 0 for any. */
static void review_router(struct service_alarms *service_alarms, ipv4 router, msdp_time not_before,
                          msdp_time now)
{
    const struct feeds *feeds = service_alarms->feeds;
    bool up = false;
    for (const struct feed_slot *slot = feeds->slots; slot < feeds->slots + CONFIG_MAX_FEEDS;
         slot++)
        up = up || (slot->feed.up && (!router || slot->router == router));
    struct addr_text subject = ipv4_format(router);
    char summary[ALARM_TEXT_SIZE] =
        "No router sends its routes by BMP, so peer-RPF has none of BGP's.";
    char advice[ALARM_TEXT_SIZE];
    if (router)
        snprintf(summary, sizeof summary, "The router %s does not send its BGP routes by BMP.",
                 subject.s);
    snprintf(advice, sizeof advice,
             "Run 'journalctl -u msdpd -g bmp' to see why a feed was closed or refused, and check "
             "that the router sends BMP to port %u.",
             feeds->config->bmp_listens.items[0].value.port);
    struct alarm_condition condition = {ALARM_BMP_DOWN, subject.s, summary, advice,
                                        .not_before = not_before};
    set(service_alarms, &condition, !up, now);
}

static void review_bmp(struct service_alarms *service_alarms, msdp_time not_before, msdp_time now)
{
    const struct speaker_config *config = service_alarms->feeds->config;
    if (config->bmp_listens.count == 0)
        return;
    if (config->bmp_routers.count == 0)
        review_router(service_alarms, 0, not_before, now);
    VEC_EACH (router, &config->bmp_routers)
        review_router(service_alarms, *router, not_before, now);
}

static bool is_expected_router(void *context, const char *subject)
{
    const struct speaker_config *config = ((const struct service_alarms *)context)->feeds->config;
    ipv4 router;
    if (config->bmp_listens.count == 0 || !ipv4_parse(subject, &router))
        return false;
    VEC_EACH (known, &config->bmp_routers)
        if (*known == router)
            return true;
    return !router && config->bmp_routers.count == 0;
}

void service_alarms_reconfigure(struct service_alarms *service_alarms, msdp_time now)
{
    service_alarms->configured = now;
    alarms_clear_unless(service_alarms->alarms, ALARM_BMP_DOWN, is_expected_router, service_alarms,
                        now);
    review_bmp(service_alarms, now + SECONDS(BMP_GRACE_SECONDS), now);
}

void service_alarms_review(struct service_alarms *service_alarms, msdp_time now)
{
    review_snmp(service_alarms, now);
    review_bmp(service_alarms, now, now);
}
