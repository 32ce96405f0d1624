#include "agent/client/shell/session.h"

#include "agent/client/child.h"
#include "agent/client/configure/configure.h"
#include "agent/client/configure/diff.h"
#include "agent/client/configure/file.h"
#include "agent/client/configure/path.h"
#include "agent/client/errors.h"
#include "agent/client/shell/monitor.h"
#include "agent/client/show.h"
#include "agent/client/vrfs.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>

enum {
    MAX_TERMINAL_SIZE = 512
};

struct path_query {
    struct client *client;
    char *path; /* shared with the child */
};

static int find_writable_path(void *argument)
{
    const struct path_query *query = argument;
    config_path_find(query->client, query->path);
    file_check_writable(query->path);
    return EXIT_SUCCESS;
}

static bool find_path(struct session *session)
{
    char *path = mmap(NULL, PATH_MAX, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (path == MAP_FAILED) {
        complain("out of memory");
        return false;
    }
    int status = child_run(find_writable_path, &(struct path_query){session->client, path});
    TEXT_COPY(session->path, path);
    munmap(path, PATH_MAX);
    return status == EXIT_SUCCESS;
}

static bool read_draft(struct session *session, bool print_errors)
{
    file_contents text = {0};
    bool is_read = file_read(session->path, &text);
    if (!is_read && print_errors)
        complain("cannot read %s: %s", session->path, strerror(errno));
    is_read = is_read && draft_rebase(&session->draft, &text, print_errors);
    VEC_FREE(&text);
    return is_read;
}

void session_refresh_draft(struct session *session)
{
    read_draft(session, false);
}

void session_abort_config(struct session *session)
{
    draft_free(&session->draft);
    session->mode = MODE_PRIVILEGED;
}

int session_end_config(struct session *session)
{
    int status = session->draft.lines.count ? configure_apply(session->client, &session->draft)
                                            : EXIT_SUCCESS;
    session->draft.mode = (struct edit_mode){0};
    /* A script cannot correct its lines, and its next ones are meant for exec mode. */
    if (status != EXIT_SUCCESS && input_is_terminal())
        complain("the lines are still pending; correct them and type 'end', or type 'abort'");
    else
        session_abort_config(session);
    return status;
}

static bool is_outside_config(const struct session *session)
{
    if (session->mode == MODE_CONFIG)
        complain("leave configuration mode first, with 'end' or 'abort'");
    return session->mode != MODE_CONFIG;
}

static int check_vrf(void *client)
{
    vrf_check(client);
    return EXIT_SUCCESS;
}

int session_enter_vrf(struct session *session, const char *name)
{
    struct client trial = *session->client;
    trial.vrf = name;
    if (child_run(check_vrf, &trial) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    TEXT_COPY(session->vrf, name);
    session->client->vrf = client_is_in_other_vrf(&trial) ? session->vrf : NULL;
    return EXIT_SUCCESS;
}

/* A script's next commands are meant for that VRF, and must not act on another. */
static int routing_context(struct session *session, char **arguments)
{
    if (!is_outside_config(session))
        return EXIT_FAILURE;
    int status = session_enter_vrf(session, *arguments);
    if (status != EXIT_SUCCESS && !input_is_terminal())
        session->mode = MODE_ENDED;
    return status;
}

/* A line that names no VRF is for the default one, which is not what the prompt would suggest. */
static bool is_outside_vrf(const struct session *session)
{
    if (session->client->vrf)
        complain(
            "configuration lines name their own VRF, so type 'routing-context vrf default' first");
    return !session->client->vrf;
}

static int configure_terminal(struct session *session, char **arguments)
{
    (void)arguments;
    if (session->mode == MODE_CONFIG)
        return EXIT_SUCCESS;
    if (!is_outside_vrf(session) || !find_path(session) || !read_draft(session, true)) {
        /* The lines that follow are not for exec mode, where `no shutdown` would act. */
        if (!input_is_terminal())
            session->mode = MODE_USER;
        return EXIT_FAILURE;
    }
    session->mode = MODE_CONFIG;
    if (input_is_terminal())
        puts("Enter configuration commands, one per line.  End with CNTL/Z.\n"
             "They apply together when you leave this mode, and 'abort' drops them.");
    return EXIT_SUCCESS;
}

static int change_mode(struct session *session, enum shell_mode mode)
{
    if (!is_outside_config(session))
        return EXIT_FAILURE;
    session->mode = mode;
    return EXIT_SUCCESS;
}

static int enable(struct session *session, char **arguments)
{
    (void)arguments;
    return change_mode(session, MODE_PRIVILEGED);
}

static int disable(struct session *session, char **arguments)
{
    (void)arguments;
    return change_mode(session, MODE_USER);
}

static int leave(struct session *session, char **arguments)
{
    (void)arguments;
    return change_mode(session, MODE_ENDED);
}

static int show_running(struct session *session, char **arguments)
{
    return show_config(session->client, arguments);
}

static int show_startup(struct session *session, char **arguments)
{
    (void)arguments;
    file_contents text = {0};
    config_path_find(session->client, session->path);
    if (!file_read(session->path, &text))
        quit(EXIT_FAILURE, "cannot read %s: %s", session->path, strerror(errno));
    struct text_lines lines = text_lines_of(&text);
    VEC_EACH (line, &lines.shown)
        puts(*line);
    text_lines_free(&lines);
    VEC_FREE(&text);
    return EXIT_SUCCESS;
}

static int show_diff(struct session *session, char **arguments)
{
    (void)arguments;
    if (session->mode == MODE_CONFIG && !read_draft(session, true))
        return EXIT_FAILURE;
    if (draft_changes_text(&session->draft))
        diff_print(&session->draft.base, &session->draft.text);
    else
        puts("No changes are pending.");
    return EXIT_SUCCESS;
}

static int write_memory(struct session *session, char **arguments)
{
    (void)arguments;
    if (draft_changes_text(&session->draft)) {
        complain("the pending lines are not saved yet; 'end' applies and saves them");
        return EXIT_FAILURE;
    }
    puts("The configuration is saved already, since each change is saved as it is applied.\n[OK]");
    return EXIT_SUCCESS;
}

static bool read_size(const char *word, uint32_t *size)
{
    if (text_to_number(word, 0, MAX_TERMINAL_SIZE, size))
        return true;
    complain("the size must be a number from 0 to %d, not '%s'", MAX_TERMINAL_SIZE, word);
    return false;
}

static int set_length(struct session *session, char **arguments)
{
    uint32_t length;
    if (!read_size(*arguments, &length))
        return EXIT_FAILURE;
    session->has_length = true;
    session->length = length;
    return EXIT_SUCCESS;
}

/* Automation tools send this to stop a router from wrapping lines, which the shell never does. */
static int set_width(struct session *session, char **arguments)
{
    (void)session;
    return read_size(*arguments, &(uint32_t){0}) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int start_monitor(struct session *session, char **arguments)
{
    (void)arguments;
    return monitor_start(session->client);
}

static int stop_monitor(struct session *session, char **arguments)
{
    (void)session, (void)arguments;
    monitor_stop();
    return EXIT_SUCCESS;
}

static int explain(struct session *session, char **arguments)
{
    size_t count = 0;
    while (arguments[count])
        count++;
    struct exec_match match = exec_match(&session->commands, arguments, count);
    if (match.depth < count && !match.command)
        quit(EXIT_FAILURE, "'%s' is not a word of one command", arguments[match.depth]);
    if (match.command && match.command->row) {
        fputs(match.command->row->help, stdout);
        return EXIT_SUCCESS;
    }
    VEC_EACH (command, &session->commands) {
        if (!exec_continues(command, &match) || (command->is_ios_form && count < 2))
            continue;
        int width = 0;
        for (const char *const *word = command->words; *word; word++)
            width += printf("%s%s", width ? " " : "  ", *word);
        printf(" %-*s %s\n", width < 38 ? 38 - width : 0, command->arguments, command->purpose);
    }
    if (count == 0)
        puts("Words may be shortened. '?' lists what may follow, and Tab completes a word.");
    return EXIT_SUCCESS;
}

/* clang-format off */
static const struct exec_command own_commands[] = {
    {{"configure"}, "", 0, 0, configure_terminal, .purpose = "change the configuration"},
    {{"configure", "terminal"}, "", 0, 0, configure_terminal, .purpose = "enter configuration mode"},
    {{"copy", "running-config", "startup-config"}, "", 0, 0, write_memory,
     .purpose = "say that the configuration is saved"},
    {{"disable"}, "", 0, 0, disable, .purpose = "allow only commands that change nothing"},
    {{"enable"}, "", 0, 0, enable, .purpose = "allow all commands"},
    {{"exit"}, "", 0, 0, leave, .purpose = "leave the shell"},
    {{"help"}, "[COMMAND]", 0, EXEC_MAX_KEYWORDS, explain, .purpose = "explain a command",
     .in_child = true},
    {{"logout"}, "", 0, 0, leave, .purpose = "leave the shell"},
    {{"quit"}, "", 0, 0, leave, .purpose = "leave the shell"},
    {{"routing-context", "vrf"}, "VRF", 1, 1, routing_context,
     .purpose = "choose the VRF of the next commands"},
    {{"show", "configuration", "diff"}, "", 0, 0, show_diff, .purpose = "the pending changes",
     .in_child = true},
    {{"show", "running-config"}, "", 0, 0, show_running, .purpose = "the running configuration",
     .in_child = true},
    {{"show", "startup-config"}, "", 0, 0, show_startup, .purpose = "the configuration file",
     .in_child = true},
    {{"terminal", "length"}, "LINES", 1, 1, set_length, .purpose = "lines to a page; 0 never pauses"},
    {{"terminal", "monitor"}, "", 0, 0, start_monitor, .purpose = "show the log above the prompt"},
    {{"terminal", "no", "monitor"}, "", 0, 0, stop_monitor, .purpose = "stop showing the log"},
    {{"terminal", "width"}, "COLUMNS", 1, 1, set_width, .purpose = "has no effect; no line is cut"},
    {{"write"}, "", 0, 0, write_memory, .purpose = "say that the configuration is saved"},
    {{"write", "memory"}, "", 0, 0, write_memory, .purpose = "say that the configuration is saved"},
    {{"write", "terminal"}, "", 0, 0, show_running, .purpose = "the running configuration",
     .in_child = true},
};
/* clang-format on */

void session_open(struct session *session, struct client *client, const struct cli_command *rows,
                  size_t count)
{
    *session = (struct session){.client = client, .mode = MODE_PRIVILEGED};
    for (size_t i = 0; i < COUNT_OF(own_commands); i++)
        exec_add(&session->commands, &own_commands[i]);
    for (size_t i = 0; i < count; i++)
        if (!rows[i].not_in_shell)
            exec_add_row(&session->commands, &rows[i]);
}

void session_close(struct session *session)
{
    monitor_stop();
    draft_free(&session->draft);
    VEC_FREE(&session->commands);
}

const char *session_exec_part(const struct session *session, const char *line)
{
    if (session->mode != MODE_CONFIG)
        return line;
    const char *word = line + strspn(line, " \t");
    size_t length = strcspn(word, " \t");
    if (length < 2 || !word[length])
        return NULL;
    if (strncasecmp(word, "do", length) == 0)
        return word + length + 1;
    return strncasecmp(word, "show", length) == 0 ? line : NULL;
}
