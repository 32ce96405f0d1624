/* Runs a function in a process of its own, so that its quit() or a Ctrl-C ends only that. */
#ifndef AGENT_CLIENT_CHILD_H
#define AGENT_CLIENT_CHILD_H

#include <signal.h>
#include <sys/types.h>

/* The shell handles these on a terminal, and a child does not. */
#define SHELL_SIGNALS SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH

/* Returns the child's exit status. */
typedef int child_function(void *argument);

/*
 * `output` becomes the child's standard output, and is closed neither here nor there. The child
 * dies with its parent. Returns -1, with a message, if there can be no child.
 */
pid_t child_start(child_function *function, void *argument, int output);

/* The exit status, which is EXIT_FAILURE if the child was killed or never started. */
int child_wait(pid_t child);

int child_run(child_function *function, void *argument);

/* In a child: from now on, neither its parent's death nor a signal that can be blocked ends it. */
void child_must_finish(void);

#endif
