#include "rest/alarms.h"

#include "core/report/watches.h"
#include "rest/list_answer.h"
#include "rest/paging.h"

#include <inttypes.h>

enum {
    ROWS_PER_READ = 128
};

json_t *to_json_alarm(const struct alarm_report *alarm)
{
    return JSON_OBJECT_OF(
        {"id", json_integer(alarm->id)}, {"type", json_string(alarm_type_info[alarm->type].name)},
        {"severity", json_string(severity_name(alarm->severity))},
        {"since", to_json_time(alarm->since)}, {"summary", to_json_text(alarm->summary)},
        {"advice", to_json_text(alarm->advice)}, {"peer", to_json_text(alarm->peer)},
        {"watch", to_json_text(alarm->watch)}, {"vrf", to_json_text(vrf_text(alarm->vrf))});
}

static void get_alarms(struct request *request)
{
    uint32_t after = 0;
    struct list_answer list;
    if (!query_number(request, "after", 0, UINT32_MAX, &after) ||
        !list_begin(request, &list, "alarms"))
        return;
    struct alarm_report rows[ROWS_PER_READ];
    for (size_t added = ROWS_PER_READ; added == ROWS_PER_READ;) {
        size_t count = request->names_vrf
                           ? report_alarms(request->view, after, rows, ROWS_PER_READ)
                           : report_all_alarms(request->host->vrfs, after, rows, ROWS_PER_READ);
        for (added = 0; added < count && list_has_room(&list); added++) {
            list_add(&list, to_json_alarm(&rows[added]));
            after = rows[added].id;
        }
    }
    char cursor[sizeof "4294967295"];
    snprintf(cursor, sizeof cursor, "%" PRIu32, after);
    list_end(request, &list, cursor);
}

static json_t *to_json_watch(const struct watch_report *watch)
{
    const struct watch_config *config = &watch->config;
    return JSON_OBJECT_OF(
        {"name", to_json_text(config->name)},
        {"state", json_string(watch_state_name(watch->state))},
        {"sources", json_integer(watch->sources)}, {"since", to_json_time(watch->since)},
        {"last_seen", to_json_time(watch->last_seen)},
        {"severity", json_string(severity_name(watch->severity))},
        {"group", json_string(PREFIX_TEXT(config->group))},
        {"group_name", to_json_text(watch->group_name)},
        {"source", json_string(PREFIX_TEXT(config->source))},
        {"rp", json_string(PREFIX_TEXT(config->rp))}, {"min", json_integer(config->min)},
        {"max", config->max == UINT32_MAX ? json_null() : json_integer(config->max)},
        {"only", json_boolean(config->only)},
        {"overdue_seconds", json_integer(config->overdue_seconds)},
        {"during", to_json_text(hours_format(config->hours).s)});
}

static void get_watches(struct request *request)
{
    const char *text = query_text(request, "after");
    char after[NAME_SIZE] = "";
    struct list_answer list;
    if ((text && !parse_name_cursor(text, after) && !refuse_cursor(request)) ||
        !list_begin(request, &list, "watches"))
        return;
    struct watch_report rows[ROWS_PER_READ];
    for (size_t added = ROWS_PER_READ; added == ROWS_PER_READ;) {
        size_t count = report_watches(request->view, after, rows, ROWS_PER_READ);
        for (added = 0; added < count && list_has_room(&list); added++) {
            list_add(&list, to_json_watch(&rows[added]));
            TEXT_COPY(after, rows[added].config.name);
        }
    }
    char cursor[NAME_CURSOR_SIZE];
    format_name_cursor(after, cursor);
    list_end(request, &list, cursor);
}

const struct rest_route alarm_routes[] = {
    {"GET", "/api/v1/alarms", PARAMETERS("limit", "after"), ACCESS_TOKEN, LIMIT_PAGES, get_alarms,
     "The active alarms of all VRFs or of one, oldest first"},
    {"GET", "/api/v1/watches", PARAMETERS("limit", "after"), ACCESS_TOKEN, LIMIT_PAGES, get_watches,
     "The watches and their states, by name"},
    {0},
};
