#include "core/config/vrf_lines.h"

#include <string.h>

bool take_vrf_name(struct parser *parser, char name[VRF_NAME_SIZE])
{
    if (!take_word(parser, "VRF name")) {
        if (parser->trace)
            TEXT_COPY(parser->trace->vrf, TRACE_NO_VRF);
        return false;
    }
    const char *text = vrf_from_text(parser->word);
    const char *problem = config_vrf_name_problem(parser->word);
    if (parser->trace)
        TEXT_COPY(parser->trace->vrf, text);
    if (problem)
        return parser_fail(parser, "'%s' cannot name a VRF: %s", parser->word, problem);
    text_copy(name, VRF_NAME_SIZE, text);
    return true;
}

static int compare_with_name(const void *speaker, const void *name)
{
    return strcmp((*(struct speaker_config *const *)speaker)->vrf, name);
}

static bool insert_vrf(struct parser *parser, size_t index, const char *name)
{
    struct config *config = parser->config;
    size_t count = config->vrfs.count;
    if (count == MAX_VRFS)
        return parser_fail(parser, "there are more than %d VRFs", MAX_VRFS);
    bool has_room =
        VEC_RESERVE(&config->vrfs, count + 1) && VEC_RESERVE(&parser->vrf_indexes, count + 1);
    struct speaker_config *speaker = has_room ? malloc(sizeof *speaker) : NULL;
    if (!speaker)
        return parser_fail(parser, "out of memory");
    *speaker = parser->default_speaker_config;
    TEXT_COPY(speaker->vrf, name);
    for (size_t i = count; i > index; i--) {
        config->vrfs.items[i] = config->vrfs.items[i - 1];
        parser->vrf_indexes.items[i] = parser->vrf_indexes.items[i - 1];
    }
    config->vrfs.items[index] = speaker;
    parser->vrf_indexes.items[index] = (struct speaker_indexes){.first_line = parser->line};
    config->vrfs.count = parser->vrf_indexes.count = count + 1;
    return true;
}

static bool enter_vrf(struct parser *parser, const char *name)
{
    const struct config *config = parser->config;
    parser_select_speaker(parser, 0);
    if (!*name)
        return true;
    size_t index = VEC_LOWER_BOUND(&config->vrfs, name, compare_with_name);
    bool is_known = index < config->vrfs.count && strcmp(config->vrfs.items[index]->vrf, name) == 0;
    if (!is_known && !insert_vrf(parser, index, name))
        return false;
    parser_select_speaker(parser, index + 1);
    return true;
}

bool take_vrf(struct parser *parser)
{
    char name[VRF_NAME_SIZE];
    return take_vrf_name(parser, name) && enter_vrf(parser, name);
}

bool take_any_vrf(struct parser *parser)
{
    return !skip_keyword(parser, "vrf") || take_vrf(parser);
}

struct keywords_text vrf_option(const char *name)
{
    return keywords_in_vrf("", name);
}

bool enter_vrf_of_row(struct parser *parser, const char *name, const struct setting *setting)
{
    if (!*name || setting->is_ignored)
        return enter_vrf(parser, "");
    if (setting->is_of_pim && !(parser->trace && parser->trace->takes_back))
        return parser_fail(parser,
                           "PIM integration works only in the default VRF, so VRF %s cannot have "
                           "'%s'; originate its SAs with 'originator-id' and 'local-source'",
                           name, after_word(after_word(setting->keywords)));
    if (!enter_vrf(parser, name))
        return false;
    if (!parser->speaker->vrf_line)
        parser->speaker->vrf_line = parser->line;
    return true;
}

void finish_vrf(struct parser *parser)
{
    struct speaker_config *speaker = parser->speaker;
    const struct speaker_config *shared = &parser->config->speaker;
    if (speaker == shared)
        return;
    memcpy(speaker->alarms, shared->alarms, sizeof speaker->alarms);
    speaker->interfaces = shared->interfaces;
    if (speaker->vrf_line)
        return;
    parser->line = parser->indexes->first_line;
    parser_error(parser, "there is no VRF %s; an 'ip msdp vrf %s' line makes one", speaker->vrf,
                 speaker->vrf);
}
