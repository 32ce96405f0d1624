/* Files in other charsets than UTF-8. */
#include "core/config/decode.h"
#include "tests/unit/support.h"

#include <iconv.h>

#define BYTES(text) text, sizeof(text) - 1

/* Whatever iconv makes of the bytes must decode as they do. What it refuses must be marked. */
static void assert_as_iconv(iconv_t converter, const uint8_t *bytes, size_t size)
{
    char utf8[32];
    char *from = (char *)bytes;
    char *to = utf8;
    size_t result = iconv(converter, &from, &(size_t){size}, &to, &(size_t){sizeof utf8});
    char *ours = decode_text(bytes, size, &(const char *){0});
    char *theirs = decode_text((const uint8_t *)utf8, (size_t)(to - utf8), &(const char *){0});
    if (result == (size_t)-1)
        assert_non_null(strchr(ours, DECODE_BAD_CHARACTER));
    else
        assert_string_equal(ours, theirs);
    free(ours);
    free(theirs);
}

TEST(every_byte_and_unit_is_read_as_iconv_reads_it)
{
    iconv_t windows = iconv_open("UTF-8", "WINDOWS-1252");
    iconv_t little = iconv_open("UTF-8", "UTF-16LE");
    iconv_t big = iconv_open("UTF-8", "UTF-16BE");
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        assert_as_iconv(windows, (uint8_t[]){'x', 'x', (uint8_t)byte}, 3);
    for (unsigned unit = 0; unit <= UINT16_MAX; unit += SWEEP_STEP) {
        uint8_t high = (uint8_t)(unit >> 8);
        uint8_t low = (uint8_t)unit;
        assert_as_iconv(little, (uint8_t[]){'x', 0, 'x', 0, low, high}, 6);
        assert_as_iconv(big, (uint8_t[]){0, 'x', 0, 'x', high, low, 0xdf, low}, 8);
    }
    iconv_close(windows);
    iconv_close(little);
    iconv_close(big);
}

TEST(what_is_no_character_is_marked_and_the_rest_is_kept)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *text;
    } cases[] = {
        {BYTES("\xe9 \xc3\xa9 \x80 \x81 \xc3"), "\u00e9 \u00e9 \u20ac \x01 \u00c3"},
        {BYTES("\xff\xfe\x3d\xd8\x00\xdex\0"), "\U0001f600x"},
        {BYTES("\xfe\xff\xd8\x3d\xde\x00\0x"), "\U0001f600x"},
        {BYTES("x\0\x3d\xd8y\0"), "x\x01y"},
        {BYTES("x\0\x00\xdey\0"), "x\x01y"},
        {BYTES("x\0\x3d\xd8y"), "x\x01\x01"},
        {BYTES("\0x\0\r\0\n\0y\0"), "x\ny\x01"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *text =
            decode_text((const uint8_t *)cases[i].bytes, cases[i].size, &(const char *){0});
        assert_string_equal(text, cases[i].text);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_and_unit_is_read_as_iconv_reads_it),
        cmocka_unit_test(what_is_no_character_is_marked_and_the_rest_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
