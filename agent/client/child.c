#include "agent/client/child.h"

#include "agent/client/errors.h"
#include "core/base/vec.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static void restore_signals(void)
{
    static const int handled[] = {SHELL_SIGNALS};
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        if (signal(handled[i], SIG_DFL) == SIG_IGN)
            signal(handled[i], SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

pid_t child_start(child_function *function, void *argument, int output)
{
    fflush(stdout);
    signal(SIGCHLD, SIG_DFL); /* If it is ignored, there is no exit status to wait for. */
    pid_t parent = getpid();
    pid_t child = fork();
    if (child < 0)
        complain("cannot start a process: %s", strerror(errno));
    if (child != 0)
        return child;
    restore_signals();
    signal(SIGXFSZ, SIG_IGN); /* The write fails instead, and is reported. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent ||
        (output != STDOUT_FILENO && dup2(output, STDOUT_FILENO) < 0))
        quit(EXIT_FAILURE, "cannot set up a process");
    int status = function(argument);
    if (fflush(stdout) != 0 || ferror(stdout))
        quit(EXIT_FAILURE, "cannot write the output");
    _Exit(status);
}

int child_wait(pid_t child)
{
    int status;
    if (child < 0)
        return EXIT_FAILURE;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return EXIT_FAILURE;
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    if (WTERMSIG(status) != SIGINT && WTERMSIG(status) != SIGPIPE)
        complain("the command was ended by a signal: %s", strsignal(WTERMSIG(status)));
    return EXIT_FAILURE;
}

int child_run(child_function *function, void *argument)
{
    return child_wait(child_start(function, argument, STDOUT_FILENO));
}

void child_must_finish(void)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    prctl(PR_SET_PDEATHSIG, 0);
}
