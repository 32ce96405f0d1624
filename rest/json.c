#include "rest/json.h"

#include "core/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

json_t *json_with_item(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *json_with_field(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new_nocheck(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *json_with_fields(json_t *object, const struct json_field *fields)
{
    for (; fields->key; fields++)
        object = json_with_field(object, fields->key, fields->value);
    return object;
}

json_t *json_with_counters(json_t *object, const struct counter_info *table, const uint64_t *values,
                           size_t count)
{
    for (size_t i = 0; i < count; i++)
        object = json_with_field(object, table[i].name, to_json_count(values[i]));
    return object;
}

json_t *to_json_peer_counters(const uint64_t values[PEER_COUNTERS])
{
    return json_with_counters(json_object(), peer_counter_info, values, PEER_COUNTERS);
}

static bool needs_no_escape(const char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            return false;
    return true;
}

static void write_quoted(FILE *out, const char *text)
{
    putc_unlocked('"', out);
    fputs_unlocked(text, out);
    putc_unlocked('"', out);
}

/*
 * json_dumps() decodes every key and string again, which would be most of the cost of listing a
 * cache. So jansson writes no containers, and only those strings that need escapes. Keys are our
 * own constants, and need none.
 */
/* NOLINTNEXTLINE(misc-no-recursion): the answers nest only a few levels deep. */
static bool write_value(FILE *out, json_t *value)
{
    bool written = true;
    size_t index = 0;
    json_t *item;
    if (json_is_object(value)) {
        const char *key;
        putc_unlocked('{', out);
        json_object_foreach (value, key, item) {
            if (index++ > 0)
                putc_unlocked(',', out);
            write_quoted(out, key);
            putc_unlocked(':', out);
            written = written && write_value(out, item);
        }
        putc_unlocked('}', out);
    } else if (json_is_array(value)) {
        putc_unlocked('[', out);
        json_array_foreach (value, index, item) {
            if (index > 0)
                putc_unlocked(',', out);
            written = written && write_value(out, item);
        }
        putc_unlocked(']', out);
    } else if (json_is_string(value) && needs_no_escape(json_string_value(value))) {
        write_quoted(out, json_string_value(value));
    } else {
        written = json_dumpf(value, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)) == 0;
    }
    return written;
}

bool json_write(FILE *out, json_t *value)
{
    bool written = value && write_value(out, value) && !ferror(out);
    json_decref(value);
    return written;
}

json_t *to_json_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}

json_t *to_json_nonzero(uint64_t number)
{
    return number ? to_json_count(number) : json_null();
}

json_t *to_json_address(ipv4 address)
{
    return address ? json_string_nocheck(IPV4_TEXT(address)) : json_null();
}

json_t *to_json_text(const char *text)
{
    size_t size = strlen(text);
    if (size == 0)
        return json_null();
    char *clean = strdup(text);
    if (!clean)
        return NULL;
    for (size_t at = 0; at < size;) {
        size_t length = utf8_decode((const uint8_t *)clean + at, size - at, &(uint32_t){0});
        if (length == 0)
            clean[at++] = '?';
        at += length;
    }
    json_t *string = json_stringn(clean, size);
    free(clean);
    return string;
}

json_t *to_json_seconds(msdp_time from, msdp_time to)
{
    if (from == TIME_UNSET || to == TIME_NEVER)
        return json_null();
    return json_integer(time_max(to - from, 0) / SECONDS(1));
}

static int64_t nanoseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* The host tells the speaker the time of CLOCK_MONOTONIC. */
int64_t date_offset(void)
{
    /* A thread that is interrupted between the two readings gets too little. */
    int64_t best = INT64_MIN;
    for (int i = 0; i < 2; i++) {
        int64_t date = nanoseconds(CLOCK_REALTIME);
        best = time_max(best, date - nanoseconds(CLOCK_MONOTONIC));
    }
    return best / 1000000;
}

json_t *to_json_time(msdp_time time)
{
    return time == TIME_UNSET ? json_null() : to_json_date(time + date_offset());
}

json_t *to_json_date(int64_t date)
{
    time_t seconds = (time_t)(date / SECONDS(1));
    struct tm parts;
    char text[32];
    if (date < 0 || !gmtime_r(&seconds, &parts) || parts.tm_year > 9999 - 1900)
        return json_null();
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return json_string_nocheck(text);
}
