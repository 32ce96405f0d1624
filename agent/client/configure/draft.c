#include "agent/client/configure/draft.h"

#include "agent/client/configure/file.h"
#include "agent/client/configure/marker.h"
#include "agent/client/errors.h"

#include <string.h>

static bool edit(const file_contents *text, const struct typed_line *line,
                 struct edit_result *result, bool print_errors)
{
    *result = (struct edit_result){0};
    if (edit_apply(text->count ? text->items : "", text->count, &line->mode, line->text, result))
        return true;
    if (print_errors) {
        marker_print(&line->mode, line->text, result->column);
        complain("%s", result->message);
    }
    return false;
}

static void take_text(file_contents *text, const struct edit_result *result)
{
    if (!result->bytes)
        return;
    VEC_FREE(text);
    *text = (file_contents){result->bytes, result->size, result->size};
}

static void print_warnings(char *warnings)
{
    char *rest;
    for (char *line = strtok_r(warnings, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        complain("%s%s", strstr(line, "warning:") ? "" : "warning: ", line);
}

enum draft_result draft_add(struct draft *draft, const char *line)
{
    struct typed_line typed = {draft->mode, strdup(line)};
    struct edit_result result;
    if (!typed.text || !VEC_RESERVE(&draft->lines, draft->lines.count + 1)) {
        complain("out of memory");
    } else if (edit(&draft->text, &typed, &result, true)) {
        if (result.leaves) {
            free(typed.text);
            draft->mode = (struct edit_mode){0};
            return DRAFT_LEFT;
        }
        if (draft->lines.count < DRAFT_MAX_LINES) {
            draft->lines.items[draft->lines.count++] = typed;
            draft->mode = result.mode;
            take_text(&draft->text, &result);
            print_warnings(result.message);
            return DRAFT_TAKEN;
        }
        free(result.bytes);
        complain("no more than %d lines can be pending", DRAFT_MAX_LINES);
    } else {
        draft->mode = result.mode;
    }
    free(typed.text);
    return DRAFT_REFUSED;
}

static bool copy_text(file_contents *to, const file_contents *from)
{
    if (!VEC_RESERVE(to, from->count + 1)) {
        complain("out of memory");
        return false;
    }
    to->count = from->count;
    if (from->count > 0)
        memcpy(to->items, from->items, from->count);
    return true;
}

bool draft_rebase(struct draft *draft, const file_contents *base, bool print_errors)
{
    if (texts_equal(base, &draft->base))
        return true;
    file_contents text = {0};
    bool is_good = copy_text(&text, base);
    for (size_t i = 0; is_good && i < draft->lines.count; i++) {
        struct edit_result result;
        is_good = edit(&text, &draft->lines.items[i], &result, print_errors);
        if (is_good)
            take_text(&text, &result);
    }
    if (!is_good || !copy_text(&draft->base, base)) {
        VEC_FREE(&text);
        return false;
    }
    VEC_FREE(&draft->text);
    draft->text = text;
    return true;
}

bool draft_changes_text(const struct draft *draft)
{
    return !texts_equal(&draft->base, &draft->text);
}

void draft_free(struct draft *draft)
{
    VEC_EACH (line, &draft->lines)
        free(line->text);
    VEC_FREE(&draft->lines);
    VEC_FREE(&draft->base);
    VEC_FREE(&draft->text);
    draft->mode = (struct edit_mode){0};
}
