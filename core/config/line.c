#include "core/config/line.h"

#include "core/config/decode.h"
#include "core/config/keywords.h"
#include "core/config/router_lines.h"
#include "core/config/setting.h"
#include "core/config/vrf_lines.h"

#include <string.h>
#include <strings.h>

/* The name counts as one of the line's keywords, and so not among the words of its trace. */
static bool read_vrf_name(struct parser *parser, const char *line, char name[VRF_NAME_SIZE])
{
    const char *word = find_vrf_name(line);
    if (!word)
        return true;
    parser->rest = word;
    bool is_valid = take_vrf_name(parser, name);
    if (parser->trace)
        parser->trace->count = 0;
    if (parser->trace && is_valid)
        parser->trace->last_read = NULL;
    return is_valid;
}

static void parse_setting(struct parser *parser, const char *line, bool indented)
{
    char vrf[VRF_NAME_SIZE] = "";
    if (!read_vrf_name(parser, line, vrf))
        return;
    struct match match = match_setting(parser->block.settings, line, indented);
    const struct setting *setting = match.setting;
    if (!setting) {
        /* Errors for the lines of a block whose first line has failed would hide the cause. */
        if ((!indented || !parser->block.has_failed) && !refuse_router_line(parser, line))
            report_no_match(parser, line, &match);
        return;
    }
    if (!setting->is_ignored) {
        parser->config->is_empty = false;
        if (!match.is_of_block)
            parser->block = (struct block){0};
    }
    parser->rest = third_keyword(line);
    if (!enter_vrf_of_row(parser, vrf, setting))
        return;
    parser->is_no_form = match.is_no_form;
    parser->usage = match.is_no_form
                        ? (struct usage){setting->no_form, "", false}
                        : (struct usage){setting->keywords, setting->arguments, *vrf != '\0'};
    parser->text = line;
    parser->rest = match.arguments;
    bool parsed = setting_parse(setting, parser);
    if (setting->block) {
        parser->block.settings = parsed ? setting->block : NULL;
        parser->block.has_failed = !parsed;
    }
    if (parsed && !at_end(parser) && *parser->rest != *TRACE_PROBE && take_word(parser, "word"))
        parser_error(parser, "unexpected '%s'", parser->word);
    parser->usage = (struct usage){0};
}

static bool is_snmp_server_line(const char *line)
{
    const char *second = after_word(line);
    return strncasecmp(line, "snmp-", strlen("snmp-")) == 0
               ? !abbreviation_length(second, "enable")
               : abbreviation_length(line, "snmp") &&
                     (abbreviation_length(second, "community") || strcasestr(line, "community") ||
                      abbreviation_length(second, "user") || abbreviation_length(second, "host"));
}

static bool may_hold_secret(const struct parser *parser, const char *line)
{
    const char *second = after_word(line);
    return parser->block.chain || strncasecmp(line, "key", 3) == 0 ||
           abbreviation_length(line, "key") || abbreviation_length(second, "token") > 1 ||
           abbreviation_length(third_keyword(line), "password") > 1 ||
           strcasestr(line, "password") || strcasestr(line, "token") ||
           strcasestr(line, "secret") || is_snmp_server_line(line);
}

void parse_line(struct parser *parser, const char *line, bool indented)
{
    /* The next line too, since a secret may have been wrapped onto it. */
    if (may_hold_secret(parser, line))
        parser->secret_line = parser->line + 1;
    if (strlen(line) > CONFIG_MAX_LINE)
        parser_error(parser, "the line is longer than %d bytes", CONFIG_MAX_LINE);
    else if (strchr(line, DECODE_BAD_CHARACTER))
        parser_error(parser, "the line holds a control character; is this a text file?");
    else if (strncmp(line, CONFIG_FILL_IN, strlen(CONFIG_FILL_IN)) == 0)
        parser_error(parser, "the import left this to be filled in; see the comment above it");
    else
        parse_setting(parser, line, indented);
}
