#include "core/config/config.h"

#include "core/config/alarm_lines.h"
#include "core/config/dead_entries.h"
#include "core/config/decode.h"
#include "core/config/filter_lines.h"
#include "core/config/key_lines.h"
#include "core/config/keywords.h"
#include "core/config/list_lines.h"
#include "core/config/lists.h"
#include "core/config/peer_lines.h"
#include "core/config/process_lines.h"
#include "core/config/router_lines.h"
#include "core/config/setting_table.h"
#include "core/config/snmp_lines.h"
#include "core/config/speaker_lines.h"

#include <string.h>
#include <strings.h>

static void parse_setting(struct parser *parser, const char *line, bool indented)
{
    struct match match = match_setting(parser->block.settings, line, indented);
    const struct setting *setting = match.setting;
    if (!setting) {
        /* Errors for the lines of a block whose first line has failed would hide the cause. */
        if (!indented || !parser->block.has_failed)
            report_no_match(parser, line, &match);
        return;
    }
    if (!setting->is_ignored) {
        parser->config->is_empty = false;
        if (!match.is_of_block)
            parser->block = (struct block){0};
    }
    parser->is_no_form = match.is_no_form;
    parser->usage = match.is_no_form ? (struct usage){setting->no_form, ""}
                                     : (struct usage){setting->keywords, setting->arguments};
    parser->text = line;
    parser->rest = match.arguments;
    bool parsed = setting_parse(setting, parser);
    if (setting->block) {
        parser->block.settings = parsed ? setting->block : NULL;
        parser->block.has_failed = !parsed;
    }
    if (parsed && !at_end(parser) && take_word(parser, "word"))
        parser_error(parser, "unexpected '%s'", parser->word);
    parser->usage = (struct usage){0};
}

static bool is_snmp_server_line(const char *line)
{
    const char *second = after_word(line);
    return strncasecmp(line, "snmp-", strlen("snmp-")) == 0
               ? !abbreviation_length(second, "enable")
               : abbreviation_length(line, "snmp") &&
                     (abbreviation_length(second, "community") ||
                      abbreviation_length(second, "user") || abbreviation_length(second, "host"));
}

static bool may_hold_secret(const struct parser *parser, const char *line)
{
    const char *second = after_word(line);
    return parser->block.chain || strncasecmp(line, "key", 3) == 0 ||
           abbreviation_length(line, "key") || abbreviation_length(second, "token") > 1 ||
           abbreviation_length(after_word(second), "password") > 1 ||
           strcasestr(line, "password") || strcasestr(line, "token") ||
           strcasestr(second, "community") || strcasestr(line, "secret") || is_snmp_server_line(line);
}

static void parse_line(struct parser *parser, char *line)
{
    bool indented;
    line += skip_prompt(line, &indented) - line;
    size_t length = strlen(line);
    while (length > 0 && line[length - 1] == ' ')
        line[--length] = '\0';

    if (ends_line(line))
        return;
    /* The next line too, since a secret may have been wrapped onto it. */
    if (may_hold_secret(parser, line))
        parser->secret_line = parser->line + 1;
    if (length > CONFIG_MAX_LINE)
        parser_error(parser, "the line is longer than %d bytes", CONFIG_MAX_LINE);
    else if (strchr(line, DECODE_BAD_CHARACTER))
        parser_error(parser, "the line holds a control character; is this a text file?");
    else if (strncmp(line, CONFIG_FILL_IN, strlen(CONFIG_FILL_IN)) == 0)
        parser_error(parser, "the import left this to be filled in; see the comment above it");
    else
        parse_setting(parser, line, indented);
}

/* Sorts what the lines have collected, and makes the checks that need the whole file. */
static void finish(struct parser *parser)
{
    finish_speaker(parser);
    finish_filters(parser);
    finish_peers(parser);
    finish_interfaces(parser);
    finish_rpf(parser);
    finish_lists(parser);
    finish_key_chains(parser);
    finish_watches(parser);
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
    for (const struct setting *setting = setting_table; setting->keywords; setting++)
        setting_set_default(setting, parser);
    set_alarm_defaults(parser);
    for (; text && !parser_has_given_up(parser); parser->line++)
        parse_line(parser, strsep(&text, "\n"));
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
    VEC_FREE(&parser.peers.order);
    VEC_FREE(&parser.mesh_groups.order);
    VEC_FREE(&parser.monitor_groups.order);
    VEC_FREE(&parser.default_peers.order);
    VEC_FREE(&parser.key_chains.order);
    VEC_FREE(&parser.match_lines);
    if (parser.errors == 0)
        return parser.config;
    config_free(parser.config);
    return NULL;
}

static void print_section(struct printer *printer, enum section section)
{
    printer->needs_separator = section != SECTION_SPEAKER;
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

void config_print(const struct config *config, bool show_secrets, FILE *out)
{
    struct printer printer = {.config = config, .show_secrets = show_secrets, .out = out};
    print_section(&printer, SECTION_SPEAKER);
    VEC_EACH (peer, &config->speaker.peers)
        print_peer_section(&printer, peer);
    print_section(&printer, SECTION_RPF);
    print_section(&printer, SECTION_POLICY);
    print_section(&printer, SECTION_ALARMS);
    print_section(&printer, SECTION_PROCESS);
}
