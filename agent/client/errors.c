#include "agent/client/errors.h"

#include "agent/client/nagios.h"
#include "agent/client/values.h"

#include <curl/curl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MASK_LENGTH = 3,
    SHORTEST_TOKEN = 8, /* msdpd takes none so short, and hiding it would garble other words */
};

struct span {
    const char *start;
    size_t length;
};

static void print_plainly(const char *message)
{
    fprintf(stderr, "msdpctl: %s\n", message);
}

static void (*print_message)(const char *message) = print_plainly;
static char **words;
static bool is_plugin;

void secrets_note(char **command_line)
{
    words = command_line;
}

/* "USER:PASSWORD@", or a lone "TOKEN@" after a scheme. Empty if the word has neither. */
static struct span credentials_of(const char *word)
{
    const char *colon = strchr(word, ':');
    const char *at = strrchr(word, '@');
    if (!colon || !at || at < colon)
        return (struct span){word, 0};
    const char *start = strncmp(colon, "://", 3) == 0 ? colon + 3 : word;
    return (struct span){start, (size_t)(at + 1 - start)};
}

/* Masks each occurrence of the span, except for its last `kept` bytes. */
static void mask(char *text, struct span secret, size_t kept)
{
    size_t hidden = secret.length - kept;
    size_t stars = hidden < MASK_LENGTH ? hidden : MASK_LENGTH;
    while ((text = memmem(text, strlen(text), secret.start, secret.length))) {
        memset(text, '*', stars);
        memmove(text + stars, text + hidden, strlen(text + hidden) + 1);
        text += stars + kept;
    }
}

/* Puts asterisks in place of each secret that the text quotes. The text never grows. */
static void secrets_hide(char *text)
{
    for (char **word = words; word && *word; word++)
        if (credentials_of(*word).length)
            mask(text, credentials_of(*word), 1);
    const char *token = getenv(TOKEN_VARIABLE);
    if (token && strlen(token) >= SHORTEST_TOKEN)
        mask(text, (struct span){token, strlen(token)}, 0);
}

static bool holds_password(const char *text, struct span credentials)
{
    const char *colon = memchr(credentials.start, ':', credentials.length);
    const char *password = colon ? colon + 1 : credentials.start;
    size_t length = (size_t)(credentials.start + credentials.length - 1 - password);
    if (length == 0)
        return false;
    char *decoded = curl_easy_unescape(NULL, password, (int)length, NULL);
    bool holds = !decoded || strstr(text, decoded) || memmem(text, strlen(text), password, length);
    curl_free(decoded);
    return holds;
}

bool secrets_appear_in(const char *text)
{
    for (char **word = words; word && *word; word++)
        if (credentials_of(*word).length && holds_password(text, credentials_of(*word)))
            return true;
    const char *token = getenv(TOKEN_VARIABLE);
    return token && strlen(token) >= SHORTEST_TOKEN && strstr(text, token);
}

bool url_is_ambiguous(const char *url)
{
    struct span credentials = credentials_of(url);
    return credentials.length && strcspn(credentials.start, "/?#@") < credentials.length - 1;
}

void act_as_plugin(void)
{
    is_plugin = true;
}

bool is_acting_as_plugin(void)
{
    return is_plugin;
}

void errors_print_with(void (*print)(const char *message))
{
    print_message = print;
}

/* The text lasts until the next call. */
static PRINTF_LIKE(1, 0) const char *format_message(const char *format, va_list arguments)
{
    static char *text;
    free(text);
    if (vasprintf(&text, format, arguments) < 0) {
        text = NULL;
        return "out of memory";
    }
    secrets_hide(text);
    make_printable(text);
    return text;
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = format_message(format, arguments);
    va_end(arguments);
    fflush(stdout);
    print_message(message);
}

void quit(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = format_message(format, arguments);
    va_end(arguments);
    fflush(stdout);
    if (is_plugin) {
        status = status == DAEMON_IS_DOWN ? PLUGIN_CRITICAL : PLUGIN_UNKNOWN;
        char line[1024];
        TEXT_COPY(line, message);
        plugin_print((enum plugin_state)status, line, NULL);
        fflush(stdout);
    } else {
        print_message(message);
    }
    _Exit(status == DAEMON_IS_DOWN ? EXIT_FAILURE : status);
}
