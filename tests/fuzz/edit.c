/* Typed lines. The input is a file, whose own lines are taken back and typed into it. */
#include "core/config/edit.h"
#include "tests/fuzz/fuzz.h"

/* Whatever is refused has a message and a column, and a second time nothing changes. */
static void type_line(const uint8_t *data, size_t size, struct edit_mode *mode, const char *line)
{
    struct edit_result first;
    struct edit_result second = {0};
    struct edit_word words[EDIT_MAX_WORDS];
    edit_next_words(mode, line, words);
    free(edit_hide_line(mode, line));
    if (!edit_apply(data, size, mode, line, &first))
        assert_true(*first.message && first.column <= strlen(line) && !first.bytes);
    if (first.bytes && !strcasestr(line, "n ") && !strcasestr(line, "no "))
        edit_apply(first.bytes, first.size, mode, line, &second);
    assert_null(second.bytes);
    free(first.bytes);
    *mode = first.mode;
}

/* Each line has the whole file read again, so only the first few are typed. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct edit_mode mode = {0};
    char text[256] = "";
    char *rest = text;
    if (size > 0)
        memcpy(text, data, size < sizeof text ? size : sizeof text - 1);
    for (int i = 0; rest && i < 6; i++) {
        char no_line[sizeof text + 3];
        const char *line = strsep(&rest, "\n");
        struct edit_mode before = mode;
        snprintf(no_line, sizeof no_line, "no %s", line);
        type_line(data, size, &before, no_line);
        type_line(data, size, &mode, line);
    }
    free(edit_hide_text(data, size));
    return 0;
}
