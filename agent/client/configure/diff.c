#include "agent/client/configure/diff.h"

#include "agent/client/errors.h"
#include "core/config/decode.h"
#include "core/config/edit.h"

#include <string.h>

/* One of the two texts, and how far it has been compared. */
struct side {
    struct text_lines lines;
    char sign;
    size_t next;
};

struct text_lines text_lines_of(const file_contents *text)
{
    const char *bytes = text->count ? text->items : "";
    const char *failure = "out of memory";
    struct text_lines lines = {
        .plain_text = decode_text((const uint8_t *)bytes, text->count, &failure),
        .shown_text = edit_hide_text(bytes, text->count),
    };
    if (!lines.plain_text || !lines.shown_text)
        quit(EXIT_FAILURE, "cannot read the configuration: %s",
             failure ? failure : "out of memory");
    char *plain = lines.plain_text;
    char *shown = lines.shown_text;
    while (plain && *plain && shown) {
        char *plain_line = strsep(&plain, "\n");
        char *shown_line = strsep(&shown, "\n");
        if (!VEC_ADD(&lines.plain, plain_line) || !VEC_ADD(&lines.shown, shown_line))
            quit(EXIT_FAILURE, "out of memory");
    }
    return lines;
}

void text_lines_free(struct text_lines *lines)
{
    free(lines->plain_text);
    free(lines->shown_text);
    VEC_FREE(&lines->plain);
    VEC_FREE(&lines->shown);
}

static size_t lines_left(const struct side *side)
{
    return side->lines.plain.count - side->next;
}

/* Finds the fewest lines to skip on the two sides until they agree again, or else all of them. */
static void find_change(const struct side *old, const struct side *new, size_t *removed,
                        size_t *added)
{
    *removed = lines_left(old);
    *added = lines_left(new);
    for (size_t sum = 0; sum < *removed + *added; sum++) {
        for (size_t i = sum < *added ? 0 : sum - *added + 1; i <= sum && i < *removed; i++) {
            if (strcmp(old->lines.plain.items[old->next + i],
                       new->lines.plain.items[new->next + sum - i]) == 0) {
                *removed = i;
                *added = sum - i;
                return;
            }
        }
    }
}

/* Skips what is equal, and returns the last line in it that may open a block, or `opening`. */
static const char *skip_equal(struct side *old, struct side *new, const char *opening)
{
    for (; lines_left(old) && lines_left(new); old->next++, new->next++) {
        const char *line = old->lines.plain.items[old->next];
        if (strcmp(line, new->lines.plain.items[new->next]) != 0)
            break;
        if (*line && !strchr(" !#", *line))
            opening = old->lines.shown.items[old->next];
    }
    return opening;
}

static void print_lines(struct side *side, size_t count, const char **opening)
{
    for (; count > 0 && lines_left(side); count--) {
        const char *line = side->lines.shown.items[side->next++];
        if (*opening && *line == ' ')
            printf(" %s\n", *opening);
        *opening = NULL;
        printf("%c%s\n", side->sign, line);
    }
}

void diff_print(const file_contents *before, const file_contents *after)
{
    struct side old = {text_lines_of(before), '-', 0};
    struct side new = {text_lines_of(after), '+', 0};
    const char *opening = NULL;
    while (lines_left(&old) || lines_left(&new)) {
        size_t removed;
        size_t added;
        opening = skip_equal(&old, &new, opening);
        find_change(&old, &new, &removed, &added);
        print_lines(&old, removed, &opening);
        print_lines(&new, added, &opening);
    }
    text_lines_free(&old.lines);
    text_lines_free(&new.lines);
}
