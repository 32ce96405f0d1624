/*
 * Reads the shell's lines: from a terminal through libedit, or else from the standard input.
 *
 * There is one terminal, so this module's state is static. Between two lines the terminal does not
 * echo, so that pasted text appears once, and of its signal keys only Ctrl-C works.
 */
#ifndef AGENT_CLIENT_SHELL_INPUT_H
#define AGENT_CLIENT_SHELL_INPUT_H

#include <stdbool.h>
#include <stddef.h>

enum {
    INPUT_LINE_SIZE = 8192
};

enum input_end {
    INPUT_ENTER,
    INPUT_CTRL_Z,
    INPUT_CTRL_C,
    INPUT_UNREADABLE, /* the line is too long or has a NUL */
    INPUT_END_OF_FILE,
};

/* Each function gets the line up to the cursor. */
struct input_keys {
    bool (*wants_help)(void *context, const char *line); /* if not, '?' is a plain character */
    void (*print_help)(void *context, const char *line);
    /* Writes what Tab adds. False if there are several choices and nothing to add. */
    bool (*complete)(void *context, const char *line, char *addition, size_t size);
    void *context;
};

void input_open(const struct input_keys *keys);
void input_close(void);
bool input_is_terminal(void);

/* These are 0 if they are not known. */
unsigned input_rows(void);
unsigned input_columns(void);

enum input_end input_read_line(const char *prompt, char line[INPUT_LINE_SIZE]);

/* Adds a line to the history, which is in memory alone. */
void input_remember(const char *line);

/* Waits for one key. Returns -1 at the end of the input, or after a Ctrl-C. */
int input_read_key(void);

/* Whether Ctrl-C was pressed since the last line was read. */
bool input_was_interrupted(void);

/*
 * While the shell waits for a line, `on_readable` is called whenever `fd` is readable. The whole
 * lines that it prints appear above the prompt. It must not block, and it ends the watch by
 * returning false. There is one watch, and -1 removes it. The descriptor stays the caller's.
 */
void input_watch(int fd, bool (*on_readable)(void *context), void *context);

#endif
