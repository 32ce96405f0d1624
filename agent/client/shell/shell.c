#include "agent/client/shell/shell.h"

#include "agent/client/configure/marker.h"
#include "agent/client/errors.h"
#include "agent/client/output_ios.h"
#include "agent/client/shell/filter.h"
#include "agent/client/shell/help.h"
#include "agent/client/shell/session.h"
#include "agent/client/values.h"
#include "agent/client/vrfs.h"
#include "core/config/router_lines.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

static const struct edit_mode global_mode;

/* The exec command that is running, if it has arguments that an error could be about. */
static const char *running_line;
static size_t first_argument;

struct call {
    struct session *session;
    const struct exec_command *command;
    char **arguments;
    const char *vrf; /* that the line names, or NULL */
};

static void print_error(const char *message)
{
    size_t offset;
    if (running_line && marker_find_word(running_line, message, &offset) &&
        offset >= first_argument)
        marker_print(&global_mode, running_line, offset);
    marker_note_echo(NULL, 0);
    fprintf(stderr, "%% %s\n", message);
}

/* The message quotes no word, since a line in the wrong mode may have a secret. */
static int refuse(const char *line, size_t offset, const char *message)
{
    marker_print(&global_mode, line, offset);
    complain("%s", message);
    return EXIT_FAILURE;
}

static bool starts_config_line(const char *word)
{
    struct edit_word words[EDIT_MAX_WORDS];
    size_t count = edit_next_words(&global_mode, word, words);
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(words[i].text, word) == 0)
            return true;
    return false;
}

static int refuse_words(const char *line, const struct exec_line *split,
                        const struct exec_match *match)
{
    size_t at = match->depth + (match->command && !match->is_ambiguous ? match->command->most : 0);
    /* Far more configuration lines than commands start with these words. */
    if (!match->command && match->depth > 0 && at < split->count &&
        strcmp(match->keywords[0], "ip") == 0)
        at = 0;
    if (at >= split->count)
        return refuse(line, split->offsets[split->count] + !split->filter,
                      "Incomplete command; '?' lists what may follow.");
    if (match->is_ambiguous)
        return refuse(line, split->offsets[at], "Ambiguous command; '?' lists what it could be.");
    refuse(line, split->offsets[at], "Invalid input detected at '^' marker.");
    if (at < split->count - 1 && !match->command && starts_config_line(split->words[0]))
        complain("A configuration line needs 'configure terminal' first.");
    return EXIT_FAILURE;
}

static bool needs_enable(const struct exec_command *command)
{
    static const char *const verbs[] = {"clear",  "configure", "copy",    "debug",
                                        "no",     "reload",    "request", "shutdown",
                                        "source", "undebug",   "write"};
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (strcmp(command->words[0], verbs[i]) == 0)
            return true;
    return false;
}

static int call_command(void *argument)
{
    const struct call *call = argument;
    const struct cli_command *row = call->command->row;
    struct client *client = call->session->client;
    if (!row)
        return call->command->run(call->session, call->arguments);
    if (call->command->is_ios_form && !client->output_is_chosen)
        client->output = &ios_output;
    if (row->is_plugin)
        act_as_plugin();
    if (call->vrf)
        client->vrf = call->vrf;
    if (row->scope == SCOPE_SPEAKER)
        vrf_check(client);
    return row->run(client, call->arguments);
}

/* One row of the screen is for "--More--". */
static unsigned page_rows(const struct session *session)
{
    unsigned rows = session->has_length ? session->length : input_rows();
    if (!input_is_terminal())
        return 0;
    return rows > 1 ? rows - 1 : rows;
}

static int run_command(struct call *call, const char *line, const struct exec_line *split)
{
    struct output_filter filter = {.kind = FILTER_NONE};
    if (split->filter && !call->command->in_child)
        return refuse(line, split->offsets[split->count], "This command has no output to filter.");
    const char *fault;
    const char *error = split->filter ? output_filter_parse(&filter, split->filter, &fault) : NULL;
    if (error)
        return refuse(line, (size_t)(fault - line), error);
    running_line = *call->arguments ? line : NULL;
    first_argument = split->offsets[call->arguments - split->words];
    /* A reader who stops the output must not interrupt a change. */
    unsigned rows =
        strcmp(call->command->words[0], "configure") == 0 ? 0 : page_rows(call->session);
    int status = call->command->in_child ? output_filter_run(&filter, rows, call_command, call)
                                         : call_command(call);
    running_line = NULL;
    output_filter_free(&filter);
    return status;
}

static int run_exec(struct session *session, const char *line)
{
    struct exec_line split;
    exec_split(&split, line);
    exec_take_vrf(&session->commands, &split);
    struct exec_match match = exec_match(&session->commands, split.words, split.count);
    const struct exec_command *command = match.command;
    size_t given = split.count - match.depth;
    if (!command || match.is_ambiguous || given < command->least || given > command->most)
        return refuse_words(line, &split, &match);
    if (session->mode == MODE_USER && needs_enable(command))
        return refuse(line, split.offsets[0], "This command needs 'enable' first.");
    if (split.vrf && *vrf_from_text(split.vrf) && command->row->scope == SCOPE_DAEMON)
        return refuse(line, split.vrf_offset, TAKES_NO_VRF);
    struct call call = {session, command, split.words + match.depth, split.vrf};
    return run_command(&call, line, &split);
}

static bool is_word_alone(const char *line, const char *keyword, size_t shortest)
{
    struct exec_line split;
    exec_split(&split, line);
    return split.count == 1 && !split.filter && strlen(split.words[0]) >= shortest &&
           is_short_for(split.words[0], keyword);
}

/* The editor writes a typed line in full. */
static bool closes_control_socket(const file_contents *text)
{
    static const char line[] = "\nno control-socket";
    size_t length = strlen(line);
    return text->count >= length && (memcmp(text->items, line + 1, length - 1) == 0 ||
                                     memmem(text->items, text->count, line, length));
}

static int run_config(struct session *session, const char *line)
{
    if (is_word_alone(line, "abort", 2)) {
        session_abort_config(session);
        return EXIT_SUCCESS;
    }
    session_refresh_draft(session);
    bool had_line = closes_control_socket(&session->draft.text);
    enum draft_result result = draft_add(&session->draft, line);
    if (!had_line && closes_control_socket(&session->draft.text))
        complain("warning: once this line applies, msdpctl cannot reach msdpd to take it back; "
                 "'abort' drops it");
    if (result == DRAFT_LEFT)
        return session_end_config(session);
    return result == DRAFT_TAKEN ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* On a terminal the key '?' has been served already, so one in the line was meant to be there. */
static bool gave_help(struct session *session, char *line)
{
    size_t length = strlen(line);
    if (input_is_terminal() || length == 0 || line[length - 1] != '?')
        return false;
    line[length - 1] = '\0';
    if (help_is_wanted(session, line)) {
        help_print(session, line);
        return true;
    }
    line[length - 1] = '?';
    return false;
}

/* Pasted text may have a byte order mark, and a router's prompt before each line. */
static int run_line(struct session *session, char *line)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (strncmp(line, byte_order_mark, strlen(byte_order_mark)) == 0)
        line += strlen(byte_order_mark);
    const char *command = skip_prompt(line, &(bool){false});
    bool has_prompt = command > line + strspn(line, " ");
    char first = command[strspn(command, " \t")];
    if (!first || first == '!' || first == '#' || gave_help(session, line))
        return EXIT_SUCCESS;
    if (!edit_line_has_secret(&session->draft.mode, line))
        input_remember(line);
    const char *exec = session_exec_part(session, has_prompt ? command : line);
    if (exec)
        return run_exec(session, exec);
    return run_config(session, line);
}

/* IOS leaves configuration mode, but here that would apply lines that Ctrl-C is meant to stop. */
static void cancel(struct session *session)
{
    if (session->mode != MODE_CONFIG)
        return;
    if (draft_changes_text(&session->draft))
        complain("lines are pending; 'end' applies them, and 'abort' drops them");
    else
        session_abort_config(session);
}

static struct cell prompt_of(const struct session *session)
{
    char host[HOST_NAME_MAX + 1] = "msdpd";
    if (!session->client->url)
        gethostname(host, sizeof host - 1);
    struct cell prompt = {""};
    cell_add(&prompt, "%s%.*s", draft_changes_text(&session->draft) ? "*" : "",
             (int)strcspn(host, "."), host);
    if (session->client->vrf)
        cell_add(&prompt, "%%%s", session->client->vrf);
    if (session->mode == MODE_CONFIG)
        cell_add(&prompt, "(%s)", edit_mode_prompt(&session->draft.mode));
    cell_add(&prompt, "%c", session->mode == MODE_USER ? '>' : '#');
    return prompt;
}

static int read_and_run(struct session *session)
{
    char line[INPUT_LINE_SIZE];
    struct cell prompt = prompt_of(session);
    enum input_end end = input_read_line(prompt.s, line);
    if (end == INPUT_UNREADABLE) {
        complain("the line is not text in UTF-8, or is longer than %d bytes", INPUT_LINE_SIZE - 1);
        return EXIT_FAILURE;
    }
    if (end == INPUT_END_OF_FILE)
        session->mode = MODE_ENDED;
    if (end == INPUT_CTRL_C)
        cancel(session);
    if (end == INPUT_END_OF_FILE || end == INPUT_CTRL_C)
        return EXIT_SUCCESS;
    /* A marker cannot point into a line that has wrapped. */
    if (strlen(prompt.s) + strlen(line) < input_columns())
        marker_note_echo(line, strlen(prompt.s));
    int status = run_line(session, line);
    marker_note_echo(NULL, 0);
    if (end == INPUT_CTRL_Z && session->mode == MODE_CONFIG && status == EXIT_SUCCESS)
        return session_end_config(session);
    return status;
}

int shell_run(struct client *client, const struct cli_command *rows, size_t count)
{
    struct session session;
    session_open(&session, client, rows, count);
    if (client->vrf && session_enter_vrf(&session, client->vrf) != EXIT_SUCCESS) {
        session_close(&session);
        return EXIT_FAILURE;
    }
    input_open(&(struct input_keys){help_is_wanted, help_print, help_complete, &session});
    errors_print_with(print_error);
    bool has_failed = false;
    while (session.mode != MODE_ENDED)
        if (read_and_run(&session) != EXIT_SUCCESS && !input_is_terminal())
            has_failed = true;
    if (draft_changes_text(&session.draft)) {
        complain("the input ended before 'end', so the pending lines were not applied");
        has_failed = true;
    }
    input_close();
    session_close(&session);
    return has_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
