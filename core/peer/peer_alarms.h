/*
 * The alarms peer-down and peer-flapping, and how any alarm names a peer.
 *
 * An alarm's subject is the peer's configured name, so a host name keeps its alarm when it resolves
 * or moves. A session counts as lost unless the operator ended it. Once a peer is known to flap, a
 * further loss raises peer-down only if it lasts, so that one fault does not raise alarms for ever.
 */
#ifndef CORE_PEER_PEER_ALARMS_H
#define CORE_PEER_PEER_ALARMS_H

#include "core/event/alarms.h"
#include "core/peer/host_names.h"

struct peer_alarms {
    struct alarms *alarms;
    struct host_names *host_names;

    msdp_time configured; /* when the last configuration took effect */
};

void peer_alarms_init(struct peer_alarms *peer_alarms, struct alarms *alarms,
                      struct host_names *host_names);

void peer_alarms_established(struct peer_alarms *peer_alarms, const struct peer *peer,
                             msdp_time now);
/* Its session has just ended, for the reason in its `last_reset`. */
void peer_alarms_ended(struct peer_alarms *peer_alarms, struct peer *peer, msdp_time now);

/* Clears the alarms of peers that the configuration no longer has. */
void peer_alarms_reconfigure(struct peer_alarms *peer_alarms, msdp_time now);
void peer_alarms_review(struct peer_alarms *peer_alarms, msdp_time now);

/*
 * Raises or updates an alarm about a peer. The summary is "Peer", its name and description, and
 * then this text. The advice tells the operator to run msdpctl with `command` and the peer's name.
 */
void peer_alarm_raise(struct alarms *alarms, enum alarm_type type, const struct peer *peer,
                      const char *command, const char *purpose, msdp_time now, const char *format,
                      ...) PRINTF_LIKE(7, 8);

/* The peer's name and description, as a summary gives them. */
void peer_alarm_name(const struct peer_config *config, char text[ALARM_TEXT_SIZE]);

/* Whether an alarm's subject is the name of a peer that has an address. */
bool peer_alarm_applies(void *host_names, const char *subject);

#endif
