/*
 * A speaker is one of each module, wired together. The modules know nothing of this struct: each
 * has pointers to the lower modules that it uses, and reaches higher ones only through the hooks
 * set here.
 *
 * Only core/speaker and core/report may include this header.
 */
#ifndef CORE_SPEAKER_WIRING_H
#define CORE_SPEAKER_WIRING_H

#include "core/base/snmp_status.h"
#include "core/event/alarms.h"
#include "core/event/samples.h"
#include "core/event/watches.h"
#include "core/peer/auth.h"
#include "core/peer/host_names.h"
#include "core/peer/input.h"
#include "core/pim/flows.h"
#include "core/pim/pim.h"
#include "core/rpf/feeds.h"
#include "core/sa/monitor_alarms.h"
#include "core/sa/soft_reconfig.h"
#include "core/sa/traceroute.h"
#include "core/speaker/service_alarms.h"

struct speaker {
    const struct speaker_config *config; /* NULL until it is configured */
    msdp_time started;
    struct agentx_report agentx;
    struct snmp_status snmp;

    struct action_queue actions;
    struct telemetry telemetry;
    struct alarms alarms;
    struct samples samples;
    struct matcher matcher;
    struct sa_tree cache;
    struct watches watches;

    struct peer_table peers;
    struct local_addresses addresses;
    struct host_names host_names;
    struct auth auth;
    struct sessions sessions;
    struct input input;
    struct output output;

    struct mrib mrib;
    struct feeds feeds;
    struct rpf rpf;

    struct sa_filters filters;
    struct sa_limits limits;
    struct received received;
    struct comparison comparison;
    struct flood flood;
    struct damping damping;
    struct expiry expiry;
    struct requests requests;
    struct learner learner;
    struct origin origin;
    struct soft_reconfig soft_reconfig;
    struct traceroute traceroute;

    struct pim_neighbors neighbors;
    struct receivers receivers;
    struct flows flows;
    struct pim pim;

    msdp_time alarm_review_due;
    struct peer_alarms peer_alarms;
    struct cache_alarms cache_alarms;
    struct monitor_alarms monitor_alarms;
    struct service_alarms service_alarms;
};

/* Connects the modules of a speaker that is all zero. */
void wiring_init(struct speaker *speaker, msdp_time now);
/* Makes room in the modules for so many peers. False if memory ran out. */
bool wiring_prepare(struct speaker *speaker, size_t peer_count);
void wiring_free(struct speaker *speaker);

/* Points every module at this configuration. */
void wiring_set_config(struct speaker *speaker, const struct speaker_config *config);

/* Clears the alarms about what the configuration no longer has, and makes a review due. */
void wiring_reconfigure_alarms(struct speaker *speaker, msdp_time now);
/* Looks at each condition that no single event begins or ends. It is due each second. */
void wiring_review_alarms(struct speaker *speaker, msdp_time now);
void wiring_tick_alarms(struct speaker *speaker, msdp_time now);

/* Frees a peer, and what each module keeps for it. Its cache entries must be gone. */
void wiring_remove_peer(struct speaker *speaker, struct peer *peer);

#endif
