/*
 * An MSDP speaker without I/O or a clock.
 *
 * Its host tells it what happened and when. After any such call the host takes the actions
 * and events that have come of it, and calls speaker_tick() no later than speaker_deadline().
 * The speaker has no lock: a host with threads holds its own around every call.
 * Configuring it is in configure.h, routes are in routing.h, and PIM integration is in pim.h.
 */
#ifndef CORE_SPEAKER_SPEAKER_H
#define CORE_SPEAKER_SPEAKER_H

#include "core/base/counters.h"
#include "core/speaker/configure.h"

enum {
    SPEAKER_MIN_OUTPUT = 2 * TLV_MAX_SIZE
};

/* It does nothing until it is configured. NULL if memory ran out. */
struct speaker *speaker_new(msdp_time now);
void speaker_free(struct speaker *speaker);

/*
 * Tells the date, in seconds since 1970, by which key chains roll: before each configuration, and
 * then every second. Returns whether a peer's secret has changed.
 */
bool speaker_set_date(struct speaker *speaker, int64_t date, msdp_time now);
/*
 * Tells the local time, in seconds since Monday 00:00, for the hours of watches. It runs on from
 * there, so it must be told before the first configuration and whenever the clock or the zone
 * shifts.
 */
void speaker_set_local_time(struct speaker *speaker, uint32_t second_of_week, msdp_time now);
void speaker_set_md5_counters(struct speaker *speaker, const struct md5_counters *counters,
                              msdp_time now);

/* The host calls this every SAMPLE_SECONDS. */
void speaker_take_sample(struct speaker *speaker, msdp_time now);

/* For the host, which alone knows whether the whole of a reload worked. */
void speaker_note_reload(struct speaker *speaker, const char *path, bool done, msdp_time now);
/* Whether the file names snmpd's socket. If not, snmpd is missed only once it has been reached. */
void speaker_expect_snmpd(struct speaker *speaker, bool expected);

/* Speakers that share this number, which one thread changes, never give two alarms the same id. */
void speaker_share_alarm_ids(struct speaker *speaker, uint32_t *last_id);

/* Asks for an event about every message. */
void speaker_set_debug(struct speaker *speaker, bool debug);

/* Ends all sessions for good. */
void speaker_stop(struct speaker *speaker, msdp_time now);

/* The peers, by rising address from index 0. False past the last. */
bool speaker_transport_at(const struct speaker *speaker, size_t index, struct transport *transport);
bool speaker_transport_find(const struct speaker *speaker, ipv4 address,
                            struct transport *transport);
struct transport speaker_transport_of(const struct speaker *speaker, peer_id id);

/* Why speaker_accept() would refuse this incoming connection, or NULL. */
const char *speaker_objection(const struct speaker *speaker, const struct connection *connection);
/* Counts and logs one that the host closes. */
void speaker_refuse(struct speaker *speaker, const struct connection *connection,
                    const char *reason, msdp_time now);

/*
 * Offers an incoming connection. Returns the peer that takes it, in place of any that the peer
 * had, or NO_PEER if the host must close it. So that a port probe ends no session, the host holds
 * back an established peer's connection until that has sent a valid message.
 */
peer_id speaker_accept(struct speaker *speaker, const struct connection *connection, msdp_time now);
void speaker_connected(struct speaker *speaker, peer_id id, const struct connection *connection,
                       msdp_time now);
/* The connection or the attempt has ended: by an `error`, or with NULL by the peer's close. */
void speaker_disconnected(struct speaker *speaker, peer_id id, const char *error, msdp_time now);

/* Says why a peer in the listen state cannot connect to us, or with "" that it can. */
void speaker_set_listen_problem(struct speaker *speaker, peer_id id, const char *problem,
                                msdp_time now);

/*
 * Says why the VRF's device cannot be used, or with "" that it can. A problem ends all sessions,
 * and leaves the peers without local addresses until the host has cleared it and set them again.
 */
void speaker_set_vrf_problem(struct speaker *speaker, const char *problem, msdp_time now);

void speaker_receive(struct speaker *speaker, peer_id id, const uint8_t *bytes, size_t size,
                     msdp_time now);

/*
 * Encodes whole messages into `buffer`, of at least SPEAKER_MIN_OUTPUT bytes, and returns their
 * size. *more says whether to call again once they are sent; it can be true with a size of 0.
 * All speakers share one batch, so one thread must make all these calls.
 */
size_t speaker_output(struct speaker *speaker, peer_id id, uint8_t *buffer, size_t capacity,
                      bool *more, msdp_time now);

msdp_time speaker_deadline(const struct speaker *speaker);
/* Does a bounded share of what is due. If more is left, the deadline stays in the past. */
void speaker_tick(struct speaker *speaker, msdp_time now);

bool speaker_next_action(struct speaker *speaker, struct action *action);
bool speaker_next_event(struct speaker *speaker, struct speaker_event *event);

#endif
