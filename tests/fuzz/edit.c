/* Typed lines. The input is a file, one of whose lines is taken back and typed into it. */
#include "core/config/edit.h"
#include "tests/fuzz/fuzz.h"

enum {
    MAX_FILE_SIZE = 1000,
    MAX_TYPED_LINES = 7,
};

/* Whatever is refused has a message and a column, and a second time nothing changes. */
static void type_line(const uint8_t *data, size_t size, const struct edit_mode *mode,
                      const char *line)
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
}

/*
 * A typed line has the whole file read up to four times, which is what an input costs. So the file
 * is kept short, and its size picks just one of its lines. Those before only lead to its mode.
 */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct edit_mode mode = {0};
    char text[MAX_FILE_SIZE + 1] = "";
    char no_line[sizeof text + 3];
    char *rest = text;
    size = size < MAX_FILE_SIZE ? size : MAX_FILE_SIZE;
    if (size > 0)
        memcpy(text, data, size);
    const char *line = strsep(&rest, "\n");
    for (size_t i = 0; rest && *rest && i < size % MAX_TYPED_LINES; i++) {
        struct edit_result result;
        edit_apply("", 0, &mode, line, &result);
        free(result.bytes);
        mode = result.mode;
        line = strsep(&rest, "\n");
    }
    snprintf(no_line, sizeof no_line, "no %s", line);
    type_line(data, size, &mode, no_line);
    type_line(data, size, &mode, line);
    free(edit_hide_text(data, size));
    return 0;
}
