#include "agent/client/configure/marker.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *echoed;
static size_t echo_indent;

void marker_note_echo(const char *line, size_t prompt_width)
{
    echoed = line;
    echo_indent = prompt_width;
}

static size_t width_of(const char *text, size_t size)
{
    size_t width = 0;
    for (size_t i = 0; i < size && text[i]; i++)
        width += ((unsigned char)text[i] & 0xc0) != 0x80;
    return width;
}

static bool is_echoed(const char *line)
{
    return echoed && strlen(echoed) >= strlen(line) &&
           strcmp(echoed + strlen(echoed) - strlen(line), line) == 0;
}

void marker_print(const struct edit_mode *mode, const char *line, size_t offset)
{
    fflush(stdout);
    if (is_echoed(line)) {
        size_t width = width_of(echoed, strlen(echoed) - strlen(line) + offset);
        fprintf(stderr, "%*s^\n", (int)(echo_indent + width), "");
        return;
    }
    char *shown = mode ? edit_hide_line(mode, line) : strdup(line);
    if (!shown)
        return;
    size_t same = 0;
    while (same < offset && line[same] && line[same] == shown[same])
        same++;
    for (char *c = shown; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = ' ';
    fprintf(stderr, "%s\n%*s^\n", shown,
            (int)(width_of(shown, same) + (same < offset && !line[same])), "");
    free(shown);
}

static bool is_named_in(const char *message, const char *word, size_t length)
{
    if (strncmp(message, word, length) == 0 && message[length] == ' ')
        return true;
    for (const char *is = message; (is = strstr(is, " is ")); is++)
        if ((size_t)(is - message) > length && *(is - length - 1) == ' ' &&
            strncmp(is - length, word, length) == 0)
            return true;
    for (const char *quote = message; (quote = strchr(quote, '\'')); quote++)
        if (strncmp(quote + 1, word, length) == 0 && quote[length + 1] == '\'')
            return true;
    return false;
}

bool marker_find_word(const char *line, const char *message, size_t *offset)
{
    bool is_found = false;
    for (const char *word = line; *(word += strspn(word, " \t"));) {
        size_t length = strcspn(word, " \t");
        if (is_named_in(message, word, length)) {
            *offset = (size_t)(word - line);
            is_found = true;
        }
        word += length;
    }
    return is_found;
}
