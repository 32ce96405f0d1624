/*
 * One MSDP speaker with its lock, its sockets and its routes.
 *
 * An instance shares nothing with another but the loop. Other threads reach it only through its
 * view. It does nothing until a configuration has been prepared and committed.
 */
#ifndef AGENT_DAEMON_INSTANCE_H
#define AGENT_DAEMON_INSTANCE_H

#include "agent/daemon/loop.h"
#include "agent/daemon/store/store.h"
#include "core/report/view.h"
#include "core/speaker/commands.h"

typedef VEC(struct instance *) instance_list;

/* Is told when a session comes up or goes down. */
typedef void transition_function(const struct speaker_event *event, void *argument);

/* NULL, with errno set, on failure. */
struct instance *instance_new(struct event_base *base, const char *config_path, bool debug,
                              transition_function *on_transition, void *argument);
void instance_free(struct instance *instance);

const struct view *instance_view(const struct instance *instance);
struct context *instance_context(struct instance *instance);

/*
 * Its share of a reload; see reload.h. If preparing fails, it says why on `messages`. Either way a
 * commit or an abort must follow before the loop turns again. An abort with nothing prepared does
 * no harm. The configuration must live until the next one is committed.
 */
bool instance_prepare(struct instance *instance, const struct speaker_config *config,
                      FILE *messages);
void instance_commit(struct instance *instance);
void instance_abort(struct instance *instance);
/* Puts the result of a reload into its event log. */
void instance_note_reload(struct instance *instance, bool applied);
void instance_expect_snmpd(struct instance *instance, bool expected);

/* After the first commit: reads the kernel's routes. False, with a line in the log, on failure. */
bool instance_start(struct instance *instance);
/* After that: restores the cache, and lets the store begin to write. */
void instance_restore(struct instance *instance, struct store *store);
/* Ends all sessions for good. */
void instance_stop(struct instance *instance);

/* For any command but COMMAND_RELOAD. */
void instance_execute(struct instance *instance, const struct command *command,
                      struct command_result *result);

#endif
