#include "agent/client/shell/monitor.h"

#include "agent/client/child.h"
#include "agent/client/errors.h"
#include "agent/client/follow_log.h"
#include "agent/client/shell/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    ANSWER_SECONDS = 10,
};

static struct {
    pid_t child; /* or 0 */
    int fd;
    char unprinted[8192]; /* more than any line has */
    size_t count;
} monitor;

/* A Ctrl-C is meant for another command from now on. The newline tells the shell to go on. */
static void on_start(void)
{
    signal(SIGINT, SIG_IGN);
    putchar('\n');
}

static int follow(void *client)
{
    close(monitor.fd);
    follow_log(client, on_start);
}

static bool print_whole_lines(void *unused)
{
    (void)unused;
    char *text = monitor.unprinted;
    ssize_t size = read(monitor.fd, text + monitor.count, sizeof monitor.unprinted - monitor.count);
    if (size < 0 && errno == EINTR)
        return true;
    if (size <= 0) {
        puts("% The log is no longer shown; 'terminal monitor' starts it again.");
        monitor_stop();
        return false;
    }
    monitor.count += (size_t)size;
    const char *last = memrchr(text, '\n', monitor.count);
    size_t whole = last ? (size_t)(last + 1 - text) : 0;
    fwrite(text, 1, whole, stdout);
    monitor.count -= whole;
    memmove(text, text + whole, monitor.count);
    return true;
}

/* A child that fails has printed the cause itself. */
static bool has_child_started(void)
{
    int ready;
    do
        ready = poll(&(struct pollfd){monitor.fd, POLLIN, 0}, 1, ANSWER_SECONDS * 1000);
    while (ready < 0 && errno == EINTR && !input_was_interrupted());
    if (ready == 0)
        complain("msdpd has not answered within %d seconds", ANSWER_SECONDS);
    char first;
    return ready > 0 && read(monitor.fd, &first, 1) == 1 && first == '\n';
}

int monitor_start(struct client *client)
{
    int ends[2];
    if (monitor.child)
        return EXIT_SUCCESS;
    if (pipe2(ends, O_CLOEXEC) != 0) {
        complain("cannot make a pipe: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    monitor.fd = ends[0];
    monitor.count = 0;
    monitor.child = child_start(follow, client, ends[1]);
    close(ends[1]);
    if (!has_child_started()) {
        monitor_stop();
        return EXIT_FAILURE;
    }
    input_watch(monitor.fd, print_whole_lines, NULL);
    return EXIT_SUCCESS;
}

void monitor_stop(void)
{
    if (!monitor.child)
        return;
    input_watch(-1, NULL, NULL);
    if (monitor.child > 0) {
        kill(monitor.child, SIGKILL);
        waitpid(monitor.child, NULL, 0);
    }
    close(monitor.fd);
    monitor.child = 0;
}
