/*
 * The event stream, and the form of an event and its id, which the history shares.
 *
 * An event's id holds the token of a run and a position in the event log. So the server keeps
 * nothing for a client that has left, and can tell one that returns what it has missed. Outside the
 * default VRF an id starts with the VRF's name in hexadecimal, so no other VRF accepts it.
 */
#ifndef REST_EVENTS_H
#define REST_EVENTS_H

#include "core/report/events.h"
#include "rest/route.h"

enum {
    EVENT_ID_SIZE = 2 * VRF_NAME_SIZE + 3 * 17
};

extern const struct rest_route event_routes[];

const char *format_event_id(char id[EVENT_ID_SIZE], const char *vrf, uint64_t token,
                            struct event_log_position at);
/* Returns what follows the id at the start of the text, or NULL if this VRF has none such. */
const char *scan_event_id(const char *text, const char *vrf, uint64_t *token,
                          struct event_log_position *at);
/* Answers 400 and returns false. */
bool refuse_event_id(struct request *request, const char *text);

/* A bit for each enum event_type in 'type', or all if it is absent. */
bool query_event_types(struct request *request, unsigned *types);

/* Takes `id` and `time` over. */
json_t *to_json_event(const struct event_report *event, json_t *id, json_t *time,
                      const char *group_name);

#endif
