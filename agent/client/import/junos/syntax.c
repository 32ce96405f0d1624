#include "agent/client/import/junos/syntax.h"

#include "agent/client/import/keywords.h"
#include "agent/client/import/result.h"
#include "agent/client/import/words.h"

#include <ctype.h>
#include <string.h>

/* The settings so far, each with its whole path. */
struct settings {
    struct import *import;
    statements list;
    uint64_t path_bytes; /* of all their texts */
    struct name_table
        deleted; /* for each path, how many settings there were at its last `delete` */
    struct name_table deactivated; /* for each path, 1 unless it was activated again */
    struct statement origin;       /* the line on which the next one starts */
};

/* An excerpt may start below the top. */
static const char *path_join(struct import *import, const char *path, const char *words)
{
    if (!*path && after(words, "msdp"))
        path = "protocols";
    else if (!*path && after(words, "policy-statement|prefix-list"))
        path = "policy-options";
    return import_format(import, "%s%s%s", path, *path && *words ? " " : "", words);
}

static const char *spelled_path(struct import *import, const char *base, const char *words)
{
    return spell_text(import, junos_paths, path_join(import, base, words));
}

static bool may_concern_msdp(const char *text)
{
    return strstr(text, "msdp") || strstr(text, "policy-") || strstr(text, "prefix-list") ||
           strstr(text, "groups");
}

static bool has_either(const char *path, const char *words, const char *part)
{
    return strstr(path, part) || strstr(words, part);
}

/* Whether these words under this path may be a scope, or an interface's address or instance. */
static bool may_concern_scope(const char *path, const char *words)
{
    return (has_either(path, words, "scope") && has_either(path, words, "multicast")) ||
           (has_either(path, words, "address") && has_either(path, words, "family inet") &&
            has_either(path, words, "interfaces")) ||
           (has_either(path, words, "routing-instances") && has_either(path, words, "interface "));
}

static bool concerns_snmp(const char *path, const char *words)
{
    return after(*path ? path : words, "snmp");
}

static void add_setting(struct settings *settings, const char *text, size_t active_length)
{
    struct statement setting = {text, settings->origin.line, .is_typed = settings->origin.is_typed,
                                .listing = settings->origin.listing,
                                .active_length = active_length};
    settings->path_bytes += strlen(text);
    if (settings->path_bytes >
        JUNOS_PATHS_BASE + (uint64_t)JUNOS_PATHS_PER_BYTE * settings->import->file_size)
        import_refuse(
            settings->import, setting.line,
            "the names of the blocks are too long for so many statements: as 'set' commands "
            "they take more than %d MiB and %d times the size of the file",
            JUNOS_PATHS_BASE >> 20, JUNOS_PATHS_PER_BYTE);
    IMPORT_ADD(settings->import, &settings->list, setting);
}

/* `import [ a b ]` is `import a` and `import b`. */
static void settings_add(struct settings *settings, const char *text, size_t active_length)
{
    struct import *import = settings->import;
    const char *value = after_any(text, "[");
    const char *rest = value ? after_any(value, "]") : NULL;
    if (!rest) {
        add_setting(settings, text, active_length);
        return;
    }
    int head = (int)(value - text) - (int)strlen("[ ");
    while (*value && !after(value, "]") && !import->has_failed)
        if (!skip(&value, "inactive: _"))
            add_setting(settings,
                        import_format(import, "%.*s%s%s%s", head, text, take(import, &value),
                                      *rest ? " " : "", rest),
                        active_length);
}

static void settings_refuse_path(struct settings *settings)
{
    import_refuse(settings->import, settings->origin.line,
                  "the names of this block and those around it are longer than %d bytes together",
                  JUNOS_MAX_PATH);
}

/* The length of a path without its last word. */
static size_t parent_length(const char *path)
{
    const char *last = path;
    while (*next_word(last))
        last = next_word(last);
    return last > path ? (size_t)(last - path) - 1 : 0;
}

/* The shortest path above the setting that is deactivated decides how much of it is active. */
static void apply_deactivation(struct settings *settings, struct statement *setting)
{
    const char *text = setting->text;
    size_t position = (size_t)(setting - settings->list.items);
    size_t parent = 0;
    for (const char *word = text; *word && parent < setting->active_length;
         word = next_word(word)) {
        size_t length = (size_t)(word - text) + word_length(word);
        if (!import_count_steps(settings->import, length / 8))
            return;
        if (name_table_get_prefix(&settings->deleted, text, length) > position ||
            name_table_get_prefix(&settings->deactivated, text, length))
            setting->active_length = parent;
        parent = length;
    }
}

/* Applies `delete` to the settings before it and `deactivate` to all, and frees the two tables. */
static void settings_finish(struct settings *settings)
{
    if (settings->deleted.count > 0 || settings->deactivated.count > 0)
        VEC_EACH (setting, &settings->list)
            apply_deactivation(settings, setting);
    name_table_free(&settings->deleted);
    name_table_free(&settings->deactivated);
}

/* Where in the hierarchy the CLI's configuration mode is. */
struct editor {
    struct settings *settings;
    const char *edit_path;
    const char *path;       /* where the lines belong: the above, or what `show` was asked for */
    bool shows_whole_paths; /* the lines are the answer to `show | display set` */
};

static void move_to(struct editor *editor, const char *path)
{
    editor->edit_path = path;
    editor->path = path;
}

/* A level of the path is one word or two, and only the second of two is free text. */
static const char *level_above(struct import *import, const char *path)
{
    const char *above = import_format(import, "%.*s", (int)parent_length(path), path);
    size_t parent = parent_length(above);
    if (after(above + parent + (parent > 0),
              "group|peer|source|term|policy-statement|prefix-list $"))
        return import_format(import, "%.*s", (int)parent, above);
    return above;
}

static void show(struct editor *editor, const char *words)
{
    bool from_top = skip(&words, "configuration~");
    const char *path =
        import_format(editor->settings->import, "%.*s", (int)strcspn(words, "|"), words);
    size_t length = strlen(path);
    path = import_format(editor->settings->import, "%.*s",
                         (int)(length - (length && path[length - 1] == ' ')), path);
    editor->path = spelled_path(editor->settings->import, from_top ? "" : editor->edit_path, path);
    editor->shows_whole_paths = !strstr(words, "relative");
}

static void change(struct editor *editor, const char *verb, const char *path)
{
    struct settings *settings = editor->settings;
    if (after(verb, "set")) {
        settings_add(settings, path, SIZE_MAX);
    } else if (after(verb, "delete")) {
        import_set_name(settings->import, &settings->deleted, path, settings->list.count);
    } else if (after(verb, "deactivate|activate")) {
        import_set_name(settings->import, &settings->deactivated, path, !after(verb, "activate"));
    } else if (after_any(path, "msdp|policy-options|scope|scope-policy")) {
        flag_to_fill_in(
            editor->settings->import, NULL, NULL,
            import_format(editor->settings->import,
                          "line %u moves or copies statements; import the result of that instead",
                          editor->settings->origin.line));
    }
}

/* Most statements of a router concern neither MSDP, a scope nor SNMP, and their paths are not kept.
 */
static void change_if_relevant(struct editor *editor, const char *base, const char *command)
{
    struct import *import = editor->settings->import;
    const char *words = next_word(command);
    if (!*base) {
        words = spell_text(import, junos_paths, words);
    } else if (after(base,
                     "protocols|routing-options|routing-instances|logical-systems|interfaces")) {
        words = spelled_path(import, base, words);
        base = "";
    }
    if (!after(command, "set") || may_concern_msdp(words) || may_concern_msdp(base) ||
        may_concern_scope(base, words) || concerns_snmp(base, words))
        change(editor, command, spelled_path(import, base, words));
}

/* Returns false if the words are not a command. */
static bool editor_execute(struct editor *editor, const char *words)
{
    struct import *import = editor->settings->import;
    const char *base = editor->shows_whole_paths ? "" : editor->path;
    if (islower((unsigned char)*words))
        words = spell_text(import, junos_commands, words);
    if (after(words, "top _")) {
        words = next_word(words);
        base = "";
    }
    if (after(words, "set|delete|deactivate|activate|insert|rename|copy|replace")) {
        change_if_relevant(editor, base, words);
    } else if (skip(&words, "[ edit")) {
        move_to(editor, import_format(import, "%.*s", (int)parent_length(words), words));
    } else if (skip(&words, "edit")) {
        move_to(editor, spelled_path(import, base, words));
    } else if (after(words, "top $")) {
        move_to(editor, "");
    } else if (after(words, "up|exit $")) {
        move_to(editor, level_above(import, editor->edit_path));
    } else if (skip(&words, "show") || skip(&words, "run show")) {
        show(editor, words);
    } else if (!after(words,
                      "commit|configure|quit|run|load|save|rollback|annotate|configuration")) {
        return false;
    }
    if (strnlen(editor->path, JUNOS_MAX_PATH + 1) > JUNOS_MAX_PATH)
        settings_refuse_path(editor->settings);
    return true;
}

/* A prompt ends the output of the last command. */
static void editor_prompt(struct editor *editor)
{
    editor->shows_whole_paths = false;
    editor->path = editor->edit_path;
}

static const char *skip_comments(const char *text, bool *in_comment)
{
    for (;;) {
        text += strspn(text, " ");
        if (!*in_comment && strncmp(text, "/*", 2) != 0 && strncmp(text, "*/", 2) != 0)
            return *text == '#' ? "" : text;
        const char *end = strstr(text, "*/");
        *in_comment = !end;
        if (!end)
            return "";
        text = end + 2;
    }
}

/*
 * Moves *text to the next token and returns its length, or 0 at the end of the line. *in_comment
 * carries a block comment from one line to the next.
 */
static size_t next_token(const char **text, bool *in_comment)
{
    const char *at = *text = skip_comments(*text, in_comment);
    if (*at && strchr("{};[]", *at))
        return 1;
    if (*at != '"')
        return strcspn(at, " {};[]");
    size_t length = closing_quote(at);
    return length + (at[length] == '"');
}

struct level {
    const char *path;
    size_t active_length;
    struct statement origin;
    bool is_empty;
};

struct flattener {
    struct import *import;
    struct settings settings;
    struct editor editor;
    unsigned last_full_line; /* the last that set something and filled the screen */
    struct level levels[JUNOS_MAX_DEPTH + 1];
    size_t depth;
    VEC(char) words; /* of the statement so far */
    bool in_list;
    bool in_comment;
    bool is_broken;
    bool line_hides; /* the router would not show all of this line's block */
};

const char *junos_plain_name(struct import *import, const char *word)
{
    char *name = strdup(unquoted(import, word));
    for (char *space = name; space && (space = strchr(space, ' '));)
        *space = '_';
    return import_own(import, name);
}

static struct level *current_level(struct flattener *flattener)
{
    flattener->levels[0].path = flattener->editor.path;
    return &flattener->levels[flattener->depth];
}

/* Returns the words so far, less their tags, and starts anew. They last until the next token. */
static const char *take_words(struct flattener *flattener, size_t *active_length)
{
    const struct level *level = current_level(flattener);
    const char *words = flattener->words.count ? flattener->words.items : "";
    *active_length = level->active_length;
    for (; after(words, "inactive:|protect:|replace:|delete:"); words = next_word(words))
        if (after(words, "inactive:|delete:") && *active_length == SIZE_MAX)
            *active_length = strlen(level->path);
    flattener->words.count = 0;
    flattener->in_list = false;
    return words;
}

/* Outside braces, what lacks a semicolon may be a command, or what a command has printed. */
static bool is_no_setting(struct flattener *flattener, const char *words)
{
    const struct statement *line = &flattener->settings.origin;
    if (editor_execute(&flattener->editor, words)) {
        if (line->fills_terminal && may_concern_msdp(words))
            flattener->last_full_line = line->line;
        return true;
    }
    if (!line->is_typed && flattener->last_full_line && line->line == flattener->last_full_line + 1)
        flag_to_fill_in(flattener->import, NULL, NULL,
                        import_format(flattener->import,
                                      "line %u looks like the rest of the line above; join the two",
                                      line->line));
    return line->is_typed || !islower((unsigned char)*words) || after(words, "error:|warning:");
}

static void end_statement(struct flattener *flattener, bool has_semicolon)
{
    struct level *level = current_level(flattener);
    size_t active_length;
    const char *words = take_words(flattener, &active_length);
    if (!*words || (flattener->depth == 0 && (!has_semicolon || after(words, "set")) &&
                    is_no_setting(flattener, words)))
        return;
    level->is_empty = false;
    if (may_concern_msdp(level->path) || may_concern_msdp(words) ||
        may_concern_scope(level->path, words) || concerns_snmp(level->path, words))
        settings_add(&flattener->settings, path_join(flattener->import, level->path, words),
                     active_length);
}

static void open_block(struct flattener *flattener)
{
    struct level *outer = current_level(flattener);
    struct level level = {.origin = flattener->settings.origin, .is_empty = true};
    level.path =
        path_join(flattener->import, outer->path, take_words(flattener, &level.active_length));
    outer->is_empty = false;
    if (flattener->depth == JUNOS_MAX_DEPTH)
        import_refuse(flattener->import, level.origin.line, "blocks are nested more than %d deep",
                      JUNOS_MAX_DEPTH);
    else if (strlen(level.path) > JUNOS_MAX_PATH)
        settings_refuse_path(&flattener->settings);
    else
        flattener->levels[++flattener->depth] = level;
}

static void close_block(struct flattener *flattener)
{
    const struct level *level = current_level(flattener);
    if (flattener->depth == 0) {
        flattener->is_broken = true;
        return;
    }
    flattener->settings.origin = level->origin;
    if (level->is_empty && (may_concern_msdp(level->path) || may_concern_scope(level->path, "")))
        settings_add(
            &flattener->settings,
            path_join(flattener->import, level->path, flattener->line_hides ? "(omitted)" : ""),
            level->active_length);
    flattener->depth--;
}

static void add_word(struct flattener *flattener, const char *word, size_t length,
                     const struct statement *line)
{
    size_t used = flattener->words.count;
    if (!VEC_RESERVE(&flattener->words, used + length + 1)) {
        flattener->import->has_failed = true;
        return;
    }
    if (used)
        flattener->words.items[used - 1] = ' ';
    else
        flattener->settings.origin = *line;
    *(char *)mempcpy(flattener->words.items + used, word, length) = '\0';
    flattener->words.count += length + 1;
    if (*word == '[' || *word == ']')
        flattener->in_list = *word == '[';
}

/* A statement ends with its line, unless a list is open or the next line starts with its end. */
static void read_line(struct flattener *flattener, const struct statement *line)
{
    const char *text = line->text;
    flattener->line_hides = strstr(text, "OMITTED") || strstr(text, "ACCESS-DENIED");
    if (line->is_typed || (!flattener->in_list && !strchr("{;", *text)))
        end_statement(flattener, false);
    if (line->is_typed) {
        editor_prompt(&flattener->editor);
        flattener->is_broken = flattener->depth > 0;
    }
    for (size_t length; !flattener->is_broken && !flattener->import->has_failed &&
                        (length = next_token(&text, &flattener->in_comment)) > 0;
         text += length) {
        if (*text == ';' || *text == '}')
            end_statement(flattener, true);
        if (*text == '{')
            open_block(flattener);
        else if (*text == '}')
            close_block(flattener);
        else if (*text != ';')
            add_word(flattener, text, length, line);
    }
}

void junos_flatten(struct import *import)
{
    struct flattener flattener = {import, .settings.import = import,
                                  .levels[0].active_length = SIZE_MAX};
    flattener.editor = (struct editor){&flattener.settings, .edit_path = "", .path = ""};
    unsigned last_line = 0;
    VEC_EACH (line, &import->statements) {
        if (!flattener.is_broken && !import->has_failed) {
            read_line(&flattener, line);
            last_line = line->line;
        }
    }
    end_statement(&flattener, false);
    if (flattener.is_broken || flattener.depth > 0 || flattener.in_comment)
        flag_to_fill_in(
            import, NULL, NULL,
            import_format(import,
                          "the braces do not pair up at line %u, where reading stopped; "
                          "is the file whole?",
                          last_line));
    settings_finish(&flattener.settings);
    VEC_FREE(&import->statements);
    import->statements = flattener.settings.list;
    VEC_FREE(&flattener.words);
}
