#include "core/config/alarm_lines.h"

#include "core/config/dead_entries.h"
#include "core/config/vrf_lines.h"

#include <string.h>

enum {
    MAX_SECONDS = 24 * 60 * 60, /* of `for` and `overdue` */
};

static bool take_severity(struct parser *parser, enum severity *severity)
{
    const char *const names[] = {severity_name(SEVERITY_WARNING), severity_name(SEVERITY_CRITICAL),
                                 NULL};
    uint32_t index;
    if (!take_choice(parser, names, &index))
        return false;
    *severity = index;
    return true;
}

void set_alarm_defaults(struct parser *parser)
{
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        parser->config->speaker.alarms[type] = alarm_type_info[type].defaults;
}

static bool take_threshold(struct parser *parser, enum alarm_type type, uint32_t *threshold)
{
    if (!alarm_type_info[type].defaults.threshold)
        return parser_fail(parser, "the alarm '%s' has no threshold", alarm_type_info[type].name);
    if (type == ALARM_CACHE_DROP || type == ALARM_LIMIT_NEAR)
        return take_number(parser, "threshold in percent", 1, 100, threshold);
    return take_number(parser, "threshold", 1, INT32_MAX, threshold);
}

/* A time over which an alarm counts cannot be 0. */
static bool take_time(struct parser *parser, enum alarm_type type, uint32_t *seconds)
{
    return take_number(parser, "time in seconds", alarm_waits(type) ? 0 : 1, MAX_SECONDS, seconds);
}

static bool take_alarm_option(struct parser *parser, enum alarm_type type)
{
    enum {
        ON,
        OFF,
        SEVERITY,
        THRESHOLD,
        FOR
    };
    static const char *const options[] = {"on", "off", "severity", "threshold", "for", NULL};
    struct alarm_settings *settings = &parser->config->speaker.alarms[type];
    struct alarm_option_lines *lines = &parser->alarm_lines[type];
    const struct alarm_settings old = *settings;
    uint32_t option;
    if (!take_choice(parser, options, &option))
        return false;
    mark_option(parser, options[option == OFF ? ON : option]);
    switch (option) {
    case SEVERITY:
        return take_severity(parser, &settings->severity) &&
               set_once(parser, &lines->severity, settings->severity == old.severity);
    case THRESHOLD:
        return take_threshold(parser, type, &settings->threshold) &&
               set_once(parser, &lines->threshold, settings->threshold == old.threshold);
    case FOR:
        return take_time(parser, type, &settings->for_seconds) &&
               set_once(parser, &lines->for_seconds, settings->for_seconds == old.for_seconds);
    default:
        settings->enabled = option == ON;
        return set_once(parser, &lines->enabled, settings->enabled == old.enabled);
    }
}

bool parse_alarm(struct parser *parser)
{
    const char *names[ALARM_TYPES + 1] = {0};
    for (size_t i = 0; i < ALARM_TYPES; i++)
        names[i] = alarm_type_info[i].name;
    uint32_t type;
    if (!take_choice(parser, names, &type))
        return false;
    /* Whoever sets up an alarm expects it to be raised, unless a line says `off`. */
    if (!parser->alarm_lines[type].enabled)
        parser->config->speaker.alarms[type].enabled = true;
    while (!at_end(parser))
        if (!take_alarm_option(parser, type))
            return false;
    return true;
}

void print_alarms(struct printer *printer)
{
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        const struct alarm_settings *settings = &printer->config->speaker.alarms[type];
        const struct alarm_settings *defaults = &alarm_type_info[type].defaults;
        if (settings->enabled == defaults->enabled && settings->severity == defaults->severity &&
            settings->threshold == defaults->threshold &&
            settings->for_seconds == defaults->for_seconds)
            continue;
        print_text(printer, "alarm %s %s severity %s", alarm_type_info[type].name,
                   settings->enabled ? "on" : "off", severity_name(settings->severity));
        if (defaults->threshold)
            print_text(printer, " threshold %u", settings->threshold);
        if (defaults->for_seconds || settings->for_seconds)
            print_text(printer, " for %u", settings->for_seconds);
        print_text(printer, "\n");
    }
}

static bool take_groups(struct parser *parser, struct prefix *groups)
{
    return take_prefix(parser, groups) &&
           ((groups->length >= 4 && ipv4_is_multicast(groups->address)) ||
            parser_fail(parser, "%s is not within the multicast groups, 224.0.0.0/4",
                        parser->word));
}

static bool take_unicast_prefix(struct parser *parser, const char *what, struct prefix *prefix)
{
    return take_prefix(parser, prefix) &&
           (!prefix_lacks_unicast(*prefix) ||
            parser_fail(parser, "the %s %s has no unicast address", what, parser->word));
}

static bool take_hours(struct parser *parser, struct watch_hours *hours)
{
    if (!take_word(parser, "list of days"))
        return false;
    if (!hours_parse_days(parser->word, hours))
        return parser_fail(parser, "the days must be like mon-fri, sat,sun or daily, not '%s'",
                           parser->word);
    return take_word(parser, "range of hours") &&
           (hours_parse_times(parser->word, hours) ||
            parser_fail(parser, "the hours must be like 08:00-17:30 or 22:00-24:00, not '%s'",
                        parser->word));
}

enum watch_option {
    OPTION_GROUP,
    OPTION_SOURCE,
    OPTION_RP,
    OPTION_MIN,
    OPTION_MAX,
    OPTION_ONLY,
    OPTION_OVERDUE,
    OPTION_DURING,
    OPTION_SEVERITY,
    OPTION_VRF,
    WATCH_OPTIONS,
};

static const char *const watch_options[WATCH_OPTIONS + 1] = {
    [OPTION_GROUP] = "group",     [OPTION_SOURCE] = "source", [OPTION_RP] = "rp",
    [OPTION_MIN] = "min",         [OPTION_MAX] = "max",       [OPTION_ONLY] = "only",
    [OPTION_OVERDUE] = "overdue", [OPTION_DURING] = "during", [OPTION_SEVERITY] = "severity",
    [OPTION_VRF] = "vrf",
};

static bool take_watch_value(struct parser *parser, enum watch_option option,
                             struct watch_config *watch)
{
    switch (option) {
    case OPTION_VRF:
        return take_vrf(parser);
    case OPTION_GROUP:
        return take_groups(parser, &watch->group);
    case OPTION_SOURCE:
        return take_unicast_prefix(parser, "source", &watch->source);
    case OPTION_RP:
        return take_unicast_prefix(parser, "RP", &watch->rp);
    case OPTION_MIN:
        return take_number(parser, "minimum", 0, INT32_MAX, &watch->min);
    case OPTION_MAX:
        return take_number(parser, "maximum", 0, INT32_MAX, &watch->max);
    case OPTION_OVERDUE:
        return take_number(parser, "overdue time in seconds", 1, MAX_SECONDS,
                           &watch->overdue_seconds);
    case OPTION_DURING:
        return take_hours(parser, &watch->hours);
    case OPTION_SEVERITY:
        watch->has_severity = true;
        return take_severity(parser, &watch->severity);
    default:
        watch->only = true;
        return true;
    }
}

static bool take_watch_options(struct parser *parser, struct watch_config *watch)
{
    bool given[WATCH_OPTIONS] = {0};
    while (!at_end(parser)) {
        uint32_t option;
        if (!take_choice(parser, watch_options, &option))
            return false;
        if (given[option])
            return parser_fail(parser, "'%s' is given twice", watch_options[option]);
        given[option] = true;
        if (!take_watch_value(parser, option, watch))
            return false;
    }
    if (!given[OPTION_MIN])
        watch->min = watch->max > 0;
    if (!given[OPTION_GROUP])
        trace_word(parser->trace, parser->rest, 0);
    return given[OPTION_GROUP] || parser_fail(parser, "the watch '%s' has no group", watch->name);
}

bool parse_watch(struct parser *parser)
{
    struct watch_config watch = {
        .max = UINT32_MAX, .overdue_seconds = DEFAULT_OVERDUE_SECONDS, .line = parser->line};
    if (!take_name(parser, "name", watch.name) || !take_watch_options(parser, &watch))
        return false;
    parser->usage = (struct usage){0};
    if (watch.min > watch.max)
        return parser_fail(parser, "the minimum %u is above the maximum %u", watch.min, watch.max);
    if (parser->watch_count == CONFIG_MAX_WATCHES)
        return parser_fail(parser, "there are more than %d watches", CONFIG_MAX_WATCHES);
    if (watch.only && !watch.source.length && !watch.rp.length)
        parser_warn(parser, "'only' has no effect without a 'source' or an 'rp'");
    if (watch.min > 1ULL << (64 - watch.group.length - watch.source.length))
        parser_warn(parser, "this watch can never be met: its prefixes cannot hold %u pairs",
                    watch.min);
    parser->watch_count++;
    return parser_allocated(parser, VEC_ADD(&parser->speaker->watches, watch));
}

static void print_watch(struct printer *printer, const char *vrf, const struct watch_config *watch)
{
    print_text(printer, "watch %s%s group %s", watch->name, vrf_option(vrf).s,
               config_prefix_text(watch->group).s);
    if (watch->source.length)
        print_text(printer, " source %s", config_prefix_text(watch->source).s);
    if (watch->rp.length)
        print_text(printer, " rp %s", config_prefix_text(watch->rp).s);
    if (watch->min != 1)
        print_text(printer, " min %u", watch->min);
    if (watch->max != UINT32_MAX)
        print_text(printer, " max %u", watch->max);
    if (watch->only)
        print_text(printer, " only");
    if (watch->overdue_seconds != DEFAULT_OVERDUE_SECONDS)
        print_text(printer, " overdue %u", watch->overdue_seconds);
    if (watch->hours.days)
        print_text(printer, " during %s", hours_format(watch->hours).s);
    if (watch->has_severity)
        print_text(printer, " severity %s", severity_name(watch->severity));
    print_text(printer, "\n");
}

void print_watches(struct printer *printer)
{
    for (size_t i = 0; i < config_speaker_count(printer->config); i++) {
        const struct speaker_config *speaker = config_speaker_at(printer->config, i);
        VEC_EACH (watch, &speaker->watches)
            print_watch(printer, speaker->vrf, watch);
    }
}

static int compare_watches(const void *a, const void *b)
{
    const struct watch_config *x = a;
    const struct watch_config *y = b;
    int order = strcmp(x->name, y->name);
    return order ? order : COMPARE(x->line, y->line);
}

static bool are_same_watch(const struct watch_config *a, const struct watch_config *b)
{
    return !prefix_compare(&a->group, &b->group) && !prefix_compare(&a->source, &b->source) &&
           !prefix_compare(&a->rp, &b->rp) && a->min == b->min && a->max == b->max &&
           a->only == b->only && a->overdue_seconds == b->overdue_seconds &&
           a->hours.days == b->hours.days && a->hours.start == b->hours.start &&
           a->hours.end == b->hours.end && a->has_severity == b->has_severity &&
           a->severity == b->severity;
}

void finish_watches(struct parser *parser)
{
    struct speaker_config *speaker = parser->speaker;
    VEC_SORT(&speaker->watches, compare_watches);
    struct watch_config *last = NULL;
    size_t kept = 0;
    VEC_EACH (watch, &speaker->watches) {
        parser->line = watch->line;
        if (!last || strcmp(last->name, watch->name) != 0) {
            last = &speaker->watches.items[kept++];
            *last = *watch;
        } else if (!are_same_watch(last, watch)) {
            parser_error(parser, "line %u has another watch named '%s'; rename one of the two",
                         last->line, watch->name);
        }
    }
    speaker->watches.count = kept;
}

bool parse_group_name(struct parser *parser)
{
    struct policy_config *policy = &parser->config->policy;
    struct group_name name = {.line = parser->line};
    if (!take_groups(parser, &name.groups) || !take_rest(parser, "name", GROUP_NAME_SIZE - 1))
        return false;
    if (policy->group_names.count == CONFIG_MAX_GROUP_NAMES)
        return parser_fail(parser, "there are more than %d group names", CONFIG_MAX_GROUP_NAMES);
    TEXT_COPY(name.text, parser->word);
    return parser_allocated(parser, VEC_ADD(&policy->group_names, name));
}

void print_group_names(struct printer *printer)
{
    VEC_EACH (name, &printer->config->policy.group_names)
        print_text(printer, "group-name %s %s\n", config_prefix_text(name->groups).s, name->text);
}

static int compare_group_names(const void *a, const void *b)
{
    const struct group_name *x = a;
    const struct group_name *y = b;
    int order = group_name_compare(x, y);
    return order ? order : COMPARE(x->line, y->line);
}

void finish_group_names(struct parser *parser)
{
    struct policy_config *policy = &parser->config->policy;
    VEC_SORT(&policy->group_names, compare_group_names);
    struct group_name *last = NULL;
    size_t kept = 0;
    VEC_EACH (name, &policy->group_names) {
        parser->line = name->line;
        if (last && group_name_compare(last, name) == 0) {
            set_once(parser, &last->line, strcmp(last->text, name->text) == 0);
            continue;
        }
        name->parent = group_name_covering(last, name->groups);
        last = &policy->group_names.items[kept++];
        *last = *name;
    }
    policy->group_names.count = kept;
}
