#include "core/config/addresses.h"

#include <string.h>

bool take_address(struct parser *parser, const char *what, ipv4 *address)
{
    return take_word(parser, what) &&
           (ipv4_parse(parser->word, address) ||
            parser_fail(parser, "the %s '%s' is not an IPv4 address", what, parser->word));
}

bool take_unicast(struct parser *parser, const char *what, ipv4 *address)
{
    return take_address(parser, what, address) &&
           (ipv4_is_unicast(*address) ||
            parser_fail(parser, "the %s %s is not a unicast address", what, parser->word));
}

bool check_prefix(struct parser *parser, struct prefix prefix)
{
    return prefix_is_exact(prefix) ||
           parser_fail(parser, "%s has host bits set; the network is %s", PREFIX_TEXT(prefix),
                       PREFIX_TEXT(prefix_around(prefix.address, prefix.length)));
}

bool take_prefix(struct parser *parser, struct prefix *prefix)
{
    if (!take_word(parser, "prefix"))
        return false;
    if (!prefix_parse(parser->word, prefix))
        return parser_fail(parser, "'%s' is not an IPv4 prefix", parser->word);
    return check_prefix(parser, *prefix);
}

bool take_netmask(struct parser *parser, uint8_t *length)
{
    ipv4 mask;
    if (!take_address(parser, "mask", &mask))
        return false;
    *length = (uint8_t)__builtin_popcount(mask);
    return mask == prefix_mask(*length) ||
           parser_fail(parser, "%s is not a netmask", IPV4_TEXT(mask));
}

static bool check_endpoint(struct parser *parser, struct endpoint endpoint)
{
    return endpoint.address == 0 || ipv4_is_unicast(endpoint.address) ||
           parser_fail(parser, "%s is not a unicast address", IPV4_TEXT(endpoint.address));
}

bool take_endpoint(struct parser *parser, struct endpoint *endpoint)
{
    if (!take_word(parser, "address"))
        return false;
    if (!endpoint_parse(parser->word, endpoint))
        return parser_fail(parser, "'%s' is not an IPv4 address with a port from 1 to 65535",
                           parser->word);
    return check_endpoint(parser, *endpoint);
}

static bool take_ipv6_listen(struct parser *parser, const char *who,
                             struct snmp_listen_config *listen)
{
    struct ipv6 address;
    if (!take_word(parser, "address"))
        return false;
    if (!ipv6_endpoint_parse(parser->word, &address, &listen->port))
        return parser_fail(parser,
                           "'%s' is not an IPv6 address in brackets with a port from 1 to 65535, "
                           "like [::1]:8639",
                           parser->word);
    if (ipv6_is_mapped(address, &listen->address))
        return check_endpoint(parser, (struct endpoint){listen->address, listen->port});
    if (ipv6_is_multicast(address) || ipv6_is_link_local(address))
        return parser_fail(parser, "%s cannot listen on a multicast or link-local address", who);
    listen->is_ipv6 = true;
    listen->address = 0;
    listen->ipv6_address = address;
    return true;
}

bool take_listen_address(struct parser *parser, const char *who, struct snmp_listen_config *listen)
{
    struct endpoint endpoint;
    *listen = (struct snmp_listen_config){.line = parser->line};
    const char *colon = strpbrk(parser->rest, ": ");
    bool has_two_colons = colon && *colon == ':' && colon[1 + strcspn(colon + 1, ": ")] == ':';
    if (has_two_colons || next_word_has(parser, '['))
        return take_ipv6_listen(parser, who, listen);
    if (!take_endpoint(parser, &endpoint))
        return false;
    listen->address = endpoint.address;
    listen->port = endpoint.port;
    return true;
}

bool take_local(struct parser *parser, struct local_setting *setting)
{
    struct local_setting value = {.line = setting->line};
    /* Whatever starts like a dotted quad is a mistyped address, not an interface. */
    size_t digits = strspn(parser->rest, "0123456789");
    if (digits > 0 && strchr(". ", parser->rest[digits])) {
        if (!take_unicast(parser, "local address", &value.address))
            return false;
    } else if (!take_interface(parser, "local address or interface", value.interface)) {
        return false;
    }
    if (!set_once(parser, &value.line,
                  value.address == setting->address &&
                      strcmp(value.interface, setting->interface) == 0))
        return false;
    *setting = value;
    return true;
}
