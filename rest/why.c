#include "rest/why.h"

#include "core/report/why.h"
#include "rest/alarms.h"
#include "rest/compare.h"
#include "rest/paging.h"
#include "rest/past.h"
#include "rest/peer_sas.h"
#include "rest/sa_cache.h"
#include "rest/sources.h"

#include <string.h>

/* Reads "G", "S G", "(S, G)", "(*, G)" or "S G RP", in which each may be a prefix. */
static bool parse_question(const char *text, struct why_question *question)
{
    static const char separators[] = " \t\r\n,()*";
    struct prefix *unicast[] = {&question->filter.source, &question->filter.rp};
    size_t groups = 0;
    size_t others = 0;
    while (*(text += strspn(text, separators))) {
        struct addr_text word;
        struct prefix prefix;
        size_t length = strcspn(text, separators);
        snprintf(word.s, sizeof word.s, "%.*s", (int)length, text);
        text += length;
        if (!prefix_parse(word.s, &prefix))
            return false;
        if (ipv4_is_multicast(prefix.address) ? groups++ > 0 : others == COUNT_OF(unicast))
            return false;
        *(ipv4_is_multicast(prefix.address) ? &question->filter.group : unicast[others++]) = prefix;
    }
    question->source_may_be_rp = others == 1 && question->filter.source.length > 0;
    return groups + others > 0;
}

static bool query_question(struct request *request, struct why_question *question)
{
    const char *text = query_text(request, "q");
    bool has_filter = query_text(request, "group") || query_text(request, "source") ||
                      query_text(request, "rp") || query_text(request, "name");
    if (has_filter == (text != NULL))
        return answer_problem(request, MHD_HTTP_BAD_REQUEST,
                              "give any of 'group', 'source', 'rp' and 'name', or else 'q'");
    if (has_filter)
        return query_filter(request, &question->filter) && check_roles(request, &question->filter);
    return parse_question(text, question) ||
           answer_problem(request, MHD_HTTP_BAD_REQUEST,
                          "'%.64s' is not a group, a source or an RP", text);
}

static json_t *to_json_group_name(const struct view *view, ipv4 group)
{
    struct group_namer namer;
    group_namer_init(&namer, view, &group, sizeof group, 1);
    return to_json_text(group_namer_name(&namer, 0));
}

static json_t *named(const struct view *view, json_t *row, ipv4 group)
{
    return json_with_field(row, "group_name", to_json_group_name(view, group));
}

static json_t *to_json_subject(struct prefix prefix)
{
    if (prefix.length == 0)
        return json_null();
    return json_string(prefix.length == 32 ? IPV4_TEXT(prefix.address) : PREFIX_TEXT(prefix));
}

static json_t *to_json_entries(const struct view *view, const struct why_evidence *evidence)
{
    json_t *entries = json_array();
    for (size_t i = 0; i < evidence->entries.count && i < WHY_KEPT; i++) {
        const struct sa_report *sa = &evidence->entries.items[i].sa;
        entries = json_with_item(entries, named(view, to_json_sa(sa), sa->key.group));
    }
    return entries;
}

static json_t *to_json_copies(const struct view *view, const struct why_evidence *evidence)
{
    json_t *copies = json_array();
    for (size_t i = 0; i < evidence->copies.count; i++) {
        const struct received_report *copy = &evidence->copies.items[i];
        const char *rule = evidence->guide_rules[i];
        copies = json_with_item(
            copies, json_with_field(named(view, to_json_received(copy), copy->key.group),
                                    "guide_rule", to_json_text(rule ? rule : "")));
    }
    return copies;
}

static json_t *to_json_departure(const struct view *view, const struct why_evidence *evidence)
{
    const struct event_record *event = &evidence->departure;
    if (!evidence->has_departure)
        return json_null();
    return JSON_OBJECT_OF({"time", to_json_time(event->time)},
                          {"type", json_string(event_type_info[event->type].name)},
                          {"reason", to_json_text(evidence->departure_reason)},
                          {"group", to_json_address(event->key.group)},
                          {"source", to_json_address(event->key.source)},
                          {"rp", to_json_address(event->key.rp)},
                          {"peer", to_json_address(event->peer)},
                          {"group_name", to_json_group_name(view, event->key.group)});
}

static json_t *with_evidence(json_t *answer, const struct view *view,
                             const struct why_evidence *evidence)
{
    json_t *advertised = json_array();
    VEC_EACH (row, &evidence->advertised)
        advertised =
            json_with_item(advertised, named(view, to_json_advertised(row), row->key.group));
    json_t *unannounced = json_array();
    VEC_EACH (row, &evidence->unannounced)
        unannounced =
            json_with_item(unannounced, named(view, to_json_local_source(row), row->local.group));
    json_t *differences = json_array();
    VEC_EACH (each, &evidence->differences)
        differences = json_with_item(
            differences, json_with_field(named(view, to_json_difference(&each->members, &each->row),
                                               each->row.pair.group),
                                         "monitor_group", to_json_text(each->monitor_group)));
    json_t *alarms = json_array();
    VEC_EACH (alarm, &evidence->alarms)
        alarms = json_with_item(alarms, to_json_alarm(alarm));
    return JSON_WITH(answer, {"complete", json_boolean(!evidence->incomplete)},
                     {"truncated", json_boolean(evidence->truncated)},
                     {"entries", to_json_entries(view, evidence)},
                     {"copies", to_json_copies(view, evidence)}, {"advertised", advertised},
                     {"unannounced", unannounced}, {"differences", differences}, {"alarms", alarms},
                     {"departure", to_json_departure(view, evidence)});
}

static json_t *to_json_why(const struct view *view, const struct why_report *report)
{
    const struct sa_filter *filter = &report->evidence.filter;
    json_t *sentences = json_array();
    for (size_t i = 0; i < report->sentence_count; i++)
        sentences = json_with_item(sentences, to_json_text(report->sentences[i]));
    json_t *answer = JSON_OBJECT_OF(
        {"verdict", json_string(why_verdict_name(report->verdict))},
        {"tone", json_string(why_tone_name(report->tone))}, {"title", json_string(report->title)},
        {"sentences", sentences}, {"since", to_json_time(report->since)},
        {"group", to_json_subject(filter->group)}, {"source", to_json_subject(filter->source)},
        {"rp", to_json_subject(filter->rp)},
        {"group_name", filter->group.length == 32 ? to_json_group_name(view, filter->group.address)
                                                  : json_null()},
        {"also_rp", json_boolean(report->also_rp)});
    return with_evidence(answer, view, &report->evidence);
}

/* The store is opened only for what is not in the cache, and if it fails, memory answers. */
static struct why_report *ask(struct request *request, struct why_question question)
{
    struct sa_report cached;
    if (report_sas(request->view, &(struct sa_listing){.filter = question.filter}, &cached, 1))
        return report_why(request->view, &question);
    struct history history;
    question.history = &history;
    open_history(request, &history, DATE_EARLIEST);
    struct why_report *report = report_why(request->view, &question);
    if (!history_ok(&history)) {
        why_report_free(report);
        history_do_without_store(&history);
        report = report_why(request->view, &question);
    }
    history_close(&history);
    return report;
}

static void get_why(struct request *request)
{
    struct why_question question = {0};
    if (!query_question(request, &question))
        return;
    struct why_report *report = ask(request, question);
    answer_json(request, report ? to_json_why(request->view, report) : NULL);
    why_report_free(report);
}

const struct rest_route why_routes[] = {
    {"GET", "/api/v1/why", PARAMETERS("group", "source", "rp", "name", "q"), ACCESS_TOKEN,
     LIMIT_SCANS, get_why, "Whether it is known, and if not, why"},
    {0},
};
