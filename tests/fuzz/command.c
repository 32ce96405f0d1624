/* Each line of the input is typed into msdpctl: as a command line, in the shell, and as a TIME. */
#include "agent/client/commands.h"
#include "agent/client/errors.h"
#include "agent/client/shell/filter.h"
#include "agent/client/shell/session.h"
#include "agent/client/times.h"
#include "tests/unit/support.h"

#include <setjmp.h>
#include <time.h>

/* fuzz.h brings in the simulator, whose names clash with those of msdpctl. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    MAX_LINES = 16 /* of an input, since more would only slow the search */
};

static jmp_buf refusal;
static struct session session;

/* A parser refuses its input with quit(), which would end the process once this has returned. */
static void on_refusal(const char *message)
{
    assert_true(*message);
    assert_null(strchr(message, '\033'));
    longjmp(refusal, 1);
}

static void check_words(const struct exec_line *split, const char *line)
{
    assert_in_range(split->count, 0, EXEC_MAX_WORDS);
    assert_null(split->words[split->count]);
    assert_in_range(split->offsets[split->count], 0, strlen(line));
    for (size_t i = 0; i < split->count; i++) {
        const char *typed = line + split->offsets[i];
        assert_true(split->offsets[i] < split->offsets[i + 1]);
        assert_int_equal(strncmp(typed + (*typed == '"'), split->words[i], strlen(split->words[i])),
                         0);
    }
}

static void check_filter(const char *text)
{
    struct output_filter filter;
    const char *fault = NULL;
    if (output_filter_parse(&filter, text, &fault)) {
        assert_true(fault >= text && fault <= text + strlen(text));
        return;
    }
    int result = regexec(&filter.pattern, "192.0.2.2  established", 0, NULL, 0);
    assert_true(result == 0 || result == REG_NOMATCH);
    output_filter_free(&filter);
}

/* Returns the row of the command that the shell would run, or NULL. */
static const struct cli_command *type_in_shell(struct exec_line *split, const char *line)
{
    exec_take_vrf(&session.commands, split);
    check_words(split, line);
    if (split->filter)
        check_filter(split->filter);
    struct exec_match match = exec_match(&session.commands, split->words, split->count);
    for (size_t i = 0; i < match.depth; i++)
        assert_true(is_short_for(split->words[i], match.keywords[i]));
    if (!match.command || match.is_ambiguous)
        return NULL;
    assert_true(!split->vrf || match.command->row);
    return match.command->row;
}

/* The shell and the command line must never take the same words for different commands or VRFs. */
static void type_command(const char *line)
{
    static struct exec_line for_shell;
    static struct exec_line split;
    exec_split(&for_shell, line);
    exec_split(&split, line);
    const struct cli_command *row = type_in_shell(&for_shell, line);
    if (setjmp(refusal))
        return;
    struct candidates found = commands_find(split.words);
    assert_true(found.words <= split.words + split.count);
    if (!found.command)
        assert_true(*candidates_next_words(&found, " ").s);
    if (!row || !found.command || found.command->not_in_shell)
        return;
    assert_string_equal(found.command->words[0], row->words[0]);
    if (row->words[1] && found.command->words[1])
        assert_ptr_equal(found.command, row);
    if (for_shell.vrf && found.vrf)
        assert_string_equal(found.vrf, for_shell.vrf);
}

/* A time that is taken is RFC 3339, and stays the same when it is typed in that form. */
static void type_time(const char *line)
{
    static struct exec_line split;
    exec_split(&split, line);
    char **words = split.words;
    if (!*words || setjmp(refusal))
        return;
    struct cell time = time_argument(&words);
    assert_true(words == split.words + 1 || words == split.words + 2);
    assert_non_null(strptime(time.s, "%Y-%m-%dT%H:%M:%S", &(struct tm){0}));
    if (setjmp(refusal))
        fail_msg("'%s' is refused", time.s);
    char **again = (char *[]){time.s, NULL};
    assert_string_equal(time_argument(&again).s, time.s);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (session.commands.count == 0) {
        struct candidates all = commands_find((char *[]){NULL});
        session_open(&session, NULL, all.rows, all.count);
        errors_print_with(on_refusal);
        setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", true);
    }
    char text[INPUT_LINE_SIZE] = "";
    if (size > 0)
        memcpy(text, data, size < sizeof text ? size : sizeof text - 1);
    char *rest = text;
    for (int i = 0; rest && i < MAX_LINES; i++) {
        const char *line = strsep(&rest, "\n");
        type_command(line);
        type_time(line);
    }
    return 0;
}
