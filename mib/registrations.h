/*
 * Which regions snmpd has for each context, and which is to be registered or given back next.
 * One change is under way at a time. This module sends nothing.
 *
 * The regions of a VRF that has been removed are given back only once nobody has polled its context
 * for a moment, because snmpd uses freed memory if a region goes while a request to it is open.
 */
#ifndef MIB_REGISTRATIONS_H
#define MIB_REGISTRATIONS_H

#include "mib/regions.h"

#define RETRY_INTERVAL_IF_REFUSED SECONDS(10) /* snmpd logs every refusal */

struct registration {
    char context[VRF_NAME_SIZE];
    size_t count;  /* of the regions that snmpd has, which are the first ones */
    size_t wanted; /* of those that it should have */
    bool removed;
    bool refused;         /* MSDP-MIB, at the last try */
    msdp_time not_before; /* for giving back what was removed, or trying again what was refused */
};

/* The zero value has no context. */
struct registrations {
    VEC(struct registration) contexts; /* the empty one is the first */
    size_t current;                    /* the one whose change is under way */
    bool giving_back;                  /* that change is an Unregister */
    msdp_time due;                     /* there is no change to make before then */
    size_t refused;                    /* how many contexts */
};

/* What an answer from snmpd means, if it is news. */
enum registration_news {
    REGISTRATION_NO_NEWS,
    REGISTRATION_MSDP_REFUSED,
    REGISTRATION_ALARMS_REFUSED,
    REGISTRATION_ACCEPTED, /* after a refusal */
};

/* False if memory ran out, and so some contexts are missing. */
bool registrations_update(struct registrations *registrations, const struct contexts *contexts,
                          msdp_time now);
/* For when snmpd has no session, and so none of the regions. */
void registrations_reset(struct registrations *registrations);
void registrations_free(struct registrations *registrations);

/* For a request to a context that is no VRF's. */
void registrations_note_request(struct registrations *registrations, const char *context,
                                msdp_time now);

/* Begins the next change, if one is due. */
bool registrations_begin(struct registrations *registrations, msdp_time now);
/* These two are about that change. */
const char *registrations_context(const struct registrations *registrations);
struct mib_name registrations_region(const struct registrations *registrations);
enum registration_news registrations_finish(struct registrations *registrations, bool accepted,
                                            msdp_time now);

#endif
