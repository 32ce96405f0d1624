#include "agent/client/times.h"

#include "agent/client/errors.h"
#include "core/base/vec.h"

#include <ctype.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define DATE_PATTERN                                                                               \
    "^([0-9]{4})-([0-9]{2})-([0-9]{2})"                                                            \
    "([Tt ]([0-9]{1,2}):([0-9]{2})(:([0-9]{2})([.][0-9]+)?)?([Zz]|[+-][0-9]{2}:[0-9]{2})?)?$"

/* The groups of that pattern. */
enum {
    YEAR = 1,
    MONTH,
    DAY,
    HOUR = 5,
    MINUTE,
    SECOND = 8,
    FRACTION,
    OFFSET,
    GROUPS,
};

enum {
    DAY_SECONDS = 86400,
    MOST_DIGITS = 10,
};

static _Noreturn void quit_malformed(const char *text)
{
    quit(EXIT_USAGE,
         "'%s' is not a time; give an age such as 90s, 30m, 2h, 3d or 1w, a local time such as "
         "2026-03-01 09:30, or RFC 3339 such as 2026-03-01T08:30:00Z",
         text);
}

static struct cell format_fields(const struct tm *fields)
{
    struct cell cell = {""};
    cell_add(&cell, "%04d-%02d-%02dT%02d:%02d:%02d", fields->tm_year + 1900, fields->tm_mon + 1,
             fields->tm_mday, fields->tm_hour, fields->tm_min, fields->tm_sec);
    return cell;
}

static struct cell format_utc(time_t seconds)
{
    struct tm fields = {0};
    gmtime_r(&seconds, &fields);
    return format_fields(&fields);
}

/* An age may have several parts, as in 1h30m. */
static int64_t age_in_seconds(const char *text)
{
    static const char units[] = "smhdw";
    static const int64_t seconds[] = {1, 60, 3600, DAY_SECONDS, 7 * (int64_t)DAY_SECONDS};
    int64_t age = 0;
    const char *rest = text;
    do {
        size_t digits = strspn(rest, "0123456789");
        const char *unit = rest[digits] ? strchr(units, rest[digits]) : NULL;
        if (digits == 0 || digits > MOST_DIGITS || !unit)
            quit_malformed(text);
        age += strtoll(rest, NULL, 10) * seconds[unit - units];
        rest += digits + 1;
    } while (*rest);
    return age;
}

static struct cell time_of_age(const char *text)
{
    int64_t age = strcasecmp(text, "now") == 0 ? 0 : age_in_seconds(text);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (age > now.tv_sec)
        quit(EXIT_USAGE, "'%s' reaches back to before 1970", text);
    struct cell cell = format_utc(now.tv_sec - age);
    cell_add(&cell, ".%03ldZ", now.tv_nsec / 1000000);
    return cell;
}

static long utc_offset_at(time_t seconds)
{
    struct tm fields = {0};
    localtime_r(&seconds, &fields);
    return fields.tm_gmtoff;
}

/* `wall` is the local time, counted as if it were UTC. mktime() would silently make a choice. */
static time_t local_to_utc(time_t wall, const char *text)
{
    tzset();
    long before = utc_offset_at(wall - DAY_SECONDS);
    long after = utc_offset_at(wall + DAY_SECONDS);
    bool fits_before = utc_offset_at(wall - before) == before;
    bool fits_after = utc_offset_at(wall - after) == after;
    if (!fits_before && !fits_after)
        quit(EXIT_USAGE, "'%s' does not exist in this time zone, because the clocks skip it", text);
    if (fits_before && fits_after && before != after)
        quit(EXIT_USAGE, "'%s' occurs twice in this time zone; give %sZ or %sZ", text,
             format_utc(wall - before).s, format_utc(wall - after).s);
    return wall - (fits_before ? before : after);
}

static struct cell part_of(const char *text, regmatch_t match)
{
    struct cell cell = {""};
    if (match.rm_so >= 0)
        cell_add(&cell, "%.*s", (int)(match.rm_eo - match.rm_so), text + match.rm_so);
    return cell;
}

static int number_of(const char *text, regmatch_t match)
{
    return (int)strtol(part_of(text, match).s, NULL, 10);
}

/* A leap second counts as the second after it, as it does in the API. */
static time_t seconds_of(const char *text, const regmatch_t parts[GROUPS])
{
    const struct tm given = {.tm_year = number_of(text, parts[YEAR]) - 1900,
                             .tm_mon = number_of(text, parts[MONTH]) - 1,
                             .tm_mday = number_of(text, parts[DAY]),
                             .tm_hour = number_of(text, parts[HOUR]),
                             .tm_min = number_of(text, parts[MINUTE])};
    struct tm normal = given;
    int second = number_of(text, parts[SECOND]);
    time_t seconds = timegm(&normal) + second;
    if (second > 60 || strcmp(format_fields(&normal).s, format_fields(&given).s) != 0)
        quit(EXIT_USAGE, "'%s' does not exist; check the month, the day and the time of day", text);
    return seconds;
}

static struct cell time_of_date(const char *text)
{
    regex_t pattern;
    regmatch_t parts[GROUPS];
    if (regcomp(&pattern, DATE_PATTERN, REG_EXTENDED) != 0)
        quit(EXIT_FAILURE, "out of memory");
    bool matches = regexec(&pattern, text, COUNT_OF(parts), parts, 0) == 0;
    regfree(&pattern);
    if (!matches)
        quit_malformed(text);
    time_t seconds = seconds_of(text, parts);
    bool is_local = parts[OFFSET].rm_so < 0;
    struct cell cell = format_utc(is_local ? local_to_utc(seconds, text) : seconds);
    if (strspn(cell.s, "0123456789") != strlen("YYYY"))
        quit(EXIT_USAGE, "'%s' is outside the years 0 to 9999 in UTC", text);
    cell_add(&cell, "%.4s%s", part_of(text, parts[FRACTION]).s,
             is_local ? "Z" : part_of(text, parts[OFFSET]).s);
    return cell;
}

/* No word of a filter starts with a digit and has a colon. */
static bool is_time_of_day(const char *word)
{
    return word && isdigit((unsigned char)*word) && strchr(word, ':');
}

struct cell time_argument(char ***words)
{
    struct cell text;
    TEXT_COPY(text.s, *(*words)++);
    if (!strchr(text.s, '-'))
        return time_of_age(text.s);
    if (is_time_of_day(**words))
        cell_add(&text, " %s", *(*words)++);
    return time_of_date(text.s);
}
