#include "rest/past.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum {
    MOST_GAPS = 1000
};

/* Reads so many digits and then, if there are any, one of the separators. */
static bool take_number(const char **text, int digits, const char *separators, int *number)
{
    for (*number = 0; digits > 0; digits--) {
        if (!isdigit((unsigned char)**text))
            return false;
        *number = *number * 10 + *(*text)++ - '0';
    }
    return !*separators || (**text && strchr(separators, *(*text)++));
}

/* A leap second counts as the second after it. */
static bool take_seconds(const char **text, int64_t *seconds)
{
    struct tm parts = {0};
    int second;
    if (!take_number(text, 4, "-", &parts.tm_year) || !take_number(text, 2, "-", &parts.tm_mon) ||
        !take_number(text, 2, "Tt ", &parts.tm_mday) ||
        !take_number(text, 2, ":", &parts.tm_hour) || !take_number(text, 2, ":", &parts.tm_min) ||
        !take_number(text, 2, "", &second))
        return false;
    parts.tm_year -= 1900;
    parts.tm_mon -= 1;
    struct tm normal = parts;
    *seconds = timegm(&normal) + second;
    return second <= 60 && normal.tm_min == parts.tm_min && normal.tm_hour == parts.tm_hour &&
           normal.tm_mday == parts.tm_mday && normal.tm_mon == parts.tm_mon;
}

static bool take_fraction(const char **text, struct date_range *milliseconds)
{
    *milliseconds = (struct date_range){0, 999};
    if (**text != '.')
        return true;
    const char *digits = ++*text;
    for (int64_t unit = 100; isdigit((unsigned char)**text); unit /= 10)
        milliseconds->since += unit * (*(*text)++ - '0');
    milliseconds->until = milliseconds->since;
    return *text > digits;
}

static bool parse_offset(const char *text, int64_t *seconds)
{
    int hours;
    int minutes;
    char sign = *text++;
    *seconds = 0;
    if (sign == 'Z' || sign == 'z')
        return !*text;
    if (!sign || !strchr("+- ", sign) || !take_number(&text, 2, ":", &hours) ||
        !take_number(&text, 2, "", &minutes))
        return false;
    *seconds = (sign == '-' ? -60 : 60) * (int64_t)(hours * 60 + minutes);
    return !*text && hours < 24 && minutes < 60;
}

/* Reads RFC 3339. A space may stand for the T, or for the + that a URL has turned into one. */
static bool parse_date(const char *text, struct date_range *dates)
{
    int64_t seconds;
    int64_t offset;
    if (!take_seconds(&text, &seconds) || !take_fraction(&text, dates) ||
        !parse_offset(text, &offset))
        return false;
    dates->since += SECONDS(seconds - offset);
    dates->until += SECONDS(seconds - offset);
    return true;
}

bool query_date(struct request *request, const char *name, struct date_range *dates)
{
    const char *text = query_text(request, name);
    return !text || parse_date(text, dates) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST,
                          "'%s' must be an RFC 3339 time such as 2026-03-01T09:30:00Z or "
                          "2026-03-01T10:30:00+01:00, not '%.64s'",
                          name, text);
}

bool query_dates(struct request *request, struct date_range *dates)
{
    struct date_range since = {DATE_EARLIEST, DATE_EARLIEST};
    struct date_range until = {DATE_LATEST, DATE_LATEST};
    if (!query_date(request, "since", &since) || !query_date(request, "until", &until))
        return false;
    *dates = (struct date_range){since.since, until.until};
    return dates->since <= dates->until ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST, "'since' must not be after 'until'");
}

void open_history(struct request *request, struct history *history, int64_t needed_until)
{
    if (request->limit != LIMIT_QUERIES) {
        request_limit_release(request->limits, request->limit);
        request->limit = LIMIT_QUERIES;
        request_limit_acquire(request->limits, request->limit);
    }
    history_open(history, request->view, request->host->store, date_offset(), needed_until);
}

bool close_history(struct request *request, struct history *history)
{
    history_close(history);
    return history_ok(history) ||
           answer_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", history->failure);
}

json_t *to_json_gaps(const struct history *history, history_gaps *gaps)
{
    json_t *array = json_array();
    history_join_gaps(gaps, MOST_GAPS);
    VEC_EACH (gap, gaps) {
        char detail[2 * HISTORY_TEXT_SIZE];
        history_explain_gap(history, gap, detail, sizeof detail);
        array = json_with_item(array,
                               JSON_OBJECT_OF({"since", to_json_date(gap->dates.since)},
                                              {"until", to_json_date(gap->dates.until)},
                                              {"reason", to_json_text(gap->reason)},
                                              {"missing", json_string(missing_name(gap->missing))},
                                              {"count", to_json_nonzero((uint64_t)gap->count)},
                                              {"detail", to_json_text(detail)}));
    }
    return array;
}
