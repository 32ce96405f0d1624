#include "core/report/policy.h"

#include "core/speaker/wiring.h"

static int compare_rule_to_sequence(const void *rule, const void *sequence)
{
    return COMPARE((uint64_t)((const struct rule *)rule)->sequence, *(const uint64_t *)sequence);
}

bool report_next_rule(const struct view *view, struct rule_report *report)
{
    struct list key = {.kind = report->kind};
    const struct list *previous = &key;
    TEXT_COPY(key.name, report->list);
    bool found = false;
    view->lock(view->host);
    const struct speaker_config *config = view->speaker->config;
    for (size_t i = VEC_LOWER_BOUND(&config->policy->lists, &previous, list_compare);
         !found && i < config->policy->lists.count; i++) {
        const struct list *list = config->policy->lists.items[i];
        uint64_t from = list_compare(&list, &previous) == 0 ? (uint64_t)report->sequence + 1 : 0;
        size_t index = VEC_LOWER_BOUND(&list->rules, &from, compare_rule_to_sequence);
        found = index < list->rules.count;
        if (!found)
            continue;
        const struct rule *rule = &list->rules.items[index];
        report->kind = list->kind;
        TEXT_COPY(report->list, list->name);
        report->sequence = rule->sequence;
        const struct matcher *matcher = &view->speaker->matcher;
        report->hits = matcher_uses(matcher, list) ? *matcher_hits(matcher, list, rule) : 0;
        rule_format(list->kind, rule, report->text);
    }
    view->unlock(view->host);
    return found;
}
