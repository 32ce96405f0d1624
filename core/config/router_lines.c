#include "core/config/router_lines.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* IOS answers `configure terminal` with a line that starts so. */
static const char greeting[] = "Enter configuration commands";

const char *skip_prompt(const char *line, bool *indented)
{
    *indented = *line == ' ';
    line += strspn(line, " ");
    if (strncmp(line, greeting, strlen(greeting)) == 0)
        return line + strlen(line);
    const char *end = line;
    while (isalnum((unsigned char)*end) || (*end && strchr("-._", *end)))
        end++;
    const char *mode = end;
    if (strncmp(mode, "(config", strlen("(config")) == 0) {
        end += 1 + strspn(mode + 1, "abcdefghijklmnopqrstuvwxyz-");
        end = *end == ')' ? end + 1 : line;
    }
    if (end == line || (*end != '#' && *end != '>'))
        return line;
    *indented = strncmp(mode, "(config-", strlen("(config-")) == 0;
    return end + 1 + strspn(end + 1, " ");
}

bool refuse_router_line(struct parser *parser, const char *line)
{
    static const struct {
        const char *start;
        const char *keyword;
        const char *reason;
    } refusals[] = {
        {"", "router",
         "msdpd runs no routing protocol; it reads the kernel's routes, and 'bmp listen' takes "
         "a router's BGP routes"},
        {"ip ", "route", "msdpd adds no route to the kernel; 'ip mroute' adds one for peer-RPF"},
        {"", "vrf",
         "each line names its own VRF, as in 'ip msdp vrf NAME peer ...'; 'msdpctl import "
         "--all-vrfs' translates a router's VRF blocks"},
    };
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        size_t length = strlen(refusals[i].start);
        if (strncasecmp(line, refusals[i].start, length) != 0)
            continue;
        parser->rest = line + length;
        if (refuse_keyword(parser, refusals[i].keyword, refusals[i].reason)) {
            parser->block = (struct block){.has_failed = true};
            return true;
        }
    }
    return false;
}

bool parse_interface(struct parser *parser)
{
    struct speaker_config *speaker = &parser->config->speaker;
    struct interface_config declared = {0};
    if (!take_interface(parser, "interface", declared.name))
        return false;
    size_t index = 0;
    while (index < speaker->interfaces.count &&
           !config_same_interface(speaker->interfaces.items[index].name, declared.name))
        index++;
    if (index == CONFIG_MAX_INTERFACES)
        return parser_fail(parser, "there are more than %d interfaces", CONFIG_MAX_INTERFACES);
    parser->block = (struct block){.detail = (unsigned)index};
    return index < speaker->interfaces.count ||
           parser_allocated(parser, VEC_ADD(&speaker->interfaces, declared));
}

bool parse_interface_address(struct parser *parser)
{
    struct interface_config *declared =
        &parser->config->speaker.interfaces.items[parser->block.detail];
    struct prefix prefix;
    if (parser->is_no_form)
        return true;
    if (next_word_has(parser, '/')) {
        if (!take_word(parser, "address") || !prefix_parse(parser->word, &prefix) ||
            !ipv4_is_unicast(prefix.address))
            return parser_fail(parser, "'%s' is not a unicast address with a length", parser->word);
    } else if (!take_unicast(parser, "address", &prefix.address) ||
               !take_netmask(parser, &prefix.length)) {
        return false;
    }
    if (skip_keyword(parser, "secondary")) {
        identify(parser, IPV4_TEXT(prefix.address));
        return pass_over(parser, "an interface's name stands for its primary address");
    }
    if (!set_once(parser, &declared->line, declared->address == prefix.address))
        return false;
    declared->address = prefix.address;
    declared->mask = prefix_mask(prefix.length);
    return true;
}

void print_interfaces(struct printer *printer)
{
    VEC_EACH (declared, &printer->config->speaker.interfaces) {
        printer->needs_separator = true;
        print_text(printer, "interface %s\n ip address %s %s\n", declared->name,
                   IPV4_TEXT(declared->address), IPV4_TEXT(declared->mask));
    }
}

static void resolve_name(struct parser *parser, struct local_setting *setting)
{
    parser->line = setting->line;
    setting->declared = config_interface_address(parser->speaker, setting->interface);
    if (!config_is_linux_interface(setting->interface) && !setting->declared)
        parser_warn(parser,
                    "no Linux interface can be named '%s'; give an address instead, or add an "
                    "'interface' with an 'ip address'",
                    setting->interface);
}

void finish_interfaces(struct parser *parser)
{
    struct speaker_config *speaker = &parser->config->speaker;
    size_t kept = 0;
    VEC_EACH (declared, &speaker->interfaces)
        if (declared->address)
            speaker->interfaces.items[kept++] = *declared;
    speaker->interfaces.count = kept;
}

void resolve_interface_names(struct parser *parser)
{
    struct speaker_config *speaker = parser->speaker;
    resolve_name(parser, &speaker->originator_id);
    resolve_name(parser, &speaker->border_address);
    VEC_EACH (peer, &speaker->peers)
        resolve_name(parser, &peer->connect_source);
}
