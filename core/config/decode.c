#include "core/config/decode.h"

#include "core/base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum {
    DOS_END_OF_FILE = 0x1a,
    BYTE_ORDER_MARK = 0xfeff,
};

struct charset {
    const char *name;
    size_t unit_size;
    const char *failure;
};

#define CHARSET(name, unit_size)                                                                   \
    {                                                                                              \
        name, unit_size,                                                                           \
            "the C library could not load its converter for " name "; save the file as UTF-8"      \
    }

static const struct charset utf_16le = CHARSET("UTF-16LE", 2);
static const struct charset utf_16be = CHARSET("UTF-16BE", 2);
static const struct charset windows_1252 = CHARSET("WINDOWS-1252", 1);

struct decoder {
    const struct charset *charset; /* of whatever is not UTF-8 */
    iconv_t converter;
    bool has_converter;
    bool keeps_cursor_moves;
    uint32_t previous; /* the last character read */
    char *out;
};

static const struct charset *detect(const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return &windows_1252;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
        return &utf_16le;
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
        return &utf_16be;
    return &windows_1252;
}

bool decode_is_utf16(const uint8_t *bytes, size_t size, bool *is_big_endian)
{
    *is_big_endian = detect(bytes, size) == &utf_16be;
    return detect(bytes, size) != &windows_1252;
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

/* glibc loads a converter from disk, which can fail, so one is opened only when it is needed. */
static bool open_converter(struct decoder *decoder)
{
    if (!decoder->has_converter) {
        decoder->converter = iconv_open("WCHAR_T", decoder->charset->name);
        decoder->has_converter = (intptr_t)decoder->converter != -1;
    }
    return decoder->has_converter;
}

static bool convert(struct decoder *decoder, const uint8_t *bytes, size_t size)
{
    if (!open_converter(decoder))
        return false;
    char *in = (char *)bytes;
    while (size > 0) {
        wchar_t characters[256];
        char *out = (char *)characters;
        size_t room = sizeof characters;
        bool is_invalid =
            iconv(decoder->converter, &in, &size, &out, &room) == (size_t)-1 && errno != E2BIG;
        for (size_t i = 0; i < (sizeof characters - room) / sizeof *characters; i++)
            put(decoder, (uint32_t)characters[i]);
        if (is_invalid) {
            size_t skipped =
                size < decoder->charset->unit_size ? size : decoder->charset->unit_size;
            put(decoder, DECODE_BAD_CHARACTER);
            in += skipped;
            size -= skipped;
        }
    }
    return true;
}

/* Text that was pasted together may change between UTF-8 and Windows-1252 at any byte. */
static bool convert_mixed(struct decoder *decoder, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        uint32_t c;
        size_t length = utf8_decode(bytes + at, size - at, &c);
        if (length > 0)
            put(decoder, c);
        else if (!convert(decoder, bytes + at, 1))
            return false;
        at += length > 0 ? length : 1;
    }
    return true;
}

static char *decode(const uint8_t *bytes, size_t size, bool keep_cursor_moves, const char **failure)
{
    /* One Windows-1252 byte can take three in UTF-8, and nothing grows more. */
    char *text = malloc(3 * size + 1);
    if (!text) {
        *failure = "out of memory";
        return NULL;
    }
    struct decoder decoder = {
        .charset = detect(bytes, size), .keeps_cursor_moves = keep_cursor_moves, .out = text};
    bool converted = decoder.charset == &windows_1252 ? convert_mixed(&decoder, bytes, size)
                                                      : convert(&decoder, bytes, size);
    if (decoder.has_converter)
        iconv_close(decoder.converter);
    if (!converted) {
        *failure = decoder.charset->failure;
        free(text);
        return NULL;
    }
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
