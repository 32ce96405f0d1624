#include "core/config/decode.h"

#include "core/base/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    DOS_END_OF_FILE = 0x1a,
    BYTE_ORDER_MARK = 0xfeff,
};

/* The bytes from 0x80 to 0x9f, of which five are unassigned. The others are as in Unicode. */
static const uint16_t windows_1252[] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

struct decoder {
    bool keeps_cursor_moves;
    uint32_t previous; /* the last character read */
    char *out;
};

bool decode_is_utf16(const uint8_t *bytes, size_t size, bool *is_big_endian)
{
    *is_big_endian =
        size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]));
    return *is_big_endian ||
           (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])));
}

uint32_t decode_utf16_unit(const uint8_t *bytes, bool is_big_endian)
{
    return (uint32_t)(is_big_endian ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0]);
}

char *decode_trim_end(char *line)
{
    for (size_t length = strlen(line); length > 0 && line[length - 1] == ' ';)
        line[--length] = '\0';
    return line;
}

static bool is_space(uint32_t c)
{
    return c == '\t' || c == '\f' || c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f ||
           c == 0x3000;
}

static bool is_invisible(uint32_t c)
{
    return c == BYTE_ORDER_MARK || c == DOS_END_OF_FILE || c == 0x200b || c == 0x200e ||
           c == 0x2060;
}

static char *write_utf8(char *out, uint32_t c)
{
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int trailing = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    *out++ = (char)(lead[trailing] | c >> 6 * trailing);
    while (trailing-- > 0)
        *out++ = (char)(0x80 | (c >> 6 * trailing & 0x3f));
    return out;
}

static char *write_plain(char *out, uint32_t c, uint32_t previous)
{
    if (is_invisible(c) || (c == '\n' && previous == '\r'))
        return out;
    if (c == '\r' || c == '\n')
        return write_utf8(out, '\n');
    if (is_space(c))
        return write_utf8(out, ' ');
    return write_utf8(out, c < 0x20 || (c >= 0x7f && c < 0xa0) ? DECODE_BAD_CHARACTER : c);
}

static bool moves_cursor(uint32_t c)
{
    return c == '\b' || c == '\r' || c == '\n' || c == DECODE_ESCAPE;
}

static void put(struct decoder *decoder, uint32_t c)
{
    decoder->out = decoder->keeps_cursor_moves && moves_cursor(c)
                       ? write_utf8(decoder->out, c)
                       : write_plain(decoder->out, c, decoder->previous);
    decoder->previous = c;
}

static void read_utf16(struct decoder *decoder, const uint8_t *bytes, size_t size,
                       bool is_big_endian)
{
    for (size_t at = 0; at + 2 <= size; at += 2) {
        uint32_t unit = decode_utf16_unit(bytes + at, is_big_endian);
        uint32_t next = at + 4 <= size ? decode_utf16_unit(bytes + at + 2, is_big_endian) : 0;
        if ((unit & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
            put(decoder, 0x10000 + ((unit & 0x3ff) << 10 | (next & 0x3ff)));
            at += 2;
        } else {
            put(decoder, (unit & 0xf800) == 0xd800 ? DECODE_BAD_CHARACTER : unit);
        }
    }
    if (size % 2)
        put(decoder, DECODE_BAD_CHARACTER);
}

/* Text that was pasted together may change between UTF-8 and Windows-1252 at any byte. */
static void read_mixed(struct decoder *decoder, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        uint32_t c;
        size_t length = utf8_decode(bytes + at, size - at, &c);
        if (length == 0)
            c = bytes[at] >= 0x80 && bytes[at] < 0xa0 ? windows_1252[bytes[at] - 0x80] : bytes[at];
        put(decoder, c);
        at += length > 0 ? length : 1;
    }
}

static char *decode(const uint8_t *bytes, size_t size, bool keep_cursor_moves, const char **failure)
{
    /* One Windows-1252 byte can take three in UTF-8, and nothing grows more. */
    char *text = malloc(3 * size + 1);
    if (!text) {
        *failure = "out of memory";
        return NULL;
    }
    struct decoder decoder = {.keeps_cursor_moves = keep_cursor_moves, .out = text};
    bool is_big_endian;
    if (decode_is_utf16(bytes, size, &is_big_endian))
        read_utf16(&decoder, bytes, size, is_big_endian);
    else
        read_mixed(&decoder, bytes, size);
    *decoder.out = '\0';
    return text;
}

char *decode_text(const uint8_t *bytes, size_t size, const char **failure)
{
    return decode(bytes, size, false, failure);
}

char *decode_terminal_log(const uint8_t *bytes, size_t size, const char **failure)
{
    return decode(bytes, size, true, failure);
}
