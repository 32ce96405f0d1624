#include "core/config/line.h"

#include "core/config/decode.h"
#include "core/config/keywords.h"
#include "core/config/router_lines.h"
#include "core/config/setting.h"

#include <string.h>
#include <strings.h>

static void parse_setting(struct parser *parser, const char *line, bool indented)
{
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
           abbreviation_length(after_word(second), "password") > 1 ||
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
