#include "core/config/config.h"

#include "core/config/alarm_lines.h"
#include "core/config/dead_entries.h"
#include "core/config/decode.h"
#include "core/config/filter_lines.h"
#include "core/config/key_lines.h"
#include "core/config/line.h"
#include "core/config/list_lines.h"
#include "core/config/lists.h"
#include "core/config/peer_lines.h"
#include "core/config/process_lines.h"
#include "core/config/router_lines.h"
#include "core/config/setting_table.h"
#include "core/config/snmp_lines.h"
#include "core/config/speaker_lines.h"
#include "core/config/vrf_lines.h"

#include <string.h>

/* Sorts what the lines have collected, and makes the checks that need the whole file. */
static void finish(struct parser *parser)
{
    finish_interfaces(parser);
    for (size_t i = 0; i < config_speaker_count(parser->config); i++) {
        parser_select_speaker(parser, i);
        finish_vrf(parser);
        finish_speaker(parser);
        finish_filters(parser);
        finish_peers(parser);
        resolve_interface_names(parser);
        finish_rpf(parser);
        finish_watches(parser);
    }
    finish_lists(parser);
    finish_key_chains(parser);
    finish_group_names(parser);
    finish_snmp(parser);
    finish_process(parser);
    if (!parser->errors)
        warn_of_dead_entries(parser);
}

static void parse_text(struct parser *parser, char *text)
{
    parser->config->speaker.policy = &parser->config->policy;
    parser->config->is_empty = true;
    parser_select_speaker(parser, 0);
    for (const struct setting *setting = setting_table; setting->keywords; setting++)
        setting_set_default(setting, parser);
    set_alarm_defaults(parser);
    parser->default_speaker_config = parser->config->speaker;
    for (; text && !parser_has_given_up(parser); parser->line++) {
        bool indented;
        const char *line = skip_prompt(decode_trim_end(strsep(&text, "\n")), &indented);
        if (!ends_line(line))
            parse_line(parser, line, indented);
    }
    parser->secret_line = 0;
    read_match_lines(parser);
    /* A faulty line leaves gaps, which the checks of the whole would report a second time. */
    if (!parser->errors)
        finish(parser);
}

struct config *config_parse(const char *file_name, const void *bytes, size_t size, FILE *messages)
{
    if (size > CONFIG_MAX_BYTES) {
        fprintf(messages, "%s: the file is larger than %d MiB\n", file_name,
                CONFIG_MAX_BYTES >> 20);
        return NULL;
    }
    struct parser parser = {.file_name = file_name, .messages = messages, .line = 1};
    parser.config = calloc(1, sizeof *parser.config);
    const char *failure;
    char *text = decode_text(bytes, size, &failure);
    if (!text)
        parser_error(&parser, "%s", failure);
    else if (parser_allocated(&parser, parser.config))
        parse_text(&parser, text);
    free(text);
    parser_release(&parser);
    if (parser.errors == 0)
        return parser.config;
    config_free(parser.config);
    return NULL;
}

static void print_section(struct printer *printer, enum section section)
{
    printer->needs_separator = section != SECTION_SPEAKER || *printer->speaker->vrf;
    for (int first = 1; first >= 0; first--)
        for (const struct setting *setting = setting_table; setting->keywords; setting++)
            if (setting->section == section && setting->prints_first == first)
                setting_print(setting, printer);
}

static void print_peer_section(struct printer *printer, const struct peer_config *peer)
{
    printer->needs_separator = true;
    for (enum peer_place place = 0; place < PEER_PLACES; place++)
        for (const struct setting *setting = setting_table; setting->keywords; setting++)
            if (setting->peer_place == place)
                setting_print_for_peer(setting, printer, peer);
}

static void print_speaker(struct printer *printer, const struct speaker_config *speaker)
{
    printer->speaker = speaker;
    print_section(printer, SECTION_SPEAKER);
    VEC_EACH (peer, &speaker->peers)
        print_peer_section(printer, peer);
    print_section(printer, SECTION_RPF);
}

void config_print(const struct config *config, bool show_secrets, FILE *out)
{
    struct printer printer = {.config = config, .show_secrets = show_secrets, .out = out};
    for (size_t i = 0; i < config_speaker_count(config); i++)
        print_speaker(&printer, config_speaker_at(config, i));
    printer.speaker = &config->speaker;
    print_section(&printer, SECTION_POLICY);
    print_section(&printer, SECTION_ALARMS);
    print_section(&printer, SECTION_PROCESS);
}
