/* What the shell remembers between two lines, and its own commands, which change that. */
#ifndef AGENT_CLIENT_SHELL_SESSION_H
#define AGENT_CLIENT_SHELL_SESSION_H

#include "agent/client/configure/draft.h"
#include "agent/client/shell/exec.h"

#include <limits.h>

enum shell_mode {
    MODE_USER,
    MODE_PRIVILEGED,
    MODE_CONFIG, /* the draft has the sub-mode */
    MODE_ENDED,
};

struct session {
    struct client *client; /* only children send requests, so the shell has no connection */
    exec_commands commands;
    enum shell_mode mode;
    bool has_length;
    uint32_t length;     /* from `terminal length` */
    char path[PATH_MAX]; /* of the file, in configuration mode */
    struct draft draft;
    char vrf[VRF_NAME_SIZE]; /* from `routing-context`; the client's VRF, unless that is NULL */
};

void session_open(struct session *session, struct client *client, const struct cli_command *rows,
                  size_t count);
void session_close(struct session *session);

/* Makes this the VRF of the commands that name none, if the daemon has it. Returns an exit status.
 */
int session_enter_vrf(struct session *session, const char *name);

/* In configuration mode, the exec command in a line that starts with `do` or `show`, or NULL. */
const char *session_exec_part(const struct session *session, const char *line);

/* Follows a change that someone else has made to the file, if the pending lines fit it. */
void session_refresh_draft(struct session *session);

/* Applies the pending lines. If they are refused on a terminal, they and the mode stay. */
int session_end_config(struct session *session);
void session_abort_config(struct session *session);

#endif
