#include "core/config/edit.h"

#include "core/config/decode.h"
#include "core/config/edit_lists.h"
#include "core/config/edit_settings.h"
#include "core/config/key_lines.h"
#include "core/config/router_lines.h"

#include <string.h>

/* The typed line on its way into the file. */
struct edit {
    const void *bytes;
    size_t size;
    const struct edit_mode *mode;
    const char *command; /* decoded, and without a prompt */
    const char *fault;   /* in the command */
    struct reading typed;
    struct edit_result *result;
};

static void set_message(struct edit_result *result, const char *text)
{
    TEXT_COPY(result->message, text);
    size_t length = strlen(result->message);
    if (length > 0 && result->message[length - 1] == '\n')
        result->message[length - 1] = '\0';
}

static bool message_has(const char *message, const char *word, size_t length)
{
    const char *usage = strstr(message, " (usage: ");
    return memmem(message, usage ? (size_t)(usage - message) : strlen(message), word, length);
}

/* Some values are checked only after later ones have been read, and then the message names them. */
static bool refuse(struct edit *edit)
{
    const struct reading *typed = &edit->typed;
    set_message(edit->result, typed->messages);
    edit->fault = typed->fault;
    if (typed->is_incomplete ||
        message_has(typed->messages, typed->fault, strcspn(typed->fault, " ")))
        return false;
    for (size_t i = 0; i < typed->trace.count; i++) {
        const struct traced_word *word = &typed->trace.words[i];
        if (memchr(word->start, '.', word->length) &&
            message_has(typed->messages, word->start, word->length))
            edit->fault = word->start;
    }
    return false;
}

/* What is on by default is switched off by a `no` line in the file, and not by leaving it out. */
static bool switches_off(const struct reading *typed)
{
    const struct setting *setting = typed->match.setting;
    return setting->no_form && !typed->match.is_no_form && typed->trace.count == 0 &&
           setting->default_value && strcmp(setting->default_value, "off") != 0;
}

static bool warn_if_unchanged(struct edit *edit, const struct document *document)
{
    if (!document->has_changed)
        set_message(edit->result, "warning: there is no such line, so nothing has changed");
    return true;
}

static bool take_back(struct edit *edit, struct document *document)
{
    struct reading *typed = &edit->typed;
    if (names_whole_vrf(after_no(edit->command))) {
        remove_vrf(document, typed);
        return warn_if_unchanged(edit, document);
    }
    if (!typed->is_valid && !(typed->is_incomplete && typed->has_key))
        return refuse(edit);
    if (switches_off(typed)) {
        typed->match.is_no_form = true;
        typed->trace.runs_to_end = false;
        add_setting(document, edit->mode, typed);
        return true;
    }
    if (typed->has_list && !remove_from_list(document, typed))
        return refuse(edit);
    if (!typed->has_list)
        remove_setting(document, edit->mode, typed);
    return warn_if_unchanged(edit, document);
}

static bool put_in(struct edit *edit, struct document *document)
{
    struct reading *typed = &edit->typed;
    if (!typed->is_valid)
        return refuse(edit);
    set_message(edit->result, typed->messages);
    if (typed->trace.has_no_effect)
        return true;
    if (typed->has_list)
        add_to_list(document, typed);
    else
        add_setting(document, edit->mode, typed);
    return true;
}

static struct edit_mode parent_of(const struct edit_mode *mode)
{
    struct edit_mode parent = {0};
    if (mode->kind == EDIT_KEY) {
        parent.kind = EDIT_KEY_CHAIN;
        TEXT_COPY(parent.name, mode->name);
    }
    return parent;
}

static struct edit_mode mode_after(const struct edit *edit)
{
    const struct reading *typed = &edit->typed;
    if (typed->opens_mode && !typed->trace.takes_back)
        return typed->mode;
    if (typed->opens_mode)
        return parent_of(&typed->mode);
    bool stays =
        typed->match.is_of_block || (typed->match.setting && typed->match.setting->is_ignored);
    return stays ? *edit->mode : (struct edit_mode){0};
}

/* The lines that follow a refused first line of a block must not join the block before it. */
static struct edit_mode mode_after_refusal(const struct edit *edit)
{
    const struct setting *setting = edit->typed.match.setting;
    if (!setting || edit->typed.trace.takes_back)
        return *edit->mode;
    if (setting->parse == parse_key && edit->mode->kind == EDIT_KEY)
        return parent_of(edit->mode);
    return setting->block ? (struct edit_mode){0} : *edit->mode;
}

static bool leave_mode(struct edit *edit)
{
    const struct setting *setting = edit->typed.match.setting;
    if (!edit->typed.is_valid || edit->typed.trace.takes_back || !setting->is_ignored ||
        setting->warning)
        return false;
    bool is_end = strcmp(setting->keywords, "end") == 0;
    edit->result->leaves = is_end || edit->mode->kind == EDIT_GLOBAL;
    edit->result->mode = is_end ? (struct edit_mode){0} : parent_of(edit->mode);
    return true;
}

static bool apply(struct edit *edit)
{
    struct edit_result *result = edit->result;
    const char *positive = after_no(edit->command);
    read_line(edit->mode, positive ? positive : edit->command, true, positive != NULL,
              &edit->typed);
    if (leave_mode(edit))
        return true;
    struct document document;
    bool accepted = document_open(&document, edit->bytes, edit->size) &&
                    (positive ? take_back : put_in)(edit, &document);
    if (accepted && !document.failure && document.has_changed)
        result->bytes = document_write(&document, &result->size);
    if (document.failure)
        set_message(result, document.failure);
    accepted = accepted && !document.failure;
    result->mode = accepted ? mode_after(edit) : mode_after_refusal(edit);
    document_close(&document);
    return accepted;
}

static bool starts_character(char byte)
{
    return ((uint8_t)byte & 0xc0) != 0x80;
}

/* Decoding turns each kind of space into one byte, so offsets are carried over by characters. */
static size_t column_of(const char *line, const char *decoded, const char *fault)
{
    size_t column = 0;
    for (; decoded < fault && line[column]; decoded++)
        if (starts_character(*decoded))
            for (column++; !starts_character(line[column]);)
                column++;
    return column;
}

bool edit_apply(const void *bytes, size_t size, const struct edit_mode *mode, const char *line,
                struct edit_result *result)
{
    struct edit_mode present = *mode; /* it may be result->mode */
    const char *failure = "type one line at a time";
    *result = (struct edit_result){.mode = present};
    char *decoded =
        strpbrk(line, "\r\n") ? NULL : decode_text((const uint8_t *)line, strlen(line), &failure);
    if (!decoded || strchr(decoded, '\n')) {
        set_message(result, failure);
        free(decoded);
        return false;
    }
    struct edit edit = {.bytes = bytes, .size = size, .mode = &present, .result = result};
    edit.fault = edit.command = skip_prompt(decode_trim_end(decoded), &(bool){0});
    bool accepted = ends_line(edit.command) || apply(&edit);
    if (!accepted)
        result->column = column_of(line, decoded, edit.fault);
    free(decoded);
    return accepted;
}
