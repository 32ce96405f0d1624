/*
 * The API's way of writing each kind of value. What is absent is null, never a missing key.
 * Every function returns a new reference, or NULL if memory ran out.
 */
#ifndef REST_JSON_H
#define REST_JSON_H

#include "core/base/addr.h"
#include "core/base/clock.h"
#include "core/base/counters.h"

#include <jansson.h>

struct json_field {
    const char *key;
    json_t *value;
};

/* An object from {"key", value} pairs. It takes the values over, and fails if one of them did. */
#define JSON_OBJECT_OF(...) JSON_WITH(json_object(), __VA_ARGS__)

/* The same, added to `object`, which it frees on failure. */
#define JSON_WITH(object, ...)                                                                     \
    json_with_fields(object, (const struct json_field[]){__VA_ARGS__, {NULL, NULL}})

json_t *json_with_fields(json_t *object, const struct json_field *fields);

/* These take `value` over. On failure they free the container and return NULL. */
json_t *json_with_item(json_t *array, json_t *value);
json_t *json_with_field(json_t *object, const char *key, json_t *value);

/* Adds a key for each row of a table of counters. On failure it frees the object. */
json_t *json_with_counters(json_t *object, const struct counter_info *table, const uint64_t *values,
                           size_t count);
json_t *to_json_peer_counters(const uint64_t values[PEER_COUNTERS]);

/* On one line, without its end. Takes `value` over. */
bool json_write(FILE *out, json_t *value);

json_t *to_json_count(uint64_t count);
/* Null for 0. */
json_t *to_json_nonzero(uint64_t number);
/* Null for 0.0.0.0. */
json_t *to_json_address(ipv4 address);
/* Null if it is empty. Bytes that are not UTF-8 become '?'. */
json_t *to_json_text(const char *text);
/* Whole seconds from one time to another; null if either is TIME_UNSET or TIME_NEVER. */
json_t *to_json_seconds(msdp_time from, msdp_time to);
/* RFC 3339 in UTC, by the wall clock as it is now; null for TIME_UNSET. */
json_t *to_json_time(msdp_time time);
/* The same for milliseconds since 1970; null outside the years 1970 to 9999. */
json_t *to_json_date(int64_t date);
/* Add it to a msdp_time to get a date. */
int64_t date_offset(void);

#endif
