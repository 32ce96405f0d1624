#include "agent/client/values.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const json_t *at_path(const json_t *object, const char *path)
{
    for (;;) {
        size_t length = strcspn(path, ".");
        object = json_object_getn(object, path, length);
        if (!path[length])
            return object;
        path += length + 1;
    }
}

bool has_value(const json_t *object, const char *path)
{
    const json_t *value = at_path(object, path);
    return value && !json_is_null(value);
}

void cell_add(struct cell *cell, const char *format, ...)
{
    char more[2 * sizeof cell->s];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(more, sizeof more, format, arguments);
    va_end(arguments);
    size_t used = strlen(cell->s);
    text_copy(cell->s + used, sizeof cell->s - used, more);
}

/* Control characters, Unicode's line ends, and the marks that reorder the text after them. */
static bool steers_terminal(uint32_t c)
{
    return c < 0x20 || (c >= 0x7f && c < 0xa0) || (c >= 0x2028 && c <= 0x202e) ||
           (c >= 0x2066 && c <= 0x2069);
}

static void replace_steering(char *text, const char *kept)
{
    const char *end = text + strlen(text);
    char *out = text;
    for (const char *in = text; in < end;) {
        uint32_t character;
        size_t length = utf8_decode((const uint8_t *)in, (size_t)(end - in), &character);
        if (length == 0 || (steers_terminal(character) && !strchr(kept, *in)))
            *out++ = ' ';
        else
            out = (char *)memmove(out, in, length) + length;
        in += length ? length : 1;
    }
    *out = '\0';
}

static void append(struct cell *cell, const json_t *value)
{
    size_t used = strlen(cell->s);
    char *out = cell->s + used;
    size_t room = sizeof cell->s - used;
    const char *joint = used ? ", " : "";
    if (json_is_string(value))
        snprintf(out, room, "%s%s", joint, json_string_value(value));
    else if (json_is_integer(value))
        snprintf(out, room, "%s%" JSON_INTEGER_FORMAT, joint, json_integer_value(value));
    else if (json_is_real(value))
        snprintf(out, room, "%s%.2f", joint, json_real_value(value));
    else if (json_is_boolean(value))
        snprintf(out, room, "%s%s", joint, json_is_true(value) ? "yes" : "no");
}

struct cell cell_of(const json_t *object, const char *path)
{
    return cell_of_value(at_path(object, path));
}

struct cell cell_of_value(const json_t *value)
{
    struct cell cell;
    cell.s[0] = '\0';
    append(&cell, value);
    for (size_t i = 0; i < json_array_size(value); i++)
        append(&cell, json_array_get(value, i));
    replace_steering(cell.s, "");
    if (!cell.s[0])
        TEXT_COPY(cell.s, "-");
    return cell;
}

struct cell span_of(const json_t *object, const char *path)
{
    struct cell cell = cell_of(object, path);
    const json_t *value = at_path(object, path);
    long long seconds = json_integer_value(value);
    if (json_real_value(value) > 0 && json_real_value(value) < UINT32_MAX)
        seconds = (long long)(json_real_value(value) * 2 + 1) / 2;
    if (seconds >= 86400)
        snprintf(cell.s, sizeof cell.s, "%lldd%02lldh", seconds / 86400, seconds / 3600 % 24);
    else if (json_is_number(value))
        snprintf(cell.s, sizeof cell.s, "%02lld:%02lld:%02lld", seconds / 3600, seconds / 60 % 60,
                 seconds % 60);
    return cell;
}

void make_printable(char *text)
{
    replace_steering(text, "\n\t");
}

static void print_keeping(const char *text, const char *kept)
{
    char *copy = strdup(text ? text : "");
    if (copy)
        replace_steering(copy, kept);
    puts(copy ? copy : "(out of memory)");
    free(copy);
}

void print_line(const char *text)
{
    print_keeping(text, "");
}

void print_lines(const char *text)
{
    print_keeping(text, "\n\t");
}

bool lacks_address(const json_t *peer)
{
    return json_equal(at_path(peer, "address"), at_path(peer, "host_name"));
}
