#include "agent/client/shell/input.h"

#include "agent/client/child.h"
#include "agent/client/errors.h"
#include "core/base/vec.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>
#include <wchar.h>

enum {
    HISTORY_LINES = 1000,
    CONTROL_C = 0x03,
    CONTROL_Z = 0x1a,
};

static EditLine *editor; /* NULL without a terminal */
static History *past_lines;
static struct input_keys keys;
static struct termios original_mode;
static char prompt_text[256];
static bool is_editing;
static enum input_end line_end;
static volatile sig_atomic_t interrupted;
static volatile sig_atomic_t resized;
static volatile sig_atomic_t continued;

static struct {
    int fd;
    bool (*on_readable)(void *context);
    void *context;
} watch = {.fd = -1};

/* What has been read from the standard input and not yet used. */
static struct {
    unsigned char bytes[4096];
    size_t count;
    size_t next;
} unread;

void input_watch(int fd, bool (*on_readable)(void *context), void *context)
{
    watch.fd = fd;
    watch.on_readable = on_readable;
    watch.context = context;
}

static void serve_watch(void)
{
    if (is_editing)
        fputs("\r\033[K", stdout);
    if (!watch.on_readable(watch.context))
        watch.fd = -1;
    fflush(stdout);
    if (is_editing)
        el_set(editor, EL_REFRESH);
}

/* While the shell was stopped, another program may have set the terminal's mode. */
static void follow_terminal(void)
{
    if (resized) {
        resized = false;
        el_resize(editor);
    }
    if (continued) {
        continued = false;
        el_set(editor, EL_PREP_TERM, 0); /* libedit skips a mode that it believes to be set */
        el_set(editor, EL_PREP_TERM, 1);
        putchar('\r');
        el_set(editor, EL_REFRESH);
    }
}

/* Returns -1 at the end of the input. Outside the editor, a Ctrl-C does so too. */
static int read_byte(void)
{
    while (unread.next == unread.count) {
        if (interrupted && !is_editing)
            return -1;
        if (is_editing)
            follow_terminal();
        /* Lines would scroll away the page that someone is reading at "--More--". */
        int watched = editor && !is_editing ? -1 : watch.fd;
        struct pollfd fds[] = {{STDIN_FILENO, POLLIN, 0}, {watched, POLLIN, 0}};
        if (poll(fds, 2, -1) < 0 && errno != EINTR)
            return -1;
        if (fds[1].revents)
            serve_watch();
        if (!fds[0].revents)
            continue;
        /* The rest of a paste stays in the terminal, where `exit` or an interrupt drops it. */
        ssize_t size = read(STDIN_FILENO, unread.bytes, editor ? 1 : sizeof unread.bytes);
        if (size == 0 || (size < 0 && errno != EINTR && errno != EAGAIN))
            return -1;
        unread.count = size < 0 ? 0 : (size_t)size;
        unread.next = 0;
    }
    return unread.bytes[unread.next++];
}

/* A byte that is not UTF-8 spoils the line, since dropping it would change a password. */
static int read_character(EditLine *unused, wchar_t *character)
{
    (void)unused;
    mbstate_t state = {0};
    for (int byte; (byte = read_byte()) >= 0;) {
        size_t length = mbrtowc(character, &(char){(char)byte}, 1, &state);
        if (length == (size_t)-2)
            continue;
        if (length == (size_t)-1) {
            line_end = INPUT_UNREADABLE;
            *character = byte < 0x80 ? (wchar_t)byte : L'_';
        }
        return 1;
    }
    line_end = INPUT_END_OF_FILE;
    return 0;
}

static const char *line_to_cursor(void)
{
    static char line[INPUT_LINE_SIZE];
    const LineInfo *info = el_line(editor);
    snprintf(line, sizeof line, "%.*s", (int)(info->cursor - info->buffer), info->buffer);
    return line;
}

static unsigned char show_help(void)
{
    keys.print_help(keys.context, line_to_cursor());
    el_set(editor, EL_REFRESH);
    return CC_NORM;
}

static unsigned char on_question_mark(EditLine *unused, int key)
{
    (void)unused, (void)key;
    if (!keys.wants_help(keys.context, line_to_cursor()))
        return el_insertstr(editor, "?") == 0 ? CC_REFRESH : CC_ERROR;
    puts("?");
    return show_help();
}

static unsigned char on_tab(EditLine *unused, int key)
{
    (void)unused, (void)key;
    char addition[256] = "";
    if (keys.complete(keys.context, line_to_cursor(), addition, sizeof addition))
        return el_insertstr(editor, addition) == 0 ? CC_REFRESH : CC_ERROR;
    putchar('\n');
    return show_help();
}

static unsigned char on_control_key(EditLine *unused, int key)
{
    (void)unused;
    if (key == CONTROL_C || line_end == INPUT_ENTER)
        line_end = key == CONTROL_C ? INPUT_CTRL_C : INPUT_CTRL_Z;
    puts(key == CONTROL_C ? "^C" : "^Z");
    /* libedit takes an empty line without a newline for the end of the input. */
    el_cursor(editor, INPUT_LINE_SIZE);
    el_insertstr(editor, "\n");
    return CC_NEWLINE;
}

static char *get_prompt(EditLine *unused)
{
    (void)unused;
    return prompt_text;
}

static void on_signal(int number)
{
    if (number == SIGINT) {
        interrupted = true;
    } else if (number == SIGWINCH) {
        resized = true;
    } else if (number == SIGCONT) {
        continued = true;
    } else {
        tcsetattr(STDIN_FILENO, TCSANOW, &original_mode);
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void handle_signals(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    static const int numbers[] = {SHELL_SIGNALS};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        sigaction(numbers[i], &action, NULL);
}

/*
 * libedit inserts the rest of a key's sequence that it does not know, such as the "~" of Delete.
 * Its Alt-X would open a prompt for its own commands.
 */
static const char *const bindings[][2] = {
    {"?", "help"},
    {"^I", "complete"},
    {"^C", "leave"},
    {"^Z", "leave"},
    {"^W", "ed-delete-prev-word"},
    {"^R", "ed-redisplay"},
    {"\\e[1~", "ed-move-to-beg"},
    {"\\e[2~", "ed-ignore"},
    {"\\e[3~", "ed-delete-next-char"},
    {"\\e[4~", "ed-move-to-end"},
    {"\\e[5~", "ed-ignore"},
    {"\\e[6~", "ed-ignore"},
    {"\\e[1;5C", "em-next-word"},
    {"\\e[1;5D", "ed-prev-word"},
    {"\\ex", "ed-ignore"},
    {"\\eX", "ed-ignore"},
};

static void bind_keys(void)
{
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_ADDFN, "help", "List what may follow", on_question_mark);
    el_set(editor, EL_ADDFN, "complete", "Complete the word", on_tab);
    el_set(editor, EL_ADDFN, "leave", "End the line", on_control_key);
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        el_set(editor, EL_BIND, bindings[i][0], bindings[i][1], NULL);
}

void input_open(const struct input_keys *new_keys)
{
    keys = *new_keys;
    if (!isatty(STDOUT_FILENO) || tcgetattr(STDIN_FILENO, &original_mode) != 0)
        return;
    setlocale(LC_CTYPE, "C.UTF-8"); /* The file is UTF-8, whatever the user's locale is. */
    /* For this name libedit never reads the terminal's mode, and would then set one of zeros. */
    const char *type = getenv("TERM");
    if (type && strcmp(type, "emacs") == 0)
        setenv("TERM", "dumb", true);
    editor = el_init("msdpctl", stdin, stdout, stderr);
    past_lines = history_init();
    if (!editor || !past_lines)
        quit(EXIT_FAILURE, "cannot set up the terminal");
    HistEvent event;
    history(past_lines, &event, H_SETSIZE, HISTORY_LINES);
    history(past_lines, &event, H_SETUNIQUE, 1);
    el_set(editor, EL_HIST, history, past_lines);
    el_set(editor, EL_PROMPT, get_prompt);
    el_set(editor, EL_GETCFN, read_character);
    el_set(editor, EL_SETTY, "-d", "-isig", NULL);
    el_set(editor, EL_SETTY, "-x", "-isig", "-icanon", "-echo", NULL);
    bind_keys();
    handle_signals();
}

void input_close(void)
{
    if (!editor)
        return;
    el_end(editor); /* It drops what was pasted after `exit`, so that no other shell runs it. */
    history_end(past_lines);
    editor = NULL;
    tcsetattr(STDIN_FILENO, TCSADRAIN, &original_mode);
}

bool input_is_terminal(void)
{
    return editor;
}

static struct winsize window(void)
{
    struct winsize size = {0};
    if (editor)
        ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    return size;
}

unsigned input_rows(void)
{
    return window().ws_row;
}

unsigned input_columns(void)
{
    return window().ws_col;
}

static void let_ctrl_c_interrupt(void)
{
    struct termios mode = original_mode;
    mode.c_lflag = (mode.c_lflag & ~(tcflag_t)(ICANON | ECHO)) | ISIG;
    mode.c_cc[VSUSP] = mode.c_cc[VQUIT] = _POSIX_VDISABLE;
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSADRAIN, &mode);
}

static enum input_end edit_line(char line[INPUT_LINE_SIZE])
{
    int count;
    line_end = INPUT_ENTER;
    is_editing = true;
    el_set(editor, EL_PREP_TERM, 1); /* before the prompt invites a key */
    const char *typed = el_gets(editor, &count);
    is_editing = false;
    interrupted = false;
    let_ctrl_c_interrupt();
    if (!typed || line_end == INPUT_END_OF_FILE) {
        putchar('\n');
        return INPUT_END_OF_FILE;
    }
    /* Only the count says where the text ends. After Ctrl-V, it may hold a NUL or a line end. */
    size_t length = strcspn(typed, "\r\n");
    if (line_end != INPUT_CTRL_C && (length + 1 != (size_t)count || length >= INPUT_LINE_SIZE))
        return INPUT_UNREADABLE;
    snprintf(line, INPUT_LINE_SIZE, "%.*s", (int)length, typed);
    return line_end;
}

static enum input_end read_plain_line(char line[INPUT_LINE_SIZE])
{
    size_t length = 0;
    bool is_readable = true;
    int byte;
    while ((byte = read_byte()) >= 0 && byte != '\n' && byte != CONTROL_Z) {
        is_readable = is_readable && byte != 0 && length < INPUT_LINE_SIZE - 1;
        if (is_readable)
            line[length++] = (char)byte;
    }
    if (!is_readable)
        return INPUT_UNREADABLE;
    if (byte < 0 && length == 0)
        return INPUT_END_OF_FILE;
    line[length - (length > 0 && line[length - 1] == '\r')] = '\0';
    return byte == CONTROL_Z ? INPUT_CTRL_Z : INPUT_ENTER;
}

enum input_end input_read_line(const char *prompt, char line[INPUT_LINE_SIZE])
{
    fflush(stdout);
    TEXT_COPY(prompt_text, prompt);
    return editor ? edit_line(line) : read_plain_line(line);
}

void input_remember(const char *line)
{
    if (editor)
        history(past_lines, &(HistEvent){0}, H_ENTER, line);
}

int input_read_key(void)
{
    fflush(stdout);
    return read_byte();
}

bool input_was_interrupted(void)
{
    return interrupted;
}
