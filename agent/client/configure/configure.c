#include "agent/client/configure/configure.h"

#include "agent/client/actions.h"
#include "agent/client/child.h"
#include "agent/client/configure/diff.h"
#include "agent/client/configure/file.h"
#include "agent/client/configure/marker.h"
#include "agent/client/configure/path.h"
#include "agent/client/errors.h"
#include "core/base/memory_file.h"
#include "core/config/config.h"

#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_TRIES = 5 /* while an editor keeps saving the file */
};

struct change {
    struct client *client;
    struct draft *draft; /* NULL for a rollback */
    char **arguments;    /* lines that are yet to be added to the draft, or NULL */
};

static _Noreturn void quit_unchanged(void)
{
    quit(EXIT_FAILURE, "nothing was changed");
}

static void add_arguments(struct change *change)
{
    for (char **argument = change->arguments; argument && *argument; argument++) {
        for (char *rest = *argument; rest;) {
            const char *line = strsep(&rest, "\r\n");
            if (!*line || draft_add(change->draft, line) != DRAFT_REFUSED)
                continue;
            if (!strchr(line, ' '))
                complain("each argument is a whole line, so put it in quotes");
            quit_unchanged();
        }
    }
    change->arguments = NULL;
}

/* The parser's line numbers are those of a text that nobody has seen, so the line is shown. */
static void print_error(const struct text_lines *lines, const char *path, const char *message)
{
    size_t length = strlen(path);
    char *cause = NULL;
    size_t number = 0;
    if (strncmp(message, path, length) == 0 && message[length] == ':')
        number = strtoul(message + length + 1, &cause, 10);
    if (number >= 1 && number <= lines->shown.count) {
        const char *line = lines->shown.items[number - 1];
        size_t offset = strspn(line, " ");
        marker_find_word(line, cause + strspn(cause, ": "), &offset);
        marker_print(NULL, line, offset);
    }
    complain("%s", message);
}

static struct config *parse_text(const char *path, const file_contents *text, char **messages)
{
    size_t size;
    FILE *out = memory_file_open(messages, &size);
    struct config *config =
        out ? config_parse(path, text->count ? text->items : "", text->count, out) : NULL;
    if (!out || fclose(out) != 0)
        quit(EXIT_FAILURE, "out of memory");
    return config;
}

/*
 * The daemon would refuse the same, but then a bad file would be in place for a moment. Returns the
 * control socket that the text has.
 */
static struct text_setting check_text(const char *path, const file_contents *text)
{
    char *messages;
    struct config *config = parse_text(path, text, &messages);
    if (config) {
        struct text_setting socket = config->process.control_socket;
        config_free(config);
        free(messages);
        return socket;
    }
    struct text_lines lines = text_lines_of(text);
    for (char *rest = messages; rest && *rest;) {
        const char *message = strsep(&rest, "\n");
        if (!strstr(message, ": warning: "))
            print_error(&lines, path, message);
    }
    quit_unchanged();
}

/* Whoever heeds the daemon's warning about the file would leave its copy open to all. */
static void warn_of_readable_copy(const struct locked_file *file)
{
    struct stat status;
    if (stat(file->rollback_path, &status) != 0 || !(status.st_mode & S_IROTH))
        return;
    char *messages;
    struct config *config = parse_text(file->path, &file->text, &messages);
    if (config && config->has_secrets)
        complain("warning: %s holds secrets and is world-readable; run chmod o-r on it",
                 file->rollback_path);
    config_free(config);
    free(messages);
}

static bool is_same_file(const char *one, const char *other)
{
    struct stat a;
    struct stat b;
    return strcmp(one, other) == 0 || (stat(one, &a) == 0 && stat(other, &b) == 0 &&
                                       a.st_dev == b.st_dev && a.st_ino == b.st_ino);
}

static void warn_of_lost_socket(const struct client *client, const char *socket, const char *path)
{
    if (!*socket)
        complain("warning: msdpd has no control socket now, so msdpctl can change nothing more; to "
                 "get it back, remove 'no control-socket' from %s and send msdpd SIGHUP, as "
                 "'systemctl reload msdpd' does",
                 path);
    else if (!is_same_file(socket, client->socket))
        complain("warning: the control socket has moved; from now on, run 'msdpctl -s %s'", socket);
}

/* The parent's connection is not for a child to use. */
static int reload(void *client)
{
    ((struct client *)client)->curl = NULL;
    return reload_config(client, NULL);
}

static int reload_silently(void *client)
{
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    return reload(client);
}

/*
 * The second reload clears the alarm that the first raised. It also undoes the first, if that
 * succeeded and only its answer was lost.
 */
static void reload_or_put_back(struct client *client, const struct locked_file *file,
                               const file_contents *text)
{
    if (child_run(reload, client) == EXIT_SUCCESS) {
        file_keep(file);
        warn_of_readable_copy(file);
        return;
    }
    file_put_back(file, text);
    if (child_run(reload_silently, client) != EXIT_SUCCESS)
        quit(EXIT_FAILURE, "%s is as it was, but msdpd has not reloaded that either; try 'reload'",
             file->path);
    quit(EXIT_FAILURE, "%s is as it was; nothing was changed", file->path);
}

static const file_contents *make_text(struct change *change, const struct locked_file *file,
                                      file_contents *earlier)
{
    if (!change->draft) {
        file_read_rollback(file, earlier);
        return earlier;
    }
    if (!draft_rebase(change->draft, &file->text, true))
        quit(EXIT_FAILURE, "someone else has edited %s meanwhile; nothing was changed", file->path);
    add_arguments(change);
    return &change->draft->text;
}

/* False if the file changed before it could be replaced. */
static bool try_change(struct change *change, const char *path)
{
    struct locked_file file;
    file_contents earlier = {0};
    file_lock(&file, path);
    const file_contents *text = make_text(change, &file, &earlier);
    struct text_setting socket = check_text(path, text);
    bool is_done = true;
    if (texts_equal(text, &file.text)) {
        /* The file may have the lines although the daemon has not read them yet. */
        reload_config(change->client, NULL);
    } else {
        child_must_finish();
        is_done = file_replace(&file, text);
        if (is_done)
            reload_or_put_back(change->client, &file, text);
    }
    if (is_done)
        warn_of_lost_socket(change->client, socket.value, path);
    file_unlock(&file);
    VEC_FREE(&earlier);
    return is_done;
}

static int run_change(void *argument)
{
    struct change *change = argument;
    char path[PATH_MAX];
    marker_note_echo(NULL, 0);
    config_path_find(change->client, path);
    for (int tries = 0; tries < MAX_TRIES; tries++)
        if (try_change(change, path))
            return EXIT_SUCCESS;
    quit(EXIT_FAILURE, "another program keeps writing %s; nothing was changed", path);
}

int configure_lines(struct client *client, char **arguments)
{
    if (!arguments[1] && **arguments &&
        strncasecmp(*arguments, "terminal", strlen(*arguments)) == 0)
        quit(EXIT_USAGE, "type 'configure terminal' in 'msdpctl shell'");
    struct draft draft = {0};
    return child_run(run_change, &(struct change){client, &draft, arguments});
}

int configure_rollback(struct client *client, char **arguments)
{
    (void)arguments;
    return child_run(run_change, &(struct change){.client = client});
}

int configure_apply(struct client *client, struct draft *draft)
{
    return child_run(run_change, &(struct change){client, draft, NULL});
}
