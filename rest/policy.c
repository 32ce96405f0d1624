#include "rest/policy.h"

#include "core/report/policy.h"
#include "rest/paging.h"

#include <inttypes.h>
#include <string.h>

/* A cursor is a rule's key in hexadecimal: the kind, the sequence number, then the list's name. */
enum {
    KIND_DIGITS = 1,
    SEQUENCE_DIGITS = 8,
    NAME_START = KIND_DIGITS + SEQUENCE_DIGITS,
    CURSOR_SIZE = NAME_START + NAME_CURSOR_SIZE,
};

static void get_config(struct request *request)
{
    char *text = request->host->config_text(request->host->context);
    answer_json(request, text ? JSON_OBJECT_OF({"config", to_json_text(text)}) : NULL);
    free(text);
}

static void get_config_file(struct request *request)
{
    char *path = request->host->config_path(request->host->context);
    answer_json(request, path ? JSON_OBJECT_OF({"path", to_json_text(path)}) : NULL);
    free(path);
}

static json_t *to_json_rule_cursor(const struct rule_report *rule)
{
    char text[CURSOR_SIZE];
    snprintf(text, sizeof text, "%x%08" PRIx32, rule->kind, rule->sequence);
    format_name_cursor(rule->list, text + NAME_START);
    return json_string(text);
}

static uint32_t read_hex(const char *text, size_t digits)
{
    char part[SEQUENCE_DIGITS + 1];
    text_copy(part, digits + 1, text);
    return (uint32_t)strtoul(part, NULL, 16);
}

static bool parse_rule_cursor(const char *text, struct rule_report *rule)
{
    if (strspn(text, "0123456789abcdef") < NAME_START)
        return false;
    rule->kind = (enum list_kind)read_hex(text, KIND_DIGITS);
    rule->sequence = read_hex(text + KIND_DIGITS, SEQUENCE_DIGITS);
    return rule->kind <= LIST_ROUTE_MAP && parse_name_cursor(text + NAME_START, rule->list);
}

static json_t *to_json_rule(const struct rule_report *rule)
{
    return JSON_OBJECT_OF({"kind", json_string(list_kind_name(rule->kind))},
                          {"list", json_string(rule->list)},
                          {"sequence", json_integer(rule->sequence)},
                          {"rule", to_json_text(rule->text)}, {"hits", to_json_count(rule->hits)});
}

/* Unlike the other listings, it is whole unless a page is asked for. */
static void get_lists(struct request *request)
{
    const char *after = query_text(request, "after");
    uint32_t limit = UINT32_MAX;
    struct rule_report rule = {0};
    if ((after || query_text(request, "limit")) && !query_limit(request, &limit))
        return;
    if (after && !parse_rule_cursor(after, &rule)) {
        refuse_cursor(request);
        return;
    }
    json_t *entries = json_array();
    while (entries && json_array_size(entries) < limit && report_next_rule(request->view, &rule))
        entries = json_with_item(entries, to_json_rule(&rule));
    struct rule_report following = rule;
    bool more = json_array_size(entries) == limit && report_next_rule(request->view, &following);
    answer_json(request, JSON_OBJECT_OF({"entries", entries},
                                        {"next", more ? to_json_rule_cursor(&rule) : json_null()}));
}

const struct rest_route policy_routes[] = {
    {"GET", "/api/v1/lists", PARAMETERS("limit", "after"), ACCESS_TOKEN, LIMIT_PAGES, get_lists,
     "Each entry of each list, with its hits"},
    {"GET", "/api/v1/config", NO_PARAMETERS, ACCESS_TOKEN, LIMIT_PAGES, get_config,
     "The running configuration, without secrets"},
    {"GET", "/api/v1/config/file", NO_PARAMETERS, ACCESS_CONTROL, LIMIT_PAGES, get_config_file,
     "Where the configuration file is"},
    {0},
};
