#include "core/config/process_lines.h"

#include "core/config/key_lines.h"

#include <string.h>
#include <strings.h>

#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

enum {
    MIN_TOKEN_LENGTH = 16,
    MAX_HISTORY_DAYS = 3650,
    MAX_HISTORY_MIB = 1 << 20,
};

bool parse_agentx(struct parser *parser)
{
    if (parser->is_no_form)
        return set_number(parser, &parser->config->process.agentx_enabled, false);
    return take_verbatim(parser, "socket", CONFIG_MAX_SOCKET_PATH) &&
           set_number(parser, &parser->config->process.agentx_enabled, true) &&
           set_text(parser, &parser->config->process.agentx_socket, parser->word);
}

void print_agentx(struct printer *printer)
{
    if (printer->config->process.snmp.listens.count > 0)
        return;
    if (!printer->config->process.agentx_enabled.value)
        print_text(printer, "no snmp agentx\n");
    else if (*printer->config->process.agentx_socket.value)
        print_text(printer, "snmp agentx %s\n", printer->config->process.agentx_socket.value);
}

bool parse_state_directory(struct parser *parser)
{
    if (!take_verbatim(parser, "path", DESCRIPTION_SIZE - 1))
        return false;
    return (*parser->word == '/' || parser_fail(parser, "the path must start with '/'")) &&
           set_text(parser, &parser->config->process.state_directory, parser->word);
}

bool parse_history(struct parser *parser)
{
    struct process_config *process = &parser->config->process;
    uint32_t days;
    uint32_t size = DEFAULT_HISTORY_MIB;
    if (!take_number(parser, "number of days", 1, MAX_HISTORY_DAYS, &days) ||
        (skip_keyword(parser, "max-size") &&
         !take_number(parser, "size in MiB", 1, MAX_HISTORY_MIB, &size)))
        return false;
    return set_number(parser, &process->history_keep_days, days) &&
           set_number(parser, &process->history_max_mib, size);
}

void print_history(struct printer *printer)
{
    const struct process_config *process = &printer->config->process;
    if (process->history_keep_days.line || process->state_directory.line)
        print_text(printer, "history keep %u max-size %u\n", process->history_keep_days.value,
                   process->history_max_mib.value);
}

bool parse_rest_listen(struct parser *parser)
{
    struct process_config *process = &parser->config->process;
    struct snmp_listen_config listen = {0};
    if (!parser->is_no_form && !take_listen_address(parser, "the API", &listen))
        return false;
    /* No IPv4 line can name the broadcast address, and no client can reach it. */
    struct endpoint endpoint = {listen.is_ipv6 ? IPV4(255, 255, 255, 255) : listen.address,
                                listen.port};
    if (!set_once(parser, &process->rest_listen.line,
                  endpoint_equal(endpoint, process->rest_listen.value) &&
                      ipv6_equal(listen.ipv6_address, process->rest_listen_ipv6)))
        return false;
    process->rest_listen.value = endpoint;
    process->rest_listen_is_ipv6 = listen.is_ipv6;
    process->rest_listen_ipv6 = listen.ipv6_address;
    return true;
}

void print_rest_listen(struct printer *printer)
{
    if (printer->config->process.rest_listen.value.port)
        print_text(printer, "rest listen %s\n", config_rest_listen_text(printer->config).s);
    else
        print_text(printer, "no rest listen\n");
}

bool parse_token(struct parser *parser)
{
    struct config *config = parser->config;
    struct secret token = {0};
    if (!take_secret(parser, &token))
        return false;
    bool fits_a_header = token.length >= MIN_TOKEN_LENGTH;
    for (size_t i = 0; i < token.length; i++)
        fits_a_header = fits_a_header && token.bytes[i] > ' ' && token.bytes[i] <= '~';
    if (!fits_a_header)
        return parser_fail(parser, "a token has at least %d ASCII characters, and no spaces",
                           MIN_TOKEN_LENGTH);
    if (!set_once(parser, &config->process.rest_token_line,
                  secret_equal(&token, &config->process.rest_token)))
        return false;
    config->process.rest_token = token;
    return true;
}

void print_token(struct printer *printer)
{
    if (printer->config->process.rest_token_line) {
        print_text(printer, "rest token");
        print_secret(printer, &printer->config->process.rest_token);
    }
}

/* As a browser sends it, which leaves out the scheme's own port. */
static bool is_origin(const char *text)
{
    bool tls = strncasecmp(text, "https://", 8) == 0;
    if (!tls && strncasecmp(text, "http://", 7) != 0)
        return false;
    const char *host = strchr(text, '/') + 2;
    const char *port = strrchr(host, ':');
    return *host && !host[strspn(host, LETTERS_AND_DIGITS "-._:[]")] &&
           (!port || strcmp(port, tls ? ":443" : ":80") != 0);
}

static int compare_origins(const void *a, const void *b)
{
    return strcasecmp(a, b);
}

bool parse_cors_origin(struct parser *parser)
{
    struct config *config = parser->config;
    if (!take_word(parser, "origin"))
        return false;
    if (strlen(parser->word) >= DESCRIPTION_SIZE)
        return parser_fail(parser, "the origin is longer than %d bytes", DESCRIPTION_SIZE - 1);
    if (!is_origin(parser->word))
        return parser_fail(parser, "an origin is like https://nms.example.net:3000, with no path, "
                                   "wildcard or default port");
    for (size_t i = 0; i < config->process.rest_cors_origin_count; i++)
        if (strcasecmp(config->process.rest_cors_origins[i], parser->word) == 0)
            return true;
    if (config->process.rest_cors_origin_count == CONFIG_MAX_CORS_ORIGINS)
        return parser_fail(parser, "there may be at most %d origins", CONFIG_MAX_CORS_ORIGINS);
    TEXT_COPY(config->process.rest_cors_origins[config->process.rest_cors_origin_count],
              parser->word);
    qsort(config->process.rest_cors_origins, ++config->process.rest_cors_origin_count,
          DESCRIPTION_SIZE, compare_origins);
    return true;
}

void print_cors_origins(struct printer *printer)
{
    for (size_t i = 0; i < printer->config->process.rest_cors_origin_count; i++)
        print_text(printer, "rest cors-origin %s\n", printer->config->process.rest_cors_origins[i]);
}

void finish_process(struct parser *parser)
{
    const struct config *config = parser->config;
    parser->line = config->process.rest_listen.line;
    bool exposed = config->process.rest_listen.value.port && !config_rest_is_loopback(config);
    if (exposed && !config->process.rest_token_line && !config->process.rest_allow_unauthenticated)
        parser_error(parser,
                     "anyone who reaches %s could read the API; listen on loopback, or add "
                     "'rest token SECRET' or 'rest allow-unauthenticated'",
                     config_rest_listen_text(config).s);
    parser->line = config->process.rest_token_line;
    if (exposed && config->process.rest_token_line && !config->process.rest_certificate.line)
        parser_warn(parser,
                    "without 'rest tls-certificate' the token crosses the network in clear");
    parser->line = config->process.rest_certificate.line + config->process.rest_key.line;
    if (!config->process.rest_certificate.line != !config->process.rest_key.line)
        parser_error(parser, "TLS needs both 'rest tls-certificate' and 'rest tls-key'");
}
