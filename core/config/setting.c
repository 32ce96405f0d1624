#include "core/config/setting.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

/* RFC 1123: a name's last label is not a number, so "10.0.0.256" is a bad address and no name. */
bool is_host_name(const char *word)
{
    size_t length = strlen(word);
    const char *dot = strrchr(word, '.');
    const char *last_label = dot ? dot + 1 : word;
    for (const char *c = word; *c; c++)
        if (!isascii(*c) || (!isalnum(*c) && !strchr("-._", *c)))
            return false;
    bool after_digits = dot && strspn(word, "0123456789.") > (size_t)(dot - word);
    return length < HOST_NAME_SIZE && isalnum(*word) && !strstr(word, "..") && !after_digits &&
           strspn(last_label, "0123456789") < strlen(last_label);
}

static bool add_peer(struct parser *parser, ipv4 address)
{
    if (parser->peer_count == CONFIG_MAX_PEERS)
        return parser_fail(parser, "there are more than %d peers", CONFIG_MAX_PEERS);
    struct peer_config peer = parser->default_peer_config;
    peer.is_host_name = address == 0;
    peer.address = address;
    peer.first_line = parser->line;
    TEXT_COPY(peer.name, parser->word);
    parser->peer_count++;
    return parser_allocated(parser,
                            INDEX_ADD(&parser->indexes->peers, &parser->speaker->peers, peer));
}

static int compare_peer_name(const void *name, const void *peer)
{
    return strcmp(name, ((const struct peer_config *)peer)->name);
}

bool take_peer(struct parser *parser, struct peer_config **peer)
{
    ipv4 address = 0;
    if (parser->reads_defaults) {
        *peer = &parser->default_peer_config;
        return true;
    }
    if (!take_word(parser, "peer"))
        return false;
    if (ipv4_parse(parser->word, &address)) {
        if (!ipv4_is_unicast(address))
            return parser_fail(parser, "the peer %s is not a unicast address", parser->word);
    } else if (!is_host_name(parser->word)) {
        return parser_fail(parser, "the peer '%s' is neither an IPv4 address nor a host name",
                           parser->word);
    }
    if (parser->trace)
        trace_last(parser->trace)->is_peer = true;
    for (char *c = parser->word; *c; c++)
        *c = (char)tolower(*c);

    *peer = INDEX_FIND(&parser->indexes->peers, &parser->speaker->peers, parser->word,
                       compare_peer_name);
    if (*peer)
        return true;
    if (!add_peer(parser, address))
        return false;
    *peer = &parser->speaker->peers.items[parser->speaker->peers.count - 1];
    return true;
}

/* The field of a row that is not in SECTION_PEER. */
static void *field_of(const struct setting *setting, const struct config *config,
                      const struct speaker_config *speaker)
{
    const void *owner = speaker;
    if (setting->section == SECTION_PROCESS)
        owner = &config->process;
    else if (setting->section == SECTION_POLICY)
        owner = &config->policy;
    return (char *)owner + setting->offset;
}

/* Takes the peer, if the setting is a peer's. NULL after an error. */
static void *take_field(const struct setting *setting, struct parser *parser)
{
    struct peer_config *peer;
    if (setting->section != SECTION_PEER)
        return field_of(setting, parser->config, parser->speaker);
    return take_peer(parser, &peer) ? (char *)peer + setting->offset : NULL;
}

static bool parse_number(const struct setting *setting, struct parser *parser,
                         struct number_setting *field)
{
    uint32_t value;
    if (!take_number(parser, setting->what, setting->min, setting->max, &value) ||
        !set_number(parser, field, value))
        return false;
    if (value < setting->warn_below)
        parser_warn(parser, "%s", setting->warning);
    return true;
}

static bool parse_text(const struct setting *setting, struct parser *parser,
                       struct text_setting *field)
{
    if (parser->is_no_form)
        return set_text(parser, field, "");
    bool taken = setting->type == SETTING_PATH ? take_verbatim(parser, "path", setting->max)
                                               : take_rest(parser, setting->what, setting->max);
    return taken && set_text(parser, field, parser->word);
}

bool setting_parse(const struct setting *setting, struct parser *parser)
{
    if (setting->parse)
        return setting->parse(parser);
    /* `enable secret` is not `enable`, so a row without arguments takes none. */
    if (setting->type == SETTING_NO_FIELD && setting->warning &&
        (*setting->arguments || at_end(parser)))
        return pass_over(parser, setting->warning);
    void *field = take_field(setting, parser);
    uint32_t choice;
    if (!field)
        return false;
    switch (setting->type) {
    case SETTING_NO_FIELD:
        break;
    case SETTING_FLAG:
        *(bool *)field = true;
        break;
    case SETTING_SWITCH:
        return set_number(parser, field, !parser->is_no_form);
    case SETTING_NUMBER:
        return parse_number(setting, parser, field);
    case SETTING_CHOICE:
        return take_choice(parser, setting->choices, &choice) && set_number(parser, field, choice);
    case SETTING_TEXT:
    case SETTING_PATH:
        return parse_text(setting, parser, field);
    case SETTING_LOCAL:
        return take_local(parser, field);
    }
    return true;
}

/* A default is read like a line, so a wrong one is an error in every file and cannot be missed. */
void setting_set_default(const struct setting *setting, struct parser *parser)
{
    if (!setting->default_value)
        return;
    parser->reads_defaults = true;
    parser->rest = setting->default_value;
    uint32_t is_on;
    if (setting->type != SETTING_SWITCH)
        setting_parse(setting, parser);
    else if (take_choice(parser, (const char *const[]){"off", "on", NULL}, &is_on))
        set_number(parser, take_field(setting, parser), is_on);
    parser->reads_defaults = false;
    parser->rest = "";
    *parser->word = '\0';
}

void print_text(struct printer *printer, const char *format, ...)
{
    if (printer->needs_separator)
        fputs("!\n", printer->out);
    printer->needs_separator = false;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(printer->out, format, arguments);
    va_end(arguments);
}

void print_msdp(struct printer *printer, const char *format, ...)
{
    print_text(printer, "%s ", keywords_in_vrf("ip msdp", printer->speaker->vrf).s);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(printer->out, format, arguments);
    va_end(arguments);
}

void print_local(struct printer *printer, const struct local_setting *setting)
{
    print_text(printer, " %s", setting->address ? IPV4_TEXT(setting->address) : setting->interface);
}

static bool is_set(const struct setting *setting, const void *field)
{
    switch (setting->type) {
    case SETTING_NO_FIELD:
        break;
    case SETTING_FLAG:
        return *(const bool *)field;
    case SETTING_SWITCH:
    case SETTING_NUMBER:
    case SETTING_CHOICE:
        return ((const struct number_setting *)field)->line;
    case SETTING_TEXT:
    case SETTING_PATH:
        return ((const struct text_setting *)field)->line;
    case SETTING_LOCAL:
        return ((const struct local_setting *)field)->line;
    }
    return false;
}

static bool is_printed(const struct setting *setting, const struct speaker_config *speaker,
                       const void *field)
{
    if (setting->print_rule == PRINT_UNLESS_DEFAULT) {
        uint32_t value = ((const struct number_setting *)field)->value;
        if (setting->type == SETTING_SWITCH)
            return strcmp(setting->default_value, value ? "on" : "off") != 0;
        if (setting->type == SETTING_CHOICE)
            return strcmp(setting->default_value, setting->choices[value]) != 0;
        return !text_to_number(setting->default_value, value, value, &(uint32_t){0});
    }
    if (is_set(setting, field))
        return true;
    return setting->print_rule == PRINT_WITH_PIM ? config_uses_pim(speaker)
                                                 : setting->default_value != NULL;
}

static void print_field(const struct setting *setting, struct printer *printer,
                        const struct peer_config *peer, const void *field)
{
    const struct number_setting *number = field;
    const struct text_setting *text = field;
    if (!is_printed(setting, printer->speaker, field))
        return;
    bool is_text = setting->type == SETTING_TEXT || setting->type == SETTING_PATH;
    bool is_off = is_text ? !*text->value : setting->type == SETTING_SWITCH && !number->value;
    const char *keywords = is_off ? setting->no_form : setting->keywords;
    print_text(printer, "%s", keywords_in_vrf(keywords, printer->speaker->vrf).s);
    if (peer)
        print_text(printer, " %s", peer->name);
    if (is_text && !is_off)
        print_text(printer, " %s", text->value);
    else if (setting->type == SETTING_NUMBER)
        print_text(printer, " %u", number->value);
    else if (setting->type == SETTING_CHOICE)
        print_text(printer, " %s", setting->choices[number->value]);
    else if (setting->type == SETTING_LOCAL)
        print_local(printer, field);
    print_text(printer, "\n");
}

void setting_print(const struct setting *setting, struct printer *printer)
{
    if (setting->print)
        setting->print(printer);
    else if (setting->type != SETTING_NO_FIELD)
        print_field(setting, printer, NULL, field_of(setting, printer->config, printer->speaker));
}

void setting_print_for_peer(const struct setting *setting, struct printer *printer,
                            const struct peer_config *peer)
{
    if (setting->print_peer)
        setting->print_peer(printer, peer);
    else if (setting->section == SECTION_PEER && setting->type != SETTING_NO_FIELD)
        print_field(setting, printer, peer, (const char *)peer + setting->offset);
}
